"""How a network's budget and a frequency plan are shown."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from hfpath.analysis.planning import digital
from hfpath.analysis.planning.budget_result import ChannelMargin, NetworkBudget, kilohertz
from hfpath.analysis.planning.frequency_plan import FrequencyPlan, plan_verdict
from hfpath.analysis.planning.weather import ice_text
from hfpath.analysis.probes.level_sheet import LevelSheet
from hfpath.report.drawing import BLUE, INK, MUTED, ORANGE, shortened
from hfpath.report.plots.charts import Axis, Chart, Label, Panel, Region, Series
from hfpath.report.text.wording import listed
from hfpath.report.views import Summary, TextTable, charts_of, summary_of
from hfpath.report.views.level_sheet import LEVELS_LEGEND, level_diagram, sheet_summary

# Heights, in those of a usual panel.
_BAR, _LETTER, _BARE_ROW = 0.04, 0.024, 0.07
_MOST_NAMED_ROWS = 20
_LONGEST_NAME = 16
_TALLEST = 60
_MOST_SHEETS, _SHEETS_OF_MANY = 4, 2
_SPEECH_WIDTH = 4e3  # Hz: a wider channel is taken to be digital


def verdict_lines(worst: ChannelMargin) -> list[str]:
    """A channel's sentence, and one more if the design level of noise would change it."""
    return [worst.verdict, f"  {worst.design_verdict}"] if worst.design_verdict else [worst.verdict]


def digital_summary(budget: NetworkBudget) -> Summary:
    return digital_figures(budget.worst.values())


def digital_figures(cases: Iterable[ChannelMargin]) -> Summary:
    """Of the channels that are wider than speech, or that give an SNR gap. It may be empty."""
    header = ["digital link", "bit rate, kbit/s", "SNR gap, dB", "group-delay distortion, µs"]
    rows = [
        [
            each.channel,
            f"{each.bit_rate_bps / 1e3:.1f}",
            f"{each.snr_gap_db:g}",
            f"{each.group_delay_distortion_s * 1e6:.0f}",
            _echo_text(each),
        ]
        for each in cases
        if each._settings.snr_gap is not None or round(each.band[1] - each.band[0]) > _SPEECH_WIDTH
    ]
    assumptions = [
        "These are for the worst case. The bit rate assumes power spread evenly, steady noise and "
        f"at most {digital.MOST_BITS_PER_HERTZ} bit/s per Hz, and includes the modem's overhead.",
        "An echo that comes too soon for the band to separate it shows only as distortion.",
    ]
    table = TextTable([*header, "strongest echo"], rows, notes=True)
    return ["", table, *assumptions] if rows else []


def _echo_text(case: ChannelMargin) -> str:
    if case.echo_delay_s is None:
        soonest = digital.ECHO_RESOLUTION / (case.band[1] - case.band[0])
        return f"none over {digital.FAINTEST_ECHO_DB:g} dB after {soonest * 1e3:.2f} ms"
    when = "later" if case.echo_delay_s > 0 else "earlier"
    return f"{case.echo_db:.1f} dB, {abs(case.echo_delay_s) * 1e3:.2f} ms {when}"


def sheets_by_receiver(budget: NetworkBudget) -> dict[tuple[str, str], list[LevelSheet]]:
    """By channel and receiver. Each list starts with fair weather in the first state."""
    found: dict[tuple[str, str], list[LevelSheet]] = {}
    for sheet in budget.levels:
        found.setdefault((sheet.channel, sheet.receiver), []).append(sheet)
    return found


def shown_channels(budget: NetworkBudget) -> list[str]:
    """Those whose level sheets are shown unasked: all, or of many the few with the least margin."""
    names = list(budget.worst)
    if len(names) <= _MOST_SHEETS:
        return names
    return sorted(names, key=lambda name: budget.worst[name].margin_db)[:_SHEETS_OF_MANY]


def level_summary(budget: NetworkBudget, channels: Sequence[str]) -> Summary:
    summary: Summary = []
    for (channel, _), sheets in sheets_by_receiver(budget).items():
        if channel in channels:
            summary += ["", *sheet_summary(sheets[0])]
    if others := len(budget.worst) - len(channels):
        summary += ["", f"The table of levels has {others} more channel{'s' * (others > 1)}."]
    return [*summary, "", *LEVELS_LEGEND]


def level_diagrams(budget: NetworkBudget, channels: Sequence[str]) -> list[Chart]:
    """One for each receiver of these channels, numbered as among all, with what it needs."""
    charts = []
    for number, ((name, receiver), sheets) in enumerate(sheets_by_receiver(budget).items(), 1):
        if name in channels:
            cases = (c for c in budget.cases if (c.channel, c.receiver) == (name, receiver))
            worst = min(cases, key=lambda case: case.margin_db)
            needed = (
                "needed at the receiver in the worst case",
                worst.signal_dbm - worst.margin_db,
            )
            # The weakest come next, in case there are too many to draw.
            others = sorted(sheets[1:], key=lambda sheet: sheet.voltage[-1])
            charts.append(level_diagram([sheets[0], *others], f"levels-{number}", [needed]))
    return charts


