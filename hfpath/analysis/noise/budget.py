"""A channel's margin over corona noise in fair weather, rain and ice."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np

from hfpath.analysis.noise.modal_noise import corona_noise, prepare_over
from hfpath.description.elements.channel import Channel, channel_settings
from hfpath.engines import native
from hfpath.errors import InputError, NotApplicable, quote
from hfpath.generators.path_circuit import build_circuit
from hfpath.models.equipment.hybrids import RECEIVE
from hfpath.models.equipment.testbench import loss_db
from hfpath.models.feeders import first_pin
from hfpath.models.layout import ripple_spacing
from hfpath.models.lines.construction import IceSleeve
from hfpath.models.lines.corona import line_potentials
from hfpath.models.method_settings import ChannelSettings
from hfpath.models.named_channels import NamedChannel
from hfpath.models.noise_levels import heavy_rain_spectrum, probability_correction
from hfpath.models.path import (
    CarrierCoupling,
    IcedStretch,
    OverheadLine,
    ResolvedPath,
    frequencies_of,
    require_path,
)
from hfpath.models.topology import Leg, PathGraph, all_lines, legs_of, port_pair
from hfpath.numerics.arrays import RealArray
from hfpath.quantities import format_quantity, to_range, to_si
from hfpath.results import AnalysisResult, Table
from hfpath.simplified.loss_estimate import estimate
from hfpath.simplified.noise_estimate import hand_noise
from hfpath.simplified.route import signal_route
from hfpath.simplified.terms import metres

# The book's level that is exceeded 1 % of the time, which it ascribes to heavy rain (5.2).
RAIN_DB = probability_correction(99)
ICE_THICKNESS = 0.01  # table 5.7: region III, once in five years
ICE_LENGTH = 30e3  # the most that is likely to be iced at once (5.1)

TABLE = "table 4.1"
HEAVY_RAIN = (
    "heavy rain is by DL/T 691-1999, taken as r.m.s. in 9 kHz on the whole line. The standard is "
    "believed to mean quasi-peak, so this errs on the noisy side. It offers the formula for over "
    "four subconductors, and from 150 kHz; lower down the level at 150 kHz is taken"
)

NOTABLE_GAP = 3.0  # dB
_THICKEST_ICE = 0.1
_POINTS_PER_SWING = 4
_POINTS = (9, 1001)

_UNITS = {"level": "dBm", "signal_to_noise": "dB", "rain": "dB"}
_UNITS |= {"ice_thickness": "m", "ice_length": "m"}


@dataclass(frozen=True)
class Margin:
    """``signal_dbm`` is the least in the band, and ``noise_dbm`` all of the noise in it.

    The ``method`` "simulated" gives them at the port, and "hand" at the line's end, by (5.2).
    """

    weather: str
    method: str
    signal_dbm: float
    noise_dbm: float
    margin_db: float


@dataclass(frozen=True)
class Budget(AnalysisResult):
    """A channel's margins in each weather. ``channel_budget`` makes it.

    Attributes
    ----------
    margins, other_margins : tuple of Margin
        Over the computed noise; and over the design level, measured noise and heavy rain.
    path, channel, ports
        What was budgeted, as given.
    rain_db, ice : float, str
        What the two bad weathers were.
    warnings : tuple of str
        What to know before trusting the figures.

    Examples
    --------
    >>> import hfpath as hf
    >>> channel = hf.Channel(level="40 dBm", band="100-104 kHz")
    >>> list(hf.channel_budget(hf.load("examples/book-5-2.xml"), channel).to_dataframe())
    ['weather', 'method', 'signal_dbm', 'noise_dbm', 'margin_db']
    """

    channel: Any
    ports: tuple[str, str]
    rain_db: float
    ice: str
    margins: tuple[Margin, ...]
    warnings: tuple[str, ...]
    other_margins: tuple[Margin, ...]
    path: ResolvedPath = field(compare=False)
    _settings: ChannelSettings = field(compare=False)

    def __repr__(self) -> str:
        every = (*self.margins, *self.other_margins)
        rows = (f"\n  {m.weather}, {m.method}: {m.margin_db:+.1f} dB" for m in every)
        return f"<Budget {' to '.join(self.ports)}, margins:{''.join(rows)}>"

    def _title(self) -> str:
        channel = self._settings
        band = " to ".join(format_quantity(edge, "Hz") for edge in channel.band)
        return (
            f"Channel from {' to '.join(self.ports)}: {channel.level:g} dBm, {band}, needs "
            f"{channel.signal_to_noise:g} dB. Rain: {self.rain_db:+g} dB. Ice: {self.ice}."
        )

    def _answer(self) -> dict[str, object]:
        return {
            "ports": self.ports,
            "level_dbm": self._settings.level,
            "band_hz": self._settings.band,
            "signal_to_noise_db": self._settings.signal_to_noise,
            "rain_db": self.rain_db,
            "ice": self.ice,
            "margins": [asdict(margin) for margin in self.margins],
            "other_margins": [asdict(margin) for margin in self.other_margins],
        }

    def _tables(self) -> dict[str, Table]:
        every = (*self.margins, *self.other_margins)
        return {"margins": Table.of_records([asdict(margin) for margin in every])}


def likely_sender(path: ResolvedPath, receiver: str) -> str:
    """The first other port, but neither one beside the receiver nor a hybrid's receiving side."""
    sets = {port.name: port for port in path.ports if isinstance(port, CarrierCoupling)}
    own = sets[receiver].owner if receiver in sets else ""

    def doubts(name: str) -> tuple[bool, bool]:
        if name not in sets:
            return False, False
        return bool(own) and sets[name].owner == own, first_pin(sets[name].feeder) == RECEIVE

    return min((port.name for port in path.ports if port.name != receiver), key=doubts)


