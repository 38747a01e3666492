"""The faults that a path could have (Shkarin 6.3, and detuning), as circuits with unknowns."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Literal

from hfpath.analysis.diagnosis.detuning import Detuning, detunings, numbered_name
from hfpath.analysis.path_fit.fitting import Fit, Problem
from hfpath.analysis.path_fit.unknowns import (
    FitModel,
    UnknownCapacitance,
    UnknownFactor,
    UnknownLength,
    UnknownName,
)
from hfpath.analysis.studies.scheme_choices import moved_point
from hfpath.generators.wiring import inner
from hfpath.models.equipment.component import Component
from hfpath.models.equipment.roles import ROLES
from hfpath.models.layout import wires_by_place
from hfpath.models.lines.coax import CoaxMedium
from hfpath.models.lines.medium import Section
from hfpath.models.path import CouplingPoint, OverheadLine, ResolvedPath
from hfpath.models.topology import all_lines
from hfpath.netlists.circuit import Lumped, Part, Segment
from hfpath.numerics.lumped import GROUND, LumpedNetwork

Kind = Literal[
    "none",
    "added-loss",
    "open-coax",
    "shorted-coax",
    "failed-trap",
    "wrong-phase",
    "untreated-branch",
    "detuned-trap",
    "mistuned-filter",
]


class FaultUnknown(Enum):
    """What a fault adds to the path's unknowns. No description holds these."""

    DISTANCE = auto()
    COAX_LENGTH = auto()
    BRANCH_LENGTH = auto()
    BRANCH_STATION = auto()
    DETUNING = auto()


# More freedom always fits better, so each thing that a hypothesis may choose costs this in score.
_CHOICE = 2.5
_FAULT_PENALTY = _CHOICE  # which fault it is
_ADDED_LOSS_PENALTY = 2 * _CHOICE  # a level and a slope
_NEW_BRANCH_PENALTY = 3 * _CHOICE  # a place, a length and an end
_DETUNING_PENALTY = 2 * _CHOICE  # a part and its value
RESONANCE_PENALTY = 4 * _CHOICE  # a station, and three values
# A main coil, a whole tuning unit and several units at once are seldom wrong; each costs this more.
_RARE_DETUNING_PENALTY = 0.4 * _CHOICE

MAX_DETUNING = math.log(8)  # of a part's value, either way
SHORTEST_BRANCH, LONGEST_BRANCH = 200.0, 50e3
BRANCH_ENDS = ("open", "earthed", "with a station")
BRANCH_STATION_CAPACITANCE = 5e-9  # the small station of Shkarin 3.2
_BRANCH_STATION_DEVIATION = math.log(2)
_SHORT = Lumped("R", 0.01)


@dataclass(frozen=True, kw_only=True)
class FaultHypothesis(FitModel):
    """``place`` names the faulty item for people, and ``address`` as the description does.

    ``origin`` is where the unknown distance starts, from the start of the line ``place``.
    """

    kind: Kind = "none"
    place: str = ""
    address: str = ""
    description: str = "no fault"
    origin: float = 0.0
    scaled: Detuning | None = None

    @classmethod
    def of(cls, path: ResolvedPath) -> FaultHypothesis:
        """That the path is as described."""
        return cls(**vars(FitModel.of(path)))

    @property
    def adds_branch(self) -> bool:
        return FaultUnknown.BRANCH_LENGTH in self.lengths

    @property
    def host_line(self) -> UnknownName:
        """The unknown length of the line that a new branch leaves."""
        return self.length_name(self.place)

    @property
    def origin_share(self) -> float:
        """The part of the line before ``origin``, which stretches with the line."""
        return self.origin / self.lengths[self.host_line].start

    def named(
        self,
        kind: Kind,
        description: str,
        *,
        place: str = "",
        address: str = "",
        penalty: float = _FAULT_PENALTY,
    ) -> FaultHypothesis:
        return replace(
            self, kind=kind, description=description, place=place, address=address, penalty=penalty
        )

    def with_parts(self, removed: Part | None, added: Sequence[Part]) -> FaultHypothesis:
        kept = (part for part in self.rest.parts if part is not removed)
        return replace(self, rest=replace(self.rest, parts=(*kept, *added)))

    def with_segment(
        self, segment: Segment, name: UnknownName, length: UnknownLength
    ) -> FaultHypothesis:
        """Add a segment whose length is a new unknown."""
        own = replace(length, shares={**length.shares, len(self.segments): 1.0})
        return replace(
            self, segments=(*self.segments, segment), lengths={**self.lengths, name: own}
        )

    def cut(self, index: int, before: tuple[str, ...], after: tuple[str, ...]) -> FaultHypothesis:
        """Cut a segment at an unknown distance, with these nodes on the two sides of the cut."""
        whole = self.segments[index]
        length = whole.section.length
        segments = list(self.segments)
        segments[index] = replace(whole, near=after)
        distance = UnknownLength(
            start=length / 2, low=length * 0.002, high=length * 0.998, shares={index: -1.0}
        )
        shortened = replace(self, segments=tuple(segments), origin=whole.offset)
        return shortened.with_segment(replace(whole, far=before), FaultUnknown.DISTANCE, distance)


