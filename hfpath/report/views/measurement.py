"""Measured data, as understood."""

from __future__ import annotations

import os

from hfpath.measurements.measurement import Measurement
from hfpath.report.plots.charts import Axis, Chart, Curve, Panel
from hfpath.report.plots.component_charts import frequency_axis
from hfpath.report.views import Summary, TextTable, charts_of, summary_of
from hfpath.results import tables_of

_MOST_ROWS_SHOWN = 60
# By CSV heading: the heading on screen, the factor to its unit, and the format.
_SHOWN = {
    "frequency_hz": ("f, kHz", 1e-3, ".7g"),
    "resistance_ohm": ("R, ohm", 1, ".6g"),
    "reactance_ohm": ("X, ohm", 1, ".6g"),
    "magnitude_ohm": ("|Z|, ohm", 1, ".6g"),
    "attenuation_db": ("attenuation, dB", 1, ".3f"),
    "return_loss_db": ("return loss, dB", 1, ".3f"),
}


@summary_of.register
def measurement_summary(measurement: Measurement) -> Summary:
    table = tables_of(measurement)["readings"]
    count = len(table)
    shown = min(count, _MOST_ROWS_SHOWN)
    rows = [round(step * (count - 1) / max(shown - 1, 1)) for step in range(shown)]
    columns = {}
    for key, values in zip(table.header, table.columns, strict=True):
        heading, factor, style = _SHOWN[key]
        columns[heading] = [format(value * factor, style) for value in values[rows]]
    cells = list(zip(*columns.values(), strict=True))
    summary: Summary = [*measurement.columns, TextTable(list(columns), cells, left=0)]
    if shown < count:
        summary.append(f"{shown} of {count} rows are shown; the JSON and the CSV file have all.")
    return summary


@charts_of.register
def _charts(measurement: Measurement) -> list[Chart]:
    impedance = {"|Z|": measurement.magnitude}
    if measurement.impedance is not None:
        impedance |= {"R": measurement.impedance.real, "X": measurement.impedance.imag}
    title = os.path.basename(measurement.source) or "Measurement"
    khz, charts = measurement.frequency / 1e3, []
    for name, label, curves in (
        ("attenuation", "Attenuation, dB", {"measured": measurement.attenuation}),
        ("impedance", "Impedance, ohm", impedance),
        ("return-loss", "Return loss, dB", {"measured": measurement.return_loss}),
    ):
        if series := [Curve(each, khz, y) for each, y in curves.items() if y is not None]:
            panel = Panel(Axis(label), series)
            charts.append(Chart(name, title, frequency_axis(khz), [panel]))
    return charts
