"""A surveyed line from above, and from the side with its heights and the earth under it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from hfpath.display_units import route_unit
from hfpath.models.lines.construction import lowest_phase
from hfpath.models.path import OverheadLine, TowerSchedule
from hfpath.numerics.arrays import RealArray
from hfpath.quantities import FOOT
from hfpath.report.drawing import COLOURS, INK
from hfpath.report.plots.chart_svg import PANEL_ASPECT
from hfpath.report.plots.charts import Axis, Chart, Curve, Panel, Region, Series

_MOST_DRAWN_SAGS = 120  # spans; more would be a blur
_MOST_NAMED_TOWERS = 6
_MOST_DRAWN_TOWERS = 1500  # a chart thins a longer curve as if its x rose
_MOST_MARKED_TOWERS = 100
_PLAN_HEIGHTS = (0.6, 1.5)  # against the usual panel


def route_charts(line: OverheadLine) -> list[Chart]:
    if not (schedule := line.schedule):
        return []
    plans = [plan_chart(line, schedule)] if schedule.plan else []
    return [*plans, profile_chart(line, schedule)]


def plan_chart(line: OverheadLine, schedule: TowerSchedule) -> Chart:
    unit, size = route_unit()
    plan = np.array(schedule.plan) / size
    drawn = plan[np.linspace(0, len(plan) - 1, min(len(plan), _MOST_DRAWN_TOWERS)).astype(int)]
    x, y = plan.real, plan.imag
    wide, high = (1.2 * max(float(np.ptp(each)), 1 / size) for each in (x, y))
    panel_height = float(np.clip(PANEL_ASPECT * high / wide, *_PLAN_HEIGHTS))
    # One scale for both axes keeps the route's angles.
    wide = max(wide, high * PANEL_ASPECT / panel_height)
    high = wide * panel_height / PANEL_ASPECT

    def axis(label: str, values: RealArray, span: float) -> Axis:
        middle = float(values.min() + values.max()) / 2
        return Axis(f"{label}, {unit}", start=middle - span / 2, stop=middle + span / 2)

    marked = len(plan) <= _MOST_MARKED_TOWERS
    series = [
        Curve("route", drawn.real, drawn.imag, COLOURS[0], marker="circle" if marked else "none"),
        Curve(line.start, x[:1], y[:1], COLOURS[2], "points", "square"),
        Curve(line.end, x[-1:], y[-1:], COLOURS[1], "points", "disc"),
    ]
    return Chart(
        "plan",
        f"Plan of {line.name}",
        axis("East", x, wide),
        [Panel(axis("North", y, high), series)],
        f"The towers are joined in the order in which they are simulated, from {line.start} at "
        "the origin. Both axes have one scale.",
        panel_height=panel_height,
    )


def profile_chart(line: OverheadLine, schedule: TowerSchedule) -> Chart:
    unit, size = route_unit()
    upright, step = ("ft", FOOT) if unit == "mi" else ("m", 1.0)
    towers = np.array(schedule.towers) / size
    edges = np.repeat(towers, 2)[1:-1]
    lowest = [lowest_phase(span.tower) for span in schedule.spans]
    height, sag = np.array([(wire.height, wire.sag) for wire in lowest]).T / step

    def stepped(label: str, values: Sequence[float] | RealArray, colour: str) -> Curve:
        return Curve(label, edges, np.repeat(np.asarray(values, float), 2), colour, marker="none")

    wires: list[Series] = [stepped("working height", height - 0.75 * sag, COLOURS[0])]
    if sag.any() and len(sag) <= _MOST_DRAWN_SAGS:
        along = np.linspace(0, 1, 9)
        x = towers[:-1, None] + np.outer(np.diff(towers), along)
        y = height[:, None] - np.outer(sag, 4 * along * (1 - along))
        wires.insert(0, Curve("lowest phase", x.ravel(), y.ravel(), INK, "thin", "none"))
    for number, at in enumerate(schedule.transpositions):
        label = "" if number else "the phase order changes"
        wires.append(Region(label, x=(at / size, at / size), colour=COLOURS[1]))
    panels = [Panel(Axis(f"Height, {upright}", start=0.0, least_span=height.max()), wires)]

    names = list(dict.fromkeys(span.tower.name for span in schedule.spans))
    if 1 < len(names) <= _MOST_NAMED_TOWERS:
        kinds = [names.index(span.tower.name) for span in schedule.spans]
        shown = [str(number) for number in range(1, len(names) + 1)]
        label = "tower: " + "; ".join(f"{n} is {x}" for n, x in zip(shown, names, strict=True))
        axis = Axis("Tower", start=-0.5, stop=len(names) - 0.5, names=shown)
        panels.append(Panel(axis, [stepped(label, kinds, COLOURS[2])]))
    earths = [span.earth.resistivity for span in schedule.spans]
    if len(set(earths)) > 1:
        axis = Axis("Earth, Ω·m", logarithmic=True)
        panels.append(Panel(axis, [stepped("earth", earths, COLOURS[3])]))
    return Chart(
        "profile",
        f"Profile of {line.name}",
        Axis(f"Distance from {line.start}, {unit}"),
        panels,
        "Heights are over the ground. Each span is a uniform line at its working height, which is "
        "the height at the tower less three quarters of the sag.",
        panel_height=0.45,
    )
