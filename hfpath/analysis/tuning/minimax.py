"""The values whose worst cost is least.

A grid over the whole range finds the valleys, and sequential quadratic programming descends the
best of them. Stepped values are freed for that, and then fixed one by one (branch and bound). Only
the frequencies that have been the worst somewhere are solved; every answer is held against all.
"""

from __future__ import annotations

import math
import warnings
from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import product

import numpy as np

from hfpath.analysis.tuning.allowed_values import AllowedValues
from hfpath.analysis.tuning.goals import LEAST_COST
from hfpath.analysis.tuning.reduced_circuit import Indices
from hfpath.numerics.arrays import RealArray

# From rows of values and indices of frequencies to costs shaped (row, frequency, case).
Cost = Callable[[RealArray, Indices], RealArray]

PROGRESS_STEPS = 100
_GRID_STEPS = 40  # of those
_MOST_TRIED_IN_FULL = 50_000
_SAMPLES, _LEAST_SAMPLES = 4096, 256
_DESIGNS, _MOST_DESIGNS_IN_FULL = (33, 144), 512  # of one nameplate value, and of several
_MOST_HELD = 48  # combinations of steps that each get a descent of their own
_VALLEYS, _VALLEYS_OF_DESIGNS = 8, 4
_APART = 0.15  # of the range, between the starts of two descents
_MOST_BRANCHES = 400
_FIRST_POINTS, _NEW_POINTS = 5, 4
_MOST_ROUNDS = 30
_DIFFERENCE = 1e-7
_GAIN = 1 - 1e-9  # a cost must fall below this share to count as lower
_NULL = 1e-10  # of the median sample's cost: a null, which needs no deepening
_HOPELESS = 1e6  # times the cost at the start of a descent
_OVER_LIMIT = 1e40  # above any cost, so that values which break a limit rank last
_WITHIN_LIMIT = 1 - 1e-6  # what a descent aims for, so that its own error breaks no limit


