"""Two-terminal circuits of R, L and C in series and in parallel: their impedance and its slopes.

A group adds up its members' impedances if they are in series, and their admittances if they are in
parallel. Either is called its immittance here, so that one formula serves both.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hfpath.numerics.arrays import ComplexArray, RealArray
from hfpath.numerics.lumped import Kind

_POWER_OF_S = {"R": 0, "L": 1, "C": -1}  # in a part's impedance


class Part(NamedTuple):
    """A part with a ``name`` has a known value, and is neither changed nor merged."""

    kind: Kind
    value: float
    name: str = ""

    @property
    def parts(self) -> tuple[Part, ...]:
        return (self,)

    @property
    def shape(self) -> str:
        return f"[{self.name}]" if self.name else self.kind


@dataclass(frozen=True, eq=False)
class Group:
    """Make one with `joined`, so that groups in series and in parallel alternate."""

    series: bool
    members: tuple[Part | Group, ...]

    @cached_property
    def parts(self) -> tuple[Part, ...]:
        return tuple(part for member in self.members for part in member.parts)

    @cached_property
    def shape(self) -> str:
        """The same text for all circuits that differ only in their values and their order."""
        return f"({('+' if self.series else '|').join(sorted(m.shape for m in self.members))})"

    @property
    def depth(self) -> int:
        return 1 + max((m.depth for m in self.members if isinstance(m, Group)), default=0)

    def groups(self) -> Iterator[Group]:
        """Itself and all inside it, each before its members."""
        yield self
        for member in self.members:
            if isinstance(member, Group):
                yield from member.groups()

    def with_parts(self, parts: Iterable[Part | None]) -> Group:
        """With these in the places of its own, in order. None takes a part out."""
        remaining = iter(parts)
        members = [
            member.with_parts(remaining) if isinstance(member, Group) else next(remaining)
            for member in self.members
        ]
        return joined(filter(None, members), series=self.series)

    def replacing(self, old: Group, new: Group) -> Group:
        if self is old:
            return new
        members = (m.replacing(old, new) if isinstance(m, Group) else m for m in self.members)
        return joined(members, series=self.series)


def joined(members: Iterable[Part | Group], *, series: bool) -> Group:
    """A group with no needless inner group, and with its parts of one kind merged."""
    flat: list[Part | Group] = []
    for member in members:
        is_needless = isinstance(member, Group) and (
            member.series == series or len(member.members) < 2
        )
        flat += member.members if isinstance(member, Group) and is_needless else [member]
    merged: dict[object, Part | Group] = {}
    for index, member in enumerate(flat):
        if isinstance(member, Group) or member.name:
            merged[index] = member
        elif isinstance(twin := merged.get(member.kind), Part):
            sign = _sign(member.kind, series)
            total = (twin.value**sign + member.value**sign) ** sign
            merged[member.kind] = Part(member.kind, total)
        else:
            merged[member.kind] = member
    kept = tuple(merged.values())
    return kept[0] if len(kept) == 1 and isinstance(kept[0], Group) else Group(series, kept)


def _sign(kind: Kind, series: bool) -> int:
    """The power of a part's value in its immittance."""
    return 1 if series == (kind != "C") else -1


def part_of_immittance(coefficient: float, power: int, *, series: bool) -> Part:
    """The part whose impedance, or else admittance, is ``coefficient`` times s to this power."""
    kinds: dict[int, Kind] = {0: "R", 1: "L", -1: "C"}
    kind = kinds[power if series else -power]
    return Part(kind, coefficient ** _sign(kind, series))


class Solution(NamedTuple):
    """Frequency is the last axis. ``slopes`` are those of ln Z against each logarithm of a value.

    For each group, ``totals`` is its immittance, and ``weights`` the slope of ln Z against that.
    """

    impedance: ComplexArray
    slopes: ComplexArray
    part_immittances: ComplexArray
    totals: ComplexArray
    weights: ComplexArray


class Evaluator:
    """One circuit at fixed frequencies, laid out to be solved for many sets of values."""

    def __init__(self, circuit: Group, frequency: RealArray) -> None:
        self.groups = list(circuit.groups())
        self.parents = [0] * len(self.groups)
        self.owners: list[int] = []
        self._note_places(circuit)
        in_series = [self.groups[owner].series for owner in self.owners]
        placed = list(zip(circuit.parts, in_series, strict=True))
        self.signs = np.array([[_sign(part.kind, series)] for part, series in placed], float)
        powers = [_POWER_OF_S[part.kind] * (1 if series else -1) for part, series in placed]
        s = 2j * np.pi * frequency
        self.unit_immittances = np.array([s**0, s, 1 / s])[powers]
        self.membership = (np.arange(len(self.groups))[:, None] == self.owners).astype(float)

    def _note_places(self, group: Group) -> None:
        index = self.groups.index(group)
        for member in group.members:
            if isinstance(member, Group):
                self.parents[self.groups.index(member)] = index
                self._note_places(member)
            else:
                self.owners.append(index)

    def solve(self, log_values: RealArray) -> Solution:
        own = np.exp(self.signs * log_values[:, None]) * self.unit_immittances
        totals = (self.membership @ own.view(float)).view(complex)
        inverses = np.empty_like(totals)
        for index in reversed(range(len(totals))):
            inverses[index] = 1 / totals[index]
            if index:
                totals[self.parents[index]] += inverses[index]
        in_series = self.groups[0].series
        weights = -(inverses**2)
        weights[0] = inverses[0] if in_series else -inverses[0]
        for index in range(1, len(totals)):
            weights[index] *= weights[self.parents[index]]
        slopes = weights[self.owners] * own * self.signs
        return Solution(totals[0] if in_series else inverses[0], slopes, own, totals, weights)


def solved(circuit: Group, frequency: RealArray) -> Solution:
    return Evaluator(circuit, frequency).solve(np.log([part.value for part in circuit.parts]))
