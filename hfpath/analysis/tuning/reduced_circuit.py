"""A circuit's S-parameters for many values of a few parts, with its lines solved once.

All that does not change becomes one multiport, with a port at each pin of what does. The changing
components are joined to it at their starting values. Another value of an element is then an added
admittance, whose effect follows from the impedances between the elements' ends (the compensation
theorem).
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from hfpath.analysis.tuning.goals import Entry
from hfpath.engines import native
from hfpath.models.path import CircuitPort
from hfpath.netlists.circuit import Circuit, Lumped, Part
from hfpath.numerics.arrays import ComplexArray, RealArray
from hfpath.numerics.lumped import GROUND, LumpedElement, LumpedNetwork
from hfpath.numerics.nodal import Equations, Node, Pair

Indices = NDArray[np.intp]
ElementKey = tuple[int, str]  # a part's index in the circuit, and a name within it
Networks = tuple[tuple[int, LumpedNetwork], ...]

_REFERENCE = 200.0  # ohm, between a cable's and a line's impedance; it cancels out
_SENSING = 1000.0  # ohm; it cancels too
_VALUES_AT_ONCE = 500_000


def network_of(part: Part) -> LumpedNetwork | None:
    """A component's circuit, or a single element as one. None for anything else."""
    body = part.body
    if isinstance(body, Lumped):
        return LumpedNetwork(("a", "b"), (LumpedElement(body.kind, "", "a", "b", body.value),))
    return body if isinstance(body, LumpedNetwork) else None


class ReducedMultiport:
    """A circuit without its ``changing`` parts, seen from their pins and the ports that count."""

    def __init__(
        self,
        circuit: Circuit,
        changing: Sequence[int],
        entries: Sequence[Entry],
        frequency: RealArray,
    ) -> None:
        self.frequency, self.entries = frequency, entries
        self.nodes = {index: circuit.parts[index].nodes for index in changing}
        used = sorted({port for entry in entries for port in entry})
        self.z0 = {port: circuit.ports[port].z0 for port in used}
        pins = sorted({node for nodes in self.nodes.values() for node in nodes} - {GROUND})
        fixed = replace(
            circuit,
            parts=tuple(part for n, part in enumerate(circuit.parts) if n not in self.nodes),
            ports=(*circuit.ports, *(CircuitPort(pin, pin, GROUND, _REFERENCE) for pin in pins)),
        )
        kept = [*used, *range(len(circuit.ports), len(fixed.ports))]
        self._s = native.solve(fixed, frequency, ports=kept)
        self._ends: list[Pair] = [(node, GROUND) for node in (*used, *pins)]
        self._references = [*self.z0.values(), *[_REFERENCE] * len(pins)]

    def equations(self, points: Indices) -> Equations:
        """At some of the frequencies. A port is terminated, on the node that its index names."""
        equations = Equations(self.frequency[points])
        equations.add_scattering(self._ends, self._s[points], self._references)
        equations.terminate(self._ends[: len(self.z0)], list(self.z0.values()))
        return equations


