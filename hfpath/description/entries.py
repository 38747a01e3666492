"""Catalogue entries as they are listed and shown."""

from __future__ import annotations

import re
from collections.abc import Sequence

from hfpath.description.error_search import read_description
from hfpath.description.library import Library, catalogue_key, suggest_entry
from hfpath.description.resolution import check_definitions
from hfpath.description.tags import Tag
from hfpath.errors import InputError, quote, suggest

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
    """The entries that are called ``name``, or else all whose names, or sources, hold it."""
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
    found = found or [t for t in entries if catalogue_key(name) in catalogue_key(t.name("id"))]
    # A conductor's source gives its family, its size and its other names.
    words = re.compile(rf"(?<!\w){re.escape(name)}(?!\w)", re.IGNORECASE)
    conductors = (tag for tag in entries if tag.kind == "conductor")
    found = found or [t for t in conductors if words.search(t.attributes.get("source", ""))]
    if not found:
        raise InputError(
            f"the catalogue has no {kind or 'entry'} {quote(name)}",
            suggest_entry(name, entries),
        )
    return found


def figures(tag: Tag) -> dict[str, str]:
    """An entry's attributes as written, but for its id and source."""
    return {key: value for key, value in tag.attributes.items() if key not in ("id", "source")}


def summary(tag: Tag) -> str:
    given = figures(tag)
    parts = [f"{key} {given[key]}" for key in _MAIN_FIGURES.get(tag.kind, given) if key in given]
    if wires := tag.children("wire"):
        parts.append("wires " + " ".join(wire.name("name") for wire in wires))
    return ", ".join(parts)
