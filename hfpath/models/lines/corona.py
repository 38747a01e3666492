"""Corona on a cross-section: the field at each wire, and the currents that its discharges induce.

A discharge beside subconductor k with excitation function G injects the current
C[i, k] G / (2 pi eps0) into each conductor i, where C is the capacitance matrix.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from hfpath.errors import InputError, quote
from hfpath.models.lines.construction import TowerWire
from hfpath.models.lines.medium import EPSILON_0
from hfpath.models.lines.overhead import Subconductors
from hfpath.models.mains_phases import PHASES, MainsPhases, assumed_phases
from hfpath.models.method_settings import CoronaSettings, WirePotential
from hfpath.models.path import OverheadLine
from hfpath.numerics.arrays import ComplexArray, RealArray

_STRANDED = 0.85  # Peek's factor for the surface of a stranded wire is 0.83 to 0.87


@dataclass(frozen=True)
class Field:
    """For each subconductor: its wire, its radius, and its largest surface field.

    The field in V/m at mains angle t is ``direct + Re(alternating exp(jt))``. ``induced[k, i]`` is
    the current into terminal i for a unit excitation at subconductor k.
    """

    wires: tuple[str, ...]
    radii: RealArray
    direct: RealArray
    alternating: ComplexArray
    induced: RealArray

    @property
    def crest(self) -> RealArray:
        """The largest positive value: only positive corona makes carrier noise (Shkarin 4.2)."""
        return self.direct + np.abs(self.alternating)

    def over_cycle(self, angles: RealArray) -> RealArray:
        """Shaped (subconductor, angle)."""
        return self.direct[:, None] + np.outer(self.alternating, np.exp(1j * angles)).real


def surface_field(
    wires: Sequence[TowerWire], names: Sequence[str], potentials: Mapping[str, WirePotential]
) -> Field:
    """``names`` are those of the wires; one with no potential is at earth."""
    parts = Subconductors.of(wires)
    induced = np.linalg.inv(parts.potential_coefficients()) / (2 * np.pi * EPSILON_0)
    owners = tuple(names[owner] for owner in parts.owners)
    direct, alternating = np.zeros(len(owners)), np.zeros(len(owners), complex)
    for index, name in enumerate(owners):
        if (given := potentials.get(name)) and given.angle is None:
            direct[index] = given.voltage
        elif given and given.angle is not None:
            alternating[index] = np.sqrt(2) * given.voltage * np.exp(1j * np.radians(given.angle))
    to_field = (np.array([_crowding(wires[o]) for o in parts.owners]) / parts.radii)[
        :, None
    ] * induced
    return Field(
        owners, parts.radii, to_field @ direct, to_field @ alternating, induced @ parts.ties
    )


def onset_voltage(wires: Sequence[TowerWire]) -> float:
    """The lowest voltage to earth at which a phase wire has corona, with all others at earth."""
    names, onsets = [wire.name for wire in wires], []
    for name in (wire.name for wire in wires if wire.role == "phase"):
        field = surface_field(wires, names, {name: WirePotential((), (name,), 1.0)})
        # Peek's law for air at 25 °C and sea level: 30 (1 + 0.301 / sqrt(r)) kV/cm, with r in cm.
        critical = _STRANDED * 3e6 * (1 + 0.301 / np.sqrt(100 * field.radii))
        own = np.array(field.wires) == name
        onsets.append(float((critical[own] / field.direct[own]).min()))
    return min(onsets, default=np.inf)


def _crowding(wire: TowerWire) -> float:
    """From a subconductor's mean field to the largest, on its outer side; as in Shkarin (5.17)."""
    if wire.bundle == 1:
        return 1.0
    return 1 + (wire.bundle - 1) * wire.conductor.diameter / 2 / wire.bundle_radius


def line_potentials(
    line: OverheadLine, corona: CoronaSettings, mains: MainsPhases | None = None
) -> dict[str, WirePotential]:
    """Those that are given, and a three-phase system at the line's voltage on the other phases.

    ``mains`` are the phases of the whole path; by default the line is taken by itself.
    """
    found = {w: p for p in corona.potentials if line.name in p.lines for w in p.wires}
    rest = [w for w in line.tower.wires if w.role == "phase" and w.name not in found]
    if len(rest) % 3:
        raise InputError(
            f"wires {', '.join(w.name for w in rest)} of line {quote(line.name)} are not "
            "three-phase circuits",
            'Give each a <potential wires="..." dc="..."> in <corona>.',
        )
    phases = (mains or MainsPhases.of([line])).on_line(line)
    unknown = [wire.name for wire in rest if not phases[wire.name]]
    for name, assumed in assumed_phases(unknown).items():
        # A wire among others of known phase gets the one that is lacking.
        lacking = min(PHASES, key=[phases[wire.name] for wire in rest].count)
        phases[name] = lacking if len(unknown) % 3 else assumed
    for wire in rest:
        lag = PHASES.index(phases[wire.name])
        voltage = line_voltage(line, wire, corona)
        if voltage is None:
            raise InputError(
                f"line {quote(line.name)} has no voltage, so its corona is unknown",
                'Give voltage="220 kV" on its <tower>, or in <corona>.',
            )
        found[wire.name] = WirePotential((line.name,), (wire.name,), voltage / 3**0.5, -120.0 * lag)
    return found


def line_voltage(line: OverheadLine, wire: TowerWire, corona: CoronaSettings) -> float | None:
    """Line to line. A neighbour of another voltage in the same corridor keeps its own."""
    if wire.voltage not in (None, line.tower.voltage):
        return wire.voltage
    return corona.voltage or line.tower.voltage
