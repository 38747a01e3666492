"""The hand method's estimate, and what its assumptions hide."""

from __future__ import annotations

from hfpath.analysis.explanation import Explanation
from hfpath.report.drawing import BLUE, INK, ORANGE
from hfpath.report.plots.charts import KILOHERTZ, Axis, Band, Chart, Curve, Panel, Region, Series
from hfpath.report.views import Summary, TextTable, charts_of, summary_of
from hfpath.report.views.terms import term_table
from hfpath.simplified.branch_terms import GIVEN
from hfpath.simplified.loss_estimate import LossEstimate, table_rows


@summary_of.register(LossEstimate)
def estimate_summary(result: LossEstimate, *, every_frequency: bool = False) -> Summary:
    rows = table_rows(result)
    lines: Summary = [
        f"{result.name}: {' to '.join(result.ports)} by the hand method, in dB",
        term_table(result.frequency, rows, every_frequency=every_frequency, digits=3),
    ]
    for end in result.reflections:
        opened, earthed = (_number(values[0]) for values in (end.open, end.earthed))
        source = "as given" if end.formula == GIVEN else f"by ({end.formula})"
        lines.append(f"Reflection at {end.place} {source}: {opened} open, {earthed} earthed")
    if result.ripple_db is None:
        lines.append("The hand method gives no ripple for such a path; `hfpath simulate` shows it.")
    return lines


def _number(value: complex) -> str:
    return f"{value:.3f}" if value.imag else f"{value.real:.3f}"


@charts_of.register
def _estimate_charts(result: LossEstimate) -> list[Chart]:
    order = result.frequency.argsort()
    khz = result.frequency[order] / 1e3
    series: list[Series] = [Curve("attenuation", khz, result.attenuation_db[order], INK, "bold")]
    if band := result.band_db:
        series.append(Band("ripple", khz, band[0][order], band[1][order], INK))
    kinds = dict.fromkeys(term.kind for term in result.terms)
    series += [Curve(kind, khz, result.total_db(kind)[order]) for kind in kinds]
    title = f"{result.name}: {' to '.join(result.ports)} by the hand method"
    return [Chart("estimate", title, KILOHERTZ, [Panel(Axis("Attenuation, dB"), series)])]


@summary_of.register
def _explanation_summary(explanation: Explanation) -> Summary:
    rows = [
        [each.name, *(f"{db:+.2f}" for db in (each.mean_db, each.largest_db, each.share_db))]
        for each in explanation.findings
    ]
    rows.append(["remainder", "", "", f"{explanation.remainder_db:+.2f}"])
    rows.append(["simulated - estimate", "", "", f"{explanation.difference_db:+.2f}"])
    return [
        f"Simulated mean {explanation.simulated_db.mean():.2f} dB, estimate "
        f"{explanation.estimate_db.mean():.2f} dB. What each assumption hides, in dB:",
        TextTable(["assumption", "alone, mean", "alone, largest", "in turn"], rows),
        *(f"{each.name}: {each.statement}" for each in explanation.findings),
    ]


@charts_of.register
def _explanation_charts(explanation: Explanation) -> list[Chart]:
    shares = [(each.name, each.share_db) for each in explanation.findings]
    shares.append(("remainder", explanation.remainder_db))
    bars = [
        Region("", sorted((0, db)), (row - 0.3, row + 0.3), ORANGE if db > 0 else BLUE, 1)
        for row, (_, db) in enumerate(shares)
    ]
    rows = Axis(start=len(shares) - 0.4, stop=-0.6, names=[name for name, _ in shares])
    title = f"What the hand method's assumptions hide: {explanation.difference_db:+.2f} dB in all"
    x = Axis("Share of simulation minus estimate, dB")
    return [Chart("explanation", title, x, [Panel(rows, bars)])]
