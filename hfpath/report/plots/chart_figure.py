"""A chart as a matplotlib figure, without pyplot, so that no window or backend is needed."""

from __future__ import annotations

import io
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Final

import numpy as np

from hfpath.errors import InputError, quote
from hfpath.files import FileName, one_line
from hfpath.report.drawing import COLOURS, GRID, INK, MUTED, shortened
from hfpath.report.plots.charts import Axis, Band, Chart, Panel, Range, extremes

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

FORMATS = ("png", "svg")

_LONGEST_TEXT = 120
_POINTS_PER_PIXEL = 0.75
_COLUMNS = 2000  # more than a figure has pixels
_LETTER_INCHES, _ROW_INCHES = 0.08, 0.25  # of a table
_BAR_WIDTH = 11  # points
_MARKER_SIZES = {"none": 0, "dot": 1.6, "circle": 3.5, "disc": 6, "square": 5}


def figure_format(file: FileName) -> str:
    """``png`` or ``svg``, by the file's suffix. Call it before long work, to refuse early."""
    suffix = Path(file).suffix.lower().lstrip(".")
    if suffix not in FORMATS:
        raise InputError("a plot is a PNG or SVG file", "End its name in .png or .svg.", file=file)
    return suffix


def figure_bytes(chart: Chart, file: FileName) -> bytes:
    """The content for ``file``. One chart always gives the same bytes."""
    return _saved(chart_figure(chart, thinned=True), figure_format(file))


def table_bytes(header: Sequence[str], rows: Sequence[Sequence[str]], file: FileName) -> bytes:
    """A table of text as a picture."""
    from matplotlib.figure import Figure

    lines = [[_plain(cell) for cell in row] for row in (header, *rows)]
    letters = [max(map(len, column)) + 2 for column in zip(*lines, strict=True)]
    edges = np.cumsum([0, *letters])
    figure = Figure((_LETTER_INCHES * edges[-1], _ROW_INCHES * len(lines)), 120, facecolor="white")
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, edges[-1]), ylim=(len(lines), 0))
    axes.set_axis_off()
    axes.hlines(range(1, len(lines)), 0, edges[-1], [MUTED, *[GRID] * len(rows)], lw=0.8)
    for row, cells in enumerate(lines):
        for left, text in zip(edges, cells, strict=False):
            colour = INK if row else MUTED
            axes.text(left + 1, row + 0.5, text, va="center", size=9, color=colour)
    return _saved(figure, figure_format(file))


def _saved(figure: Figure, suffix: str) -> bytes:
    import matplotlib

    stream = io.BytesIO()
    # savefig has no arguments for these two. SVG text stays text, in the reader's own fonts.
    settings = matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "hfpath"})
    with settings, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|.*does not support .* natively")
        figure.savefig(stream, format=suffix, metadata={"Date": None} if suffix == "svg" else None)
    return stream.getvalue()


def chart_figure(chart: Chart, *, thinned: bool = False) -> Figure:
    """A ``thinned`` figure looks the same and is quicker to save, but cannot be zoomed."""
    from matplotlib.figure import Figure

    rows = len(chart.panels)
    size = (8, 1.8 + 2.4 * chart.panel_height * rows)
    figure = Figure(figsize=size, dpi=120, layout="constrained", facecolor="white")
    stack = list(figure.subplots(rows, sharex=True, squeeze=False)[:, 0])
    _draw_panels(stack, chart, thinned=thinned)
    pad = 20 if chart.origin else None
    stack[0].set_title(_plain(chart.title), loc="left", pad=pad, size=11, weight="bold", color=INK)
    if origin := _plain(chart.origin):
        units = ("axes fraction", "offset points")
        stack[0].annotate(origin, (0, 1), (0, 6), *units, size=8, color=MUTED)
    _draw_legend(figure)
    # By itself a notebook shows only the figures of pyplot.
    vars(figure)["_repr_png_"] = partial(_saved, figure, "png")
    return figure


