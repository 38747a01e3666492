"""The sources of corona along each uniform segment, and the noise that they send to a port."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise

import numpy as np

from hfpath.errors import InputError, quote
from hfpath.models import layout, surveyed
from hfpath.models.layout import MODE_IMPEDANCE
from hfpath.models.lines.corona import Field, line_potentials, surface_field
from hfpath.models.lines.medium import EPSILON_0, LIGHT_SPEED, Modes
from hfpath.models.mains_phases import PHASE_REMEDY, MainsPhases, phase_warnings, unknown_names
from hfpath.models.method_settings import CoronaSettings
from hfpath.models.noise_levels import (
    KV_PER_CM,
    LOWEST_VOLTAGE,
    SCHEME_CONSTANT,
    altitude_correction,
    corona_generation,
    heavy_rain_generation,
)
from hfpath.models.path import OverheadLine, ResolvedPath
from hfpath.models.topology import all_lines
from hfpath.netlists.circuit import Circuit, Segment
from hfpath.numerics.arrays import ComplexArray, RealArray

# The book does not define its generation. It is taken so that (5.20) is exact for one endless,
# matched mode of 380 ohm: each metre sends it (C / 2 pi eps0)^2 G^2 Z / 4 watts, and 4343 / alpha
# metres count. The result is G^2, in A^2/m in 1 kHz, for a generation of 0 dBm.
_INDUCED = 1 / (2 * math.pi * EPSILON_0 * LIGHT_SPEED * MODE_IMPEDANCE)
_WATTS = _INDUCED**2 * MODE_IMPEDANCE / 4 * 1e4 / math.log(10)
EXCITATION_AT_0_DBM = 1e-3 * 10 ** (SCHEME_CONSTANT / 10) / _WATTS

_HIGHEST_FIELD = 100 * KV_PER_CM
_USUAL_FIELDS = 35 * KV_PER_CM


@dataclass(frozen=True)
class CoronaSource:
    """Even corona from ``start`` to ``stop``, in metres along a segment; dBm by subconductor."""

    start: float
    stop: float
    generation_dbm: RealArray

    @property
    def excitation(self) -> RealArray:
        """Its mean square, in A^2/m in 1 kHz."""
        return EXCITATION_AT_0_DBM * 10 ** (self.generation_dbm / 10)


def _segment_field(
    line: OverheadLine, segment: Segment, corona: CoronaSettings, mains: MainsPhases
) -> Field:
    middle = segment.offset + segment.section.length / 2
    there = surveyed.line_at(line, middle)
    order = layout.order_at(there, middle)
    field = surface_field(
        layout.hung_wires(there, order), order, line_potentials(line, corona, mains)
    )
    # A span's tower may list the wires in another order than the segment has them.
    listed = layout.medium_at(there, middle)[1]
    field = replace(field, induced=field.induced[:, [listed.index(w) for w in segment.wires]])
    if field.crest.max() > _HIGHEST_FIELD:
        raise InputError(
            f"line {quote(line.name)} would have {field.crest.max() / KV_PER_CM:.0f} kV/cm on "
            "a wire, far past the breakdown of air",
            "Check its voltage, conductor and bundle.",
        )
    return field


def _sources(
    line: OverheadLine, segment: Segment, field: Field, corona: CoronaSettings
) -> list[CoronaSource]:
    """Later stretches win over earlier ones, and their changes add up."""
    length = segment.section.length
    stretches = [
        (
            each,
            each.start - segment.offset,
            each.start + (each.length or line.length) - segment.offset,
        )
        for each in corona.stretches
        if line.name in each.lines
    ]
    edges = {0.0, length} | {x for _, *ends in stretches for x in ends if 0 < x < length}
    roles = {wire.name: wire.role for wire in line.tower.wires}
    live = field.crest > 0
    phases = live & np.array([roles.get(name) == "phase" for name in field.wires])
    usual = np.where(live, corona_generation(field.crest, field.radii), -np.inf)
    if corona.heavy_rain:
        names = np.array(field.wires)
        largest = np.array([field.crest[names == name].max() for name in names])
        usual = np.where(live, heavy_rain_generation(largest, field.radii), -np.inf)
    elif corona.generation is not None:
        usual = np.where(phases, corona.generation, -np.inf)
    found = []
    for start, stop in pairwise(sorted(edges)):
        level, change = usual.copy(), np.zeros(usual.shape)
        height = np.full(usual.shape, altitude_correction(corona.altitude))
        for stretch, first, last in stretches:
            if first <= (start + stop) / 2 < last:
                chosen = np.isin(field.wires, stretch.wires) if stretch.wires else live
                change[chosen] += stretch.change
                if stretch.generation is not None and not corona.heavy_rain:
                    level[chosen if stretch.wires else phases] = stretch.generation
                if stretch.altitude is not None:
                    height[chosen] = altitude_correction(stretch.altitude)
        found.append(CoronaSource(start, stop, np.minimum(level + change + height, 300.0)))
    return found


@dataclass(frozen=True)
class CoronaSegment:
    segment: Segment
    field: Field
    sources: list[CoronaSource]

    @property
    def nodes(self) -> tuple[str, ...]:
        return (*self.segment.near, *self.segment.far)


def corona_segments(path: ResolvedPath, circuit: Circuit) -> list[CoronaSegment]:
    """Those of the overhead lines."""
    lines, corona = {line.name: line for line in path.lines}, path.settings.corona
    mains, found = MainsPhases.of(all_lines(path)), []
    for segment in (segment for segment in circuit.segments if segment.line in lines):
        line = lines[segment.line]
        field = _segment_field(line, segment, corona, mains)
        found.append(CoronaSegment(segment, field, _sources(line, segment, field, corona)))
    return found


def _waves(
    each: CoronaSegment, modes: Modes, ends: ComplexArray
) -> tuple[ComplexArray, ComplexArray, list[ComplexArray]]:
    """The forward and backward modal waves that give ``ends``, shaped (frequency, node, port).

    With them: what each wave induces on each subconductor, and for each source the integrals of
    the waves' products.
    """
    length = each.segment.section.length
    vectors = np.linalg.solve(modes.characteristic_admittance, modes.currents)
    inverse, decay = np.linalg.inv(vectors), np.exp(-modes.gamma * length)[:, :, None]
    own, other = inverse / (1 - decay**2), -inverse * decay / (1 - decay**2)
    waves = np.block([[own, other], [other, own]]) @ ends
    # Wave m is exp(rate x + offset). Backward waves start at the far end, so that none overflows.
    rates = np.hstack([-modes.gamma, modes.gamma])
    offsets = np.hstack([0 * modes.gamma, -modes.gamma * length])
    rate, offset = (x[:, :, None] + x[:, None, :].conj() for x in (rates, offsets))
    overlaps = [
        (np.exp(rate * source.stop + offset) - np.exp(rate * source.start + offset)) / rate
        for source in each.sources
    ]
    return waves, np.tile(each.field.induced @ vectors, 2), overlaps


def mean_square(each: CoronaSegment, frequency: RealArray, ends: ComplexArray) -> RealArray:
    """Volts squared at a port in 1 kHz, by (frequency, subconductor).

    ``ends`` are the voltages at the segment's nodes for 1 A into that port.
    """
    modes = each.segment.section.medium.modes(frequency)
    waves, induced, overlaps = _waves(each, modes, ends[:, :, None])
    amplitudes, total = induced * waves[:, None, :, 0], np.zeros(induced.shape[:2])
    for source, overlap in zip(each.sources, overlaps, strict=True):
        squares = np.sum((amplitudes @ overlap) * amplitudes.conj(), axis=2).real
        total += np.maximum(squares, 0) * source.excitation
    return total


def total_mean_square(
    segments: Sequence[CoronaSegment],
    frequency: RealArray,
    volts: ComplexArray,
    rows: Mapping[str, int],
) -> RealArray:
    """The same over all segments and subconductors, for many ports: by (frequency, port).

    ``volts`` are shaped (frequency, node, port), and ``rows`` finds each node there.
    """
    total = np.zeros((len(frequency), volts.shape[2]))
    modes = lru_cache(maxsize=64)(lambda medium: medium.modes(frequency))
    for each in segments:
        ends = volts[:, [rows[node] for node in each.nodes]]
        waves, induced, overlaps = _waves(each, modes(each.segment.section.medium), ends)
        form = sum(
            (induced.transpose(0, 2, 1) * source.excitation) @ induced.conj() * overlap
            for source, overlap in zip(each.sources, overlaps, strict=True)
        )
        total += np.maximum(np.einsum("fmp,fmp->fp", waves, form @ waves.conj()).real, 0)
    return total


def _phase_warnings(path: ResolvedPath, mains: MainsPhases) -> Iterator[str]:
    for line in path.lines:
        potentials = (p for p in path.settings.corona.potentials if line.name in p.lines)
        given = {wire for potential in potentials for wire in potential.wires}
        if unknown := unknown_names(p for p in mains.on_line(line).items() if p[0] not in given):
            yield (
                f"the mains phase of {quote(unknown)} on line {quote(line.name)} is unknown, so "
                f"it is assumed from the tower's order. {PHASE_REMEDY}"
            )
    yield from phase_warnings(all_lines(path), path.stations)


def corona_warnings(path: ResolvedPath, segments: Sequence[CoronaSegment]) -> Iterator[str]:
    corona, direct = path.settings.corona, any(each.field.direct.any() for each in segments)
    yield from _phase_warnings(path, MainsPhases.of(all_lines(path)))

    def is_low(line: OverheadLine) -> bool:
        return 0 < (corona.voltage or line.tower.voltage or 0) < LOWEST_VOLTAGE

    if path.faults or any(bay.state == "earthed" for s in path.stations for bay in s.bays):
        yield "a line that is earthed or faulted has no corona; every line is taken as live"
    if corona.generation is not None:
        return
    if direct and not any(stretch.generation is not None for stretch in corona.stretches):
        yield (
            "the formula for corona generation is for AC lines; give a DC line its generation "
            "in <corona>"
        )
    if low := [line.name for line in path.lines if is_low(line)]:
        yield f"line {quote(low[0])} is below 110 kV, where other noise outweighs corona"
    worst = max(segments, key=lambda each: each.field.crest.max())
    if (gradient := worst.field.crest.max()) > _USUAL_FIELDS:
        wire = worst.field.wires[worst.field.crest.argmax()]
        yield (
            f"wire {wire} of {quote(worst.segment.line)} has {gradient / KV_PER_CM:.0f} kV/cm, "
            "more than lines are built for; the formula for corona generation may not hold there"
        )
