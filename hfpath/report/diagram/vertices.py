"""What the one-line diagram shows of a path: vertices, links between them, and what hangs below."""

from __future__ import annotations

import textwrap
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from hfpath.models import layout
from hfpath.models.equipment.component import Component
from hfpath.models.equipment.roles import TRAP
from hfpath.models.path import (
    CableLine,
    CarrierBypass,
    CarrierCoupling,
    CircuitPort,
    CoaxRun,
    OverheadLine,
    PlacedBlock,
    ResolvedPath,
    Substation,
    node,
    ports_of,
)
from hfpath.models.topology import all_lines, is_joint, legs_of
from hfpath.numerics.disjoint_sets import DisjointSets
from hfpath.numerics.lumped import GROUND, UNITS
from hfpath.report.diagram.feeder_layouts import (
    FeederLayout,
    Step,
    Subject,
    bypass_halves,
    coupling_steps,
    ended,
    owned,
    port_step,
    subject_of,
)
from hfpath.report.text.wording import (
    busbar_text,
    counted,
    fault_text,
    feeder_text,
    listed,
    metres,
    quantity,
    station_load,
)

_MOST_TRANSPOSITIONS = 5  # more are left to the profile
_WRAP = 22
_LUMPED_SYMBOLS = {"R": "box", "L": "coil", "C": "capacitor"}


@dataclass(eq=False)
class Vertex:
    labels: tuple[str, ...]
    symbol: str = "dot"
    feeders: list[FeederLayout] = field(default_factory=list)
    subject: Subject | None = None


@dataclass(frozen=True, eq=False)
class Link:
    """``symbols`` and ``ice`` are placed by their share of the way from ``start`` to ``end``."""

    start: Vertex
    end: Vertex
    kind: str
    labels: tuple[str, ...] = ()
    symbols: tuple[tuple[Step, float], ...] = ()
    ice: tuple[tuple[float, float], ...] = ()
    alarms: tuple[str, ...] = ()
    subject: Subject | None = None

    def leaving(self, vertex: Vertex) -> Link:
        if vertex is self.start:
            return self
        symbols = tuple((symbol, 1 - at) for symbol, at in self.symbols)
        ice = tuple((1 - stop, 1 - start) for start, stop in self.ice)
        return replace(self, start=self.end, end=self.start, symbols=symbols, ice=ice)


