"""Where a network's channels run: from which port and station to which, and over which lines."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import permutations

from hfpath.models import layout
from hfpath.models.equipment.component import Component
from hfpath.models.equipment.hybrids import RECEIVE
from hfpath.models.equipment.roles import ROLES
from hfpath.models.feeders import InSeries, first_pin
from hfpath.models.named_channels import NamedChannel
from hfpath.models.path import (
    CableLine,
    CarrierBypass,
    CarrierCoupling,
    CouplingPoint,
    OverheadLine,
    ResolvedPath,
    node,
)
from hfpath.models.topology import Crossing, Leg, all_lines, is_bare, legs_of, shortest_paths
from hfpath.numerics.disjoint_sets import DisjointSets
from hfpath.numerics.lumped import GROUND

_THROUGH_BUSBARS = 1e8  # m: a signal's route takes any line before it leaks through a station

Hop = Leg | Crossing | float  # the last is the weight of a step over busbars


@dataclass(frozen=True)
class Link:
    """A channel's way to one of its receivers. The channel and the ports are indices.

    ``stations`` are those of its two ends, and ``points`` the traps and filters that its signal
    passes. ``in_feeders`` is what it passes behind those filters.
    """

    channel: int
    sender: int
    receiver: int
    stations: tuple[str, ...]
    legs: tuple[Leg, ...]
    points: tuple[CouplingPoint, ...]
    in_feeders: tuple[Component, ...]

    @property
    def equipment(self) -> Iterator[Component]:
        yield from (each for p in self.points for each in (p.trap, p.filter) if each is not None)
        yield from self.in_feeders


def _in_feeder(owner: object) -> Iterator[Component]:
    """What passes the signal in a coupling's or bypass's feeder. A trap there blocks its band."""
    if isinstance(owner, CarrierCoupling) and owner.balancing:
        yield owner.balancing
    for item in owner.feeder if isinstance(owner, CarrierCoupling | CarrierBypass) else ():
        if isinstance(item, InSeries) and not ROLES[item.component.role].two_terminal:
            yield item.component


def links_of(path: ResolvedPath, channels: Sequence[NamedChannel]) -> list[Link]:
    """In the order of the channels, each by its shortest route."""
    ports = {port.name: index for index, port in enumerate(path.ports)}
    places, points = _port_places(path)
    stations = {bay.place: station.name for station in path.stations for bay in station.bays}
    hops = _hops(path)

    def weight(hop: Hop) -> float:
        return hop.line.length if isinstance(hop, Leg) else 0 if isinstance(hop, Crossing) else hop

    links = []
    for index, channel in enumerate(channels):
        sender = ports[channel.sender]
        ways = shortest_paths([places[sender]], lambda place, _: hops[place], weight)
        for receiver in map(ports.__getitem__, channel.receivers):
            edges = ways[places[receiver]].edges if places[receiver] in ways else ()
            bypassed = (p for hop in edges if isinstance(hop, Crossing) for p in hop[1:])
            ends = tuple(stations.get(places[end], places[end]) for end in (sender, receiver))
            legs = tuple(hop for hop in edges if isinstance(hop, Leg))
            passed = (*points[sender], *bypassed, *points[receiver])
            bypasses = (hop[0] for hop in edges if isinstance(hop, Crossing))
            owners = (path.ports[sender], *bypasses, path.ports[receiver])
            in_feeders = tuple(each for owner in owners for each in _in_feeder(owner))
            links.append(Link(index, sender, receiver, ends, legs, passed, in_feeders))
    return links


def _hops(path: ResolvedPath) -> dict[str, list[tuple[Hop, str]]]:
    hops: dict[str, list[tuple[Hop, str]]] = defaultdict(list)
    for leg in (leg for line in all_lines(path) for leg in legs_of(line)):
        hops[leg.near].append((leg, leg.far))
        hops[leg.far].append((leg.reversed(), leg.near))
    for bypass in path.bypasses:
        for near, far in permutations((bypass.near, bypass.far)):
            hops[near.place].append((Crossing(bypass, near, far), far.place))
    for station in path.stations:
        for first, second in permutations(station.bays, 2):
            hops[first.place].append((1.0 if is_bare(station) else _THROUGH_BUSBARS, second.place))
    # Of two ways that are equally long, the order of the description must not choose.
    for onward in hops.values():
        onward.sort(
            key=lambda each: (each[1], each[0].line.name if isinstance(each[0], Leg) else "")
        )
    return hops


def _port_places(path: ResolvedPath) -> tuple[list[str], list[list[CouplingPoint]]]:
    """Each port's place and couplings, through any hybrids, blocks and elements between.

    A port that reaches no line is a place of its own.
    """
    joined: DisjointSets[str] = DisjointSets()
    groups: list[Sequence[str]] = [(e.a, e.b) for e in path.elements]
    groups += [block.nodes for block in path.blocks] + [c.nodes for c in path.couplings]
    for nodes in groups:
        joined.join(each for each in nodes if each != GROUND)
    points: dict[str, list[CouplingPoint]] = defaultdict(list)
    for coupling in path.couplings:
        points[joined.find(coupling.nodes[0])].append(coupling.point)
    places = {group: found[0].place for group, found in points.items()}
    for place, wires in layout.wires_by_place(all_lines(path)).items():
        for wire in wires:
            places.setdefault(joined.find(node(place, wire)), place)
    found: tuple[list[str], list[list[CouplingPoint]]] = [], []
    for port in path.ports:
        if isinstance(port, CarrierCoupling):
            place, own = port.point.place, [port.point]
        else:
            group = joined.find(port.minus if port.plus == GROUND else port.plus)
            place, own = places.get(group, port.name), points[group]
        found[0].append(place)
        found[1].append(own)
    return found


def untrapped_runs(path: ResolvedPath) -> list[list[OverheadLine | CableLine]]:
    """The lines, in sets that a signal passes between with no trap in its way, or by a bypass."""
    joined: DisjointSets[str] = DisjointSets()
    trapped = {point.place for point in path.coupling_points if point.trap}
    for line in all_lines(path):
        joined.join(place for leg in legs_of(line) for place in (leg.near, leg.far))
    for bypass in path.bypasses:
        joined.join((bypass.near.place, bypass.far.place))
    for station in path.stations:
        joined.join(bay.place for bay in station.bays if bay.place not in trapped)
    runs = defaultdict(list)
    for line in all_lines(path):
        runs[joined.find(legs_of(line)[0].near)].append(line)
    return list(runs.values())


def likely_sender(path: ResolvedPath, receiver: str) -> str:
    """The first other port, but neither one beside the receiver nor a hybrid's receiving side."""
    sets = {port.name: port for port in path.ports if isinstance(port, CarrierCoupling)}
    own = sets[receiver].owner if receiver in sets else ""

    def doubts(name: str) -> tuple[bool, bool]:
        if name not in sets:
            return False, False
        return bool(own) and sets[name].owner == own, first_pin(sets[name].feeder) == RECEIVE

    return min((port.name for port in path.ports if port.name != receiver), key=doubts)
