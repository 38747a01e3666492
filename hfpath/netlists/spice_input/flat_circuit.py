"""The translated circuit: plain ngspice elements with new names, and no parameters or nesting."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from hfpath.errors import InputError
from hfpath.files import FileName
from hfpath.netlists.cards import WIRE, SpiceNames
from hfpath.netlists.operating_point import closing_loops
from hfpath.netlists.spice_input.dialects import PROGRAM_NAMES, Dialect
from hfpath.netlists.spice_input.formula_arithmetic import Formula, Value, product, text_of
from hfpath.netlists.spice_input.spice_syntax import Statement

# Words and signs, once each subcircuit and function is written out at each of its uses.
LARGEST_EXPANSION = 1_000_000
EARTH = "0"

# Of the capacitors that differentiate and integrate, in farad. It keeps their currents and charges
# in the range that ngspice's absolute tolerances are made for.
CAPACITANCE = 1e-9


@dataclass
class FlatElement:
    name: str
    nodes: list[str]
    rest: str
    line: int

    @property
    def is_short_at_dc(self) -> bool:
        return self.name[0] in "lveh" or self.rest.startswith("v=")


class FlatCircuit:
    """Collects elements and warnings. Each is put down to the current ``statement``."""

    def __init__(self, file: FileName, dialect: Dialect, pins: Sequence[str]) -> None:
        self.dialect, self.statement = dialect, Statement(0, "")
        self.elements: list[FlatElement] = []
        self.commands: list[str] = []
        self.names = SpiceNames("", *pins)
        self._file, self.pins = os.fspath(file), pins
        self._notes: dict[str, str] = {}
        self._models: dict[str, str] = {}
        self._size = 0

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(self._notes.values())

    def note(self, text: str) -> None:
        """Warn once, at the first line that gives cause."""
        self._notes.setdefault(text, f"{self._file}:{self.statement.line}: {text}")

    def note_dialects(self, difference: str) -> None:
        if not self.dialect.settled:
            self.note(
                f"{difference}. It is read as in {PROGRAM_NAMES[self.dialect.name]}; "
                'say which is meant with dialect="ngspice", "ltspice" or "pspice".'
            )

    def count(self, words: int) -> None:
        self._size += words
        if self._size > LARGEST_EXPANSION:
            raise too_large()

    def new_name(self, letter: str) -> str:
        """For what the translation adds. It tells the line of the file."""
        self.count(1)
        return self.names.new(f"{letter} line{self.statement.line}")

    def new_node(self) -> str:
        return self.new_name("n")

    def add(self, letter: str, nodes: Sequence[str], *fields: str | float, name: str = "") -> str:
        rest = " ".join(field if isinstance(field, str) else _written(field) for field in fields)
        self.count(len(nodes) + len(rest) // 8)
        name = name or self.new_name(letter)
        self.elements.append(FlatElement(name, list(nodes), rest, self.statement.line))
        return name

    def add_model(self, kind: str, parameters: Mapping[str, float], flags: str = "") -> str:
        text = f"{kind} {flags} {assigned(parameters)}"
        if text not in self._models:
            self._models[text] = name = self.new_name("model")
            self.commands.append(" ".join(f".model {name} {text}".split()))
        return self._models[text]

    def add_voltage(self, a: str, b: str, volts: Value) -> None:
        self.add("b", (a, b), f"v={text_of(volts)}")

    def add_current(self, a: str, b: str, amperes: Value) -> None:
        """It flows from a to b through the source."""
        self.add("b", (a, b), f"i={text_of(amperes)}")

    def in_series(self, letter: str, node: str, value: float, name: str = "") -> str:
        """Add an element from ``node`` to a new node, and return that."""
        self.add(letter, (node, inner := self.new_node()), value, name=name)
        return inner

    def ammeter(self, node: str) -> tuple[str, Formula]:
        """A new node, and the current that flows to it from ``node``."""
        name = self.new_name("v")
        return self.in_series("v", node, 0.0, name), Formula(f"i({name})")

    def node_at(self, volts: Value) -> str:
        self.add_voltage(node := self.new_node(), EARTH, volts)
        return node

    def derivative(self, x: Value, scale: float = 1.0) -> Value:
        """dx/dt as a capacitor's current, since ngspice's own ddt() is zero in a sweep.

        ``scale`` brings x to the order of volts.
        """
        if not isinstance(x, Formula):
            return 0.0
        plate = self.in_series("c", self.node_at(product(x, scale)), CAPACITANCE)
        current = Formula(f"i({self.add('v', (plate, EARTH), 0.0)})")
        return product(current, 1 / (CAPACITANCE * scale))

    def integral(self, x: Value) -> Value:
        """From zero at the start of a transient."""
        node = self.new_node()
        self.add_current(EARTH, node, x)
        self.add("c", (node, EARTH), 1e3 * CAPACITANCE)
        self.commands.append(f".ic v({node})=0")
        return product(voltage(node), 1e3 * CAPACITANCE)

    def text(self) -> str:
        self._open_loops()
        lines = (" ".join((each.name, *each.nodes, *each.rest.split())) for each in self.elements)
        return "\n".join([*self.commands, *lines])

    def _open_loops(self) -> None:
        """Give a loop of inductors and voltage sources an operating point."""
        shorts = [each for each in self.elements if each.is_short_at_dc]
        shorts.sort(key=lambda each: each.name[0] == "l")
        ends = {each.name: each.nodes[:2] for each in shorts}
        closing = closing_loops(ends, (EARTH, *self.pins))
        for element in (each for each in shorts if each.name in closing):
            self.statement = Statement(element.line, "")
            element.nodes[0] = self.in_series("r", element.nodes[0], WIRE)


def voltage(a: str, b: str = EARTH) -> Value:
    if a == b:
        return 0.0
    if a == EARTH:
        return Formula(f"(-v({b}))", negated=Formula(f"v({b})"))
    return Formula(f"v({a})" if b == EARTH else f"v({a},{b})")


def assigned(parameters: Mapping[str, float]) -> str:
    return " ".join(f"{name}={_written(value)}" for name, value in parameters.items())


def _written(value: float) -> str:
    return text_of(value).strip("()")


def too_large() -> InputError:
    return InputError(
        f"written out, the model has over {LARGEST_EXPANSION} words and signs", "Use a smaller one."
    )
