"""A station as parts of a circuit: its switches, its busbars, and what stands on them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise

from hfpath.generators.wiring import Site, Wiring, attribute_address, inner
from hfpath.models.equipment.component import Component
from hfpath.models.equipment_units import unit_label
from hfpath.models.layout import bundle_name
from hfpath.models.lines.construction import MATERIALS, Earth, RoundConductor, TowerWire
from hfpath.models.lines.medium import Section
from hfpath.models.lines.overhead import Overhead
from hfpath.models.mains_phases import MainsPhases
from hfpath.models.path import (
    SHORTEST_LINE,
    Substation,
)
from hfpath.models.switchyard import BusbarRun, OutgoingLines, StationApparatus
from hfpath.netlists.circuit import Lumped
from hfpath.numerics.lumped import GROUND, Kind
from hfpath.quantities import format_quantity

Places = Mapping[str, Mapping[str, bool]]


def behind_trap(place: str, wire: str) -> str:
    """The node between a wire's trap and its switch. Subconductors are one wire there."""
    return inner(place, bundle_name(wire), "switch")


@dataclass(frozen=True)
class _Busbars:
    """The live busbars, which have a node at each of the ``cuts`` along them."""

    station: Substation
    phases: tuple[str, ...]
    cuts: tuple[float, ...]

    def node(self, phase: str, distance: float) -> str:
        cut = min(range(len(self.cuts)), key=lambda index: abs(self.cuts[index] - distance))
        start = inner(self.station.name, "bus", phase)
        return inner(start, f"cut{cut}") if cut else start

    def site(self, phase: str = "") -> Site:
        name = self.station.name
        return Site(f"Station {name}", name, place=self.station.bays[0].place, wire=phase)


def add_station(wiring: Wiring, station: Substation, places: Places, mains: MainsPhases) -> None:
    busbar_of = mains.busbars(station)
    wires = [
        (bay, bundle_name(wire))
        for bay in station.bays
        for wire, is_phase in places[bay.place].items()
        if is_phase
    ]
    live = (busbar_of[bay.place, wire] for bay, wire in wires if bay.state == "in-service")
    busbars = _Busbars(station, tuple(dict.fromkeys(live)), _cuts(station))
    for bay, wire in wires:
        if bay.state == "earthed":
            wiring.tie(GROUND, behind_trap(bay.place, wire))
        elif bay.state == "in-service":
            bus = busbars.node(busbar_of[bay.place, wire], bay.distance)
            wiring.tie(bus, behind_trap(bay.place, wire))
    if not busbars.phases:
        return
    if station.busbar:
        _add_run(wiring, busbars, station.busbar)
    for phase in busbars.phases:
        _add_lumped_load(wiring, busbars, phase)
        for apparatus in station.apparatus:
            _add_apparatus(wiring, busbars, phase, apparatus)
    for lines in station.outgoing:
        _add_outgoing(wiring, busbars, lines)


def _cuts(station: Substation) -> tuple[float, ...]:
    if not station.busbar:
        return (0.0,)
    distances = [bay.distance for bay in station.bays]
    distances += [each.distance for each in station.apparatus]
    distances += [each.distance for each in station.outgoing]
    cuts, length = [0.0], station.busbar.length
    for distance in sorted(distances):
        if cuts[-1] + SHORTEST_LINE <= distance <= length - SHORTEST_LINE:
            cuts.append(distance)
    return (*cuts, length)


def _busbar_medium(run: BusbarRun, count: int) -> Overhead:
    metal = "aluminium"
    conductor = RoundConductor("busbar", run.diameter, MATERIALS[metal].resistivity, material=metal)
    wires = (TowerWire(str(n + 1), n * run.spacing, run.height, conductor) for n in range(count))
    return Overhead(tuple(wires), Earth(run.earth))


def _add_run(wiring: Wiring, busbars: _Busbars, run: BusbarRun) -> None:
    # By name, so that the order of the bays does not decide which busbar is in the middle.
    phases = sorted(busbars.phases)
    medium, name = _busbar_medium(run, len(phases)), f"{busbars.station.name} busbar"
    for number, ends in enumerate(pairwise(busbars.cuts), 1):
        reach = " to ".join(format_quantity(end, "m") for end in ends)
        wiring.add(
            busbars.site(),
            "busbar",
            name if len(busbars.cuts) == 2 else f"{name} part {number}",
            Section(medium, round(ends[1] - ends[0], 6)),
            [busbars.node(phase, end) for end in ends for phase in phases],
            f"busbars, {reach}; conductors {', '.join(phases)} at each end",
            address=run.address,
        )


def _add_lumped_load(wiring: Wiring, busbars: _Busbars, phase: str) -> None:
    station = busbars.station
    loads: dict[str, Lumped | Component] = {}
    if station.capacitance:
        loads["capacitance"] = Lumped("C", station.capacitance)
    if station.resistance is not None:
        loads["impedance"] = Lumped("R", station.resistance)
    if station.load:
        loads["circuit"] = station.load
    name, ends = unit_label(station.name, "bus", phase), (busbars.node(phase, 0.0), GROUND)
    for attribute, load in loads.items():
        wiring.add(
            busbars.site(phase),
            "busbar",
            name,
            load,
            ends,
            f"busbar {phase} to earth",
            parameter=attribute_address(station.address, attribute),
        )


def _add_apparatus(
    wiring: Wiring, busbars: _Busbars, phase: str, apparatus: StationApparatus
) -> None:
    site, bus = busbars.site(phase), busbars.node(phase, apparatus.distance)
    name = unit_label(busbars.station.name, apparatus.name, phase)
    comment = f"{apparatus.name}, from busbar {phase} to earth"
    if apparatus.component:
        wiring.add(site, "busbar", name, apparatus.component, (bus, GROUND), comment)
        return
    stated: Sequence[tuple[str, Kind, float | None]] = (
        ("resistance", "R", apparatus.resistance),
        ("inductance", "L", apparatus.inductance),
        ("capacitance", "C", apparatus.capacitance),
    )
    in_series = [(attribute, Lumped(kind, value)) for attribute, kind, value in stated if value]
    between = (inner(bus, apparatus.name, attribute) for attribute, _ in in_series[1:])
    for (attribute, element), ends in zip(
        in_series, pairwise((bus, *between, GROUND)), strict=True
    ):
        parameter = attribute_address(apparatus.address, attribute)
        wiring.add(site, "busbar", name, element, ends, comment, parameter=parameter)


def _add_outgoing(wiring: Wiring, busbars: _Busbars, lines: OutgoingLines) -> None:
    """A balanced line's surge admittance: 1/Z0 to earth, and (1/Z1 - 1/Z0)/n between n phases."""
    to_earth = lines.count / lines.earth_mode_impedance
    between = (lines.count / lines.impedance - to_earth) / len(busbars.phases)
    paths = [((phase,), to_earth) for phase in busbars.phases]
    for phases, conductance in (*paths, *((p, between) for p in combinations(busbars.phases, 2))):
        if conductance > 0:
            nodes = [busbars.node(phase, lines.distance) for phase in phases]
            wire = "-".join(phases)
            wiring.add(
                busbars.site(wire),
                "busbar",
                unit_label(busbars.station.name, lines.name, wire),
                Lumped("R", 1 / conductance),
                (*nodes, GROUND)[:2],
                "surge impedance of other lines",
                address=lines.address,
            )
