"""Channels, their receivers' selectivity, and the rules for planning their frequencies."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import Annotated, Any

from hfpath.description.attributes import (
    Band,
    Flag,
    Form,
    Frequency,
    Level,
    LevelDifference,
    Loss,
    Name,
    Names,
    Value,
    choice,
)
from hfpath.description.elements.element import Element, tag_of
from hfpath.description.names import NameRegister, default_name, pick
from hfpath.description.tags import Tag
from hfpath.errors import quote
from hfpath.models.method_settings import ChannelSettings
from hfpath.models.named_channels import (
    MEASURED,
    NOISE_BASES,
    SAME_FREQUENCY,
    ForbiddenBand,
    NamedChannel,
    PlanningRules,
    SelectivityCurve,
)
from hfpath.quantities import format_quantity

Gap = Annotated[Value, Form("quantity", "Hz", "non-negative")]
IceSize = Annotated[Value, Form("quantity", "m", "non-negative")]
Watts = Annotated[Value, Form("quantity", "W")]

MOST_CHANNELS = 2_000
_MOST_SELECTIVITY_POINTS = 50
_OF_ANY = (
    "rain",
    "ice-thickness",
    "ice-length",
    "measured-noise",
    "noise-basis",
    "sensitivity",
    "snr-gap",
)
_OF_NAMED = (
    "sender",
    "receivers",
    "width",
    "within",
    "spacing",
    "noise",
    "group",
    "return-of",
    "gap",
)


class Selectivity(Element):
    """A point of a receiver's selectivity, the same on both sides of its band.

    The rejection is 0 dB in the band, straight between the points, and level after the last.

    Parameters
    ----------
    offset
        From the nearer edge of the band, in Hz. A point at 0 makes a step at the edge.
    rejection
        In dB.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.Selectivity("4 kHz", "100 dB").offset
    4000.0
    """

    def __init__(self, offset: Gap, rejection: Loss) -> None: ...


class Channel(Element):
    """A channel whose margin is to be found.

    One may have no name, and only a level and a band; it runs between the first two ports. Any
    number may have a name, a sender and receivers. ``network_budget`` serves both kinds.

    Parameters
    ----------
    level
        The power that the transmitter has for this channel, in dBm.
    band
        In Hz. A named channel with only a ``width`` gets its band from ``plan``.
    signal_to_noise
        The ratio that it needs over noise and interference together, in dB.
    rain
        How much rain raises the noise, in dB; by default 11.2, and 0 on DC lines.
    ice_thickness, ice_length
        Clear ice from the sender on, in m; by default the path's own, or else 10 mm over 30 km.
        0 means no ice.
    *children
        The receivers' ``Selectivity``; by default that of ``Planning``, or else a typical one.
    name
        Its name.
    sender, receivers
        Ports or couplings, by name.
    power
        In W, in place of ``level``.
    width
        In Hz.
    within
        The range that its terminals can be tuned over, in Hz.
    spacing
        The minimum gap to other channels on its lines, in Hz; by default that of ``Planning``.
    noise
        Any noise other than corona in its band at a receiver, in dBm.
    measured_noise
        All the noise in its band, as read at the receiver's port in fair weather, in dBm.
    heavy_rain
        With no name: give the margin in heavy rain, by the excitation of DL/T 691-1999.
    noise_basis
        The noise that the margin rests on: the ``computed`` corona, the ``design`` level for the
        line's voltage, ``heavy-rain`` or ``measured``. It is ``computed`` by default, unless
        ``measured_noise`` or ``heavy_rain`` is given.
    sensitivity
        The minimum level that the receiver needs, in dBm.
    snr_gap
        How far its modem falls short of the Shannon limit, for the bit rate; 10 dB by default.
    group
        Channels of a group are one on/off scheme on one band, and do not interfere.
    return_of
        The channel that runs the other way. A plan puts the two side by side.
    gap
        Between the edges of those two bands, in Hz; 0 by default.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.Channel("40 dBm", "100-104 kHz").band
    (100000.0, 104000.0)
    >>> hf.Channel(name="trip", sender="tx", receivers="rx", power="10 W", width=500).power
    10.0
    """

    def __init__(
        self,
        level: Annotated[Value | Selectivity, Level] | None = None,
        band: Band | None = None,
        signal_to_noise: LevelDifference = ChannelSettings.signal_to_noise,
        rain: LevelDifference | None = None,
        ice_thickness: IceSize | None = None,
        ice_length: IceSize | None = None,
        *children: Selectivity,
        name: Name | None = None,
        sender: Name | None = None,
        receivers: Names | None = None,
        power: Watts | None = None,
        width: Frequency | None = None,
        within: Band | None = None,
        spacing: Gap | None = None,
        noise: Level | None = None,
        measured_noise: Level | None = None,
        heavy_rain: Flag | None = None,
        noise_basis: Annotated[str, choice(*NOISE_BASES)] | None = None,
        sensitivity: Level | None = None,
        snr_gap: Loss | None = None,
        group: Name | None = None,
        return_of: Name | None = None,
        gap: Gap | None = None,
    ) -> None: ...

    def _check(self) -> None:
        if self._tag.has("name"):
            _read_named(self._tag, None, None)
        else:
            read_channel(self._tag)


class Forbidden(Element):
    """A band that planned channels must keep out of.

    Parameters
    ----------
    band
        In Hz.
    stations
        It holds for the channels that end at these; by default for all.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.Forbidden("283.5-325 kHz").band
    (283500.0, 325000.0)
    """

    def __init__(self, band: Band, *, stations: Names | None = None) -> None: ...


class Planning(Element):
    """The rules by which ``plan`` gives channels their frequencies.

    Parameters
    ----------
    *children
        ``Forbidden`` bands, and the ``Selectivity`` of each channel that has none of its own.
    raster
        The step between the frequencies that may be chosen, in Hz; 4 kHz by default.
    origin
        Any one frequency of the raster, in Hz; by default 0.
    align
        What lies on the raster: a band's lower ``edge`` (default), or its ``centre``.
    band
        The range to plan in, in Hz; by default the sweep's.
    line_spacing
        The minimum gap between channels that share a line or a coupling, in Hz; by default 0.
    station_spacing
        The same for channels that end at one station. By default these may even overlap, where
        their margins allow it.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.Planning(hf.Forbidden("283.5-325 kHz"), raster="2 kHz").raster
    2000.0
    """

    def __init__(
        self,
        *children: Forbidden | Selectivity,
        raster: Frequency | None = None,
        origin: Gap | None = None,
        align: Annotated[str, choice("edge", "centre", "center")] | None = None,
        band: Band | None = None,
        line_spacing: Gap | None = None,
        station_spacing: Gap | None = None,
    ) -> None: ...

    def _check(self) -> None:
        _read_selectivity(self._tag)


def channel_settings(channel: Channel) -> ChannelSettings:
    """Of a channel that is given by itself, and not in a path."""
    return read_channel(tag_of(channel))


def read_channel(tag: Tag) -> ChannelSettings:
    """The one channel that has no name."""
    if tag.inside or any(map(tag.has, _OF_NAMED)):
        raise tag.error("a channel of a network needs a name", 'Give name="...".')
    return ChannelSettings(
        _read_level(tag),
        tag.value("band"),
        heavy_rain=tag.value("heavy-rain", False),
        **_read_needs(tag),
    )


def _read_needs(tag: Tag) -> dict[str, Any]:
    """What a channel may say with or without a name, by keyword."""
    given = {name.replace("-", "_"): tag.optional(name) for name in _OF_ANY}
    if given["noise_basis"] == MEASURED and given["measured_noise"] is None:
        raise tag.error("measured-noise is missing", "Give it, or take another noise-basis.")
    ratio = tag.value("signal-to-noise", ChannelSettings.signal_to_noise)
    return {"signal_to_noise": ratio, **given}


def read_channels(
    root: Tag, ports: Collection[str]
) -> tuple[ChannelSettings | None, tuple[NamedChannel, ...], PlanningRules]:
    """The channel with no name, those with one, and the rules for planning them."""
    tags = root.children("channel")
    if len(tags) > MOST_CHANNELS:
        raise tags[MOST_CHANNELS].error(f"over {MOST_CHANNELS} channels", "Split the network.")
    unnamed = [tag for tag in tags if not tag.has("name")]
    if len(unnamed) > 1:
        raise unnamed[1].error(
            "<path> takes only one <channel> with no name",
            "Remove one, or give each a name, a sender and receivers.",
        )
    planning = root.child("planning") or Tag("planning")
    names, usual, named = NameRegister("channel"), _read_selectivity(planning), []
    for tag in (tag for tag in tags if tag.has("name")):
        names.claim(tag, tag.name("name"))
        named.append(channel := _read_named(tag, ports, usual))
        for port in (channel.sender, *channel.receivers):
            pick(tag, "port", port, ports)
    _check_partners([tag for tag in tags if tag.has("name")], named)
    stations = [default_name(tag) for tag in root.children("station")]
    single = read_channel(unnamed[0]) if unnamed else None
    return single, tuple(named), _read_rules(planning, stations)


def _check_partners(tags: Sequence[Tag], channels: Sequence[NamedChannel]) -> None:
    """Each channel's group, and the channel that it is the return of."""
    by_name = {channel.name: channel for channel in channels}
    groups: dict[str, list[NamedChannel]] = {}
    for tag, channel in zip(tags, channels, strict=True):
        if channel.return_of:
            go = by_name[pick(tag, "channel", channel.return_of, by_name)]
            if go is channel or (go.group and go.group == channel.group):
                raise tag.error(
                    f"it cannot be the return of {quote(go.name)}, whose band it shares",
                    "Name the channel that runs the other way on another band.",
                )
            if go.return_of == channel.name and go.gap != channel.gap:
                raise tag.error(f"{quote(go.name)} gives another gap", "Give it on one of the two.")
        if channel.group:
            for other in groups.setdefault(channel.group, []):
                if not _on_one_band(channel, other):
                    raise tag.error(
                        f"it is in group {quote(channel.group)}, but not on the band of "
                        f"{quote(other.name)}",
                        "Give the channels of a group one band, or one width to be planned.",
                    )
            groups[channel.group].append(channel)


