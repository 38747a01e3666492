"""Charts of one component: on the bench, against its limits, and against its measurement."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import cycle
from typing import NamedTuple

import numpy as np

from hfpath.measurements.check_result import Check
from hfpath.measurements.component_fit.fit_result import ComponentFit
from hfpath.measurements.component_fit.residuals import NEPERS_PER_DB, Curves, wave_ports
from hfpath.models.equipment.component import Component
from hfpath.models.equipment.roles import ROLES
from hfpath.models.equipment.testbench import Response, loss_db
from hfpath.numerics.arrays import ComplexArray, RealArray
from hfpath.report.drawing import BLUE, COLOURS, GREEN, INK, MUTED, ORANGE
from hfpath.report.plots.charts import (
    KILOHERTZ,
    Axis,
    Chart,
    Curve,
    Marker,
    Panel,
    Range,
    Region,
    Series,
    limit_line,
)

_MOST_MARKED = 200
_DEEPEST_SHOWN_DB = 50.0
_LINE_POINTS = 600
_MOST_WAVES = 10
_DEEPEST_WAVE_DB = 100.0
_ISOLATION = "isolation"

# How each residual is shown: its label, and the factor to that unit.
_RESIDUALS = {
    "magnitude": ("|Z| residual, %", 100.0),
    "phase": ("phase residual, °", 180 / np.pi),
    "attenuation": ("attenuation residual, dB", 1 / NEPERS_PER_DB),
    "return loss": ("reflection factor residual", 0.5),
}


def frequency_axis(khz: RealArray) -> Axis:
    return replace(KILOHERTZ, logarithmic=bool(khz[-1] > 10 * khz[0] > 0))


def _rated(bands: Sequence[Range]) -> list[Region]:
    return [Region("rated", (low / 1e3, high / 1e3), None, MUTED) for low, high in bands]


def _cut_off(label: str, series: Sequence[Series], top: float) -> Panel:
    """Keep a deep null or a high peak from squeezing what matters."""
    whole = Panel(Axis(label), series)
    low, high = whole.y_range
    return replace(whole, y=Axis(label, start=0, stop=top)) if high > top > low else whole


class BenchPlot(NamedTuple):
    quantity: str
    unit: str
    curves: dict[str, RealArray]


def bench_curves(component: Component, response: Response) -> list[BenchPlot]:
    """The curves of the book's figures 6.9 and 6.10, grouped by plot."""
    z = response.impedance()
    if len(response.z0) == 1:
        return [BenchPlot("impedance", "ohm", {"|Z|": abs(z), "R": z.real, "X": z.imag})]
    role = ROLES[component.role]
    passing = {"attenuation": response.attenuation()}
    # A circuit borrows a trap's limits, which hold only if it has two pins.
    limits = () if role.two_terminal else role.norms
    losses = (norm for norm in limits if norm.unit == "dB" and norm.sense < 0)
    passing |= {norm.name: norm.read(response) for norm in losses}
    isolation = {norm.name: norm.read(response) for norm in limits if norm.name == _ISOLATION}
    # One half of a balanced winding is not meant to be matched alone.
    sides = [(n, pin) for n, pin in enumerate(component.pins[:2]) if pin not in role.towards_line]
    returned = {f"return loss at {pin}": response.return_loss(port) for port, pin in sides}
    return [
        BenchPlot("attenuation", "dB", passing),
        *([BenchPlot(_ISOLATION, "dB", isolation)] if isolation else []),
        BenchPlot("return loss", "dB", returned),
        BenchPlot("|Z|", "ohm", {f"|Z| at {component.pins[0]}": abs(z)}),
    ]


def bench_chart(component: Component, response: Response, engine: str) -> Chart:
    groups, plate = bench_curves(component, response), component.nameplate
    rated = _rated([plate.band] if plate.band else [(f, f) for f in plate.frequencies])
    khz, colours, panels = response.frequency / 1e3, cycle(COLOURS), []
    for quantity, unit, named in groups:
        if quantity == _ISOLATION:
            panels.append(_isolation_panel(khz, named[_ISOLATION], next(colours), rated))
            continue
        # Rounded, so that the last digits of a flat curve are not drawn as a slope.
        curves = [Curve(name, khz, y.round(6), next(colours), "bold") for name, y in named.items()]
        top = _DEEPEST_SHOWN_DB if unit == "dB" else np.inf
        panels.append(_cut_off(f"{quantity}, {unit}", [*curves, *rated], top))
    title = f"{component.name}: on the bench, by {engine}"
    return Chart("bench", title, frequency_axis(khz), panels)


def _isolation_panel(khz: RealArray, db: RealArray, colour: str, rated: list[Region]) -> Panel:
    """A bridge in perfect balance leaks only the errors of rounding, which are not drawn."""
    label = _ISOLATION + f", up to {_DEEPEST_WAVE_DB:g} dB" * bool(db.max() > _DEEPEST_WAVE_DB)
    curve = Curve(label, khz, np.minimum(db, _DEEPEST_WAVE_DB), colour, "bold")
    return Panel(Axis(f"{_ISOLATION}, dB", start=0, stop=1.1 * curve.y.max()), [curve, *rated])


