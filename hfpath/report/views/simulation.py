"""A simulation, and its comparison with the hand method."""

from __future__ import annotations

import numpy as np

from hfpath.analysis.comparison import Comparison
from hfpath.analysis.result import Result, comparison_of
from hfpath.analysis.result_files import provenance
from hfpath.models.spot_frequencies import SpotFrequencies
from hfpath.report.drawing import BLUE, INK, ORANGE
from hfpath.report.plots.charts import KILOHERTZ, Axis, Chart, Curve, Panel
from hfpath.report.plots.result_charts import result_charts
from hfpath.report.text.verdict import safe_side, worst_matched_port
from hfpath.report.views import Summary, TextTable, charts_of, summary_of

_SUMMARY_ROWS = 5


@summary_of.register
def _simulation_summary(result: Result) -> Summary:
    comparison = comparison_of(result)
    usable = comparison.estimate is not None and not comparison.gaps
    lines: Summary = [*provenance(result), ""]
    if usable:
        lines += [safe_side(comparison), ""]
    if result.path.port_order and comparison.ports:
        lines.append("From {} to {}:".format(*comparison.ports))
    port = worst_matched_port(result)
    percent = result.reflected_power_percent(port)
    lines += [
        _spot_table(result, comparison),
        "",
        f"Greatest reflected power: {percent.max():.1f} % (SWR {result.swr(port).max():.2f}), "
        f"at {port} and {result.frequency[percent.argmax()] / 1e3:g} kHz.",
    ]
    for pair, loss in result.trans_hybrid_loss_db().items():
        at = f"from {' to '.join(pair)} at {result.frequency[loss.argmin()] / 1e3:g} kHz"
        lines.append(f"Least trans-hybrid loss: {loss.min():.1f} dB, {at}.")
    return lines + _against_estimate(comparison)


def _spot_table(result: Result, comparison: Comparison) -> TextTable:
    """Every frequency that was asked for, or a few across a sweep."""
    listed, points = isinstance(result.path.sweep, SpotFrequencies), len(result.frequency)
    columns = {"f, kHz": result.frequency / 1e3}
    if comparison.ports:
        columns["attenuation, dB"] = comparison.simulated_db
    if comparison.estimate and not comparison.gaps:
        if not listed:
            columns["local mean, dB"] = comparison.local_mean_db
        columns["estimate, dB"] = comparison.estimate.attenuation_db
        columns["difference, dB"] = comparison.local_mean_db - comparison.estimate.attenuation_db
    columns["return loss, dB"] = result.return_loss_db()
    columns["reflected, %"], columns["SWR"] = result.reflected_power_percent(), result.swr()
    spaced = np.linspace(0, points - 1, points if listed else _SUMMARY_ROWS)
    shown = np.unique(spaced.round().astype(int))
    rows = [[f"{column[row]:.3f}" for column in columns.values()] for row in shown]
    return TextTable(list(columns), rows, left=0)


def _against_estimate(comparison: Comparison) -> Summary:
    if comparison.gaps:
        return [safe_side(comparison)]
    if comparison.estimate:
        return [f"Simulation minus estimate: {comparison.mean_difference_db:+.2f} dB on average."]
    return [f"No estimate: {comparison.reason}"] if comparison.reason else []


@charts_of.register
def _simulation_charts(result: Result) -> list[Chart]:
    return result_charts(result, comparison_of(result))


@summary_of.register
def _comparison_summary(comparison: Comparison) -> Summary:
    usable = comparison.estimate is not None and not comparison.gaps
    return [*([safe_side(comparison)] if usable else []), *_against_estimate(comparison)]


@charts_of.register
def _comparison_charts(comparison: Comparison) -> list[Chart]:
    if not comparison.ports:
        return []
    khz = comparison.frequency / 1e3
    curves = [Curve("simulated", khz, comparison.simulated_db, BLUE)]
    if comparison.window:
        curves.append(Curve("local mean", khz, comparison.local_mean_db, INK, "bold"))
    panels = [Panel(Axis("Attenuation, dB"), curves)]
    if comparison.estimate:
        estimated = comparison.estimate.attenuation_db
        curves.append(Curve("estimate", khz, estimated, ORANGE, "dashed"))
        difference = Curve("", khz, comparison.simulated_db - estimated, BLUE)
        panels.append(Panel(Axis("Simulated minus estimate, dB"), [difference]))
    title = f"Simulation and hand method, {' to '.join(comparison.ports)}"
    return [Chart("comparison", title, KILOHERTZ, panels)]
