"""One wire's unit has an address, and the name that a study reports is one too."""

import pytest
from paths import EXAMPLES

import hfpath as hf
from hfpath.generators.path_circuit import build_circuit
from hfpath.models.equipment.component import Component
from hfpath.models.equipment_units import units_of

ONE = hf.load(EXAMPLES / "book-5-1.xml", values={"sweep.points": 5})
TWO = ONE.with_values({"tx.wires": "A B"})
APART = TWO.with_values({"tx.trap.C1@A": "1 nF", "tx.trap.C1": "3 nF"})


def capacitors(path):
    parts = [part for part in build_circuit(path).parts if part.address == "tx.trap"]
    return {part.wire: part.body.values()["C1"] for part in parts}


def curve(path, engine="native"):
    return hf.simulate(path, engine=engine).attenuation_db()


def test_a_wire_outranks_its_place_and_is_saved(tmp_path):
    assert capacitors(APART) == pytest.approx({"A": 1e-9, "B": 3e-9})
    hf.save(APART, tmp_path / "apart.xml")
    assert hf.load(tmp_path / "apart.xml") == APART != TWO.with_values({"tx.trap.C1": "3 nF"})


@pytest.mark.parametrize("name", ["tx.trap.C1@A", "west trap A.C1"])
def test_a_state_sets_one_wire(name):
    path = hf.Path(*TWO.children, hf.State("aged", hf.Set(name, 1e-9)))
    assert capacitors(path.in_state("aged")) == pytest.approx(capacitors(TWO) | {"A": 1e-9})


def test_ngspice_solves_the_same_units():
    assert curve(APART, "ngspice") == pytest.approx(curve(APART), abs=0.05)
    assert abs(curve(APART) - curve(TWO.with_values({"tx.trap.C1": "3 nF"}))).max() > 0.2


def test_wires_are_listed_only_for_several_units():
    listed = {each.address: each.value for each in APART.parameters() if each.wire}
    assert [listed[f"tx.trap.C1@{wire}"] for wire in "AB"] == pytest.approx([1e-9, 3e-9])
    assert not any(address.startswith("rx") for address in listed)


def test_probe_and_tune_reach_one_unit():
    probed = hf.probe(APART, 150e3, engine="native")
    assert probed["west trap A.C1"].name == probed["tx.trap.C1@A"].name == "tx.trap.C1@A"
    parts = build_circuit(APART).parts
    found = hf.adjustable_parts(APART, ["tx.trap.C1@A", "tx.trap.C1"])
    assert [[parts[i].wire for i in each.circuit_parts] for each in found] == [["A"], ["B"]]
    tuned = hf.tune(APART, {"tx.trap.C1@A": "1.5-3 nF"}, frequency=150e3)
    assert capacitors(tuned.path)["B"] == pytest.approx(3e-9)
    assert 1.49e-9 < capacitors(tuned.path)["A"] < 3.01e-9


@pytest.mark.parametrize("shared", [False, True])
def test_a_case_comes_back_by_its_addresses_and_by_its_names(shared):
    second = hf.Coupling(
        "second", at="west", wires="C", filter="FPM 3200/76-1000", trap="VZ", trapped="B"
    )
    path = hf.Path(*TWO.children, second) if shared else TWO
    found = hf.study(path, states="", tolerance=5, samples=1, jobs=1)
    named = path.with_values({drift.name: drift.value for drift in found.drifts(2)})
    assert named == found.path_of(2)
    assert curve(named).mean() == pytest.approx(found.figures["mean_attenuation_db"][1], abs=1e-8)


@pytest.mark.parametrize(
    ("address", "said"), [("tx.trap.C1@C", "Its wires are"), ("VZ.C1@A", "is a definition")]
)
def test_a_wire_without_the_unit_is_refused(address, said):
    with pytest.raises(hf.InputError, match=said):
        TWO.with_values({address: 1e-9})


def test_every_unit_of_the_examples_is_listed_as_the_circuit_has_it():
    for file in EXAMPLES.glob("*.xml"):
        if "<path" in file.read_text(encoding="utf-8"):
            path = hf.load(file)
            parts = [p for p in build_circuit(path).parts if isinstance(p.model, Component)]
            listed = {(unit.label, unit.component.address, unit.wire) for unit in units_of(path)}
            assert {(part.name, part.address, part.wire) for part in parts} <= listed
