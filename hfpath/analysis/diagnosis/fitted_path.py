"""A diagnosis as a description: the calibrated healthy path, or a candidate's fitted values."""

from __future__ import annotations

import math
from dataclasses import dataclass

from hfpath.analysis.calibration.calibration_result import Calibration, calibration_of
from hfpath.analysis.calibration.calibration_run import chosen_unknowns, resonant_stations
from hfpath.analysis.diagnosis.hypotheses import RESONANCE_PENALTY, FaultFit, FaultHypothesis
from hfpath.analysis.path_fit.description_search import search_description
from hfpath.analysis.path_fit.fitting import Fit, Problem
from hfpath.analysis.path_fit.readings import Readings
from hfpath.analysis.path_fit.sweeps import MeasuredSweep
from hfpath.description.roots import Path
from hfpath.errors import InputError
from hfpath.models.equipment.component import in_wire
from hfpath.models.topology import all_lines

_HEALTHY_MISFIT = 3.0  # times the noise


@dataclass(frozen=True, eq=False)
class CalibratedHealthy:
    """``fit`` is the calibrated path as a candidate. ``earth_factor`` is the lines' mean."""

    calibration: Calibration
    fit: FaultFit
    earth_factor: float


def calibrated_healthy(path: Path, readings: Readings, rival: FaultFit) -> CalibratedHealthy | None:
    """The path with all the freedom of a calibration, if that explains the readings plausibly."""
    sweeps = [MeasuredSweep(readings, rival.problem.ports, path.state)]
    try:
        unknowns, _ = chosen_unknowns(path, {}, set())
    except InputError:  # there is nothing to fit, or too much
        return None
    found = search_description(path, sweeps, unknowns, resonant_stations(path, unknowns))
    calibration = calibration_of(found, sweeps, ())
    # No model holds all of a real path, and its input impedance follows the smallest error in the
    # coax. So it is enough that the attenuation is close; the rival fault must still fit worse.
    losses = [each for each in calibration.misfits if each.curve == "attenuation"]
    is_close = bool(losses) and all(each.after <= _HEALTHY_MISFIT * each.noise for each in losses)
    is_plausible = all(each.plausible for each in calibration.parameters)
    if not (found.best.at_noise or is_close) or not is_plausible:
        return None
    resonances = [
        f"station {each.station} resonates at {each.frequency_hz / 1e3:.3g} kHz"
        for each in calibration.resonances
    ]
    hypothesis = FaultHypothesis.of(calibration.path).named(
        "none",
        f"no fault; {' and '.join(resonances)}" if resonances else "no fault",
        penalty=found.best.prior_cost / 2 + RESONANCE_PENALTY * len(resonances),
    )
    problem = Problem(hypothesis, rival.problem.readings, rival.problem.ports)
    earths = [u.position(found.best.values[u.address]) for u in unknowns if u.kind == "earth"]
    factor = math.exp(sum(earths) / len(earths)) if earths else 1.0
    return CalibratedHealthy(calibration, Fit.of(problem, problem.guess()), factor)


def fitted_path(path: Path, fit: FaultFit) -> Path:
    """With the fit's lengths, earth, stations and detuned parts. No other fault is written."""
    described = {each.address: each.value for each in path.parameters()}
    values = {}
    for line in all_lines(path):
        if getattr(line, "schedule", None):
            continue
        values[f"{line.address}.length"] = fit.line_lengths[line.name]
        for address in (f"{line.address}.earth", f"{line.address}.earth-below"):
            if address in described and line in path.lines:
                values[address] = described[address] * math.exp(fit.guess.earth)
    for name, logarithm in fit.guess.stations.items():
        if isinstance(name, str) and name in described:
            values[name] = described[name] * math.exp(logarithm)
    if detuning := fit.model.scaled:
        for name, value in detuning.values(fit.guess.values[-1]).items():
            for part in detuning.parts:
                whole = f"{part.address}.{name}"
                own = in_wire(whole, part.wire)
                values[own if own in described else whole] = value
    return path.with_values({a: float(f"{x:.7g}") for a, x in values.items() if a in described})
