"""A live chart as the page draws it: zoomed, with its bands, limits and markers, and its points."""

from __future__ import annotations

import base64
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from hfpath.numerics.arrays import RealArray
from hfpath.report.drawing import COLOURS, INK, MUTED
from hfpath.report.plots.chart_svg import chart_svg, legend
from hfpath.report.plots.charts import Chart, Curve, Label, Panel, Region, Series, limit_line
from hfpath.report.plots.ripple import is_dense, with_local_means
from hfpath.report.plots.smith_chart import REACH, reflection, smith_chart
from hfpath.report.workbench.page_settings import Json, PageSettings

CHART_WIDTH = 660  # pixels: the page's column on a small screen
MOST_MARKERS = 8

_MOST_LIMITS = 4
_LIMIT_COLOUR = COLOURS[8]


@dataclass(frozen=True)
class LiveChart:
    """``frame`` has the title and the axes, and ``curves[main]`` is that of the present values.

    With a ``reference`` in ohms, the curves are complex impedances for a Smith chart.
    """

    frame: Chart
    curves: Sequence[Curve]
    main: int
    bands: Sequence[Region] = ()
    reference: float | None = None
    of_component: bool = False

    @property
    def unit(self) -> str:
        return self.frame.panels[0].y.unit

    def with_series(self, series: Sequence[Series], labels: Sequence[Label] = ()) -> Chart:
        panel = replace(self.frame.panels[0], series=series, labels=labels)
        return replace(self.frame, panels=[panel])

    def numbers(self) -> Chart:
        """The curves and nothing else, for a table."""
        if self.reference is None:
            return self.with_series(self.curves)
        parts = (("R", np.real), ("X", np.imag))
        return self.with_series(
            [
                replace(curve, label=f"{curve.label}, {letter}", y=part(curve.y))
                for curve in self.curves
                for letter, part in parts
            ]
        )

    def point_at(self, khz: float) -> int | None:
        """Of the present curve, within the zoom. Nothing is read between two points."""
        if not (self.frame.x.start or 0) <= khz <= (self.frame.x.stop or np.inf):
            return None
        found = np.flatnonzero(np.isclose(self.curves[self.main].x, khz, rtol=1e-9))
        return int(found[0]) if len(found) else None


def zoomed(live: LiveChart, band: Sequence[float]) -> LiveChart:
    """Cut to a band, so that the levels follow. A chart with nothing in it stays whole."""
    if len(band) != 2:
        return live
    start, stop = live.numbers().x_range
    low, high = max(start, band[0]), min(stop, band[1])
    if not high - low > 1e-6 * stop:
        return live
    curves = []
    for curve in live.curves:
        first, last = np.searchsorted(curve.x, (low, high))
        kept = slice(max(first - 1, 0), last + 1)
        curves.append(replace(curve, x=curve.x[kept], y=curve.y[kept]))
    frame = replace(live.frame, x=replace(live.frame.x, start=low, stop=high))
    bands = [each for each in live.bands if each.x and each.x[0] < high and low < each.x[1]]
    return replace(live, frame=frame, curves=curves, bands=bands)


def snapped_markers(settings: PageSettings, khz: RealArray) -> list[float]:
    """Each at the sweep's nearest point."""
    return [float(khz[np.argmin(abs(khz - each))]) for each in settings.markers[:MOST_MARKERS]]


def picture(live: LiveChart, settings: PageSettings, markers: Sequence[float]) -> Chart:
    """Its series begin with the bands, or with a Smith chart's grid, and then come the curves."""
    main = live.curves[live.main]
    points = [(f"M{number}", live.point_at(khz)) for number, khz in enumerate(markers, 1)]
    marked = {name: point for name, point in points if point is not None}
    if live.reference is not None:
        return _smith(live, live.reference, marked)
    # Only a solid curve is faded, and a dense one of any style would fill an area.
    dense = [each.style != "points" and is_dense(each.y) for each in live.curves]
    pairs = zip(live.curves, dense, strict=True)
    curves = [replace(curve, style="solid") if fills else curve for curve, fills in pairs]
    faded = with_local_means(curves) if any(dense) else [*curves]
    means = [replace(each, label="") for each in faded[len(curves) :] if isinstance(each, Curve)]
    notes = ["A ripple too dense to see is pale, under its local mean."] * any(dense)
    limits = _limits(live, settings)
    notes += [_against_limit(main.y, level, live.unit) for level in limits]
    series: list[Series] = [*live.bands, *faded[: len(curves)], *means]
    series += [limit_line(f"limit {x:g} {live.unit}", x, _LIMIT_COLOUR) for x in limits]
    labels = []
    for name, point in marked.items():
        x, y = float(main.x[point]), float(main.y[point])
        if np.isfinite(y):
            series += [Region("", (x, x), None, MUTED), _dot(x, y)]
            labels.append(Label(name, x, y, above=True, level=True))
    chart = live.with_series(series, labels)
    if limits:  # a limit must not run off the axis with the peaks
        chart = replace(chart, panels=[replace(chart.panels[0], spiky=False)])
    if chart.panels[0].spiky and chart.panels[0].cut_peaks:
        notes.append("Far peaks run off the axis.")
    return replace(chart, note=" ".join(notes))


