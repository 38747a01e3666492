"""Corona noise at a port by the hand method: Shkarin (5.17) to (5.23)."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from hfpath.errors import NotApplicable, quote
from hfpath.models import noise_levels
from hfpath.models.lines.construction import TowerWire
from hfpath.models.lines.corona import line_voltage
from hfpath.models.path import (
    CarrierCoupling,
    CircuitPort,
    OverheadLine,
    ResolvedPath,
    curve_text,
    frequencies_of,
)
from hfpath.models.topology import Leg, PathGraph, receiving_port
from hfpath.numerics.arrays import RealArray
from hfpath.numerics.lumped import GROUND
from hfpath.quantities import to_si
from hfpath.results import AnalysisResult, Table
from hfpath.simplified.equipment_terms import add_terminal
from hfpath.simplified.line_terms import bundle_factors, main_mode_loss
from hfpath.simplified.loss_estimate import add_end
from hfpath.simplified.route import refuse_weights
from hfpath.simplified.schemes import (
    INTRA_PHASE,
    PHASE_TO_EARTH,
    PHASE_TO_PHASE,
    Working,
    classify,
    overhead,
    voltage_class,
    working_wire,
)
from hfpath.simplified.terms import Worksheet

_INTRA_PHASE_CONSTANT = -26.0  # A of (5.20)

# Table 4.1: dBm in 1 kHz at 100 kHz, not exceeded half the time, by voltage class.
TYPICAL_LEVEL = {110: -38.0, 220: -28.0, 330: -26.0, 500: -20.0, 750: -19.0}


def working_capacitance(distance: float, radius: float, bundle: int, spacing: float) -> float:
    """(5.18): of the middle phase, in F/m; ``distance`` is that to an outer phase."""
    equivalent = (radius * spacing ** (bundle - 1)) ** (1 / bundle)
    return (66.2 / math.log(1.26 * distance / equivalent) - 1.2) * 1e-12


def surface_gradient(
    capacitance: float, voltage: float, radius: float, bundle: int, spacing: float
) -> float:
    """(5.17): the crest of the field on the middle phase, in V/m; ``voltage`` is line to line."""
    crowding = 1.0
    if bundle > 1:
        crowding += (bundle - 1) * 2 * math.sin(math.pi / bundle) * radius / spacing
    in_book_units = (capacitance * 1e12) * (voltage / 1e3) / (bundle * radius * 100)
    return 0.0147 * crowding * in_book_units * noise_levels.KV_PER_CM


def level(constant: float, generation_dbm: float, k4: float, alpha: RealArray) -> RealArray:
    """(5.20): dBm in 1 kHz at the matched end of an endless line; ``alpha`` is in dB/km."""
    return constant + generation_dbm - 10 * np.log10(k4 * alpha)


def length_correction(one_way_db: RealArray) -> RealArray:
    """(5.23), as a change of level. The book's exponent lacks the length."""
    return 10 * np.log10(1 - 10 ** (-0.1 * one_way_db))


