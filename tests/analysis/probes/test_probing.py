"""Probes against closed forms, the balance of power, and the other engine."""

import csv
import pickle

import numpy as np
import pytest
from paths import EXAMPLES, example_paths, port, sweep

import hfpath as hf
from hfpath.report.views import TextTable
from hfpath.report.views.probes import summary_of

ENGINES = ("native", "ngspice")
EXAMPLE = EXAMPLES / "book-5-1.xml"
TANK = f"""{sweep(points=5)}
<circuit id="LC">
  <inductor from="a" to="b" value="1 mH" resistance="5 ohm"/>
  <capacitor from="a" to="b" value="1 nF"/>
  RATINGS
</circuit>
<block name="tank" use="LC" from="in" to="out"/>{port("tx", "in", 75)}{port("rx", "out", 150)}"""


def tank(describe, ratings=""):
    return describe(TANK.replace("RATINGS", ratings))


def tank_by_hand(frequency, watts):
    """The current in the loop, the tank's voltage, and the impedances of its coil and capacitor."""
    s = 2j * np.pi * frequency
    coil, capacitor = s * 1e-3 + 5, 1 / (s * 1e-9)
    both = 1 / (1 / coil + 1 / capacitor)
    current = np.sqrt(4 * 75 * watts) / (75 + both + 150)
    return abs(current), abs(current * both), abs(coil), abs(capacitor), both


@pytest.mark.parametrize("engine", ENGINES)
def test_a_tank_meets_its_closed_form(describe, engine):
    result = hf.probe(hf.load(tank(describe)), power="40 dBm", engine=engine)
    current, volts, coil, capacitor, both = tank_by_hand(result.frequency, 10)
    assert list(result.elements) == ["tank.L1", "tank.RL1", "tank.C1", "rx"]
    assert result["tank.C1"].voltage == pytest.approx(volts)
    assert result["tank.C1"].current == pytest.approx(volts / capacitor)
    assert result["tank.L1"].current == pytest.approx(volts / coil)
    assert result["tank.RL1"].power == pytest.approx(5 * (volts / coil) ** 2)
    assert result.budget["rx"] == pytest.approx(150 * current**2)
    assert result.reflected_power == pytest.approx(10 * abs((both + 75) / (both + 225)) ** 2)
    assert not result["tank.C1"].power.any()


@pytest.mark.parametrize("engine", ENGINES)
def test_the_second_port_sends_into_coupled_windings(describe, engine):
    file = describe(
        f"""{sweep(points=3)}<circuit id="T">
        <inductor name="LP" from="a" to="ground" value="1 mH"/>
        <inductor name="LS" from="b" to="ground" value="0.2 mH"/><mutual between="LP LS" k="0.9"/>
        </circuit><block use="T" from="p" to="s"/>{port("rx", "s", 75)}{port("tx", "p", 400)}"""
    )
    result = hf.probe(hf.load(file), port="tx", engine=engine)
    s, mutual = 2j * np.pi * result.frequency, 0.9 * np.sqrt(1e-3 * 0.2e-3)
    primary = 40 / (400 + s * 1e-3 - (s * mutual) ** 2 / (75 + s * 0.2e-3))
    assert result["T.LP"].current == pytest.approx(abs(primary))
    assert result["T.LS"].current == pytest.approx(abs(primary * s * mutual / (75 + s * 0.2e-3)))
    assert not result.budget["T"].any()


@pytest.mark.parametrize("engine", ENGINES)
def test_a_trap_on_the_bench_divides_the_emf_with_the_line(engine):
    trap = hf.design("trap", "resistive", resistance=650, id="LT")
    result = hf.probe(trap, 1e5, power=2, line_impedance=350, engine=engine)
    assert result["LT.R1"].current == pytest.approx([np.sqrt(4 * 350 * 2) / 1000])


@pytest.mark.parametrize("file", example_paths(), ids=lambda file: file.stem)
def test_the_power_adds_up_and_the_engines_agree_on_every_example(file):
    path = hf.load(file, values={"sweep.points": 7})
    results = [hf.probe(path, power=10, engine=e) for e in ENGINES[file.stem == "arrester" :]]
    for result in results:
        dissipated = sum(element.power for element in result.elements.values())
        assert dissipated == pytest.approx(result.sent_power, rel=1e-6)
        assert result.sent_power + result.reflected_power == pytest.approx(10)
        assert min(element.power.min() for element in result.elements.values()) > -1e-6
    if file.stem == "route":  # a netlist averages its spans, and says so
        assert any("from the exact ones" in warning for warning in results[1].warnings)
    elif len(results) == 2:
        exact, fitted = results
        assert set(exact.elements) == set(fitted.elements)
        z0 = path.ports[0].z0
        for name, true in exact.elements.items():
            # A reading under 1 % of what a matched load would get is held against that 1 %.
            floors = {"voltage": np.sqrt(10 * z0) / 100, "current": np.sqrt(10 / z0) / 100}
            for quantity, floor in {**floors, "power": 10}.items():
                ours, theirs = getattr(fitted.elements[name], quantity), getattr(true, quantity)
                assert abs(ours - theirs).max() < 1e-4 * max(theirs.max(), floor), name


