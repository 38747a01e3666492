"""A network's transmission and noise in each of many bands, as jobs for the studies' executors."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from hfpath.analysis.noise.corona_sources import corona_segments, total_mean_square
from hfpath.analysis.planning.channel_network import ChannelNetwork, StateCases
from hfpath.analysis.planning.links import Link
from hfpath.analysis.planning.noise_bases import THERMAL_NOISE, heavy_rain_segments, line_end_gains
from hfpath.analysis.planning.transmission import ENTRIES_PER_BATCH, Transmission
from hfpath.analysis.planning.weather import WEATHERS
from hfpath.analysis.studies.executors import Runner
from hfpath.analysis.studies.worst_case import check_jobs
from hfpath.engines import native
from hfpath.errors import HfpathError, SimulatorError, quote
from hfpath.generators.path_circuit import build_circuit
from hfpath.models.named_channels import COMPUTED, DESIGN, HEAVY_RAIN, MEASURED, NamedChannel
from hfpath.models.noise_levels import REFERENCE_BANDWIDTH, heavy_rain_spectrum
from hfpath.netlists.circuit import Circuit
from hfpath.numerics.arrays import ComplexArray, RealArray
from hfpath.numerics.band_sampling import (
    BandCurve,
    first_panels,
    panel_frequencies,
    panel_peaks,
    sample_bands,
)
from hfpath.numerics.lumped import GROUND
from hfpath.progress import Listener, stage
from hfpath.workers import core_count

_POINTS_PER_JOB = 440
_MOST_IN_FLIGHT = 64

StageProgress = Callable[[str, int, int], object]  # what is counted, the finished, and the total


def stages_to(progress: StageProgress | None) -> Listener:
    """The listener that tells a user's callback of each stage of a budget or a plan."""
    return lambda each: progress and each.logged and progress(each.what, each.finished, each.total)


@dataclass(frozen=True)
class Running:
    """Where the jobs run. ``here`` is for a quick budget: in this process, and with no log."""

    jobs: int | None = None
    executor: Executor | None = None
    here: bool = False


@dataclass(frozen=True)
class BandJob:
    """Some bands, from the ``first`` of all, and the links (``active``) that may be in them.

    ``channels`` are those links', and ``used[link, band]`` says where each may be.
    """

    state: int
    cases: StateCases
    first: int
    bands: RealArray
    step: float
    active: dict[int, Link]
    channels: list[NamedChannel]
    used: NDArray[np.bool_]
    receivers: list[int]
    detailed: bool

    @property
    def senders(self) -> list[int]:
        return sorted({link.sender for link in self.active.values()})

    def split(self) -> list[BandJob]:
        return [self]


@dataclass(frozen=True)
class Reception:
    """A link in one band and weather: its transmission, and the noise in mW/Hz by basis."""

    transmission: BandCurve
    frequency: RealArray
    densities: dict[str, RealArray]

    def noise(self, basis: str) -> float | None:
        """In mW, if it is known on that basis."""
        if basis not in self.densities or np.isnan(self.densities[basis]).any():
            return None
        return float(_integral(self.frequency, self.densities[basis]))


@dataclass(frozen=True)
class BandLevels:
    """``gain`` is the greatest power ratio in the band, by (band, receiver, the job's sender).

    ``signal``, the least in the band, and ``noise``, all of it on the channel's basis, are in mW by
    (weather, link, band). A detailed job also has ``receptions``, by the same three indices.
    """

    gain: NDArray[np.float32]
    signal: RealArray
    noise: RealArray
    receptions: dict[tuple[int, int, int], Reception]


def sample_frequencies(band: RealArray, step: float) -> RealArray:
    return np.unique(panel_frequencies(first_panels(band, step)))


def solve_bands(job: BandJob) -> BandLevels | HfpathError:
    try:
        return _band_levels(job)
    except HfpathError as error:
        return error.with_traceback(None)


