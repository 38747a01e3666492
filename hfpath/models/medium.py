"""Anything uniform that guides waves along N conductors, and its modes."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from hfpath.arrays import ComplexArray, RealArray

LIGHT_SPEED = 299_792_458.0
MU_0 = 4e-7 * np.pi
EPSILON_0 = 1 / (MU_0 * LIGHT_SPEED**2)
DB_PER_NEPER = 20 / np.log(10)


@dataclass(frozen=True)
class Modes:
    """Forward waves: currents ``currents[f, :, m] * exp(-gamma[f, m] x)``, in no set order."""

    gamma: ComplexArray
    currents: ComplexArray
    characteristic_admittance: ComplexArray

    def propagation(self, length: float) -> ComplexArray:
        """H = exp(-sqrt(YZ) l), which carries a wave of currents over ``length``."""
        decayed = self.currents * np.exp(-self.gamma * length)[:, None, :]
        return decayed @ np.linalg.inv(self.currents)


class Medium(ABC):
    """Base of lines, cables and coax: frozen dataclasses whose ``repr`` is their whole content."""

    @property
    @abstractmethod
    def size(self) -> int:
        """The number of conductors that have pins."""

    @abstractmethod
    def constants(self, frequency: RealArray) -> tuple[ComplexArray, ComplexArray]:
        """Series impedance and shunt admittance per metre, each shaped (frequency, N, N)."""

    def modes(self, frequency: RealArray) -> Modes:
        series, shunt = self.constants(frequency)
        squares, currents = np.linalg.eig(shunt @ series)
        # This branch of the root keeps the phase constant positive where the loss is tiny.
        gamma = 1j * np.sqrt(-squares)
        admittance = (currents / gamma[:, None, :]) @ np.linalg.solve(currents, shunt)
        return Modes(gamma, currents, admittance)
