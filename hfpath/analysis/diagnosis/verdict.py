"""The diagnosis: the book's verdict, the ripples, and the candidates in order."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from hfpath.analysis.diagnosis.fitting import Fit
from hfpath.analysis.diagnosis.readings import ATTENUATION, MAGNITUDE, REFLECTION, Readings, trend
from hfpath.analysis.diagnosis.results import Candidate, Diagnosis, Verdict, candidates_of
from hfpath.analysis.diagnosis.ripple import Ripple, ripples
from hfpath.analysis.diagnosis.search import Search
from hfpath.analysis.sampling import coarse_sweep_warnings
from hfpath.arrays import RealArray
from hfpath.errors import InputError
from hfpath.generators.circuit import build_circuit
from hfpath.measurements.data import Measurement
from hfpath.models.path import Path, Sweep
from hfpath.quantities import format_quantity
from hfpath.simplified.route import port_pair

HEALTHY_DB, SEARCH_DB = 1.0, 3.0  # Shkarin 6.3, which says 3 to 4 dB for the second
POINTS_PER_SWING = 3  # the same section

_HIGHEST_FREQUENCY = 30e6
_EXPLAINED_DB = 1.0
_FEWEST_POINTS = 12


def diagnose(
    reference: Path | Measurement,
    measurement: Measurement,
    *,
    earlier: Measurement | None = None,
    impedance: Measurement | None = None,
    ports: Sequence[str] | None = None,
    limit: float = SEARCH_DB,
    progress: Callable[[int, int], None] | None = None,
) -> Diagnosis:
    """Hold a measured path against its model, or against an earlier measurement (Shkarin, 6.3).

    Faults are ranked if ``reference`` is a path; the verdict is then against ``earlier``, if that
    is given. ``impedance`` is the input impedance at the first of ``ports``, if it was measured
    apart. A difference above ``limit`` dB calls for a search.
    """
    path, earlier = _references(reference, measurement, earlier, impedance, limit)
    readings = Readings.of(measurement, impedance)
    _check_frequencies(readings, measurement)
    warnings: list[str] = []
    fits: list[Fit] = []
    if path:
        pair = (
            port_pair(path, ports)
            if len(path.ports) > 1 or ATTENUATION in readings.curves
            else (0,)
        )
        search = Search(path, _calibrated(path, pair, readings, earlier), pair)
        fits = search.fits(progress)
        warnings += _step_warnings(path, readings)
    if earlier:
        expected = _on_axis(earlier, readings, warnings)
    else:
        expected = Readings(readings.frequency, search.healthy.curves_at(readings))
    frequency, measured_db, reference_db = _compared(readings, expected)
    largest = np.abs(measured_db - reference_db).max(initial=0.0)
    verdict: Verdict = (
        "search" if largest > limit else "changed" if largest > HEALTHY_DB else "healthy"
    )
    found = [
        ripple
        for name in (ATTENUATION, MAGNITUDE, REFLECTION)
        if name in readings.curves
        for ripple in ripples(
            ATTENUATION if name == ATTENUATION else "impedance",
            readings.curve(name),
            expected.curve(name) if name in expected.curves else None,
        )
    ]
    candidates = tuple(candidates_of(fits))
    lines = {run.name for run in (*path.lines, *path.cables)} if path else set()
    return Diagnosis(
        verdict if len(frequency) else None,
        "earlier" if earlier else "model",
        limit,
        frequency,
        measured_db,
        reference_db,
        tuple(found),
        candidates,
        {name: x for name, x in fits[0].lengths.items() if name in lines} if fits else {},
        math.exp(fits[0].guess.earth) if fits else None,
        (*warnings, *_doubts(readings, found, candidates)),
        readings,
        expected,
    )


def _references(
    reference: object,
    measurement: object,
    earlier: Measurement | None,
    impedance: Measurement | None,
    limit: float,
) -> tuple[Path | None, Measurement | None]:
    others = (measurement, *filter(None, (earlier, impedance)))
    if not isinstance(reference, Path | Measurement) or not all(
        isinstance(each, Measurement) for each in others
    ):
        raise InputError(
            "diagnose needs a path or a measurement, and then a measurement",
            "Read the files with hfpath.load and hfpath.read_measurement first.",
        )
    if impedance and impedance.magnitude is None and impedance.return_loss is None:
        raise InputError(
            "it holds no impedance or return loss", "Check its headings.", file=impedance.source
        )
    if not HEALTHY_DB <= limit < math.inf:
        raise InputError(f"the limit is {limit:g} dB", f"Give {HEALTHY_DB:g} dB or more.")
    if isinstance(reference, Path):
        return reference, earlier
    if earlier:
        raise InputError("there are two earlier measurements", "Name the path's description first.")
    return None, reference


def _check_frequencies(readings: Readings, measurement: Measurement) -> None:
    if not readings.curves:
        raise InputError(
            "it holds no attenuation, impedance or return loss", file=measurement.source
        )
    if readings.frequency[0] < 1e3 or readings.frequency[-1] > _HIGHEST_FREQUENCY:
        span = " to ".join(format_quantity(f, "Hz") for f in readings.frequency[[0, -1]])
        raise InputError(
            f"the frequencies run from {span}",
            "Check their unit: diagnosis takes 1 kHz to 30 MHz.",
            file=measurement.source,
        )


def _calibrated(
    path: Path, ports: tuple[int, ...], readings: Readings, earlier: Measurement | None
) -> Readings:
    """Take out the slow part of what the model already missed when the path was healthy."""
    if earlier is None or earlier.attenuation is None or ATTENUATION not in readings.curves:
        return readings
    before = Readings(earlier.frequency, {ATTENUATION: earlier.attenuation})
    _check_frequencies(before, earlier)
    missed = (
        earlier.attenuation - Search(path, before, ports).healthy.curves_at(before)[ATTENUATION]
    )
    inside = np.clip(readings.frequency, *earlier.frequency[[0, -1]])
    return readings.with_attenuation(
        readings.curves[ATTENUATION] - trend(earlier.frequency, missed)(inside)
    )


def _on_axis(earlier: Measurement, readings: Readings, warnings: list[str]) -> Readings:
    """The earlier curves at the new frequencies; NaN beyond their band."""
    before, frequency = Readings.of(earlier), readings.frequency
    low, high = earlier.frequency[0] * (1 - 1e-9), earlier.frequency[-1] * (1 + 1e-9)
    inside = (low <= frequency) & (frequency <= high)
    curves = {
        name: np.where(inside, np.interp(frequency, *before.curve(name)), np.nan)
        for name in before.curves
        if name in readings.curves
    }
    expected = Readings(frequency, curves)
    compared = _compared(readings, expected)[0]
    if not curves or not inside.any() or (ATTENUATION in readings.curves and not len(compared)):
        raise InputError(
            "the earlier measurement has no curve in common with the new one in its band",
            "Check both files with hfpath measured.",
            file=earlier.source,
        )
    if not inside.all():
        warnings.append(
            f"{(~inside).sum()} points lie beyond the earlier measurement, and have no verdict."
        )
    nearest = earlier.frequency[
        np.searchsorted(earlier.frequency, compared * (1 - 1e-9)).clip(
            max=len(earlier.frequency) - 1
        )
    ]
    if not np.allclose(nearest, compared, rtol=1e-6):
        warnings.append(
            "The earlier measurement is at other frequencies, so it was interpolated. Where its "
            "step is coarse, ripple may pass for a change: measure at the same frequencies."
        )
    return expected


def _compared(readings: Readings, expected: Readings) -> tuple[RealArray, RealArray, RealArray]:
    absent = np.full(len(readings.frequency), np.nan)
    now, before = (each.curves.get(ATTENUATION, absent) for each in (readings, expected))
    both = np.isfinite(now - before)
    return readings.frequency[both], now[both], before[both]


def _step(readings: Readings) -> float:
    steps = (np.diff(readings.curve(name)[0]) for name in readings.curves)
    return max((float(np.median(each)) for each in steps if len(each)), default=0.0)


def _step_warnings(path: Path, readings: Readings) -> list[str]:
    low, high = readings.frequency[[0, -1]]
    points = round((high - low) / (_step(readings) or math.inf)) + 1
    return coarse_sweep_warnings(build_circuit(path), Sweep(low, high, points))


def _doubts(
    readings: Readings, found: Sequence[Ripple], candidates: Sequence[Candidate]
) -> Iterator[str]:
    if ATTENUATION not in readings.curves:
        yield "With no attenuation there is no verdict, and no search for an unknown branch."
    if len(readings.frequency) < _FEWEST_POINTS:
        yield f"Under {_FEWEST_POINTS} points are too few to show a ripple or to trust a ranking."
    step = _step(readings)
    if not candidates:
        if any(step * POINTS_PER_SWING > ripple.spacing for ripple in found):
            shown = format_quantity(step, "Hz", 3)
            yield f"The step of {shown} is too coarse for the ripple, so distances may be false."
        return
    best, alike = candidates[0], sum(candidate.plausible for candidate in candidates)
    misfits = (
        0.0 if best._fit.problem.cut_off and best.impedance_misfit_db else best.misfit_db,
        best.impedance_misfit_db,
    )
    if max(misfit or 0.0 for misfit in misfits) > _EXPLAINED_DB and not best._fit.problem.cut_off:
        yield (
            "No candidate explains the measurement well. Check the description and the switching "
            "state; there may be two faults, or one of another kind."
        )
    if alike > 1:
        remedy = (
            "Measure the input impedance too."
            if best.impedance_misfit_db is None
            else "Measure from the other end, or in another switching state."
        )
        yield f"The data cannot tell the first {alike} candidates apart. {remedy}"
