"""The report's tables, as text."""

from __future__ import annotations

import cmath
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from hfpath.analysis.explanation import Explanation
from hfpath.analysis.modal_parameters import LineModes, stretch_modes
from hfpath.analysis.result import Result, fitted_netlist_of
from hfpath.display_units import route_unit
from hfpath.models.path import CableLine, CarrierCoupling, CouplingPoint, OverheadLine, ResolvedPath
from hfpath.models.topology import all_lines, is_joint
from hfpath.report.plots.overlays import Overlay
from hfpath.report.text import wording as say
from hfpath.report.text.wording import band, fixed, hertz, listed, quantity, spread, statement
from hfpath.simplified.loss_estimate import LossEstimate, table_rows
from hfpath.simplified.terms import cited

MOST_MODE_TABLES = 12

_COLUMNS = 5
_MOST_PORTS_IN_MATRIX = 12
_MOST_VOLTAGE_COLUMNS, _MOST_IMPEDANCE_COLUMNS = 4, 12  # what fits on paper
_NONE = "–"


@dataclass(frozen=True)
class Table:
    """``aligned`` has ``l`` or ``r`` for each column. The last ``totals`` rows stand out."""

    title: str
    header: Sequence[str]
    aligned: str
    rows: Sequence[Sequence[str]]
    note: str = ""
    totals: int = 0


def _spaced(count: int, most: int) -> list[int]:
    return sorted(set(np.linspace(0, count - 1, most).round().astype(int).tolist()))


def _point_text(point: CouplingPoint) -> str:
    trap = f"; trap {point.trap.name} in {' '.join(point.trapped)}" if point.trap else "; no trap"
    return f"filter {point.filter.name} on {' '.join(point.wires)}{trap}"


def _coupling(coupling: CarrierCoupling) -> Iterator[str]:
    yield _point_text(coupling.point)
    yield from say.joining_text(coupling)
    yield from map(say.feeder_text, coupling.feeder)
    yield from map(say.branch_text, coupling.branches)
    if coupling.equipment != "none":
        yield f"{coupling.equipment} of {quantity(coupling.z0, 'ohm')}"


def parts_table(path: ResolvedPath) -> Table:
    rows = []
    for run in all_lines(path):
        details = say.line_details(run) if isinstance(run, OverheadLine) else say.cable_details(run)
        faults = (
            f"fault: {say.fault_text(f, run.length)}" for f in path.faults if f.line == run.name
        )
        kind = "Line" if isinstance(run, OverheadLine) else "Cable"
        text = "; ".join([say.metres(run.length), *details, *faults])
        rows.append([kind, run.name, f"{run.start} to {run.end}", text])
    for station in path.stations:
        places = ", ".join(bay.place for bay in station.bays)
        if is_joint(station):
            rows.append(["Joint", station.name, places, "phases joined by name"])
            continue
        states = [bay.state.replace("-", " ") for bay in station.bays]
        if len(set(states)) > 1:
            states = [f"{bay.place} {s}" for bay, s in zip(station.bays, states, strict=True)]
        load = [f"{text} from each busbar to earth"] if (text := say.station_load(station)) else []
        words = [*dict.fromkeys(states), *say.busbar_text(station), *load]
        rows.append(["Station", station.name, places, "; ".join(words)])
    rows += [["Coupling", c.name, c.point.place, "; ".join(_coupling(c))] for c in path.couplings]
    for bypass in path.bypasses:
        coupling_points = dict.fromkeys(map(_point_text, (bypass.near, bypass.far)))
        text = "; ".join([", then ".join(coupling_points), *say.bypass_text(bypass)[1:]])
        rows.append(["Bypass", bypass.name, f"{bypass.near.place} to {bypass.far.place}", text])
    return Table("", ["Part", "Name", "Where", "As modelled"], "llll", rows)


