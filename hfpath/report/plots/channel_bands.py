"""A path's channels on its curves: their bands, and the pairs of ports that they run between."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from hfpath.models.path import ResolvedPath
from hfpath.numerics.arrays import RealArray
from hfpath.report.plots.charts import MOST_SPOTS, Region
from hfpath.report.text.wording import band, listed

_COLOUR, _OPACITY = "#c9a400", 0.22  # no curve has this colour
_MOST_NAMED_BANDS = 4


def band_regions(path: ResolvedPath, ports: Collection[str], frequency: RealArray) -> list[Region]:
    """The bands of the channels that end at any of ``ports``, as far as the sweep reaches."""
    if len(frequency) <= MOST_SPOTS:
        return []
    names: dict[tuple[float, float], list[str]] = {}
    for channel in path.settings.channels:
        if channel.band and not {channel.sender, *channel.receivers}.isdisjoint(ports):
            names.setdefault(channel.band, []).append(channel.name)
    if path.settings.channel and not path.settings.channels:
        names[path.settings.channel.band] = ["the channel"]
    first, last = float(frequency[0]), float(frequency[-1])
    shown = sorted(edges for edges in names if edges[0] < last and first < edges[1])
    regions = []
    for low, high in shown:
        label = f"{listed(names[low, high], 3)}: {band([low, high])}"
        if len(shown) > _MOST_NAMED_BANDS:
            label = "the channels' bands"
        khz = max(low, first) / 1e3, min(high, last) / 1e3
        regions.append(Region(label, khz, None, _COLOUR, _OPACITY))
    return regions


def channel_pairs(path: ResolvedPath) -> list[tuple[str, str]]:
    """Each named channel's sender and receiver among the ports. A way back is the same pair."""
    ports, pairs = {port.name for port in path.ports}, list[tuple[str, str]]()
    for channel in path.settings.channels:
        for receiver in channel.receivers:
            pair = channel.sender, receiver
            if ports.issuperset(pair) and pair not in pairs and pair[::-1] not in pairs:
                pairs.append(pair)
    return pairs


def leading_pair(path: ResolvedPath) -> Sequence[str] | None:
    """The first channel's ports, where the first two carry none and the run did not choose them."""
    first_two = {port.name for port in path.ports[:2]}
    pairs = channel_pairs(path)
    chosen = path.terminals is not path.described.terminals
    if chosen or not pairs or any(first_two == set(pair) for pair in pairs):
        return None
    return pairs[0]