class Parts:
    """``ports`` holds the vertex of each port, in the order of their numbers."""

    def __init__(self, path: ResolvedPath) -> None:
        self._path = path
        self._wires = layout.wires_by_place(all_lines(path))
        self._places = {at: Vertex((at,), subject=Subject(site=at)) for at in self._wires}
        self._nodes = {
            node(place, wire): (self._places[place], wire)
            for place, wires in self._wires.items()
            for wire in wires
        }
        self.links: list[Link] = []
        self.vertices = list(self._places.values())
        self._numbers = {port.name: number for number, port in enumerate(path.ports, 1)}
        self._wired = _named_nodes(path)
        for coupling in (c for c in path.couplings if self._wired & set(c.nodes)):
            end = self._new(coupling.name)
            pins = ("plus", "minus") if len(coupling.nodes) > 1 else ("",)
            self._nodes |= {n: (end, pin) for n, pin in zip(coupling.nodes, pins, strict=True)}
        for run in all_lines(path):
            self.links += self._run_links(run)
        for station in path.stations:
            self._add_station(station)
        at: dict[str, Vertex] = {}
        for each in path.terminals:
            vertex = (
                self._add_port(each) if isinstance(each, CircuitPort) else self._add_coupling(each)
            )
            at |= {port.name: vertex for port in ports_of(each)}
        self.ports = [at[name] for name in self._numbers]
        for part in path.elements:
            labels = (quantity(part.value, UNITS[part.kind]),)
            step = Step(_LUMPED_SYMBOLS[part.kind], labels, subject=Subject(element=part.address))
            self._add_between((part.a, part.b), step)
        for block in path.blocks:
            self._add_block(block)
        for bypass in path.bypasses:
            self._add_bypass(bypass)
        self._add_ground_wire_traps()

    def _new(self, *labels: str, symbol: str = "dot") -> Vertex:
        self.vertices.append(Vertex(tuple(filter(None, labels)), symbol))
        return self.vertices[-1]

    def _node(self, name: str) -> tuple[Vertex, str]:
        """Its vertex, and its wire if that is a place."""
        if name not in self._nodes:
            self._nodes[name] = self._new(name), ""
        return self._nodes[name]

    def _run_links(self, run: OverheadLine | CableLine) -> Iterator[Link]:
        legs = legs_of(run)
        for leg in legs:
            wires = [layout.bundle_name(conductor) for conductor in leg.names.values()]
            faults = [
                fault
                for fault in self._path.faults
                if fault.line == run.name and layout.bundle_name(fault.wire) in wires
            ]
            symbols = [
                (Step("fault", subject=Subject(element=fault.address)), fault.distance / run.length)
                for fault in faults
            ]
            named = run.name != f"{leg.near}-{leg.far}" or len(legs) > 1
            labels, ice = [f"{run.name}, " * named + metres(run.length)], []
            if isinstance(run, CableLine):
                labels.append("cable")
            else:
                labels += self._line_labels(run, wires, shared=len(legs) > 1)
                stretches = (s for s in run.ice if s.ice.thickness)
                ice = [(s.start / run.length, (s.start + s.length) / run.length) for s in stretches]
                turns = layout.transpositions(run)
                if len(turns) <= _MOST_TRANSPOSITIONS:
                    symbols += [(Step("transposition"), at / run.length) for at in turns]
                if run.trap and set(map(layout.bundle_name, run.trapped)) & set(wires):
                    trap = _trap_step(run.trap, run.trapped)
                    symbols.append((trap, run.trap_distance / run.length))
                    labels += trap.labels
            kind = "cable" if isinstance(run, CableLine) else "line"
            alarms = tuple(fault_text(fault, run.length) for fault in faults)
            ends = self._places[leg.near], self._places[leg.far]
            subject = Subject(line=run.name)
            yield Link(*ends, kind, tuple(labels), tuple(symbols), tuple(ice), alarms, subject)

    @staticmethod
    def _line_labels(line: OverheadLine, wires: Sequence[str], *, shared: bool) -> Iterator[str]:
        tower = line.tower.name
        if line.schedule:
            yield counted(len(line.schedule.spans), "span")
            kinds = len({span.tower.name for span in line.schedule.spans})
            tower = f"{kinds} kinds of tower" if kinds > 1 else tower
        yield from textwrap.wrap(tower, _WRAP, break_on_hyphens=False, max_lines=2, placeholder="…")
        if shared:
            yield f"wires {' '.join(dict.fromkeys(wires))}"
            yield "coupled to its other wires"
        if line.order != tuple(wire.name for wire in line.tower.wires):
            yield f"order {' '.join(line.order)}"
        if iced := {quantity(s.ice.thickness, "m"): 0 for s in line.ice if s.ice.thickness}:
            yield f"ice, {listed(iced, 3)}"

    def _traps(self, place: str, *, phases: bool) -> Iterator[Step]:
        """One that two couplings name is drawn once."""
        free = {wire for wire, phase in self._wires[place].items() if phase == phases}
        for point in (point for point in self._path.coupling_points if point.place == place):
            if point.trap and (wires := [wire for wire in point.trapped if wire in free]):
                free -= set(wires)
                yield _trap_step(point.trap, wires)

    def _add_station(self, station: Substation) -> None:
        joint = is_joint(station)
        named = station.name not in self._places
        if joint:
            busbars = self._new("joint")
        else:
            name = station.name if named else "station"
            busbars = self._new(name, *_station_labels(station), symbol="busbars")
        busbars.subject = Subject(element=station.address)
        for bay in station.bays:
            symbols = [*self._traps(bay.place, phases=True), *[Step(bay.state)] * (not joint)]
            labels = tuple(text for step in symbols for text in step.labels)
            alarms = () if bay.state == "in-service" else (bay.state,)
            place = self._places[bay.place]
            self.links.append(Link(place, busbars, "bay", labels, _evenly(symbols), alarms=alarms))

    def _add_ground_wire_traps(self) -> None:
        for place in dict.fromkeys(point.place for point in self._path.coupling_points):
            for trap in self._traps(place, phases=False):
                self._places[place].feeders.append(FeederLayout((trap, Step("earth"))))

    def _add_port(self, port: CircuitPort) -> Vertex:
        ends = [name for name in (port.plus, port.minus) if name != GROUND]
        vertex, wire = self._node(ends[0])
        steps = [Step("wire", (self._between(ends, vertex),))] if wire or len(ends) > 1 else []
        steps.append(port_step(port.name, port.z0, self._numbers))
        vertex.feeders.append(owned(FeederLayout(tuple(steps)), port.address))
        return vertex

    def _add_coupling(self, coupling: CarrierCoupling) -> Vertex:
        vertex = self._places[coupling.point.place]
        steps = coupling_steps(coupling)
        if self._wired & set(coupling.nodes):
            vertex, steps = self._lead_on(coupling, vertex, steps), []
        if steps or coupling.branches or coupling.equipment != "none":
            vertex.feeders.append(owned(ended(steps, coupling, self._numbers), coupling.address))
        return vertex

    def _lead_on(self, coupling: CarrierCoupling, place: Vertex, steps: Sequence[Step]) -> Vertex:
        """A coupling with more circuitry at its equipment's end is a link to that."""
        end = self._nodes[coupling.nodes[0]][0]
        labels = tuple(text for step in steps for text in step.labels)
        self.links.append(Link(place, end, "part", labels, _evenly(steps)))
        return end

    def _between(self, nodes: Sequence[str], here: Vertex) -> str:
        """Such as "B to earth" or "A to B"; nodes elsewhere keep their whole names."""
        known = [self._node(name) for name in nodes]
        names = [(w if at is here else "") or n for n, (at, w) in zip(nodes, known, strict=True)]
        return " to ".join([*names, "earth"][:2])

    def _add_between(self, nodes: Sequence[str], step: Step) -> None:
        live = [name for name in nodes if name != GROUND] or [GROUND]
        (start, first), (end, last) = self._node(live[0]), self._node(live[-1])
        if start is end:
            foot = Step("earth") if len(live) == 1 else Step("terminal", (last or live[-1],))
            step = replace(step, labels=(*step.labels, self._between(live, start)))
            start.feeders.append(FeederLayout((step, foot)))
        else:
            wires = (" to ".join(live),) if first or last else ()
            self.links.append(Link(start, end, "part", step.labels + wires, ((step, 0.5),)))

    def _add_block(self, block: PlacedBlock) -> None:
        if isinstance(block.model, CoaxRun):
            self._add_between(block.nodes, Step("coax", (feeder_text(block.model),)))
            return
        subject = subject_of(block.model)
        if len(block.nodes) <= 2:
            self._add_between(block.nodes, Step("box", (block.name,), subject=subject))
        else:
            pins = dict(zip(block.model.pins, block.nodes, strict=True))
            earthed = " ".join(pin for pin, name in pins.items() if name == GROUND)
            body = self._new(block.name, earthed and f"pin {earthed} earthed", symbol="block")
            body.subject = subject
            for pin, name in pins.items():
                if name != GROUND:
                    vertex, wire = self._node(name)
                    label = f"pin {pin} on {wire}" if wire else f"pin {pin}"
                    self.links.append(Link(body, vertex, "part", (label,)))

    def _add_bypass(self, bypass: CarrierBypass) -> None:
        near, far = (self._places[point.place] for point in (bypass.near, bypass.far))
        halves = bypass_halves(bypass)
        for vertex, half in zip((near, far), halves, strict=True):
            vertex.feeders.append(owned(half, bypass.address))
        groups: DisjointSets[Vertex] = DisjointSets()
        for link in self.links:
            groups.join((link.start, link.end))
        if not groups.together(near, far):
            self.links.append(Link(near, far, "gap"))


def _named_nodes(path: ResolvedPath) -> set[str]:
    ports = ((port.plus, port.minus) for port in path.ports if isinstance(port, CircuitPort))
    parts = ((part.a, part.b) for part in path.elements)
    return {name for nodes in (*ports, *parts, *(b.nodes for b in path.blocks)) for name in nodes}


def _evenly(steps: Sequence[Step]) -> tuple[tuple[Step, float], ...]:
    return tuple((step, (n + 0.5) / len(steps)) for n, step in enumerate(steps))


def _trap_step(trap: Component, wires: Sequence[str]) -> Step:
    return Step(TRAP.name, (f"trap in {' '.join(wires)}",), subject=subject_of(trap))


def _station_labels(station: Substation) -> list[str]:
    """A station that is described as built has too much on it for one line."""
    load = station_load(station)
    built = station.apparatus or station.outgoing
    counts = Counter(load.split(" ‖ ") if built else [load])
    loads = (f"{count} × {text}" if count > 1 else text for text, count in counts.items())
    return [*busbar_text(station), *loads]
