"""From a path to its circuit: traps, switches, busbars, filters, feeders and bypasses."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from hfpath.generators.line_sections import add_cable, add_line
from hfpath.generators.station_circuit import Places, add_station, behind_trap
from hfpath.generators.wiring import Site, Wiring, attribute_address, inner
from hfpath.models.equipment.component import Component
from hfpath.models.equipment.roles import HYBRID
from hfpath.models.equipment_units import arm_label, traps_by_wire, unit_label
from hfpath.models.feeders import HybridFork, TerminalArm, TerminalBranch
from hfpath.models.layout import bundle_name, wires_by_place
from hfpath.models.lines.medium import Section
from hfpath.models.mains_phases import MainsPhases
from hfpath.models.path import (
    CarrierBypass,
    CarrierCoupling,
    CircuitPort,
    CoaxRun,
    CouplingPoint,
    FeederItem,
    InSeries,
    PlacedBlock,
    ResolvedPath,
    node,
)
from hfpath.models.topology import all_lines
from hfpath.netlists.circuit import Circuit, Lumped, Transformer
from hfpath.numerics.lumped import GROUND, LumpedElement
from hfpath.quantities import format_quantity


def add_places(wiring: Wiring, path: ResolvedPath, places: Places) -> None:
    """Lead each phase to its switch, through its trap if any. A ground wire's trap is earthed."""
    traps = traps_by_wire(path)
    switched = {bay.place for station in path.stations for bay in station.bays}
    for place, wires in places.items():
        for wire, is_phase in wires.items():
            here = node(place, wire)
            if wire != bundle_name(wire) and bundle_name(wire) in wires:
                wiring.tie(node(place, bundle_name(wire)), here)
            elif (place, wire) in traps:
                owner, trap = traps[place, wire]
                site = Site(f"Traps at {place}", owner, place=place, wire=wire)
                ends = (here, behind_trap(place, wire) if is_phase else GROUND)
                label = unit_label(place, "trap", wire)
                wiring.add(site, "trap", label, trap, ends, f"line trap in {wire}")
            elif is_phase and place in switched:
                wiring.tie(here, behind_trap(place, wire))


def add_coax(wiring: Wiring, site: Site, name: str, run: CoaxRun, nodes: Sequence[str]) -> None:
    comment = f"coax {run.coax.name}, {format_quantity(run.length, 'm')}"
    section = Section(run.coax, run.length)
    wiring.add(
        site,
        "coax",
        name,
        section,
        nodes,
        comment,
        address=run.address,
        parameter=run.length_address,
    )


def _add_filters(wiring: Wiring, site: Site, label: str, point: CouplingPoint) -> list[str]:
    """Return the filters' cable nodes."""
    cable_nodes = [inner(label, "filter", wire) for wire in point.wires]
    for wire, cable_node in zip(point.wires, cable_nodes, strict=True):
        nodes = (node(point.place, wire), cable_node)
        comment = f"coupling capacitor and filter on {wire}"
        name = unit_label(label, "filter", wire)
        wiring.add(site.on(wire), "filter", name, point.filter, nodes, comment)
    return cable_nodes


def _add_feeder(
    wiring: Wiring, site: Site, label: str, feeder: Sequence[FeederItem], start: str
) -> str:
    """Return the node at the feeder's far end."""
    here = start
    for number, item in enumerate(feeder, 1):
        onward = inner(start, str(number))
        if isinstance(item, CoaxRun):
            add_coax(wiring, site, f"{label} coax", item, (here, onward))
        elif isinstance(item, InSeries):
            name = unit_label(label, "separator")
            wiring.add(site, "separator", name, item.component, (here, onward), "in series")
        else:
            load = item.load if isinstance(item.load, Component) else Lumped("R", item.load)
            wiring.add(
                site,
                "shunt",
                unit_label(label, "shunt"),
                load,
                (here, GROUND),
                "shunting equipment",
                address=item.address,
                parameter=attribute_address(item.address, "impedance"),
            )
            continue
        here = onward
    return here


def add_coupling(wiring: Wiring, coupling: CarrierCoupling) -> None:
    name, point = coupling.name, coupling.point
    site = Site(f"Coupling {name} at {point.place}", coupling.owner or name, place=point.place)
    starts = dict(zip(point.wires, _add_filters(wiring, site, name, point), strict=True))
    common = inner(name, "transformer")
    if coupling.balancing:
        label, nodes = unit_label(name, "transformer"), (common, *starts.values())
        wiring.add(site, "transformer", label, coupling.balancing, nodes, "balancing transformer")
    elif coupling.transformer:
        # The windings share out the power, so that all sides have one impedance.
        comment = "winding of the transformer" if coupling.weights else "half of the transformer"
        for (wire, start), ratio in zip(starts.items(), coupling.ratios, strict=True):
            wiring.add(
                site.on(wire),
                "transformer",
                f"{name} winding",
                Transformer(ratio),
                (common, start),
                comment,
                address=coupling.address,
            )
    if coupling.transformer:
        starts = {"": common}
    terminals = coupling.nodes
    for index, (wire, start) in enumerate(starts.items()):
        end = _add_feeder(wiring, site.on(wire), name, coupling.feeder, start)
        wiring.tie(terminals[index % len(terminals)], end)
    if len(point.wires) == 1:
        site = site.on(point.wires[0])
    _add_equipment(wiring, site, name, coupling, *terminals)


