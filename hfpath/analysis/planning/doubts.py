"""Warnings for the margins that may be too hopeful."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from hfpath.analysis.planning.budget_result import (
    INTERFERENCE,
    ChannelMargin,
    dbm,
    margin_and_limit,
)
from hfpath.analysis.planning.channel_network import NAMELESS, ChannelNetwork
from hfpath.analysis.planning.weather import shares_ice, takes_described_ice
from hfpath.errors import quote
from hfpath.models.named_channels import COMPUTED, DESIGN

# Above the largest errors on synthetic networks; docs/planning.md has those.
_MISSED_PEAK_DB = 2.0
_SHARED_ICE_DB = 1.0

_NOTICEABLE_DB = 1.0


def doubts(network: ChannelNetwork, cases: Sequence[ChannelMargin]) -> Iterator[str]:
    yield from _above_design_level(cases)
    failing = {case.channel for case in cases if not case.works}
    working = [case for case in cases if case.channel not in failing]
    yield from _missed_peak(network, [c for c in working if c.margin_db < _MISSED_PEAK_DB])
    yield from _shared_ice(network, [c for c in working if c.margin_db < _SHARED_ICE_DB])


def _above_design_level(cases: Sequence[ChannelMargin]) -> Iterator[str]:
    """The design level is for a line with conductors that suit its voltage."""
    noisier = []
    for case in cases:
        computed = case._reception.noise(COMPUTED) if case.noise_basis == DESIGN else None
        if computed and (excess := float(dbm(computed)) - case.noise_dbm) > _NOTICEABLE_DB:
            interference = 10 ** (case.interference_dbm / 10)
            margin, _ = margin_and_limit(case._settings, case.signal_dbm, computed, interference)
            noisier.append((margin, excess, case))
    if noisier:
        margin, excess, case = min(noisier, key=lambda each: each[0])
        yield (
            f"the computed corona at {quote(case.receiver)} is {excess:.1f} dB above the design "
            f"level, and would leave {_named([case])} a margin of {margin:+.1f} dB. Check the "
            "conductors and the voltage, or measure the noise"
        )


def _missed_peak(network: ChannelNetwork, narrow: Sequence[ChannelMargin]) -> Iterator[str]:
    """What leaks from another line comes by the unused phases, whose resonances are sharp."""
    lines: dict[str | None, set[str]] = {channel.name: set() for channel in network.channels}
    for link in network.links:
        lines[network.channels[link.channel].name].update(leg.line.name for leg in link.legs)
    found = [
        case
        for case in narrow
        if case.limited_by == INTERFERENCE
        and lines[case.channel]
        and lines[case.channel].isdisjoint(lines[case.interferer])
    ]
    if found:
        yield (
            f"the margin of {_named(found)} is too small to be sure of: a sharp peak of "
            f"interference from another line can be up to {_MISSED_PEAK_DB:g} dB higher than found"
        )


def _shared_ice(network: ChannelNetwork, narrow: Sequence[ChannelMargin]) -> Iterator[str]:
    iced = [case for case in narrow if case.weather == "ice"]
    found = [case for case in iced if not takes_described_ice(network.path, case._settings)]
    if found and shares_ice(network.path):
        yield (
            f"the margin of {_named(found)} under ice is too small to be sure of: a network this "
            f"large is iced on many routes at once, which can be up to {_SHARED_ICE_DB:g} dB off"
        )


def _named(cases: Iterable[ChannelMargin]) -> str:
    first, *others = dict.fromkeys(case.channel for case in cases)
    name = "the channel" if first == NAMELESS else quote(first)
    return name + f" and {len(others)} more" * bool(others)
