"""Single parts of components are given other values, everywhere or at one place."""

import pytest
from paths import EXAMPLES

import hfpath as hf
from hfpath.analysis.adjustable_parts import adjustable_parts
from hfpath.errors import InputError
from hfpath.generators.path_circuit import build_circuit

TEXT = """<path version="1" name="p">
  <sweep start="100 kHz" stop="200 kHz" points="3"/>
  <trap id="LT" kind="single-frequency" inductance="0.265 mH" frequency="150 kHz"/>
  <trap id="other" kind="wide-band" inductance="0.5 mH" band="100-200 kHz"/>
  <lc-unit id="LC" frequency="150 kHz"/>
  <circuit id="tank">
    <capacitor name="C1" from="a" to="b" value="1 nF"/><inductor from="a" to="b" value="1 mH"/>
  </circuit>
  <line from="west" to="m1" tower="220 kV flat" length="10 km" earth="100 ohm*m"/>
  <line from="m2" to="east" tower="220 kV flat" length="10 km" earth="100 ohm*m"/>
  <joint from="m1" to="m2"/><station at="west" state="earthed"/>
  <bypass name="by" from="m1" to="m2" wires="B" trap="LT" filter="FPM 3200/76-1000"/>
  <coupling name="tx" at="west" wires="B" trap="LT" filter="FPM 3200/76-1000">
    <separator use="LC"/><shunt use="tank"/>
  </coupling>
  <coupling name="rx" at="east" wires="A B" trap="LT" filter="typical tuner 5000/150"/>
  <block name="load" from="west.A" to="ground" use="tank"/>
  <block name="H" nodes="west.C ground ground" use="typical skewed hybrid"/>
  <state name="drift"><set name="tx.trap.C1" value="3 nF"/></state>
  <state name="swap">
    <set name="rx.trap.C2" value="3 nF"/><set name="rx.trap" value="other"/>
  </state>
</path>"""
TRAPS = ["east trap A", "east trap B", "m1 trap B", "m2 trap B", "west trap B"]


@pytest.fixture(scope="module")
def path():
    return hf.loads(TEXT)


def holding(path, part, value):
    """The names of the circuit's parts in which ``part`` has this value."""
    return sorted(
        each.name
        for each in build_circuit(path).parts
        if hasattr(each.body, "values") and each.body.values().get(part) == value
    )


def saved(path, tmp_path):
    hf.save(path, tmp_path / "saved.xml")
    return hf.load(tmp_path / "saved.xml")


@pytest.mark.parametrize(
    ("address", "names"),
    [
        ("LT.C1", TRAPS),
        ("tx.trap.C1", ["west trap B"]),
        ("rx.filter.L1", ["rx filter A", "rx filter B"]),
        ("by.trap.C1", ["m1 trap B"]),
        ("by.to-trap.C1", ["m2 trap B"]),
        ("FPM 3200/76-1000.C2", ["by far filter B", "by near filter B", "tx filter B"]),
        ("tx.LC.C1", ["tx separator"]),
        ("tx.shunt.L1", ["tx shunt"]),
        ("tank.C1", ["load", "tx shunt"]),
        ("load.C1", ["load"]),
        ("H.RB", ["H"]),
        ("tx.filter.K1", ["tx filter B"]),
    ],
)
def test_an_address_changes_its_parts_alone_and_survives_saving(path, address, names, tmp_path):
    changed, part = path.with_values({address: 0.125}), address.rpartition(".")[2]
    assert holding(changed, part, 0.125) == names
    assert saved(changed, tmp_path) == changed
    assert hf.Path(*changed.children, name="p") == changed
    [listed] = adjustable_parts(changed, [address])
    parts = build_circuit(changed).parts
    assert (listed.value, sorted(parts[i].name for i in listed.circuit_parts)) == (0.125, names)


def test_a_place_outranks_the_definition_and_a_value_the_state(path, tmp_path):
    both = path.with_values({"tx.trap.C1": "2 nF", "LT.C1": "1 nF", "LT.q": 50})
    for each in (both, saved(both, tmp_path)):
        assert holding(each.in_state("drift"), "C1", 2e-9) == ["west trap B"]
    assert holding(path.in_state("drift"), "C1", 3e-9) == ["west trap B"]
    assert holding(path.in_state("swap"), "C2", 3e-9) == TRAPS[:2]


def test_the_later_spelling_wins_and_is_saved_once(path, tmp_path):
    first = saved(path.with_values({"tank.C1": 2e-9, "tx.LC.C1": 5e-9}), tmp_path)
    later = first.with_values({"tank.C1.value": 4e-9, "tx.separator.C1": 6e-9})
    assert holding(later, "C1", 4e-9) == ["load", "tx shunt"]
    assert [c.name for c in later.children if isinstance(c, hf.Set)] == ["tx.separator.C1"]


