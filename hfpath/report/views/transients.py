"""The summary and the chart of a transient."""

from __future__ import annotations

from itertools import cycle

import numpy as np

from hfpath.analysis.transient_result import Transient, peaks, timing, validity
from hfpath.quantities import format_quantity
from hfpath.report.drawing import COLOURS, MUTED
from hfpath.report.plots.charts import Axis, Chart, Curve, Panel
from hfpath.report.views import Summary, TextTable, charts_of, summary_of

_MOST_VOLTAGE_PANELS = 4


@summary_of.register
def _summary(result: Transient) -> Summary:
    rows = [
        (name, format_quantity(value, unit, 4), format_quantity(time, "s", 4))
        for unit in "VA"
        for name, value, time in peaks(result, unit)
    ]
    return [
        result.title,
        f"ngspice {result.engine_version}: {timing(result)}. {validity(result)}",
        "",
        TextTable(("", "peak", "at"), rows),
        *(f"Exceeded: {each}" for each in result.exceeded),
    ]


@charts_of.register
def _charts(result: Transient) -> list[Chart]:
    """The EMF on top, and below it the voltages, each with its own scale while they are few."""
    second, unit = (1e3, "ms") if result.time[-1] >= 2e-3 else (1e6, "µs")
    volt, volts = (1e-3, "kV") if np.abs(result.emf).max() >= 2e3 else (1.0, "V")
    time, named = result.time * second, [("EMF", result.emf), *result.voltages.items()]
    colours = cycle(COLOURS)
    curves = [
        Curve(name, time, values * volt, next(colours) if number else MUTED)
        for number, (name, values) in enumerate(named)
    ]
    groups = [[curve] for curve in curves[:_MOST_VOLTAGE_PANELS]] + [curves[_MOST_VOLTAGE_PANELS:]]
    panels = [
        Panel(Axis(volts if group[1:] else f"{group[0].label[:16]}, {volts}"), group)
        for group in filter(None, groups)
    ]
    if result.currents:
        known = {curve.label: curve.colour for curve in curves}
        flowing = [Curve(name, time, i, known[name]) for name, i in result.currents.items()]
        panels.append(Panel(Axis("Current, A"), flowing))
    origin = f"ngspice {result.engine_version}. {validity(result)}"
    x = Axis(f"Time, {unit}")
    together = Panel(Axis(f"Voltage, {volts}"), curves)
    return [
        Chart(
            "transient",
            result.title,
            x,
            panels,
            origin=origin,
            panel_height=0.625,
            main_panel=together,
        )
    ]