def test_the_budget_runs_from_the_sender_and_ends_in_the_attenuation():
    path = hf.load(EXAMPLE, values={"sweep.points": 5})
    result = hf.probe(path, port="rx", engine="native")
    order = [
        "rx coax",
        "rx.filter",
        "rx.trap",
        "west-east",
        "tx.trap",
        "tx.filter",
        "tx coax",
        "tx",
    ]
    assert list(result.budget) == order
    loss = hf.simulate(path, engine="native").attenuation_db()
    assert -10 * np.log10(result.budget["tx"]) == pytest.approx(loss)
    assert pickle.loads(pickle.dumps(result))["tx"].power == pytest.approx(result["tx"].power)


def test_addresses_are_those_by_which_values_are_set():
    path = hf.load(EXAMPLES / "phase-to-phase.xml")
    before = hf.probe(path, 150e3, engine="native")
    assert [e.name for e in before.select("tx.trap.C1")] == ["tx.trap.C1@A", "tx.trap.C1@B"]
    assert before.select("coupling #1.trap.C1") == before.select("tx.trap.C1")
    with pytest.raises(hf.InputError, match="fits 2 elements"):
        before["tx.trap.C1"]
    capacitors = [e for e in before.elements.values() if e.kind == "capacitor" and e.address]
    values = {e.address: 1e-9 + n * 1e-11 for n, e in enumerate(capacitors)}
    after = hf.probe(path.with_values(values), 150e3, engine="native")
    for each in (after[capacitor.name] for capacitor in capacitors):
        farads = each.current / each.voltage / (2 * np.pi * 150e3)
        assert farads == pytest.approx([values[each.address]], rel=1e-9, abs=0)


def test_like_names_stay_apart(describe):
    twins = '<resistor from="n" to="ground" value="100 ohm" name="rx"/>'
    twins += '<capacitor from="n" to="ground" value="1 nF"/>'
    twins += '<inductor from="n" to="ground" value="1 mH"/>'
    file = describe(sweep() + twins + port("tx", "n") + port("rx", "n"))
    result = hf.probe(hf.load(file), engine="native")
    assert len(result.elements) == 4 and result.imbalance < 1e-12


def test_exceeded_ratings_are_named(cli, describe, tmp_path):
    frequency = np.linspace(1e5, 2e5, 5)
    _, volts, coil, _, _ = tank_by_hand(frequency, 10)
    ratings = f"""<rating part="C1" voltage="{0.99 * volts.max()} V" current="10 A"/>
        <rating part="L1" power="1 mW" peak-voltage="{1.42 * volts.max()} V"/>"""
    flags = ("--power", "10W", "--engine", "native", "-o", tmp_path)
    ran = cli("probe", tank(describe, ratings), *flags, "--json")
    found = {(e["name"], e["quantity"]): e for e in ran.json["exceeded"]}
    assert ran.status == 1 and set(found) == {("tank.C1", "voltage"), ("tank.L1", "power")}
    assert found["tank.L1", "power"]["value"] == pytest.approx((5 * (volts / coil) ** 2).max())
    assert found["tank.C1", "voltage"]["frequency_hz"] == frequency[volts.argmax()]
    assert "Exceeded: tank.C1 gets" in cli("probe", tank(describe, ratings), *flags).out


def test_a_nameplate_design_keeps_its_ratings_when_it_is_saved(tmp_path):
    rating = hf.Rating(["C1", "C2"], voltage="10 V", peak_current=3)
    trap = hf.Trap("LT", rating, kind="wide-band", inductance=0.547e-3, band=(1e5, 2e5))
    (tmp_path / "trap.xml").write_text(hf.component_xml(trap))
    for each in (trap, hf.load_component(tmp_path / "trap.xml")):
        exceeded = hf.probe(each, power=10, engine="native").exceeded
        assert [(e.name, e.limit) for e in exceeded] == [("LT.C1", 10), ("LT.C2", 10)]


@pytest.mark.parametrize(
    ("rating", "said"),
    [
        ('<rating part="C2" voltage="1 V"/>', "there is no part 'C2'"),
        ('<rating part="C1"/>', "rates nothing"),
        ('<rating part="C1" power="1 W"/>', "is lossless"),
        ('<rating part="C1" current="1 V"/>', "current"),
        ('<rating part="C1" voltage="1 V"/>' * 2, "rated twice"),
    ],
)
def test_bad_ratings(cli, describe, rating, said):
    ran = cli("probe", tank(describe, rating))
    assert ran.status == 2 and said in ran.err and "path.xml:6" in ran.err


