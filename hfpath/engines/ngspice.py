"""S-parameters from ngspice: one AC analysis with each port driven in turn."""

from __future__ import annotations

import numpy as np

from hfpath.arrays import ComplexArray
from hfpath.engines.process import DEFAULT_TIME_LIMIT, RESULTS_FILE, Plot, run_deck
from hfpath.models.path import Sweep
from hfpath.netlists.deck import AC_OPTIONS, DRIVE, Deck, ac_arguments, point_by_point


def solve(deck: Deck, sweep: Sweep, time_limit: float = DEFAULT_TIME_LIMIT) -> ComplexArray:
    """S, shaped (frequency, port, port)."""
    frequency, count = sweep.frequencies(), len(deck.ports)
    run = run_deck(deck.text(_analysis(deck, sweep)), time_limit)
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


def _analysis(deck: Deck, sweep: Sweep) -> list[str]:
    arguments, write = ac_arguments(sweep), write_ports(deck)
    if arguments:
        analyse = [f"ac {arguments}", *write, "destroy all"]
    else:
        analyse = point_by_point(sweep.frequencies().tolist(), write)
    control = []
    for port in deck.ports:
        control += [f"alter @{port.source}[acmag] = {DRIVE:g}", *analyse]
        control += [f"alter @{port.source}[acmag] = 0"]
    options = ["set filetype=binary", "set appendwrite"]
    return [*AC_OPTIONS, deck.saved, ".control", *options, *control, "quit", ".endc"]
