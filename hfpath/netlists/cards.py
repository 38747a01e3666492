"""Lines of SPICE. PySpice renders every element; comments and their order are ours."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Sequence

from hfpath.files import one_line
from hfpath.netlists.subcircuit import Card

LEAK = 1e12  # ohm: a DC path to earth that changes no result

_WIRE = 1e-6  # ohm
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
        extra = {} if portable else {"raw_spice": _NO_BREAKPOINTS}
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
        self.add("R", f"wire_{end}", start, end, _WIRE)
        return end

    def as_subcircuit(self) -> list[str]:
        name, pins = self.netlist.name, self.netlist.external_nodes
        return [f".subckt {name} {' '.join(pins)}", *self.lines, f".ends {name}"]
