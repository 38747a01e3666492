"""Catalogue entries as they are listed and shown."""

from __future__ import annotations

from collections.abc import Sequence

from hfpath.description.elements.components import COMPONENT, component_kinds, kinds_for
from hfpath.description.entry_search import search_entries, suggest_entry
from hfpath.description.error_search import read_description
from hfpath.description.grammar import rule
from hfpath.description.library import Library
from hfpath.description.resolution import check_definitions
from hfpath.description.tags import Tag
from hfpath.errors import InputError, quote, suggest
from hfpath.models.equipment.roles import ROLES

# Other kinds are summed up by all their attributes.
_MAIN_FIGURES = {
    "conductor": ("material", "diameter", "resistance", "resistivity"),
    "tower": ("conductor", "bundle"),
    "cable-type": ("core-material", "core-diameter", "insulation"),
}


def open_library(files: Sequence[str]) -> Library:
    """The shipped catalogue under the checked definitions of catalogues or path descriptions."""
    library = Library()
    for file in files:
        library.own += Library.of(read_description(file, "catalog", "path")).own
    check_definitions(library)
    return library


def select(library: Library, kind: str | None, name: str | None) -> list[Tag]:
    """The entries that are called ``name``, or else all that the search finds."""
    kinds = list(dict.fromkeys(tag.kind for tag in library.entries()))
    if kind is not None:
        named = [known for known in kinds if kind.casefold() in (known, known.partition("-")[0])]
        if not named:
            raise InputError(f"no entry is of kind {quote(kind)}", suggest(kind, kinds))
        kinds = named
    entries = [tag for known in kinds for tag in library.entries(known)]
    if name is None:
        return entries
    found = [tag for known in kinds if (tag := library.lookup(name, known))]
    found = found or search_entries(name, entries)
    if not found:
        raise InputError(
            f"the catalogue has no {kind or 'entry'} {quote(name)}",
            suggest_entry(name, entries),
        )
    return found


def kinds_named_by(kind: str, attribute: str) -> list[str]:
    """The kinds of definition that an element's attribute may name, the usual one first."""
    form = rule(kind).attributes[attribute]
    if not form.refers:
        return []
    word = kind if attribute in ("use", "type") else attribute.removeprefix("to-")
    if form is not COMPONENT:
        defined = rule("catalog").children
        return [each for each in (f"{word}-type", word) if each in defined][:1]
    if word in ROLES and not ROLES[word].general:
        return list(dict.fromkeys([word, *kinds_for(ROLES[word])]))
    return list(dict.fromkeys(["circuit", *component_kinds()]))


def figures(tag: Tag) -> dict[str, str]:
    """An entry's attributes as written, but for its id and source."""
    return {key: value for key, value in tag.attributes.items() if key not in ("id", "source")}


def summary(tag: Tag) -> str:
    given = figures(tag)
    parts = [f"{key} {given[key]}" for key in _MAIN_FIGURES.get(tag.kind, given) if key in given]
    if wires := tag.children("wire"):
        parts.append("wires " + " ".join(wire.name("name") for wire in wires))
    return ", ".join(parts)
