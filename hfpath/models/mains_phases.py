"""Which phase of the mains each wire carries: one rule for busbars and for corona.

A wire's ``phase`` comes first, then its name. Wires that are joined carry the same phase.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from hfpath.errors import latin_shapes, quote
from hfpath.models import layout
from hfpath.models.path import CableLine, OverheadLine, Substation
from hfpath.numerics.disjoint_sets import DisjointSets

PHASES = ("A", "B", "C")
PHASE_REMEDY = 'Give each <wire> its phase="A", "B" or "C".'

# Each in the order of lag. The Cyrillic А В С are taken as the Latin letters that they look like.
_USUAL_NAMES = [
    latin_shapes(names).split()
    for names in (
        *("A B C", "L1 L2 L3", "R Y B", "U V W", "R S T", "R W B", "RED YELLOW BLUE"),
        *("А Б В", "Ж З К", "Л1 Л2 Л3"),
    )
]
_LETTER = r"[^\W\d_]"
_GIVEN, _NAMED, _HINTED = 3, 2, 1  # how sure a phase is

Node = tuple[str, str]  # a place, and a wire's name there


def phases_by_name(names: Sequence[str]) -> dict[str, str]:
    """The phases of one line's wires, as far as their names tell.

    Three names make a circuit if they differ only in the phase's letter: R1 Y1 B1, or 2U 2V 2W.
    So B is the third phase beside R and Y, and the second beside A and C.
    """
    found: dict[str, str] = {}
    for letters in _USUAL_NAMES:
        circuits = _circuits([name for name in names if name not in found], letters)
        marks = {"".join(mark).strip(" _-") for mark in circuits}
        if any(marks == set(others) for others in _USUAL_NAMES):
            return found  # L1a to L3c: either half of a name could be the phase
        whole = [circuit for circuit in circuits.values() if len(set(circuit.values())) == 3]
        numbered = [c for mark, c in circuits.items() if not re.search(_LETTER, "".join(mark))]
        if whole:
            for circuit in whole:
                found = circuit | found
            # What is left of a second circuit, unless it is a circuit of other letters.
            lone = [c for c in numbered if len(c) == 1 and len(names) % 3]
            found = {name: phase for c in lone for name, phase in c.items()} | found
        elif len(names) == 2 or (len(names) == 1 and letters in _USUAL_NAMES[:2]):
            found = next((c for c in numbered if len(set(c.values())) == len(names)), found)
    return found


def _circuits(names: Iterable[str], letters: Sequence[str]) -> dict[Node, dict[str, str]]:
    """Wires and their phases, by the text before and after the phase's letter."""
    circuits: dict[Node, dict[str, str]] = {}
    for name in names:
        text = latin_shapes(name.upper())
        for phase, letter in zip(PHASES, letters, strict=True):
            for match in re.finditer(f"(?<!{_LETTER}){letter}(?!{_LETTER})", text):
                circuits.setdefault((text[: match.start()], text[match.end() :]), {})[name] = phase
    return circuits


def _claims(line: OverheadLine | CableLine) -> Iterator[tuple[layout.End, int, str]]:
    """What a line by itself says of each phase wire, and how surely."""
    ends = {layout.bundle_name(end.conductor): end for end in layout.ends(line) if end.is_phase}
    there = {wire: layout.bundle_name(end.wire) for wire, end in ends.items()}
    given, own = {}, phases_by_name(list(ends))
    if isinstance(line, OverheadLine):
        given = {wire.name: wire.phase for wire in line.tower.wires if wire.phase}
        own |= {wire.name: wire.named_phase for wire in line.tower.wires if wire.named_phase}
        for route in line.routes:
            renamed = [wire for wire in route.wires if there.get(wire, wire) != wire]
            named = phases_by_name([there[wire] for wire in route.wires if wire in there])
            own |= {wire: named[there[wire]] for wire in renamed if there[wire] in named}
    for wire, end in ends.items():
        if wire in given:
            yield end, _GIVEN, given[wire]
        else:
            yield end, (_NAMED if len(ends) >= 3 else _HINTED) * (wire in own), own.get(wire, "")


