"""Definitions that a user adds to a path or to a catalogue: what they start as, and their names."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import count

from hfpath.description.component_parts import listed_parts
from hfpath.description.elements.components import component_kinds, read_component
from hfpath.description.entries import kinds_named_by
from hfpath.description.entry_search import catalogue_key
from hfpath.description.grammar import rule
from hfpath.description.library import Library, is_shipped
from hfpath.description.tags import Tag
from hfpath.models.equipment.roles import is_general

PART_DIGITS = 9

_FLAT_PHASES = {"A": "-5 m", "B": "0 m", "C": "5 m"}
_FIRST_HEIGHT = "15 m"


def new_definition(kind: str, attributes: Mapping[str, str], inside: Sequence[Tag] = ()) -> Tag:
    """A new tower starts with three phases, and a new circuit with a capacitor, to be edited."""
    written = {name: text.strip() for name, text in attributes.items() if text.strip()}
    tag = Tag(kind, written, [child.copy() for child in inside])
    if kind == "tower" and not inside:
        tag.inside = [
            Tag("wire", {"name": name, "x": x, "height": _FIRST_HEIGHT})
            for name, x in _FLAT_PHASES.items()
        ]
    if is_general(kind) and not inside:
        tag.inside = [
            Tag("capacitor", {"name": f"C{number}", "from": pin, "to": "ground", "value": "1 nF"})
            for number, pin in enumerate(tag.names("pins", ("a", "b")), 1)
        ]
    return tag


def with_parts_listed(definition: Tag, library: Library) -> Tag:
    """A design as the parts that it has, with the values that were given to them."""
    listed = listed_parts(read_component(definition, library), PART_DIGITS)
    if definition.has("source"):
        listed.attributes["source"] = definition.attributes["source"]
    return listed


def rival_kinds(kind: str) -> tuple[str, ...]:
    """The kinds among which a name must be unique, since one attribute can name any of them."""
    return component_kinds() if kind in component_kinds() else (kind,)


def free_id(name: str, kind: str, library: Library) -> str:
    """The name, with a number if it would hide a definition that is known already."""
    names = (name if number == 1 else f"{name[:90]} ({number})" for number in count(1))
    return next(each for each in names if library.lookup(each, *rival_kinds(kind)) is None)


def references_in(definition: Tag) -> Iterator[tuple[Tag, str, list[str]]]:
    """Each element and attribute that names another definition, with the kinds that it may be."""
    for tag in definition.walk():
        for name in tag.attributes:
            if rule(tag.kind).attributes[name].refers:
                yield tag, name, kinds_named_by(tag.kind, name)


def own_needed_by(definition: Tag, library: Library) -> list[Tag]:
    """The user's definitions without which this one means nothing, such as a tower's conductors."""
    found = [definition]
    for user in found:
        for tag, name, kinds in references_in(user):
            needed = library.find(tag, name, *kinds)
            if not is_shipped(needed) and needed not in found:
                found.append(needed)
    return found[1:]


def renamed_apart(definitions: Sequence[Tag], library: Library) -> dict[str, str]:
    """Rename those that would hide one of the library's, and return the new names by the old."""
    taken = Library(own=list(library.own))
    names: dict[tuple[str, str], str] = {}
    renamed = {}
    for tag in definitions:
        old = tag.name("id")
        tag.attributes["id"] = new = free_id(old, tag.kind, taken)
        taken.own.append(tag)
        names[tag.kind, catalogue_key(old)] = new
        if new != old:
            renamed[old] = new
    for definition in definitions:
        for tag, name, kinds in references_in(definition):
            key = kinds[0], catalogue_key(tag.name(name))
            tag.attributes[name] = names.get(key, tag.attributes[name])
    return renamed
