"""A role is defined in one place: a made-up one works everywhere, and nothing compares names."""

import ast
import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import hfpath
from hfpath.description.attributes import Band, Name, Resistance
from hfpath.description.elements.components import Equipment, component_kinds
from hfpath.description.grammar import CLASSES, rule
from hfpath.errors import InputError
from hfpath.measurements.measurement import Measurement
from hfpath.models.equipment.component import Component, Nameplate
from hfpath.models.equipment.role_definition import Guarantee, HandTerm, Norm, Recipe, Role, Symbol
from hfpath.models.equipment.roles import ROLES, SEPARATOR, TRAP
from hfpath.models.equipment.testbench import Response, loss_db
from hfpath.models.path import InSeries
from hfpath.numerics.lumped import LumpedElement, LumpedNetwork
from hfpath.report.html.page import report_html
from hfpath.report.schematic.schematic_svg import schematic_svg

SIX_DB = 20 * np.log10(2)
BAND = (100e3, 200e3)
EXAMPLES = Path(__file__).parents[3] / "examples"


def star(*, band, impedance=75.0):
    """Three arms of Z/3 match every port, and halve the voltage between any two."""
    arms = [
        LumpedElement("R", f"R{n}", pin, "middle", impedance / 3)
        for n, pin in enumerate(SPLITTER.pins, 1)
    ]
    body = LumpedNetwork(SPLITTER.pins, tuple(arms))
    return Component("", SPLITTER.name, body, Nameplate(band, cable_impedance=impedance))


ISOLATION = Norm("isolation", "dB", 1, lambda r: loss_db(r.s[:, 2, 1]), "isolation", default=6.0)
SPLITTER = Role(
    name="splitter",
    noun="power splitter",
    pins=("sum", "left", "right"),
    sides=("cable",) * 3,
    serves_as=(SEPARATOR,),
    designs={"star": Recipe(star)},
    norms=(
        Norm("attenuation", "dB", -1, Response.attenuation, "attenuation", default=6.5),
        ISOLATION,
    ),
    guarantee=Guarantee(ISOLATION, "resistor", 0.0),
    term=HandTerm("power splitter", "5.1", SIX_DB),
    symbol=Symbol("M-9 0l18 -9v18z"),
)


@pytest.fixture
def splitter(monkeypatch):
    monkeypatch.setitem(ROLES, SPLITTER.name, SPLITTER)

    class Splitter(Equipment):
        def __init__(self, id: Name, *, kind: Name, band: Band, impedance: Resistance = None): ...

    forget_the_grammar()
    yield hfpath.design("splitter", "star", id="PS", band=BAND, impedance=60.0)
    del CLASSES[SPLITTER.name]
    forget_the_grammar()


def forget_the_grammar():
    rule.cache_clear()
    component_kinds.cache_clear()


@pytest.mark.parametrize("engine", ["native", "ngspice"])
def test_a_new_role_is_designed_benched_and_written_to_a_netlist(splitter, engine):
    result = hfpath.simulate_component(splitter, points=3, engine=engine)
    assert result.network.z0[0] == pytest.approx([60] * 3)
    assert result.network.s[1] == pytest.approx((1 - np.eye(3)) / 2, abs=1e-6)
    assert "splitter PS, pins sum, left, right" in result.netlist


def test_a_new_role_is_checked_by_its_own_norms(splitter):
    network = hfpath.simulate_component(splitter, points=5, engine="native").network
    measured = Measurement(network.f, network=network)
    for subject, given in ((splitter, {}), (measured, {"model": splitter})):
        check = hfpath.check_component(subject, **given)
        assert check.passed
        assert {f.name: f.worst for f in check.figures} == pytest.approx(
            {"attenuation": SIX_DB, "isolation": SIX_DB}
        )
        assert not hfpath.check_component(subject, isolation="20 dB", **given).passed
    with pytest.raises(InputError, match="a splitter is not judged by its resistance"):
        hfpath.check_component(splitter, resistance=650)


