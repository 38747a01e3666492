"""Least squares over a circuit's values, and which of them explain a difference from the model."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import least_squares
from scipy.sparse.csgraph import connected_components
from scipy.special import chdtri, ndtr, softmax, stdtrit

from hfpath.measurements.component_fit.residuals import NEPERS_PER_DB, BenchReadings, wave_ports
from hfpath.models.equipment.ratings import format_band
from hfpath.numerics.arrays import RealArray
from hfpath.numerics.lumped import LumpedNetwork
from hfpath.quantities import format_quantity

FARTHEST = 9.0  # e⁹: a part this far off is as good as open or shorted
FINEST_SCATTER = 1e-5  # what is left of computed data is rounding, not noise

# Faint regularisation towards the model keeps a value that the data do not fix in bounds.
_PRIOR_SPREAD = 2.0
_STEP = 1e-6


@dataclass(frozen=True, eq=False)
class ValueProblem:
    """The unknowns are the logarithms of the values' ratios to the model's (artanh for a k)."""

    network: LumpedNetwork
    readings: BenchReadings
    names: tuple[str, ...]

    def values(self, log_ratios: RealArray) -> dict[str, float]:
        model, units = self.network.values(), self.network.units()
        return {
            name: float(
                model[name] * np.exp(log_ratio)
                if units[name]
                else np.tanh(np.arctanh(model[name]) + log_ratio)
            )
            for name, log_ratio in zip(
                self.names, np.clip(log_ratios, -FARTHEST, FARTHEST), strict=True
            )
        }

    def residuals(self, log_ratios: RealArray) -> RealArray:
        return self.readings.residuals(self.network.with_values(self.values(log_ratios)))

    def jacobian(self, log_ratios: RealArray) -> RealArray:
        """Shaped (frequency, residual, unknown). Each step is inwards, clear of the bounds."""
        base = self.residuals(log_ratios)
        steps = np.diag(np.where(log_ratios > 0, -_STEP, _STEP))
        return np.stack([(self.residuals(log_ratios + s) - base) / s.sum() for s in steps], axis=-1)

    def descend(self, start: RealArray, scatter: float, evaluations: int = 60) -> Adjustment:
        """The nearest minimum, for readings with about this scatter."""
        weight = scatter / _PRIOR_SPREAD
        found = least_squares(
            lambda x: np.append(self.residuals(x), weight * x),
            start,
            lambda x: np.vstack([self.jacobian(x).reshape(-1, len(x)), weight * np.eye(len(x))]),
            ftol=1e-6,
            xtol=1e-7,
            gtol=None,
            max_nfev=evaluations,
        )
        log_ratios = np.clip(found.x, -FARTHEST, FARTHEST)
        return Adjustment(self, log_ratios, self.residuals(log_ratios), weight)

    def solve(self, starts: Sequence[Mapping[str, float]], error: float) -> Adjustment:
        """The best minimum from these starting points, polished with the scatter that it shows."""
        points = dict.fromkeys(tuple(s.get(name, 0.0) for name in self.names) for s in starts)
        best = min((self.descend(np.array(point), error) for point in points), key=Adjustment.cost)
        return self.descend(best.log_ratios, best.scatter)


@dataclass(frozen=True, eq=False)
class Adjustment:
    problem: ValueProblem
    log_ratios: RealArray
    residuals: RealArray
    regularisation_weight: float

    def cost(self) -> float:
        return float(np.sum(self.residuals**2))

    @property
    def by_name(self) -> dict[str, float]:
        return dict(zip(self.problem.names, self.log_ratios.tolist(), strict=True))

    @property
    def degrees_of_freedom(self) -> int:
        return max(self.residuals.size - len(self.log_ratios), 1)

    @property
    def scatter(self) -> float:
        return max(float(np.sqrt(self.cost() / self.degrees_of_freedom)), FINEST_SCATTER)

    @property
    def network(self) -> LumpedNetwork:
        return self.problem.network.with_values(self.problem.values(self.log_ratios))

    @cached_property
    def _jacobian(self) -> RealArray:
        return self.problem.jacobian(self.log_ratios)

    @cached_property
    def _information(self) -> RealArray:
        flat = self._jacobian.reshape(-1, len(self.log_ratios))
        return flat.T @ flat + self.regularisation_weight**2 * np.eye(len(self.log_ratios))

    @cached_property
    def covariance(self) -> RealArray:
        """From the scatter found, which need not be alike in all residuals or at all frequencies.

        A bridge errs in R and X separately, so magnitude and phase err unequally and together.
        This is the sandwich estimate with each frequency's leverage taken out, or the plain
        estimate for a value where that one is larger, as few readings make the sandwich unsteady.
        """
        jacobian, inverse = self._jacobian, np.linalg.inv(self._information)
        leverage = jacobian @ inverse @ jacobian.transpose(0, 2, 1)
        free, axes = np.linalg.eigh(np.eye(jacobian.shape[1]) - leverage)
        restore = axes / np.sqrt(np.maximum(free, 0.01))[:, None, :] @ axes.transpose(0, 2, 1)
        scores = np.einsum("fru,frs,fs->fu", jacobian, restore, self.residuals) @ inverse
        plain = self.scatter**2 * inverse
        widening = np.sqrt(np.maximum(np.sum(scores**2, axis=0) / np.diag(plain), 1))
        return plain * np.outer(widening, widening)

    def half_widths(self) -> RealArray:
        """Of the 95 % interval of each unknown."""
        return stdtrit(self.degrees_of_freedom, 0.975) * np.sqrt(np.diag(self.covariance))

    def curve_standard_error(self) -> RealArray:
        """The standard error of the fitted curves, shaped like the residuals."""
        solved = self._jacobian @ np.linalg.inv(self._information)
        return self.scatter * np.sqrt(abs(np.sum(solved * self._jacobian, axis=-1)))

    def inseparable(self) -> tuple[tuple[str, ...], ...]:
        """Groups of values that are known to worse than 10 % only because they mimic each other."""
        inverse = np.linalg.inv(self._information)
        spread = np.sqrt(np.diag(inverse))
        inflation = spread * np.sqrt(np.diag(self._information))
        collinear = (inflation > 5) & (self.half_widths() > 0.1)
        correlation = abs(inverse / np.outer(spread, spread)) - np.eye(len(spread))
        closest = correlation == correlation.max(axis=1, keepdims=True)
        links = collinear[:, None] & (closest | (collinear & (correlation > 0.5)))
        count, labels = connected_components(links, directed=False)
        names = np.array(self.problem.names)
        groups = (tuple(names[labels == label].tolist()) for label in range(count))
        return tuple(group for group in groups if len(group) > 1)


_FALSE_ALARMS = 0.002  # of each test, even if the stated error is a standard deviation
_FEWEST_FOR_AN_OUTLIER = 8
_USUAL_DRIFT = 0.2
_NEARLY_LINEAR = 0.25
_TRIAL_LOG_RATIOS = np.array([0.05, 0.15, 0.35, 0.7, 1.5, 3.0, FARTHEST - 2])


@dataclass(frozen=True)
class SuspectPart:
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
    readings = best.problem.readings
    reasons, frequency = [], readings.frequency
    trend = abs(residuals - best.residuals)
    excess = trend - 2 * best.curve_standard_error()
    if excess.max() > error:
        row, column = np.unravel_index(np.argmax(excess), excess.shape)
        name = readings.residual_names[column]
        size = (residuals - best.residuals)[row, column]
        reasons.append(
            f"the trend of the {name} is off by {_amount(name, size)} "
            f"at {format_quantity(frequency[row], 'Hz', 4)}"
        )
    length, last = _longest_run(residuals, error)
    if 2 * residuals.size * ndtr(-1) ** length < _FALSE_ALARMS:
        where = format_band((frequency[last - length + 1], frequency[last]))
        reasons.append(f"{length} readings in a row, {where}, are beyond the error on one side")
    if not reasons and np.sum(residuals**2) > chdtri(residuals.size, _FALSE_ALARMS) * error**2:
        rms = math.sqrt(np.mean(readings.fractions(residuals) ** 2))
        reasons.append(f"the readings are off by {100 * rms:.3g} % rms")
    return tuple(reasons)


def _amount(name: str, residual: float) -> str:
    """A residual's size as people say it. That of a magnitude is the logarithm of a ratio."""
    size = abs(residual)
    if name == "attenuation":
        return f"{size / NEPERS_PER_DB:.3g} dB"
    if pair := wave_ports(name.split()[0]):
        return f"{size / (2 if pair[0] == pair[1] else 1):.3g}"
    if name == "phase":
        return f"{math.degrees(size):.3g} degrees"
    if name == "magnitude" and size > _NEARLY_LINEAR:
        return f"a factor of {float(f'{math.exp(size):.2g}'):g}"
    return f"{100 * (abs(math.expm1(residual)) if name == 'magnitude' else size):.3g} %"


