"""Measured curves on one frequency axis, and a model's distance from them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from hfpath.measurements.measurement import Measurement
from hfpath.models.equipment.testbench import loss_db
from hfpath.models.lines.medium import DB_PER_NEPER
from hfpath.numerics.arrays import ComplexArray, RealArray

ATTENUATION, MAGNITUDE, ANGLE, REFLECTION = "attenuation", "magnitude", "angle", "reflection"
INPUT = "input"  # in a misfit: all the curves but the attenuation

FEWEST_POINTS = 12  # that can show a ripple

# An impedance is read to about 5 % (0.4 dB), and a level to about 0.2 dB.
_IMPEDANCE_WEIGHT = 0.5
_FULL_TURN = 2 * np.pi * DB_PER_NEPER
_NEARLY_ZERO = 1e-12


def trend(frequency: RealArray, curve: RealArray, degree: int = 2) -> np.polynomial.Polynomial:
    """The slow course of a curve, which may have gaps."""
    known = np.isfinite(curve)
    degree = min(degree, int(known.sum()) // 4)
    if not degree:
        return np.polynomial.Polynomial([curve[known].mean()])
    return np.polynomial.Polynomial.fit(frequency[known], curve[known], degree)


def _gap(name: str, curve: RealArray, other: RealArray) -> RealArray:
    """0 where either is unknown, and for an angle the shorter way round."""
    gap = np.nan_to_num(curve - other)
    return (gap + _FULL_TURN / 2) % _FULL_TURN - _FULL_TURN / 2 if name == ANGLE else gap


def _measured_curves(measurement: Measurement) -> Iterator[tuple[str, RealArray]]:
    if measurement.attenuation is not None:
        yield ATTENUATION, measurement.attenuation
    if measurement.magnitude is not None:
        yield MAGNITUDE, -loss_db(measurement.magnitude)
        if measurement.impedance is not None:
            yield ANGLE, DB_PER_NEPER * np.angle(measurement.impedance)
    elif measurement.return_loss is not None:
        yield REFLECTION, 2 * DB_PER_NEPER * 10 ** (-measurement.return_loss / 20)


@dataclass(frozen=True, eq=False)
class Readings:
    """Each curve is in dB or on a like scale, and is NaN where it was not measured.

    The input impedance is its logarithm: ``magnitude`` and ``angle``. A return loss that comes
    without it is ``reflection``, which moves as much as they would.

    ``span_effect`` is what the single spans of tower schedules add to each curve of the described
    path, over the uniform stretches that stand for them in a fit.
    """

    frequency: RealArray
    curves: Mapping[str, RealArray]
    span_effect: Mapping[str, RealArray] = field(default_factory=dict)

    @classmethod
    def of(cls, measurement: Measurement, impedance: Measurement | None = None) -> Readings:
        """``impedance`` replaces what the first measurement says of the input."""
        found = {name: (measurement.frequency, c) for name, c in _measured_curves(measurement)}
        if impedance is not None:
            found = {name: pair for name, pair in found.items() if name == ATTENUATION}
            curves = _measured_curves(impedance)
            found |= {name: (impedance.frequency, c) for name, c in curves if name != ATTENUATION}
        frequency = np.unique(np.concatenate([f for f, _ in found.values()]))
        spread = {name: np.full(len(frequency), np.nan) for name in found}
        for name, (own, curve) in found.items():
            spread[name][np.searchsorted(frequency, own)] = curve
        return cls(frequency, spread)

    def curve(self, name: str) -> tuple[RealArray, RealArray]:
        """The frequencies and values of one curve, without gaps."""
        known = np.isfinite(self.curves[name])
        return self.frequency[known], self.curves[name][known]

    def sample(self, count: int) -> Readings:
        """About ``count`` points of each curve, unevenly spaced so that no ripple is aliased."""
        kept = []
        for curve in self.curves.values():
            known = np.flatnonzero(np.isfinite(curve))
            edges = np.unique(np.linspace(0, len(known), count + 1).astype(int))
            kept.append(known[np.random.default_rng(0).integers(edges[:-1], edges[1:])])
        index = np.unique(np.concatenate(kept))
        return Readings(
            self.frequency[index],
            {name: curve[index] for name, curve in self.curves.items()},
            {name: effect[index] for name, effect in self.span_effect.items()},
        )

    def with_span_effect(self, exact: ComplexArray, uniform: ComplexArray, z0: float) -> Readings:
        """From S of the described path, span by span and in uniform stretches."""
        true, averaged = (model_curves(s, z0, self.curves) for s in (exact, uniform))
        effect = {name: _gap(name, true[name], averaged[name]) for name in self.curves}
        return replace(self, span_effect=effect)

    def span_shares(self, model: Mapping[str, RealArray]) -> dict[str, RealArray]:
        """How much of each curve's span effect the readings show beyond a model, from 0 to 1.

        A healthy path shows all of it. A fault that hides the line or moves its ripple shows less.
        """
        shares = {}
        for name, effect in self.span_effect.items():
            known = np.isfinite(self.curves[name])
            pattern = np.where(known, effect, 0.0)
            if name == ATTENUATION:  # its level is fitted apart
                pattern = np.where(known, effect - effect[known].mean(), 0.0)
            gap = _gap(name, self.curves[name], model[name])
            share = (gap * pattern).sum(axis=-1, keepdims=True) / (pattern @ pattern + _NEARLY_ZERO)
            shares[name] = share.clip(0.0, 1.0)
        return shares

    def with_spans(
        self, model: Mapping[str, RealArray], shares: Mapping[str, RealArray]
    ) -> dict[str, RealArray]:
        """A model's curves, with these shares of the span effect added."""
        added = {name: model[name] + shares[name] * self.span_effect[name] for name in shares}
        return {**model, **added}

    def with_attenuation(self, attenuation: RealArray) -> Readings:
        return replace(self, curves={**self.curves, ATTENUATION: attenuation})

    def differences(self, model: Mapping[str, RealArray]) -> dict[str, RealArray]:
        """Measured minus model, weighted by the instrument's accuracy; 0 in the gaps."""
        found: dict[str, RealArray] = {}
        for name, curve in self.curves.items():
            gap = _gap(name, curve, model[name])
            found[name] = gap if name == ATTENUATION else gap * _IMPEDANCE_WEIGHT
        return found

    def misfit(self, differences: Mapping[str, RealArray]) -> dict[str, float]:
        """The r.m.s. in dB of the attenuation, and of the ``input``: the other curves together."""
        squares: dict[str, list[float]] = {}
        for name, gap in differences.items():
            mean = (gap**2).sum() / np.isfinite(self.curves[name]).sum()
            if name == ATTENUATION:
                squares[name] = [mean]
            else:
                squares.setdefault(INPUT, []).append(mean / _IMPEDANCE_WEIGHT**2)
        return {name: float(np.sqrt(np.mean(each))) for name, each in squares.items()}

    def noise(self, differences: Mapping[str, RealArray]) -> dict[str, float]:
        """The part of ``misfit`` that changes at random from point to point.

        Fourth differences take out what is smooth, and leave white noise at 70 times its variance.
        """
        scatter = {}
        for name, gap in differences.items():
            known = np.isfinite(self.curves[name])
            rms = np.sqrt(np.mean(np.diff(gap[known], 4) ** 2) / 70) if known.sum() > 4 else 0.0
            scatter[name] = rms * known
        return self.misfit(scatter)


def model_curves(s: ComplexArray, z0: float, names: Mapping[str, object]) -> dict[str, RealArray]:
    """From S at the sender and, last, at the receiver."""
    curves = {ATTENUATION: loss_db(s[..., -1])}
    if MAGNITUDE in names:
        reflection = s[..., 0] * (1 - _NEARLY_ZERO)
        logarithm = DB_PER_NEPER * np.log(z0 * (1 + reflection) / (1 - reflection))
        curves |= {MAGNITUDE: logarithm.real, ANGLE: logarithm.imag}
    if REFLECTION in names:
        curves[REFLECTION] = 2 * DB_PER_NEPER * np.abs(s[..., 0])
    return curves


def as_read(name: str, curve: RealArray) -> RealArray:
    """A fit holds all its curves on one scale; an instrument shows each in its own unit."""
    if name == REFLECTION:
        return loss_db(curve / (2 * DB_PER_NEPER))
    if name == ANGLE:
        return np.degrees(curve / DB_PER_NEPER)
    return 10 ** (curve / 20) if name == MAGNITUDE else curve
