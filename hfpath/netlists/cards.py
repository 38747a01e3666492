"""Lines of SPICE. PySpice renders every element; comments and their order are ours."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence

from hfpath.files import one_line
from hfpath.netlists.subcircuit import Card, Subcircuit

_WIDTH = 100
_PYSPICE_METHODS = {"G": "VCCS", "E": "VCVS", "F": "CCCS", "T": "LosslessTransmissionLine"}
# Without these, ngspice sets a breakpoint at every echo and a transient crawls.
_NO_BREAKPOINTS = "REL=1e6 ABS=1e6"


def comment(text: str) -> list[str]:
    """Comment lines. The space after the star matters: ngspice runs a line that starts ``*#``."""
    # ngspice joins a line that ends in two backslashes to the next.
    plain = one_line(text).replace("\\", "/")
    return [f"* {line}" for line in textwrap.wrap(plain, _WIDTH - 2)]


def heading(text: str) -> list[str]:
    return ["", *comment(f"--- {text} ".ljust(_WIDTH - 2, "-"))]


class Sheet:
    """The lines of one scope: the top level, or the inside of one subcircuit."""

    def __init__(self) -> None:
        from PySpice.Spice.Netlist import SubCircuit

        self.lines: list[str] = []
        self._netlist = SubCircuit("sheet")

    def comment(self, text: str) -> None:
        self.lines += comment(text)

    def add(self, kind: str, name: str, *fields: str | float, **options: str | float) -> str:
        """Add an element, and return its full name. Numbers go as plain floats, never suffixed."""
        plain = [field if isinstance(field, str) else float(field) for field in fields]
        element = getattr(self._netlist, _PYSPICE_METHODS.get(kind, kind))(name, *plain, **options)
        self.lines.append(str(element).strip())
        return str(element.name)

    def add_card(self, card: Card, *, portable: bool) -> None:
        if card.kind != "T":
            self.add(card.kind, card.name, *card.nodes, card.value)
            return
        extra = {} if portable else {"raw_spice": _NO_BREAKPOINTS}
        self.add("T", card.name, *card.nodes, impedance=1.0, time_delay=float(card.value), **extra)

    def as_subcircuit(self, name: str, pins: Sequence[str]) -> list[str]:
        return [f".subckt {name} {' '.join(pins)}", *self.lines, f".ends {name}"]


def subcircuit_lines(name: str, subcircuit: Subcircuit, *, portable: bool) -> list[str]:
    sheet = Sheet()
    for card in subcircuit.cards:
        if isinstance(card, str):
            sheet.comment(card)
        else:
            sheet.add_card(card, portable=portable)
    return sheet.as_subcircuit(name, subcircuit.pins)
