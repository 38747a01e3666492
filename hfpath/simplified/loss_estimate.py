"""The attenuation of a path by the hand method: Shkarin (5.1), (5.2) and (5.16)."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from hfpath.errors import NotApplicable, quote
from hfpath.models.layout import ripple_spacing
from hfpath.models.path import CouplingPoint, ResolvedPath, curve_text, frequencies_of
from hfpath.models.topology import PathGraph
from hfpath.numerics.arrays import RealArray
from hfpath.results import AnalysisResult, Table
from hfpath.simplified import book_tables, formulas
from hfpath.simplified.branch_terms import Reflection, add_branch, end_reflection
from hfpath.simplified.equipment_terms import (
    add_coupling_point,
    add_feeder,
    add_shunt,
    add_terminal,
)
from hfpath.simplified.line_terms import (
    bundle_factors,
    end_loss,
    ice_loss,
    line_losses,
    wire_impedance,
)
from hfpath.simplified.route import RouteLink, SignalRoute, signal_route
from hfpath.simplified.schemes import INTRA_PHASE, PHASE_TO_EARTH, PHASE_TO_PHASE, Working, overhead
from hfpath.simplified.terms import Row, Term, Worksheet, hertz, metres

OTHER_FILTER = "another filter on the working wire"


@dataclass(frozen=True)
class LossEstimate(AnalysisResult):
    """The hand method's answer between two ports, term by term. ``estimate`` makes it.

    Attributes
    ----------
    name, ports : str, tuple of str
        The path's name, and the sender and the receiver.
    frequency : ndarray
        In Hz. All arrays follow it.
    terms : tuple of Term
        The losses that add up to ``attenuation_db``.
    reflections : tuple of Reflection
        Those at the line's ends, which make the ripple.
    ripple_db, ripple_spacing : ndarray, float
        The ripple from lowest to highest, Shkarin (5.16), and its spacing in Hz, (2.7). They are
        None except for a single line without branches.
    warnings : tuple of str
        What to know before trusting the figures.
    gaps : tuple of str
        Those of ``warnings`` that name equipment or a line which the method's tables do not cover.

    Examples
    --------
    >>> import hfpath as hf
    >>> found = hf.estimate(hf.load("examples/book-5-2.xml"), "100 kHz")
    >>> print(f"{found.attenuation_db[0]:.1f} dB")
    26.6 dB
    """

    frequency: RealArray
    ports: tuple[str, str]
    terms: tuple[Term, ...]
    warnings: tuple[str, ...] = ()
    reflections: tuple[Reflection, ...] = ()
    ripple_db: RealArray | None = None
    ripple_spacing: float | None = None
    gaps: tuple[str, ...] = ()
    name: str = ""  # of the path

    def _sum(self, terms: Iterable[Term]) -> RealArray:
        return sum((term.db for term in terms), np.zeros(self.frequency.shape))

    def total_db(self, *kinds: str) -> RealArray:
        """The sum of the terms of these kinds."""
        return self._sum(term for term in self.terms if term.kind in kinds)

    @property
    def attenuation_db(self) -> RealArray:
        """(5.1), plus (5.11) for any ice that the description holds."""
        return self._sum(self.terms)

    @property
    def ice_db(self) -> RealArray:
        return self.total_db("ice")

    @property
    def band_db(self) -> tuple[RealArray, RealArray] | None:
        """The lowest and the highest attenuation that the ripple brings."""
        if self.ripple_db is None:
            return None
        echo = np.tanh(self.ripple_db * np.log(10) / 40)
        middle = self.attenuation_db
        return middle + formulas.decibels(1 - echo), middle + formulas.decibels(1 + echo)

    @property
    def to_line_end_db(self) -> RealArray:
        """(5.2): without the receiver's trap, filter, coax and shunts, which act on noise too."""
        return self._sum(t for t in self.terms if not t.at_receiver or t.kind == "separator")

    def _title(self) -> str:
        return f"{self.name}: {' to '.join(self.ports)} by the hand method"

    def _totals(self) -> dict[str, RealArray | None]:
        return {
            "frequency_hz": self.frequency,
            "attenuation_db": self.attenuation_db,
            "to_line_end_db": self.to_line_end_db,
            "ice_db": self.ice_db,
            "ripple_db": self.ripple_db,
        }

    def _answer(self) -> dict[str, object]:
        return {
            "ports": self.ports,
            **self._totals(),
            "ripple_spacing_hz": self.ripple_spacing,
            "terms": [
                {
                    "kind": t.kind,
                    "name": t.name,
                    "formula": t.formula,
                    "loss_db": t.db,
                    "note": t.note,
                }
                for t in self.terms
            ],
            "reflections": [
                {"place": r.place, "formula": r.formula, "open": r.open, "earthed": r.earthed}
                for r in self.reflections
            ],
        }

    def _tables(self) -> dict[str, Table]:
        totals = {name: column for name, column in self._totals().items() if column is not None}
        terms = (
            (frequency, term.kind, term.name, term.formula, loss, term.note)
            for term in self.terms
            for frequency, loss in zip(self.frequency, term.db, strict=True)
        )
        header = ("frequency_hz", "kind", "name", "formula", "loss_db", "note")
        return {"totals": Table.of_columns(totals), "terms": Table.of_rows(header, terms)}

    def __repr__(self) -> str:
        loss = curve_text(self.frequency, self.attenuation_db)
        return f"<Estimate {' to '.join(self.ports)}: {loss}>"


