"""A circuit's branches in either engine, with ngspice held against the exact solution."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from hfpath.analysis.probes.probe_points import ProbePoints
from hfpath.analysis.probes.stresses import ProbedElement, probed_elements
from hfpath.engines.fitted_netlist import AGREEMENT, FittedNetlist, fit_netlist
from hfpath.engines.native import FittedModels
from hfpath.engines.native_branches import native_phasors
from hfpath.engines.ngspice_branches import ngspice_phasors
from hfpath.errors import InputError, option
from hfpath.generators.macromodels import DEFAULT_TOLERANCE
from hfpath.generators.macromodels.block_models import fit_blocks
from hfpath.models.lines.medium import Section
from hfpath.models.path import FrequencyGrid
from hfpath.netlists.branches import Phasors
from hfpath.netlists.circuit import Circuit

MOST_READINGS = 20_000_000  # branches times frequencies

_AIM = 0.7 * AGREEMENT
_TIGHTENINGS = (0.1, 0.01, 0.001)
_FAINT = 0.01  # of what a matched load would get: a weaker reading is held against this much


@dataclass(frozen=True)
class SolvedBranches:
    """``circuit`` is the one that ran. ``distance`` is None where nothing was compared."""

    circuit: Circuit
    phasors: Phasors
    distance: float | None
    warnings: list[str]


def solve_branches(
    circuit: Circuit,
    names: ProbePoints,
    sweep: FrequencyGrid,
    driven: int,
    engine: str,
    timeout: float,
) -> SolvedBranches:
    frequency = sweep.frequencies()
    branches = sum(len(point.branches) for point in names.of(circuit))
    if branches * len(frequency) > MOST_READINGS:
        raise InputError(
            f"{len(frequency)} frequencies are too many for a probe of {branches} branches",
            f"Use at most {MOST_READINGS // branches}, or give {option('frequency', flag='at')}.",
        )
    if engine == "native":
        phasors = native_phasors(circuit, frequency, driven)
        return SolvedBranches(circuit, phasors, None, [])

    fitted, said, distance = fit_netlist(circuit, sweep), list[str](), None
    if not circuit.needs_ngspice:
        fitted = _tightened(fitted, names, sweep, driven)
    phasors = ngspice_phasors(fitted.render(metered=True), sweep, driven, timeout, said)
    if circuit.needs_ngspice:
        said.append(
            "The path holds a SPICE subcircuit, so there is no exact solution to check. The "
            "subcircuit is taken as linear about its state of rest, whatever the power."
        )
    else:
        exact = _elements(names, circuit, native_phasors(circuit, frequency, driven), driven)
        found = _elements(names, fitted.circuit, phasors, driven)
        distance, worst = _distance(found, exact, circuit.ports[driven].z0)
        if distance > AGREEMENT:
            said.append(
                f"ngspice's readings of {worst} are up to {distance:.1e} of their size from the "
                f"exact ones, which {option('engine', 'native')} gives."
            )
    return SolvedBranches(fitted.circuit, phasors, distance, fitted.warnings + said)


def _elements(
    names: ProbePoints, circuit: Circuit, phasors: Phasors, driven: int
) -> dict[str, ProbedElement]:
    """For an available power of 1 W."""
    emf = 2 * circuit.ports[driven].z0 ** 0.5
    return probed_elements(names.of(circuit), circuit, phasors, driven, emf)


def _distance(
    found: Mapping[str, ProbedElement], exact: Mapping[str, ProbedElement], z0: float
) -> tuple[float, str]:
    """The largest error in a reading against that reading's largest value, and whose it is."""
    errors = [(0.0, "")]
    for name, true in exact.items():
        for ours, theirs, least in (
            (found[name].voltage, true.voltage, _FAINT * z0**0.5),
            (found[name].current, true.current, _FAINT / z0**0.5),
            (found[name].power, true.power, 1.0),
        ):
            errors.append((float(np.abs(ours - theirs).max() / max(theirs.max(), least)), name))
    return max(errors)


def _tightened(
    fitted: FittedNetlist, names: ProbePoints, sweep: FrequencyGrid, driven: int
) -> FittedNetlist:
    """Fits that serve the ports may not serve a resonance inside, or an unused phase."""
    circuit, frequency = fitted.circuit, sweep.frequencies()
    lines = [fit for block, fit in fitted.fits.items() if isinstance(block, Section)]
    if not lines or fitted.averaging or any(fit.caveat for fit in lines):
        return fitted

    def solved(models: FittedModels) -> dict[str, ProbedElement]:
        phasors = native_phasors(circuit, frequency, driven, models)
        return _elements(names, circuit, phasors, driven)

    # Tighter lines cannot lessen a measured network's error, so it is in their reference too.
    reachable = solved({b: f.model for b, f in fitted.fits.items() if not isinstance(b, Section)})

    def error(trial: FittedNetlist) -> float:
        models = {block: fit.model for block, fit in trial.fits.items()}
        return _distance(solved(models), reachable, circuit.ports[driven].z0)[0]

    least = error(fitted)
    for share in _TIGHTENINGS:
        if least <= _AIM:
            break
        trial = replace(fitted, fits=fit_blocks(circuit, sweep, share * DEFAULT_TOLERANCE))
        if (found := error(trial)) < least:
            fitted, least = trial, found
    return fitted
