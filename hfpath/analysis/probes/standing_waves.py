"""Voltage and current along a line, from those at the ends of its uniform sections."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hfpath.errors import InputError, option
from hfpath.models.lines.medium import Modes, Section
from hfpath.models.lines.spans import SpannedLine
from hfpath.netlists.branches import Phasors
from hfpath.netlists.circuit import Segment
from hfpath.numerics.arrays import ComplexArray, ComplexPair, RealArray
from hfpath.quantities import format_quantity
from hfpath.results import AnalysisResult, Table

MOST_POSITIONS = 200_000
_FEWEST_POSITIONS = 201
_PER_WAVELENGTH = 48  # so that a crest is missed by at most 0.22 %


@dataclass(frozen=True, eq=False, repr=False)
class StandingWave(AnalysisResult):
    """Voltage and current along a line, a cable or a coax. ``Probe.standing_wave`` makes it.

    Attributes
    ----------
    line : str
        Its name.
    frequency : float
        In Hz.
    distance : ndarray
        From its start, in m.
    voltages, currents : dict of ndarray
        R.m.s., in V to earth and in A, by conductor. A conductor keeps its name across a
        transposition.
    power : ndarray
        What all conductors carry from the start towards the end, in W.
    engine : str
        What solved it.
    warnings : tuple of str
        What to know before trusting the figures.

    Examples
    --------
    >>> import hfpath as hf
    >>> result = hf.probe(hf.load("examples/book-5-1.xml"), "150 kHz", engine="native")
    >>> len(result.standing_wave("west-east", positions=11).to_dataframe())
    33
    """

    line: str
    frequency: float
    distance: RealArray
    voltages: dict[str, RealArray]
    currents: dict[str, RealArray]
    power: RealArray
    engine: str = ""
    warnings: tuple[str, ...] = ()

    def __repr__(self) -> str:
        at = format_quantity(self.frequency, "Hz")
        return f"<StandingWave {self.line!r} at {at}: {', '.join(self.voltages)}>"

    def _title(self) -> str:
        return f"{self.line} at {format_quantity(self.frequency, 'Hz')}"

    def _answer(self) -> dict[str, object]:
        return {
            "line": self.line,
            "frequency_hz": self.frequency,
            "distance_m": self.distance,
            "power_w": self.power,
            "conductors": [
                {"name": wire, "voltage_v": volts, "current_a": self.currents[wire]}
                for wire, volts in self.voltages.items()
            ],
        }

    def _tables(self) -> dict[str, Table]:
        return {"waves": waves_table([self])}


def waves_table(waves: Sequence[StandingWave]) -> Table:
    """A row for each conductor at each distance."""
    header = ["frequency_hz", "line", "conductor", "distance_m", "voltage_v", "current_a"]
    rows = (
        (wave.frequency, wave.line, wire, *readings, wave.engine)
        for wave in waves
        for wire, volts in wave.voltages.items()
        for readings in zip(wave.distance, volts, wave.currents[wire], wave.power, strict=True)
    )
    return Table.of_rows([*header, "line_power_w", "engine"], rows)


def wave_along(
    laid: Sequence[tuple[int, Segment]],
    phasors: Phasors,
    point: int,
    frequency: float,
    emf: float,
    positions: int | None,
) -> StandingWave:
    """``laid`` are the line's sections in order, by their parts; ``point`` indexes ``phasors``."""
    first, last = laid[0][1], laid[-1][1]
    length = last.offset + last.section.length
    if positions is None:
        phase = first.section.medium.modes(np.array([frequency])).gamma.imag.max()
        waves = phase * length / (2 * np.pi)
        positions = max(_FEWEST_POSITIONS, math.ceil(_PER_WAVELENGTH * waves) + 1)
    if not 2 <= positions <= MOST_POSITIONS:
        raise InputError(
            f"a standing wave cannot have {positions} positions",
            f"Give {option('positions')}, from 2 to {MOST_POSITIONS}.",
        )
    distance = np.linspace(0, length, positions)
    holder = np.searchsorted([segment.offset for _, segment in laid], distance, "right") - 1
    volts, amperes = np.zeros((2, positions, len(first.wires)), complex)
    for number, (index, segment) in enumerate(laid):
        if (inside := np.flatnonzero(holder == number)).size:
            pins = range(2 * len(segment.wires))
            ends = [
                emf * np.array([readings[index, pin][point] for pin in pins]).reshape(2, -1)
                for readings in (phasors.voltages, phasors.currents)
            ]
            cells = inside[:, None], [first.wires.index(wire) for wire in segment.wires]
            x = distance[inside] - segment.offset
            volts[cells], amperes[cells] = _in_section(segment.section, frequency, *ends, x=x)
    return StandingWave(
        first.line,
        frequency,
        distance,
        dict(zip(first.wires, abs(volts).T, strict=True)),
        dict(zip(first.wires, abs(amperes).T, strict=True)),
        (volts * amperes.conj()).real.sum(axis=1),
    )


def _in_section(
    section: Section, frequency: float, *ends: ComplexArray, x: RealArray
) -> ComplexPair:
    """``ends`` are the voltages and the inward currents, each shaped (end, conductor)."""
    medium, spot = section.medium, np.array([frequency])
    if not isinstance(medium, SpannedLine):
        return _between(medium.modes(spot), section.length, *ends, x=x)
    # As in the line's own model: Bloch waves from tower to tower, and averaged line for the rest.
    smooth, whole = medium.averaged().modes(spot), medium.whole_spans(section.length)
    lead, span = (section.length - whole) / 2, medium.spans.length
    towers = np.clip(np.round((x - lead) / span) * span, 0, whole)
    inner = _onward(smooth, *ends, x=np.array([lead, lead]))
    at_towers = _between(medium.modes(spot), whole, *inner, x=towers)
    return _onward(smooth, *at_towers, x=x - lead - towers)


def _amplitudes(modes: Modes, volts: ComplexArray, amperes: ComplexArray) -> ComplexPair:
    """The modal currents that travel with ``amperes``, and against them: (Yc V ± I) / 2."""
    matched, inverse = (
        volts @ modes.characteristic_admittance[0].T,
        np.linalg.inv(modes.currents[0]),
    )
    return (matched + amperes) @ inverse.T / 2, (matched - amperes) @ inverse.T / 2


def _conductors(modes: Modes, forward: ComplexArray, backward: ComplexArray) -> ComplexPair:
    currents = modes.currents[0]
    voltages = np.linalg.solve(modes.characteristic_admittance[0], currents)
    return (forward + backward) @ voltages.T, (forward - backward) @ currents.T


def _between(modes: Modes, length: float, *ends: ComplexArray, x: RealArray) -> ComplexPair:
    """Each wave is taken from the end where it enters, so that none grows."""
    (near, far), _ = _amplitudes(modes, *ends)
    decay = [np.exp(-np.outer(way, modes.gamma[0])) for way in (x, length - x)]
    return _conductors(modes, near * decay[0], far * decay[1])


def _onward(modes: Modes, *start: ComplexArray, x: RealArray) -> ComplexPair:
    """From one end alone, which holds its digits over a short way."""
    forward, backward = _amplitudes(modes, *start)
    decay = np.exp(-np.outer(x, modes.gamma[0]))
    return _conductors(modes, forward * decay, backward / decay)