FaultProblem = Problem[FaultHypothesis]
FaultFit = Fit[FaultHypothesis]


def equipment_faults(path: ResolvedPath, healthy: FaultHypothesis) -> Iterator[FaultHypothesis]:
    for part in healthy.rest.parts:
        if isinstance(part.model, Section) and isinstance(part.model.medium, CoaxMedium):
            yield from _coax_faults(healthy, part, part.model)
        elif isinstance(part.model, Component) and ROLES[part.model.role].blocks:
            yield from _trap_faults(healthy, part, part.model)
    yield from _wrong_phases(path)
    for line in path.lines:
        if line.trap:
            yield from _misplaced_traps(path, line, line.trap)


def added_loss(healthy: FaultHypothesis) -> FaultHypothesis:
    text = "added loss with no new reflection, such as ice"
    return replace(healthy.named("added-loss", text, penalty=_ADDED_LOSS_PENALTY), added_loss=True)


def tuning_faults(healthy: FaultHypothesis) -> Iterator[FaultHypothesis]:
    factor = UnknownFactor(low=-MAX_DETUNING, high=MAX_DETUNING)
    for detuning in detunings(healthy.rest):
        named = healthy.named(
            "detuned-trap" if detuning.in_trap else "mistuned-filter",
            detuning.statement,
            place=detuning.place,
            address=detuning.address,
            penalty=_detuning_penalty(detuning),
        )
        yield replace(named, scaled=detuning, factor={FaultUnknown.DETUNING: factor})


def _detuning_penalty(detuning: Detuning) -> float:
    element = detuning.element
    whole_unit = element is None
    main_coil = detuning.in_trap and element is not None and element.kind == "L"
    several_units = len(detuning.parts) > 1
    return _DETUNING_PENALTY + _RARE_DETUNING_PENALTY * sum((whole_unit, main_coil, several_units))


def _coax_faults(
    healthy: FaultHypothesis, part: Part, section: Section
) -> Iterator[FaultHypothesis]:
    """Distances run from the second pin, which in a coupling is at the equipment."""
    name, length = numbered_name(part, healthy.rest), section.length
    segment = Segment(name, 0.0, section, ("core",), part.nodes[1:], part.nodes[:1])
    known = UnknownLength(start=length, low=length * 0.999, high=length * 1.001, deviation=1.0)
    whole = healthy.with_parts(part, ()).with_segment(segment, FaultUnknown.COAX_LENGTH, known)
    index = len(healthy.segments)
    opened = whole.cut(index, (inner("", "before"),), (inner("", "after"),))
    yield opened.named("open-coax", f"{name} is open", place=name, address=part.address)
    shorted = whole.cut(index, (GROUND,), (GROUND,))
    yield shorted.named("shorted-coax", f"{name} is shorted", place=name, address=part.address)


def _trap_faults(
    healthy: FaultHypothesis, part: Part, trap: Component
) -> Iterator[FaultHypothesis]:
    if part.nodes[0] == part.nodes[1]:
        return
    shorted = healthy.with_parts(part, [replace(part, model=_SHORT)])
    text = f"{part.name} is shorted or missing"
    in_a_line = part.kind == "trap" and not part.place
    if in_a_line:
        text = f"{part.owner} is untreated: {text}"
        yield shorted.named("untreated-branch", text, place=part.owner, address=part.address)
    else:
        yield shorted.named("failed-trap", text, place=part.name, address=part.address)
    if isinstance(trap.body, LumpedNetwork) and (coil := _main_coil(trap.body)):
        bare = healthy.with_parts(part, [replace(part, model=replace(trap, body=coil))])
        text = f"{part.name} has lost its tuning unit"
        yield bare.named("failed-trap", text, place=part.name, address=part.address)


