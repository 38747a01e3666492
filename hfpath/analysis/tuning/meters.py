"""Reflected-power meters at the points of a level sheet, in a form that the search can read."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from hfpath.analysis.probes.level_points import LevelPoint, LevelPoints
from hfpath.analysis.probes.level_sheet import reflection_at
from hfpath.analysis.tuning.goals import Entry
from hfpath.engines.native_branches import native_phasors
from hfpath.errors import InputError, option, quote, suggest
from hfpath.generators.path_circuit import build_circuit
from hfpath.generators.wiring import inner
from hfpath.models.equipment.hybrids import RECEIVE
from hfpath.models.feeders import first_pin
from hfpath.models.path import CarrierCoupling, CircuitPort, ResolvedPath
from hfpath.netlists.circuit import Circuit, Lumped, Part
from hfpath.numerics.arrays import ComplexArray, RealArray
from hfpath.numerics.lumped import GROUND


class Meter(NamedTuple):
    """At the point of this name, while the port of the index ``sender`` sends."""

    point: str
    sender: int

    def find(self, path: ResolvedPath, circuit: Circuit) -> LevelPoint:
        known = LevelPoints(path, circuit).reached_from(self.sender)
        sender, state = path.ports[self.sender].name, path.state
        usable = {name: point for name, point in known.items() if _has_meter(point)}
        if self.point not in known:
            where = f" in state {quote(state)}" if state else ""
            raise InputError(
                f"the signal of {quote(sender)} passes no point {quote(self.point)}{where}",
                suggest(self.point, usable),
            )
        if known[self.point].impedance is None:
            raise InputError(
                f"{quote(self.point)} has no rated impedance, so no reflected power is read there",
                "Take a point that has one on the level sheet, such as the filter's line side.",
            )
        if self.point not in usable:
            raise InputError(
                f"{quote(self.point)} receives from {quote(sender)}, and so reflects nothing",
                f"Make it the sender with {option('ports')}.",
            )
        return usable[self.point]

    def read(self, path: ResolvedPath, circuit: Circuit, frequency: RealArray) -> ComplexArray:
        """The reflection factor, from an ordinary solution of the circuit."""
        point = self.find(path, circuit)
        parts = [index for index, _ in point.pins]
        phasors = native_phasors(circuit, frequency, self.sender, parts=parts)
        return reflection_at(circuit, phasors, point)


def _has_meter(point: LevelPoint) -> bool:
    is_receiver = point.port is not None and point.inward
    return point.impedance is not None and not is_receiver


def hybrid_pin(path: ResolvedPath, index: int) -> str:
    """The pin of the last hybrid on the way to a port, which tells whether it sends or receives."""
    port = path.ports[index]
    return first_pin(port.feeder[::-1]) if isinstance(port, CarrierCoupling) else ""


def choose_meters(path: ResolvedPath, points: Sequence[str], senders: Sequence[int]) -> list[Meter]:
    """With no senders named, a point takes the first port of its own coupling, or of the path."""
    circuit = build_circuit(path)
    names = [port.name for port in path.ports]
    owners = [(p.owner or p.name) if isinstance(p, CarrierCoupling) else None for p in path.ports]

    def own_sender(name: str) -> int:
        if name in names:
            return names.index(name)
        address, found = name.rpartition(":")[0], LevelPoints(path, circuit)
        owner = next((part.owner for part in circuit.parts if part.address == address), "")
        own = [port for port in range(len(names)) if owners[port] == owner]
        own.sort(key=lambda port: hybrid_pin(path, port) == RECEIVE)
        # Of a coupling's sets, one that sends through the point, if there is one.
        far = next((port for port in range(len(names)) if port not in own), None)
        for port in own:
            passed = [] if far is None else found.between(port, far)
            if any(name in (point.name, *point.aliases) for point in passed):
                return port
        return own[0] if own else 0

    meters = [Meter(name, port) for name in points for port in senders or [own_sender(name)]]
    for meter in meters:
        meter.find(path, circuit)  # checks it
    return meters


def with_meters(
    path: ResolvedPath, circuit: Circuit, meters: Sequence[Meter]
) -> tuple[Circuit, list[Entry]]:
    """The circuit with two more ports for each meter, and their entries of S.

    A meter is +Z and -Z in series, so it changes nothing. One port reads V before them, and the
    other V - Z I between them. Each port's own resistance is cancelled too.
    """
    parts, ports, entries = list(circuit.parts), list(circuit.ports), []
    for number, meter in enumerate(meters):
        point, earth = meter.find(path, circuit), GROUND
        middle, cut = inner("meter", str(number), "middle"), inner("meter", str(number), "cut")
        if point.port is None:
            index, pin = point.pins[0]
            nodes = list(parts[index].nodes)
            joint, nodes[pin] = nodes[pin], cut
            parts[index] = replace(parts[index], nodes=tuple(nodes))
        else:
            joint, earth = ports[point.port].plus, ports[point.port].minus
            ports[point.port] = replace(ports[point.port], plus=cut)
        before, after = (joint, cut) if point.inward else (cut, joint)
        assert point.impedance
        plus, minus = Lumped("R", point.impedance), Lumped("R", -point.impedance)
        parts += [Part("meter", plus, (before, middle)), Part("meter", minus, (middle, after))]
        for node in (before, middle):
            entries.append((len(ports), meter.sender))
            ports.append(CircuitPort(inner("meter", node), node, earth, point.impedance))
            parts.append(Part("meter", minus, (node, earth)))
    return replace(circuit, parts=tuple(parts), ports=tuple(ports)), entries


def meter_reflections(s: ComplexArray) -> ComplexArray:
    """(V - Z I) / (V + Z I) for each meter, from its two entries on the last axis."""
    volts, backward = s[..., 0::2], s[..., 1::2]
    return backward / (2 * volts - backward)
