"""What a station is built of: its busbars, the apparatus on them, and its other lines."""

from __future__ import annotations

from dataclasses import dataclass, field

from hfpath.models.equipment.component import Component


@dataclass(frozen=True)
class BusbarRun:
    """Busbars side by side at one height, over earth of resistivity ``earth``."""

    length: float
    height: float
    spacing: float
    diameter: float
    earth: float
    address: str = field(default="", compare=False)


@dataclass(frozen=True)
class StationApparatus:
    """From each busbar to earth: a ``component``, or else the given elements in series."""

    name: str
    resistance: float | None = None
    inductance: float | None = None
    capacitance: float | None = None
    component: Component | None = None
    distance: float = 0.0
    address: str = field(default="", compare=False)


@dataclass(frozen=True)
class OutgoingLines:
    """Other lines on the busbars, so long that no wave returns. The impedances are per phase."""

    name: str
    count: int
    impedance: float
    earth_mode_impedance: float
    distance: float = 0.0
    address: str = field(default="", compare=False)
