"""The workbench's answers to its pages. It knows nothing of HTTP."""

from __future__ import annotations

import contextlib
import itertools
import os
import pathlib
import re
import threading
from collections.abc import Iterator
from dataclasses import fields, replace

from hfpath.analysis.simulation import simulate
from hfpath.description.file_access import FileAccess
from hfpath.description.inventory import Inventory
from hfpath.description.roots import Path
from hfpath.description.sources import file_of, own_file
from hfpath.description.starter import starter_text
from hfpath.description.written_units import in_units_of
from hfpath.description.xml_files import description_files
from hfpath.errors import HfpathError, InputError
from hfpath.measurements.hints import CHOICES, Hints
from hfpath.models.equipment.component import SpiceSubcircuit
from hfpath.models.topology import components
from hfpath.report.plots.channel_bands import leading_pair
from hfpath.report.workbench import dropped_files
from hfpath.report.workbench.analysis_runs import AnalysisRuns
from hfpath.report.workbench.document import Document, Version, state_list
from hfpath.report.workbench.draft import Draft
from hfpath.report.workbench.page_settings import Json, PageSettings
from hfpath.report.workbench.page_solution import PageSolution
from hfpath.report.workbench.page_view import PageView
from hfpath.report.workbench.recovery import RecoveryFile
from hfpath.report.workbench.requests import PAGE_PARTS, REQUESTS, Call, request
from hfpath.report.workbench.value_fields import value_fields
from hfpath.report.workbench.watched_files import WatchedFiles

_KEPT_SOLUTIONS = 16


