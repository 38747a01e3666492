"""What the reader needs first: the loss, the match, and how far to trust them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from hfpath.analysis.comparison import Comparison
from hfpath.analysis.explanation import Explanation
from hfpath.analysis.result import Result
from hfpath.analysis.result_files import checked_against
from hfpath.analysis.sweep_warnings import POINTS_PER_SWING
from hfpath.engines.fitted_netlist import AGREEMENT
from hfpath.models.path import CarrierCoupling, ResolvedPath
from hfpath.models.topology import all_lines, matched_ports
from hfpath.quantities import format_quantity
from hfpath.report.plots.charts import FEW_POINTS
from hfpath.report.plots.overlays import Overlay
from hfpath.report.text.wording import (
    band,
    decibels,
    fault_text,
    fixed,
    hertz,
    listed,
    quantity,
    spread,
)

_CAUSE_DB = 0.2  # a smaller share of the difference is not worth naming first
_MOST_CAUSES = 3


@dataclass(frozen=True)
class KeyFigure:
    name: str
    value: str
    detail: str


@dataclass(frozen=True)
class Verdict:
    headline: str
    figures: list[KeyFigure]
    remarks: list[str]


def verdict(
    result: Result,
    comparison: Comparison,
    explanation: Explanation | None,
    overlays: Sequence[Overlay],
) -> Verdict:
    remarks = [
        *_hand_method(comparison, explanation),
        *_conditions(result.path),
        *_rated_band(result, comparison),
        *_overlays(result, overlays),
        _engine_check(result),
    ]
    return Verdict(headline(result, comparison), list(_figures(result, comparison)), remarks)


def headline(result: Result, comparison: Comparison) -> str:
    names, frequency = [port.name for port in result.path.ports], result.frequency
    where = f"{'at' if len(frequency) == 1 else 'over'} {band(frequency)}"
    if 1 < len(frequency) <= FEW_POINTS:
        where = f"at {len(frequency)} frequencies from {band(frequency)}"
    if len(names) == 1:
        size = spread(np.abs(result.input_impedance()), "Ω")
        return f"The input impedance at {names[0]} is {size} {where}."
    loss = spread(comparison.simulated_db, "dB")
    return f"From {' to '.join(comparison.ports)} the path loses {loss} {where}."


def _figures(result: Result, comparison: Comparison) -> Iterator[KeyFigure]:
    names, frequency = [port.name for port in result.path.ports], result.frequency

    def least(name: str, curves: dict[str, np.ndarray]) -> KeyFigure:
        label = min(curves, key=lambda key: round(curves[key].min(), 2))
        at = hertz(frequency[curves[label].argmin()])
        return KeyFigure(name, decibels(curves[label].min()), f"{label}, {at}")

    if len(names) > 1:
        loss = comparison.simulated_db
        mean = f"; mean {decibels(loss.mean())}" if len(loss) > 1 else ""
        at = f"at {hertz(frequency[loss.argmax()])}{mean}"
        yield KeyFigure("Maximum attenuation", decibels(loss.max()), at)
    # A coarser step misses the ripple's peaks.
    step = comparison.window / 2 / POINTS_PER_SWING
    if len(frequency) > 1 and np.diff(frequency).max() <= step:
        swing = (comparison.upper_db - comparison.lower_db).max()
        within = f"peak to peak within {quantity(comparison.window, 'Hz', 3)}"
        yield KeyFigure("Maximum ripple", decibels(swing), within)
    returned = {f"at {name}": result.return_loss_db(name) for name in matched_ports(result.path)}
    yield least("Minimum return loss", returned)
    worst = worst_matched_port(result)
    percent = f"{fixed(result.reflected_power_percent(worst).max(), 1)}\N{NO-BREAK SPACE}%"
    ratio = fixed(result.swr(worst).max()).replace("inf", "∞")
    yield KeyFigure("Maximum reflected power", percent, f"at {worst}; SWR {ratio}")
    if len(names) == 1 < len(frequency):
        loss = result.return_loss_db()
        at = f"at {hertz(frequency[loss.argmax()])}"
        yield KeyFigure("Maximum return loss", decibels(loss.max()), at)
    if across := result.trans_hybrid_loss_db():
        yield least("Minimum trans-hybrid loss", {" to ".join(p): db for p, db in across.items()})
    if len(names) > 2:
        sender, others = comparison.ports[0], [n for n in names if n not in comparison.ports]
        leaks = {f"minimum loss: {sender} to {n}": result.attenuation_db(sender, n) for n in others}
        yield least("Other ports", leaks)
    if not comparison.gaps and (excess := comparison.largest_excess_db) is not None:
        side = "safe side" if comparison.estimate_is_safe else "not safe"
        at = f"{side}; worst point, at {hertz(comparison.largest_excess_at_hz or 0)}"
        yield KeyFigure("Against estimate", decibels(excess, signed=True), at)


def worst_matched_port(result: Result) -> str:
    names = matched_ports(result.path)
    return max(names, key=lambda name: round(result.reflected_power_percent(name).max(), 2))


def safe_side(comparison: Comparison) -> str:
    """Whether a design by the estimate would hold, in one plain line; empty with no estimate."""
    excess = comparison.largest_excess_db
    if excess is None:
        return ""
    at = format_quantity(comparison.largest_excess_at_hz or 0, "Hz")
    found = f"the path is up to {excess:.2f} dB worse than the estimate, at {at}"
    if comparison.estimate_is_safe:
        found = f"the path is at least {-excess:.2f} dB better than the estimate at every point"
    if comparison.gaps:
        return (
            f"The hand method does not cover this path ({gap_causes(comparison)}), so "
            f"it is only a rough guide: {found}."
        )
    side = "errs" if comparison.estimate_is_safe else "does NOT err"
    return f"The hand method {side} on the safe side: {found}."


def gap_causes(comparison: Comparison) -> str:
    return listed(gap.partition("; ")[0] for gap in comparison.gaps)


def _conditions(path: ResolvedPath) -> Iterator[str]:
    lengths = {line.name: line.length for line in all_lines(path)}
    faults = [f"{fault_text(each, lengths[each.line])} on {each.line}" for each in path.faults]
    bays = [bay for station in path.stations for bay in station.bays]
    switched = [
        f"{state} at {listed(places)}"
        for state in ("open", "earthed")
        if (places := [bay.place for bay in bays if bay.state == state])
    ]
    if faults:
        yield f"This run has {'a fault' if len(faults) == 1 else 'faults'}: {listed(faults)}."
    if switched:
        yield f"The line is {', and '.join(switched)}."


def _rated_band(result: Result, comparison: Comparison) -> Iterator[str]:
    """A wide sweep's worst loss lies where nobody would put a channel."""
    ends = [port for port in result.path.ports if port.name in comparison.ports]
    coupling_points = [end.point for end in ends if isinstance(end, CarrierCoupling)]
    parts = [part for point in coupling_points for part in (point.trap, point.filter) if part]
    bands = [part.nameplate.band for part in parts if part.nameplate.band]
    if len(ends) < 2 or not bands:
        return
    low, high = max(low for low, _ in bands), min(high for _, high in bands)
    inside = (result.frequency >= low * (1 - 1e-9)) & (result.frequency <= high * (1 + 1e-9))
    rated = f"The traps and filters at the two ends are rated for {band([low, high])} together"
    if low > high:
        yield "The traps and filters at the two ends have no rated band in common."
    elif not inside.any():
        yield f"{rated}, which is outside the sweep."
    elif not inside.all():
        yield f"{rated}. There the path loses {spread(comparison.simulated_db[inside], 'dB')}."


