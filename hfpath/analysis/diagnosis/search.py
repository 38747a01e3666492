"""Fit every suspect: a wide search on a few points, then the best ones again on many."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hfpath.analysis.diagnosis.branches import branch_fits
from hfpath.analysis.diagnosis.faults import equipment_faults
from hfpath.analysis.diagnosis.fitting import Fit, best_of, descend, scan
from hfpath.analysis.diagnosis.problem import Guess, Problem
from hfpath.analysis.diagnosis.readings import ATTENUATION, Readings
from hfpath.analysis.diagnosis.suspects import DISTANCE, Suspect
from hfpath.errors import InputError
from hfpath.models.path import Path

MOST_CONDUCTOR_SECTIONS = 48

_SEARCH_POINTS, _FINAL_POINTS = 64, 256
_DIPS_FOLLOWED = 2
_COAX_TRIALS = 41
# A suspect whose score is this far behind the best is not worth a closer fit.
_HOPELESS = 40.0
_MOST_REFINED = 8
_MOST_STATION_ROUNDS, _SETTLED_LOAD = 5, 0.06


@dataclass(frozen=True, eq=False)
class Search:
    path: Path
    readings: Readings
    ports: tuple[int, ...]

    @cached_property
    def _coarse(self) -> Problem:
        suspect = Suspect.of(self.path)
        size = sum(len(segment.wires) for segment in suspect.segments)
        if not 0 < size <= MOST_CONDUCTOR_SECTIONS:
            raise InputError(
                f"the path's uniform sections have {size} wires in all, and diagnosis takes 1 to "
                f"{MOST_CONDUCTOR_SECTIONS}",
                "Compare with an earlier measurement instead, or measure it part by part.",
            )
        problem = Problem(suspect, self.readings.sample(_SEARCH_POINTS), self.ports)
        return replace(problem, healthy_db=float(np.median(problem.described_db())))

    @cached_property
    def _final_readings(self) -> Readings:
        return self.readings.sample(_FINAL_POINTS)

    @cached_property
    def healthy(self) -> Fit:
        """The path with no fault, with its inputs as the readings would have them."""
        return self._refined(_rough(self._coarse))

    def _refined(self, fit: Fit) -> Fit:
        problem, guess = fit.problem, fit.guess
        for _ in range(_MOST_STATION_ROUNDS):
            problem = problem.around(guess)
            guess = descend(problem, guess, stations=True)
            moves = (abs(load - problem.loads.get(name, 0.0)) for name, load in guess.loads.items())
            if max(moves, default=0.0) < _SETTLED_LOAD:
                break
        problem = problem.around(guess, self._final_readings)
        return Fit.of(problem, descend(problem, guess))

    def fits(self, progress: Callable[[int, int], None] | None = None) -> list[Fit]:
        """The best first."""
        coarse, tell = self._coarse, progress or (lambda finished, total: None)
        suspects = list(equipment_faults(self.path, coarse.suspect))
        if ATTENUATION in self.readings.curves:
            text = "added loss with no new reflection, such as ice"
            suspects.append(coarse.suspect.named("added-loss", "", text))
        rough = []
        for number, suspect in enumerate(suspects, 1):
            rough.append(_rough(replace(coarse, suspect=suspect)))
            tell(number, len(suspects) + 1)
        rough += branch_fits(coarse, self.readings)
        rough.sort(key=lambda fit: fit.score)
        hopeful = [fit for fit in rough[:_MOST_REFINED] if fit.score < rough[0].score + _HOPELESS]
        # The others are scored on the same points too, since noise differs from point to point.
        others = (
            Fit.of(replace(fit.problem, readings=self._final_readings), fit.guess)
            if fit.score < rough[0].score + _HOPELESS
            else fit
            for fit in rough[len(hopeful) :]
        )
        fits = [self.healthy, *map(self._refined, hopeful), *others]
        tell(len(suspects) + 1, len(suspects) + 1)
        return sorted(fits, key=lambda fit: round(fit.score, 3))


def _rough(problem: Problem) -> Fit:
    """Ripple repeats with length, so each long line is scanned before any descent."""
    unknowns = problem.suspect.unknowns
    guesses: list[Guess] = [problem.guess()]
    if coax := unknowns.get(DISTANCE):
        spots = np.linspace(coax.low, coax.high, _COAX_TRIALS)
        trials = np.array([problem.guess({DISTANCE: spot}).lengths for spot in spots])
        guesses = best_of(problem, guesses[0], trials)
    reaches = {name: u.high - u.start for name, u in unknowns.items() if name != DISTANCE}
    lines = sorted(
        (name for name in reaches if reaches[name] > problem.step), key=lambda name: -reaches[name]
    )
    for rank, name in enumerate(lines * min(len(lines), 2)):
        count = 1 if rank else _DIPS_FOLLOWED
        guesses = [
            new for old in guesses for new in scan(problem, old, (name,), reaches[name], count)
        ]
    return Fit.of(
        problem, min((descend(problem, guess) for guess in guesses), key=lambda g: g.cost)
    )
