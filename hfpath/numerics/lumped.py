"""Lumped elements, and networks of them."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

GROUND = "ground"

Kind = Literal["R", "L", "C"]
UNITS: dict[Kind, str] = {"R": "ohm", "L": "H", "C": "F"}
KINDS: dict[str, Kind] = {"resistor": "R", "inductor": "L", "capacitor": "C"}


@dataclass(frozen=True)
class LumpedElement:
    """A resistor, inductor or capacitor. The value is above zero; ``a`` is a winding's dot."""

    kind: Kind
    name: str
    a: str
    b: str
    value: float
    note: str = ""
    part_of: str = ""  # the inductor whose loss or self-capacitance this is
    address: str = field(default="", compare=False, repr=False)  # if it stands alone in a path


@dataclass(frozen=True)
class MutualInductance:
    """Magnetic coupling of two inductors, by name, with 0 < |factor| <= 1."""

    name: str
    first: str
    second: str
    factor: float
    note: str = ""


@dataclass(frozen=True)
class LumpedNetwork:
    """An R-L-C-K circuit. Any node that is not a pin or GROUND is its own."""

    pins: tuple[str, ...]
    elements: tuple[LumpedElement, ...]
    mutuals: tuple[MutualInductance, ...] = ()

    @property
    def coupled(self) -> set[str]:
        """The names of the inductors that are windings."""
        return {name for mutual in self.mutuals for name in (mutual.first, mutual.second)}

    def values(self) -> dict[str, float]:
        """Each element's value and each coupling factor, by name."""
        return {e.name: e.value for e in self.elements} | {m.name: m.factor for m in self.mutuals}

    def units(self) -> dict[str, str]:
        return {e.name: UNITS[e.kind] for e in self.elements} | {m.name: "" for m in self.mutuals}

    def with_values(self, values: Mapping[str, float]) -> LumpedNetwork:
        return LumpedNetwork(
            self.pins,
            tuple(replace(e, value=values.get(e.name, e.value)) for e in self.elements),
            tuple(replace(m, factor=values.get(m.name, m.factor)) for m in self.mutuals),
        )


def coil(
    name: str,
    a: str,
    b: str,
    inductance: float,
    note: str = "",
    *,
    resistance: float = 0.0,
    capacitance: float = 0.0,
) -> tuple[LumpedElement, ...]:
    """An inductor with its loss (R + name) in series and its self-capacitance (C + name) across."""
    inner = f"{name}_loss" if resistance else b
    elements = [LumpedElement("L", name, a, inner, inductance, note)]
    if resistance:
        elements.append(
            LumpedElement("R", f"R{name}", inner, b, resistance, f"loss of {name}", name)
        )
    if capacitance:
        note = f"self-capacitance of {name}"
        elements.append(LumpedElement("C", f"C{name}", a, b, capacitance, note, name))
    return tuple(elements)


def loss_resistance(inductance: float, q: float, frequency: float) -> float:
    """The series resistance that gives a coil its Q at one frequency; 0 for an infinite Q."""
    return 2 * math.pi * frequency * inductance / q


def resonating(value: float, frequency: float) -> float:
    """The capacitance that tunes an inductance to a frequency, or the other way round."""
    return 1 / ((2 * math.pi * frequency) ** 2 * value)
