"""Fit a section of any medium, and measure how good the result is."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from hfpath.arrays import ComplexArray, RealArray
from hfpath.generators.fitting.passivity import (
    has_lossy_characteristic,
    make_passive,
    passivity_excess,
)
from hfpath.generators.fitting.rational import Rational, basis
from hfpath.generators.fitting.samples import Samples, sample_section
from hfpath.generators.fitting.terms import fit_terms
from hfpath.generators.fitting.vector_fit import fit_rational
from hfpath.generators.fitting.waves import Term, WaveModel
from hfpath.models.section import Section
from hfpath.netlists.subcircuit import Subcircuit

DEFAULT_TOLERANCE = 3e-5
_CHECK_POINTS = 401


@dataclass(frozen=True, eq=False)
class FittedSection:
    """A section's stand-in for a netlist.

    ``error`` is the largest error in any entry of the section's own S-matrix within ``band``,
    each pin being referred to its wire's surge impedance. ``passivity_excess`` is the most by
    which a wave can grow in one passage, at any frequency: 0 for a passive model.
    """

    model: WaveModel
    band: tuple[float, float]
    error: float
    passivity_excess: float

    @property
    def passive(self) -> bool:
        return self.passivity_excess == 0

    @property
    def shortest_delay(self) -> float:
        """A transient's time step must be shorter than this. Infinite if nothing gets through."""
        return min((term.delay for term in self.model.terms), default=np.inf)

    def admittance(self, frequency: RealArray) -> ComplexArray:
        """The subcircuit's nodal matrix, shaped (frequency, 2N, 2N)."""
        return self.model.admittance(np.asarray(frequency, float))

    def subcircuit(self) -> Subcircuit:
        """Pins are in the section's order: the near end's wires, then the far end's."""
        return self.model.subcircuit()


@lru_cache(maxsize=256)
def fit_section(
    section: Section, band: tuple[float, float], tolerance: float = DEFAULT_TOLERANCE
) -> FittedSection:
    """The smallest passive model found within ``tolerance`` over ``band`` (Hz), or the best one."""
    samples = sample_section(section, band)
    judge = _Judge(section, band)
    model = _fit(samples, tolerance / 3)
    return FittedSection(model, band, judge.error(model), passivity_excess(model))


def _fit(samples: Samples, goal: float) -> WaveModel:
    gain = samples.resonant_gain()
    allowed = samples.allowed(goal / gain)
    characteristic = _fit_characteristic(samples, goal / np.sqrt(gain))
    model = WaveModel(characteristic, fit_terms(samples, allowed))
    return make_passive(model, samples.frequency, allowed)


def _fit_characteristic(samples: Samples, goal: RealArray) -> Rational:
    exact = (samples.characteristic + samples.characteristic.transpose(0, 2, 1)) / 2
    weakest = np.linalg.svd(exact, compute_uv=False)[:, -1]
    allowed = samples.allowed(goal) * weakest
    slack = samples.slack * np.where(samples.frequency < samples.band[0] / 20, 10, 1)
    for guide in (slack, 1.0):
        fit = fit_rational(samples.frequency, exact, allowed, samples.limits, slack=guide)
        if has_lossy_characteristic(fit.model):
            break
    return fit.model


class _Judge:
    """The exact S-matrix on a grid that shares only its ends with the fitting grid."""

    def __init__(self, section: Section, band: tuple[float, float]) -> None:
        self.frequency = np.geomspace(*band, _CHECK_POINTS)
        middle = section.medium.modes(np.array([np.sqrt(band[0] * band[1])]))
        surge = np.abs(np.diagonal(np.linalg.inv(middle.characteristic_admittance[0])))
        root = np.tile(np.sqrt(surge), 2)
        self.reference = np.outer(root, root)
        self.exact = self.scattering(section.admittance(self.frequency))

    def scattering(self, admittance: ComplexArray) -> ComplexArray:
        identity = np.eye(len(self.reference))
        return 2 * np.linalg.inv(identity + admittance * self.reference) - identity

    def error(self, model: WaveModel) -> float:
        return float(np.abs(self.scattering(model.admittance(self.frequency)) - self.exact).max())
