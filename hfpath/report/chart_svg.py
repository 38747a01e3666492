"""A chart as inline SVG that is complete without scripts, and the numbers for zooming it."""

from __future__ import annotations

import base64
from collections.abc import Iterator, Sequence

import numpy as np
from markupsafe import Markup

from hfpath.arrays import RealArray
from hfpath.report.charts import Band, Chart, Curve
from hfpath.report.palette import BAND_OPACITY
from hfpath.report.svg import element
from hfpath.report.ticks import linear_ticks, log_ticks, tick_label

_LEFT, _TOP, _WIDTH, _HEIGHT = 70, 10, 866, 270
_SIZE = (_LEFT + _WIDTH + 24, _TOP + _HEIGHT + 46)
_X_TICKS, _Y_TICKS = 10, 7
_COLUMNS = 2 * _WIDTH
_FAR_OFF = 1e5  # pixels; browsers drop a path with much larger coordinates


class _Axes:
    def __init__(self, chart: Chart) -> None:
        self.logarithmic, self.x_range = chart.logarithmic, chart.x_range
        self.y_range = chart.y_range

    def x(self, frequency: RealArray) -> RealArray:
        ends, along = np.array(self.x_range), frequency
        if self.logarithmic:
            ends, along = np.log(ends), np.log(frequency)
        return _WIDTH * (along - ends[0]) / (ends[1] - ends[0])

    def y(self, value: RealArray) -> RealArray:
        low, high = self.y_range
        return np.clip(_HEIGHT * (high - value) / (high - low), -_FAR_OFF, _FAR_OFF)

    def marks(self) -> Iterator[Markup]:
        low, high = (end / 1e3 for end in self.x_range)
        across = log_ticks(low, high) if self.logarithmic else linear_ticks(low, high, _X_TICKS)
        for tick, x in zip(across, self.x(np.array(across) * 1e3), strict=True):
            yield element("path", d=f"M{x:.1f} 0v{_HEIGHT}")
            yield element("text", tick_label(tick), x=x, y=_HEIGHT + 18, class_="x")
        upward = linear_ticks(*self.y_range, _Y_TICKS)
        for tick, y in zip(upward, self.y(np.array(upward)), strict=True):
            yield element("path", d=f"M0 {y:.1f}h{_WIDTH}")
            yield element("text", tick_label(tick), x=-8, y=y + 4, class_="y")

    def points(self, frequency: RealArray, value: RealArray) -> list[str]:
        known = np.isfinite(value)
        x, y = self.x(frequency[known]), self.y(value[known])
        kept = extremes(x, y)
        return [f"{a:.1f} {b:.1f}" for a, b in zip(x[kept].tolist(), y[kept].tolist(), strict=True)]


def extremes(x: RealArray, y: RealArray) -> np.ndarray:
    """The ends, and the lowest and highest point of each half pixel, so that no peak is lost."""
    if len(x) <= _COLUMNS:
        return np.arange(len(x))
    columns = np.floor(x * _COLUMNS / _WIDTH)
    order = np.lexsort((y, columns))
    firsts = np.flatnonzero(np.diff(columns, prepend=-np.inf))
    return np.unique(np.r_[0, order[firsts], order[firsts - 1], len(x) - 1])


def _shapes(series: Curve | Band, colour: str, edges: Sequence[list[str]]) -> Markup:
    if isinstance(series, Band):
        outline = "M" + " ".join(edges[0] + edges[1][::-1]) + "z"
        area = element("path", d=outline, class_="area", fill=colour, opacity=BAND_OPACITY)
        return element("g", area)
    shapes = []
    if series.joined and edges[0]:
        dashes = "7 4" if series.style == "dashed" else None
        line = "M" + " ".join(edges[0])
        shapes.append(
            element(
                "path", d=line, class_="line", stroke_width=series.width, stroke_dasharray=dashes
            )
        )
    if series.marked:
        shapes.append(element("path", d="".join(f"M{at}h0" for at in edges[0]), class_="dots"))
    return element("g", shapes, stroke=colour)


def chart_svg(chart: Chart) -> Markup:
    axes = _Axes(chart)
    curves = (
        _shapes(series, colour, [axes.points(series.frequency, y) for y in series.values])
        for series, colour in zip(chart.series, chart.colours, strict=True)
    )
    upright = f"translate({16 - _LEFT} {_HEIGHT / 2}) rotate(-90)"
    inside = [
        element("g", axes.marks(), class_="marks"),
        element("text", "Frequency, kHz", x=_WIDTH / 2, y=_HEIGHT + 40, class_="axis"),
        element("text", chart.y_label, transform=upright, class_="axis"),
        element("svg", curves, width=_WIDTH, height=_HEIGHT, class_="curves"),
        element("rect", width=_WIDTH, height=_HEIGHT, class_="frame"),
    ]
    return element(
        "svg",
        element("g", inside, transform=f"translate({_LEFT} {_TOP})"),
        viewBox="0 0 {} {}".format(*_SIZE),
        class_="plot",
        role="img",
        aria_label=chart.title,
    )


def legend(chart: Chart) -> Iterator[tuple[Markup, str]]:
    """A sample and a label for each series."""
    for series, colour in zip(chart.series, chart.colours, strict=True):
        edges = (
            [["4 6", "26 6"]] if isinstance(series, Curve) else [["0 0", "30 0"], ["0 12", "30 12"]]
        )
        yield element("svg", _shapes(series, colour, edges), viewBox="0 0 30 12"), series.label


def zoom_data(charts: Sequence[Chart]) -> dict[str, object]:
    """Every point of every chart for the page's script. Equal arrays are stored once."""
    arrays: dict[bytes, int] = {}

    def stored(values: RealArray, form: str) -> int:
        return arrays.setdefault(np.asarray(values, form).tobytes(), len(arrays))

    described = [
        {
            "logarithmic": chart.logarithmic,
            "range": chart.x_range,
            "levels": chart.y_range,
            "series": [
                {
                    "x": stored(series.frequency, "<f8"),
                    "y": [stored(y, "<f4") for y in series.values],
                }
                for series in chart.series
            ],
        }
        for chart in charts
    ]
    return {
        "width": _WIDTH,
        "height": _HEIGHT,
        "ticks": (_X_TICKS, _Y_TICKS),
        "charts": described,
        "arrays": [base64.b64encode(content).decode() for content in arrays],
    }
