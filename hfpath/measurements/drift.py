"""Whether a measurement differs from a model beyond the instrument's error, and by which part."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtri, ndtr, softmax

from hfpath.arrays import RealArray
from hfpath.measurements.adjustment import FARTHEST, Adjustment, Problem
from hfpath.measurements.residuals import NEPERS_PER_DB, Readings
from hfpath.models.lumped import LumpedNetwork
from hfpath.models.ratings import format_band
from hfpath.quantities import format_quantity

_FALSE_ALARMS = 0.002  # of each test, even if the stated error is a standard deviation
_FEWEST_FOR_A_SLIP = 8
_USUAL_DRIFT = 0.2
_NEARLY_LINEAR = 0.25
_TRIAL_SHIFTS = np.array([0.05, 0.15, 0.35, 0.7, 1.5, 3.0, FARTHEST - 2])


@dataclass(frozen=True)
class Suspect:
    """The value that one part would need to explain the measurement by itself.

    ``probability`` is its share among all parts, supposing that exactly one has changed.
    """

    name: str
    value: float
    change: float  # as a fraction of the model's value
    probability: float


def objections(residuals: RealArray, best: Adjustment, error: float) -> tuple[str, ...]:
    """Why residuals are more than an instrument's ``error``; nothing if they are not.

    Single readings may stray. What counts is a smooth deviation (the distance to the ``best``
    curve that the circuit can give), a run of readings, or too much scatter.
    """
    reasons, frequency = [], best.problem.readings.frequency
    trend = abs(residuals - best.residuals)
    excess = trend - 2 * best.curve_spread()
    if excess.max() > error:
        row, column = np.unravel_index(np.argmax(excess), excess.shape)
        name, size = best.problem.readings.residual_names[column], trend[row, column]
        reasons.append(
            f"the trend of the {name} is off by {_amount(name, size)} "
            f"at {format_quantity(frequency[row], 'Hz', 4)}"
        )
    length, last = _longest_run(residuals, error)
    if 2 * residuals.size * ndtr(-1) ** length < _FALSE_ALARMS:
        where = format_band((frequency[last - length + 1], frequency[last]))
        reasons.append(f"{length} readings in a row, {where}, are beyond the error on one side")
    if not reasons and np.sum(residuals**2) > chdtri(residuals.size, _FALSE_ALARMS) * error**2:
        reasons.append(
            f"the readings are off by {100 * math.sqrt(np.mean(residuals**2)):.3g} % rms"
        )
    return tuple(reasons)


def _amount(name: str, size: float) -> str:
    """A residual as people say it. That of a magnitude is the logarithm of a ratio."""
    if name == "attenuation":
        return f"{size / NEPERS_PER_DB:.3g} dB"
    if name == "phase":
        return f"{math.degrees(size):.3g} degrees"
    if name == "magnitude" and size > _NEARLY_LINEAR:
        return f"a factor of {float(f'{math.exp(size):.2g}'):g}"
    return f"{100 * size:.3g} %"


def slip(best: Adjustment, error: float) -> int | None:
    """The reading, if any, that stands alone far from the best curve, as a miswritten one does."""
    distance = np.linalg.norm(best.residuals, axis=1)
    row = int(np.argmax(distance))
    neighbours = np.pad(distance, 1)[[row, row + 2]]
    alone = distance[row] > max(6 * error, 6 * np.median(distance), 2.5 * neighbours.max())
    return row if alone and len(distance) >= _FEWEST_FOR_A_SLIP else None


def _longest_run(residuals: RealArray, error: float) -> tuple[int, int]:
    """The most neighbouring readings beyond the error on one side, and the last of them."""
    beyond = np.hstack([residuals > error, residuals < -error])
    rows = np.arange(len(beyond))[:, None]
    lengths = (rows - np.maximum.accumulate(np.where(beyond, -1, rows), axis=0)).max(axis=1)
    return int(lengths.max()), int(lengths.argmax())


def single_changes(
    network: LumpedNetwork, readings: Readings, names: Sequence[str], error: float
) -> list[Adjustment]:
    """For each part the best fit of it alone, from slightly detuned to open or shorted."""
    changes = []
    for name in names:
        problem = Problem(network, readings, (name,))
        trials = np.concatenate([_TRIAL_SHIFTS, -_TRIAL_SHIFTS])[:, None]
        start = trials[np.argmin([np.sum(problem.residuals(trial) ** 2) for trial in trials])]
        changes.append(problem.descend(start, error / 10, evaluations=12))
    return changes


def rank(changes: Sequence[Adjustment]) -> list[tuple[Suspect, Adjustment]]:
    """Most likely first. Of two that explain the data equally, the smaller change wins."""
    scatter = min(change.scatter for change in changes)
    scores = [
        -change.cost() / (2 * scatter**2) - math.log1p((change.shifts[0] / _USUAL_DRIFT) ** 2)
        for change in changes
    ]
    ranked = []
    for change, probability in zip(changes, softmax(scores), strict=True):
        ((name, value),) = change.problem.values(change.shifts).items()
        ranked.append(
            (Suspect(name, value, math.expm1(change.shifts[0]), float(probability)), change)
        )
    return sorted(ranked, key=lambda pair: (-pair[0].probability, pair[1].cost()))
