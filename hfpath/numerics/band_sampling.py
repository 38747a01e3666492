"""A complex response over bands of frequency, sampled until no notch can hide between samples.

A band is cut into panels of nine samples. A network's response is a ratio of smooth functions, so
a rational curve through them shows even a resonance that lies between two. A panel is halved until
that curve agrees with one of lower degree, and changes little from each of its points to the next.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hfpath.numerics.arrays import ComplexArray, RealArray

Indices = NDArray[np.intp]
# Takes each panel's band, by index, and its frequencies; gives the response at them.
Responder = Callable[[Indices, RealArray], ComplexArray]

_STEPS = 8  # between the samples of a panel
_SAMPLES = np.arange(_STEPS + 1.0)
_CURVE = np.linspace(0, _STEPS, 8 * _STEPS + 1)
_DEGREE_4, _DEGREE_3 = [0, 2, 4, 6, 8], [0, 3, 5, 8]  # the samples that support each curve
_AGREEMENT = 0.005  # of the response: 0.04 dB. The better curve is far closer than that.
_LARGEST_CHANGE = 0.3  # of the response, between two points of the curve
_NARROWEST_PANEL = 0.1  # Hz
_NO_RESPONSE = 1e-11  # below this there is only rounding to resolve
_PANELS_AT_ONCE = 10_000


@dataclass(frozen=True)
class BandCurve:
    """A response at rising frequencies in Hz, from edge to edge and close enough to interpolate."""

    frequency: RealArray
    response: ComplexArray


@dataclass(frozen=True)
class SampledBands:
    """By band: the minimum of the squared magnitude and, if they were asked for, the curves."""

    minimum: RealArray
    curves: list[BandCurve]


def first_panels(band: RealArray, step: float) -> RealArray:
    """Their edges, shaped (panel, 2). The last may overlap the one before it.

    So all samples lie whole steps from an edge, and bands on a raster share them.
    """
    low, high = band
    span = _STEPS * step
    while span > (high - low) * (1 + 1e-9):
        span /= 2
    starts = np.minimum(low + span * np.arange(np.ceil((high - low) / span - 1e-9)), high - span)
    return np.column_stack([starts, starts + span])


def panel_frequencies(panels: RealArray) -> RealArray:
    """Shaped (panel, sample). They are rounded, so that equal ones are solved once."""
    return np.round(panels[:, :1] + np.diff(panels) * _SAMPLES / _STEPS, 6)


def sample_bands(
    respond: Responder, bands: RealArray, step: float, *, keep_curves: bool = False
) -> SampledBands:
    """Start with samples at most ``step`` apart. No band's result depends on the other bands."""
    distinct, which = np.unique(bands, axis=0, return_inverse=True)
    cuts = [first_panels(band, step) for band in distinct]
    each = [cuts[index] for index in which.ravel()]
    panels, owners = np.concatenate(each), np.repeat(np.arange(len(bands)), list(map(len, each)))
    minimum = np.full(len(bands), np.inf)
    pieces: list[list[tuple[RealArray, ComplexArray]]] = [[] for _ in bands] if keep_curves else []
    while len(panels):
        samples, settled = respond(owners, panel_frequencies(panels)), np.empty(len(panels), bool)
        for first in range(0, len(panels), _PANELS_AT_ONCE):
            some = slice(first, first + _PANELS_AT_ONCE)
            curves, trusted = _interpolated(samples[some])
            settled[some] = good = trusted | (np.diff(panels[some])[:, 0] < _NARROWEST_PANEL)
            np.minimum.at(minimum, owners[some][good], _minimum_square(curves[good]))
            for row in np.flatnonzero(good) if keep_curves else ():
                pieces[owners[some][row]].append((panels[some][row], curves[row]))
        low, high = panels[~settled].T
        middle = (low + high) / 2
        panels = np.column_stack([np.append(low, middle), np.append(middle, high)])
        owners = np.tile(owners[~settled], 2)
    return SampledBands(minimum, [_joined(each) for each in pieces])


