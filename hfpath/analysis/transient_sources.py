"""From what a user asks of a transient to its EMF, time step and duration."""

from __future__ import annotations

import math
import os
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from hfpath.arrays import RealArray
from hfpath.description.reader import HIGHEST_FREQUENCY
from hfpath.errors import InputError
from hfpath.files import FileName
from hfpath.models.stimuli import Burst, Polyline, Stimulus
from hfpath.quantities import format_quantity

Waveform = FileName | tuple[ArrayLike, ArrayLike]

MOST_WAVEFORM_POINTS = 50_000
LARGEST_VOLTAGE = 1e9

_RISE = 1e-6  # about the fastest edge that the carrier band holds
_STEPS_IN_AN_EDGE = 20
_STEPS_IN_A_CYCLE = 64  # the trapezoidal rule then shifts a resonance by under 0.1 %
_FINEST_DEFAULT_STEP = 5e-9
_FEWEST_CYCLES = 20


@dataclass
class Source:
    """An EMF, the time step and duration that suit it, and the files and warnings behind it."""

    stimulus: Stimulus
    title: str
    step: float
    duration: float
    files: tuple[str, ...] = ()
    warnings: list[str] = field(default_factory=list)


def step_source(amplitude: float, rise: float | None, settling: float) -> Source:
    """``settling`` is how long the path takes to answer, here and below."""
    rise = rise or _RISE
    edge = Polyline(np.array([0, rise]), np.array([0, amplitude], float))
    title = f"a step of {format_quantity(amplitude, 'V')} in {format_quantity(rise, 's')}"
    return Source(edge, title, min(rise, _RISE) / _STEPS_IN_AN_EDGE, rise + settling)


def burst_source(
    amplitude: float, frequency: float, length: float | None, settling: float
) -> Source:
    if not 1 <= frequency <= HIGHEST_FREQUENCY:
        raise InputError("the burst's frequency is out of range", "Check its unit.")
    cycles = round((length or max(settling, _FEWEST_CYCLES / frequency)) * frequency)
    burst = Burst(amplitude, frequency, max(1, cycles))
    shown = format_quantity(amplitude, "V"), format_quantity(frequency, "Hz")
    title = f"a burst of {shown[0]} at {shown[1]} for {format_quantity(burst.end, 's', 4)}"
    return Source(burst, title, 1 / (_STEPS_IN_A_CYCLE * frequency), burst.end + settling / 2)


def waveform_source(waveform: Waveform, settling: float) -> Source:
    files: tuple[str, ...] = ()
    notes: list[str] = []
    if isinstance(waveform, str | os.PathLike):
        from hfpath.measurements.waveform import read_waveform

        files = (os.fspath(waveform),)
        time, voltage, read = read_waveform(waveform)
        notes += read
    else:
        time, voltage = _arrays(waveform)
    file = files[0] if files else None
    if len(time) > MOST_WAVEFORM_POINTS:
        raise InputError(
            f"the waveform has {len(time)} points",
            f"Thin it out to {MOST_WAVEFORM_POINTS}.",
            file=file,
        )
    if np.abs(voltage).max() > LARGEST_VOLTAGE:
        raise InputError("the waveform's voltage is out of range", "Check its unit.", file=file)
    if time[0] < 0:
        notes.append(f"The waveform is delayed by {format_quantity(-time[0], 's')}, to start at 0.")
        time = time - time[0]
    step = float(np.clip(np.diff(time).min(), _FINEST_DEFAULT_STEP, _RISE / _STEPS_IN_AN_EDGE))
    if voltage[0]:
        notes.append(
            f"The path starts at rest, so the waveform jumps to its first {voltage[0]:g} V."
        )
        lead = min(step, time[1] - time[0]) / 2
        time, voltage = np.insert(time, 1, time[0] + lead), np.insert(voltage, 0, 0)
    if time[0] > 0:
        time, voltage = np.insert(time, 0, 0), np.insert(voltage, 0, 0)
    title = f"the waveform {os.path.basename(file)}" if file else "a waveform"
    return Source(Polyline(time, voltage), title, step, time[-1] + settling, files, notes)


def _arrays(waveform: object) -> tuple[RealArray, RealArray]:
    try:
        time, voltage = np.array(waveform, float)
        if len(time) > 1 and np.isfinite([time, voltage]).all() and np.all(np.diff(time) > 0):
            return time.reshape(len(time)), voltage.reshape(len(time))
    except (TypeError, ValueError):
        pass
    raise InputError(
        "the waveform is neither a file nor (times, voltages)",
        "Give two arrays of equal length, in seconds and volts, finite and in rising time.",
    )


def round_down(value: float) -> float:
    """To 1, 2 or 5 times a power of ten, so that the table's times are round."""
    power = 10.0 ** math.floor(math.log10(value) + 1e-9)
    return max(factor * power for factor in (1, 2, 5) if factor * power <= value * (1 + 1e-6))
