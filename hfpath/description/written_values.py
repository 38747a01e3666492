"""A value by its address, written into a description's text for one state or for all."""

from __future__ import annotations

import contextlib
import os
from typing import NamedTuple

from hfpath.description.addresses import Addresses, Target
from hfpath.description.changes import RIVALS, Change, written_changes
from hfpath.description.edited_text import EditedText
from hfpath.description.element_addresses import assign_addresses
from hfpath.description.grammar import rule
from hfpath.description.library import Library
from hfpath.description.resolution import number_twins
from hfpath.description.tags import Tag
from hfpath.errors import InputError, quote, suggest


class OwnValue(NamedTuple):
    """What a state gives an address."""

    state: str
    text: str


class WrittenValues:
    """Where a tree holds each value, as seen from one state. It lasts until the tree is edited."""

    def __init__(self, root: Tag, state: str = "") -> None:
        self.tree = root.copy()  # finding an address may add to a tree
        self.original = dict(zip(self.tree.walk(), root.walk(), strict=True))
        number_twins(self.tree)
        self.library = Library.of(self.tree)
        self.everywhere, by_state = written_changes(self.tree, self.library)
        self.by_state = {tag.name("name"): changes for tag, changes in by_state.items()}
        self.states = {tag.name("name"): tag for tag in by_state}
        if state and state not in self.states:
            raise InputError(f"there is no state {quote(state)}", suggest(state, self.states))
        self.faults = self.states[state].children("fault") if state else []
        self.tree.inside += self.faults
        assign_addresses(self.tree)
        self.addresses = Addresses(self.tree, self.library)

    def own_values(self, target: Target) -> list[OwnValue]:
        found = ((name, settings_of(target, changes)) for name, changes in self.by_state.items())
        return [OwnValue(name, changes[-1].text) for name, changes in found if changes]


def settings_of(target: Target, changes: list[Change]) -> list[Change]:
    return [change for change in changes if change.target.key == target.key]


def write_value(
    edited: EditedText, address: str, text: str, state: str = "", *, only_state: bool = False
) -> list[str]:
    """Returns what the user should know of it. An empty text takes the value out.

    A value for all states replaces that of ``state``, which the user sees. Every other state keeps
    a value of its own.
    """
    values = WrittenValues(edited.root, state)
    target = values.addresses.find(address)
    own = settings_of(target, values.by_state.get(state, []))
    if target.tag in values.faults:  # it exists in this state alone
        _write_attribute(edited, values.original[target.tag], target.attribute, text)
        return []
    if state and only_state:
        if not (text or own):
            raise InputError(
                f"{quote(address)} cannot be left out in one state alone",
                "Give it a value, or let the change hold in all states.",
            )
        _write_setting(edited, values, values.states[state], own, address, text)
        return []
    notes: list[str] = []
    if own:
        _write_setting(edited, values, values.states[state], own, address, text)
        if own[-1].text != text:
            notes.append(f"State {quote(state)} had its own {address}, {own[-1].text}, until now.")
    standing = settings_of(target, values.everywhere)
    if standing or not target.attribute:
        _write_setting(edited, values, values.tree, standing, address, text)
    else:
        tag, copied = _in_text(edited, values, target.tag)
        notes += copied
        _write_attribute(edited, tag, target.attribute, text)
    return notes + _state_notes(values, target, address, state)


def _write_attribute(edited: EditedText, tag: Tag, attribute: str, text: str) -> None:
    if text:
        edited.set_attribute(tag, attribute, text)
        edited.remove_attribute(tag, RIVALS.get((tag.kind, attribute), ""))
    else:
        edited.remove_attribute(tag, attribute)


def _write_setting(
    edited: EditedText,
    values: WrittenValues,
    parent: Tag,
    standing: list[Change],
    address: str,
    text: str,
) -> None:
    """In the <set> or <switch> that stands for this address, or in a new <set>."""
    tags = [values.original[change.source] for change in standing if change.source]
    if not text:
        for tag in tags:
            edited.remove(tag)
    elif tags:
        edited.set_attribute(tags[-1], "state" if tags[-1].kind == "switch" else "value", text)
    else:
        holder = values.original[parent]
        setting = edited.insert(holder, Tag("set", {"name": ""}), after=_last_before_states(holder))
        edited.set_attribute(setting, "name", address)
        edited.set_attribute(setting, "value", text)


def _last_before_states(parent: Tag) -> Tag | None:
    others = [tag for tag in parent.inside if tag.kind != "state"]
    return others[-1] if others else None


def _in_text(edited: EditedText, values: WrittenValues, tag: Tag) -> tuple[Tag, list[str]]:
    """The element in the text, which gains it if it was a catalogue's or was left out."""
    if tag in values.original:
        return values.original[tag], []
    if tag in values.tree.inside:
        return edited.insert(edited.root, Tag(tag.kind), after=_last_before_states(edited.root)), []
    entry = next(each for each in values.library.own if tag in each.walk())
    copy = copy_entry(edited, entry)
    note = (
        f"The path now has its own copy of {quote(entry.name('id'))}; the catalogue is unchanged."
    )
    return dict(zip(entry.walk(), copy.walk(), strict=True))[tag], [note]


def copy_entry(edited: EditedText, entry: Tag) -> Tag:
    """A catalogue's entry as the path's own, which outranks it."""
    copy = entry.copy()
    if copy.has("source"):  # it no longer vouches for the figures
        copy.attributes["source"] = f"Changed from: {copy.attributes['source']}"
    for tag in (tag for tag in copy.walk() if tag.has("file")):
        tag.attributes["file"] = moved_name(tag.text("file"), tag.folder, edited.root.folder)
    heading = [t for t in edited.root.inside if t.has("id") or t.kind in ("sweep", "include")]
    return edited.insert(edited.root, copy, after=heading[-1] if heading else None)


def moved_name(name: str, old_folder: str, new_folder: str) -> str:
    """The name by which a file that was named in one folder is found from another."""
    if os.path.isabs(name):
        return name
    # Real names, because ".." after a link leads to the parent of its target.
    there, base = os.path.split(os.path.join(old_folder, name.replace("\\", "/")))
    found = os.path.join(os.path.realpath(there), base)
    with contextlib.suppress(ValueError):  # on another drive
        return os.path.relpath(found, os.path.realpath(new_folder)).replace(os.sep, "/")
    return found


def _state_notes(values: WrittenValues, target: Target, address: str, shown: str) -> list[str]:
    notes = [
        f"State {quote(own.state)} keeps its own {address}, {own.text}."
        for own in values.own_values(target)
        if own.state != shown
    ]
    if not target.holder or target.attribute:
        return notes
    # A part, or a figure at one place, outranks the figures that a state gives the whole type.
    definition = target.holder.definition(values.library)
    is_figure = target.part in rule(definition.kind).attributes
    for state, changes in values.by_state.items():
        figures = [c.target.attribute for c in changes if c.target.tag is definition]
        if target.part in figures if is_figure else any(figures):
            notes.append(
                f"State {quote(state)} changes {quote(definition.name('id'))}, but the new "
                f"{address} holds there too."
            )
    return notes
