"""How a study is shown."""

from __future__ import annotations

from dataclasses import astuple

import numpy as np

from hfpath.analysis.studies.study_results import Study, asked_bands
from hfpath.analysis.studies.study_tables import (
    ranking_notes,
    ranking_table,
    ranks_by_loss,
    worst_table,
)
from hfpath.analysis.studies.tolerances import Drift
from hfpath.description.written_units import in_units_of
from hfpath.quantities import format_quantity
from hfpath.report.drawing import BLUE, GREEN, MUTED, ORANGE
from hfpath.report.plots.charts import (
    KILOHERTZ,
    Axis,
    Band,
    Chart,
    Curve,
    Panel,
    Region,
    Series,
    limit_line,
)
from hfpath.report.views import Summary, TextTable, charts_of, summary_of
from hfpath.report.views.study_findings import (
    any_station_series,
    any_station_summary,
    gaps_for_infinity,
    sensitivity_chart,
    sensitivity_summary,
    top_of_axis,
)

_MOST_DRIFTS_SHOWN = 4
_MOST_RANKED = 24


@summary_of.register
def _summary(study: Study) -> Summary:
    with in_units_of(study.path):
        header, *rows = worst_table(study)
        leading = [*sensitivity_summary(study), *any_station_summary(study)]
    summary: Summary = [study._title(), "Engine: native", "", *leading]
    summary.append(TextTable(header, rows, left=2))
    worst = study.worst_case.number
    if drifts := sorted(study.drifts(worst), key=lambda each: -abs(each.percent)):
        largest = ", ".join(map(_drift_text, drifts[:_MOST_DRIFTS_SHOWN]))
        summary.append(f"Largest drifts in case {worst}: {largest}")
    if study.ranking:
        header, *rows = ranking_table(study)
        summary += ["", "Couplings by their worst attenuation, in dB (* as described)"]
        summary += [TextTable(header, rows, left=3), *ranking_notes(study)]
    return summary + _bands_summary(study)


def _drift_text(drift: Drift) -> str:
    wire = f" on {drift.wire}" if drift.wire else ""
    return f"{drift.address}{wire} {drift.percent:+.1f} %"


def _nearest_lines(study: Study) -> list[str]:
    if (nearest := study.nearest_band) is None:
        return []
    band = nearest.band
    misses = " and ".join(
        f"the limit on {name.replace('_', ' ')} by {miss:.2f} dB"
        for name, miss in nearest.misses_db.items()
    )
    return [
        f"The nearest is {band.start / 1e3:.2f} to {band.stop / 1e3:.2f} kHz. It misses {misses}.",
        f"It has {band.attenuation_db:.2f} dB of attenuation, {band.ripple_db:.2f} dB of ripple "
        f"and {band.return_loss_db:.2f} dB of return loss.",
    ]


def _bands_summary(study: Study) -> Summary:
    bands, width = asked_bands(study), f"{study.channel_width / 1e3:g} kHz"
    channel = f"channel of {width} keeps within the limits in every solved case"
    if not bands:
        return [] if bands is None else ["", f"No {channel}.", *_nearest_lines(study)]
    figures = ((b.start / 1e3, b.stop / 1e3, *astuple(b)[2:]) for b in bands)
    header = ["from, kHz", "to, kHz", "attenuation, dB", "ripple, dB", "return loss, dB"]
    rows = [[f"{figure:.2f}" for figure in row] for row in figures]
    return ["", f"Bands where any {channel}", TextTable(header, rows, left=0)]


@charts_of.register
def _charts(study: Study) -> list[Chart]:
    with in_units_of(study.path):
        envelope = _envelope_chart(study)
    charts = [envelope, _ranking_chart(study)] if study.ranking else [envelope]
    return [sensitivity_chart(study), *charts] if study.sensitivities else charts


def _envelope_chart(study: Study) -> Chart:
    bands, limits = asked_bands(study) or [], study._setup.limits
    envelope, khz = study.envelope, study.frequency / 1e3
    extreme, worst, peak = envelope.worst_db, "worst at each frequency", [envelope.worst_point]
    named = f"{'least isolation' if envelope.isolation else 'highest'}: {study.worst_case}"
    loss: list[Series] = [
        Band("all cases", khz, envelope.lowest_db, envelope.highest_db, BLUE, 0.2),
        Curve(worst, khz, extreme, BLUE),
        Curve(named, khz[peak], extreme[peak], ORANGE, "points", "disc"),
    ]
    if study.unknown_stations:
        loss = any_station_series(study)
    middle, fits = khz + study.channel_width / 2e3, ~np.isnan(envelope.ripple_db)
    ripple: list[Series] = [Curve(worst, middle[fits], gaps_for_infinity(envelope.ripple_db[fits]))]
    match: list[Series] = [Curve(worst, khz, envelope.return_loss_db)]
    for series, limit in zip((loss, ripple, match), limits, strict=True):
        series += [] if limit is None else [limit_line("limit", limit)]
        series += [Region("usable band", (b.start / 1e3, b.stop / 1e3), None, GREEN) for b in bands]
    panels = [
        Panel(Axis("Attenuation, dB", stop=top_of_axis(study)), loss),
        Panel(Axis(f"Ripple in {format_quantity(study.channel_width, 'Hz')}, dB", start=0), ripple),
        Panel(Axis("Return loss, dB"), match),
    ]
    if study.unknown_stations and not np.isfinite(envelope.ripple_db).any():
        del panels[1]
    cases = f"{study.solved} of {study.count}" if study.solved < study.count else study.count
    title = f"{study.path.name}: {cases} case{'s' * (study.count > 1)}"
    return Chart("envelope", title, KILOHERTZ, panels)


def _ranking_chart(study: Study) -> Chart:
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