def panel_peaks(power: NDArray[np.float32]) -> NDArray[np.float32]:
    """The top of a parabola through the logarithms of the highest three of each panel's samples.

    The first two axes are (panel, sample), and the second is lost. No more samples are taken.
    """
    middle = np.clip(power.argmax(axis=1, keepdims=True), 1, _STEPS - 1)
    three = (np.take_along_axis(power, middle + offset, axis=1)[:, 0] for offset in (-1, 0, 1))
    before, at, after = (np.log(np.maximum(each, _NO_RESPONSE**2)) for each in three)
    slope, bend = (after - before) / 2, 2 * at - before - after
    inside = np.abs(slope) < bend
    top = np.exp(at + slope**2 / (2 * np.where(inside, bend, np.inf)))
    return np.asarray(np.maximum(np.where(inside, top, 0), power.max(axis=1)))


def _interpolated(samples: ComplexArray) -> tuple[ComplexArray, NDArray[np.bool_]]:
    """Each panel's curve, and whether it can be trusted."""
    size = np.abs(samples).max(axis=1, keepdims=True)
    # A line's delay only turns the phase, and would use up the curves' degrees.
    turn = np.angle(np.sum(samples[:, 1:] * samples[:, :-1].conj(), axis=1, keepdims=True))
    level = samples * np.exp(-1j * turn * _SAMPLES) / np.maximum(size, _NO_RESPONSE**2)
    curve, check = _rational(level, _DEGREE_4), _rational(level, _DEGREE_3)
    magnitude = np.abs(curve)
    agrees = np.all(np.abs(curve - check) <= _AGREEMENT * magnitude, axis=1)
    smooth = np.all(np.abs(np.diff(curve)) <= _LARGEST_CHANGE * magnitude[:, 1:], axis=1)
    silent = size[:, 0] < _NO_RESPONSE
    curve[silent] = 1
    return curve * size * np.exp(1j * turn * _CURVE), (agrees & smooth) | silent


def _rational(samples: ComplexArray, support: list[int]) -> ComplexArray:
    """The barycentric curve through the ``support`` that comes nearest to the other samples.

    Its weights are the null vector of the Loewner matrix (Antoulas and Anderson, 1986). One step of
    inverse iteration finds it, from weights that give no pole if the samples leave a choice.
    """
    others = np.setdiff1d(np.arange(_STEPS + 1), support)
    held = samples[:, support]
    loewner = (samples[:, others, None] - held[:, None]) / (others[:, None] - _SAMPLES[support])
    normal = loewner.conj().swapaxes(1, 2) @ loewner + 1e-14 * np.eye(len(support))
    alternating = np.broadcast_to((-1.0) ** np.arange(len(support)), held.shape)
    weights = np.linalg.solve(normal, alternating[:, :, None])[:, :, 0]
    cauchy = 1 / (_CURVE + 1e-11 - _SAMPLES[support, None])  # just beside the support, not on it
    with np.errstate(all="ignore"):  # a pole on the curve fails the checks
        return np.asarray((weights * held) @ cauchy / (weights @ cauchy))


def _minimum_square(curves: ComplexArray) -> RealArray:
    """By a parabola through the lowest three points, which is what the floor of a notch is."""
    power, rows = np.abs(curves) ** 2, np.arange(len(curves))
    middle = np.clip(power.argmin(axis=1), 1, power.shape[1] - 2)
    before, at, after = (power[rows, middle + offset] for offset in (-1, 0, 1))
    slope, bend = (after - before) / 2, before - 2 * at + after
    inside = np.abs(slope) < bend
    floor = np.where(inside, at - slope**2 / (2 * np.where(inside, bend, 1)), np.inf)
    return np.asarray(np.clip(floor, 0, power.min(axis=1)))


def _joined(pieces: list[tuple[RealArray, ComplexArray]]) -> BandCurve:
    frequencies, responses, reached = [], [], -np.inf
    for (low, high), curve in sorted(pieces, key=lambda piece: piece[0][0]):
        frequency = np.linspace(low, high, len(curve))
        new = frequency > reached + (frequency[1] - frequency[0]) / 2
        frequencies.append(frequency[new])
        responses.append(curve[new])
        reached = max(reached, high)
    return BandCurve(np.concatenate(frequencies), np.concatenate(responses))
