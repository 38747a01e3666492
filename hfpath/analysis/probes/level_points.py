"""The points that a signal passes from a sender to a receiver, where a meter could be put."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import NamedTuple

from hfpath.analysis.probes.probe_points import segment_parts
from hfpath.models import layout
from hfpath.models.equipment.component import Component
from hfpath.models.equipment.roles import ROLES
from hfpath.models.lines.coax import RatedMedium
from hfpath.models.lines.medium import Section
from hfpath.models.path import ResolvedPath
from hfpath.models.topology import ShortestPath, all_lines, shortest_paths
from hfpath.netlists.circuit import Circuit, Part, Transformer
from hfpath.numerics.lumped import GROUND

Pin = tuple[int, int]  # a part's index in the circuit, and the index of one of its pins

# Lengths, in m, that steer the route. It keeps to its wire where it can, and it takes any line
# before it leaks through a trap.
_THROUGH_EQUIPMENT, _TO_ANOTHER_WIRE, _THROUGH_A_TRAP = 1.0, 1e7, 1e8
_ONE_IN_EACH_WIRE = ("trap", "filter", "coax", "separator")


@dataclass(frozen=True)
class LevelPoint:
    """One side of a piece of equipment or of a line, or else a ``port``.

    The meter is at the first of ``pins``, and the power flows through them all. It flows
    ``inward``, into the part or the port, or else out of it. ``impedance`` is the rated one there.
    ``aliases`` name the same point from its other side.
    """

    name: str
    description: str
    inward: bool
    impedance: float | None
    pins: tuple[Pin, ...] = ()
    port: int | None = None
    wire: str = ""
    aliases: tuple[str, ...] = ()


class _Passage(NamedTuple):
    """Through a part, from one of its pins to another."""

    part: int
    entry: int
    exit: int


class LevelPoints:
    """The points of one circuit, for any of its senders."""

    def __init__(self, path: ResolvedPath, circuit: Circuit) -> None:
        self.circuit, self._segments = circuit, segment_parts(circuit)
        self._lines = {line.name: line for line in all_lines(path)}
        self._bypasses = {bypass.name for bypass in path.bypasses}
        self._pins: dict[str, list[Pin]] = defaultdict(list)
        self._units: dict[tuple[str, ...], list[int]] = defaultdict(list)
        for index, part in enumerate(circuit.parts):
            self._units[_unit(part)].append(index)
            for pin, node in enumerate(part.nodes):
                self._pins[node].append((index, pin))
        self._ports_at = Counter(node for p in circuit.ports for node in (p.plus, p.minus))
        self._routes: dict[int, dict[str, ShortestPath[_Passage]]] = {}

    def between(self, sender: int, receiver: int) -> list[LevelPoint]:
        """In the signal's order, by the shortest route. The two ports are given by index."""
        routes = self._routes_from(sender)
        reached = [routes[node] for node in self._port_nodes(receiver) if node in routes]
        passages = min(reached, key=lambda route: route.distance).edges if reached else ()
        return self._along(sender, passages, self._port(receiver, "receiver", inward=True))

    def reached_from(self, sender: int) -> dict[str, LevelPoint]:
        """Every point that the sender's signal passes on its way anywhere, by each of its names."""
        found: dict[str, LevelPoint] = {}
        receivers = (port for port in range(len(self.circuit.ports)) if port != sender)
        sheets = [self.between(sender, receiver) for receiver in receivers]
        for load in (part for part in self.circuit.parts if part.kind in ("load", "element")):
            if GROUND in load.nodes and (route := self._routes_from(sender).get(load.nodes[0])):
                sheets.append(self._along(sender, route.edges))
        for point in (point for sheet in sheets or [self._along(sender, ())] for point in sheet):
            for name in (point.name, *point.aliases):
                found.setdefault(name, point)
        return found

    def _routes_from(self, sender: int) -> dict[str, ShortestPath[_Passage]]:
        if sender not in self._routes:
            starts = self._port_nodes(sender)
            self._routes[sender] = shortest_paths(starts, self._onward, self._length)
        return self._routes[sender]

    def _port_nodes(self, index: int) -> list[str]:
        port = self.circuit.ports[index]
        return [node for node in (port.plus, port.minus) if node != GROUND]

    def _onward(self, node: str, _: _Passage | None) -> Iterator[tuple[_Passage, str]]:
        for index, entry in self._pins[node]:
            for pin, far in enumerate(self.circuit.parts[index].nodes):
                if far not in (node, GROUND):
                    yield _Passage(index, entry, pin), far

    def _length(self, passage: _Passage) -> float:
        if segment := self._segments.get(passage.part):
            same_wire = (passage.entry - passage.exit) % len(segment.wires) == 0
            return segment.section.length + (0.0 if same_wire else _TO_ANOTHER_WIRE)
        is_trap = self.circuit.parts[passage.part].kind == "trap"
        return _THROUGH_A_TRAP if is_trap else _THROUGH_EQUIPMENT

    def _along(
        self, sender: int, passages: Sequence[_Passage], *last: LevelPoint
    ) -> list[LevelPoint]:
        def whole(passage: _Passage) -> str | int:
            segment = self._segments.get(passage.part)
            return segment.line if segment else passage.part

        sides = [self._port(sender, "transmitter", inward=False)]
        for _, group in groupby(filter(self._is_listed, passages), whole):
            through = list(group)
            sides.append(self._side(through[0], inward=True))
            sides.append(self._side(through[-1], inward=False))
        sides += last
        # The sides alternate: out of one thing, and into the next.
        points = []
        for leaving, entering in zip(sides[::2], sides[1::2], strict=False):
            points += self._at_joint(leaving, entering)
        return points if last else [*points, _described(sides[-1])]

    def _is_listed(self, passage: _Passage) -> bool:
        """An ideal winding is no equipment, and what lies within a line counts as the line."""
        part = self.circuit.parts[passage.part]
        within_line = part.kind in ("trap", "fault", "earthing") and part.owner in self._lines
        return not within_line and not isinstance(part.model, Transformer)

    def _port(self, index: int, noun: str, *, inward: bool) -> LevelPoint:
        port = self.circuit.ports[index]
        return LevelPoint(port.name, noun, inward, port.z0, port=index)

    def _side(self, passage: _Passage, *, inward: bool) -> LevelPoint:
        index, pin = passage.part, passage.entry if inward else passage.exit
        if index in self._segments:
            return self._line_end(passage, pin, inward=inward)
        part = self.circuit.parts[index]
        pins = [(index, pin)]
        if part.kind in _ONE_IN_EACH_WIRE:
            units = self._units[_unit(part)]
            pins += [(other, pin) for other in units if self.circuit.parts[other].wire != part.wire]
        if isinstance(part.model, Component):
            component, role = part.model, ROLES[part.model.role]
            noun, side = _noun(component), component.pins[pin]
            impedance = _rated_impedance(component, pin)
            if side in role.towards_line:
                others = (name for name in role.towards_line if name != side)
                pins += [(index, component.pins.index(name)) for name in others]
        elif isinstance(part.model, Section) and isinstance(part.model.medium, RatedMedium):
            noun, side, impedance = "coax", self._coax_ends(part)[pin], part.model.medium.impedance
        else:
            noun, side, impedance = part.name, " ".join(part.nodes[pin].split()), None
        name = f"{part.address or part.name}:{side}"
        return LevelPoint(name, noun, inward, impedance, tuple(pins), wire=part.wire)

    def _coax_ends(self, coax: Part) -> tuple[str, str]:
        if coax.owner in self._bypasses:
            return "near", "far"
        return ("filter", "equipment") if coax.place else ("start", "end")

    def _line_end(self, passage: _Passage, pin: int, *, inward: bool) -> LevelPoint:
        segment = self._segments[passage.part]
        size = len(segment.wires)
        line, far = self._lines[segment.line], pin >= size
        # The circuits of one tower may end at different places. A sheath ends with its cable.
        ends = {each: (line.end if far else line.start, each) for each in segment.wires}
        ends |= {e.conductor: (e.end if far else e.start, e.wire) for e in layout.ends(line)}
        place, wire = ends[segment.wires[pin % size]]
        pins = [pin]
        # A signal that only crosses to another wire at one end does not travel on the line.
        if (passage.entry < size) != (passage.exit < size):
            beside = (
                n for n, each in enumerate(segment.wires, far * size) if ends[each][0] == place
            )
            pins += [other for other in beside if other != pin]
        own = tuple((passage.part, each) for each in pins)
        noun = self.circuit.parts[passage.part].kind
        return LevelPoint(f"{line.name}:{place}", noun, inward, None, own, wire=wire)

    def _at_joint(self, leaving: LevelPoint, entering: LevelPoint) -> list[LevelPoint]:
        """One point if the two sides read alike: with nothing else there, and one rating."""
        nodes = self._nodes(leaving)
        alone = all(len(self._pins[node]) + self._ports_at[node] == 2 for node in nodes)
        ratings = {leaving.impedance, entering.impedance} - {None}
        two_ports = leaving.port is not None and entering.port is not None
        if not alone or nodes != self._nodes(entering) or len(ratings) > 1 or two_ports:
            return [_described(leaving), _described(entering)]
        named, other = sorted((leaving, entering), key=_naming_order)
        return [
            replace(
                named,
                description=f"{leaving.description} to {entering.description}",
                wire=named.wire or other.wire,
                aliases=(other.name,),
            )
        ]

    def _nodes(self, point: LevelPoint) -> set[str]:
        if point.port is not None:
            return set(self._port_nodes(point.port))
        return {self.circuit.parts[index].nodes[pin] for index, pin in point.pins}


def _naming_order(side: LevelPoint) -> tuple[bool, bool, bool, int]:
    """A point is named for a port, a coax, what has a rated impedance, or the shorter name."""
    return side.port is None, side.description != "coax", not side.impedance, len(side.name)


def _described(side: LevelPoint) -> LevelPoint:
    return replace(side, description=f"{'into' if side.inward else 'out of'} {side.description}")


def _unit(part: Part) -> tuple[str, ...]:
    """What the parts share that one attribute puts in several wires."""
    return part.kind, part.address or part.name, part.owner, part.arm, part.place


def _noun(component: Component) -> str:
    role = ROLES[component.role]
    is_tuner = "line" in role.sides and role.sets_port(component.nameplate)
    return "tuner" if is_tuner else role.noun


def _rated_impedance(component: Component, pin: int) -> float | None:
    role, plate = ROLES[component.role], component.nameplate
    if role.two_terminal or pin >= len(role.sides):
        return None
    if role.sides[pin] == "line":
        return plate.line_impedance
    return plate.cable_impedance or role.nominal_impedance
