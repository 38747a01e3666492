"""Where the parts of any circuit stand in its schematic.

Parts in series or in parallel are first merged into blocks. The nodes that remain lie along one
wire from the first pin to the last: a block between neighbours stands in that wire, one to earth
hangs below it, and any other bridges over the top. Coupled windings of neighbouring nodes face each
other across their core.
"""

from __future__ import annotations

import itertools
from dataclasses import dataclass, field
from typing import Literal

from hfpath.numerics.lumped import GROUND, LumpedElement, LumpedNetwork
from hfpath.numerics.lumped_blocks import Block, merged

Point = tuple[float, float]
_Rail = Literal["none", "ends", "goes on"]  # the wire that joins parallel branches, at one of them

# The room for one part and its label: along its wire, and across it.
_LYING = (2.7, 1.7)
_HANGING = (2.1, 2.7)
_MARGIN = 0.4
WINDING_GAP = 1.1
_COIL = 1.0  # the length of its symbol


@dataclass
class Layout:
    """``parts`` gives the two ends of each element, its node ``a`` first.

    ``facing`` is 1 for a winding whose core lies above it or to its right, and otherwise -1.
    """

    parts: dict[LumpedElement, tuple[Point, Point]] = field(default_factory=dict)
    wires: list[tuple[Point, Point]] = field(default_factory=list)
    junctions: list[Point] = field(default_factory=list)
    earths: list[Point] = field(default_factory=list)
    pins: dict[str, Point] = field(default_factory=dict)
    cores: list[tuple[Point, Point]] = field(default_factory=list)
    facing: dict[LumpedElement, int] = field(default_factory=dict)

    def put_core(self, windings: list[LumpedElement]) -> None:
        """Between windings that stand in two parallel rows, or beside a single one."""
        ends = [self.parts[winding] for winding in windings]
        across = int(ends[0][0][0] != ends[0][1][0])  # the axis on which the rows differ
        rows = [a[across] for a, _ in ends]
        middle = (min(rows) + max(rows)) / 2 - WINDING_GAP / 2 * (len(rows) == 1)
        centres = [(a[1 - across] + b[1 - across]) / 2 for a, b in ends]
        first, last = min(centres) - _COIL / 2, max(centres) + _COIL / 2
        for row in (middle - 0.06, middle + 0.06):
            self.cores.append(
                ((first, row), (last, row)) if across else ((row, first), (row, last))
            )
        self.facing |= {w: 1 if row < middle else -1 for w, row in zip(windings, rows, strict=True)}

    def place(
        self,
        block: Block,
        start: Point,
        length: float,
        *,
        hanging: bool,
        rails: tuple[_Rail, _Rail] = ("none", "none"),
    ) -> None:
        """Lay a block rightwards with its branches above, or hang it with them to the right.

        Branches in parallel share the ``rails`` of outer ones at which their block starts and ends.
        """

        def point(along: float, across: float = 0.0) -> Point:
            x, y = start
            return (x + across, y - along) if hanging else (x + along, y + across)

        if block.element:
            ends = (start, point(length))
            self.parts[block.element] = ends if block.a == block.element.a else (ends[1], ends[0])
            return
        offset, previous, pitch = 0.0, 0.0, (_HANGING if hanging else _LYING)[1]
        near = _MARGIN / 2 if rails[0] == "none" else 0.0
        far = length - _MARGIN / 2 if rails[1] == "none" else length
        for member in block.blocks:
            is_first, is_last = member is block.blocks[0], member is block.blocks[-1]
            if block.series:
                share = length * member.size()[0] / block.size()[0]
                outer = (rails[0] if is_first else "none", rails[1] if is_last else "none")
                self.place(member, point(offset), share, hanging=hanging, rails=outer)
                offset += share
                continue
            own: list[_Rail] = ["ends" if is_last and r != "goes on" else "goes on" for r in rails]
            self.place(
                member, point(near, offset), far - near, hanging=hanging, rails=(own[0], own[1])
            )
            for side, (end, rail) in enumerate(((0.0, near), (length, far))):
                if rails[side] == "none" or (offset and rails[side] == "ends"):
                    self.wires.append(
                        (point(rail, previous) if offset else point(end), point(rail, offset))
                    )
                if own[side] == "goes on" and point(rail, offset) not in self.junctions:
                    self.junctions.append(point(rail, offset))
            previous, offset = offset, offset + pitch * member.size()[1]


