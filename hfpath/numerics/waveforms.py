"""Waveforms at a simulator's own uneven times: comparing two, and putting one on even steps."""

from __future__ import annotations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from hfpath.numerics.arrays import RealArray

_INTERVALS = 100
_QUIET = 0.1  # of the peak: an error in a quieter stretch is held against this level
_MISSED_PEAK = 3e-3  # of the peak; 64 samples a cycle miss a sine's by 1.2e-3


def envelope(time: RealArray, values: RealArray, duration: float) -> RealArray:
    """The maximum and the negated minimum in each hundredth of the duration: (2, interval)."""
    edges = np.linspace(0, duration, _INTERVALS + 1)
    at_edges = np.interp(edges, time, values)
    interval = np.minimum(time * (_INTERVALS / duration), _INTERVALS - 1).astype(np.int64)
    return np.array(
        [
            _raised(np.maximum(sign * at_edges[:-1], sign * at_edges[1:]), interval, sign * values)
            for sign in (1, -1)
        ]
    )


def envelope_difference(first: RealArray, second: RealArray, noise: float) -> float:
    """How far either envelope leaves the other, as a share of the level there.

    Each is widened by one interval, so that a small shift of a steep front does not count. Nor
    does the phase of a ringing. A waveform below ``noise`` is held against that level.
    """
    wide_first, wide_second = _with_neighbours(first), _with_neighbours(second)
    excess = np.maximum(first - wide_second, second - wide_first).max(axis=0)
    level = np.maximum(wide_first, wide_second).max(axis=0)
    return max(0.0, float((excess / np.maximum(level, max(_QUIET * level.max(), noise))).max()))


def on_even_steps(steps: RealArray, time: RealArray, values: RealArray) -> RealArray:
    """Interpolated at ``steps``. A peak that falls between two of them is given at the nearer."""
    sampled = np.interp(steps, time, values)
    nearest = np.clip(np.rint(time / steps[1]), 1, len(steps) - 1).astype(np.int64)
    margin, result = _MISSED_PEAK * np.abs(values).max(), sampled.copy()
    # The polarity of the highest peak comes last, in case one step holds a peak of each.
    for sign in (-1, 1) if values.max() >= -values.min() else (1, -1):
        highest = _raised(sign * sampled, nearest, sign * values)
        missed = highest > _with_neighbours(sign * sampled) + margin
        result[missed] = sign * highest[missed]
    return result


def _raised(start: RealArray, index: np.ndarray, values: RealArray) -> RealArray:
    """``start``, with each entry raised to the highest value of its ``index``, which is sorted."""
    firsts = np.flatnonzero(np.diff(index, prepend=-1))
    result = start.copy()
    result[index[firsts]] = np.maximum(start[index[firsts]], np.maximum.reduceat(values, firsts))
    return result


def _with_neighbours(values: RealArray) -> RealArray:
    """The maximum of each entry and the two beside it, along the last axis."""
    padded = np.concatenate([values[..., :1], values, values[..., -1:]], axis=-1)
    return sliding_window_view(padded, 3, axis=-1).max(axis=-1)
