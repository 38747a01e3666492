"""A diagnosis: the verdict, the ripples, the candidates, and the curves behind them."""

from __future__ import annotations

from hfpath.analysis.diagnosis.conclusion import HEALTHY_DB, UNEXPLAINED
from hfpath.analysis.diagnosis.findings import (
    VERDICTS,
    Candidate,
    Diagnosis,
    largest_difference,
    plotted_curves,
)
from hfpath.analysis.path_fit.readings import ATTENUATION, MAGNITUDE, REFLECTION, Readings, as_read
from hfpath.display_units import readable, route_unit
from hfpath.numerics.arrays import RealArray
from hfpath.report.drawing import BLUE, GREEN, INK, ORANGE
from hfpath.report.plots.charts import Axis, Chart, Curve, Panel, Region, Series, limit_line
from hfpath.report.views import Summary, TextTable, charts_of, summary_of

_FEWEST_SHOWN = 5
READING_AXES = {
    ATTENUATION: Axis("Attenuation, dB"),
    MAGNITUDE: Axis("|Z| at the input, ohm", start=0),
    REFLECTION: Axis("Return loss, dB"),
}


@summary_of.register
def diagnosis_summary(found: Diagnosis) -> Summary:
    # This leads, since it puts all else in doubt. The first warning has the figures.
    doubt = [UNEXPLAINED, ""] if found.explained is False else []
    return [*doubt, *_verdict(found), *_ripples(found), *_candidates(found)]


def _verdict(found: Diagnosis) -> Summary:
    largest, where = largest_difference(found)
    if where is None:
        return ["No verdict: it takes a measured attenuation."]
    against = "the model" if found.reference == "model" else "the earlier measurement"
    difference = (
        f"The attenuation differs from {against} by {found.difference_db.mean():+.2f} dB on "
        f"average, and by {largest:+.2f} dB at {where / 1e3:g} kHz."
    )
    return [f"{VERDICTS[found.verdict]}.", difference]


def _figure(value: float | None) -> str:
    return "" if value is None else f"{value:.2f}"


def _ripples(found: Diagnosis) -> Summary:
    if not found.ripples:
        return []
    unit, size = route_unit()
    header = ["curve", "max to min, kHz", f"line, {unit}", f"coax, {unit}"]
    rows = [
        [
            ripple.curve,
            f"{ripple.spacing / 1e3:.3g}",
            *(f"{x / size:.3g}" for x in (ripple.distance, ripple.coax_distance)),
            *map(_figure, (ripple.swing_db, ripple.expected_db)),
        ]
        for ripple in found.ripples
    ]
    table = TextTable([*header, "swing, dB", "expected, dB"], rows)
    return ["", "Ripple, as the distance between two reflections", table]


def _words(candidate: Candidate) -> str:
    words = [candidate.description]
    if candidate.length:
        words.append(f"{readable(candidate.length, 'm', 3)} long")
    if candidate.distance:
        words.append(f"at {readable(candidate.distance, 'm', 3)}")
    return ", ".join(words)


def _candidates(found: Diagnosis) -> Summary:
    if not found.candidates:
        return []
    rows = [
        [
            f"{rank}*" if each.plausible and rank > 1 else str(rank),
            _words(each),
            *map(_figure, (each.misfit_db, each.impedance_misfit_db)),
        ]
        for rank, each in enumerate(found.candidates, 1)
        if rank <= _FEWEST_SHOWN or each.plausible or each.kind == "none"
    ]
    lengths = ", ".join(f"{name} {readable(x, 'm', 4)}" for name, x in found.lengths.items())
    return [
        "",
        "Candidates by their misfit in dB r.m.s. (* fits as well as the first)",
        TextTable(["", "candidate", "attenuation", "impedance"], rows, left=2),
        f"The first takes {lengths}, and earth x {found.earth_factor:.2g}.",
    ]


@charts_of.register
def diagnosis_charts(found: Diagnosis) -> list[Chart]:
    """Each measured curve with its reference and the likeliest fault, and the difference."""
    measured, reference, fault = plotted_curves(found)
    models = [(reference, "earlier" if found.reference == "earlier" else "healthy model", BLUE)]
    if fault:
        models.append((fault, found.candidates[0].description, ORANGE))
    panels = []
    for name in (name for name in READING_AXES if name in measured.curves):
        curves = [
            Curve(label, *_shown(readings, name), colour)
            for readings, label, colour in models
            if name in readings.curves
        ]
        own = Curve("measured", *_shown(measured, name), INK, "points", "dot")
        panels.append(Panel(READING_AXES[name], [*curves, own]))
    if found.verdict:
        difference: list[Series] = [
            Region("healthy range", None, (-HEALTHY_DB, HEALTHY_DB), GREEN, 0.18),
            *(limit_line("limit for a search", sign * found.limit) for sign in (-1, 1)),
            Curve("", found.frequency / 1e3, found.difference_db, INK, "thin", "dot"),
        ]
        panels.insert(1, Panel(Axis("Difference, dB"), difference))
    return [Chart("diagnosis", found._title(), Axis("Frequency, kHz"), panels)]


def _shown(readings: Readings, name: str) -> tuple[RealArray, RealArray]:
    frequency, curve = readings.curve(name)
    return frequency / 1e3, as_read(name, curve)
