"""Corona noise at a port by the hand method: Shkarin (5.17) to (5.23)."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from hfpath.arrays import RealArray
from hfpath.errors import quote
from hfpath.models.corona import line_voltage
from hfpath.models.hardware import Wire
from hfpath.models.lumped import GROUND
from hfpath.models.path import Coupling, Line, Path, Port, port_index
from hfpath.simplified import noise_formulas as book
from hfpath.simplified.applicability import NotApplicable
from hfpath.simplified.equipment import add_feeder
from hfpath.simplified.estimate import add_end, frequencies_of
from hfpath.simplified.lines import bundle_factors, main_mode_loss
from hfpath.simplified.route import Grid, Leg
from hfpath.simplified.schemes import (
    INTRA_PHASE,
    PHASE_TO_EARTH,
    PHASE_TO_PHASE,
    Working,
    overhead,
    working_wire,
)
from hfpath.simplified.terms import Worksheet
from hfpath.simplified.towers import classify, voltage_class


@dataclass(frozen=True)
class NoiseEstimate:
    """``median_dbm`` is (5.20); the other terms in dB add to it. Arrays follow ``frequency``.

    ``capacitance`` is in F/m and ``gradient`` in V/m. ``typical_dbm`` is table 4.1's level, if it
    has the voltage. ``receiver_db`` is the loss between the line's end and the port.
    """

    frequency: RealArray
    line: str
    capacitance: float
    gradient: float
    generation_dbm: float
    median_dbm: RealArray
    bandwidth_db: float
    altitude_db: float
    probability_db: float
    length_db: RealArray
    finite_length: bool
    receiver_db: RealArray
    typical_dbm: float | None
    warnings: tuple[str, ...]

    @property
    def line_end_dbm(self) -> RealArray:
        """On a matched load, before the trap and the filter."""
        corrections = self.bandwidth_db + self.altitude_db + self.probability_db
        return self.median_dbm + corrections + self.finite_length * self.length_db

    @property
    def port_dbm(self) -> RealArray:
        return self.line_end_dbm - self.receiver_db


def receiving_port(path: Path, port: str | None) -> int:
    """The index of a given port; by default the second, or the only one."""
    return min(1, len(path.ports) - 1) if port is None else port_index(path, port)


def estimate_noise(
    path: Path,
    frequency: ArrayLike | None = None,
    *,
    port: str | None = None,
    bandwidth: float = book.REFERENCE_BANDWIDTH,
    probability: float = 50.0,
    finite_length: bool = False,
) -> NoiseEstimate:
    """The level in ``bandwidth`` Hz that is not exceeded for ``probability`` per cent of the time.

    Like the book, it leaves out (5.23) unless ``finite_length`` is set.
    """
    sheet, grid = Worksheet(frequencies_of(path, frequency), path.settings.estimate), Grid(path)
    terminal, corona = path.ports[receiving_port(path, port)], path.settings.corona
    probability_db = book.probability_correction(probability)
    working = _line_at(grid, terminal)
    leg, scheme = working.legs[0], working.scheme()
    line, wire = overhead(leg), working_wire(leg, working.near)
    if scheme not in (PHASE_TO_EARTH, PHASE_TO_PHASE, INTRA_PHASE):
        raise NotApplicable(f"(5.20) has no figure for the scheme {quote(scheme)}")
    voltage = _voltage(path, line, wire)
    if corona.stretches:
        sheet.warn("the hand method takes the corona as even along the line, and ignores stretches")
    if corona.generation is None and any(overhead(x).tower != line.tower for x in working.legs):
        sheet.warn(
            f"the hand method takes the generation of {quote(line.name)} for all of "
            f"{quote(working.name)}, whose towers or conductors differ"
        )

    bundle = (wire.conductor.diameter / 2, wire.bundle, wire.spacing)
    capacitance = book.working_capacitance(_phase_distance(line), *bundle)
    gradient = book.gradient(capacitance, voltage, *bundle)
    generation = corona.generation
    if generation is None:
        generation = float(book.generation(gradient, bundle[0]))
    one_way = main_mode_loss(sheet, working)
    _, k4 = bundle_factors(sheet, leg, working.near)
    constant = book.INTRA_PHASE_CONSTANT if scheme == INTRA_PHASE else book.SCHEME_CONSTANT
    if isinstance(terminal, Coupling):
        add_end(sheet, grid, working, terminal.tap, 0)
        add_feeder(sheet, terminal.feeder, f"of {terminal.name}")
    return NoiseEstimate(
        frequency=sheet.frequency,
        line=working.name,
        capacitance=capacitance,
        gradient=gradient,
        generation_dbm=generation,
        median_dbm=book.level(constant, generation, k4, one_way / (working.length / 1e3)),
        bandwidth_db=book.bandwidth_correction(bandwidth),
        altitude_db=book.altitude_correction(corona.altitude),
        probability_db=probability_db,
        length_db=book.length_correction(one_way),
        finite_length=finite_length,
        receiver_db=sum((term.db for term in sheet.terms), np.zeros(sheet.frequency.shape)),
        typical_dbm=book.TYPICAL_LEVEL.get(voltage_class(voltage)),
        warnings=tuple(sheet.warnings),
    )


def _line_at(grid: Grid, terminal: Port | Coupling) -> Working:
    """The overhead line that ends at a port, followed along the longest leg at each fork."""
    if isinstance(terminal, Coupling):
        places, wires = [terminal.tap.place], terminal.tap.wires
        between = terminal.scheme == "between"
    else:
        nodes = [n.rpartition(".") for n in (terminal.plus, terminal.minus) if n != GROUND]
        places, wires = [place for place, _, _ in nodes], tuple(wire for _, _, wire in nodes)
        between = len(wires) == 2
    legs: list[Leg] = []
    place = places[0]
    while onward := [
        leg
        for leg in grid.legs(place, wires, legs)
        if isinstance(leg.line, Line) and not (legs and leg.trapped)
    ]:
        legs.append(max(onward, key=lambda leg: leg.line.length))
        place = legs[-1].far
    if not legs or len(set(places)) > 1:
        raise NotApplicable(f"port {quote(terminal.name)} is not at the end of an overhead line")
    return Working(tuple(legs), wires, wires, between)


def _voltage(path: Path, line: Line, wire: Wire) -> float:
    corona = path.settings.corona
    if any(line.name in potential.lines for potential in corona.potentials):
        raise NotApplicable(
            f"line {quote(line.name)} has potentials of its own, and (5.17) is for an ordinary "
            "three-phase line"
        )
    voltage = line_voltage(line, wire, corona)
    if not voltage:
        raise NotApplicable(f"line {quote(line.name)} has no voltage")
    return voltage


def _phase_distance(line: Line) -> float:
    """S of (5.18). Off the flat tower, that of a flat one with the same geometric mean distance."""
    tower, wires = classify(line.tower), line.tower.wires
    phases = [wires[i] for i in tower.positions[:3]] or [w for w in wires if w.role == "phase"]
    if len(phases) != 3:
        raise NotApplicable(f"(5.18) needs three phases, and {quote(line.name)} has {len(phases)}")
    if tower.layout == "flat":
        return (phases[2].x - phases[0].x) / 2
    points = [complex(wire.x, wire.working_height) for wire in phases]
    return float((math.prod(abs(a - b) for a, b in combinations(points, 2)) / 2) ** (1 / 3))
