"""The search for the simplest series-parallel circuit that explains an impedance."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice

import numpy as np

from hfpath.measurements.component_fit.impedance_fit import (
    FittedCircuit,
    ImpedanceProblem,
    removals,
)
from hfpath.measurements.component_fit.misfit import misfit, own_error
from hfpath.numerics.series_parallel import Group
from hfpath.progress import Stage

MOST_PARTS = 20

_ADDITIONS_TRIED = 14
_FIRST_STEPS, _FULL_STEPS = 7, 40
_FULLY_FITTED = 5
_MOST_ROUNDS = 24
_ROUNDS_WITHOUT_GAIN = 3
_SIMPLIFYING_ROUNDS = 3


class CircuitSearch:
    """Grows and prunes circuits, and keeps the best values found for each shape.

    With no ``error``, the readings' own scatter about the best circuit stands for it.
    """

    def __init__(self, problem: ImpedanceProblem, error: float | None, tried: Stage) -> None:
        self.problem, self.stated_error, self.tried = problem, error, tried
        self.found: dict[str, FittedCircuit] = {}
        self._grown: set[FittedCircuit] = set()
        self._pruned: set[FittedCircuit] = set()
        self._numbers = len(problem.frequency) * (2 if problem.has_phase else 1)
        # Half of the numbers measured are kept back to show the scatter.
        self.most_parts = min(MOST_PARTS, self._numbers // 2)

    def score(self, fitted: FittedCircuit) -> float:
        """The Bayesian information criterion, with the usual correction for few readings."""
        numbers, size = self._numbers, fitted.size
        few = 2 * size * (size + 1) / max(numbers - size - 1, 1)
        return float(numbers * np.log(fitted.cost / numbers + 1e-10) + size * np.log(numbers) + few)

    @property
    def best(self) -> FittedCircuit:
        return min(self.found.values(), key=self.score)

    @property
    def error(self) -> float:
        return self.stated_error or own_error(self.best.residuals, self.best.size)

    def simplest(self) -> FittedCircuit | None:
        """Of those that explain the readings, the closest with the fewest parts."""
        error = self.error
        return next((f for f in self.closest_by_size() if not misfit(f.residuals, error)), None)

    def closest_by_size(self) -> list[FittedCircuit]:
        by_size = {f.size: f for f in sorted(self.found.values(), key=lambda f: -f.cost)}
        return [by_size[size] for size in sorted(by_size)]

    def consider(self, circuits: Iterable[Group], fully_fitted: int = _FULLY_FITTED) -> None:
        """Give each a few steps, and the most promising a full fit."""
        trials = []
        for circuit in circuits:
            if len(circuit.parts) <= self.most_parts:
                trials.append(self.problem.fit(circuit, _FIRST_STEPS))
                self.tried.advance()
        for rank, fitted in enumerate(sorted(trials, key=self.score)):
            if rank < fully_fitted:
                fitted = self.problem.fit(fitted.circuit, _FULL_STEPS, 1e-4)
            earlier = self.found.get(fitted.circuit.shape)
            if np.isfinite(fitted.cost) and (not earlier or fitted.cost < 0.999 * earlier.cost):
                self.found[fitted.circuit.shape] = fitted

    def run(self) -> None:
        """Grow until the readings are explained or nothing gains, then look for fewer parts."""
        stalled = 0
        for _ in range(_MOST_ROUNDS):
            if stalled >= _ROUNDS_WITHOUT_GAIN or (self._is_settled(stalled) and self.simplest()):
                break
            before = self.score(self.best)
            for fitted in self._not_grown(self.found.values())[: 2 + stalled]:
                self._grow(fitted)
            self._prune(self.best)
            stalled = stalled + 1 if self.score(self.best) > before - 2 else 0
        stalled = 0
        while stalled < _SIMPLIFYING_ROUNDS and (simplest := self.simplest()):
            self._simplify(simplest.size)
            stalled = 0 if (self.simplest() or simplest).size < simplest.size else stalled + 1

    def _is_settled(self, stalled: int) -> bool:
        """The scatter about a poor circuit overstates the error, so it is trusted only late."""
        return bool(self.stated_error or stalled or not misfit(self.best.residuals, 0.0))

    def _simplify(self, size: int) -> None:
        """A part is moved by adding it at one place and then removing it at another."""
        for smaller in (size - 2, size - 1):
            for fitted in self._not_grown(f for f in self.found.values() if f.size == smaller)[:1]:
                self._grow(fitted, most_parts=size + 1)
        for larger in (size + 1, size):
            fresh = (f for f in self.found.values() if f.size == larger and f not in self._pruned)
            for fitted in sorted(fresh, key=self.score)[:2]:
                self._prune(fitted)

    def _not_grown(self, circuits: Iterable[FittedCircuit]) -> list[FittedCircuit]:
        return sorted((fitted for fitted in circuits if fitted not in self._grown), key=self.score)

    def _grow(self, fitted: FittedCircuit, most_parts: int = MOST_PARTS) -> None:
        self._grown.add(fitted)
        most_parts = min(most_parts, self.most_parts)
        larger = (c for c in self.problem.additions(fitted) if fitted.size < len(c.parts))
        self.consider(islice((c for c in larger if len(c.parts) <= most_parts), _ADDITIONS_TRIED))

    def _prune(self, fitted: FittedCircuit) -> None:
        """Take parts out for as long as that gives a better circuit."""
        while fitted not in self._pruned:
            self._pruned.add(fitted)
            smaller = list(removals(fitted.circuit))
            self.consider(smaller, fully_fitted=2)
            kept = (self.found[c.shape] for c in smaller if c.shape in self.found)
            fitted = min((fitted, *kept), key=self.score)
