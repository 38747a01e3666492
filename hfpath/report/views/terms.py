"""The table in which a hand method shows its terms."""

from __future__ import annotations

from collections.abc import Sequence

from hfpath.numerics.arrays import RealArray
from hfpath.quantities import format_quantity
from hfpath.report.views import TextTable
from hfpath.simplified.terms import Row, cited


def term_table(
    frequency: RealArray, rows: Sequence[Row], *, every_frequency: bool = False, digits: int = 2
) -> TextTable:
    """Name, formula number, values and note. By default at a sweep's ends and middle."""
    last = len(frequency) - 1
    columns = range(last + 1) if every_frequency else sorted({0, last // 2, last})
    header = ["", "formula", *(format_quantity(frequency[c], "Hz") for c in columns), ""]
    cells = [
        [name, cited(formula), *(f"{values[c]:.{digits}f}" for c in columns), note]
        for name, formula, values, note in rows
    ]
    return TextTable(header, cells, left=2, notes=True)
