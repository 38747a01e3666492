"""The netlist's models for a circuit, tightened until the whole circuit is close to exact.

A resonance of the path can magnify a block's fit error, so a block's own figure is not enough.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from hfpath.engines import native
from hfpath.engines.averaged_spans import AveragingError, averaged_circuit, averaging_warning
from hfpath.engines.error_shares import section_tolerances
from hfpath.generators.macromodels import DEFAULT_TOLERANCE
from hfpath.generators.macromodels.block_models import BlockFit, fit_blocks, input_notes
from hfpath.models.lines.medium import Section
from hfpath.models.path import FrequencyGrid
from hfpath.netlists.circuit import Circuit, Distributed
from hfpath.netlists.deck import Deck
from hfpath.netlists.render import Rendering
from hfpath.numerics.arrays import ComplexArray
from hfpath.progress import stage

AGREEMENT = 1e-4  # the promised distance between the engines, in any S-parameter
NOTICEABLE_DB = 0.1  # an error in attenuation that a level meter would show

_AIM = 0.7 * AGREEMENT
_TIGHTENINGS = (1.0, 0.1, 0.01, 0.001)
_FEW_SECTIONS = 10  # so few are quickly solved, and their models are worth keeping for other uses
_TAILORED = (
    "Each line's model is only as close as these ports and this sweep need. For other ports or "
    "frequencies, or a transient, write a netlist with `hfpath netlist`."
)


@dataclass(frozen=True)
class FittedNetlist:
    """``distance`` is the largest |S - exact S| with these fits; None if there is no exact S.

    Where ``circuit`` has surveyed lines as uniform stretches, ``averaged`` is its own exact S.
    ``tailored`` fits serve only these ports and this sweep.
    """

    circuit: Circuit
    fits: dict[Distributed, BlockFit]
    distance: float | None
    averaged: ComplexArray | None = field(default=None, compare=False, repr=False)
    averaging: tuple[str, ...] = ()
    tailored: bool = False
    averaging_error: AveragingError | None = None

    @property
    def warnings(self) -> list[str]:
        of_fits = (warning for fit in self.fits.values() for warning in fit.warnings)
        return [*of_fits, *self.averaging]

    @property
    def measured_data_leads(self) -> bool:
        """Whether the model with the largest error is that of a measured network."""
        if any(fit.caveat for block, fit in self.fits.items() if isinstance(block, Section)):
            return False
        errors = {block: fit.model.error for block, fit in self.fits.items()}
        return bool(errors) and not isinstance(max(errors, key=errors.__getitem__), Section)

    @property
    def remarks(self) -> list[str]:
        """For a netlist's header."""
        notes = [*input_notes(self.circuit), *self.warnings]
        if self.distance is None:
            return notes
        within = f"Over the sweep, S is within {self.distance:.1e} of the exact solution."
        if 0 < self.distance <= AGREEMENT:
            sure = -20 * np.log10(self.distance / (1 - 10 ** (-NOTICEABLE_DB / 20)))
            within += f" So attenuation up to {sure:.0f} dB is within {NOTICEABLE_DB:g} dB."
        return [within, *[_TAILORED] * self.tailored, *notes]

    def render(self, **options: Any) -> Rendering:
        macromodels = {block: fit.macromodel() for block, fit in self.fits.items()}
        return Rendering(self.circuit, macromodels, **options)

    @cached_property
    def deck(self) -> Deck:
        """For the run. The file that the user gets has ammeters too."""
        with stage("writing the netlist"):
            return Deck(self.render())


def fit_netlist(
    circuit: Circuit,
    sweep: FrequencyGrid,
    exact: ComplexArray | None = None,
    *,
    tailor: bool = False,
) -> FittedNetlist:
    """``exact`` is the native solution over the sweep, if the caller has it already.

    With ``tailor``, a large circuit's models are no larger than its ports and the sweep need.
    """
    frequency = sweep.frequencies()
    if exact is None and not circuit.needs_ngspice:
        exact = native.solve(circuit, frequency)
    uniform = averaged_circuit(circuit, frequency, exact)
    if uniform is circuit:
        return _fit_uniform(circuit, sweep, exact, exact, tailor)
    if circuit.needs_ngspice or exact is None:
        return replace(_fit_uniform(uniform, sweep), averaging=(averaging_warning(None),))
    averaged = native.solve(uniform, frequency)
    fitted = _fit_uniform(uniform, sweep, averaged, exact, tailor)
    if np.abs(averaged - exact).max() <= AGREEMENT - _AIM:
        return fitted
    error = AveragingError.of(circuit, frequency, averaged, exact)
    warnings = (averaging_warning(error),)
    return replace(fitted, averaged=averaged, averaging=warnings, averaging_error=error)


def _fit_uniform(
    circuit: Circuit,
    sweep: FrequencyGrid,
    own: ComplexArray | None = None,
    exact: ComplexArray | None = None,
    tailor: bool = False,
) -> FittedNetlist:
    """The fits aim at the circuit's ``own`` solution; their distance is that from ``exact``."""
    if circuit.needs_ngspice or own is None or exact is None:
        return FittedNetlist(circuit, fit_blocks(circuit, sweep, 0.1 * DEFAULT_TOLERANCE), None)
    frequency = sweep.frequencies()

    def solved(fits: dict[Any, BlockFit]) -> ComplexArray:
        return native.solve(circuit, frequency, {block: fit.model for block, fit in fits.items()})

    sections = [block for block in circuit.blocks if isinstance(block, Section)]
    tolerances = dict.fromkeys(sections, DEFAULT_TOLERANCE)
    if tailor := tailor and len(sections) > _FEW_SECTIONS:
        tolerances = section_tolerances(circuit, frequency, own, _AIM)

    def fitted_to(share: float) -> dict[Distributed, BlockFit]:
        each = {section: share * tolerance for section, tolerance in tolerances.items()}
        return fit_blocks(circuit, sweep, each, narrow=tailor)

    fits = fitted_to(1.0)
    # Tighter sections cannot lessen a measured network's error, so it is in their reference too.
    measured = {block: fit for block, fit in fits.items() if not isinstance(block, Section)}
    reachable = solved(measured) if measured else own
    hopeless = any(fit.caveat for block, fit in fits.items() if block not in measured)
    best, least, distance = fits, np.inf, np.inf
    for share in _TIGHTENINGS:
        fits = fitted_to(share) if share < 1 else fits
        fitted = solved(fits)
        error = float(np.abs(fitted - reachable).max())
        if error < least:
            best, least, distance = fits, error, float(np.abs(fitted - exact).max())
        if least <= _AIM or hopeless:
            break
    return FittedNetlist(circuit, best, distance, tailored=tailor)
