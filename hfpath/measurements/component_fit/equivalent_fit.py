"""A circuit for a measurement with no schematic, and what to know before trusting it."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from hfpath.description.tags import VALUE_LIMITS, tidy_name
from hfpath.errors import InputError, option, quote
from hfpath.files import one_line
from hfpath.measurements.bench_setup import is_two_port, reference_notes
from hfpath.measurements.component_fit.adjustment import FINEST_SCATTER, Adjustment, ValueProblem
from hfpath.measurements.component_fit.equivalent_result import EquivalentCircuit
from hfpath.measurements.component_fit.filter_kinds import (
    between_working_loads,
    filter_set_up,
    rank_filters,
)
from hfpath.measurements.component_fit.fit_result import (
    FittedValue,
    fitted_component,
    fitted_values,
)
from hfpath.measurements.component_fit.misfit import misfit
from hfpath.measurements.component_fit.residuals import (
    BenchReadings,
    enough_readings,
    left_out_notes,
    outlier_note,
)
from hfpath.measurements.component_fit.two_terminal_choice import choose_circuit
from hfpath.measurements.measurement import Measurement
from hfpath.models.equipment.component import Band, Component
from hfpath.models.equipment.ratings import format_band
from hfpath.models.equipment.resonance import tuning_of
from hfpath.models.equipment.traps import resistive
from hfpath.numerics.lumped import UNITS, LumpedNetwork
from hfpath.progress import stage
from hfpath.quantities import format_quantity, to_si

MOST_KNOWN_VALUES = 6

_PART_NAME = re.compile(r"[RLC][A-Z0-9]{1,8}", re.ASCII)
_READINGS_PER_PART = 2
_STEPS_BETWEEN_READINGS = 12
_LARGEST_UNSEEN_BEND = 0.4  # in ln Z: a peak half as high again as the readings beside it


def fit_equivalent(
    measurement: Measurement,
    known: Mapping[str, float | str] | None,
    *,
    error: float | None,
    band: Band | None,
    side: str | None,
    line_impedance: float | None,
) -> EquivalentCircuit:
    given = _known_values(known or {})
    notes: list[str] = []
    if is_filter := _is_filter(measurement):
        blank, side, notes = filter_set_up(measurement, side, line_impedance)
    else:
        blank = resistive(resistance=1.0)
        blank = replace(blank, nameplate=replace(blank.nameplate, blocking_resistance=None))
    usable = BenchReadings.of(
        measurement, blank, band=band, side=side, line_impedance=line_impedance
    )
    if is_filter:
        usable = between_working_loads(usable, measurement, blank.nameplate)
    readings = enough_readings(usable, len(given), measurement.source)
    notes += [*usable.notes, *left_out_notes(measurement, usable, readings, band)]
    notes += reference_notes(measurement, readings.bench.z0)
    # A wild trial may overflow. It then costs infinitely much, and is dropped.
    with stage("trying circuits") as tried, np.errstate(all="ignore"):
        if is_filter:
            choice = rank_filters(readings, measurement, blank.nameplate, given, error, tried)
        else:
            choice = choose_circuit(readings, given, error, tried)
    notes += [outlier_note(readings.frequency[row]) for row in choice.outliers]
    readings = readings.rows(np.delete(np.arange(len(readings.frequency)), choice.outliers))
    measured_band = (float(readings.frequency[0]), float(readings.frequency[-1]))
    chosen, *rivals = (
        each._replace(component=_named(each.component, measurement.source, measured_band))
        for each in choice.circuits
    )
    network = chosen.component.network
    residuals = readings.residuals(network)
    objections = tuple(filter(None, [misfit(residuals, choice.error)]))
    values, inseparable = _intervals(network, readings, given)
    notes += [*choice.notes, *_passivity(readings, choice.error), *_coarseness(readings, network)]
    if objections:
        notes.append(_advice(measurement, is_filter=is_filter))
    return EquivalentCircuit(
        model=chosen.component,
        component=chosen.component,
        compared=False,
        readings=readings,
        error=choice.error,
        residuals_before=residuals,
        residuals=residuals,
        objections=objections,
        remaining=objections,
        suspects=(),
        suspect_suffices=False,
        values=values,
        inseparable=inseparable,
        notes=tuple(notes),
        warnings=(*measurement.warnings, *notes),
        tuned_frequencies=tuple(
            peak
            for peak in tuning_of(chosen.component, measured_band)
            if measured_band[0] <= peak <= measured_band[1]
        ),
        kind=chosen.kind,
        formula=chosen.formula,
        rivals=tuple(rivals),
        known=tuple(given),
        error_is_stated=error is not None,
    )


def _known_values(known: Mapping[str, float | str]) -> dict[str, float]:
    if not isinstance(known, Mapping):
        raise InputError(f"known is {quote(known)}", 'Give a mapping, such as {"L1": "0.5 mH"}.')
    if len(known) > MOST_KNOWN_VALUES:
        raise InputError(
            f"over {MOST_KNOWN_VALUES} values are known", "List the parts in a model, and fit that."
        )
    values, units = {}, {str(kind): unit for kind, unit in UNITS.items()}
    for written, value in known.items():
        name = str(written).strip().upper()
        if not _PART_NAME.fullmatch(name) or name.startswith("RL"):
            raise InputError(
                f"a known part cannot be called {quote(written)}",
                "Write R, L or C and a number. L1 is a trap's main coil, and CC a filter's "
                "coupling capacitor.",
            )
        if name in values:
            raise InputError(f"{name} is given twice", "Keep one value.")
        values[name] = to_si(value, units[name[0]], name)
        least, most = VALUE_LIMITS[units[name[0]]]
        if not least <= values[name] <= most:
            raise InputError(f"{name} cannot be {quote(value)}", "Give the value of a real part.")
    return values


def _is_filter(measurement: Measurement) -> bool:
    network = measurement.network
    if network is not None and network.nports > 2:
        raise InputError(
            f"this file has {network.nports} ports, and a circuit is found for one or two",
            "Name a model with a pin for each port.",
            file=measurement.source,
        )
    if network is not None and measurement.impedance is not None:
        return is_two_port(measurement)
    return measurement.magnitude is None


def _named(component: Component, file: str, band: Band) -> Component:
    """After its file, so that several units can stand in one path."""
    stem = re.sub(r"[^\w .-]+", " ", one_line(os.path.splitext(os.path.basename(file))[0]))
    model = replace(component, name=tidy_name(stem) or "equivalent")
    fitted = fitted_component(model, component.network, file)
    note = f"equivalent circuit for {format_band(band)}, {fitted.note}"
    return replace(fitted, note=note, measured_band=band)


def _intervals(
    network: LumpedNetwork, readings: BenchReadings, known: Mapping[str, float]
) -> tuple[tuple[FittedValue, ...], tuple[tuple[str, ...], ...]]:
    """Each value with its interval, and the groups that the data cannot separate."""
    own, units = network.values(), network.units()
    names = tuple(name for name in own if name not in known and abs(own[name]) != 1)
    values = {n: FittedValue(n, units[n], v, v, v, v, determined=True) for n, v in own.items()}
    if not names:
        return tuple(values.values()), ()
    residuals = readings.residuals(network)
    weight = max(float(np.std(residuals)), FINEST_SCATTER) / 2
    fit = Adjustment(
        ValueProblem(network, readings, names), np.zeros(len(names)), residuals, weight
    )
    values |= {value.name: value for value in fitted_values(fit)}
    return tuple(values.values()), fit.inseparable()


def _passivity(readings: BenchReadings, error: float) -> Iterator[str]:
    """Noise alone takes a good coil's phase a little past 90 degrees."""
    curves = readings.summary or readings.curves
    is_active = np.zeros(len(readings.frequency), bool)
    if "impedance" in curves:
        is_active |= abs(np.angle(curves["impedance"])) > np.pi / 2 + 4 * error
    for name in {"attenuation", "return loss"} & set(curves):
        is_active |= curves[name].real < -20 * np.log10(1 + 4 * error)
    if len(active := readings.frequency[is_active]):
        yield (
            f"the data is not passive at {len(active)} of {len(is_active)} frequencies, from "
            f"{format_quantity(active[0], 'Hz', 4)} on, and no circuit of R, L and C can follow "
            "it there; check the instrument's calibration"
        )


