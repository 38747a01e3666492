"""Fit a description to measured sweeps: wide searches and exact fits in turn, while they gain."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from hfpath.analysis.path_fit.described_unknowns import (
    UnknownValue,
)
from hfpath.analysis.path_fit.description_fit import (
    DescriptionFit,
    DescriptionModel,
    fit_description,
    scanned,
    without_resonance,
)
from hfpath.analysis.path_fit.sweeps import MeasuredSweep
from hfpath.analysis.path_fit.valley_search import ValleySearch
from hfpath.description.roots import Path
from hfpath.progress import stage

_FINAL_POINTS = 600
_MAX_ROUNDS = 5
_MAYBE_BETTER = 0.96  # of the search's cost: such a solution is worth an exact fit
# Gains in chi-square. A resonance has three values, and was sought at many frequencies.
_RESONANCE_GAIN, _ALIKE = 30.0, 8.0
_ANY_THREE_VALUES = 11.3  # chi-square at 1 %: what they may take from a smooth misfit, unwidened
_NEXT_VALLEY = {"earth": math.log(4), "sag": math.log(1.45)}
_LIKELY_DEVIATIONS = 2.2  # of the priors


@dataclass(frozen=True, eq=False)
class FoundDescription:
    """``rival`` fits as well as ``best``, in another valley."""

    best: DescriptionFit
    rival: DescriptionFit | None


def search_description(
    path: Path,
    sweeps: Sequence[MeasuredSweep],
    unknowns: Sequence[UnknownValue],
    stations: Sequence[str],
) -> FoundDescription:
    """A resonance may be added to each of the ``stations``, which are addresses."""
    with stage("trial paths") as progress:
        final = [sweep.sample(_FINAL_POINTS) for sweep in sweeps]
        model = DescriptionModel(path=path, sweeps=final, described=unknowns, progress=progress)
        search = ValleySearch(model, stations, {})
        first = search.best()
        best = search.exact(first)
        if any(each.kind == "other" for each in unknowns) and not best.at_noise:
            # The usual values may have been bent to stand in for the named ones.
            for values in (best.values, search.lengths(first)):
                best = _better(best, fit_description(model, scanned(model, values)))
        for _ in range(_MAX_ROUNDS):
            search, earlier = ValleySearch(best.model, stations, best.values), best
            others = search.others()
            for other in others[:1]:
                if other.guess.cost < _MAYBE_BETTER * search.present.guess.cost:
                    best = _better(best, search.exact(other))
            if best is earlier:
                break
        for station in list(best.model.resonances):
            if len(best.model.resonances) > 1 or not best.at_noise or best.widening > 1:
                best = _better(best, without_resonance(best, station))
        close = [each for each in others if search.is_rival(each)]
        fits = [*map(search.exact, close[:1]), *_over_other_earths(best)]
        chosen = reduce(_better, fits, best)
        alike = _ALIKE * chosen.widening**2
        rivals = (f for f in (best, *fits) if _gain(chosen, f) < alike and chosen.differing(f))
        return FoundDescription(chosen, next(rivals, None))


def _over_other_earths(fit: DescriptionFit) -> Iterator[DescriptionFit]:
    """Earth and sag set the beat between two modes, which repeats: they have valleys too."""
    model = fit.model
    move = np.array([_NEXT_VALLEY.get(each.kind, 0.0) for each in model.unknowns])
    if _NEXT_VALLEY.keys() <= {each.kind for each in model.unknowns} and fit.at_noise:
        for start in (fit.positions - move, fit.positions + move):
            if np.abs(model.prior_residuals(start)[move > 0]).max() < _LIKELY_DEVIATIONS:
                yield fit_description(model, model.values(start))


def _gain(fit: DescriptionFit, other: DescriptionFit) -> float:
    more = len(fit.model.resonances) - len(other.model.resonances)
    widening = (fit if more > 0 else other).widening
    return fit.gain_over(other) - more * max(_RESONANCE_GAIN, _ANY_THREE_VALUES * widening**2)


def _better(present: DescriptionFit, other: DescriptionFit) -> DescriptionFit:
    return other if _gain(other, present) > 1 else present
