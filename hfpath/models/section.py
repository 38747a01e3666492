"""A length of a medium, as the exact block that the native solver stamps."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hfpath.arrays import ComplexArray, RealArray
from hfpath.models.medium import Medium


@dataclass(frozen=True)
class Section:
    """Pins: the N conductors at the near end, then the N at the far end. Earth is the return."""

    medium: Medium
    length: float

    def admittance(self, frequency: RealArray) -> ComplexArray:
        """The nodal matrix, shaped (frequency, 2N, 2N)."""
        modes = self.medium.modes(frequency)
        return wave_admittance(modes.characteristic_admittance, modes.propagation(self.length))


def wave_admittance(characteristic: ComplexArray, propagation: ComplexArray) -> ComplexArray:
    """The nodal matrix of ``I1 = Yc V1 - H (Yc V2 + I2)`` and its mirror image."""
    identity = np.eye(propagation.shape[-1])
    carried = propagation @ characteristic
    even = np.linalg.solve(identity + propagation, characteristic - carried)
    odd = np.linalg.solve(identity - propagation, characteristic + carried)
    own, mutual = (even + odd) / 2, (even - odd) / 2
    return np.block([[own, mutual], [mutual, own]])