def _on_one_band(first: NamedChannel, second: NamedChannel) -> bool:
    """Given bands need only overlap: on/off transmitters are often set a little apart."""
    if first.band and second.band:
        return first.band[0] < second.band[1] and second.band[0] < first.band[1]
    return abs(first.width - second.width) <= SAME_FREQUENCY


def _read_level(tag: Tag) -> float:
    if not tag.has("power"):
        if tag.has("name") and not tag.has("level"):
            raise tag.error("power is missing", 'Give power="10 W", or level="40 dBm".')
        return float(tag.value("level"))
    tag.forbid("level", because="beside power")
    return 10 * math.log10(tag.value("power")) + 30


def _listed(tag: Tag, attribute: str, known: Collection[str] | None) -> tuple[str, ...]:
    """A name that holds a space is also taken whole."""
    if known is None or " ".join(tag.text(attribute).split()) in known:
        return (" ".join(tag.text(attribute).split()),)
    if not (names := tuple(dict.fromkeys(tag.names(attribute)))):
        raise tag.error(f"{attribute} names nothing", "Give at least one name.")
    return names


def _read_named(
    tag: Tag, ports: Collection[str] | None, usual: SelectivityCurve | None
) -> NamedChannel:
    if tag.has("heavy-rain"):
        raise tag.error(
            "heavy-rain has no meaning for a channel with a name", 'Give noise-basis="heavy-rain".'
        )
    if not tag.has("return-of"):
        tag.forbid("gap", because="without return-of")
    sender, receivers = tag.name("sender"), _listed(tag, "receivers", ports)
    if sender in receivers:
        raise tag.error(f"{quote(sender)} is both its sender and a receiver", "Name another port.")
    band, width = tag.optional("band"), tag.optional("width")
    if band is None and width is None:
        raise tag.error("it has neither band nor width", "Give its band, or a width to be planned.")
    if band and width and abs(band[1] - band[0] - width) > SAME_FREQUENCY:
        raise tag.error(
            f"its band is {format_quantity(band[1] - band[0], 'Hz')} wide, and its width is "
            f"{format_quantity(width, 'Hz')}",
            "Remove one.",
        )
    if band and band[1] - band[0] < 1:
        raise tag.error("its band has no width", 'Give both edges, as in "100-104 kHz".')
    return NamedChannel(
        tag.name("name"),
        sender,
        receivers,
        _read_level(tag),
        width or band[1] - band[0],
        band=band,
        within=tag.optional("within"),
        spacing=tag.optional("spacing"),
        selectivity=_read_selectivity(tag) or usual,
        noise=tag.optional("noise"),
        group=tag.name("group") if tag.has("group") else None,
        return_of=tag.name("return-of") if tag.has("return-of") else None,
        gap=tag.value("gap", 0.0) if tag.has("return-of") else 0.0,
        **_read_needs(tag),
    )


