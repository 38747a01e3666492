"""Each physical unit of a path's equipment: its wire, its label in the circuit, and its address."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hfpath.models.equipment.component import Component
from hfpath.models.feeders import HybridFork, TerminalArm, TerminalBranch
from hfpath.models.layout import bundle_name, wires_by_place
from hfpath.models.mains_phases import MainsPhases
from hfpath.models.path import CoaxRun, CouplingPoint, FeederItem, InSeries, ResolvedPath
from hfpath.models.topology import all_lines


class EquipmentUnit(NamedTuple):
    """``wire`` is empty for a unit that is in no one wire."""

    label: str
    component: Component
    wire: str = ""


def unit_label(owner: str, kind: str, wire: str = "") -> str:
    """Such as ``west trap B``."""
    return f"{owner} {kind} {wire}" if wire else f"{owner} {kind}"


def arm_label(owner: str, arm: TerminalArm) -> str:
    return arm.name or f"{owner} {arm.pin or 'terminal'}"


def traps_by_wire(path: ResolvedPath) -> dict[tuple[str, str], tuple[str, Component]]:
    """The owner and the trap, by place and wire. Of two owners the first by name has it."""
    points = [(coupling.name, coupling.point) for coupling in path.couplings]
    points += [
        (bypass.name, side) for bypass in path.bypasses for side in (bypass.near, bypass.far)
    ]
    traps: dict[tuple[str, str], tuple[str, Component]] = {}
    for owner, point in sorted(points, key=lambda owned: owned[0]):
        for wire in point.trapped:
            if point.trap:
                traps.setdefault((point.place, wire), (owner, point.trap))
    return traps


def addressed_by_wire(path: ResolvedPath) -> set[str]:
    """The components whose own address does not set just one unit, so that it takes a wire."""
    components = [unit.component for unit in units_of(path)]
    counts = Counter(component.address for component in components)
    named = Counter((at.place, wire) for at in path.coupling_points for wire in at.trapped)
    shared = {
        at.trap.address
        for at in path.coupling_points
        if at.trap and any(named[at.place, wire] > 1 for wire in at.trapped)
    }
    return shared | {c.address for c in components if counts[c.address] > 1 or c.wire_values}


def units_of(path: ResolvedPath) -> Iterator[EquipmentUnit]:
    """Also those that an open switch or a break leaves out of the circuit."""
    for (place, wire), (_, trap) in traps_by_wire(path).items():
        yield EquipmentUnit(unit_label(place, "trap", wire), trap, wire)
    for line in path.lines:
        for wire in wires_by_place([line])[line.start] if line.trap else ():
            if line.trap and {wire, bundle_name(wire)} & set(line.trapped):
                yield EquipmentUnit(unit_label(line.name, "trap", wire), line.trap, wire)
    mains = MainsPhases.of(all_lines(path))
    for station in path.stations:
        loads = [("bus", station.load), *((a.name, a.component) for a in station.apparatus)]
        for name, load in loads:
            if load:
                for phase in dict.fromkeys(mains.busbars(station).values()):
                    yield EquipmentUnit(unit_label(station.name, name, phase), load, phase)
    for bypass in path.bypasses:
        yield from _filters(f"{bypass.name} near", bypass.near)
        yield from _filters(f"{bypass.name} far", bypass.far)
        for wire in bypass.near.wires:
            yield from _feeder(bypass.name, bypass.feeder, wire)
    for coupling in path.couplings:
        name, wires = coupling.name, coupling.point.wires
        yield from _filters(name, coupling.point)
        if coupling.balancing:
            yield EquipmentUnit(unit_label(name, "transformer"), coupling.balancing)
        for wire in ("",) if coupling.transformer else wires:
            yield from _feeder(name, coupling.feeder, wire)
        yield from _branches(name, coupling.branches, wires[0] if len(wires) == 1 else "")
    for block in path.blocks:
        if isinstance(block.model, Component):
            yield EquipmentUnit(block.name, block.model)


def _filters(owner: str, point: CouplingPoint) -> Iterator[EquipmentUnit]:
    for wire in point.wires:
        yield EquipmentUnit(unit_label(owner, "filter", wire), point.filter, wire)


def _feeder(owner: str, feeder: Sequence[FeederItem], wire: str) -> Iterator[EquipmentUnit]:
    for item in feeder:
        if isinstance(item, InSeries):
            yield EquipmentUnit(unit_label(owner, "separator"), item.component, wire)
        elif not isinstance(item, CoaxRun) and isinstance(item.load, Component):
            yield EquipmentUnit(unit_label(owner, "shunt"), item.load, wire)


def _branches(owner: str, branches: Sequence[TerminalBranch], wire: str) -> Iterator[EquipmentUnit]:
    for branch in branches:
        if isinstance(branch, HybridFork):
            yield EquipmentUnit(unit_label(owner, "hybrid"), branch.component, wire)
            yield from _branches(owner, branch.arms, wire)
        else:
            name = arm_label(owner, branch)
            yield from _feeder(name, branch.feeder, wire)
            yield from _branches(name, branch.branches, wire)
