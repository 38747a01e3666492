"""From any spelling of an address to what it means, and back to its plainest spelling."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from hfpath.description.element_addresses import addressed_children, child_steps, use_address
from hfpath.description.elements.components import COMPONENT, component_kinds
from hfpath.description.elements.feeder_reader import named_arms
from hfpath.description.elements.lumped_parts import part_and_wire, part_names
from hfpath.description.grammar import attribute_name, rule
from hfpath.description.library import Library, is_shipped
from hfpath.description.names import default_name
from hfpath.description.part_addresses import PartHolder, figure_name
from hfpath.description.resolution import resolve
from hfpath.description.tags import Tag
from hfpath.errors import InputError, quote, suggest
from hfpath.models.equipment.component import in_wire
from hfpath.models.equipment_units import addressed_by_wire, units_of
from hfpath.numerics.lumped import KINDS, LumpedNetwork

MOST_DOTS = 200

# Elements whose every attribute has a default, so that a change may supply the element too.
_SETTINGS = ("estimate", "corona", "channel", "planning")


class Target(NamedTuple):
    """What an address means: an ``attribute`` of an element, or a ``part`` in a ``holder``.

    At one place, the ``part`` may be a nameplate figure. The value of a part that a definition
    lists is both an attribute and a part.
    """

    tag: Tag
    attribute: str = ""
    holder: PartHolder | None = None
    part: str = ""

    @property
    def key(self) -> tuple[object, str]:
        """Equal for all spellings of one address."""
        if self.holder:
            return self.holder, figure_name(self.part) or self.part
        return self.tag, self.attribute


def split_assignment(text: str) -> tuple[str, str]:
    """``ADDRESS=VALUE`` at its last ``=``, unless one before it follows an attribute of text.

    So both a name and a text may hold that sign: ``T=1.z0=50 ohm``, ``LT.parameters=R=5``.
    """
    forms = (each for kind in rule("path").children for each in rule(kind).attributes.items())
    texts = {name for name, form in forms if form.kind in ("name", "names", "text", "file")}
    for sign in re.finditer("=", text):
        address, value = text[: sign.start()], text[sign.end() :]
        name, _, last = address.rpartition(".")
        if name and attribute_name(last.strip()) in texts:
            return address, value
    address, _, value = text.rpartition("=")
    return address, value


def definition_steps(definition: Tag) -> dict[Tag, str]:
    """The last step of each child's address. A part goes by its name, also if that is not given."""
    return child_steps(definition) | part_names(definition)


