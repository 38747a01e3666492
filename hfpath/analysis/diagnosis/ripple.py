"""The periods of a curve's ripple, as distances by Shkarin (2.7)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hfpath.analysis.path_fit.readings import FEWEST_POINTS, trend
from hfpath.models.layout import WAVE_SPEED, ripple_spacing
from hfpath.numerics.arrays import ComplexArray, RealArray

COAX_SPEED = 2e8  # the book's round figure (6.3)

_MOST_POINTS = 2_001
_MOST_RIPPLES = 4
_STEPS_PER_PEAK = 8
_FARTHEST = 1e6
# A slower ripple may be the pass band of the traps and filters, unless it is deep.
_FEWEST_PERIODS, _FEWEST_DEEP_PERIODS, _DEEP_DB = 2.5, 1.2, 3.0
_LEAST_SWING_DB = 0.2
_LEAST_SHARE = 0.15  # of the strongest ripple; the window's side lobes stay below it
_ABOVE_NOISE = 4.5  # times the median, which noise alone passes once in a million points


@dataclass(frozen=True)
class Ripple:
    """``spacing`` is from a maximum to the next minimum, in Hz, and ``swing_db`` is between them.

    ``distance`` lies between the two reflections, if on an overhead line. ``expected_db`` is the
    swing of the reference at that spacing.
    """

    curve: str
    spacing: float
    distance: float
    swing_db: float
    expected_db: float | None

    @property
    def coax_distance(self) -> float:
        return self.distance * COAX_SPEED / WAVE_SPEED


def distance_grid(frequency: RealArray, step: float, farthest: float = _FARTHEST) -> RealArray:
    """Up to the distance whose ripple these frequencies can still follow."""
    reach = min(WAVE_SPEED / (4 * float(np.median(np.diff(frequency)))), farthest)
    return np.arange(step, max(reach, 2 * step), step)


def resolution(frequency: RealArray) -> float:
    """The distance whose ripple has one period in the band."""
    return WAVE_SPEED / (2 * float(np.ptp(frequency)))


def echoes(frequency: RealArray, curve: np.ndarray, distances: RealArray) -> RealArray:
    """The swing, from peak to trough, of the ripple that belongs to each distance."""
    along = (frequency - frequency[0]) / np.ptp(frequency)
    weight = (0.54 - 0.46 * np.cos(2 * np.pi * along)) * np.gradient(frequency)  # Hamming
    weighted = curve * weight / weight.sum()
    found: list[ComplexArray] = [
        np.exp(4j * np.pi / WAVE_SPEED * np.outer(some, frequency)) @ weighted
        for some in np.array_split(distances, 1 + len(distances) * len(frequency) // 1_000_000)
    ]
    return 4 * np.abs(np.concatenate(found))


def peaks(strength: RealArray) -> np.ndarray:
    """The indices of the local maxima, highest first."""
    found = 1 + np.flatnonzero((strength[1:-1] > strength[:-2]) & (strength[1:-1] >= strength[2:]))
    return found[np.argsort(-strength[found])]


def thinned(frequency: RealArray, curve: RealArray) -> tuple[RealArray, RealArray]:
    step = -(-len(frequency) // _MOST_POINTS)
    return frequency[::step], curve[::step]


def _wavy_part(frequency: RealArray, curve: RealArray) -> tuple[RealArray, RealArray]:
    frequency, curve = thinned(frequency, curve)
    return frequency, curve - trend(frequency, curve)(frequency)


def ripples(
    name: str, measured: tuple[RealArray, RealArray], reference: tuple[RealArray, RealArray] | None
) -> list[Ripple]:
    """The strongest first. A multiple of a stronger ripple's distance is its echo, and left out."""
    if len(measured[0]) < FEWEST_POINTS:
        return []
    frequency, wavy = _wavy_part(*measured)
    width = resolution(frequency)
    distances = distance_grid(frequency, width / _STEPS_PER_PEAK)
    swing = echoes(frequency, wavy, distances)
    noise = _ABOVE_NOISE * float(np.median(swing))
    least = max(_LEAST_SWING_DB, _LEAST_SHARE * swing.max(), noise)
    found: list[Ripple] = []
    for index in peaks(swing):
        if swing[index] < least or len(found) == _MOST_RIPPLES:
            break
        before, top, after = swing[index - 1 : index + 2]
        shift = (before - after) / (2 * (before - 2 * top + after))
        distance = float(distances[index] + shift * distances[0])
        periods = _FEWEST_DEEP_PERIODS if top > _DEEP_DB else _FEWEST_PERIODS
        if distance < periods * width or any(_repeats(distance, r, width) for r in found):
            continue
        expected = None
        if reference and len(reference[0]) >= FEWEST_POINTS:
            around = distance + width * np.linspace(-0.5, 0.5, 5)
            expected = float(echoes(*_wavy_part(*reference), around).max())
        found.append(Ripple(name, ripple_spacing(distance), distance, float(top), expected))
    return found


def _repeats(distance: float, stronger: Ripple, width: float) -> bool:
    times = max(1, round(distance / stronger.distance))
    return times <= 6 and abs(distance - times * stronger.distance) < width / 2
