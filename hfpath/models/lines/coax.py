"""Coax, given by its impedance, its velocity, its loss at one frequency, and its DC resistance."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from hfpath.models.lines.medium import DB_PER_NEPER, Medium, Modes
from hfpath.numerics.arrays import ComplexPair, RealArray


class RatedMedium(Medium):
    """Like, uncoupled conductors with a real ``impedance`` and ``loss`` dB/m at frequency ``at``.

    The loss grows as the root of frequency and brings as many radians as nepers, which makes it
    causal. So ``velocity`` is that of the wave front, and a matched run loses just what is stated.
    """

    impedance: float
    velocity: float
    loss: float
    at: float

    def _wave(self, frequency: RealArray) -> ComplexPair:
        """The propagation constant and the characteristic impedance."""
        skin = self.loss / DB_PER_NEPER * np.sqrt(2j * frequency / self.at)
        gamma = 2j * np.pi * frequency / self.velocity + skin
        return gamma, np.full_like(gamma, self.impedance)

    def constants(self, frequency: RealArray) -> ComplexPair:
        gamma, impedance = (each[:, None, None] for each in self._wave(frequency))
        return gamma * impedance * np.eye(self.size), gamma / impedance * np.eye(self.size)

    def modes(self, frequency: RealArray) -> Modes:
        identity = np.tile(np.eye(self.size, dtype=complex), (len(frequency), 1, 1))
        gamma, impedance = self._wave(frequency)
        gamma = np.repeat(gamma[:, None], self.size, axis=1)
        return Modes(gamma, identity, identity / impedance[:, None, None])

    def waves(self, frequency: RealArray, length: float) -> ComplexPair:
        modes = self.modes(frequency)
        decay = np.exp(-modes.gamma * length)[:, None, :]
        return modes.characteristic_admittance, modes.currents * decay


@dataclass(frozen=True)
class CoaxMedium(RatedMedium):
    """One conductor in a screen that is at earth.

    With a DC ``resistance`` R of core and screen, in ohm/m, all the loss is in the metal. Its
    impedance is sqrt(R^2 + j k f), which is causal and passive, and k gives the stated loss. The
    characteristic impedance then rises above ``impedance`` towards low frequencies.
    """

    name: str
    impedance: float
    velocity: float
    loss: float
    at: float
    resistance: float | None = None

    @property
    def size(self) -> int:
        return 1

    def loss_db(self, frequency: RealArray, length: float) -> RealArray:
        """Of a matched run. With no resistance it is the law of Shkarin (5.7)."""
        return DB_PER_NEPER * length * self._wave(frequency)[0].real

    @property
    def highest_resistance(self) -> float:
        """The resistance that alone gives the stated loss, in ohm/m."""
        alpha, beta = self.loss / DB_PER_NEPER, 2 * math.pi * self.at / self.velocity
        return 2 * alpha * self.impedance * math.hypot(1, alpha / beta)

    def _wave(self, frequency: RealArray) -> ComplexPair:
        if self.resistance is None:
            return super()._wave(frequency)
        # The metal's reactance at ``at`` solves the quadratic that Re sqrt(ZY) = alpha gives.
        alpha, beta = self.loss / DB_PER_NEPER, 2 * math.pi * self.at / self.velocity
        half = 2 * alpha**2 * self.impedance / beta
        reactance = half + math.sqrt(half**2 + self.highest_resistance**2 - self.resistance**2)
        skin = 2 * reactance * math.hypot(reactance, self.resistance)
        metal = np.sqrt(self.resistance**2 + 1j * skin * frequency / self.at)
        lossless = 2j * np.pi * frequency / self.velocity
        ratio = np.sqrt(1 + metal / (lossless * self.impedance))
        return lossless * ratio, self.impedance * ratio
