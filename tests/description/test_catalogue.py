"""The shipped catalogue's figures, held against each other and against the metals' own."""

import math
import re
from collections import Counter

import pytest

import hfpath as hf
from hfpath.description.entries import kinds_named_by
from hfpath.description.entry_search import catalogue_key
from hfpath.description.grammar import CLASSES, rule
from hfpath.description.library import shipped
from hfpath.models.lines.skin_effect import dc_resistance
from tests.catalogued import entry, names

# In ohm*m: 61 %, 52.5 % and 20.3 % of annealed copper's conductivity, and a typical steel.
ALUMINIUM, ALLOY, CLAD_STEEL, STEEL = 2.8264e-8, 3.284e-8, 8.48e-8, 2e-7
METALS = {"aluminium-alloy": ALLOY, "aluminium-clad-steel": CLAD_STEEL, "steel": STEEL}
LAY = 1.02  # a strand is this much longer than the conductor
CONDUCTORS = [tag for tag in shipped() if tag.kind == "conductor"]


def layers(wire):
    """The strands of each layer outside the core: six fewer in each than in the one above."""
    depth = (wire.diameter - (wire.core_diameter or wire.strand_diameter)) / 2
    return [wire.outer_strands - 6 * k for k in range(round(depth / wire.strand_diameter))]


def test_what_it_holds():
    assert len(CONDUCTORS) >= 150
    assert {entry(name).voltage / 1e3 for name in names("tower")} >= {
        69,
        115,
        132,
        138,
        161,
        230,
        345,
        400,
        765,
    }
    assert {"RG-8", "RG-8 triax"} <= set(names("coax-type"))


def test_no_name_hides_another():
    assert max(Counter(catalogue_key(tag.name("id")) for tag in shipped()).values()) == 1


def test_strands_add_up_to_the_diameter_and_to_the_stated_count():
    for tag in CONDUCTORS:
        wire = entry(tag.name("id"))
        across = (wire.core_diameter or wire.strand_diameter) + (
            2 * len(layers(wire)) * wire.strand_diameter
        )
        assert across == pytest.approx(wire.diameter, rel=0.012), wire.name
        if stated := re.search(r"(\d+)(/\d+)? strands", tag.text("source")):
            assert sum(layers(wire)) + (not wire.core_diameter) == int(stated[1]), wire.name


def test_resistance_is_that_of_the_metals_area():
    for wire in map(entry, names("conductor")):
        area = (
            (sum(layers(wire)) + (not wire.core_diameter)) * math.pi / 4 * wire.strand_diameter**2
        )
        optical = wire.name.startswith("OPGW")
        aluminium = area / METALS.get(wire.material, ALLOY if optical else ALUMINIUM) / LAY
        # American tables count the steel's conductance, and European ones do not.
        core = math.pi / 4 * wire.core_diameter**2 * 7 / 9 / (CLAD_STEEL if optical else STEEL)
        # This released entry's resistance is 5.3 % above that of its strands.
        least = 0.945 if wire.name == "AC 150/24" else 0.96
        assert least * aluminium < 1 / dc_resistance(wire) < 1.04 * aluminium + core, wire.name


@pytest.mark.parametrize(
    ("name", "offered"),
    [
        ("RG-58", ["RG-213", "RG-8", "RG-8 triax"]),
        ("rg58c/u", ["RG-213", "RG-8", "RG-8 triax"]),
        ("РК-50-7-11", ["RG-213", "RG-8", "RG-8 triax"]),
        ("RG-216", ["RK-75", "RG-11", "RG-59", "RG-11 triax"]),
        ("RG-62", []),
        ("H155", names("coax-type")),
    ],
)
def test_a_suggested_coax_keeps_the_impedance(name, offered):
    with pytest.raises(hf.InputError) as caught:
        hf.Path(
            hf.Sweep(1e5, 2e5, points=3),
            hf.Coax("a", "b", type=name, length=10),
            hf.Port("in", at="a", z0=50),
            hf.Port("out", at="b", z0=50),
        )
    assert re.findall(r"'([^']+)' \(\d+ ohm\)", caught.value.remedy) == offered
    assert "Did you mean" not in caught.value.remedy


def test_every_attribute_that_names_a_definition_has_its_kinds():
    for kind in CLASSES:
        for name, form in rule(kind).attributes.items():
            assert bool(kinds_named_by(kind, name)) == form.refers, (kind, name)
    assert kinds_named_by("coupling", "coax") == ["coax-type"]
    assert kinds_named_by("cable", "type") == ["cable-type"]
    assert kinds_named_by("bypass", "trap")[0] == "trap"
    assert "filter" not in kinds_named_by("bypass", "trap")


def test_an_unknown_name_is_searched_for():
    with pytest.raises(hf.InputError, match=r"These match it: 'Drake', .*'Tern'"):
        hf.Path(
            hf.Sweep(1e5, 2e5, points=3),
            hf.Line("a", "b", tower="138 kV H-frame", conductor="795 ACSR", length=1e4, earth=100),
            hf.Port("in", at="a.B", z0=400),
        )