class BenchSession:
    """All pages edit one ``document``. Each holds its own settings, which say what it looks at.

    ``folders`` is the guard through which every file is read and written.
    """

    def __init__(self, path: Path | None) -> None:
        self.folders = _permitted(path)
        self._state = (path.state or "") if path else ""
        self._start_values = dict(path.values) if path and own_file(path) else {}
        self._solutions: dict[int, PageSolution] = {}
        self._numbers, self._lock = itertools.count(1), threading.Lock()
        self.analyses = AnalysisRuns()
        self._take(_first_document(path, self.folders))
        try:
            self._set_start_values()
            self.latest = self._solve(PageSettings(self._state))
        except BaseException:
            self.document.close()
            raise
        self.files = dropped_files.DroppedFiles()

    def _take(self, document: Document) -> None:
        self.document, self.recovery = document, RecoveryFile()
        self._as_started: tuple[Version, Version] | None = None
        self._watched = WatchedFiles([str(document.file)] if document.file else [])

    def _set_start_values(self) -> None:
        """They are an edit, but not yet work that could be lost."""
        if self._start_values:
            label = "Values given at the start"
            with self.document.edit(label, self._state, incomplete=True) as draft:
                for address, text in self._start_values.items():
                    draft.set_value(address, text)
            self._as_started = self.document.saved, self.document.version

    @property
    def _is_as_started(self) -> bool:
        return self._as_started == (self.document.saved, self.document.version)

    @property
    def has_unsaved_work(self) -> bool:
        return self.document.unsaved and not self._is_as_started

    def replace_document(self, document: Document) -> None:
        """Unsaved work of the earlier one stays in its recovery file."""
        self.recovery.close()
        self.document.close()
        self._start_values = {}
        self.analyses.forget()
        self._take(document)

    def begin(self, text: str) -> None:
        """A new path, with no file yet."""
        document = Document(text, self.folders, self.document.folder)
        document.path()
        self.replace_document(document)

    def close(self) -> None:
        self.recovery.close()
        self.document.close()
        self.files.close()
        self.analyses.forget()

    def start(self) -> Json:
        return {
            "state": self._state,
            "hints": {hint.name: CHOICES.get(hint.name, ()) for hint in fields(Hints)},
            "largest": dropped_files.LARGEST_UPLOAD,
            "files": self.files.names(),
        }

    def stamp(self) -> str:
        """It differs once another page has made an edit, or a file has been saved."""
        return f"{self.document.revision} {self._watched.stamp()}"

    def plain(self, message: str) -> str:
        return self.document.plain(self.files.plain(message))

    def answer(self, name: str, call: Call) -> Json:
        """A sound request that fails has the cause under ``error``."""
        if REQUESTS[name].slow:
            return self._answer(name, call)
        with self.analyses.jobs.paused():
            return self._answer(name, call)

    def _answer(self, name: str, call: Call) -> Json:
        asked, document = REQUESTS[name], self.document
        try:
            answer = asked.answer(self, call)
        except HfpathError as error:
            answer = {"error": self.plain(str(error))}
        if not asked.edit:
            return answer
        notes = [*answer.get("notes", ()), *call.notes]
        notes += self._keep_unsaved_work(wait=not answer.get("dragging"))
        with contextlib.suppress(InputError):  # a malformed request has its error already
            state = answer.get("state", call.settings.state)
            selected = answer.get("select", call.settings.selected)
            earlier = 0 if self.document is not document else call.settings.earlier
            call.settings = replace(call.settings, state=state, selected=selected, earlier=earlier)
            answer = answer | {"page": self.page(call)}
        return answer | {"notes": notes, "opened": self.document is not document}

    def _keep_unsaved_work(self, *, wait: bool) -> list[str]:
        return self.recovery.keep(self.document if self.has_unsaved_work else None, wait=wait)

    def refuse_outdated(self, call: Call) -> None:
        """An address such as ``line #2`` may mean something else after another page's edit."""
        if call.settings.revision not in (0, self.document.revision):
            raise InputError(
                "the path has just been changed in another window or on disk",
                "Look at it, and try again.",
            )

    @contextlib.contextmanager
    def edit(
        self, label: str, call: Call, *, incomplete: bool = False, gesture: str = ""
    ) -> Iterator[Draft]:
        """One undoable edit, in the state that the page shows."""
        self.refuse_outdated(call)
        state, only = call.settings.state, call.settings.only_state
        with self.document.edit(
            label, state, only_state=only, incomplete=incomplete, gesture=gesture
        ) as draft:
            yield draft
        call.notes += draft.notes

    def _kept(self, number: int) -> PageSolution | None:
        """A solution stays for as long as a page goes on naming it."""
        with self._lock:
            if found := self._solutions.pop(number, None):
                self._solutions[number] = found
            return found

    def shown(self, settings: PageSettings) -> PageSolution:
        if not (solution := self._kept(settings.shown)):
            raise InputError("these values are no longer held", "Reload the page.")
        return solution

    def earlier(self, settings: PageSettings) -> PageSolution | None:
        return self._kept(settings.earlier)

    def _follow_the_disk(self) -> None:
        self._watched.refresh()
        if not self.has_unsaved_work and self.document.changed_on_disk():
            values = self._start_values if self._is_as_started else {}
            self.document.reload()
            self._start_values = values
            self._set_start_values()

    def _inputs(self, settings: PageSettings) -> object:
        text = self.document.source, self.document.version
        return text, self._watched.stamp_as_read, settings.state, settings.ports

    def _path(self, state: str) -> Path:
        try:
            path = self.document.path(state)
        except HfpathError as error:
            # The fix may be in a file that no good path has named, or that is still missing.
            named = [each.file for each in (error, *error.others) if each.file]
            with contextlib.suppress(HfpathError):
                tags = (tag for tag in self.document.root().walk() if tag.has("file"))
                named += [os.path.join(tag.folder, tag.text("file")) for tag in tags]
            self._watched.watch(filter(self.folders.holds, named))
            raise
        self._watched.watch(path.files)
        return path

    def _solve(self, settings: PageSettings) -> PageSolution:
        revision = self.document.revision
        if (shown := self._kept(settings.shown)) and shown.inputs == self._inputs(settings):
            shown.revision = revision
            return shown
        path = self._path(settings.state)
        names = [port.name for port in path.ports]
        chosen = [name for name in settings.ports if name in names] or leading_pair(path) or []
        ports = list(dict.fromkeys([*chosen, *names]))[:2]
        spice = any(isinstance(part.body, SpiceSubcircuit) for part in components(path))
        with in_units_of(path):
            result = simulate(path, engine="ngspice" if spice else "native", ports=ports)
        solution = PageSolution(
            next(self._numbers), revision, self._inputs(settings), path, Inventory(path), result
        )
        with self._lock:
            self._solutions[solution.number] = solution
            for number in list(self._solutions)[:-_KEPT_SOLUTIONS]:
                del self._solutions[number]
        return solution

    def page(self, call: Call) -> Json:
        """All that the page shows. With an ``error``, the drawings are of the last valid path."""
        settings, root, error = call.settings, None, ""
        earlier, states = self.earlier(settings), list(self.latest.path.states)
        try:
            self._follow_the_disk()
            states = state_list(root := self.document.root())
            if settings.state not in states:  # it has been removed, or undone
                call.settings = settings = replace(settings, state="")
            self.latest = solution = self._solve(settings)
        except HfpathError as failure:
            solution, error = self._kept(settings.shown) or self.latest, self.plain(str(failure))
        with in_units_of(solution.path):
            shown = PageView(self.files, settings, solution, earlier).answer()
            item = solution.inventory.items[shown["selected"]["key"]]
            shown["selected"]["fields"] = value_fields(solution.inventory, item, root, bool(error))
            call.settings = replace(call.settings, selected=item.key)
            shown |= {key: part(self, call, solution) for key, part in PAGE_PARTS.items()}
        return shown | {
            "state": settings.state,
            "states": states,
            "revision": self.document.revision,
            "stamp": f"{self.document.revision} {self._watched.stamp_as_read}",
            "error": error,
        }


request("page")(BenchSession.page)


def _permitted(path: Path | None) -> FileAccess:
    """The files that the user's own command has read may be read again, wherever they are."""
    folders = [os.getcwd()]
    if path and os.path.isfile(file := file_of(path)):
        folders.insert(0, os.path.dirname(os.path.abspath(file)))
    readable = frozenset(map(os.path.realpath, path.files if path else ()))
    return FileAccess(tuple(dict.fromkeys(map(os.path.realpath, folders))), readable)


def _first_document(path: Path | None, access: FileAccess) -> Document:
    folder = pathlib.Path(access.folders[0])
    if path is None:
        return Document(starter_text(), access, folder)
    if file := own_file(path):
        return Document.open(folder / os.path.basename(file), access)
    stem = re.sub(r"\W+", "-", path.name)
    (_, text), *others = description_files(path, folder / f"{stem}.xml").items()
    document = Document(text, access, folder)
    if others:
        beside = {document.claim(file.name): content.encode() for file, content in others}
        document.add(Version(text, beside, "Add the measured networks"))
    return document
