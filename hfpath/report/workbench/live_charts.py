"""The workbench's charts: the present curve in front, the earlier one and measurements behind."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hfpath.analysis.comparison import Comparison
from hfpath.analysis.result import Result
from hfpath.measurements.component_fit.residuals import BenchReadings
from hfpath.models.equipment.component import Component
from hfpath.models.equipment.roles import ROLES
from hfpath.numerics.arrays import RealArray
from hfpath.report.drawing import BLUE, COLOURS, GREEN, INK, ORANGE
from hfpath.report.plots.channel_bands import band_regions
from hfpath.report.plots.charts import KILOHERTZ, Axis, Chart, Curve, Panel, Style
from hfpath.report.plots.component_charts import bench_curves, curve_parts, frequency_axis
from hfpath.report.plots.overlays import Overlay, prepare_overlays
from hfpath.report.workbench.drawn_charts import LiveChart

PRESENT, EARLIER, CHECKED, ESTIMATE = "present", "earlier", "ngspice", "estimate"
SMITH = "smith"

_GREY = "#8e99a8"
_MEASURED = (*COLOURS[3:], INK)
_RUNS: dict[str, tuple[str, Style]] = {
    EARLIER: (_GREY, "solid"),
    PRESENT: (BLUE, "bold"),
    CHECKED: (ORANGE, "dashed"),
}
_SYMBOLS = {"ohm": "Ω"}
_BENCH_POINTS = 400
_WIDE_RANGE = 100  # of |Z|, beyond which it is drawn with its phase on a logarithmic axis
_HEIGHT = 0.58


class _Quantity(NamedTuple):
    """``field`` is an overlay's, and ``part`` what is drawn of it."""

    title: str
    axis: Axis
    field: str
    part: Callable[..., RealArray] = np.asarray
    through: bool = False  # from one port to the other


_QUANTITIES = {
    "attenuation": _Quantity(
        "Attenuation", Axis.of("Attenuation", "dB"), "attenuation", through=True
    ),
    "return-loss": _Quantity("Return loss", Axis.of("Return loss", "dB"), "return_loss"),
    "impedance": _Quantity("Input impedance", Axis.of("|Z|", "Ω"), "magnitude"),
    "resistance": _Quantity("Input resistance", Axis.of("R", "Ω"), "impedance", np.real),
    "reactance": _Quantity("Input reactance", Axis.of("X", "Ω"), "impedance", np.imag),
    "group-delay": _Quantity(
        "Group delay", Axis.of("Delay", "µs"), "delay", lambda delay: delay * 1e6, through=True
    ),
    SMITH: _Quantity("Smith chart", Axis.of("Impedance", "Ω"), "impedance"),
}


def path_charts(
    runs: Mapping[str, Result],
    measured: Sequence[Overlay],
    comparison: Comparison,
    names: Sequence[str],
) -> Iterator[LiveChart]:
    """``runs`` are by the labels of ``_RUNS``. ``names`` chooses among the quantities."""
    result, labels = runs[PRESENT], [label for label in _RUNS if label in runs]
    overlays = dict(
        zip(labels, prepare_overlays(result, {k: runs[k] for k in labels}), strict=True)
    )
    drawn = [(overlays[label], *_RUNS[label]) for label in labels]
    place = labels.index(PRESENT)
    drawn[place:place] = [(o, c, "points") for o, c in zip(measured, _MEASURED, strict=False)]
    x = replace(KILOHERTZ, logarithmic=result.path.sweep.scale == "log")
    ports = [port.name for port in result.path.ports]
    bands = band_regions(result.path.described, ports, result.frequency)
    for name, quantity in _QUANTITIES.items():
        if name not in names or (quantity.through and len(ports) < 2):
            continue
        curves = {
            overlay: Curve(overlay.label, overlay.frequency / 1e3, quantity.part(y), colour, style)
            for overlay, colour, style in drawn
            if (y := getattr(overlay, quantity.field)) is not None
        }
        series = list(curves.values())
        if name == "attenuation" and comparison.estimate and not comparison.gaps:
            khz, estimate = result.frequency / 1e3, comparison.estimate.attenuation_db
            series.insert(0, Curve("hand method", khz, estimate, GREEN, "dashed"))
        where = f", {ports[0]} to {ports[1]}" if quantity.through else f" at {ports[0]}"
        panel = Panel(replace(quantity.axis, least_span=0.1), [], quantity.axis.unit != "dB")
        frame = Chart(name, quantity.title + where, x, [panel], panel_height=_HEIGHT)
        main = series.index(curves[overlays[PRESENT]])
        if name == SMITH:
            yield LiveChart(frame, series, main, reference=result.path.ports[0].z0)
        else:
            yield LiveChart(frame, series, main, bands)


def bench_charts(
    name: str, models: Mapping[str, Component], frequency: RealArray
) -> Iterator[LiveChart]:
    """A component by itself on the test bench, over the sweep."""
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
) -> Iterator[LiveChart]:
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
) -> Iterator[LiveChart]:
    """The last curve of each is the present model's, or the readings where there is no model."""
    for count, (axis, series) in enumerate(panels.items(), 1):
        y = Axis.of(axis.quantity, _SYMBOLS.get(axis.unit, axis.unit), logarithmic=axis.logarithmic)
        heading, x = f"{title}: {y.quantity}", frequency_axis(frequency / 1e3)
        frame = Chart(f"{stem}-{count}", heading, x, [Panel(y, [])], panel_height=_HEIGHT)
        yield LiveChart(frame, series, main=len(series) - 1, of_component=True)
