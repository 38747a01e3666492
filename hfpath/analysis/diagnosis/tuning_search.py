"""The search for a detuned part. Parts are many, so each is scanned and only a few are fitted."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from hfpath.analysis.diagnosis.hypotheses import MAX_DETUNING, FaultFit, FaultProblem, tuning_faults
from hfpath.analysis.path_fit.fitting import Fit, Guess, best_of, descend, refined
from hfpath.analysis.path_fit.readings import Readings
from hfpath.analysis.path_fit.unknowns import STATION_DEVIATION
from hfpath.numerics.arrays import RealArray

# Logarithms of the factors that are tried on a part, closest together near its own value.
_FACTORS = MAX_DETUNING * np.sinh(np.linspace(-2, 2, 24)) / np.sinh(2)
_SCAN_POINTS = 32
_STRIDE = 1.2  # steps of a line's length; five of these turn the phase of an echo once round
_OTHER_DIPS = 2
_MAX_DESCENDED, _MAX_FOLLOWED = 6, 5
# How far behind in score a fit may be before its stations are fitted, and after.
_FAR_BEHIND, _BEHIND = 40.0, 8.0


def tuning_fits(healthy: FaultProblem, rival: FaultFit, readings: Readings) -> list[FaultFit]:
    """``healthy`` is the path on few points, and ``rival`` the best fit so far, on ``readings``."""
    if rival.problem.cut_off:
        return []
    # A station that was bent far has only stood in for the fault.
    stations = {
        name: logarithm
        for name in healthy.model.stations
        if abs(logarithm := rival.guess.stations.get(name, 0.0)) < STATION_DEVIATION
    }
    start = replace(rival.guess, stations=stations)
    few = healthy.around(start, healthy.readings.sample(_SCAN_POINTS))
    problems = [replace(few, model=hypothesis) for hypothesis in tuning_faults(healthy.model)]
    if not problems:
        return []
    start = replace(start, values=problems[0].guess(rival.values).values)
    scanned = _ranked(_scanned(problem, start) for problem in problems)
    # The scan is coarse, so the best at each place also gets its chance.
    firsts = _ranked({fit.model.place: fit for fit in reversed(scanned)}.values())
    hopeful = dict.fromkeys([*scanned[:_MAX_DESCENDED], *firsts[:_MAX_DESCENDED]])
    near = _ranked(Fit.of(fit.problem, descend(fit.problem, fit.guess)) for fit in hopeful)
    rough = _ranked(_followed(_widened(fit), healthy.readings) for fit in _leading(near))
    bar = _score_on(healthy.readings, rival)
    if rough[0].score > bar + _FAR_BEHIND:
        return rough[:1]
    best = refined(rough[0], readings)
    if best.score > rival.score + _BEHIND:
        return [best]
    # With the lengths and stations now nearly right, the unit's other parts get a second chance.
    hypothesis = best.model
    again = _ranked(
        _scanned(problem.around(best.guess), best.guess)
        for problem in problems
        if problem.model.place == hypothesis.place and problem.model is not hypothesis
    )
    rough = _ranked([*rough, *(_followed(fit, healthy.readings) for fit in _leading(again))])
    others = {fit.model.scaled: fit for fit in reversed(rough)}
    del others[hypothesis.scaled]
    bar = min(bar, rough[0].score) + _BEHIND
    close = [fit for fit in _ranked(others.values()) if fit.score < bar]
    return [best, *(refined(fit, readings) for fit in close[:_MAX_FOLLOWED])]


def _leading(ranked: list[FaultFit]) -> list[FaultFit]:
    return [fit for fit in ranked[:_MAX_FOLLOWED] if fit.score < ranked[0].score + 2 * _BEHIND]


def _ranked(fits: Iterable[FaultFit]) -> list[FaultFit]:
    return sorted(fits, key=lambda fit: fit.score)


def _score_on(readings: Readings, fit: FaultFit) -> float:
    return Fit.of(replace(fit.problem, readings=readings), fit.guess).score


def _with_factors(values: RealArray) -> RealArray:
    """Each row of values with each factor, which is the last unknown."""
    trials = np.repeat(values, len(_FACTORS), axis=0)
    trials[:, -1] = np.tile(_FACTORS, len(values))
    return trials


def _scanned(problem: FaultProblem, guess: Guess) -> FaultFit:
    """Detuning turns the phase of a reflection as a length does, so they are scanned together."""
    lines = np.eye(len(problem.model.lengths), len(guess.values)) * problem.step * _STRIDE
    moves = np.vstack([0 * guess.values, *(step * lines for step in (-2, -1, 1, 2))])
    return Fit.of(problem, best_of(problem, guess, _with_factors(guess.values + moves))[0])


def _widened(fit: FaultFit) -> FaultFit:
    """In a narrow band, a line some half waves longer fits nearly as well with another value."""
    problem, best = fit.problem, fit.guess
    for index, line in enumerate(problem.model.lengths.values()):
        spots = np.arange(line.low, line.high, problem.step * _STRIDE)
        trials = np.tile(best.values, (len(spots), 1))
        trials[:, index] = spots
        starts = [best]
        for start in best_of(problem, best, _with_factors(trials), len(spots)):
            gaps = (abs(start.values[index] - each.values[index]) for each in starts)
            if len(starts) <= _OTHER_DIPS and min(gaps) > 3 * problem.step:
                starts.append(start)
        found = (descend(problem, start) for start in starts[1:])
        best = min([best, *found], key=lambda guess: guess.cost)
    return Fit.of(problem, best)


def _followed(fit: FaultFit, readings: Readings) -> FaultFit:
    problem = replace(fit.problem, readings=readings)
    return Fit.of(problem, descend(problem, fit.guess))
