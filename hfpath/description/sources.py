"""Where a path's description came from."""

from __future__ import annotations

import contextlib
import os

from hfpath.description.elements.element import tag_of
from hfpath.description.roots import Path
from hfpath.description.xml_files import load
from hfpath.errors import InputError


def file_of(path: Path) -> str:
    """The name that it was read under, or "" if it was made in Python."""
    return tag_of(path).file


def names_files(path: Path) -> bool:
    return any(tag.has("file") for tag in tag_of(path).walk())


def own_file(path: Path) -> str:
    """The file that still describes it, or "" if it was made or rebuilt in Python."""
    file = file_of(path)
    if os.path.isfile(file):
        with contextlib.suppress(InputError):
            if load(file, state=path.state or "", values=dict(path.values)) == path.described:
                return os.path.abspath(file)
    return ""
