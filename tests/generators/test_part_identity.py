"""Each part of the circuit says what it is, and its address changes it and nothing else."""

import pytest

import hfpath as hf
from hfpath.generators.path_circuit import build_circuit
from hfpath.models.equipment.component import Component

TEXT = """<path version="1">
  <sweep start="100 kHz" stop="200 kHz" points="3"/>
  <trap id="LT" kind="single-frequency" inductance="0.265 mH" frequency="150 kHz"/>
  <lc-unit id="LC" frequency="150 kHz"/>
  <circuit id="tank"><capacitor name="C1" from="a" to="b" value="1 nF"/></circuit>
  <line from="west" to="m1" tower="220 kV flat" length="10 km" earth="100 ohm*m"/>
  <line from="m2" to="east" tower="220 kV flat" length="10 km" earth="100 ohm*m"/>
  <branch name="spur" from="m2" to="tap" tower="220 kV flat" length="1 km" earth="100 ohm*m"
          trap="LT" trapped="B"/>
  <joint from="m1" to="m2"/>
  <station at="west" capacitance="5 nF" impedance="900 ohm" circuit="tank"/>
  <bypass name="by" from="m1" to="m2" wires="B" trap="LT" filter="FPM 3200/76-1000"/>
  <coupling name="W" at="west" wires="B" trap="LT" trapped="A B" filter="FPM 3200/76-1000"
            coax="RK-75" coax-length="50 m">
    <coax type="RK-75" length="20 m"/><shunt use="tank"/><shunt impedance="600 ohm"/>
    <hybrid use="typical skewed hybrid">
      <send name="tx"><separator use="LC"/></send><receive equipment="resistor" z0="60 ohm"/>
    </hybrid>
  </coupling>
  <coupling name="rx" at="east" wires="B" filter="FPM 3200/76-1000"/>
  <block name="load" from="east.A" to="ground" use="tank"/>
  <resistor from="east.C" to="ground" value="300 ohm"/>
  <capacitor from="east.C" to="ground" value="1 nF"/>
  <fault line="spur" kind="earth" wire="A" at="500 m" resistance="10 ohm"/>
</path>"""


@pytest.fixture(scope="module")
def path():
    return hf.loads(TEXT)


def test_parts_know_their_kind_owner_place_and_wire(path):
    found = {
        (p.address, p.kind, p.owner, p.arm, p.place, p.wire) for p in build_circuit(path).parts
    }
    assert found >= {
        ("W.trap", "trap", "W", "", "west", "A"),
        ("W.trap", "trap", "W", "", "west", "B"),
        ("W.coax", "coax", "W", "", "west", "B"),
        ("W.coax #1", "coax", "W", "", "west", "B"),
        ("W.hybrid", "hybrid", "W", "", "west", "B"),
        ("tx.separator", "separator", "W", "tx", "west", "B"),
        ("W.hybrid.receive", "load", "W", "", "west", "B"),
        ("by.filter", "filter", "by", "", "m1", "B"),
        ("by.to-trap", "trap", "by", "", "m2", "B"),
        ("spur.trap", "trap", "spur", "", "", "B"),
        ("west.capacitance", "busbar", "west", "", "west", "C"),
        ("west-m1", "line", "west-m1", "", "", ""),
        ("fault", "fault", "spur", "", "", "A"),
        ("load", "block", "load", "", "", ""),
    }


def test_an_address_changes_the_parts_that_carry_it_and_no_others(path):
    parts = build_circuit(path).parts
    changes = {}
    for part in parts:
        if isinstance(part.model, Component):
            first = part.body.elements[0]
            changes[part.address] = {f"{part.address}.{first.name}": 1.01 * first.value}
        elif part.kind != "line":
            number = part.model.length if part.kind == "coax" else part.model.value
            changes[part.address] = {part.parameter: 1.01 * number}
    assert len(changes) == 22
    for address, values in changes.items():
        changed = build_circuit(path.with_values(values)).parts
        differing = [old for old, new in zip(parts, changed, strict=True) if old.body != new.body]
        assert differing == [part for part in parts if part.address == address]


def test_equal_equipment_at_several_addresses_is_still_one_model(path):
    traps = [part for part in build_circuit(path).parts if part.kind == "trap"]
    assert len({part.address for part in traps}) == 4
    assert len({part.model for part in traps}) == 1


def test_a_value_at_a_place_outranks_the_definition_even_where_they_are_equal(path):
    changed = path.with_values({"LT.C1": 2e-9, "W.trap.C1": 2e-9})
    [listed] = hf.adjustable_parts(changed, "LT.C1")
    parts = build_circuit(changed).parts
    reached = {parts[index].address for index in listed.circuit_parts}
    assert reached == {"spur.trap", "by.trap", "by.to-trap"}
