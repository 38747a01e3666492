"""S-parameters from ngspice: one AC analysis with each port driven in turn."""

from __future__ import annotations

import contextlib
import math
from dataclasses import replace

import numpy as np

from hfpath.arrays import ComplexArray, RealArray
from hfpath.engines.process import DEFAULT_TIME_LIMIT, RESULTS_FILE, Plot, Run, run_deck
from hfpath.errors import SimulatorError
from hfpath.models.path import Sweep
from hfpath.netlists.deck import (
    AC_OPTIONS,
    DRIVE,
    MOST_POINTS_A_DECADE,
    Deck,
    ac_arguments,
    point_by_point,
)

_LONGEST_STRIDE = 20


def solve(deck: Deck, sweep: Sweep, time_limit: float = DEFAULT_TIME_LIMIT) -> ComplexArray:
    """S, shaped (frequency, port, port)."""
    if arguments := ac_arguments(sweep):
        run = run_deck(_text(deck, _at_once(deck, arguments)), time_limit)
        return _scattering(deck, sweep.frequencies(), run)
    if finer := _finer_log_sweep(sweep):
        arguments, stride = finer
        fine = replace(sweep, points=(sweep.points - 1) * stride + 1)
        run = run_deck(_text(deck, _at_once(deck, arguments)), time_limit)
        # Other releases of ngspice may space the points otherwise, and go point by point.
        with contextlib.suppress(SimulatorError):
            return _scattering(deck, fine.frequencies(), run)[::stride]
    return solve_points(deck, sweep.frequencies(), time_limit)


def solve_points(deck: Deck, frequency: RealArray, time_limit: float) -> ComplexArray:
    """Slow, but takes any frequencies, and ngspice chooses its pivots anew at each."""
    analysis = point_by_point(frequency.tolist(), write_ports(deck))
    return _scattering(deck, frequency, run_deck(_text(deck, analysis), time_limit))


def _finer_log_sweep(sweep: Sweep) -> tuple[str, int] | None:
    """Arguments of ``ac`` whose every n-th point is the sweep's, and that n.

    One analysis is far quicker than one for each point. For ``dec N``, ngspice 39 takes
    floor(N * decades) equal steps that end on the stop frequency.
    """
    if sweep.scale != "log":
        return None
    decades, steps = math.log10(sweep.stop / sweep.start), sweep.points - 1
    for stride in range(1, _LONGEST_STRIDE + 1):
        density = math.ceil(stride * steps / decades)
        if density <= MOST_POINTS_A_DECADE and math.floor(density * decades) == stride * steps:
            return f"dec {density} {sweep.start:.15g} {sweep.stop:.15g}", stride
    return None


def _scattering(deck: Deck, frequency: RealArray, run: Run) -> ComplexArray:
    count = len(deck.ports)
    try:
        swept = np.concatenate([plot["frequency"].real for plot in run.plots])
        volts = np.concatenate([port_voltages(deck, plot) for plot in run.plots])
    except (KeyError, ValueError):
        raise run.failure("gave no results") from None
    if len(swept) != count * len(frequency):
        raise run.failure(f"gave {len(swept)} of {count * len(frequency)} points")
    if not np.allclose(swept, np.tile(frequency, count), rtol=1e-10, atol=0):
        raise run.failure("swept other frequencies than were asked for")
    if not np.isfinite(volts).all():
        raise run.failure("gave values that are not finite")
    root = np.sqrt([port.z0 for port in deck.rendering.circuit.ports])
    waves = volts.reshape(count, len(frequency), count).transpose(1, 2, 0) * (2 / DRIVE)
    s: ComplexArray = waves * root / root[:, None] - np.eye(count)
    return s


def port_voltages(deck: Deck, plot: Plot) -> ComplexArray:
    """The vectors that ``write_ports`` wrote, shaped (point, port)."""
    names = (f"port{number}" for number in range(1, len(deck.ports) + 1))
    # ngspice writes a vector that it takes for a voltage as v(name).
    return np.stack([plot[name if name in plot else f"v({name})"] for name in names], axis=1)


def write_ports(deck: Deck) -> list[str]:
    """Control lines that append each port's voltage to the results."""
    names = [f"port{number}" for number in range(1, len(deck.ports) + 1)]
    lets = [f"let {name} = {port.voltage}" for name, port in zip(names, deck.ports, strict=True)]
    return [*lets, f"write {RESULTS_FILE} {' '.join(names)}"]


def _at_once(deck: Deck, arguments: str) -> list[str]:
    return [f"ac {arguments}", *write_ports(deck), "destroy all"]


def _text(deck: Deck, analysis: list[str]) -> str:
    """The deck that runs ``analysis`` with each port driven in turn."""
    control = []
    for port in deck.ports:
        control += [f"alter @{port.source}[acmag] = {DRIVE:g}", *analysis]
        control += [f"alter @{port.source}[acmag] = 0"]
    options = ["set filetype=binary", "set appendwrite"]
    return deck.text([*AC_OPTIONS, deck.saved, ".control", *options, *control, "quit", ".endc"])
