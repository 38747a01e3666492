"""What a plot shows. ``chart_figure`` draws it with matplotlib, and ``chart_svg`` for a page.

Every number is in the unit of its axis. An empty colour is the next of the palette, and an empty
label keeps a series out of the legend.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

import numpy as np

from hfpath.numerics.arrays import RealArray
from hfpath.report.drawing import COLOURS, GRID, INK, tinted

Style = Literal["thin", "solid", "bold", "dashed", "points"]
Marker = Literal["none", "dot", "circle", "disc", "square"]
Range = tuple[float, float]

FEW_POINTS = 40
MOST_SPOTS = 6  # so few frequencies are shown one by one, with their values

_WIDTHS = {"thin": 0.9, "solid": 1.3, "bold": 1.9, "dashed": 1.8, "points": 1.0}  # pixels
_MOST_MARKERS = 300
_MARGIN = 0.06
_BULK = (1, 99)  # per cent
_SPOT_MARGIN = 0.3  # of the span, on each side
_SPOT_WIDTH = 0.012  # of the axis, on each side of a band at a spot
_LINE_OF_TEXT = 0.07  # of a usual panel's height


@dataclass(frozen=True)
class Axis:
    """An end that is None follows the values. ``names`` stand for the ticks 0, 1, 2 and so on."""

    label: str = ""
    logarithmic: bool = False
    start: float | None = None
    stop: float | None = None
    names: Sequence[str] = ()
    least_span: float = 0.0  # the margin is never reckoned from less
    quantity: str = ""
    unit: str = ""

    @classmethod
    def of(cls, quantity: str, unit: str, **settings: Any) -> Axis:
        """Labelled with both. A chart that is zoomed or read out in a page needs such axes."""
        return cls(f"{quantity}, {unit}", quantity=quantity, unit=unit, **settings)

    def ends(self, low: float, high: float) -> Range:
        return low if self.start is None else self.start, high if self.stop is None else self.stop

    def share(self, values: RealArray, ends: Range) -> RealArray:
        """How far along the axis each value lies, from 0 to 1."""
        warp = np.log if self.logarithmic else np.asarray
        start, stop = warp(np.array(ends))
        return (warp(values) - start) / (stop - start)

    def ticks(self, ends: Range, most: int) -> dict[float, str]:
        if self.names:
            return dict(enumerate(self.names))
        low, high = sorted(ends)
        found = log_ticks(low, high) if self.logarithmic else linear_ticks(low, high, most)
        return {t: f"{t:.{6 if abs(t) >= 1e6 else 10}g}".replace("-", "−") for t in found}


KILOHERTZ = Axis.of("Frequency", "kHz")


@dataclass(frozen=True, eq=False)
class Curve:
    """``x`` rises, unless each point has a marker."""

    label: str
    x: RealArray
    y: RealArray
    colour: str = ""
    style: Style = "solid"
    marker: Marker | None = None

    @property
    def values(self) -> tuple[RealArray, ...]:
        return (self.y,)

    @property
    def mark(self) -> Marker:
        """By default few points are shown as such, since the line between them is not known."""
        few = len(self.y) <= (_MOST_MARKERS if self.style == "points" else FEW_POINTS)
        return self.marker or ("circle" if few else "none")

    @property
    def width(self) -> float:
        """Of the line, in pixels; 0 if there is none."""
        return 0 if self.style == "points" and self.mark != "none" else _WIDTHS[self.style]


@dataclass(frozen=True, eq=False)
class Band:
    """The area between two curves."""

    label: str
    x: RealArray
    low: RealArray
    high: RealArray
    colour: str = ""
    opacity: float = 0.14

    @property
    def values(self) -> tuple[RealArray, RealArray]:
        return self.low, self.high


@dataclass(frozen=True)
class Region:
    """A rectangle: a bar or, as None spans the panel, a shaded range. If flat, a dashed line."""

    label: str
    x: Sequence[float] | None = None
    y: Sequence[float] | None = None
    colour: str = ""
    opacity: float = 0.14

    @property
    def values(self) -> tuple[Sequence[float], ...]:
        return () if self.y is None else (self.y,)

    def within(self, x_range: Range, y_range: Range) -> Curve | Band:
        x, y = np.array(self.x or x_range, float), np.array(self.y or y_range, float)
        if x[0] == x[1] or y[0] == y[1]:
            return Curve(self.label, x, y, self.colour, "dashed", "none")
        return Band(self.label, x, y[[0, 0]], y[[1, 1]], self.colour, self.opacity)


Series = Curve | Band | Region


def limit_line(label: str, level: float, colour: str = INK) -> Region:
    return Region(label, y=(level, level), colour=colour)


@dataclass(frozen=True)
class Label:
    """A few words above a point or below it. They stand on end, unless they are ``level``."""

    text: str
    x: float
    y: float
    above: bool
    level: bool = False


class SpotValue(NamedTuple):
    """A curve's value at a spot frequency: its figure at the height ``text_y``, and its bar.

    The bar rises from ``foot``. Several curves share a grey one, which does not look stacked.
    """

    x: float
    y: float
    text: str
    text_y: float
    foot: float
    colour: str
    bar_colour: str


@dataclass(frozen=True)
class Panel:
    """With ``spiky``, rare far peaks may run off the axis."""

    y: Axis
    series: Sequence[Series]
    spiky: bool = False
    labels: Sequence[Label] = ()

    @property
    def y_range(self) -> Range:
        low, high = self._shown_range()
        if self.y.logarithmic:
            factor = max(high / low, 2) ** _MARGIN
            return self.y.ends(low / factor, high * factor)
        span = max(high - low, 0.05 * max(abs(low), abs(high)), self.y.least_span) or 1.0
        return self.y.ends(low - _MARGIN * span, high + _MARGIN * span)

    @property
    def cut_peaks(self) -> Range | None:
        """The whole range of the values, if a spiky panel leaves some out."""
        whole = self._range(0, 100)
        return None if whole == self._shown_range() else whole

    def _shown_range(self) -> Range:
        low, high = self._range(0, 100)
        if not self.spiky:
            return low, high
        bottom, top = self._range(*_BULK)
        room = top - bottom
        return (max(low, bottom - room), min(high, top + room)) if room else (low, high)

    def _range(self, *percentiles: float) -> Range:
        return _extent(self.y, (y for each in self.series for y in each.values), percentiles)


@dataclass(frozen=True)
class Chart:
    """Panels, one below another, on one x axis. ``name`` is fit for a file name."""

    name: str
    title: str
    x: Axis
    panels: Sequence[Panel]
    note: str = ""
    origin: str = ""  # for a picture that travels without its report
    panel_height: float = 1.0  # against the usual one
    main_panel: Panel | None = None  # where only one has room; by default the first
    to_scale: bool = False  # a drawing with no axes, in which a circle stays round

    @property
    def spots(self) -> list[float]:
        """The frequencies, if the chart has so few that nothing is known between them."""
        if self.x.unit != KILOHERTZ.unit or (self.x.start, self.x.stop) != (None, None):
            return []
        across = [s.x for panel in self.panels for s in panel.series if not isinstance(s, Region)]
        if not across or any(len(x) > MOST_SPOTS for x in across):
            return []
        found = np.unique(np.concatenate(across))
        return found.tolist() if len(found) <= MOST_SPOTS else []

    def x_ticks(self, most: int) -> dict[float, str]:
        start, stop = self.x_range
        spots = self.spots
        # Figures that are too close would be printed over each other.
        if spots and (np.diff(self.x.share(np.array(spots), (start, stop))) > 1 / 12).all():
            return {spot: f"{spot:.8g}" for spot in spots}
        return self.x.ticks((start, stop), most)

    def y_range(self, panel: Panel) -> Range:
        """At spots the bars rise from zero, so that their lengths compare."""
        if not self.spots or panel.y.logarithmic:
            return panel.y_range
        return replace(panel, series=[*panel.series, Region("", y=(0, 0))], spiky=False).y_range

    def spot_values(self, panel: Panel) -> list[SpotValue]:
        if not (spots := self.spots):
            return []
        coloured = zip(panel.series, self.shapes(panel), strict=True)
        curves = [(s, shape.colour) for s, shape in coloured if isinstance(s, Curve)]
        (low, high), found = self.y_range(panel), list[SpotValue]()
        foot = low if panel.y.logarithmic else max(low, 0.0)
        line = 0.0 if panel.y.logarithmic else _LINE_OF_TEXT * (high - low) / self.panel_height
        for spot in spots:
            values = [(float(y), colour) for c, colour in curves for y in c.y[c.x == spot]]
            shown = sorted((each for each in values if low <= each[0] <= high), reverse=True)
            # From the top down, each figure keeps a line under the last, and room for the rest.
            height = math.inf
            for below, (y, colour) in zip(range(len(shown), 0, -1), shown, strict=True):
                height = max(min(y, height - line), low + (below - 0.5) * line)
                text = f"{float(f'{round(y, 9) + 0.0:.4g}'):g}".replace("-", "−")
                bar_colour = tinted(colour) if len(curves) == 1 else GRID
                found.append(SpotValue(spot, y, text, height, foot, colour, bar_colour))
        return found

    @property
    def x_range(self) -> Range:
        across = (each.x for panel in self.panels for each in panel.series if each.x is not None)
        low, high = _extent(self.x, across, (0, 100))
        if self.spots and high > low:
            if self.x.logarithmic:
                factor = (high / low) ** _SPOT_MARGIN
                return low / factor, high * factor
            return low - _SPOT_MARGIN * (high - low), high + _SPOT_MARGIN * (high - low)
        margin = 0 if high > low else _MARGIN * (abs(low) or 1)
        return self.x.ends(low - margin, high + margin)

    def shapes(self, panel: Panel) -> list[Curve | Band]:
        """A panel's series as they are drawn: only curves and bands, each with its colour."""
        ranges, at_spots = (self.x_range, self.y_range(panel)), bool(self.spots)
        found = (
            s.within(*ranges) if isinstance(s, Region) else _apart(s, ranges[0]) if at_spots else s
            for s in panel.series
        )
        return [
            replace(s, colour=s.colour or COLOURS[n % len(COLOURS)]) for n, s in enumerate(found)
        ]


