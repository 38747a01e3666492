"""The workbench's charts: the present curve in front, the earlier one and measurements behind."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from hfpath.analysis.comparison import Comparison
from hfpath.analysis.result import Result
from hfpath.measurements.component_fit.residuals import BenchReadings
from hfpath.models.equipment.component import Component
from hfpath.models.equipment.roles import ROLES
from hfpath.numerics.arrays import RealArray
from hfpath.report.drawing import BLUE, COLOURS, GREEN, INK, ORANGE
from hfpath.report.plots.chart_svg import chart_svg, legend, zoom_data
from hfpath.report.plots.charts import KILOHERTZ, Axis, Chart, Curve, Panel, Style
from hfpath.report.plots.component_charts import bench_curves, curve_parts, frequency_axis
from hfpath.report.plots.overlays import Overlay, prepare_overlays
from hfpath.report.workbench.page_settings import Json

PRESENT, EARLIER, CHECKED, ESTIMATE = "present", "earlier", "ngspice", "estimate"

_GREY = "#8e99a8"
_MEASURED = (*COLOURS[3:], INK)
_RUNS: dict[str, tuple[str, Style]] = {
    EARLIER: (_GREY, "solid"),
    PRESENT: (BLUE, "bold"),
    CHECKED: (ORANGE, "dashed"),
}
_BENCH_POINTS = 400
_WIDE_RANGE = 100  # of |Z|, beyond which it is drawn with its phase on a logarithmic axis
_HEIGHT = 0.86

# By name: the title, the axis, the overlay's field, and the part of it that is drawn.
_QUANTITIES: dict[str, tuple[str, Axis, str, Callable[..., RealArray]]] = {
    "attenuation": (
        "Attenuation, {0} to {1}",
        Axis.of("Attenuation", "dB"),
        "attenuation",
        np.asarray,
    ),
    "return-loss": ("Return loss at {0}", Axis.of("Return loss", "dB"), "return_loss", np.asarray),
    "impedance": ("Input impedance at {0}", Axis.of("|Z|", "Ω"), "magnitude", np.asarray),
    "resistance": ("Input resistance at {0}", Axis.of("R", "Ω"), "impedance", np.real),
    "reactance": ("Input reactance at {0}", Axis.of("X", "Ω"), "impedance", np.imag),
    "group-delay": (
        "Group delay, {0} to {1}",
        Axis.of("Delay", "µs"),
        "delay",
        lambda delay: delay * 1e6,
    ),
}


def path_charts(
    runs: Mapping[str, Result],
    measured: Sequence[Overlay],
    comparison: Comparison,
    names: Sequence[str],
) -> Iterator[Chart]:
    """``runs`` are by the labels of ``_RUNS``. ``names`` chooses among the quantities."""
    result = runs[PRESENT]
    drawn = [
        (overlay, *_RUNS[overlay.label])
        for overlay in prepare_overlays(result, {k: runs[k] for k in _RUNS if k in runs})
    ]
    place = int(EARLIER in runs)
    drawn[place:place] = [(o, c, "points") for o, c in zip(measured, _MEASURED, strict=False)]
    x = replace(KILOHERTZ, logarithmic=result.path.sweep.scale == "log")
    ports = [port.name for port in result.path.ports]
    for name, (title, y_axis, field, part) in _QUANTITIES.items():
        if name not in names or ("{1}" in title and len(ports) < 2):
            continue
        series = [
            Curve(overlay.label, overlay.frequency / 1e3, part(values), colour, style)
            for overlay, colour, style in drawn
            if (values := getattr(overlay, field)) is not None
        ]
        if name == "attenuation" and comparison.estimate and not comparison.gaps:
            khz, estimate = result.frequency / 1e3, comparison.estimate.attenuation_db
            series.insert(0, Curve("hand method", khz, estimate, GREEN, "dashed"))
        panel = Panel(replace(y_axis, least_span=0.1), series, spiky=y_axis.unit != "dB")
        yield Chart(name, title.format(*ports), x, [panel], panel_height=_HEIGHT)


def bench_charts(
    name: str, models: Mapping[str, Component], frequency: RealArray
) -> Iterator[Chart]:
    """A component by itself on the book's bench, over the sweep."""
    panels: dict[Axis, list[Curve]] = {}
    for label, model in models.items():
        response = ROLES[model.role].bench(model).response(model.network, frequency)
        (_, unit, named), *_ = bench_curves(model, response)
        for what, y in list(named.items())[:2]:
            curve = Curve(label, frequency / 1e3, y, *_RUNS[label])
            panels.setdefault(Axis.of(what, unit), []).append(curve)
    yield from _component_charts(f"{name} by itself", "bench", panels, frequency)


def reading_charts(
    name: str, models: Mapping[str, Component], readings: BenchReadings, file: str, number: int
) -> Iterator[Chart]:
    """What was read on the bench, and what the models would give there."""
    readings = replace(readings, curves=readings.summary or readings.curves)
    size = abs(readings.curves.get("impedance", np.ones(1)))
    polar, read = bool(size.max() > _WIDE_RANGE * size.min()), readings.frequency
    dense = np.union1d(np.geomspace(read[0], read[-1], _BENCH_POINTS), read)
    panels = {
        what: [Curve(file, read / 1e3, y, INK, "points")]
        for what, y in curve_parts(readings.curves, polar=polar).items()
    }
    for label, model in models.items():
        modelled = readings.modelled(readings.bench.response(model.network, dense))
        for what, y in curve_parts(modelled, polar=polar).items():
            panels[what].append(Curve(label, dense / 1e3, y, *_RUNS[label]))
    yield from _component_charts(f"{name} as measured", f"file-{number}", panels, read)


def _component_charts(
    title: str, stem: str, panels: Mapping[Axis, list[Curve]], frequency: RealArray
) -> Iterator[Chart]:
    for count, (axis, series) in enumerate(panels.items(), 1):
        y = Axis.of(axis.quantity, axis.unit.replace("ohm", "Ω"), logarithmic=axis.logarithmic)
        heading, x = f"{title}: {y.quantity}", frequency_axis(frequency / 1e3)
        yield Chart(f"{stem}-{count}", heading, x, [Panel(y, series)], panel_height=_HEIGHT)


def _zoomed(chart: Chart, band: Sequence[float]) -> Chart:
    """Cut to a band, so that the levels follow. A chart with nothing in it stays whole."""
    (panel,) = chart.panels
    start, stop = chart.x_range
    low, high = max(start, band[0]), min(stop, band[1])
    if not high - low > 1e-6 * stop:
        return chart
    series = []
    for curve in (each for each in panel.series if isinstance(each, Curve)):
        first, last = np.searchsorted(curve.x, (low, high))
        kept = slice(max(first - 1, 0), last + 1)
        series.append(replace(curve, x=curve.x[kept], y=curve.y[kept]))
    x = replace(chart.x, start=low, stop=high)
    return replace(chart, x=x, panels=[replace(panel, series=series)])


def drawn_charts(charts: Sequence[Chart], band: Sequence[float]) -> Json:
    """The pictures, and every point for the marker."""
    charts = [_zoomed(chart, band) for chart in charts] if len(band) == 2 else charts
    return {
        "points": zoom_data(charts),
        "charts": [
            {
                "name": chart.name,
                "title": chart.title,
                "unit": chart.panels[0].y.unit,
                "note": "Far peaks run off the axis." if chart.panels[0].cut_peaks else "",
                "svg": chart_svg(chart),
                "legend": list(legend(chart)),
            }
            for chart in charts
        ],
    }
