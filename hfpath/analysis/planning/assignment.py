"""Frequency assignment with cumulative interference: the problem, and a quick local search."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from hfpath.models.named_channels import SAME_FREQUENCY
from hfpath.numerics.arrays import RealArray

Mask = NDArray[np.bool_]
Integers = NDArray[np.intp]

UNPLACED = -1  # in place of a band's index
_LEAST_RATIO = 1e-30


@dataclass(frozen=True, eq=False)
class AssignmentProblem:
    """Channels, each to get one of ``bands``. A link is a channel at one of its receivers.

    An assignment is the index of each channel's band. Powers are in mW.
    """

    bands: RealArray  # (band, 2): its edges
    allowed: Mask  # (channel, band)
    gaps: RealArray  # (channel, channel): the least between their bands
    power: RealArray  # by channel
    sender: Integers  # by channel
    curve: Integers  # by channel: of its selectivity
    owner: Integers  # by link: its channel
    receiver: Integers  # by link
    gain: NDArray[np.float32]  # (state, band, receiver, sender)
    passed: NDArray[np.float32]  # (curve, the receiver's band, the interferer's band)
    tolerated: RealArray  # (state, weather, link, band): the noise that leaves no margin
    noise: RealArray  # (state, weather, link, band)
    ceiling: RealArray  # (state, link, band): the signal over the receiver's sensitivity
    scheme: Integers  # by channel: those with the same number do not interfere
    ties: RealArray  # (channel, channel): the exact gap between their bands; NaN if it is free

    @cached_property
    def links(self) -> list[Integers]:
        """Those of each channel."""
        return [np.flatnonzero(self.owner == channel) for channel in range(len(self.power))]

    @cached_property
    def edges(self) -> RealArray:
        """The bands' edges cut the spectrum into intervals."""
        return np.unique(self.bands)

    @cached_property
    def cover(self) -> Mask:
        """(band, interval): whether the one holds the other."""
        return (self.bands[:, :1] <= self.edges[:-1]) & (self.edges[1:] <= self.bands[:, 1:])

    def occupied(self, assignment: Integers) -> Mask:
        return np.asarray(self.cover[assignment[assignment != UNPLACED]].any(axis=0))

    def spectrum(self, assignment: Integers) -> float:
        """In Hz: what is used anywhere counts once."""
        return float(np.diff(self.edges) @ self.occupied(assignment))

    def apart(self, first: Integers, second: Integers) -> RealArray:
        """The gap between each two bands; it is negative where they overlap."""
        a, b = self.bands[first, :, None], self.bands[second].T
        return np.maximum(a[:, 0] - b[1], b[0] - a[:, 1]) + SAME_FREQUENCY

    def breaks_rules(
        self, channel: int, own: Integers, others: Integers | int, theirs: Integers
    ) -> Mask:
        """(own band, their band): whether the gap is too small, or not the one that ties them."""
        gap = self.apart(own, theirs)
        untied = np.abs(gap - self.ties[channel, others]) > 2 * SAME_FREQUENCY
        return np.asarray((gap < self.gaps[channel, others]) | untied)

    def interference(
        self, links: Integers, own: Integers, channels: Integers, bands: Integers
    ) -> RealArray:
        """At links in the bands ``own``, from channels in ``bands``; by state first."""
        reaching = self.gain[:, bands, self.receiver[links], self.sender[channels]]
        taken = self.passed[self.curve[self.owner[links]], own, bands]
        foreign = self.scheme[self.owner[links]] != self.scheme[channels]
        return np.asarray(reaching * (self.power[channels] * foreign * taken))

    def room(self, margin: float) -> RealArray:
        """(state, link, band): the interference that leaves this margin in every weather."""
        return np.asarray((self.tolerated * 10 ** (-margin / 10) - self.noise).min(axis=1))

    def alone(self) -> RealArray:
        """(channel, band): the margin in dB with no interference; minus infinity if not allowed."""
        ratio = np.minimum((self.tolerated / self.noise).min(axis=1), self.ceiling).min(axis=0)
        ratio = np.maximum(ratio, _LEAST_RATIO)
        least = np.array([ratio[links].min(axis=0) for links in self.links])
        return np.where(self.allowed, 10 * np.log10(least), -np.inf)

    def margins(self, assignment: Integers) -> RealArray:
        """(state, link), in dB. It is infinite for channels that are not placed."""
        placed = np.flatnonzero(assignment != UNPLACED)
        links = np.flatnonzero(assignment[self.owner] != UNPLACED)
        own = assignment[self.owner[links]]
        total = self.interference(links[:, None], own[:, None], placed, assignment[placed]).sum(2)
        ratio = self.tolerated[:, :, links, own] / (self.noise[:, :, links, own] + total[:, None])
        ratio = np.minimum(ratio.min(axis=1), self.ceiling[:, links, own])
        margins = np.full((len(self.gain), len(self.owner)), np.inf)
        margins[:, links] = 10 * np.log10(np.maximum(ratio, _LEAST_RATIO))
        return margins


