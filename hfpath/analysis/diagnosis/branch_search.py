"""A branch that the description lacks: its length comes from notches, its place from echoes."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hfpath.analysis.diagnosis.hypotheses import (
    BRANCH_ENDS,
    BRANCH_STATION_CAPACITANCE,
    LONGEST_BRANCH,
    SHORTEST_BRANCH,
    FaultFit,
    FaultHypothesis,
    FaultProblem,
    FaultUnknown,
    with_branch,
)
from hfpath.analysis.diagnosis.ripple import distance_grid, echoes, peaks, resolution, thinned
from hfpath.analysis.path_fit.fitting import Fit, Guess, Values, descend, scan
from hfpath.analysis.path_fit.readings import ATTENUATION, FEWEST_POINTS, Readings, trend
from hfpath.analysis.path_fit.unknowns import LENGTH_RANGE
from hfpath.models.equipment.testbench import loss_db
from hfpath.models.lines.mean_line import MeanLine
from hfpath.models.lines.overhead import Overhead
from hfpath.models.lines.spans import SpannedLine
from hfpath.netlists.circuit import Segment
from hfpath.numerics.arrays import ComplexArray, RealArray

_LENGTHS_TRIED, _PLACES_TRIED, _STARTS_FOLLOWED = 3, 3, 3
_NEARLY_AS_GOOD = 1.5
_NEAR_STEPS = 4
_DEEPEST_NOTCH_DB, _WIDEST_ECHO_DB = 20.0, 6.0
_MAX_POINTS = 401


def _passed(segment: Segment, frequency: RealArray, end: str, lengths: RealArray) -> ComplexArray:
    """The share of the least attenuated mode that passes a branch on a matched line (3.2)."""
    modes = segment.section.medium.modes(frequency)
    points, main = np.arange(len(frequency)), modes.gamma.real.argmin(axis=1)
    currents = modes.currents[points, :, main]
    volts = np.linalg.solve(modes.characteristic_admittance, currents[:, :, None])[:, :, 0]
    impedance = np.linalg.norm(volts, axis=1) / np.linalg.norm(currents, axis=1)
    load = 2j * np.pi * frequency * BRANCH_STATION_CAPACITANCE * impedance
    reflection = {"open": 1.0, "earthed": -1.0}.get(end, (1 - load) / (1 + load))
    echo = reflection * np.exp(-2 * np.outer(lengths, modes.gamma[points, main]))
    passed: ComplexArray = 2 * (1 + echo) / (3 + echo)
    return passed


def _shapes(
    segment: Segment, frequency: RealArray, excess: RealArray, step: float
) -> list[tuple[float, str, float]]:
    """The misfit, end and length of the branches whose notches best match the excess loss."""
    lengths = distance_grid(frequency, step / 3, LONGEST_BRANCH)
    lengths = lengths[lengths >= SHORTEST_BRANCH]
    found = []
    for end in BRANCH_ENDS if len(lengths) else ():
        added = loss_db(_passed(segment, frequency, end, lengths))
        gap = np.minimum(excess, _DEEPEST_NOTCH_DB) - np.minimum(added, _DEEPEST_NOTCH_DB)
        misfit = gap.var(axis=1) + gap.mean(axis=1) ** 2 / 4
        found += [
            (float(misfit[i]), end, float(lengths[i])) for i in peaks(-misfit)[:_LENGTHS_TRIED]
        ]
    return sorted(found)[:_LENGTHS_TRIED]


def _places(
    frequency: RealArray, left: RealArray, reflected: ComplexArray, step: float, farthest: float
) -> list[float]:
    """Distances from the branch to whatever sends its reflection back."""
    distances = distance_grid(frequency, min(step, resolution(frequency) / 4), farthest)
    wavy = left - trend(frequency, left)(frequency)
    strength = echoes(frequency, wavy * reflected.conj(), distances)
    return distances[peaks(strength)[:_PLACES_TRIED]].tolist()


def branch_fits(healthy: FaultProblem, readings: Readings) -> list[FaultFit]:
    """``healthy`` is the described path on the few points that searches use."""
    segments = healthy.model.segments
    hosts = [
        i
        for i, s in enumerate(segments)
        if isinstance(s.section.medium, Overhead | SpannedLine | MeanLine)
    ]
    if not hosts or np.isfinite(readings.curves.get(ATTENUATION, [])).sum() < FEWEST_POINTS:
        return []
    frequency, measured = thinned(*readings.curve(ATTENUATION))
    excess = measured - trend(healthy.readings.frequency, healthy.described_db(), 4)(frequency)
    longest = max((segments[index] for index in hosts), key=lambda s: s.section.length)
    farthest = sum(segments[index].section.length for index in hosts) * (1 + LENGTH_RANGE)
    few = Readings(frequency, {ATTENUATION: excess}).sample(_MAX_POINTS)
    shapes = _shapes(longest, *few.curve(ATTENUATION), healthy.step)
    starts = []
    for rank, (misfit, end, length) in enumerate(shapes):
        if rank and misfit > min(_NEARLY_AS_GOOD * shapes[0][0], float(np.var(excess))):
            break
        passed = _passed(longest, frequency, end, np.array([length]))[0]
        left = np.clip(excess - loss_db(passed), -_WIDEST_ECHO_DB, _WIDEST_ECHO_DB)
        places = _places(frequency, left, passed - 1, healthy.step, farthest)
        for index in hosts:
            problem = replace(healthy, model=with_branch(healthy.model, index, end))
            starts += [(problem, guess) for guess in _placed(problem, index, length, places)]
    starts.sort(key=lambda start: start[1].cost)
    fits = sorted(
        (_followed(*start) for start in starts[:_STARTS_FOLLOWED]), key=lambda fit: fit.score
    )
    return [*fits, _mirrored(fits[0])] if fits else []


def _sides(hypothesis: FaultHypothesis) -> tuple[Values, Values]:
    """The moves that stretch the line only before the branch, and only beyond it."""
    name, share = hypothesis.host_line, hypothesis.origin_share
    return {name: 1.0, FaultUnknown.DISTANCE: 1 - share}, {name: 1.0, FaultUnknown.DISTANCE: -share}


def _placed(
    problem: FaultProblem, index: int, length: float, places: list[float]
) -> Iterator[Guess]:
    """Put the branch at each distance from either end of its line."""
    segment, name = problem.model.segments[index], problem.model.host_line
    line, near = problem.model.unknowns[name], _NEAR_STEPS * problem.step
    # An echo gives the line on one side of the branch; the error of its length is on the other.
    before, beyond = _sides(problem.model)
    spots = [(place - segment.offset, beyond) for place in places]
    spots += [(line.start - place - segment.offset, before) for place in places]
    spots = [spot for spot in spots if -near < spot[0] < segment.section.length + near]
    for spot, other_side in spots or [(segment.section.length / 2, beyond)]:
        guess = problem.guess({FaultUnknown.DISTANCE: spot, FaultUnknown.BRANCH_LENGTH: length})
        guess = scan(problem, guess, {FaultUnknown.DISTANCE: 1.0}, near)[0]
        yield scan(problem, guess, other_side, 2 * line.deviation)[0]


def _followed(problem: FaultProblem, guess: Guess) -> FaultFit:
    name = problem.model.host_line
    reach = max(2 * problem.model.unknowns[name].deviation, _NEAR_STEPS * problem.step)
    before, beyond = _sides(problem.model)
    along: Values = {FaultUnknown.DISTANCE: 1.0}
    for _ in range(2):
        for together in (along, beyond, before):
            guess = scan(problem, guess, together, reach)[0]
        guess = descend(problem, guess)
    return Fit.of(problem, guess)


def _mirrored(fit: FaultFit) -> FaultFit:
    """Attenuation is the same both ways, so a branch may as well be that far from the other end."""
    hypothesis = fit.model
    spot = (
        fit.values[hypothesis.host_line] * (1 - 2 * hypothesis.origin_share)
        - fit.values[FaultUnknown.DISTANCE]
    )
    values = fit.problem.guess(fit.values | {FaultUnknown.DISTANCE: spot}).values
    return _followed(fit.problem, replace(fit.guess, values=values))
