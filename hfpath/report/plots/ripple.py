"""A ripple that is too dense to see is drawn pale, under its local mean."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hfpath.numerics.arrays import RealArray
from hfpath.report.drawing import tinted
from hfpath.report.plots.charts import Curve, Series

_MOST_SWINGS = 100  # more than this across a chart merge into a block
_VISIBLE_SWING = 0.02  # of the curve's range
_MEAN_WIDTH = 1 / 25  # of the sweep, and so over four swings


def is_dense(values: RealArray) -> bool:
    """Whether a curve swings so often that its line would fill an area."""
    known = values[np.isfinite(values)]
    if len(known) <= 2 * _MOST_SWINGS:
        return False
    turns = known[1:-1][np.diff(np.sign(np.diff(known))) != 0]
    span = np.ptp(np.percentile(known, (1, 99)))
    return bool(np.count_nonzero(abs(np.diff(turns)) > _VISIBLE_SWING * span) > 2 * _MOST_SWINGS)


def pale(curve: Curve) -> Curve:
    return replace(curve, colour=tinted(curve.colour), style="thin")


def with_local_means(series: Sequence[Series]) -> list[Series]:
    """Each dense curve turns pale, and gets its local mean on top. The curves have colours."""
    drawn, means = list(series), []
    for index, each in enumerate(series):
        if isinstance(each, Curve) and each.style == "solid" and is_dense(each.y):
            drawn[index] = pale(each)
            means.append(_local_mean(each))
    return [*drawn, *means]


def _local_mean(curve: Curve) -> Curve:
    """It stops short of the ends, where half a window would follow the last swing."""
    known = np.isfinite(curve.y)
    x, y = curve.x[known], curve.y[known]
    reach = round(_MEAN_WIDTH * len(y) / 2) + 1
    window = np.hanning(2 * reach + 1)  # tapered, so that it passes no ripple of any short period
    mean = np.convolve(y, window / window.sum(), "valid")
    return Curve(f"{curve.label}, local mean", x[reach:-reach], mean, curve.colour, "bold")