def with_marker_readings(chart: Chart, live: LiveChart, markers: Sequence[float]) -> Chart:
    """Each marker's frequency and value join the legend."""
    (panel,), nowhere, entries = chart.panels, np.empty(0), []
    for number, khz in enumerate(markers, 1):
        if (point := live.point_at(khz)) is not None:
            value = live.curves[live.main].y[point]
            label = f"M{number}, {khz:.7g} kHz: {value:.4g} {live.unit}"
            entries.append(Curve(label, nowhere, nowhere, INK, "points", "circle"))
    return replace(chart, panels=[replace(panel, series=[*panel.series, *entries])])


def _dot(x: float, y: float) -> Curve:
    return Curve("", np.array([x]), np.array([y]), INK, "points", "circle")


def _smith(live: LiveChart, reference: float, marked: dict[str, int]) -> Chart:
    loci = [reflection(each.y.astype(complex), reference) for each in live.curves]
    pairs = zip(live.curves, loci, strict=True)
    curves = [replace(curve, x=locus.real, y=locus.imag) for curve, locus in pairs]
    curves[live.main] = replace(curves[live.main], style="solid")  # its loops lie close together
    spots = {name: complex(loci[live.main][point]) for name, point in marked.items()}
    curves += [_dot(spot.real, spot.imag) for spot in spots.values()]
    chart = smith_chart(live.frame.name, live.frame.title, curves, reference)
    labels = [Label(name, z.real, z.imag, above=True, level=True) for name, z in spots.items()]
    panel: Panel = chart.panels[0]
    return replace(chart, panels=[replace(panel, labels=[*panel.labels, *labels])])


def _limits(live: LiveChart, settings: PageSettings) -> list[float]:
    lowest = 0.0 if live.frame.panels[0].y.logarithmic else -1e18
    given = settings.limits.get(live.frame.name, [])[:_MOST_LIMITS]
    return [level for level in given if lowest < level < 1e18]


def _against_limit(values: RealArray, level: float, unit: str) -> str:
    known = values[np.isfinite(values)]
    low, high = (known.min(), known.max()) if len(known) else (np.nan, np.nan)
    if high <= level:
        where = f"stays under it by {level - high:.3g} {unit} or more"
    elif low >= level:
        where = f"stays over it by {low - level:.3g} {unit} or more"
    else:
        where = f"crosses it, and runs from {low:.4g} to {high:.4g} {unit}"
    return f"Limit {level:g} {unit}: the present curve {where}."


def drawn_charts(charts: Sequence[LiveChart], settings: PageSettings, khz: RealArray) -> Json:
    """The pictures, every point for the cursor, and the table of the markers."""
    arrays: dict[bytes, int] = {}
    markers = snapped_markers(settings, khz)

    def stored(values: RealArray, form: str) -> int:  # equal arrays are sent once
        return arrays.setdefault(np.asarray(values, form).tobytes(), len(arrays))

    def described(live: LiveChart) -> Json:
        chart = picture(live, settings, markers)
        across = chart if live.reference is None else live.with_series(live.curves)
        named = [(sample, label) for sample, label in legend(chart) if label]
        first, last = len(live.bands), len(live.bands) + len(live.curves)
        series = [
            {"label": curve.label, "sample": sample, "x": stored(curve.x, "<f8")}
            | {"y": stored(curve.y.real, "<f4")}
            | ({} if live.reference is None else {"imaginary": stored(curve.y.imag, "<f4")})
            for curve, (sample, _) in zip(live.curves, named[first:last], strict=True)
        ]
        return {
            "name": chart.name,
            "title": chart.title,
            "unit": live.unit,
            "note": chart.note,
            "svg": chart_svg(chart, CHART_WIDTH),
            "series": series,
            "main": live.main,
            "bands": list(dict.fromkeys(named[:first])),
            "range": across.x_range,
            "logarithmic": across.x.logarithmic,
            "smith": live.reference and {"reference": live.reference, "reach": REACH},
        }

    return {
        "charts": [described(zoomed(live, settings.band)) for live in charts],
        "arrays": [base64.b64encode(content).decode() for content in arrays],
        "markers": list(_marker_rows(charts, markers)),
    }


def _marker_rows(charts: Sequence[LiveChart], markers: Sequence[float]) -> Iterator[list[str]]:
    """The heading, each marker's present values, and the last one's less the first one's."""
    if not markers:
        return
    columns = {"Frequency, kHz": np.array(markers)}
    for live in charts:
        points = [point for khz in markers if (point := live.point_at(khz)) is not None]
        if len(points) < len(markers):
            continue
        values = live.curves[live.main].y[points]
        if live.reference is None:
            heading = live.frame.title if live.of_component else live.frame.panels[0].y.quantity
            columns[f"{heading}, {live.unit}"] = values
        else:
            columns |= {"R, Ω": values.real, "X, Ω": values.imag}
    yield ["Marker", *columns]
    table = np.column_stack(list(columns.values()))
    rows = {f"M{number}": row for number, row in enumerate(table, 1)}
    if markers[1:]:
        rows[f"M{len(markers)} − M1"] = table[-1] - table[0]
    for name, (khz, *values) in rows.items():
        figures = [f"{khz:.7g}", *(f"{value:.4g}" for value in values)]
        yield [name, *(figure.replace("-", "−") for figure in figures)]
