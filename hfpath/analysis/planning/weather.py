"""The bad weather of a budget: how much rain raises the noise, and where the ice lies."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from hfpath.analysis.planning.links import Link, untrapped_runs
from hfpath.display_units import readable
from hfpath.errors import InputError
from hfpath.models.lines.construction import IceSleeve
from hfpath.models.lines.corona import line_potentials
from hfpath.models.named_channels import NamedChannel
from hfpath.models.noise_levels import probability_correction
from hfpath.models.path import IcedStretch, OverheadLine, ResolvedPath
from hfpath.models.topology import Leg
from hfpath.simplified.terms import metres

WEATHERS = ("fair", "rain", "ice")

# The book's level that is exceeded 1 % of the time, which it ascribes to heavy rain (5.2).
RAIN_DB = probability_correction(99)
ICE_THICKNESS = 0.01  # table 5.7: region III, once in five years
ICE_LENGTH = 30e3  # the most that is likely to be iced at once (5.1)

_THICKEST_ICE = 0.1
_MOST_RUNS_ICED_APART = 12

IceByLine = dict[str, tuple[IcedStretch, ...]]


def usual_rain(path: ResolvedPath) -> float:
    """Rain quietens the corona of a DC line (appendix 2), but not of an AC line beside it."""
    corona = path.settings.corona
    potentials = (each for line in path.lines for each in line_potentials(line, corona).values())
    return RAIN_DB if any(each.angle is not None and each.voltage for each in potentials) else 0.0


def takes_described_ice(path: ResolvedPath, channel: NamedChannel) -> bool:
    asks = channel.ice_thickness is not None or channel.ice_length is not None
    return not asks and any(line.ice for line in path.lines)


def ice_along(legs: Iterable[Leg], channel: NamedChannel) -> IceByLine:
    """The channel's ice, from the start of these legs on, where it weakens the noise least."""
    if 0 in (channel.ice_thickness, channel.ice_length):
        return {}
    ice = IceSleeve(channel.ice_thickness or ICE_THICKNESS)
    if ice.thickness > _THICKEST_ICE:
        raise InputError(f"{metres(ice.thickness)} of ice is too thick", "Check the unit.")
    left = channel.ice_length or ICE_LENGTH
    stretches: IceByLine = {}
    for leg in legs:
        if isinstance(leg.line, OverheadLine) and left > 0:
            length = min(left, leg.line.length)
            start = 0.0 if leg.forward else leg.line.length - length
            stretches[leg.line.name] = (IcedStretch(ice, start, length),)
            left -= length
    return stretches


def ice_text(path: ResolvedPath, link: Link, channel: NamedChannel) -> str:
    if takes_described_ice(path, channel):
        return "as described"
    stretches = [stretch for (stretch,) in ice_along(link.legs, channel).values()]
    if not stretches:
        return "none"
    length = sum(stretch.length for stretch in stretches)
    thickness = channel.ice_thickness or ICE_THICKNESS
    return f"{readable(thickness, 'm', 3)} over {readable(length, 'm', 4)}"


def with_ice(path: ResolvedPath, stretches: Mapping[str, tuple[IcedStretch, ...]]) -> ResolvedPath:
    """The path with this ice, by line, and no other."""
    lines = tuple(replace(line, ice=stretches.get(line.name, ())) for line in path.lines)
    return path.altered(lines=lines)


def shares_ice(path: ResolvedPath) -> bool:
    """Whether the network is so large that routes in its different parts are iced together."""
    return len(untrapped_runs(path)) > _MOST_RUNS_ICED_APART


def iced_paths(
    path: ResolvedPath, channels: Sequence[NamedChannel], links: Sequence[Link]
) -> list[tuple[ResolvedPath, list[int]]]:
    """The network under ice, each time with the links, by index, whose own ice that is.

    A large network cannot be solved once for each link. There, links that traps keep apart are
    iced together, since one's ice hardly acts on another's signal.
    """
    runs = untrapped_runs(path)
    if not shares_ice(path):
        runs = [[line for run in runs for line in run]]
    run_of = {line.name: run for run in runs for line in run}
    described: list[int] = []
    groups: list[tuple[IceByLine, list[int]]] = []
    for index, link in enumerate(links):
        channel = channels[link.channel]
        if takes_described_ice(path, channel):
            described.append(index)
            continue
        own: IceByLine = {line.name: () for leg in link.legs for line in run_of[leg.line.name]}
        own |= ice_along(link.legs, channel)
        fitting = (g for g in groups if all(g[0].get(name, own[name]) == own[name] for name in own))
        if (group := next(fitting, None)) is None:
            groups.append(group := ({}, []))
        group[0].update(own)
        group[1].append(index)
    found = [(with_ice(path, stretches), members) for stretches, members in groups]
    return [(path.altered(), described), *found] if described else found
