"""One channel between two ports: the network's budget for it, with the hand method beside it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np

from hfpath.analysis.planning.band_levels import Running, sample_frequencies
from hfpath.analysis.planning.budget_result import (
    ChannelMargin,
    dbm,
    margin_and_limit,
    worst_answer,
)
from hfpath.analysis.planning.channel_network import NAMELESS, ChannelNetwork, as_named
from hfpath.analysis.planning.margins import budget_of
from hfpath.analysis.planning.weather import ice_text
from hfpath.analysis.states import States
from hfpath.description.elements.channel import Channel, channel_settings
from hfpath.description.roots import Path
from hfpath.errors import InputError, NotApplicable, quote
from hfpath.models.method_settings import ChannelSettings
from hfpath.models.named_channels import COMPUTED, DESIGN, HEAVY_RAIN, MEASURED, NamedChannel
from hfpath.models.path import ResolvedPath, require_path
from hfpath.models.topology import port_pair
from hfpath.quantities import format_quantity, to_range, to_si
from hfpath.results import AnalysisResult, Table
from hfpath.simplified.loss_estimate import estimate
from hfpath.simplified.noise_estimate import hand_noise

_UNITS = {"level": "dBm", "signal_to_noise": "dB", "rain": "dB"}
_UNITS |= {"ice_thickness": "m", "ice_length": "m"}
_OPTIONAL_UNITS = {"measured_noise": "dBm", "sensitivity": "dBm", "snr_gap": "dB"}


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
    """One channel's margin. ``channel_budget`` makes it.

    Attributes
    ----------
    worst : ChannelMargin
        Its worst case, as in a ``NetworkBudget``, with its ``margin_db`` and its ``verdict``.
    margins, other_margins : tuple of Margin
        For comparison, each weather of the first state: over the computed noise; and over the
        design level ("table 4.1"), measured noise and heavy rain.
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
    worst: ChannelMargin = field(compare=False)
    _settings: ChannelSettings = field(compare=False)
    _hand_warnings: tuple[str, ...] = field(compare=False)

    def __repr__(self) -> str:
        worst = self.worst
        return (
            f"<Budget {' to '.join(self.ports)}: margin {worst.margin_db:+.1f} dB ({worst.case}), "
            f"limited by {worst.limited_by}>"
        )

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
            "worst": worst_answer(self.worst),
        }

    def _tables(self) -> dict[str, Table]:
        every = (*self.margins, *self.other_margins)
        return {"margins": Table.of_records([asdict(margin) for margin in every])}


def channel_budget(
    path: Path,
    channel: Channel | ChannelSettings,
    *,
    ports: Sequence[object] | None = None,
    states: States = None,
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
    states : str, or sequence of str or None, optional
        As for `network_budget`: by default the path with no state applied, and each of its states.

    Returns
    -------
    Budget
        ``worst`` is what `network_budget` gives for this channel alone. With a negative margin it
        fails. ``margins`` and ``other_margins`` have the signal and noise in dBm, and the margin in
        dB, for each weather on each noise basis, and by the hand method where it applies.

    Notes
    -----
    Unless the channel says otherwise, rain adds 11.2 dB to the noise of an AC line (Shkarin, 5.2).
    Ice is the path's own, or else 10 mm over the first 30 km (table 5.7 and section 5.1).

    Examples
    --------
    >>> import hfpath as hf
    >>> channel = hf.Channel(level="40 dBm", band="100-104 kHz")
    >>> hf.channel_budget(hf.load("examples/book-5-2.xml"), channel)
    <Budget tx to rx: margin +35.5 dB (5.3, rain), limited by noise>
    """
    require_path(path)
    settings = _in_si(channel)
    sender, receiver = (path.ports[index].name for index in port_pair(path, ports))
    named = as_named(settings, sender, receiver)
    network = ChannelNetwork.of(path, states, [named])
    budget, first = budget_of(network, Running(here=True)), network.states[0]
    cases = [case for case in budget.cases if case.state == first.name]
    rain = first.rain_db if named.rain is None else named.rain
    by_hand, hand_warnings = _by_hand(network, rain)
    others = [*_rows(named, cases, DESIGN, "table 4.1"), *_rows(named, cases, MEASURED, "measured")]
    for row in _rows(named, cases, HEAVY_RAIN, "simulated"):
        if row.weather == "rain":
            others.append(replace(row, weather="heavy rain"))
    warnings = [*hand_warnings, *budget.warnings]
    if path.settings.channels:
        warnings.append(
            "this margin is for one channel alone. It leaves out the interference of the path's "
            "named channels, which have a budget of their own"
        )
    return Budget(
        channel=channel,
        ports=(sender, receiver),
        rain_db=rain,
        ice=ice_text(path, network.links[0], named),
        margins=(*_rows(named, cases, COMPUTED, "simulated"), *by_hand),
        warnings=tuple(dict.fromkeys(warnings)),
        other_margins=tuple(others),
        path=path,
        worst=budget.worst[NAMELESS],
        _settings=settings,
        _hand_warnings=tuple(text for text in hand_warnings if text not in budget.warnings),
    )


def _rows(
    channel: NamedChannel, cases: Sequence[ChannelMargin], basis: str, method: str
) -> Iterator[Margin]:
    for case in cases:
        if (noise := case._reception.noise(basis)) is not None:
            margin, _ = margin_and_limit(channel, case.signal_dbm, noise)
            yield Margin(case.weather, method, case.signal_dbm, float(dbm(noise)), margin)


def _by_hand(network: ChannelNetwork, rain: float) -> tuple[list[Margin], list[str]]:
    """At the line's end, where the book compares signal and noise (5.2). Warnings come with it."""
    [channel], first = network.channels, network.states[0]
    [(iced, _)], ports = first.iced, (channel.sender, *channel.receivers)
    frequency = sample_frequencies(np.array(channel.band), network.step)
    margins, warnings = [], list[str]()
    for path, rises in ((first.fair, {"fair": 0.0, "rain": rain}), (iced, {"ice": 0.0})):
        try:
            loss = estimate(path, frequency, ports=ports)
            corona = hand_noise(path, frequency[[0, -1]].mean(), ports[1], channel.width)
        except NotApplicable as reason:
            return [], [f"there is no budget by the hand method: {reason}"]
        warnings += (*loss.warnings, *corona.warnings)
        signal = channel.level - float(loss.to_line_end_db.max())
        for weather, rise in rises.items():
            noise = float(corona.line_end_dbm[0]) + rise
            margin = signal - noise - channel.signal_to_noise
            margins.append(Margin(weather, "hand", signal, noise, margin))
    return margins, warnings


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
    for name, unit in _OPTIONAL_UNITS.items():
        if (value := getattr(channel, name, None)) is not None:
            figures[name] = to_si(value, unit, name)
    basis = getattr(channel, "noise_basis", None)
    if basis == MEASURED and "measured_noise" not in figures:
        raise InputError("the measured noise is missing", "Give it, or take another noise basis.")
    if min(figures.get("ice_thickness", 0), figures.get("ice_length", 0)) < 0:
        raise InputError("the ice has a negative size", "Give 0 for no ice.")
    band, heavy_rain = to_range(channel.band, "Hz", "band"), getattr(channel, "heavy_rain", False)
    return ChannelSettings(band=band, heavy_rain=bool(heavy_rain), noise_basis=basis, **figures)
