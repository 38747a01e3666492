"""The branches of a circuit, each with a voltage and a current, and where a deck reads them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from hfpath.numerics.arrays import ComplexArray

# A part's index, and then: an element's name in a network of R, L and C; 0 for a single element;
# otherwise a pin's index, whose voltage is to earth and whose current flows in.
Branch = tuple[int, str | int]
EARTH = "0"


@dataclass(frozen=True)
class Phasors:
    """R.m.s. voltages and currents by frequency, for an EMF of 1 V behind one port."""

    voltages: Mapping[Branch, ComplexArray]
    currents: Mapping[Branch, ComplexArray]
    ports: ComplexArray  # volts, shaped (frequency, port)
    nodes: Mapping[str, ComplexArray]  # volts to earth, at each pin of a part or a port


@dataclass(frozen=True)
class Meter:
    """A branch's SPICE nodes, and the element that carries ``sign`` times its current."""

    plus: str
    minus: str
    ammeter: str
    sign: int = 1

    def placed(self, instance: str, pins: Mapping[str, str]) -> Meter:
        """As ngspice names it in an instance of its subcircuit, whose pins are on these nodes."""
        plus, minus = (
            node if node == EARTH else pins.get(node, f"{instance}.{node}")
            for node in (self.plus, self.minus)
        )
        ammeter = f"{self.ammeter[0]}.{instance}.{self.ammeter}"
        return replace(self, plus=plus, minus=minus, ammeter=ammeter)

    @property
    def vectors(self) -> list[str]:
        nodes = (node for node in (self.plus, self.minus) if node != EARTH)
        return [*(f"v({node})" for node in nodes), f"i({self.ammeter})"]

    def read(self, vectors: Mapping[str, Any]) -> tuple[Any, Any]:
        """The voltage and the current."""
        current = self.sign * vectors[f"i({self.ammeter})"]
        plus, minus = (
            0 * current if node == EARTH else vectors[f"v({node})"]
            for node in (self.plus, self.minus)
        )
        return plus - minus, current
