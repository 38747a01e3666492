"""The construction of a single-core high-voltage cable."""

from __future__ import annotations

import math
from typing import Annotated

import numpy as np

from hfpath.description.attributes import (
    Distance,
    Form,
    Length,
    Name,
    Ratio,
    RatioOrZero,
    Resistivity,
    Text,
    Voltage,
    Whole,
    choice,
)
from hfpath.description.elements.conductor import (
    read_inner_diameter,
    read_resistivity,
    read_thickness,
)
from hfpath.description.elements.element import Element
from hfpath.description.tags import Tag
from hfpath.models.lines.cables import (
    CableConstruction,
    Layer,
    WireScreen,
)
from hfpath.models.lines.construction import MATERIALS, RoundConductor
from hfpath.models.lines.dielectrics import INSULATION_LAWS, insulation_permittivity

MOST_WIRES = 500

_METALS = ("copper", "aluminium", "lead")
_FEWEST_SCREEN_WIRES, _FEWEST_STRANDS = 6, 7


class CableType(Element):
    """A single-core high-voltage cable, layer by layer from the inside.

    Parameters
    ----------
    id
        The name by which cables refer to it.
    core_diameter
        In m.
    insulation, jacket
        Their thicknesses, in m.
    sheath
        The thickness of the metal tube or foil, in m. Screen wires need none.
    permittivity
        Of the insulation at 100 kHz, relative.
    loss_tangent
        Of the insulation at 100 kHz.
    insulation_material
        ``polymer``, the default, has a level loss tangent. That of ``oil-paper`` rises with
        frequency.
    core_bore
        The diameter of an oil duct, in m.
    core_strands
        The number of round strands in the whole core; by default the core is smooth.
    screen_wires
        The number of wires in a wire screen, which lies under any sheath and is bonded to it.
    screen_wire_diameter
        In m.
    screen_material
        As for the core; ``copper`` by default.
    screen_resistivity
        In ohm*m, in place of the material.
    bedding
        The thickness of the tapes over the screen wires, in m; 0 by default.
    core_material, sheath_material
        ``copper``, ``aluminium`` or ``lead``.
    core_resistivity, sheath_resistivity
        In ohm*m, in place of the material.
    inner_semiconductor, outer_semiconductor
        The thickness of the layer on each side of the insulation, in m.
    semiconductor_resistivity
        In ohm*m; 1 by default.
    semiconductor_permittivity
        Relative; 1000 by default.
    jacket_permittivity
        Relative; 2.3 by default.
    jacket_loss_tangent
        0 by default.
    voltage
        Rated, in V; for information.
    source
        Where the figures come from.

    Examples
    --------
    >>> import hfpath as hf
    >>> xlpe = hf.CableType(
    ...     "mine", core_diameter="30 mm", core_material="copper", insulation="16 mm",
    ...     permittivity=2.3, loss_tangent=4e-4, sheath="2 mm", sheath_material="lead",
    ...     jacket="4 mm",
    ... )
    >>> xlpe.insulation
    0.016
    """

    def __init__(
        self,
        id: Name,
        *,
        core_diameter: Length,
        insulation: Length,
        sheath: Length | None = None,
        jacket: Length,
        permittivity: Ratio,
        loss_tangent: RatioOrZero,
        core_bore: Distance | None = None,
        core_material: Annotated[str, choice(*_METALS)] | None = None,
        sheath_material: Annotated[str, choice(*_METALS)] | None = None,
        core_resistivity: Resistivity | None = None,
        sheath_resistivity: Resistivity | None = None,
        inner_semiconductor: Distance | None = None,
        outer_semiconductor: Distance | None = None,
        semiconductor_resistivity: Resistivity | None = None,
        semiconductor_permittivity: Ratio | None = None,
        jacket_permittivity: Ratio | None = None,
        jacket_loss_tangent: RatioOrZero | None = None,
        core_strands: Annotated[Whole, Form("count", most=MOST_WIRES)] | None = None,
        screen_wires: Annotated[Whole, Form("count", most=MOST_WIRES)] | None = None,
        screen_wire_diameter: Length | None = None,
        screen_material: Annotated[str, choice(*_METALS)] | None = None,
        screen_resistivity: Resistivity | None = None,
        bedding: Distance | None = None,
        voltage: Voltage | None = None,
        source: Text | None = None,
        insulation_material: Annotated[str, choice(*INSULATION_LAWS)] | None = None,
    ) -> None: ...

    def _check(self) -> None:
        read_cable_type(self._tag)


