"""Open, Save and Save As, and the offer of unsaved work."""

from __future__ import annotations

import contextlib
import os
import pathlib
import time

from hfpath.description.document import text_as_written
from hfpath.errors import InputError, quote
from hfpath.report.workbench.bench_session import BenchSession
from hfpath.report.workbench.document import NEW_NAME, Document
from hfpath.report.workbench.page_settings import Json
from hfpath.report.workbench.page_solution import PageSolution
from hfpath.report.workbench.recovery import UnsavedWork, left_behind
from hfpath.report.workbench.requests import Call, page_part, request

MOST_LISTED = 500
_SUFFIX = ".xml"


@page_part("document")
def document_status(session: BenchSession, call: Call, solution: PageSolution) -> Json:
    document, conflict = session.document, False
    with contextlib.suppress(InputError):
        conflict = session.has_unsaved_work and document.changed_on_disk()
    return {
        "key": session.recovery.file.stem,
        "name": document.name,
        "folder": str(document.folder),
        "named": bool(document.file),
        "unsaved": document.unsaved,
        "work": session.has_unsaved_work,
        "fresh": document.fresh,
        "conflict": conflict,
        "undo": document.undo_label,
        "redo": document.redo_label,
    }


@request("folder")
def folder_listing(session: BenchSession, call: Call) -> Json:
    """The descriptions and the folders in one folder, and the folders that may be used."""
    access = session.folders
    folder = access.checked(call.get("folder", str, "") or session.document.folder)
    try:
        entries = [each for each in folder.iterdir() if not each.name.startswith(".")]
    except OSError as error:
        raise InputError(f"cannot read the folder: {error.strerror}", "Choose another.") from None
    entries.sort(key=lambda each: each.name.casefold())
    files = [e for e in entries if e.suffix.lower() == _SUFFIX and os.path.isfile(e)]
    folders = [each for each in entries if os.path.isdir(each)]
    places = [(f"{each.name}/", each) for each in folders[:MOST_LISTED] if access.holds(each)]
    if folder.parent != folder and access.holds(folder.parent):
        places.insert(0, ("../", folder.parent))
    places += [
        (each, pathlib.Path(each)) for each in access.folders if not folder.is_relative_to(each)
    ]
    return {
        "folder": str(folder),
        "folders": [[label, str(place)] for label, place in places],
        "files": [each.name for each in files[:MOST_LISTED] if access.holds(each)],
    }


def _named_file(session: BenchSession, call: Call) -> pathlib.Path:
    name = call.get("name", str).strip()
    if not name or name.endswith(("/", "\\")):
        raise InputError("the file has no name", "Give one.")
    name += "" if name.lower().endswith(_SUFFIX) else _SUFFIX
    return session.document.folder / call.get("folder", str, "") / name


def _switch_to(session: BenchSession, document: Document) -> Json:
    """Only to a valid path, since the page would otherwise show the curves of another file."""
    try:
        state = document.root().optional("state") or ""
        document.path(state)
    except InputError as error:
        message = document.plain(str(error))
        document.close()
        return {"error": message}
    session.replace_document(document)
    return {"state": state, "notes": [f"Opened {document.name}."]}


@request("open", edit=True)
def open_file(session: BenchSession, call: Call) -> Json:
    file = session.folders.checked(_named_file(session, call))
    return _switch_to(session, Document.open(file, session.folders))


@request("open-dropped", edit=True, large=True)
def open_dropped(session: BenchSession, call: Call) -> Json:
    """A browser does not tell where a file lies, so this becomes a new path in the folder."""
    name = os.path.basename(call.get("name", str))
    text, encoding = text_as_written(call.content(), name)
    document = Document(text, session.folders, session.document.folder)
    document.encoding = encoding
    answer = _switch_to(session, document)
    if "error" in answer:
        return {"error": answer["error"].replace(f"{NEW_NAME}:", f"{name}:")}
    return answer | {"notes": [f"Opened a copy of {name}. Save gives it a file in this folder."]}


@request("save", edit=True)
def save(session: BenchSession, call: Call) -> Json:
    """Under ``name`` if that is given. It asks before it replaces another file."""
    document, replacing = session.document, call.get("replacing", bool, False)
    file = _named_file(session, call) if call.get("name", str, "") else document.file
    if file and not replacing:
        real = session.folders.to_write(file)
        if real != document.file and os.path.isfile(real):
            return {"exists": real.name}
    kept = document.save(file, replacing=replacing)
    notes = [f"Saved {document.name}.", *(f"The earlier file is now {name}." for name in kept)]
    try:
        document.path(document.root().optional("state"))
    except InputError:
        notes.append("The path is not yet valid: fix it here before you close the page.")
    return {"notes": notes}


@request("reload", edit=True)
def reload(session: BenchSession, call: Call) -> Json:
    if not session.document.file:
        raise InputError("the path has no file yet", "Save it first.")
    session.document.reload()
    return {"notes": ["The page shows the file on disk. Undo brings your edits back."]}


def _offered(session: BenchSession) -> dict[pathlib.Path, UnsavedWork]:
    found = left_behind(session.folders)
    found.pop(session.recovery.file, None)
    return found


@request("unsaved-work")
def unsaved_work(session: BenchSession, call: Call) -> Json:
    """What earlier runs left. That of another file is offered only until a file is open."""
    own, offers = session.document.file, []
    for file, work in _offered(session).items():
        if not (own and work.name) or pathlib.Path(work.folder, work.name) == own:
            with contextlib.suppress(OSError):
                when = time.strftime("%Y-%m-%d %H:%M", time.localtime(file.stat().st_mtime))
                offers.append(
                    {"key": file.name, "name": work.name or f"a {NEW_NAME}", "when": when}
                )
    return {"offers": offers}


def _chosen_work(session: BenchSession, call: Call) -> tuple[pathlib.Path, UnsavedWork]:
    key = call.get("key", str)
    for file, work in _offered(session).items():
        if file.name == key:
            return file, work
    raise InputError(f"the unsaved work {quote(key)} is no longer there", "Reload the page.")


@request("restore", edit=True)
def restore(session: BenchSession, call: Call) -> Json:
    file, work = _chosen_work(session, call)
    session.replace_document(work.document(session.folders))
    session.recovery.take_over(file)
    return {"state": "", "notes": ["Your unsaved work is back. Save keeps it."]}


@request("discard")
def discard(session: BenchSession, call: Call) -> Json:
    file, _ = _chosen_work(session, call)
    file.unlink(missing_ok=True)
    return {}
