"""A lumped network's parts, merged into blocks wherever they are in series or in parallel."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

from hfpath.numerics.lumped import GROUND, LumpedElement, LumpedNetwork


@dataclass(frozen=True)
class Block:
    """One element, or blocks that are in series or in parallel, from node ``a`` to node ``b``."""

    a: str
    b: str
    element: LumpedElement | None = None
    blocks: tuple[Block, ...] = ()
    series: bool = False

    def starting_at(self, node: str) -> Block:
        if node == self.a:
            return self
        blocks = tuple(block.starting_at(block.b) for block in self.blocks)
        return Block(self.b, self.a, self.element, blocks[:: -1 if self.series else 1], self.series)

    def size(self) -> tuple[int, int]:
        """How many parts long and how many wide."""
        if self.element:
            return 1, 1
        lengths, widths = zip(*(block.size() for block in self.blocks), strict=True)
        return (sum(lengths), max(widths)) if self.series else (max(lengths), sum(widths))

    def elements(self) -> list[LumpedElement]:
        return [self.element] if self.element else [e for b in self.blocks for e in b.elements()]

    def members(self, *, series: bool) -> tuple[Block, ...]:
        return self.blocks if self.blocks and self.series == series else (self,)


def merged(network: LumpedNetwork) -> list[Block]:
    blocks = [Block(element.a, element.b, element) for element in network.elements]
    # An earthed winding hangs from the wire by itself, and so stands next to its partner.
    windings = [{e.a, e.b} for e in network.elements if e.name in network.coupled]
    kept = {*network.pins, GROUND}.union(*(ends for ends in windings if GROUND in ends))
    while True:
        between: dict[frozenset[str], list[Block]] = defaultdict(list)
        for block in blocks:
            between[frozenset((block.a, block.b))].append(block)
        blocks = [_in_parallel(group) for group in between.values()]
        at: dict[str, list[Block]] = defaultdict(list)
        for block in blocks:
            at[block.a].append(block)
            at[block.b].append(block)
        inner = (n for n in at if len(at[n]) == 2 and n not in kept)
        if (node := next(inner, None)) is None:
            return blocks
        first, second = (block.starting_at(node) for block in at[node])
        first = first.starting_at(first.b)
        chain = (*first.members(series=True), *second.members(series=True))
        blocks[blocks.index(at[node][0])] = Block(first.a, second.b, None, chain, series=True)
        blocks.remove(at[node][1])


def _in_parallel(group: list[Block]) -> Block:
    a, b = group[0].a, group[0].b
    members = tuple(m for block in group for m in block.starting_at(a).members(series=False))
    return group[0] if len(group) == 1 else Block(a, b, None, members)
