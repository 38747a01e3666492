"""The known kinds of coupling filter and tuner, each fitted to a two-port, and ranked."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import product

import numpy as np

from hfpath.errors import InputError, option, quote, suggest
from hfpath.measurements.component_fit.adjustment import Adjustment, ValueProblem
from hfpath.measurements.component_fit.equivalent_result import Choice, Rival
from hfpath.measurements.component_fit.impedance_fit import savable
from hfpath.measurements.component_fit.misfit import misfit, own_error
from hfpath.measurements.component_fit.residuals import BenchReadings, Curves, measured_waves
from hfpath.measurements.measurement import Measurement
from hfpath.models.equipment.component import Component, Nameplate
from hfpath.models.equipment.filters import FILTER, Rating, band_pass, high_pass, ideal
from hfpath.models.equipment.resonance import prominent_peaks
from hfpath.models.equipment.testbench import LINE_IMPEDANCE, NOMINAL_IMPEDANCE, Bench, Response
from hfpath.models.equipment.tuners import TunerRating, tuner
from hfpath.numerics.lumped import LumpedNetwork
from hfpath.progress import Stage
from hfpath.touchstone.waves import renormalised

COUPLING_CAPACITOR = "CC"

_READINGS_FOR_SEARCH = 60
_STARTS_FITTED = 2
_CAPACITANCES = (2.2e-9, 4.7e-9, 10e-9, 22e-9)
_BAND_RATIOS = (1.3, 2.0, 4.0)
_CENTRES = 5
_NARROWEST = 1.01  # a band's edge over its centre
_DRAIN_COIL = 10e-3

# Each makes a design from the coupling capacitance, the line and cable impedances, and a band.
_Design = Callable[[float, float, float, tuple[float, float]], Component]


def _filter(build: Callable[[Rating], Component]) -> _Design:
    return lambda capacitance, line, cable, band: build(
        Rating(capacitance=capacitance, line_impedance=line, cable_impedance=cable, band=band)
    )


def _tuner(*, two_frequencies: bool, drain_coil: float | None = None) -> _Design:
    return lambda capacitance, line, cable, band: tuner(
        TunerRating(
            capacitance=capacitance,
            line_impedance=line,
            cable_impedance=cable,
            frequency=band[0] if two_frequencies else float(np.sqrt(band[0] * band[1])),
            second_frequency=band[1] if two_frequencies else None,
            drain_coil=drain_coil,
        )
    )


_KINDS = {
    "high-pass filter": _filter(high_pass),
    "band-pass filter": _filter(band_pass),
    "single-frequency tuner": _tuner(two_frequencies=False),
    "single-frequency tuner with a drain coil": _tuner(
        two_frequencies=False, drain_coil=_DRAIN_COIL
    ),
    "two-frequency tuner": _tuner(two_frequencies=True),
}


def filter_set_up(
    measurement: Measurement, side: str | None, line_impedance: float | None
) -> tuple[Component, str | None, list[str]]:
    """A stand-in with the nameplate that the fitted filter gets, port 1's side, and warnings."""
    network, notes = measurement.network, []
    line, cable = line_impedance, NOMINAL_IMPEDANCE
    if network is not None and network.nports == 2:
        low, high = sorted(network.z0[0].real.tolist())
        if low < high:
            line, cable = line or high, low
        elif side is None and network.s[:, 1, 1].any():
            # At the lowest frequency the capacitor is nearly open, and the winding shorted.
            is_turned = network.s[0, 1, 1].real > network.s[0, 0, 0].real
            side = "cable" if is_turned else "line"
            notes += ["port 1 is taken as the cable's, by its low impedance"] if is_turned else []
    if line is None:
        line = LINE_IMPEDANCE
        notes.append(
            f"the filter is taken to work between {line:g} and {cable:g} ohm; "
            f"give the line's with {option('line_impedance')}"
        )
    return ideal(line_impedance=line, cable_impedance=cable), side, notes


def between_working_loads(
    readings: BenchReadings, measurement: Measurement, plate: Nameplate
) -> BenchReadings:
    """All four S-parameters, if they were measured, at the line's and the cable's impedance.

    One impedance and the attenuation leave the other side open, and 50 ohm hides the pass band.
    """
    network = measurement.network
    if network is None or network.nports != 2 or not network.s.any(axis=0).all():
        return readings
    bench = Bench(FILTER.references(plate, 2))
    order = slice(None, None, -1 if readings.ports["impedance"] else 1)
    rows = np.isin(measurement.frequency, readings.frequency)
    s = renormalised(network, list(bench.z0[order])).s[rows, order, order]
    response = Response(readings.frequency, s, bench.z0)
    summary: Curves = {"impedance": response.impedance(), "attenuation": response.attenuation()}
    return BenchReadings(readings.frequency, measured_waves(s), {}, bench, summary, readings.notes)


