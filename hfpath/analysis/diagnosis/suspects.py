"""A path with one supposed fault, as a circuit whose lengths are still to be found."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from hfpath.arrays import RealArray
from hfpath.generators.circuit import build_circuit
from hfpath.models.path import Path
from hfpath.netlists.circuit import Circuit, Lumped, Part, Segment
from hfpath.simplified.route import all_lines

Kind = Literal[
    "none",
    "added-loss",
    "open-coax",
    "shorted-coax",
    "failed-trap",
    "wrong-phase",
    "untreated-branch",
]

LENGTH_ERROR = 0.01  # the usual error of a described length
MOST_LENGTH_ERROR = 0.03
STATION_ERROR, UNKNOWN_STATION_ERROR = math.log(1.3), math.log(2)  # of a capacitance

DISTANCE, BRANCH = "\tdistance", "\tbranch"  # no line's name holds a tab


@dataclass(frozen=True)
class Unknown:
    """A length in metres: its start value, its bounds, and each segment's share of it."""

    start: float
    low: float
    high: float
    shares: dict[int, float]
    error: float = np.inf


@dataclass(frozen=True)
class Suspect:
    """``text`` says the fault in words. ``rest`` is the circuit without its ``segments``.

    ``unknowns`` are the lengths of the lines, by name, and the fault's own DISTANCE and BRANCH.
    ``origin`` is where DISTANCE starts, from the start of ``place``.
    """

    kind: Kind
    place: str
    text: str
    rest: Circuit
    segments: tuple[Segment, ...]
    unknowns: dict[str, Unknown] = field(default_factory=dict)
    origin: float = 0.0

    @classmethod
    def of(
        cls, path: Path, kind: Kind = "none", place: str = "", text: str = "no fault"
    ) -> Suspect:
        circuit = build_circuit(path)
        lines = {(s.section, s.near + s.far) for s in circuit.segments}
        parts = tuple(part for part in circuit.parts if (part.model, part.nodes) not in lines)
        unknowns = {}
        for line in all_lines(path):
            shares = {
                index: segment.section.length / line.length
                for index, segment in enumerate(circuit.segments)
                if segment.line == line.name
            }
            low, high = (line.length * (1 + sign * MOST_LENGTH_ERROR) for sign in (-1, 1))
            unknowns[line.name] = Unknown(
                line.length, low, high, shares, line.length * LENGTH_ERROR
            )
        rest = replace(circuit, parts=parts, segments=())
        return cls(kind, place, text, rest, circuit.segments, unknowns)

    @property
    def origin_share(self) -> float:
        """The part of the line before ``origin``, which stretches with the line."""
        return self.origin / self.unknowns[self.place].start

    def named(self, kind: Kind, place: str, text: str) -> Suspect:
        return replace(self, kind=kind, place=place, text=text)

    def with_parts(self, removed: Part | None, added: Sequence[Part]) -> Suspect:
        kept = (part for part in self.rest.parts if part is not removed)
        return replace(self, rest=replace(self.rest, parts=(*kept, *added)))

    def with_segment(self, segment: Segment, name: str, unknown: Unknown) -> Suspect:
        """Add a segment whose length is a new unknown."""
        own = replace(unknown, shares={**unknown.shares, len(self.segments): 1.0})
        return replace(
            self, segments=(*self.segments, segment), unknowns={**self.unknowns, name: own}
        )

    def cut(self, index: int, before: tuple[str, ...], after: tuple[str, ...]) -> Suspect:
        """Part a segment at the unknown DISTANCE, with these nodes on the two sides of the cut."""
        whole = self.segments[index]
        length = whole.section.length
        segments = list(self.segments)
        segments[index] = replace(whole, near=after)
        distance = Unknown(length / 2, length * 0.002, length * 0.998, {index: -1.0})
        shortened = replace(self, segments=tuple(segments), origin=whole.offset)
        return shortened.with_segment(replace(whole, far=before), DISTANCE, distance)

    def shares(self) -> RealArray:
        """The matrix that turns the unknowns into the segments' lengths."""
        matrix = np.zeros((len(self.unknowns), len(self.segments)))
        for row, unknown in enumerate(self.unknowns.values()):
            matrix[row, list(unknown.shares)] = list(unknown.shares.values())
        return matrix

    def load_errors(self) -> dict[str, float]:
        """The usual error of each station's capacitance, by the group of its parts."""
        groups = (part.group for part in self.rest.parts if _is_load(part))
        return {g: UNKNOWN_STATION_ERROR if g == BRANCH else STATION_ERROR for g in groups}

    def loaded(self, loads: Mapping[str, float]) -> Circuit:
        """The rest of the circuit, with each station's capacitance times exp(load)."""

        def scaled(part: Part) -> Part:
            if not (isinstance(part.model, Lumped) and _is_load(part)):
                return part
            value = part.model.value * math.exp(loads.get(part.group, 0.0))
            return replace(part, model=Lumped("C", value))

        return replace(self.rest, parts=tuple(map(scaled, self.rest.parts)))


def _is_load(part: Part) -> bool:
    capacitor = isinstance(part.model, Lumped) and part.model.kind == "C"
    return capacitor and part.group.startswith(("Station ", BRANCH))