def test_a_new_role_is_fitted(splitter):
    """With R1 at 30 ohm, the sum pin shows R1 and two arms of 20 + 60 ohm in parallel."""
    frequency = np.linspace(*BAND, 10)
    readings = Measurement(frequency, impedance=np.full(10, 30 + 80 / 2, complex))
    fit = hfpath.fit_component(splitter, readings, vary="R1")
    assert not fit.agrees
    assert fit.values[0].value == pytest.approx(30, rel=1e-4)


def test_a_new_role_is_drawn_and_estimated_in_a_feeder(splitter):
    assert SPLITTER.fits(SEPARATOR)
    assert not SPLITTER.fits(TRAP)
    assert "R3" in schematic_svg(splitter)
    path = hfpath.load(EXAMPLES / "book-5-1.xml")
    in_feeder = replace(splitter, body=replace(splitter.body, pins=("sum", "left")))
    first, *others = path.terminals
    first = replace(first, feeder=(*first.feeder, InSeries(in_feeder)))
    changed = path.altered(terminals=(first, *others))
    added = hfpath.estimate(changed).attenuation_db - hfpath.estimate(path).attenuation_db
    assert added == pytest.approx(SIX_DB)
    result = hfpath.simulate(changed, engine="native")
    page = report_html(result, hfpath.compare(result))
    assert SPLITTER.symbol.outline in page
    assert "Power splitter PS" in page


def test_a_new_role_needs_only_a_signature_to_be_an_element(tmp_path):
    """In a process of its own, as a user's program would be."""
    script = """
import hfpath, test_roles
from hfpath.description.attributes import Band, Name, Resistance
from hfpath.description.elements.components import Equipment

test_roles.ROLES["splitter"] = test_roles.SPLITTER
class Splitter(Equipment):
    def __init__(self, id: Name, *, kind: Name, band: Band, impedance: Resistance = None): ...

ports = [hfpath.Port(name, at=name, z0=60) for name in "abc"]
block = hfpath.Block(use=hfpath.design("splitter", band="1-2 kHz", impedance=60), nodes="a b c")
hfpath.save(hfpath.Path(hfpath.Sweep(1e3, 2e3, points=2), block, *ports), "split.xml")
print(hfpath.simulate(hfpath.load("split.xml"), engine="native").attenuation_db()[0])
"""
    folders = os.pathsep.join(map(str, (Path(__file__).parent, EXAMPLES.parent)))
    printed = subprocess.check_output(
        [sys.executable, "-c", script], cwd=tmp_path, env={**os.environ, "PYTHONPATH": folders}
    )
    assert float(printed) == pytest.approx(SIX_DB)
    assert "<splitter " in (tmp_path / "split.xml").read_text()


def _names_a_role(node):
    """A role's name, its constant such as TRAP or TRAP.name, or a collection that holds one."""
    if isinstance(node, ast.Tuple | ast.List | ast.Set):
        return any(map(_names_a_role, node.elts))
    text = ast.unparse(node).removesuffix(".name")
    return any(text in (repr(name), name.upper(), f"ROLES[{name!r}]") for name in ROLES)


def role_comparisons(source):
    for node in ast.walk(ast.parse(source)):
        match node:
            # The kind of a term in the hand method is a place in the path, not a role.
            case ast.Compare(left=ast.Attribute(attr="kind")):
                found = False
            case ast.Compare():
                found = any(map(_names_a_role, (node.left, *node.comparators)))
            case ast.MatchValue():
                found = _names_a_role(node.value)
            case ast.Dict():
                found = sum(_names_a_role(key) for key in node.keys if key) > 1
            case _:
                found = False
        if found:
            yield node.lineno


@pytest.mark.parametrize(
    "source",
    [
        'part.role == "trap"',
        'role not in ("filter", "separator")',
        "ROLES[part.role] is TRAP",
        "part.role != FILTER.name",
        '{"trap": 1, "filter": 2}[role]',
        'match role:\n    case "circuit": pass',
    ],
)
def test_the_search_finds_each_way_to_compare_a_role(source):
    assert list(role_comparisons(source))


def test_no_source_compares_the_name_of_a_role():
    package = Path(hfpath.__file__).parent
    found = [
        f"{file.relative_to(package)}:{line}"
        for file in sorted(package.rglob("*.py"))
        for line in role_comparisons(file.read_text(encoding="utf-8"))
    ]
    assert not found, "Ask the Role for a property instead"
