"""The circuit for an impedance: known kinds of trap first, then a search, then known values."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import cast

import numpy as np

from hfpath.measurements.component_fit.adjustment import outlier
from hfpath.measurements.component_fit.circuit_search import CircuitSearch
from hfpath.measurements.component_fit.equivalent_result import Choice, Rival
from hfpath.measurements.component_fit.impedance_fit import FittedCircuit, ImpedanceProblem
from hfpath.measurements.component_fit.misfit import LEAST_OWN_ERROR, misfit
from hfpath.measurements.component_fit.residuals import MOST_OUTLIERS, BenchReadings
from hfpath.measurements.component_fit.trap_circuits import (
    MAIN_COIL,
    NamedCircuit,
    kind_of,
    known_kinds,
    main_coil,
    single_parts,
)
from hfpath.models.equipment.component import Component, format_value
from hfpath.models.equipment.traps import TRAP
from hfpath.numerics.lumped import UNITS, Kind
from hfpath.numerics.series_parallel import Group, Part, joined
from hfpath.progress import Stage

_READINGS_FOR_SEARCH = 320
_READINGS_FOR_SIGN = 100
_MOST_RIVALS = 4
_STARTS_FOR_KNOWN_VALUES = 12
_ABOUT_AS_GOOD = 1.1  # a ratio of r.m.s. residuals
_POLISHING_STEPS = 100
_ROUNDING = 1e-8  # the square of a residual that computed data leaves


def choose_circuit(
    readings: BenchReadings, known: Mapping[str, float], error: float | None, tried: Stage
) -> Choice:
    whole = _problem(readings)
    kinds = list(known_kinds(whole.frequency, abs(whole.measured)))
    starts = [circuit for _, circuit in kinds] + [
        *single_parts(whole.frequency, abs(whole.measured))
    ]
    search = _searched(_problem(readings.thinned(_READINGS_FOR_SEARCH)), starts, error, tried)
    if len(search.problem.frequency) < len(whole.frequency):
        # The readings that were passed over may hold a narrow resonance.
        search = _searched(whole, _leading(search), error, tried, grow=bool(search.simplest()))
    outliers: list[int] = []
    if cleaned := _without_outliers(search, readings):
        outliers, readings = cleaned
        search = _searched(_problem(readings), [*starts, *_leading(search)], error, tried)
    notes = []
    if not whole.has_phase:
        notes.append(
            "only |Z| was measured, so the circuit's phase is inferred, and its resistance is "
            "unreliable wherever it is small beside the reactance"
        )
    elif not search.simplest() and _is_mirrored(
        readings.thinned(_READINGS_FOR_SIGN), starts, error, tried
    ):
        notes.append("a circuit explains the readings with the sign of X reversed; check that sign")
    if known:
        free, lowest = search, float(whole.frequency[0])
        held = [each for circuit in _leading(free) for each in _holding(circuit, known, lowest)]
        search = _searched(free.problem, held, free.error, tried)
        notes += _disagreement(_chosen(free), _chosen(search), known, lowest)
    kind_of_shape = {circuit.shape: kind for kind, circuit in kinds}
    circuits = [
        _described(
            search.problem.fit(each.circuit, _POLISHING_STEPS, 1e-6), readings, kind_of_shape
        )
        for each in _rivals(search, _likeliest(search, kind_of_shape))
    ]
    return Choice(circuits[: 1 + _MOST_RIVALS], search.error, outliers, notes)


def _likeliest(search: CircuitSearch, kind_of_shape: Mapping[str, str]) -> FittedCircuit:
    """Circuits of one impedance fit alike. Take a known kind, or else the least nested."""
    chosen, error = _chosen(search), search.error
    within_noise = chosen.cost * (1 + 4 / chosen.residuals.size) + _ROUNDING * chosen.residuals.size
    equals = [chosen]
    for each in _rivals(search, chosen):
        if each.size == chosen.size and not misfit(each.residuals, error):
            if kind_of(each.circuit, kind_of_shape):
                return each
            equals += [each] if each.cost <= within_noise else []
    return min(equals, key=lambda each: (each.circuit.depth, each.circuit.shape))


def _problem(readings: BenchReadings) -> ImpedanceProblem:
    (measured,) = readings.curves.values()
    return ImpedanceProblem(readings.frequency, measured)


def _searched(
    problem: ImpedanceProblem,
    starts: list[Group],
    error: float | None,
    tried: Stage,
    *,
    grow: bool = True,
) -> CircuitSearch:
    search = CircuitSearch(problem, error, tried)
    search.consider(starts, fully_fitted=len(starts))
    if grow:
        search.run()
    return search


def _is_mirrored(
    readings: BenchReadings, starts: list[Group], error: float | None, tried: Stage
) -> bool:
    """Whether a circuit explains the readings with the sign of X reversed."""
    (measured,) = readings.curves.values()
    mirrored = ImpedanceProblem(readings.frequency, measured.conj())
    return bool(_searched(mirrored, starts, error, tried).simplest())


def _chosen(search: CircuitSearch) -> FittedCircuit:
    """If none explains the readings: the simplest that does about as well as the best."""
    limit = _ABOUT_AS_GOOD**2 * search.best.cost
    return search.simplest() or next(f for f in search.closest_by_size() if f.cost <= limit)


def _leading(search: CircuitSearch) -> list[Group]:
    """Where to start another search of the same unit."""
    chosen = _chosen(search)
    leading = [*_rivals(search, chosen)[:_STARTS_FOR_KNOWN_VALUES], *search.closest_by_size()]
    return [each.circuit for each in dict.fromkeys(leading) if each.size <= chosen.size + 3]


def _rivals(search: CircuitSearch, chosen: FittedCircuit) -> list[FittedCircuit]:
    """The chosen one, and then those of no more parts that do about as well."""
    limit = _ABOUT_AS_GOOD**2 * chosen.cost + _ROUNDING * chosen.residuals.size
    error = search.error
    close = (
        each
        for each in search.found.values()
        if each is not chosen
        and each.size <= chosen.size
        and (each.cost <= limit or not misfit(each.residuals, error))
    )
    return [chosen, *sorted(close, key=lambda each: each.cost)[: 3 * _MOST_RIVALS]]


def _without_outliers(
    search: CircuitSearch, readings: BenchReadings
) -> tuple[list[int], BenchReadings] | None:
    """The lone readings that alone keep a simpler circuit from explaining the rest, if any.

    Otherwise the search would spend a resonator on each miswritten reading.
    """
    simplest, everything = search.simplest(), np.arange(len(readings.frequency))
    for fitted in search.closest_by_size():
        if simplest and fitted.size > simplest.size:
            break
        kept = everything
        for _ in range(MOST_OUTLIERS):
            if (row := outlier(fitted.residuals, search.stated_error or LEAST_OWN_ERROR)) is None:
                break
            kept = np.delete(kept, row)
            fitted = _problem(readings.rows(kept)).fit(fitted.circuit, _POLISHING_STEPS)
        if len(kept) < len(everything) and not misfit(fitted.residuals, search.error):
            return np.setdiff1d(everything, kept).tolist(), readings.rows(kept)
    return None


def _holding(circuit: Group, known: Mapping[str, float], lowest: float) -> Iterator[Group]:
    """The circuit with each known value in the place of a part like it, or else across it all."""
    if not known:
        yield circuit
        return
    (name, value), *rest = known.items()
    part, parts = Part(cast("Kind", name[0]), value, name), circuit.parts
    places = _places_for(part, circuit, lowest)
    options = [circuit.with_parts([*parts[:at], part, *parts[at + 1 :]]) for at in places]
    for option in options or [joined([circuit, part], series=False)]:
        yield from _holding(option, dict(rest), lowest)


def _places_for(known: Part, circuit: Group, lowest: float) -> list[int]:
    parts = circuit.parts
    alike = [at for at, part in enumerate(parts) if part.kind == known.kind and not part.name]
    if known.name == MAIN_COIL and (at := main_coil(circuit, lowest)) in alike:
        return [at]
    return sorted(alike, key=lambda at: abs(np.log(parts[at].value / known.value)))[:1]


def _disagreement(
    free: FittedCircuit, held: FittedCircuit, known: Mapping[str, float], lowest: float
) -> list[str]:
    """A wrong value is made up for with more parts, which would hide it."""
    if held.size <= free.size and held.cost <= 1.5 * free.cost:
        return []
    parts, found = free.circuit.parts, []
    for name, value in known.items():
        part = Part(cast("Kind", name[0]), value, name)
        for at in _places_for(part, free.circuit, lowest):
            found.append(f"{format_value(parts[at].value, UNITS[part.kind])} for {name}")
    return [
        "with no known value, a simpler or closer circuit is found, with "
        f"{' and '.join(found) or 'no such part'}; check what was given, since a nameplate states "
        "the value at the mains frequency, within a tolerance"
    ]


def _described(
    fitted: FittedCircuit, readings: BenchReadings, kind_of_shape: Mapping[str, str]
) -> Rival:
    named = NamedCircuit(fitted.circuit, float(readings.frequency[0]))
    rms = float(np.sqrt(np.mean(readings.fractions(fitted.residuals) ** 2)))
    kind = kind_of(fitted.circuit, kind_of_shape)
    return Rival(Component("", TRAP.name, named.network), kind, named.formula, rms)
