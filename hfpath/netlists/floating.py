"""Nodes with no DC path, which most simulators refuse even for an AC analysis."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence

from hfpath.models.groups import Groups
from hfpath.models.lumped import GROUND, LumpedNetwork
from hfpath.netlists.circuit import Circuit, Lumped, Transformer


def floating_inside(network: LumpedNetwork) -> list[str]:
    """One node of each island that reaches neither earth nor a pin."""
    links = [(e.a, e.b) for e in network.elements if e.kind != "C"]
    nodes = [end for e in network.elements for end in (e.a, e.b)]
    return _islands(nodes, [(GROUND, *network.pins), *links])


def floating_between(circuit: Circuit) -> list[str]:
    """One node of each island that reaches neither earth nor a port."""
    ports = (node for port in circuit.ports for node in (port.plus, port.minus))
    links: list[Sequence[Hashable]] = [(GROUND, *ports)]
    for index, part in enumerate(circuit.parts):
        body = part.body
        if isinstance(body, LumpedNetwork):
            outer = {GROUND: GROUND, **dict(zip(body.pins, part.nodes, strict=True))}
            conducting = (element for element in body.elements if element.kind != "C")
            links += [[outer.get(end, (index, end)) for end in (e.a, e.b)] for e in conducting]
        elif isinstance(body, Transformer) or (isinstance(body, Lumped) and body.kind != "C"):
            links.append(part.nodes)
        elif part.model is body and not isinstance(body, Lumped):
            links.append((GROUND, *part.nodes))  # a line's model has a resistor at each pin
    return _islands((node for part in circuit.parts for node in part.nodes), links)


def _islands(nodes: Iterable[str], links: Iterable[Sequence[Hashable]]) -> list[str]:
    groups: Groups[Hashable] = Groups()
    for link in links:
        groups.join(link)
    found = []
    for node in nodes:
        if not groups.together(GROUND, node):
            groups.join((GROUND, node))
            found.append(node)
    return found
