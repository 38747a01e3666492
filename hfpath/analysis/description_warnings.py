"""Warnings about a description that is solved as written, yet may not be what is meant."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator

from hfpath.analysis.unusual_values import unusual_values
from hfpath.errors import quote
from hfpath.models.equipment.component import Component
from hfpath.models.equipment.roles import ROLES
from hfpath.models.feeders import loaded_resistance
from hfpath.models.layout import bundle_name, ends, wires_by_place
from hfpath.models.lines.cables import CableSystem
from hfpath.models.mains_phases import MainsPhases, phase_warnings
from hfpath.models.path import (
    CarrierCoupling,
    CircuitPort,
    CoaxRun,
    InSeries,
    ResolvedPath,
    Substation,
    TowerSchedule,
)
from hfpath.models.topology import all_lines, map_components
from hfpath.numerics.lumped import GROUND, LumpedNetwork
from hfpath.quantities import format_quantity
from hfpath.simplified.equipment_terms import suited_resistance

_SUITED_RATIO = 1.12  # 50 against 52 or 53.5 ohm passes; this much reflects 0.3 % of the power
_HIGHEST_TRANSVERSE = 3e6  # Hz: a wave is then only some ten times as long as a wire is high


def description_warnings(path: ResolvedPath, top: float | None = None) -> list[str]:
    """``top`` is the highest frequency of the run, where that is not the sweep's."""
    top, equipment = top or path.sweep.stop, _equipment(path)
    found = unusual_values(path, equipment)
    found += [
        f"The trap at {quote(place)} has no effect: with no <station> or <joint> there, the line "
        'is open behind it. If that is meant, add a station with state="open".'
        for place in _places_with_unused_traps(path)
    ]
    found += [
        f"Station {quote(station.name)} joins lines of different voltages on one busbar. Give each "
        "voltage a place and a station of its own."
        for station in _stations_that_mix_voltages(path)
    ]
    found += phase_warnings(all_lines(path), path.stations)
    found += [text for line in path.lines if line.schedule for text in line.schedule.warnings]
    found += _port_warnings(path)
    found += _soil_warnings(path, top)
    if path.lines and top > _HIGHEST_TRANSVERSE:
        found.append(
            f"Above about {format_quantity(_HIGHEST_TRANSVERSE, 'Hz')} an overhead line radiates, "
            "which the model leaves out. It is made for 10 to 1000 kHz."
        )
    for component in (each for each in equipment if isinstance(each, Component)):
        found += [*component.warnings, *component.band_warnings(path.sweep.start, top)]
        if not isinstance(component.body, LumpedNetwork):
            found += component.body.notes  # about its file
    return list(dict.fromkeys(found))


def _equipment(path: ResolvedPath) -> list[Component | CoaxRun]:
    found: list[Component | CoaxRun] = []

    def note(piece: Component | CoaxRun | TowerSchedule) -> object:
        if not isinstance(piece, TowerSchedule):  # which is long, and holds no equipment
            found.append(piece)
        return piece

    map_components(path, note, (Component, CoaxRun, TowerSchedule))
    return found


def _soil_warnings(path: ResolvedPath, top: float) -> Iterator[str]:
    for cable in path.cables:
        medium, floating = cable.medium, cable.bonding != "both-ends" or cable.earthing_resistance
        if floating and isinstance(medium, CableSystem) and (limit := medium.fails_from(top)):
            yield (
                f"From about {format_quantity(limit, 'Hz', 2)} the soil around {quote(cable.name)} "
                "conducts too little for the model of the wave between sheaths and earth, so "
                "results there are rough."
            )


