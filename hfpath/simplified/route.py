"""A path as the hand method sees it: line sections between filters, and their branches."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from hfpath.errors import NotApplicable, quote
from hfpath.models.equipment.component import Component
from hfpath.models.path import CarrierBypass, CarrierCoupling, CouplingPoint, OverheadLine
from hfpath.models.topology import Leg, PathGraph, port_pair


@dataclass(frozen=True)
class Branch:
    """What leaves a link at ``place``, followed to its first traps, its end or its fork.

    A station or coupling at the place itself has no ``legs``. ``end`` is a filter on the working
    wires at the branch's end.
    """

    name: str
    place: str
    legs: tuple[Leg, ...]
    trap: Component | None = None
    trapped: tuple[str, ...] = ()
    trap_distance: float = 0.0
    end: CouplingPoint | None = None
    forks: bool = False


@dataclass(frozen=True)
class RouteLink:
    """The book's line section: from one coupling filter to the next."""

    near: CouplingPoint
    far: CouplingPoint
    legs: tuple[Leg, ...]
    branches: tuple[Branch, ...]

    @property
    def length(self) -> float:
        return sum(leg.line.length for leg in self.legs)


@dataclass(frozen=True)
class SignalRoute:
    """``bypasses[i]`` joins ``links[i]`` to ``links[i + 1]``."""

    sender: CarrierCoupling
    receiver: CarrierCoupling
    links: tuple[RouteLink, ...]
    bypasses: tuple[CarrierBypass, ...]


def refuse_weights(coupling: CarrierCoupling) -> None:
    """Two windings of one size are a scheme of the book's, whichever way round they are."""
    weights = coupling.weights
    if weights and not (len(weights) == 2 and math.isclose(*map(abs, weights))):
        raise NotApplicable(
            "the hand method has no figures for a coupling with weights, such as "
            f"{quote(coupling.name)}"
        )


def signal_route(graph: PathGraph, ports: Sequence[object] | None = None) -> SignalRoute:
    sender, receiver = (graph.path.ports[index] for index in port_pair(graph.path, ports))
    if not (isinstance(sender, CarrierCoupling) and isinstance(receiver, CarrierCoupling)):
        bare = receiver if isinstance(sender, CarrierCoupling) else sender
        raise NotApplicable(
            f"port {quote(bare.name)} is a bare <port>, and the hand method needs the trap "
            "and filter of a <coupling> at each end"
        )
    if sender.owner and sender.owner == receiver.owner:
        raise NotApplicable(
            f"{quote(sender.name)} and {quote(receiver.name)} are on one coupling, and the hand "
            "method has no trans-hybrid loss"
        )
    refuse_weights(sender)
    refuse_weights(receiver)
    steps = graph.steps(sender.point, receiver.point)
    if steps is None:
        raise NotApplicable(
            f"no run of lines and bypasses leads from {quote(sender.name)} to "
            f"{quote(receiver.name)}, and the hand method knows no way through busbars or "
            "between parallel lines"
        )
    links, bypasses = [], []
    near = sender.point
    legs: list[Leg] = []
    for step in steps:
        if isinstance(step, Leg):
            legs.append(step)
        else:
            links.append(_link(graph, near, step.near, legs))
            bypasses.append(step.bypass)
            near, legs = step.far, []
    links.append(_link(graph, near, receiver.point, legs))
    return SignalRoute(sender, receiver, tuple(links), tuple(bypasses))


def _link(
    graph: PathGraph, near: CouplingPoint, far: CouplingPoint, legs: Sequence[Leg]
) -> RouteLink:
    if not legs or not legs[-1].carries(far.wires):
        raise NotApplicable(
            f"no line joins the filters at {quote(near.place)} and {quote(far.place)}"
        )
    places = [near.place, *(leg.far for leg in legs)]
    branches = [_at_place(graph, place, near.wires) for place in places[1:-1]]
    for place in places:
        for first in graph.legs(place, near.wires, legs):
            if graph.leads_back(first, near.wires, places):
                raise NotApplicable(
                    f"line {quote(first.line.name)} is part of a ring, and the hand method knows "
                    "only one way between two ports"
                )
            branches.append(_follow(graph, first, near.wires))
    return RouteLink(near, far, tuple(legs), tuple(filter(None, branches)))


def _at_place(graph: PathGraph, place: str, wires: Sequence[str]) -> Branch | None:
    if end := graph.filter(place, wires):
        return Branch(place, place, (), end=end)
    if graph.state(place) == "open":
        return None
    trap, trapped = graph.trap(place, wires)
    if trap is None:
        raise NotApplicable(
            f"the station at {quote(place)} loads the working wires on the way, with no trap"
        )
    return Branch(place, place, (), trap, trapped)


def _follow(graph: PathGraph, first: Leg, wires: Sequence[str]) -> Branch:
    legs, name, travelled = [first], first.line.name, 0.0
    while True:
        leg, line = legs[-1], legs[-1].line
        if isinstance(line, OverheadLine) and set(wires) <= set(leg.trapped):
            travelled += line.trap_distance if leg.forward else line.length - line.trap_distance
            return Branch(name, first.near, tuple(legs), line.trap, leg.trapped, travelled)
        travelled += line.length
        onward, end = graph.legs(leg.far, wires, legs), graph.filter(leg.far, wires)
        if len(onward) != 1 or end:
            return Branch(name, first.near, tuple(legs), end=end, forks=bool(onward))
        legs += onward
