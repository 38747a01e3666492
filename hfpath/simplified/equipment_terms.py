"""Traps, filters and feeders in the hand method: (5.5) to (5.7)."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hfpath.errors import NotApplicable, quote
from hfpath.models.equipment.component import Component
from hfpath.models.equipment.roles import FILTER, ROLES, TRAP
from hfpath.models.equipment.testbench import LINE_IMPEDANCE, NOMINAL_IMPEDANCE, Bench
from hfpath.models.equipment.windings import CABLE
from hfpath.models.feeders import loaded_resistance, parallel_resistors, rated_resistance
from hfpath.models.path import CarrierCoupling, CoaxRun, CouplingPoint, FeederItem, InSeries
from hfpath.models.topology import PathGraph
from hfpath.numerics.arrays import ComplexArray
from hfpath.numerics.lumped import LumpedNetwork
from hfpath.simplified import book_tables, formulas
from hfpath.simplified.terms import Worksheet, hertz, metres

_ON_TUNE = 1e-3
_LEAST_SHARING_DB = 0.005


@dataclass(frozen=True)
class StatedImpedance:
    """An impedance over the sheet's frequencies, and words for where it comes from."""

    ohms: ComplexArray
    note: str


def _check_band(sheet: Worksheet, component: Component) -> None:
    if band := component.nameplate.band:
        if sheet.outside(*band):
            sheet.warn(
                f"{component.role} {quote(component.name)} is rated for {hertz(band[0])} to "
                f"{hertz(band[1])}; outside that the estimate may be far too low"
            )
    elif ROLES[component.role].faces_line and (tuned := component.nameplate.frequencies):
        if all(np.isclose(tuned, f, rtol=_ON_TUNE).any() for f in sheet.frequency):
            return
        spots = " and ".join(map(hertz, tuned))
        sheet.note_gap(f"{component.role} {quote(component.name)} is tuned only to {spots}")


def _figure(
    sheet: Worksheet, component: Component, rated: float | None, bench: Bench
) -> StatedImpedance:
    if rated is not None:
        _check_band(sheet, component)
        return StatedImpedance(np.full(sheet.frequency.shape, rated, complex), f"{rated:g} ohm")
    if not isinstance(component.body, LumpedNetwork):
        raise NotApplicable(
            f"{quote(component.name)} has no rated impedance, and is not an R-L-C circuit",
            "Add it to the nameplate, or give trap-resistance or filter-impedance in <estimate>.",
        )
    ohms = bench.response(component.body, sheet.frequency).impedance()
    return StatedImpedance(ohms, "impedance computed from its model")


def trap_figure(sheet: Worksheet, trap: Component) -> StatedImpedance:
    rated = sheet.method.trap_resistance or trap.nameplate.blocking_resistance
    return _figure(sheet, trap, rated, Bench((LINE_IMPEDANCE,)))


def filter_figure(sheet: Worksheet, filter_: Component) -> StatedImpedance:
    rated = sheet.method.filter_impedance or filter_.nameplate.line_impedance
    return _figure(sheet, filter_, rated, Bench((LINE_IMPEDANCE, cable_impedance(filter_))))


def cable_impedance(filter_: Component) -> float:
    return filter_.nameplate.cable_impedance or NOMINAL_IMPEDANCE


def suited_resistance(coupling: CarrierCoupling, each: float) -> float:
    """The port that matches feeders of ``each`` ohm; two of them are in series or in parallel."""
    if coupling.transformer or len(coupling.point.wires) != 2:
        return each
    return each * 2 if coupling.scheme == "between" else each / 2


def fixed_loss(
    sheet: Worksheet, given: float | None, book: float | None
) -> tuple[float, str] | None:
    """The loss that stands for a formula, with its note: the user's, or else the book's."""
    if given is not None:
        return given, "given"
    return (
        None if book is None or sheet.method.values == "computed" else (book, sheet.method.values)
    )


def add_coupling_point(
    sheet: Worksheet, graph: PathGraph, point: CouplingPoint, line: float
) -> None:
    """The trap and the filter at one end of a link whose wires each have impedance ``line``."""
    method = sheet.method
    trap, _ = graph.trap(point.place, point.wires)
    if trap is None and graph.state(point.place) != "open":
        raise NotApplicable(
            f"no trap keeps the signal out of the station at {quote(point.place)}, which the hand "
            "method takes as a short"
        )
    name, formula = f"{TRAP.term.label} at {point.place}", TRAP.term.formula
    if trap and (
        fixed := fixed_loss(sheet, method.trap_loss, book_tables.TRAP_LOSS.get(method.values))
    ):
        _check_band(sheet, trap)
        sheet.add("trap", name, formula, *fixed)
    elif trap:
        blocking, facing = trap_figure(sheet, trap), filter_figure(sheet, point.filter)
        loss = formulas.trap_loss(blocking.ohms, facing.ohms, line)
        sheet.add("trap", name, formula, loss, f"{trap.name}: {blocking.note}")
    name, formula = f"{FILTER.term.label} at {point.place}", FILTER.term.formula
    if fixed := fixed_loss(sheet, method.filter_loss, book_tables.FILTER_LOSS.get(method.values)):
        _check_band(sheet, point.filter)
        sheet.add("filter", name, formula, *fixed)
    else:
        facing = filter_figure(sheet, point.filter)
        note = f"{point.filter.name}: {facing.note}, on a line of {line:g} ohm a wire"
        sheet.add("filter", name, formula, formulas.filter_loss(facing.ohms, line), note)