def _main_coil(trap: LumpedNetwork) -> LumpedNetwork | None:
    """The inductor that carries the mains current from pin to pin, if there is more than that."""
    for coil in (element for element in trap.elements if element.kind == "L"):
        own = tuple(e for e in trap.elements if coil.name in (e.name, e.part_of))
        if set(trap.pins) <= {end for e in own for end in (e.a, e.b)}:
            return LumpedNetwork(trap.pins, own) if len(own) < len(trap.elements) else None
    return None


def _other_wires(path: ResolvedPath, point: CouplingPoint) -> Iterator[CouplingPoint]:
    """The coupling point with one of its wires exchanged for another of the same kind."""
    is_phase = wires_by_place(all_lines(path))[point.place]
    for wrong in point.wires:
        for other in is_phase:
            if other not in point.wires and is_phase[other] == is_phase[wrong]:
                wires = tuple(other if wire == wrong else wire for wire in point.wires)
                yield moved_point(point, wires)


def _wrong_phases(path: ResolvedPath) -> Iterator[FaultHypothesis]:
    def hypothesis(
        wrong: ResolvedPath, name: str, address: str, point: CouplingPoint, moved: CouplingPoint
    ) -> FaultHypothesis:
        text = f"{name} is on {'-'.join(moved.wires)}, not {'-'.join(point.wires)}"
        return FaultHypothesis.of(wrong).named("wrong-phase", text, place=name, address=address)

    for coupling in path.couplings:
        for moved in _other_wires(path, coupling.point):
            changed = replace(coupling, point=moved)
            terminals = tuple(changed if each is coupling else each for each in path.terminals)
            wrong = path.altered(terminals=terminals)
            yield hypothesis(wrong, coupling.name, coupling.address, coupling.point, moved)
    for bypass in path.bypasses:
        for point in (bypass.near, bypass.far):
            for moved in _other_wires(path, point):
                near, far = (moved if each is point else each for each in (bypass.near, bypass.far))
                bypasses = tuple(
                    replace(b, near=near, far=far) if b is bypass else b for b in path.bypasses
                )
                wrong, name = path.altered(bypasses=bypasses), f"{bypass.name} at {point.place}"
                yield hypothesis(wrong, name, bypass.address, point, moved)


def _misplaced_traps(
    path: ResolvedPath, line: OverheadLine, trap: Component
) -> Iterator[FaultHypothesis]:
    phases = [wire.name for wire in line.tower.wires if wire.role == "phase"]
    for wrong in line.trapped:
        for other in (phase for phase in phases if phase not in line.trapped):
            trapped = tuple(other if wire == wrong else wire for wire in line.trapped)
            lines = tuple(replace(x, trapped=trapped) if x is line else x for x in path.lines)
            text = f"{line.name} is untreated: its trap is in {other}, not {wrong}"
            moved = FaultHypothesis.of(path.altered(lines=lines))
            yield moved.named("untreated-branch", text, place=line.name, address=trap.address)


def with_branch(healthy: FaultHypothesis, index: int, end: str) -> FaultHypothesis:
    """A branch that the description lacks, built like the segment that it leaves."""
    main = healthy.segments[index]
    tee, far = (tuple(inner("", side, wire) for wire in main.wires) for side in ("tee", "end"))
    branch = replace(main, near=tee, far=(GROUND,) * len(far) if end == "earthed" else far)
    length = UnknownLength(start=SHORTEST_BRANCH, low=SHORTEST_BRANCH, high=LONGEST_BRANCH)
    branched = healthy.cut(index, tee, tee).with_segment(branch, FaultUnknown.BRANCH_LENGTH, length)
    if end == "with a station":
        capacitor = Lumped("C", BRANCH_STATION_CAPACITANCE)
        busbars = tuple(Part("", capacitor, (node, GROUND), kind="busbar") for node in far)
        station = UnknownCapacitance(capacitors=busbars, deviation=_BRANCH_STATION_DEVIATION)
        stations = {**healthy.stations, FaultUnknown.BRANCH_STATION: station}
        branched = replace(branched.with_parts(None, busbars), stations=stations)
    return branched.named(
        "untreated-branch",
        f"an untreated branch off {main.line}, {end} at its end",
        place=main.line,
        address=healthy.lengths[healthy.length_name(main.line)].address,
        penalty=_NEW_BRANCH_PENALTY,
    )