def channel_budget(
    path: ResolvedPath, channel: Channel | ChannelSettings, *, ports: Sequence[object] | None = None
) -> Budget:
    """Find a channel's margin over corona noise in fair weather, rain and ice.

    Parameters
    ----------
    path : Path
        The path, from `load` or made in Python.
    channel : Channel
        The transmitter's level in dBm, the band in Hz, and the signal-to-noise ratio needed in dB.
    ports : pair of str or int, optional
        The sender and the receiver, by name or by number from 1. By default the first two.

    Returns
    -------
    Budget
        ``margins`` has the signal and noise in dBm, and the margin in dB, for each weather:
        simulated and, where it applies, by the hand method. With a negative margin it fails.
        ``other_margins`` has the same over the book's design level for the line's voltage
        (table 4.1) and, if the channel asks, over its measured noise and in heavy rain.

    Notes
    -----
    Unless the channel says otherwise, rain adds 11.2 dB to the noise of an AC line (Shkarin, 5.2).
    Ice is the path's own, or else 10 mm over the first 30 km (table 5.7 and section 5.1).

    Examples
    --------
    >>> import hfpath as hf
    >>> channel = hf.Channel(level="40 dBm", band="100-104 kHz")
    >>> hf.channel_budget(hf.load("examples/book-5-2.xml"), channel)
    <Budget tx to rx, margins:
      fair, simulated: +56.6 dB
      rain, simulated: +45.4 dB
      ice, simulated: +52.7 dB
      fair, hand: +40.1 dB
      rain, hand: +28.9 dB
      ice, hand: +35.4 dB
      fair, table 4.1: +23.1 dB
      rain, table 4.1: +11.9 dB
      ice, table 4.1: +18.5 dB>
    """
    require_path(path)
    given, channel = channel, _in_si(channel)
    sender, receiver = port_pair(path, ports)
    names = path.ports[sender].name, path.ports[receiver].name
    frequency, width = _band_frequencies(path, channel), channel.band[1] - channel.band[0]
    fair = with_ice(path, {})
    iced, ice = _iced(path, channel, names)
    rain = usual_rain(path) if channel.rain is None else channel.rain
    warnings = list(prepare_over(path, frequency).warnings)

    def simulated(case: ResolvedPath) -> tuple[float, float]:
        s = native.solve(build_circuit(case), frequency, ports=(sender, receiver))
        loss = loss_db(s[:, 1, 0])
        noise = corona_noise(case, frequency, port=names[1], bandwidth=width)
        warnings.extend(noise.warnings)
        return channel.level - float(loss.max()), noise.mean_dbm

    def by_hand(case: ResolvedPath) -> tuple[float, float]:
        loss = estimate(case, frequency, ports=names)
        noise = hand_noise(case, np.mean(channel.band), names[1], width)
        warnings.extend((*loss.warnings, *noise.warnings))
        return channel.level - float(loss.to_line_end_db.max()), float(noise.line_end_dbm[0])

    def margin(weather: str, method: str, signal: float, noise: float) -> Margin:
        return Margin(weather, method, signal, noise, signal - noise - channel.signal_to_noise)

    margins: list[Margin] = []
    for method, levels in (("simulated", simulated), ("hand", by_hand)):
        try:
            signal, noise = levels(fair)
            cases = {"fair": (signal, noise), "rain": (signal, noise + rain), "ice": levels(iced)}
        except NotApplicable as reason:
            warnings.append(f"there is no budget by the hand method: {reason}")
            continue
        margins += [margin(weather, method, *found) for weather, found in cases.items()]

    def over(noise: float | None, method: str, signals: str) -> list[Margin]:
        return [
            margin(m.weather, method, m.signal_dbm, noise + rain * (m.weather == "rain"))
            for m in margins
            if m.method == signals and noise is not None
        ]

    design = design_level(fair, channel.band, names[1])
    by_table = over(design[0] if design else None, TABLE, "hand")
    others = by_table + over(channel.measured_noise, "measured", "simulated")
    if not by_table:
        warnings.append(
            "the noise follows from (5.19) alone, which can lie 20 dB under the book's design "
            f"levels, and {TABLE} does not cover this path"
        )
    elif (gap := margins[0].margin_db - by_table[0].margin_db) > NOTABLE_GAP:
        warnings.append(
            f"the simulated margin is {gap:.1f} dB more hopeful than that by the book's design "
            f"level ({TABLE}). Design by the smaller, or by a measured noise level"
        )
    if channel.heavy_rain:
        noise = _heavy_rain(fair, frequency, names[1])
        others.append(margin("heavy rain", "simulated", margins[0].signal_dbm, noise))
        warnings.append(HEAVY_RAIN)
    return Budget(
        channel=given,
        ports=names,
        rain_db=rain,
        ice=ice,
        margins=tuple(margins),
        warnings=tuple(dict.fromkeys(warnings)),
        other_margins=tuple(others),
        path=path,
        _settings=channel,
    )


