"""The files of the present values, as the commands write them. They go to the browser only."""

from __future__ import annotations

import base64
import pathlib
import re
from collections.abc import Sequence

from markupsafe import Markup

from hfpath.analysis.comparison import compare
from hfpath.analysis.result import Result, fitted_netlist_of
from hfpath.analysis.result_files import result_touchstone
from hfpath.analysis.simulation import simulate
from hfpath.description.roots import Path
from hfpath.description.sources import file_of
from hfpath.description.written_units import in_units_of
from hfpath.engines.native import MOST_RESULT_PORTS
from hfpath.measurements.measurement import Measurement
from hfpath.report.html.page import report_html
from hfpath.report.plots.overlays import prepare_overlays
from hfpath.report.workbench.page_settings import Json


def file_stem(path: Path) -> str:
    source = pathlib.Path(file_of(path))
    return source.stem if source.is_file() else re.sub(r"\W+", "-", path.name)


def file_answer(name: str, content: bytes, notes: Sequence[str] = ()) -> Json:
    """``notes`` are what to know of the file."""
    return {"name": name, "content": base64.b64encode(content).decode(), "notes": list(notes)}


def _solved(path: Path, ports: Sequence[str], engine: str, *, only_two: bool = False) -> Result:
    """``ports`` come first."""
    if only_two or len(path.ports) > MOST_RESULT_PORTS:
        return simulate(path, engine=engine, ports=ports)
    others = [port.name for port in path.ports if port.name not in ports]
    return simulate(path, engine=engine, ports=[*ports, *others])


def netlist(path: Path, ports: Sequence[str], engine: str) -> Json:
    result = _solved(path, ports, engine)
    name = f"{file_stem(path)}.cir"
    return file_answer(name, result.netlist.encode(), fitted_netlist_of(result).warnings)


def touchstone(path: Path, ports: Sequence[str], engine: str, *, only_two: bool) -> Json:
    result = _solved(path, ports, engine, only_two=only_two)
    count = len(result.path.ports)
    notes = [f"It has {' and '.join(ports)}; the other ports are terminated."]
    content = result_touchstone(result).encode()
    return file_answer(f"{file_stem(path)}.s{count}p", content, notes * (count < len(path.ports)))


def report(
    path: Path,
    ports: Sequence[str],
    engine: str,
    measured: Sequence[Measurement],
    fits: Sequence[tuple[str, Markup]],
) -> Json:
    result = _solved(path, ports, engine)
    with in_units_of(path):
        overlays = prepare_overlays(result, measured)
        page = report_html(result, compare(result), overlays, netlist=False, fits=fits)
    return file_answer(f"{file_stem(path)}.html", page.encode())
