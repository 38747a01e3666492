"""The noise at the receivers on each basis that a margin may rest on."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from hfpath.analysis.noise.corona_sources import CoronaSegment, corona_segments
from hfpath.analysis.planning.links import Link
from hfpath.models.layout import bundle_name
from hfpath.models.lines.corona import line_voltage
from hfpath.models.noise_levels import altitude_correction
from hfpath.models.path import OverheadLine, ResolvedPath
from hfpath.models.topology import Leg
from hfpath.netlists.circuit import Circuit
from hfpath.numerics.arrays import ComplexArray, RealArray
from hfpath.simplified.noise_estimate import TYPICAL_LEVEL
from hfpath.simplified.schemes import voltage_class

THERMAL_NOISE = 4.0e-18  # kT at 290 K, in mW/Hz

HEAVY_RAIN_WARNING = (
    "heavy rain is by DL/T 691-1999, taken as r.m.s. in 9 kHz on the whole line. The standard is "
    "believed to mean quasi-peak, so this errs on the noisy side. It offers the formula for over "
    "four subconductors, and from 150 kHz; lower down the level at 150 kHz is taken"
)


def heavy_rain_segments(path: ResolvedPath, circuit: Circuit) -> list[CoronaSegment]:
    corona = replace(path.settings.corona, heavy_rain=True)
    return corona_segments(path.altered(settings=replace(path.settings, corona=corona)), circuit)


def last_overhead_leg(link: Link) -> Leg | None:
    return next((leg for leg in link.legs[::-1] if isinstance(leg.line, OverheadLine)), None)


def design_level(path: ResolvedPath, link: Link) -> float | None:
    """Table 4.1: dBm in 1 kHz at the end of the line that brings the signal, at its altitude.

    The table is for the phases of an ordinary AC line of 110 to 750 kV.
    """
    leg, corona = last_overhead_leg(link), path.settings.corona
    if leg is None or not isinstance(line := leg.line, OverheadLine):
        return None
    if any(line.name in potential.lines for potential in corona.potentials):
        return None
    phases = [wire for wire in line.tower.wires if wire.role == "phase"]
    if link.points and link.points[-1].place == leg.far:
        coupled = {bundle_name(leg.names.get(name, name)) for name in link.points[-1].wires}
        phases = [wire for wire in phases if wire.name in coupled]
    if not phases:
        return None
    level = TYPICAL_LEVEL.get(voltage_class(line_voltage(line, phases[0], corona)))
    return None if level is None else level + altitude_correction(corona.altitude)


def line_end_gains(
    circuit: Circuit,
    links: Sequence[Link],
    frequency: RealArray,
    volts: ComplexArray,
    rows: Mapping[str, int],
    columns: Mapping[int, int],
) -> RealArray:
    """By (frequency, link): the share of the power arriving on its line that the receiver gets.

    By reciprocity, that is the share of the port's available power that leaves as a wave on the
    line. ``volts`` are for 1 A into each port, by (frequency, node's row, port's column).
    """
    gains = np.zeros((len(frequency), len(links)))
    admittance = cache(lambda medium: medium.modes(frequency).characteristic_admittance)
    for index, link in enumerate(links):
        if (leg := last_overhead_leg(link)) is None:
            continue
        own = [segment for segment in circuit.segments if segment.line == leg.line.name]
        segment = (max if leg.forward else min)(own, key=lambda each: each.offset)
        size = len(segment.near)
        end = slice(size, None) if leg.forward else slice(size)
        nodes = [rows[node] for node in (*segment.near, *segment.far)]
        voltage = volts[:, nodes, columns[link.receiver], None]
        current = segment.section.admittance(frequency)[:, end] @ voltage
        characteristic = admittance(segment.section.medium)
        wave = (voltage[:, end] + np.linalg.solve(characteristic, current)) / 2
        watts = np.sum(wave.conj() * (characteristic @ wave), axis=(1, 2)).real
        gains[:, index] = np.maximum(watts, 0) / (circuit.ports[link.receiver].z0 / 4)
    return gains
