"""A SPICE subcircuit that stands in for a distributed or measured block."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, NamedTuple


class Card(NamedTuple):
    """One primitive element, in SPICE's node order; node ``0`` is earth.

    ``value`` is the resistance, inductance, capacitance or gain; for T it is the delay of an
    ideal line of 1 ohm. Names and nodes are lower-case ASCII, without the element's letter.
    """

    kind: Literal["R", "L", "C", "G", "E", "T"]
    name: str
    nodes: tuple[str, ...]
    value: float


@dataclass(frozen=True)
class Subcircuit:
    """Cards in order; a string among them is a comment."""

    pins: tuple[str, ...]
    cards: tuple[Card | str, ...]

    @property
    def element_count(self) -> int:
        return sum(isinstance(card, Card) for card in self.cards)
