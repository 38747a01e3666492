"""Least squares over chosen values of a circuit, with the uncertainty of each."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import least_squares
from scipy.sparse.csgraph import connected_components
from scipy.special import stdtrit

from hfpath.arrays import RealArray
from hfpath.measurements.residuals import Readings
from hfpath.models.lumped import LumpedNetwork

FARTHEST = 9.0  # e⁹: a part this far off is as good as open or shorted
FINEST_SCATTER = 1e-5  # what is left of computed data is rounding, not noise

# A faint pull towards the model keeps a value that the data do not fix from running away.
_PRIOR_SPREAD = 2.0
_STEP = 1e-6


@dataclass(frozen=True, eq=False)
class Problem:
    """The unknowns are the logarithms of the values' ratios to the model's (artanh for a k)."""

    network: LumpedNetwork
    readings: Readings
    names: tuple[str, ...]

    def values(self, shifts: RealArray) -> dict[str, float]:
        model, units = self.network.values(), self.network.units()
        return {
            name: float(
                model[name] * np.exp(shift)
                if units[name]
                else np.tanh(np.arctanh(model[name]) + shift)
            )
            for name, shift in zip(self.names, np.clip(shifts, -FARTHEST, FARTHEST), strict=True)
        }

    def residuals(self, shifts: RealArray) -> RealArray:
        return self.readings.residuals(self.network.with_values(self.values(shifts)))

    def jacobian(self, shifts: RealArray) -> RealArray:
        """Shaped (frequency, residual, unknown). Each step is inwards, clear of the bounds."""
        base = self.residuals(shifts)
        steps = np.diag(np.where(shifts > 0, -_STEP, _STEP))
        return np.stack([(self.residuals(shifts + s) - base) / s.sum() for s in steps], axis=-1)

    def descend(self, start: RealArray, scatter: float, evaluations: int = 60) -> Adjustment:
        """The nearest minimum, for readings with about this scatter."""
        pull = scatter / _PRIOR_SPREAD
        found = least_squares(
            lambda x: np.append(self.residuals(x), pull * x),
            start,
            lambda x: np.vstack([self.jacobian(x).reshape(-1, len(x)), pull * np.eye(len(x))]),
            ftol=1e-6,
            xtol=1e-7,
            gtol=None,
            max_nfev=evaluations,
        )
        shifts = np.clip(found.x, -FARTHEST, FARTHEST)
        return Adjustment(self, shifts, self.residuals(shifts), pull)

    def solve(self, starts: Sequence[Mapping[str, float]], error: float) -> Adjustment:
        """The best minimum from these starting shifts, polished with the scatter that it shows."""
        points = dict.fromkeys(tuple(s.get(name, 0.0) for name in self.names) for s in starts)
        best = min((self.descend(np.array(point), error) for point in points), key=Adjustment.cost)
        return self.descend(best.shifts, best.scatter)


@dataclass(frozen=True, eq=False)
class Adjustment:
    problem: Problem
    shifts: RealArray
    residuals: RealArray
    pull: float

    def cost(self) -> float:
        return float(np.sum(self.residuals**2))

    @property
    def named(self) -> dict[str, float]:
        return dict(zip(self.problem.names, self.shifts.tolist(), strict=True))

    @property
    def freedom(self) -> int:
        return max(self.residuals.size - len(self.shifts), 1)

    @property
    def scatter(self) -> float:
        return max(float(np.sqrt(self.cost() / self.freedom)), FINEST_SCATTER)

    @property
    def network(self) -> LumpedNetwork:
        return self.problem.network.with_values(self.problem.values(self.shifts))

    @cached_property
    def _jacobian(self) -> RealArray:
        return self.problem.jacobian(self.shifts)

    @cached_property
    def _information(self) -> RealArray:
        flat = self._jacobian.reshape(-1, len(self.shifts))
        return flat.T @ flat + self.pull**2 * np.eye(len(self.shifts))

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
        """Of the 95 % interval of each shift."""
        return stdtrit(self.freedom, 0.975) * np.sqrt(np.diag(self.covariance))

    def curve_spread(self) -> RealArray:
        """The standard error of the fitted curves, shaped like the residuals."""
        solved = self._jacobian @ np.linalg.inv(self._information)
        return self.scatter * np.sqrt(abs(np.sum(solved * self._jacobian, axis=-1)))

    def inseparable(self) -> tuple[tuple[str, ...], ...]:
        """Groups of values that are known to worse than 10 % only because they mimic each other."""
        inverse = np.linalg.inv(self._information)
        spread = np.sqrt(np.diag(inverse))
        inflation = spread * np.sqrt(np.diag(self._information))
        tangled = (inflation > 5) & (self.half_widths() > 0.1)
        likeness = abs(inverse / np.outer(spread, spread)) - np.eye(len(spread))
        closest = likeness == likeness.max(axis=1, keepdims=True)
        links = tangled[:, None] & (closest | (tangled & (likeness > 0.5)))
        count, labels = connected_components(links, directed=False)
        names = np.array(self.problem.names)
        groups = (tuple(names[labels == label].tolist()) for label in range(count))
        return tuple(group for group in groups if len(group) > 1)
