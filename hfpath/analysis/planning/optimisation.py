"""The best assignment within a time limit: a local search finds plans, and HiGHS bounds them.

Few channels of a large network are hard to place. The integer program takes only those, the core,
and the search fits the others around its answer. Where that fails the core grows, in the end to
every channel, so that with enough time the answer is exact.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass

import numpy as np

from hfpath.analysis.planning.assignment import (
    UNPLACED,
    AssignmentProblem,
    EjectionSearch,
    Integers,
    Mask,
)
from hfpath.analysis.planning.integer_program import ProgramAnswer, solve_program
from hfpath.workers import POLL_SECONDS, KillableWorker

RESOLUTION_DB = 1e-4

_CLOSE_DB = 0.02  # from here on, ask for any better plan at all
_FIRST_CORE = 6
_STEPS = (60, 6)  # of a search: at least, and more for each channel


@dataclass(frozen=True)
class Optimum:
    """``bound`` is what no assignment can beat, in dB or Hz.

    Without an assignment, ``conflict`` holds channels that are proved to have none, or that were
    the hardest to place when time ran out.
    """

    assignment: Integers | None
    proven: bool
    bound: float = math.nan
    conflict: tuple[int, ...] = ()


class Optimiser:
    """``tick`` is called a few times a second, and may raise to end the search."""

    def __init__(
        self, problem: AssignmentProblem, seconds: float, tick: Callable[[], None] = lambda: None
    ) -> None:
        self.problem, self._report, self._report_due = problem, tick, 0.0
        self._worker = KillableWorker()
        self._deadline = time.monotonic() + seconds
        self._steps = _STEPS[0] + _STEPS[1] * len(problem.power)
        self._nothing = np.full(len(problem.power), UNPLACED)
        self._everyone = np.ones(len(problem.power), bool)
        self._core: list[int] = []

    def _tick(self) -> None:
        if (now := time.monotonic()) >= self._report_due:
            self._report_due = now + POLL_SECONDS
            self._report()

    def _solve_core(
        self, margin: float, deadline: float, *, least_spectrum: bool = False
    ) -> ProgramAnswer:
        return solve_program(
            self.problem,
            self._core,
            margin,
            deadline,
            least_spectrum=least_spectrum,
            worker=self._worker,
            tick=self._tick,
        )

    def _part_of_rest(self, share: float) -> float:
        self._tick()
        return time.monotonic() + share * (self._deadline - time.monotonic())

    def _has_time(self) -> bool:
        return time.monotonic() < self._deadline

    def _least(self, assignment: Integers) -> float:
        return float(self.problem.margins(assignment).min())

    def _grow_core(self, weights: np.ndarray, among: Mask) -> None:
        order = [c for c in np.argsort(-weights, kind="stable").tolist() if among[c]]
        fresh = [channel for channel in order if channel not in self._core]
        self._core += fresh[: max(_FIRST_CORE, len(self._core) // 2)]

    def _decide(
        self, margin: float, start: Integers, deadline: float, among: Mask
    ) -> ProgramAnswer:
        """Whether the channels ``among`` can all have this margin. If not, the core cannot."""
        search = EjectionSearch(
            self.problem, margin, self.problem.allowed & among[:, None], self._tick
        )
        self._core = np.flatnonzero(among & ~search.allowed.any(axis=1))[:1].tolist()
        if self._core:
            return ProgramAnswer(impossible=True)
        while (found := search.run(start, self._steps, deadline)) is None:
            self._tick()
            self._grow_core(search.weights, among)
            answer = self._solve_core(margin, deadline)
            if answer.assignment is None or len(self._core) == among.sum():
                return answer
            start = answer.assignment
        return ProgramAnswer(found)

    def _first(self, margin: float) -> Optimum:
        """Any assignment with this margin."""
        answer = self._decide(margin, self._nothing, self._deadline, self._everyone)
        if not answer.impossible:
            return Optimum(answer.assignment, False, conflict=tuple(sorted(self._core)))
        # Leave out each channel that the conflict does not need.
        conflict = list(self._core)
        for channel in reversed(conflict):
            if channel in conflict and len(conflict) > 1:
                rest = np.isin(range(len(self._everyone)), conflict)
                rest[channel] = False
                if self._decide(margin, self._nothing, self._part_of_rest(0.5), rest).impossible:
                    conflict = list(self._core)
        return Optimum(None, True, conflict=tuple(sorted(conflict)))

    def greatest_margin(self, least: float) -> Optimum:
        with closing(self._worker):
            return self._greatest_margin(least)

    def least_spectrum(self, margin: float) -> Optimum:
        with closing(self._worker):
            return self._least_spectrum(margin)

    def _greatest_margin(self, least: float) -> Optimum:
        """By bisection, between the best margin that is found and the lowest that is refuted."""
        first = self._first(least)
        if (best := first.assignment) is None:
            return first
        reached = self._least(best)
        bound = ceiling = float(self.problem.alone().max(axis=1).min())
        share = 0.15
        while bound - reached > 2 * RESOLUTION_DB and self._has_time():
            if ceiling - reached <= _CLOSE_DB and ceiling < bound:  # undecided: try for longer
                ceiling, share = bound, min(2 * share, 1.0)
            close = ceiling - reached <= _CLOSE_DB
            target = reached + RESOLUTION_DB if close else (reached + ceiling) / 2
            answer = self._decide(target, best, self._part_of_rest(share), self._everyone)
            if answer.assignment is not None:
                best, reached = answer.assignment, self._least(answer.assignment)
            elif answer.impossible:
                bound = ceiling = target
            elif close:
                share = 1.0
            else:
                ceiling = target
        proven = bound - reached <= 2 * RESOLUTION_DB
        return Optimum(best, proven, reached if proven else bound)

    def _least_spectrum(self, margin: float) -> Optimum:
        problem, first = self.problem, self._first(margin)
        if first.assignment is None:
            return first
        search = EjectionSearch(problem, margin, problem.allowed, self._tick)
        usable = search.allowed
        packed = search.run(self._nothing, self._steps, self._part_of_rest(0.2), compact=True)
        best = min((a for a in (first.assignment, packed) if a is not None), key=problem.spectrum)
        best = self._squeezed(search, best, self._part_of_rest(0.5))
        widths = np.where(usable, np.diff(problem.bands).T, np.inf)
        bound, self._core = float(widths.min(axis=1).max()), []
        while problem.spectrum(best) - bound > 0.01 and self._has_time():
            self._tick()
            self._grow_core(search.weights, self._everyone)
            answer = self._solve_core(margin, self._deadline, least_spectrum=True)
            bound = max(bound, answer.spectrum)
            if (found := answer.assignment) is None:
                break
            search.allowed = usable & self._within(problem.occupied(found))
            if (homeless := ~search.allowed.any(axis=1)).any():
                search.weights[homeless] += search.weights.max()
            elif (whole := search.run(found, self._steps, self._deadline)) is not None:
                best = min(best, whole, key=problem.spectrum)
            if UNPLACED not in found:
                best = min(best, found, key=problem.spectrum)
        proven = problem.spectrum(best) - bound <= 0.01
        return Optimum(best, proven, problem.spectrum(best) if proven else bound)

    def _within(self, intervals: Mask) -> Mask:
        return np.asarray(~self.problem.cover[:, ~intervals].any(axis=1))

    def _squeezed(self, search: EjectionSearch, best: Integers, deadline: float) -> Integers:
        """Clear one used interval after another, the least used first."""
        usable, tried = search.allowed, np.zeros(len(self.problem.edges) - 1, bool)
        while time.monotonic() < deadline:
            self._tick()
            users = self.problem.cover[best].sum(axis=0)
            if not (untried := np.flatnonzero((users > 0) & ~tried)).size:
                break
            tried[interval := untried[users[untried].argmin()]] = True
            kept = (users > 0) & (np.arange(len(users)) != interval)
            search.allowed = usable & self._within(kept)
            if search.allowed.any(axis=1).all():
                found = search.run(best, self._steps, deadline)
                best = best if found is None else found
        search.allowed = usable
        return best
