"""What a line is built of and runs over, whether it can be built, and what temperature does."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from hfpath.display_units import length_text
from hfpath.errors import InputError, quote

WireRole = Literal["phase", "earthed", "insulated"]

REFERENCE_TEMPERATURE = 20.0


@dataclass(frozen=True)
class Material:
    """At 20 degC. The first three are of the outer metal, the others of a whole stranded wire."""

    resistivity: float
    permeability: float
    temperature_coefficient: float
    expansion: float
    modulus: float
    density: float


# Typical handbook figures. Steel's permeability depends on its grade and on the field.
MATERIALS = {
    "steel-aluminium": Material(2.83e-8, 1.0, 0.00403, 19.2e-6, 82.5e9, 3450.0),
    "aluminium": Material(2.83e-8, 1.0, 0.00403, 23e-6, 63e9, 2750.0),
    "copper": Material(1.724e-8, 1.0, 0.00393, 17e-6, 130e9, 9000.0),
    "steel": Material(2e-7, 100.0, 0.0045, 12e-6, 185e9, 8000.0),
    "lead": Material(2.14e-7, 1.0, 0.004, 29e-6, 16e9, 11340.0),
    "aluminium-alloy": Material(3.28e-8, 1.0, 0.0036, 23e-6, 60e9, 2750.0),
    "aluminium-clad-steel": Material(2.83e-8, 1.0, 0.0036, 13e-6, 159e9, 6650.0),
}


@dataclass(frozen=True)
class RoundConductor:
    """A round wire. With no outer strands it is smooth: solid, or a tube around an unused core.

    ``resistivity`` is that of the outer metal. ``resistance`` is a stranded wire's value per metre
    at DC, where it is known. ``material`` says how the wire answers to temperature.
    """

    name: str
    diameter: float
    resistivity: float
    permeability: float = 1.0
    core_diameter: float = 0.0
    outer_strands: int = 0
    strand_diameter: float = 0.0
    resistance: float = 0.0
    material: str = "steel-aluminium"


@dataclass(frozen=True)
class TowerWire:
    """One position on a tower: a phase, or a ground wire that is earthed or insulated."""

    name: str
    x: float
    height: float
    conductor: RoundConductor
    sag: float = 0.0
    role: WireRole = "phase"
    bundle: int = 1
    spacing: float = 0.0
    insulated_spacers: bool = False
    voltage: float | None = None  # of its own line, where it comes from a tower beside this one
    phase: str | None = None  # of the mains, where it is given
    named_phase: str | None = None  # what its name told before it got a suffix

    @property
    def working_height(self) -> float:
        """Shkarin (1.1)."""
        return self.height - 0.75 * self.sag

    @property
    def bundle_radius(self) -> float:
        """From the bundle's centre to a subconductor's centre."""
        return self.spacing / (2 * math.sin(math.pi / self.bundle)) if self.bundle > 1 else 0.0

    def offsets(self) -> tuple[complex, ...]:
        """Subconductors as x + jy from the centre: a level top, anticlockwise from its left."""
        angles = (math.pi * (0.5 + (2 * n + 1) / self.bundle) for n in range(self.bundle))
        return tuple(cmath.rect(self.bundle_radius, angle) for angle in angles)

    def terminals(self, name: str | None = None) -> tuple[str, ...]:
        """The circuit wires at this position when wire ``name`` hangs there."""
        name = name or self.name
        if self.role == "earthed":
            return ()
        if self.insulated_spacers:
            return tuple(f"{name}/{number}" for number in range(1, self.bundle + 1))
        return (name,)


@dataclass(frozen=True)
class CrossSection:
    """A line's cross-section. ``voltage`` is the rated line-to-line voltage."""

    name: str
    wires: tuple[TowerWire, ...]
    voltage: float | None = None
    span: float | None = None


def lowest_phase(tower: CrossSection) -> TowerWire:
    return min(tower.wires, key=lambda wire: (wire.role != "phase", wire.height))


@dataclass(frozen=True)
class Earth:
    """Carson's earth; Wise's with a relative ``permittivity``; two layers with ``depth``."""

    resistivity: float
    permittivity: float | None = None
    depth: float | None = None
    lower_resistivity: float | None = None


@dataclass(frozen=True)
class IceSleeve:
    """A sleeve of ice on every wire. Rime is ice of low density."""

    thickness: float
    density: float = 917.0


@dataclass(frozen=True)
class UniformSpans:
    """Model a line span by span, with this capacitance from each insulated wire to each tower."""

    length: float
    tower_capacitance: float = 0.0


# Distance apart over the sum of two heights. The earth integral's cost grows with it.
WIDEST_RATIO = 50