def design_level(
    path: ResolvedPath, band: tuple[float, float], port: str
) -> tuple[float, float] | None:
    """Table 4.1's level in a band and at the line's altitude: at the line's end, and the port."""
    low, high = band
    try:
        hand = hand_noise(path, (low + high) / 2, port, high - low)
    except NotApplicable:
        return None
    if hand.typical_dbm is None:
        return None
    level = hand.typical_dbm + hand.bandwidth_db + hand.altitude_db
    return level, level - float(hand.receiver_db[0])


def _heavy_rain(path: ResolvedPath, frequency: RealArray, port: str) -> float:
    if not usual_rain(path):
        raise InputError("the formula for heavy rain is for AC lines", "Leave it out.")
    corona = replace(path.settings.corona, heavy_rain=True)
    wet = path.altered(settings=replace(path.settings, corona=corona))
    noise = corona_noise(wet, frequency, port=port, bandwidth=float(np.ptp(frequency)))
    return noise.mean_dbm + heavy_rain_spectrum(float(frequency.mean()))


def usual_rain(path: ResolvedPath) -> float:
    """Rain quietens the corona of a DC line (appendix 2), but not of an AC line beside it."""
    corona = path.settings.corona
    potentials = (each for line in path.lines for each in line_potentials(line, corona).values())
    return RAIN_DB if any(each.angle is not None and each.voltage for each in potentials) else 0.0


