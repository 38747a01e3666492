"""The exact modes of a section on the fitting grid, and the error allowed at each sample."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hfpath.arrays import ComplexArray, RealArray
from hfpath.generators.fitting.vector_fit import PoleLimits
from hfpath.models.section import Section

_PER_DECADE = 45
_FEWEST_IN_BAND = 60
# Samples outside the band, as ratios to its edges. They keep the model sensible there.
_BELOW = np.array([1e-3, 3e-3, 0.01, 0.02, 0.04, 0.07, 0.12, 0.2, 0.3, 0.42, 0.55, 0.7, 0.85])
_ABOVE = np.geomspace(1, 30, 23)[1:]
_LOOSEST_BELOW = 0.01
_LOOSEST_ABOVE = 0.1
_GUIDE_SLACK = 8.0
_LEAST_DAMPING = 0.04


@dataclass(frozen=True, eq=False)
class Samples:
    """Mode m keeps its index across frequency: H = currents diag(exp(-exponents)) inverse."""

    band: tuple[float, float]
    frequency: RealArray
    exponents: ComplexArray
    currents: ComplexArray
    inverse: ComplexArray
    characteristic: ComplexArray

    @property
    def inside(self) -> np.ndarray:
        return (self.frequency >= self.band[0]) & (self.frequency <= self.band[1])

    @property
    def slack(self) -> RealArray:
        return np.where(self.inside, 1.0, _GUIDE_SLACK)

    @property
    def limits(self) -> PoleLimits:
        return PoleLimits(self.frequency[0] / 3, self.frequency[-1] * 30, _LEAST_DAMPING)

    def resonant_gain(self) -> RealArray:
        """How much a resonance between reflecting ends can magnify an error in H.

        It is about the reciprocal of the least loss in nepers, once the line is long enough to
        resonate. A port that sees a resonance also damps it, so a part of that is enough.
        """
        loss = np.maximum(self.exponents.real, 1e-9)
        reach = np.minimum(1, self.exponents.imag / 2) ** 3
        return np.clip((0.15 * reach / loss).max(axis=1), 1, 300)

    def allowed(self, inside: RealArray | float) -> RealArray:
        """An error that is ``inside`` within the band and grows quickly away from it."""
        low, high = self.band
        within = np.broadcast_to(inside, self.frequency.shape)[self.inside]
        edges = np.interp(self.frequency, self.frequency[self.inside], within)
        below = np.minimum(edges * (low / self.frequency) ** 3, _LOOSEST_BELOW)
        above = np.minimum(edges * (self.frequency / high) ** 6, _LOOSEST_ABOVE)
        return np.maximum(edges, np.where(self.frequency < low, below, above))


def sample_section(section: Section, band: tuple[float, float]) -> Samples:
    low, high = band
    count = max(_FEWEST_IN_BAND, round(_PER_DECADE * np.log10(high / low)))
    # A little denser at the edges, where a fit's error swings fastest.
    even = np.linspace(0, 1, count)
    inside = low * (high / low) ** (even - 0.1 * np.sin(2 * np.pi * even))
    frequency = np.concatenate([low * _BELOW, inside[:-1], [high], high * _ABOVE])
    modes = section.medium.modes(frequency)
    order = _tracks(modes.gamma / frequency[:, None], modes.currents)
    currents = np.take_along_axis(modes.currents, order[:, None, :], axis=2)
    exponents = np.take_along_axis(modes.gamma, order, axis=1) * section.length
    return Samples(
        band,
        frequency,
        exponents,
        currents,
        np.linalg.inv(currents),
        modes.characteristic_admittance,
    )


def _tracks(slowness: ComplexArray, currents: ComplexArray) -> np.ndarray:
    """At each frequency, the order of the modes that continues the previous one's."""
    count, size = slowness.shape
    steps = np.linalg.solve(currents[:-1], currents[1:])
    # The share that each new mode has in each old one, whatever the vectors' scale.
    shares = np.abs(steps * np.linalg.inv(steps).transpose(0, 2, 1))
    order = np.empty((count, size), int)
    order[0] = np.argsort(slowness[0].imag)
    for index, share in enumerate(shares):
        successor = share.argmax(axis=1)
        if len(set(successor)) < size:
            for _ in range(size):
                old, new = np.unravel_index(share.argmax(), share.shape)
                successor[old] = new
                share[old, :] = share[:, new] = -1
        order[index + 1] = successor[order[index]]
    return order