def table_rows(result: LossEstimate) -> list[Row]:
    """Each term, and then the totals."""
    rows = [(term.name, term.formula, term.db, term.note) for term in result.terms]
    iced = "with ice" if result.ice_db.any() else ""
    rows.append(("attenuation", "5.1", result.attenuation_db, iced))
    rows.append(("to the line's end", "5.2", result.to_line_end_db, "for signal-to-noise ratios"))
    if result.ripple_db is not None and result.ripple_spacing:
        spacing = f"extremes {result.ripple_spacing / 1e3:.2f} kHz apart by (2.7)"
        rows.append(("ripple", "5.16", result.ripple_db, spacing))
    return rows


def estimate(
    path: ResolvedPath, frequency: ArrayLike | None = None, *, ports: Sequence[object] | None = None
) -> LossEstimate:
    """Its warnings are those of the method alone."""
    sheet, graph = (
        Worksheet(frequencies_of(path, frequency), path.settings.estimate),
        PathGraph(path),
    )
    route = signal_route(graph, ports)
    _check_path(sheet, path)
    add_terminal(sheet, route.sender, sends=True)
    for index, link in enumerate(route.links):
        working = working_wires(route, link)
        add_end(sheet, graph, working, link.near, 0)
        _add_line(sheet, graph, working, link)
        first_of_end = len(sheet.terms)
        add_end(sheet, graph, working, link.far, -1)
        if index < len(route.bypasses):
            bypass = route.bypasses[index]
            add_feeder(sheet, bypass.feeder, f"of {bypass.name}", bypass.near)
    add_terminal(sheet, route.receiver)
    terms = tuple(replace(t, at_receiver=i >= first_of_end) for i, t in enumerate(sheet.terms))
    names = route.sender.name, route.receiver.name
    result = LossEstimate(sheet.frequency, names, terms, name=path.name)
    result = _with_ripple(result, sheet, graph, route)
    return replace(result, warnings=tuple(sheet.warnings), gaps=tuple(sheet.gaps))


def working_wires(route: SignalRoute, link: RouteLink) -> Working:
    between = route.sender.scheme == "between"
    if route.receiver.scheme != route.sender.scheme or len(link.near.wires) != len(link.far.wires):
        raise NotApplicable(
            f"the couplings at {quote(link.near.place)} and {quote(link.far.place)} are of "
            "different schemes"
        )
    return Working(link.legs, link.near.wires, link.far.wires, between)


def _check_path(sheet: Worksheet, path: ResolvedPath) -> None:
    if path.faults:
        raise NotApplicable(f"line {quote(path.faults[0].line)} has a fault")
    low, high = book_tables.FREQUENCY_RANGE
    if sheet.outside(low, high):
        sheet.warn(f"the hand method is meant for {hertz(low)} to {hertz(high)}")
    for line in (line for line in path.lines if line.schedule):
        sheet.warn(
            f"line {quote(line.name)} is taken as its mean span: tower {quote(line.tower.name)} at "
            f"the mean height, over earth of {line.earth.resistivity:.4g} ohm*m"
        )
    if path.elements or path.blocks:
        sheet.warn(
            "the hand method ignores loose resistors, inductors, capacitors, coax and blocks"
        )


def add_end(
    sheet: Worksheet, graph: PathGraph, working: Working, point: CouplingPoint, end: int
) -> None:
    add_coupling_point(
        sheet, graph, point, wire_impedance(sheet, working, working.legs[end], point.wires)
    )
    for other in graph.coupling_points(point.place):
        if other is not point and set(other.wires) & set(point.wires):
            add_shunt(sheet, f"shunt at {point.place}", OTHER_FILTER)


def _add_line(sheet: Worksheet, graph: PathGraph, working: Working, link: RouteLink) -> None:
    losses = line_losses(sheet, working)
    for loss in losses:
        sheet.add("line", f"line {loss.name}", loss.formula, loss.mode_db, loss.note)
    ends = end_loss(sheet, working, losses[0])
    sheet.add("end", f"ends of {working.name}", "5.3", ends, working.scheme())
    for branch in link.branches:
        add_branch(sheet, graph, working, branch)
    for leg in link.legs:
        line = overhead(leg)
        if set(working.near) & set(leg.trapped):
            raise NotApplicable(f"a trap in line {quote(line.name)} blocks the signal's way")
        for stretch in line.ice:
            added = ice_loss(sheet, working, leg, stretch.ice, stretch.length)
            note = f"{metres(stretch.ice.thickness)} over {metres(stretch.length)}"
            sheet.add("ice", f"ice on {line.name}", "5.11", added, note)


def _with_ripple(
    result: LossEstimate, sheet: Worksheet, graph: PathGraph, route: SignalRoute
) -> LossEstimate:
    link, working = route.links[0], working_wires(route, route.links[0])
    scheme = working.scheme()
    if route.bypasses or link.branches:
        return result
    if scheme not in (PHASE_TO_EARTH, PHASE_TO_PHASE, INTRA_PHASE):
        return result
    _, k4 = bundle_factors(sheet, link.legs[0], link.near.wires)
    try:
        near, far = (
            end_reflection(sheet, graph, point, scheme, k4) for point in (link.near, link.far)
        )
    except NotApplicable as reason:
        sheet.warn(f"the ripple is not estimated: {reason}")
        return result
    return replace(
        result,
        reflections=(near, far),
        ripple_db=formulas.ripple(near.size, far.size, result.total_db("line", "ice")),
        ripple_spacing=ripple_spacing(link.length),
    )
