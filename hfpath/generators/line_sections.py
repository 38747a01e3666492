"""Lines and cables as uniform sections, cut where anything changes or is connected."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise

from hfpath.generators.wiring import Site, Wiring, attribute_address, inner
from hfpath.models import layout, surveyed
from hfpath.models.equipment_units import unit_label
from hfpath.models.lines.medium import Medium, Section
from hfpath.models.path import (
    SHORTEST_LINE,
    CableLine,
    LineFault,
    OverheadLine,
    node,
)
from hfpath.netlists.circuit import Lumped, PartKind, Segment
from hfpath.numerics.lumped import GROUND
from hfpath.quantities import format_quantity

Laid = tuple[Section, tuple[str, ...]]  # with its conductors in order


@dataclass
class _Run:
    """The cuts of one line. At each, a conductor has a node before and a node after."""

    wiring: Wiring
    site: Site
    line: OverheadLine | CableLine
    cuts: list[float]
    orders: list[tuple[str, ...]] = field(default_factory=list)  # of each section's conductors

    @classmethod
    def cut(
        cls, wiring: Wiring, site: Site, line: OverheadLine | CableLine, wanted: Iterable[float]
    ) -> _Run:
        cuts = [0.0]
        for distance in sorted(wanted):
            if cuts[-1] + SHORTEST_LINE <= distance <= line.length - SHORTEST_LINE:
                cuts.append(distance)
        return cls(wiring, site, line, [*cuts, line.length])

    def nearest(self, distance: float) -> int:
        return min(range(len(self.cuts)), key=lambda index: abs(self.cuts[index] - distance))

    def before(self, cut: int, conductor: str) -> str:
        return inner(self.line.name, f"cut{cut}", conductor)

    def after(self, cut: int, conductor: str) -> str:
        return inner(self.before(cut, conductor), "after")

    def lay(self, between: Callable[[float, float], Laid], what: str) -> tuple[str, ...]:
        """Add the sections, tie the outer ends to their places, and return all conductors."""
        kind: PartKind = "cable" if isinstance(self.line, CableLine) else "line"
        for cut, (start, stop) in enumerate(pairwise(self.cuts)):
            section, conductors = between(start, stop)
            self.orders.append(conductors)
            near = tuple(self.after(cut, conductor) for conductor in conductors)
            far = tuple(self.before(cut + 1, conductor) for conductor in conductors)
            name = self.line.name if len(self.cuts) == 2 else f"{self.line.name} part {cut + 1}"
            reach = " to ".join(format_quantity(end, "m") for end in (start, stop))
            comment = f"{what}, {reach}; conductors {', '.join(conductors)} at each end"
            segment = Segment(self.line.name, start, section, conductors, near, far)
            self.wiring.add_segment(self.site, kind, name, segment, comment, self.line.address)
        for end in layout.ends(self.line):
            self.wiring.tie(node(end.start, end.wire), self.before(0, end.conductor))
            self.wiring.tie(node(end.end, end.wire), self.after(len(self.cuts) - 1, end.conductor))
        return conductors

    def _screen(self, cut: int, fault: LineFault) -> list[str]:
        """The sheath around a cable's core, which is all the earth that the core can reach."""
        if not isinstance(self.line, CableLine):
            return []
        cores = self.line.wires
        sheaths = self.orders[max(cut - 1, 0)][len(cores) :]
        return [sheaths[cores.index(fault.wire)]] if sheaths else []

    def close(
        self,
        conductors: Sequence[str],
        faults: Sequence[LineFault],
        trapped: Iterable[tuple[int, str]],
    ) -> None:
        """Apply the faults, and join each conductor across each cut where nothing parts it."""
        parted = set(trapped)
        for fault in faults:
            cut = self.nearest(fault.distance)
            struck = _members(fault.wire, conductors)
            if fault.kind == "break":
                parted |= {(cut, conductor) for conductor in struck}
                continue
            # At either end the fault is on the line, not at the place beyond a trap or a break.
            side = self.before if cut else self.after
            here = [side(cut, conductor) for conductor in struck]
            others = _members(fault.other, conductors) if fault.other else self._screen(cut, fault)
            there = [side(cut, conductor) for conductor in others] or [GROUND]
            self.wiring.tie(*here)
            self.wiring.tie(*there)
            self.wiring.add(
                self.site.on(fault.wire),
                "fault",
                f"{self.line.name} fault {fault.wire}",
                Lumped("R", fault.resistance),
                (here[0], there[0]),
                f"fault from {fault.wire} to {fault.other or (*others, 'earth')[0]}",
                address=fault.address,
                parameter=attribute_address(fault.address, "resistance"),
            )
        for cut in range(len(self.cuts)):
            for conductor in conductors:
                if (cut, conductor) not in parted:
                    self.wiring.tie(self.before(cut, conductor), self.after(cut, conductor))


