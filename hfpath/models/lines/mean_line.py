"""Unlike spans as one uniform line, with the length-weighted means of Z and Y."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from hfpath.models.lines.construction import Earth
from hfpath.models.lines.medium import Medium, Section
from hfpath.models.lines.overhead import Overhead
from hfpath.models.lines.span_chain import SpanChain, tower_shares
from hfpath.numerics.arrays import ComplexPair, RealArray

_MOST_MEMBERS = 12
_STEPS = (0.25, 0.5, 1.0, 2.0, 4.0)  # in m, and in thirds of an e-fold of the earth's resistivity

Member = tuple[Overhead, float]


@dataclass(frozen=True)
class MeanLine(Medium):
    """Lines with their shares of the length, and the towers' ``capacitance`` in F/m."""

    members: tuple[Member, ...]
    capacitance: float = 0.0

    @property
    def size(self) -> int:
        return self.members[0][0].size

    def constants(self, frequency: RealArray) -> ComplexPair:
        weighted = (share * np.array(line.constants(frequency)) for line, share in self.members)
        series, shunt = reduce(np.add, weighted)
        towers = self.capacitance * tower_shares(self.members[0][0])
        return series, shunt + 2j * np.pi * np.asarray(frequency)[:, None, None] * towers


def mean_line(members: Sequence[Member], capacitance: float) -> Medium:
    """``members`` have their lengths, and ``capacitance`` is that of all the towers.

    Of very many, those that are nearly alike are first merged into one of their mean geometry.
    """
    indices = alike([line for line, _ in members], _MOST_MEMBERS)
    groups = [[members[index] for index in group] for group in indices]
    length = math.fsum(own for _, own in members)
    shares = [(merged_line(g), round(sum(own for _, own in g) / length, 12)) for g in groups]
    if len(shares) == 1 and not capacitance:
        return shares[0][0]
    return MeanLine(tuple(shares), capacitance / length)


def mean_section(chain: SpanChain, first: int, stop: int) -> Section:
    """The uniform stretch that stands for spans ``first`` to ``stop - 1`` of a chain."""
    totals = np.bincount(chain.sequence[first:stop], chain.lengths[first:stop])
    members = [(chain.kinds[kind], float(totals[kind])) for kind in np.flatnonzero(totals)]
    medium = mean_line(members, chain.capacitance(first, stop))
    return Section(medium, round(float(totals.sum()), 6))


def alike(lines: Sequence[Overhead], most: int) -> list[list[int]]:
    """The indices of the lines in groups that are nearly alike: ``most`` groups, if that can be."""
    groups = [[index] for index in range(len(lines))]
    for step in _STEPS:
        if len(groups) > most:
            found: dict[object, list[int]] = {}
            for index, line in enumerate(lines):
                found.setdefault(_rounded(line, step), []).append(index)
            groups = list(found.values())
    return groups


def _rounded(line: Overhead, step: float) -> object:
    wires = tuple(
        (
            round(w.x / step),
            round(w.working_height / step),
            w.conductor,
            w.role,
            w.bundle,
            w.spacing,
        )
        for w in line.wires
    )
    return wires, round(3 * math.log(line.earth.resistivity) / step)


def merged_line(group: Sequence[Member]) -> Overhead:
    """One line of the mean geometry, over the mean earth."""
    lines, weights = zip(*group, strict=True)
    if len(lines) == 1:
        return group[0][0]
    spots = [[complex(wire.x, wire.working_height) for wire in line.wires] for line in lines]
    wires = tuple(
        replace(wire, x=float(spot.real), height=float(spot.imag), sag=0.0)
        for wire, spot in zip(lines[0].wires, np.average(spots, 0, weights), strict=True)
    )
    return Overhead(wires, mean_earth([line.earth for line in lines], weights), lines[0].ice)


def mean_earth(earths: Sequence[Earth], lengths: Sequence[float]) -> Earth:
    """With the geometric mean of the resistivities."""
    if len(set(earths)) == 1:
        return earths[0]
    logarithm = np.average(np.log([earth.resistivity for earth in earths]), weights=lengths)
    return replace(earths[0], resistivity=math.exp(logarithm))