def check_geometry(tower: CrossSection, ice_thickness: float = 0.0) -> None:
    """Raise InputError if a wire, with its ice, meets the earth or another anywhere in the span."""
    for index, wire in enumerate(tower.wires):
        check_wire(wire, tower.wires[:index], ice_thickness)


def check_wire(wire: TowerWire, others: Sequence[TowerWire], ice_thickness: float = 0.0) -> None:
    name = f"wire {quote(wire.name)}"
    iced = " under its ice" if ice_thickness else ""
    radius = wire.conductor.diameter / 2 + ice_thickness
    if wire.bundle > 1 and wire.spacing <= 2 * radius:
        raise InputError(
            f"the subconductors of {name} overlap{iced}: they are {length_text(2 * radius)} thick "
            f"and {length_text(wire.spacing)} apart",
            "Check the spacing and the thicknesses.",
        )
    lowest = wire.height + min(offset.imag for offset in wire.offsets()) - radius
    if lowest <= 0:
        raise InputError(
            f"{name} is buried{iced}: its underside is at {length_text(lowest)}",
            "Check its height and its conductor's diameter. A buried line is a <cable>.",
        )
    if lowest <= wire.sag:
        raise InputError(
            f"{name} is buried at mid-span{iced}: it hangs at {length_text(wire.height)} "
            f"and sags by {length_text(wire.sag, 4)}",
            "The height is that at the tower; raise it, or lessen the sag.",
        )
    for other in others:
        _check_pair(wire, other, ice_thickness)


def _check_pair(wire: TowerWire, other: TowerWire, ice_thickness: float) -> None:
    names = f"wires {quote(other.name)} and {quote(wire.name)}"
    at_tower = complex(wire.x - other.x, wire.height - other.height) + np.subtract.outer(
        wire.offsets(), other.offsets()
    )
    # Along the span the gap moves straight down, by the difference of the sags at most.
    least, most = sorted((0.0, wire.sag - other.sag))
    drop = np.clip(at_tower.imag, least, most)
    needed = (wire.conductor.diameter + other.conductor.diameter) / 2 + 2 * ice_thickness
    if np.abs(at_tower - 1j * drop).min() <= needed:
        where = "" if np.abs(at_tower).min() <= needed else " in the span, as their sags differ"
        raise InputError(
            f"{names} overlap{' under their ice' if ice_thickness else ''}{where}",
            f"Keep their centres more than {length_text(needed)} apart.",
        )
    widest = WIDEST_RATIO * (wire.height - wire.sag + other.height - other.sag)
    if abs(wire.x - other.x) > widest:
        raise InputError(
            f"{names} are {length_text(abs(wire.x - other.x))} apart, over {length_text(widest)}, "
            f"which is {WIDEST_RATIO} times the sum of their heights",
            "Check the units; describe lines that far apart as separate lines.",
        )


_GRAVITY = 9.80665


def at_temperature(tower: CrossSection, temperature: float) -> CrossSection:
    """The tower with its wires at ``temperature`` degC. As given, they are at 20 degC."""
    rise = temperature - REFERENCE_TEMPERATURE
    if not rise:
        return tower
    if tower.span is None and any(wire.sag for wire in tower.wires):
        raise InputError(
            f"sag changes with temperature, and tower {quote(tower.name)} has no span",
            'Give the <tower> its length of span, such as span="350 m".',
        )
    return replace(tower, wires=tuple(_warmed(w, tower.span or 0.0, rise) for w in tower.wires))


def _warmed(wire: TowerWire, span: float, rise: float) -> TowerWire:
    conductor, material = wire.conductor, MATERIALS[wire.conductor.material]
    factor = 1 + material.temperature_coefficient * rise
    conductor = replace(
        conductor,
        resistivity=conductor.resistivity * factor,
        resistance=conductor.resistance * factor,
    )
    sag = changed_sag(wire.sag, span, material, rise) if wire.sag else 0.0
    return replace(wire, conductor=conductor, sag=sag)


def changed_sag(sag: float, span: float, material: Material, rise: float) -> float:
    """The change of state of a level, parabolic span.

    The wire's length, ``span (1 + 8 f^2 / (3 span^2))``, grows by heat and shrinks as its stress,
    ``weight span^2 / (8 f)``, eases. That is a cubic in the sag f with one positive root.
    """
    slack = 8 / (3 * span**2)
    stretch = material.density * _GRAVITY * span**2 / (8 * material.modulus)
    unstressed = slack * sag**2 - stretch / sag + material.expansion * rise
    return float(np.roots([slack, 0.0, -unstressed, -stretch]).real.max())