def spot_table(result: Result, ports: Sequence[str]) -> Table:
    first = ports[0] if ports else result.path.ports[0].name
    impedance = result.input_impedance(first)
    curves = {}
    if len(result.path.ports) > 1:
        curves["Attenuation, dB"] = result.attenuation_db(*ports)
        curves["Group delay, µs"] = result.group_delay(*ports) * 1e6
    curves |= {"R, Ω": impedance.real, "X, Ω": impedance.imag}
    curves["Return loss, dB"] = result.return_loss_db(first)
    curves |= {"Reflected, %": result.reflected_power_percent(first), "SWR": result.swr(first)}
    frequency = result.frequency
    rows = [
        [hertz(frequency[row]), *(fixed(curve[row]) for curve in curves.values())]
        for row in _spaced(len(frequency), 11 if len(frequency) > 20 else 20)
    ]
    note = f"R, X, return loss, reflected power and SWR are at {first}."
    return Table("Spot values", ["Frequency", *curves], "r" * (len(curves) + 1), rows, note)


def port_tables(result: Result) -> Iterator[Table]:
    ports, frequency = result.path.ports, result.frequency
    rows = []
    for number, port in enumerate(ports, 1):
        loss = result.return_loss_db(port.name)
        through = spread(result.attenuation_db(ports[0].name, port.name)) if number > 1 else _NONE
        size = spread(np.abs(result.input_impedance(port.name)))
        reflected, swr = result.reflected_power_percent(port.name), result.swr(port.name)
        worst = [
            fixed(loss.min(), 1),
            fixed(reflected.max(), 1),
            fixed(swr.max()),
            hertz(frequency[loss.argmin()]),
        ]
        rows.append([str(number), port.name, f"{port.z0:g}", size, *worst, through])
    header = ["Port", "Name", "Reference, Ω", "|Z|, Ω", "Minimum return loss, dB"]
    header += ["Reflected, %", "SWR", "at"]
    yield Table("Ports", [*header, f"From {ports[0].name}, dB"], "llrrrrrrr", rows)
    if 2 < len(ports) <= _MOST_PORTS_IN_MATRIX:
        names = [port.name for port in ports]
        least = [
            [a, *(_NONE if a == b else fixed(result.attenuation_db(a, b).min(), 1) for b in names)]
            for a in names
        ]
        title = "Minimum attenuation between ports, dB"
        yield Table(title, ["From \\ to", *names], "l" + "r" * len(names), least)


def overlay_table(result: Result, overlays: Sequence[Overlay]) -> Table:
    rows = []
    for overlay in overlays:
        losses, returned = overlay.attenuation, overlay.return_loss
        source = overlay.run.engine if overlay.run else "file"
        row = [overlay.label, source, band(overlay.frequency)]
        row.append(_NONE if losses is None else spread(losses))
        if (excess := overlay.excess_over(result)) is None:
            row += [_NONE, _NONE]
        else:
            row += [fixed(db, signed=True) for db in (excess.mean(), max(excess, key=abs))]
        rows.append([*row, _NONE if returned is None else fixed(returned.min(), 1)])
    header = ["Overlay", "From", "Band", "Attenuation, dB", "Mean difference, dB", "Largest, dB"]
    note = (
        "A difference is the overlay's attenuation minus this run's, which is interpolated to the "
        "overlay's frequencies."
    )
    return Table("Overlays", [*header, "Minimum return loss, dB"], "lllrrrr", rows, note)


def terms_table(estimate: LossEstimate) -> Table:
    columns = _spaced(len(estimate.frequency), _COLUMNS)
    rows = [
        [name, cited(formula), *(fixed(db[column]) for column in columns), note]
        for name, formula, db, note in table_rows(estimate)
    ]
    header = ["Term", "Formula", *(hertz(estimate.frequency[c]) for c in columns), "Basis"]
    totals = len(rows) - len(estimate.terms)
    return Table("The sum, dB", header, f"ll{'r' * len(columns)}l", rows, totals=totals)


