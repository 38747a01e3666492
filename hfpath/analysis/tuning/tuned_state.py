"""One state of a path as a function of the tuned values."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from hfpath.analysis.adjustable_parts import adjustable_parts
from hfpath.analysis.tuning.allowed_values import AllowedValues, value_text
from hfpath.analysis.tuning.goals import BENCH_RESISTANCE, Entry
from hfpath.analysis.tuning.reduced_circuit import (
    Compensation,
    ElementKey,
    Indices,
    Networks,
    ReducedMultiport,
    network_of,
)
from hfpath.description.roots import Path
from hfpath.errors import InputError, option, quote
from hfpath.generators.path_circuit import build_circuit
from hfpath.models.equipment.roles import ROLES
from hfpath.models.path import CircuitPort
from hfpath.netlists.circuit import Circuit, Lumped
from hfpath.numerics.arrays import ComplexArray, RealArray
from hfpath.numerics.lumped import GROUND, LumpedNetwork

_CLOSE = 1 - 1e-6
_KEPT_DESIGNS = 1024
_KEPT_REDUCTIONS = 8

Design = tuple[tuple[str, float], ...]


class TunedState:
    """Gives S for many candidates, with all that they do not change solved once.

    Most values are those of elements of the circuit: ``scaled`` has these by the value's place in
    ``allowed``. For any other, such as a nameplate's, the component is designed afresh.
    """

    def __init__(self, path: Path, allowed: Sequence[AllowedValues]) -> None:
        self._allowed = allowed
        self._path = path.with_values({each.address: each.start for each in allowed})
        self.circuit = build_circuit(self._path)
        if self.circuit.needs_ngspice:
            raise InputError(
                "the path holds a SPICE subcircuit, and tuning needs the native solver",
                "Describe it as a circuit, or export it as Touchstone and use that file.",
            )
        self.scaled: dict[int, list[ElementKey]] = {}
        self.unused: set[str] = set()
        changing: set[int] = set()
        for place, each in enumerate(allowed):
            if keys := self._elements_at(each):
                self.scaled[place] = keys
            reached = {index for index, _ in keys} if keys else self._redesigned_by(each)
            changing |= reached
            if not reached:
                self.unused.add(each.address)
        self.changing = sorted(changing)
        self.redesigning = [
            place
            for place, each in enumerate(allowed)
            if place not in self.scaled and each.address not in self.unused
        ]
        self._networks = lru_cache(_KEPT_DESIGNS)(self._designed)
        self._reduced = lru_cache(_KEPT_REDUCTIONS)(self._compensations)
        self._multiports: list[tuple[ReducedMultiport, dict[int, int]]] = []

    def _elements_at(self, each: AllowedValues) -> list[ElementKey]:
        """The elements of the circuit that have this very value."""
        if not each.is_part:
            return [
                (index, "")
                for index, part in enumerate(self.circuit.parts)
                if part.parameter == each.plain and isinstance(part.model, Lumped)
            ]
        if not each.unit:  # a coupling factor's limits depend on the others
            self._changed({each.address: max(each.low, each.high, key=abs)})
        [part] = adjustable_parts(self._path, [each.plain])
        return [(index, part.part) for index in part.circuit_parts]

    def _redesigned_by(self, each: AllowedValues) -> set[int]:
        """The parts that differ at the ends of a value's range, where a design must exist too."""
        reached: set[int] = set()
        # A lone tap has no range, so it is compared with a value close to it.
        for value in {each.low, each.high} - {each.start} or {each.start * _CLOSE}:
            try:
                reached |= self._changed({each.address: value}).keys()
            except InputError as error:
                text = value_text(value, each.unit)
                error.cause = f"{quote(each.address)} cannot be tuned to {text}: {error.cause}"
                raise
        return reached

    def _own(self, index: int) -> LumpedNetwork:
        network = network_of(self.circuit.parts[index])
        assert network
        return network

    def _changed(self, values: Mapping[str, float]) -> dict[int, LumpedNetwork]:
        """The parts of the circuit that differ with these values, by index."""
        old, new = self.circuit, build_circuit(self._path.with_values(values))
        if old.ports != new.ports:
            raise InputError(
                "that changes a port's resistance",
                "Write the port's z0 in the description, and tune the equipment to it.",
            )
        pairs = list(zip(old.parts, new.parts, strict=False))
        found = {n: network_of(b) for n, (a, b) in enumerate(pairs) if a.body != b.body}
        rewired = len(old.parts) != len(new.parts) or any(a.nodes != b.nodes for a, b in pairs)
        if rewired or None in found.values():
            raise InputError(
                "that changes a line, a cable or the wiring, and only lumped equipment is tuned",
                "Compare such values in a study.",
            )
        return {index: network for index, network in found.items() if network}

    def benches(self, circuit: Circuit) -> list[Circuit]:
        """Each tuned two-pole of ``circuit`` by itself, with a port across it."""
        found = []
        for part in (circuit.parts[index] for index in self.changing):
            role = ROLES.get(getattr(part.model, "role", ""))
            if role is None or role.has_sides or len(part.nodes) != 2:
                raise InputError(
                    f"{quote(part.name)} is no trap, so it has no blocking impedance of its own",
                    f"Name two ports with {option('ports')} to maximise the loss between them.",
                )
            port = CircuitPort(part.name, "line", GROUND, BENCH_RESISTANCE)
            found.append(Circuit(part.name, (replace(part, nodes=("line", GROUND)),), (port,)))
        return found

    def reduce(self, entries: Sequence[Entry], frequency: RealArray, *, on_bench: bool) -> None:
        """Solve all that does not change. This is the one solution of the lines."""
        if on_bench:
            benches = zip(self.benches(self.circuit), self.changing, strict=True)
            self._multiports = [
                (ReducedMultiport(b, [0], entries, frequency), {n: 0}) for b, n in benches
            ]
        else:
            self.add_multiport(self.circuit, entries, frequency)

    def add_multiport(
        self, circuit: Circuit, entries: Sequence[Entry], frequency: RealArray
    ) -> None:
        """More entries of S, of this state's circuit or of one that keeps its parts' indices."""
        multiport = ReducedMultiport(circuit, self.changing, entries, frequency)
        self._multiports.append((multiport, {index: index for index in self.changing}))

    def _designed(self, design: Design) -> Networks | None:
        """None if no such component can be made."""
        try:
            changed = self._changed(dict(design)) if design else {}
        except InputError:
            return None
        return tuple((index, changed.get(index) or self._own(index)) for index in self.changing)

    def _compensations(self, networks: Networks, points: tuple[int, ...]) -> list[Compensation]:
        varied = [key for keys in self.scaled.values() for key in keys]
        return [
            Compensation(
                multiport,
                tuple((places[index], network) for index, network in networks if index in places),
                [(places[index], name) for index, name in varied if index in places],
                np.array(points),
            )
            for multiport, places in self._multiports
        ]

    def scattering(self, values: RealArray, points: Indices) -> ComplexArray:
        """S for rows of values, shaped (row, frequency, entry). NaN where no design exists."""
        width = sum(len(multiport.entries) for multiport, _ in self._multiports)
        found = np.full((len(values), len(points), width), np.nan, complex)
        for design, rows in self._by_design(values).items():
            if (networks := self._networks(design)) is None:
                continue
            own = {index: network.values() for index, network in networks}
            given = {
                (index, name): own[index][name] * values[rows, place] / self._allowed[place].start
                for place, keys in self.scaled.items()
                for index, name in keys
            }
            reduced = self._reduced(networks, tuple(points.tolist()))
            solved = zip(reduced, self._multiports, strict=True)
            pieces = [
                each.scattering(
                    {(places[n], name): x for (n, name), x in given.items() if n in places},
                    len(rows),
                )
                for each, (_, places) in solved
            ]
            found[rows] = np.concatenate(pieces, axis=2)
        return found

    def _by_design(self, values: RealArray) -> dict[Design, list[int]]:
        addresses = [self._allowed[place].address for place in self.redesigning]
        rows: dict[tuple[float, ...], list[int]] = {}
        for row, design in enumerate(values[:, self.redesigning].tolist()):
            rows.setdefault(tuple(design), []).append(row)
        return {tuple(zip(addresses, key, strict=True)): found for key, found in rows.items()}
