"""Layouts of the circuits that are no ladder: the hybrid coil and the push-pull transformer."""

from __future__ import annotations

import copy
from collections.abc import Mapping
from typing import NamedTuple

from hfpath.numerics.lumped import GROUND, LumpedNetwork
from hfpath.numerics.lumped_blocks import merged
from hfpath.report.schematic.placement import WINDING_GAP, Layout, Point, hang


class _Template(NamedTuple):
    """``windings`` gives the ends of each by its nodes, and ``shunts`` where other parts hang."""

    windings: Mapping[tuple[str, str], tuple[Point, Point]]
    cores: tuple[tuple[int, ...], ...]  # the windings of each core
    shunts: Mapping[str, Point]
    frame: Layout


_LEFT, _RIGHT = 6.0 - WINDING_GAP, 5.0 + WINDING_GAP

_HYBRID = _Template(
    {
        ("line", "tap"): ((3.5, 0.0), (6.0, 0.0)),
        ("tap", "balance"): ((6.0, 0.0), (8.5, 0.0)),
        ("receive", GROUND): ((8.5, WINDING_GAP), (3.5, WINDING_GAP)),
        ("send", GROUND): ((_LEFT, -2.0), (_LEFT, -5.0)),
        ("tap", GROUND): ((6.0, -2.0), (6.0, -5.0)),
    },
    ((0, 1, 2), (3, 4)),
    {"send": (0.6, -2.0), "balance": (9.5, 0.0), "receive": (12.5, WINDING_GAP)},
    Layout(
        wires=[
            ((0.0, 0.0), (3.5, 0.0)),
            ((3.5, WINDING_GAP), (3.5, WINDING_GAP - 0.3)),
            ((8.5, 0.0), (9.5, 0.0)),
            ((8.5, WINDING_GAP), (15.0, WINDING_GAP)),
            ((6.0, 0.0), (6.0, -2.0)),
            ((0.0, -2.0), (_LEFT, -2.0)),
        ],
        junctions=[(6.0, 0.0)],
        earths=[(3.5, WINDING_GAP - 0.3), (_LEFT, -5.0), (6.0, -5.0)],
        pins={"line": (0.0, 0.0), "send": (0.0, -2.0), "receive": (15.0, WINDING_GAP)},
    ),
)

_PUSH_PULL = _Template(
    {
        ("cable", GROUND): ((5.0, 0.0), (5.0, -4.0)),
        ("plus", GROUND): ((_RIGHT, 0.0), (_RIGHT, -2.0)),
        (GROUND, "minus"): ((_RIGHT, -2.0), (_RIGHT, -4.0)),
    },
    ((0, 1, 2),),
    {"cable": (0.7, 0.0)},
    Layout(
        wires=[
            ((0.0, 0.0), (5.0, 0.0)),
            ((_RIGHT, 0.0), (10.0, 0.0)),
            ((_RIGHT, -2.0), (9.0, -2.0)),
            ((9.0, -2.0), (9.0, -2.3)),
            ((_RIGHT, -4.0), (10.0, -4.0)),
        ],
        junctions=[(_RIGHT, -2.0)],
        earths=[(5.0, -4.0), (9.0, -2.3)],
        pins={"cable": (0.0, 0.0), "plus": (10.0, 0.0), "minus": (10.0, -4.0)},
    ),
)


def wound_layout(network: LumpedNetwork) -> Layout | None:
    """The customary drawing, if the network is wired as one of these."""
    return _filled(_HYBRID, network) or _filled(_PUSH_PULL, network)


def _filled(template: _Template, network: LumpedNetwork) -> Layout | None:
    coils = {(e.a, e.b): e for e in network.elements if e.name in network.coupled}
    frame = template.frame
    if (
        coils.keys() != template.windings.keys()
        or len(coils) != len(network.coupled)
        or set(network.pins) != set(frame.pins)
    ):
        return None
    others = tuple(e for e in network.elements if e.name not in network.coupled)
    shunts = merged(LumpedNetwork(tuple({node for ends in coils for node in ends}), others))
    layout = copy.deepcopy(frame)
    for shunt in shunts:
        node = shunt.b if shunt.a == GROUND else shunt.a
        if GROUND not in (shunt.a, shunt.b) or node not in template.shunts or shunt.size()[1] > 1:
            return None
        hang(layout, shunt.starting_at(node), *template.shunts[node])
    ordered = [coils[nodes] for nodes in template.windings]
    layout.parts |= dict(zip(ordered, template.windings.values(), strict=True))
    for core in template.cores:
        layout.put_core([ordered[index] for index in core])
    return layout
