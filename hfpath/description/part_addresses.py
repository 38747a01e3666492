"""The parts and figures of a component: in its definition, or at one place that uses it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from hfpath.description.element_addresses import addressed_children, use_address
from hfpath.description.elements.components import (
    COMPONENT,
    component_kinds,
    kinds_for,
    read_component,
)
from hfpath.description.elements.lumped_parts import part_and_wire, with_part_values
from hfpath.description.grammar import attribute_name, rule
from hfpath.description.library import Library
from hfpath.description.names import default_name
from hfpath.description.tags import Tag
from hfpath.errors import InputError, quote, suggest
from hfpath.files import one_line
from hfpath.models.equipment.component import Component
from hfpath.models.equipment.roles import CIRCUIT, ROLES
from hfpath.numerics.lumped import KINDS, UNITS, LumpedNetwork

_ELEMENTS = {UNITS[kind]: element for element, kind in KINDS.items()}
_FAR = "to-"  # a bypass's second side, which by default has the first side's equipment


@cache
def figures_of(kind: str) -> tuple[str, ...]:
    """The attributes of a component's definition that may differ from place to place."""
    forms = rule(kind).attributes
    fixed = ("name", "names", "text", "file")
    return tuple(n for n, form in forms.items() if form.kind not in fixed and n != "role")


def figure_name(word: str) -> str:
    """As a file spells it, if it is a nameplate figure of any kind of component; or else empty."""
    name = attribute_name(word)
    return name if any(name in figures_of(kind) for kind in component_kinds()) else ""


class PartHolder(NamedTuple):
    """A definition, or the ``attribute`` by which an element uses one."""

    tag: Tag
    attribute: str

    @property
    def address(self) -> str:
        return use_address(self.tag, self.attribute) if self.attribute else self.tag.name("id")

    @property
    def _reference(self) -> str:
        return self.attribute if self.tag.has(self.attribute) else self.attribute.removeprefix(_FAR)

    @property
    def is_filled(self) -> bool:
        return not self.attribute or self.tag.has(self._reference)

    def has_own(self, name: str) -> bool:
        """Whether a part or a figure was given a value of its own here."""
        given = (*self.tag.part_values, *self.tag.figures)
        return any((where, each) == (self.attribute, name) for where, each, _ in given)

    def definition(self, library: Library) -> Tag:
        """As the library holds it, without the figures of this one place."""
        if not self.attribute:
            return self.tag
        if not self.is_filled:
            raise InputError(f"{quote(self.address)} is not there", f"Give a {self.attribute}.")
        role = ROLES.get(self.attribute.removeprefix(_FAR)) or ROLES.get(self.tag.kind, CIRCUIT)
        return library.find(self.tag, self._reference, role.name, *kinds_for(role))

    def own_definition(self, library: Library) -> Tag:
        """With the figures of this one place."""
        return self.definition(library).as_used_by(self.tag, self.attribute)

    def component(self, library: Library) -> Component:
        """With all the values that it has here."""
        component = read_component(self.own_definition(library), library)
        if not self.attribute:
            return component
        return with_part_values(component, self.tag, self.attribute)

    def parts(self, library: Library) -> dict[str, str]:
        """Each part's unit, by its name. A measured or SPICE model has none."""
        return _part_units(self.own_definition(library), library)

    def is_figure(self, name: str, library: Library) -> bool:
        """Whether a name means a nameplate figure here. A part of that name comes first."""
        definition = self.definition(library)
        if not self.attribute or attribute_name(name) not in figures_of(definition.kind):
            return False
        return name not in _part_units(definition, library)

    def set(self, name: str, value: object, library: Library) -> str:
        """Give a part or a nameplate figure its value, and return that as a file would hold it."""
        address = f"{self.address}.{name}"
        if self.is_figure(name, library):
            figure = attribute_name(name)
            text, _ = _read(address, self.definition(library).kind, figure, value)
            self.tag.figures += ((self.attribute, figure, text),)
        else:
            text, number = _read_part(address, self.unit(name, library), value)
            self.tag.part_values += ((self.attribute, name, number),)
        far = _FAR + self.attribute.removeprefix(_FAR)
        if far in rule(self.tag.kind).attributes and not self.tag.has(far):
            self.tag.attributes[far] = self.tag.attributes[far.removeprefix(_FAR)]
        self.tag.changed_by = self.tag.changed_by or quote(f"{address}={text}")
        return text

    def unit(self, part: str, library: Library) -> str:
        units = self.parts(library)
        plain, wire = part_and_wire(part, units)
        if wire and not self.attribute:
            raise InputError(
                f"{quote(self.address)} is a definition, which is in no one wire",
                "Name the place that uses it, like tx.trap.C1@A.",
            )
        if plain in units:
            return units[plain]
        known = [*units, *figures_of(self.definition(library).kind)]
        missing = f"part {quote(part)} and no such nameplate figure"
        if self.attribute in ("", "use"):
            known += rule(self.tag.kind).attributes
            missing = f"attribute {quote(part)} and no such part"
        remedy = suggest(part, dict.fromkeys(known))
        if not units:
            remedy = f"Only a component of resistors, inductors and capacitors has parts. {remedy}"
        raise InputError(f"{quote(self.address)} has no {missing}", remedy)


def _part_units(definition: Tag, library: Library) -> dict[str, str]:
    definition = definition.copy()
    definition.part_values = ()  # half-set coupling factors may be impossible
    body = read_component(definition, library).body
    return body.units() if isinstance(body, LumpedNetwork) else {}


def _read(address: str, kind: str, attribute: str, value: object) -> tuple[str, float]:
    """The text and the value, by the rules of this attribute in an element of this kind."""
    form = rule(kind).attributes[attribute]
    text = form.write(one_line(value) if isinstance(value, str) else value)
    try:
        return text, Tag(kind, {attribute: text}).value(attribute)
    except InputError as error:
        raise InputError(f"{quote(address)}: {error.cause}", error.remedy) from None


def _read_part(address: str, unit: str, value: object) -> tuple[str, float]:
    kind, attribute = (_ELEMENTS[unit], "value") if unit else ("mutual", "k")
    text, number = _read(address, kind, attribute, value)
    if not number or (not unit and abs(number) > 1):
        remedy = "It must be above zero." if unit else "It lies between -1 and 1, and is not 0."
        raise InputError(f"{quote(address)} is {quote(text)}", remedy)
    return text, number


def part_settings(tags: Iterable[Tag]) -> list[Tag]:
    """The <set> elements that give these elements' parts and figures their values elsewhere."""
    return [
        Tag("set", {"name": ".".join(filter(None, steps)), "value": ""}, objects={"value": value})
        for tag in tags
        for attribute, name, value in (*tag.figures, *tag.part_values)
        for steps in [(default_name(tag), attribute, name)]
    ]


def component_uses(parent: Tag) -> Iterator[PartHolder]:
    """Each use of a component, in the elements of a path and those inside them."""
    for tag in addressed_children(parent):
        if tag.has("id"):
            continue
        for attribute, form in rule(tag.kind, parent.kind).attributes.items():
            if form is COMPONENT and PartHolder(tag, attribute).is_filled:
                yield PartHolder(tag, attribute)
        yield from component_uses(tag)
