"""One suspect against one set of readings: its curves and residuals for any guess."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from hfpath.analysis.diagnosis.readings import ATTENUATION, Readings, model_curves, trend
from hfpath.analysis.diagnosis.suspects import Suspect
from hfpath.analysis.diagnosis.waves import Waves
from hfpath.arrays import ComplexArray, RealArray
from hfpath.simplified.formulas import WAVE_SPEED

EARTH_ERROR, MOST_EARTH_ERROR = np.log(2), np.log(4)
MOST_LEVEL_ERROR_DB = 1.0  # a healthy path may be this far from its model (Shkarin, 6.3)

# A path that loses this much more than a healthy one is cut off. The meter then reads leaks and
# noise, so all that can be said is that the reading is smooth, and at least the second figure up.
_CUT_OFF_DB, _LEAST_RISE_DB = 35.0, 15.0
# Larger differences count less than their square, so that one deep notch cannot lead the fit.
_SOFT_DB = 1.5
_USUAL_NOISE_DB = 0.3
_STEPS_PER_WAVELENGTH = 12


@dataclass(frozen=True)
class Guess:
    """The suspect's unknown lengths, and the logarithms of the factors on earth and stations."""

    lengths: RealArray
    earth: float = 0.0
    loads: Mapping[str, float] = field(default_factory=dict)
    cost: float = np.inf


@dataclass(frozen=True, eq=False)
class Problem:
    """It is exact at its own ``earth`` and ``loads``. ``healthy_db`` is the usual attenuation."""

    suspect: Suspect
    readings: Readings
    ports: tuple[int, ...]
    healthy_db: float = np.inf
    earth: float = 0.0
    loads: Mapping[str, float] = field(default_factory=dict)

    def around(self, guess: Guess, readings: Readings | None = None) -> Problem:
        # The earth is rounded, so that suspects share their modes.
        earth = round(guess.earth * 8) / 8
        return replace(self, readings=readings or self.readings, earth=earth, loads=guess.loads)

    @cached_property
    def waves(self) -> Waves:
        rest, frequency = self.suspect.loaded(self.loads), self.readings.frequency
        return Waves.of(rest, self.suspect.segments, self.ports, frequency, self.earth)

    @cached_property
    def shares(self) -> RealArray:
        return self.suspect.shares()

    @cached_property
    def table(self) -> RealArray:
        """Rows of start, low, high and usual error, with the earth in the last column."""
        rows = [(u.start, u.low, u.high, u.error) for u in self.suspect.unknowns.values()]
        return np.array([*rows, (0.0, -MOST_EARTH_ERROR, MOST_EARTH_ERROR, EARTH_ERROR)]).T

    @property
    def step(self) -> float:
        """A change of length small enough that no fit is stepped over."""
        return WAVE_SPEED / float(self.readings.frequency[-1]) / _STEPS_PER_WAVELENGTH

    def bounded(self, lengths: RealArray) -> RealArray:
        return np.clip(lengths, self.table[1, :-1], self.table[2, :-1])

    def guess(self, known: Mapping[str, float] | None = None) -> Guess:
        unknowns = self.suspect.unknowns.items()
        lengths = np.array([(known or {}).get(name, unknown.start) for name, unknown in unknowns])
        return Guess(self.bounded(lengths), self.earth, self.loads)

    def segment_lengths(self, lengths: RealArray) -> RealArray:
        return np.maximum(lengths @ self.shares, 0.0)

    def scattering(self, guess: Guess) -> ComplexArray:
        return self.waves.scattering(self.segment_lengths(guess.lengths[None]), guess.earth)[0]

    def curves(self, s: ComplexArray) -> dict[str, RealArray]:
        return model_curves(s, self.suspect.rest.ports[self.ports[0]].z0, self.readings.curves)

    def described_db(self) -> RealArray:
        """The attenuation with nothing fitted."""
        return self.curves(self.scattering(self.guess()))[ATTENUATION]

    @cached_property
    def cut_off(self) -> bool:
        return bool(np.median(self.described_db()) > self.healthy_db + _CUT_OFF_DB)

    def levelled(self, s: ComplexArray) -> dict[str, RealArray]:
        """The model's curves, with the attenuation moved as far as the suspect may be off."""
        curves, measured = self.curves(s), self.readings.curves.get(ATTENUATION)
        if measured is None:
            return curves
        if self.cut_off:
            return curves | {ATTENUATION: np.broadcast_to(self._floor, s.shape[:-1])}
        known = np.isfinite(measured)
        gap = (measured - curves[ATTENUATION])[..., known]
        if self.suspect.kind == "added-loss":
            ratio = self.readings.frequency / self.readings.frequency.mean()
            basis = np.stack([np.ones(len(ratio)), ratio])
            level = np.clip(gap @ np.linalg.pinv(basis[:, known]) @ basis, 0.0, _CUT_OFF_DB)
        else:
            level = gap.mean(axis=-1, keepdims=True).clip(-MOST_LEVEL_ERROR_DB, MOST_LEVEL_ERROR_DB)
        return curves | {ATTENUATION: curves[ATTENUATION] + level}

    @cached_property
    def _floor(self) -> RealArray:
        frequency = self.readings.frequency
        course = trend(frequency, self.readings.curves[ATTENUATION], 1)(frequency)
        return np.maximum(course, self.healthy_db + _LEAST_RISE_DB)

    def residuals(self, s: ComplexArray, unusual: RealArray) -> RealArray:
        """``unusual`` says how far each unknown is from its start, in its usual errors."""
        gaps = np.concatenate(list(self.readings.differences(self.levelled(s)).values()), axis=-1)
        softened = _SOFT_DB * np.arcsinh(gaps / _SOFT_DB)
        return np.concatenate([softened, unusual * _USUAL_NOISE_DB], axis=-1)
