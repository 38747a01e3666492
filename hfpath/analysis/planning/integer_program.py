"""Frequency assignment for some of the channels as an integer program, solved by HiGHS.

Each channel has a 0-or-1 variable for each band. Pairs of bands that clash are excluded from the
start. A receiver's sum of interference becomes a constraint once a solution has broken it. What is
proved impossible for some channels is impossible for all, since more channels only add to the sums.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np

from hfpath.analysis.planning.assignment import UNPLACED, AssignmentProblem, Integers, Mask
from hfpath.numerics.arrays import RealArray
from hfpath.workers import KillableWorker

_NEGLIGIBLE = 1e-6  # of a receiver's room; leaving it out only loosens the program
_MOST_COEFFICIENTS = 3_000_000
_OPTIMAL, _INFEASIBLE = 0, 2


@dataclass(frozen=True)
class ProgramAnswer:
    """With neither an assignment nor a proof, time ran out. ``spectrum`` is a lower bound in Hz."""

    assignment: Integers | None = None
    impossible: bool = False
    spectrum: float = 0.0


class _OutOfReach(Exception):
    """The program is too large to set up in time."""


def solve_program(
    problem: AssignmentProblem,
    channels: Sequence[int],
    margin: float,
    deadline: float,
    *,
    least_spectrum: bool = False,
    worker: KillableWorker | None = None,
    tick: Callable[[], None] = lambda: None,
) -> ProgramAnswer:
    """Place these channels alone, each with this margin in dB.

    HiGHS cannot be interrupted. With a ``worker``, Ctrl-C or an error from ``tick`` ends it.
    """
    program = _Program(problem, sorted(channels), margin, deadline, tick)
    if not all(len(bands) for bands in program.bands.values()):
        return ProgramAnswer(impossible=True)
    try:
        program.exclude_pairs()
        return program.solve(least_spectrum, worker)
    except _OutOfReach:
        return ProgramAnswer(spectrum=program.bound)


class _Program:
    """The variables are each channel's bands in turn, and then whether each interval is used."""

    def __init__(
        self,
        problem: AssignmentProblem,
        channels: list[int],
        margin: float,
        deadline: float,
        tick: Callable[[], None],
    ) -> None:
        self._tick = tick
        self.problem, self.margin, self.deadline, self.bound = problem, margin, deadline, 0.0
        self.room, usable = problem.room(margin), problem.alone() > margin
        self.bands = {channel: np.flatnonzero(usable[channel]) for channel in channels}
        *starts, self.intervals = np.cumsum([0, *map(len, self.bands.values())]).tolist()
        self.start = dict(zip(channels, starts, strict=True))
        self._entries: list[tuple[Integers, Integers, RealArray]] = []
        self._limits: list[RealArray] = []
        self._rows = self._coefficients = 0
        for channel, bands in self.bands.items():
            for sign in (1, -1):
                self._add([(self.start[channel], np.full((1, len(bands)), sign))], np.array([sign]))

    def _add(self, blocks: Sequence[tuple[int, RealArray | Mask]], most: RealArray) -> None:
        """Rows whose sums are at most ``most``. Each block comes with its first variable.

        A block with one axis is a diagonal.
        """
        for first, block in blocks:
            places = np.nonzero(block)
            self._entries.append((places[0] + self._rows, places[-1] + first, block[places] * 1.0))
            self._coefficients += len(places[0])
        self._limits.append(most)
        self._rows += len(most)
        if self._coefficients > _MOST_COEFFICIENTS:
            raise _OutOfReach

    def _shares(self, link: int, other: int) -> RealArray:
        """(state, own band, the other's band): the part of the link's room that the other takes."""
        self._tick()
        if time.monotonic() > self.deadline:
            raise _OutOfReach
        own, problem = self.bands[self.problem.owner[link]], self.problem
        links, channels = np.array([[link]]), np.array([other])
        power = problem.interference(links, own[:, None], channels, self.bands[other])
        return np.asarray(power / self.room[:, link, own, None])

    def _drowns(self, victim: int, other: int) -> Mask:
        shares = (self._shares(link, other).max(axis=0) for link in self.problem.links[victim])
        return np.asarray(np.any([each > 1 for each in shares], axis=0))

    def exclude_pairs(self) -> None:
        problem = self.problem
        rivals: dict[int, set[int]] = {channel: set() for channel in self.bands}
        for a, b in combinations(self.bands, 2):
            gap = problem.apart(self.bands[a], self.bands[b])
            clash = problem.breaks_rules(a, self.bands[a], b, self.bands[b])
            clash |= self._drowns(a, b) | self._drowns(b, a).T
            if clash[gap < 0].all():
                rivals[a].add(b)
                rivals[b].add(a)
                clash &= gap >= 0  # the rest follows from a clique
            if clash.any():
                some = np.asarray(clash.any(axis=1))
                self._add([(self.start[a], some), (self.start[b], clash)], np.ones(len(some)))
        # Channels that can never overlap share each interval out among them. This also counts the
        # spectrum, and bounds it far better than pairs do.
        count = len(problem.edges) - 1
        for clique in _cliques(rivals):
            blocks = [(self.start[c], problem.cover[self.bands[c]].T) for c in clique]
            self._add([*blocks, (self.intervals, -np.ones(count))], np.zeros(count))

    def _limit_sum(self, state: int, link: int) -> None:
        victim = int(self.problem.owner[link])
        blocks, most = [], np.zeros(len(self.bands[victim]))
        for other in self.bands.keys() - {victim}:
            shares = self._shares(link, other)[state]
            shares[(shares > 1) | (shares < _NEGLIGIBLE)] = 0
            blocks.append((self.start[other], shares))
            most += shares.max(axis=1)
        # The sum is at most 1 in the band that the victim takes, and free in the others.
        binding = most > 1
        blocks = [(first, shares * binding[:, None]) for first, shares in blocks]
        self._add([*blocks, (self.start[victim], (most - 1) * binding)], most)

    def solve(self, least_spectrum: bool, worker: KillableWorker | None) -> ProgramAnswer:
        from scipy.optimize import LinearConstraint
        from scipy.sparse import csr_array

        problem, limited = self.problem, set[tuple[int, int]]()
        cost = np.concatenate([np.zeros(self.intervals), np.diff(problem.edges) * least_spectrum])
        while time.monotonic() < self.deadline:
            rows, columns, values = map(np.concatenate, zip(*self._entries, strict=True))
            places = rows.astype(np.int32), columns.astype(np.int32)
            matrix = csr_array((values, places), shape=(self._rows, len(cost)))
            constraints = LinearConstraint(matrix, ub=np.concatenate(self._limits))
            job = partial(_minimise, cost, constraints, self.deadline)
            found = worker.call(job, self._tick) if worker else job()
            if found.status == _INFEASIBLE:
                return ProgramAnswer(impossible=True)
            bound = found.fun if found.status == _OPTIMAL else found.get("mip_dual_bound")
            self.bound = max(self.bound, bound or 0.0)
            if found.x is None:
                break
            assignment, chosen = np.full(len(problem.power), UNPLACED), np.round(found.x[None])
            for channel, bands in self.bands.items():
                assignment[channel] = bands[chosen[0, self.start[channel] :].argmax()]
            short = np.argwhere(problem.margins(assignment) < self.margin).tolist()
            if not short:
                return ProgramAnswer(assignment, spectrum=self.bound)
            if not (new := {(state, link) for state, link in short} - limited):
                # It passed within the solver's tolerance: exclude just this one.
                self._add([(0, chosen[:, : self.intervals])], np.array([len(self.bands) - 1]))
            for state, link in sorted(new):
                self._limit_sum(state, link)
            limited |= new
        return ProgramAnswer(spectrum=self.bound)


def _minimise(cost: RealArray, constraints: Any, deadline: float) -> Any:
    from scipy.optimize import Bounds, milp

    return milp(
        cost,
        integrality=np.ones(len(cost)),
        bounds=Bounds(0, 1),
        constraints=constraints,
        options={"time_limit": max(deadline - time.monotonic(), 1e-3), "mip_rel_gap": 0},
    )


def _cliques(rivals: dict[int, set[int]]) -> Iterator[list[int]]:
    """Greedy cliques that between them hold every channel and every pair of rivals."""
    left = {channel: set(others) for channel, others in rivals.items()}
    for channel, others in rivals.items():
        if not others:
            yield [channel]
        while left[channel]:
            clique = [channel, min(left[channel])]
            while common := set.intersection(*(rivals[member] for member in clique)):
                clique.append(max(sorted(common), key=lambda each: len(rivals[each] & common)))
            for member in clique:
                left[member].difference_update(clique)
            yield clique
