"""Several sets on one coupling. Expected values are closed forms, or the same circuit by blocks."""

import math

import numpy as np
import pytest
from lxml import etree
from paths import EXAMPLES, coupling, line, sweep

import hfpath as hf
from hfpath.analysis.description_warnings import description_warnings
from hfpath.analysis.parts import with_single_ended_ports
from hfpath.description.schema import schema
from hfpath.errors import InputError, NotApplicable
from hfpath.models.topology import matched_ports, trans_hybrid_pairs

FSK = EXAMPLES / "fsk-230kv.xml"
EQUIPMENT = """
<filter id="ideal" kind="ideal" line-impedance="450 ohm" cable-impedance="50 ohm"/>
<hybrid id="S" kind="skewed"/> <hybrid id="R" kind="resistive"/>
<hybrid id="L" kind="resistive" lossless="yes"/> <lc-unit id="LC" frequency="150 kHz"/>
<balancing-transformer id="BT" lossless="yes"/>
"""
PAIR = '<hybrid use="{}"><send name="tx"/><receive name="rx"/></hybrid>'
TREE = """
<hybrid use="S">
  <send>
    <hybrid use="R">
      <send name="tx1"><lc-unit use="LC"/></send>
      <receive name="tx2"><coax type="RG-213" length="30 m"/></receive>
    </hybrid>
  </send>
  <receive>
    <shunt impedance="50 ohm"/>
    <terminal name="rx1" z0="4 kohm"/> <terminal name="rx2" z0="4 kohm"/>
  </receive>
</hybrid>
"""
FAR = coupling("far", "east", extra='z0="50 ohm"')


def text(inside, extra="", wires="B", more=FAR):
    near = coupling("W", "west", wires, extra, inside)
    return f'<path version="1">{sweep(140, 160, 5)}{EQUIPMENT}{line()}{near}{more}</path>'


def load(*args, **keywords):
    return hf.loads(text(*args, **keywords))


def solve(path):
    return hf.simulate(path, engine="native")


def test_the_first_two_ports_are_a_channel_and_the_rest_keep_their_order():
    assert [p.name for p in hf.load(FSK).ports] == ["west-tx", "east-rx", "west-rx", "east-tx"]
    assert [p.name for p in load(TREE).ports] == ["tx1", "far", "tx2", "rx1", "rx2"]


def test_a_tree_equals_the_same_circuit_of_blocks():
    blocks = """
    <port name="tx1" at="t1" z0="50 ohm"/>{}<port name="tx2" at="t2" z0="50 ohm"/>
    <port name="rx1" at="r" z0="4 kohm"/><port name="rx2" at="r" z0="4 kohm"/>
    <block use="S" nodes="W.equipment s r"/><block use="R" nodes="s a b"/>
    <block use="LC" from="a" to="t1"/><coax from="b" to="t2" type="RG-213" length="30 m"/>
    <resistor from="r" to="ground" value="50 ohm"/>
    """
    by_blocks = load("", 'equipment="none"', more=blocks.format(FAR))
    assert solve(load(TREE)).network.s == pytest.approx(solve(by_blocks).network.s, abs=1e-9)


def test_the_engines_agree_on_a_tree():
    path = load(TREE)
    spiced = hf.simulate(path, engine="ngspice").network.s
    assert spiced == pytest.approx(solve(path).network.s, abs=1e-4)


def test_trans_hybrid_loss_is_the_lines_return_loss_plus_both_ways():
    path, plain = load(PAIR.format("L")), solve(load("", 'z0="50 ohm"'))
    assert trans_hybrid_pairs(path) == [("tx", "rx")]
    expected = plain.return_loss_db("W") + 20 * math.log10(2)
    assert solve(path).attenuation_db("tx", "rx") == pytest.approx(expected, abs=0.02)
    assert len(trans_hybrid_pairs(load(TREE))) == 5


