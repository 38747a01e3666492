"""A circuit under construction: parts, solid joints, and the tidying that finishes it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from hfpath.models.equipment.component import Component
from hfpath.models.equipment.measured_network import MeasuredNetwork
from hfpath.models.lines.span_chain import SpanChain, tower_shares
from hfpath.models.path import CircuitPort
from hfpath.netlists.circuit import Circuit, Lumped, Model, Part, PartKind, Segment, distances
from hfpath.numerics.disjoint_sets import DisjointSets
from hfpath.numerics.lumped import GROUND, LumpedNetwork

# Users' names have their white space tidied, so a name with a tab cannot be one of theirs.
_INNER = "\t"
# A smaller resistance is a solid joint: next to the line's it would be lost in rounding.
_LEAST_RESISTANCE = 1e-7


def inner(*words: str) -> str:
    """The name of a node that the description does not name."""
    return _INNER.join(words)


def attribute_address(element: str, attribute: str) -> str:
    """Empty for an element that an analysis has added, since no description holds that."""
    return f"{element}.{attribute}" if element else ""


@dataclass(frozen=True)
class Site:
    """Where parts are being added. The fields are those of a ``Part``."""

    group: str
    owner: str
    arm: str = ""
    place: str = ""
    wire: str = ""

    def on(self, wire: str) -> Site:
        return replace(self, wire=wire)


@dataclass
class Wiring:
    """``span_by_span`` gives each span of a tower schedule its own nodes."""

    span_by_span: bool = False
    parts: list[Part] = field(default_factory=list)
    ports: list[CircuitPort] = field(default_factory=list)
    segments: list[Segment] = field(default_factory=list)
    _joints: DisjointSets[str] = field(default_factory=DisjointSets)

    def add(
        self,
        site: Site,
        kind: PartKind,
        name: str,
        model: Model,
        nodes: Sequence[str],
        comment: str,
        *,
        address: str = "",
        parameter: str = "",
    ) -> None:
        """A component brings its own address. That of a lumped part defaults to its parameter."""
        if isinstance(model, Lumped) and model.kind == "R" and model.value < _LEAST_RESISTANCE:
            self.tie(*nodes)
            return
        if isinstance(model, Component):
            model, address, parameter = model.on_wire(site.wire), model.address, ""
        self.parts.append(
            Part(
                name,
                model,
                tuple(nodes),
                comment=comment,
                kind=kind,
                address=address or parameter,
                parameter=parameter,
                **vars(site),
            )
        )

    def add_segment(
        self, site: Site, kind: PartKind, name: str, segment: Segment, comment: str, address: str
    ) -> None:
        if self.span_by_span and isinstance(segment.section, SpanChain):
            self._add_spans(site, name, segment, segment.section, comment, address)
        else:
            nodes = segment.near + segment.far
            self.add(site, kind, name, segment.section, nodes, comment, address=address)
            self.segments.append(segment)

    def _add_spans(
        self, site: Site, name: str, whole: Segment, chain: SpanChain, comment: str, address: str
    ) -> None:
        between = range(1, len(chain.lengths))
        inside = (tuple(inner(name, f"tower{k}", wire) for wire in whole.wires) for k in between)
        towers, offset = [whole.near, *inside, whole.far], whole.offset
        for k, span in enumerate(chain.spans()):
            own = replace(whole, offset=offset, section=span, near=towers[k], far=towers[k + 1])
            self.add_segment(site, "line", f"{name} span {k + 1}", own, comment, address)
            offset += span.length
        shares = tower_shares(chain.kinds[0]).diagonal()
        for nodes, shunt in zip(towers, chain.shunts, strict=True):
            for wire, node, share in zip(whole.wires, nodes, shares, strict=True) if shunt else ():
                tower, ends = Lumped("C", shunt * share), (node, GROUND)
                self.add(
                    site.on(wire), "tower", f"{name} tower", tower, ends, comment, address=address
                )

    def tie(self, *nodes: str) -> None:
        """Join nodes solidly. Earth keeps its name, and after it the description's nodes."""
        roots = map(self._joints.find, nodes)
        self._joints.join(sorted(roots, key=lambda node: (node != GROUND, _INNER in node)))

    def finish(self, title: str, source: str) -> Circuit:
        self._earth_islands()
        ports = [replace(p, plus=self._one(p.plus), minus=self._one(p.minus)) for p in self.ports]
        parts = [replace(part, nodes=self._all(part.nodes)) for part in self.parts]
        segments = [replace(s, near=self._all(s.near), far=self._all(s.far)) for s in self.segments]
        ordered = _in_signal_order(parts, (ports[0].plus, ports[0].minus))
        return Circuit(title, ordered, tuple(ports), tuple(segments), source)

    def _one(self, node: str) -> str:
        return self._joints.find(node)

    def _all(self, nodes: Iterable[str]) -> tuple[str, ...]:
        return tuple(map(self._one, nodes))

    def _earth_islands(self) -> None:
        """Earth one node of whatever floats. No current flows there, so no result changes."""
        islands: DisjointSets[str] = DisjointSets()
        sets = [(port.minus, port.plus) for port in self.ports]
        joined = [self._all(nodes) for nodes in (*sets, *_conducting_sets(self.parts))]
        for nodes in joined:
            islands.join(nodes)
        for nodes in joined:
            if not islands.together(nodes[0], GROUND):
                islands.join((GROUND, nodes[0]))
                self.tie(GROUND, nodes[0])


def _conducting_sets(parts: Iterable[Part]) -> Iterable[tuple[str, ...]]:
    """Sets of nodes whose voltages a part relates to each other."""
    for part in parts:
        if isinstance(part.model, Lumped):
            yield part.nodes
        elif isinstance(part.model, Component) and (pairs := _inner_pairs(part.body)) is not None:
            inside: DisjointSets[str] = DisjointSets()
            for pair in pairs:
                inside.join(pair)
            outer = {GROUND: GROUND, **dict(zip(part.model.pins, part.nodes, strict=True))}
            for pin in outer:
                yield tuple(node for other, node in outer.items() if inside.together(pin, other))
        else:
            yield (GROUND, *part.nodes)


def _inner_pairs(body: object) -> Sequence[tuple[str, str]] | None:
    if isinstance(body, LumpedNetwork):
        return [(element.a, element.b) for element in body.elements]
    return body.ports if isinstance(body, MeasuredNetwork) else None


def _in_signal_order(parts: Sequence[Part], start: Iterable[str]) -> tuple[Part, ...]:
    """Groups by their mean distance from the first port, and the parts of each by their own."""
    reached = distances(parts, start, lambda part: 1.0)
    steps = [reached.get(index, len(parts)) for index in range(len(parts))]
    by_group: dict[str, list[float]] = {}
    for part, step in zip(parts, steps, strict=True):
        by_group.setdefault(part.group, []).append(step)
    rank = {group: sum(found) / len(found) for group, found in by_group.items()}
    order = sorted(
        range(len(parts)), key=lambda i: (rank[parts[i].group], parts[i].group, steps[i])
    )
    return tuple(parts[index] for index in order)
