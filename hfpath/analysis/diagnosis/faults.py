"""The faults of Shkarin 6.3 that a given path could have."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from hfpath.analysis.diagnosis.suspects import BRANCH, Suspect, Unknown
from hfpath.analysis.studies.schemes import moved_tap
from hfpath.generators.wiring import inner
from hfpath.models.coax import Coax
from hfpath.models.component import Component
from hfpath.models.layout import wires_by_place
from hfpath.models.lumped import GROUND, LumpedNetwork
from hfpath.models.path import Coupling, Line, Path, Tap
from hfpath.models.section import Section
from hfpath.netlists.circuit import Lumped, Part, Segment

SHORTEST_BRANCH, LONGEST_BRANCH = 200.0, 50e3
# What ends an unknown branch; 5 nF is the small station of the book's 3.2.
BRANCH_ENDS = ("open", "earthed", "with a station")
STATION_CAPACITANCE = 5e-9

_SHORT = Lumped("R", 0.01)


def equipment_faults(path: Path, healthy: Suspect) -> Iterator[Suspect]:
    for part in healthy.rest.parts:
        if isinstance(part.model, Section) and isinstance(part.model.medium, Coax):
            yield from _coax_faults(healthy, part, part.model)
        elif isinstance(part.model, Component) and part.model.role == "trap":
            yield from _trap_faults(path, healthy, part, part.model)
    yield from _wrong_phases(path)
    for line in path.lines:
        if line.trap:
            yield from _misplaced_traps(path, line)


def _coax_faults(healthy: Suspect, part: Part, section: Section) -> Iterator[Suspect]:
    """Distances run from the second pin, which in a coupling is at the equipment."""
    twins = [other for other in healthy.rest.parts if other.name == part.name]
    number = next(n for n, other in enumerate(twins, 1) if other is part)
    name = f"{part.name} {number}" if len(twins) > 1 else part.name
    segment = Segment(name, 0.0, section, ("core",), part.nodes[1:], part.nodes[:1])
    known = Unknown(section.length, section.length * 0.999, section.length * 1.001, {}, 1.0)
    whole = healthy.with_parts(part, ()).with_segment(segment, inner("", "coax"), known)
    index, sides = len(healthy.segments), ((inner("", "before"),), (inner("", "after"),))
    yield whole.cut(index, *sides).named("open-coax", name, f"{name} is open")
    yield whole.cut(index, (GROUND,), (GROUND,)).named("shorted-coax", name, f"{name} is shorted")


def _trap_faults(path: Path, healthy: Suspect, part: Part, trap: Component) -> Iterator[Suspect]:
    if part.nodes[0] == part.nodes[1]:
        return
    shorted = healthy.with_parts(part, [replace(part, model=_SHORT)])
    branch = next(
        (x for x in path.lines if part.name.startswith(f"{x.name} trap ") and x.trap), None
    )
    if branch:
        text = f"{branch.name} is untreated: {part.name} is shorted or missing"
        yield shorted.named("untreated-branch", branch.name, text)
    else:
        yield shorted.named("failed-trap", part.name, f"{part.name} is shorted or missing")
    if isinstance(trap.body, LumpedNetwork) and (coil := _main_coil(trap.body)):
        bare = replace(part, model=replace(trap, body=coil))
        text = f"{part.name} has lost its tuning unit"
        yield healthy.with_parts(part, [bare]).named("failed-trap", part.name, text)


def _main_coil(trap: LumpedNetwork) -> LumpedNetwork | None:
    """The inductor that carries the mains current from pin to pin, if there is more than that."""
    for coil in (element for element in trap.elements if element.kind == "L"):
        own = tuple(e for e in trap.elements if coil.name in (e.name, e.part_of))
        if set(trap.pins) <= {end for e in own for end in (e.a, e.b)}:
            return LumpedNetwork(trap.pins, own) if len(own) < len(trap.elements) else None
    return None


def _other_wires(path: Path, tap: Tap) -> Iterator[Tap]:
    """The tap with one of its wires exchanged for another of the same kind."""
    known = wires_by_place((*path.lines, *path.cables))[tap.place]
    for wrong in tap.wires:
        for other, is_phase in known.items():
            if other not in tap.wires and is_phase == known[wrong]:
                yield moved_tap(tap, tuple(other if wire == wrong else wire for wire in tap.wires))


def _wrong_phases(path: Path) -> Iterator[Suspect]:
    def suspect(wrong: Path, name: str, tap: Tap, moved: Tap) -> Suspect:
        text = f"{name} is on {'-'.join(moved.wires)}, not {'-'.join(tap.wires)}"
        return Suspect.of(wrong, "wrong-phase", name, text)

    for coupling in path.couplings:
        for moved in _other_wires(path, coupling.tap):
            wrong: Coupling = replace(coupling, tap=moved)
            terminals = tuple(wrong if each is coupling else each for each in path.terminals)
            yield suspect(replace(path, terminals=terminals), coupling.name, coupling.tap, moved)
    for bypass in path.bypasses:
        for tap in (bypass.near, bypass.far):
            for moved in _other_wires(path, tap):
                near, far = (moved if each is tap else each for each in (bypass.near, bypass.far))
                bypasses = tuple(
                    replace(b, near=near, far=far) if b is bypass else b for b in path.bypasses
                )
                name = f"{bypass.name} at {tap.place}"
                yield suspect(replace(path, bypasses=bypasses), name, tap, moved)


def _misplaced_traps(path: Path, line: Line) -> Iterator[Suspect]:
    phases = [wire.name for wire in line.tower.wires if wire.role == "phase"]
    for wrong in line.trapped:
        for other in (phase for phase in phases if phase not in line.trapped):
            trapped = tuple(other if wire == wrong else wire for wire in line.trapped)
            lines = tuple(replace(x, trapped=trapped) if x is line else x for x in path.lines)
            text = f"{line.name} is untreated: its trap is in {other}, not {wrong}"
            yield Suspect.of(replace(path, lines=lines), "untreated-branch", line.name, text)


def with_branch(healthy: Suspect, index: int, end: str) -> Suspect:
    """A branch that the description lacks, built like the segment that it leaves."""
    main = healthy.segments[index]
    tee, far = (tuple(inner("", side, wire) for wire in main.wires) for side in ("tee", "end"))
    branch = replace(main, near=tee, far=(GROUND,) * len(far) if end == "earthed" else far)
    loads = [Part("", Lumped("C", STATION_CAPACITANCE), (node, GROUND), BRANCH) for node in far]
    length = Unknown(SHORTEST_BRANCH, SHORTEST_BRANCH, LONGEST_BRANCH, {})
    return (
        healthy.cut(index, tee, tee)
        .with_segment(branch, BRANCH, length)
        .with_parts(None, loads if end == "with a station" else ())
        .named(
            "untreated-branch", main.line, f"an untreated branch off {main.line}, {end} at its end"
        )
    )
