"""The modes of a path's lines and cables."""

from __future__ import annotations

import numpy as np

from hfpath.analysis.modal_parameters import LineModes, PathModes, mode_table, stretch_title
from hfpath.display_units import route_unit
from hfpath.report.plots.charts import KILOHERTZ, Axis, Chart, Curve, Panel
from hfpath.report.views import Summary, TextTable, charts_of, summary_of


@summary_of.register
def _summary(found: PathModes) -> Summary:
    lines: Summary = []
    for stretch in found:
        header, *rows = mode_table(stretch)
        voltages = [[str(mode.number), *map(_phasor, mode.voltages)] for mode in stretch.modes]
        lines += [stretch_title(stretch), TextTable(header, rows), ""]
        lines += [TextTable(["voltages of mode", *stretch.wires], voltages), ""]
    return lines[:-1]


def _phasor(value: complex) -> str:
    # Adding zero turns -0.0 into 0.0.
    real, imaginary = (round(part, 3) + 0.0 for part in (value.real, value.imag))
    return f"{real:.3f}{imaginary:+.3f}j"


@charts_of.register
def _charts(found: PathModes) -> list[Chart]:
    """One for each stretch: ``modes``, then ``modes-2`` and so on."""
    stretches: dict[tuple[str, str], list[LineModes]] = {}
    for each in found:
        stretches.setdefault((each.name, each.condition), []).append(each)
    return [
        _chart("modes" if number == 1 else f"modes-{number}", stretch)
        for number, stretch in enumerate(stretches.values(), 1)
    ]


def _chart(name: str, stretch: list[LineModes]) -> Chart:
    stretch = sorted(stretch, key=lambda each: each.frequency)
    first, (unit, size) = stretch[0], route_unit()
    khz = np.array([each.frequency for each in stretch]) / 1e3
    losses, velocities = [], []
    for modes in zip(*(each.modes for each in stretch), strict=True):
        label = f"mode {modes[0].number}"
        losses.append(Curve(label, khz, np.array([mode.attenuation * size for mode in modes])))
        velocities.append(Curve(label, khz, np.array([mode.velocity / size for mode in modes])))
    panels = [
        Panel(Axis(f"Attenuation, dB/{unit}", logarithmic=True), losses),
        Panel(Axis(f"Velocity, {unit}/s"), velocities),
    ]
    title = f"Modes of {first.name}" + (f" under {first.condition}" if first.condition else "")
    return Chart(name, title, KILOHERTZ, panels)
