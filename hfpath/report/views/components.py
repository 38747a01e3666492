"""One component: on the bench, against its limits, as designed, and fitted to a measurement."""

from __future__ import annotations

import numpy as np

from hfpath.analysis.component_bench import BenchResult, response_of
from hfpath.analysis.component_design import CheckedDesign
from hfpath.analysis.result_files import provenance
from hfpath.measurements.check_result import Check
from hfpath.measurements.component_fit.equivalent_result import EquivalentCircuit
from hfpath.measurements.component_fit.fit_result import ComponentFit
from hfpath.models.equipment.component import format_value
from hfpath.models.equipment.ratings import format_band
from hfpath.models.equipment.resonance import tuning_text
from hfpath.models.equipment.roles import ROLES
from hfpath.report.plots.charts import Chart
from hfpath.report.plots.component_charts import bench_chart, bench_curves, check_chart, fit_chart
from hfpath.report.views import Summary, TextTable, charts_of, summary_of

_MOST_BANDS_SHOWN = 8
_BENCH_ROWS = 9


@summary_of.register
def _bench_summary(result: BenchResult) -> Summary:
    columns = {"f, kHz": result.frequency / 1e3}
    for _, unit, curves in bench_curves(result.component, response_of(result)):
        columns |= {f"{name}, {unit}": values for name, values in curves.items()}
    shown = np.unique(np.linspace(0, len(result.frequency) - 1, _BENCH_ROWS).round().astype(int))
    rows = [[f"{column[row]:.2f}" for column in columns.values()] for row in shown]
    return [*provenance(result), "", TextTable(list(columns), rows, left=0)]


@charts_of.register
def bench_charts(result: BenchResult) -> list[Chart]:
    return [bench_chart(result.component, response_of(result), result.engine)]


@summary_of.register
def check_summary(check: Check) -> Summary:
    ends = {float(check.frequency[0]), float(check.frequency[-1])}
    bands = [
        format_band(band) + (" (cut off by the frequencies covered)" if ends & set(band) else "")
        for band in check.bands[:_MOST_BANDS_SHOWN]
    ]
    if len(check.bands) > len(bands):
        bands.append(f"and {len(check.bands) - len(bands)} more")
    kind = "Blocking" if ROLES[check.role].two_terminal else "Pass"
    summary: Summary = [f"{check._title()}.", f"{kind} band: {', '.join(bands) or 'none'}"]
    if check.tuned_frequencies:
        summary.append(f"Tuned to: {tuning_text(check.tuned_frequencies)}, by the resonance of |Z|")
    if check.norms:
        summary.append(f"Specification: {check.norms}")
    if check.line_impedance:
        summary.append(f"Line impedance: {format_value(check.line_impedance, 'ohm')}")
    rows = [
        (
            figure.name,
            format_value(figure.worst, figure.unit),
            format_value(figure.frequency, "Hz"),
            "" if figure.limit is None else format_value(figure.limit, figure.unit),
            "" if figure.margin is None else f"{figure.margin:+.2f} {figure.unit}",
        )
        for figure in check.figures
    ]
    if rows:
        summary += ["", TextTable(("", "worst", "at", "limit", "margin"), rows)]
    return summary


@charts_of.register
def _check_charts(check: Check) -> list[Chart]:
    return [check_chart(check)]


@summary_of.register
def design_summary(design: CheckedDesign) -> Summary:
    network = design.component.network
    notes, units = {element.name: element.note for element in network.elements}, network.units()
    rows = [
        (name, notes.get(name, "coupling factor"), format_value(value, units[name], 5))
        for name, value in network.values().items()
    ]
    parts = TextTable(("part", "", "value"), rows, left=2)
    return [parts, "", *check_summary(design.check)] if design.check else [parts]


@charts_of.register
def _design_charts(design: CheckedDesign) -> list[Chart]:
    return [check_chart(design.check)] if design.check else []


@summary_of.register
def _fit_summary(fit: ComponentFit) -> Summary:
    header, *rows = fit.value_table()
    summary: Summary = [*fit.findings(), "", TextTable(header, rows), "", *fit.quality()]
    if fit.engine:
        error = f"{fit.max_s_error:.1e}"
        summary.append(f"The saved model runs in {fit.engine} within {error} of the fit, in S.")
    return summary


@summary_of.register
def _equivalent_summary(fit: EquivalentCircuit) -> Summary:
    summary = _fit_summary(fit)
    if fit.rivals:
        rows = [
            (str(len(rival.component.network.elements)), f"{100 * rival.rms:.2f} %", rival.label)
            for rival in fit.rivals
        ]
        table = TextTable(("parts", "residual", "circuit"), rows, left=0, notes=True)
        heading = "Circuits that do about as well:" if fit.formula else "The other kinds:"
        summary += ["", heading, table]
    return summary


@charts_of.register
def fit_charts(fit: ComponentFit) -> list[Chart]:
    return [fit_chart(fit)]
