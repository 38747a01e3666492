"""The book's typical towers and coupling schemes, and the optimal wires of each (2.4)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hfpath.errors import NotApplicable, quote
from hfpath.models import layout
from hfpath.models.lines.construction import CrossSection, TowerWire
from hfpath.models.path import CableLine, OverheadLine
from hfpath.models.topology import Leg
from hfpath.simplified import book_tables

PHASE_TO_EARTH, PHASE_TO_PHASE, INTRA_PHASE = "phase to earth", "phase to phase", "intra-phase"

_NAMES = {
    (("phase",), False): PHASE_TO_EARTH,
    (("phase", "phase"), True): PHASE_TO_PHASE,
    (("phase", "phase"), False): "two phases to earth",
    (("insulated",), False): "ground wire to earth",
    (("insulated", "insulated"), True): "ground wire to ground wire",
    (("insulated", "insulated"), False): "two ground wires to earth",
}


_FLAT_RISE = 0.15  # of the width
_VERTICAL_WIDTH = 0.35  # of the rise


@dataclass(frozen=True)
class TowerType:
    """``layout`` is flat, triangular, double, or empty for any other.

    ``positions`` index the tower's wires: phase 1 of table 2.6 first. ``kilovolts`` is the nearest
    voltage class, or 0 for a tower with no voltage.
    """

    layout: str
    kilovolts: int
    positions: tuple[int, ...] = ()

    def numbers(self, positions: Sequence[int]) -> tuple[int, ...]:
        return tuple(sorted(self.positions.index(position) + 1 for position in positions))


def voltage_class(voltage: float | None) -> int:
    if not voltage:
        return 0
    return min(book_tables.VOLTAGE_CLASSES, key=lambda kv: abs(np.log(kv * 1e3 / voltage)))


def classify(tower: CrossSection) -> TowerType:
    wires, kilovolts = tower.wires, voltage_class(tower.voltage)
    phases = sorted((i for i, w in enumerate(wires) if w.role == "phase"), key=lambda i: wires[i].x)
    if len(phases) == 3 and _is_flat([wires[i] for i in phases]):
        return TowerType("flat", kilovolts, tuple(phases))
    if len(phases) == 3 and not _is_vertical([wires[i] for i in phases]):
        # Phase 1 is taken as the one under the top phase: that pair has the least loss.
        top = max(phases, key=lambda i: wires[i].working_height)
        lower = sorted(set(phases) - {top}, key=lambda i: (abs(wires[i].x - wires[top].x), i))
        return TowerType("triangular", kilovolts, (lower[0], top, lower[1]))
    if len(phases) == 6:
        sides = [sorted(side, key=lambda i: -wires[i].height) for side in (phases[:3], phases[3:])]
        if all(_is_stacked([wires[i] for i in side]) for side in sides):
            return TowerType("double", kilovolts, (*sides[0], *sides[1]))
    return TowerType("", kilovolts)


def _extent(wires: Sequence[TowerWire]) -> tuple[float, float]:
    return float(np.ptp([w.x for w in wires])), float(np.ptp([w.working_height for w in wires]))


def _is_flat(wires: Sequence[TowerWire]) -> bool:
    width, rise = _extent(wires)
    return rise <= _FLAT_RISE * width


def _is_vertical(wires: Sequence[TowerWire]) -> bool:
    width, rise = _extent(wires)
    return width <= _VERTICAL_WIDTH * rise


def _is_stacked(wires: Sequence[TowerWire]) -> bool:
    width, rise = _extent(wires)
    return rise > width


def _centre_phase_changes(line: OverheadLine) -> bool:
    """Whether flat towers of a schedule, by their own lists of wires, transpose the line."""
    assert line.schedule
    kinds = {(span.tower.name, span.order): span for span in line.schedule.spans}
    towers = ((classify(span.tower), span.order) for span in kinds.values())
    return len({order[tower.positions[1]] for tower, order in towers if tower.layout == "flat"}) > 1


def overhead(leg: Leg) -> OverheadLine:
    if isinstance(leg.line, CableLine):
        raise NotApplicable(
            f"the signal passes cable {quote(leg.line.name)}, and the hand method knows only "
            "overhead lines"
        )
    if leg.line.schedule and (leg.line.schedule.transpositions or _centre_phase_changes(leg.line)):
        raise NotApplicable(
            f"the tower schedule of line {quote(leg.line.name)} changes the order of the phases, "
            "and the hand method knows only the standard cycle"
        )
    return leg.line


def orders(leg: Leg) -> list[tuple[str, ...]]:
    """The wire at each tower position, for each step of the transposition as it is travelled."""
    line = overhead(leg)
    middles = (1 / 6, 1 / 2, 5 / 6) if line.transposed else (1 / 2,)
    steps = [layout.order_at(line, line.length * middle) for middle in middles]
    return steps if leg.forward else steps[::-1]


class Hung(NamedTuple):
    """A conductor at its tower position. ``name`` is None if it ends away from the leg."""

    name: str | None
    conductor: str
    position: int
    wire: TowerWire


def hung(leg: Leg, order: tuple[str, ...]) -> list[Hung]:
    there = {own: name for name, own in leg.names.items()}
    wires = layout.hung_wires(overhead(leg), order)
    return [
        Hung(there.get(conductor), conductor, position, wire)
        for position, (wire, name) in enumerate(zip(wires, order, strict=True))
        for conductor in wire.terminals(name)
    ]


def _find(leg: Leg, wires: Sequence[str], step: int = 0) -> list[Hung]:
    by_name = {each.name: each for each in hung(leg, orders(leg)[step])}
    return [by_name[wire] for wire in wires]


def positions(leg: Leg, wires: Sequence[str], step: int = 0) -> tuple[int, ...]:
    return tuple(each.position for each in _find(leg, wires, step))


def working_wire(leg: Leg, wires: Sequence[str]) -> TowerWire:
    return _find(leg, wires)[0].wire


@dataclass(frozen=True)
class Working:
    """The wires that carry a signal over some legs, at the near end and at the far end."""

    legs: tuple[Leg, ...]
    near: tuple[str, ...]
    far: tuple[str, ...]
    between: bool

    @property
    def length(self) -> float:
        return sum(leg.line.length for leg in self.legs)

    @property
    def name(self) -> str:
        return " + ".join(leg.line.name for leg in self.legs)

    @property
    def crossed(self) -> bool:
        return set(self.near) != set(self.far)

    def scheme(self) -> str:
        near = self._scheme_at(self.legs[0], self.near)
        far = self._scheme_at(self.legs[-1], self.far)
        if near != far:
            raise NotApplicable(
                f"line {quote(self.name)} is coupled {near} at one end and {far} at the other"
            )
        return near

    def _scheme_at(self, leg: Leg, wires: Sequence[str]) -> str:
        made = [each.wire for each in _find(leg, wires)]
        if not any(wire.insulated_spacers for wire in made):
            roles = tuple(wire.role for wire in made)
            return _NAMES.get((roles, self.between), "phase and ground wire")
        if self.between and len(set(positions(leg, wires))) == 1:
            return INTRA_PHASE if made[0].role == "phase" else "intra-wire"
        return "single subconductors"

    @cached_property
    def transposed(self) -> bool:
        """Whether the wires change places on the way, within a line or between like towers."""
        seen: dict[tuple[str, str], set[tuple[int, ...]]] = {}
        for leg in self.legs:
            tower = classify(overhead(leg).tower)
            for step in range(len(orders(leg))):
                for wires in (self.near, self.far) if leg.carries(self.far) else (self.near,):
                    found = positions(leg, wires, step)
                    known = set(found) <= set(tower.positions)
                    place = tower.numbers(found) if known else found
                    seen.setdefault((tower.layout, wires[0]), set()).add(place)
        return any(len(places) > 1 for places in seen.values())

    def optimal_choices(self) -> list[tuple[tuple[str, ...], tuple[str, ...]]]:
        """The near and far wires that section 2.4 calls optimal; none where it is silent."""
        if self.scheme() not in (PHASE_TO_EARTH, PHASE_TO_PHASE):
            return []
        if not self.transposed:
            each = [_optimal_wires(leg, 0, len(self.near)) for leg in self.legs]
            common = [w for w in each[0] if all(set(w) in map(set, other) for other in each)]
            # Unlike towers in a row may share no optimal wire: take those of a leg that is wrong.
            wrong = (leg for leg in each if leg and set(self.near) not in map(set, leg))
            return [(w, w) for w in common or next(wrong, [])]
        if any(classify(overhead(leg).tower).layout != "flat" for leg in self.legs):
            return []
        ends = _optimal_wires(self.legs[0], 0, 1) + _optimal_wires(self.legs[-1], -1, 1)
        if len(ends) != 2:
            return []
        first, last = ends
        if not self.between:
            return [(first, first), (last, last), (first, last)]
        return [(first + last, first + last)] if first != last else []

    @cached_property
    def optimal(self) -> bool:
        choices = [(set(near), set(far)) for near, far in self.optimal_choices()]
        return not choices or (set(self.near), set(self.far)) in choices


def _optimal_wires(leg: Leg, step: int, count: int) -> list[tuple[str, ...]]:
    """Table 2.6 in the wires' own names."""
    tower = classify(overhead(leg).tower)
    names = {each.position: each.name for each in hung(leg, orders(leg)[step]) if each.name}
    return [
        tuple(names[tower.positions[number - 1]] for number in numbers)
        for numbers in book_tables.OPTIMAL_PHASES.get(tower.layout, ())
        if len(numbers) == count and all(tower.positions[n - 1] in names for n in numbers)
    ]
