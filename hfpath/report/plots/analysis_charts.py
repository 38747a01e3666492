"""The charts of a study, a diagnosis, corona noise and a transient."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from hfpath.analysis.diagnosis.conclusion import HEALTHY_DB
from hfpath.analysis.diagnosis.findings import Diagnosis, plotted_curves
from hfpath.analysis.diagnosis.readings import ATTENUATION, MAGNITUDE, REFLECTION
from hfpath.models.equipment.testbench import loss_db
from hfpath.models.lines.medium import DB_PER_NEPER
from hfpath.numerics.arrays import RealArray
from hfpath.quantities import format_quantity
from hfpath.report.drawing import BLUE, GREEN, INK, MUTED, ORANGE
from hfpath.report.plots.charts import Axis, Band, Chart, Curve, Panel, Region, Series, limit_line

if TYPE_CHECKING:
    from hfpath.analysis.noise.modal_noise import Noise
    from hfpath.analysis.studies.envelope import ChannelBand
    from hfpath.analysis.studies.study_results import Study
    from hfpath.simplified.noise_estimate import NoiseEstimate

_FREQUENCY = Axis("Frequency, kHz")
_MOST_RANKED = 24
_CYCLE_RANGE_DB = 40
_READING_AXES = {
    ATTENUATION: Axis("Attenuation, dB"),
    MAGNITUDE: Axis("|Z| at the input, ohm", start=0),
    REFLECTION: Axis("Return loss, dB"),
}


def envelope_chart(
    study: Study,
    bands: Sequence[ChannelBand] = (),
    limits: Sequence[float | None] = (None, None, None),
) -> Chart:
    """``limits`` are those of attenuation, ripple and return loss."""
    envelope, khz = study.envelope, study.frequency / 1e3
    extreme, worst, peak = envelope.worst_db, "worst at each frequency", [envelope.worst_point]
    named = f"{'least isolation' if envelope.isolation else 'highest'}: {study.worst_case}"
    loss: list[Series] = [
        Band("all cases", khz, envelope.lowest_db, envelope.highest_db, BLUE, 0.2),
        Curve(worst, khz, extreme, BLUE),
        Curve(named, khz[peak], extreme[peak], ORANGE, "points", "disc"),
    ]
    middle, fits = khz + study.channel_width / 2e3, np.isfinite(envelope.ripple_db)
    ripple: list[Series] = [Curve(worst, middle[fits], envelope.ripple_db[fits])]
    match: list[Series] = [Curve(worst, khz, envelope.return_loss_db)]
    for series, limit in zip((loss, ripple, match), limits, strict=True):
        series += [] if limit is None else [limit_line("limit", limit)]
        series += [Region("usable band", (b.start / 1e3, b.stop / 1e3), None, GREEN) for b in bands]
    panels = [
        Panel(Axis("Attenuation, dB"), loss),
        Panel(Axis(f"Ripple in {format_quantity(study.channel_width, 'Hz')}, dB", start=0), ripple),
        Panel(Axis("Return loss, dB"), match),
    ]
    cases = f"{study.solved} of {study.count}" if study.solved < study.count else study.count
    title = f"{study.path.name}: {cases} case{'s' * (study.count > 1)}"
    return Chart("envelope", title, _FREQUENCY, panels)


def ranking_chart(study: Study) -> Chart:
    from hfpath.analysis.studies.study_results import ranks_by_loss

    shown = list(ranks_by_loss(study))[:_MOST_RANKED]
    rows = np.arange(len(shown), dtype=float)
    lowest, mean, worst = np.array(
        [(each.envelope.lowest_db.min(), each.mean_db, each.worst_db) for each in shown]
    ).T
    series: list[Series] = [
        Region("all cases and frequencies", (low, high), (row - 0.06, row + 0.06), MUTED, 1)
        for row, low, high in zip(rows, lowest, worst, strict=True)
    ]
    series.append(Curve("mean", mean, rows, BLUE, "points", "disc"))
    series.append(Curve("worst", worst, rows, ORANGE, "points", "square"))
    names = [f"{e.scheme}, {e.wires}{' (as described)' * e.described}" for e in shown]
    panel = Panel(Axis(start=len(shown) - 0.4, stop=-0.6, names=names), series)
    margin = 0.04 * (worst.max() - lowest.min() or 1)
    x = Axis("Attenuation, dB", start=lowest.min() - margin, stop=worst.max() + margin)
    title = f"{study.path.name}: couplings, best first"
    return Chart("ranking", title, x, [panel], panel_height=0.11 * len(shown))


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


def spectrum_chart(title: str, noise: Noise, hand: NoiseEstimate | None, bandwidth: float) -> Chart:
    order = noise.frequency.argsort()
    khz = noise.frequency[order] / 1e3
    series = [Curve("modal", khz, noise.level_dbm[order])]
    series += [Curve("hand method", khz, hand.port_dbm[order], style="dashed")] if hand else []
    panel = Panel(Axis(_level_label(bandwidth)), series)
    return Chart("noise", f"{title}: corona noise at {noise.port}", _FREQUENCY, [panel])


def cycle_chart(title: str, noise: Noise, bandwidth: float) -> Chart:
    level, top = noise.cycle_dbm, noise.cycle_dbm.max()
    y = Axis(_level_label(bandwidth), False, max(level.min() - 2, top - _CYCLE_RANGE_DB), top + 2)
    moment = Curve("level of the moment", noise.time * 1e3, level, style="bold")
    panel = Panel(y, [moment, limit_line("mean", noise.mean_dbm, ORANGE)])
    title = f"{title}: corona noise at {noise.port} over the mains cycle"
    return Chart("noise-cycle", title, Axis("Time from phase A's crest, ms"), [panel])


def _level_label(bandwidth: float) -> str:
    return f"Level, dBm in {format_quantity(bandwidth, 'Hz')}"