def test_the_command_gives_one_answer_in_json_and_csv(cli, describe, tmp_path):
    flags = ("--at", "150kHz", "--at", "120kHz", "--power", "10W", "--only", "LC.C1")
    answer = cli("probe", tank(describe), *flags, "-o", tmp_path, "--json").json
    _, volts, _, capacitor, _ = tank_by_hand(np.array([120e3, 150e3]), 10)
    [element] = answer["elements"]
    assert element["name"] == "tank.C1" and element["voltage_v"] == pytest.approx(volts)
    with open(answer["files"]["csv"]) as table:
        amperes = [float(row["current_a"]) for row in csv.DictReader(table)]
    assert amperes == pytest.approx(volts / capacitor)


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        (["--only", "tx.trap.C9"], "Did you mean 'tx.trap.C"),
        (["--along", "west-est"], "Did you mean 'west-east'"),
        (["--along", "west-east", "--positions", "1"], "cannot have 1 positions"),
        (["--power", "0W"], "above zero"),
        (["--port", "3"], "there is no port"),
        (["--points", "5"], "takes the place of"),
        (["--line-impedance", "400ohm"], "on the bench"),
        (["--id", "VZ", "--state", "open"], "not a bench"),
    ],
)
def test_bad_flags(cli, tmp_path, flags, said):
    ran = cli("probe", EXAMPLE, "--at", "150kHz", "--engine", "native", "-o", tmp_path, *flags)
    assert ran.status == 2 and said in ran.err
    assert not list(tmp_path.iterdir())


def test_parts_keep_their_addresses_in_another_sweep(cli, tmp_path):
    flags = ("--points", "5", "--only", "tx.trap.C1", "--engine", "native", "-o", tmp_path)
    answer = cli("probe", EXAMPLE, *flags, "--json").json
    path = hf.load(EXAMPLE, values={"sweep.points": 5})
    result = hf.probe(path, only="tx.trap.C1", engine="native")
    assert {**result.to_dict(), "files": answer["files"]} == answer
    table = result.to_dataframe()
    farads = table.current_a / table.voltage_v / (2 * np.pi * table.frequency_hz)
    [capacitor] = (each for each in path.parameters() if each.address == "tx.trap.C1")
    assert list(table.address) == ["tx.trap.C1"] * 5
    assert list(farads) == pytest.approx([capacitor.value] * 5, rel=1e-9, abs=0)


def test_a_busbar_is_selected_by_its_address():
    path = hf.load(EXAMPLES / "tuning.xml", values={"west.capacitance": "7 nF"})
    buses = hf.probe(path, 150e3, engine="native").select("west.capacitance")
    assert sorted(each.name for each in buses) == ["west bus A", "west bus B", "west bus C"]
    for each in buses:
        assert each.current / each.voltage == pytest.approx([2 * np.pi * 150e3 * 7e-9])


def test_probes_transients_and_tunings_give_the_descriptions_warnings(describe):
    no_station = f"""{sweep(points=3)}
    <trap id="LT" kind="wide-band" inductance="0.547 mH" band="100-200 kHz"/>
    <line from="w" to="e" length="2 km" tower="220 kV flat" earth="100 ohm*m"/>
    <coupling name="tx" at="w" wires="B" trap="LT" filter="FPU 6400/65-800"/>"""
    path = hf.load(describe(no_station))
    probed = hf.probe(path, along="w-e", engine="native")
    tuned = hf.tune(path, "LT.C1", goal="blocking", frequency=150e3)
    for result in (probed, probed.waves[0], tuned, hf.transient(path, duration=2e-6)):
        assert sum("The trap at 'w' has no effect" in each for each in result.warnings) == 1
        assert hf.plot(result).axes and len(result.to_dataframe())


def test_the_sender_has_a_row(describe):
    result = hf.probe(hf.load(tank(describe)), power="10 W", only="tx", engine="native")
    current, _, _, _, both = tank_by_hand(result.frequency, 10)
    [sender] = result.listed
    assert sender.current == pytest.approx(current)
    assert sender.voltage == pytest.approx(current * abs(both + 150))
    assert not sender.power.any()


def test_a_balanced_bridge_shows_nothing_and_not_its_rounding():
    hybrid = hf.Hybrid("H", kind="skewed", core_loss=0)
    sent = hf.probe(hybrid, 96e3, port="line", only="H.RB", engine="native")
    table = next(item for item in summary_of(sent) if isinstance(item, TextTable))
    assert table.rows == [["H.RB", "resistor", "0", "0", "0"]]
