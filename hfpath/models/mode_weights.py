"""The weights of a coupling to several wires: given ones, and those of a line's mode 1."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from hfpath.errors import InputError, quote
from hfpath.models import layout, surveyed
from hfpath.models.lines.medium import Medium, ordered_modes
from hfpath.models.path import OverheadLine
from hfpath.numerics.arrays import ComplexArray

# Windings are fixed, so the weights follow neither the sweep nor the weather.
WEIGHTS_FREQUENCY = 100e3
_LEAST_SHARE = 0.25  # of a mode's squared voltages; with less, it is a mode inside a bundle
_DIGITS = 6


def normalised(weights: Sequence[float]) -> tuple[float, ...]:
    """Scaled so that the squares sum to 1, which keeps the impedance of each filter."""
    return tuple(weight / math.hypot(*weights) for weight in weights)


def mode_1_weights(
    lines: Iterable[OverheadLine], place: str, wires: Sequence[str]
) -> tuple[float, ...]:
    """The voltages on ``wires`` of the mode that the earth affects least, the largest positive.

    They are those of the longest line that brings all the wires to the place, bare and as built
    at that end. Its other wires count as earthed, since a mode that needs them cannot be launched.
    """
    found = [(line.length, _weights_at_end(line, place, wires)) for line in lines]
    if usable := [(length, weights) for length, weights in found if weights]:
        # Between lines of equal length the weights decide, and not the order in the file.
        return max(usable)[1]
    raise InputError(
        f"no overhead line has a mode 1 on {quote(' '.join(wires))} at {quote(place)}",
        'Give numbers, like weights="-1 2 -1".',
    )


def _weights_at_end(line: OverheadLine, place: str, wires: Sequence[str]) -> tuple[float, ...]:
    """Empty if the line has no mode 1 on these wires at this place."""
    ends = [end for end in layout.ends(line) if place in (end.start, end.end)]
    members = [[e for e in ends if w in (e.wire, layout.bundle_name(e.wire))] for w in wires]
    if not all(members):
        return ()
    distance = 0.0 if members[0][0].start == place else line.length
    there = surveyed.line_at(line, distance)
    coupled = {layout.bundle_name(end.conductor) for each in members for end in each}
    hung = (w if w.name in coupled else replace(w, role="earthed") for w in there.tower.wires)
    tower = replace(there.tower, wires=tuple(hung))
    bare = replace(there, tower=tower, ice=(), temperature=None, spans=None)
    medium, names = layout.medium_at(bare, distance)
    rows = [[names.index(end.conductor) for end in each] for each in members]
    for voltages in _mode_voltages(medium).T[1:]:
        on_wires = np.array([voltages[row].mean() for row in rows])
        if np.sum(np.abs(on_wires) ** 2 * [len(row) for row in rows]) >= _LEAST_SHARE:
            largest = on_wires[np.abs(on_wires).round(_DIGITS).argmax()]
            return normalised((on_wires / largest).real.round(_DIGITS).tolist())
    return ()


@lru_cache(maxsize=32)
def _mode_voltages(medium: Medium) -> ComplexArray:
    """A column of length 1 for each mode, the earth mode first."""
    modes = ordered_modes(medium, np.array([WEIGHTS_FREQUENCY]))
    voltages = np.linalg.solve(modes.characteristic_admittance[0], modes.currents[0])
    return voltages / np.linalg.norm(voltages, axis=0)