def draw_in_axes(chart: Chart, ax: Axes | Iterable[Axes]) -> Figure:
    """In the user's own axes: one for each panel, or a single one for the main panel."""
    from matplotlib.axes import Axes

    stack = list(np.ravel(np.array(ax, dtype=object)))
    if not stack or not all(isinstance(axes, Axes) for axes in stack):
        raise InputError("ax is not a matplotlib Axes", "Give one from matplotlib's subplots().")
    if len(stack) not in (1, len(chart.panels)):
        raise InputError(
            f"ax has {len(stack)} axes, and the plot {quote(chart.name)} needs {len(chart.panels)}",
            "Give one for each panel, or a single one for the main panel.",
        )
    if len(stack) == 1:
        chart = replace(chart, panels=[chart.main_panel or chart.panels[0]])
    if chart.spots:  # with no bars or ticks of its own, so that a sweep can be drawn with it
        panels = [replace(panel, series=chart.shapes(panel)) for panel in chart.panels]
        start, stop = chart.x_range
        chart = replace(chart, x=replace(chart.x, start=start, stop=stop), panels=panels)
    if any(axes.has_data() for axes in stack):
        chart = _beside_earlier_curves(chart, stack)
    _draw_panels(stack, chart, thinned=False)
    stack[0].set_title(_plain(chart.title), loc="left", size=11, weight="bold", color=INK)
    for axes in stack:
        if axes.get_legend_handles_labels()[0]:
            axes.legend(fontsize=9)
    figure: Figure = stack[0].figure.figure  # that of a subfigure is the whole figure
    return figure


def _beside_earlier_curves(chart: Chart, stack: Sequence[Axes]) -> Chart:
    """With colours that are still free, and on axes wide enough for what is already drawn."""
    from matplotlib.colors import to_hex

    def widened(axis: Axis, ends: Range, earlier: Range) -> Axis:
        start, stop = sorted(
            (min(*ends, *earlier), max(*ends, *earlier)), reverse=ends[0] > ends[1]
        )
        return axis if axis.logarithmic and start <= 0 else replace(axis, start=start, stop=stop)

    x, panels = chart.x, []
    for axes, panel in zip(stack, chart.panels, strict=True):
        if not axes.has_data():
            panels.append(panel)
            continue
        shapes = chart.shapes(panel)
        taken = {to_hex(line.get_color()) for line in axes.lines}
        own = dict.fromkeys(shape.colour for shape in shapes)
        free = (colour for colour in COLOURS if colour not in taken and colour not in own)
        colours = {colour: next(free, colour) if colour in taken else colour for colour in own}
        series = [replace(shape, colour=colours[shape.colour]) for shape in shapes]
        y = widened(panel.y, chart.y_range(panel), axes.get_ylim())
        x = widened(x, replace(chart, x=x).x_range, axes.get_xlim())
        panels.append(replace(panel, y=y, series=series))
    return replace(chart, x=x, panels=panels)


def _draw_panels(stack: Sequence[Axes], chart: Chart, *, thinned: bool) -> None:
    for axes, panel in zip(stack, chart.panels, strict=True):
        _draw_series(axes, chart, panel, thinned=thinned)
        _draw_axes(axes, chart, panel)
        _draw_spot_values(axes, chart, panel)
        for each in panel.labels:
            text, side = _plain(each.text), "bottom" if each.above else "top"
            turn = 0 if each.level else 90
            drawn = axes.text(each.x, each.y, text, ha="center", va=side, size=7, rotation=turn)
            if each.level:  # it may lie on a curve
                drawn.set_bbox({"color": "white", "alpha": 0.75, "pad": 0.3, "lw": 0})
    peaks = (panel.cut_peaks for panel in chart.panels)
    cuts = [" (peaks are cut: {:.4g} to {:.4g})".format(*whole) for whole in peaks if whole]
    stack[-1].set_xlabel(_plain(chart.x.label) + "".join(cuts))


