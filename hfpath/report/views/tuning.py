"""The summary and the chart of a tuning."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from hfpath.analysis.result import sweep_text
from hfpath.analysis.tuning.tuning_result import TunedCurve, Tuning
from hfpath.numerics.arrays import RealArray
from hfpath.quantities import format_quantity
from hfpath.report.drawing import BLUE, ORANGE
from hfpath.report.plots.charts import (
    KILOHERTZ,
    Axis,
    Band,
    Chart,
    Curve,
    Panel,
    Series,
    Style,
    limit_line,
)
from hfpath.report.views import Summary, TextTable, charts_of, summary_of

_LEAST_LINE = 21  # fewer points are spot frequencies, and what lies between them is not known
_MOST_LISTED = 6


def _other_losses(tuning: Tuning) -> Sequence[TunedCurve]:
    """None where the goal's own curves are the losses."""
    same = [c.where for c in tuning.losses] == [c.where for c in tuning.curves]
    return () if same and tuning.goal == "loss" else tuning.losses


@summary_of.register
def _summary(tuning: Tuning) -> Summary:
    parts = [(part.address, *part.texts()) for part in tuning.parts]
    aim = f"{'minimum' if tuning.least else 'maximum'} {tuning.quantity}"
    digits = 0 if tuning.unit == "ohm" else 2
    summary: Summary = [
        f"{tuning.path.name}: tuned for the {aim} at {sweep_text(tuning.frequency)}",
        "Engine: native",
        "",
        TextTable(("part", "before", "after", "allowed"), parts),
        "",
        f"Worst {tuning.quantity}, {tuning.unit}",
        _worst_table(tuning.curves, np.max if tuning.least else np.min, digits),
    ]
    if losses := _other_losses(tuning):
        summary += ["", *_loss_summary(tuning, losses)]
    return summary


def _loss_summary(tuning: Tuning, losses: Sequence[TunedCurve]) -> Summary:
    """A few spot frequencies are listed one by one, since one may lose what another gains."""
    limits = {"at most": tuning.max_loss, "rising by at most": tuning.max_loss_rise}
    limit = "".join(f", {words} {db:g}" for words, db in limits.items() if db is not None)
    if not 1 < len(tuning.frequency) <= _MOST_LISTED:
        return [f"Worst loss, dB{limit}", _worst_table(losses, np.max, 2)]
    rows = [
        (c.state or "as described", c.where, format_quantity(hertz, "Hz"), f"{a:.2f}", f"{b:.2f}")
        for c in losses
        for hertz, a, b in zip(tuning.frequency, c.before, c.after, strict=True)
    ]
    return [f"Loss, dB{limit}", TextTable(("state", "where", "at", "before", "after"), rows, 2)]


def _worst_table(
    curves: Sequence[TunedCurve], worst: Callable[..., RealArray], digits: int
) -> TextTable:
    cases = [(c.state or "as described", c.where, worst(c.before), worst(c.after)) for c in curves]
    if len(cases) > 1:
        cases.append(
            ("all", "", worst([c.before for c in curves]), worst([c.after for c in curves]))
        )
    rows = [(state, at, *(f"{x:.{digits}f}" for x in both)) for state, at, *both in cases]
    return TextTable(("state", "where", "before", "after"), rows, left=2)


@charts_of.register
def _charts(tuning: Tuning) -> list[Chart]:
    """The goal, and under it the loss."""
    khz = tuning.frequency / 1e3
    label = f"{tuning.quantity.capitalize()}, {tuning.unit}"
    goal = _before_and_after(khz, tuning.curves, least=tuning.least)
    limit = [] if tuning.max_loss is None else [limit_line("limit", tuning.max_loss)]
    axis = Axis(label, start=None if tuning.unit == "dB" else 0)
    if losses := _other_losses(tuning):
        lost = [*_before_and_after(khz, losses, least=True), *limit]
        panels = [Panel(axis, goal), Panel(Axis("Loss, dB", least_span=1.0), lost)]
    else:
        panels = [Panel(axis, [*goal, *limit])]
    places = ", ".join(dict.fromkeys(curve.where for curve in tuning.curves))
    title, height = f"{tuning.path.name}: {places}", 0.8 if losses else 1.0
    return [Chart("tuning", title, KILOHERTZ, panels, panel_height=height)]


def _before_and_after(khz: RealArray, curves: Sequence[TunedCurve], *, least: bool) -> list[Series]:
    """The worst at each frequency, and the spread of the states and ports."""
    style: Style = "solid" if len(khz) >= _LEAST_LINE else "points"
    series: list[Series] = []
    for name, colour in (("before", ORANGE), ("after", BLUE)):
        values = np.array([getattr(curve, name) for curve in curves])
        low, high = values.min(axis=0), values.max(axis=0)
        label = f"{name}, worst case" if len(curves) > 1 else name
        series.append(Curve(label, khz, high if least else low, colour, style))
        if len(curves) > 1 and style == "solid":
            series.append(Band(f"{name}, all cases", khz, low, high, colour))
    return series
