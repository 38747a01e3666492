"""Definitions by id: the description's own, the user's catalogues, and the shipped catalogue."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from hfpath.description.document import read_document
from hfpath.description.tags import Tag
from hfpath.errors import quote, suggest
from hfpath.files import latin

CATALOGUE_FOLDER = Path(__file__).parent / "catalogue"
MOST_CATALOGUES = 50


def catalogue_key(name: str) -> str:
    """One key for ``AC 330/43``, ``АС-330/43`` and ``as330/43``."""
    key = latin(name).replace("c", "s").replace(",", ".")
    return re.sub(r"[\s_–-]", "", re.sub(r"(?<=\d)[\s_–-]+(?=\d)", "~", key))


def definitions(root: Tag) -> list[Tag]:
    """The children that have an id. Of one kind, no two ids may differ only in letter case."""
    seen: dict[tuple[str, str], Tag] = {}
    for tag in (child for child in root.children() if child.has("id")):
        first = seen.setdefault((tag.kind, tag.name("id").casefold()), tag)
        if first is not tag:
            raise tag.error(
                f"id {quote(tag.name('id'))} repeats {quote(first.name('id'))} of line "
                f"{first.element.sourceline}, letter case aside",
                "Rename one.",
            )
    return list(seen.values())


@cache
def shipped() -> tuple[Tag, ...]:
    files = sorted(CATALOGUE_FOLDER.glob("*.xml"))
    return tuple(tag for file in files for tag in definitions(read_document(file, "catalog")))


@dataclass
class Library:
    """``own`` are the user's definitions, nearest first; ``files`` all files read for them."""

    own: list[Tag] = field(default_factory=list)
    files: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, root: Tag) -> Library:
        """The definitions of a document and of the catalogues that it includes."""
        library = cls()
        library._add(root)
        return library

    def _add(self, root: Tag) -> None:
        self.files.append(root.file)
        self.own += definitions(root)
        for include in root.children("include"):
            known = [os.path.realpath(file) for file in self.files]
            if len(known) > MOST_CATALOGUES:
                raise include.error(f"over {MOST_CATALOGUES} files are included", "Merge some.")
            file = self._beside(include)
            if os.path.realpath(file) not in known:
                self._add(read_document(file, "catalog"))

    def file(self, tag: Tag) -> str:
        """The file that an element names, noted as an input so that no output replaces it."""
        self.files.append(self._beside(tag))
        return self.files[-1]

    @staticmethod
    def _beside(tag: Tag) -> str:
        file = os.path.join(os.path.dirname(tag.file), tag.text("file").replace("\\", "/"))
        if not os.path.isfile(file):
            raise tag.error(
                f"there is no file {quote(file)}", "A relative name starts at this file's folder."
            )
        return file

    def lookup(self, name: str, *kinds: str) -> Tag | None:
        key = catalogue_key(name)
        for shelf in (self.own, shipped()):
            alike = [t for t in shelf if t.kind in kinds and catalogue_key(t.name("id")) == key]
            if alike:
                return next((tag for tag in alike if tag.name("id") == name), alike[0])
        return None

    def entries(self, *kinds: str) -> list[Tag]:
        return [tag for tag in (*self.own, *shipped()) if not kinds or tag.kind in kinds]

    def find(self, user: Tag, attribute: str, *kinds: str) -> Tag:
        """The definition, of one of ``kinds``, that an attribute of ``user`` names."""
        name = user.name(attribute)
        found = self.lookup(name, *kinds)
        if found is None:
            choices = suggest(name, (tag.name("id") for tag in self.entries(*kinds)))
            raise user.error(
                f"there is no {kinds[0]} {quote(name)}",
                f"{choices} Define your own with <{kinds[0]} id=...>, or see `hfpath catalog`.",
            )
        return found
