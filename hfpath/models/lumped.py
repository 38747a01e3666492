"""Lumped elements, and networks of them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

GROUND = "ground"

Kind = Literal["R", "L", "C"]
UNITS: dict[Kind, str] = {"R": "ohm", "L": "H", "C": "F"}
KINDS: dict[str, Kind] = {"resistor": "R", "inductor": "L", "capacitor": "C"}


@dataclass(frozen=True)
class Element:
    """A resistor, inductor or capacitor. The value is above zero; ``a`` is a winding's dot."""

    kind: Kind
    name: str
    a: str
    b: str
    value: float
    note: str = ""


@dataclass(frozen=True)
class Mutual:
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
    elements: tuple[Element, ...]
    mutuals: tuple[Mutual, ...] = ()