def test_numbers_from_python_get_their_units(path, tmp_path):
    sets = hf.Set("LT.C1", 2e-9), hf.State("cold", hf.Set("rx.filter.L1", 1e-4))
    made = hf.Path(*path.children, *sets, name="p")
    again = saved(made, tmp_path)
    assert again == made
    assert holding(again.in_state("cold"), "L1", 1e-4) == ["rx filter A", "rx filter B"]
    assert hf.load_component(tmp_path / "saved.xml", "LT").network.values()["C1"] == 2e-9


def test_the_engines_agree_when_the_ends_differ(path):
    changed = path.with_values({"tx.trap.C1": "2 nF"})
    native, spice = (hf.simulate(changed, engine=e).network.s for e in ("native", "ngspice"))
    before = hf.simulate(path, engine="native").network.s
    assert abs(native - spice).max() < 0.01 * abs(native - before).max()


def test_the_list_holds_places_and_definitions(path):
    listed = {part.address: part for part in adjustable_parts(path.in_state("drift"))}
    assert (listed["tx.trap.C1"].value, listed["tx.trap.C1"].unit) == (3e-9, "F")
    assert len(listed["LT.L1"].circuit_parts) == 5
    assert len(listed["LT.C1"].circuit_parts) == 4
    assert {"by.to-filter.L1", "H.RB", "H.K2", "load.L1", "tx.separator.C1"} <= set(listed)


@pytest.mark.parametrize(
    ("address", "value", "message"),
    [
        ("LT.C9", "1 nF", "no attribute 'C9' and no such part"),
        ("tx.trap.c1", "1 nF", "C1"),
        ("tx.trap.C1", "1 mH", "tx.trap.C1"),
        ("tx.trap.C1", -1e-9, "above zero"),
        ("tx.trap.RL1", 0, "above zero"),
        ("tx.filter.K1", 1.5, "between -1 and 1"),
        ("H.K2", 0.5, "give out energy"),
        ("coupling.trap.C1", "1 nF", "fits several"),
        ("VZ 630-0.5/74-118.C1", "1 nF", "does not use"),
    ],
)
def test_slips_are_refused(path, address, value, message):
    with pytest.raises(InputError, match=message):
        path.with_values({address: value})


def test_a_slip_in_a_file_is_placed_whichever_state_is_chosen():
    with pytest.raises(InputError, match="no part 'C7'") as raised:
        hf.loads(TEXT.replace("tx.trap.C1", "tx.trap.C7"))
    assert raised.value.line == 19
    with pytest.raises(InputError, match="only a part is set"):
        hf.loads(TEXT.replace("</path>", '<set name="LT.q" value="50"/></path>'))


def test_extract_keeps_the_values_of_parts(path):
    taken = hf.extract(path.with_values({"LT.C1": 2e-9}), "LT")
    assert taken.blocks[0].model.network.values()["C1"] == 2e-9


def test_extract_asks_which_use_is_meant_if_they_differ(path):
    changed = path.with_values({"LT.C1": 2e-9, "tx.trap.C1": 3e-9})
    with pytest.raises(InputError, match=r"different values.*LT #1.*LT #2"):
        hf.extract(changed, "LT")
    taken = [hf.extract(changed, f"LT #{n}").blocks[0].model for n in (1, 2)]
    assert {each.network.values()["C1"] for each in taken} == {2e-9, 3e-9}


def test_a_shared_value_that_replaces_part_of_one_places_design_is_warned_of():
    path = hf.load(EXAMPLES / "tuning.xml").with_values({"rx.filter.line-impedance": 400})
    assert not any(
        "of its own" in text for text in hf.simulate(path, 150e3, engine="native").warnings
    )
    result = hf.simulate(path.with_values({"LTU.L1": 2e-4}), 150e3, engine="native")
    assert any("'rx.filter' is designed for a nameplate of its own" in t for t in result.warnings)


def test_one_wires_unit_is_extracted_with_its_own_values():
    path = hf.load(EXAMPLES / "mode-1-500kv.xml").with_values({"tx.trap.C1@A": 3e-9})
    with pytest.raises(hf.InputError, match=r"tx\.trap@A"):
        hf.extract(path, "tx.trap")
    [unit] = hf.extract(path, "tx.trap@A").blocks
    assert unit.model.network.values()["C1"] == pytest.approx(3e-9)
