"""The description that the workbench shows, read again whenever one of its files is saved."""

from __future__ import annotations

import hashlib
import os
import time
from collections.abc import Mapping

from hfpath.description.roots import Path
from hfpath.description.sources import DescriptionSource
from hfpath.errors import HfpathError
from hfpath.report.workbench.page_settings import is_changeable


class WatchedDescription:
    """``values`` are those that the page starts with. It neither sees nor changes the others."""

    def __init__(self, path: Path) -> None:
        self._source = DescriptionSource(path)
        self._fixed = {address: text for address, text in path.values if not is_changeable(address)}
        self.values = {address: text for address, text in path.values if is_changeable(address)}
        self.state = path.state or ""
        self._watched = {os.path.abspath(file): _signature(file) for file in path.files}
        self._refreshed = time.time_ns()

    @property
    def states(self) -> tuple[str, ...]:
        return self._source.states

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

    def path(self, state: str, values: Mapping[str, str]) -> Path:
        try:
            path = self._source.path(state or None, {**self._fixed, **values})
        except HfpathError as error:
            # The fix may be in a file that no good path has named, or that is still missing.
            named = [each.file for each in (error, *error.others) if each.file]
            self._watch(named + self._source.named_files())
            raise
        self._watch(list(path.files))
        return path

    def _watch(self, files: list[str]) -> None:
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
