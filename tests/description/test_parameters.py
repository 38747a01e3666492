"""Every number of a path has one address, and a nameplate may differ from place to place."""

import pickle

import numpy as np
import pytest

import hfpath as hf
from hfpath.cli.options.common import assignment
from hfpath.description.parameters import find_parameter, form_at, plain_address
from hfpath.errors import InputError

TEXT = """<path version="1" name="p">
  <sweep start="140 kHz" stop="160 kHz" points="3"/>
  <trap id="LT" kind="single-frequency" inductance="0.265 mH" frequency="150 kHz"/>
  <trap id="X">
    <inductor from="line" to="bus" value="1 mH" resistance="2 ohm"/>
    <resistor name="damping" from="line" to="bus" value="900 ohm"/>
    <capacitor name="C.1" from="line" to="bus" value="1 nF"/>
  </trap>
  <filter id="F" kind="band-pass" capacitance="6.4 nF" band="100-200 kHz" line-impedance="450 ohm"/>
  <lc-unit id="LC" frequency="150 kHz"/>
  <line name="1.5 km" from="west" to="m1" tower="220 kV flat" length="1.5 km" earth="100 ohm*m">
    <ice thickness="5 mm"/>
  </line>
  <line from="m2" to="east" tower="220 kV flat" length="2 km" earth="100 ohm*m"/>
  <joint from="m1" to="m2"/><station name="RK-75" at="west" capacitance="5 nF"/>
  <bypass name="by" from="m1" to="m2" wires="B" trap="LT" filter="F"/>
  <coupling name="T=1" at="west" wires="B" trap="LT" filter="F" coax="RK-75" coax-length="50 m">
    <shunt impedance="2 kohm"/><shunt impedance="3 kohm"/>
  </coupling>
  <coupling name="E" at="east" wires="B" trap="X" filter="F">
    <hybrid use="typical skewed hybrid">
      <send equipment="resistor"><coax type="RK-75" length="3 m"/></send>
      <receive name="rx"><lc-unit use="LC"/></receive>
    </hybrid>
  </coupling>
  <resistor name="R1" from="east.A" to="ground" value="400 ohm"/>
  <state name="tap"><set name="E.filter.line-impedance" value="500 ohm"/></state>
</path>"""


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    file = tmp_path_factory.mktemp("parameters") / "p.xml"
    file.write_text(TEXT)
    return file


@pytest.fixture(scope="module")
def path(file):
    return hf.load(file)


def values(path):
    return {each.address: each.value for each in path.parameters()}


@pytest.mark.parametrize(
    ("address", "value", "unit"),
    [
        ("1.5 km.length", 1500, "m"),
        ("1.5 km.ice.length", 1500, "m"),  # by default the whole line
        ("m2-east.temperature", 20, "degC"),
        ("T=1.z0", 75, "ohm"),
        ("T=1.shunt #2.impedance", 3000, "ohm"),
        ("T=1.trap.inductance", 0.265e-3, "H"),
        ("by.to-filter.CC", 6400e-12, "F"),
        ("E.hybrid.send.coax.length", 3, "m"),
        ("rx.lc-unit.frequency", 150e3, "Hz"),
        ("E.trap.C.1", 1e-9, "F"),
        ("X.damping.value", 900, "ohm"),
        ("X.L1.resistance", 2, "ohm"),
        ("R1.value", 400, "ohm"),
        ("LT.q", 80, ""),  # the manual's default
        ("220 kV flat.sag", 7, "m"),
        ("220 kV flat.B.height", 15, "m"),
        ("coax-type RK-75.impedance", 75, "ohm"),  # a station has its name
    ],
)
def test_it_lists_what_the_file_and_the_catalogue_say(path, address, value, unit):
    [found] = [each for each in path.parameters() if each.address == address]
    assert (found.value, found.unit) == (pytest.approx(value), unit)
    assert values(path.with_values({address: 0.9 * value}))[address] == pytest.approx(0.9 * value)


def test_every_value_can_be_given_back(path):
    listed = values(path)
    assert len(listed) == len(path.parameters()) > 150
    again = path.with_values(listed)
    assert values(again) == pytest.approx(listed, rel=1e-12)
    before, after = (hf.simulate(each, engine="native").network.s for each in (path, again))
    np.testing.assert_allclose(after, before, atol=1e-9)


def test_it_leaves_out_what_has_no_meaning(path):
    unlisted = {"E.z0", "sweep.step", "110 kV flat.sag", "E.trap.q", "X.L1.at"}
    assert not unlisted & set(values(path))


