"""Requests about the solution that a page shows: checks, measurements and downloads."""

from __future__ import annotations

import contextlib
from functools import partial

from hfpath.analysis.simulation import simulate
from hfpath.errors import InputError
from hfpath.measurements.measurement import Measurement
from hfpath.report.plots.overlays import prepare_overlays
from hfpath.report.workbench import downloads, dropped_files
from hfpath.report.workbench.analysis_requests import document_inputs
from hfpath.report.workbench.bench_session import BenchSession
from hfpath.report.workbench.page_settings import (
    DroppedFile,
    Json,
)
from hfpath.report.workbench.requests import Call, request


@request("check", slow=True)
def check(session: BenchSession, call: Call) -> Json:
    settings = call.settings
    solution = session.shown(settings)
    solution.checked = simulate(solution.path, engine="ngspice", ports=solution.ports)
    return {}


@request("subject")
def subject(session: BenchSession, call: Call) -> Json:
    """What the first of the dropped files was probably measured on."""
    settings = call.settings
    with contextlib.suppress(InputError):  # the page shows that beside the file
        measurement = session.files.read(next(iter(settings.dropped), DroppedFile()))
        inventory = session.shown(settings).inventory
        return {"key": dropped_files.likely_subject(measurement, inventory, settings.selected)}
    return {}


def _download(kind: str, session: BenchSession, call: Call) -> Json:
    settings = call.settings
    solution, measured = session.shown(settings), list[Measurement]()
    for dropped in (each for each in settings.dropped if not each.against):
        with contextlib.suppress(InputError):  # as on the page, which says why
            prepare_overlays(solution.result, [found := session.files.read(dropped)])
            measured.append(found)
    engine = (solution.checked or solution.result).engine
    if kind == "report":
        fits = list(session.analyses.fits(document_inputs(session), settings.dropped))
        path = session.document.cited(solution.path)
        return downloads.report(path, solution.ports, engine, measured, fits)
    if kind == "netlist":
        return downloads.netlist(solution.path, solution.ports, engine)
    only_two = call.get("two_ports", bool, False)
    return downloads.touchstone(solution.path, solution.ports, engine, only_two=only_two)


for _kind in ("netlist", "touchstone", "report"):
    request(_kind, slow=True)(partial(_download, _kind))


@request("upload", large=True)
def upload(session: BenchSession, call: Call) -> Json:
    number = session.files.add(call.file_name, call.body)
    return {"number": number, "name": session.files.names()[number]}


@request("remove")
def remove(session: BenchSession, call: Call) -> Json:
    for dropped in call.settings.dropped:
        session.files.remove(dropped.number)
    return {}
