"""Descriptions as people write and save them, and a located error for each impossible one."""

import resource
import subprocess
import sys
from dataclasses import replace

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from lxml import etree
from paths import BARE_LINE, EXAMPLES, IDEAL_EQUIPMENT, coupling, example_paths, line, port, sweep

import hfpath
from hfpath.description.grammar import rule
from hfpath.description.library import CATALOGUE_FOLDER
from hfpath.description.starter import STARTER, schema_text

GOOD = sweep() + IDEAL_EQUIPMENT.replace("\n", "") + line() + port("tx", "west.B")
ONWARD = {"start": "east", "end": "far"}
CABLE = '<cable from="east" to="far" length="1 km" impedance="30 ohm" velocity="60 %" '
CABLE += 'loss="1 dB/km" at="100 kHz"'
SPLIT = '<tower id="{0}" conductor="Hawk" bundle="{0}" spacing="0.4 m">'
SPLIT += '<wire name="B" x="0 m" height="9 m" insulated-spacers="yes"/></tower>'
BYPASS = line("next", "far") + '<bypass from="east" wires="B" filter="ideal" '


@pytest.mark.parametrize(
    ("bad", "said"),
    [
        ('<lien from="a"/>', "Did you mean 'line'"),
        (line(extra='lenght="1 km"', **ONWARD), "Did you mean 'length'"),
        ('<line from="east" to="far" tower="110 kV flat" earth="1 ohm*m"/>', "length is missing"),
        (line(km=-5, **ONWARD), "above zero"),
        (line(km="inf", **ONWARD), "finite"),
        (line(km="1e9", **ONWARD), "Check the unit"),
        (line(km="0.0001", **ONWARD), "under 1 m"),
        (line(tower="110 kV flta", **ONWARD), "Did you mean '110 kV flat'"),
        (line("east", "east"), "starts and ends"),
        (line("East", "far"), "letter case"),
        (line("east", "far", extra='name="west-east"'), "is taken"),
        (line(extra='phases="A B"', **ONWARD), "one wire at each position"),
        (line(extra='phases="A B B"', **ONWARD), "twice"),
        (line(extra='phases="A B D"', **ONWARD), "no wire 'D'"),
        (line(extra='trapped="B"', **ONWARD), "without trap"),
        (line(extra='trap="650"', **ONWARD), "trapped is missing"),
        (line(extra='trap="ideal" trapped="B"', **ONWARD), "no trap 'ideal'"),
        (line(extra='temperature="900 degC"', **ONWARD), "-70 to 200"),
        (line(inside='<ice thickness="1 cm" start="15 km" length="9 km"/>', **ONWARD), "beyond"),
        (line(inside='<ice thickness="1 cm"/><ice thickness="2 cm"/>', **ONWARD), "overlaps"),
        (line(inside='<ice thickness="3 m"/>', **ONWARD), "ice"),
        (line(inside='<spans length="30 km"/>', **ONWARD), "the span is"),
        (line(inside='<route wires="A" as="X Y"/>', **ONWARD), "rename each wire"),
        (line(inside='<route wires="A" as="B"/>', **ONWARD), "same name"),
        (line("eats", "far") + port("rx", "far.B"), "'east' and 'eats'"),
        (line("eats", "far"), "no way from 'tx'"),
        (CABLE + ' bonding="crossed"/>', "no meaning"),
        (CABLE + ' wires="X Y Z"/>', "no wire name in common"),
        (port("rx", "eats.B"), "Did you mean 'east.B'"),
        (port("rx", "east.b"), "Did you mean 'east.B'"),
        (port("rx", "east"), "no node 'east'"),
        (port("TX", "east.B"), "letter case"),
        (port("tx", "east.B"), "is taken"),
        (port("rx", "ground"), "both ends"),
        (port("rx", "east.B", 0), "above zero"),
        ('<port name="rx" at="east.B" z0="75"/>', "has no unit"),
        ('<resistor from="east.A" to="gnd" value="1 ohm"/>' * 2, "no node 'gnd'"),
        ('<resistor from="east.A" to="Earth" value="1 ohm"/>' * 2, "Earth is 'ground'"),
        ('<resistor from="east.G1" to="ground" value="1 ohm"/>' * 2, "no node 'east.G1'"),
        ('<resistor from="east.\u0410" to="east.B" value="1 ohm"/>' * 2, "Cyrillic"),
        (CABLE + ' wires="A \u0412 C"/>', "Cyrillic"),
        (coupling("rx", "east", "\u0412"), "Cyrillic"),
        (
            SPLIT.format(2) + SPLIT.format(3) + line("east", "1", 1, "2") + line("1", "2", 1, "3"),
            "meet 2",
        ),
        (
            '<trap id="C1" kind="resistive" resistance="1 ohm"/>'
            + coupling("rx", "east", extra='trap="S1"'),
            "no trap 'S1'",
        ),
        ('<inductor from="east.A" to="ground" value="1 nF"/>', "not a unit of inductance"),
        ('<block use="650" nodes="east.A east.B east.C"/>', "has 2 pins"),
        ('<station at="east"/>', "needs its impedance"),
        ('<station at="east" state="earthd"/>', "'earthed'"),
        ('<station at="east" state="open"/>' * 2, "already has a station"),
        ('<station at="eats" state="open"/>', "Did you mean 'east'"),
        (SPLIT.format(2).replace("0.4 m", "40 m"), "spacing is 40 m"),
        (
            coupling("rx", "east")
            + port("x", "rx.equipment2")
            + '<capacitor from="rx.equipment2" to="ground" value="1 nF"/>',
            "Did you mean 'rx.equipment'",
        ),
        (line(**ONWARD) + '<fault at="3 km" kind="break" wire="B"/>', "'east-far'"),
        (coupling("rx", "east", "D"), "no wire 'D'"),
        (coupling("rx", "east", "A B C"), "one or two"),
        (coupling("rx", "east", extra='scheme="between"'), "needs two wires"),
        (coupling("rx", "east", extra='coax="RK-75"'), "coax-length is missing"),
        (
            coupling("a", "east", extra='trap="650"')
            + coupling("b", "east", extra='trap="VZ 630-0.5/74-118"'),
            "another trap",
        ),
        (BYPASS + 'to="east"/>', "starts and ends"),
        (BYPASS + 'to="next" to-wires="A B"/>', "differ in number"),
        ('<fault at="30 km" kind="break" wire="B"/>', "beyond the end"),
        ('<fault at="3 km" kind="short" wire="B" to="B"/>', "no other wire"),
        ('<fault at="3 km" kind="break" wire="B" resistance="1 ohm"/>', "no meaning"),
        ('<state name="s"><switch at="east" state="open"/></state>', "no station at"),
        ('<state name="s"><set name="tx.z1" value="1 ohm"/></state>', "'z0'"),
        ('<state name="s"><set name="ty.z0" value="1 ohm"/></state>', "names no element"),
        ('<trap id="unused" kind="resistive" resistance="-1 ohm"/>', "above zero"),
        ('<filter id="IDEAL" kind="ideal" line-impedance="1 ohm"/>', "letter case"),
        ('<include file="absent.xml"/>', "no file"),
        (sweep(), "only one"),
        ("<port name=rx/>", "not well-formed"),
    ],
)
def test_located_errors(describe, bad, said):
    file = describe(f"{GOOD}\n{bad}")
    with pytest.raises(hfpath.InputError) as caught:
        hfpath.load(file)
    assert said in str(caught.value)
    assert (caught.value.file, caught.value.line) == (str(file), 3)
    assert caught.value.remedy