def _in_si(channel: Any) -> ChannelSettings:
    if not all(hasattr(channel, name) for name in _UNITS):
        raise InputError(f"{quote(channel)} is not a channel", "Make one with hfpath.Channel.")
    if getattr(channel, "sender", None):
        raise InputError(
            f"{quote(channel.name)} is a channel of a network",
            "Put it in the path, and call hfpath.network_budget.",
        )
    if isinstance(channel, Channel):
        return channel_settings(channel)
    given = {name: x for name in _UNITS if (x := getattr(channel, name)) is not None}
    figures = {name: to_si(value, _UNITS[name], name) for name, value in given.items()}
    if (measured := getattr(channel, "measured_noise", None)) is not None:
        figures["measured_noise"] = to_si(measured, "dBm", "measured_noise")
    if min(figures.get("ice_thickness", 0), figures.get("ice_length", 0)) < 0:
        raise InputError("the ice has a negative size", "Give 0 for no ice.")
    band, heavy_rain = to_range(channel.band, "Hz", "band"), getattr(channel, "heavy_rain", False)
    return ChannelSettings(band=band, heavy_rain=bool(heavy_rain), **figures)


def _band_frequencies(path: ResolvedPath, channel: ChannelSettings) -> RealArray:
    low, high = frequencies_of(path, channel.band)
    swings = (high - low) / ripple_spacing(sum(line.length for line in all_lines(path)) or 1.0)
    return np.linspace(low, high, int(np.clip(_POINTS_PER_SWING * swings + 1, *_POINTS)))


def _iced(
    path: ResolvedPath, channel: ChannelSettings, ports: Sequence[str]
) -> tuple[ResolvedPath, str]:
    """The description's own ice; or ice from the sender on, where it weakens the noise least."""
    asked = channel.ice_thickness is not None or channel.ice_length is not None
    if not asked and any(line.ice for line in path.lines):
        return path, "as described"
    try:
        legs = [leg for link in signal_route(PathGraph(path), ports).links for leg in link.legs]
    except NotApplicable:
        legs = [legs_of(line)[0] for line in path.lines]
    if 0 in (channel.ice_thickness, channel.ice_length):
        return with_ice(path, {}), "none"
    stretches = ice_along(legs, channel)
    length = sum(stretch.length for (stretch,) in stretches.values())
    thickness = channel.ice_thickness or ICE_THICKNESS
    return with_ice(path, stretches), f"{metres(thickness)} over {metres(length)}"


def ice_along(
    legs: Iterable[Leg], channel: ChannelSettings | NamedChannel
) -> dict[str, tuple[IcedStretch, ...]]:
    """By line: the channel's ice, from the start of these legs on."""
    if 0 in (channel.ice_thickness, channel.ice_length):
        return {}
    ice = IceSleeve(channel.ice_thickness or ICE_THICKNESS)
    if ice.thickness > _THICKEST_ICE:
        raise InputError(f"{metres(ice.thickness)} of ice is too thick", "Check the unit.")
    left = channel.ice_length or ICE_LENGTH
    stretches: dict[str, tuple[IcedStretch, ...]] = {}
    for leg in legs:
        if isinstance(leg.line, OverheadLine) and left > 0:
            length = min(left, leg.line.length)
            start = 0.0 if leg.forward else leg.line.length - length
            stretches[leg.line.name] = (IcedStretch(ice, start, length),)
            left -= length
    return stretches


def with_ice(path: ResolvedPath, stretches: Mapping[str, tuple[IcedStretch, ...]]) -> ResolvedPath:
    """The path with this ice, by line, and no other."""
    lines = tuple(replace(line, ice=stretches.get(line.name, ())) for line in path.lines)
    return path.altered(lines=lines)