def _band_levels(job: BandJob) -> BandLevels:
    samples = [sample_frequencies(band, job.step) for band in job.bands]
    frequency, links = np.unique(np.concatenate(samples)), list(job.active.values())
    circuit = build_circuit(job.cases.fair, span_by_span=True)
    gain, own, corona = _solve_fair(job, circuit, frequency)
    shape = (len(WEATHERS), len(links), len(samples))
    found = BandLevels(
        np.empty((len(samples), *gain.shape[1:]), "f4"), np.zeros(shape), np.empty(shape), {}
    )

    clear = Transmission(circuit, links)
    clear.remember(frequency, own)
    found.signal[:2], fair_curves = _weakest_signals(job, clear, range(len(links)))
    iced_curves, places = {}, {index: place for place, index in enumerate(job.active)}
    for path, members in job.cases.iced:
        if some := [places[index] for index in members if index in places]:
            iced = Transmission(build_circuit(path), links)
            signal, curves = _weakest_signals(job, iced, some)
            found.signal[2, some] = signal[some]
            iced_curves.update(curves)

    for band, own_frequency in enumerate(samples):
        inside = np.searchsorted(frequency, own_frequency)
        panels = panel_frequencies(first_panels(job.bands[band], job.step))
        found.gain[band] = panel_peaks(gain[np.searchsorted(frequency, panels)]).max(axis=0)
        densities = _densities(job, job.bands[band], {b: x[inside] for b, x in corona.items()})
        totals = {basis: _integral(own_frequency, each) for basis, each in densities.items()}
        for place, channel in enumerate(job.channels):
            found.noise[:, place, band] = totals[channel.basis][:, place]
            if (place, band) in fair_curves:
                for weather, curves in enumerate((fair_curves, fair_curves, iced_curves)):
                    noise = {basis: x[:, weather, place].copy() for basis, x in densities.items()}
                    reception = Reception(curves[place, band], own_frequency, noise)
                    found.receptions[weather, place, band] = reception
    return found


def _weakest_signals(
    job: BandJob, transmission: Transmission, places: Sequence[int]
) -> tuple[RealArray, dict[tuple[int, int], BandCurve]]:
    """In mW by (link, band), for these of the job's links; and their curves, if it is detailed."""
    rows, bands = np.nonzero(job.used[list(places)])
    links = np.array(places)[rows]
    sampled = sample_bands(
        lambda which, frequency: transmission.at(links[which], frequency),
        job.bands[bands],
        job.step,
        keep_curves=job.detailed,
    )
    signal = np.zeros(job.used.shape)
    signal[links, bands] = milliwatts([c.level for c in job.channels])[links] * sampled.minimum
    pairs = zip(links.tolist(), bands.tolist(), strict=True)
    return signal, dict(zip(pairs, sampled.curves, strict=False))


