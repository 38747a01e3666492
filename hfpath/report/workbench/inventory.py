"""What can be chosen on the page, and the values of each: taken from the grammar, not listed."""

from __future__ import annotations

import inspect
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

from hfpath.description.attributes import Form
from hfpath.description.changes import apply_changes
from hfpath.description.element_addresses import assign_addresses, child_steps
from hfpath.description.elements.components import COMPONENT, component_kinds
from hfpath.description.elements.element import tag_of
from hfpath.description.grammar import attribute_name, element_class, rule
from hfpath.description.library import Library
from hfpath.description.names import default_name
from hfpath.description.part_addresses import PartHolder, component_uses
from hfpath.description.roots import Path
from hfpath.description.tags import Tag
from hfpath.errors import InputError
from hfpath.models.equipment.component import Component, format_value
from hfpath.numerics.lumped import LumpedNetwork
from hfpath.quantities import NUMBER, parse_number
from hfpath.report.workbench.page_settings import is_changeable

Json = dict[str, Any]

IN_PLACE, ELEMENTS, DEFINITIONS = "Equipment at one place", "Elements", "Types, at every use"

_NOT_LISTED = ("state", "set", "include")
_NAMING = ("id", "from", "to", "at")  # as names, these make the addresses
_AMOUNT = re.compile(rf"({NUMBER})\s*(\D.*)?")
_DIGITS = 6


@dataclass(frozen=True)
class InventoryItem:
    """``name`` begins the addresses of its values. Equipment has a ``holder`` of its parts."""

    name: str
    group: str
    tag: Tag
    holder: PartHolder | None = None

    @property
    def key(self) -> str:
        return f"{'place' if self.group == IN_PLACE else self.tag.kind}:{self.name}"

    @property
    def label(self) -> str:
        plain = self.group == IN_PLACE or self.name.startswith(self.tag.kind)
        return self.name if plain else f"{self.name} ({self.tag.kind})"