@pytest.mark.parametrize(
    ("attributes", "said"),
    [
        ('start="1 kHz" stop="2 kHz" points="1000000000"', "over the limit"),
        ('start="1 kHz" stop="2 MHz" step="1 Hz"', "The limit is"),
        ('start="1 kHz" stop="2 kHz" step="1 MHz"', "wider than"),
        ('start="1 kHz" stop="2 kHz" step="1 Hz" scale="log"', "no one step"),
        ('start="2 kHz" stop="1 kHz" points="3"', "below start"),
        ('start="1 kHz" stop="2 kHz" points="1"', "cannot run"),
        ('start="1 kHz" stop="2 kHz" points="2.5"', "whole number"),
        ('start="0 kHz" stop="2 kHz" points="3"', "above zero"),
        ('start="1 kHz" stop="50 MHz" points="3"', "above 30 MHz"),
    ],
)
def test_bad_sweeps(cli, describe, tmp_path, attributes, said):
    file = describe(f"<sweep {attributes}/>" + line() + port("tx", "west.B"))
    ran = cli("simulate", file, "-o", tmp_path / "out")
    assert (ran.status, ran.out) == (2, "")
    assert f"{file}:2: <sweep>" in ran.err
    assert said in ran.err


RUSSIAN = BARE_LINE.read_text().replace("west", "ПС Запад").replace("25.2 mm", "25,2 мм")


