"""Unsaved work, kept in the user's cache folder so that it outlives the server."""

from __future__ import annotations

import base64
import contextlib
import json
import pathlib
import secrets
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass

from hfpath.description.file_access import FileAccess
from hfpath.errors import HfpathError, InputError
from hfpath.files import MEGABYTE, read_bytes, write_files
from hfpath.generators.macromodels.cache import cache_folder
from hfpath.report.workbench.document import Document, Version
from hfpath.report.workbench.page_settings import as_declared

_LARGEST = 256 * MEGABYTE
_PAUSE = 0.3  # s between two writes during a drag


@dataclass(frozen=True)
class UnsavedWork:
    """``name`` is empty if it never had a file. ``side_files`` are in base 64."""

    folder: str
    name: str
    text: str
    encoding: str
    side_files: dict[str, str]
    on_disk: dict[str, str]

    @classmethod
    def of(cls, document: Document) -> UnsavedWork:
        side_files = document.unwritten(document.version.side_files)
        return cls(
            folder=str(document.folder),
            name=document.file.name if document.file else "",
            text=document.text,
            encoding=document.encoding,
            side_files={name: base64.b64encode(data).decode() for name, data in side_files.items()},
            on_disk=dict(document.on_disk),
        )

    def document(self, access: FileAccess) -> Document:
        """One edit after its file. Save still refuses if that has changed in the meantime."""
        folder = access.checked(self.folder)
        try:
            document = Document.open(folder / self.name, access)
        except InputError:  # it never had a file, or that is gone
            document = Document(self.text, access, folder)
            document.saved = Version("")
        side_files = {name: base64.b64decode(text) for name, text in self.side_files.items()}
        document.add(Version(self.text, side_files, "Restore the unsaved work"))
        document.encoding, document.on_disk = self.encoding, dict(self.on_disk)
        return document


def _folder() -> pathlib.Path:
    return cache_folder() / "unsaved"


def left_behind(access: FileAccess) -> dict[pathlib.Path, UnsavedWork]:
    """That of the permitted folders, by its recovery file. The latest comes first."""
    found = []
    for file in _folder().glob("*.json"):
        with contextlib.suppress(HfpathError, OSError, ValueError, TypeError):
            work = as_declared(json.loads(read_bytes(file, _LARGEST)), UnsavedWork)
            if access.holds(work.folder):
                found.append((file.stat().st_mtime, file, work))
    return {file: work for _, file, work in sorted(found, key=lambda each: -each[0])}


class RecoveryFile:
    """That of one document. It is there for as long as the document has unsaved work."""

    def __init__(self) -> None:
        self.file = _folder() / f"{secrets.token_hex(8)}.json"
        self._writer = ThreadPoolExecutor(1)
        self._hurry = threading.Event()
        self._wanted: UnsavedWork | None = None
        self._written: UnsavedWork | None = None
        self._failure = ""

    def take_over(self, file: pathlib.Path) -> None:
        """Go on in an earlier run's file, so that the work is never without one."""
        self.file, self._written = file, UnsavedWork("", "", "", "", {}, {})

    def keep(self, document: Document | None, *, wait: bool = True) -> list[str]:
        """None removes it. Returns a sentence for the user if it cannot be written."""
        self._wanted = UnsavedWork.of(document) if document else None
        writing = self._writer.submit(self._write)
        if wait:
            self._hurry.set()
            writing.result()
            self._hurry.clear()
        return [self._failure] if self._failure and document else []

    def _write(self) -> None:
        if self._wanted is self._written:
            return
        self._hurry.wait(_PAUSE)
        self._written = work = self._wanted
        try:
            if work:
                self.file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
                write_files({self.file: json.dumps(asdict(work))})
            else:
                self.file.unlink(missing_ok=True)
            self._failure = ""
        except (HfpathError, OSError):
            self._failure = f"No recovery file can be written in {self.file.parent}. Save often."

    def close(self) -> None:
        self._hurry.set()
        self._writer.shutdown()
