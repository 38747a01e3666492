"""A conductor: its metal, its size and its strands."""

from __future__ import annotations

import math
from typing import Annotated

from hfpath.description.attributes import (
    Distance,
    Form,
    Length,
    Name,
    Ratio,
    Resistivity,
    Text,
    Value,
    Whole,
    choice,
)
from hfpath.description.elements.element import Element
from hfpath.description.tags import Tag
from hfpath.errors import quote
from hfpath.models.lines.construction import MATERIALS, RoundConductor

MOST_OUTER_STRANDS = 100

_THICKEST = 0.5
_METALS = (1e-9, 1e-4)  # ohm*m, with room on both sides
_ROUNDING = 1.05  # tables round diameters, and strands settle into each other


class Conductor(Element):
    """A round conductor: solid, a tube around an unused core, or stranded.

    State its metal by ``material``, ``resistivity`` or ``resistance``. Give the strands if it has
    any: with a smooth surface the loss of a line comes out about 20 % too low.

    Parameters
    ----------
    id
        The name by which towers and lines refer to it.
    diameter
        Overall, in m.
    material
        ``steel-aluminium`` (default), ``aluminium``, ``aluminium-alloy``, ``copper``, ``steel``,
        ``aluminium-clad-steel`` or ``lead``.
    resistivity
        Of the outer metal, in ohm*m; by default the material's.
    resistance
        At DC, in ohm/m.
    permeability
        Relative; by default 100 for steel, else 1.
    core_diameter
        Of a steel core or a bore, which carries no current, in m.
    outer_strands
        How many strands the outermost layer has.
    strand_diameter
        Of those strands, in m; by default they touch.
    source
        Where the figures come from.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.Conductor("rod", diameter="25.2 mm", resistivity=2.83e-8).diameter
    0.0252
    """

    def __init__(
        self,
        id: Name,
        *,
        diameter: Length,
        material: Annotated[str, choice(*MATERIALS)] | None = None,
        resistivity: Resistivity | None = None,
        resistance: Annotated[Value, Form("quantity", "ohm/m")] | None = None,
        permeability: Ratio | None = None,
        core_diameter: Distance | None = None,
        outer_strands: Annotated[Whole, Form("count", most=MOST_OUTER_STRANDS)] | None = None,
        strand_diameter: Length | None = None,
        source: Text | None = None,
    ) -> None: ...

    def _check(self) -> None:
        read_conductor(self._tag)


def read_thickness(tag: Tag, attribute: str, default: float | None = None) -> float:
    """A diameter or a layer's thickness."""
    value = tag.value(attribute, default)
    if value > _THICKEST:
        raise tag.error(
            f"{attribute} is {quote(tag.text(attribute))}, over {_THICKEST:g} m", "Check the unit."
        )
    return value


def read_resistivity(tag: Tag, attribute: str, default: float) -> float:
    return _of_metal(tag, attribute, tag.value(attribute, default))


def _of_metal(tag: Tag, attribute: str, resistivity: float) -> float:
    if not _METALS[0] <= resistivity <= _METALS[1]:
        raise tag.error(
            f"{attribute} means a resistivity of {resistivity:.3g} ohm*m, which no metal has",
            "Check the unit: aluminium has 2.83e-8 ohm*m.",
        )
    return resistivity


def read_inner_diameter(tag: Tag, attribute: str, outer: float) -> float:
    inner = read_thickness(tag, attribute, 0.0)
    if inner >= outer:
        raise tag.error(
            f"{attribute} is not less than the {tag.length_text(outer)} around it",
            "Check which diameter is the inner one.",
        )
    return inner


def read_conductor(tag: Tag) -> RoundConductor:
    material = tag.value("material", "steel-aluminium")
    diameter = read_thickness(tag, "diameter")
    core = read_inner_diameter(tag, "core-diameter", diameter)
    strands, strand_diameter = _read_strands(tag, diameter, core)
    if not any(map(tag.has, ("material", "resistivity", "resistance"))):
        raise tag.error(
            "the metal is not stated", 'Give resistance, resistivity or material="aluminium".'
        )
    resistivity = read_resistivity(tag, "resistivity", MATERIALS[material].resistivity)
    resistance = tag.value("resistance", 0.0)
    if resistance:
        implied = _of_metal(tag, "resistance", resistance * math.pi / 4 * (diameter**2 - core**2))
        if not strands:
            tag.forbid("resistivity", because="beside the resistance of a smooth wire")
            resistivity, resistance = implied, 0.0
    permeability = tag.value("permeability", MATERIALS[material].permeability)
    if not 0.99 <= permeability <= 1e5:
        raise tag.error(f"permeability is {permeability:g}", "It is relative: from 1 to 100000.")
    return RoundConductor(
        name=tag.name("id"),
        diameter=diameter,
        resistivity=resistivity,
        permeability=permeability,
        core_diameter=core,
        outer_strands=strands,
        strand_diameter=strand_diameter,
        resistance=resistance,
        material=material,
    )


def _read_strands(tag: Tag, diameter: float, core: float) -> tuple[int, float]:
    if not (tag.has("outer-strands") or tag.has("strand-diameter")):
        return 0, 0.0
    count = tag.value("outer-strands")
    if count < 3:
        raise tag.error(f"outer-strands is {count}", "A layer has 3 strands or more.")
    sine = math.sin(math.pi / count)
    thickest = min(diameter * sine / (1 + sine), (diameter - core) / 2)
    strand = read_thickness(tag, "strand-diameter", thickest)
    if not thickest / 2 <= strand <= thickest * _ROUNDING:
        raise tag.error(
            f"{count} strands of {tag.length_text(strand)} "
            f"{'do not fit in' if strand > thickest else 'cannot cover'} the outer layer",
            f"There is room for {tag.length_text(thickest, 3)}. "
            "Count the strands of the outermost layer only.",
        )
    return count, strand
