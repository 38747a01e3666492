"""The result of a budget: each channel's margin in each case, and its verdict in words."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from hfpath.analysis.planning import digital
from hfpath.analysis.planning.band_levels import Reception
from hfpath.analysis.planning.channel_network import NAMELESS, ChannelNetwork
from hfpath.analysis.probes.level_sheet import LevelSheet, level_rows, level_sheets
from hfpath.description.roots import Path
from hfpath.errors import quote
from hfpath.models.named_channels import (
    COMPUTED,
    DESIGN,
    HEAVY_RAIN,
    MEASURED,
    USUAL_SNR_GAP,
    NamedChannel,
)
from hfpath.numerics.arrays import RealArray
from hfpath.results import AnalysisResult, Table

NOISE, INTERFERENCE, SENSITIVITY = "noise", "interference", "sensitivity"

_SILENCE = 1e-30  # mW
_WEATHER_WORDS = {"fair": "in fair weather", "rain": "in rain", "ice": "under ice"}
_BASIS_WORDS = {
    COMPUTED: "computed corona",
    DESIGN: "the design level",
    HEAVY_RAIN: "corona in heavy rain",
    MEASURED: "the measured level",
}


def dbm(milliwatts: RealArray | float) -> RealArray:
    return np.asarray(10 * np.log10(np.maximum(milliwatts, _SILENCE)))


def margin_and_limit(
    channel: NamedChannel, signal_dbm: float, noise: float, interference: float = 0.0
) -> tuple[float, str]:
    """The margin in dB, and what limits it. ``noise`` and ``interference`` are in mW."""
    margin = signal_dbm - float(dbm(noise + interference)) - channel.signal_to_noise
    if channel.sensitivity is not None and signal_dbm - channel.sensitivity < margin:
        return signal_dbm - channel.sensitivity, SENSITIVITY
    return margin, INTERFERENCE if interference > noise else NOISE


@dataclass(frozen=True, eq=False)
class ChannelMargin:
    """A channel at one receiver, in one state and weather. Levels are at the receiver's port.

    ``signal_dbm`` is the least in the ``band`` (Hz). ``interference_dbm`` is the sum over all other
    channels, after the receiver's selectivity; ``interferer`` is the strongest, if there is any.
    ``limited_by`` is "noise", "interference" or "sensitivity". ``design_margin_db`` is the margin
    at the design level of noise, if there is one; in a budget's ``worst``, the least of all cases.
    """

    channel: str
    sender: str
    receiver: str
    band: tuple[float, float]
    state: str | None
    weather: str
    signal_dbm: float
    noise_dbm: float
    interference_dbm: float
    margin_db: float
    interferer: str | None
    limited_by: str
    noise_basis: str
    design_margin_db: float | None
    _names: list[str] = field(repr=False)
    _received: RealArray = field(repr=False)  # mW; NaN from those that cannot interfere
    _settings: NamedChannel = field(repr=False)
    _reception: Reception = field(repr=False)

    @property
    def interferers(self) -> dict[str, float]:
        """The interference of each channel outside its group in dBm, strongest first."""
        levels = dbm(self._received)
        order = np.argsort(-levels, kind="stable")
        return {self._names[j]: float(levels[j]) for j in order if not np.isnan(levels[j])}

    @property
    def case(self) -> str:
        return f"{self.state}, {self.weather}" if self.state else self.weather

    @property
    def works(self) -> bool:
        return self.margin_db >= 0

    @property
    def snr_gap_db(self) -> float:
        return USUAL_SNR_GAP if self._settings.snr_gap is None else self._settings.snr_gap

    @cached_property
    def bit_rate_bps(self) -> float:
        """With the power and the interference spread evenly over the band."""
        heard, width = self._reception, self.band[1] - self.band[0]
        curve = heard.transmission
        signal = 10 ** (self._settings.level / 10) / width * np.abs(curve.response) ** 2
        noise = np.interp(curve.frequency, heard.frequency, heard.densities[self.noise_basis])
        ratio = signal / (noise + np.nansum(self._received) / width)
        return digital.bit_rate(curve.frequency, ratio, self.snr_gap_db)

    @property
    def group_delay_distortion_s(self) -> float:
        """The longest group delay in the band less the shortest."""
        return digital.group_delay_distortion(self._reception.transmission)

    @cached_property
    def _echo(self) -> tuple[float, float] | tuple[None, None]:
        return digital.strongest_echo(self._reception.transmission) or (None, None)

    @property
    def echo_db(self) -> float | None:
        """The strongest echo against the main arrival, if the band can separate any."""
        return self._echo[0]

    @property
    def echo_delay_s(self) -> float | None:
        return self._echo[1]

    @property
    def verdict(self) -> str:
        """Whether it works, where it is worst, what limits it, and on which noise basis."""
        channel = self._settings
        outcome = "works" if self.works else "fails"
        case = _WEATHER_WORDS[self.weather]
        if (self.weather, self.noise_basis) == ("rain", HEAVY_RAIN):
            case = "in heavy rain"
        if self.limited_by == SENSITIVITY and self.weather == "fair":
            case = "in any weather"  # ice was no worse, and rain leaves the signal alone
        case += f" in state {quote(self.state)}" if self.state else ""
        case += f" at {self.receiver}" if len(channel.receivers) > 1 else ""
        limit = "noise"
        if self.limited_by == INTERFERENCE:
            limit = f"interference from {quote(self.interferer)}"
        elif self.limited_by == SENSITIVITY:
            limit = f"the receiver's sensitivity of {channel.sensitivity:g} dBm"
        subject = quote(self.channel) if channel.name != NAMELESS else "The channel"
        return (
            f"{subject} {outcome}, with a margin of {self.margin_db:+.1f} dB at worst, {case}, "
            f"limited by {limit} (noise basis: {_BASIS_WORDS[self.noise_basis]})."
        )

    @property
    def design_verdict(self) -> str | None:
        """One more line, if the design level of noise would change the verdict."""
        margin = self.design_margin_db
        if margin is None or (margin >= 0) == self.works:
            return None
        return (
            "At the design level of noise for the line's voltage it would "
            f"{'fail' if self.works else 'work'}, with {margin:+.1f} dB."
        )


@dataclass(frozen=True, eq=False, repr=False)
class NetworkBudget(AnalysisResult):
    """The margins of a path's channels. ``network_budget`` makes it.

    Attributes
    ----------
    path : Path
        The path.
    channels : tuple
        Each with its ``name``, ``sender``, ``receivers``, ``level`` in dBm and ``band`` in Hz.
    states : tuple of str or None
        Those that were solved; None is the path with no state applied.
    worst : dict of ChannelMargin
        By each channel's name, its worst receiver and case.
    cases : tuple of ChannelMargin
        Each channel at each of its receivers, in each state and weather.
    stations : dict of tuple of str
        By each channel's name, the station of its sender and then those of its receivers.
    levels : tuple of LevelSheet
        For each channel and receiver, in fair weather in each state, and under ice where that is
        the channel's worst case. They are solved when first asked for.
    warnings : tuple of str
        What to know before trusting the figures.

    Examples
    --------
    >>> import hfpath as hf
    >>> bands = {"speech 1.band": "100-104 kHz", "speech 2.band": "108-112 kHz"}
    >>> budget = hf.network_budget(hf.load("examples/two-channels.xml", values=bands))
    >>> budget.to_dataframe()["channel"].tolist()
    ['speech 1', 'speech 2']
    """

    path: Path
    channels: tuple[NamedChannel, ...]
    states: tuple[str | None, ...]
    worst: dict[str, ChannelMargin]
    cases: tuple[ChannelMargin, ...]
    stations: dict[str, tuple[str, ...]]
    warnings: tuple[str, ...]
    _network: ChannelNetwork = field(kw_only=True)

    @cached_property
    def levels(self) -> tuple[LevelSheet, ...]:
        """What a meter reads at each point of each channel, with the first state first."""
        sheets, links = [], self._network.links
        for state in self._network.states:
            sheets += level_sheets(state.fair, self.channels)
        for state in self._network.states:
            for path, members in state.iced:
                iced = []
                for link in (links[index] for index in members):
                    channel, receiver = self.channels[link.channel], path.ports[link.receiver].name
                    worst = self.worst[channel.name]
                    if (worst.state, worst.weather, worst.receiver) == (
                        state.name,
                        "ice",
                        receiver,
                    ):
                        iced.append(replace(channel, receivers=(receiver,)))
                sheets += level_sheets(path, iced, "ice") if iced else []
        return tuple(replace(sheet, warnings=self.warnings) for sheet in sheets)

    @property
    def least(self) -> ChannelMargin:
        """The worst case of the channel with the least margin."""
        return min(self.worst.values(), key=lambda each: each.margin_db)

    def __repr__(self) -> str:
        return f"<NetworkBudget {self._title()}>"

    def _title(self) -> str:
        count, least = len(self.worst), self.least
        return (
            f"{self.path.name}: {count} channel{'s' * (count > 1)}, minimum margin "
            f"{least.margin_db:+.1f} dB ({least.channel})"
        )

    def _answer(self) -> dict[str, object]:
        return {**self._margins_answer(), "levels": level_rows(self.levels)}

    def _tables(self) -> dict[str, Table]:
        return {**self._margin_tables(), "levels": Table.of_records(level_rows(self.levels))}

    def _margins_answer(self) -> dict[str, object]:
        worst = self.worst.values()
        return {
            "name": self.path.name,
            "states": self.states,
            "least_margin_db": self.least.margin_db,
            "channels": [worst_answer(each) for each in worst],
            "cases": [_row(each) for each in self.cases],
        }

    def _margin_tables(self) -> dict[str, Table]:
        return {
            "channels": Table.of_records([worst_row(each) for each in self.worst.values()]),
            "cases": Table.of_records([_row(each) for each in self.cases]),
        }


def kilohertz(band: Iterable[float]) -> str:
    return "-".join(f"{edge / 1e3:.9g}" for edge in band)


def _row(each: ChannelMargin) -> dict[str, object]:
    return {
        "channel": each.channel,
        "sender": each.sender,
        "receiver": each.receiver,
        "start_hz": each.band[0],
        "stop_hz": each.band[1],
        "state": each.state,
        "weather": each.weather,
        "signal_dbm": each.signal_dbm,
        "noise_dbm": each.noise_dbm,
        "interference_dbm": each.interference_dbm if each.interferer else None,
        "margin_db": each.margin_db,
        "interferer": each.interferer,
        "limited_by": each.limited_by,
        "noise_basis": each.noise_basis,
    }


def worst_row(each: ChannelMargin) -> dict[str, object]:
    """A channel's worst case, with the figures of a digital link."""
    return {
        **_row(each),
        "design_margin_db": each.design_margin_db,
        "bit_rate_bps": each.bit_rate_bps,
        "group_delay_distortion_s": each.group_delay_distortion_s,
        "echo_db": each.echo_db,
        "echo_delay_s": each.echo_delay_s,
    }


def worst_answer(each: ChannelMargin) -> dict[str, object]:
    return {**worst_row(each), "interferers_dbm": each.interferers, "verdict": each.verdict}
