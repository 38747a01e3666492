"""The bands that each channel may take, and the levels of every channel in each of them."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from hfpath.analysis.planning.assignment import AssignmentProblem
from hfpath.analysis.planning.band_levels import (
    BandJob,
    BandLevels,
    Running,
    milliwatts,
    survey,
)
from hfpath.analysis.planning.budget_result import kilohertz
from hfpath.analysis.planning.channel_network import ChannelNetwork
from hfpath.analysis.planning.tied_bands import beside, ties_of
from hfpath.analysis.planning.weather import WEATHERS
from hfpath.errors import InputError, quote
from hfpath.models.named_channels import (
    SAME_FREQUENCY,
    TYPICAL_SELECTIVITY,
    FrequencyRange,
    schemes_of,
)
from hfpath.numerics.arrays import RealArray

MOST_BANDS = 5_000
MOST_COUPLINGS = 250_000_000  # bands by states by senders by receivers: 1 GB

_COARSER = "Take a coarser raster, a narrower band or fewer states."


def band_limits(
    network: ChannelNetwork, index: int
) -> tuple[dict[str, FrequencyRange], list[FrequencyRange]]:
    """The ranges that a channel must lie in, by what sets them, and those to keep out of."""
    rules, sweep = network.path.settings.planning, network.path.sweep
    links = [link for link in network.links if link.channel == index]
    inside = {"the plan" if rules.band else "the sweep": rules.band or (sweep.start, sweep.stop)}
    if within := network.channels[index].within:
        inside["its terminals"] = within
    for each in (each for link in links for each in link.equipment):
        if each.nameplate.band:
            inside[f"{each.role} {quote(each.name)}"] = each.nameplate.band
    stations = {station for link in links for station in link.stations}
    outside = [f.band for f in rules.forbidden if not f.stations or stations & set(f.stations)]
    return inside, outside


def limits_text(network: ChannelNetwork, index: int) -> str:
    inside, outside = band_limits(network, index)
    words = [f"{what} {kilohertz(band)} kHz" for what, band in inside.items()]
    return ", ".join([*words, *(f"forbidden {kilohertz(band)} kHz" for band in outside)])


def _clear_of(bands: RealArray, band: FrequencyRange) -> NDArray[np.bool_]:
    return (bands[:, 1] <= band[0] + SAME_FREQUENCY) | (bands[:, 0] >= band[1] - SAME_FREQUENCY)


def candidate_bands(network: ChannelNetwork, index: int) -> RealArray:
    """Shaped (band, 2). A channel that has its band keeps it."""
    channel, rules = network.channels[index], network.path.settings.planning
    if channel.band:
        return np.array([channel.band])
    inside, _ = band_limits(network, index)
    low, high = max(b[0] for b in inside.values()), min(b[1] for b in inside.values())
    origin = rules.origin - rules.centred * channel.width / 2
    first = np.ceil((low - origin - SAME_FREQUENCY) / rules.raster)
    last = np.floor((high - channel.width - origin + SAME_FREQUENCY) / rules.raster)
    if last - first >= MOST_BANDS:
        raise InputError(f"{quote(channel.name)} has over {MOST_BANDS} bands to try", _COARSER)
    starts = origin + rules.raster * np.arange(first, last + 1)
    return _within_limits(network, index, np.round(starts[:, None] + [0, channel.width], 6))


def _within_limits(network: ChannelNetwork, index: int, bands: RealArray) -> RealArray:
    inside, outside = band_limits(network, index)
    for low, high in inside.values():
        bands = bands[
            (bands[:, 0] >= low - SAME_FREQUENCY) & (bands[:, 1] <= high + SAME_FREQUENCY)
        ]
    for band in outside:
        bands = bands[_clear_of(bands, band)]
    return bands


def all_candidates(network: ChannelNetwork) -> list[RealArray]:
    """By channel. One that is tied to another follows that one's bands, even off the raster."""
    channels, ties = network.channels, ties_of(network.channels)
    partners: dict[int, dict[int, float]] = defaultdict(dict)
    for (first, second), gap in ties.items():
        partners[first][second] = partners[second][first] = gap
    found = {i: candidate_bands(network, i) for i, channel in enumerate(channels) if channel.band}

    def lead(leaders: list[int]) -> None:
        while leaders:
            leader = leaders.pop(0)
            for index, gap in partners[leader].items():
                if index not in found:
                    bands = beside(found[leader], gap, channels[index].width)
                    found[index] = _within_limits(network, index, bands)
                    leaders.append(index)

    lead(list(found))
    for index in sorted(range(len(channels)), key=lambda i: channels[i].return_of is not None):
        if index not in found:
            found[index] = candidate_bands(network, index)
            lead([index])
    return [found[index] for index in range(len(channels))]


