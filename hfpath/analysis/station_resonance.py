"""A warning where a station cancels a trap's reactance inside a channel's band."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from hfpath.engines import native
from hfpath.errors import InputError, quote
from hfpath.models.named_channels import FrequencyRange
from hfpath.models.path import CircuitPort, ResolvedPath
from hfpath.models.topology import Crossing, PathGraph, switchyards
from hfpath.netlists.circuit import Circuit, Part
from hfpath.numerics.arrays import ComplexArray, RealArray
from hfpath.numerics.lumped import GROUND
from hfpath.quantities import format_quantity

_LINE_IMPEDANCE = 400.0  # ohm
_USUAL_TAPPING_LOSS = 2.6  # dB, which a trap is rated to keep within
_NOTABLE_RISE = 1.0  # dB, over the trap's loss on earthed busbars
_POINTS = 81  # in a band


def resonance_warnings(path: ResolvedPath, circuit: Circuit) -> list[str]:
    bands = _bands_by_place(path)
    if not bands:
        return []
    touching = defaultdict(list)
    for part in circuit.parts:
        for each in set(part.nodes) - {GROUND}:
            touching[each].append(part)
    yards, found = switchyards(path), dict[tuple[str, str], str]()
    in_yards = {line.name for line in path.lines if line.start in yards}
    for trap in circuit.parts:
        if trap.kind != "trap" or trap.place not in bands:
            continue
        station = _station_behind(trap, touching, in_yards)
        for channel, band in bands[trap.place].items() if station else ():
            if text := _warning(trap, station, touching, channel, band):
                found.setdefault((trap.place, channel), text)
    return list(found.values())


def _bands_by_place(path: ResolvedPath) -> dict[str, dict[str, FrequencyRange]]:
    """For each place whose traps a channel meets, the bands by the words for their channels."""
    settings, found = path.settings, defaultdict[str, dict[str, FrequencyRange]](dict)
    for point in path.coupling_points if settings.channel else ():
        assert settings.channel
        found[point.place]["the channel"] = settings.channel.band
    if not settings.channels:
        return found
    graph = PathGraph(path)
    points = {each.name: each.point for coupling in path.couplings for each in coupling.sets}
    for channel in settings.channels:
        sender = points.get(channel.sender)
        receivers = [points[name] for name in channel.receivers if name in points]
        if not (channel.band and sender):
            continue
        places = [sender.place, *(receiver.place for receiver in receivers)]
        for receiver in receivers if path.bypasses else ():
            crossings = (s for s in graph.steps(sender, receiver) or () if isinstance(s, Crossing))
            places += [point.place for each in crossings for point in (each.near, each.far)]
        for place in places:
            found[place][f"channel {quote(channel.name)}"] = channel.band
    return found


def _station_behind(
    trap: Part, touching: Mapping[str, Sequence[Part]], in_yards: set[str]
) -> list[Part]:
    """The parts on the busbars that the trap leads to."""
    parts: dict[int, Part] = {}
    nodes = [trap.nodes[1]]
    for here in nodes:
        for part in touching.get(here, ()):
            belongs = part.kind in ("busbar", "element", "block") or (
                part.kind == "line" and part.owner in in_yards
            )
            if belongs and id(part) not in parts:
                parts[id(part)] = part
                nodes += part.nodes
    return list(parts.values())


@lru_cache(maxsize=1024)  # the cases of a study ask for the same stations over and over
def _impedance(
    parts: tuple[Part, ...], at: str, loaded: tuple[str, ...], band: FrequencyRange
) -> ComplexArray:
    ports = tuple(CircuitPort(each, each, GROUND, _LINE_IMPEDANCE) for each in (at, *loaded))
    s = native.solve(Circuit("", parts, ports), np.linspace(*band, _POINTS), ports=[0])[:, 0, 0]
    return np.asarray(_LINE_IMPEDANCE * (1 + s) / (1 - s))


def _tapping_loss(impedance: ComplexArray) -> RealArray:
    return np.asarray(20 * np.log10(np.abs(1 + _LINE_IMPEDANCE / (2 * impedance))))


def _warning(
    trap: Part,
    station: Sequence[Part],
    touching: Mapping[str, Sequence[Part]],
    channel: str,
    band: FrequencyRange,
) -> str:
    line_side, busbar = trap.nodes
    frequency = np.linspace(*band, _POINTS)
    # The unused phases and the other lines load the busbars with about their surge impedance.
    nodes = sorted({each for part in station for each in part.nodes} - {GROUND, busbar, line_side})
    loaded = tuple(n for n in nodes if any(_leads_away(part, station) for part in touching[n]))
    try:
        alone = _impedance((replace(trap, nodes=(line_side, GROUND)),), line_side, (), band)
        together = _impedance((trap, *station), line_side, loaded, band)
    except InputError:  # a SPICE model, or a measurement that ends short of the band
        return ""
    loss = _tapping_loss(together)
    rise = loss - _tapping_loss(alone)
    harmful = (loss > _USUAL_TAPPING_LOSS) & (rise > _NOTABLE_RISE)
    if not harmful.any():
        return ""
    worst = int(np.argmax(np.where(harmful, loss, 0)))
    return (
        f"The trap at {quote(trap.place)} resonates with its station in the band of {channel}: at "
        f"{format_quantity(frequency[worst], 'Hz', 4)} the two block with "
        f"{abs(together[worst]):.0f} ohm, and the trap alone with {abs(alone[worst]):.0f} ohm. "
        "Retune the trap, use one with more blocking resistance, or move the channel."
    )


def _leads_away(part: Part, station: Sequence[Part]) -> bool:
    return part.kind in ("line", "cable") and all(part is not each for each in station)