def _apart(shape: Curve | Band, x_range: Range) -> Curve | Band:
    """With nothing drawn between its points."""
    if isinstance(shape, Curve):
        return replace(shape, style="points", marker=shape.marker or "disc")
    reach = _SPOT_WIDTH * (x_range[1] - x_range[0])
    x = (shape.x[:, None] + reach * np.array([-1, -1, 1, 1])).ravel()
    low = np.repeat(shape.low, 4)
    high = np.column_stack([shape.low, shape.high, shape.high, shape.low]).ravel()
    return replace(shape, x=x, low=low, high=high)


def _extent(
    axis: Axis, arrays: Iterable[RealArray | Sequence[float]], percentiles: Sequence[float]
) -> Range:
    floor = 0 if axis.logarithmic else -np.inf
    drawn = [a[(a > floor) & (a < np.inf)] for a in map(np.asarray, arrays)]
    whole = tuple(percentiles) == (0, 100)  # far quicker without the percentile's sorting
    pairs = (
        (a.min(), a.max()) if whole else np.percentile(a, percentiles) for a in drawn if a.size
    )
    ends = [float(end) for pair in pairs for end in pair]
    return min(ends or [float(axis.logarithmic)]), max(ends or [float(axis.logarithmic)])


def extremes(share: RealArray, y: RealArray, columns: int) -> np.ndarray:
    """The indices that draw the same picture: ends, gaps, and each column's lowest and highest.

    ``share`` is the place along the x axis, from 0 to 1.
    """
    known = np.flatnonzero(np.isfinite(y))
    if len(known) <= columns:
        return np.arange(len(y))
    column = np.floor(share[known] * columns)
    order = known[np.lexsort((y[known], column))]
    firsts = np.flatnonzero(np.diff(column, prepend=-np.inf))
    gaps = np.flatnonzero(~np.isfinite(y))
    return np.unique(np.r_[known[[0, -1]], order[firsts], order[firsts - 1], gaps])


def linear_ticks(low: float, high: float, most: int) -> list[float]:
    rough = (high - low) / most
    decade = 10.0 ** math.floor(math.log10(rough))
    step = next(decade * size for size in (1, 2, 5, 10) if decade * size >= rough * (1 - 1e-9))
    first, last = math.ceil(low / step - 1e-6), math.floor(high / step + 1e-6)
    return [count * step for count in range(first, last + 1)]


def log_ticks(low: float, high: float) -> list[float]:
    if high < 8 * low:
        return linear_ticks(low, high, 8)
    sizes = (1, 2, 5) if high < 1e4 * low else (1,)
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    found = (size * 10.0**decade for decade in decades for size in sizes)
    return [tick for tick in found if low * (1 - 1e-9) <= tick <= high * (1 + 1e-9)]
