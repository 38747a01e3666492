"""A circuit solved again and again for other lengths of its lines, far sooner than afresh.

All that is not a line is solved once, as a network that scatters the lines' modal waves. The
waves a that leave it obey a = K P a + E, where only the diagonal P = exp(-gamma l) holds lengths,
and the ports read S = D + C P a. This is exact for any lengths. For another earth only gamma
follows, so the caller builds it again once the earth is known.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from hfpath.engines import native
from hfpath.models.lines.mean_line import MeanLine
from hfpath.models.lines.medium import Medium, Modes
from hfpath.models.lines.overhead import Overhead
from hfpath.models.lines.spans import SpannedLine
from hfpath.models.path import CircuitPort
from hfpath.netlists.circuit import Circuit, Segment
from hfpath.numerics.arrays import ComplexArray, RealArray

_REFERENCE = 300.0  # ohm; any value gives the same result
_EARTH_STEP = 0.3
_ENTRIES_AT_ONCE = 1_000_000
_VALUE_STEP = 1e-6


def over_earth(medium: Medium, logarithm: float) -> Medium:
    """The medium with the earth's resistivity multiplied by exp(logarithm)."""
    if isinstance(medium, SpannedLine):
        return replace(medium, line=_overhead_over(medium.line, logarithm))
    if isinstance(medium, MeanLine):
        members = tuple((_overhead_over(line, logarithm), share) for line, share in medium.members)
        return replace(medium, members=members)
    return _overhead_over(medium, logarithm) if isinstance(medium, Overhead) else medium


def _overhead_over(line: Overhead, logarithm: float) -> Overhead:
    earth, factor = line.earth, math.exp(logarithm)
    lower = earth.lower_resistivity and earth.lower_resistivity * factor
    return replace(
        line, earth=replace(earth, resistivity=earth.resistivity * factor, lower_resistivity=lower)
    )


@lru_cache(maxsize=64)
def _modes(medium: Medium, earth: float, frequency: bytes) -> tuple[Modes, ComplexArray]:
    """The modes, and the slope of each gamma against the logarithm of the earth's resistivity."""
    f = np.frombuffer(frequency)
    modes = over_earth(medium, earth).modes(f)
    other = over_earth(medium, earth + _EARTH_STEP).modes(f)
    moved = np.linalg.solve(modes.currents, other.weighted(other.gamma) @ modes.currents)
    return modes, (np.einsum("fii->fi", moved) - modes.gamma) / _EARTH_STEP


@dataclass(frozen=True, eq=False)
class ReducedMultiport:
    """Arrays run over frequency, then over waves: each segment's forward, then backward ones."""

    k: ComplexArray
    e: ComplexArray
    c: ComplexArray
    d: ComplexArray
    gamma: ComplexArray
    slope: ComplexArray
    segment: np.ndarray
    earth: float

    @classmethod
    def of(
        cls,
        rest: Circuit,
        segments: Sequence[Segment],
        ports: Sequence[int],
        frequency: RealArray,
        earth: float = 0.0,
        cuts: Sequence[CircuitPort] = (),
    ) -> ReducedMultiport:
        """``rest`` lacks the segments. The first of ``ports`` is driven, and all are read.

        The waves of ``cuts`` come last, as one more segment that sends each straight back.
        """
        ends = [CircuitPort("", n, z0=_REFERENCE) for s in segments for n in (*s.near, *s.far)]
        s = native.solve(replace(rest, ports=(*rest.ports, *ends, *cuts)), frequency)
        inner, size = slice(len(rest.ports), None), len(ends) + len(cuts)
        plus, minus = np.zeros((2, len(frequency), size, size), complex)
        gamma, slope = np.zeros((2, len(frequency), size), complex)
        owner, arrives, first = np.full(size, len(segments)), np.arange(size), 0
        plus[:, len(ends) :, len(ends) :] = np.eye(len(cuts))
        for index, segment in enumerate(segments):
            modes, change = _modes(segment.section.medium, earth, frequency.tobytes())
            volts = np.linalg.solve(modes.characteristic_admittance, modes.currents)
            count = len(segment.near)
            for towards in (count, -count):
                end = slice(first, first + count)
                plus[:, end, end] = (volts + _REFERENCE * modes.currents) / _REFERENCE
                minus[:, end, end] = (volts - _REFERENCE * modes.currents) / _REFERENCE
                gamma[:, end], slope[:, end], owner[end] = modes.gamma, change, index
                arrives[end] = np.arange(first, first + count) + towards
                first += count
        own, drive, read = s[:, inner, inner], s[:, inner, ports[0], None], s[:, ports, inner]
        solved = np.linalg.solve(
            plus - own @ minus, np.concatenate([own @ plus - minus, drive], axis=2)
        )
        k, e = solved[:, :, :-1], solved[:, :, -1:]
        c = read @ (minus @ k + plus)
        d = s[:, ports, ports[0]] + (read @ minus @ e)[:, :, 0]
        k, c = k[:, :, arrives], c[:, :, arrives]
        return cls(k=k, e=e, c=c, d=d, gamma=gamma, slope=slope, segment=owner, earth=earth)

    def _gamma(self, earth: float) -> ComplexArray:
        return self.gamma + self.slope * (earth - self.earth)

    def without(self, fixed: np.ndarray, lengths: RealArray, earth: float) -> ReducedMultiport:
        """The ``fixed`` waves solved once and made part of the network, so that scans are quick."""
        free = ~fixed
        p = np.exp(-self._gamma(earth) * lengths[self.segment])[:, None, fixed]
        whole = np.block([[self.k, self.e], [self.c, self.d[:, :, None]]])
        rows, columns = np.append(free, np.ones(self.d.shape[1], bool)), np.append(free, True)
        own, others = whole[:, ~rows], whole[:, rows]
        solved = np.linalg.solve(np.eye(fixed.sum()) - own[..., ~columns] * p, own[..., columns])
        rest, size = others[..., columns] + (others[..., ~columns] * p) @ solved, free.sum()
        k, e = rest[:, :size, :-1], rest[:, :size, -1:]
        c, d = rest[:, size:, :-1], rest[:, size:, -1]
        gamma, slope = self.gamma[:, free], self.slope[:, free]
        return replace(
            self, k=k, e=e, c=c, d=d, gamma=gamma, slope=slope, segment=self.segment[free]
        )

    def scattering(self, lengths: RealArray, earth: float) -> ComplexArray:
        """For lengths shaped (trial, segment): S shaped (trial, frequency, port)."""
        fixed = (lengths == lengths[0]).all(axis=0)[self.segment]
        if fixed.any() and not fixed.all():
            return self.without(fixed, lengths[0], earth).scattering(lengths, earth)
        found, gamma = [], self._gamma(earth)
        identity = np.eye(len(self.segment))
        blocks = math.ceil(len(lengths) * self.k.size / _ENTRIES_AT_ONCE)
        for some in np.array_split(lengths, max(blocks, 1)):
            p = np.exp(-gamma * some[:, None, self.segment])[:, :, None, :]
            a = np.linalg.solve(identity - self.k * p, self.e[None])
            found.append(self.d + ((self.c * p) @ a)[..., 0])
        return np.concatenate(found)

    def wave_weights(self, lengths: RealArray, earth: float) -> tuple[ComplexArray, ComplexArray]:
        """S, and its derivative by each wave's gamma l, shaped (frequency, wave, port)."""
        p = np.exp(-self._gamma(earth) * lengths[self.segment])
        identity = np.eye(len(self.segment))
        arriving = p * np.linalg.solve(identity - self.k * p[:, None, :], self.e)[:, :, 0]
        adjoint = np.linalg.solve(
            identity - self.k.swapaxes(1, 2) * p[:, None, :], self.c.swapaxes(1, 2)
        )
        return self.d + (self.c @ arriving[:, :, None])[:, :, 0], -adjoint * arriving[:, :, None]

    def by_lines(self, weight: ComplexArray, lengths: RealArray, earth: float) -> ComplexArray:
        """The derivatives of S by each segment's length and, last, by the earth."""
        gamma, length = self._gamma(earth), lengths[self.segment]
        members = np.equal.outer(np.arange(len(lengths)), self.segment)
        by_length = (members @ (weight * gamma[:, :, None])).swapaxes(0, 1)
        by_earth = (weight * (self.slope * length)[:, :, None]).sum(axis=1)
        return np.concatenate([by_length, by_earth[None]])

    def jacobian(self, lengths: RealArray, earth: float) -> tuple[ComplexArray, ComplexArray]:
        s, weight = self.wave_weights(lengths, earth)
        return s, self.by_lines(weight, lengths, earth)


