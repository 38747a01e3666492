"""Bands that a plan must keep together: those of a group, and of a go and a return channel."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from hfpath.models.named_channels import NamedChannel
from hfpath.numerics.arrays import RealArray


def ties_of(channels: Sequence[NamedChannel]) -> dict[tuple[int, int], float]:
    """By two channels' indices, the gap between their bands. Minus the width is the same band."""
    index_of = {channel.name: index for index, channel in enumerate(channels)}
    leaders: dict[str, int] = {}
    ties = {}
    # A group follows its first channel that has a band, if any has.
    for index in sorted(index_of.values(), key=lambda each: channels[each].band is None):
        channel = channels[index]
        if channel.group and leaders.setdefault(channel.group, index) != index:
            ties[leaders[channel.group], index] = -channel.width
        if channel.return_of:
            ties[index_of[channel.return_of], index] = channel.gap
    return ties


def beside(bands: RealArray, gap: float, width: float) -> RealArray:
    """The bands of this width that lie ``gap`` above or below any of ``bands``."""
    starts = np.append(bands[:, 1] + gap, bands[:, 0] - gap - width)
    return np.unique(np.round(starts[:, None] + [0, width], 6), axis=0)
