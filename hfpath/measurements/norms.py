"""The norms for traps and filters (book, 6.3), held against any curves, modelled or measured."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hfpath.arrays import ComplexArray, RealArray
from hfpath.errors import InputError, quote, suggest
from hfpath.models.component import NOUNS, Band
from hfpath.models.ratings import format_band
from hfpath.quantities import format_quantity

ATTENUATION_NORM = 1.3  # dB, of a coupling filter
SEPARATOR_ATTENUATION = 1.0  # dB: the book sets no norm, but section 5.1 allows this much

SCHEMES = ("phase-to-earth", "phase-to-phase", "intra-phase")

# For line voltages in kV: the line's impedance (table 6.1) and the least blocking resistance
# (table 6.3) in ohm, for each scheme. The book knows intra-phase paths only at 330 kV.
_TABLES = {
    (35, 220): ((450, 650), (400, 570)),
    (330, 330): ((330, 480), (300, 430), (200, 290)),
    (500, 500): ((310, 440), (280, 400)),
    (750, 750): ((280, 400), (250, 400)),
}

# Below this share of a limit, a miss is the rounding of values in a file.
_ROUNDING = 1e-6


def tabulated(voltage: float | None, scheme: str | None) -> tuple[float, float]:
    """The line impedance and the least blocking resistance; by default 35-220 kV, to earth."""
    scheme = scheme or SCHEMES[0]
    if scheme not in SCHEMES:
        raise InputError(f"there is no scheme {quote(scheme)}", suggest(scheme, SCHEMES))
    kilovolts = voltage / 1e3 if voltage else 330 if scheme == "intra-phase" else 220
    for (low, high), row in _TABLES.items():
        if low <= kilovolts <= high and SCHEMES.index(scheme) < len(row):
            return row[SCHEMES.index(scheme)]
    raise InputError(
        f"the book's tables 6.1 and 6.3 have no {scheme} entry for {kilovolts:g} kV",
        "They cover 35 to 220, 330, 500 and 750 kV, and intra-phase coupling at 330 kV. "
        "Leave out --voltage and --scheme, and give --resistance or --line-impedance.",
    )


def tapping_loss(trap: ComplexArray | RealArray, line_impedance: float) -> RealArray:
    """What a trap takes from the signal when the station behind it is earthed, in dB."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return 20 * np.log10(abs(1 + line_impedance / (2 * trap)))


def blocking_loss(trap: ComplexArray | RealArray, line_impedance: float) -> RealArray:
    """How much a trap weakens the signal that leaks into a matched line behind it, in dB."""
    return 20 * np.log10(abs(1 + trap / line_impedance))


@dataclass(frozen=True, eq=False)
class Curve:
    """A quantity over frequency. ``sense`` is 1 where more is better, and -1 where less is."""

    name: str
    unit: str
    values: RealArray
    sense: int
    limit: float | None = None


@dataclass(frozen=True)
class Figure:
    """A curve's worst value at the rated frequencies. The margin is negative for a broken norm."""

    name: str
    unit: str
    worst: float
    frequency: float
    limit: float | None
    margin: float | None

    @property
    def shown(self) -> str:
        """The worst value, with enough digits to tell it from the limit."""
        short, limit = (format_quantity(v, self.unit, 4) for v in (self.worst, self.limit or 0))
        return format_quantity(self.worst, self.unit, 7) if short == limit else short

    @property
    def broken(self) -> bool:
        return self.margin is not None and self.margin < 0


@dataclass(frozen=True, eq=False)
class Check:
    """``bands`` are where every norm is met; ``rated`` where it has to be."""

    name: str
    role: str
    frequency: RealArray
    curves: tuple[Curve, ...]
    rated: tuple[Band, ...]
    bands: tuple[Band, ...]
    figures: tuple[Figure, ...]
    notes: tuple[str, ...] = ()
    line_impedance: float | None = None  # that the figures rest on, if any does

    @property
    def noun(self) -> str:
        return NOUNS.get(self.role, self.role)

    @property
    def passed(self) -> bool:
        return bool(self.bands) and not any(figure.broken for figure in self.figures)

    @property
    def verdict(self) -> str:
        where = " and ".join(map(format_band, self.rated))
        if self.passed:
            return f"meets the norm in {where}" if where else "meets the norm in the bands found"
        misses = [
            f"{figure.name} is {figure.shown} at {format_quantity(figure.frequency, 'Hz', 4)}"
            for figure in self.figures
            if figure.broken
        ]
        return f"breaks the norm in {where}: {'; '.join(misses)}" if where else "meets no norm"


def hold(
    name: str,
    role: str,
    frequency: RealArray,
    curves: Sequence[Curve],
    rated: Sequence[Band],
    notes: Sequence[str] = (),
) -> Check:
    """Find the bands and margins. Curves are taken as straight between their points."""
    bands = [(float(frequency[0]), float(frequency[-1]))]
    for curve in curves:
        if curve.limit is not None:
            slack = curve.sense * (curve.values - curve.limit) + _ROUNDING * curve.limit
            bands = _overlaps(bands, _stretches(frequency, slack))
    covered = _overlaps(rated, [(frequency[0], frequency[-1])])
    judged = covered if rated else bands
    figures = tuple(_figure(frequency, curve, judged) for curve in curves if judged)
    if not rated:
        notes = [*notes, "no band is rated, so any band passes; name one with --band"]
    elif covered != list(rated) and not any(figure.broken for figure in figures):
        raise InputError(
            f"the data span {format_band((frequency[0], frequency[-1]))}, so they cannot show "
            f"that the norm is met in {' and '.join(map(format_band, rated))}",
            "Measure the whole band, or name a part of it with --band.",
        )
    return Check(
        name, role, frequency, tuple(curves), tuple(rated), tuple(bands), figures, tuple(notes)
    )


def _stretches(frequency: RealArray, slack: RealArray) -> list[Band]:
    good = slack >= 0
    at = np.flatnonzero(good[1:] != good[:-1])
    crossings = frequency[at] + np.diff(frequency)[at] * slack[at] / (slack[at] - slack[at + 1])
    edges = [*frequency[:1][good[:1]], *crossings, *frequency[-1:][good[-1:]]]
    return [(float(a), float(b)) for a, b in zip(edges[::2], edges[1::2], strict=True)]


def _overlaps(first: Sequence[Band], second: Sequence[Band]) -> list[Band]:
    """The common parts of two lists of bands; ``second`` rises and has no overlaps."""
    lows, highs = np.reshape(second, (-1, 2)).T
    return [
        (max(low, float(lows[k])), min(high, float(highs[k])))
        for low, high in first
        for k in range(np.searchsorted(highs, low), np.searchsorted(lows, high, side="right"))
    ]


def _figure(frequency: RealArray, curve: Curve, bands: Sequence[Band]) -> Figure:
    points = np.concatenate(
        [[*band, *frequency[slice(*np.searchsorted(frequency, band))]] for band in bands]
    )
    values = np.interp(points, frequency, curve.values)
    at = np.argmin(curve.sense * values)
    margin = None
    if curve.limit is not None:
        margin = float(curve.sense * (values[at] - curve.limit))
        # Twice, so that the edge of a band that was found with this allowance lies inside it.
        margin = 0.0 if -2 * _ROUNDING * curve.limit < margin < 0 else margin
    return Figure(curve.name, curve.unit, float(values[at]), float(points[at]), curve.limit, margin)
