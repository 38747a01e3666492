"""Requests about the analyses: their forms, running them, and taking their results over."""

from __future__ import annotations

import contextlib
import os
from dataclasses import asdict

from hfpath.description.written_units import in_units_of
from hfpath.errors import InputError, quote
from hfpath.report.workbench.analyses import ANALYSES, CHANNELS, Subject
from hfpath.report.workbench.analysis_runs import ShownResult, margins
from hfpath.report.workbench.bench_session import BenchSession
from hfpath.report.workbench.page_settings import Json
from hfpath.report.workbench.page_solution import PageSolution
from hfpath.report.workbench.requests import Call, page_part, request


def document_inputs(session: BenchSession) -> object:
    """Equal for as long as results hold: over a save, and again after an undo."""
    written = {}
    for file in session.latest.path.files:
        if file != session.document.source:
            with contextlib.suppress(OSError):
                written[file] = os.stat(file).st_mtime_ns
    return session.document.version, written


def _kind(call: Call) -> str:
    if (kind := call.get("kind", str)) not in ANALYSES:
        raise InputError(f"there is no analysis {quote(kind)}", "Reload the page.")
    return str(kind)


def _subject(session: BenchSession, call: Call, solution: PageSolution | None = None) -> Subject:
    solution = solution or session.shown(call.settings)
    dropped = call.settings.dropped
    return Subject(solution.path, solution.inventory, solution.ports, dropped, session.files)


def _status(session: BenchSession, call: Call) -> Json:
    settings = call.settings
    found = session.analyses.status(
        document_inputs(session), settings.state or None, settings.dropped
    )
    return {kind: each | {"error": session.plain(each["error"])} for kind, each in found.items()}


def shown_result(session: BenchSession, call: Call) -> ShownResult:
    shown = session.analyses.result(_kind(call), call.settings.state)
    if shown is None or call.get("number", int, shown.number) != shown.number:
        raise InputError("this result is no longer held", "Run it again.")
    return shown


@page_part("analyses")
def analyses(session: BenchSession, call: Call, solution: PageSolution) -> Json:
    return {
        "titles": [(kind, analysis.title) for kind, analysis in ANALYSES.items()],
        "has_channel": not ANALYSES[CHANNELS].lacks(_subject(session, call, solution)),
        "status": _status(session, call),
    }


@request("analysis-form")
def form(session: BenchSession, call: Call) -> Json:
    analysis, subject = ANALYSES[_kind(call)], _subject(session, call)
    lacks = analysis.lacks(subject)
    with in_units_of(subject.path):
        entries = [] if lacks else [asdict(entry) for entry in analysis.entries(subject)]
    return {"about": analysis.about, "lacks": lacks, "entries": entries}


@request("analysis-start")
def start(session: BenchSession, call: Call) -> Json:
    kind, solution = _kind(call), session.shown(call.settings)
    subject = _subject(session, call, solution)
    if solution.revision != session.document.revision:
        raise InputError("the path has changed since it was last solved", "Run it again.")
    if lacks := ANALYSES[kind].lacks(subject):
        return {"error": lacks}
    given = call.get("form", dict[str, list[str]], {})
    session.analyses.start(kind, subject, given, document_inputs(session))
    return status(session, call)


@request("analysis-status")
def status(session: BenchSession, call: Call) -> Json:
    return {"analyses": _status(session, call)}


@request("analysis-cancel")
def cancel(session: BenchSession, call: Call) -> Json:
    session.analyses.cancel(_kind(call), call.settings.state)
    return status(session, call)


@request("analysis-result")
def result(session: BenchSession, call: Call) -> Json:
    shown = shown_result(session, call)
    return shown.answer() | {"margins": margins(shown.finding.result)}


@request("analysis-take", edit=True)
def take(session: BenchSession, call: Call) -> Json:
    shown = shown_result(session, call)
    if not (takeover := shown.finding.takeover):
        raise InputError("this result has nothing to take over")
    if shown.is_outdated(document_inputs(session), call.settings.dropped):
        raise InputError("changes were made after this result", "Run it again.")
    with session.edit(takeover.label, call) as draft, in_units_of(session.latest.path):
        # As in the command's saved file: equipment and lines are the same in every state.
        draft.state, draft.only_state = shown.state or "", False
        takeover.write(draft)
    shown.taken_to = document_inputs(session)
    return {"notes": ["The result is now in the path."]}
