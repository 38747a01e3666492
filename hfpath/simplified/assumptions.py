"""The hand method's assumptions (5.1) that a path breaks, each as a change that makes it true."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from hfpath.models.equipment import filters, traps
from hfpath.models.equipment.component import Component
from hfpath.models.equipment.testbench import LINE_IMPEDANCE, Bench
from hfpath.models.layout import wires_by_place
from hfpath.models.path import CouplingPoint, ResolvedPath, node
from hfpath.models.topology import PathGraph, all_lines
from hfpath.numerics.arrays import RealArray
from hfpath.numerics.lumped import LumpedNetwork
from hfpath.quantities import format_quantity
from hfpath.simplified import formulas, imposing
from hfpath.simplified.equipment_terms import cable_impedance, suited_resistance
from hfpath.simplified.line_terms import matched_loss, mode_impedance
from hfpath.simplified.loss_estimate import OTHER_FILTER, LossEstimate, working_wires
from hfpath.simplified.route import SignalRoute, signal_route
from hfpath.simplified.schemes import Working
from hfpath.simplified.terms import Worksheet, hertz

Change = Callable[[ResolvedPath], ResolvedPath]


@dataclass(frozen=True)
class Assumption:
    """``changes`` make a path keep it. ``added_db`` is loss that no circuit stands for.

    ``unrated`` marks the frequencies at which the equipment that it concerns has no rating.
    """

    name: str
    statement: str
    changes: tuple[Change, ...] = ()
    added_db: RealArray | float = 0.0
    unrated: NDArray[np.bool_] | None = None

    def cause_of(self, effect_db: RealArray) -> str:
        """Its name. Equipment outside its band is blamed only for loss that it adds there."""
        if self.unrated is None:
            return self.name
        outside, inside = effect_db[self.unrated].sum(), effect_db[~self.unrated].sum()
        where = "outside its band" if outside > abs(inside) else "response"
        return f"{self.name} {where}"

    def imposed_on(self, path: ResolvedPath) -> ResolvedPath:
        for change in self.changes:
            path = change(path)
        return path


def broken_assumptions(path: ResolvedPath, estimate: LossEstimate) -> list[Assumption]:
    """From the layout inwards to the equipment, so that each can be imposed on top of the last."""
    case = _Case(path, PathGraph(path), signal_route(PathGraph(path), estimate.ports), estimate)
    found = (
        case.phases(),
        case.leak(),
        case.stations(),
        case.ground_wires(),
        case.branches(),
        case.traps(),
        case.filters(),
        case.feeders(),
        case.ports(),
        case.sections(),
        case.ice(),
        case.line_figures(),
    )
    return [assumption for assumption in found if assumption]


def _listed(words: Iterable[str]) -> str:
    return ", ".join(dict.fromkeys(words))


def _ohms(size: float) -> str:
    return format_quantity(size, "ohm", 2)


@dataclass(frozen=True)
class _Case:
    path: ResolvedPath
    graph: PathGraph
    route: SignalRoute
    estimate: LossEstimate

    @property
    def _coupling_points(self) -> list[CouplingPoint]:
        return [point for link in self.route.links for point in (link.near, link.far)]

    @cached_property
    def _workings(self) -> list[Working]:
        return [working_wires(self.route, link) for link in self.route.links]

    @property
    def _sheet(self) -> Worksheet:
        return Worksheet(self.estimate.frequency, self.path.settings.estimate)

    def phases(self) -> Assumption | None:
        changes: list[Change] = []
        wrong = [working for working in self._workings if not working.optimal]
        for working in wrong:
            if working.crossed:
                changes.append(
                    partial(imposing.recouple, working.legs[-1].far, working.far, working.near)
                )
            for leg in working.legs:
                part = (
                    working
                    if working.transposed
                    else replace(working, legs=(leg,), far=working.near)
                )
                if part.optimal_choices():
                    changes.append(partial(imposing.rehang, leg, working.near, _best(part)))
        said = _listed(f"{'-'.join(_best(w))} on {w.name}" for w in wrong)
        statement = f"The method assumes optimal phases, such as {said}."
        return Assumption("non-optimal phases", statement, tuple(changes)) if wrong else None

    def _leaking(self) -> list[str]:
        places = []
        for bypass in self.route.bypasses:
            ends = {bypass.near.place, bypass.far.place}
            for station in self.path.stations:
                live = {bay.place for bay in station.bays if bay.state == "in-service"}
                if ends <= live and station.resistance != 0:
                    places += sorted(ends)
        return places

    def leak(self) -> Assumption | None:
        places = self._leaking()
        statement = (
            f"The method earths the busbars at {_listed(places)}. Here the other phases carry "
            "signal through them, which meets the bypass's in or out of phase."
        )
        return (
            Assumption("bypass leak", statement, (partial(imposing.earth, places),))
            if places
            else None
        )

    def stations(self) -> Assumption | None:
        places = [
            point.place
            for point in self._coupling_points
            if self.graph.state(point.place) != "earthed"
            and self.graph.trap(point.place, point.wires)[0]
            and point.place not in self._leaking()
        ]
        said = _listed(f"{self.graph.state(p).replace('-', ' ')} at {p}" for p in places)
        statement = f"The method earths the line behind its traps. Here it is {said}."
        changes = (partial(imposing.earth, places),)
        return Assumption("station impedance", statement, changes) if places else None

    def ground_wires(self) -> Assumption | None:
        places = wires_by_place(all_lines(self.path))
        unused = [
            node(point.place, wire)
            for point in self._coupling_points
            for wire, is_phase in places[point.place].items()
            if not is_phase
            and all(wire not in other.wires for other in self.graph.coupling_points(point.place))
        ]
        statement = (
            "The method earths unused ground wires at a line's ends. Here they are insulated."
        )
        changes = (partial(imposing.short, unused),)
        return Assumption("insulated ground wires", statement, changes) if unused else None

    def branches(self) -> Assumption | None:
        terms = iter(term for term in self.estimate.terms if term.kind == "branch")
        changes: list[Change] = []
        names = []
        for link in self.route.links:
            for branch, term in zip(link.branches, terms, strict=False):
                if branch.legs and all(leg.line is not branch.legs[0].line for leg in link.legs):
                    # The shunt must lose what (5.10) says on this line, not on a typical one.
                    impedance = mode_impedance(link.legs[0], self.estimate.frequency)
                    excess = max(10 ** (float(term.db.mean()) / 20) - 1, 1e-6)
                    least = impedance / (2 * excess)
                    changes.append(partial(imposing.at_resonance, branch, least))
                    names.append(branch.name)
        statement = (
            f"The method takes branch {_listed(names)} at its worst resonance at every frequency."
        )
        return Assumption("branch resonance", statement, tuple(changes)) if changes else None

    def traps(self) -> Assumption | None:
        used = [self.graph.trap(point.place, point.wires)[0] for point in self._coupling_points]
        used += [branch.trap for link in self.route.links for branch in link.branches]
        given = self.path.settings.estimate.trap_resistance
        swaps = [
            (trap, traps.resistive(resistance=resistance))
            for trap in filter(None, used)
            if (resistance := given or trap.nameplate.blocking_resistance)
        ]
        statement = "The method takes each trap as its rated resistance, the minimum in its band."
        actual = (self._against_rating(trap) for trap, _ in swaps)
        statement = " ".join([statement, *dict.fromkeys(filter(None, actual))])
        return self._swapped("trap", statement, swaps)

    def _against_rating(self, trap: Component) -> str:
        rating = self.path.settings.estimate.trap_resistance or trap.nameplate.blocking_resistance
        if not rating or not isinstance(trap.body, LumpedNetwork):
            return ""
        sampled = self.estimate.frequency
        tuned = [f for f in trap.nameplate.frequencies if sampled.min() <= f <= sampled.max()]
        response = Bench((LINE_IMPEDANCE,)).response(trap.body, np.append(sampled, tuned))
        size = np.abs(response.impedance())
        span = " to ".join(dict.fromkeys(_ohms(end) for end in (size.min(), size.max())))
        return f"Here |Z| of {trap.name} is {span}, against a rating of {rating:g} ohm."

    def filters(self) -> Assumption | None:
        given = self.path.settings.estimate.filter_impedance
        swaps = [
            (
                point.filter,
                filters.ideal(line_impedance=line, cable_impedance=cable_impedance(point.filter)),
            )
            for point in self._coupling_points
            if (line := given or point.filter.nameplate.line_impedance)
        ]
        statement = "The method takes each filter as a perfect transformer that loses 1 dB."
        found = self._swapped("filter", statement, swaps)
        return found and replace(found, added_db=formulas.FILTER_DISSIPATION * len(swaps))

    def _swapped(
        self, role: str, statement: str, swaps: Sequence[tuple[Component, Component]]
    ) -> Assumption | None:
        frequency, notes = self.estimate.frequency, []
        unrated = np.zeros(frequency.shape, bool)
        for old, _ in swaps:
            plate = old.nameplate
            if plate.span and self._sheet.outside(*plate.span):
                unrated |= (frequency < plate.span[0]) | (frequency > plate.span[1])
                notes.append(
                    f"{old.name} is rated for {' to '.join(map(hertz, plate.band))} only"
                    if plate.band
                    else f"{old.name} is tuned to {' and '.join(map(hertz, plate.frequencies))}"
                )
        statement += f" {_listed(notes)}." if notes else ""
        changes = (partial(imposing.swap, swaps),)
        return Assumption(role, statement, changes, unrated=unrated) if swaps else None

    def feeders(self) -> Assumption | None:
        owners = {*self.estimate.ports, *(bypass.name for bypass in self.route.bypasses)}
        statement = "The method takes matched coax by (5.7), and 1 dB a separation filter or shunt."
        in_feeders = [
            t for t in self.estimate.terms if t.kind == "shunt" and t.note != OTHER_FILTER
        ]
        added = self.estimate.total_db("coax", "separator", "series") + sum(
            term.db for term in in_feeders
        )
        return Assumption("feeders", statement, (partial(imposing.plain_feeders, owners),), added)

    def ports(self) -> Assumption | None:
        ends = [
            (end, suited_resistance(end, cable_impedance(end.point.filter)))
            for end in (self.route.sender, self.route.receiver)
        ]
        wrong = [(end, ohms) for end, ohms in ends if end.z0 != ohms and not end.owner]
        said = _listed(f"{end.name} is {end.z0:g} ohm in place of {ohms:g}" for end, ohms in wrong)
        statement = f"The method takes equipment that matches its filter. Here {said}."
        changes = (partial(imposing.match_ports, {end.name: ohms for end, ohms in wrong}),)
        return Assumption("port resistance", statement, changes) if wrong else None

    def sections(self) -> Assumption | None:
        names = [bypass.name for bypass in self.route.bypasses]
        statement = (
            "The method adds the losses before and after a bypass, as if no wave passed around it "
            "and the two sides did not load each other."
        )
        changes = (partial(imposing.earth, self._leaking()), partial(imposing.isolate, names))
        added = -imposing.ISOLATION_DB * len(names)
        return Assumption("sum of sections", statement, changes, added) if names else None

    def ice(self) -> Assumption | None:
        iced = [leg.line.name for link in self.route.links for leg in link.legs]
        if not self.estimate.ice_db.any():
            return None
        statement = "The method takes the loss in ice from (5.11)."
        return Assumption("ice", statement, (partial(imposing.thaw, iced),), self.estimate.ice_db)

    def line_figures(self) -> Assumption:
        """No line can be built to the tables, so the computed loss is exchanged for theirs."""
        phases = self.phases()
        route = (
            signal_route(PathGraph(phases.imposed_on(self.path)), self.estimate.ports)
            if phases
            else self.route
        )
        own = sum(
            matched_loss(working_wires(route, link), self.estimate.frequency)
            for link in route.links
        )
        statement = "The method takes a typical line's loss, (5.3), whatever the earth and the sag."
        return Assumption(
            "line figures", statement, (), self.estimate.total_db("line", "end") - own
        )


def _best(working: Working) -> tuple[str, ...]:
    """The optimal wires that are most like the working ones."""
    choices = [near for near, far in working.optimal_choices() if near == far]
    return max(choices, key=lambda wires: len(set(wires) & set(working.near)))
