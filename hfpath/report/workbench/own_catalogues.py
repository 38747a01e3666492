"""The user's catalogue files beside the description: found, included, and added to."""

from __future__ import annotations

import contextlib
import os
import pathlib
from dataclasses import dataclass

from hfpath.description.document import FORMAT_VERSION, LARGEST_FILE, read_document, text_as_written
from hfpath.description.edited_text import EditedText
from hfpath.description.error_search import parse_description
from hfpath.description.inventory import Inventory
from hfpath.description.library import Library, is_shipped
from hfpath.description.new_definitions import own_needed_by, rival_kinds, with_parts_listed
from hfpath.description.resolution import check_definitions
from hfpath.description.tags import Tag, tidy_name
from hfpath.description.written_values import moved_name
from hfpath.errors import InputError, OutputError, quote
from hfpath.files import read_bytes, write_files
from hfpath.report.workbench.bench_session import BenchSession
from hfpath.report.workbench.draft import Draft
from hfpath.report.workbench.page_settings import Json
from hfpath.report.workbench.requests import Call, request
from hfpath.report.workbench.saving import EARLIER_SUFFIX

_MOST_LOOKED_AT = 200  # XML files of one folder
_HEAD = 8192  # bytes, within which a catalogue's first element is looked for
_EMPTY_CATALOGUE = f'<catalog version="{FORMAT_VERSION}">\n</catalog>\n'


@dataclass(frozen=True)
class EntryName:
    """``file`` is given for an entry of a catalogue that the path does not include."""

    kind: str = ""
    id: str = ""
    file: str = ""


def library_of(session: BenchSession) -> Library:
    return Library.of(session.document.root())


def name_from_folder(session: BenchSession, file: str) -> str:
    return moved_name(os.path.basename(file), os.path.dirname(file), str(session.document.folder))


def looks_like_catalogue(content: bytes) -> bool:
    head = content[:_HEAD].replace(b"\0", b"")  # UTF-16 too
    return b"<catalog" in head.partition(b"<path")[0]


def _read_catalogue(session: BenchSession, name: str) -> Tag:
    return read_document(session.document.folder / name, "catalog", access=session.folders)


def catalogues_beside(session: BenchSession) -> tuple[dict[str, Tag], list[str]]:
    """Each by its file's name, and a sentence for each that cannot be read."""
    found, unread = {}, []
    files = sorted(session.document.folder.glob("*.[xX][mM][lL]"))[:_MOST_LOOKED_AT]
    for file in (each for each in files if session.folders.holds(each) and each.is_file()):
        try:
            with open(file, "rb") as stream:
                is_catalogue = looks_like_catalogue(stream.read(_HEAD))
            if is_catalogue:
                root = _read_catalogue(session, file.name)
                Library.of(root)  # checks its ids, and the files that it includes
                found[file.name] = root
        except (OSError, InputError) as error:
            unread.append(
                f"{file.name} is left out: {getattr(error, 'cause', 'it is unreadable')}."
            )
    return found, unread


def find_entry(session: BenchSession, call: Call, entry: EntryName) -> tuple[Tag, Library]:
    """One that the path uses has the values that the page shows."""
    library = library_of(session)
    if entry.file:
        library = Library.of(_read_catalogue(session, entry.file))
    elif used := session.shown(call.settings).inventory.items.get(f"{entry.kind}:{entry.id}"):
        return used.tag, library
    if (tag := library.lookup(entry.id, entry.kind)) is None:
        raise InputError(f"there is no {entry.kind} {quote(entry.id)} now", "Search again.")
    return tag, library


def add_definition(draft: Draft, definition: Tag) -> None:
    """After the other definitions."""
    heading = [t for t in draft.root.inside if t.has("id") or t.kind in ("sweep", "include")]
    draft.insert(draft.root, definition, after=heading[-1] if heading else None)


