"""A result as the text of its CSV and Touchstone files."""

from __future__ import annotations

from itertools import combinations, product

import numpy as np

from hfpath.analysis.result import Result
from hfpath.arrays import RealArray
from hfpath.files import csv_text
from hfpath.touchstone.writer import touchstone_text
from hfpath.version import __version__


def columns(result: Result) -> dict[str, RealArray]:
    """The engineer's quantities by column name."""
    numbers = range(1, len(result.path.ports) + 1)
    found = {"frequency_hz": result.frequency}
    if len(numbers) > 1:
        found["attenuation_db"] = result.attenuation_db()
        found["group_delay_s"] = result.group_delay()
    for number in numbers:
        impedance = result.input_impedance(number)
        found[f"port{number}_resistance_ohm"] = impedance.real
        found[f"port{number}_reactance_ohm"] = impedance.imag
        found[f"port{number}_return_loss_db"] = result.return_loss_db(number)
    for source, receiver in list(combinations(numbers, 2))[1:]:
        found[f"attenuation_{source}_{receiver}_db"] = result.attenuation_db(source, receiver)
    return found


def result_csv(result: Result, estimate_db: RealArray | None = None) -> str:
    table = columns(result)
    if estimate_db is not None:
        table["estimate_db"] = estimate_db
    s = result.network.s
    between = "_" if s.shape[1] > 9 else ""
    for row, column in product(range(s.shape[1]), repeat=2):
        name = f"s{row + 1}{between}{column + 1}"
        table[f"{name}_re"], table[f"{name}_im"] = s[:, row, column].real, s[:, row, column].imag
    rows = np.column_stack(list(table.values())).tolist()
    return csv_text([*table, "engine"], ([*row, result.engine] for row in rows))


def provenance(result: Result) -> list[str]:
    """Sentences that say what made a result."""
    path = result.path
    state = f", state {path.state}" if path.state else ""
    lines = [
        f"hfpath {__version__}: {path.name}{state}",
        f"Engine: {result.engine} {result.engine_version}",
    ]
    if result.distance is not None:
        lines.append(f"Largest distance from the exact solution in S: {result.distance:.1e}")
    return lines


def result_touchstone(result: Result) -> str:
    return touchstone_text(result.network, comments=[*provenance(result), *result.warnings])
