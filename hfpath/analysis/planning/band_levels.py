"""A network's transmission and noise in each of many bands, as jobs for the studies' executors."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from hfpath.analysis.noise.budget import usual_rain, with_ice
from hfpath.analysis.noise.corona_sources import CoronaSegment, corona_segments, total_mean_square
from hfpath.analysis.planning.links import Link, iced_paths, links_of
from hfpath.analysis.preparation import prepare
from hfpath.analysis.states import States, chosen_states
from hfpath.analysis.studies.executors import Runner
from hfpath.analysis.studies.worst_case import check_jobs
from hfpath.description.roots import Path
from hfpath.engines import native
from hfpath.errors import HfpathError, InputError, SimulatorError, quote
from hfpath.generators.path_circuit import build_circuit
from hfpath.models.layout import ripple_spacing
from hfpath.models.named_channels import SAME_FREQUENCY, NamedChannel
from hfpath.models.noise_levels import REFERENCE_BANDWIDTH
from hfpath.models.path import ResolvedPath
from hfpath.models.topology import all_lines
from hfpath.netlists.circuit import Circuit
from hfpath.numerics.arrays import RealArray
from hfpath.numerics.lumped import GROUND
from hfpath.progress import Listener, stage
from hfpath.workers import core_count

WEATHERS = ("fair", "rain", "ice")
THERMAL_NOISE = 4.0e-18  # kT at 290 K, in mW/Hz

_STEPS = (500.0, 250.0, 125.0, 62.5)  # Hz: these divide the usual rasters, so bands share points
_POINTS_PER_SWING = 3
_POINTS_PER_JOB = 440
_ENTRIES_PER_BATCH = 20_000_000
_MOST_IN_FLIGHT = 64

StageProgress = Callable[[str, int, int], object]  # what is counted, the finished, and the total


def stages_to(progress: StageProgress | None) -> Listener:
    """The listener that tells a user's callback of each stage of a budget or a plan."""
    return lambda each: progress and each.logged and progress(each.what, each.finished, each.total)


@dataclass(frozen=True)
class Running:
    """Where the jobs run."""

    jobs: int | None = None
    executor: Executor | None = None


@dataclass(frozen=True)
class StateCases:
    """The network in one state: without ice, and under each ice with the links that it is for."""

    name: str | None
    fair: ResolvedPath
    iced: list[tuple[ResolvedPath, list[int]]]
    rain_db: float


@dataclass(frozen=True)
class ChannelNetwork:
    """A path's named channels, and the cases in which they must work.

    ``warnings`` are those of the description, in all these states.
    """

    path: Path
    links: list[Link]
    states: list[StateCases]
    warnings: tuple[str, ...]

    @classmethod
    def of(cls, path: Path, states: States) -> ChannelNetwork:
        if not isinstance(path, Path):
            raise InputError(
                f"{quote(path)} is not a path", "Make one with hfpath.Path, or with hfpath.load."
            )
        if not path.settings.channels:
            raise InputError(
                "the path has no named channel",
                'Add one like <channel name="speech" sender="tx" receivers="rx" power="10 W" '
                'width="4 kHz"/>.',
                file=next(iter(path.files), None),
            )
        cases, warnings = [], list[str]()
        for name in chosen_states(path, states):
            case = path if name == path.state else path.in_state(name)
            if _identity(case) != _identity(path):
                raise InputError(
                    f"state {quote(name or path.state)} changes the channels or the ports",
                    "Work in that state alone, or leave it out.",
                )
            warnings += prepare(case).warnings
            iced = iced_paths(case, links_of(case))
            cases.append(StateCases(name, with_ice(case, {}), iced, usual_rain(case)))
        return cls(path, links_of(path), cases, tuple(warnings))

    @property
    def channels(self) -> tuple[NamedChannel, ...]:
        return self.path.settings.channels

    @cached_property
    def receivers(self) -> list[int]:
        """The distinct ports that receive."""
        return sorted({link.receiver for link in self.links})

    @property
    def step(self) -> float:
        """Between samples, in Hz: fine enough for the ripple of the longest route or line."""
        lengths = [sum(leg.line.length for leg in link.legs) for link in self.links]
        longest = max(1.0, *lengths, *(line.length for line in all_lines(self.path)))
        return next((s for s in _STEPS if s * _POINTS_PER_SWING <= ripple_spacing(longest)), 50.0)


def _identity(path: ResolvedPath) -> object:
    return path.settings.channels, [port.name for port in path.ports]


@dataclass(frozen=True)
class BandJob:
    """Some bands, from the ``first`` of all, and the links (``active``) that may be in them."""

    state: int
    cases: StateCases
    first: int
    bands: RealArray
    step: float
    active: dict[int, Link]
    receivers: list[int]

    @property
    def senders(self) -> list[int]:
        return sorted({link.sender for link in self.active.values()})

    def split(self) -> list[BandJob]:
        return [self]


@dataclass(frozen=True)
class BandLevels:
    """``gain`` is the greatest power ratio in the band, by (band, receiver, the job's sender).

    ``signal``, the least in the band, and ``noise``, all of it, are in mW by (weather, link, band).
    """

    gain: NDArray[np.float32]
    signal: RealArray
    noise: RealArray


def sample_frequencies(band: RealArray, step: float) -> RealArray:
    """A band's edges, and the multiples of ``step`` between them."""
    low, high = band
    first, last = np.floor((low + SAME_FREQUENCY) / step), np.ceil((high - SAME_FREQUENCY) / step)
    return np.concatenate([[low], step * np.arange(first + 1, last), [high]])