def _hand_method(comparison: Comparison, explanation: Explanation | None) -> Iterator[str]:
    """Nothing where the method does not cover the path: its own section says why."""
    mean, largest = comparison.mean_difference_db, comparison.largest_difference_db
    if comparison.estimate is None or comparison.gaps or mean is None or largest is None:
        return
    yield safe_side(comparison)
    differences = comparison.local_mean_db - comparison.estimate.attenuation_db
    low, high = (decibels(db, signed=True) for db in (differences.min(), differences.max()))
    text = f"It {'over' if mean < 0 else 'under'}states the loss by {decibels(abs(mean))}"
    if min(-differences.min(), differences.max()) > _CAUSE_DB:
        text = (
            f"It errs both ways: the local mean lies from {low} to {high} about the "
            f"estimate, and {decibels(mean, signed=True)} on average"
        )
    elif len(differences) > 1:
        at = hertz(comparison.largest_at_hz or 0)
        text += f" on average, and by {decibels(abs(largest))} at {at}"
        text += " with the ripple averaged out" if comparison.window else ""
    findings = sorted(explanation.findings if explanation else (), key=lambda f: -abs(f.share_db))
    causes = [
        f"{finding.name} ({decibels(finding.share_db, signed=True)})"
        for finding in findings[:_MOST_CAUSES]
        if abs(finding.share_db) >= _CAUSE_DB
    ]
    if causes:
        text += f". Largest parts of the difference: {listed(causes)}"
    yield f"{text}."


def _overlays(result: Result, overlays: Sequence[Overlay]) -> Iterator[str]:
    excesses = ((overlay.label, overlay.excess_over(result)) for overlay in overlays)
    means = [(label, float(db.mean())) for label, db in excesses if db is not None]
    if means:
        means.sort(key=lambda pair: -abs(pair[1]))
        named = (f"{decibels(db, signed=True)} for {label}" for label, db in means)
        yield f"Against this run the overlays' mean attenuation differs by {listed(named)}."


def _engine_check(result: Result) -> str:
    engine = f"{result.engine} {result.engine_version}"
    if result.engine == "native":
        return "The figures are from the native solver, which solves the model without fitting."
    if result.max_s_error is None:
        return f"The figures are from {engine}. No exact solution checks them."
    if result.max_s_error > AGREEMENT and any(line.schedule for line in result.path.lines):
        return (
            f"The figures are from {engine}, with the surveyed spans averaged. That leaves a "
            f"maximum error of {result.max_s_error:.1e} in S; a warning gives it in dB."
        )
    verb = "agrees with" if result.max_s_error <= AGREEMENT else "MISSES"
    by = f"{'within' if result.max_s_error <= AGREEMENT else 'by'} {result.max_s_error:.1e}"
    return f"The figures are from {engine}, which {verb} {checked_against(result.path)} {by} in S."