def _plain(text: str) -> str:
    """A user's text for a title or label: ``$`` starts no formula, and ``_`` hides no label."""
    line = shortened(one_line(text), _LONGEST_TEXT)
    return "\N{ZERO WIDTH SPACE}" * line.startswith("_") + line.replace("$", r"\$")


def _draw_series(axes: Axes, chart: Chart, panel: Panel, *, thinned: bool) -> None:
    x_range, labelled = chart.x_range, set()
    for shape in chart.shapes(panel):
        x, colour = shape.x, shape.colour
        label = "" if shape.label in labelled else _plain(shape.label)  # bars share a legend entry
        labelled.add(shape.label)
        if isinstance(shape, Band):
            low, high = shape.values
            axes.fill_between(x, low, high, fc=colour, alpha=shape.opacity, lw=0, label=label)
            continue
        thin = thinned and shape.mark == "none" and not chart.to_scale
        kept = extremes(chart.x.share(x, x_range), shape.y, _COLUMNS) if thin else slice(None)
        axes.plot(
            x[kept],
            shape.y[kept],
            color=colour,
            linewidth=shape.width * _POINTS_PER_PIXEL,
            linestyle="none" if not shape.width else "--" if shape.style == "dashed" else "-",
            marker={"none": "", "square": "s"}.get(shape.mark, "o"),
            markersize=_MARKER_SIZES[shape.mark],
            clip_on=shape.mark != "disc",  # a point that is singled out shows whole at an edge
            label=label,
        )


def _draw_spot_values(axes: Axes, chart: Chart, panel: Panel) -> None:
    for each in chart.spot_values(panel):
        axes.vlines(each.x, each.foot, each.y, each.bar_colour, lw=_BAR_WIDTH, zorder=1.5)
        place, units = (each.x, each.text_y), ("data", "offset points")
        axes.annotate(each.text, place, (9, 0), *units, va="center", size=9, color=each.colour)


def _draw_axes(axes: Axes, chart: Chart, panel: Panel) -> None:
    axes.set_prop_cycle(color=COLOURS)
    axes.grid(color=GRID, linewidth=0.8)
    axes.set_axisbelow(True)
    axes.tick_params(which="both", color=MUTED, labelcolor=INK, labelsize=9)
    axes.spines[:].set_color(MUTED)
    axes.spines[["top", "right"]].set_visible(False)
    x_range, y_range = chart.x_range, chart.y_range(panel)
    for letter, axis, ends in (("x", chart.x, x_range), ("y", panel.y, y_range)):
        if axis.logarithmic:
            axes.set(**{f"{letter}scale": "log"})
        if axis.logarithmic or axis.names or (letter == "x" and chart.spots):
            ticks = chart.x_ticks(8) if letter == "x" else axis.ticks(ends, 8)
            getattr(axes, f"set_{letter}ticks")(list(ticks), list(map(_plain, ticks.values())))
        else:
            getattr(axes, f"{letter}axis").get_major_formatter().set_useOffset(False)
        axes.set(**{f"{letter}lim": ends})
    axes.tick_params(which="minor", labelbottom=False, labelleft=False)
    axes.set_ylabel(_plain(panel.y.label))
    if chart.to_scale:
        axes.set_aspect("equal")
        axes.set_axis_off()


def _draw_legend(figure: Figure) -> None:
    """Below all the panels, where no curve is hidden."""
    pairs = (zip(*axes.get_legend_handles_labels(), strict=True) for axes in figure.axes)
    if found := {label: handle for pair in pairs for handle, label in pair}:
        columns = max(1, min(5, 100 // (max(map(len, found)) + 6)))
        place: Final = "outside lower center"
        figure.legend(found.values(), found, loc=place, ncols=columns, frameon=False, fontsize=9)
