"""Warnings about results that are computed as asked, yet may not be what the engineer needs."""

from __future__ import annotations

import numpy as np

from hfpath.arrays import ComplexArray
from hfpath.engines.realisation import AGREEMENT, NOTICEABLE_DB
from hfpath.errors import quote
from hfpath.models.layout import whole_wire, wires_by_place
from hfpath.models.path import Path
from hfpath.models.testbench import loss_db
from hfpath.quantities import format_quantity

_SILENCE_DB = 150.0  # beyond any level meter's range
_HIGHEST_TRANSVERSE = 3e6  # Hz: a wave is then only some ten times as long as a wire is high


def description_warnings(path: Path) -> list[str]:
    found = [
        f"The trap at {quote(place)} has no effect: with no <station> or <joint> there, the line "
        'is open behind it. If that is meant, add a station with state="open".'
        for place in _places_with_idle_traps(path)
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


def ngspice_warnings(path: Path, s: ComplexArray, exact: ComplexArray) -> list[str]:
    """A miss in S; or else one in decibels, which a small one in S is where the signal is weak."""
    frequency, remedy = path.sweep.frequencies(), "Use --engine native for exact figures."
    misses = np.abs(s - exact).max(axis=(1, 2))
    if misses.max() > AGREEMENT:
        return [
            f"ngspice misses the exact solution by {misses.max():.1e} in S at "
            f"{format_quantity(frequency[misses.argmax()], 'Hz')}, more than the usual "
            f"{AGREEMENT:.0e}. {remedy}"
        ]
    found, true = loss_db(s), loss_db(exact)
    misses = np.abs(np.minimum(found, _SILENCE_DB) - np.minimum(true, _SILENCE_DB))
    misses *= np.tri(len(path.ports), k=-1)
    if misses.max() <= NOTICEABLE_DB:
        return []
    worst = point, receiver, source = np.unravel_index(misses.argmax(), misses.shape)
    return [
        f"Attenuation from {true[misses > NOTICEABLE_DB].min():.0f} dB up is too much for the "
        f"netlist's fitted lines: from {quote(path.ports[source].name)} to "
        f"{quote(path.ports[receiver].name)} at {format_quantity(frequency[point], 'Hz')}, ngspice "
        f"gives {found[worst]:.1f} dB for {true[worst]:.1f} dB. {remedy}"
    ]