def assumptions_table(explanation: Explanation) -> Table:
    rows = [
        [each.name, statement(each.statement)]
        + [fixed(db, signed=True) for db in (each.mean_db, each.largest_db, each.share_db)]
        for each in explanation.findings
    ]
    rest = "What the formulas approximate even with every assumption imposed."
    rows.append(["remainder", rest, "", "", fixed(explanation.remainder_db, signed=True)])
    rows.append(["difference", "", "", "", fixed(explanation.difference_db, signed=True)])
    note = (
        "Each figure is this path's attenuation minus that of the path with the assumption "
        "imposed. Effects act on each other, so only the last column adds up. "
        "It rests on a sample of the sweep, so its sum may differ a little from the sweep's mean."
    )
    header = ["Assumption", "What it means", "Alone, mean", "Alone, largest", "In turn"]
    return Table("Assumptions that this path breaks, dB", header, "llrrr", rows, note, totals=1)


def mode_tables(path: ResolvedPath) -> tuple[list[Table], int]:
    """At the middle of the sweep, once for like lines; and how many kinds are left out."""
    kinds: dict[object, list[OverheadLine | CableLine]] = {}
    for line in path.lines:
        ice = tuple((s.ice, s.length >= line.length) for s in line.ice)
        make = (
            line.tower,
            line.earth,
            line.order,
            line.temperature,
            line.spans,
            line.schedule,
            ice,
        )
        kinds.setdefault(make, []).append(line)
    for cable in path.cables:
        kinds.setdefault((cable.medium, cable.wires), []).append(cable)
    middle, tables = (path.sweep.start + path.sweep.stop) / 2, []
    for first, *others in list(kinds.values())[:MOST_MODE_TABLES]:
        lines, cables = ((first,), ()) if isinstance(first, OverheadLine) else ((), (first,))
        name = listed(run.name for run in (first, *others))
        name += ", mean span" * any(line.schedule is not None for line in lines)
        found = stretch_modes(path.altered(lines=lines, cables=cables), [middle])
        tables += [_mode_table(name, stretch) for stretch in found]
    return tables, max(0, len(kinds) - MOST_MODE_TABLES)


def _mode_table(name: str, found: LineModes) -> Table:
    def ohms(z: complex) -> str:
        return _NONE if cmath.isnan(z) else fixed(abs(z), 0 if abs(z) >= 100 else 1)

    unit, size = route_unit()
    narrow = len(found.wires) <= _MOST_VOLTAGE_COLUMNS
    rows = [
        [str(mode.number), fixed(mode.attenuation * size, 4), f"{mode.velocity / size:,.0f}"]
        + [ohms(z) for z in mode.impedances]
        + [fixed(voltage.real) for voltage in mode.voltages if narrow]
        for mode in found.modes
    ]
    for others, impedances in zip(("open", "earthed"), found.to_earth, strict=True):
        blank = [""] * (len(impedances) * narrow)
        rows.append([f"to earth, others {others}", "", "", *map(ohms, impedances), *blank])
    header = ["Mode", f"dB/{unit}", f"{unit}/s", *(f"{wire}, Ω" for wire in found.wires)]
    header += [f"U {wire}" for wire in found.wires if narrow]
    if len(found.wires) > _MOST_IMPEDANCE_COLUMNS:
        header, rows = header[:3], [row[:3] for row in rows[: len(found.modes)]]
    under = f" under {found.condition}" if found.condition else ""
    title = f"{name}{under}, at {hertz(found.frequency)}"
    return Table(title, header, "l" + "r" * (len(header) - 1), rows)


def fits_table(result: Result) -> Table:
    rows = [
        [fit.name, band(fit.band), f"{fit.model.error:.1e}", "yes" if fit.model.passive else "NO"]
        for fit in fitted_netlist_of(result).fits.values()
    ]
    note = "Like parts share one model, which has the name of the first."
    return Table(
        "", ["Model in the netlist", "Valid over", "Fit error", "Passive"], "llrr", rows, note
    )