class Compensation:
    """``networks`` joined to the multiport, ready for other values of the ``varied`` elements."""

    def __init__(
        self,
        multiport: ReducedMultiport,
        networks: Networks,
        varied: Sequence[ElementKey],
        points: Indices,
    ) -> None:
        equations = multiport.equations(points)
        self._s = 2j * np.pi * multiport.frequency[points]
        self._elements: list[tuple[int, int, LumpedElement]] = []
        self._windings: list[tuple[slice, int, LumpedNetwork]] = []
        pairs: list[Pair] = []
        for index, network in networks:
            names = {name for part, name in varied if part == index}
            wound = bool(names & {*network.coupled, *(m.name for m in network.mutuals)})
            opened = _opened(network, wound)
            outer: dict[str, Node] = {pin: (index, pin) for pin in opened.pins}
            outer |= dict(zip(network.pins, multiport.nodes[index], strict=True)) | {GROUND: GROUND}
            equations.add_network(opened, [outer[pin] for pin in opened.pins])
            for element in network.elements:
                if element.name in names - network.coupled:
                    self._elements.append((len(pairs), index, element))
                    pairs.append((outer[element.a], outer[element.b]))
            if wound:
                coils = _coils(network)
                self._windings.append((slice(len(pairs), len(pairs) + len(coils)), index, network))
                pairs += [(outer[coil.a], outer[f" {coil.name} 1"]) for coil in coils]
        ports = list(multiport.z0)
        ends = [*pairs, *((port, GROUND) for port in ports)]
        z, count = equations.voltages(ends, ends), len(pairs)
        rows, columns = (
            [count + ports.index(port) for port in side]
            for side in zip(*multiport.entries, strict=True)
        )
        scale = np.array(
            [2 / np.sqrt(multiport.z0[i] * multiport.z0[j]) for i, j in multiport.entries]
        )
        self._start = z[:, rows, columns] * scale - np.equal(rows, columns)
        self._between, self._driven = z[:, :count, :count], z[:, :count, columns]
        self._sensed = z[:, rows, :count] * scale[:, None]

    def scattering(self, values: Mapping[ElementKey, RealArray], count: int) -> ComplexArray:
        """The entries of S for ``count`` candidates, shaped (candidate, frequency, entry)."""
        if not values:
            return np.broadcast_to(self._start, (count, *self._start.shape))
        step = max(1, _VALUES_AT_ONCE // self._between.size)
        batches = ({k: v[n : n + step] for k, v in values.items()} for n in range(0, count, step))
        return np.concatenate([self._batch(batch) for batch in batches])

    def _batch(self, values: Mapping[ElementKey, RealArray]) -> ComplexArray:
        count, s = len(next(iter(values.values()))), self._s
        # The currents i in the added admittances Y solve (1 + Y Z) i = Y v.
        known = np.concatenate([self._between, self._driven], axis=2)
        rows = np.empty((count, *known.shape), complex)
        for row, index, element in self._elements:
            new, old = values[index, element.name][:, None], element.value
            added = s * (new - old) if element.kind == "C" else 1 / new - 1 / old + 0 * s
            added = added / s if element.kind == "L" else added
            np.multiply(added[:, :, None], known[:, row], out=rows[:, :, row])
        for block, index, network in self._windings:
            given = {name: value for (part, name), value in values.items() if part == index}
            change = _inductances(network, given, count) - _inductances(network, {}, 1)
            unit = np.eye(change.shape[-1])
            series = _SENSING * unit + change[:, None] * s[:, None, None]
            rows[:, :, block] = (np.linalg.inv(series) - unit / _SENSING) @ known[:, block]
        size = known.shape[1]
        currents = np.linalg.solve(rows[..., :size] + np.eye(size), rows[..., size:])
        return np.asarray(self._start - np.einsum("fek,nfke->nfe", self._sensed, currents))


def _coils(network: LumpedNetwork) -> list[LumpedElement]:
    return [element for element in network.elements if element.name in network.coupled]


def _opened(network: LumpedNetwork, wound: bool) -> LumpedNetwork:
    """With every node as a pin. If ``wound``, each winding is fed through +R and -R in series.

    Fully coupled windings have no admittance matrix. A change of their inductances is an impedance
    in series with them, and that is a change of the admittance of the +R.
    """
    elements = []
    for element in network.elements:
        if wound and element.name in network.coupled:
            first, second = f" {element.name} 1", f" {element.name} 2"
            elements.append(LumpedElement("R", first, element.a, first, _SENSING))
            elements.append(LumpedElement("R", second, first, second, -_SENSING))
            element = replace(element, a=second)
        elements.append(element)
    ends = (end for element in elements for end in (element.a, element.b) if end != GROUND)
    pins = tuple(dict.fromkeys((*network.pins, *ends)))
    return LumpedNetwork(pins, tuple(elements), network.mutuals)


def _inductances(network: LumpedNetwork, given: Mapping[str, RealArray], count: int) -> RealArray:
    """Of the windings, shaped (candidate, winding, winding)."""
    coils = _coils(network)
    place = {coil.name: n for n, coil in enumerate(coils)}
    factors = np.tile(np.eye(len(coils)), (count, 1, 1))
    for mutual in network.mutuals:
        i, j = place[mutual.first], place[mutual.second]
        factors[:, i, j] = factors[:, j, i] = given.get(mutual.name, mutual.factor)
    roots = np.sqrt([np.broadcast_to(given.get(c.name, c.value), count) for c in coils]).T
    return np.asarray(factors * roots[:, :, None] * roots[:, None, :])
