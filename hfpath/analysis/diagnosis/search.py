"""Fit every hypothesis: a wide search on a few points, then the best ones again on many."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hfpath.analysis.diagnosis.branch_search import branch_fits
from hfpath.analysis.diagnosis.hypotheses import (
    FaultFit,
    FaultHypothesis,
    FaultProblem,
    FaultUnknown,
    added_loss,
    equipment_faults,
)
from hfpath.analysis.diagnosis.tuning_search import tuning_fits
from hfpath.analysis.path_fit.fitting import (
    Fit,
    Guess,
    Problem,
    best_of,
    descend,
    refined,
    scan_lines,
)
from hfpath.analysis.path_fit.readings import ATTENUATION, Readings, trend
from hfpath.analysis.path_fit.unknowns import EARTH, MAX_CONDUCTOR_SECTIONS
from hfpath.errors import InputError
from hfpath.models.path import ResolvedPath
from hfpath.progress import stage

_SEARCH_POINTS, _FINAL_POINTS = 64, 256
_EARTHS_TRIED = (0.0, -EARTH.deviation, EARTH.deviation)
_STATIONS_TRIED = (-0.15, 0.15)
_COAX_TRIALS, _MAX_COAX_STARTS = 41, 8
# A hypothesis whose score is this far behind the best is not worth a closer fit.
_HOPELESS = 40.0
_MAX_REFINED = 8


@dataclass(frozen=True, eq=False)
class Search:
    path: ResolvedPath
    readings: Readings
    ports: tuple[int, ...]

    @cached_property
    def _coarse(self) -> FaultProblem:
        hypothesis = FaultHypothesis.of(self.path)
        size = hypothesis.wire_count
        if not 0 < size <= MAX_CONDUCTOR_SECTIONS:
            raise InputError(
                f"the path's uniform sections have {size} wires in all, and diagnosis takes 1 to "
                f"{MAX_CONDUCTOR_SECTIONS}",
                "Compare with an earlier measurement instead, or measure it part by part.",
            )
        problem = Problem(hypothesis, self.readings.sample(_SEARCH_POINTS), self.ports)
        return replace(problem, healthy_db=float(np.median(problem.described_db())))

    @cached_property
    def _final_readings(self) -> Readings:
        return self.readings.sample(_FINAL_POINTS)

    @cached_property
    def healthy(self) -> FaultFit:
        """The path with no fault, with its inputs as the readings would have them."""
        return self._refined(_rough(self._coarse))

    def _refined(self, fit: FaultFit) -> FaultFit:
        return refined(fit, self._final_readings)

    def levelled(self) -> Search:
        """With the readings moved to the model's level, so that no input is bent to reach it."""
        few = self._coarse.readings
        gap = trend(few.frequency, few.curves[ATTENUATION] - self._coarse.described_db(), 1)
        moved = self.readings.curves[ATTENUATION] - gap(self.readings.frequency)
        return replace(self, readings=self.readings.with_attenuation(moved))

    def without_fault(self, fit: FaultFit) -> FaultFit:
        """The path of a fit without its fault. Unlike ``healthy``, it is not bent to hide one."""
        problem = self.healthy.problem
        stations = {n: x for n, x in fit.guess.stations.items() if n in problem.model.stations}
        guess = Guess(problem.guess(fit.values).values, fit.guess.earth, stations)
        return Fit.of(problem.around(guess), guess)

    def fits(self) -> list[FaultFit]:
        """The best first."""
        coarse = self._coarse
        hypotheses = list(equipment_faults(self.path, coarse.model))
        if ATTENUATION in self.readings.curves:
            hypotheses.append(added_loss(coarse.model))
        with stage("fits", len(hypotheses) + 1, logged=True) as progress:
            rough = []
            for hypothesis in hypotheses:
                rough.append(_rough(replace(coarse, model=hypothesis)))
                progress.advance()
            fits = self._best_refined([*rough, *branch_fits(coarse, self.readings)])
            best = min(fits, key=lambda fit: fit.score)
            fits += tuning_fits(coarse, best, self._final_readings)
            progress.advance()
        return sorted(fits, key=lambda fit: round(fit.score, 3))

    def _best_refined(self, rough: list[FaultFit]) -> list[FaultFit]:
        rough.sort(key=lambda fit: fit.score)
        hopeful = [fit for fit in rough[:_MAX_REFINED] if fit.score < rough[0].score + _HOPELESS]
        # The others are scored on the same points too, since noise differs from point to point.
        others = (
            Fit.of(replace(fit.problem, readings=self._final_readings), fit.guess)
            if fit.score < rough[0].score + _HOPELESS
            else fit
            for fit in rough[len(hopeful) :]
        )
        return [self.healthy, *map(self._refined, hopeful), *others]


def _rough(problem: FaultProblem) -> FaultFit:
    fits = [_from_scratch(problem)]
    if problem.model.kind == "failed-trap" and (stations := problem.model.stations):
        # A trap that is only a coil resonates with its station, in a notch too narrow to slide to.
        for logarithm in _STATIONS_TRIED:
            fits.append(
                _from_scratch(replace(problem, stations=dict.fromkeys(stations, logarithm)))
            )
    return min(fits, key=lambda fit: fit.score)


def _from_scratch(problem: FaultProblem) -> FaultFit:
    guess = problem.guess()
    elsewhere: list[Guess] = []
    if coax := problem.model.lengths.get(FaultUnknown.DISTANCE):
        spots = np.linspace(coax.low, coax.high, _COAX_TRIALS)
        trials = np.array([problem.guess({FaultUnknown.DISTANCE: spot}).values for spot in spots])
        guess = best_of(problem, guess, trials)[0]
        # A far fault is seen through the line, whose wrong length can favour the wrong spot.
        count = min(math.ceil(2 * coax.high / problem.step), _MAX_COAX_STARTS)
        middles = (np.arange(count) + 0.5) / count * coax.high
        elsewhere = [problem.guess({FaultUnknown.DISTANCE: spot}) for spot in middles]
    earths = (replace(guess, earth=earth) for earth in _EARTHS_TRIED)
    starts = scan_lines(problem, [*earths, *elsewhere])
    return Fit.of(problem, min((descend(problem, start) for start in starts), key=lambda g: g.cost))
