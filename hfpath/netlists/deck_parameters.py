"""The ``.param`` lines of a deck. Editing one does what changing its address in the path does.

A value passes down three levels: a definition's (``LT.C1`` is ``lt_c1``), a place's (``tx.trap.C1``
is ``tx_trap_c1``), and that of the one unit in a wire, named by its label (``west_trap_b_c1``).
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from hfpath.models.equipment.component import Component, format_value, in_wire
from hfpath.netlists.cards import SpiceNames, comment, heading
from hfpath.netlists.circuit import Lumped, Part
from hfpath.numerics.lumped import UNITS, LumpedNetwork

_PLACES = "Each place's values: put a number here to change that place alone"
_UNITS = "Each wire's values: put a number here to change that one unit alone"


class Value(NamedTuple):
    """A number under its address, with what a reader needs to know of it."""

    address: str
    number: float
    unit: str
    note: str = ""

    @property
    def text(self) -> str:
        shown = format_value(self.number, self.unit, 6)
        about = shown if self.unit else f"coupling factor {shown}"
        return f"{self.address}: {about}" + (f", {self.note}" if self.note else "")


def network_values(owner: str, network: LumpedNetwork) -> dict[str, Value]:
    """By the names of its parts."""
    numbers, units = network.values(), network.units()
    notes = {e.name: e.note for e in network.elements} | {m.name: m.note for m in network.mutuals}
    return {
        name: Value(f"{owner}.{name}", numbers[name], units[name], notes[name]) for name in units
    }


def repeated_definitions(parts: Sequence[Part]) -> set[tuple[str, str]]:
    """The role and name of each definition of lumped equipment that several parts use."""
    components = (part.model for part in parts if isinstance(part.model, Component))
    uses = Counter((c.role, c.name) for c in components if isinstance(c.body, LumpedNetwork))
    return {definition for definition, count in uses.items() if count > 1}


class _Use(NamedTuple):
    """One number of one part of the circuit. ``name`` is empty for a single element."""

    part_index: int
    name: str
    at_place: Value
    defined: tuple[str, Value] | None  # the role and the value, if the definition reaches the place
    label: str  # if the unit has a parameter of its own

    @property
    def follows_definition(self) -> bool:
        return self.defined is not None and self.defined[1].number == self.at_place.number


class DeckParameters:
    """With ``every_level``, each place and unit has a parameter, even with no value of its own."""

    def __init__(self, parts: Sequence[Part], *, every_level: bool) -> None:
        self._names = SpiceNames("value")
        self._first: list[str] = []
        self._places: list[str] = []
        self._units: list[str] = []
        self._references: dict[tuple[int, str], str] = {}
        uses = list(_uses(parts))
        # Level by level, so that where two names are alike the wider one keeps its spelling.
        definitions = {
            defined: self._declare(self._first, defined[1])
            for defined in dict.fromkeys(use.defined for use in uses if use.defined)
        }
        places: dict[Value, str] = {}
        for use in uses:
            if use.follows_definition and use.defined and not every_level:
                reference = definitions[use.defined]
            else:
                if use.at_place not in places:
                    places[use.at_place] = self._of_place(use, definitions)
                reference = places[use.at_place]
            self._references[use.part_index, use.name] = reference
        for use in uses:
            if every_level and use.label and use.label != use.at_place.address:
                key = use.part_index, use.name
                self._references[key] = self._follow(self._units, use.label, self._references[key])

    def of(self, index: int, name: str = "") -> str:
        """What stands for the value of a lumped part, or of ``name`` within a component."""
        return self._references[index, name]

    def add(self, name: str, number: float, note: str) -> str:
        """A further parameter, and what stands for it."""
        return self._write(self._first, name, f"{number:.12g}", note)

    @property
    def lines(self) -> list[str]:
        lines = list(self._first)
        for title, section in ((_PLACES, self._places), (_UNITS, self._units)):
            if section:
                lines += [*heading(title), *section]
        return lines

    def _of_place(self, use: _Use, definitions: Mapping[tuple[str, Value], str]) -> str:
        value = use.at_place
        if not use.defined:
            return self._declare(self._places if use.name else self._first, value)
        reference = definitions[use.defined]
        if use.follows_definition:
            return self._follow(self._places, value.address, reference)
        # A value given to a definition's part outranks the design of a place's own nameplate.
        shared, unedited = reference.strip("{}"), f"{use.defined[1].number:.12g}"
        choice = f"{{abs({shared}/({unedited})-1)<1e-10 ? {value.number:.12g} : {shared}}}"
        note = f"{value.text}. By this place's own nameplate, unless {shared} is edited."
        return self._write(self._places, value.address, choice, note)

    def _declare(self, section: list[str], value: Value) -> str:
        return self._write(section, value.address, f"{value.number:.12g}", value.text)

    def _follow(self, section: list[str], name: str, reference: str) -> str:
        return self._write(section, name, reference, "")

    def _write(self, section: list[str], name: str, expression: str, note: str) -> str:
        parameter = self._names.new(name)
        section += [*comment(note), f".param {parameter}={expression}"]
        return f"{{{parameter}}}"


def _uses(parts: Sequence[Part]) -> Iterator[_Use]:
    repeated = repeated_definitions(parts)
    for index, part in enumerate(parts):
        model = part.model
        if isinstance(model, Lumped):
            value = Value(part.parameter or part.name, model.value, UNITS[model.kind])
            yield _Use(index, "", value, None, part.name)
        elif isinstance(model, Component) and isinstance(model.body, LumpedNetwork):
            design = (
                model.defined_body if isinstance(model.defined_body, LumpedNetwork) else model.body
            )
            defined = network_values(model.name, design)
            has_label = (model.role, model.name) in repeated
            for name, value in network_values(part.address or model.name, model.body).items():
                is_reached = name in defined and name not in model.own_parts
                shared = (model.role, defined[name]) if is_reached else None
                address = in_wire(value.address, model.wire_of(name))
                at_place = value._replace(address=address)
                yield _Use(
                    index, name, at_place, shared, f"{part.name}.{name}" if has_label else ""
                )
