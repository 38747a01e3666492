"""A chart as inline SVG that is complete without scripts, and the numbers for zooming it."""

from __future__ import annotations

import base64
from collections.abc import Iterator, Sequence

import numpy as np
from markupsafe import Markup

from hfpath.numerics.arrays import RealArray
from hfpath.report.drawing import element, text_width
from hfpath.report.plots.charts import Band, Chart, Curve, Panel, Region, extremes

_LEFT, _RIGHT, _TOP, _WIDTH, _HEIGHT = 70, 24, 10, 866, 270
PANEL_ASPECT = _WIDTH / _HEIGHT
_X_TICKS, _Y_TICKS = 10, 7
_TICK_ROOM = 55  # pixels
_BAR_WIDTH = 16
_FAR_OFF = 1e5  # pixels; browsers drop a path with much larger coordinates
_MARKER_STYLES = {  # a circle is the style sheet's own
    "dot": "stroke-width:2.5",
    "disc": "stroke-width:9",
    "square": "stroke-width:8;stroke-linecap:square",
}


class _Frame:
    def __init__(self, chart: Chart, panel: Panel, whole_width: int | None) -> None:
        self.chart, self.panel, self.height = chart, panel, round(_HEIGHT * chart.panel_height)
        self.x_range, self.y_range = chart.x_range, chart.y_range(panel)
        # Panels share their x axis, so each leaves room for the longest name of all.
        names = [name for each in chart.panels for name in each.y.names]
        self.left = _LEFT + round(text_width(names))
        self.width = whole_width - self.left - _RIGHT if whole_width else _WIDTH
        if chart.to_scale:
            middle = sum(self.x_range) / 2
            reach = (self.y_range[1] - self.y_range[0]) * self.width / self.height / 2
            self.x_range = middle - reach, middle + reach

    def x(self, value: RealArray) -> RealArray:
        return self.width * self.chart.x.share(value, self.x_range)

    def y(self, value: RealArray) -> RealArray:
        share = self.panel.y.share(value, self.y_range)
        return np.clip(self.height * (1 - share), -_FAR_OFF, _FAR_OFF)

    def marks(self) -> Iterator[Markup]:
        across = self.chart.x_ticks(min(_X_TICKS, self.width // _TICK_ROOM))
        for text, x in zip(across.values(), self.x(np.array([*across])), strict=True):
            yield element("path", d=f"M{x:.1f} 0v{self.height}")
            yield element("text", text, x=x, y=self.height + 18, class_="x")
        upward = self.panel.y.ticks(self.y_range, _Y_TICKS)
        for text, y in zip(upward.values(), self.y(np.array([*upward])), strict=True):
            yield element("path", d=f"M0 {y:.1f}h{self.width}")
            yield element("text", text, x=-8, y=y + 4, class_="y")
        for each in self.chart.spot_values(self.panel):
            x, heights = float(self.x(np.array(each.x))), np.array([each.y, each.text_y])
            y, text_y = self.y(heights).tolist()
            bar = f"M{x:.1f} {self.y(np.array(each.foot)):.1f}V{y:.1f}"
            style = f"stroke:{each.bar_colour};stroke-width:{_BAR_WIDTH}"
            yield element("path", d=bar, style=style)
            yield element("text", each.text, x=x + 14, y=text_y + 4, style=f"fill:{each.colour}")

    def labels(self) -> Iterator[Markup]:
        for each in self.panel.labels:
            x, y = float(self.x(np.array(each.x))), float(self.y(np.array(each.y)))
            if each.level:
                yield element("text", each.text, x=x, y=y + (-3 if each.above else 12), class_="x")
            else:
                turned = f"translate({x + 4:.1f} {y:.1f}) rotate(-90)"
                yield element(
                    "text", each.text, transform=turned, class_=None if each.above else "y"
                )

    def points(self, along: RealArray, value: RealArray) -> list[str]:
        known = np.isfinite(value) & ((value > 0) | (not self.panel.y.logarithmic))
        x, y = self.x(along[known]), self.y(value[known])
        kept = slice(None) if self.chart.to_scale else extremes(x / self.width, y, 2 * self.width)
        return [f"{a:.1f} {b:.1f}" for a, b in zip(x[kept].tolist(), y[kept].tolist(), strict=True)]

    def svg(self) -> Markup:
        chart, height, left = self.chart, self.height, self.left
        curves = (
            _outline(shape, [self.points(shape.x, y) for y in shape.values])
            for shape in chart.shapes(self.panel)
        )
        upright = f"translate({16 - left} {height / 2}) rotate(-90)"
        axes = [
            element("g", self.marks(), class_="marks"),
            element("text", chart.x.label, x=self.width / 2, y=height + 40, class_="axis"),
            element("text", self.panel.y.label, transform=upright, class_="axis"),
        ]
        inside = [
            *([] if chart.to_scale else axes),
            element("svg", curves, width=self.width, height=height, class_="curves"),
            *self.labels(),
            element("rect", width=self.width, height=height, class_="frame"),
        ]
        moved = element("g", inside, transform=f"translate({left} {_TOP})")
        below = _TOP if chart.to_scale else 46
        box = f"0 0 {left + self.width + _RIGHT} {_TOP + height + below}"
        return element("svg", moved, viewBox=box, class_="plot", role="img", aria_label=chart.title)


def _outline(shape: Curve | Band, edges: Sequence[list[str]]) -> Markup:
    if isinstance(shape, Band):
        outline = "M" + " ".join(edges[0] + edges[1][::-1]) + "z"
        area = element("path", d=outline, class_="area", fill=shape.colour, opacity=shape.opacity)
        return element("g", area)
    paths = []
    if shape.width and edges[0]:
        line, dash = "M" + " ".join(edges[0]), "7 4" if shape.style == "dashed" else None
        paths.append(
            element("path", d=line, class_="line", stroke_width=shape.width, stroke_dasharray=dash)
        )
    if shape.mark != "none":
        dots = "".join(f"M{at}h0" for at in edges[0])
        paths.append(element("path", d=dots, class_="dots", style=_MARKER_STYLES.get(shape.mark)))
    return element("g", paths, stroke=shape.colour)


def chart_svg(chart: Chart, width: int | None = None) -> Markup:
    """An <svg> element for each panel, styled by the page.

    A page with a narrow column gives its ``width`` in pixels, so that the labels do not shrink.
    """
    return Markup("").join(_Frame(chart, panel, width).svg() for panel in chart.panels)


def legend(chart: Chart) -> Iterator[tuple[Markup, str]]:
    """A sample and a label for each series, in the order in which they are drawn."""
    for shape in (shape for panel in chart.panels for shape in chart.shapes(panel)):
        band = isinstance(shape, Band)
        edges = [["0 0", "30 0"], ["0 12", "30 12"]] if band else [["4 6", "26 6"]]
        if isinstance(shape, Curve) and shape.mark in ("disc", "square") and not shape.width:
            edges = [["15 6"]]
        yield element("svg", _outline(shape, edges), viewBox="0 0 30 12"), shape.label


def legend_keys(chart: Chart) -> list[tuple[Markup, str, list[int]]]:
    """Each label once, with its different samples and the indices of its series; none is empty."""
    found: dict[str, dict[int, Markup]] = {}
    for index, (sample, label) in enumerate(legend(chart)):
        if label.strip():
            found.setdefault(label, {})[index] = sample
    return [
        (Markup("").join(dict.fromkeys(samples.values())), label, list(samples))
        for label, samples in found.items()
    ]


def zoom_data(charts: Sequence[Chart]) -> dict[str, object]:
    """Every point for the page's script, which zooms single panels with a linear y axis."""
    arrays: dict[bytes, int] = {}

    def stored(values: RealArray, form: str) -> int:  # equal arrays are stored once
        return arrays.setdefault(np.asarray(values, form).tobytes(), len(arrays))

    def described(chart: Chart) -> dict[str, object]:
        (panel,) = chart.panels
        return {
            "logarithmic": chart.x.logarithmic,
            "unit": chart.x.unit,
            "range": chart.x_range,
            "levels": chart.y_range(panel),
            "backdrops": [
                index
                for index, each in enumerate(panel.series)
                if isinstance(each, Region) and each.y is None
            ],
            "series": [
                {"x": stored(shape.x, "<f8"), "y": [stored(y, "<f4") for y in shape.values]}
                for shape in chart.shapes(panel)
            ],
        }

    return {
        "width": _WIDTH,
        "height": _HEIGHT,
        "ticks": (_X_TICKS, _Y_TICKS),
        "charts": list(map(described, charts)),
        "arrays": [base64.b64encode(content).decode() for content in arrays],
    }