def test_python_and_a_saved_file_give_the_same_path(tmp_path):
    skewed, unit = hf.Hybrid("S", kind="skewed"), hf.LcUnit("LC", frequency=150e3)
    ideal = hf.Filter("ideal", kind="ideal", line_impedance=450, cable_impedance=50)
    arms = (
        hf.Send("tx", hf.LcUnit(use=unit)),
        hf.Receive(hf.Terminal("rx", z0=4e3), hf.Shunt(impedance=50)),
    )
    made = hf.Path(
        hf.Sweep(140e3, 160e3, points=5),
        hf.Line("west", "east", tower="110 kV flat", length=20e3, earth=100),
        hf.Coupling("W", hf.Hybrid(*arms, use=skewed), at="west", wires="B", filter=ideal),
        hf.Coupling("far", at="east", wires="B", filter=ideal, z0=50),
    )
    written = load(
        '<hybrid use="S"><send name="tx"><lc-unit use="LC"/></send><receive>'
        '<shunt impedance="50 ohm"/><terminal name="rx" z0="4 kohm"/></receive></hybrid>'
    )
    assert made.terminals == written.terminals
    changed = made.with_values({"tx.LC.C1": "2 nF", "rx.z0": "1 kohm"})
    hf.save(changed, tmp_path / "saved.xml")
    assert hf.load(tmp_path / "saved.xml").terminals == changed.terminals != made.terminals


def test_a_balanced_port_is_split_in_its_place_beside_a_tree():
    path = load(PAIR.format("S"), more=coupling("far", "east", "A B"))
    single, pairs = with_single_ended_ports(path)
    assert [port.name for port in single.ports] == ["tx", "far plus", "far minus", "rx"]
    assert pairs == [(2, 3)]


def test_an_arms_coax_can_be_extracted():
    assert len(hf.extract(load(TREE), "tx2 coax").ports) == 2


def test_the_schema_takes_a_tree():
    etree.XMLSchema(schema()).assertValid(etree.fromstring(text(TREE)))


def test_each_part_of_a_tree_has_an_address_of_its_own():
    path = load(TREE)
    for address in ("W.S.RB", "W.S.send.R.RB", "tx1.LC.C1", "tx1.lc-unit.L1"):
        [part] = hf.adjustable_parts(path, [address])
        assert len(part.circuit_parts) == 1
    [part] = hf.adjustable_parts(load("", 'balancing-transformer="BT"', "A B"), ["BT.LA"])
    assert len(part.circuit_parts) == 1


@pytest.mark.parametrize(
    ("inside", "extra", "wires", "ohms"),
    [
        ("", 'filter="FPM 3200/76-1000"', "B", 75),
        ("", 'filter="typical tuner 5000/150"', "B", 50),
        ("", 'filter="typical tuner 5000/150"', "A B", 100),
        ("", 'balancing-transformer="typical balancing transformer"', "A B", 50),
        ('<lc-unit use="typical LC unit 150"/>', "", "B", 50),
        (PAIR.format("typical skewed hybrid"), "", "B", 50),
        (PAIR.format("typical balanced hybrid"), "", "A B", 50),
    ],
)
def test_new_equipment_sets_the_port_without_a_warning(inside, extra, wires, ohms):
    written = text(inside, extra, wires)
    path = hf.loads(written.replace('filter="ideal" filter=', "filter="))
    assert path.ports[0].z0 == ohms
    assert description_warnings(path) == []


def test_an_older_filter_keeps_75_ohm_whatever_its_rating():
    assert load("").ports[0].z0 == 75


def test_matched_sets_in_parallel_are_warned_of_and_bridging_ones_are_not():
    both = '<terminal name="a" z0="50 ohm"/><terminal name="b" z0="50 ohm"/>'
    assert "25 ohm with what is in parallel" in description_warnings(load(both))[0]
    assert description_warnings(load(TREE)) == []
    assert matched_ports(load(TREE)) == ["tx1", "far", "tx2"]


def test_a_lossless_balancing_transformer_is_the_ideal_one():
    real = solve(load("", 'balancing-transformer="BT"', "A B")).network.s
    ideal = solve(load("", 'transformer="yes" z0="50 ohm"', "A B")).network.s
    assert real == pytest.approx(ideal, abs=1e-3)


