"""Requests about the solution that a page shows: checks, measurements, fits and downloads."""

from __future__ import annotations

import base64
import contextlib
from functools import partial

from hfpath.analysis.simulation import simulate
from hfpath.description.written_units import in_units_of
from hfpath.errors import InputError
from hfpath.measurements.measurement import Measurement
from hfpath.report.plots.overlays import prepare_overlays
from hfpath.report.workbench import dropped_files
from hfpath.report.workbench.bench_session import BenchSession
from hfpath.report.workbench.downloads import KINDS, download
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


@request("fit", slow=True)
def fit(session: BenchSession, call: Call) -> Json:
    """To the first of the dropped files."""
    settings = call.settings
    solution = session.shown(settings)
    dropped = next(iter(settings.dropped), DroppedFile())
    measurement = session.files.read(dropped)
    with in_units_of(solution.path):
        if dropped.against:
            found = dropped_files.component_fit(dropped, measurement, solution.inventory)
        else:
            found = dropped_files.path_fit(measurement, solution.result)
    return found | {"remarks": list(map(session.files.plain, found["remarks"]))}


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
    name, content, notes = download(kind, solution.path, solution.ports, engine, measured)
    return {"name": name, "content": base64.b64encode(content).decode(), "notes": notes}


for _kind in KINDS:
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
