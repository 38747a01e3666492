"""Each channel's margin over noise and the other channels, in every state and weather."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass, field
from itertools import groupby

import numpy as np

from hfpath.analysis.noise.budget import NOTABLE_GAP, TABLE, design_level
from hfpath.analysis.noise.corona_sources import corona_segments, corona_warnings
from hfpath.analysis.planning.band_levels import (
    WEATHERS,
    BandJob,
    BandLevels,
    ChannelNetwork,
    Running,
    StageProgress,
    milliwatts,
    stages_to,
    survey,
)
from hfpath.analysis.states import States
from hfpath.description.roots import Path
from hfpath.errors import InputError, quote
from hfpath.generators.path_circuit import build_circuit
from hfpath.models.named_channels import TYPICAL_SELECTIVITY
from hfpath.numerics.arrays import RealArray
from hfpath.progress import listening
from hfpath.results import AnalysisResult, Table

_SILENCE = 1e-30  # mW


@dataclass(frozen=True, eq=False)
class ChannelMargin:
    """A channel at one receiver, in one state and weather. Levels are at the receiver's port.

    ``signal_dbm`` is the least in the ``band`` (Hz). ``interference_dbm`` is the sum over all other
    channels, after the receiver's selectivity; ``interferer`` is the strongest, if there is any.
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
    _names: list[str] = field(repr=False)
    _received: RealArray = field(repr=False)

    @property
    def interferers(self) -> dict[str, float]:
        """The interference of each other channel in dBm, strongest first."""
        levels = _dbm(self._received)
        order = np.argsort(-levels, kind="stable")
        return {self._names[j]: float(levels[j]) for j in order if self._names[j] != self.channel}

    @property
    def case(self) -> str:
        return f"{self.state}, {self.weather}" if self.state else self.weather


