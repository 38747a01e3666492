"""The summary and the chart of a tuning."""

from __future__ import annotations

import numpy as np

from hfpath.analysis.result import sweep_text
from hfpath.analysis.tuning.tuning_result import Tuning, worst_of
from hfpath.report.drawing import BLUE, ORANGE
from hfpath.report.plots.charts import Axis, Band, Chart, Curve, Panel, Series, Style
from hfpath.report.views import Summary, TextTable, charts_of, summary_of

_LEAST_LINE = 21  # fewer points are spot frequencies, and what lies between them is not known


@summary_of.register
def _summary(tuning: Tuning) -> Summary:
    worst = [
        (c.state or "as described", c.where, worst_of(tuning, c.before), worst_of(tuning, c.after))
        for c in tuning.curves
    ]
    if len(worst) > 1:
        worst.append(("all", "", tuning.before, tuning.after))
    digits = 0 if tuning.unit == "ohm" else 2
    figures = [(state, at, *(f"{x:.{digits}f}" for x in both)) for state, at, *both in worst]
    parts = [(part.address, *part.texts()) for part in tuning.parts]
    aim = f"{'least' if tuning.least else 'most'} {tuning.quantity}"
    return [
        f"{tuning.path.name}: tuned for the {aim} at {sweep_text(tuning.frequency)}",
        "Engine: native",
        "",
        TextTable(("part", "before", "after", "allowed"), parts),
        "",
        f"Worst {tuning.quantity}, {tuning.unit}",
        TextTable(("state", "where", "before", "after"), figures, left=2),
    ]


@charts_of.register
def _charts(tuning: Tuning) -> list[Chart]:
    """Before and after: the worst at each frequency, and the spread of the states and ports."""
    khz, several = tuning.frequency / 1e3, len(tuning.curves) > 1
    style: Style = "solid" if len(khz) >= _LEAST_LINE else "points"
    series: list[Series] = []
    for name, colour in (("before", ORANGE), ("after", BLUE)):
        curves = np.array([getattr(curve, name) for curve in tuning.curves])
        low, high = curves.min(axis=0), curves.max(axis=0)
        label = f"{name}, worst case" if several else name
        series.append(Curve(label, khz, high if tuning.least else low, colour, style))
        if several and style == "solid":
            series.append(Band(f"{name}, all cases", khz, low, high, colour))
    label = f"{tuning.quantity.capitalize()}, {tuning.unit}"
    panel = Panel(Axis(label, start=None if tuning.unit == "dB" else 0), series)
    places = ", ".join(dict.fromkeys(curve.where for curve in tuning.curves))
    return [Chart("tuning", f"{tuning.path.name}: {places}", Axis("Frequency, kHz"), [panel])]
