"""Descriptions in files, streams and strings. The reader adds only file and line to the model."""

from __future__ import annotations

import io
import os
import pathlib
import re
import warnings
from collections.abc import Mapping
from typing import IO, Any

import numpy as np

from hfpath.description.document import (
    FORMAT_VERSION,
    LARGEST_FILE,
    xml_text,
)
from hfpath.description.elements.element import tag_of
from hfpath.description.error_search import parse_description, read_description
from hfpath.description.library import Library
from hfpath.description.roots import Catalog, Path, path_of, tree_of
from hfpath.description.tags import Tag
from hfpath.description.written_values import moved_name
from hfpath.errors import InputError, OutputError, quote
from hfpath.files import FileName, latin, write_files
from hfpath.models.equipment.measured_network import MeasuredNetwork


def load(
    file: FileName | IO[Any],
    *,
    state: str | None = None,
    values: Mapping[str, object] | None = None,
) -> Path:
    """Read a path description.

    Parameters
    ----------
    file
        A file's name, or an open stream of text or bytes.
    state
        One of its states. By default it is the one that ``<path state>`` names, if any; ``""``
        is none.
    values
        Changes that apply after the state, as for ``Path.with_values``.

    Returns
    -------
    Path
        A mistake raises ``InputError`` with the file, the line and a remedy.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.load("examples/book-5-1.xml", values={"west-east.length": "81 km"}).values
    (('west-east.length', '81 km'),)
    """
    if isinstance(file, str | os.PathLike):
        if isinstance(file, str) and file.lstrip().startswith("<") and not os.path.exists(file):
            raise InputError("this is XML text, not a file's name", "Read it with hfpath.loads.")
        return _path(read_description(file, "path"), state, values)
    if not hasattr(file, "read"):
        raise InputError(f"{quote(file)} is not a file", "Give a file's name, or an open stream.")
    name = _name_of(file) or "<stream>"
    try:
        content = file.read(LARGEST_FILE + 1)
    except (OSError, ValueError) as error:
        raise InputError(
            f"the stream cannot be read: {error}", 'Open it with the mode "rb".', file=name
        ) from None
    return _path(parse_description(content, name, "path"), state, values)


def loads(
    text: str | bytes, *, state: str | None = None, values: Mapping[str, object] | None = None
) -> Path:
    """Read a path description from a string.

    Parameters
    ----------
    text
        The XML. Files that it names are relative to the working folder.
    state, values
        As for ``load``.

    Returns
    -------
    Path
        The path that it describes.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.loads('''<path version="1">
    ...   <sweep start="100 kHz" stop="200 kHz" points="11"/>
    ...   <resistor from="a" to="ground" value="50 ohm"/>
    ...   <port name="in" at="a" z0="50 ohm"/>
    ... </path>''').sweep.points
    11
    """
    if not isinstance(text, str | bytes):
        raise InputError(f"{quote(text)} is not text", "Read a file with hfpath.load.")
    return _path(parse_description(text, "<string>", "path"), state, values)


def is_path_file(source: str) -> bool:
    """Whether a name is that of a path's file, and not of a catalogue or of an entry in one."""
    is_file = os.path.exists(source) or source.lower().endswith(".xml")
    return is_file and read_description(source, "path", "catalog").kind == "path"


def _path(root: Tag, state: str | None, values: Mapping[str, object] | None) -> Path:
    chosen = root.optional("state") if state is None else state or None
    return path_of(root, chosen, {} if values is None else values)