def _read_insulation(
    tag: Tag, thickness: str, prefix: str, default: float | None, material: str = "polymer"
) -> Layer:
    permittivity = tag.value(f"{prefix}permittivity", default)
    loss_tangent = tag.value(f"{prefix}loss-tangent", default and 0.0)
    # Loss comes with dispersion, so the permittivity is least at the highest frequencies.
    if insulation_permittivity(np.array(1e12), permittivity, loss_tangent, material).real < 1:
        raise tag.error(
            f"with {prefix}permittivity {permittivity:g} and {prefix}loss-tangent "
            f"{loss_tangent:g}, waves would be faster than light",
            "Both are plain ratios; polyethylene has 2.3 and 0.0004.",
        )
    return Layer(read_thickness(tag, thickness), permittivity, loss_tangent, material=material)


def _read_semiconductor(tag: Tag, attribute: str) -> tuple[Layer, ...]:
    layer = Layer(
        thickness=read_thickness(tag, attribute, 0.0),
        permittivity=tag.value("semiconductor-permittivity", 1000.0),
        resistivity=tag.value("semiconductor-resistivity", 1.0),
    )
    if layer.permittivity < 1:
        raise tag.error("semiconductor-permittivity is under 1", "It is relative, such as 1000.")
    return (layer,) if layer.thickness else ()


def _read_metal(tag: Tag, part: str, default: str | None = None) -> float:
    if tag.has(f"{part}-resistivity"):
        tag.forbid(f"{part}-material", because=f"beside {part}-resistivity")
        return read_resistivity(tag, f"{part}-resistivity", 0.0)
    return MATERIALS[tag.value(f"{part}-material", default)].resistivity


def _read_core_strands(tag: Tag) -> int:
    if not tag.has("core-strands"):
        return 0
    tag.forbid("core-bore", because="beside core-strands, which fill the whole core")
    strands: int = tag.value("core-strands")
    if 1 < strands < _FEWEST_STRANDS:
        raise tag.error(
            f"core-strands is {strands}",
            f"Count all the strands: {_FEWEST_STRANDS} or more, or 1 for a solid core.",
        )
    return strands if strands > 1 else 0


def _read_screen(tag: Tag, radius: float) -> WireScreen | None:
    """``radius`` is that on which the wires lie."""
    if not (tag.has("screen-wires") or tag.has("screen-wire-diameter")):
        tag.forbid(
            "screen-material", "screen-resistivity", "bedding", because="without screen-wires"
        )
        return None
    count, diameter = tag.value("screen-wires"), read_thickness(tag, "screen-wire-diameter")
    if count < _FEWEST_SCREEN_WIRES:
        raise tag.error(
            f"screen-wires is {count}", f"A screen has {_FEWEST_SCREEN_WIRES} wires or more."
        )
    room = math.floor(math.pi / math.asin(diameter / (2 * radius + diameter)) + 1e-9)
    if count > room:
        raise tag.error(
            f"{count} screen wires of {tag.length_text(diameter)} do not fit in one layer",
            f"There is room for {room}. Give the diameter of one wire.",
        )
    metal = _read_metal(tag, "screen", "copper")
    return WireScreen(count, diameter, metal, read_thickness(tag, "bedding", 0.0))


def read_cable_type(tag: Tag) -> CableConstruction:
    diameter = read_thickness(tag, "core-diameter")
    bore = read_inner_diameter(tag, "core-bore", diameter)
    core = RoundConductor("core", diameter, _read_metal(tag, "core"), core_diameter=bore)
    layers = (
        *_read_semiconductor(tag, "inner-semiconductor"),
        _read_insulation(tag, "insulation", "", None, tag.value("insulation-material", "polymer")),
        *_read_semiconductor(tag, "outer-semiconductor"),
    )
    screen = _read_screen(tag, diameter / 2 + sum(layer.thickness for layer in layers))
    if tag.has("sheath"):
        sheath = read_thickness(tag, "sheath"), _read_metal(tag, "sheath")
    elif screen:
        tag.forbid("sheath-material", "sheath-resistivity", because="without a sheath")
        sheath = 0.0, screen.resistivity
    else:
        raise tag.error(
            "the cable has neither a sheath nor screen wires",
            'Give the thickness of its sheath, such as sheath="2 mm", '
            "or screen-wires and screen-wire-diameter.",
        )
    return CableConstruction(
        tag.name("id"),
        core,
        layers,
        *sheath,
        jacket=_read_insulation(tag, "jacket", "jacket-", 2.3),
        voltage=tag.optional("voltage"),
        screen=screen,
        core_strands=_read_core_strands(tag),
    )
