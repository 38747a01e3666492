"""Tower schedules, other programs' line data and catalogues that are brought to the page."""

from __future__ import annotations

import contextlib
import pathlib
import tempfile
from collections.abc import Iterator, Sequence

from hfpath.description.document import parse_document
from hfpath.description.importers.line_import import ImportedLines, import_lines
from hfpath.description.library import Library
from hfpath.description.new_definitions import renamed_apart
from hfpath.description.schedule_table import is_schedule
from hfpath.description.tags import Tag
from hfpath.description.written_units import in_units_of
from hfpath.display_units import readable
from hfpath.errors import InputError, option, quote
from hfpath.report.text.wording import statement
from hfpath.report.workbench.bench_session import BenchSession
from hfpath.report.workbench.document import Version
from hfpath.report.workbench.draft import Draft
from hfpath.report.workbench.dropped_files import plain_file_name
from hfpath.report.workbench.own_catalogues import add_definition, include, looks_like_catalogue
from hfpath.report.workbench.page_settings import Json
from hfpath.report.workbench.requests import Call, request

_LINE_DATA = (".dss", ".tli")
_MOST_NUMBERED = 100
_MAPS = (".geojson", ".kml", ".kmz", ".gpx")


def _upload(call: Call) -> tuple[str, bytes]:
    return plain_file_name(call.get("name", str)), call.content()


@request("dropped-kind", large=True)
def dropped_kind(session: BenchSession, call: Call) -> Json:
    """The kind is empty for all other files, such as measurements and descriptions."""
    name, content = _upload(call)
    suffix = pathlib.PurePath(name).suffix.lower()
    lines = [line.address for line in session.shown(call.settings).path.lines]
    if suffix in _LINE_DATA:
        imported = _imported(session, name, content)
        runs = imported.path.lines if imported.path else ()
        buses = dict.fromkeys(bus for line in runs for bus in (line.start, line.end))
        return {"kind": "lines", "holds": _holds(imported), "buses": list(buses)}
    if suffix == ".xml" and looks_like_catalogue(content):
        return {"kind": "catalogue"}
    is_route = suffix in _MAPS or is_schedule(content, name)
    return {"kind": "schedule" if is_route else "", "lines": lines}


def _add_beside(draft: Draft, name: str, content: bytes) -> str:
    """The name that it gets. Another file of its name is never written over."""
    file = pathlib.PurePath(name)
    numbered = [f"{file.stem}-{number}{file.suffix}" for number in range(2, _MOST_NUMBERED)]
    for free in (name, *numbered):
        with contextlib.suppress(InputError):  # a folder, or a link that leads outside
            if (held := draft.read_file(free)) is None:
                draft.add_file(free, content)
            if held is None or held == content:
                return free
    raise InputError(f"no name like {quote(name)} is free in the folder", "Rename the file.")


@request("take-schedule", edit=True, large=True)
def take_schedule(session: BenchSession, call: Call) -> Json:
    name, content = _upload(call)
    address = call.get("line", str)
    earlier = {line.address: line for line in session.shown(call.settings).path.lines}
    if address not in earlier:
        raise InputError(f"there is no overhead line {quote(address)}", "Choose another.")
    with session.edit(f"Take the spans of {address} from {name}", call) as draft:
        line = draft.element(address)
        spans = line.child("spans") or draft.insert(line, Tag("spans"))
        for tag in (line, spans):
            draft.remove_attribute(tag, "length")
        file = _add_beside(draft, name, content)
        draft.set_attribute(spans, "file", file)
        for attribute in ("columns", "sheet"):
            if text := call.get(attribute, str, "").strip():
                draft.set_attribute(spans, attribute, text)
            else:
                draft.remove_attribute(spans, attribute)
        path = draft.path(call.settings.state)
    surveyed = next(line for line in path.lines if line.address == address)
    assert surveyed.schedule
    with in_units_of(path):
        now, before = (readable(each.length, "m", 5) for each in (surveyed, earlier[address]))
    said = f"{address} now has the {len(surveyed.schedule.spans)} spans of {file}: {now}"
    return {
        "said": f"{said}." if now == before else f"{said}, where it had {before}.",
        "warnings": list(surveyed.schedule.warnings),
        "select": f"{line.kind}:{address}",
    }