@pytest.mark.parametrize(
    "content",
    [
        RUSSIAN.encode("utf-8-sig"),
        RUSSIAN.encode("utf-16"),
        RUSSIAN.encode("utf-16-be"),
        RUSSIAN.replace("\n", "\r\n").encode(),
        f'<?xml version="1.0" encoding="windows-1251"?>\n{RUSSIAN}'.encode("cp1251"),
        f'<?xml version="1.0" encoding="UTF-8"?>\n{RUSSIAN}'.encode("utf-16"),
        f'<?xml version="1.0" encoding="UTF-16"?>\n{RUSSIAN}'.encode(),
        f'\n\n<?xml version="1.0"?>\n{RUSSIAN}'.encode(),
    ],
    ids=range(8),
)
def test_saved_forms_give_the_clean_result(tmp_path, content):
    file = tmp_path / "path.xml"
    file.write_bytes(RUSSIAN.encode())
    clean = hfpath.load(file)
    file.write_bytes(content)
    assert hfpath.load(file) == clean
    assert clean.lines[0].start == "ПС Запад"


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (RUSSIAN.encode("cp1251"), "windows-1251"),
        (b"", "empty"),
        (b'<!DOCTYPE path [<!ENTITY a SYSTEM "other.xml">]><path version="1">&a;</path>', "DTD"),
        (b'<path version="2"/>', "later hfpath"),
        (b'<catalog version="1"/>', "must be <path>"),
        (b'<path version="1">80 km</path>', "stray text"),
        (f'<?xml version="1.0" encoding="windows-1251"?>{RUSSIAN}'.encode(), "looks like UTF-8"),
    ],
    ids=range(7),
)
def test_refused_files(tmp_path, content, said):
    file = tmp_path / "path.xml"
    file.write_bytes(content)
    with pytest.raises(hfpath.InputError, match=said):
        hfpath.load(file)


@pytest.mark.parametrize(
    ("body", "said"),
    [
        ("<state>" * 10_000 + "</state>" * 10_000, "depth"),
        ("<port/>" * 400_000, "over 20000 elements"),
        ("<!--" + "x" * 5_000_000 + "-->", "limit of 4 MB"),
        (sweep() + line() * 2100, "over 2000 lines"),
    ],
    ids=range(4),
)
def test_oversized_input_is_refused_under_a_memory_cap(describe, tmp_path, body, said):
    done = subprocess.run(
        [sys.executable, "-m", "hfpath", "netlist", describe(body), "-o", tmp_path / "out.cir"],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30)),
    )
    assert done.returncode == 2
    assert said in done.stderr


def test_states_and_values_change_only_what_they_name():
    file = EXAMPLES / "states-and-faults.xml"
    plain = hfpath.load(file)
    assert [s.bays[0].state for s in hfpath.load(file, state="open").stations] == ["open"] * 2
    assert hfpath.load(file, state="broken").faults[0].distance == 30e3
    assert not plain.faults
    longer = hfpath.load(file, values={"west-east.length": "81 km"})
    assert longer.altered() == plain.altered(lines=(replace(plain.lines[0], length=81e3),))
    with pytest.raises(hfpath.InputError, match="Did you mean 'earthed'"):
        hfpath.load(file, state="erthed")


def test_changing_a_catalogue_entry_leaves_the_catalogue_alone():
    file = EXAMPLES / "ring.xml"
    assert hfpath.load(file, values={"110 kV flat.sag": "4 m"}).lines[0].tower.wires[0].sag == 4
    assert hfpath.load(file).lines[0].tower.wires[0].sag == 5.5


def test_a_bad_changed_value_is_blamed_on_the_change(describe):
    file = describe(f'{GOOD}\n<state name="s"><set name="tx.z0" value="3 km"/></state>')
    with pytest.raises(hfpath.InputError, match=r"changed by state 's'"):
        hfpath.load(file, state="s")
    with pytest.raises(hfpath.InputError, match=r"changed by 'tx\.z0=3 km'"):
        hfpath.load(file, values={"tx.z0": "3 km"})


def test_included_catalogues_may_include_each_other(describe, tmp_path):
    (tmp_path / "lib").mkdir()
    trap = '<trap id="mine" kind="resistive" resistance="700 ohm"/>'
    (tmp_path / "lib/a.xml").write_text('<catalog version="1"><include file="b.xml"/></catalog>')
    (tmp_path / "lib/b.xml").write_text(
        f'<catalog version="1"><include file="a.xml"/>{trap}</catalog>'
    )
    body = GOOD + '<include file="lib\\a.xml"/>' + coupling("rx", "east", extra='trap="mine"')
    path = hfpath.load(describe(body))
    assert path.couplings[0].point.trap.nameplate.blocking_resistance == 700
    assert len(path.files) == 3