def rank_filters(
    readings: BenchReadings,
    measurement: Measurement,
    plate: Nameplate,
    known: Mapping[str, float],
    error: float | None,
    tried: Stage,
) -> Choice:
    """First the simplest kind that explains the readings, then the others by their residual."""
    search, fits, parts = readings.thinned(_READINGS_FOR_SEARCH), {}, set()
    for kind, design in _KINDS.items():
        starts = list(_starts(design, readings, plate, known))
        parts |= {element.name for start in starts for element in start.elements}
        starts = [
            each.with_values(known) for each in starts if known.keys() <= each.values().keys()
        ]
        if readings.summary:
            starts += [_reversed(start) for start in starts]
        starts.sort(key=lambda start: float(np.sum(search.residuals(start) ** 2)))
        trials = []
        for start in starts[:_STARTS_FITTED]:
            trials.append(_fitted(start, search, known, 0.01, evaluations=25))
            tried.advance()
        if trials:
            best = min(trials, key=Adjustment.cost)
            fits[kind] = _fitted(best.network, readings, known, best.scatter, evaluations=15)
    if not fits:
        unknown = next((name for name in known if name not in parts), ", ".join(known))
        raise InputError(
            f"no known kind of filter or tuner has {quote(unknown)}",
            suggest(unknown, sorted(parts)),
        )
    order = sorted(fits, key=lambda kind: fits[kind].cost())
    closest = fits[order[0]]
    error = error or own_error(closest.residuals, len(closest.log_ratios))
    explaining = (kind for kind in order if not misfit(fits[kind].residuals, error))
    first = min(explaining, key=lambda kind: len(fits[kind].network.elements), default=order[0])
    circuits = []
    for kind in dict.fromkeys([first, *order]):
        network = _with_polarity(fits[kind].network, readings, measurement)
        limited = {e.name: float(np.clip(e.value, *savable(e.kind))) for e in network.elements}
        network = network.with_values(limited)
        rms = float(np.sqrt(np.mean(readings.fractions(readings.residuals(network)) ** 2)))
        circuits.append(Rival(Component("", FILTER.name, network, plate), kind, "", rms))
    notes = []
    if not readings.summary:
        notes.append(
            "the readings do not fix a two-port, so the circuit's impedances and phase may differ "
            "from the unit's; measure all four S-parameters to be sure of them"
        )
    return Choice(circuits, error, [], notes)


def _starts(
    design: _Design, readings: BenchReadings, plate: Nameplate, known: Mapping[str, float]
) -> Iterator[LumpedNetwork]:
    capacitances: tuple[float, ...] = _CAPACITANCES
    curves = readings.summary or readings.curves
    if COUPLING_CAPACITOR in known:
        capacitances = (known[COUPLING_CAPACITOR],)
    elif "impedance" in curves and not readings.ports.get("impedance"):
        reactance = curves["impedance"][0].imag
        if reactance < 0:
            apparent = float(-1 / (2 * np.pi * readings.frequency[0] * reactance))
            capacitances = (apparent, apparent / 1.4, apparent / 2)
    line, cable = FILTER.references(plate, 2)
    for capacitance, band in product(capacitances, _likely_bands(readings)):
        with suppress(InputError):  # not every such nameplate can be designed
            yield design(capacitance, line, cable, band).network


def _likely_bands(readings: BenchReadings) -> Iterator[tuple[float, float]]:
    """Where the loss is least. Unless that was read between working loads, all over the sweep."""
    frequency, curves = readings.frequency, readings.summary or readings.curves
    if "attenuation" in curves:
        loss = curves["attenuation"].real
        for excess_db in (0.3, 1.0, 3.0):
            passing = frequency[loss <= loss.min() + excess_db]
            yield float(passing[0]) / _NARROWEST, float(passing[-1]) * _NARROWEST
        dips = np.array(prominent_peaks(-loss, 1.0))
        if len(dips) > 1:
            low, high = np.sort(frequency[dips[np.argsort(loss[dips])[:2]]])
            yield float(low), float(high)
    if not readings.summary:
        centres = np.geomspace(frequency[0], frequency[-1], 2 * _CENTRES + 1)[1::2].tolist()
        for centre, ratio in product(centres, _BAND_RATIOS):
            yield centre / ratio**0.5, centre * ratio**0.5


def _fitted(
    start: LumpedNetwork,
    readings: BenchReadings,
    known: Mapping[str, float],
    scatter: float,
    *,
    evaluations: int,
) -> Adjustment:
    """A series coil hides the transformer's leakage, so k is fitted only where there is none."""
    names = [element.name for element in start.elements if element.name not in known]
    if all(each.name in start.coupled for each in start.elements if each.kind == "L"):
        names += [mutual.name for mutual in start.mutuals]
    problem = ValueProblem(start, readings, tuple(names))
    return problem.descend(np.zeros(len(names)), scatter, evaluations)


def _with_polarity(
    network: LumpedNetwork, readings: BenchReadings, measurement: Measurement
) -> LumpedNetwork:
    """The attenuation does not show which way the windings are wound, and S21 does."""
    if readings.summary or measurement.network is None or measurement.network.nports < 2:
        return network
    measured = measurement.network.s[np.isin(measurement.frequency, readings.frequency), 1, 0]
    modelled = readings.bench.response(network, readings.frequency).s[:, 1, 0]
    return network if np.vdot(modelled, measured).real >= 0 else _reversed(network)


def _reversed(network: LumpedNetwork) -> LumpedNetwork:
    return replace(network, mutuals=tuple(replace(m, factor=-m.factor) for m in network.mutuals))