@dataclass(frozen=True, eq=False)
class ScaledMultiport:
    """A multiport whose cuts are joined by ideal transformers, which scale some elements.

    Its ``settings`` are the segments' lengths and then the logarithm of the elements' factor.
    """

    opened: ReducedMultiport
    transformers: Callable[[RealArray], RealArray]  # S, shaped (trial, cut, cut)

    def _joined(self, logarithm: float) -> ReducedMultiport:
        s = self.transformers(np.array([logarithm]))[0]
        whole = np.eye(len(self.opened.segment))
        whole[-len(s) :, -len(s) :] = s
        return replace(self.opened, k=_times(self.opened.k, whole), c=_times(self.opened.c, whole))

    def scattering(self, settings: RealArray, earth: float) -> ComplexArray:
        """For each trial. The lines are solved once for trials that share their lengths."""
        lengths, logarithms = settings[:, :-1], settings[:, -1]
        if (logarithms == logarithms[0]).all():
            return self._joined(logarithms[0]).scattering(settings, earth)
        in_lines, found = self.opened.segment < lengths.shape[1], []
        changes = np.flatnonzero(np.diff(lengths, axis=0).any(axis=1)) + 1
        for some in np.split(settings, changes):
            seen = self.opened.without(in_lines, some[0], earth)
            # Ideal transformers have S S = 1, so the waves b = S a from them obey S b = K b + E.
            sent = _solved(self.transformers(some[:, -1])[:, None] - seen.k, seen.e)
            found.append(seen.d + np.einsum("fpc,tfc->tfp", seen.c, sent))
        return np.concatenate(found)

    def jacobian(self, settings: RealArray, earth: float) -> tuple[ComplexArray, ComplexArray]:
        """S, and its derivatives by each setting and, last, by the earth."""
        logarithm = settings[-1]
        s, jacobian = self._joined(logarithm).jacobian(settings, earth)
        moved = self._joined(logarithm + _VALUE_STEP).scattering(settings[None], earth)[0]
        jacobian[-2] = (moved - s) / _VALUE_STEP
        return s, jacobian


def _times(stack: ComplexArray, matrix: RealArray) -> ComplexArray:
    return (stack.reshape(-1, len(matrix)) @ matrix).reshape(stack.shape)


def _solved(matrices: ComplexArray, right: ComplexArray) -> ComplexArray:
    """Two unknowns are the usual case, and Cramer's rule is then far quicker than LAPACK."""
    if matrices.shape[-1] != 2:
        return np.linalg.solve(matrices, right[None])[..., 0]
    (a, b), (c, d) = np.moveaxis(matrices, (-2, -1), (0, 1))
    x, y = right[:, :, 0].T
    solved: ComplexArray = np.stack([d * x - b * y, a * y - c * x], -1) / (a * d - b * c)[..., None]
    return solved
