"""The files that the document has named, so that the page follows when one of them is saved."""

from __future__ import annotations

import hashlib
import os
import time
from collections.abc import Iterable, Mapping


class WatchedFiles:
    def __init__(self, files: Iterable[str] = ()) -> None:
        self._watched = {os.path.abspath(file): _signature(file) for file in files}
        self._refreshed = time.time_ns()

    def stamp(self) -> str:
        """It differs once a file has been saved."""
        return _digest({file: _signature(file) for file in list(self._watched)})

    def refresh(self) -> None:
        """Note the files as they are now, before any is read."""
        self._refreshed = time.time_ns()
        self._watched = {file: _signature(file) for file in self._watched}

    @property
    def stamp_as_read(self) -> str:
        return _digest(self._watched)

    def watch(self, files: Iterable[str]) -> None:
        # One that may have been saved since it was read gets no signature, and is read again.
        found = {file: _signature(file) for file in map(os.path.abspath, files)}
        new = {file: s if s and s[0] < self._refreshed else None for file, s in found.items()}
        self._watched = new | self._watched


def _signature(file: str) -> tuple[int, ...] | None:
    try:
        found = os.stat(file)
    except (OSError, ValueError):
        return None
    return found.st_mtime_ns, found.st_ctime_ns, found.st_size, found.st_ino


def _digest(signatures: Mapping[str, object]) -> str:
    return hashlib.sha256(repr(sorted(signatures.items())).encode()).hexdigest()[:16]
