"""What a line is built of and runs over: conductors, towers, earth and ice."""

from __future__ import annotations

import cmath
import math
from dataclasses import dataclass
from typing import Literal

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
}


@dataclass(frozen=True)
class Conductor:
    """A round wire. With no outer strands it is smooth: solid, or a tube around an idle core.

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
class Wire:
    """One position on a tower: a phase, or a ground wire that is earthed or insulated."""

    name: str
    x: float
    height: float
    conductor: Conductor
    sag: float = 0.0
    role: WireRole = "phase"
    bundle: int = 1
    spacing: float = 0.0
    insulated_spacers: bool = False
    voltage: float | None = None  # of its own line, where it comes from a tower beside this one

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
class Tower:
    """A line's cross-section. ``voltage`` is the rated line-to-line voltage."""

    name: str
    wires: tuple[Wire, ...]
    voltage: float | None = None
    span: float | None = None


@dataclass(frozen=True)
class Earth:
    """Carson's earth; Wise's with a relative ``permittivity``; two layers with ``depth``."""

    resistivity: float
    permittivity: float | None = None
    depth: float | None = None
    lower_resistivity: float | None = None


@dataclass(frozen=True)
class Ice:
    """A sleeve of ice on every wire. Rime is ice of low density."""

    thickness: float
    density: float = 917.0


@dataclass(frozen=True)
class Spans:
    """Model a line span by span, with this capacitance from each insulated wire to each tower."""

    length: float
    tower_capacitance: float = 0.0