def solve_bands(job: BandJob) -> BandLevels | HfpathError:
    try:
        return _band_levels(job)
    except HfpathError as error:
        return error.with_traceback(None)


def _band_levels(job: BandJob) -> BandLevels:
    samples = [sample_frequencies(band, job.step) for band in job.bands]
    frequency, links = np.unique(np.concatenate(samples)), list(job.active.values())
    fair, senders = job.cases.fair, job.senders
    listeners = sorted({link.receiver for link in links})
    circuit = build_circuit(fair, span_by_span=True)
    segments = corona_segments(fair, circuit)
    gain, density = _solve(circuit, frequency, senders, job.receivers, segments, listeners)
    clear = _own_gains(gain, links, senders, job.receivers)
    iced, places = np.empty_like(clear), {index: place for place, index in enumerate(job.active)}
    for path, members in job.cases.iced:
        if own := [places[index] for index in members if index in places]:
            some = [links[place] for place in own]
            ends = sorted({x.sender for x in some}), sorted({x.receiver for x in some})
            iced[:, own] = _own_gains(_solve(build_circuit(path), frequency, *ends)[0], some, *ends)

    channels = [fair.settings.channels[link.channel] for link in links]
    power = milliwatts([channel.level for channel in channels])
    rain = milliwatts([job.cases.rain_db if c.rain is None else c.rain for c in channels])
    other = milliwatts([-np.inf if c.noise is None else c.noise for c in channels])
    density = density[:, np.searchsorted(listeners, [link.receiver for link in links])]
    shape = (len(WEATHERS), len(links), len(samples))
    found = BandLevels(
        np.empty((shape[2], *gain.shape[1:]), "f4"), np.empty(shape), np.empty(shape)
    )
    for band, own_frequency in enumerate(samples):
        inside = np.searchsorted(frequency, own_frequency)
        found.gain[band] = gain[inside].max(axis=0)
        found.signal[:2, :, band] = power * clear[inside].min(axis=0)
        found.signal[2, :, band] = power * iced[inside].min(axis=0)
        corona = np.diff(own_frequency) @ (density[inside[1:]] + density[inside[:-1]]) / 2
        floor = other + THERMAL_NOISE * (own_frequency[-1] - own_frequency[0])
        found.noise[:, :, band] = np.array([corona, corona * rain, corona]) + floor
    return found


def _own_gains(
    gain: NDArray[np.float32], links: Sequence[Link], senders: list[int], receivers: list[int]
) -> RealArray:
    rows = np.searchsorted(receivers, [link.receiver for link in links])
    return gain[:, rows, np.searchsorted(senders, [link.sender for link in links])].astype(float)


def _solve(
    circuit: Circuit,
    frequency: RealArray,
    senders: list[int],
    receivers: list[int],
    segments: Sequence[CoronaSegment] = (),
    listeners: Sequence[int] = (),
) -> tuple[NDArray[np.float32], RealArray]:
    """Power ratios by (frequency, receiver, sender), and corona in mW/Hz by (frequency, listener).

    Between two ports the ratio is |S|^2. A receiver on the sender's own port gets |1 + S|^2.
    """
    driven = sorted({*senders, *listeners})
    sending, listening = (np.searchsorted(driven, ports) for ports in (senders, listeners))
    probes = [(circuit.ports[index].plus, circuit.ports[index].minus) for index in receivers]
    nodes = dict.fromkeys(node for each in segments for node in each.nodes)
    rows = {node: row for row, node in enumerate(nodes, len(probes))}
    probes += [(node, GROUND) for node in rows]
    z0 = np.array([port.z0 for port in circuit.ports])
    batches = -(-len(frequency) * len(probes) * len(driven) // _ENTRIES_PER_BATCH)
    gains, squares = [], []
    for batch in np.array_split(frequency, min(batches, len(frequency))):
        volts = native.transfer_impedances(circuit, batch, driven, probes)
        at_ports = volts[:, : len(receivers)]
        ratio = np.abs(at_ports)[:, :, sending] ** 2 * (4 / np.outer(z0[receivers], z0[senders]))
        gains.append(ratio.astype(np.float32))
        squares.append(total_mean_square(segments, batch, volts, rows)[:, listening])
        del volts, at_ports  # before the next batch takes as much
    density = np.concatenate(squares) * 1e3 / REFERENCE_BANDWIDTH / z0[list(listeners)]
    return np.concatenate(gains), density


def milliwatts(dbm: Sequence[float]) -> RealArray:
    return 10 ** (np.array(dbm, float) / 10)


def survey(
    network: ChannelNetwork,
    bands: RealArray,
    used: NDArray[np.bool_],
    record: Callable[[BandJob, BandLevels], None],
    running: Running,
    what: str,
) -> list[str]:
    """Solve the rising ``bands`` in every state, and return warnings.

    ``used[channel, band]`` says where each channel may be.
    """
    check_jobs(running.jobs)
    jobs = list(_jobs(network, bands, used))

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
    with stage(what, len(bands) * len(network.states), logged=True) as solved:
        waiting = partial(solved.advance, 0)  # so that a listener may cancel a long job
        runner = Runner(solve_bands, done, failed, running.executor, workers, window, waiting)
        if not runner.run(iter(jobs)):
            raise KeyboardInterrupt
    return runner.warnings


def _jobs(network: ChannelNetwork, bands: RealArray, used: NDArray[np.bool_]) -> Iterator[BandJob]:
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
        for state, cases in enumerate(network.states):
            yield BandJob(state, cases, first, bands[first:after], step, active, network.receivers)
