"""Components in XML: the user's own circuits, the writer, the catalogue, and their schematics."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from hfpath.description.elements.components import component_kinds
from hfpath.description.library import Library
from hfpath.description.single_components import component_xml, design, load_component
from hfpath.errors import InputError
from hfpath.models.equipment.component import Component, SpiceSubcircuit
from hfpath.models.equipment.roles import ROLES
from hfpath.numerics.lumped import GROUND, LumpedElement, LumpedNetwork
from hfpath.report.schematic.placement import lay_out
from hfpath.report.schematic.schematic_svg import schematic_svg

COIL = '<inductor name="L1" from="line" to="bus" value="1 mH"/>'
DESIGNS = [
    ("trap", "wide-band", {"inductance": 1e-3, "band": "90-200 kHz", "self_capacitance": 5e-11}),
    ("trap", "untuned", {"inductance": 1e-3, "stray_capacitance": 5e-11}),
    ("trap", "double-frequency", {"inductance": 1e-3, "frequency": 8e4, "second_frequency": 2e5}),
    ("filter", "band-pass", {"capacitance": 7e-9, "band": "60-600 kHz", "line_impedance": 330}),
    (
        "filter",
        "high-pass",
        {
            "capacitance": 7e-9,
            "band": "90-600 kHz",
            "line_impedance": 330,
            "winding": "autotransformer",
        },
    ),
    ("separator", "band-pass", {"band": "100-120 kHz", "impedance": 150}),
]


@pytest.fixture
def define(tmp_path):
    def load(definition):
        file = tmp_path / "own.xml"
        file.write_text(f'<catalog version="1">\n{definition}\n</catalog>', encoding="utf-8")
        return load_component(file)

    return load


def test_own_parts_give_their_closed_form(define):
    trap = define(
        """<trap id="own">
        <inductor from="line" to="tap" value="1 mH" q="50" at="100 kHz"/>
        <inductor from="bus" to="tap" value="0,25 мГн"/>
        <mutual between="L1 L2" k="0.6"/>
        <capacitor from="line" to="bus" value="1 nF"/>
        </trap>"""
    )
    f = np.array([50e3, 300e3])
    s = 2j * np.pi * f
    opposed = s * (1e-3 + 0.25e-3 - 2 * 0.6 * 0.5e-3) + 2 * np.pi * 100 / 50
    assert ROLES[trap.role].bench(trap).response(trap.body, f).impedance() == pytest.approx(
        1 / (1 / opposed + s * 1e-9)
    )


@pytest.mark.parametrize(("role", "kind", "values"), DESIGNS)
def test_a_written_component_reads_back_the_same(tmp_path, role, kind, values):
    designed = design(role, kind, id='<a & "б">', **values)
    (tmp_path / "saved.xml").write_text(component_xml(designed), encoding="utf-8")
    read = load_component(tmp_path / "saved.xml")
    assert (read.name, read.nameplate) == (designed.name, designed.nameplate)
    assert read.reversible == designed.reversible
    assert read.body.values() == pytest.approx(designed.body.values(), rel=2e-6, abs=0)
    ends = [[(e.name, e.a, e.b) for e in c.body.elements] for c in (read, designed)]
    assert ends[0] == ends[1]


@pytest.mark.parametrize(
    ("parts", "line", "message"),
    [
        ('<resistor from="line" to="buss" value="1 ohm"/>', 4, "Did you mean 'bus'"),
        ('<resistor from="Line" to="bus" value="1 ohm"/>', 4, "letter case"),
        ('<resistor from="bus" to="bus" value="1 ohm"/>', 4, "both ends"),
        ('<resistor name="l1" from="line" to="bus" value="1 ohm"/>', 4, "used twice"),
        ('<resistor from="line" to="bus" value="1 nF"/>', 4, "not a unit of resistance"),
        ('<inductor from="line" to="bus" value="1 mH" q="50"/>', 4, "needs the frequency"),
        ('<mutual between="L1 L3" k="0.5"/>', 4, "no inductor 'L3'"),
        (
            '<inductor from="line" to="bus" value="1 mH"/><mutual between="L1 L2" k="2"/>',
            4,
            "k is 2",
        ),
        ('<resistor from="x" to="y" value="1 ohm"/>' * 2, 4, "no way leads"),
        (
            '<inductor from="line" to="bus" value="1 mH"/>' * 2
            + '<mutual between="L1 L2" k="0.9"/><mutual between="L1 L3" k="0.9"/>',
            4,
            "give out energy",
        ),
        ('<resistor from="line" to="bus" value="1 ohm"/>' * 200, 2, "over 200 parts"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_wrong_circuit_gets_a_located_error(define, parts, line, message):
    with pytest.raises(InputError, match=message) as refusal:
        define(f'<trap id="own">\n{COIL}\n{parts}\n</trap>')
    assert refusal.value.line == line


@pytest.mark.parametrize(
    ("definition", "message"),
    [
        ('<trap id="t"/>', "neither a kind nor parts"),
        (f'<trap id="t" kind="untuned">{COIL}</trap>', "kind has no meaning"),
        ('<trap id="t"><inductor from="line" to="ground" value="1 mH"/></trap>', "pin 'bus'"),
        ('<circuit id="c" pins="a ground"/>', "name of its own"),
        (f'<trap id="a">{COIL}</trap><trap id="b">{COIL}</trap>', "id="),
        ("", "defines no trap"),
    ],
)
def test_a_wrong_definition_is_explained(define, definition, message):
    with pytest.raises(InputError, match=message):
        define(definition)


def test_the_catalogue_is_found_in_cyrillic_and_says_what_it_is():
    assert load_component("ВЗ 630-0,5/100-200").name == "VZ 630-0.5/100-200"
    assert load_component("ФПМ 3200/76-1000").nameplate.line_impedance == 480
    entries = [tag for tag in Library().entries(*component_kinds()) if tag.kind != "circuit"]
    assert entries and all("design to its nameplate" in tag.text("source") for tag in entries)


def texts(svg):
    return [node.text for node in etree.fromstring(svg).iter("{*}text")]


def test_a_schematic_shows_each_part_with_its_value():
    shown = texts(schematic_svg(load_component("FPM 3200/76-1000")))
    assert {"CC", "3.2 nF", "L1", "LP", "LS", "C2", "line", "cable"} <= set(shown)
    assert "K1: k = 0.999 between LP and LS" in shown


def test_users_text_stays_text_in_a_schematic():
    body = LumpedNetwork(("a", "b"), (LumpedElement("R", "<b>$x^2$", "a", "b", 50.0),))
    svg = schematic_svg(Component("<script>", "circuit", body))
    assert {"<script>", "<b>$x^2$"} <= set(texts(svg))
    assert "<script" not in svg


def test_a_model_without_parts_is_drawn_as_a_box():
    body = SpiceSubcircuit(("p", "q", "r"), "x", "")
    assert {"p", "q", "r"} <= set(texts(schematic_svg(Component("arrester", "circuit", body))))


NODES = ["a", "b", "c", "x", "y", "z", GROUND]


@settings(max_examples=150)
@given(
    st.lists(
        st.lists(st.sampled_from(NODES), min_size=2, max_size=2, unique=True),
        min_size=1,
        max_size=12,
    ),
    st.integers(1, 3),
)
def test_any_circuit_is_drawn_with_its_own_connections(pairs, pin_count):
    """Trace the drawing as a reader would: wires join where one ends on another."""
    pins = tuple(NODES[:pin_count])
    pairs = pairs + [[pin, pairs[0][pairs[0][0] == pin]] for pin in pins]
    elements = tuple(LumpedElement("R", f"R{k}", a, b, 1.0) for k, (a, b) in enumerate(pairs))
    layout = lay_out(LumpedNetwork(pins, elements))
    named = [(point, pin) for pin, point in layout.pins.items()]
    named += [(point, GROUND) for point in layout.earths]
    for element in elements:
        named += zip(layout.parts[element], (element.a, element.b), strict=True)
    points = np.array(
        [point for point, _ in named] + [end for wire in layout.wires for end in wire]
    )
    joins = [np.flatnonzero(abs(points - point).max(axis=1) < 1e-9) for point in points]
    for wire in map(np.array, layout.wires):
        on = (points >= wire.min(axis=0) - 1e-9) & (points <= wire.max(axis=0) + 1e-9)
        joins.append(np.flatnonzero(on.all(axis=1)))
    joins.append(len(layout.pins) + np.arange(len(layout.earths)))
    net = np.arange(len(points))
    for joined in filter(len, joins):
        net[np.isin(net, net[joined])] = net[joined[0]]
    found = {(net[index], node) for index, (_, node) in enumerate(named)}
    assert len(found) == len({wire for wire, _ in found}) == len({node for _, node in found})