def _add_equipment(
    wiring: Wiring,
    site: Site,
    name: str,
    end: CarrierCoupling | TerminalArm,
    plus: str,
    minus: str = GROUND,
) -> None:
    if end.equipment == "port":
        wiring.ports.append(CircuitPort(name, plus, minus, end.z0))
    elif end.equipment == "resistor":
        wiring.add(
            site,
            "load",
            f"{name} load",
            Lumped("R", end.z0),
            (plus, minus),
            "terminating resistor",
            address=end.address,
            parameter=attribute_address(end.address, "z0"),
        )
    for number, branch in enumerate(end.branches, 1):
        start = inner(plus, f"branch{number}")
        wiring.tie(plus, start)
        _add_branch(wiring, site, name, branch, start)


def _add_branch(wiring: Wiring, site: Site, label: str, branch: TerminalBranch, start: str) -> None:
    if isinstance(branch, HybridFork):
        pins = {pin: inner(start, pin) for pin in HYBRID.pins[1:]}
        nodes = (start, *pins.values())
        wiring.add(site, "hybrid", unit_label(label, "hybrid"), branch.component, nodes, "hybrid")
        for number, arm in enumerate(branch.arms, 1):
            own = inner(start, f"arm{number}")
            wiring.tie(pins[arm.pin], own)
            _add_branch(wiring, site, label, arm, own)
        return
    name = arm_label(label, branch)
    site = replace(site, arm=branch.name or site.arm)
    end = _add_feeder(wiring, site, name, branch.feeder, start)
    if branch.name:
        wiring.tie(node(name, "equipment"), end)
    _add_equipment(wiring, site, name, branch, end)


def add_bypass(wiring: Wiring, bypass: CarrierBypass) -> None:
    name = bypass.name
    group = f"Bypass {name}, from {bypass.near.place} to {bypass.far.place}"
    near_site, far_site = (
        Site(group, name, place=side.place) for side in (bypass.near, bypass.far)
    )
    near = _add_filters(wiring, near_site, f"{name} near", bypass.near)
    far = _add_filters(wiring, far_site, f"{name} far", bypass.far)
    for wire, start, stop in zip(bypass.near.wires, near, far, strict=True):
        site = near_site.on(wire)
        end = _add_feeder(wiring, site, name, bypass.feeder, start)
        if bypass.reversed:
            wiring.add(
                site,
                "transformer",
                f"{name} polarity",
                Transformer(-1),
                (end, stop),
                "reversed winding",
                address=bypass.address,
            )
        else:
            wiring.tie(stop, end)


def add_elements(wiring: Wiring, elements: Sequence[LumpedElement]) -> None:
    uses: Counter[tuple[str, str]] = Counter()
    for element in elements:
        # Two like elements side by side must stay two parts.
        uses[element.kind, element.name] += 1
        count, ends = uses[element.kind, element.name], (element.a, element.b)
        name = f"{element.name} #{count}" if count > 1 else element.name
        wiring.add(
            Site("Single elements", element.name),
            "element",
            name,
            Lumped(element.kind, element.value),
            ends,
            " to ".join(ends),
            address=element.address,
            parameter=attribute_address(element.address, "value"),
        )


def add_block(wiring: Wiring, block: PlacedBlock) -> None:
    site = Site(f"Block {block.name}", block.name)
    if isinstance(block.model, CoaxRun):
        add_coax(wiring, site, block.name, block.model, block.nodes)
    else:
        wiring.add(site, "block", block.name, block.model, block.nodes, block.model.role)


def build_circuit(path: ResolvedPath, *, span_by_span: bool = False) -> Circuit:
    wiring = Wiring(span_by_span)
    for line in path.lines:
        add_line(wiring, line, [fault for fault in path.faults if fault.line == line.name])
    for cable in path.cables:
        add_cable(wiring, cable, [fault for fault in path.faults if fault.line == cable.name])
    places = wires_by_place(all_lines(path))
    add_places(wiring, path, places)
    mains = MainsPhases.of(all_lines(path))
    for station in path.stations:
        add_station(wiring, station, places, mains)
    for bypass in path.bypasses:
        add_bypass(wiring, bypass)
    for terminal in path.terminals:
        if isinstance(terminal, CircuitPort):
            wiring.ports.append(terminal)
        else:
            add_coupling(wiring, terminal)
    if path.port_order:
        numbers = {port.name: number for number, port in enumerate(path.ports)}
        wiring.ports.sort(key=lambda port: numbers[port.name])
    add_elements(wiring, path.elements)
    for block in path.blocks:
        add_block(wiring, block)
    title = f"{path.name}, state {path.state}" if path.state else path.name
    return wiring.finish(title, os.path.basename(path.files[0]) if path.files else "")