def include(draft: Draft, name: str) -> None:
    """Say so if one of its entries takes the place of a shipped one that the path uses."""
    if any(tag.text("file") == name for tag in draft.root.children("include")):
        return
    used: list[Tag] = []
    with contextlib.suppress(InputError):  # the path may be invalid for want of this very file
        used = [item.tag for item in Inventory(draft.path()).items.values() if item.tag.has("id")]
    heading = draft.root.children("sweep", "include")
    draft.insert(draft.root, Tag("include", {"file": name}), after=heading[-1] if heading else None)
    draft.notes.append(f"The path now includes {name}.")
    library = Library.of(draft.guarded_root())
    for tag in filter(is_shipped, used):
        now = library.lookup(tag.name("id"), *rival_kinds(tag.kind))
        if now and not is_shipped(now):
            draft.notes.append(
                f"Its {now.kind} {quote(now.name('id'))} takes the place of the one that was used."
            )


@request("include-catalogue", edit=True)
def include_catalogue(session: BenchSession, call: Call) -> Json:
    name = call.get("file", str)
    with session.edit(f"Include {name}", call) as draft:
        include(draft, name)
    return {}


@request("save-entry")
def save_entry(session: BenchSession, call: Call) -> Json:
    """Add a definition, with the user's own that it needs. All else in the file stays as it is."""
    entry, library = find_entry(session, call, call.get("entry", EntryName))
    name = call.get("file", str).strip()
    if not os.path.basename(name):
        raise InputError("the file has no name", "Give one.")
    name += "" if name.lower().endswith(".xml") else ".xml"
    file = session.folders.to_write(session.document.folder / name)
    document = session.document
    if str(file) in document.access_with(document.version.side_files).unsaved:
        raise OutputError("this file is not saved yet", "Save the path first.", file=name)
    earlier = read_bytes(file, LARGEST_FILE) if file.exists() else None
    if earlier is not None and not looks_like_catalogue(earlier):
        raise OutputError("this file is no catalogue", "Give another name.", file=name)
    if earlier is not None and not os.access(file, os.W_OK):
        raise OutputError("the file is read-only", "Give another name.", file=name)
    text, encoding = text_as_written(earlier or _EMPTY_CATALOGUE.encode(), name)
    catalogue = EditedText(text, str(file), "catalog")

    saved = with_parts_listed(entry, library) if entry.part_values else entry.copy()
    saved.attributes["id"] = tidy_name(call.get("id", str))
    definitions = [*(tag.copy() for tag in own_needed_by(entry, library)), saved]
    replacing = call.get("replace", bool, False)
    replaced = [_put(catalogue, tag, replacing) for tag in definitions]
    root = parse_description(catalogue.text, str(file), "catalog", access=session.folders)
    check_definitions(Library.of(root))

    contents = {file: catalogue.text.encode(encoding, "xmlcharrefreplace")}
    said = f"Saved {', '.join(quote(tag.name('id')) for tag in definitions)} to {name}."
    if earlier and any(replaced):
        contents[session.folders.to_write(f"{file}{EARLIER_SUFFIX}")] = earlier
        said += f" The earlier file is {name}{EARLIER_SUFFIX}."
    _write_keeping_permissions(file, contents)
    return {"said": said}


def _put(catalogue: EditedText, definition: Tag, replacing: bool) -> bool:
    """Returns whether another entry had to give way."""
    name, kinds = definition.name("id"), rival_kinds(definition.kind)
    if definition.has("file"):
        there = moved_name(definition.text("file"), definition.folder, catalogue.root.folder)
        definition.attributes["file"] = there
    if Library().lookup(name, *kinds):
        raise InputError(
            f"{quote(name)} would hide the shipped entry of that name in every path that includes "
            "the file",
            f"Give the {definition.kind} a name of its own.",
        )
    held = Library(own=[tag for tag in catalogue.root.inside if tag.has("id")]).lookup(name, *kinds)
    if held is None:
        catalogue.insert(catalogue.root, definition)
    elif held.content() != definition.content():
        if not replacing:
            raise InputError(
                f"the file has another {held.kind} {quote(held.name('id'))}",
                "Give another name or file, or tick the box to replace it for every path.",
            )
        catalogue.replace(held, definition)
        return True
    return False


def _write_keeping_permissions(file: pathlib.Path, contents: dict[pathlib.Path, bytes]) -> None:
    mode = file.stat().st_mode if file.exists() else None
    write_files(contents)
    if mode is not None:
        with contextlib.suppress(OSError):  # not every file system has permissions
            for each in contents:
                each.chmod(mode)