@dataclass(frozen=True, eq=False, repr=False)
class NetworkBudget(AnalysisResult):
    """The margins of a path's named channels. ``network_budget`` makes it.

    Attributes
    ----------
    path : Path
        The path.
    states : tuple of str or None
        Those that were solved; None is the path with no state applied.
    worst : dict of ChannelMargin
        By each channel's name, its worst receiver and case.
    cases : tuple of ChannelMargin
        Each channel at each of its receivers, in each state and weather.
    stations : dict of tuple of str
        By each channel's name, the station of its sender and then those of its receivers.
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
    states: tuple[str | None, ...]
    worst: dict[str, ChannelMargin]
    cases: tuple[ChannelMargin, ...]
    stations: dict[str, tuple[str, ...]]
    warnings: tuple[str, ...]

    @property
    def least(self) -> ChannelMargin:
        """The worst case of the channel with the least margin."""
        return min(self.worst.values(), key=lambda each: each.margin_db)

    def __repr__(self) -> str:
        return f"<NetworkBudget {self._title()}>"

    def _title(self) -> str:
        count, least = len(self.worst), self.least
        return (
            f"{self.path.name}: {count} channel{'s' * (count > 1)}, least margin "
            f"{least.margin_db:+.1f} dB ({least.channel})"
        )

    def _answer(self) -> dict[str, object]:
        worst = self.worst.values()
        return {
            "name": self.path.name,
            "states": self.states,
            "least_margin_db": self.least.margin_db,
            "channels": [{**_row(each), "interferers_dbm": each.interferers} for each in worst],
            "cases": [_row(each) for each in self.cases],
        }

    def _tables(self) -> dict[str, Table]:
        return {
            "channels": Table.of_records([_row(each) for each in self.worst.values()]),
            "cases": Table.of_records([_row(each) for each in self.cases]),
        }


def network_budget(
    path: Path,
    *,
    states: States = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    progress: StageProgress | None = None,
) -> NetworkBudget:
    """Find each named channel's margin over noise and the interference of all the others.

    Parameters
    ----------
    path : Path
        Each of its named channels needs a band.
    states : str, or sequence of str or None, optional
        As for `study`: by default the path with no state applied, and each of its states.
    jobs : int, optional
        The number of processes. By default, one for each core.
    executor : concurrent.futures.Executor, optional
        Runs the cases in place of those processes, such as on a Dask cluster.
    progress : callable, optional
        Is called with what is being counted, the finished count and the total.

    Returns
    -------
    NetworkBudget
        ``worst[name]`` has a channel's ``signal_dbm``, ``noise_dbm``, ``interference_dbm`` and
        ``margin_db`` in its worst ``state`` and ``weather``, and the strongest ``interferer``.
        ``cases`` has the same for every case. With a negative margin a channel fails.

    Notes
    -----
    The margin is the weakest signal in the band, less the sum of noise and interference, less the
    ratio needed. All senders are on at once. Rain and ice are those of `channel_budget`, but ice
    weakens only the signal. The native solver is used.

    Examples
    --------
    >>> import hfpath as hf
    >>> bands = {"speech 1.band": "100-104 kHz", "speech 2.band": "108-112 kHz"}
    >>> budget = hf.network_budget(hf.load("examples/two-channels.xml", values=bands))
    >>> worst = budget.worst["speech 1"]
    >>> worst.weather, worst.interferer
    ('rain', 'speech 2')
    """
    with listening(stages_to(progress)):
        return budget_of(ChannelNetwork.of(path, states), Running(jobs, executor))


def budget_of(network: ChannelNetwork, running: Running) -> NetworkBudget:
    channels, links = network.channels, network.links
    for channel in channels:
        if channel.band is None:
            raise InputError(
                f"channel {quote(channel.name)} has no band", "Give it one, or make a plan."
            )
    own = np.array([channel.band for channel in channels])
    bands, band_of = np.unique(own, axis=0, return_inverse=True)
    band_of = band_of.ravel()
    rows = np.searchsorted(network.receivers, [link.receiver for link in links])
    signal, noise = np.zeros((2, len(network.states), len(WEATHERS), len(links)))
    received = np.zeros((len(network.states), len(links), len(channels)))

    def record(job: BandJob, levels: BandLevels) -> None:
        columns = {port: column for column, port in enumerate(job.senders)}
        for place, (index, link) in enumerate(job.active.items()):
            band = band_of[link.channel] - job.first
            signal[job.state, :, index] = levels.signal[:, place, band]
            noise[job.state, :, index] = levels.noise[:, place, band]
            received[job.state, :, link.channel] = levels.gain[band, rows, columns[link.sender]]

    used = band_of[:, None] == np.arange(len(bands))
    warnings = survey(network, bands, used, record, running, "bands budgeted")
    received *= milliwatts([channel.level for channel in channels])
    names, ports, cases = [c.name for c in channels], network.path.ports, []
    for index, link in enumerate(links):
        channel = channels[link.channel]
        received[:, index] *= (channel.selectivity or TYPICAL_SELECTIVITY).passed(
            own[link.channel], own
        )
        received[:, index, link.channel] = 0
        for state, weather in np.ndindex(signal.shape[:2]):
            others, case = received[state, index], (state, weather, index)
            ratio = _dbm(signal[case]) - _dbm(noise[case] + others.sum())
            cases.append(
                ChannelMargin(
                    channel.name,
                    channel.sender,
                    ports[link.receiver].name,
                    (float(own[link.channel, 0]), float(own[link.channel, 1])),
                    network.states[state].name,
                    WEATHERS[weather],
                    float(_dbm(signal[case])),
                    float(_dbm(noise[case])),
                    float(_dbm(others.sum())),
                    float(ratio - channel.signal_to_noise),
                    names[others.argmax()] if others.any() else None,
                    names,
                    others,
                )
            )
    by_channel = groupby(cases, lambda each: each.channel)
    stations = {names[link.channel]: link.stations[:1] for link in links}
    for link in links:
        stations[names[link.channel]] += link.stations[1:]
    return NetworkBudget(
        network.path,
        tuple(state.name for state in network.states),
        {name: min(found, key=lambda each: each.margin_db) for name, found in by_channel},
        tuple(cases),
        stations,
        tuple(dict.fromkeys((*warnings, *_warnings(network), *_design_gap(network, cases)))),
    )


def _dbm(level: RealArray | float) -> RealArray:
    return np.asarray(10 * np.log10(np.maximum(level, _SILENCE)))


def _design_gap(network: ChannelNetwork, cases: Iterable[ChannelMargin]) -> Iterator[str]:
    """How far the noise lies under the book's design level, in one band at each receiver."""
    first, gaps = network.states[0], {}
    fair = {c.receiver: c for c in cases if (c.state, c.weather) == (first.name, "fair")}
    for receiver, case in fair.items():
        if design := design_level(first.fair, case.band, receiver):
            gaps[receiver] = design[1] - case.noise_dbm
    if gaps and gaps[worst := max(gaps, key=gaps.__getitem__)] > NOTABLE_GAP:
        yield (
            f"the noise at {quote(worst)} is {gaps[worst]:.1f} dB under the book's design level "
            f"({TABLE}), so margins may be that much too hopeful. Give each channel the noise "
            "that is measured, or designed for"
        )


def _warnings(network: ChannelNetwork) -> Iterator[str]:
    yield from network.warnings
    bare = [channel.name for channel in network.channels if channel.selectivity is None]
    if bare and len(network.channels) > 1:
        more = f" and {len(bare) - 1} more" * (len(bare) > 1)
        points = (f"{db:g} dB at {hz / 1e3:g} kHz" for hz, db in TYPICAL_SELECTIVITY.points)
        yield (
            f"no selectivity is given for {quote(bare[0])}{more}, so a typical one is taken: "
            f"{' and '.join(points)} beyond the band's edges"
        )
    if not network.path.lines and any(channel.noise is None for channel in network.channels):
        yield "there is no overhead line, and so no corona; give each channel its noise"
    for state in network.states if network.path.lines else ():
        circuit = build_circuit(state.fair, span_by_span=True)
        yield from corona_warnings(state.fair, corona_segments(state.fair, circuit))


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
    }
