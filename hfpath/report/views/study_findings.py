"""How a study shows the worst over any station, and the parameters that matter most."""

from __future__ import annotations

import numpy as np

from hfpath.analysis.studies.sensitivity import GOOD_MATCH
from hfpath.analysis.studies.study_results import Study
from hfpath.analysis.studies.study_tables import MOST_PARAMETERS_SHOWN, decibels, sensitivity_table
from hfpath.numerics.arrays import RealArray
from hfpath.report.drawing import BLUE, INK, ORANGE
from hfpath.report.plots.charts import Axis, Band, Chart, Curve, Panel, Region, Series
from hfpath.report.views import Summary, TextTable

_ANY, _BALANCED, _DESCRIBED = "any passive station", "any balanced station", "as described"
_ROOM_ABOVE = 15.0  # dB over the worst balanced station, which a chart still shows


def gaps_for_infinity(curve: RealArray) -> RealArray:
    return np.where(np.isfinite(curve), curve, np.nan)


def _station_curves(study: Study) -> dict[str, RealArray]:
    envelope = study.envelope
    assert envelope.described_db is not None and envelope.balanced_db is not None
    return {
        _DESCRIBED: envelope.described_db,
        _BALANCED: envelope.balanced_db,
        _ANY: envelope.worst_db,
    }


def any_station_summary(study: Study) -> Summary:
    if not study.unknown_stations:
        return []
    curves, sign = _station_curves(study), -1 if study.envelope.isolation else 1
    rows = []
    for label, curve in curves.items():
        point, added = np.argmax(sign * curve), sign * (curve - curves[_DESCRIBED])
        worse = map(decibels, (np.median(added), added.max())) if label != _DESCRIBED else "--"
        rows.append([label, decibels(curve[point]), f"{study.frequency[point] / 1e3:.2f}", *worse])
    figure = "isolation" if study.envelope.isolation else "attenuation"
    summary: Summary = [
        f"Worst {figure} with unknown stations at {', '.join(study.unknown_stations)}, in dB",
        TextTable(["stations", "worst", "at, kHz", "worse by: median", "at most"], rows),
        "A balanced station has one impedance from each busbar to earth.",
        "Any passive station may also be unequal, and couple the phases. All below is for that.",
    ]
    if share := np.isinf(curves[_ANY]).mean():
        summary.append(
            f"At {100 * share:.3g} % of the frequencies such a station can cancel the signal."
        )
    return [*summary, ""]


def top_of_axis(study: Study) -> float | None:
    """None where the whole envelope fits."""
    if not study.unknown_stations:
        return None
    *lower, _ = _station_curves(study).values()
    top = float(np.nanmax(gaps_for_infinity(np.array(lower)))) + _ROOM_ABOVE
    return top if study.envelope.highest_db.max() > top else None


def any_station_series(study: Study) -> list[Series]:
    khz, envelope, top = study.frequency / 1e3, study.envelope, top_of_axis(study) or np.inf
    series: list[Series] = [
        Band(_ANY, khz, envelope.lowest_db, np.minimum(envelope.highest_db, top), BLUE, 0.2)
    ]
    curves = _station_curves(study)
    series.append(Curve(f"worst of {_BALANCED}", khz, np.minimum(curves[_BALANCED], top), ORANGE))
    series.append(Curve(_DESCRIBED, khz, curves[_DESCRIBED], INK, "thin"))
    return series


def _figure(study: Study) -> str:
    figure = str(study.sensitivity_figure).replace("-", " ")
    return f"{figure} up to {GOOD_MATCH:g} dB" if figure == "return loss" else figure


def sensitivity_summary(study: Study) -> Summary:
    if not study.sensitivities:
        return []
    header, *rows = sensitivity_table(study)
    state = study.case(1).state
    where = f"in state {state}" if state else "as described"
    summary: Summary = [
        f"What to measure first: how each parameter changes the {_figure(study)}, in dB, {where}",
        TextTable(header, rows, left=3),
    ]
    if rest := study.sensitivities[len(rows) :]:
        summary.append(f"{len(rest)} more change it by at most {rest[0].effect_db:.2f} dB each.")
    return [*summary, ""]


def sensitivity_chart(study: Study) -> Chart:
    shown = study.sensitivities[:MOST_PARAMETERS_SHOWN]
    rows = np.arange(len(shown), dtype=float)
    series: list[Series] = [
        Region("largest at any frequency", (0, each.effect_db), (row - 0.3, row + 0.3), BLUE, 0.45)
        for row, each in zip(rows, shown, strict=True)
        if each.effect_db
    ]
    rms, shift = np.array([(each.rms_db, each.worst_shift_db) for each in shown]).T
    series.append(Curve("r.m.s. over the sweep", rms, rows, INK, "points", "disc"))
    series.append(Curve("of the sweep's worst", shift, rows, ORANGE, "points", "square"))
    names = [f"{each.address}, {each.change}" for each in shown]
    panel = Panel(Axis(start=len(shown) - 0.4, stop=-0.6, names=names), series)
    x = Axis(f"Change of {_figure(study)}, dB", start=0, stop=1.05 * shown[0].effect_db or 1)
    title = f"{study.path.name}: the parameters that matter most"
    return Chart("sensitivity", title, x, [panel], panel_height=max(0.11 * len(shown), 0.5))
