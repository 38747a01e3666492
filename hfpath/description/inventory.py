"""A path's elements, equipment and definitions, and their values: taken from the grammar."""

from __future__ import annotations

import inspect
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from hfpath.description.addresses import Addresses
from hfpath.description.attributes import Form
from hfpath.description.changes import apply_changes
from hfpath.description.element_addresses import assign_addresses, child_steps
from hfpath.description.elements.components import COMPONENT, component_kinds
from hfpath.description.elements.element import tag_of
from hfpath.description.entries import kinds_named_by
from hfpath.description.grammar import attribute_name, element_class, rule
from hfpath.description.library import Library
from hfpath.description.names import default_name
from hfpath.description.parameters import Parameter, component_parameters, part_form, shared_traps
from hfpath.description.part_addresses import PartHolder, component_uses
from hfpath.description.roots import Path
from hfpath.description.tags import Tag
from hfpath.models.equipment.component import Component

IN_PLACE, ELEMENTS, DEFINITIONS = "Equipment at one place", "Elements", "Types, at every use"

_NOT_LISTED = ("state", "set", "include")
_NAMING = ("id", "name", "from", "to", "at")  # as names, these make the addresses


@dataclass(frozen=True)
class InventoryItem:
    """``name`` begins the addresses of its values. Equipment has a ``holder`` of its parts."""

    name: str
    group: str
    tag: Tag
    holder: PartHolder | None = None

    @property
    def kind(self) -> str:
        return self.tag.kind

    @property
    def key(self) -> str:
        return f"{'place' if self.group == IN_PLACE else self.kind}:{self.name}"

    @property
    def label(self) -> str:
        plain = self.group == IN_PLACE or self.name.startswith(self.kind)
        return self.name if plain else f"{self.name} ({self.kind})"


@dataclass(frozen=True)
class WrittenAttribute:
    """``text`` is empty if the description leaves it out. ``child`` names an inner element.

    ``kinds`` are those of the definitions that it may name.
    """

    address: str
    name: str
    child: str
    text: str
    form: Form
    required: bool
    help: str
    kinds: list[str]


class Inventory:
    """The elements of a path in its state, its equipment, and the definitions that it uses."""

    def __init__(self, path: Path) -> None:
        self.path = path
        tree = tag_of(path).copy()
        self._library = Library.of(tree)
        apply_changes(tree, self._library, path.state, dict(path.values))
        assign_addresses(tree)
        self._addresses = Addresses(tree, self._library, read_only=True)
        self._kinds = {tag.kind for tag in self._library.entries()}
        elements = [tag for tag in tree.inside if not tag.has("id") and tag.kind not in _NOT_LISTED]
        found = [InventoryItem(use.address, IN_PLACE, use.tag, use) for use in component_uses(tree)]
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

    def parameters(self, item: InventoryItem) -> list[Parameter]:
        """The parts of equipment, and its nameplate figures at one place."""
        is_definition = item.group == DEFINITIONS
        if not item.holder or (not is_definition and item.name in shared_traps(self.path)):
            return []
        own = list(component_parameters(item.holder, item.name, self._addresses))
        # A name with a dot is that of a coil's loss or self-capacitance.
        parts = [each for each in own if each.kind == "part" and "." not in each.name]
        figures = [each for each in own if each.kind == "nameplate"]
        return parts if is_definition else parts + figures

    def form(self, item: InventoryItem, parameter: Parameter) -> Form:
        if parameter.kind == "part":
            return part_form(parameter.unit)
        assert item.holder
        return rule(item.holder.definition(self._library).kind).attributes[parameter.name]

    def attributes(self, item: InventoryItem) -> list[WrittenAttribute]:
        """Those of an element or a definition, and of its children unless they are its parts."""
        if item.group == IN_PLACE:
            return []
        found = list(self._attributes(item.tag, "path", item.name, ""))
        if not self.parameters(item):
            for child, step in child_steps(item.tag).items():
                heading = step if step.startswith(child.kind) else f"{child.kind} {step}"
                found += self._attributes(child, item.kind, f"{item.name}.{step}", heading)
        return found

    def _attributes(
        self, tag: Tag, parent: str, owner: str, child: str
    ) -> Iterator[WrittenAttribute]:
        for name, form in rule(tag.kind, parent).attributes.items():
            if form.kind == "name" and name in _NAMING:
                continue
            yield WrittenAttribute(
                address=f"{owner}.{name}",
                name=name,
                child=child,
                text=tag.attributes.get(name, "").strip(),
                form=form,
                required=name in rule(tag.kind, parent).required,
                help=attribute_help(tag.kind).get(name, ""),
                kinds=kinds_named_by(tag.kind, name),
            )


@cache
def attribute_help(kind: str) -> dict[str, str]:
    """From the Parameters of the element's docstring."""
    bases = reversed(element_class(kind).__mro__)
    text = "\n".join((inspect.getdoc(base) or "").partition("----------\n")[2] for base in bases)
    entries = re.findall(r"^(\w[\w, ]*)(?::.*)?\n((?: +.*\n?)+)", text, re.M)
    return {
        attribute_name(name.strip()): " ".join(words.replace("`", "").split())
        for names, words in entries
        for name in names.split(",")
    }
