"""How a level sheet is shown: as a table, and as a level diagram."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from hfpath.analysis.probes.level_sheet import LevelSheet
from hfpath.quantities import format_quantity
from hfpath.report.drawing import LONGEST_LABEL, MUTED, shortened
from hfpath.report.plots.charts import Axis, Chart, Curve, Panel, Region, Series
from hfpath.report.views import Summary, TextTable, charts_of, summary_of

_ROW_HEIGHT = 0.09  # in heights of a usual panel
_LEAST_SPAN_DB = 10.0
_MOST_CASES = 6

LEVELS_LEGEND = (
    "Volts are r.m.s., and dBm is the net power onward, for one tone at full power.",
    "The reflected power is what a meter of the impedance beside it reads.",
)


def _case(sheet: LevelSheet) -> str:
    weather = "fair weather" if sheet.weather == "fair" else sheet.weather
    return f"{sheet.state}, {weather}" if sheet.state else weather


def _figure(value: float, form: str) -> str:
    return "-" if math.isnan(value) else format(value, form)


def level_table(sheet: LevelSheet) -> TextTable:
    rows = [
        [
            point,
            sheet.descriptions[row],
            sheet.wires[row],
            format_quantity(sheet.voltage[row], "V", 3),
            _figure(sheet.level_dbm[row], "+.1f"),
            _figure(sheet.reflected_power_percent[row], ".1f"),
            _figure(sheet.impedance[row], ".4g"),
        ]
        for row, point in enumerate(sheet.points)
    ]
    return TextTable(("point", "where", "wire", "voltage", "dBm", "reflected, %", "ohm"), rows, 3)


def sheet_heading(sheet: LevelSheet) -> str:
    return f"{sheet._title()} ({_case(sheet)})"


@summary_of.register
def sheet_summary(sheet: LevelSheet) -> Summary:
    return [sheet_heading(sheet), "", level_table(sheet)]


@charts_of.register
def _charts(sheet: LevelSheet) -> list[Chart]:
    return [level_diagram([sheet])]


def level_diagram(
    sheets: Sequence[LevelSheet], name: str = "levels", marks: Sequence[tuple[str, float]] = ()
) -> Chart:
    """One channel to one receiver, with the sender at the top and a curve for each case.

    The first sheet gives the points. ``marks`` are named levels in dBm, such as a sensitivity.
    """
    first = sheets[0]
    rows = np.arange(len(first.points), dtype=float)
    alike = [sheet for sheet in sheets if sheet.points == first.points][:_MOST_CASES]
    series: list[Series] = [
        Curve(_case(sheet), sheet.level_dbm, rows, style="bold", marker="circle") for sheet in alike
    ]
    series += [Region(label, (dbm, dbm), None, "" if marks[1:] else MUTED) for label, dbm in marks]
    levels = np.concatenate([*(sheet.level_dbm for sheet in alike), [dbm for _, dbm in marks]])
    known = levels[np.isfinite(levels)] if np.isfinite(levels).any() else np.zeros(1)
    room = 0.06 * max(np.ptp(known), _LEAST_SPAN_DB)
    x = Axis("Level, dBm", start=known.min() - room, stop=known.max() + room)
    names = [shortened(point, LONGEST_LABEL) for point in first.points]
    y = Axis(start=len(rows) - 0.5, stop=-0.5, names=names)
    return Chart(
        name,
        first._title(),
        x,
        [Panel(y, series)],
        origin="The net power onward, with the channel's whole power in one tone.",
        panel_height=_ROW_HEIGHT * max(len(rows), 4),
    )