def _members(wire: str, conductors: Iterable[str]) -> list[str]:
    return [
        conductor for conductor in conductors if wire in (conductor, layout.bundle_name(conductor))
    ]


def _uniform(medium: Medium, conductors: tuple[str, ...], length: float) -> Laid:
    # Rounded so that equal steps are equal sections, with one model between them.
    return Section(medium, round(length, 6)), conductors


def add_line(wiring: Wiring, line: OverheadLine, faults: Sequence[LineFault]) -> None:
    site = Site(f"Line {line.name}, from {line.start} to {line.end}", line.name)
    wanted = [*layout.changes(line), line.trap_distance, *(fault.distance for fault in faults)]
    run = _Run.cut(wiring, site, line, wanted)
    if line.schedule:
        conductors = run.lay(partial(surveyed.chain_between, line), "unlike spans")
    else:
        conductors = run.lay(
            lambda start, stop: _uniform(*layout.medium_at(line, (start + stop) / 2), stop - start),
            f"tower {line.tower.name}",
        )
    trapped = []
    if line.trap:
        cut = run.nearest(line.trap_distance)
        broken = [f.wire for f in faults if f.kind == "break" and run.nearest(f.distance) == cut]
        for conductor in (c for wire in line.trapped for c in _members(wire, conductors)):
            if not {conductor, layout.bundle_name(conductor)} & set(broken):
                trapped.append((cut, conductor))
                nodes = (run.before(cut, conductor), run.after(cut, conductor))
                name, comment = unit_label(line.name, "trap", conductor), f"trap in {conductor}"
                wiring.add(site.on(conductor), "trap", name, line.trap, nodes, comment)
    run.close(conductors, faults, trapped)


def add_cable(wiring: Wiring, cable: CableLine, faults: Sequence[LineFault]) -> None:
    site = Site(f"Cable {cable.name}, from {cable.start} to {cable.end}", cable.name)
    has_sheaths = cable.medium.size > len(cable.wires)
    sheaths = [f"sheath/{number + 1}" for number in range(len(cable.wires) * has_sheaths)]
    minor_sections = 3 * cable.major_sections if cable.bonding == "crossed" else 1
    joints = [cable.length * index / minor_sections for index in range(minor_sections + 1)]

    def between(start: float, stop: float) -> Laid:
        # Cross-bonding moves each sheath circuit to the next cable at every minor joint.
        step = int((start + stop) / 2 / joints[1])
        crossed = (
            sheaths[k - k % 3 + (k - step) % 3] if step else s for k, s in enumerate(sheaths)
        )
        return _uniform(cable.medium, (*cable.wires, *crossed), stop - start)

    run = _Run.cut(wiring, site, cable, [*joints, *(fault.distance for fault in faults)])
    conductors = run.lay(between, "cable")
    bonded = {"one-end": joints[:1], "both-ends": joints, "crossed": joints[::3]}[cable.bonding]
    for cut in map(run.nearest, bonded if sheaths else ()):
        bond = [run.before(cut, sheath) for sheath in sheaths]
        wiring.tie(*bond)
        wiring.add(
            site,
            "earthing",
            f"{cable.name} earthing",
            Lumped("R", cable.earthing_resistance),
            (bond[0], GROUND),
            "earthing of the sheaths",
            parameter=attribute_address(cable.address, "earthing"),
        )
    run.close(conductors, faults, ())
