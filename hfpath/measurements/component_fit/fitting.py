"""Compare a component's model with its measurement, and fit its values."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from itertools import combinations
from typing import TYPE_CHECKING

import numpy as np

from hfpath.description.single_components import ComponentLike, as_component
from hfpath.errors import InputError, option, quote, suggest
from hfpath.measurements.bench_setup import (
    SIDES,
    optional_amount,
    optional_band,
    reference_notes,
    unused_line_impedance,
)
from hfpath.measurements.component_fit.adjustment import (
    FINEST_SCATTER,
    Adjustment,
    SuspectPart,
    ValueProblem,
    objections,
    outlier,
    rank,
    single_changes,
)
from hfpath.measurements.component_fit.equivalent_fit import fit_equivalent
from hfpath.measurements.component_fit.fit_result import (
    ComponentFit,
    fitted_component,
    fitted_values,
)
from hfpath.measurements.component_fit.misfit import BRIDGE_ERROR
from hfpath.measurements.component_fit.residuals import (
    MOST_OUTLIERS,
    BenchReadings,
    enough_readings,
    left_out_notes,
    outlier_note,
    relative_error,
    wave_ports,
)
from hfpath.measurements.measurement import Measurement
from hfpath.measurements.readers.measurement_files import as_measurement
from hfpath.models.equipment.component import BandLike, Component
from hfpath.models.equipment.resonance import tuning_of
from hfpath.models.equipment.roles import ROLES, TRAP
from hfpath.models.equipment.testbench import Bench
from hfpath.numerics.lumped import LumpedElement, LumpedNetwork, coil, resonating

if TYPE_CHECKING:
    from hfpath.measurements.readers.measurement_files import MeasurementLike

_USUAL_Q = 100.0


def guess_coil(measurement: Measurement) -> Component:
    """L1 with its series loss RL1, and across both its capacitance CL1 and a resistor R1.

    R1 stands for the losses that grow with frequency, in the core and by eddy currents.
    """
    if measurement.magnitude is None:
        raise InputError(
            "a coil is fitted to its impedance, and this file holds none",
            "Name another file.",
            file=measurement.source,
        )
    usable = (measurement.frequency > 0) & (measurement.magnitude > 0)
    frequency, magnitude = measurement.frequency[usable], measurement.magnitude[usable]
    peak = int(np.argmax(magnitude)) if usable.any() else 0
    if peak == 0:
        raise InputError(
            "the impedance never rises with frequency, as a coil's does",
            "Measure below the coil's resonance, or name a model to start from.",
            file=measurement.source,
        )
    inductance = float(np.median((magnitude / (2 * np.pi * frequency))[:peak]))
    resonant = peak < len(magnitude) - 1
    series = magnitude[0] / _USUAL_Q
    if measurement.impedance is not None:
        series = max(series / 10, measurement.impedance[usable][0].real)
    line, bus = TRAP.pins
    capacitance = resonating(inductance, float(frequency[peak]) * (1 if resonant else 3))
    across = float(magnitude[peak]) * (1 if resonant else _USUAL_Q)
    elements = (
        *coil("L1", line, bus, inductance, resistance=float(series), capacitance=capacitance),
        LumpedElement("R", "R1", line, bus, across, "core and eddy-current loss"),
    )
    return Component("coil", TRAP.name, LumpedNetwork((line, bus), elements), note="coil")


AUTO = "auto"
MOST_FITTED_VALUES = 30

_READINGS_FOR_SEARCH = 150
_MOST_SUSPECTS = 40
_FAR_BETTER = 3
_IDEAL_WINDING = 20  # its reactance over the resistance of a port


def fit_component(
    model: ComponentLike | None,
    measurement: MeasurementLike,
    *,
    vary: str | Iterable[str] = (),
    error: float | str | None = None,
    band: BandLike | None = None,
    side: str | None = None,
    line_impedance: float | str | None = None,
    known: Mapping[str, float | str] | None = None,
) -> ComponentFit:
    """Hold a model against its measurement, name the part that has drifted, and fit the values.

    Parameters
    ----------
    model
        A component made of R, L and C, its element, or its name in the catalogue. With None, a
        bare coil is fitted. With ``"auto"``, the simplest circuit that explains an impedance is
        found, or for a two-port the closest known kind of coupling filter or tuner.
    measurement
        Its impedance, attenuation or return loss: a `Measurement`, an ``skrf.Network`` or a
        file's name. Of a component with three ports, or a circuit with a part to ground, all
        measured S-parameters are used; the ports are in the order of its pins.
    vary
        The parts to fit, such as ``["C1", "C2"]`` or ``"C1, C2"``. By default, the main parts
        that the data depend on.
    error
        The instrument's error: a fraction, or text in % or dB. The default is the 5 % of the
        simplified bridge in Shkarin's appendix 1; for ``"auto"``, the readings' own scatter.
    band
        The frequencies to use, in Hz. By default, all.
    side
        Where a coupling filter's impedance or return loss was read: "line" or "cable".
    line_impedance
        What loaded a coupling filter's line side, in ohm. By default, its nameplate's.
    known
        For ``"auto"``: the values of parts that the circuit must hold, such as
        ``{"L1": "0.5 mH"}``. L1 is a trap's main coil, and CC a filter's coupling capacitor.

    Returns
    -------
    ComponentFit
        With ``agrees``, ``verdict``, ``suspects``, ``values`` and the fitted ``component``.
        For ``"auto"`` it is an `EquivalentCircuit`.

    Examples
    --------
    >>> import hfpath as hf
    >>> readings = hf.read_measurement("examples/trap-bridge-synthetic.csv")
    >>> trap = hf.load_component("VZ 630-0.5/100-200")
    >>> fit = hf.fit_component(trap, readings, vary="C2", error="5 %")
    >>> fit.agrees, fit.suspects[0].name
    (False, 'C2')
    """
    is_auto = isinstance(model, str) and model.casefold() == AUTO
    model = None if model is None or is_auto else as_component(model)
    measurement, band = as_measurement(measurement), optional_band(band, "band")
    line_impedance = optional_amount(line_impedance, "ohm", "line_impedance")
    error = None if error is None else relative_error(error)
    if error is not None and not 0 < error < 1:
        raise InputError(f"the error cannot be {100 * error:g} %", "Give one between 0 and 100 %.")
    if is_auto:
        if list(vary):
            raise InputError(
                f"{option('vary')} names parts of a model, and auto has none yet",
                f"Drop it. To hold a value, give {option('known')}.",
            )
        return fit_equivalent(
            measurement, known, error=error, band=band, side=side, line_impedance=line_impedance
        )
    if known:
        raise InputError(
            f"{option('known')} is for the model auto",
            f"Write the value in the model, and name the other parts with {option('vary')}.",
        )
    error = error or BRIDGE_ERROR
    component = model or guess_coil(measurement)
    network = component.network
    chosen = _named(network, vary)
    read = partial(
        BenchReadings.of, measurement, component, band=band, line_impedance=line_impedance
    )
    usable = read(side=side)
    readings = enough_readings(usable, len(chosen), measurement.source)
    notes = [*usable.notes, *left_out_notes(measurement, usable, readings, band)]
    notes += unused_line_impedance(component, line_impedance)
    if {"attenuation", "return loss"} & set(readings.curves):
        notes += reference_notes(measurement, readings.bench.z0)
    best, ranked = _explain(network, readings, error, everything=model is None)
    for _ in range(MOST_OUTLIERS):
        if (row := outlier(best.residuals, error)) is None:
            break
        notes.append(outlier_note(readings.frequency[row]))
        readings = readings.rows(np.delete(np.arange(len(readings.frequency)), row))
        best, ranked = _explain(network, readings, error, everything=model is None)

    alone = ranked[0][1]
    final = best
    if chosen:
        final = ValueProblem(network, readings, chosen).solve(
            [{}, alone.by_name, best.by_name], error
        )
    before = readings.residuals(network)
    remaining = objections(final.residuals, best, error)
    reasons = objections(before, best, error) if model else remaining
    if model and reasons:
        sides = (
            SIDES if ROLES[model.role].has_sides and side is None and len(model.pins) == 2 else ()
        )
        notes += _set_up_mistakes(network, usable, {each: read(side=each) for each in sides})
    suspects = tuple(suspect for suspect, _ in ranked) if model and reasons else ()
    left_by_one = objections(readings.residuals(alone.network), best, error)
    fitted = fitted_component(component, final.network, measurement.source)
    notes += _pattern_note(final)
    return ComponentFit(
        model=component,
        component=fitted,
        compared=model is not None,
        readings=readings,
        error=error,
        residuals_before=before,
        residuals=final.residuals,
        objections=reasons,
        remaining=remaining,
        suspects=suspects,
        suspect_suffices=bool(suspects) and not left_by_one,
        values=fitted_values(final),
        inseparable=final.inseparable(),
        notes=tuple(notes),
        warnings=(*measurement.warnings, *notes),
        tuned_frequencies=tuning_of(fitted, (readings.frequency[0], readings.frequency[-1])),
    )


def _explain(
    network: LumpedNetwork, readings: BenchReadings, error: float, *, everything: bool
) -> tuple[Adjustment, list[tuple[SuspectPart, Adjustment]]]:
    """The best curve that the circuit can give, and the best that each part can give alone."""
    search = readings.thinned(_READINGS_FOR_SEARCH)
    sensitivity = _sensitivities(network, search)
    ranked = rank(single_changes(network, search, list(sensitivity)[:_MOST_SUSPECTS], error))
    suspect, alone = ranked[0]
    numbers = len(readings.frequency) * len(readings.residual_names)
    names = (
        tuple(network.values())
        if everything
        else _main_values(network, sensitivity, error, numbers)
    )
    ideal = _ideal_windings(network, readings)
    windings = [name for name in names if name in ideal]
    names = tuple(name for name in names if name not in ideal) or (suspect.name,)
    best = ValueProblem(network, readings, names).solve([{}, alone.by_name], error)
    if suspect.name not in names and alone.scatter < 0.8 * best.scatter:
        best = ValueProblem(network, readings, (*names, suspect.name)).solve([alone.by_name], error)
    # Only the ratios of ideal windings show, so one is freed at a time, if the data call for it.
    while left := [name for name in windings if name not in best.problem.names]:
        trials = (ValueProblem(network, readings, (*best.problem.names, name)) for name in left)
        freed = min((each.solve([best.by_name], error) for each in trials), key=Adjustment.cost)
        if freed.scatter >= 0.8 * best.scatter:
            break
        best = freed
    return best, ranked


def _ideal_windings(network: LumpedNetwork, readings: BenchReadings) -> set[str]:
    """Perfectly coupled inductors whose reactance is too high to load the bench."""
    least = _IDEAL_WINDING * max(readings.bench.z0) / (2 * np.pi * readings.frequency[0])
    values = network.values()
    pairs = ((m.first, m.second) for m in network.mutuals if abs(m.factor) == 1)
    return {name for pair in pairs if max(values[each] for each in pair) > least for name in pair}


def _named(network: LumpedNetwork, vary: str | Iterable[str]) -> tuple[str, ...]:
    if isinstance(vary, str):
        vary = filter(None, map(str.strip, re.split("[,;]", vary)))
    vary = list(map(str, vary))
    values = network.values()
    known = {name.casefold(): name for name in values}
    for name in vary:
        if name.casefold() not in known:
            raise InputError(f"the model has no part {quote(name)}", suggest(name, values))
    names = tuple(dict.fromkeys(known[name.casefold()] for name in vary))
    if len(names) > MOST_FITTED_VALUES:
        raise InputError(f"over {MOST_FITTED_VALUES} values are to be fitted", "Vary fewer.")
    for mutual in network.mutuals:
        if mutual.name in names and abs(mutual.factor) == 1:
            raise InputError(f"{quote(mutual.name)} is a perfect coupling", 'Start from k="0.99".')
    return names


def _sensitivities(network: LumpedNetwork, readings: BenchReadings) -> dict[str, float]:
    """How strongly the readings depend on each element, the strongest first."""
    names = tuple(element.name for element in network.elements)
    jacobian = ValueProblem(network, readings, names).jacobian(np.zeros(len(names)))
    strengths = np.sqrt(np.sum(jacobian**2, axis=(0, 1)))
    return {names[index]: float(strengths[index]) for index in np.argsort(-strengths)}


def _main_values(
    network: LumpedNetwork, sensitivity: dict[str, float], error: float, numbers: int
) -> tuple[str, ...]:
    """Elements that the readings fix, bar the coils' own losses and capacitances.

    Those count only in a bare coil, where they are all there is. Half of the numbers measured are
    kept back to show the scatter.
    """
    bare = not any(element.kind == "C" and not element.part_of for element in network.elements)
    wanted = {element.name for element in network.elements if bare or not element.part_of}
    names = [
        name for name in sensitivity if name in wanted and sensitivity[name] > 3 * error
    ] or list(sensitivity)[:1]
    kept = names[: min(MOST_FITTED_VALUES, numbers // 2)]
    return tuple(element.name for element in network.elements if element.name in kept)


def _set_up_mistakes(
    network: LumpedNetwork, readings: BenchReadings, by_side: dict[str, BenchReadings]
) -> list[str]:
    """Mistakes in the set-up that explain a disagreement far better than the readings as given."""
    others = {}
    if "impedance" in readings.curves:
        mirrored = {name: values.conj() for name, values in readings.curves.items()}
        hint = "with the sign of X reversed; check the arms"
        others[hint] = replace(readings, curves=mirrored)
    if readings.summary:
        others |= _other_connections(readings)
    others |= {f"with {option('side', side)}": other for side, other in by_side.items()}
    given = np.linalg.norm(readings.residuals(network))
    return [
        f"the model agrees far better {hint}"
        for hint, other in others.items()
        if _FAR_BETTER * np.linalg.norm(other.residuals(network)) < given
    ]


def _other_connections(readings: BenchReadings) -> dict[str, BenchReadings]:
    """The S-parameters as they would be with two ports swapped, or with a winding reversed."""
    curves = {pair: name for name in readings.curves if (pair := wave_ports(name))}
    ports, others = sorted({row for row, _ in curves}), {}
    # Of two ports, reversing either gives the same S-parameters.
    reversible = ports[1:] if len(ports) == 2 else ports
    for port in reversible:
        signed = {
            name: readings.curves[name] * (-1 if pair.count(port) == 1 else 1)
            for pair, name in curves.items()
        }
        others[f"with the polarity of port {port + 1} reversed"] = replace(readings, curves=signed)
    for a, b in combinations(ports, 2):
        other, z0 = {a: b, b: a}, readings.bench.z0
        moved = {
            name: curves.get((other.get(row, row), other.get(column, column)), "")
            for (row, column), name in curves.items()
        }
        if all(moved.values()):
            others[f"with ports {a + 1} and {b + 1} swapped"] = replace(
                readings,
                curves={name: readings.curves[source] for name, source in moved.items()},
                bench=Bench(tuple(z0[other.get(port, port)] for port in range(len(z0)))),
            )
    return others


def _pattern_note(fit: Adjustment) -> tuple[str, ...]:
    """Noise leaves neighbouring residuals unrelated; a flaw of the model makes them alike."""
    if fit.scatter <= 10 * FINEST_SCATTER:
        return ()
    autocorrelation = np.sum(fit.residuals[1:] * fit.residuals[:-1]) / fit.cost()
    if autocorrelation < max(0.5, 3.5 / np.sqrt(fit.residuals.size)):
        return ()
    return (
        "what the fit leaves is a smooth curve, not scatter, so the model or the instrument has a "
        "systematic error that the intervals do not include",
    )
