"""A chart as a matplotlib figure."""

from __future__ import annotations

from typing import TYPE_CHECKING

from hfpath.report.charts import Band, Chart
from hfpath.report.figures import add_legend, new_figure, plain
from hfpath.report.palette import BAND_OPACITY, INK, MUTED
from hfpath.report.ticks import log_ticks, tick_label

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_POINTS_PER_PIXEL = 0.75


def chart_figure(chart: Chart) -> Figure:
    figure, (axes,) = new_figure(chart.title)
    for series, colour in zip(chart.series, chart.colours, strict=True):
        kilohertz, label = series.frequency / 1e3, plain(series.label)
        if isinstance(series, Band):
            axes.fill_between(
                kilohertz,
                series.low,
                series.high,
                color=colour,
                alpha=BAND_OPACITY,
                lw=0,
                label=label,
            )
            continue
        axes.plot(
            kilohertz,
            series.y,
            color=colour,
            linewidth=series.width * _POINTS_PER_PIXEL,
            linestyle="none" if not series.joined else "--" if series.style == "dashed" else "-",
            marker="o" if series.marked else "",
            markersize=3.5,
            label=label,
        )
    low, high = (end / 1e3 for end in chart.x_range)
    if chart.logarithmic:
        axes.set_xscale("log")
        ticks = log_ticks(low, high)
        axes.set_xticks(ticks, [tick_label(tick) for tick in ticks])
        axes.minorticks_off()
    axes.set(xlim=(low, high), ylim=chart.y_range)
    axes.set(xlabel="Frequency, kHz", ylabel=plain(chart.y_label))
    if peaks := chart.cut_peaks:
        axes.set_xlabel(f"Frequency, kHz (peaks are cut: {peaks[0]:.4g} to {peaks[1]:.4g})")
    if chart.origin:
        axes.set_title(plain(chart.title), loc="left", pad=20, size=11, weight="bold", color=INK)
        origin = plain(chart.origin)
        axes.annotate(origin, (0, 1), (0, 6), "axes fraction", "offset points", size=8, color=MUTED)
    add_legend(figure)
    return figure
