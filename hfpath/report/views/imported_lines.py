"""What was imported from another program's line data, and a picture of its towers."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from hfpath.description.importers.line_import import ImportedLines, wires_by_tower
from hfpath.report.plots.charts import Axis, Chart, Curve, Panel
from hfpath.report.views import Summary, charts_of, summary_of

if TYPE_CHECKING:
    from hfpath.models.lines.construction import TowerWire

_GROUPS = {"phase": "phases", "earthed": "earthed wires", "insulated": "insulated wires"}


@summary_of.register
def import_summary(imported: ImportedLines) -> Summary:
    summary: Summary = [imported._title()]
    for heading, sentences in (("Left out", imported.left_out), ("Assumed", imported.assumed)):
        if sentences:
            summary += ["", f"{heading}:", *(f"- {sentence}" for sentence in sentences)]
    return summary


@charts_of.register
def _charts(imported: ImportedLines) -> list[Chart]:
    """A wrong unit or a misplaced wire shows at once in a tower's cross-section."""
    charts = []
    for number, (tower, wires) in enumerate(wires_by_tower(imported).items(), 1):
        name = "tower" if number == 1 else f"tower-{number}"
        charts.append(_tower_chart(name, tower, wires))
    return charts


def _tower_chart(name: str, tower: str, wires: tuple[TowerWire, ...]) -> Chart:
    series = []
    for role, label in _GROUPS.items():
        if places := [(wire.x, wire.height) for wire in wires if wire.role == role]:
            x, height = np.array(places).T
            series.append(Curve(label, x, height, style="points", marker="disc"))
    reach = 1.3 * max(abs(wire.x) for wire in wires) + 1
    across = Axis("Distance from the tower's axis, m", start=-reach, stop=reach)
    return Chart(name, f"Tower {tower}", across, [Panel(Axis("Height, m", start=0), series)])
