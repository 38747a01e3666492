"""Every walk over a path: its lines, ports and components, and the ways between its places."""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from itertools import count, product
from typing import Any, Generic, NamedTuple, TypeVar

from hfpath.errors import InputError, NotApplicable
from hfpath.models import feeders, layout, switchyard
from hfpath.models.equipment.component import Component
from hfpath.models.equipment.hybrids import RECEIVE, SEND
from hfpath.models.path import (
    CableLine,
    CarrierBypass,
    CircuitPort,
    CouplingPoint,
    OverheadLine,
    ResolvedPath,
    Substation,
    SwitchState,
    port_index,
)
from hfpath.numerics.disjoint_sets import DisjointSets

V = TypeVar("V", bound=Hashable)
E = TypeVar("E")

_MODULES_OF_PIECES = (ResolvedPath.__module__, feeders.__name__, switchyard.__name__)
LONGEST_SWITCHYARD = 1000.0  # m, of all the lines that stand for a station's busbars


@dataclass(frozen=True)
class ShortestPath(Generic[E]):
    distance: float
    edges: tuple[E, ...]


def shortest_paths(
    starts: Iterable[V],
    onward: Callable[[V, E | None], Iterable[tuple[E, V]]],
    weight: Callable[[E], float] = lambda edge: 1.0,
) -> dict[V, ShortestPath[E]]:
    """Dijkstra's search of any graph, to each vertex in reach. Of equal paths, the first wins.

    ``onward`` gets a vertex and the edge that led to it, and gives each edge with its far end.
    """
    found: dict[V, ShortestPath[E]] = {}
    order = count()
    queue: list[Any] = [(0.0, next(order), start, (), None) for start in starts]
    while queue:
        distance, _, vertex, before, last = heapq.heappop(queue)
        if vertex not in found:
            edges = before if last is None else (*before, last)
            found[vertex] = ShortestPath(distance, edges)
            for edge, end in onward(vertex, last):
                heapq.heappush(queue, (distance + weight(edge), next(order), end, edges, edge))
    return found


@dataclass(frozen=True, eq=False)
class Leg:
    """A line or cable as travelled. ``names`` maps wires' names at the places to the line's own."""

    line: OverheadLine | CableLine
    near: str
    far: str
    names: dict[str, str]
    forward: bool = True

    def reversed(self) -> Leg:
        return Leg(self.line, self.far, self.near, self.names, not self.forward)

    def carries(self, wires: Sequence[str]) -> bool:
        return set(wires) <= self.names.keys()

    @property
    def trapped(self) -> tuple[str, ...]:
        """The wires that have a trap in the line itself."""
        held = set(self.line.trapped) if isinstance(self.line, OverheadLine) else set()
        return tuple(
            name for name, own in self.names.items() if {own, layout.bundle_name(own)} & held
        )


class Crossing(NamedTuple):
    """A bypass as travelled: in at ``near``, and out at ``far``."""

    bypass: CarrierBypass
    near: CouplingPoint
    far: CouplingPoint


Step = Leg | Crossing


def all_lines(path: ResolvedPath) -> list[OverheadLine | CableLine]:
    return [*path.lines, *path.cables]


def port_pair(path: ResolvedPath, ports: object = None) -> tuple[int, int]:
    """The indices of two given ports, or of the first two."""
    if ports is None:
        if len(path.ports) < 2:
            raise NotApplicable("the path has only one port", "Add a second.")
        return 0, 1
    given = ports if isinstance(ports, Iterable) and not isinstance(ports, str) else [ports]
    found = [port_index(path, port) for port in given]
    if len(found) != 2 or found[0] == found[1]:
        raise InputError("two different ports are needed", "Name the sender and the receiver.")
    return found[0], found[1]


def receiving_port(path: ResolvedPath, port: object) -> int:
    """The index of a given port; by default the second, or the only one."""
    return min(1, len(path.ports) - 1) if port is None else port_index(path, port)


def trans_hybrid_pairs(path: ResolvedPath) -> list[tuple[str, str]]:
    """The names of each two ports that a hybrid keeps apart: behind its send and receive pins."""

    def behind(fork: feeders.HybridFork, pin: str) -> list[str]:
        arms = feeders.arms_of([arm for arm in fork.arms if arm.pin == pin])
        return [arm.name for arm in arms if arm.equipment == "port"]

    return [
        pair
        for coupling in path.couplings
        for fork in feeders.forks_of(coupling.branches)
        for pair in product(behind(fork, SEND), behind(fork, RECEIVE))
    ]


