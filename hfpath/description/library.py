"""Definitions by id: the description's own, the user's catalogues, and the shipped catalogue."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from hfpath.description.document import read_document
from hfpath.description.entry_search import catalogue_key, suggest_entry
from hfpath.description.tags import Tag
from hfpath.errors import quote
from hfpath.models.lines.construction import CrossSection, RoundConductor

CATALOGUE_FOLDER = Path(__file__).parent / "catalogue"
MOST_CATALOGUES = 50


def definitions(root: Tag) -> list[Tag]:
    """The children that have an id. Of one kind, no two ids may differ only in letter case."""
    seen: dict[tuple[str, str], Tag] = {}
    for tag in (child for child in root.children() if child.has("id")):
        first = seen.setdefault((tag.kind, tag.name("id").casefold()), tag)
        if first is not tag:
            raise tag.error(
                f"id {quote(tag.name('id'))} repeats {quote(first.name('id'))} of "
                f"{first.where}, letter case aside",
                "Rename one.",
            )
    return list(seen.values())


@cache
def shipped() -> tuple[Tag, ...]:
    files = sorted(CATALOGUE_FOLDER.glob("*.xml"))
    return tuple(tag for file in files for tag in definitions(read_document(file, "catalog")))


def _index(by_key: dict[str, list[Tag]], tags: Iterable[Tag]) -> dict[str, list[Tag]]:
    for tag in tags:
        by_key.setdefault(catalogue_key(tag.name("id")), []).append(tag)
    return by_key


@cache
def _shipped_by_key() -> dict[str, list[Tag]]:
    return _index({}, shipped())


def is_shipped(definition: Tag) -> bool:
    return Path(definition.file).parent == CATALOGUE_FOLDER


@dataclass
class Library:
    """``own`` are the user's definitions, nearest first; ``files`` all files read for them.

    ``own`` may only grow. ``used`` are the definitions that an element has asked for.
    """

    own: list[Tag] = field(default_factory=list)
    files: list[str] = field(default_factory=list)
    used: set[Tag] = field(default_factory=set)
    # What has been read once, for the next line that asks for it.
    towers: dict[object, CrossSection] = field(default_factory=dict)
    conductors: dict[Tag, RoundConductor] = field(default_factory=dict)
    _by_key: dict[str, list[Tag]] = field(default_factory=dict)
    _indexed: int = 0
    _included: set[str] = field(default_factory=set)

    @classmethod
    def of(cls, root: Tag) -> Library:
        """The definitions of a document and of the catalogues that it includes."""
        library = cls()
        library._add(root)
        return library

    def _add(self, root: Tag) -> None:
        self.files += [root.file] * os.path.isfile(root.file) + list(root.inputs)
        self._included.add(os.path.realpath(root.file))
        self.own += definitions(root)
        for include in root.children("include"):
            if len(self._included) > MOST_CATALOGUES:
                raise include.error(f"over {MOST_CATALOGUES} files are included", "Merge some.")
            file, _ = self._beside(include)
            if os.path.realpath(file) not in self._included:
                self._add(read_document(file, "catalog", access=include.access))

    def file(self, tag: Tag) -> str:
        """The file that an element names, noted as an input so that no output replaces it."""
        self.files.append(self._beside(tag)[1])
        return self.files[-1]

    @staticmethod
    def _beside(tag: Tag) -> tuple[str, str]:
        """The file that it names, and where that is read: an unsaved one has a copy."""
        folder = os.path.dirname(tag.file)
        if os.path.abspath(folder) != tag.folder:  # the working folder has changed since
            folder = tag.folder
        file = os.path.join(folder, tag.text("file").replace("\\", "/"))
        with tag.blamed():
            stored = tag.access.to_read(file) if tag.access else file
        if not os.path.isfile(stored):
            raise tag.error(
                f"there is no file {quote(file)}", "A relative name starts at this file's folder."
            )
        return file, stored

    def lookup(self, name: str, *kinds: str) -> Tag | None:
        _index(self._by_key, self.own[self._indexed :])
        self._indexed = len(self.own)
        for shelf in (self._by_key, _shipped_by_key()):
            if alike := [t for t in shelf.get(catalogue_key(name), ()) if t.kind in kinds]:
                return next((tag for tag in alike if tag.name("id") == name), alike[0])
        return None

    def entries(self, *kinds: str) -> list[Tag]:
        return [tag for tag in (*self.own, *shipped()) if not kinds or tag.kind in kinds]

    def find(self, user: Tag, attribute: str, *kinds: str) -> Tag:
        """The definition, of one of ``kinds``, that an attribute of ``user`` names."""
        name = user.name(attribute)
        found = self.lookup(name, *kinds)
        if found is None:
            choices = suggest_entry(name, self.entries(*kinds))
            raise user.error(
                f"there is no {kinds[0]} {quote(name)}",
                f"{choices} Define your own with <{kinds[0]} id=...>, or see `hfpath catalog`.",
            )
        self.used.add(found)
        return found
