"""The formulas and tables of Shkarin's section 5.2. Arguments are in SI units."""

from __future__ import annotations

import math

import numpy as np

from hfpath.arrays import RealArray
from hfpath.errors import InputError

KV_PER_CM = 1e5  # in V/m
REFERENCE_BANDWIDTH = 1e3
GENERATION_SLOPE = 2.3  # dB for each kV/cm, in (5.19)
SCHEME_CONSTANT, INTRA_PHASE_CONSTANT = -36.0, -26.0  # A of (5.20)
LOWEST_VOLTAGE = 100e3  # below 110 kV corona is not the main noise (4.2)

# Table 4.1: dBm in 1 kHz at 100 kHz, not exceeded half the time, by voltage class.
TYPICAL_LEVEL = {110: -38.0, 220: -28.0, 330: -26.0, 500: -20.0, 750: -19.0}

_PERCENT = (5, 10, 20, 30, 40, 50, 60, 70, 80, 90, 95, 99)
_ABOVE_MEDIAN = (-7.8, -6.0, -4.2, -2.4, -1.4, 0.0, 1.3, 3.0, 4.8, 7.0, 8.5, 11.2)


def working_capacitance(distance: float, radius: float, bundle: int, spacing: float) -> float:
    """(5.18): of the middle phase, in F/m; ``distance`` is that to an outer phase."""
    equivalent = (radius * spacing ** (bundle - 1)) ** (1 / bundle)
    return (66.2 / math.log(1.26 * distance / equivalent) - 1.2) * 1e-12


def gradient(
    capacitance: float, voltage: float, radius: float, bundle: int, spacing: float
) -> float:
    """(5.17): the crest of the field on the middle phase, in V/m; ``voltage`` is line to line."""
    crowding = 1.0
    if bundle > 1:
        crowding += (bundle - 1) * 2 * math.sin(math.pi / bundle) * radius / spacing
    in_book_units = (capacitance * 1e12) * (voltage / 1e3) / (bundle * radius * 100)
    return 0.0147 * crowding * in_book_units * KV_PER_CM


def generation(field: float | RealArray, radius: float | RealArray) -> RealArray:
    """(5.19): in dBm, not exceeded half the time."""
    level: RealArray = -67.1 + GENERATION_SLOPE * field / KV_PER_CM + 40 * np.log10(radius * 100)
    return level


def level(constant: float, generation_dbm: float, k4: float, alpha: RealArray) -> RealArray:
    """(5.20): dBm in 1 kHz at the matched end of an endless line; ``alpha`` is in dB/km."""
    return constant + generation_dbm - 10 * np.log10(k4 * alpha)


def altitude_correction(altitude: float) -> float:
    """(5.21), which acts only above 300 m."""
    return altitude / 300 if altitude > 300 else 0.0


def bandwidth_correction(bandwidth: float) -> float:
    """(5.22)."""
    if not 1 <= bandwidth <= 1e6:
        raise InputError(f"the bandwidth is {bandwidth:g} Hz", "Give 1 Hz to 1 MHz.")
    return 10 * math.log10(bandwidth / REFERENCE_BANDWIDTH)


def length_correction(one_way_db: RealArray) -> RealArray:
    """(5.23), as a change of level. The book's exponent lacks the length."""
    return 10 * np.log10(1 - 10 ** (-0.1 * one_way_db))


def probability_correction(percent: float) -> float:
    """From the median to the level that is not exceeded for this share of the time."""
    if not _PERCENT[0] <= percent <= _PERCENT[-1]:
        raise InputError(
            f"the book has no figure for a probability of {percent:g} %",
            f"Give {_PERCENT[0]} % to {_PERCENT[-1]} %.",
        )
    return float(np.interp(percent, _PERCENT, _ABOVE_MEDIAN))