def _node_order(pins: tuple[str, ...], blocks: list[Block]) -> list[str]:
    """Depth first from the first pin, so that neighbours in the circuit stand side by side."""
    nodes = [n for n in dict.fromkeys(n for b in blocks for n in (b.a, b.b)) if n != GROUND]
    joined = {frozenset((block.a, block.b)) for block in blocks}
    order, last = [pins[0]], list(pins[1:][-1:])
    while free := [node for node in nodes if node not in (*order, *last)]:
        near = (n for known in reversed(order) for n in free if frozenset((known, n)) in joined)
        order.append(next(near, free[0]))
    return order + last


def lay_out(network: LumpedNetwork) -> Layout:
    wire = _MainWire(network)
    for node, following in zip(wire.order, [*wire.order[1:], None], strict=True):
        wire.add_node(node, following)
    wire.add_bridges()
    layout = wire.layout
    for pair in wire.facing_pairs:
        layout.put_core(list(pair))
    for element in network.elements:
        if element.name in network.coupled and element not in layout.facing:
            layout.put_core([element])
    return layout


class _MainWire:
    """The wire from the first pin to the last, drawn from the left. ``x`` is its free end."""

    def __init__(self, network: LumpedNetwork) -> None:
        blocks = merged(network)
        self.layout, self.pins = Layout(), network.pins
        self.order = _node_order(network.pins, blocks)
        self.between = {frozenset((block.a, block.b)): block for block in blocks}
        self.bridges = _bridges(blocks, self.order)
        self.facing_pairs = _facing_pairs(network, self.order, self.between)
        self.risers: dict[tuple[Block, str], float] = {}  # the x of each end of a bridge
        self.x = 0.0
        self.height = 1  # in parts, of all that stands in or above the wire
        self.joined_from_left = True

    def add_node(self, node: str, following: str | None) -> None:
        """Its pin, its risers, what hangs from it, and the block that leads to the next node."""
        layout, is_first, is_last = self.layout, node == self.order[0], following is None
        start, earlier_junctions = self.x, len(layout.junctions)
        faces_left, faces_right = self._facing_windings(node)
        if not faces_left:
            self.x += 2 * _MARGIN if is_first else _MARGIN / 2
        if node in self.pins and not is_first and not is_last:
            layout.pins[node] = (self.x + _MARGIN, 0.0)
            self.x += 4 * _MARGIN
        self._add_risers(node)
        if shunt := self.between.get(frozenset((node, GROUND))):
            self.x = hang(layout, shunt.starting_at(node), self.x, 0.0, faces_left, faces_right)
        if is_last:
            self.x += _MARGIN
        link = self.between.get(frozenset((node, following))) if following else None

        # The node's wire reaches only as far as something is joined to it.
        joints = [x for x, y in layout.junctions[earlier_junctions:] if y == 0]
        if node in layout.pins:
            joints.append(layout.pins[node][0])
        if self.joined_from_left:
            joints.append(start)
        if link or (is_last and node in self.pins):
            joints.append(self.x)
        self._add_wire(joints, left_corner=bool(faces_left), right_corner=bool(faces_right))

        if node in self.pins:
            layout.pins.setdefault(node, (start if is_first else self.x, 0.0))
        self.joined_from_left = link is not None
        if link:
            self._add_link(link.starting_at(node))

    def _facing_windings(self, node: str) -> tuple[LumpedElement | None, LumpedElement | None]:
        """Those of the node's windings whose partners stand to the left, and to the right."""
        faces_left = (right for _, right in self.facing_pairs if node in (right.a, right.b))
        faces_right = (left for left, _ in self.facing_pairs if node in (left.a, left.b))
        return next(faces_left, None), next(faces_right, None)

    def _add_risers(self, node: str) -> None:
        arriving = [bridge for bridge in self.bridges if bridge.b == node]
        leaving = [bridge for bridge in reversed(self.bridges) if bridge.a == node]
        for bridge in (*arriving, *leaving):
            if bridge.b == node:
                self.x = max(self.x, self.risers[bridge, bridge.a] + bridge.size()[0] * _LYING[0])
            self.risers[bridge, node] = self.x
            self.layout.junctions.append((self.x, 0.0))
            self.x += _MARGIN

    def _add_wire(self, joints: list[float], *, left_corner: bool, right_corner: bool) -> None:
        """A winding at an end of the wire makes a corner there, not a junction."""
        left, right = (min(joints), 0.0), (max(joints), 0.0)
        self.layout.wires.append((left, right))
        corners = [end for end, corner in ((left, left_corner), (right, right_corner)) if corner]
        self.layout.junctions = [point for point in self.layout.junctions if point not in corners]

    def _add_link(self, link: Block) -> None:
        length, width = link.size()
        self.layout.place(link, (self.x, 0.0), length * _LYING[0], hanging=False)
        self.x += length * _LYING[0]
        self.height = max(self.height, width)

    def add_bridges(self) -> None:
        for bridge in self.bridges:
            left, right = self.risers[bridge, bridge.a], self.risers[bridge, bridge.b]
            y = self.height * _LYING[1]
            self.layout.wires += [((left, 0.0), (left, y)), ((right, 0.0), (right, y))]
            self.layout.place(bridge, (left, y), right - left, hanging=False)
            self.height += bridge.size()[1]


