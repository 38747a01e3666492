"""The diagnosis: the book's verdict, the ripples, the candidates in order, and the doubts."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from hfpath.analysis.diagnosis.findings import Diagnosis, Verdict, candidates_of
from hfpath.analysis.diagnosis.fitted_path import CalibratedHealthy, calibrated_healthy
from hfpath.analysis.diagnosis.hypotheses import MAX_DETUNING, FaultFit, FaultUnknown
from hfpath.analysis.diagnosis.ripple import Ripple, ripples
from hfpath.analysis.diagnosis.search import Search
from hfpath.analysis.path_fit.readings import (
    ANGLE,
    ATTENUATION,
    FEWEST_POINTS,
    INPUT,
    Readings,
    trend,
)
from hfpath.analysis.path_fit.sweeps import check_frequencies, coarse_step, measured_ports, misses
from hfpath.analysis.path_fit.unknowns import FACTOR_STEP, uniform_circuit
from hfpath.analysis.preparation import PreparedPath, prepare
from hfpath.analysis.sweep_warnings import ripple_swing
from hfpath.description.roots import Path
from hfpath.engines import native
from hfpath.engines.averaged_spans import AveragingError
from hfpath.errors import InputError, option
from hfpath.measurements.measurement import Measurement
from hfpath.measurements.readers.measurement_files import as_measurement
from hfpath.models.path import ResolvedPath
from hfpath.numerics.arrays import RealArray
from hfpath.progress import counts_to, listening
from hfpath.quantities import to_si

if TYPE_CHECKING:
    from hfpath.measurements.readers.measurement_files import MeasurementLike

_LOOSE_VALUE = 0.1
_NEAR_THE_NOISE = 1.2
_SAME_FREQUENCY, _SAME_RESISTANCE = 1e-6, 0.01
HEALTHY_DB, SEARCH_DB = 1.0, 3.0  # Shkarin 6.3, which says 3 to 4 dB for the second

UNEXPLAINED = "No candidate explains the measurement down to its noise."
_CALIBRATED = (
    "The path fits with no fault only once its earth, sag and stations are calibrated. Calibrate "
    "the description, so that a later fault shows against it."
)


def diagnose(
    reference: ResolvedPath | MeasurementLike,
    measurement: MeasurementLike,
    *,
    earlier: MeasurementLike | None = None,
    impedance: MeasurementLike | None = None,
    ports: Sequence[object] | None = None,
    limit: float | str = SEARCH_DB,
    progress: Callable[[int, int], None] | None = None,
) -> Diagnosis:
    """Hold a measured path against its model or its past, and rank the likely faults.

    Parameters
    ----------
    reference : Path or Measurement
        The path, or an earlier measurement of it. Faults are ranked only for a path.
    measurement : Measurement, skrf.Network or file name
        Attenuation, input impedance or return loss, at 1 kHz to 30 MHz. The other measurements
        may be given in the same ways.
    earlier : Measurement, optional
        With a path as the reference, the verdict is against this earlier measurement.
    impedance : Measurement, optional
        The input impedance at the sender, if it was measured apart.
    ports : pair of str or int, optional
        The sender and the receiver, by name or by number from 1. By default the first two.
    limit : float or str, default 3
        A larger difference of attenuation, in dB, calls for a search. At least 1 dB.
    progress : callable, optional
        Is called with the number of finished fits, and their total.

    Returns
    -------
    Diagnosis
        The ``verdict``: "healthy" within 1 dB, "search" beyond the limit, else "changed". Also the
        ``ripples`` as distances in m, the ``candidates`` with the best first, and ``warnings``.
        ``explained`` is False if no candidate fits the data down to its noise.

    Notes
    -----
    The limits and the kinds of fault are those of Shkarin's section 6.3, with detuned traps and
    mistuned filters besides. One fault is supposed at a time.

    Examples
    --------
    >>> import hfpath as hf
    >>> before = hf.read_measurement("examples/synthetic-path-earlier.csv")
    >>> now = hf.read_measurement("examples/synthetic-path-now.csv")
    >>> hf.diagnose(before, now, limit="4 dB")
    <Diagnosis: search, +30.91 dB at most>
    """
    prepared = None
    if isinstance(reference, ResolvedPath):
        prepared = prepare(reference)
        earlier = None if earlier is None else as_measurement(earlier, "earlier")
    elif earlier is not None:
        raise InputError("there are two earlier measurements", "Give the path first.")
    else:
        earlier = as_measurement(reference, "reference")
    measurement = as_measurement(measurement)
    impedance = None if impedance is None else as_measurement(impedance, "impedance")
    given = [each for each in (measurement, earlier, impedance) if each is not None]
    limit = to_si(limit, "dB", "limit")
    _check(given, impedance, limit)
    if ports is not None:
        ports = [ports] if isinstance(ports, str) else list(ports)
    if ports and not prepared:
        raise InputError("ports need a description", "Give the path first.")

    readings = Readings.of(measurement, impedance)
    expected, warnings = _on_axis(earlier, readings) if earlier else (readings, [])
    fits: list[FaultFit] = []
    averaging: list[str] = []
    calibrated = None
    if prepared:
        pair = measured_ports(prepared.path, ports, readings)
        warnings += _other_references(measurement, prepared, pair)
        readings, averaging = _with_span_effect(readings, prepared, pair)
        searched = _corrected(readings, earlier, prepared, pair) if earlier else readings
        search = Search(prepared.path, searched, pair)
        with listening(counts_to(progress, "fits")):
            fits = search.fits()
        if calibrated := _better_without_fault(prepared.path, searched, fits[0]):
            fits = [calibrated.fit, *(fit for fit in fits if fit.model.kind != "none")]
            warnings.append(_CALIBRATED)
        if not earlier:
            healthy = calibrated.fit if calibrated else search.without_fault(fits[0])
            expected = Readings(readings.frequency, healthy.curves_at(readings))

    frequency, measured_db, reference_db = _compared(readings, expected)
    if not len(frequency) and limit != SEARCH_DB:
        warnings.append(f"{option('limit')} has no effect with no attenuation to compare")
    best = fits[0] if fits else None
    unexplained = _unexplained(best) if best else []
    earth_factor = math.exp(best.guess.earth) if best else None
    found = Diagnosis(
        verdict=_verdict(measured_db - reference_db, limit),
        reference="earlier" if earlier else "model",
        limit=limit,
        frequency=frequency,
        measured_db=measured_db,
        reference_db=reference_db,
        ripples=tuple(_ripples(readings, expected)),
        candidates=tuple(candidates_of(fits)),
        lengths=best.line_lengths if best else {},
        earth_factor=calibrated.earth_factor if calibrated else earth_factor,
        explained=not unexplained if best else None,
        noise_db=best.noise.get(ATTENUATION) if best else None,
        impedance_noise_db=best.noise.get(INPUT) if best else None,
        path=prepared.path if prepared else None,
        _source=measurement.source,
        _readings=readings,
        _expected=expected,
        _calibrated=calibrated.calibration.path if calibrated else None,
    )
    in_order = [
        *unexplained,
        *(prepared.warnings if prepared else ()),
        *(note for each in given for note in each.warnings),
        *warnings,
        *_sparse_readings(found, prepared, readings),
        *averaging,
        *(_weak_ranking(found, best) if best else ()),
    ]
    return replace(found, warnings=tuple(dict.fromkeys(in_order)))


def _check(given: Sequence[Measurement], impedance: Measurement | None, limit: float) -> None:
    for each in given:
        check_frequencies(each)
    if impedance and impedance.magnitude is None and impedance.return_loss is None:
        raise InputError(
            "it holds no impedance or return loss", "Check its headings.", file=impedance.source
        )
    if not HEALTHY_DB <= limit < math.inf:
        raise InputError(f"the limit is {limit:g} dB", f"Give {HEALTHY_DB:g} dB or more.")


def _better_without_fault(
    path: ResolvedPath, readings: Readings, best: FaultFit
) -> CalibratedHealthy | None:
    """A fault that leaves some misfit may only stand in for a station that is not as described."""
    if best.problem.cut_off or len(readings.frequency) < FEWEST_POINTS:
        return None
    noise = best.noise
    doubtful = any(best.misfit[name] > _NEAR_THE_NOISE * noise[name] for name in noise)
    worth_trying = _unexplained(best) or (doubtful and best.model.scaled)
    if not worth_trying or not isinstance(path, Path):
        return None
    found = calibrated_healthy(path, readings, best)
    return found if found and found.fit.score < best.score else None


def _other_references(
    measurement: Measurement, prepared: PreparedPath, ports: tuple[int, ...]
) -> list[str]:
    """The attenuation and the input impedance both depend on what terminates the path."""
    if measurement.network is None or len(ports) < 2 or measurement.network.nports < 2:
        return []
    measured = measurement.network.z0[0, :2].real
    described = [prepared.circuit.ports[index].z0 for index in ports]
    if np.allclose(measured, described, rtol=_SAME_RESISTANCE):
        return []
    warning = (
        f"The S-parameters are referred to {measured[0]:g} and {measured[1]:g} ohm, but the path's "
        f"ports are {described[0]:g} and {described[1]:g} ohm. The difference may pass for a "
        "fault. Give the ports the analyser's z0, or renormalise the data."
    )
    return [warning]


def _with_span_effect(
    readings: Readings, prepared: PreparedPath, ports: tuple[int, ...]
) -> tuple[Readings, list[str]]:
    """So that the averaging of a tower schedule is not taken for a fault; and the warning of it."""
    if not any(line.schedule for line in prepared.path.lines):
        return readings, []
    circuit, frequency = prepared.circuit, readings.frequency
    exact = native.solve(circuit, frequency)
    uniform = native.solve(uniform_circuit(prepared.path), frequency)
    warning = (
        "The search takes the spans of a tower schedule as a few uniform stretches. In that model "
        f"{AveragingError.of(circuit, frequency, uniform, exact)}. This is corrected for the path "
        "as described, but an error of that size may remain in a candidate's misfit."
    )
    sender = ports[0]
    exact, uniform = exact[:, ports, sender], uniform[:, ports, sender]
    return readings.with_span_effect(exact, uniform, circuit.ports[sender].z0), [warning]


def _compared(readings: Readings, expected: Readings) -> tuple[RealArray, RealArray, RealArray]:
    absent = np.full(len(readings.frequency), np.nan)
    now, before = (each.curves.get(ATTENUATION, absent) for each in (readings, expected))
    both = np.isfinite(now - before)
    return readings.frequency[both], now[both], before[both]


def _verdict(difference: RealArray, limit: float) -> Verdict | None:
    if not len(difference):
        return None
    largest = round(float(np.abs(difference).max()), 9)
    return "search" if largest > limit else "changed" if largest > HEALTHY_DB else "healthy"


def _ripples(readings: Readings, expected: Readings) -> Iterator[Ripple]:
    for name in (name for name in readings.curves if name != ANGLE):
        reference = expected.curve(name) if name in expected.curves else None
        curve = ATTENUATION if name == ATTENUATION else "impedance"
        yield from ripples(curve, readings.curve(name), reference)


def _on_axis(earlier: Measurement, readings: Readings) -> tuple[Readings, list[str]]:
    """The earlier curves at the new frequencies, NaN beyond their band; and any warnings."""
    before = Readings.of(earlier)
    main = next(iter(readings.curves))
    own = readings.curve(main)[0]
    low, high = earlier.frequency[[0, -1]] * (1 + _SAME_FREQUENCY * np.array([-1, 1]))
    shared = own[(low <= own) & (own <= high)]
    if main not in before.curves or not len(shared):
        what = ATTENUATION if main == ATTENUATION else "impedance"
        raise InputError(
            f"the earlier measurement has no {what} in the band of the new one",
            "Check the headings and the units of both.",
            file=earlier.source,
        )
    warnings = []
    if beyond := len(own) - len(shared):
        warnings.append(f"{beyond} points lie beyond the earlier measurement, and are not judged.")
    following = np.searchsorted(earlier.frequency, shared * (1 - _SAME_FREQUENCY))
    if not np.allclose(earlier.frequency.take(following, mode="clip"), shared, _SAME_FREQUENCY):
        warnings.append(
            "The earlier measurement is at other frequencies, so it was interpolated. Where its "
            "step is coarse, ripple may pass for a change: measure at the same frequencies."
        )
    frequency = readings.frequency
    inside = (low <= frequency) & (frequency <= high)
    curves = {
        name: np.where(inside, np.interp(frequency, *before.curve(name)), np.nan)
        for name in before.curves
    }
    return Readings(frequency, curves), warnings


def _corrected(
    readings: Readings, earlier: Measurement, prepared: PreparedPath, ports: tuple[int, ...]
) -> Readings:
    """Take out the slow part of the error that the model had even when the path was healthy."""
    if ATTENUATION not in readings.curves:
        return readings
    before, _ = _with_span_effect(Readings.of(earlier), prepared, ports)
    model = Search(prepared.path, before, ports).levelled().healthy.curves_at(before)
    model_error = trend(before.frequency, before.curves[ATTENUATION] - model[ATTENUATION])
    inside = np.clip(readings.frequency, before.frequency[0], before.frequency[-1])
    return readings.with_attenuation(readings.curves[ATTENUATION] - model_error(inside))


def _sparse_readings(
    found: Diagnosis, prepared: PreparedPath | None, readings: Readings
) -> Iterator[str]:
    if ATTENUATION not in readings.curves:
        yield "With no attenuation there is no verdict, and no search for an unknown branch."
    if len(readings.frequency) < FEWEST_POINTS:
        yield f"Under {FEWEST_POINTS} points are too few to show a ripple or to trust a ranking."
    swings = [ripple.spacing for ripple in found.ripples]
    if prepared:
        swings = [ripple_swing(prepared.circuit, readings.frequency[-1])]
    doubt = "The distances of ripples may be false."
    yield from coarse_step(readings, min(swings, default=np.inf), doubt)


def _unexplained(best: FaultFit) -> list[str]:
    """The warning, if the best fit leaves more than noise."""
    noise = best.noise
    if best.problem.cut_off:
        noise.pop(ATTENUATION, None)  # a meter's noise, which no model follows
    missed = misses(best.misfit, noise, len(best.problem.readings.frequency))
    warning = (
        f"{UNEXPLAINED} The best misses "
        f"{', and '.join(missed)}. Check the description and the switching state; there may be "
        "two faults, or one of another kind."
    ).replace("..", ".")
    return [warning] if missed else []


def _weak_ranking(found: Diagnosis, best: FaultFit) -> Iterator[str]:
    detuned = FaultUnknown.DETUNING in best.values
    if detuned and (
        abs(best.values[FaultUnknown.DETUNING]) > 0.99 * MAX_DETUNING
        or best.standard_error(FaultUnknown.DETUNING, FACTOR_STEP) > _LOOSE_VALUE
    ):
        yield "The data hardly shows the first candidate's value. Measure that unit on the bench."
    sound = any(each.plausible and each.kind == "none" for each in found.candidates)
    if detuned and found.explained and found.verdict == "healthy" and not sound:
        yield (
            f"The attenuation is within {HEALTHY_DB:g} dB of a healthy path's, but the data shows "
            f"that {best.model.description}."
        )
    if found.explained and found.verdict == "search" and found.candidates[0].kind == "none":
        yield (
            "No fault fits better than none. Look at the plot for a stray reading, or for a deep "
            "notch that the model has slightly out of place."
        )
    if found.ambiguous:
        remedy = (
            "Measure from the other end, or in another switching state."
            if INPUT in best.misfit
            else "Measure the input impedance too."
        )
        alike = sum(candidate.plausible for candidate in found.candidates)
        yield f"The data cannot tell the first {alike} candidates apart. {remedy}"
