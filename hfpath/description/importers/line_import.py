"""Another program's line data as a description, with all that was left out or assumed."""

from __future__ import annotations

import os
import pathlib
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field

from hfpath.description.document import parse_document, xml_text
from hfpath.description.elements.tower import check_tower
from hfpath.description.importers.description_draft import DescriptionDraft
from hfpath.description.importers.line_data import LineData
from hfpath.description.importers.opendss import read_opendss
from hfpath.description.importers.opendss_script import script_text
from hfpath.description.importers.tli import read_tli
from hfpath.description.library import Library
from hfpath.description.roots import Path
from hfpath.description.tags import Tag
from hfpath.description.xml_files import loads
from hfpath.errors import InputError, option, quote
from hfpath.files import FileName, one_line, write_files
from hfpath.models.lines.construction import TowerWire
from hfpath.results import AnalysisResult, Table

_MOST_REASONS = 2


@dataclass(frozen=True)
class ImportedLines(AnalysisResult):
    """What `import_lines` made of another program's file. Its plot shows the towers.

    Attributes
    ----------
    xml : str
        The description, with the remarks as comments.
    path : Path or None
        The same as a `Path`; None if it has no lines, and so is a catalogue.
    conductors, towers, lines : tuple of str
        The names of what it holds.
    left_out, assumed : tuple of str
        Sentences to read before you trust a result. ``warnings`` holds both kinds.
    file : str or None
        Where the description was written.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.import_lines("examples/two-lines.dss").to_dict()["kind"]
    'path'
    """

    xml: str = field(repr=False)
    path: Path | None = field(repr=False)
    conductors: tuple[str, ...]
    towers: tuple[str, ...]
    lines: tuple[str, ...]
    left_out: tuple[str, ...]
    assumed: tuple[str, ...]
    file: str | None = field(default=None, compare=False, repr=False)

    @property
    def warnings(self) -> tuple[str, ...]:
        left_out = (f"left out: {sentence}" for sentence in self.left_out)
        return (*left_out, *(f"assumed: {sentence}" for sentence in self.assumed))

    def _names(self) -> dict[str, tuple[str, ...]]:
        return {"conductor": self.conductors, "tower": self.towers, "line": self.lines}

    def _title(self) -> str:
        counts = (
            f"1 {kind}" if len(names) == 1 else f"{len(names)} {kind}s"
            for kind, names in self._names().items()
        )
        use = "a catalogue to include" if self.path is None else "a path"
        return f"{self.file or 'Imported'}: {use}, with {', '.join(counts)}"

    def _answer(self) -> dict[str, object]:
        return {
            "file": self.file,
            "kind": "catalog" if self.path is None else "path",
            "conductors": self.conductors,
            "towers": self.towers,
            "lines": self.lines,
            "left_out": self.left_out,
            "assumed": self.assumed,
        }

    def _tables(self) -> dict[str, Table]:
        rows = ((kind, name) for kind, names in self._names().items() for name in names)
        return {"elements": Table.of_rows(("kind", "name"), rows)}


def wires_by_tower(imported: ImportedLines) -> dict[str, tuple[TowerWire, ...]]:
    root = parse_document(imported.xml, "the imported lines", "path", "catalog")
    library = Library.of(root)
    return {tag.name("id"): check_tower(tag, library).wires for tag in root.children("tower")}