def _read_selectivity(parent: Tag) -> SelectivityCurve | None:
    tags = sorted(parent.children("selectivity"), key=lambda tag: tag.value("offset"))
    if len(tags) > _MOST_SELECTIVITY_POINTS:
        raise parent.error(f"over {_MOST_SELECTIVITY_POINTS} points of selectivity", "Give fewer.")
    for first, second in pairwise(tags):
        if first.value("offset") == second.value("offset"):
            raise second.error(f"{first.where} has the same offset", "Remove one.")
    points = tuple((tag.value("offset"), tag.value("rejection")) for tag in tags)
    return SelectivityCurve(points) if points else None


def _read_rules(tag: Tag, stations: Collection[str]) -> PlanningRules:
    forbidden = []
    for each in tag.children("forbidden"):
        names = _listed(each, "stations", stations) if each.has("stations") else ()
        where = tuple(pick(each, "station", name, stations) for name in names)
        forbidden.append(ForbiddenBand(each.value("band"), where))
    return PlanningRules(
        tag.value("raster", PlanningRules.raster),
        tag.value("origin", 0.0),
        tag.value("align", "edge") != "edge",
        tag.optional("band"),
        tag.value("line-spacing", 0.0),
        tag.optional("station-spacing"),
        tuple(forbidden),
    )
