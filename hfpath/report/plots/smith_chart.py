"""Impedances as reflection coefficients, on the circles of constant resistance and reactance."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from hfpath.numerics.arrays import ComplexArray
from hfpath.report.drawing import GRID, MUTED
from hfpath.report.plots.charts import Axis, Chart, Curve, Label, Panel

_STEPS = (0.2, 0.5, 1.0, 2.0, 5.0)  # of the reference impedance
REACH = 1.13  # the unit circle, and room for its labels
_HEIGHT = 1.5
_POINTS_IN_A_CIRCLE = 90


def reflection(impedance: ComplexArray, reference: float) -> ComplexArray:
    return (impedance - reference) / (impedance + reference)


def smith_chart(name: str, title: str, curves: Sequence[Curve], reference: float) -> Chart:
    """Each curve has the real part of a reflection as ``x``, and the imaginary part as ``y``."""
    labels = [
        Label(f"{r * reference:.3g}", (r - 1) / (r + 1), 0, above=True, level=True) for r in _STEPS
    ]
    for x in (*_STEPS, *(-step for step in _STEPS)):
        rim = (1j * x - 1) / (1j * x + 1)
        text = f"{'+' if x > 0 else '−'}j{abs(x) * reference:.3g}"
        labels.append(Label(text, 1.12 * rim.real, 1.01 * rim.imag, above=x > 0, level=True))
    panel = Panel(
        Axis("Reflection, imaginary", start=-REACH, stop=REACH),
        [*_grid(), *curves],
        labels=labels,
    )
    across = Axis("Reflection, real", start=-REACH, stop=REACH)
    note = f"Labels are in ohms, and the centre is {reference:g} Ω."
    return Chart(name, title, across, [panel], note, note, _HEIGHT, to_scale=True)


def _grid() -> Iterator[Curve]:
    def line(impedance: ComplexArray, colour: str = GRID) -> Curve:
        points = reflection(impedance, 1)
        return Curve("", points.real, points.imag, colour, "solid", "none")

    # The tangent spaces the points evenly around each circle.
    half = np.tan(np.linspace(0, np.pi / 2, _POINTS_IN_A_CIRCLE // 2))
    whole = np.r_[-half[::-1], half]
    for step in _STEPS:
        yield line(step + 1j * (1 + step) * whole)
        for sign in (1, -1):
            yield line((1 + step) * half + 1j * sign * step)
    yield line(half + 0j)
    yield line(1j * whole, MUTED)
