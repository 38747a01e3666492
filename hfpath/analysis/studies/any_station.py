"""The envelope of one case over every passive station, from the multiport at the busbars."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from hfpath.analysis.studies.envelope import Envelope, ripple_between
from hfpath.engines import native
from hfpath.errors import InputError, quote, suggest
from hfpath.generators.path_circuit import build_circuit
from hfpath.generators.station_circuit import behind_trap
from hfpath.generators.wiring import inner
from hfpath.models.mains_phases import MainsPhases
from hfpath.models.path import CircuitPort, ResolvedPath, Substation
from hfpath.models.topology import all_lines, is_bare, switches_by_line
from hfpath.netlists.circuit import Circuit
from hfpath.numerics.arrays import ComplexArray, RealArray
from hfpath.numerics.lumped import GROUND
from hfpath.numerics.passive_loads import Indices, extreme_magnitude, extreme_of_equal_loads

MOST_STATIONS = 12

AnyStation = bool | str | Iterable[str] | None

_REFERENCE = 400.0  # ohm; it cancels out
_VALUES_AT_ONCE = 500_000


def chosen_stations(path: ResolvedPath, given: AnyStation) -> tuple[str, ...]:
    """The names of the stations that are unknown. One may be given by any of its places."""
    if given is None or given is False:
        return ()
    stations = [s for s in path.stations if not (is_bare(s) and _has_closed_switch(s))]
    if not stations:
        raise InputError("the path has no station to vary", "Add a <station> at each end.")
    known = {bay.place: s.name for s in stations for bay in s.bays}
    known |= {at: s.name for run in switches_by_line(path) for at, s in run.items()}
    known |= {s.name: s.name for s in stations}
    if given is True:
        asked = list(known)
    else:
        several = isinstance(given, Iterable) and not isinstance(given, str)
        asked = [str(name) for name in (given if several else [given])]
    for name in asked:
        if name not in known:
            raise InputError(f"there is no station {quote(name)}", suggest(name, known))
    names = tuple(dict.fromkeys(known[name] for name in asked))
    if len(names) > MOST_STATIONS:
        raise InputError(
            f"{len(names)} stations are unknown, and the limit is {MOST_STATIONS}",
            "Name those at the ends of the channel and on its way.",
        )
    return names


def _has_closed_switch(station: Substation) -> bool:
    return any(bay.state == "in-service" for bay in station.bays)


def _bare_busbars(station: Substation) -> list[Substation]:
    """One for each point of the busbar that has a bay. A station that is all off is switched on."""
    bays = station.bays
    if not _has_closed_switch(station):
        bays = tuple(replace(bay, state="in-service") for bay in bays)
    points = groupby(sorted(bays, key=lambda bay: bay.distance), lambda bay: bay.distance)
    return [Substation(inner(station.name, str(at)), tuple(here)) for at, here in points]


def _with_busbar_ports(path: ResolvedPath, names: Sequence[str]) -> tuple[Circuit, Indices]:
    """The circuit with a port in place of each busbar's load, and the station of each such port."""
    mains = MainsPhases.of(all_lines(path))
    stations = [station for station in path.stations if station.name not in names]
    ports, owners = [], {}
    for station in (station for station in path.stations if station.name in names):
        for bare in _bare_busbars(station):
            stations.append(bare)
            live = {bay.place for bay in bare.bays if bay.state == "in-service"}
            for place, wire in (each for each in mains.busbars(bare) if each[0] in live):
                node = behind_trap(place, wire)
                ports.append(CircuitPort(node, node, GROUND, _REFERENCE))
                owners[node] = station.name
    opened = path.altered(stations=tuple(stations), terminals=(*path.terminals, *ports))
    circuit, count = build_circuit(opened), len(path.ports)
    # Wires that share a busbar are one node by now, and a fault may have earthed one.
    distinct = {port.plus: port for port in circuit.ports[count:] if port.plus != GROUND}
    _, loads = np.unique([owners[port.name] for port in distinct.values()], return_inverse=True)
    return replace(circuit, ports=(*circuit.ports[:count], *distinct.values())), loads


def over_any_station(
    described: Envelope,
    path: ResolvedPath,
    names: Sequence[str],
    ports: tuple[int, int],
    frequency: RealArray,
    channel_width: float,
    drifted: Callable[[Circuit], Circuit],
) -> Envelope:
    """``described`` is the case with the stations that the description gives."""
    circuit, loads = _with_busbar_ports(path, names)
    if not loads.size:
        return replace(described, described_db=described.worst_db, balanced_db=described.worst_db)
    circuit, busbars = drifted(circuit), range(len(path.ports), len(circuit.ports))
    blocks = np.array_split(frequency, 1 + frequency.size * loads.size**2 // _VALUES_AT_ONCE)
    extremes = [
        _extremes(
            native.solve(circuit, block, ports=[*busbars, *ports]), loads, described.isolation
        )
        for block in blocks
    ]
    with np.errstate(divide="ignore"):
        lowest, highest, match, balanced = np.maximum(-20 * np.log10(np.hstack(extremes)), 0.0)
    lowest, highest = np.fmin(lowest, described.lowest_db), np.fmax(highest, described.highest_db)
    return replace(
        described,
        lowest_db=lowest,
        highest_db=highest,
        ripple_db=ripple_between(frequency, lowest, highest, channel_width),
        return_loss_db=np.fmin(match, described.return_loss_db),
        described_db=described.worst_db,
        balanced_db=np.clip(balanced, lowest, highest),
    )


def _extremes(s: ComplexArray, loads: Indices, isolation: bool) -> RealArray:
    """The most and the least transmission, the most reflection, and the balanced worst."""
    sender, receiver = loads.size, loads.size + 1

    def entry(row: int, column: int) -> ComplexArray:
        return s[:, [*range(loads.size), row]][:, :, [*range(loads.size), column]]

    through = entry(receiver, sender)
    reflections = [extreme_magnitude(entry(p, p), loads, largest=True) for p in (sender, receiver)]
    return np.array(
        [
            extreme_magnitude(through, loads, largest=True),
            extreme_magnitude(through, loads, largest=False),
            np.maximum(*reflections),
            extreme_of_equal_loads(through, loads, largest=isolation),
        ]
    )
