"""Definitions that Python gives as objects become the path's own, each with its id."""

from __future__ import annotations

from itertools import count

from hfpath.description.elements.components import component_kinds
from hfpath.description.entry_search import catalogue_key
from hfpath.description.grammar import rule
from hfpath.description.library import Library
from hfpath.description.tags import Tag


class Definitions:
    """Adds to ``root`` each object that is referred to, once.

    An object keeps its id unless that already means something else in this path, as when a fitted
    trap still has the name of the catalogue's. Then it is numbered: ``trap 2``.
    """

    def __init__(self, root: Tag) -> None:
        self._root = root
        self._ids = {tag.content(): tag.name("id") for tag in root.inside if tag.has("id")}
        self._library = Library.of(root)
        self._by_text = {catalogue_key(text) for tag in root.walk() for text in _texts(tag)}
        for key in list(self._by_text):  # a catalogue's tower names its conductors
            if tower := self._library.lookup(key, "tower"):
                self._by_text |= {catalogue_key(t) for tag in tower.walk() for t in _texts(tag)}
        for tag in list(root.walk()):
            self._refer_by_id(tag)
        root.inputs += tuple(file for tag in root.inside for file in tag.inputs)

    def _refer_by_id(self, tag: Tag) -> None:
        for name, given in list(tag.objects.items()):
            if isinstance(given, Tag):
                tag.attributes[name] = self.add(given)
                del tag.objects[name]

    def add(self, definition: Tag) -> str:
        """The id by which the path knows this definition."""
        content = definition.content()
        if content not in self._ids:
            tag = definition.copy()
            self._ids[content] = tag.attributes["id"] = self._free_id(tag)
            self._library.own.append(tag)
            for inner in tag.walk():
                self._refer_by_id(inner)
            self._root.inside.insert(sum(each.has("id") for each in self._root.inside), tag)
            self._root.inputs += tag.inputs
        return self._ids[content]

    def _free_id(self, tag: Tag) -> str:
        name = tag.name("id")
        kinds = component_kinds() if tag.kind in component_kinds() else (tag.kind,)
        for number in count(2):
            found = self._library.lookup(name, *kinds)
            in_use = found in self._root.inside or catalogue_key(name) in self._by_text
            if found is None or not in_use:
                break
            name = f"{tag.name('id')[:90]} {number}"
        return name


def _texts(tag: Tag) -> list[str]:
    """The attributes that may name a definition."""
    forms = rule(tag.kind).attributes
    written = ((name, text) for name, text in tag.attributes.items() if name not in tag.objects)
    return [text for name, text in written if forms[name].refers or tag.kind == "set"]
