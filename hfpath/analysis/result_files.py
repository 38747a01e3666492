"""A simulation as the text of its CSV and Touchstone files, and the sentences that head them."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from hfpath.analysis.result import Result
from hfpath.analysis.result_columns import terminated_ports
from hfpath.files import csv_text, point_blocks
from hfpath.models.equipment.measured_network import MeasuredNetwork
from hfpath.models.path import ResolvedPath
from hfpath.models.topology import components
from hfpath.progress import stage
from hfpath.results import Table
from hfpath.touchstone.waves import PlainNetwork
from hfpath.touchstone.writer import touchstone_lines
from hfpath.version import __version__


def sweep_csv_lines(table: Table) -> Iterator[str]:
    """As ``Table.csv_pieces``, but several times quicker, as the engine is the only text."""
    yield csv_text(table.header, ())
    numbers = [column for column in table.columns if isinstance(column, np.ndarray)]
    cells = ("%.12g" if isinstance(column, np.ndarray) else column[0] for column in table.columns)
    layout = ",".join(cells) + "\n"
    with stage("CSV rows written", len(table)) as written:
        for block in point_blocks(len(table), len(numbers)):
            rows = np.array([column[block] for column in numbers]).T.tolist()
            yield "".join(layout % tuple(row) for row in rows)
            written.advance(len(rows))


def checked_against(path: ResolvedPath) -> str:
    """What ngspice is held against. Between measured points, nothing is exact."""
    measured = any(isinstance(part.body, MeasuredNetwork) for part in components(path))
    return "the native engine" if measured else "the exact solution"


def provenance(result: Result) -> list[str]:
    """Sentences that say what made a result."""
    path = result.path
    state = f", state {path.state}" if path.state else ""
    lines = [
        f"hfpath {__version__}: {path.name}{state}",
        f"Engine: {result.engine} {result.engine_version}",
    ]
    if others := terminated_ports(path):
        names = ", ".join(port.name for port in path.ports)
        lines.append(f"Ports: {names}; {len(others)} more terminated in their resistance")
    if result.distance is not None:
        lines.append(f"Maximum error in S against {checked_against(path)}: {result.distance:.1e}")
    return lines


def result_touchstone(result: Result) -> str:
    return "".join(result_touchstone_lines(result))


def result_touchstone_lines(result: Result) -> Iterator[str]:
    ports, s = result.path.ports, result._s
    z0 = np.array([[port.z0 for port in ports]])
    network = PlainNetwork(result.frequency, s, z0, len(ports), [port.name for port in ports])
    return touchstone_lines(network, comments=[*provenance(result), *result.warnings])[1]
