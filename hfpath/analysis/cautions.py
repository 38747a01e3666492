"""Warnings about results that are computed as asked, yet may not be what the engineer needs."""

from __future__ import annotations

import numpy as np

from hfpath.arrays import ComplexArray, RealArray
from hfpath.engines.realisation import AGREEMENT, NOTICEABLE_DB
from hfpath.errors import quote
from hfpath.models.foreign import MeasuredNetwork
from hfpath.models.layout import busbars, ends, whole_wire, wires_by_place
from hfpath.models.path import Path, Station
from hfpath.models.testbench import loss_db
from hfpath.netlists.circuit import Circuit
from hfpath.quantities import format_quantity

_SILENCE_DB = 150.0  # beyond any level meter's range
_HIGHEST_TRANSVERSE = 3e6  # Hz: a wave is then only some ten times as long as a wire is high


def description_warnings(path: Path) -> list[str]:
    found = [
        f"The trap at {quote(place)} has no effect: with no <station> or <joint> there, the line "
        'is open behind it. If that is meant, add a station with state="open".'
        for place in _places_with_idle_traps(path)
    ]
    found += [
        f"Station {quote(station.name)} joins lines of different voltages on one busbar. Give each "
        "voltage a place and a station of its own."
        for station in path.stations
        if _mixes_voltages(path, station)
    ]
    if path.lines and path.sweep.stop > _HIGHEST_TRANSVERSE:
        found.append(
            f"Above about {format_quantity(_HIGHEST_TRANSVERSE, 'Hz')} an overhead line radiates, "
            "which the model leaves out. It is made for 10 to 1000 kHz."
        )
    return found


def _places_with_idle_traps(path: Path) -> list[str]:
    """A ground wire's trap leads to earth, and those of subconductors to each other."""
    is_phase = wires_by_place((*path.lines, *path.cables))
    switched = {bay.place for station in path.stations for bay in station.bays}
    idle = (
        tap.place
        for tap in path.taps
        for wire in tap.trapped
        if tap.place not in switched and is_phase[tap.place][wire] and wire == whole_wire(wire)
    )
    return list(dict.fromkeys(idle))


def _mixes_voltages(path: Path, station: Station) -> bool:
    live = {bay.place for bay in station.bays if bay.state == "in-service"}
    rated = set()
    for line in path.lines:
        voltages = {wire.name: wire.voltage or line.tower.voltage for wire in line.tower.wires}
        reaching = (end for end in ends(line) if end.is_phase and live & {end.start, end.end})
        rated |= {(whole_wire(end.wire), voltages[whole_wire(end.conductor)]) for end in reaching}
    busbar_of = busbars(phase for phase, _ in rated)
    on_busbars = {(busbar_of[phase], voltage) for phase, voltage in rated if voltage}
    return len(on_busbars) > len(dict(on_busbars))


def ngspice_warnings(
    circuit: Circuit, frequency: RealArray, s: ComplexArray, exact: ComplexArray
) -> list[str]:
    """A miss in S; or else one in decibels, which a small one in S is where the signal is weak."""
    remedy = "Use --engine native for exact figures."
    if any(isinstance(block, MeasuredNetwork) for block in circuit.blocks):
        remedy = "The netlist smooths measured data; --engine native takes it with its noise."
    misses = np.abs(s - exact).max(axis=(1, 2))
    if misses.max() > AGREEMENT:
        return [
            f"ngspice misses the exact solution by {misses.max():.1e} in S at "
            f"{format_quantity(frequency[misses.argmax()], 'Hz')}, more than the usual "
            f"{AGREEMENT:.0e}. {remedy}"
        ]
    found, true = loss_db(s), loss_db(exact)
    misses = np.abs(np.minimum(found, _SILENCE_DB) - np.minimum(true, _SILENCE_DB))
    misses *= np.tri(len(circuit.ports), k=-1)
    if misses.max() <= NOTICEABLE_DB:
        return []
    worst = point, receiver, source = np.unravel_index(misses.argmax(), misses.shape)
    at = format_quantity(float(frequency[point]), "Hz")
    return [
        f"Attenuation from {true[misses > NOTICEABLE_DB].min():.0f} dB up is too much for the "
        f"netlist's fitted models: from {quote(circuit.ports[source].name)} to "
        f"{quote(circuit.ports[receiver].name)} at {at}, "
        f"ngspice gives {found[worst]:.1f} dB for {true[worst]:.1f} dB. {remedy}"
    ]