def _bridges(blocks: list[Block], order: list[str]) -> list[Block]:
    """The blocks that pass over a node, each from left to right, and the shortest first."""
    bridges = [
        block.starting_at(min(block.a, block.b, key=order.index))
        for block in blocks
        if GROUND not in (block.a, block.b) and abs(order.index(block.a) - order.index(block.b)) > 1
    ]
    return sorted(bridges, key=lambda block: order.index(block.b) - order.index(block.a))


def _facing_pairs(
    network: LumpedNetwork, order: list[str], between: dict[frozenset[str], Block]
) -> list[tuple[LumpedElement, LumpedElement]]:
    """Coupled windings that hang from neighbouring nodes, which nothing else joins."""
    coupled = {frozenset((mutual.first, mutual.second)) for mutual in network.mutuals}

    def hanging(node: str) -> list[LumpedElement]:
        shunt = between.get(frozenset((node, GROUND)))
        return [b.element for b in shunt.members(series=False) if b.element] if shunt else []

    pairs: list[tuple[LumpedElement, LumpedElement]] = []
    for left, right in itertools.pairwise(order):
        bridged = any(right in ends and ends & set(order[: order.index(right)]) for ends in between)
        inner_pin = right in network.pins and right != order[-1]
        free = [a for a in hanging(left) if not pairs or a != pairs[-1][1]]
        found = [(a, b) for a in free for b in hanging(right) if {a.name, b.name} in coupled]
        onward = any(
            right in ends and ends & set(order[order.index(right) + 2 :]) for ends in between
        )
        pairs += [] if bridged or inner_pin or onward else found[:1]
    return pairs


def hang(
    layout: Layout,
    shunt: Block,
    x: float,
    y: float,
    first: LumpedElement | None = None,
    last: LumpedElement | None = None,
) -> float:
    """Hang each branch from the wire with an earth of its own, and return the next free x.

    The windings ``first`` and ``last`` face their partners on either side.
    """
    length = max(shunt.size()[0] * _HANGING[0], 3.0)
    ranks = {first: -1, last: 1, None: 0}
    for branch in sorted(shunt.members(series=False), key=lambda b: ranks.get(b.element, 0)):
        rank = ranks.get(branch.element, 0)
        x += _HANGING[1] - WINDING_GAP if rank > 0 else 0  # its label stands on the left
        layout.place(branch, (x, y), 3.0 if rank else length, hanging=True)
        layout.junctions.append((x, y))
        layout.earths.append((x, y - (3.0 if rank else length)))
        x += WINDING_GAP if rank > 0 else branch.size()[1] * _HANGING[1]
    return x