def check_chart(check: Check) -> Chart:
    """Each curve that has a limit, with the rated band and the edges of the bands found."""
    khz, panels = check.frequency / 1e3, []
    marker: Marker = "circle" if len(khz) <= _MOST_MARKED else "none"
    for curve in check.curves:
        if (limit := curve.limit) is None:
            continue
        met = (
            Curve("limit met", np.array(edges) / 1e3, np.full(2, limit), GREEN, "bold", "square")
            for edges in check.bands[:_MOST_MARKED]
        )
        own = Curve("", khz, curve.values, BLUE, "bold", marker)
        series: list[Series] = [own, limit_line("limit", limit, ORANGE), *_rated(check.rated), *met]
        panels.append(_cut_off(f"{curve.name}, {curve.unit}", series, 4 * limit))
    title = f"{check.name}: {'meets' if check.passed else 'fails'} the specification"
    return Chart("check", title, frequency_axis(khz), panels)


def curve_parts(curves: Curves, *, polar: bool) -> dict[Axis, RealArray]:
    """One curve for each residual, by its axis."""
    parts, size = {}, Axis.of("|Z|", "ohm", logarithmic=polar)
    for name, values in curves.items():
        if name in ("attenuation", "return loss"):
            parts[Axis.of(name, "dB")] = values.real
        elif name == "magnitude":
            parts[size] = values.real
        elif polar:
            parts |= {size: abs(values), Axis.of("phase", "°"): np.angle(values, deg=True)}
        else:
            parts |= {Axis.of("R", "ohm"): values.real, Axis.of("X", "ohm"): values.imag}
    return parts


def fit_chart(fit: ComponentFit) -> Chart:
    """The readings with both models, and under each plot a residual in the instrument's error."""
    readings, frequency = fit.readings, fit.readings.frequency
    magnitude = abs(readings.curves.get("impedance", readings.curves.get("magnitude", np.ones(1))))
    polar = bool(magnitude.max() > 100 * magnitude.min())
    dense = np.union1d(np.geomspace(frequency[0], frequency[-1], _LINE_POINTS), frequency)
    stages = [("fitted", BLUE, fit.component.network, fit.residuals)]
    if fit.compared:
        stages.insert(0, ("model", ORANGE, fit.model.network, fit.residuals_before))
    modelled = {
        stage: curve_parts(readings.modelled(readings.bench.response(network, dense)), polar=polar)
        for stage, _, network, _ in stages
    }
    khz, panels = frequency / 1e3, []
    marker: Marker = "circle" if len(khz) < 100 else "dot"
    title = f"{fit.model.name}: {'agrees with' if fit.agrees else 'differs from'} the measurement"
    if readings.summary:
        return Chart(
            "fit", title, frequency_axis(khz), _wave_panels(fit, dense, marker), panel_height=0.6
        )
    for row, (axis, values) in enumerate(curve_parts(readings.curves, polar=polar).items()):
        residual_label, scale = _RESIDUALS[readings.residual_names[row]]
        bound, upper = fit.error * scale, []
        in_per_cent = readings.residual_names[row] == "magnitude"
        lower: list[Series] = [Region("instrument's error", None, (-bound, bound), GREEN)]
        for stage, colour, _, residuals in stages:
            upper.append(Curve(stage, dense / 1e3, modelled[stage][axis], colour, "bold"))
            shown = (readings.fractions(residuals) if in_per_cent else residuals)[:, row]
            lower.append(Curve("", khz, scale * shown, colour, "points", marker))
        upper.append(Curve("measured", khz, values, INK, "points", marker))
        panels += [Panel(axis, upper), Panel(Axis(residual_label), lower)]
    return Chart("fit", title, frequency_axis(khz), panels, panel_height=0.8)


def _wave_panels(fit: ComponentFit, dense: RealArray, marker: Marker) -> list[Panel]:
    """Each S-parameter in dB, one of each reciprocal pair, and then the largest residual of all."""
    readings, khz, panels = fit.readings, fit.readings.frequency / 1e3, []
    stages = [("fitted", BLUE, fit.component)]
    if fit.compared:
        stages.insert(0, ("model", ORANGE, fit.model))
    modelled = [readings.modelled(readings.bench.response(s[2].network, dense)) for s in stages]
    pairs = {frozenset(wave_ports(name) or ()): name for name in reversed(readings.curves)}
    for name in [name for name in readings.curves if name in pairs.values()][:_MOST_WAVES]:
        series = [
            Curve(stage, dense / 1e3, _level(curves[name]), colour, "bold")
            for (stage, colour, _), curves in zip(stages, modelled, strict=True)
        ]
        series.append(Curve("measured", khz, _level(readings.curves[name]), INK, "points", marker))
        panels.append(Panel(Axis(f"{name}, dB"), series))
    largest: list[Series] = [Region("instrument's error", None, (0, 100 * fit.error), GREEN)]
    for colour, residuals in ((ORANGE, fit.residuals_before), (BLUE, fit.residuals)):
        largest.append(Curve("", khz, 100 * abs(residuals).max(axis=1), colour, "points", marker))
    return [*panels, Panel(Axis("largest residual, %"), largest)]


def _level(wave: RealArray | ComplexArray) -> RealArray:
    """Rounded, so that the last digits of a flat curve are not drawn as a slope."""
    return -np.minimum(loss_db(wave), _DEEPEST_WAVE_DB).round(6)
