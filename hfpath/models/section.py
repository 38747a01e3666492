"""A length of a medium, as the exact block that the native solver stamps."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from hfpath.arrays import ComplexArray, RealArray
from hfpath.models.medium import Medium, end_admittances

_BLOCK = 40_000  # entries of an N by N sweep that are worked on, or remembered, at once
_FEWEST_IN_A_BLOCK = 256  # points, so that interpolation still pays


@dataclass(frozen=True)
class Section:
    """Pins: the N conductors at the near end, then the N at the far end. Earth is the return."""

    medium: Medium
    length: float

    def admittance(self, frequency: RealArray) -> ComplexArray:
        """The nodal matrix, shaped (frequency, 2N, 2N)."""
        frequency, size = np.asarray(frequency, float), self.medium.size
        if 0 < frequency.size * size**2 <= _BLOCK:
            return _remembered(self, frequency.tobytes()).copy()
        matrix = np.empty((frequency.size, 2 * size, 2 * size), complex)
        step = max(_BLOCK // size**2, _FEWEST_IN_A_BLOCK)
        for start in range(0, frequency.size, step):
            block = slice(start, start + step)
            matrix[block] = _nodal(*self.medium.admittances(frequency[block], self.length))
        return matrix


@lru_cache(maxsize=32)
def _remembered(section: Section, frequency: bytes) -> ComplexArray:
    """Studies ask for the same section at the same frequencies over and over."""
    return _nodal(*section.medium.admittances(np.frombuffer(frequency), section.length))


def _nodal(own: ComplexArray, mutual: ComplexArray) -> ComplexArray:
    points, size, _ = own.shape
    matrix = np.empty((points, 2 * size, 2 * size), complex)
    matrix[:, :size, :size] = matrix[:, size:, size:] = own
    matrix[:, :size, size:] = matrix[:, size:, :size] = mutual
    return matrix


def wave_admittance(characteristic: ComplexArray, propagation: ComplexArray) -> ComplexArray:
    """The nodal matrix of a line with this Yc and H."""
    return _nodal(*end_admittances(characteristic, propagation))
