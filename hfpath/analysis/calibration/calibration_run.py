"""``calibrate``: its arguments as sweeps and unknowns, and the fit of these."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

from hfpath.analysis.calibration.calibration_result import Calibration, calibration_of
from hfpath.analysis.path_fit.described_unknowns import UnknownValue, usual_unknowns
from hfpath.analysis.path_fit.description_search import search_description
from hfpath.analysis.path_fit.readings import ATTENUATION, Readings
from hfpath.analysis.path_fit.sweeps import (
    MeasuredSweep,
    check_frequencies,
    coarse_step,
    measured_ports,
)
from hfpath.analysis.preparation import prepare
from hfpath.analysis.states import States, chosen_states
from hfpath.analysis.sweep_warnings import ripple_swing
from hfpath.analysis.tuning.allowed_values import TunedValue, bounds_of
from hfpath.description.parameters import find_parameter, form_at
from hfpath.description.roots import Path
from hfpath.errors import InputError, option, quote
from hfpath.measurements.measurement import Measurement
from hfpath.measurements.readers.measurement_files import as_measurement
from hfpath.models.topology import port_index
from hfpath.touchstone.waves import renormalised

if TYPE_CHECKING:
    from hfpath.measurements.readers.measurement_files import MeasurementLike

MOST_UNKNOWNS, MOST_SWEEPS = 40, 64


def calibrate(
    path: Path,
    measurement: MeasurementLike | Sequence[MeasurementLike],
    parameters: Mapping[str, object] | Iterable[str] | str | None = None,
    *,
    states: States = None,
    ports: Sequence[object] | str | int | None = None,
    hold: Iterable[str] | str = (),
    only: bool = False,
) -> Calibration:
    """Fit a path's description to measurements of the healthy path.

    The lines' lengths and earths, the towers' sags and the stations' impedances are fitted. A
    station gets a series resonance if the data calls for one.

    Parameters
    ----------
    path : Path
        The description as it is known.
    measurement : Measurement, skrf.Network or file name, or a list of them
        Attenuation, input impedance, return loss or S-parameters.
    parameters : dict or list of str, optional
        More addresses to fit, or other bounds for the usual ones: ``(low, high)``, a range such as
        ``"100-200 m"``, or ``"20%"``. With no bounds, from half to twice the described value.
    states : str or list of str, optional
        The state of all the measurements, or of each. None and ``""`` are the path as described.
        By default the state that the path is in.
    ports : pair of str or int, or a list of pairs, optional
        The sender and the receiver of all the measurements, or of each; by default the first two
        ports. An impedance needs only the sender, and S-parameters take one for each of theirs.
    hold : list of str, optional
        Addresses that keep their described values. A station that is held gets no resonance.
    only : bool, default False
        Fit nothing but ``parameters``.

    Returns
    -------
    Calibration
        The calibrated ``path``, its ``values`` with their intervals, and the ``misfits``.

    Examples
    --------
    >>> import hfpath as hf
    >>> path = hf.load("examples/states-and-faults.xml")
    >>> held = ["220 kV flat.sag", "west.capacitance", "east.capacitance"]
    >>> found = hf.calibrate(path, "examples/synthetic-path-earlier.csv", hold=held)
    >>> round(found.values["west-east.length"], -2)
    60400.0
    """
    prepared = prepare(path)
    listed = measurement if isinstance(measurement, list | tuple) else [measurement]
    given = [as_measurement(each) for each in listed]
    if not given:
        raise InputError("the list of measurements is empty", "Give at least one.")
    names = _names(given)
    each_state = _one_for_each(_states(path, states), len(given), "states", "state")
    each_ports = _one_for_each(_port_lists(ports), len(given), "ports", "ports")
    warnings = [*prepared.warnings, *(note for each in given for note in each.warnings)]
    sweeps: list[MeasuredSweep] = []
    for one, name, state, own in zip(given, names, each_state, each_ports, strict=True):
        check_frequencies(one)
        in_state = prepare(path.in_state(state), frequency=one.frequency)
        found = [replace(s, state=state, source=name) for s in _sweeps(path, one, own)]
        swing = ripple_swing(in_state.circuit, one.frequency[-1])
        doubt = "The lengths may be false."
        warnings += [*in_state.warnings, *coarse_step(found[0].readings, swing, doubt)]
        sweeps += found
    if len(sweeps) > MOST_SWEEPS:
        raise InputError(
            f"the measurements hold {len(sweeps)} sweeps", f"Give at most {MOST_SWEEPS}."
        )
    held = {find_parameter(path, each).address for each in _listed(hold)}
    unknowns, notes = chosen_unknowns(path, _named(path, parameters), held, only=only)
    stations = [] if only else resonant_stations(path, unknowns)
    found_description = search_description(path, sweeps, unknowns, stations)
    return calibration_of(found_description, sweeps, [*warnings, *notes])


def _listed(given: Any) -> list[Any]:
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def _names(given: Sequence[Measurement]) -> list[str]:
    names = [PurePath(each.source).name or "measurement" for each in given]
    return [f"{name} {n}" if names.count(name) > 1 else name for n, name in enumerate(names, 1)]


def _states(path: Path, states: States) -> list[str | None]:
    if states is None:
        return [path.state]
    return [chosen_states(path, [state])[0] for state in _listed(states)]


def _port_lists(ports: object) -> list[list[object] | None]:
    if ports is None:
        return [None]
    given = _listed(ports)
    if any(each is None or isinstance(each, list | tuple) for each in given):
        return [None if each is None else _listed(each) for each in given]
    return [given]


def _one_for_each(given: list[Any], count: int, keyword: str, flag: str) -> list[Any]:
    if len(given) not in (1, count):
        raise InputError(
            f"{option(keyword, flag=flag)} is given for {len(given)} measurements, not for {count}",
            "Give it once for all, or once for each in their order.",
        )
    return given * (count // len(given))


def _sweeps(
    path: Path, measurement: Measurement, ports: list[object] | None
) -> Iterator[MeasuredSweep]:
    """S-parameters give each port's impedance, and the attenuation between each two."""
    network = measurement.network
    if network is None or network.nports == 1:
        readings = Readings.of(measurement)
        yield MeasuredSweep(readings, measured_ports(path, ports, readings))
        return
    count = network.nports
    indices = [port_index(path, port) for port in ports or ()] or range(len(path.ports))[:count]
    if not len(indices) == len(set(indices)) == count:
        raise InputError(
            f"the S-parameters have {count} ports, and need as many different ports of the path",
            f"Name them in order with {option('ports')}.",
            file=measurement.source,
        )
    network = renormalised(network, [path.ports[index].z0 for index in indices])
    for sender, receiver in [*combinations(range(count), 2), (count - 1, 0)]:
        pair = Measurement(network.f, network=network.subnetwork([sender, receiver]))
        curves = dict(Readings.of(pair).curves)
        if receiver < sender:
            del curves[ATTENUATION]  # it is the same both ways
        elif receiver > sender + 1:
            curves = {ATTENUATION: curves[ATTENUATION]}  # each impedance counts once
        yield MeasuredSweep(Readings(pair.frequency, curves), (indices[sender], indices[receiver]))


