"""The files of the present values, as the commands write them. They go to the browser only."""

from __future__ import annotations

import pathlib
import re
from collections.abc import Sequence

from hfpath.analysis.comparison import compare
from hfpath.analysis.result import fitted_netlist_of
from hfpath.analysis.result_files import result_touchstone
from hfpath.analysis.simulation import simulate
from hfpath.description.roots import Path
from hfpath.description.sources import file_of
from hfpath.description.written_units import in_units_of
from hfpath.engines.native import MOST_RESULT_PORTS
from hfpath.measurements.measurement import Measurement
from hfpath.report.html.page import report_html
from hfpath.report.plots.overlays import prepare_overlays

KINDS = ("netlist", "touchstone", "report")


def download(
    kind: str, path: Path, ports: Sequence[str], engine: str, measured: Sequence[Measurement]
) -> tuple[str, bytes, list[str]]:
    """A file's name, its content, and what to know of it. ``ports`` come first in it."""
    source = pathlib.Path(file_of(path))
    stem = source.stem if source.is_file() else re.sub(r"\W+", "-", path.name)
    others = [port.name for port in path.ports if port.name not in ports]
    room = len(path.ports) <= MOST_RESULT_PORTS
    result = simulate(path, engine=engine, ports=[*ports, *others * room])
    if kind == "netlist":
        return f"{stem}.cir", result.netlist.encode(), fitted_netlist_of(result).warnings
    if kind == "touchstone":
        return f"{stem}.s{len(result.path.ports)}p", result_touchstone(result).encode(), []
    with in_units_of(path):
        page = report_html(
            result, compare(result), prepare_overlays(result, measured), netlist=False
        )
    return f"{stem}.html", page.encode(), []
