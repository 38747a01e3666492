"""Fit a suspect's lengths, earth and stations to the readings, and score what is left."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from hfpath.analysis.diagnosis.problem import Guess, Problem
from hfpath.analysis.diagnosis.readings import Readings
from hfpath.analysis.diagnosis.suspects import BRANCH, DISTANCE
from hfpath.arrays import ComplexArray, RealArray

_FINEST_DB = 0.05
# Errors of the model are alike from point to point, so more points than this prove no more.
_INDEPENDENT_POINTS = 30
_COST_OF_AN_UNKNOWN = 2.5
_MOST_STEPS = 12
_NUDGE = 1e-5
_LOAD_NUDGE, _LOAD_REACH, _MOST_LOAD_ERRORS = 0.01, 0.25, 2.5
_POINTS_AT_ONCE = 256


def best_of(problem: Problem, guess: Guess, trials: RealArray, count: int = 1) -> list[Guess]:
    """The deepest dips of the cost along a row of trial lengths."""
    trials = problem.bounded(trials)
    s = problem.waves.scattering(problem.segment_lengths(trials), guess.earth)
    start, _, _, error = problem.table[:, :-1]
    cost = (problem.residuals(s, (trials - start) / error) ** 2).sum(axis=-1)
    padded = np.pad(cost, 1, constant_values=np.inf)
    dips = np.flatnonzero((cost < padded[:-2]) & (cost <= padded[2:]))
    deepest = dips[np.argsort(cost[dips])[:count]]
    return [replace(guess, lengths=trials[index], cost=cost[index]) for index in deepest]


def scan(
    problem: Problem, guess: Guess, shares: Mapping[str, float], reach: float, count: int = 1
) -> list[Guess]:
    """Move the named lengths together, each by its share of up to ``reach`` either way."""
    direction = np.array([shares.get(name, 0.0) for name in problem.suspect.unknowns])
    steps = int(reach / problem.step)
    moves = np.arange(-steps, steps + 1) * problem.step
    return best_of(problem, guess, guess.lengths + np.outer(moves, direction), count)


def _load_slopes(problem: Problem, guess: Guess, errors: Mapping[str, float]) -> ComplexArray:
    here = problem.scattering(guess)
    nudged = ({**guess.loads, name: guess.loads.get(name, 0.0) + _LOAD_NUDGE} for name in errors)
    there = [replace(problem, loads=loads).scattering(guess) for loads in nudged]
    return (np.array(there, complex).reshape(-1, *here.shape) - here) / _LOAD_NUDGE


def descend(problem: Problem, guess: Guess, *, stations: bool = False) -> Guess:
    """To the nearest minimum. Stations move along straight lines, and so only a little way."""
    from scipy.optimize import least_squares

    errors = problem.suspect.load_errors() if stations else {}
    loads, error = (
        np.array([guess.loads.get(name, 0.0) for name in errors]),
        np.array([*errors.values()]),
    )
    widest = _MOST_LOAD_ERRORS * error
    reach = np.clip([loads - _LOAD_REACH, loads + _LOAD_REACH], -widest, widest)
    usual, low, high, error = np.hstack([problem.table, [0 * loads, *reach, error]])
    by_load, count = _load_slopes(problem, guess, errors), len(guess.lengths)
    start = np.concatenate([guess.lengths, [guess.earth], loads])
    scale = np.minimum(high - low, problem.step)
    nudges = np.vstack([np.zeros(len(scale)), np.diag(_NUDGE * scale)])
    jacobians: dict[bytes, RealArray] = {}

    def residuals(moves: RealArray) -> RealArray:
        values = start + (moves - 1) * scale
        s, slopes = problem.waves.slopes(problem.segment_lengths(values[:count]), values[count])
        s = s + np.tensordot(values[count + 1 :] - loads, by_load, 1)
        slopes = np.concatenate(
            [np.tensordot(problem.shares, slopes[:-1], 1), slopes[-1:], by_load]
        )
        found = problem.residuals(
            s + np.tensordot(nudges, slopes, 1), (values + nudges - usual) / error
        )
        jacobians[moves.tobytes()] = ((found[1:] - found[0]) / _NUDGE).T
        return found[0]

    # Moves count from 1, because the solver's first step is as long as its start vector.
    found = least_squares(
        residuals,
        np.ones(len(start)),
        lambda moves: jacobians[moves.tobytes()],
        bounds=(1 + (low - start) / scale, 1 + (high - start) / scale),
        ftol=2e-3,
        max_nfev=_MOST_STEPS,
    )
    values = np.clip(start + (found.x - 1) * scale, low, high)
    moved = dict(zip(errors, values[count + 1 :].tolist(), strict=True))
    return Guess(values[:count], float(values[count]), {**guess.loads, **moved}, 2 * found.cost)


@dataclass(frozen=True, eq=False)
class Fit:
    """``score`` is minus the logarithm of the likelihood, for noise of unknown size."""

    problem: Problem
    guess: Guess
    curves: dict[str, RealArray]
    misfit: dict[str, float]
    score: float

    @classmethod
    def of(cls, problem: Problem, guess: Guess) -> Fit:
        readings, suspect = problem.readings, problem.suspect
        curves = problem.levelled(problem.scattering(guess))
        misfit = readings.misfit(readings.differences(curves))
        points = min(len(readings.frequency), _INDEPENDENT_POINTS)
        score = sum(points * np.log(np.hypot(rms, _FINEST_DB)) for rms in misfit.values())
        start, _, _, error = problem.table
        score += (((np.append(guess.lengths, guess.earth) - start) / error) ** 2).sum() / 2
        errors = suspect.load_errors()
        score += sum((load / errors[name]) ** 2 / 2 for name, load in guess.loads.items())
        free = {"none": 0, "added-loss": 2}.get(
            suspect.kind, 3 if BRANCH in suspect.unknowns else 1
        )
        return cls(problem, guess, curves, misfit, float(score + free * _COST_OF_AN_UNKNOWN))

    @property
    def lengths(self) -> dict[str, float]:
        return dict(zip(self.problem.suspect.unknowns, self.guess.lengths.tolist(), strict=True))

    @property
    def distance(self) -> float | None:
        """Of the fault, if it has one and the readings depend on it enough to show it."""
        problem, unknown = self.problem, self.problem.suspect.unknowns.get(DISTANCE)
        if unknown is None:
            return None
        if BRANCH not in self.lengths:
            ends = (
                problem.guess(self.lengths | {DISTANCE: x}) for x in (unknown.low, unknown.high)
            )
            scores = [
                Fit.of(problem, replace(self.guess, lengths=end.lengths)).score for end in ends
            ]
            if max(scores) < self.score + _INDEPENDENT_POINTS / 2:
                return None
        suspect = problem.suspect
        before = suspect.origin and suspect.origin_share * self.lengths[suspect.place]
        return before + self.lengths[DISTANCE]

    def curves_at(self, readings: Readings) -> dict[str, RealArray]:
        """The fitted model with no shift of level, at any number of frequencies."""
        parts = []
        for some in np.array_split(
            readings.frequency, 1 + len(readings.frequency) // _POINTS_AT_ONCE
        ):
            problem = self.problem.around(self.guess, replace(readings, frequency=some))
            parts.append(problem.curves(problem.scattering(self.guess)))
        return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
