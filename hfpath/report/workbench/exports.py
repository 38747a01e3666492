"""A chart or a table of the page as PNG, SVG or CSV."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator, Sequence

import numpy as np

from hfpath.errors import InputError
from hfpath.report.plots.chart_figure import figure_bytes, table_bytes
from hfpath.report.plots.charts import Axis, Chart, Region
from hfpath.results import Table

TEXT_FORMATS = ("csv", "tsv")  # a spreadsheet takes cells from the clipboard between tabs
FORMATS = ("png", "svg", *TEXT_FORMATS)

_MOST_CELLS_DRAWN = 3000
_PLAIN_NUMBER = re.compile(r"[+−-]?\d+(\.\d+)?(e[+−-]?\d+)?")


def chart_file(chart: Chart, suffix: str) -> bytes:
    if suffix in TEXT_FORMATS:
        return _table_file(chart_table(chart), suffix)
    return figure_bytes(chart, f"chart.{suffix}")


def _table_file(table: Table, suffix: str) -> bytes:
    text = "".join(table.csv_pieces())
    if suffix == "tsv":
        return "".join("\t".join(row) + "\n" for row in csv.reader(text.splitlines())).encode()
    return text.encode("utf-8-sig")  # without the mark, Excel misreads Ω and µ


def shown_table_file(lines: Sequence[Sequence[str]], suffix: str) -> bytes:
    """Of a table as the page shows it, heading first. In CSV a plain figure is a number."""
    if not (width := max(map(len, lines), default=0)):
        raise InputError("the table is empty")
    if width * len(lines) > _MOST_CELLS_DRAWN and suffix not in TEXT_FORMATS:
        raise InputError(f"a picture holds at most {_MOST_CELLS_DRAWN} cells", "Save it as CSV.")
    header, *rows = ([*line, *[""] * (width - len(line))] for line in lines)
    if suffix in TEXT_FORMATS:
        return _table_file(Table.of_rows(header, (list(map(_cell, row)) for row in rows)), suffix)
    return table_bytes(header, rows, f"table.{suffix}")


def _cell(text: str) -> str | float:
    return float(text.replace("−", "-")) if _PLAIN_NUMBER.fullmatch(text) else text


def chart_table(chart: Chart) -> Table:
    """Every point. Curves on the same points are columns; otherwise each point is a row."""
    curves = list(_curves(chart))
    across = [x for _, _, x, _ in curves]
    named_rows = any(panel.y.names for panel in chart.panels)
    if curves and not named_rows and all(np.array_equal(x, across[0]) for x in across):
        header = [f"{label}: {axis.label}" if label else axis.label for label, axis, _, _ in curves]
        return Table([chart.x.label, *header], [across[0], *(y for _, _, _, y in curves)])
    rows = (
        (label, at, axis.label, axis.names[round(value)] if axis.names else value)
        for label, axis, x, y in curves
        for at, value in zip(x.tolist(), y.tolist(), strict=True)
    )
    return Table.of_rows(("Curve", chart.x.label, "Quantity", "Value"), rows)


def _curves(chart: Chart) -> Iterator[tuple[str, Axis, np.ndarray, np.ndarray]]:
    """A bar gives its two ends. Limits and shaded ranges are no data."""
    for panel in chart.panels:
        for each in panel.series:
            if not isinstance(each, Region):
                ends = [", lower edge", ", upper edge"] if each.values[1:] else [""]
                for end, y in zip(ends, each.values, strict=True):
                    yield each.label + end, panel.y, each.x, y
            elif each.x is not None and each.y is not None:
                yield each.label, panel.y, np.array(each.x), np.full(2, np.mean(each.y))
