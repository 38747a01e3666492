"""What the user should know before trusting a diagnosis."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from hfpath.analysis.diagnosis.fitting import Fit
from hfpath.analysis.diagnosis.readings import ATTENUATION, FEWEST_POINTS, Readings
from hfpath.analysis.diagnosis.results import Diagnosis
from hfpath.analysis.sampling import POINTS_PER_SWING, ripple_swing
from hfpath.generators.circuit import build_circuit
from hfpath.models.path import Path
from hfpath.quantities import format_quantity

_EXPLAINED_DB = 1.0


def doubts(
    found: Diagnosis, path: Path | None, readings: Readings, fits: Sequence[Fit]
) -> Iterator[str]:
    if ATTENUATION not in readings.curves:
        yield "With no attenuation there is no verdict, and no search for an unknown branch."
    if len(readings.frequency) < FEWEST_POINTS:
        yield f"Under {FEWEST_POINTS} points are too few to show a ripple or to trust a ranking."
    swings = [ripple.spacing for ripple in found.ripples]
    if path:
        swings = [ripple_swing(build_circuit(path), readings.frequency[-1])]
    yield from _coarse_step(readings, min(swings, default=np.inf))
    if fits:
        yield from _weak_ranking(found, fits[0])


def _coarse_step(readings: Readings, swing: float) -> Iterator[str]:
    steps = (np.diff(readings.curve(name)[0]) for name in readings.curves)
    step = max((float(np.median(each)) for each in steps if len(each)), default=0.0)
    if step * POINTS_PER_SWING > swing:
        shown = (format_quantity(f, "Hz", 3) for f in (step, swing, swing / POINTS_PER_SWING))
        yield (
            "The step of {} is too coarse for the ripple, whose extremes are {} apart by (2.7). "
            "The distances of ripples may be false. Measure every {} or less."
        ).format(*shown)


def _weak_ranking(found: Diagnosis, best: Fit) -> Iterator[str]:
    misfit = dict(best.misfit)
    if best.problem.cut_off:
        misfit.pop(ATTENUATION, None)  # a meter's noise, which no model follows
    if max(misfit.values(), default=0.0) > _EXPLAINED_DB:
        yield (
            "No candidate explains the measurement well. Check the description and the switching "
            "state; there may be two faults, or one of another kind."
        )
    elif found.verdict == "search" and found.candidates[0].kind == "none":
        yield (
            "No fault fits better than none. Look at the plot for a stray reading, or for a deep "
            "notch that the model has slightly out of place."
        )
    if found.ambiguous:
        remedy = (
            "Measure from the other end, or in another switching state."
            if "input" in misfit
            else "Measure the input impedance too."
        )
        alike = sum(candidate.plausible for candidate in found.candidates)
        yield f"The data cannot tell the first {alike} candidates apart. {remedy}"
