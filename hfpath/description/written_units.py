"""Text for people in the units that their description uses."""

from __future__ import annotations

from contextlib import AbstractContextManager

from hfpath.description.elements.element import Element, tag_of
from hfpath.display_units import WrittenUnits, in_units, shown_units
from hfpath.models.path import ResolvedPath

_FREE_TEXT = ("name", "id", "note", "project", "author", "revision")


def units_of(path: ResolvedPath) -> WrittenUnits:
    """Catalogues have no say. A variant made for an analysis has no text, and changes nothing."""
    if not isinstance(path, Element):
        return shown_units.get()
    tags = tag_of(path).walk()
    texts = [text for t in tags for name, text in t.attributes.items() if name not in _FREE_TEXT]
    return WrittenUnits.of(dict.fromkeys([*(text for _, text in path.values), *texts]))


def in_units_of(path: ResolvedPath) -> AbstractContextManager[None]:
    return in_units(units_of(path))
