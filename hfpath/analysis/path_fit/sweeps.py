"""Readings with the state and the ports at which they were taken, and how well a path fits them."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from hfpath.analysis.path_fit.readings import (
    ATTENUATION,
    FEWEST_POINTS,
    INPUT,
    Readings,
    model_curves,
)
from hfpath.analysis.sweep_warnings import POINTS_PER_SWING
from hfpath.description.roots import Path
from hfpath.engines import native
from hfpath.errors import InputError
from hfpath.generators.path_circuit import build_circuit
from hfpath.measurements.measurement import Measurement
from hfpath.models.path import ResolvedPath
from hfpath.models.topology import port_index, port_pair
from hfpath.numerics.arrays import RealArray
from hfpath.quantities import format_quantity

Curves = dict[str, RealArray]

# A misfit is more than noise beyond this many times the noise, with the model's own error added in
# squares; or beyond the last figure, since a coarse step makes any ripple look like noise.
_TIMES_THE_NOISE, _MODEL_ERROR_DB, _EXPLAINED_DB = 1.4, {ATTENUATION: 0.07, INPUT: 0.1}, 1.0
_FREQUENCIES = (1e3, 30e6)


@dataclass(frozen=True, eq=False)
class MeasuredSweep:
    """``ports`` are the indices of the sender and, if there is one, of the receiver."""

    readings: Readings
    ports: tuple[int, ...]
    state: str | None = None
    source: str = ""

    def sample(self, count: int) -> MeasuredSweep:
        return replace(self, readings=self.readings.sample(count))


def check_frequencies(measurement: Measurement) -> None:
    ends = measurement.frequency[[0, -1]]
    if ends[0] < _FREQUENCIES[0] or ends[1] > _FREQUENCIES[1]:
        raise InputError(
            f"the frequencies run from {' to '.join(format_quantity(f, 'Hz') for f in ends)}",
            "Check their unit: a measured path takes 1 kHz to 30 MHz.",
            file=measurement.source,
        )


def measured_ports(
    path: ResolvedPath, ports: Sequence[object] | None, readings: Readings
) -> tuple[int, ...]:
    """With no attenuation, the sender is enough."""
    if ATTENUATION not in readings.curves and len(ports or path.ports) == 1:
        return (port_index(path, ports[0]) if ports else 0,)
    return port_pair(path, ports)


def coarse_step(readings: Readings, swing: float, doubt: str) -> Iterator[str]:
    steps = (np.diff(readings.curve(name)[0]) for name in readings.curves)
    step = max((float(np.median(each)) for each in steps if len(each)), default=0.0)
    if step * POINTS_PER_SWING > swing:
        shown = [format_quantity(f, "Hz", 3) for f in (step, swing, swing / POINTS_PER_SWING)]
        yield (
            f"The step of {shown[0]} is too coarse for the ripple, whose extremes are {shown[1]} "
            f"apart. {doubt} Measure every {shown[2]} or less."
        )


def exact_curves(paths: Mapping[str | None, Path], sweeps: Sequence[MeasuredSweep]) -> list[Curves]:
    """What each sweep would read on the path in its state."""
    circuits = {state: build_circuit(path) for state, path in paths.items()}
    found = []
    for sweep in sweeps:
        circuit, readings = circuits[sweep.state], sweep.readings
        s = native.solve(circuit, readings.frequency, ports=sweep.ports)
        found.append(model_curves(s[:, :, 0], circuit.ports[sweep.ports[0]].z0, readings.curves))
    return found


def misses(misfit: Mapping[str, float], noise: Mapping[str, float], points: int) -> list[str]:
    """In words, each curve of ``noise`` whose misfit is more than noise."""
    found = []
    for name, scatter in noise.items():
        allowed = math.hypot(_TIMES_THE_NOISE * scatter, _MODEL_ERROR_DB[name])
        if points < FEWEST_POINTS:
            allowed = math.inf
        if misfit[name] > min(allowed, _EXPLAINED_DB):
            curve = name if name == ATTENUATION else "impedance"
            beside = f", where the noise is {scatter:.2f} dB" if misfit[name] > allowed else ""
            found.append(f"the {curve} by {misfit[name]:.2f} dB r.m.s.{beside}")
    return found