def outlier(residuals: RealArray, error: float) -> int | None:
    """The reading, if any, that stands alone far from the best curve, as a miswritten one does."""
    distance = np.linalg.norm(residuals, axis=1)
    row = int(np.argmax(distance))
    neighbours = np.pad(distance, 1)[[row, row + 2]]
    alone = distance[row] > max(6 * error, 6 * np.median(distance), 2.5 * neighbours.max())
    return row if alone and len(distance) >= _FEWEST_FOR_AN_OUTLIER else None


def _longest_run(residuals: RealArray, error: float) -> tuple[int, int]:
    """The most neighbouring readings beyond the error on one side, and the last of them."""
    beyond = np.hstack([residuals > error, residuals < -error])
    rows = np.arange(len(beyond))[:, None]
    lengths = (rows - np.maximum.accumulate(np.where(beyond, -1, rows), axis=0)).max(axis=1)
    return int(lengths.max()), int(lengths.argmax())


def single_changes(
    network: LumpedNetwork, readings: BenchReadings, names: Sequence[str], error: float
) -> list[Adjustment]:
    """For each part the best fit of it alone, from slightly detuned to open or shorted."""
    changes = []
    for name in names:
        problem = ValueProblem(network, readings, (name,))
        trials = np.concatenate([_TRIAL_LOG_RATIOS, -_TRIAL_LOG_RATIOS])[:, None]
        start = trials[np.argmin([np.sum(problem.residuals(trial) ** 2) for trial in trials])]
        changes.append(problem.descend(start, error / 10, evaluations=12))
    return changes


def rank(changes: Sequence[Adjustment]) -> list[tuple[SuspectPart, Adjustment]]:
    """Most likely first. Of two that explain the data equally, the smaller change wins."""
    scatter = min(change.scatter for change in changes)
    scores = [
        -change.cost() / (2 * scatter**2) - math.log1p((change.log_ratios[0] / _USUAL_DRIFT) ** 2)
        for change in changes
    ]
    ranked = []
    for change, probability in zip(changes, softmax(scores), strict=True):
        ((name, value),) = change.problem.values(change.log_ratios).items()
        ranked.append(
            (SuspectPart(name, value, math.expm1(change.log_ratios[0]), float(probability)), change)
        )
    return sorted(ranked, key=lambda pair: (-pair[0].probability, pair[1].cost()))