def _port_warnings(path: ResolvedPath) -> Iterator[str]:
    for port in path.ports:
        faced = dict(_on_node(path, port) if isinstance(port, CircuitPort) else _in_feeder(port))
        load = port.z0
        if isinstance(port, CarrierCoupling) and port.owner:
            if port.bridges:
                continue
            load = loaded_resistance(port.feeder, port.z0)
        unsuited = {
            what: ohms
            for what, ohms in faced.items()
            if max(ohms / load, load / ohms) > _SUITED_RATIO
        }
        if not unsuited:
            continue
        needs = " and ".join(f"{what} needs {ohms:g} ohm" for what, ohms in unsuited.items())
        remedy = "Check the impedances of the equipment, the coax and the filter."
        shared = ""
        if not math.isclose(load, port.z0):
            shared = f" ({load:.3g} ohm with what is in parallel)"
            remedy = "Join the terminals by a hybrid, or give receivers a high z0."
        elif max(faced.values()) / min(faced.values()) <= _SUITED_RATIO:
            remedy = f'Unless that is meant, give it z0="{[*faced.values()][-1]:g} ohm".'
        yield (
            f"Port {quote(port.name)} is {port.z0:g} ohm{shared}, but {needs}. Attenuation and "
            f"return loss include this mismatch. {remedy}"
        )


def _in_feeder(coupling: CarrierCoupling) -> Iterator[tuple[str, float]]:
    """What the port faces and the resistance that suits each, up to a part that may transform."""
    beyond = (InSeries(part) for part in (coupling.balancing, coupling.point.filter) if part)
    for item in (*coupling.feeder[::-1], *beyond):
        if isinstance(item, CoaxRun):
            yield f"coax {quote(item.coax.name)}", suited_resistance(coupling, item.coax.impedance)
        elif isinstance(item, InSeries):
            part, role = item.component, ROLES[item.component.role]
            if ohms := part.nameplate.cable_impedance:
                yield f"{role.noun} {quote(part.name)}", suited_resistance(coupling, ohms)
            if role.general and _may_transform(part):
                return


def _may_transform(part: Component) -> bool:
    """A circuit that never touches earth is a series impedance, and has no ratio."""
    body = part.body
    return not isinstance(body, LumpedNetwork) or any(GROUND in (e.a, e.b) for e in body.elements)


def _on_node(path: ResolvedPath, port: CircuitPort) -> Iterator[tuple[str, float]]:
    """The coax of a bare port, if nothing else meets them there."""
    blocks = [block.model for block in path.blocks if port.plus in block.nodes]
    shared = any(port.plus in (each.a, each.b) for each in path.elements)
    if len(blocks) == 1 and not shared and isinstance(run := blocks[0], CoaxRun):
        yield f"coax {quote(run.coax.name)}", run.coax.impedance


def _places_with_unused_traps(path: ResolvedPath) -> list[str]:
    """A ground wire's trap leads to earth, and those of subconductors to each other."""
    is_phase = wires_by_place(all_lines(path))
    switched = {bay.place for station in path.stations for bay in station.bays}
    unused = (
        point.place
        for point in path.coupling_points
        for wire in point.trapped
        if point.place not in switched and is_phase[point.place][wire] and wire == bundle_name(wire)
    )
    return list(dict.fromkeys(unused))


def _stations_that_mix_voltages(path: ResolvedPath) -> Iterator[Substation]:
    rated: dict[str, set[tuple[str, float]]] = defaultdict(set)  # wires and voltages, by place
    for line in path.lines:
        voltages = {wire.name: wire.voltage or line.tower.voltage for wire in line.tower.wires}
        for end in ends(line):
            if end.is_phase and (voltage := voltages[bundle_name(end.conductor)]):
                for place in (end.start, end.end):
                    rated[place].add((bundle_name(end.wire), voltage))
    mains = MainsPhases.of(all_lines(path))
    for station in path.stations:
        live = [bay.place for bay in station.bays if bay.state == "in-service"]
        busbar_of = mains.busbars(station)
        on_busbars = {(busbar_of[at, wire], voltage) for at in live for wire, voltage in rated[at]}
        if len(on_busbars) > len(dict(on_busbars)):
            yield station
