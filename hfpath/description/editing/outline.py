"""What a description holds at one moment: its elements and places, each under a key."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from hfpath.description.addresses import Addresses, Target, definition_steps
from hfpath.description.element_addresses import assign_addresses, sibling_steps
from hfpath.description.elements.feeder_reader import leads_on, named_arms
from hfpath.description.library import Library
from hfpath.description.names import default_name
from hfpath.description.part_addresses import PartHolder, component_uses
from hfpath.description.resolution import number_twins
from hfpath.description.tags import Tag
from hfpath.errors import InputError, quote

RUNS = ("line", "branch", "cable")
SITE = "site"  # begins the key of a place; "place" begins that of the equipment at one place


class Choice(NamedTuple):
    """An element, the equipment that one of its attributes names, or a place in the path."""

    tag: Tag
    attribute: str = ""
    place: str = ""


class Outline:
    """The keys are the inventory's, and reach further: states, inner elements and unused types.

    Names and addresses are worked out on a copy, so the tree stays as it is written, and a later
    change to it leaves the outline as it was. The faults of ``state`` are counted with the path's
    own, as they are when that state is shown.
    """

    def __init__(self, root: Tag, state: str = "") -> None:
        self.root, self._tree = root, root.copy()
        self.parents = {child: tag for tag in root.walk() for child in tag.inside}
        self._copies = dict(zip(root.walk(), self._tree.walk(), strict=True))
        self._originals = {copy: tag for tag, copy in self._copies.items()}
        self.library, self.runs = Library.of(root), root.children(*RUNS)
        number_twins(self._tree)
        shown = [tag for tag in self._tree.children("state") if tag.name("name") == state]
        faults = [fault for tag in shown for fault in tag.children("fault")]
        self._tree.inside += faults
        assign_addresses(self._tree)
        del self._tree.inside[len(root.inside) :]

    def holds(self, tag: Tag) -> bool:
        return tag in self._copies

    def name(self, tag: Tag) -> str:
        """The name by which other elements refer to it."""
        return default_name(self._copies[tag])

    def key(self, tag: Tag) -> str:
        return f"{tag.kind}:{self._addresses_of_all[tag]}"

    def label(self, tag: Tag) -> str:
        """As in a sentence: ``coupling 'tx'``, or ``ice in line 'west-east'``."""
        return " in ".join(map(self.own_label, self.ancestors(tag))) or "the path"

    def own_label(self, tag: Tag) -> str:
        if tag is self.root:
            return "the path"
        if tag.kind in ("switch", "bay"):
            own = f"{tag.kind} at {quote(self._copies[tag].name('at'))}"
        elif tag.kind == "set":
            own = f"value of {quote(self._copies[tag].text('name'))}"
        elif (name := self.name(tag)) != tag.kind or tag.has("id"):
            noun = f"{tag.kind.removesuffix('-type')} type" if tag.has("id") else tag.kind
            own = f"{noun} {quote(name)}"
        else:
            own = tag.kind
        return own

    def ancestors(self, tag: Tag) -> Iterator[Tag]:
        """From the element itself outwards, without the path."""
        while tag in self.parents:
            yield tag
            tag = self.parents[tag]

    def find(self, key: str) -> Choice:
        kind, _, name = key.partition(":")
        if kind == SITE and name in self.places:
            return Choice(self.root, place=name)
        if kind == "place":
            for use in component_uses(self._tree):
                if use.address == name:
                    attribute = "" if use.attribute == "use" else use.attribute
                    return Choice(self._originals[use.tag], attribute)
        for tag in self._copies:
            if self.key(tag) == key:
                return Choice(tag)
        if self.library.lookup(name, kind):
            raise InputError(
                f"{quote(name)} belongs to a catalogue, and not to this path",
                "Add a type of your own in its place.",
            )
        raise InputError(f"the path has no {quote(name)} now", "Choose it again.")

    @cached_property
    def _addresses_of_all(self) -> dict[Tag, str]:
        found = {self.root: ""}
        for parent, copy in self._copies.items():
            inside = [tag for tag in copy.inside if tag in self._originals]
            if copy.has("id"):
                steps = [definition_steps(copy)[tag] for tag in inside]
            else:  # a <set> is counted, since its name is the address of something else
                steps = sibling_steps(
                    [(t.kind, t.kind if t.kind == "set" else default_name(t)) for t in inside]
                )
            for tag, step in zip(inside, steps, strict=True):
                if parent is not self.root:
                    step = f"{found[parent]}.{step}"
                elif tag.has("id") or tag.kind == "state":
                    step = default_name(tag)
                found[self._originals[tag]] = tag.address or step
        return found

    @cached_property
    def places(self) -> list[str]:
        """A place exists for as long as a line or a cable ends there."""
        tags = (tag for run in self._tree.children(*RUNS) for tag in (run, *run.children("route")))
        ends = (tag.name(end) for tag in tags for end in ("from", "to") if tag.has(end))
        return list(dict.fromkeys(ends))

    @cached_property
    def feeders(self) -> list[Tag]:
        """The couplings and their named arms. Each has a node, ``NAME.equipment``."""
        couplings = self._tree.children("coupling")
        return [self._originals[tag] for each in couplings for tag in (each, *named_arms(each))]

    @cached_property
    def ports(self) -> list[Tag]:
        ends = (tag for tag in map(self._copies.__getitem__, self.feeders) if not leads_on(tag))
        sets = {tag for tag in ends if tag.text("equipment", "port").casefold() == "port"}
        return [tag for tag, copy in self._copies.items() if copy in sets or tag.kind == "port"]

    @cached_property
    def _addresses(self) -> Addresses:
        return Addresses(self._tree, Library.of(self._tree), read_only=True)

    def target(self, address: str) -> Target | None:
        """What an address means. An entry of a catalogue is no element of this tree."""
        try:
            return _moved(self._addresses.find(address), self._originals)
        except InputError:
            return None

    def address(self, target: Target) -> str:
        return self._addresses.plainest(_moved(target, self._copies))


def _moved(target: Target, twins: dict[Tag, Tag]) -> Target:
    """The same target in the other of the two trees."""
    holder = target.holder
    if holder:
        holder = PartHolder(twins.get(holder.tag, holder.tag), holder.attribute)
    return target._replace(tag=twins.get(target.tag, target.tag), holder=holder)