def import_lines(
    file: FileName,
    output: FileName | None = None,
    *,
    between: Sequence[str] | None = None,
    folder: FileName | None = None,
) -> ImportedLines:
    """Read conductors, towers and lines from an OpenDSS script or a PSCAD or RTDS .tli file.

    Nothing in the file is run. Strands are taken from the catalogue, or estimated.

    Parameters
    ----------
    file
        The script or the .tli file.
    output
        Where to write the description. A file that was read is refused.
    between
        The two buses that get ports; by default those farthest apart.
    folder
        Redirect and Compile are followed only within this folder; by default the script's own.

    Returns
    -------
    ImportedLines
        With the description as ``xml`` and as a ``path``. Read its ``warnings``, which say what
        was left out or assumed, before you trust a result.

    Examples
    --------
    >>> import hfpath as hf
    >>> imported = hf.import_lines("examples/two-lines.dss", "imported.xml")
    >>> imported.lines
    ('West-Mill', 'Mill-East')
    >>> imported.path == hf.load("imported.xml")
    True
    """
    for name in (file, *(name for name in (output, folder) if name is not None)):
        if not isinstance(name, str | os.PathLike):
            raise InputError(f"{quote(name)} is not a file's name", "Give a string or a path.")
    if between is not None and (isinstance(between, str) or len(between) != 2):
        raise InputError(f"{option('between')} needs two buses", "Give the names of both.")
    if folder is not None and not os.path.isdir(folder):
        raise InputError(f"{option('folder')} is not a folder", "Check its name.", file=folder)
    data = _read(os.fspath(file), folder)
    root = DescriptionDraft(data).root(between and [str(bus) for bus in between])
    left_out = data.left_out.sentences()
    if not root.inside:
        # Without a conductor, the towers and lines are left out only in consequence.
        causes = [s for s in left_out if s.startswith(("conductors", "files"))] or left_out
        reasons = "; ".join(textwrap.shorten(s, 120) for s in causes[-_MOST_REASONS:])
        raise InputError(
            "no conductor, tower or line can be imported"
            + (f" (left out: {reasons})" if reasons else ""),
            "Give a .tli file, or an OpenDSS script that defines its WireData or redirects to it.",
            file=file,
        )
    text = _text(root, data)
    parse_document(text, os.fspath(file), root.kind)  # within the limits of a description
    imported = ImportedLines(
        text,
        loads(text) if root.kind == "path" else None,
        tuple(tag.text("id") for tag in root.children("conductor")),
        tuple(tag.text("id") for tag in root.children("tower")),
        tuple(tag.text("name") for tag in root.children("line")),
        left_out,
        data.assumed.sentences(),
        file=None if output is None else os.fspath(output),
    )
    if output is not None:
        write_files({pathlib.Path(output): text}, inputs=data.files)
    return imported


def _read(file: str, folder: FileName | None) -> LineData:
    lines = script_text(file).casefold().split("\n")
    cards = (line.strip().startswith(("begin new data case", "blank card")) for line in lines)
    if any(cards) or file.lower().endswith(".atp"):
        raise InputError(
            "this file holds ATP or EMTP cards, which hfpath does not read",
            "Enter its conductors and their positions as a <tower>, or give an OpenDSS script or "
            "a .tli file.",
            file=file,
        )
    headed = any(line.strip().startswith(("line summary", "line constants")) for line in lines)
    if not (headed or file.lower().endswith(".tli")):
        return read_opendss(file, os.fspath(folder or os.path.dirname(os.path.abspath(file))))
    if folder is not None:
        raise InputError(f"{option('folder')} has no effect on a .tli file", "Drop it.")
    return read_tli(file)


def _text(root: Tag, data: LineData) -> str:
    name = one_line(os.path.basename(data.files[0]))
    if root.kind == "path":
        root.attributes["name"] = os.path.splitext(name)[0][:100].strip() or "imported"
    remarks = [f"Imported from {name}, a file of {data.program}."]
    for heading, found in (("Left out:", data.left_out), ("Assumed:", data.assumed)):
        if sentences := found.sentences():
            remarks += ["", heading]
            remarks += (
                textwrap.fill(
                    sentence,
                    98,
                    initial_indent="- ",
                    subsequent_indent="  ",
                    break_on_hyphens=False,
                )
                for sentence in sentences
            )
    # Two hyphens would end the comment.
    comment = textwrap.indent("\n".join(remarks), "  ").replace("--", "\u2013")
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<!--\n{comment}\n-->\n{xml_text(root)}\n'
