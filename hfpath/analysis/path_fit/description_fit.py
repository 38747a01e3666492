"""The last step of a fit: any values of the description, on the exact circuit, with intervals.

Each curve is weighted by its own misfit. Where neighbouring residuals are alike, as when the model
lacks something, they prove less than their number says, and the weight is lowered to match. The
values have then also been bent to hide a part of what is lacking, so their intervals are widened.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from hfpath.analysis.path_fit.described_unknowns import (
    RESONANCE_PARTS,
    UnknownValue,
    with_apparatus,
)
from hfpath.analysis.path_fit.fitting import softened
from hfpath.analysis.path_fit.sweeps import MeasuredSweep, exact_curves, misses
from hfpath.description.roots import Path
from hfpath.errors import InputError
from hfpath.numerics.arrays import RealArray
from hfpath.progress import Stage

_FINEST_DB = 0.003  # the rounding of a reading to 0.01 dB
_MOST_ALIKE = 0.95  # the correlation of neighbouring residuals
_DIFFERENCE_STEPS = {"earth": 1e-4, "sag": 1e-4}  # these change a line's interpolated modes
_DIFFERENCE_STEP = 1e-6
_MAX_EVALUATIONS, _MAX_WEIGHTINGS, _SETTLED_WEIGHT = 15, 3, 1.3
_NEGLIGIBLE = 0.05  # a gain in chi-square
_SCAN_TRIALS = 13
_FAR_OUTSIDE = 4.0  # standard errors
_BEYOND_CHANCE = 3.0  # standard errors of a correlation


@dataclass(frozen=True, eq=False, kw_only=True)
class DescriptionModel:
    """``path`` is as described. ``resonances`` are the unknowns of those added, by station."""

    path: Path
    sweeps: Sequence[MeasuredSweep]
    described: Sequence[UnknownValue]
    resonances: Mapping[str, Sequence[UnknownValue]] = field(default_factory=dict)
    progress: Stage

    @cached_property
    def unknowns(self) -> list[UnknownValue]:
        return [*self.described, *(each for own in self.resonances.values() for each in own)]

    @cached_property
    def extended(self) -> Path:
        """With the resonances in it, at their starting values."""
        added = {
            station: dict(zip(RESONANCE_PARTS, (each.start for each in own), strict=True))
            for station, own in self.resonances.items()
        }
        return with_apparatus(self.path, added)

    @cached_property
    def _in_states(self) -> dict[str | None, Path]:
        return {s: self.extended.in_state(s) for s in {sweep.state for sweep in self.sweeps}}

    @cached_property
    def bounds(self) -> RealArray:
        return np.array([(u.position(u.low), u.position(u.high)) for u in self.unknowns]).T

    def positions(self, values: Mapping[str, float]) -> RealArray:
        found = [each.position(values.get(each.address, each.start)) for each in self.unknowns]
        return np.clip(found, *self.bounds)

    def values(self, positions: RealArray) -> dict[str, float]:
        pairs = zip(self.unknowns, positions.tolist(), strict=True)
        return {unknown.address: unknown.value(position) for unknown, position in pairs}

    def paths(self, values: Mapping[str, float]) -> dict[str | None, Path]:
        """In each measured state, with the values that are given."""
        settings = settings_of(self.unknowns, values)
        return {state: path.with_values(settings) for state, path in self._in_states.items()}

    def differences(self, positions: RealArray) -> list[dict[str, RealArray]]:
        self.progress.advance()
        curves = exact_curves(self.paths(self.values(positions)), self.sweeps)
        return [s.readings.differences(own) for s, own in zip(self.sweeps, curves, strict=True)]

    def gaps(self, differences: Sequence[Mapping[str, RealArray]]) -> Iterator[RealArray]:
        """Of each curve of each sweep, where it was measured."""
        for sweep, own in zip(self.sweeps, differences, strict=True):
            for name, gap in own.items():
                yield softened(gap[np.isfinite(sweep.readings.curves[name])])

    def prior_residuals(self, positions: RealArray) -> RealArray:
        return (positions - self.positions({})) / [each.deviation for each in self.unknowns]


def settings_of(unknowns: Sequence[UnknownValue], values: Mapping[str, float]) -> dict[str, float]:
    """For ``with_values``: these values, and those that follow them."""
    given = (each.settings(values[each.address]) for each in unknowns if each.address in values)
    return {address: value for settings in given for address, value in settings.items()}


@dataclass(frozen=True, eq=False)
class DescriptionFit:
    """``differences`` are each sweep's. ``information`` is the data's, about the positions."""

    model: DescriptionModel
    positions: RealArray
    differences: list[dict[str, RealArray]]
    information: RealArray

    @property
    def values(self) -> dict[str, float]:
        return self.model.values(self.positions)

    @cached_property
    def widening(self) -> float:
        """The factor on the data's standard errors: 1 if the residuals are only noise.

        A smooth misfit does not average out, and no residual shows the share of it that the values
        have taken up. That share is taken to be as large as what is left, and alike for all values.
        """
        gaps = list(self.model.gaps(self.differences))
        counts = np.array([len(gap) for gap in gaps])
        smooth = np.array([(gap[1:] @ gap[:-1] - len(gap) * _FINEST_DB**2) for gap in gaps])
        alike = smooth / [_rms(gap) ** 2 for gap in gaps]  # for noise, its variance is the count
        together, alone = alike.sum() / math.sqrt(counts.sum()), (alike / np.sqrt(counts)).max()
        if together < _BEYOND_CHANCE and alone < _BEYOND_CHANCE + 1:
            return 1.0
        chi_square = (np.maximum(smooth, 0) / [_error(gap) ** 2 for gap in gaps]).sum()
        return math.sqrt(1 + chi_square / len(self.positions))

    @cached_property
    def covariance(self) -> RealArray:
        priors = np.diag([each.deviation**-2 for each in self.model.unknowns])
        return np.linalg.inv(self.information / self.widening**2 + priors)

    @property
    def standard_errors(self) -> RealArray:
        return np.sqrt(np.diag(self.covariance))

    def differing(self, other: DescriptionFit) -> dict[str, float]:
        """The other fit's values that lie far outside this one's intervals."""
        moves = np.abs(self.model.positions(other.values) - self.positions) / self.standard_errors
        pairs = zip(self.model.described, moves, strict=False)
        return {u.address: other.values[u.address] for u, move in pairs if move > _FAR_OUTSIDE}

    @property
    def at_noise(self) -> bool:
        for sweep, gaps in zip(self.model.sweeps, self.differences, strict=True):
            readings = sweep.readings
            if misses(readings.misfit(gaps), readings.noise(gaps), len(readings.frequency)):
                return False
        return True

    def gain_over(self, other: DescriptionFit) -> float:
        """Twice the logarithm of the odds, for noise of unknown size and with the priors."""
        gain = 0.0
        pairs = (fit.model.gaps(fit.differences) for fit in (self, other))
        for own, others in zip(*pairs, strict=True):
            independent = len(own) / min(_redundancy(own), _redundancy(others))
            gain += 2 * independent * math.log(_rms(others) / _rms(own))
        return gain + other.prior_cost - self.prior_cost

    @property
    def prior_cost(self) -> float:
        return float(np.square(self.model.prior_residuals(self.positions)).sum())


def _rms(gap: RealArray) -> float:
    return math.hypot(math.sqrt(np.mean(gap**2)), _FINEST_DB)


def _redundancy(gap: RealArray) -> float:
    """How many neighbouring residuals count as one: (1 + r) / (1 - r) for their correlation r."""
    alike = float(gap[1:] @ gap[:-1]) / (len(gap) * _rms(gap) ** 2)
    alike = min(max(alike, 0.0), _MOST_ALIKE)
    return (1 + alike) / (1 - alike)


def _error(gap: RealArray) -> float:
    return _rms(gap) * math.sqrt(_redundancy(gap))


def _scatter(gap: RealArray) -> float:
    """The error that is left once the fit is good, if there are points enough to tell it."""
    return _rms(np.diff(gap, 2) / math.sqrt(6)) if len(gap) > 8 else _rms(gap)


def fit_description(model: DescriptionModel, values: Mapping[str, float]) -> DescriptionFit:
    """From these values to the nearest minimum."""
    positions = model.positions(values)
    errors = [_scatter(gap) for gap in model.gaps(model.differences(positions))]
    for _ in range(_MAX_WEIGHTINGS):
        positions, jacobian = _descended(model, positions, errors)
        differences = model.differences(positions)
        gaps = list(model.gaps(differences))
        earlier, errors = errors, [_error(gap) for gap in gaps]
        ratios = np.divide(earlier, errors)
        if np.abs(np.log(ratios)).max() < math.log(_SETTLED_WEIGHT):
            break
    counts = [len(gap) for gap in gaps]
    weighted = jacobian[: sum(counts)] * np.repeat(ratios, counts)[:, None]
    # Each value that the data sets takes up one reading, and so makes the misfit look smaller.
    free_share = max(1 - len(positions) / sum(counts), 1 / sum(counts))
    return DescriptionFit(model, positions, differences, weighted.T @ weighted * free_share)


def _residuals(model: DescriptionModel, positions: RealArray, errors: list[float]) -> RealArray:
    """Infinite for values that make no valid path, such as a line too short for its fault."""
    try:
        gaps = model.gaps(model.differences(positions))
    except InputError:
        return np.full(1, np.inf)
    weighted = (gap / error for gap, error in zip(gaps, errors, strict=True))
    return np.concatenate([*weighted, model.prior_residuals(positions)])


def _descended(
    model: DescriptionModel, positions: RealArray, errors: list[float]
) -> tuple[RealArray, RealArray]:
    """The positions and the Jacobian, by Levenberg and Marquardt's method within the bounds."""
    low, high = model.bounds
    here, damping = _residuals(model, positions, errors), 1e-6
    jacobian = _jacobian(model, positions, errors, here)
    for _ in range(_MAX_EVALUATIONS):
        slope, curvature = jacobian.T @ here, jacobian.T @ jacobian
        free = ~(((positions <= low) & (slope > 0)) | ((positions >= high) & (slope < 0)))
        own, step = curvature[np.ix_(free, free)], np.zeros(len(positions))
        if slope[free] @ np.linalg.solve(own, slope[free]) < _NEGLIGIBLE * (here @ here) / len(
            here
        ):
            break
        step[free] = -np.linalg.solve(own + damping * np.diag(np.diag(own)), slope[free])
        trial = np.clip(positions + step, low, high)
        there = _residuals(model, trial, errors)
        if there @ there < here @ here:
            positions, here, damping = trial, there, damping / 10
            jacobian = _jacobian(model, positions, errors, here)
        else:
            damping = max(damping * 10, 1e-4)
    return positions, jacobian