def required_gaps(network: ChannelNetwork) -> RealArray:
    """The least gap between each two channels' bands, in Hz; minus infinity if there is none."""
    rules, channels = network.path.settings.planning, network.channels
    sharing: dict[object, set[int]] = defaultdict(set)
    stations: dict[str, set[int]] = defaultdict(set)
    for link in network.links:
        for shared in (link.sender, link.receiver, *link.points, *(x.line.name for x in link.legs)):
            sharing[shared].add(link.channel)
        for station in link.stations:
            stations[station].add(link.channel)
    own = np.array([rules.line_spacing if c.spacing is None else c.spacing for c in channels])
    gaps = np.full((len(channels), len(channels)), -np.inf)
    for members in map(list, sharing.values()):
        gaps[np.ix_(members, members)] = np.maximum.outer(own[members], own[members])
    for members in map(list, stations.values()) if rules.station_spacing is not None else ():
        square = np.ix_(members, members)
        gaps[square] = np.maximum(gaps[square], rules.station_spacing or 0.0)
    schemes = schemes_of(channels)
    gaps[schemes[:, None] == schemes] = -np.inf
    for first, second in ties_of(channels):
        gaps[first, second] = gaps[second, first] = -np.inf
    return gaps


def given_band_warnings(network: ChannelNetwork) -> Iterator[str]:
    """A band that is given stays, whichever rule it breaks."""
    given = [(index, c.name, c.band) for index, c in enumerate(network.channels) if c.band]
    gaps = required_gaps(network)
    for index, name, band in given:
        inside, outside = band_limits(network, index)
        kept = f"{quote(name)} keeps its band, {kilohertz(band)} kHz, although it"
        for what, (low, high) in list(inside.items())[1:]:
            if band[0] < low - SAME_FREQUENCY or band[1] > high + SAME_FREQUENCY:
                yield f"{kept} is not within that of {what}"
        if not all(_clear_of(np.array([band]), each)[0] for each in outside):
            yield f"{kept} reaches into a forbidden one"
        for other, neighbour, (low, high) in given:
            gap = max(low - band[1], band[0] - high)
            if other > index and gap < gaps[index, other] - SAME_FREQUENCY:
                yield f"{kept} is too close to {quote(neighbour)}"
            channel = network.channels[index]
            if channel.return_of == neighbour and abs(gap - channel.gap) > SAME_FREQUENCY:
                yield f"{kept} is not {kilohertz([channel.gap])} kHz from {quote(neighbour)}"


def assignment_problem(
    network: ChannelNetwork, candidates: list[RealArray], running: Running
) -> tuple[AssignmentProblem, list[str]]:
    """Solve the network in all the channels' candidate bands. Warnings come with it."""
    channels, links = network.channels, network.links
    bands, places = np.unique(np.concatenate(candidates), axis=0, return_inverse=True)
    allowed = np.zeros((len(channels), len(bands)), bool)
    allowed[np.repeat(range(len(channels)), list(map(len, candidates))), places.ravel()] = True
    sender_of = {link.channel: link.sender for link in links}
    senders, columns = np.unique(list(sender_of.values()), return_inverse=True)
    selectivities = [channel.selectivity or TYPICAL_SELECTIVITY for channel in channels]
    curves = list(dict.fromkeys(selectivities))
    shape = (len(network.states), len(bands), len(network.receivers), len(senders))
    if len(bands) > MOST_BANDS:
        raise InputError(f"there are {len(bands)} bands to try, over {MOST_BANDS}", _COARSER)
    if math.prod(shape) + len(curves) * len(bands) ** 2 > MOST_COUPLINGS:
        raise InputError(f"the plan needs over {MOST_COUPLINGS:,} couplings", _COARSER)

    gain = np.zeros(shape, np.float32)
    signal = np.zeros((shape[0], len(WEATHERS), len(links), len(bands)))
    noise = np.ones(signal.shape)

    def record(job: BandJob, levels: BandLevels) -> None:
        some = slice(job.first, job.first + len(job.bands))
        gain[job.state, some][:, :, np.searchsorted(senders, job.senders)] = levels.gain
        signal[job.state][:, list(job.active), some] = levels.signal
        noise[job.state][:, list(job.active), some] = levels.noise

    warnings = survey(network, bands, allowed, record, running, "bands surveyed")
    owners = np.array([link.channel for link in links])
    gaps, given = required_gaps(network), [i for i, c in enumerate(channels) if c.band]
    gaps[np.ix_(given, given)] = -np.inf
    ties = np.full(gaps.shape, np.nan)
    for (first, second), gap in ties_of(channels).items():
        ties[first, second] = ties[second, first] = gap
    ties[np.ix_(given, given)] = np.nan
    needed = milliwatts([channel.sensitivity for channel in channels])[owners, None]
    passed = np.empty((len(curves), len(bands), len(bands)), np.float32)
    for curve, own in np.ndindex(passed.shape[:2]):
        passed[curve, own] = curves[curve].passed(bands[own], bands)
    problem = AssignmentProblem(
        bands=bands,
        allowed=allowed,
        gaps=gaps,
        power=milliwatts([channel.level for channel in channels]),
        sender=columns,
        curve=np.array([curves.index(each) for each in selectivities]),
        owner=owners,
        receiver=np.searchsorted(network.receivers, [link.receiver for link in links]),
        gain=gain,
        passed=passed,
        tolerated=signal / milliwatts([c.signal_to_noise for c in channels])[owners, None],
        noise=noise,
        ceiling=np.where(np.isnan(needed), np.inf, signal.min(axis=1) / needed),
        scheme=schemes_of(channels),
        ties=ties,
    )
    return problem, warnings
