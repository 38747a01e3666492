"""A calibration: the misfit before and after, the values with their intervals, and the curves."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import cycle

from hfpath.analysis.calibration.calibration_result import (
    Calibration,
    ComparedSweep,
    FittedValue,
    compared_sweeps,
)
from hfpath.analysis.path_fit.readings import as_read
from hfpath.display_units import readable
from hfpath.report.drawing import BLUE, GREEN, INK, ORANGE
from hfpath.report.plots.charts import Axis, Chart, Curve, Panel
from hfpath.report.views import Summary, TextTable, charts_of, summary_of
from hfpath.report.views.diagnosis import READING_AXES

_PANELS_IN_A_CHART = 6
_MEASURED_COLOURS = (INK, GREEN)  # in turn, so that neighbouring sweeps can be told apart


@summary_of.register
def calibration_summary(found: Calibration) -> Summary:
    answer = "The calibrated path fits the measurements down to their noise."
    if not found.explained:
        answer = "The misfit stays above the noise, so do not take the values as the path's own."
        if found.widening > 1:
            answer += f" Their intervals are widened up to {found.widening:.1f} times for it."
    elif not all(each.plausible for each in found.parameters):
        answer = "The measurements are fitted down to their noise, but with implausible values."
    misfits = [
        [
            each.source,
            each.state or "as described",
            f"{each.curve} {'from' if each.unit == 'dB' else 'at'} {each.port}, {each.unit}",
            *(f"{figure:.2f}" for figure in (each.before, each.after, each.noise)),
        ]
        for each in found.misfits
    ]
    header = ["parameter", "described", "calibrated", "95 % interval", ""]
    return [
        answer,
        "",
        TextTable(["file", "state", "r.m.s. misfit", "before", "after", "noise"], misfits, left=3),
        "",
        TextTable(header, [_row(each) for each in found.parameters], notes=True),
        *_remarks(found),
    ]


def _row(each: FittedValue) -> list[str]:
    # A value is shown finely enough that the ends of its interval differ.
    digits = 3
    while digits < 6 and each.high - each.low < abs(each.value) * 10 ** (2 - digits) / 2:
        digits += 1

    def shown(value: float, digits: int = digits) -> str:
        return readable(value, each.unit, digits).strip()

    notes = ["implausible"] * (not each.plausible) + ["not determined"] * (not each.determined)
    return [
        each.address,
        "" if each.described is None else shown(each.described, 5),
        shown(each.value),
        f"{shown(each.low)} to {shown(each.high)}",
        ", ".join(notes),
    ]


def _remarks(found: Calibration) -> Summary:
    has = "has" if found.explained else "may have"
    remarks: Summary = [
        f"Station {each.station} {has} a series resonance at {each.frequency_hz / 1e3:.1f} kHz "
        f"({each.low_hz / 1e3:.1f} to {each.high_hz / 1e3:.1f}), which was added."
        for each in found.resonances
    ]
    for *first, last in found.inseparable:
        remarks.append(f"The data cannot separate {', '.join(first)} and {last}.")
    return ["", *remarks] if remarks else []


@charts_of.register
def calibration_charts(found: Calibration) -> list[Chart]:
    """Each measured curve, with the described and the calibrated path's."""
    sweeps = compared_sweeps(found)
    panels = [
        panel
        for each, colour in zip(sweeps, cycle(_MEASURED_COLOURS))
        for panel in _panels(each, colour, named=len(sweeps) > 1)
    ]
    charts = []
    for number, first in enumerate(range(0, len(panels), _PANELS_IN_A_CHART), 1):
        name = "calibration" if number == 1 else f"calibration-{number}"
        own = panels[first : first + _PANELS_IN_A_CHART]
        charts.append(Chart(name, found._title(), Axis("Frequency, kHz"), own))
    return charts


def _panels(compared: ComparedSweep, colour: str, *, named: bool) -> Iterator[Panel]:
    sweep = compared.sweep
    kilohertz, label = sweep.readings.frequency / 1e3, "measured"
    if named:
        label = f"{sweep.source}, at {compared.port}" + f", {sweep.state}" * bool(sweep.state)
    for name in (name for name in READING_AXES if name in sweep.readings.curves):
        measured = as_read(name, sweep.readings.curves[name])
        yield Panel(
            READING_AXES[name],
            [
                Curve(
                    "as described", kilohertz, as_read(name, compared.before[name]), ORANGE, "thin"
                ),
                Curve("calibrated", kilohertz, as_read(name, compared.after[name]), BLUE),
                Curve(label, kilohertz, measured, colour, "points", "dot"),
            ],
        )