def test_the_schema_accepts_every_shipped_file_and_catches_a_bare_number():
    schema = etree.XMLSchema(etree.fromstring(schema_text()))
    for file in (*EXAMPLES.glob("*.xml"), *CATALOGUE_FOLDER.glob("*.xml"), STARTER):
        schema.assertValid(etree.parse(file))
    assert not schema.validate(etree.fromstring(BARE_LINE.read_text().replace("80 km", "80")))


ODD_VALUES = st.text(st.characters(categories=["L", "N", "P", "S", "Zs"]), max_size=8) | (
    st.sampled_from(
        [
            *("", ",", "0", "1", "3", "-1", "1e300", "yes", "ground", "A", "B/1", "A A", "west"),
            *(f"{n} {u}" for n in (0, -1, 1e-6, 1, 1e6) for u in ("m", "Hz", "ohm", "F", "H")),
            *("1e-9 ohm*m", "1e8 ohm*m", "1-2 Hz", "1 Hz-99 MHz", "99 dB", "1e9 dB/m", "1e-9 m/s"),
        ]
    )
)


@settings(max_examples=400, suppress_health_check=list(HealthCheck))
@given(st.sampled_from(example_paths()), st.data())
def test_fuzzed_descriptions_give_a_result_or_our_own_error(tmp_path, example, data):
    root = etree.parse(example, etree.XMLParser(remove_comments=True)).getroot()
    root.find("sweep").attrib.update({"points": "3"})
    for named in root.iterfind(".//*[@file]"):
        named.set("file", str(EXAMPLES / named.get("file")))
    element = data.draw(st.sampled_from(list(root.iterdescendants())))
    attribute = data.draw(
        st.sampled_from(list(rule(element.tag, element.getparent().tag).attributes))
    )
    action = data.draw(st.sampled_from(["set"] * 6 + ["unset", "remove"]))
    if action == "set":
        element.set(attribute, data.draw(ODD_VALUES))
    elif action == "unset":
        element.attrib.pop(attribute, None)
    else:
        element.getparent().remove(element)
    file = tmp_path / "fuzzed.xml"
    file.write_bytes(etree.tostring(root))
    try:
        result = hfpath.simulate(hfpath.load(file), engine="native")
    except hfpath.HfpathError as error:
        assert error.cause
    else:
        assert abs(result.network.s).max() < 1.001


def test_values_reach_a_bay_a_fault_of_the_state_and_the_other_form_of_the_sweep(describe):
    station = '<station name="s" state="open"><bay at="west"/><bay at="east"/></station>'
    state = '<state name="down"><fault at="3 km" kind="earth" wire="B"/></state>'
    values = {"s.east.state": "earthed", "fault.at": "5 km", "sweep.step": "25 kHz"}
    path = hfpath.load(describe(GOOD + station + state), state="down", values=values)
    assert [bay.state for bay in path.stations[0].bays] == ["open", "earthed"]
    assert [fault.distance for fault in path.faults] == [5000]
    assert path.sweep.points == 5


def test_a_change_to_a_catalogue_entry_that_is_not_used_is_refused(describe):
    path = hfpath.load(describe(GOOD), values={"110 kV flat.A.x": "-9 m"})
    assert path.lines[0].tower.wires[0].x == -9
    with pytest.raises(hfpath.InputError, match=r"does not use.*'110 kV flat'"):
        hfpath.load(describe(GOOD), values={"220 kV flat.sag": "3 m"})


def test_values_reach_elements_without_names_by_their_count(describe):
    ice = '<ice thickness="1 cm" length="1 km"/><ice thickness="1 cm" start="3 km"/>'
    file = describe(GOOD + line(inside=ice))
    values = {"west-east #2.length": "9 km", "west-east #2.ice #2.thickness": "2 cm"}
    first, second = hfpath.load(file, values=values).lines
    assert (first.length, second.length) == (20e3, 9e3)
    assert [stretch.ice.thickness for stretch in second.ice] == [0.01, 0.02]
    with pytest.raises(hfpath.InputError, match="'ice #1'"):
        hfpath.load(file, values={"west-east #2.ice.thickness": "2 cm"})
