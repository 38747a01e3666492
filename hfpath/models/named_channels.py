"""A network's named channels, their receivers' selectivity, and the rules of a frequency plan."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hfpath.numerics.arrays import RealArray

FrequencyRange = tuple[float, float]

SAME_FREQUENCY = 1e-3  # Hz: edges that are this close differ by rounding alone

NOISE_BASES = COMPUTED, DESIGN, HEAVY_RAIN, MEASURED = (
    "computed",
    "design",
    "heavy-rain",
    "measured",
)
USUAL_SNR_GAP = 10.0  # dB


@dataclass(frozen=True)
class SelectivityCurve:
    """A receiver's rejection in dB, at rising offsets in Hz beyond either edge of its band.

    It is 0 dB in the band, straight between the points, and level after the last.
    """

    points: tuple[tuple[float, float], ...]

    def passed(self, own: RealArray, other: RealArray) -> RealArray:
        """The share of a power, spread evenly over ``other``, that a receiver in ``own`` takes.

        Each has its two edges on the last axis.
        """
        low, high, start, stop = own[..., 0], own[..., 1], other[..., 0], other[..., 1]
        inside = np.maximum(np.minimum(high, stop) - np.maximum(low, start), 0)
        skirts = self._area(start - high, stop - high) + self._area(low - stop, low - start)
        share: RealArray = (inside + skirts) / (stop - start)
        return share

    def _area(self, near: RealArray, far: RealArray) -> RealArray:
        """The integral of the power response between two offsets, in Hz."""
        corners = [(0.0, 0.0), *self.points]
        last, floor = corners[-1]
        area = (np.maximum(far, last) - np.maximum(near, last)) * 10 ** (-floor / 10)
        for (start, level), (stop, next_level) in zip(corners, self.points, strict=False):
            if stop > start:
                a, b = np.clip(near, start, stop), np.clip(far, start, stop)
                rate = (next_level - level) / (stop - start) * math.log(10) / 10
                width = -np.expm1(-rate * (b - a)) / rate if rate else b - a
                area += width * 10 ** (-level / 10) * np.exp(-rate * (a - start))
        return np.asarray(area)


TYPICAL_SELECTIVITY = SelectivityCurve(((300.0, 65.0), (4e3, 100.0)))


@dataclass(frozen=True)
class NamedChannel:
    """One sender's signal to its receivers, which are ports. ``band`` is None until it is planned.

    Levels are in dBm, ``signal_to_noise``, ``rain`` and ``snr_gap`` in dB, and the rest in SI.
    A plan keeps it ``gap`` away from the channel that it is the ``return_of``.
    """

    name: str
    sender: str
    receivers: tuple[str, ...]
    level: float
    width: float
    signal_to_noise: float
    band: FrequencyRange | None = None
    within: FrequencyRange | None = None
    spacing: float | None = None
    selectivity: SelectivityCurve | None = None
    noise: float | None = None
    rain: float | None = None
    ice_thickness: float | None = None
    ice_length: float | None = None
    measured_noise: float | None = None
    heavy_rain: bool = False
    noise_basis: str | None = None
    sensitivity: float | None = None
    snr_gap: float | None = None
    group: str | None = None
    return_of: str | None = None
    gap: float = 0.0

    @property
    def basis(self) -> str:
        """The noise that its margin rests on. To give a measured level is to choose that."""
        if self.noise_basis:
            return self.noise_basis
        if self.measured_noise is not None:
            return MEASURED
        return HEAVY_RAIN if self.heavy_rain else COMPUTED


def schemes_of(channels: Sequence[NamedChannel]) -> NDArray[np.intp]:
    """A number for each channel. Those of a group share one, and do not interfere."""
    first: dict[str, int] = {}
    return np.array(
        [first.setdefault(c.group, i) if c.group else i for i, c in enumerate(channels)]
    )


@dataclass(frozen=True)
class ForbiddenBand:
    """For channels that end at one of ``stations``; with none named, for all."""

    band: FrequencyRange
    stations: tuple[str, ...] = ()


@dataclass(frozen=True)
class PlanningRules:
    """In Hz. A spacing is the least gap between the edges of two bands."""

    raster: float = 4e3
    origin: float = 0.0
    centred: bool = False
    band: FrequencyRange | None = None
    line_spacing: float = 0.0
    station_spacing: float | None = None
    forbidden: tuple[ForbiddenBand, ...] = ()
