"""Corona's generation, and its change with altitude, bandwidth and weather: Shkarin, 5.2."""

from __future__ import annotations

import math

import numpy as np

from hfpath.errors import InputError
from hfpath.numerics.arrays import RealArray
from hfpath.quantities import to_si

KV_PER_CM = 1e5  # in V/m
REFERENCE_BANDWIDTH = 1e3
GENERATION_SLOPE = 2.3  # dB for each kV/cm, in (5.19)
SCHEME_CONSTANT = -36.0  # A of (5.20), phase to earth and phase to phase
LOWEST_VOLTAGE = 100e3  # below 110 kV corona is not the main noise (4.2)

_PERCENT = (5, 10, 20, 30, 40, 50, 60, 70, 80, 90, 95, 99)
_EXCITATION_AT_0_DBM = 13.883  # dB over 1 µA/√m
_ABOVE_MEDIAN = (-7.8, -6.0, -4.2, -2.4, -1.4, 0.0, 1.3, 3.0, 4.8, 7.0, 8.5, 11.2)


def corona_generation(field: float | RealArray, radius: float | RealArray) -> RealArray:
    """(5.19): in dBm, not exceeded half the time."""
    level: RealArray = -67.1 + GENERATION_SLOPE * field / KV_PER_CM + 40 * np.log10(radius * 100)
    return level


def heavy_rain_generation(field: RealArray, radius: RealArray) -> RealArray:
    """In dBm at 500 kHz, from the excitation function of DL/T 691-1999. ``field`` is the crest.

    The function is 70 - 585/g + 35 lg d - 10 lg n in dB over 1 µA/√m, with g r.m.s. in kV/cm and
    d in cm. Its last term cancels when a phase's excitation is shared among n subconductors.
    """
    rms = np.maximum(field / KV_PER_CM / math.sqrt(2), 0.1)
    excitation = 70 - 585 / rms + 35 * np.log10(200 * radius)
    level: RealArray = excitation - _EXCITATION_AT_0_DBM - 10 * math.log10(9)  # 9 kHz to 1 kHz
    return level


def heavy_rain_spectrum(frequency: float) -> float:
    """DL/T 691-1999: dB against 500 kHz. It holds from 150 kHz to 4 MHz, and is level beyond."""
    return 5 * (1 - 2 * math.log10(min(max(frequency, 150e3), 4e6) / 100e3) ** 2)


def altitude_correction(altitude: float) -> float:
    """(5.21), which acts only above 300 m."""
    return altitude / 300 if altitude > 300 else 0.0


def bandwidth_correction(bandwidth: float | str) -> float:
    """(5.22)."""
    bandwidth = to_si(bandwidth, "Hz", "bandwidth")
    if not 1 <= bandwidth <= 1e6:
        raise InputError(f"the bandwidth is {bandwidth:g} Hz", "Give 1 Hz to 1 MHz.")
    return 10 * math.log10(bandwidth / REFERENCE_BANDWIDTH)


def probability_correction(percent: float | str) -> float:
    """From the median to the level that is not exceeded for this share of the time."""
    percent = to_si(percent, "%", "probability")
    if not _PERCENT[0] <= percent <= _PERCENT[-1]:
        raise InputError(
            f"no noise level is known for a probability of {percent:g} %",
            f"Give {_PERCENT[0]} % to {_PERCENT[-1]} %.",
        )
    return float(np.interp(percent, _PERCENT, _ABOVE_MEDIAN))