@summary_of.register
def _summary(budget: NetworkBudget) -> Summary:
    return [*margins_summary(budget), *level_summary(budget, shown_channels(budget))]


def margins_summary(budget: NetworkBudget) -> Summary:
    verdicts = [line for each in budget.worst.values() for line in verdict_lines(each)]
    return [budget._title(), "", *verdicts, "", *worst_cases(budget), *digital_summary(budget)]


def worst_cases(budget: NetworkBudget) -> Summary:
    texts = ["channel", "band, kHz", "receiver", "worst case", "strongest interferer"]
    header = [*texts, "signal", "noise", "interference", "margin, dB"]
    rows = [
        [
            *(each.channel, kilohertz(each.band), each.receiver, each.case, each.interferer or "-"),
            *(f"{each.signal_dbm:.1f}", f"{each.noise_dbm:.1f}"),
            f"{each.interference_dbm:.1f}" if each.interferer else "-",
            f"{each.margin_db:+.1f}",
        ]
        for each in budget.worst.values()
    ]
    legend = "Each channel's worst case. Levels are in dBm at its receiver."
    return [legend, TextTable(header, rows, left=len(texts))]


def assumptions(budget: NetworkBudget) -> Summary:
    """What each channel was given or took by default, so that a checker can follow its margin."""
    header = ["channel", "transmitter", "ice", "power", "sensitivity", "signal-to-noise, dB"]
    rows = []
    for link in budget._network.links:
        channel = budget.channels[link.channel]
        if budget.path.ports[link.receiver].name == budget.worst[channel.name].receiver:
            sensitivity = "-" if channel.sensitivity is None else f"{channel.sensitivity:.1f}"
            figures = [f"{channel.level:.1f}", sensitivity, f"{channel.signal_to_noise:.1f}"]
            rows.append(
                [channel.name, channel.sender, ice_text(budget.path, link, channel), *figures]
            )
    states = listed((state or "as described" for state in budget.states), _MOST_NAMED_ROWS)
    legend = f"What the margins rest on. Levels are in dBm. The states are: {states}."
    return [legend, TextTable(header, rows, left=3)]


@summary_of.register
def _plan_summary(plan: FrequencyPlan) -> Summary:
    return [*margins_summary(plan.budget), "", plan_verdict(plan)]


@charts_of.register
def _plan_charts(plan: FrequencyPlan) -> list[Chart]:
    return [spectrum_chart(plan.budget)]


@charts_of.register
def _charts(budget: NetworkBudget) -> list[Chart]:
    return [spectrum_chart(budget), *level_diagrams(budget, list(budget.worst))]


def spectrum_chart(budget: NetworkBudget) -> Chart:
    """The spectrum at each station: sent bands stand above its line, and received ones below."""
    found = {station for ends in budget.stations.values() for station in ends}
    stations = sorted(found, key=lambda name: re.sub(r"\d+", lambda m: m[0].zfill(9), name))
    rows, named = {name: row for row, name in enumerate(stations)}, len(found) <= _MOST_NAMED_ROWS
    letters = min(max(map(len, budget.stations)), _LONGEST_NAME)
    row_height = 2 * (_BAR + _LETTER * (letters + 2)) if named else _BARE_ROW
    bar = min(_BAR / row_height, 0.4)
    series: list[Series] = []
    labels = []
    for rule in budget.path.settings.planning.forbidden:
        here = [(rows[name] - 0.5, rows[name] + 0.5) for name in rule.stations if name in rows]
        for reach in here if rule.stations else [None]:
            series.append(Region("forbidden", [f / 1e3 for f in rule.band], reach, MUTED, 0.2))
    edges = []
    for name, (sender, *receivers) in budget.stations.items():
        khz = [edge / 1e3 for edge in budget.worst[name].band]
        edges += khz
        inset = min(0.03 * (khz[1] - khz[0]), 0.1)  # so that neighbours show as two
        khz = [khz[0] + inset, khz[1] - inset]
        for station, side in ((sender, -1), *((receiver, 1) for receiver in receivers)):
            role, colour = ("sends", ORANGE) if side < 0 else ("receives", BLUE)
            if budget.worst[name].margin_db < 0 < side:
                role, colour = "receives with a negative margin", INK
            row = rows[station]
            series.append(Region(role, khz, (row, row + side * bar), colour, 0.8))
            labels.append(
                Label(
                    shortened(name, _LONGEST_NAME), sum(khz) / 2, row + side * 1.2 * bar, side < 0
                )
            )
    room = 0.08 * (max(edges) - min(edges))
    x = Axis("Frequency, kHz", start=min(edges) - room, stop=max(edges) + room)
    y = Axis(start=len(rows) - 0.45, stop=-0.55, names=stations)
    height = min(row_height * len(rows), _TALLEST)
    panel = Panel(y, series, labels=labels if named else ())
    title = f"{budget.path.name}: spectrum by station"
    return Chart("spectrum", title, x, [panel], panel_height=height)