def _jacobian(
    model: DescriptionModel, positions: RealArray, errors: list[float], here: RealArray
) -> RealArray:
    columns = []
    for unknown, along in zip(model.unknowns, np.eye(len(positions)), strict=True):
        step = _DIFFERENCE_STEPS.get(unknown.kind, _DIFFERENCE_STEP)
        there = _residuals(model, positions + step * along, errors)
        if not np.isfinite(there).all():
            step = -step
            there = _residuals(model, positions + step * along, errors)
        if not np.isfinite(there).all():
            model.paths(model.values(positions + step * along))  # raises what is wrong with it
        columns.append((there - here) / step)
    return np.array(columns).T


def scanned(model: DescriptionModel, values: Mapping[str, float]) -> dict[str, float]:
    """With each value of no usual kind at the best of trials between its bounds, one at a time.

    A tuned part that is far off has its minimum beyond the reach of a descent.
    """
    positions = model.positions(values)
    errors = [_rms(gap) for gap in model.gaps(model.differences(positions))]
    for index, unknown in enumerate(model.unknowns):
        if unknown.kind == "other":
            trials = np.tile(positions, (_SCAN_TRIALS + 1, 1))
            low, high = model.bounds[:, index]
            trials[1:, index] = np.linspace(low, high, _SCAN_TRIALS)
            positions = min(trials, key=lambda x: np.square(_residuals(model, x, errors)).sum())
    return model.values(positions)


def without_resonance(fit: DescriptionFit, station: str) -> DescriptionFit:
    kept = {name: own for name, own in fit.model.resonances.items() if name != station}
    return fit_description(replace(fit.model, resonances=kept), fit.values)
