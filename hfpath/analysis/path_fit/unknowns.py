"""A path's circuit, with the lengths and the values that a fit may change."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum

import numpy as np

from hfpath.analysis.path_fit.scaled_elements import ScaledElements
from hfpath.analysis.path_fit.station_loads import StationLoad
from hfpath.engines.averaged_spans import averaged_circuit
from hfpath.generators.path_circuit import build_circuit
from hfpath.models.path import ResolvedPath
from hfpath.models.topology import all_lines
from hfpath.netlists.circuit import Circuit, Lumped, Part, Segment
from hfpath.numerics.arrays import RealArray

# A parameter's address, such as ``west-east.length``, or a name for what no description holds.
UnknownName = str | Enum

LENGTH_DEVIATION, LENGTH_RANGE = 0.01, 0.03  # as fractions of a described length
STATION_DEVIATION = math.log(1.3)
FACTOR_STEP = 0.2  # of a factor's logarithm: as large a move as ``Problem.step`` is for a length
MAX_CONDUCTOR_SECTIONS = 48  # the wires of all segments; the work grows as their cube
_CUTS_OF_SCHEDULES = 3


@dataclass(frozen=True, kw_only=True)
class Unknown:
    """``deviation`` is the prior standard deviation about ``start``; infinite if there is none."""

    start: float
    low: float
    high: float
    deviation: float = math.inf


@dataclass(frozen=True, kw_only=True)
class UnknownLength(Unknown):
    """In m. ``shares`` says how much of it each segment takes, by the segment's index.

    If it is the whole length of a line or cable, ``line`` and ``address`` are that one's.
    """

    shares: Mapping[int, float] = field(default_factory=dict)
    line: str = ""
    address: str = ""


@dataclass(frozen=True, kw_only=True)
class UnknownFactor(Unknown):
    """The natural logarithm of a factor on a described value."""

    start: float = 0.0
    step: float = FACTOR_STEP


EARTH = UnknownFactor(low=-math.log(4), high=math.log(4), deviation=math.log(2))


@dataclass(frozen=True, kw_only=True)
class UnknownCapacitance:
    """One factor on ``capacitors``. ``deviation`` is that of the factor's logarithm."""

    capacitors: tuple[Part, ...]
    deviation: float


def uniform_circuit(path: ResolvedPath) -> Circuit:
    """Lengths are fitted, so a surveyed line is a few uniform stretches, which can grow."""
    return averaged_circuit(build_circuit(path), path.sweep.frequencies(), most=_CUTS_OF_SCHEDULES)


@dataclass(frozen=True, kw_only=True)
class FitModel:
    """``rest`` is the circuit without its ``segments``, whose lengths follow from ``lengths``.

    The ``scaled`` elements, if any, share one unknown in ``factor``; or else it holds the settings
    of the ``loads``. With ``added_loss`` the attenuation may exceed the circuit's by any straight
    line. ``penalty`` is added to a fit's score, for the freedom that it has beyond its rivals.
    """

    rest: Circuit
    segments: tuple[Segment, ...]
    lengths: Mapping[UnknownName, UnknownLength]
    stations: Mapping[UnknownName, UnknownCapacitance]
    scaled: ScaledElements | None = None
    factor: Mapping[UnknownName, UnknownFactor] = field(default_factory=dict)
    loads: tuple[StationLoad, ...] = ()
    earth: UnknownFactor = EARTH
    added_loss: bool = False
    penalty: float = 0.0

    @classmethod
    def of(cls, path: ResolvedPath) -> FitModel:
        """With each line's length and each station's capacitance unknown."""
        return FitModel.of_lines(path, [line.name for line in all_lines(path)])

    @staticmethod
    def of_lines(path: ResolvedPath, lines: Collection[str]) -> FitModel:
        """The lines that are not named stay in the rest of the circuit."""
        surveyed = any(line.schedule and line.name in lines for line in path.lines)
        circuit = uniform_circuit(path) if surveyed else build_circuit(path)
        circuit = replace(circuit, segments=tuple(s for s in circuit.segments if s.line in lines))
        in_segments = {(s.section, s.near + s.far) for s in circuit.segments}
        parts = tuple(part for part in circuit.parts if (part.model, part.nodes) not in in_segments)
        return FitModel(
            rest=replace(circuit, parts=parts, segments=()),
            segments=circuit.segments,
            lengths={name: u for name, u in _line_lengths(path, circuit) if u.line in lines},
            stations=dict(_station_capacitances(circuit)),
        )

    @property
    def unknowns(self) -> dict[UnknownName, Unknown]:
        """Those that the reduced multiport follows exactly: the lengths, and then any factor."""
        return {**self.lengths, **self.factor}

    @property
    def wire_count(self) -> int:
        return sum(len(segment.wires) for segment in self.segments)

    def length_name(self, line: str) -> UnknownName:
        return next(name for name, unknown in self.lengths.items() if unknown.line == line)

    def shares(self) -> RealArray:
        """The matrix that turns the unknowns into the multiport's settings."""
        matrix = np.zeros((len(self.unknowns), len(self.segments) + len(self.factor)))
        for row, unknown in enumerate(self.lengths.values()):
            matrix[row, list(unknown.shares)] = list(unknown.shares.values())
        matrix[len(self.lengths) :, len(self.segments) :] = np.eye(len(self.factor))
        return matrix

    def with_stations(self, logarithms: Mapping[UnknownName, float]) -> Circuit:
        """The rest of the circuit, with each station's capacitance times exp(logarithm)."""
        factors = {
            id(part): math.exp(logarithms.get(name, 0.0))
            for name, station in self.stations.items()
            for part in station.capacitors
        }

        def scaled(part: Part) -> Part:
            if id(part) in factors and isinstance(part.model, Lumped):
                return replace(part, model=Lumped("C", part.model.value * factors[id(part)]))
            return part

        return replace(self.rest, parts=tuple(map(scaled, self.rest.parts)))


def _line_lengths(
    path: ResolvedPath, circuit: Circuit
) -> Iterator[tuple[UnknownName, UnknownLength]]:
    for line in all_lines(path):
        shares = {
            index: segment.section.length / line.length
            for index, segment in enumerate(circuit.segments)
            if segment.line == line.name
        }
        unknown = UnknownLength(
            start=line.length,
            low=line.length * (1 - LENGTH_RANGE),
            high=line.length * (1 + LENGTH_RANGE),
            deviation=line.length * LENGTH_DEVIATION,
            shares=shares,
            line=line.name,
            address=line.address,
        )
        yield f"{line.address or line.name}.length", unknown


def _station_capacitances(circuit: Circuit) -> Iterator[tuple[UnknownName, UnknownCapacitance]]:
    by_address: dict[str, list[Part]] = {}
    for part in circuit.parts:
        if part.kind == "busbar" and isinstance(part.model, Lumped) and part.model.kind == "C":
            by_address.setdefault(part.parameter or part.owner, []).append(part)
    for address, parts in by_address.items():
        yield address, UnknownCapacitance(capacitors=tuple(parts), deviation=STATION_DEVIATION)
