"""How corona noise and one channel's budget are shown."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from hfpath.analysis.noise.both_methods import NoiseByBothMethods
from hfpath.analysis.noise.budget import Budget
from hfpath.analysis.noise.modal_noise import NORMALISATION, Noise
from hfpath.errors import option
from hfpath.models.noise_levels import KV_PER_CM
from hfpath.numerics.arrays import RealArray
from hfpath.quantities import format_quantity
from hfpath.report.drawing import BLUE, INK, ORANGE
from hfpath.report.plots.charts import (
    KILOHERTZ,
    Axis,
    Chart,
    Curve,
    Panel,
    Region,
    Series,
    limit_line,
)
from hfpath.report.views import Summary, TextTable, charts_of, summary_of
from hfpath.report.views.channels import digital_figures, verdict_lines
from hfpath.report.views.terms import term_table
from hfpath.simplified.noise_estimate import NoiseEstimate
from hfpath.simplified.terms import Row

_CYCLE_RANGE_DB = 40


@summary_of.register
def noise_summary(found: NoiseByBothMethods, *, every_frequency: bool = False) -> Summary:
    noise, hand = found.modal, found.hand
    summary: Summary = []
    if found.budget:
        summary += [*_budget_summary(found.budget), ""]
        summary += [*_budget_rows(found.budget), ""] if found.explained else []
    summary.append(noise._title())
    rows: list[Row] = [("modal, at the port", "", noise.level_dbm, "")]
    if hand and found.explained:
        summary.append(_source_line(hand))
        rows = [*_hand_rows(hand), *rows, ("modal - hand", "", noise.level_dbm - hand.port_dbm, "")]
    table = term_table(noise.frequency, rows, every_frequency=every_frequency)
    summary.append(table if found.explained else _levels_alone(table))
    if found.no_estimate_reason and found.explained:
        summary.append(f"No figure by the hand method: {found.no_estimate_reason}")
    summary += ["", *_wires(noise)]
    summary += [NORMALISATION] if found.explained else []
    if not found.budget and noise.path.settings.channels:
        summary.append("For the margins of the named channels, use `hfpath channels`.")
    return summary


@summary_of.register
def _modal_summary(noise: Noise) -> Summary:
    return noise_summary(NoiseByBothMethods(noise, None, None, None))


@summary_of.register
def _hand_summary(hand: NoiseEstimate) -> Summary:
    return [hand._title(), _source_line(hand), term_table(hand.frequency, _hand_rows(hand))]


@summary_of.register
def _budget_summary(budget: Budget) -> Summary:
    worst = budget.worst
    levels = (
        f"In that case the weakest signal in the band is {worst.signal_dbm:.1f} dBm at "
        f"{worst.receiver}, and the noise is {worst.noise_dbm:.1f} dBm."
    )
    return [budget._title(), *verdict_lines(worst), levels, *digital_figures([worst])]


def _budget_rows(budget: Budget) -> Summary:
    header = ["weather", "method", "signal, dBm", "noise, dBm", "margin, dB"]
    rows = [
        [m.weather, m.method, f"{m.signal_dbm:.1f}", f"{m.noise_dbm:.1f}", f"{m.margin_db:+.1f}"]
        for m in (*budget.margins, *budget.other_margins)
    ]
    legend = (
        "For comparison, each weather and basis. The hand method's levels are at the line's end."
    )
    return [legend, TextTable(header, rows, left=2)]


def _levels_alone(table: TextTable) -> TextTable:
    """Without the columns for formulas and notes."""
    [(_, _, *levels, _)], (_, _, *frequencies, _) = table.rows, table.header
    return TextTable(["", *frequencies], [["at the port", *levels]])


def _source_line(hand: NoiseEstimate) -> str:
    return (
        f"Line {hand.line}: {hand.capacitance * 1e12:.3f} pF/m (5.18), "
        f"{hand.gradient / KV_PER_CM:.2f} kV/cm (5.17), "
        f"generation {hand.generation_dbm:.2f} dBm (5.19)"
    )


def _hand_rows(hand: NoiseEstimate) -> list[Row]:
    flat = np.zeros(hand.frequency.shape)
    unused = "" if hand.finite_length else f"not applied; see {option('finite_length')}"
    typical = "" if hand.typical_dbm is None else f"table 4.1 has {hand.typical_dbm:g} at 100 kHz"
    return [
        ("median in 1 kHz", "5.20", hand.median_dbm, typical),
        ("bandwidth", "5.22", flat + hand.bandwidth_db, ""),
        ("altitude", "5.21", flat + hand.altitude_db, ""),
        ("probability", "", flat + hand.probability_db, ""),
        ("finite length", "5.23", hand.length_db, unused),
        ("hand, at the line's end", "", hand.line_end_dbm, ""),
        ("hand, at the port", "", hand.port_dbm, "less the receiver's equipment"),
    ]


def _wires(noise: Noise) -> Summary:
    rows = [
        [w.line, w.wire, f"{w.gradient / KV_PER_CM:.2f}", f"{100 * w.share:.1f}"]
        for w in noise.wires
    ]
    peak = noise.cycle_dbm.max() - noise.mean_dbm
    return [
        TextTable(["line", "wire", "crest field, kV/cm", "share of noise, %"], rows, left=2),
        f"Bursts in a mains cycle: {noise.bursts}; the peak is {peak:.1f} dB above the mean.",
    ]


@charts_of.register
def _both_charts(found: NoiseByBothMethods) -> list[Chart]:
    noise, hand = found.modal, found.hand
    curves = [_rising("modal", noise.frequency, noise.level_dbm)]
    if hand:
        curves.append(
            replace(_rising("hand method", hand.frequency, hand.port_dbm), style="dashed")
        )
    return [_spectrum_chart(noise, curves), _cycle_chart(noise)]


@charts_of.register
def _modal_charts(noise: Noise) -> list[Chart]:
    return _both_charts(NoiseByBothMethods(noise, None, None, None))


@charts_of.register
def _hand_charts(hand: NoiseEstimate) -> list[Chart]:
    return [_spectrum_chart(hand, [_rising("hand method", hand.frequency, hand.port_dbm)])]


@charts_of.register
def _budget_charts(budget: Budget) -> list[Chart]:
    margins = (*budget.margins, *budget.other_margins)
    series: list[Series] = []
    for row, each in enumerate(margins):
        label, colour = ("enough", BLUE) if each.margin_db >= 0 else ("too little", ORANGE)
        series.append(
            Region(label, sorted((0, each.margin_db)), (row - 0.3, row + 0.3), colour, 0.8)
        )
    series.append(Region("", (0, 0), None, INK))
    names = [f"{each.weather}, {each.method}" for each in margins]
    panel = Panel(Axis(start=len(names) - 0.4, stop=-0.6, names=names), series)
    figures = [0, *(each.margin_db for each in margins)]
    x = Axis("Margin, dB", start=min(figures) - 3, stop=max(figures) + 3)
    return [Chart("margins", f"{budget.path.name}: {' to '.join(budget.ports)}", x, [panel])]


def _rising(label: str, frequency: RealArray, level: RealArray) -> Curve:
    order = frequency.argsort()
    return Curve(label, frequency[order] / 1e3, level[order])


def _spectrum_chart(noise: Noise | NoiseEstimate, curves: list[Curve]) -> Chart:
    title = f"{noise.path.name}: corona noise at {noise.port}"
    return Chart("noise", title, KILOHERTZ, [Panel(Axis(_level_label(noise)), curves)])


def _cycle_chart(noise: Noise) -> Chart:
    level, top = noise.cycle_dbm, noise.cycle_dbm.max()
    y = Axis(_level_label(noise), False, max(level.min() - 2, top - _CYCLE_RANGE_DB), top + 2)
    moment = Curve("level of the moment", noise.time * 1e3, level, style="bold")
    panel = Panel(y, [moment, limit_line("mean", noise.mean_dbm, ORANGE)])
    title = f"{noise.path.name}: corona noise at {noise.port} over the mains cycle"
    return Chart("noise-cycle", title, Axis("Time from phase A's crest, ms"), [panel])


def _level_label(noise: Noise | NoiseEstimate) -> str:
    return f"Level, dBm in {format_quantity(noise.bandwidth, 'Hz')}"
