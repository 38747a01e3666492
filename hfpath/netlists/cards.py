"""SPICE names, element lines and subcircuits. PySpice renders all but the fits' plain cards."""

from __future__ import annotations

import re
import textwrap
import unicodedata
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple

from hfpath.files import latin, one_line

_LONGEST = 40


class SpiceNames:
    """One namespace. The same key always gets the same name, and no two keys share one."""

    def __init__(self, filler: str, *reserved: str) -> None:
        self._filler = filler
        self._given: dict[Hashable, str] = {}
        self._taken = set(reserved)
        self._counts: dict[str, int] = {}

    def of(self, text: str, key: Hashable | None = None) -> str:
        key = text if key is None else key
        if key not in self._given:
            self._given[key] = self.new(text)
        return self._given[key]

    def new(self, text: str) -> str:
        plain = unicodedata.normalize("NFKD", latin(text)).encode("ascii", "ignore").decode()
        stem = "_".join(re.findall("[a-z0-9]+", plain))[:_LONGEST].rstrip("_")
        # A single word could be one of ngspice's own: gnd, time, temper, or, pi and many more.
        if self._filler and not re.match("[a-z][a-z0-9]*_", stem):
            stem = f"{self._filler}_{stem}".rstrip("_")
        name, number = stem or "1", self._counts.get(stem, 1)
        while name in self._taken:
            number += 1
            name = f"{stem}_{number}" if stem else str(number)
        self._taken.add(name)
        self._counts[stem] = number
        return name


LEAK = 1e12  # ohm: a DC path to earth that changes no result

WIRE = 1e-6  # ohm: a joint that gives a loop of inductors an operating point
_WIDTH = 100
_PYSPICE_METHODS = {"G": "VCCS", "E": "VCVS", "F": "CCCS", "T": "LosslessTransmissionLine"}
# Without these, ngspice sets a breakpoint at every echo and a transient crawls.
NO_BREAKPOINTS = "REL=1e6 ABS=1e6"


def comment(text: str) -> list[str]:
    """Comment lines. The space after the star matters: ngspice runs a line that starts ``*#``."""
    # ngspice joins a line that ends in two backslashes to the next.
    plain = one_line(text).replace("\\", "/")
    return [f"* {line}" for line in textwrap.wrap(plain, _WIDTH - 2)]


def heading(text: str) -> list[str]:
    return ["", *comment(f"--- {text} ".ljust(_WIDTH - 2, "-"))]


class Sheet:
    """One scope: the top level, or the inside of a subcircuit. ``netlist`` is PySpice's object."""

    def __init__(self, name: str = "sheet", pins: Sequence[str] = ()) -> None:
        from PySpice.Spice.Netlist import SubCircuit

        self.lines: list[str] = []
        self.netlist = SubCircuit(name, *pins)

    def comment(self, text: str) -> None:
        self.lines += comment(text)

    def add(self, kind: str, name: str, *fields: str | float, **options: str | float) -> str:
        """Add an element, and return its full name. Numbers go as plain floats, never suffixed."""
        plain = [field if isinstance(field, str) else float(field) for field in fields]
        element = getattr(self.netlist, _PYSPICE_METHODS.get(kind, kind))(name, *plain, **options)
        self.lines += str(element).strip().splitlines()
        return str(element.name)

    def add_cards(self, cards: Iterable[Card | str], *, portable: bool) -> None:
        extra = {} if portable else {"raw_spice": NO_BREAKPOINTS}
        for card in cards:
            if isinstance(card, str):
                self.comment(card)
            elif card.kind == "T":
                delay = float(card.value)
                self.add("T", card.name, *card.nodes, impedance=1.0, time_delay=delay, **extra)
            else:
                self.add(card.kind, card.name, *card.nodes, card.value)

    def add_text(self, text: str) -> None:
        """Add SPICE that has been checked."""
        self.lines += text.splitlines()
        self.netlist.raw_spice += text + "\n"

    def add_leaks(self, nodes: Iterable[str]) -> None:
        for node in nodes:
            self.comment(f"A leak that gives {node} an operating point")
            self.add("R", f"leak_{node}", node, "0", LEAK)

    def add_wire(self, start: str, end: str) -> str:
        """Add a nearly solid joint, and return its ``end``."""
        self.comment("A resistance that gives a loop of inductors an operating point")
        self.add("R", f"wire_{end}", start, end, WIRE)
        return end

    def as_subcircuit(self) -> list[str]:
        name, pins = self.netlist.name, self.netlist.external_nodes
        return [f".subckt {name} {' '.join(pins)}", *self.lines, f".ends {name}"]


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


@lru_cache(maxsize=512)  # the deck that runs and the one that the user gets hold the same models
def card_lines(subcircuit: Subcircuit, portable: bool) -> tuple[str, ...]:
    """The lines of ``Sheet.add_cards``, without a slow PySpice object for each plain card."""
    sheet = Sheet()
    for card in subcircuit.cards:
        if isinstance(card, str) or card.kind == "T":
            sheet.add_cards([card], portable=portable)
        else:
            sheet.lines.append(f"{card.kind}{card.name} {' '.join(card.nodes)} {float(card.value)}")
    return tuple(sheet.lines)