@pytest.mark.parametrize(("port", "typical"), [("tx1", 0.5 + 3.5 + 1), ("rx1", 12 + 19.14)])
def test_the_estimate_adds_the_way_to_each_set(port, typical):
    """A 4 kohm receiver beside another and 50 ohm gets 24.39/50 of the EMF: 19.14 dB down."""
    plain = hf.estimate(load("", 'z0="50 ohm"'), 150e3).attenuation_db
    for ports in ((port, "far"), ("far", port)):
        added = hf.estimate(load(TREE), 150e3, ports=ports).attenuation_db - plain
        assert added == pytest.approx(typical, abs=0.02)


def test_the_simulation_agrees_with_that_for_a_bridging_receiver():
    added = solve(load(TREE)).attenuation_db("far", "rx1")
    added -= solve(load("", 'z0="50 ohm"')).attenuation_db()
    assert added == pytest.approx(12 + 19.14, abs=0.3)


def test_the_hand_method_declines_two_sets_of_one_coupling():
    with pytest.raises(NotApplicable, match="on one coupling"):
        hf.estimate(load(TREE), ports=("tx1", "rx1"))


def test_the_difference_is_explained_between_any_two_sets():
    """The ends are alike but for their coax, so both ways must be explained alike."""
    path = hf.load(FSK)
    ways = (("west-tx", "east-rx"), ("east-tx", "west-rx"))
    there, back = (hf.explain(path, 150e3, ports=ports) for ports in ways)
    assert back.remainder_db == pytest.approx(there.remainder_db, abs=0.01)


def test_chosen_ports_leave_the_other_sets_as_loads():
    path = load(TREE)
    chosen = hf.simulate(path, engine="native", ports=("rx2", "far"))
    assert [port.name for port in chosen.path.ports] == ["rx2", "far"]
    assert chosen.attenuation_db() == pytest.approx(solve(path).attenuation_db("rx2", "far"))


def test_the_summary_and_the_report_give_the_trans_hybrid_loss(cli, tmp_path):
    ran = cli("simulate", FSK, "--engine", "native", "--no-netlist", "-o", tmp_path)
    least = solve(hf.load(FSK)).attenuation_db("west-tx", "west-rx").min()
    assert f"Minimum trans-hybrid loss: {least:.1f} dB, from west-tx to west-rx" in ran.out
    page = (tmp_path / "fsk-230kv.html").read_text(encoding="utf-8")
    assert "Minimum trans-hybrid loss" in page
    assert "hybrid H (send: port west-tx" in page


def test_the_receivers_hybrid_weakens_noise_and_signal_alike():
    path = hf.load(FSK)
    budgets = (
        hf.channel_budget(path.with_values({"H.receive-loss": loss}), path.settings.channel)
        for loss in ("12 dB", "22 dB")
    )
    usual, more = (np.array([m.margin_db for m in budget.margins]) for budget in budgets)
    assert len(usual) == 6
    # Only the sender gains, by the smaller share that it gives up: 0.30 dB less 0.03 dB.
    assert more - usual == pytest.approx(0.27, abs=0.05)


def test_ranking_moves_a_tree_with_its_coupling():
    path = load(TREE)
    study = hf.study(path, rank=True, ports=("far", "rx2"), jobs=1)
    [moved] = [each for each in study.ranking if each.wires == "A"]
    there = solve(path.with_values({"W.wires": "A", "far.wires": "A"}))
    assert moved.worst_db == pytest.approx(there.attenuation_db("far", "rx2").max())


@pytest.mark.parametrize(
    ("inside", "extra", "cause"),
    [
        ('<hybrid use="S"><send name="tx"/></hybrid>', "", "nothing on its pin receive"),
        ('<hybrid use="S"><send/><receive name="rx"/></hybrid>', "", "name is missing"),
        ('<terminal name="far"/>', "", "is taken"),
        (PAIR.format("LC"), "", "there is no hybrid|needs a hybrid"),
        (PAIR.format("S"), 'z0="50 ohm"', "z0 has no meaning"),
        (PAIR.format("S") + '<lc-unit use="LC"/>', "", "where the coax run has ended"),
        ("<terminal>" * 20 + "</terminal>" * 20, "", "over 12 levels"),
        ("", 'balancing-transformer="BT"', "drives two wires"),
    ],
)
def test_a_slip_in_a_tree_is_named(inside, extra, cause):
    with pytest.raises(InputError, match=cause):
        load(inside, extra)
