"""A surveyed line from the side: the height of its lowest phase, and the earth under it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from hfpath.display_units import route_unit
from hfpath.models.lines.construction import lowest_phase
from hfpath.models.path import OverheadLine, TowerSchedule
from hfpath.numerics.arrays import RealArray
from hfpath.quantities import FOOT
from hfpath.report.drawing import COLOURS, INK
from hfpath.report.plots.charts import Axis, Chart, Curve, Panel, Region, Series

_MOST_DRAWN_SAGS = 120  # spans; more would be a blur
_MOST_NAMED_TOWERS = 6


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
    panels = [Panel(Axis(f"Height, {upright}", start=0.0), wires)]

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