@pytest.mark.parametrize(
    ("spelling", "address"),
    [
        ("R1", "R1.value"),
        ("resistor.value", "R1.value"),
        ("line #1.length", "1.5 km.length"),
        ("coupling #1.coax_length", "T=1.coax-length"),
        ("E.filter.line_impedance", "E.filter.line-impedance"),
        ("E.hybrid.rx.LC.use.C1", "rx.lc-unit.C1"),
        ("X.inductor #1.value", "X.L1"),
        ("220kv flat.wire #2.height", "220 kV flat.B.height"),
    ],
)
def test_all_spellings_are_one_parameter(path, spelling, address):
    assert find_parameter(path, spelling) is find_parameter(path, address)
    assert find_parameter(path, spelling).address == address


@pytest.mark.parametrize(
    ("address", "message"),
    [
        ("T=1.trap.inductanse", "no such nameplate figure.*'inductance'"),
        ("m2-eats.length", "names no element.*'m2-east'"),
        ("F.band", "not a single number"),
        ("m2-east.earth-depth", "has no value"),
        ("." * 500, "over 200 steps"),
    ],
)
def test_a_wrong_address_is_explained(path, address, message):
    with pytest.raises(InputError, match=message):
        find_parameter(path, address)


def test_an_address_without_a_value_still_has_a_spelling_and_a_unit(path):
    assert plain_address(path, "line #2.earth_depth") == "m2-east.earth-depth"
    assert form_at(path, "line #2.earth_depth").unit == "m"


def test_a_definition_reaches_the_places_without_a_value_of_their_own(path):
    changed = path.with_values({"by.trap.C1": 4e-9})
    assert find_parameter(changed, "LT.C1").places == ("by.to-trap", "T=1.trap")
    assert pickle.loads(pickle.dumps(changed)).parameters() == changed.parameters()


def test_a_trap_that_two_couplings_share_is_changed_in_its_definition(path):
    second = hf.Coupling("second", at="west", wires="B", trap="LT", filter="F")
    shared = hf.Path(*path.children, second)
    assert {"LT.C1", "second.filter.CC"} <= set(values(shared))
    with pytest.raises(InputError, match="two elements share"):
        find_parameter(shared, "T=1.trap.C1")


@pytest.mark.parametrize("engine", ["native", "ngspice"])
def test_a_figure_at_one_place_is_a_second_definition_there(path, engine):
    tapped = hf.Filter(
        "G", kind="band-pass", capacitance=6400e-12, band=(100e3, 200e3), line_impedance=500
    )
    expected = hf.simulate(path.with_values({"E.filter": tapped}), engine=engine).network.s
    assert abs(expected - hf.simulate(path, engine="native").network.s).max() > 0.01
    for each in (path.with_values({"E.filter.line-impedance": 500}), path.in_state("tap")):
        np.testing.assert_allclose(hf.simulate(each, engine=engine).network.s, expected, atol=1e-7)


def test_a_figure_outranks_the_definition_and_a_part_outranks_both(path):
    given = {"by.trap.RL1": 5, "by.trap.inductance": 0.5e-3, "LT.inductance": 1e-3}
    found = values(path.with_values(given))
    assert [found[f"{at}.L1"] for at in ("by.trap", "by.to-trap", "T=1.trap")] == [5e-4, 1e-3, 1e-3]
    assert found["by.trap.C1"] == pytest.approx(1 / ((2 * np.pi * 150e3) ** 2 * 0.5e-3))
    assert found["by.trap.RL1"] == 5


def test_figures_survive_saving_and_override_the_states(path, tmp_path):
    changed = path.with_values({"E.filter.line_impedance": 400, "by.filter.band": (9e4, 21e4)})
    hf.save(changed, tmp_path / "saved.xml")
    again = hf.load(tmp_path / "saved.xml")
    assert again == changed
    assert again.bypasses[0].near.filter.nameplate.band == (9e4, 21e4)
    assert values(again.in_state("tap"))["E.filter.line-impedance"] == 400


def test_a_figure_that_cannot_be_met_names_its_change(path):
    with pytest.raises(InputError, match=r"impossible.*E\.filter\.capacitance=100 pF"):
        path.with_values({"E.filter.capacitance": 100e-12})


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("T=1.trap.inductance=0.3 mH", ("T=1.trap.inductance", "0.3 mH")),
        ("T=1.trap=LT=2", ("T=1.trap", "LT=2")),
        ("model.parameters=R=5.5 C=1n", ("model.parameters", "R=5.5 C=1n")),
    ],
)
def test_names_and_values_of_the_set_flag_may_hold_an_equals_sign(text, expected):
    assert assignment(text) == expected