class MinimaxSearch:
    """``costly`` are the places in ``allowed`` for each of whose values a design is made.

    The last ``limits`` cases are no costs, but ratios that must not exceed 1. If no values keep
    them so, those that come nearest are the best.
    """

    def __init__(
        self,
        cost: Cost,
        allowed: Sequence[AllowedValues],
        costly: Sequence[int],
        points: int,
        limits: int = 0,
    ) -> None:
        self._cases, self._allowed, self._costly, self._limits = cost, allowed, costly, limits
        self._all = np.arange(points)
        self._watched = np.unique(np.linspace(0, points - 1, _FIRST_POINTS).round().astype(np.intp))
        self.best = np.array([each.start for each in allowed])
        self.least = math.inf
        self._enough = LEAST_COST
        self._branches = 0
        self.cut_short = False

    def run(self, progress: Callable[[int], object]) -> RealArray:
        self._offer(self.best)
        samples, complete = self._samples()
        bounds = self._lower_bounds(samples, progress)
        if (known := bounds[bounds < _OVER_LIMIT]).size:
            self._enough = max(LEAST_COST, _NULL * float(np.median(known)))
        held = self._held()
        free = [n for n, each in enumerate(self._allowed) if n not in held and each.low < each.high]
        starts = samples[:0] if complete else self._starts(samples, bounds, held)
        floors: list[RealArray] = []
        for done, start in enumerate(starts):
            if self.least <= self._enough:
                break
            progress(_GRID_STEPS + (PROGRESS_STEPS - _GRID_STEPS) * done // len(starts))
            values, cost = self._descend(start, free)
            if not any(np.allclose(values, floor, rtol=1e-4, atol=0) for floor in floors):
                floors.append(values)
                self._branches = 0
                self._branch(values, cost, free)
        progress(PROGRESS_STEPS)
        return self.best

    def _costs_and_ratios(self, rows: RealArray, points: Indices) -> list[RealArray]:
        cases = self._cases(rows, points)
        return np.split(cases, [cases.shape[2] - self._limits], axis=2)

    def _cost(self, rows: RealArray, points: Indices) -> RealArray:
        costs, ratios = self._costs_and_ratios(rows, points)
        return np.concatenate([costs, np.where(ratios > 1, _OVER_LIMIT * ratios, 0.0)], axis=2)

    def _worst(self, rows: RealArray, points: Indices) -> RealArray:
        return np.asarray(self._cost(rows, points).max(axis=(1, 2)))

    def _examine(self, values: RealArray) -> tuple[float, Indices]:
        """The worst cost at any frequency, and the peaks that have not been watched until now."""
        curve = self._cost(values[None], self._all)[0].max(axis=1)
        edged = np.r_[-np.inf, curve, -np.inf]
        high = (curve >= edged[:-2]) & (curve >= edged[2:])
        peaks = np.flatnonzero(high & (curve * _GAIN > curve[self._watched].max()))
        new = peaks[np.argsort(-curve[peaks])[:_NEW_POINTS]]
        self._watched = np.union1d(self._watched, new)
        return float(curve.max()), new

    def _offer(self, values: RealArray) -> Indices:
        cost, new = self._examine(values)
        if cost < self.least * _GAIN:
            self.best, self.least = values, cost
        return new

    def _samples(self) -> tuple[RealArray, bool]:
        """Rows of values, with equal designs together; and whether they are all that there are."""
        cheap = [n for n in range(len(self._allowed)) if n not in self._costly]
        slow, quick = ([self._allowed[n] for n in group] for group in (self._costly, cheap))
        every_design = _combinations(slow) <= _MOST_DESIGNS_IN_FULL
        designs = _grid(slow, _MOST_DESIGNS_IN_FULL if every_design else _DESIGNS[len(slow) > 1])
        complete = every_design and _combinations(self._allowed) <= _MOST_TRIED_IN_FULL
        most = max(_SAMPLES // len(designs), _LEAST_SAMPLES)
        values = _grid(quick, _MOST_TRIED_IN_FULL if complete else most)
        samples = np.empty((len(designs) * len(values), len(self._allowed)))
        samples[:, self._costly] = designs.repeat(len(values), axis=0)
        samples[:, cheap] = np.tile(values, (len(designs), 1))
        return samples, complete

    def _lower_bounds(self, samples: RealArray, progress: Callable[[int], object]) -> RealArray:
        """Each sample's worst cost at the watched frequencies. The best sample is offered."""
        pieces = []
        for done, rows in enumerate(np.array_split(samples, min(_GRID_STEPS, len(samples)))):
            progress(done)
            pieces.append(self._worst(rows, self._watched))
        bounds = np.concatenate(pieces)
        while (new := self._offer(samples[bounds.argmin()])).size:
            if (rivals := bounds < self.least).any():
                bounds[rivals] = np.maximum(bounds[rivals], self._worst(samples[rivals], new))
        return bounds

    def _held(self) -> list[int]:
        """The stepped values that are few enough to be taken in turn, the costly ones first."""
        held: list[int] = []
        sizes = {n: len(each.steps) for n, each in enumerate(self._allowed) if each.steps}
        for place in sorted(sizes, key=lambda n: (n not in self._costly, sizes[n])):
            if math.prod(sizes[n] for n in (*held, place)) <= _MOST_HELD:
                held.append(place)
        return held

    def _starts(self, samples: RealArray, bounds: RealArray, held: list[int]) -> RealArray:
        """The best samples that lie apart, and the best with each combination of held steps."""
        ranked = np.vstack([self.best, samples[np.argsort(bounds)[: np.isfinite(bounds).sum()]]])
        shares = np.column_stack([each.share(ranked[:, n]) for n, each in enumerate(self._allowed)])
        chosen = set(np.unique(ranked[:, held], axis=0, return_index=True)[1]) if held else set()
        left = np.ones(len(ranked), bool)
        for _ in range(_VALLEYS_OF_DESIGNS if set(self._costly) - set(held) else _VALLEYS):
            chosen.add(row := left.argmax())
            left &= abs(shares - shares[row]).max(axis=1) > _APART
        return ranked[sorted(chosen)]

    def _branch(self, values: RealArray, cost: float, free: list[int]) -> None:
        """From the floor of a valley, move the stepped ones of ``free`` to their steps."""
        if cost >= self.least * _GAIN:
            return
        if not (stepped := [n for n in free if self._allowed[n].steps]):
            self.best, self.least = values, cost
            return
        place = min(stepped, key=lambda n: len(self._allowed[n].steps))
        steps, rest = self._allowed[place].steps, [n for n in free if n != place]
        above = bisect_left(steps, values[place])
        sides = [list(steps[above:]), list(steps[:above][::-1])]
        while sides := [side for side in sides if side]:
            side = min(sides, key=lambda side: abs(math.log(side[0] / values[place])))
            self._branches += 1
            if self._branches > _MOST_BRANCHES:
                self.cut_short = True
                return
            moved = values.copy()
            moved[place] = side.pop(0)
            moved, reached = self._descend(moved, rest)
            if reached >= self.least * _GAIN:
                side.clear()  # the valley only rises farther out
            self._branch(moved, reached, rest)

    def _descend(self, values: RealArray, free: list[int]) -> tuple[RealArray, float]:
        """The floor of the valley, and its cost. That is a lower bound if it is not the least."""
        cost = float(self._worst(values[None], self._watched)[0])
        for _ in range(_MOST_ROUNDS):
            if free and self._enough < cost < math.inf:
                moved = self._programme(values, free, cost)
                reached = float(self._worst(moved[None], self._watched)[0])
                steep = reached < cost / 2  # then its scale no longer suits: go on from there
                if reached < cost:
                    values, cost = moved, reached
                if steep:
                    continue
            if cost >= self.least * _GAIN:
                return values, cost
            cost, new = self._examine(values)
            if not new.size:
                return values, cost
        return values, self._examine(values)[0]

    def _programme(self, values: RealArray, free: list[int], scale: float) -> RealArray:
        """Minimise t, with every watched cost at most t times ``scale``, within the limits.

        From a start that breaks a limit, the ratios to the limits are the costs.
        """
        from scipy.optimize import minimize

        within = scale < _OVER_LIMIT

        def rows(shares: RealArray) -> RealArray:
            found = np.tile(values, (len(shares), 1))
            for column, place in enumerate(free):
                found[:, place] = self._allowed[place].at(shares[:, column].clip(0, 1))
            return found

        def costs(shares: RealArray) -> RealArray:
            own, ratios = self._costs_and_ratios(rows(shares), self._watched)
            groups = [own / scale, ratios] if within else [ratios * (_OVER_LIMIT / scale)]
            found = np.hstack([group.reshape(len(shares), -1) for group in groups])
            return np.asarray(np.where(np.isfinite(found), found, _HOPELESS))

        @lru_cache(1)
        def at(shares: tuple[float, ...]) -> RealArray:
            return np.asarray(costs(np.array([shares]))[0])

        def slopes(x: RealArray) -> RealArray:
            steps = np.where(x[:-1] > 0.5, -_DIFFERENCE, _DIFFERENCE)
            rises = (costs(x[:-1] + np.diag(steps)) - at(tuple(x[:-1]))).T / steps
            return np.column_stack([-rises, under_t])

        start = np.array([*(self._allowed[n].share(values[n]).clip(0, 1) for n in free), 1.0])
        under_t = np.ones(len(at(tuple(start[:-1]))), bool)
        if within and self._limits:
            under_t[-self._limits * len(self._watched) :] = False
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Values in x were outside bounds")
            found = minimize(
                lambda x: x[-1],
                start,
                jac=lambda x: np.eye(len(x))[-1],
                method="SLSQP",
                bounds=[(0, 1)] * len(free) + [(0, None)],
                constraints={
                    "type": "ineq",
                    "fun": lambda x: np.where(under_t, x[-1], _WITHIN_LIMIT) - at(tuple(x[:-1])),
                    "jac": slopes,
                },
                options={"maxiter": 50, "ftol": 1e-9},
            )
        return np.asarray(rows(np.nan_to_num(found.x[None, :-1]))[0])


def _combinations(allowed: Sequence[AllowedValues]) -> float:
    return math.prod(len(each.steps) or math.inf for each in allowed)


def _grid(allowed: Sequence[AllowedValues], most: int) -> RealArray:
    """At most so many rows: all combinations, an even grid or, for many values, seeded draws."""
    if _combinations(allowed) <= most:
        return np.array(list(product(*(each.steps for each in allowed))))
    if len(allowed) > 3:
        shares = np.random.default_rng(0).random((len(allowed), most))
        return np.column_stack(list(map(_spread, allowed, shares)))
    axes: dict[int, RealArray] = {}
    room = float(most)
    for place in sorted(range(len(allowed)), key=lambda n: len(allowed[n].steps) or math.inf):
        count = int(room ** (1 / (len(allowed) - len(axes))) + 1e-9)
        axes[place] = np.unique(_spread(allowed[place], np.linspace(0, 1, count)))
        room /= len(axes[place])
    return np.array(list(product(*(axes[place] for place in range(len(allowed))))))


def _spread(allowed: AllowedValues, shares: RealArray) -> RealArray:
    if not allowed.steps:
        return allowed.at(shares)
    return np.array(allowed.steps)[(shares * (len(allowed.steps) - 1)).round().astype(int)]