@dataclass(frozen=True)
class NoiseEstimate(AnalysisResult):
    """Corona noise by the hand method. ``estimate_noise`` makes it.

    Attributes
    ----------
    path, port, line, bandwidth, finite_length
        What was asked for, and the name of the line at the port. The bandwidth is in Hz.
    capacitance, gradient, generation_dbm : float
        The phase's capacitance in F/m, its surface field in V/m, and the noise that this generates.
    frequency, median_dbm : ndarray
        In Hz, and the median level there, Shkarin (5.20).
    bandwidth_db, altitude_db, probability_db, length_db
        The corrections that add to the median level.
    receiver_db : ndarray
        The loss between the line's end and the port.
    typical_dbm : float or None
        The design level for the line's voltage (Shkarin, table 4.1), if there is one.
    warnings : tuple of str
        What to know before trusting the figures.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.estimate_noise(hf.load("examples/book-5-7.xml"), 100e3).to_dict()["typical_dbm"]
    -28.0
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
    path: ResolvedPath
    port: str
    bandwidth: float

    @property
    def line_end_dbm(self) -> RealArray:
        """On a matched load, before the trap and the filter."""
        corrections = self.bandwidth_db + self.altitude_db + self.probability_db
        return self.median_dbm + corrections + self.finite_length * self.length_db

    @property
    def port_dbm(self) -> RealArray:
        return self.line_end_dbm - self.receiver_db

    def __repr__(self) -> str:
        return f"<NoiseEstimate of {self.line}: {curve_text(self.frequency, self.port_dbm, 'dBm')}>"

    def _title(self) -> str:
        return f"{self.path.name}: corona noise at {self.port} by the hand method"

    def _answer(self) -> dict[str, object]:
        return {
            "capacitance_f_per_m": self.capacitance,
            "gradient_v_per_m": self.gradient,
            "generation_dbm": self.generation_dbm,
            "median_dbm": self.median_dbm,
            "bandwidth_db": self.bandwidth_db,
            "altitude_db": self.altitude_db,
            "probability_db": self.probability_db,
            "length_db": self.length_db,
            "line_end_dbm": self.line_end_dbm,
            "level_dbm": self.port_dbm,
            "typical_dbm": self.typical_dbm,
            "frequency_hz": self.frequency,
        }

    def _tables(self) -> dict[str, Table]:
        return {"noise": Table(("frequency_hz", "estimate_dbm"), (self.frequency, self.port_dbm))}


def hand_noise(
    path: ResolvedPath,
    frequency: ArrayLike | None,
    port: object,
    bandwidth: float | str,
    probability: float | str = 50.0,
    finite_length: bool = False,
) -> NoiseEstimate:
    """What ``estimate_noise`` gives, with only the method's own warnings."""
    sheet, graph = (
        Worksheet(frequencies_of(path, frequency), path.settings.estimate),
        PathGraph(path),
    )
    terminal, corona = path.ports[receiving_port(path, port)], path.settings.corona
    probability_db = noise_levels.probability_correction(probability)
    working = _line_at(graph, terminal)
    leg, scheme = working.legs[0], working.scheme()
    line, wire = overhead(leg), working_wire(leg, working.near)
    if scheme not in (PHASE_TO_EARTH, PHASE_TO_PHASE, INTRA_PHASE):
        raise NotApplicable(f"the hand method has no noise level for the scheme {quote(scheme)}")
    voltage = _voltage(path, line, wire)
    if corona.stretches:
        sheet.warn("the hand method takes the corona as even along the line, and ignores stretches")
    if corona.generation is None and any(overhead(x).tower != line.tower for x in working.legs):
        sheet.warn(
            f"the hand method takes the generation of {quote(line.name)} for all of "
            f"{quote(working.name)}, whose towers or conductors differ"
        )

    bundle = (wire.conductor.diameter / 2, wire.bundle, wire.spacing)
    capacitance = working_capacitance(_phase_distance(line), *bundle)
    gradient = surface_gradient(capacitance, voltage, *bundle)
    generation = corona.generation
    if generation is None:
        generation = float(noise_levels.corona_generation(gradient, bundle[0]))
    one_way = main_mode_loss(sheet, working)
    _, k4 = bundle_factors(sheet, leg, working.near)
    constant = _INTRA_PHASE_CONSTANT if scheme == INTRA_PHASE else noise_levels.SCHEME_CONSTANT
    if isinstance(terminal, CarrierCoupling):
        add_end(sheet, graph, working, terminal.point, 0)
        add_terminal(sheet, terminal)
    return NoiseEstimate(
        frequency=sheet.frequency,
        line=working.name,
        capacitance=capacitance,
        gradient=gradient,
        generation_dbm=generation,
        median_dbm=level(constant, generation, k4, one_way / (working.length / 1e3)),
        bandwidth_db=noise_levels.bandwidth_correction(bandwidth),
        altitude_db=noise_levels.altitude_correction(corona.altitude),
        probability_db=probability_db,
        length_db=length_correction(one_way),
        finite_length=bool(finite_length),
        receiver_db=sum((term.db for term in sheet.terms), np.zeros(sheet.frequency.shape)),
        typical_dbm=TYPICAL_LEVEL.get(voltage_class(voltage)),
        warnings=tuple(sheet.warnings),
        path=path,
        port=terminal.name,
        bandwidth=to_si(bandwidth, "Hz", "bandwidth"),
    )


def _line_at(graph: PathGraph, terminal: CircuitPort | CarrierCoupling) -> Working:
    """The overhead line that ends at a port, followed along the longest leg at each fork."""
    if isinstance(terminal, CarrierCoupling):
        refuse_weights(terminal)
        places, wires = [terminal.point.place], terminal.point.wires
        between = terminal.scheme == "between"
    else:
        nodes = [n.rpartition(".") for n in (terminal.plus, terminal.minus) if n != GROUND]
        places, wires = [place for place, _, _ in nodes], tuple(wire for _, _, wire in nodes)
        between = len(wires) == 2
    legs: list[Leg] = []
    place = places[0]
    while onward := [
        leg
        for leg in graph.legs(place, wires, legs)
        if isinstance(leg.line, OverheadLine) and not (legs and leg.trapped)
    ]:
        legs.append(max(onward, key=lambda leg: leg.line.length))
        place = legs[-1].far
    if not legs or len(set(places)) > 1:
        raise NotApplicable(f"port {quote(terminal.name)} is not at the end of an overhead line")
    return Working(tuple(legs), wires, wires, between)


def _voltage(path: ResolvedPath, line: OverheadLine, wire: TowerWire) -> float:
    corona = path.settings.corona
    if any(line.name in potential.lines for potential in corona.potentials):
        raise NotApplicable(
            f"line {quote(line.name)} has potentials of its own, and the hand method is for an "
            "ordinary three-phase line"
        )
    voltage = line_voltage(line, wire, corona)
    if not voltage:
        raise NotApplicable(f"line {quote(line.name)} has no voltage")
    return voltage


def _phase_distance(line: OverheadLine) -> float:
    """S of (5.18). Off the flat tower, that of a flat one with the same geometric mean distance."""
    tower, wires = classify(line.tower), line.tower.wires
    phases = [wires[i] for i in tower.positions[:3]] or [w for w in wires if w.role == "phase"]
    if len(phases) != 3:
        raise NotApplicable(
            f"the hand method needs three phases, and {quote(line.name)} has {len(phases)}"
        )
    if tower.layout == "flat":
        return (phases[2].x - phases[0].x) / 2
    points = [complex(wire.x, wire.working_height) for wire in phases]
    return float((math.prod(abs(a - b) for a, b in combinations(points, 2)) / 2) ** (1 / 3))
