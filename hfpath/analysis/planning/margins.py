"""Each channel's margin over noise and the other channels, in every state and weather."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from itertools import groupby

import numpy as np

from hfpath.analysis.noise.corona_sources import corona_segments, corona_warnings
from hfpath.analysis.planning.band_levels import (
    BandJob,
    BandLevels,
    Reception,
    Running,
    StageProgress,
    milliwatts,
    stages_to,
    survey,
)
from hfpath.analysis.planning.budget_result import (
    INTERFERENCE,
    ChannelMargin,
    NetworkBudget,
    dbm,
    margin_and_limit,
)
from hfpath.analysis.planning.channel_network import ChannelNetwork
from hfpath.analysis.planning.doubts import doubts
from hfpath.analysis.planning.noise_bases import HEAVY_RAIN_WARNING
from hfpath.analysis.planning.weather import WEATHERS
from hfpath.analysis.states import States
from hfpath.description.roots import Path
from hfpath.errors import InputError, quote
from hfpath.generators.path_circuit import build_circuit
from hfpath.models.named_channels import (
    COMPUTED,
    DESIGN,
    HEAVY_RAIN,
    MEASURED,
    TYPICAL_SELECTIVITY,
    schemes_of,
)
from hfpath.progress import listening


def network_budget(
    path: Path,
    *,
    states: States = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    progress: StageProgress | None = None,
) -> NetworkBudget:
    """Find each channel's margin over noise and the interference of all the others.

    Parameters
    ----------
    path : Path
        Each of its named channels needs a band. If it has none, its channel with no name is taken.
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
        ``margin_db`` in its worst ``state`` and ``weather``, the strongest ``interferer``, what it
        is ``limited_by``, and its ``verdict`` in a sentence. For a digital link it has
        ``bit_rate_bps``, ``group_delay_distortion_s``, ``echo_db`` and ``echo_delay_s``.
        ``cases`` has the same for every case. With a negative margin a channel fails.

    Notes
    -----
    The margin is the weakest signal in the band, less the sum of noise and interference, less the
    ratio needed; or that signal less the receiver's sensitivity, if this is smaller. All senders
    are on at once. Rain raises the noise, and ice weakens the signal. The native solver is used.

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
    receptions: dict[tuple[int, int, int], Reception] = {}

    def record(job: BandJob, levels: BandLevels) -> None:
        columns = {port: column for column, port in enumerate(job.senders)}
        for place, (index, link) in enumerate(job.active.items()):
            band = band_of[link.channel] - job.first
            signal[job.state, :, index] = levels.signal[:, place, band]
            noise[job.state, :, index] = levels.noise[:, place, band]
            received[job.state, :, link.channel] = levels.gain[band, rows, columns[link.sender]]
            for weather in range(len(WEATHERS)):
                receptions[job.state, weather, index] = levels.receptions[weather, place, band]

    used = band_of[:, None] == np.arange(len(bands))
    warnings = survey(network, bands, used, record, running, "bands budgeted", detailed=True)
    received *= milliwatts([channel.level for channel in channels])
    names, schemes, cases = [c.name for c in channels], schemes_of(channels), []
    for index, link in enumerate(links):
        channel = channels[link.channel]
        selectivity = channel.selectivity or TYPICAL_SELECTIVITY
        received[:, index] *= selectivity.passed(own[link.channel], own)
        received[:, index, schemes == schemes[link.channel]] = np.nan
        for state, weather in np.ndindex(signal.shape[:2]):
            others, case = received[state, index], (state, weather, index)
            level, interference = float(dbm(signal[case])), float(np.nansum(others))
            margin, limit = margin_and_limit(channel, level, noise[case], interference)
            by_design = None
            if (design := receptions[case].noise(DESIGN)) is not None:
                by_design, _ = margin_and_limit(channel, level, design, interference)
            cases.append(
                ChannelMargin(
                    channel=channel.name,
                    sender=channel.sender,
                    receiver=network.path.ports[link.receiver].name,
                    band=(float(own[link.channel, 0]), float(own[link.channel, 1])),
                    state=network.states[state].name,
                    weather=WEATHERS[weather],
                    signal_dbm=level,
                    noise_dbm=float(dbm(noise[case])),
                    interference_dbm=float(dbm(interference)),
                    margin_db=margin,
                    interferer=names[np.nanargmax(others)] if interference else None,
                    limited_by=limit,
                    noise_basis=channel.basis,
                    design_margin_db=by_design,
                    _names=names,
                    _received=others,
                    _settings=channel,
                    _reception=receptions[case],
                )
            )
    worst = {name: _worst(list(found)) for name, found in groupby(cases, lambda c: c.channel)}
    stations = {names[link.channel]: link.stations[:1] for link in links}
    for link in links:
        stations[names[link.channel]] += link.stations[1:]
    warnings = [*_jamming(worst, stations), *doubts(network, cases), *warnings, *_warnings(network)]
    return NetworkBudget(
        path=network.path,
        channels=channels,
        states=tuple(state.name for state in network.states),
        worst=worst,
        cases=tuple(cases),
        stations=stations,
        _network=network,
        warnings=tuple(dict.fromkeys(warnings)),
    )


def _worst(cases: Sequence[ChannelMargin]) -> ChannelMargin:
    """Of cases that differ by rounding alone, the first."""
    least = min(case.margin_db for case in cases)
    worst = next(case for case in cases if case.margin_db <= least + 1e-9)
    by_design = [case.design_margin_db for case in cases if case.design_margin_db is not None]
    return replace(worst, design_margin_db=min(by_design, default=None))


def _jamming(
    worst: dict[str, ChannelMargin], stations: dict[str, tuple[str, ...]]
) -> Iterator[str]:
    """Channels that answer each other on one band are most likely an on/off scheme."""
    for name, case in worst.items():
        if case.works or case.limited_by != INTERFERENCE or case.interferer is None:
            continue
        other = worst[case.interferer]
        overlap = case.band[0] < other.band[1] and other.band[0] < case.band[1]
        if overlap and stations[other.channel][0] in stations[name][1:]:
            first, second = sorted((name, other.channel))
            yield (
                f"{quote(first)} and {quote(second)} share a band, and jam each other. If they are "
                'one on/off scheme, give them the same group, as in group="blocking"'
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
    computed = [index for index, c in enumerate(network.channels) if c.basis == COMPUTED]
    if not network.path.lines:
        if any(c.noise is None and c.basis != MEASURED for c in network.channels):
            yield "there is no overhead line, and so no corona; give each channel its noise"
    else:
        for link, level in zip(network.links, network.states[0].design_dbm, strict=True):
            if level is None and link.channel in computed:
                yield (
                    "computed corona can lie 20 dB under the noise that lines are designed for, "
                    f"and {quote(network.path.ports[link.receiver].name)} has no design level to "
                    "check it by. Measure the noise if you can"
                )
                break
    if any(c.heavy_rain or c.basis == HEAVY_RAIN for c in network.channels):
        yield HEAVY_RAIN_WARNING
    for state in network.states if network.path.lines else ():
        circuit = build_circuit(state.fair, span_by_span=True)
        yield from corona_warnings(state.fair, corona_segments(state.fair, circuit))