class Inventory:
    """The elements of a path in its state, its equipment, and the definitions that it uses."""

    def __init__(self, path: Path) -> None:
        tree = tag_of(path).copy()
        self._library = Library.of(tree)
        apply_changes(tree, self._library, path.state, dict(path.values))
        assign_addresses(tree)
        self._kinds = {tag.kind for tag in self._library.entries()}
        self._uses = list(component_uses(tree))
        elements = [tag for tag in tree.inside if not tag.has("id") and tag.kind not in _NOT_LISTED]
        found = [InventoryItem(use.address, IN_PLACE, use.tag, use) for use in self._uses]
        found += [InventoryItem(tag.address, ELEMENTS, tag) for tag in elements]
        self.items = {item.key: item for item in found}
        self._schedules = {line.name: line.schedule for line in path.lines if line.schedule}
        waiting = [tag for element in elements for tag in self._referred(element)]
        for tag in waiting:
            name = tag.name("id")
            holder = PartHolder(tag, "") if tag.kind in component_kinds() else None
            item = InventoryItem(name, DEFINITIONS, tag, holder)
            if self.items.setdefault(item.key, item) is item:
                waiting += self._referred(tag)

    def _definition(self, tag: Tag, attribute: str) -> Tag | None:
        form = rule(tag.kind).attributes[attribute]
        if not (form.refers and tag.has(attribute)):
            return None
        equipment = set(component_kinds())
        kinds = equipment if form is COMPONENT else self._kinds - equipment
        name, lookup = tag.name(attribute), self._library.lookup
        return lookup(name, attribute.removeprefix("to-")) or lookup(name, *kinds)

    def _referred(self, element: Tag) -> list[Tag]:
        found = [self._definition(tag, name) for tag in element.walk() for name in tag.attributes]
        if element.children("spans") and (schedule := self._schedules.get(default_name(element))):
            towers = dict.fromkeys(span.tower.name for span in schedule.spans)
            found += [self._library.lookup(name, "tower") for name in towers]
        return [tag for tag in found if tag]

    def component(self, item: InventoryItem) -> Component | None:
        """With the values that it has there."""
        return item.holder.component(self._library) if item.holder else None

    def equipment(self) -> Iterator[tuple[InventoryItem, Component]]:
        for item in self.items.values():
            if component := self.component(item):
                yield item, component

    def related(self, item: InventoryItem) -> list[InventoryItem]:
        """An element's equipment and types, a place's element and type, or a type's places."""
        others = [other for other in self.items.values() if other is not item]
        if item.holder and item.group == IN_PLACE:
            used = self._used(item)
            return [
                other
                for other in others
                if other.tag is used or (other.group == ELEMENTS and item.tag in other.tag.walk())
            ]
        inside, used_here = list(item.tag.walk()), self._referred(item.tag)
        return [
            other
            for other in others
            if other.tag in used_here
            or (other.group == IN_PLACE and (other.tag in inside or self._used(other) is item.tag))
        ]

    def _used(self, place: InventoryItem) -> Tag | None:
        assert place.holder
        attribute = place.holder.attribute
        return self._definition(place.tag, attribute) or self._definition(
            place.tag, attribute.removeprefix("to-")
        )

    def fields(self, item: InventoryItem) -> list[Json]:
        """A row for each value. One that the description leaves out has no ``text``."""
        component = self.component(item)
        parts = list(_part_fields(item.name, component)) if component else []
        if item.group == IN_PLACE:
            return parts
        found = list(self._attribute_fields(item.tag, "path", item.name, ""))
        if not parts:  # or its children are those parts
            for child, name in child_steps(item.tag).items():
                heading = name if name.startswith(child.kind) else f"{child.kind} {name}"
                address = f"{item.name}.{name}"
                found += self._attribute_fields(child, item.tag.kind, address, heading)
        return found + parts

    def _attribute_fields(self, tag: Tag, parent: str, name: str, group: str) -> Iterator[Json]:
        for attribute, form in rule(tag.kind, parent).attributes.items():
            address, text = f"{name}.{attribute}", tag.attributes.get(attribute, "").strip()
            if not is_changeable(address) or (form.kind == "name" and attribute in _NAMING):
                continue
            definition = self._definition(tag, attribute)
            alike = self._library.entries(definition.kind) if definition else []
            choices = ("yes", "no") if form.kind == "flag" else form.choices
            yield {
                "address": address,
                "label": attribute,
                "group": group,
                "text": text,
                "help": _attribute_help(tag.kind).get(attribute, ""),
                "choices": choices,
                "suggestions": list(dict.fromkeys(entry.name("id") for entry in alike)),
                "amount": _amount(text, form),
            }


def _part_fields(name: str, component: Component) -> Iterator[Json]:
    if not isinstance(network := component.body, LumpedNetwork):
        return
    notes = {part.name: part.note for part in network.elements}
    notes |= {mutual.name: mutual.note for mutual in network.mutuals}
    values = network.values()
    for part, unit in network.units().items():
        if "." not in part and is_changeable(f"{name}.{part}"):
            text = format_value(values[part], unit, _DIGITS)
            yield {
                "address": f"{name}.{part}",
                "label": part,
                "group": "parts",
                "part": part,
                "text": text,
                "help": notes[part],
                "amount": _amount(text, Form("number", most=None if unit else 1)),
            }


def _amount(text: str, form: Form) -> Json | None:
    """For a slider, which keeps the unit that was written."""
    if form.kind not in ("quantity", "number", "count") or not (found := _AMOUNT.fullmatch(text)):
        return None
    try:
        number = parse_number(found[1])
    except InputError:
        return None
    return {
        "number": number,
        "unit": found[2] or "",
        "signed": form.sign == "any",
        "whole": form.kind == "count",
        "most": None if form.unit else form.most,
    }


@cache
def _attribute_help(kind: str) -> dict[str, str]:
    """From the Parameters of the element's docstring."""
    bases = reversed(element_class(kind).__mro__)
    text = "\n".join((inspect.getdoc(base) or "").partition("----------\n")[2] for base in bases)
    entries = re.findall(r"^(\w[\w, ]*)(?::.*)?\n((?: +.*\n?)+)", text, re.M)
    return {
        attribute_name(name.strip()): " ".join(words.replace("`", "").split())
        for names, words in entries
        for name in names.split(",")
    }