@dataclass(frozen=True)
class MainsPhases:
    """``at`` has every phase wire's phase, or "" if nothing tells; ``disputed`` have two."""

    at: dict[Node, str]
    disputed: tuple[Node, ...]
    voltages: dict[Node, float | None]

    @classmethod
    def of(cls, lines: Iterable[OverheadLine | CableLine]) -> MainsPhases:
        joined: DisjointSets[Node] = DisjointSets()
        claims = []
        voltages: dict[Node, float | None] = {}
        for line in lines:
            for end, sureness, phase in _claims(line):
                nodes = [(place, layout.bundle_name(end.wire)) for place in (end.start, end.end)]
                joined.join(nodes)
                claims += [(node, sureness, phase) for node in nodes]
                if isinstance(line, OverheadLine):
                    own = layout.bundle_name(end.conductor)
                    wire = next(wire for wire in line.tower.wires if wire.name == own)
                    voltages |= dict.fromkeys(nodes, wire.voltage or line.tower.voltage)
        best: dict[Node, tuple[int, str]] = {}
        disputed: dict[Node, Node] = {}
        for node, sureness, phase in sorted(claims, key=lambda claim: -claim[1]):
            first = best.setdefault(joined.find(node), (sureness, phase))
            if first[0] == sureness and first[1] != phase:
                disputed.setdefault(joined.find(node), node)
        at = {node: best[joined.find(node)][1] for node, _, _ in claims}
        return cls(at, tuple(disputed.values()), voltages)

    def on_line(self, line: OverheadLine) -> dict[str, str]:
        """By each phase wire's name on the tower."""
        return {
            layout.bundle_name(end.conductor): self.at[end.start, layout.bundle_name(end.wire)]
            for end in layout.ends(line)
            if end.is_phase
        }

    @cached_property
    def _by_place(self) -> dict[str, list[tuple[int, Node]]]:
        """The nodes of ``at``, each with its rank there."""
        found: dict[str, list[tuple[int, Node]]] = {}
        for rank, node in enumerate(self.at):
            found.setdefault(node[0], []).append((rank, node))
        return found

    def at_station(self, station: Substation) -> dict[Node, str]:
        ranked = sorted(each for bay in station.bays for each in self._by_place.get(bay.place, ()))
        return {node: self.at[node] for _, node in ranked}

    def busbars(self, station: Substation) -> dict[Node, str]:
        """The name of each wire's busbar. Wires of unknown phase share one by their names."""
        phases = self.at_station(station)
        stems = layout.busbars({wire for _, wire in phases})
        by_voltage: dict[float | None, set[str]] = {}
        for node in filter(self.voltages.get, phases):
            by_voltage.setdefault(self.voltages[node], set()).add(stems[node[1]])
        # Circuits that differ both in voltage and in their names are meant to be apart.
        if len(by_voltage) > 1 and not set.intersection(*by_voltage.values()):
            systems = {stem: voltage for voltage, own in by_voltage.items() for stem in own}
            return {
                node: f"{phase or stems[node[1]]} {systems.get(stems[node[1]]) or 0:g} V"
                for node, phase in phases.items()
            }
        known = sorted((stems[wire], phase) for (_, wire), phase in phases.items() if phase)
        names = {phase: stem for stem, phase in reversed(known)}
        if len(set(names.values())) < len(names):
            names = {phase: f"phase {phase}" for phase in names}
        alike = {stem: names[phase] for stem, phase in known}
        return {
            node: names.get(phase) or alike.get(stems[node[1]], stems[node[1]])
            for node, phase in phases.items()
        }


def assumed_phases(wires: Sequence[str]) -> dict[str, str]:
    """For wires of unknown phase: those that would share a busbar are alike; or else in turn."""
    stems = layout.busbars(wires)
    order = list(dict.fromkeys(stems.values()))
    return {wire: PHASES[order.index(stems[wire]) % 3] for wire in wires}


def unknown_names(phases: Iterable[tuple[str, str]]) -> str:
    """Those of the wires whose phase is unknown, where it matters: one circuit needs none."""
    pairs = list(phases)
    unknown = dict.fromkeys(wire for wire, phase in pairs if not phase)
    return " ".join(unknown) if len({wire for wire, _ in pairs}) > 3 else ""


def phase_warnings(
    lines: Iterable[OverheadLine | CableLine], stations: Iterable[Substation]
) -> list[str]:
    mains = MainsPhases.of(lines)
    found = [
        f"Wire {quote(wire)} at {quote(place)} is joined to a wire of another mains phase, since "
        "lines join by their wires' names. Check the names and each phase=."
        for place, wire in mains.disputed
    ]
    for station in stations:
        live = {bay.place for bay in station.bays if bay.state == "in-service"}
        busbars = {node: bus for node, bus in mains.busbars(station).items() if node[0] in live}
        if unknown := unknown_names((node[1], mains.at[node]) for node in busbars):
            found.append(
                f"The mains phase of {quote(unknown)} is unknown, so station {quote(station.name)} "
                f"has {len(set(busbars.values()))} busbars, by the wires' names alone. "
                f"{PHASE_REMEDY}"
            )
    return found