class EjectionSearch:
    """Keeps a part of the channels placed with a given margin, and pushes the others in.

    A channel takes the band where it displaces least. One that is displaced often weighs more, and
    so comes to keep its place. The search is seeded; it finds plans, and proves nothing.
    """

    def __init__(
        self,
        problem: AssignmentProblem,
        margin: float,
        allowed: Mask,
        tick: Callable[[], None] = lambda: None,
    ) -> None:
        self._tick = tick
        self.problem, self._room = problem, problem.room(margin)
        self.allowed = allowed & (problem.alone() > margin)
        self.weights = np.ones(len(allowed))
        self._random = np.random.default_rng(0)
        self._at = np.full(len(allowed), UNPLACED)
        self._received = np.zeros((len(problem.gain), len(problem.owner), len(allowed)))

    def run(
        self, start: Integers, steps: int, deadline: float, *, compact: bool = False
    ) -> Integers | None:
        """From the bands of ``start`` that still serve. A channel with no allowed band stays out.

        With ``compact`` it prefers spectrum that is already in use.
        """
        options = self.allowed.sum(axis=1)
        self._at[:], self._received[:] = UNPLACED, 0
        for channel in np.flatnonzero(start != UNPLACED).tolist():
            if self.allowed[channel, start[channel]]:
                self._place(channel, start[channel])
        self._relieve(UNPLACED)
        for _ in range(steps):
            waiting = np.flatnonzero((self._at == UNPLACED) & (options > 0))
            if not waiting.size:
                return self._at.copy()
            self._tick()
            if time.monotonic() > deadline:
                break
            channel = int(waiting[(options[waiting] / self.weights[waiting]).argmin()])
            self._insert(channel, compact)
        return None

    def _insert(self, channel: int, compact: bool) -> None:
        problem, at, index = self.problem, self._at, np.array([channel])
        bands, own = np.flatnonzero(self.allowed[channel]), problem.links[channel]
        placed, links = (
            np.flatnonzero(at != UNPLACED),
            np.flatnonzero(at[problem.owner] != UNPLACED),
        )
        theirs = at[problem.owner[links]]

        # Both are shaped (band, placed channel) in the end.
        too_close = problem.breaks_rules(channel, bands, placed, at[placed])
        shares = problem.interference(own[:, None, None], bands[:, None], placed, at[placed])
        shares /= self._room[:, own][:, :, bands, None]
        clash = too_close | (shares > 1).any(axis=(0, 1))
        spare = self._room[:, links, theirs] - self._received.sum(axis=2)[:, links]
        harm = problem.interference(links, theirs, index, bands[:, None]) > spare[:, None]
        harmed, which = np.nonzero(harm.any(axis=0))
        clash[harmed, np.searchsorted(placed, problem.owner[links[which]])] = True

        load = (shares * ~clash).sum(axis=3).max(axis=(0, 1))
        cost = clash @ self.weights[placed] + (load > 1) * load * self.weights[channel]
        if compact:
            fresh = problem.cover[bands] @ (np.diff(problem.edges) * ~problem.occupied(at))
            liking = fresh / (fresh.max() + 1) + 1e-3 * bands / len(problem.bands)
        else:
            liking = np.minimum(load, 1)
        chosen = (cost * self._random.uniform(1, 1.5, len(cost)) + liking / 2).argmin()
        for other in placed[too_close[chosen]]:
            self._eject(other)
        self._place(channel, bands[chosen])
        self._relieve(channel)

    def _place(self, channel: int, band: int) -> None:
        problem, at = self.problem, self._at
        at[channel] = band
        placed, links = (
            np.flatnonzero(at != UNPLACED),
            np.flatnonzero(at[problem.owner] != UNPLACED),
        )
        own, bands = problem.links[channel][:, None], np.array([band])
        self._received[:, own, placed] = problem.interference(own, bands, placed, at[placed])
        self._received[:, links, channel] = problem.interference(
            links, at[problem.owner[links]], np.array([channel]), bands
        )

    def _eject(self, channel: int) -> None:
        self._at[channel] = UNPLACED
        self.weights[channel] += 1
        self._received[:, :, channel] = self._received[:, self.problem.links[channel]] = 0

    def _relieve(self, kept: int) -> None:
        """Eject overloaded channels, and for ``kept`` its strongest interferers."""
        owner = self.problem.owner
        while (links := np.flatnonzero(self._at[owner] != UNPLACED)).size:
            load = (
                self._received.sum(axis=2)[:, links] / self._room[:, links, self._at[owner[links]]]
            )
            state, worst = np.unravel_index(load.argmax(), load.shape)
            if load[state, worst] <= 1:
                return
            victim, strongest = owner[links[worst]], self._received[state, links[worst]].argmax()
            self._eject(int(strongest if victim == kept else victim))
