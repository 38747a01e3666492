"""Named states and single changed values, applied to the XML before it is read."""

from __future__ import annotations

import copy
from collections.abc import Mapping
from pathlib import Path
from typing import get_args

from lxml import etree

from hfpath.description.grammar import attributes_of
from hfpath.description.library import CATALOGUE_FOLDER, Library
from hfpath.description.places import Names, default_name, pick
from hfpath.description.tags import Tag
from hfpath.errors import InputError, quote, suggest
from hfpath.files import one_line
from hfpath.models.path import SwitchState

# Elements whose every attribute has a default, so that a change may supply the element too.
_SETTINGS = ("estimate", "corona", "channel")
# To set one attribute of such a pair is to drop the other.
_RIVALS = {("sweep", "step"): "points", ("sweep", "points"): "step"}


def state_names(root: Tag) -> tuple[str, ...]:
    names = Names("state")
    return tuple(names.claim(tag, tag.name("name")) for tag in root.children("state"))


def apply_changes(
    root: Tag, library: Library, state: str | None, values: Mapping[str, str]
) -> dict[str, Tag]:
    """Change the tree, and return the element that each of ``values`` has changed.

    The switches and addresses of every state are checked, whichever is chosen.
    """
    if state is not None and state not in state_names(root):
        raise InputError(
            f"there is no state {quote(state)}", suggest(state, state_names(root)), file=root.file
        )
    faults: list[Tag] = []
    bays = {
        holder.name("at"): holder
        for station in root.children("station")
        for holder in station.children("bay") or [station]
    }
    for tag in root.children("state"):
        chosen = tag.name("name") == state
        edits = []
        for switch in tag.children("switch"):
            bay = bays[pick(switch, "station at", switch.name("at"), bays)]
            edits.append((bay, "state", switch.choice("state", get_args(SwitchState))))
        for change in tag.children("set"):
            with change.blamed():
                edits.append((*_target(root, library, change.name("name")), change.text("value")))
        if chosen:
            faults = tag.children("fault")
            for target, attribute, value in edits:
                _change(target, attribute, value, f"state {quote(state)}")
    root.element.extend(fault.element for fault in faults)
    changed = {}
    for address, value in values.items():
        changed[address], attribute = _target(root, library, address)
        _change(changed[address], attribute, one_line(str(value)), quote(f"{address}={value}"))
    return changed


def _change(target: Tag, attribute: str, value: str, by: str) -> None:
    target.change(attribute, value, by)
    if (rival := _RIVALS.get((target.kind, attribute))) and target.has(rival):
        del target.element.attrib[rival]


def refuse_idle_changes(changed: Mapping[str, Tag], library: Library) -> None:
    """A change to a catalogue entry that the path does not use would pass for having no effect."""
    used = {tag.element for tag in library.used}
    for address, tag in changed.items():
        lineage = {tag.element, *tag.element.iterancestors()}
        if Path(tag.file).parent == CATALOGUE_FOLDER and not lineage & used:
            raise InputError(
                f"{quote(address)} changes a catalogue entry that this path does not use",
                suggest(address.partition(".")[0], sorted(t.name("id") for t in library.used)),
                file=library.files[0],
            )


def _target(root: Tag, library: Library, address: str) -> tuple[Tag, str]:
    """The element and attribute of ``NAME.ATTRIBUTE`` or ``NAME.CHILD.ATTRIBUTE``."""
    name, _, attribute = address.rpartition(".")
    parent_name, _, child_name = name.rpartition(".")
    chain = [[tag] for tag in _named(root, library, name)] or [
        [parent, child]
        for parent in _named(root, library, parent_name)
        for child in _matching(parent.children(), child_name)
    ]
    if not chain:
        choices = (default_name(tag) for tag in root.children() if tag.kind != "state")
        raise InputError(f"{quote(address)} names no element", suggest(name or attribute, choices))
    allowed = [attributes_of(root.kind, *(tag.kind for tag in tags)) for tags in chain]
    fitting = [tags[-1] for tags, known in zip(chain, allowed, strict=True) if attribute in known]
    if not fitting:
        raise InputError(
            f"{quote(name)} has no attribute {quote(attribute)}", suggest(attribute, allowed[0])
        )
    if len(fitting) > 1:
        raise InputError(
            f"{quote(address)} fits several elements",
            f"Use a name, or count them in file order: {quote(f'{fitting[0].kind} #1')} and on.",
        )
    if attribute == "id":
        raise InputError(f"{quote(address)} would rename a definition", "Rename it in its file.")
    return fitting[0], attribute


def _matching(tags: list[Tag], name: str) -> list[Tag]:
    named = [tag for tag in tags if tag.kind != "state" and default_name(tag) == name]
    kind, counted, number = name.partition(" #")
    alike = enumerate((tag for tag in tags if tag.kind == kind), 1)
    return named or [tag for count, tag in alike if not counted or number == str(count)]


def _named(root: Tag, library: Library, name: str) -> list[Tag]:
    if found := _matching(root.children(), name):
        return found
    if name in _SETTINGS:
        return [Tag(etree.SubElement(root.element, name), root.file)]
    entry = library.lookup(name, *{tag.kind for tag in library.entries()})
    if entry is not None and entry not in library.own:
        # The shipped catalogue is shared by every path: change a copy.
        entry = Tag(copy.deepcopy(entry.element), entry.file)
        library.own.append(entry)
    return [] if entry is None else [entry]