def _named(path: Path, parameters: object) -> dict[str, tuple[float, float] | None]:
    """The bounds by plain address; None where none are given."""
    if not isinstance(parameters, Mapping):
        parameters = dict.fromkeys([] if parameters is None else _listed(parameters))
    named: dict[str, tuple[float, float] | None] = {}
    for address, span in parameters.items():
        parameter = find_parameter(path, str(address))
        if parameter.address in named:
            raise InputError(f"{quote(parameter.address)} is named twice", "Name it once.")
        if form_at(path, parameter.address).kind == "count":
            raise InputError(f"{quote(address)} is a count", "Compare its choices in a study.")
        named[parameter.address] = None if span is None else _bounds(path, parameter.address, span)
    return named


def _bounds(path: Path, address: str, span: object) -> tuple[float, float]:
    known = find_parameter(path, address)
    value = TunedValue(address, address, known.unit, known.value, known.kind == "part")
    return bounds_of(value, span)


def chosen_unknowns(
    path: Path,
    named: Mapping[str, tuple[float, float] | None],
    held: set[str],
    *,
    only: bool = False,
) -> tuple[list[UnknownValue], list[str]]:
    """What is fitted, and warnings of what is not."""
    if both := held & set(named):
        raise InputError(f"{quote(min(both))} is both fitted and held", "Name it once.")
    usual = {each.address: each for each in usual_unknowns(path)}
    chosen = {} if only else {a: each for a, each in usual.items() if a not in held}
    for address, span in named.items():
        unknown = usual.get(address) or UnknownValue.of(find_parameter(path, address), "other")
        if span or address not in usual:
            unknown = unknown.within(*(span or _bounds(path, address, None)))
        chosen[address] = unknown
    notes = []
    for address, state in _set_by_states(path, chosen).items():
        if address in named:
            notes.append(
                f"State {quote(state)} loses its own value of {address} to the fitted one."
            )
        else:
            notes.append(f"{address} is not fitted, since state {quote(state)} has its own value.")
            del chosen[address]
    if not only and (surveyed := [quote(line.name) for line in path.lines if line.schedule]):
        notes.append(
            f"The length and sag of {', '.join(surveyed)} stay as in the tower schedule, and so "
            "does any earth that it gives."
        )
    if not 0 < len(chosen) <= MOST_UNKNOWNS:
        raise InputError(
            f"there are {len(chosen)} values to fit, and a calibration takes 1 to {MOST_UNKNOWNS}",
            f"Choose them with {option('parameters', flag='parameter')}, {option('hold')} and "
            f"{option('only')}. {' '.join(notes)}".rstrip(),
        )
    return list(chosen.values()), notes


def _set_by_states(path: Path, chosen: Mapping[str, UnknownValue]) -> dict[str, str]:
    """The addresses that have another value in some state. A fitted value holds in all."""
    plain = {each.address: each.value for each in path.in_state(None).parameters()}
    found: dict[str, str] = {}
    for state in path.states:
        for each in path.in_state(state).parameters():
            if each.address in chosen and each.value != plain.get(each.address):
                found.setdefault(each.address, state)
    return found


def resonant_stations(path: Path, unknowns: Sequence[UnknownValue]) -> list[str]:
    """The addresses of those that may get a resonance: all but joints and held stations."""
    fitted = {each.element for each in unknowns if each.kind == "station"}
    held = {each.element for each in usual_unknowns(path) if each.kind == "station"} - fitted
    loaded = (
        each for each in path.stations if each.address in fitted or each.load or each.apparatus
    )
    return [each.address for each in loaded if each.address not in held]
