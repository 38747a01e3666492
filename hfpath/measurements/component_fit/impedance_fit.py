"""A series-parallel circuit fitted to an impedance, and the parts that would improve it most."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np

from hfpath.description.tags import VALUE_LIMITS
from hfpath.numerics.arrays import ComplexArray, RealArray
from hfpath.numerics.lumped import UNITS, Kind
from hfpath.numerics.series_parallel import (
    Evaluator,
    Group,
    Part,
    Solution,
    joined,
    part_of_immittance,
)

_LONGEST_STEP = 1.5  # in the logarithm of a value
_AS_GOOD_AS_ABSENT = 1e4  # a part's impedance over the highest measured, or under the lowest
_CORNERS = 7
_RESONANCES = 48
_SHARP_RESONANCES = 6  # at the readings that are explained worst
_QUALITIES = (1.5, 8.0)
_SHARP_QUALITY = 40.0


@dataclass(frozen=True, eq=False)
class FittedCircuit:
    """``residuals`` are ln(measured / modelled), shaped (frequency, magnitude and phase)."""

    circuit: Group
    residuals: RealArray

    @cached_property
    def cost(self) -> float:
        return float(np.sum(self.residuals**2))

    @property
    def size(self) -> int:
        return len(self.circuit.parts)


class _Branch(NamedTuple):
    """Its immittance is 1 / sum(coefficient * s ** power), times an amplitude."""

    terms: tuple[tuple[float, int], ...]

    def parts(self, amplitude: float, *, series: bool) -> Group:
        """To be added to a group in series, or else in parallel."""
        parts = (part_of_immittance(c / amplitude, p, series=not series) for c, p in self.terms)
        return joined(parts, series=not series)


class _Place(NamedTuple):
    """A branch goes into ``group``, or is first joined the other way with ``members`` of it."""

    group: Group
    members: tuple[int, ...]
    weight: ComplexArray  # the slope of ln Z against the branch's immittance

    def with_branch(self, branch: _Branch, amplitude: float) -> Group:
        series, own = self.group.series, self.group.members
        if not self.members:
            return joined([*own, branch.parts(amplitude, series=series)], series=series)
        chosen = joined((own[index] for index in self.members), series=series)
        pair = joined([chosen, branch.parts(amplitude, series=not series)], series=not series)
        rest = (member for index, member in enumerate(own) if index not in self.members)
        return joined([*rest, pair], series=series)


def savable(kind: Kind) -> tuple[float, float]:
    """The values that a description takes, with room for parts to be merged and rounded."""
    least, most = VALUE_LIMITS[UNITS[kind]]
    return 10 * least, most / 10


class ImpedanceProblem:
    """``measured`` is complex, or real where only the magnitude was read."""

    def __init__(self, frequency: RealArray, measured: ComplexArray | RealArray) -> None:
        self.frequency, self.measured = frequency, measured
        self.has_phase = np.iscomplexobj(measured)
        omega, size = 2 * np.pi * frequency, abs(measured)
        margin = np.log(_AS_GOOD_AS_ABSENT) * np.array([-1, 1])
        scales: dict[Kind, RealArray] = {"R": size, "L": size / omega, "C": 1 / (size * omega)}
        self.bounds = {
            kind: np.clip(np.log([values.min(), values.max()]) + margin, *np.log(savable(kind)))
            for kind, values in scales.items()
        }

    def _real(self, values: ComplexArray) -> RealArray:
        """Along the last axis, each magnitude and then its phase, if that was measured."""
        return np.ascontiguousarray(values).view(float) if self.has_phase else values.real

    def _residuals(self, solution: Solution) -> RealArray:
        ratio = self.measured / solution.impedance
        residuals = np.empty((len(ratio), 2 if self.has_phase else 1))
        residuals[:, 0] = np.log(abs(ratio))
        if self.has_phase:
            residuals[:, 1] = np.arctan2(ratio.imag, ratio.real)
        return residuals.ravel()

    def fit(self, circuit: Group, steps: int, tolerance: float = 1e-3) -> FittedCircuit:
        """Levenberg-Marquardt in the logarithms of the values, which keeps them positive.

        SciPy's takes longer to set up than this takes to finish, and a search needs a thousand.
        """
        evaluator, parts = Evaluator(circuit, self.frequency), circuit.parts
        free = np.array([not part.name for part in parts])
        logs = np.log([part.value for part in parts])
        low, high = np.where(free, np.array([self.bounds[part.kind] for part in parts]).T, logs)
        logs = np.clip(logs, low, high)
        solution = evaluator.solve(logs)
        residuals = self._residuals(solution)
        cost, identity = float(residuals @ residuals), np.eye(len(parts))
        damping = 0.1 * cost + 1e-12
        for _ in range(steps):
            slopes = self._real(solution.slopes) * free[:, None]
            normal = slopes @ slopes.T
            # Parts that mimic each other make the matrix singular, whatever its scale.
            damped = normal + (damping + 1e-13 * normal.trace()) * identity
            step = np.linalg.solve(damped, slopes @ residuals)
            moved = np.clip(logs + step / max(1, abs(step).max() / _LONGEST_STEP), low, high)
            trial = evaluator.solve(moved)
            left = self._residuals(trial)
            if not (new_cost := float(left @ left)) < cost:
                damping *= 8
                continue
            has_settled = cost - new_cost < tolerance * cost
            logs, solution, residuals, cost = moved, trial, left, new_cost
            damping = max(damping / 5, 1e-9)
            if has_settled:
                break
        fitted = (
            part if part.name else Part(part.kind, value)
            for part, value in zip(parts, np.exp(logs).tolist(), strict=True)
        )
        return FittedCircuit(circuit.with_parts(fitted), residuals.reshape(len(self.frequency), -1))

    def additions(self, fitted: FittedCircuit) -> Iterator[Group]:
        """The circuit with one more branch, the most promising first.

        To first order a branch adds a known curve to ln Z, times its amplitude. So the gain of
        every branch at every place is a projection, once the curves that the present values can
        give by themselves are taken out.
        """
        evaluator = Evaluator(fitted.circuit, self.frequency)
        solution = evaluator.solve(np.log([part.value for part in fitted.circuit.parts]))
        places, branches = list(_places(evaluator, solution)), self._branches(fitted)
        s = 2j * np.pi * self.frequency
        powers = {0: s**0, 1: s, -1: 1 / s}
        curves = np.array([1 / sum(c * powers[p] for c, p in each.terms) for each in branches])
        weights = np.array([place.weight for place in places])
        free = [not part.name for part in fitted.circuit.parts]
        present = np.linalg.qr(self._real(solution.slopes[free]).T)[0].T
        residuals = fitted.residuals.ravel()
        directions = np.vstack([residuals - present @ residuals @ present, present])
        if self.has_phase:
            directions = np.ascontiguousarray(directions).view(complex)
        # The real part of sum(conj(direction) * weight * curve), as a product of real matrices.
        paired = np.ascontiguousarray(directions[:, None] * weights.conj(), complex).view(float)
        along, *taken = paired @ curves.view(float).T
        lengths = abs(weights) ** 2 @ (abs(curves) ** 2).T
        if not self.has_phase:
            lengths = (lengths + (weights**2 @ (curves**2).T).real) / 2
        amplitudes = along / (np.maximum(lengths - np.sum(np.square(taken), 0), 0) + 1e-6 * lengths)
        gains = np.where(amplitudes > 0, amplitudes * along, 0)
        # The first order holds only for a change no larger than about the impedance itself.
        amplitudes = np.minimum(amplitudes, np.sqrt(4 * fitted.cost / lengths))
        sizes = np.array([len(branch.terms) for branch in branches])
        best = []
        for size in (1, 2, 3):
            for row, column in enumerate(np.argmax(gains * (sizes == size), axis=1)):
                if gains[row, column] > 0:
                    best.append((gains[row, column] / size**0.3, row, column))
        for _, row, column in sorted(best, reverse=True):
            grown = places[row].with_branch(branches[column], float(amplitudes[row, column]))
            yield fitted.circuit.replacing(places[row].group, grown)

    def _branches(self, fitted: FittedCircuit) -> list[_Branch]:
        """Single parts, pairs of a resistor and a reactance, and damped resonators."""
        omega = 2 * np.pi * self.frequency
        branches = [_Branch(((1.0, power),)) for power in (0, 1, -1)]
        for corner in np.geomspace(omega[0], omega[-1], _CORNERS):
            branches += [_Branch(((1.0, 0), (corner**-power, power))) for power in (1, -1)]
        spread = np.geomspace(omega[0] / 1.5, omega[-1] * 1.5, _RESONANCES)
        worst = omega[np.argsort(-np.sum(fitted.residuals**2, axis=1))[:_SHARP_RESONANCES]]
        resonators = [(at, q) for at in spread for q in _QUALITIES]
        resonators += [(at, q) for at in worst for q in (_QUALITIES[-1], _SHARP_QUALITY)]
        return branches + [_Branch(((1.0, 0), (q / at, 1), (q * at, -1))) for at, q in resonators]


def _places(evaluator: Evaluator, solution: Solution) -> Iterator[_Place]:
    """In each group, and across one member, two, or all but one. Also across the whole circuit."""
    for index, group in enumerate(evaluator.groups):
        weight, count = solution.weights[index], len(group.members)
        yield _Place(group, (), weight)
        own_parts = iter(solution.part_immittances[np.equal(evaluator.owners, index)])
        immittances = [
            1 / solution.totals[evaluator.groups.index(member)]
            if isinstance(member, Group)
            else next(own_parts)
            for member in group.members
        ]
        sizes = {size for size in (1, 2, count - 1) if 0 < size < count}
        for size in sorted(sizes if index else {*sizes, count}):
            for members in combinations(range(count), size):
                yield _Place(group, members, -weight * sum(immittances[m] for m in members) ** 2)


def removals(circuit: Group) -> Iterator[Group]:
    """The circuit with one part shorted or opened, or without a whole inner group."""
    parts = circuit.parts
    for index, part in enumerate(parts):
        if not part.name and len(parts) > 1:
            yield circuit.with_parts([*parts[:index], None, *parts[index + 1 :]])
    for group in list(circuit.groups())[1:]:
        if not any(part.name for part in group.parts):
            yield circuit.replacing(group, Group(group.series, ()))