def _solve_fair(
    job: BandJob, circuit: Circuit, frequency: RealArray
) -> tuple[NDArray[np.float32], ComplexArray, dict[str, RealArray]]:
    """Power ratios by (frequency, receiver, sender). By (frequency, link): the transmission, and
    the corona in mW/Hz on each basis that is needed.

    Between two ports the ratio is |S|^2. A receiver on the sender's own port gets |1 + S|^2.
    """
    fair, links, senders = job.cases.fair, list(job.active.values()), job.senders
    receivers = [link.receiver for link in links]
    driven = sorted({*senders, *receivers})
    columns = {port: column for column, port in enumerate(driven)}
    sources = {COMPUTED: corona_segments(fair, circuit)}
    if any(c.heavy_rain or c.basis == HEAVY_RAIN for c in job.channels):
        sources[HEAVY_RAIN] = heavy_rain_segments(fair, circuit)
    by_design = job.detailed or any(channel.basis == DESIGN for channel in job.channels)
    design = milliwatts([job.cases.design_dbm[index] for index in job.active])
    probes = [(circuit.ports[index].plus, circuit.ports[index].minus) for index in job.receivers]
    nodes = dict.fromkeys(node for each in sources[COMPUTED] for node in each.nodes)
    rows = {node: row for row, node in enumerate(nodes, len(probes))}
    probes += [(node, GROUND) for node in rows]
    z0 = np.array([port.z0 for port in circuit.ports])
    to_s = 2 / np.sqrt(np.outer(z0[job.receivers], z0[senders]))
    own_rows = np.searchsorted(job.receivers, receivers)
    own_columns = np.searchsorted(senders, [link.sender for link in links])

    def solve(batch: RealArray) -> tuple[NDArray[np.float32], ComplexArray, dict[str, RealArray]]:
        volts = native.transfer_impedances(circuit, batch, driven, probes)
        s = volts[:, : len(job.receivers), np.searchsorted(driven, senders)] * to_s
        corona = {}
        for basis, segments in sources.items():
            squares = total_mean_square(segments, batch, volts, rows)
            corona[basis] = squares[:, np.searchsorted(driven, receivers)] * 1e3 / z0[receivers]
        if by_design:
            corona[DESIGN] = design * line_end_gains(circuit, links, batch, volts, rows, columns)
        return (np.abs(s) ** 2).astype(np.float32), s[:, own_rows, own_columns], corona

    count = min(-(-len(frequency) * len(probes) * len(driven) // ENTRIES_PER_BATCH), len(frequency))
    gains, owns, coronas = zip(*map(solve, np.array_split(frequency, count)), strict=True)
    densities = {
        basis: np.concatenate([each[basis] for each in coronas]) / REFERENCE_BANDWIDTH
        for basis in coronas[0]
    }
    return np.concatenate(gains), np.concatenate(owns), densities


def _densities(job: BandJob, band: RealArray, corona: dict[str, RealArray]) -> dict[str, RealArray]:
    """All the noise in mW/Hz by (frequency, weather, link), on each basis. NaN is unknown.

    Ice leaves it as in fair weather, since the ice may lie where it weakens only the signal.
    """
    width, channels = band[1] - band[0], job.channels
    rain = milliwatts([job.cases.rain_db if c.rain is None else c.rain for c in channels])
    other = np.nan_to_num(milliwatts([c.noise for c in channels])) / width + THERMAL_NOISE

    def by_weather(dry: RealArray, wet: RealArray) -> RealArray:
        return np.stack([dry, wet, dry], axis=1)

    found = {basis: by_weather(dry, dry * rain) + other for basis, dry in corona.items()}
    if HEAVY_RAIN in corona:
        wet = corona[HEAVY_RAIN] * 10 ** (heavy_rain_spectrum(band.mean()) / 10)
        found[HEAVY_RAIN] = by_weather(corona[COMPUTED], wet) + other
    measured = milliwatts([c.measured_noise for c in channels]) / width
    measured = np.broadcast_to(measured, corona[COMPUTED].shape)
    return found | {MEASURED: by_weather(measured, measured * rain)}


def _integral(frequency: RealArray, density: RealArray) -> RealArray:
    return np.tensordot(np.diff(frequency), (density[1:] + density[:-1]) / 2, axes=1)


def milliwatts(dbm: Sequence[float | None]) -> RealArray:
    """None gives NaN."""
    return 10 ** (np.array(dbm, float) / 10)


def survey(
    network: ChannelNetwork,
    bands: RealArray,
    used: NDArray[np.bool_],
    record: Callable[[BandJob, BandLevels], None],
    running: Running,
    what: str,
    *,
    detailed: bool = False,
) -> list[str]:
    """Solve the rising ``bands`` in every state, and return warnings.

    ``used[channel, band]`` says where each channel may be.
    """
    check_jobs(running.jobs)
    jobs = list(_jobs(network, bands, used, detailed))

    def done(job: BandJob, levels: BandLevels | HfpathError) -> None:
        if isinstance(levels, HfpathError):
            levels.cause += f" (in state {quote(job.cases.name)})" if job.cases.name else ""
            raise levels
        record(job, levels)
        solved.advance(len(job.bands))

    def failed(_: BandJob, reason: str) -> HfpathError:
        return SimulatorError(f"a case failed: {reason}")

    workers = min(int(running.jobs or core_count()), len(jobs))
    window = _MOST_IN_FLIGHT if running.executor else 2 * workers
    with stage(what, len(bands) * len(network.states), logged=not running.here) as solved:
        if running.here:
            for job in jobs:
                done(job, solve_bands(job))
            return []
        waiting = partial(solved.advance, 0)  # so that a listener may cancel a long job
        runner = Runner(solve_bands, done, failed, running.executor, workers, window, waiting)
        if not runner.run(iter(jobs)):
            raise KeyboardInterrupt
    return runner.warnings


def _jobs(
    network: ChannelNetwork, bands: RealArray, used: NDArray[np.bool_], detailed: bool
) -> Iterator[BandJob]:
    step, starts = network.step, [0]
    points: set[float] = set()
    # Overlapping bands share their points, so a job holds more than its widest band.
    most = max(_POINTS_PER_JOB, 3 * np.diff(bands).max() / step)
    for index, band in enumerate(bands):
        if len(points) >= most:
            starts.append(index)
            points.clear()
        points.update(sample_frequencies(band, step).tolist())
    for first, after in zip(starts, [*starts[1:], len(bands)], strict=True):
        present = np.asarray(used[:, first:after].any(axis=1))
        active = {index: link for index, link in enumerate(network.links) if present[link.channel]}
        owners = [link.channel for link in active.values()]
        for state, cases in enumerate(network.states):
            yield BandJob(
                state=state,
                cases=cases,
                first=first,
                bands=bands[first:after],
                step=step,
                active=active,
                channels=[network.channels[owner] for owner in owners],
                used=used[owners, first:after],
                receivers=network.receivers,
                detailed=detailed,
            )
