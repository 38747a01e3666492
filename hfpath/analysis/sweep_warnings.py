"""Warnings about a run: a sweep that misses the ripple, and a netlist that misses the model."""

from __future__ import annotations

import math

import numpy as np

from hfpath.engines.fitted_netlist import AGREEMENT, NOTICEABLE_DB, FittedNetlist
from hfpath.errors import option, quote
from hfpath.models.equipment.testbench import loss_db
from hfpath.models.lines.medium import Section
from hfpath.models.path import (
    FrequencyGrid,
)
from hfpath.models.spot_frequencies import SpotFrequencies
from hfpath.netlists.circuit import Circuit, Part, distances
from hfpath.numerics.arrays import ComplexArray, RealArray
from hfpath.quantities import format_quantity

_SILENCE_DB = 150.0  # beyond any level meter's range
# Shkarin 6.3: take at least three points from a maximum of the ripple to the next minimum.
POINTS_PER_SWING = 3
# Rounding across a model's resistor of a microohm leaves about 1e-10 S, and each node's leak 1e-12.
_MOST_RESOLVED_OHMS = 1e7


def ripple_swing(circuit: Circuit, top: float) -> float:
    """Hertz from a maximum to a minimum by (2.7), for the point farthest from the first port."""
    media = {block.medium for block in circuit.blocks if isinstance(block, Section)}
    slowness = {m: m.modes(np.array([top])).gamma.imag.min() / (2 * np.pi * top) for m in media}

    def travel_time(part: Part) -> float:
        model = part.model
        return model.length * slowness[model.medium] if isinstance(model, Section) else 0.0

    first = circuit.ports[0]
    reached = distances(circuit.parts, (first.plus, first.minus), travel_time)
    longest = max(reached.values(), default=0.0)
    return 1 / (4 * longest) if longest > 0 else math.inf


def open_port_warnings(circuit: Circuit, frequency: RealArray, s: ComplexArray) -> list[str]:
    """For a result of ngspice that no exact solution checks."""
    for index, port in enumerate(circuit.ports):
        reflection = s[:, index, index]
        beyond = port.z0 * np.abs(1 + reflection) > _MOST_RESOLVED_OHMS * np.abs(1 - reflection)
        if beyond.any():
            return [
                f"The impedance at {quote(port.name)} is over "
                f"{format_quantity(_MOST_RESOLVED_OHMS, 'ohm', 3)} at "
                f"{format_quantity(frequency[beyond.argmax()], 'Hz', 4)}, where ngspice's rounding "
                "shows. Read it as an open circuit: its figure and its SWR are rough."
            ]
    return []


def coarse_sweep_warnings(circuit: Circuit, sweep: FrequencyGrid) -> list[str]:
    if sweep.points < 2 or isinstance(sweep, SpotFrequencies):
        return []
    swing, step = ripple_swing(circuit, sweep.stop), float(np.diff(sweep.frequencies()).max())
    if POINTS_PER_SWING * step <= swing:
        return []
    points = math.ceil((sweep.stop - sweep.start) * POINTS_PER_SWING / swing) + 1
    return [
        f"The sweep step of {format_quantity(step, 'Hz', 3)} is too coarse for the ripple, whose "
        f"extremes are {format_quantity(swing, 'Hz', 3)} apart. Each point is right, but "
        f"peaks fall between them. Use {points} linear points or more, or a narrower band."
    ]


def ngspice_warnings(
    fitted: FittedNetlist, frequency: RealArray, s: ComplexArray, exact: ComplexArray
) -> list[str]:
    """An error in S; or else one in decibels, as a small one in S is where the signal is weak."""
    circuit, misses = fitted.circuit, "misses the exact solution"
    remedy = f"Use {option('engine', 'native')} for exact figures."
    if fitted.measured_data_leads:
        misses = "differs from the native engine"
        remedy = (
            "Both engines estimate between measured points; the netlist also smooths measured data "
            "and keeps it passive. Measure more points there, or check the calibration."
        )
    errors = np.abs(s - exact).max(axis=(1, 2))
    if errors.max() > AGREEMENT:
        return [
            f"ngspice {misses} by {errors.max():.1e} in S at "
            f"{format_quantity(frequency[errors.argmax()], 'Hz')}, more than the usual "
            f"{AGREEMENT:.0e}. {remedy}"
        ]
    found, true = loss_db(s), loss_db(exact)
    errors = np.abs(np.minimum(found, _SILENCE_DB) - np.minimum(true, _SILENCE_DB))
    errors *= np.tri(len(circuit.ports), k=-1)
    if errors.max() <= NOTICEABLE_DB:
        return []
    worst = point, receiver, source = np.unravel_index(errors.argmax(), errors.shape)
    at = format_quantity(float(frequency[point]), "Hz")
    return [
        f"Attenuation from {true[errors > NOTICEABLE_DB].min():.0f} dB up is too much for the "
        f"netlist's fitted models: from {quote(circuit.ports[source].name)} to "
        f"{quote(circuit.ports[receiver].name)} at {at}, "
        f"ngspice gives {found[worst]:.1f} dB for {true[worst]:.1f} dB. {remedy}"
    ]