@request("take-catalogue", edit=True, large=True)
def take_catalogue(session: BenchSession, call: Call) -> Json:
    name, content = _upload(call)
    with session.edit(f"Include {name}", call) as draft:
        include(draft, _add_beside(draft, name, content))
    return {}


@contextlib.contextmanager
def _as_file(session: BenchSession, name: str, content: bytes) -> Iterator[pathlib.Path]:
    """The same file beside the description, whose Redirects can be followed; or else a copy."""
    is_beside = False
    with contextlib.suppress(InputError):
        is_beside = session.document.side_file(name, {}) == content
    if is_beside:
        yield session.folders.checked(session.document.folder / name)
        return
    with tempfile.TemporaryDirectory(prefix="hfpath-view-") as folder:
        file = pathlib.Path(folder, name)
        file.write_bytes(content)
        yield file


def _imported(
    session: BenchSession, name: str, content: bytes, between: Sequence[str] = ()
) -> ImportedLines:
    """Redirects are followed only below the script's own folder."""
    with _as_file(session, name, content) as file:
        try:
            return import_lines(file, between=between or None)
        except InputError as error:
            where = pathlib.PurePath(error.file or name).name
            cause, remedy = _for_the_page(error.cause), _for_the_page(error.remedy)
            raise InputError(cause, remedy, file=where, line=error.line) from None


def _for_the_page(text: str) -> str:
    """The importer speaks of its options, and knows nothing of dropped files."""
    text = text.replace(f", which {option('folder')} can widen", "")
    missing = "files that are missing"
    text = text.replace(
        missing, f"{missing} (keep the script and its files beside the description)"
    )
    return text.replace(f"which {option('between')} can", "which choosing the buses can")


def _holds(imported: ImportedLines) -> str:
    names = {"conductors": imported.conductors, "towers": imported.towers, "lines": imported.lines}
    return " ".join(f"{what.capitalize()}: {len(each)}." for what, each in names.items())


@request("import-lines", edit=True, large=True)
def take_lines(session: BenchSession, call: Call) -> Json:
    """As the ``whole`` path, or only its towers and conductors."""
    name, content = _upload(call)
    between = call.get("between", list[str], [])
    if len(between) == 1:
        raise InputError("only one bus is chosen for the ports", "Choose both, or neither.")
    imported = _imported(session, name, content, between)
    warnings = [statement(_for_the_page(text[0].upper() + text[1:])) for text in imported.warnings]
    if call.get("whole", bool, False):
        _replace_path(session, call, name, imported)
        return {"said": f"The path is now that of {name}.", "warnings": warnings}
    root = parse_document(imported.xml, name, "path", "catalog")
    definitions = root.children("conductor", "tower")
    with session.edit(f"Add the towers and conductors of {name}", call) as draft:
        renamed = renamed_apart(definitions, Library.of(draft.guarded_root()))
        for tag in definitions:
            add_definition(draft, tag)
    warnings += [
        f"{quote(old)} was taken, so the file's is {quote(new)}." for old, new in renamed.items()
    ]
    said = f"The path now has the towers and conductors of {name}, to choose for its lines."
    return {"said": said, "warnings": warnings}


def _replace_path(session: BenchSession, call: Call, name: str, imported: ImportedLines) -> None:
    if imported.path is None:
        raise InputError(f"{name} has no lines that make a path", "Add its towers instead.")
    session.refuse_outdated(call)
    text = imported.xml
    if not session.document.encoding.lower().startswith("utf"):  # the text declares UTF-8
        text = text.encode("ascii", "xmlcharrefreplace").decode()
    session.document.add(Version(text, label=f"Import the lines of {name}"))
