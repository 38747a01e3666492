"""What lies between a coupling filter and the sets: a feeder, and the tree that it may lead to."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypeVar

from hfpath.models.equipment.component import Component
from hfpath.models.equipment.roles import HYBRID, ROLES
from hfpath.models.lines.coax import CoaxMedium

Ending = Literal["port", "resistor", "none"]


@dataclass(frozen=True)
class CoaxRun:
    coax: CoaxMedium
    length: float
    address: str = field(default="", compare=False)
    length_address: str = field(default="", compare=False)


@dataclass(frozen=True)
class InSeries:
    """A separation filter, or any two-pin component, in the signal's way.

    On the way to one port of a tree it may be a hybrid, which the signal leaves at ``pin``.
    """

    component: Component
    pin: str = ""

    @property
    def address(self) -> str:
        return self.component.address


@dataclass(frozen=True)
class ShuntLoad:
    """Other equipment across the feeder: a two-pin component, or a resistance (0 is a short)."""

    load: Component | float
    address: str = field(default="", compare=False)


FeederItem = CoaxRun | InSeries | ShuntLoad


@dataclass(frozen=True)
class TerminalArm:
    """A feeder that ends at a set of ``z0``, or else at ``branches`` in parallel.

    It starts at a hybrid's ``pin``, or with none at the end of the feeder before it.
    """

    name: str
    feeder: tuple[FeederItem, ...] = ()
    branches: tuple[TerminalBranch, ...] = ()
    z0: float = 75.0
    equipment: Ending = "port"
    pin: str = ""
    address: str = field(default="", compare=False)


@dataclass(frozen=True)
class HybridFork:
    """A hybrid, with one arm or more on each of the pins that face the sets."""

    component: Component
    arms: tuple[TerminalArm, ...]

    @property
    def address(self) -> str:
        return self.component.address


TerminalBranch = TerminalArm | HybridFork
Branch = TypeVar("Branch", bound=TerminalBranch)


def arms_of(branches: Sequence[TerminalBranch]) -> Iterator[TerminalArm]:
    """Every arm of a tree, in the order written."""
    for branch in branches:
        if isinstance(branch, TerminalArm):
            yield branch
        yield from arms_of(branch.arms if isinstance(branch, HybridFork) else branch.branches)


def forks_of(branches: Sequence[TerminalBranch]) -> Iterator[HybridFork]:
    for fellows in (branches, *(arm.branches for arm in arms_of(branches))):
        yield from (branch for branch in fellows if isinstance(branch, HybridFork))


def terminated(branches: Sequence[Branch], but: Collection[str]) -> tuple[Branch, ...]:
    """With a resistor in place of each port, ``but`` for the named ones."""

    def loaded(branch: Any) -> Any:
        if isinstance(branch, HybridFork):
            return replace(branch, arms=terminated(branch.arms, but))
        if branch.equipment == "port" and branch.name not in but:
            return replace(branch, equipment="resistor")
        return replace(branch, branches=terminated(branch.branches, but))

    return tuple(map(loaded, branches))


def ways_to_sets(
    branches: Sequence[TerminalBranch], before: tuple[FeederItem, ...] = ()
) -> Iterator[TerminalArm]:
    """Each last arm, with all that its signal passes as its feeder. Side branches are shunts."""
    for branch in branches:
        others = (load for each in branches if each is not branch for load in _loads(each))
        way = (*before, *others)
        if isinstance(branch, HybridFork):
            for pin in dict.fromkeys(arm.pin for arm in branch.arms):
                arms = [arm for arm in branch.arms if arm.pin == pin]
                yield from ways_to_sets(arms, (*way, InSeries(branch.component, pin)))
        elif branch.branches:
            yield from ways_to_sets(branch.branches, way + branch.feeder)
        else:
            yield replace(branch, feeder=way + branch.feeder)


def _loads(branch: TerminalBranch) -> Iterator[ShuntLoad]:
    """What a branch nominally puts across its start: its first filter, or else its resistances."""
    if isinstance(branch, HybridFork):
        yield ShuntLoad(branch.component.nameplate.cable_impedance or HYBRID.nominal_impedance)
        return
    for item in branch.feeder:
        if isinstance(item, InSeries):
            yield ShuntLoad(item.component)
            return
        if isinstance(item, ShuntLoad):
            yield item
    for each in branch.branches:
        yield from _loads(each)
    if branch.equipment != "none":
        yield ShuntLoad(branch.z0)


def first_pin(feeder: Sequence[FeederItem]) -> str:
    """The pin by which a way leaves the hybrid that is nearest the line, if it passes one."""
    return next((item.pin for item in feeder if isinstance(item, InSeries) and item.pin), "")


def rated_resistance(feeder: Sequence[FeederItem], otherwise: float) -> float:
    """That of the last component which sets the resistance of a port behind it."""
    parts = (item.component for item in feeder[::-1] if isinstance(item, InSeries))
    rated = (ROLES[part.role].port_resistance(part.nameplate) for part in parts)
    return next(filter(None, rated), otherwise)


def parallel_resistors(feeder: Sequence[FeederItem]) -> list[ShuntLoad]:
    """The plain resistances that share a set's power: those behind its last hybrid, if any."""
    found: list[ShuntLoad] = []
    for item in feeder:
        if isinstance(item, InSeries) and item.pin:
            found.clear()
        elif isinstance(item, ShuntLoad) and isinstance(item.load, float | int) and item.load:
            found.append(item)
    return found


def loaded_resistance(feeder: Sequence[FeederItem], z0: float) -> float:
    """A set of ``z0`` in parallel with those resistances."""
    loads = (item.load for item in parallel_resistors(feeder))
    return 1 / (1 / z0 + sum(1 / load for load in loads if not isinstance(load, Component)))
