"""How a probe is shown: the stress on parts, where the power goes, and a standing wave."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hfpath.analysis.probes.probe_result import Probe
from hfpath.analysis.probes.standing_waves import StandingWave
from hfpath.display_units import readable_along, unit_along
from hfpath.numerics.arrays import RealArray
from hfpath.quantities import format_quantity
from hfpath.report.drawing import COLOURS, INK, MUTED
from hfpath.report.plots.charts import KILOHERTZ, Axis, Band, Chart, Curve, Panel, Region, Series
from hfpath.report.text.wording import listed
from hfpath.report.views import Summary, TextTable, charts_of, summary_of

_MOST_COLUMNS = 5
_MOST_CURVES = 8
_CURVES_OF_MANY = 4  # in each of three panels, so that no colour is used twice
_MOST_SHARES = 11
_QUANTITIES = {
    "voltage": ("Voltage", "V"),
    "current": ("Current", "A"),
    "power": ("Dissipation", "W"),
}
_FEWEST_IN_A_LINE = 21  # fewer points are spot frequencies
_ROUNDING = 1e-9  # of a voltage or a current, against the largest of its kind
_ALIKE = 5e-3  # of the largest value: curves that are this close hide each other


@summary_of.register
def _summary(result: Probe) -> Summary:
    hertz = [format_quantity(each, "Hz") for each in result.frequency]
    where = f"the maximum from {hertz[0]} to {hertz[-1]}" if hertz[1:] else f"at {hertz[0]}"
    summary: Summary = [result._title(), f"{_origin(result)}. R.m.s. values, {where}.", ""]
    summary += [_stress_table(result, hertz), "", "Where the available power goes:", ""]
    summary.append(_budget_table(result, hertz))
    for wave in result.waves:
        summary += ["", *_wave_summary(wave)]
    if result.exceeded:
        summary += ["", *(f"Exceeded: {each}" for each in result.exceeded)]
    return summary


def _shown(value: float, unit: str, beside: float = 0.0) -> str:
    """What is lost in the rounding of the figure ``beside`` is shown as nothing."""
    least = (1e-12 if unit == "W" else _ROUNDING) * beside
    return format_quantity(value, unit, 4) if abs(value) > least else "0"


def _stress_table(result: Probe, hertz: Sequence[str]) -> TextTable:
    elements = sorted(result.listed, key=lambda each: each is not result.sending_port)
    header, rows = ["element", "is"], [[each.name, each.kind] for each in elements]
    sender = result.sending_port
    sent = {"V": sender.voltage.max(), "A": sender.current.max(), "W": result.available_power}
    several = len(hertz) > 1
    for quantity, (label, unit) in _QUANTITIES.items():
        header += [label.lower(), "at"] if several else [label.lower()]
        for row, each in zip(rows, elements, strict=True):
            values = getattr(each, quantity)
            shown = _shown(values.max(), unit, sent[unit])
            row.append(shown)
            if several:
                row.append("" if shown == "0" else hertz[values.argmax()])
    return TextTable(header, rows, left=2)


def _budget_table(result: Probe, hertz: Sequence[str]) -> TextTable:
    points = np.unique(np.linspace(0, len(hertz) - 1, _MOST_COLUMNS).round().astype(int))
    takers = [("reflected", result.reflected_power), *result.budget.items()]
    takers.append(("in all", np.sum([watts for _, watts in takers], axis=0)))
    header, available = ["", *(hertz[point] for point in points)], result.available_power
    rows = [[name, *(_shown(w, "W", available) for w in watts[points])] for name, watts in takers]
    if len(hertz) == 1:
        header.append("share")
        for row, (_, watts) in zip(rows, takers, strict=True):
            row.append(f"{100 * watts[0] / available:.2f} %")
    return TextTable(header, rows)


@summary_of.register
def _wave_summary(wave: StandingWave) -> Summary:
    largest = {"V": np.max([*wave.voltages.values()]), "A": np.max([*wave.currents.values()])}

    def extremes(values: RealArray, unit: str) -> list[str]:
        return [_shown(end, unit, largest[unit]) for end in (values.min(), values.max())]

    rows = []
    for wire, volts in wave.voltages.items():
        crest = readable_along(wave.distance[volts.argmax()], wave.distance[-1], 5)
        rows.append([wire, *extremes(volts, "V"), crest, *extremes(wave.currents[wire], "A")])
    header = ("conductor", "min V", "max V", "at", "min I", "max I")
    return [f"Along {wave._title()}:", "", TextTable(header, rows)]


@charts_of.register
def _charts(result: Probe) -> list[Chart]:
    charts = [_stress_chart(result), _budget_chart(result)]
    for number, wave in enumerate(result.waves, 1):
        [chart] = _wave_charts(wave)
        title, origin = f"{chart.title}. {result._title()}", f"{_origin(result)}. R.m.s. values."
        charts.append(replace(chart, name=f"wave-{number}", title=title, origin=origin))
    return charts


def _origin(result: Probe) -> str:
    return f"{result.engine} {result.engine_version}"


def _stress_chart(result: Probe) -> Chart:
    """The most stressed elements: as curves over a sweep, and as bars for spot frequencies."""
    elements, swept = result.listed, len(result.frequency) >= _FEWEST_IN_A_LINE
    most = _CURVES_OF_MANY if swept and len(elements) > _MOST_CURVES else _MOST_CURVES
    colours, panels = dict[str, str](), []
    for quantity, (label, unit) in _QUANTITIES.items():
        values = {each.name: getattr(each, quantity) for each in elements}
        peaks = {name: own.max() for name, own in values.items() if own.max() > 0}
        if not (names := sorted(peaks, key=peaks.__getitem__, reverse=True)[:most]):
            continue
        if swept:
            for name in names:
                colours.setdefault(name, COLOURS[len(colours) % len(COLOURS)])
            curves = [Curve(n, result.frequency / 1e3, values[n], colours[n]) for n in names]
            panels.append(Panel(Axis(f"{label}, {unit}", start=0), curves))
        else:
            rows = [
                (f"{n}, {format_quantity(peaks[n], unit, 3)}", 100 * values[n] / peaks[names[0]])
                for n in names
            ]
            panels.append(_bars(label, rows, result.frequency))
    origin = f"{_origin(result)}. R.m.s. values"
    origin += f" of the {most} most stressed elements." if len(elements) > most else "."
    x = KILOHERTZ if swept else Axis("Share of the largest, %", start=0, stop=102)
    panels = panels or [Panel(Axis("Voltage, V", start=0), [])]
    return Chart("probe", result._title(), x, panels, origin=origin, panel_height=0.8)


def _bars(label: str, rows: Sequence[tuple[str, RealArray]], frequency: RealArray) -> Panel:
    """A bar in each row for each frequency."""
    height, bars = 0.8 / len(frequency), []
    for point, hertz in enumerate(frequency):
        for row, (_, values) in enumerate(rows):
            low, name = row - 0.4 + point * height, format_quantity(hertz, "Hz") * (not row)
            reach = (0, max(values[point], 1e-9 * rows[0][1].max(), 1e-30))  # never flat
            colour = COLOURS[point % len(COLOURS)]
            bars.append(Region(name, reach, (low, low + height), colour, 0.85))
    return Panel(Axis(label, start=len(rows) - 0.4, stop=-0.6, names=[n for n, _ in rows]), bars)


def _budget_chart(result: Probe) -> Chart:
    """Stacked over a sweep, with the sender at the top; bars for spot frequencies."""
    shares, title = _shares(result), result._title()
    series: list[Series] = []
    if len(result.frequency) >= _FEWEST_IN_A_LINE:
        khz, top = result.frequency / 1e3, np.full(len(result.frequency), result.available_power)
        for (name, watts), colour in zip(shares, (MUTED, *COLOURS[:7], *COLOURS[8:]), strict=False):
            series.append(Band(name, khz, top - watts, top, colour, 0.75))
            top = top - watts
        power = Axis("Power, W", start=0, stop=result.available_power)
        return Chart("budget", title, KILOHERTZ, [Panel(power, series)], origin=_origin(result))
    power = Axis("Power, W", start=0, stop=1.05 * max(watts.max() for _, watts in shares))
    bars = _bars("", shares, result.frequency)
    return Chart("budget", title, power, [bars], origin=_origin(result))


def _shares(result: Probe) -> list[tuple[str, RealArray]]:
    budget = result.budget
    takers = [name for name in budget if budget[name].max() > 1e-9 * result.available_power]
    kept = sorted(takers, key=lambda name: -budget[name].max())[:_MOST_SHARES]
    shares = [(name, budget[name]) for name in takers if name in kept]
    if others := [budget[name] for name in takers if name not in kept]:
        shares.append((f"{len(others)} others", np.sum(others, axis=0)))
    return [("reflected", result.reflected_power), *shares]


@charts_of.register
def _wave_charts(wave: StandingWave) -> list[Chart]:
    unit, size = unit_along(wave.distance[-1])
    x = wave.distance / size
    # The strongest first, so that it does not hide the weaker.
    groups = sorted(_alike_wires(wave), key=lambda wires: -wave.voltages[wires[0]].max())
    panels = [
        Panel(
            Axis(label, start=0), [Curve(listed(g), x, values[g[0]], style="thin") for g in groups]
        )
        for label, values in (("Voltage, V", wave.voltages), ("Current, A", wave.currents))
    ]
    towards = wave.power.mean() >= 0
    flow = Curve("all conductors", x, wave.power if towards else -wave.power, INK, "bold")
    panels.append(Panel(Axis(f"Power {'onwards' if towards else 'backwards'}, W"), [flow]))
    along, origin = Axis(f"Distance from its start, {unit}"), f"{wave.engine}. R.m.s. values."
    return [Chart("wave", wave._title(), along, panels, origin=origin, panel_height=0.7)]


def _alike_wires(wave: StandingWave) -> list[list[str]]:
    """Conductors that share a curve, as the outer phases of a symmetric line do."""

    def alike(first: str, second: str) -> bool:
        return all(
            abs(values[first] - values[second]).max() <= _ALIKE * np.max([*values.values()])
            for values in (wave.voltages, wave.currents)
        )

    groups: list[list[str]] = []
    for wire in wave.voltages:
        if not (group := next((g for g in groups if alike(g[0], wire)), [])):
            groups.append(group)
        group.append(wire)
    return groups