def add_terminal(sheet: Worksheet, end: CarrierCoupling, *, sends: bool = False) -> None:
    """All between the filter and the set, in the signal's order."""
    where, step = f"of {end.name}", -1 if sends else 1
    sharing = parallel_resistors(end.feeder) if end.owner else []
    feeder = [item for item in end.feeder if all(item is not each for each in sharing)]
    first = len(sheet.terms)
    if end.balancing:
        _add_rated_part(sheet, InSeries(end.balancing, CABLE), where)
    add_feeder(sheet, feeder, where, end.point)
    if end.owner:
        source = rated_resistance(end.feeder, cable_impedance(end.point.filter))
        load = loaded_resistance(end.feeder, end.z0)
        # The power in the set, against what a source of this resistance can give.
        loss = 10 * math.log10((source + load) ** 2 * end.z0 / (4 * source * load**2))
        if loss > _LEAST_SHARING_DB:
            note = f"{end.z0:g} ohm, in a load of {load:.4g} ohm on {source:g} ohm"
            sheet.add("series", f"mismatch and sharing {where}", "computed", loss, note)
    sheet.terms[first:] = sheet.terms[first:][::step]


def _add_rated_part(sheet: Worksheet, item: InSeries, where: str) -> None:
    """A hybrid or balancing transformer loses what its nameplate says."""
    part, role = item.component, ROLES[item.component.role]
    if role.general:
        sheet.note_gap(f"{quote(part.name)} in the coax run {where} has no rating, and is left out")
        return
    _check_band(sheet, part)
    loss = role.nominal_loss(part.nameplate, item.pin)
    sheet.add("series", f"{role.term.label} {where}", "rated", loss, f"{part.name}, pin {item.pin}")


def add_feeder(
    sheet: Worksheet, feeder: Sequence[FeederItem], where: str, point: CouplingPoint
) -> None:
    method = sheet.method
    for item in feeder:
        if isinstance(item, CoaxRun):
            _add_coax(sheet, item, f"coax {where}")
        elif isinstance(item, InSeries) and item.pin:
            _add_rated_part(sheet, item, where)
        elif isinstance(item, InSeries) and not _has_fixed_loss(item.component):
            _add_series_part(sheet, item.component, where, cable_impedance(point.filter))
        elif isinstance(item, InSeries):
            _check_band(sheet, item.component)
            label, formula, loss = ROLES[item.component.role].term
            loss = loss if method.separator_loss is None else method.separator_loss
            sheet.add("separator", f"{label} {where}", formula, loss, item.component.name)
        elif item.load == 0:
            raise NotApplicable(f"the coax run {where} is shorted")
        else:
            add_shunt(sheet, f"shunt {where}")


def _has_fixed_loss(component: Component) -> bool:
    role = ROLES[component.role]
    return not role.general and role.term.loss > 0


def _add_series_part(sheet: Worksheet, part: Component, where: str, ohms: float) -> None:
    """The book's 1 dB is for a separation filter. Any other part loses what its model does."""
    name = f"series part {where}"
    if isinstance(part.body, LumpedNetwork):
        loss = Bench((ohms, ohms)).response(part.body, sheet.frequency).attenuation()
        sheet.add("series", name, "computed", loss, f"{part.name}, between loads of {ohms:g} ohm")
    else:
        sheet.note_gap(
            f"{quote(part.name)} in the coax run {where} is unknown to the hand method, and is "
            "left out"
        )


def add_shunt(sheet: Worksheet, name: str, note: str = "") -> None:
    given = sheet.method.shunt_loss
    sheet.add("shunt", name, "5.1", book_tables.SHUNT_LOSS if given is None else given, note)


def _add_coax(sheet: Worksheet, run: CoaxRun, name: str) -> None:
    given = sheet.method.coax_coefficient
    short = run.length <= book_tables.SHORT_COAX_LENGTH
    if given is None and short and sheet.method.values == "normative":
        sheet.add("coax", name, "5.7", book_tables.SHORT_COAX_LOSS, "normative")
        return
    coefficient = formulas.COAX_COEFFICIENT if given is None else given
    loss = formulas.coax_loss(sheet.frequency, run.length, coefficient)
    sheet.add("coax", name, "5.7", loss, metres(run.length))
