"""A transient in ngspice: the ports' voltages against time, with one port driven."""

from __future__ import annotations

import numpy as np

from hfpath.arrays import RealArray
from hfpath.engines.ngspice import port_voltages, write_ports
from hfpath.engines.process import RESULTS_FILE, run_deck
from hfpath.engines.realisation import Realisation
from hfpath.errors import SimulatorError
from hfpath.models.stimuli import Burst, Stimulus
from hfpath.netlists.deck import Deck

_LONGEST_TABLE = 500  # points


def solve(
    realisation: Realisation, driven: int, stimulus: Stimulus, time: RealArray, time_limit: float
) -> tuple[RealArray, str]:
    """Voltages shaped (time, port) at the even steps of ``time``, and the deck that gave them."""
    deck = Deck(realisation.render(), {driven: _sources(stimulus)})
    step, duration = float(time[1]), float(time[-1])
    # A linear circuit at rest needs no operating point, which open wires may not have.
    start = "" if realisation.circuit.needs_ngspice else " uic"
    analysis = [
        deck.saved,
        f".tran {step:.12g} {duration:.12g} 0 {step:.12g}{start}",
        ".control",
        "set filetype=binary",
        "run",
        *write_ports(deck),
        "quit",
        ".endc",
    ]
    about = f"It writes each port's voltage against time to {RESULTS_FILE}."
    text = deck.text(analysis, [about, *realisation.remarks])
    try:
        return _resampled(deck, text, time, time_limit), text
    except SimulatorError as error:
        if "--engine native" in error.remedy:  # which has no transients
            error.remedy = "Change --time-step, shorten --duration, or raise --timeout."
        raise


def _resampled(deck: Deck, text: str, time: RealArray, time_limit: float) -> RealArray:
    run = run_deck(text, time_limit)
    try:
        taken, volts = run.plots[0]["time"].real, port_voltages(deck, run.plots[0]).real
        reached = taken[-1]
    except (IndexError, KeyError):
        raise run.failure("gave no results") from None
    if reached < time[-1] * (1 - 1e-9):
        raise run.failure(f"reached only {reached:.6g} s of {time[-1]:.6g} s")
    if not np.isfinite(volts).all():
        raise run.failure("gave values that are not finite")
    # With uic the first point is just after zero.
    at_rest = volts[0] * (taken[0] == 0)
    columns = zip(volts.T, at_rest, strict=True)
    return np.stack([np.interp(time, taken, v, left=rest) for v, rest in columns], axis=1)


def _sources(stimulus: Stimulus) -> list[str]:
    if isinstance(stimulus, Burst):
        # A SIN source cannot stop, so a second one cancels it.
        return [
            f"SIN(0 {sign * stimulus.amplitude:.12g} {stimulus.frequency:.15g} {delay:.15g})"
            for sign, delay in ((1, 0.0), (-1, stimulus.end))
        ]
    time, voltage = stimulus.time, stimulus.voltage
    if len(time) <= _LONGEST_TABLE:
        return [f"PWL({_table(time, voltage, ' ')})"]
    # A PWL source searches from its first point at every step. The pwl function bisects, but
    # sets no breakpoints and extends its end segments. So each piece adds its own rise, and is flat
    # on both sides.
    pieces = []
    for first in range(0, len(time) - 1, _LONGEST_TABLE):
        piece = slice(first, first + _LONGEST_TABLE + 1)
        times = np.r_[-1, time[piece], time[-1] + 1]
        rise = np.pad(voltage[piece] - voltage[first], 1, "edge")
        pieces.append(f"pwl(time, {_table(times, rise, ', ')})")
    return pieces


def _table(time: RealArray, voltage: RealArray, gap: str) -> str:
    points = [f"{t:.15g}{gap}{v:.12g}" for t, v in zip(time, voltage, strict=True)]
    rows = (gap.join(points[first : first + 3]) for first in range(0, len(points), 3))
    return f"{gap.strip()}\n+ ".join(rows)
