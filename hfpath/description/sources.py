"""Where a path's description came from, so that it can be read again."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Mapping

from hfpath.description.elements.element import tag_of
from hfpath.description.error_search import read_description
from hfpath.description.roots import Path, path_of
from hfpath.description.tags import Tag
from hfpath.description.xml_files import load
from hfpath.errors import HfpathError, InputError


class DescriptionSource:
    """A path's file, or its elements if it was made or rebuilt in Python.

    ``states`` are those of the last reading, even if that gave no valid path.
    """

    def __init__(self, path: Path) -> None:
        self._root, self._file = tag_of(path), _own_file(path)
        self.states = path.states

    def _read(self) -> Tag:
        return read_description(self._file, "path") if self._file else self._root

    def path(self, state: str | None, values: Mapping[str, object]) -> Path:
        root = self._read()
        self.states = tuple(tag.name("name") for tag in root.children("state"))
        return path_of(root, state, values)

    def named_files(self) -> list[str]:
        """Those that it names now, whether or not they exist."""
        with contextlib.suppress(HfpathError):
            tags = (tag for tag in self._read().walk() if tag.has("file"))
            return [os.path.join(tag.folder, tag.text("file")) for tag in tags]
        return []


def file_of(path: Path) -> str:
    """The name that it was read under, or "" if it was made in Python."""
    return tag_of(path).file


def names_files(path: Path) -> bool:
    return any(tag.has("file") for tag in tag_of(path).walk())


def _own_file(path: Path) -> str:
    file = file_of(path)
    if os.path.isfile(file):
        with contextlib.suppress(InputError):
            if load(file, state=path.state or "", values=dict(path.values)) == path.described:
                return os.path.abspath(file)
    return ""
