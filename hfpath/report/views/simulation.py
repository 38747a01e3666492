"""A simulation, and its comparison with the hand method."""

from __future__ import annotations

import numpy as np

from hfpath.analysis.comparison import Comparison, compare
from hfpath.analysis.planning.run_channels import RunChannels, run_channels
from hfpath.analysis.result import Result, comparison_of
from hfpath.analysis.result_files import provenance
from hfpath.models.spot_frequencies import SpotFrequencies
from hfpath.report.drawing import BLUE, INK, ORANGE
from hfpath.report.plots.channel_bands import leading_pair
from hfpath.report.plots.charts import KILOHERTZ, Axis, Chart, Curve, Panel
from hfpath.report.plots.result_charts import result_charts
from hfpath.report.text.verdict import gap_causes, headline, safe_side, worst_matched_port
from hfpath.report.views import Summary, TextTable, charts_of, summary_of

_SUMMARY_ROWS = 5


def shown_comparison(result: Result, comparison: Comparison) -> Comparison:
    """Between a channel's ports, if the first two, which ``comparison`` is for, carry none."""
    if pair := leading_pair(result.path):
        wanted = comparison.estimate is not None or bool(comparison.reason)
        return compare(result, ports=pair, estimate=wanted)
    return comparison


def no_margins(channels: RunChannels) -> str:
    return f"The channels' margins are not given: {channels.reason}"


def _channel_summary(channels: RunChannels) -> Summary:
    """Every verdict, and the level sheet of the channel with the least margin."""
    if (budget := channels.budget) is None:
        return [no_margins(channels), ""] if channels.reason else []
    from hfpath.report.views import channels as view  # only a path with channels waits for these
    from hfpath.report.views.level_sheet import LEVELS_LEGEND, sheet_summary

    sheets = view.sheets_by_receiver(budget)
    sheet = sheets[budget.least.channel, budget.least.receiver][0]
    others = ["The report has the other level sheets."] if len(sheets) > 1 else []
    levels = [*sheet_summary(sheet), "", *LEVELS_LEGEND, *others]
    return [*view.margins_summary(budget), "", *levels, ""]


@summary_of.register
def _simulation_summary(result: Result) -> Summary:
    comparison = shown_comparison(result, comparison_of(result))
    return simulation_summary(result, comparison, run_channels(result.path))


def simulation_summary(result: Result, comparison: Comparison, channels: RunChannels) -> Summary:
    usable = comparison.estimate is not None and not comparison.gaps
    answer = headline(result, comparison).replace("\N{NO-BREAK SPACE}", " ").replace("Ω", "ohm")
    lines: Summary = [*_channel_summary(channels), answer]
    if usable:
        lines.append(safe_side(comparison))
    port = worst_matched_port(result)
    percent = result.reflected_power_percent(port)
    lines += [
        "",
        _spot_table(result, comparison),
        "",
        f"Maximum reflected power: {percent.max():.1f} % (SWR {result.swr(port).max():.2f}), "
        f"at {port} and {result.frequency[percent.argmax()] / 1e3:g} kHz.",
    ]
    for pair, loss in result.trans_hybrid_loss_db().items():
        at = f"from {' to '.join(pair)} at {result.frequency[loss.argmin()] / 1e3:g} kHz"
        lines.append(f"Minimum trans-hybrid loss: {loss.min():.1f} dB, {at}.")
    if comparison.gaps:
        lines.append(f"The hand method does not cover this path: {gap_causes(comparison)}.")
    else:
        lines += _against_estimate(comparison)
    return [*lines, "", *provenance(result)]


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
    sender = comparison.ports[0] if comparison.ports else result.path.ports[0].name
    columns["return loss, dB"] = result.return_loss_db(sender)
    columns["reflected, %"] = result.reflected_power_percent(sender)
    columns["SWR"] = result.swr(sender)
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
