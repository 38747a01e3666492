"""A first model of a coil, read off its measured impedance."""

from __future__ import annotations

import numpy as np

from hfpath.errors import InputError
from hfpath.measurements.data import Measurement
from hfpath.models.component import PINS, Component
from hfpath.models.lumped import Element, LumpedNetwork, coil, resonating

_USUAL_Q = 100.0


def guess_coil(measurement: Measurement) -> Component:
    """L1 with its series loss RL1, and across both its capacitance CL1 and a resistor R1.

    R1 stands for the losses that grow with frequency, in the core and by eddy currents.
    """
    if measurement.magnitude is None:
        raise InputError(
            "a coil is fitted to its impedance, and this file holds none",
            "Name another file.",
            file=measurement.source,
        )
    usable = (measurement.frequency > 0) & (measurement.magnitude > 0)
    frequency, magnitude = measurement.frequency[usable], measurement.magnitude[usable]
    peak = int(np.argmax(magnitude)) if usable.any() else 0
    if peak == 0:
        raise InputError(
            "the impedance never rises with frequency, as a coil's does",
            "Measure below the coil's resonance, or name a model to start from.",
            file=measurement.source,
        )
    inductance = float(np.median((magnitude / (2 * np.pi * frequency))[:peak]))
    resonant = peak < len(magnitude) - 1
    series = magnitude[0] / _USUAL_Q
    if measurement.impedance is not None:
        series = max(series / 10, measurement.impedance[usable][0].real)
    line, bus = PINS["trap"]
    capacitance = resonating(inductance, float(frequency[peak]) * (1 if resonant else 3))
    across = float(magnitude[peak]) * (1 if resonant else _USUAL_Q)
    elements = (
        *coil("L1", line, bus, inductance, resistance=float(series), capacitance=capacitance),
        Element("R", "R1", line, bus, across, "core and eddy-current loss"),
    )
    return Component("coil", "trap", LumpedNetwork((line, bus), elements), note="coil")
