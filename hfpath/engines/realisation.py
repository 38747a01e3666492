"""The netlist's models for a circuit, tightened until the whole circuit is close to exact.

A resonance of the path can magnify a block's fit error, so a block's own figure is not enough.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from hfpath.arrays import ComplexArray
from hfpath.engines import native
from hfpath.generators.fitting import DEFAULT_TOLERANCE
from hfpath.generators.stand_ins import BlockFit, fit_blocks
from hfpath.models.path import Sweep
from hfpath.netlists.circuit import Circuit, Distributed
from hfpath.netlists.render import Rendering

AGREEMENT = 1e-4  # the promised distance between the engines, in any S-parameter

_AIM = 0.7 * AGREEMENT
_TIGHTENINGS = (1.0, 0.1, 0.01, 0.001)


@dataclass(frozen=True)
class Realisation:
    """``distance`` is the largest |S - exact S| with these fits; None if there is no exact S."""

    circuit: Circuit
    fits: dict[Distributed, BlockFit]
    distance: float | None

    @property
    def warnings(self) -> list[str]:
        return [warning for fit in self.fits.values() for warning in fit.warnings]

    @property
    def remarks(self) -> list[str]:
        """For a netlist's header."""
        if self.distance is None:
            return self.warnings
        within = f"Over the sweep, S is within {self.distance:.1e} of the exact solution."
        return [within, *self.warnings]

    def render(self, **options: Any) -> Rendering:
        stand_ins = {block: fit.stand_in() for block, fit in self.fits.items()}
        return Rendering(self.circuit, stand_ins, **options)


def realise(circuit: Circuit, sweep: Sweep, exact: ComplexArray | None = None) -> Realisation:
    """``exact`` is the native solution over the sweep, if the caller has it already."""
    if circuit.needs_ngspice:
        return Realisation(circuit, fit_blocks(circuit, sweep, 0.1 * DEFAULT_TOLERANCE), None)
    frequency = sweep.frequencies()
    exact = native.solve(circuit, frequency) if exact is None else exact
    best, least = {}, np.inf
    for share in _TIGHTENINGS:
        fits = fit_blocks(circuit, sweep, share * DEFAULT_TOLERANCE)
        fitted = native.solve(circuit, frequency, {block: fit.model for block, fit in fits.items()})
        distance = float(np.abs(fitted - exact).max())
        if distance < least:
            best, least = fits, distance
        if least <= _AIM or any(fit.caveat for fit in fits.values()):
            break
    return Realisation(circuit, best, least)
