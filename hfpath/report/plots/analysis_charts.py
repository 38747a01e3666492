"""The chart of a diagnosis."""

from __future__ import annotations

from hfpath.analysis.diagnosis.conclusion import HEALTHY_DB
from hfpath.analysis.diagnosis.findings import Diagnosis, plotted_curves
from hfpath.analysis.diagnosis.readings import ATTENUATION, MAGNITUDE, REFLECTION
from hfpath.models.equipment.testbench import loss_db
from hfpath.models.lines.medium import DB_PER_NEPER
from hfpath.numerics.arrays import RealArray
from hfpath.report.drawing import BLUE, GREEN, INK, ORANGE
from hfpath.report.plots.charts import Axis, Chart, Curve, Panel, Region, Series, limit_line

_FREQUENCY = Axis("Frequency, kHz")
_READING_AXES = {
    ATTENUATION: Axis("Attenuation, dB"),
    MAGNITUDE: Axis("|Z| at the input, ohm", start=0),
    REFLECTION: Axis("Return loss, dB"),
}


def diagnosis_chart(diagnosis: Diagnosis, title: str) -> Chart:
    """Each measured curve with its reference and the likeliest fault, and the difference."""
    measured, reference, fault = plotted_curves(diagnosis)
    models = [(reference, "earlier" if diagnosis.reference == "earlier" else "healthy model", BLUE)]
    models += [(fault, diagnosis.candidates[0].description, ORANGE)] if fault else []
    panels = []
    for name in (name for name in _READING_AXES if name in measured.curves):
        curves = [
            Curve(label, *_as_read(name, *readings.curve(name)), colour)
            for readings, label, colour in models
            if name in readings.curves
        ]
        own = Curve("measured", *_as_read(name, *measured.curve(name)), INK, "points", "dot")
        panels.append(Panel(_READING_AXES[name], [*curves, own]))
    if diagnosis.verdict:
        difference: list[Series] = [
            Region("healthy range", None, (-HEALTHY_DB, HEALTHY_DB), GREEN, 0.18),
            *(limit_line("limit for a search", sign * diagnosis.limit) for sign in (-1, 1)),
            Curve("", diagnosis.frequency / 1e3, diagnosis.difference_db, INK, "thin", "dot"),
        ]
        panels.insert(1, Panel(Axis("Difference, dB"), difference))
    return Chart("diagnosis", title, _FREQUENCY, panels)


def _as_read(name: str, frequency: RealArray, curve: RealArray) -> tuple[RealArray, RealArray]:
    """A diagnosis holds all its curves on one scale; an instrument shows each in its own unit."""
    if name == REFLECTION:
        curve = loss_db(curve / (2 * DB_PER_NEPER))
    return frequency / 1e3, 10 ** (curve / 20) if name == MAGNITUDE else curve
