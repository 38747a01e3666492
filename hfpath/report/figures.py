"""Matplotlib figures in the project's style, without pyplot, so no window or backend is needed."""

from __future__ import annotations

import io
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Final

from hfpath.errors import InputError
from hfpath.files import FileName, one_line
from hfpath.report.palette import COLOURS, GRID, INK, MUTED

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

FORMATS = ("png", "svg")

_LONGEST_TEXT = 120


def plain(text: str) -> str:
    """A user's text for a title or label: ``$`` starts no formula, and ``_`` hides no label."""
    line = one_line(text)
    if len(line) > _LONGEST_TEXT:
        line = line[: _LONGEST_TEXT - 1] + "…"
    guard = "\N{ZERO WIDTH SPACE}" if line.startswith("_") else ""
    return guard + line.replace("$", r"\$")


def new_figure(title: str = "", rows: int = 1) -> tuple[Figure, list[Axes]]:
    """A figure of stacked axes that share x. ``title`` may be any text."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 1.8 + 2.4 * rows), dpi=120, layout="constrained", facecolor="white")
    panels = list(figure.subplots(rows, sharex=True, squeeze=False)[:, 0])
    for axes in panels:
        axes.set_prop_cycle(color=COLOURS)
        axes.grid(color=GRID, linewidth=0.8)
        axes.set_axisbelow(True)
        axes.margins(x=0)
        axes.ticklabel_format(useOffset=False)
        axes.tick_params(which="both", color=MUTED, labelcolor=INK, labelsize=9)
        axes.spines[:].set_color(MUTED)
        axes.spines[["top", "right"]].set_visible(False)
    if title:
        panels[0].set_title(plain(title), loc="left", color=INK, fontsize=11, fontweight="bold")
    return figure, panels


def add_legend(figure: Figure, columns: int = 3) -> None:
    """Name the labelled curves of all the axes below them, where no curve is hidden."""
    found: dict[str, Artist] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        found.update(zip(labels, handles, strict=True))
    if found:
        columns = max(1, min(columns, 100 // (max(map(len, found)) + 6)))
        place: Final = "outside lower center"
        figure.legend(found.values(), found, loc=place, ncols=columns, frameon=False, fontsize=9)


def figure_format(file: FileName) -> str:
    """``png`` or ``svg``, by the file's suffix. Call it before long work, to refuse early."""
    suffix = Path(file).suffix.lower().lstrip(".")
    if suffix not in FORMATS:
        raise InputError("a plot is a PNG or SVG file", "End its name in .png or .svg.", file=file)
    return suffix


def figure_bytes(figure: Figure, file: FileName) -> bytes:
    """The content for ``file``. One figure always gives the same bytes."""
    import matplotlib

    suffix, stream = figure_format(file), io.BytesIO()
    # savefig has no arguments for these two. SVG text stays text, in the reader's own fonts.
    settings = matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "hfpath"})
    with settings, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|.*does not support .* natively")
        figure.savefig(stream, format=suffix, metadata={"Date": None} if suffix == "svg" else None)
    return stream.getvalue()