class Addresses:
    """Finds things in one tree, for as long as no name in it changes.

    The shipped catalogue is shared by every path. Unless the tree is ``read_only``, an entry that
    is found there is copied into the library, so that it can be changed.
    """

    def __init__(self, root: Tag, library: Library, *, read_only: bool = False) -> None:
        self.root, self.library, self._read_only = root, library, read_only
        self._by_name: dict[Tag, dict[str, list[Tag]]] = {}
        self._found: dict[str, list[Tag]] = {}
        self._parents = {child: tag for tag in root.walk() for child in tag.inside}

    def find(self, address: str) -> Target:
        if address.count(".") > MOST_DOTS:
            raise InputError(f"{quote(address)} has over {MOST_DOTS} steps", "Check the address.")
        name, _, last = address.rpartition(".")
        target = (
            self._attribute(name, last)
            or self._part(name, last)
            or self._part_with_dots(address)
            or self._single_part(address)
            or self._labelled_part(address)
        )
        if target is None:
            raise self._unknown(name, last)
        return target

    def plainest(self, target: Target) -> str:
        """The one spelling that results use. The tree's elements must have their addresses."""
        if not target.holder:
            return self._spelled(target.tag, target.attribute)
        tag, attribute = target.holder
        is_attribute_too = attribute_name(target.part) in self._attributes(tag)
        if not attribute and is_attribute_too:  # as for a trap's resistor that is named damping
            kinds = {name: child.kind for child, name in part_names(tag).items()}
            value = "k" if kinds.get(target.part) == "mutual" else "value"
            return self.in_definition(tag, f"{target.part}.{value}")
        if not attribute:
            return self.in_definition(tag, target.part)
        if attribute == "use" and is_attribute_too:
            return f"{tag.address}.use.{target.part}"  # a shunt has an impedance of its own
        return f"{use_address(tag, attribute)}.{target.part}"

    def _spelled(self, tag: Tag, last: str) -> str:
        parent = self._parents.get(tag)
        if parent and parent.has("id"):
            return self.in_definition(parent, f"{definition_steps(parent)[tag]}.{last}")
        return self.in_definition(tag, last) if tag.has("id") else f"{tag.address}.{last}"

    def in_definition(self, definition: Tag, rest: str) -> str:
        """``ID.REST``, or ``KIND ID.REST`` where the id alone would mean something else."""
        name = definition.name("id")
        if self.elements(name) == [definition]:
            return f"{name}.{rest}"
        try:
            target = self.find(f"{name}.{rest}")
            is_meant = target.tag in definition.walk()
        except InputError:
            is_meant = False
        return f"{name}.{rest}" if is_meant else f"{definition.kind} {name}.{rest}"

    def _attribute(self, name: str, keyword: str) -> Target | None:
        attribute = attribute_name(keyword)  # Python's coax_length is coax-length
        fitting = [tag for tag in self.elements(name) if attribute in self._attributes(tag)]
        if not fitting:
            return None
        address, tag = f"{name}.{keyword}", fitting[0]
        if len(fitting) > 1:
            raise InputError(
                f"{quote(address)} fits several elements",
                f"Use a name, or count them in file order: {quote(f'{tag.kind} #1')} and on.",
            )
        if attribute == "id":
            raise InputError(
                f"{quote(address)} would rename a definition", "Rename it in its file."
            )
        parent = self._parents.get(tag)
        if attribute in ("value", "k") and parent and parent.has("id"):  # tank.C1.value is tank.C1
            return Target(tag, attribute, PartHolder(parent, ""), part_names(parent)[tag])
        return Target(tag, attribute)

    def _part(self, name: str, part: str) -> Target | None:
        named = self.elements(name)
        defined = [PartHolder(t, "") for t in named if t.has("id") and t.kind in component_kinds()]
        uses = list(self._uses(name))
        # A name in the path outranks one in the shipped catalogue.
        if uses and all(is_shipped(each.tag) for each in defined):
            found = uses
            remedy = f"Count them in file order: {quote(f'{uses[0].tag.kind} #1')} and on."
        else:
            found, remedy = defined, "Give each an id of its own."
            if len(found) > 1:  # a trap and a filter may share an id
                found = [each for each in found if part in each.parts(self.library)] or found[:1]
        if len(found) > 1:
            raise InputError(f"{quote(f'{name}.{part}')} fits several components", remedy)
        return Target(found[0].tag, holder=found[0], part=part) if found else None

    def _part_with_dots(self, address: str) -> Target | None:
        for name, part in _splits(address):
            target = self._part(name, part)
            parts = target.holder.parts(self.library) if target and target.holder else {}
            if part_and_wire(part, parts)[0] in parts:
                return target
        return None

    def _labelled_part(self, label: str) -> Target | None:
        """A part by its name in the netlist and in a study, such as ``west trap B.C1``."""
        first, *others = self._by_label.get(label, [""])
        if others:
            raise InputError(
                f"{quote(label)} fits several units",
                f"Give an address, such as {quote(first)} or {quote(others[0])}.",
            )
        return self._part_with_dots(first)

    @cached_property
    def _by_label(self) -> dict[str, list[str]]:
        tree = self.root.copy()
        try:
            path = resolve(tree, Library.of(tree), {})
        except InputError:
            return {}  # the path's own error is reported when it is read
        by_wire, found = addressed_by_wire(path), dict[str, list[str]]()
        for label, component, wire in units_of(path):
            own = wire if component.address in by_wire else ""
            for part in component.body.units() if isinstance(component.body, LumpedNetwork) else ():
                address = in_wire(f"{component.address}.{part}", own)
                found.setdefault(f"{label}.{part}", []).append(address)
        return found

    def _single_part(self, name: str) -> Target | None:
        """``R1`` means ``R1.value``, for a resistor, coil or capacitor that stands in the path."""
        if any(tag.kind in KINDS for tag in self._children(self.root, name)):
            return self._attribute(name, "value")
        return None

    def _unknown(self, name: str, keyword: str) -> InputError:
        if named := self.elements(name):
            known = suggest(attribute_name(keyword), self._attributes(named[0]))
            return InputError(f"{quote(name)} has no attribute {quote(keyword)}", known)
        address = f"{name}.{keyword}" if name else keyword
        choices = map(default_name, addressed_children(self.root))
        return InputError(f"{quote(address)} names no element", suggest(name or keyword, choices))

    def _attributes(self, tag: Tag) -> list[str]:
        return list(rule(tag.kind, self._parents.get(tag, self.root).kind).attributes)

    def _uses(self, name: str) -> Iterator[PartHolder]:
        """``tx.trap`` is the use by an attribute, and ``tx.separator`` that by an element."""
        element, _, attribute = name.rpartition(".")
        for spelled, used in ((name, "use"), (element, attribute)):
            for tag in self.elements(spelled):
                names_one = rule(tag.kind).attributes.get(used) is COMPONENT
                if names_one and not tag.has("id"):
                    yield PartHolder(tag, used)

    def elements(self, name: str) -> list[Tag]:
        """Those of this name in the path or the library, or else ``NAME.CHILD``, at any depth."""
        if name not in self._found:
            self._found[name] = self._in_path(name) or self._in_library(name) or self._inner(name)
        return self._found[name]

    def _inner(self, name: str) -> list[Tag]:
        for outer, step in _splits(name):
            parents = self.elements(outer)
            if found := [tag for parent in parents for tag in self._children(parent, step)]:
                return found
        return []

    def _in_path(self, name: str) -> list[Tag]:
        found = self._children(self.root, name)
        if not found and name in _SETTINGS:
            found = [Tag(name, file=self.root.file, address=name)]
            self.root.inside += found
            self._by_name.pop(self.root)
        return found

    def _in_library(self, name: str) -> list[Tag]:
        entry = self.library.lookup(name, *rule("catalog").children)
        if entry is None:
            kind, _, rest = name.partition(" ")
            entry = self.library.lookup(rest, kind)
        if entry is None:
            return []
        if not self._read_only and entry not in self.library.own:
            entry = entry.copy()
            self.library.own.append(entry)
        return [entry]

    def _children(self, parent: Tag, step: str) -> list[Tag]:
        if parent not in self._by_name:
            self._by_name[parent] = self._index(parent)
        return self._by_name[parent].get(step, [])

    def _index(self, parent: Tag) -> dict[str, list[Tag]]:
        """The children by name, which outranks their kind, their count, and what they use."""
        named: dict[str, list[Tag]] = {}
        others: dict[str, list[Tag]] = {}
        by_kind: dict[str, list[Tag]] = {}
        for tag in parent.inside:
            self._parents[tag] = parent
            alike = by_kind.setdefault(tag.kind, [])
            alike.append(tag)
            others[f"{tag.kind} #{len(alike)}"] = [tag]
        for tag in addressed_children(parent):
            named.setdefault(default_name(tag), []).append(tag)
            if parent is not self.root and tag.has("use"):
                others.setdefault(tag.name("use"), []).append(tag)
        if parent.has("id"):
            others |= {name: [tag] for tag, name in part_names(parent).items()}
        index = others | by_kind | named
        if parent is self.root:
            for arm in (arm for tag in by_kind.get("coupling", ()) for arm in named_arms(tag)):
                index[arm.name("name")] = [*index.get(arm.name("name"), ()), arm]
        return index


def _splits(address: str) -> Iterator[tuple[str, str]]:
    """At each dot, the last first, since a name may hold dots too."""
    for index in range(len(address) - 1, 0, -1):
        if address[index] == ".":
            yield address[:index], address[index + 1 :]