def _coarseness(readings: BenchReadings, network: LumpedNetwork) -> Iterator[str]:
    count, parts = len(readings.frequency), len(network.elements)
    if count < max(_READINGS_PER_PART * parts, 10):
        yield (
            f"the data is too coarse: {count} readings say little about a circuit of {parts} "
            f"parts; measure at {max(20, 4 * parts)} frequencies or more"
        )
    at_readings = np.arange(count)
    between = np.linspace(0, count - 1, (count - 1) * _STEPS_BETWEEN_READINGS + 1)
    frequency = np.exp(np.interp(between, at_readings, np.log(readings.frequency)))
    response = readings.bench.response(network, frequency)
    curve = np.log(abs(response.impedance() if len(response.z0) == 1 else response.s[:, 1, 0]))
    bends = abs(curve - np.interp(between, at_readings, curve[::_STEPS_BETWEEN_READINGS]))
    if bends.max() > _LARGEST_UNSEEN_BEND:
        yield (
            f"the data is too coarse near {format_quantity(frequency[bends.argmax()], 'Hz', 4)}: "
            "the circuit has a resonance between two readings; measure more points there"
        )


def _advice(measurement: Measurement, *, is_filter: bool) -> str:
    if not is_filter:
        return (
            "the measurement is not explained; if the instrument is less exact, give a larger "
            f"{option('error')}, or fit only the {option('band')} that you need"
        )
    advice = "the measurement is not explained by any known kind of filter or tuner; "
    if measurement.network is not None:
        advice += f"for a trap between two ports, give {option('through', 'series')}; otherwise "
    return advice + "list the unit's own parts in a model, and fit that"
