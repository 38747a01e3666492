"""`fit auto` on synthetic traps, beside scikit-rf's vector fit and a `simulate` of example 5.1."""

from __future__ import annotations

import time
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import skrf
from skrf.vectorFitting import VectorFitting

import hfpath as hf
from benchmarks.measuring import CHECKOUT, Row, fastest, module, run
from benchmarks.planted_traps import CIRCUITS, FREQUENCY, noisy, planted_trap

SEEDS = range(1000, 1048)  # the search was developed on those under 100
NOISE = 0.01
JUDGED = np.geomspace(*FREQUENCY[[0, -1]], 3 * len(FREQUENCY) - 2)  # also between the readings
REFERENCE = 450.0  # ohm: near a trap's impedance, which suits a fit of S better than 50 ohm


class Outcome(NamedTuple):
    """``error`` is the r.m.s. of the complex impedance's distance from the truth, in per cent."""

    error: float
    elements: int
    seconds: float


def _percent_off(found: np.ndarray, truth: np.ndarray) -> float:
    return float(100 * np.sqrt(np.mean(abs(found / truth - 1) ** 2)))


def _ours(readings: np.ndarray, truth: np.ndarray) -> tuple[Outcome, float]:
    """Judged by what ngspice makes of the circuit. Also ngspice's distance from the exact S."""
    start = time.process_time()
    fit = hf.fit_component("auto", hf.Measurement(FREQUENCY, readings), error=NOISE)
    seconds, sweep = time.process_time() - start, FREQUENCY[[0, -1]]
    ran = hf.simulate_component(fit.component, sweep=sweep, points=len(truth), engine="ngspice")
    error = _percent_off(ran.input_impedance(), truth)
    return Outcome(error, len(fit.component.network.elements), seconds), ran.max_s_error


def _vector_fit(readings: np.ndarray, truth: np.ndarray, folder: Path) -> Outcome:
    """Its automatic fit, told to stop at the noise."""
    reflection = (readings - REFERENCE) / (readings + REFERENCE)
    fitting = VectorFitting(skrf.Network(f=FREQUENCY, f_unit="Hz", s=reflection, z0=REFERENCE))
    start = time.process_time()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        fitting.auto_fit(target_error=NOISE)
    seconds, found = time.process_time() - start, fitting.get_model_response(0, 0, JUDGED)
    fitting.write_spice_subcircuit_s(str(folder / "vector.sp"))
    elements = sum(line[:1].isalpha() for line in (folder / "vector.sp").read_text().splitlines())
    return Outcome(_percent_off(REFERENCE * (1 + found) / (1 - found), truth), elements, seconds)


def measure(folder: Path) -> Iterable[Row]:
    ours, theirs, distances, commands = [], [], [], []
    for index, seed in enumerate(SEEDS):
        random = np.random.default_rng(seed)
        trap = planted_trap(CIRCUITS[index % len(CIRCUITS)], random)
        truth, readings = trap(JUDGED), noisy(trap(FREQUENCY), NOISE, random)
        outcome, distance = _ours(readings, truth)
        ours.append(outcome)
        distances.append(distance)
        theirs.append(_vector_fit(readings, truth, folder))
        if index < len(CIRCUITS):
            hf.Measurement(FREQUENCY, readings).to_dataframe().to_csv(folder / "z.csv", index=False)
            commands.append(run(module("hfpath", "fit", "auto", "z.csv"), folder).cpu)
    share = 100 * np.mean([each.error <= 1 and each.elements <= 12 for each in ours])
    yield Row(f"of {len(ours)} traps, within 1 % with at most 12 parts", share, "%", at_least=90)
    yield Row("ngspice's largest distance from the exact S", max(distances), at_most=1e-4)
    for name, outcomes in (("fit auto", ours), ("scikit-rf auto_fit", theirs)):
        for field, unit in (("error", "%"), ("elements", ""), ("seconds", "s")):
            values = [getattr(each, field) for each in outcomes]
            note = f"{min(values):.3g} to {max(values):.3g}"
            yield Row(f"{name}: median {field}", float(np.median(values)), unit, note=note)
    example = module("hfpath", "simulate", CHECKOUT / "examples" / "book-5-1.xml")
    simulated, fitted = fastest(example, folder, cached=True).cpu, float(np.median(commands))
    note = f"{fitted:.3g} s against {simulated:.3g} s, with its fits cached"
    yield Row("the median command, against simulate", fitted / simulated, "times", 3, note=note)