def matched_ports(path: ResolvedPath) -> list[str]:
    """The ports' names, less receivers of high impedance, whose reflection is no fault."""
    matched = (p for p in path.ports if isinstance(p, CircuitPort) or not p.bridges)
    return [port.name for port in matched] or [port.name for port in path.ports]


def components(path: ResolvedPath) -> list[Component]:
    """Each distinct trap, filter, separator and circuit, in the order of first use."""
    found: list[Component] = []

    def note(component: Component) -> Component:
        if component not in found:
            found.append(component)
        return component

    map_components(path, note)
    return found


def map_components(
    path: ResolvedPath, change: Callable[[Any], object], kind: Any = Component
) -> ResolvedPath:
    """The path with ``change`` applied to each component, or to each piece of given classes."""

    def within(owner: Any, model: Any) -> dict[str, Any]:
        return {each.name: mapped(getattr(owner, each.name)) for each in fields(model)}

    def mapped(value: Any) -> Any:
        if isinstance(value, kind):
            return change(value)
        if type(value) is tuple:
            return tuple(map(mapped, value))
        is_piece = type(value).__module__ in _MODULES_OF_PIECES
        return replace(value, **within(value, value)) if is_piece else value

    return path.altered(**within(path, ResolvedPath))


def is_bare(station: Substation) -> bool:
    """Whether its busbars have no impedance to earth."""
    built = station.busbar or station.apparatus or station.outgoing
    return not (station.capacitance or station.load or built) and station.resistance is None


def is_joint(station: Substation) -> bool:
    """Whether it only joins wires: bare busbars, with every switch closed."""
    return is_bare(station) and all(bay.state == "in-service" for bay in station.bays)


def _joined_by_lines(path: ResolvedPath) -> DisjointSets[str]:
    runs: DisjointSets[str] = DisjointSets()
    for line in all_lines(path):
        for end in layout.ends(line):
            runs.join((end.start, end.end))
    return runs


def switchyards(path: ResolvedPath) -> dict[str, Substation]:
    """The places on busbars that are written as lines, each with the station that stands there.

    Such busbars are short overhead lines with no coupling, behind a trap and a joint.
    """
    joints = [[b.place for b in s.bays] for s in path.stations if is_bare(s) and len(s.bays) == 2]
    if not joints:
        return {}
    runs, lengths = _joined_by_lines(path), defaultdict[str, float](float)
    for line in path.lines:
        lengths[runs.find(line.start)] += line.length
    barred = [point.place for point in path.coupling_points] + [c.start for c in path.cables]
    short = {run for run, length in lengths.items() if length <= LONGEST_SWITCHYARD}
    short -= set(map(runs.find, barred))
    inside = {p for line in path.lines for p in (line.start, line.end) if runs.find(p) in short}
    for places in filter(inside.issuperset, joints):
        runs.join(places)
    trapped = {point.place for point in path.coupling_points if point.trap}
    entered = {runs.find(p) for places in joints if trapped.intersection(places) for p in places}
    loaded = (station for station in path.stations if not is_bare(station))
    stations = {runs.find(bay.place): station for station in loaded for bay in station.bays}
    return {
        place: stations[run]
        for place in sorted(inside)
        if (run := runs.find(place)) in entered and run in stations
    }


def switches_by_line(path: ResolvedPath) -> list[dict[str, Substation]]:
    """For each run of lines that is switched as one, the station at each place with a switch.

    Bare busbars that are in service belong to the run, whatever the state of their other bays.
    A joint that leads into a switchyard is the line's breaker, and the yard itself stays as it is.
    """
    runs, yards = _joined_by_lines(path), switchyards(path)
    switched = []
    for station in path.stations:
        outside = [bay.place for bay in station.bays if bay.place not in yards]
        entered = [yards[bay.place] for bay in station.bays if bay.place in yards]
        if entered:
            switched += [(place, entered[0]) for place in outside]
        elif is_bare(station) and any(bay.state == "in-service" for bay in station.bays):
            runs.join(outside)
        else:
            switched += [(place, station) for place in outside]
    found: dict[str, dict[str, Substation]] = defaultdict(dict)
    for place, station in switched:
        found[runs.find(place)][place] = station
    return list(found.values())


def legs_of(line: OverheadLine | CableLine) -> list[Leg]:
    """One forward leg for each pair of places that the line's wires join."""
    names: dict[tuple[str, str], dict[str, str]] = defaultdict(dict)
    for end in layout.ends(line):
        names[end.start, end.end][end.wire] = end.conductor
    return [Leg(line, start, end, wires) for (start, end), wires in names.items()]