def save(path: Path | Catalog, file: FileName | IO[Any]) -> None:
    """Write a description that ``load`` reads back as the same path, with its states.

    Changed values are written in, and the names of other files are made relative to the new
    folder. Comments are not kept. A measured network that came from no file is written beside it.
    The frequencies or ports that were chosen for one run are left out, with a Python warning.

    Parameters
    ----------
    path
        A path, or a ``Catalog``.
    file
        A file's name, or an open stream. A file that the path was read from is refused.

    Returns
    -------
    None
        The file is written whole, or not at all.

    Examples
    --------
    >>> import hfpath as hf
    >>> longer = hf.load("examples/book-5-1.xml").with_values({"west-east.length": 90e3})
    >>> hf.save(longer, "longer.xml")
    >>> hf.load("longer.xml") == longer
    True
    """
    if not isinstance(path, Path | Catalog):
        raise InputError(f"{quote(path)} is not a path", "Give the path first, and then the file.")
    if isinstance(path, Path):
        _warn_of_run(path)
    if isinstance(file, str | os.PathLike):
        inputs = path.files if isinstance(path, Path) else _files_of(path)
        write_files(description_files(path, pathlib.Path(file)), inputs=inputs)
        return
    if not hasattr(file, "write"):
        raise InputError(f"{quote(file)} is not a file", "Give a file's name, or an open stream.")
    text, *others = description_files(path, pathlib.Path(_name_of(file) or "path.xml")).values()
    if others:
        raise OutputError("a measured network needs a file of its own", "Save to a file's name.")
    if isinstance(file, io.TextIOBase) or hasattr(file, "encoding"):
        # Character references are right in whichever encoding the stream has.
        in_utf8 = (getattr(file, "encoding", None) or "utf-8").lower().startswith("utf")
        file.write(text if in_utf8 else text.encode("ascii", "xmlcharrefreplace").decode())
    else:
        file.write(text.encode())


def _warn_of_run(path: Path) -> None:
    chosen = []
    if not np.array_equal(path.sweep.frequencies(), path.described.sweep.frequencies()):
        chosen.append("frequencies")
    if path.ports != path.described.ports:
        chosen.append("ports")
    if chosen:
        warnings.warn(
            f"The {' and '.join(chosen)} that were chosen for this run are not saved: the file has "
            "the path's own. Choose them again when you solve it.",
            stacklevel=3,
        )


def _files_of(catalogue: Catalog) -> list[str]:
    """Those that it was made from or includes, and those that its definitions name."""
    library = Library.of(tag_of(catalogue))
    for tag in (tag for definition in library.own for tag in definition.walk()):
        if tag.has("file"):
            library.file(tag)
    return library.files


def description_files(path: Path | Catalog, file: pathlib.Path) -> dict[pathlib.Path, str]:
    """The text that ``file`` would get, and then that of each file that it needs beside it."""
    root = tree_of(path, stored=True) if isinstance(path, Path) else tag_of(path).copy()
    own = {"name": path.name, "state": path.state if isinstance(path, Path) else None}
    root.attributes = {"version": FORMAT_VERSION} | {k: v for k, v in own.items() if v}
    beside: dict[pathlib.Path, str] = {}
    for tag in root.walk():
        if tag.has("file"):
            tag.attributes["file"] = moved_name(tag.text("file"), tag.folder, str(file.parent))
        elif tag.kind == "set" and tag.text("name").endswith(".file") and tag.folder:
            tag.attributes["value"] = moved_name(tag.text("value"), tag.folder, str(file.parent))
        elif tag.kind in ("touchstone", "spice"):
            _store_network(tag, file, beside)
    return {file: xml_text(root) + "\n", **beside}


def _name_of(stream: IO[Any]) -> str | None:
    name = getattr(stream, "name", None)
    return os.fspath(name) if isinstance(name, str | os.PathLike) and os.path.isfile(name) else None


def _store_network(tag: Tag, description: pathlib.Path, beside: dict[pathlib.Path, str]) -> None:
    import skrf

    from hfpath.touchstone.writer import touchstone_text

    body = tag.component.body if tag.component else None
    if not isinstance(body, MeasuredNetwork):
        raise OutputError(
            f"the file of {quote(tag.name('id'))} is not known", "Define it with hfpath.Spice."
        )
    stem = f"{description.stem}-{len(beside) + 1}-" + re.sub(r"\W+", "-", latin(tag.name("id")))
    file = description.with_name(f"{stem}.s{len(body.z0)}p")
    z0 = [body.z0] * len(body.s)
    beside[file] = touchstone_text(skrf.Network(f=body.frequency, f_unit="Hz", s=body.s, z0=z0))
    tag.attributes["file"] = file.name
