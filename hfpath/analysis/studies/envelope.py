"""The extremes of many curves, and the channel bands that they leave."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hfpath.numerics.arrays import RealArray

Indices = NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Envelope:
    """At each frequency, over the cases, in dB.

    ``ripple_db`` is within the channel that starts at the frequency; it is NaN where the sweep
    ends too soon. ``return_loss_db`` is the least at either port. ``worst_case`` numbers the case
    behind ``highest_db`` or, in a study of ``isolation``, behind ``lowest_db``.

    With ``any_station``, all of them hold for every passive station, and are infinite where one
    can cancel the signal. ``balanced_db`` is then the worst with one impedance from each busbar to
    earth, and ``described_db`` the worst with the stations as they are described.
    """

    lowest_db: RealArray
    highest_db: RealArray
    worst_case: Indices
    ripple_db: RealArray
    return_loss_db: RealArray
    isolation: bool = False
    balanced_db: RealArray | None = None
    described_db: RealArray | None = None

    @property
    def worst_db(self) -> RealArray:
        """The attenuation in ``worst_case``."""
        return self.lowest_db if self.isolation else self.highest_db

    @property
    def worst_point(self) -> int:
        """The index of the worst frequency."""
        return int(self.lowest_db.argmin() if self.isolation else self.highest_db.argmax())

    def merged(self, other: Envelope) -> Envelope:
        """The order of merging does not matter: of equal cases the first is named."""
        equal = (other.worst_db == self.worst_db) & (other.worst_case < self.worst_case)
        worse = (np.less if self.isolation else np.greater)(other.worst_db, self.worst_db) | equal
        return Envelope(
            np.minimum(self.lowest_db, other.lowest_db),
            np.maximum(self.highest_db, other.highest_db),
            np.where(worse, other.worst_case, self.worst_case),
            np.maximum(self.ripple_db, other.ripple_db),
            np.minimum(self.return_loss_db, other.return_loss_db),
            self.isolation,
            self._worse(self.balanced_db, other.balanced_db),
            self._worse(self.described_db, other.described_db),
        )

    def _worse(self, own: RealArray | None, other: RealArray | None) -> RealArray | None:
        if own is None or other is None:
            return None
        return np.minimum(own, other) if self.isolation else np.maximum(own, other)


@dataclass(frozen=True)
class ChannelBand:
    """Any channel from ``start`` to ``stop`` (Hz) meets the limits. The figures are its worst."""

    start: float
    stop: float
    attenuation_db: float
    ripple_db: float
    return_loss_db: float


def _channel_ends(frequency: RealArray, width: float) -> Indices:
    """For each point that starts a whole channel, the first point at or past that channel's end."""
    ends = np.searchsorted(frequency, frequency + width * (1 - 1e-9))
    return ends[ends < len(frequency)]


def _in_channels(extreme: np.ufunc, curve: RealArray, ends: Indices) -> RealArray:
    edges = np.column_stack([np.arange(len(ends)), ends + 1]).ravel()
    found: RealArray = extreme.reduceat(np.append(curve, 0.0), edges)[::2]
    return found


def channel_ripple(frequency: RealArray, attenuation: RealArray, width: float) -> RealArray:
    return ripple_between(frequency, attenuation, attenuation, width)


def ripple_between(
    frequency: RealArray, lowest: RealArray, highest: RealArray, width: float
) -> RealArray:
    """The most ripple of any curve that lies between two."""
    ends = _channel_ends(frequency, width)
    high, low = _in_channels(np.maximum, highest, ends), _in_channels(np.minimum, lowest, ends)
    return np.append(high - low, np.full(len(frequency) - len(ends), np.nan))


@dataclass(frozen=True)
class NearestBand:
    """The one channel that comes nearest to the limits, and the dB by which it misses each."""

    band: ChannelBand
    misses_db: dict[str, float]


def _channel_figures(
    frequency: RealArray, envelope: Envelope, width: float
) -> tuple[Indices, RealArray, RealArray, RealArray]:
    """Of the channel from each point: its end, and its worst attenuation, ripple and match."""
    ends = _channel_ends(frequency, width)
    highest = _in_channels(np.maximum, envelope.highest_db, ends)
    match = _in_channels(np.minimum, envelope.return_loss_db, ends)
    return ends, highest, envelope.ripple_db[: len(ends)], match


def _misses(figures: Sequence[RealArray], limits: Sequence[float | None]) -> dict[str, RealArray]:
    """By each limit that is given, how far each channel is on its wrong side."""
    signs = {"attenuation": 1, "ripple": 1, "return_loss": -1}
    return {
        name: sign * (curve - limit)
        for (name, sign), curve, limit in zip(signs.items(), figures, limits, strict=True)
        if limit is not None
    }


def nearest_band(
    frequency: RealArray, envelope: Envelope, width: float, limits: Sequence[float | None]
) -> NearestBand | None:
    """That whose largest miss is smallest. None if a channel meets the limits, or none fits."""
    ends, *figures = _channel_figures(frequency, envelope, width)
    misses = _misses(figures, limits)
    if not (len(ends) and misses):
        return None
    largest = np.max(list(misses.values()), axis=0)
    if np.isnan(largest).all() or largest[best := np.nanargmin(largest)] <= 0:
        return None
    edges = frequency[[best, ends[best]]].tolist()
    return NearestBand(
        ChannelBand(*edges, *(float(curve[best]) for curve in figures)),
        {name: float(miss[best]) for name, miss in misses.items() if miss[best] > 0},
    )


def channel_bands(
    frequency: RealArray,
    envelope: Envelope,
    width: float,
    attenuation: float | None,
    ripple: float | None,
    return_loss: float | None,
) -> list[ChannelBand]:
    ends, highest, swing, match = _channel_figures(frequency, envelope, width)
    good = np.ones(len(ends), bool)
    for miss in _misses((highest, swing, match), (attenuation, ripple, return_loss)).values():
        good &= miss <= 0
    runs = np.flatnonzero(np.diff(good, prepend=False, append=False)).reshape(-1, 2)
    return [
        ChannelBand(
            float(frequency[first]),
            float(frequency[ends[after - 1]]),
            float(highest[first:after].max()),
            float(swing[first:after].max()),
            float(match[first:after].min()),
        )
        for first, after in runs
    ]