@dataclass(frozen=True)
class PathGraph:
    """A path as a graph. Places that bare busbars join with no trap between are one junction."""

    path: ResolvedPath

    @cached_property
    def _stations(self) -> dict[str, Substation]:
        return {bay.place: station for station in self.path.stations for bay in station.bays}

    @cached_property
    def _junctions(self) -> dict[str, str]:
        trapped = {point.place for point in self.path.coupling_points if point.trap}
        junctions = {}
        for station in filter(is_bare, self.path.stations):
            places = [b.place for b in station.bays if b.state == "in-service"]
            if places and not trapped.intersection(places):
                junctions.update(dict.fromkeys(places, places[0]))
        return junctions

    @cached_property
    def _legs(self) -> dict[str, list[Leg]]:
        legs = [leg for line in all_lines(self.path) for leg in legs_of(line)]
        leaving = defaultdict(list)
        for leg in (*legs, *(leg.reversed() for leg in legs)):
            leaving[self.junction(leg.near)].append(leg)
        return leaving

    def junction(self, place: str) -> str:
        return self._junctions.get(place, place)

    def legs(self, place: str, wires: Sequence[str], beside: Sequence[Leg] = ()) -> list[Leg]:
        """The legs that carry ``wires`` away from a place, but for those ``beside``."""
        leaving = self._legs.get(self.junction(place), [])
        return [
            x for x in leaving if x.carries(wires) and all(x.names is not y.names for y in beside)
        ]

    def coupling_points(self, place: str) -> list[CouplingPoint]:
        return [
            point
            for point in self.path.coupling_points
            if self.junction(point.place) == self.junction(place)
        ]

    def state(self, place: str) -> SwitchState:
        """What the wires meet behind the traps. Bare busbars are as good as open."""
        station = self._stations.get(place)
        if station is None or place in self._junctions:
            return "open"
        states = {bay.place: bay.state for bay in station.bays}
        alone = list(states.values()).count("in-service") == 1
        if states[place] == "in-service" and alone and is_bare(station):
            return "open"
        return states[place]

    def trap(self, place: str, wires: Sequence[str]) -> tuple[Component | None, tuple[str, ...]]:
        """The trap that keeps ``wires`` from the station at a place, and all trapped wires."""
        coupling_points = [point for point in self.coupling_points(place) if point.trap]
        trapped = tuple(dict.fromkeys(wire for point in coupling_points for wire in point.trapped))
        if not set(wires) <= set(trapped):
            return None, ()
        return next(point.trap for point in coupling_points if wires[0] in point.trapped), trapped

    def filter(self, place: str, wires: Sequence[str]) -> CouplingPoint | None:
        """The coupling point whose filters load ``wires`` at a place."""
        unloaded = [
            c.point
            for c in self.path.couplings
            if c.equipment == "none" and not (c.feeder or c.branches)
        ]
        loaded = (
            point
            for point in self.coupling_points(place)
            if not any(point is other for other in unloaded)
        )
        return next((point for point in loaded if set(wires) <= set(point.wires)), None)

    def steps(self, start: CouplingPoint, goal: CouplingPoint) -> list[Step] | None:
        """The fewest legs and bypasses that lead from one coupling point to another, if any do."""
        crossings = defaultdict(list)
        for bypass in self.path.bypasses:
            for near, far in ((bypass.near, bypass.far), (bypass.far, bypass.near)):
                crossings[self.junction(near.place)].append(Crossing(bypass, near, far))

        # An edge is a step, with the wires that the signal is on after it.
        def onward(place: str, last: tuple[Step, tuple[str, ...]] | None) -> Iterable[Any]:
            wires = last[1] if last else start.wires
            for leg in self.legs(place, wires):
                yield (leg, wires), self.junction(leg.far)
            # Of two bypasses at one station, the signal's is the one on its own wires.
            for each in sorted(crossings[place], key=lambda x: set(x.near.wires) != set(wires)):
                yield (each, each.far.wires), self.junction(each.far.place)

        way = shortest_paths([self.junction(start.place)], onward).get(self.junction(goal.place))
        return [step for step, _ in way.edges] if way else None

    def leads_back(self, first: Leg, wires: Sequence[str], places: Iterable[str]) -> bool:
        """Whether ``wires`` lead on from the leg ``first`` to any of ``places``, closing a ring."""

        def onward(place: str, _: Leg | None) -> list[tuple[Leg, str]]:
            return [(leg, self.junction(leg.far)) for leg in self.legs(place, wires, [first])]

        reached = shortest_paths([self.junction(first.far)], onward)
        return any(self.junction(place) in reached for place in places)
