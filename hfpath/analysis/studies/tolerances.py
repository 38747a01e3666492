"""Seeded drift of the parts in equipment, and of any other parameter of a path."""

from __future__ import annotations

import zlib
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from hfpath.description.parameters import find_parameter, form_at
from hfpath.description.roots import Path
from hfpath.errors import InputError, quote, suggest
from hfpath.models.equipment.component import Component, in_wire
from hfpath.models.equipment_units import addressed_by_wire
from hfpath.netlists.circuit import Circuit, Part
from hfpath.numerics.lumped import UNITS, LumpedElement, LumpedNetwork

EVERY_ELEMENT = ""
WIDEST_PERCENT = 90.0


class Drift(NamedTuple):
    """``value`` is the drifted one, in SI. ``address`` sets it in that one unit."""

    name: str
    address: str
    wire: str
    percent: float
    value: float


class _Unit(NamedTuple):
    """A piece of equipment with elements. No other has its ``name``."""

    part_index: int
    name: str
    part: Part
    component: Component
    network: LumpedNetwork

    def keys(self, element: LumpedElement) -> tuple[str, ...]:
        """What a tolerance may call the element, the most specific first."""
        holders = (self.name, self.part.address, self.component.name)
        own = (f"{holder}.{element.name}" for holder in holders)
        in_its_wire = in_wire(f"{self.part.address}.{element.name}", self.part.wire)
        return (in_its_wire, *own, *holders, element.kind, EVERY_ELEMENT)


def _units(circuit: Circuit) -> Iterator[_Unit]:
    seen: Counter[str] = Counter()
    for index, part in enumerate(circuit.parts):
        if isinstance(part.model, Component) and isinstance(part.model.body, LumpedNetwork):
            seen[part.name] += 1
            name = part.name if seen[part.name] == 1 else f"{part.name} #{seen[part.name]}"
            yield _Unit(index, name, part, part.model, part.model.body)


@dataclass(frozen=True)
class Tolerances:
    """Per cent either way.

    Those in ``percent`` are for elements of equipment, which drift in each unit of the circuit.
    Those in ``parameters`` are by address, and drift in the description.
    """

    percent: Mapping[str, float]
    seed: int = 0
    parameters: Mapping[str, float] = field(default_factory=dict)

    @classmethod
    def of(cls, path: Path, circuit: Circuit, given: Mapping[str, float], seed: int) -> Tolerances:
        known = [key for u in _units(circuit) for e in u.network.elements for key in u.keys(e)]
        percent, parameters = {}, {}
        for key, width in given.items():
            if key in (EVERY_ELEMENT, *UNITS) and not known:
                raise InputError(
                    "the path has no trap, filter or circuit whose elements could drift",
                    "Give the tolerance of a named value, such as west-east.length=1%.",
                )
            if not 0 <= width <= WIDEST_PERCENT:
                raise InputError(f"a tolerance is {width:g} %", f"Give 0 to {WIDEST_PERCENT:g} %.")
            address = key if key in (*known, *UNITS) else _address(path, key, known)
            if address in (*known, *UNITS):
                percent[address] = width
            else:
                parameters[address] = width
        return cls(percent, seed, parameters)

    def _draws(self, name: str, sample: int, count: int) -> list[float]:
        # Seeded by name, so that a thing has the same drift in every state and process.
        random = np.random.default_rng([self.seed, sample, zlib.crc32(name.encode())])
        draws: list[float] = random.uniform(-1, 1, count).tolist()
        return draws

    def _unit_drifts(self, unit: _Unit, sample: int) -> dict[str, Drift]:
        names = [element.name for element in unit.network.elements]
        draws = dict(zip(names, self._draws(unit.name, sample, len(names)), strict=True))
        # Windings share a core, and their turns ratio does not drift.
        for mutual in unit.network.mutuals:
            draws[mutual.second] = draws[mutual.first]
        drifts = {}
        for element in unit.network.elements:
            widths = (self.percent[key] for key in unit.keys(element) if key in self.percent)
            if percent := draws[element.name] * next(widths, 0.0):
                drifts[element.name] = Drift(
                    name=f"{unit.name}.{element.name}",
                    address=f"{unit.part.address}.{element.name}",
                    wire=unit.part.wire,
                    percent=percent,
                    value=element.value * (1 + percent / 100),
                )
        return drifts

    def element_drifts(self, path: Path, circuit: Circuit, sample: int) -> list[Drift]:
        by_wire, drifts = addressed_by_wire(path), []
        for unit in _units(circuit) if sample else ():
            wire = unit.part.wire if unit.part.address in by_wire else ""
            for drift in self._unit_drifts(unit, sample).values():
                drifts.append(drift._replace(address=in_wire(drift.address, wire)))
        return drifts

    def parameter_drifts(self, path: Path, sample: int) -> list[Drift]:
        drifts = []
        for address, width in self.parameters.items() if sample else ():
            if percent := width * self._draws(address, sample, 1)[0]:
                value = find_parameter(path, address).value * (1 + percent / 100)
                drifts.append(Drift(address, address, "", percent, value))
        return drifts

    def drifted_path(self, path: Path, sample: int) -> Path:
        drifts = self.parameter_drifts(path, sample)
        return path.with_values({each.address: each.value for each in drifts}) if drifts else path

    def drifted_circuit(self, circuit: Circuit, sample: int) -> Circuit:
        parts = list(circuit.parts)
        for unit in _units(circuit) if sample else ():
            values = {name: each.value for name, each in self._unit_drifts(unit, sample).items()}
            drifted = replace(unit.component, body=unit.network.with_values(values))
            parts[unit.part_index] = replace(unit.part, model=drifted)
        return replace(circuit, parts=tuple(parts))


def _address(path: Path, key: str, known: list[str]) -> str:
    try:
        parameter = find_parameter(path, key)
    except InputError:
        choices = [*filter(None, known), *(each.address for each in path.parameters())]
        raise InputError(
            f"the tolerance names {quote(key)}, which is not in the path",
            suggest(key, dict.fromkeys(choices)),
        ) from None
    if parameter.owner == "sweep":
        raise InputError("the sweep cannot drift", "All the cases of a study share it.")
    if parameter.kind == "attribute" and form_at(path, key).kind == "count":
        raise InputError(f"{quote(key)} is a count, so it cannot drift", "Vary it instead.")
    if not parameter.value:
        raise InputError(f"{quote(key)} is zero, so it cannot drift", "Vary it instead.")
    return parameter.address
