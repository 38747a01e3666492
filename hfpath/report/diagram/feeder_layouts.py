"""The equipment that hangs below a place in the one-line diagram: couplings and their trees."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from hfpath.models.equipment.component import Component
from hfpath.models.equipment.roles import BALANCING_TRANSFORMER, FILTER, HYBRID
from hfpath.models.feeders import (
    CoaxRun,
    FeederItem,
    HybridFork,
    InSeries,
    TerminalArm,
    TerminalBranch,
)
from hfpath.models.path import CarrierBypass, CarrierCoupling, CouplingPoint
from hfpath.report.text.wording import feeder_text, fixed, listed, quantity

_WRAP = 20


@dataclass(frozen=True, eq=False)
class Subject:
    """What a symbol stands for: a ``component`` at the address ``place``, or a ``line``.

    ``element`` is the address of the station, coupling or port that any other symbol belongs to,
    and ``site`` the name of a place at which lines end.
    """

    component: str | None = None
    place: str | None = None
    line: str | None = None
    element: str | None = None
    site: str | None = None


@dataclass(frozen=True)
class Step:
    """One symbol with its labels. ``mark`` is written inside it."""

    symbol: str
    labels: tuple[str, ...] = ()
    mark: str = ""
    subject: Subject | None = None
    forks: bool = False  # its arms leave it sideways, so its labels stand above them


@dataclass(frozen=True)
class FeederLayout:
    """Equipment drawn downwards. Its ``arms`` hang side by side from its last step.

    The two halves of a bypass share ``bypass``.
    """

    steps: tuple[Step, ...]
    bypass: CarrierBypass | None = None
    arms: tuple[FeederLayout, ...] = ()


def subject_of(component: Component) -> Subject:
    return Subject(component.name, component.address)


def owned(layout: FeederLayout, element: str) -> FeederLayout:
    """With its ports and coax as parts of ``element``."""
    steps = (
        replace(step, subject=Subject(element=element)) if step.symbol in ("port", "coax") else step
        for step in layout.steps
    )
    arms = (owned(arm, element) for arm in layout.arms)
    return replace(layout, steps=tuple(steps), arms=tuple(arms))


def port_step(name: str, z0: float, numbers: Mapping[str, int]) -> Step:
    return Step("port", (name, quantity(z0, "ohm")), str(numbers[name]))


def coupling_steps(coupling: CarrierCoupling) -> list[Step]:
    """From the wires to the end of the feeder."""
    wires, joined = coupling.point.wires, coupling.transformer
    if coupling.weights:
        driven = listed(wires, 6)
    elif coupling.scheme == "between":
        driven = " to ".join(wires)
    else:
        driven = f"{listed(wires)} to earth"
    steps = _filter_steps(coupling.point, driven)
    if part := coupling.balancing:
        labels = (part.name, BALANCING_TRANSFORMER.noun)
        steps.append(Step("windings", labels, subject=subject_of(part)))
    elif coupling.weights:
        pairs = zip(wires, coupling.weights, strict=True)
        weights = ", ".join(f"{wire}\xa0{fixed(weight, signed=True)}" for wire, weight in pairs)
        lines = textwrap.wrap(weights, 28, max_lines=4, placeholder="…")
        steps.append(Step("windings", ("transformer with weights", *lines)))
    elif joined:
        steps.append(Step("transformer", ("transformer",)))
    return [*steps, *_feeder_steps(coupling.feeder, 1 if joined else len(wires))]


def bypass_halves(bypass: CarrierBypass) -> tuple[FeederLayout, FeederLayout]:
    """The feeder hangs in the first."""
    near, far = (
        _filter_steps(point, listed(point.wires, 6) + " to earth" * (len(point.wires) == 1))
        for point in (bypass.near, bypass.far)
    )
    if bypass.reversed:
        far.append(Step("reversed", ("reversed polarity",)))
    near += _feeder_steps(bypass.feeder, len(bypass.near.wires))
    return FeederLayout(tuple(near), bypass), FeederLayout(tuple(far), bypass)


def ended(
    steps: Sequence[Step], end: CarrierCoupling | TerminalArm, numbers: Mapping[str, int]
) -> FeederLayout:
    """``steps``, and then the set or the tree that they lead to. Ports have ``numbers``."""
    if end.branches:
        return _joined(steps, [_branch(each, numbers) for each in end.branches])
    name = (end.name,) * bool(end.name)
    if end.equipment == "port":
        return FeederLayout((*steps, port_step(end.name, end.z0, numbers)))
    if end.equipment == "resistor":
        return FeederLayout((*steps, Step("box", (*name, quantity(end.z0, "ohm"))), Step("earth")))
    return FeederLayout((*steps, Step("terminal", (*name, "open"))))


def _joined(steps: Sequence[Step], arms: Sequence[FeederLayout]) -> FeederLayout:
    if len(arms) == 1:
        return replace(arms[0], steps=(*steps, *arms[0].steps))
    return FeederLayout((*steps, Step("dot")), arms=tuple(arms))


def _branch(branch: TerminalBranch, numbers: Mapping[str, int]) -> FeederLayout:
    if isinstance(branch, HybridFork):
        return _fork(branch, numbers)
    return ended([*_feeder_steps(branch.feeder)], branch, numbers)


def _fork(fork: HybridFork, numbers: Mapping[str, int]) -> FeederLayout:
    arms = tuple(
        _joined([Step("wire", (pin,))], [_branch(a, numbers) for a in fork.arms if a.pin == pin])
        for pin in HYBRID.pins[1:]
    )
    name = fork.component.name
    text = name if HYBRID.noun in name.casefold() else f"{HYBRID.noun} {name}"
    hybrid = Step(HYBRID.name, _wrapped(text), subject=subject_of(fork.component), forks=True)
    return FeederLayout((hybrid,), arms=arms)


def _wrapped(text: str) -> tuple[str, ...]:
    return tuple(textwrap.wrap(text, _WRAP, break_on_hyphens=False, break_long_words=False))


def _times(count: int, text: str) -> str:
    return f"{count} × {text}" if count > 1 else text


def _filter_steps(point: CouplingPoint, driven: str) -> list[Step]:
    name = point.filter.name
    unit = Step(FILTER.name, (_times(len(point.wires), name),), subject=subject_of(point.filter))
    return [Step("capacitor", (driven,)), unit]


def _feeder_steps(feeder: Sequence[FeederItem], count: int = 1) -> Iterator[Step]:
    for item in feeder:
        text = _times(count, feeder_text(item))
        if isinstance(item, InSeries):
            yield Step(item.component.role, _wrapped(text), subject=subject_of(item.component))
        elif isinstance(item, CoaxRun):
            yield Step("coax", (text,))
        elif isinstance(item.load, Component):
            yield Step("shunt", (text,), subject=subject_of(item.load))
        else:
            yield Step("shunt", (text,))
