"""S-parameters from ngspice, on all cores."""

from __future__ import annotations

import contextlib
import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from itertools import pairwise, product

import numpy as np

from hfpath.engines.ngspice_log import failure_of, subcircuit_names, warnings_in
from hfpath.engines.ngspice_process import (
    DEFAULT_TIME_LIMIT,
    RESULTS_FILE,
    NgspiceRun,
    RawPlot,
    TimeLimitError,
    ngspice_version,
    run_decks,
)
from hfpath.errors import SimulatorError
from hfpath.models.path import FrequencyGrid
from hfpath.netlists.deck import (
    DRIVE,
    Deck,
    ac_arguments,
    point_by_point,
)
from hfpath.numerics.arrays import ComplexArray, RealArray
from hfpath.progress import stage
from hfpath.workers import free_cores

_MOST_SP_PORTS = 4  # six ports take five times as long, and eight over fifty times
_WORTH_A_PROCESS = 4_000_000  # lines of the deck times points: about 0.2 s
_POINTS_TO_READ_A_DECK = 150  # that many take as long
_VALUE_BYTES = 16
_MOST_EXTRA_POINTS = 20  # for each one wanted; beyond that, single points are quicker


def solve(
    deck: Deck,
    sweep: FrequencyGrid,
    time_limit: float = DEFAULT_TIME_LIMIT,
    warnings: list[str] | None = None,
) -> ComplexArray:
    """S, shaped (frequency, port, port). What ngspice warns of is added to ``warnings``."""
    job = _Job(deck, sweep.frequencies(), time_limit, warnings)
    if arguments := ac_arguments(sweep):
        ranges = _Ranges(arguments, sweep if sweep.scale == "linear" else None)
    elif covering := _covering_log_sweep(sweep):
        ranges = _Ranges(covering[0], stride=covering[1])
    else:
        return job.point_by_point()
    if ranges.linear and _suits_sp(deck, sweep):
        # An ngspice may be built without this analysis.
        with contextlib.suppress(_BadData):
            return job.by_sp(ranges)
    try:
        return job.by_ac(ranges)
    except _BadData as bad:
        if arguments:
            raise bad.error from None
    # Other releases of ngspice may space the points otherwise.
    return job.point_by_point()


def solve_points(
    deck: Deck, frequency: RealArray, time_limit: float, warnings: list[str] | None = None
) -> ComplexArray:
    """Slow, but takes any frequencies, and ngspice chooses its pivots anew at each."""
    return _Job(deck, frequency, time_limit, warnings).point_by_point()


def _suits_sp(deck: Deck, sweep: FrequencyGrid) -> bool:
    """``sp`` factorises once for all ports. A small job gains nothing by it that would show.

    It spaces a logarithmic sweep otherwise than ``ac`` does, and is not used for one.
    """
    circuit = deck.rendering.circuit
    plain = not circuit.needs_ngspice and all(port.plus != port.minus for port in circuit.ports)
    few = 1 < len(deck.ports) <= _MOST_SP_PORTS
    return plain and few and deck.size * sweep.points >= _WORTH_A_PROCESS


class _BadData(Exception):
    """ngspice ran, and its results are missing or wrong. Another way may still work."""

    def __init__(self, error: SimulatorError) -> None:
        self.error = error


@dataclass(frozen=True)
class _Ranges:
    """An analysis's arguments. Only a ``linear`` sweep can be cut with its points unchanged."""

    arguments: str
    linear: FrequencyGrid | None = None
    stride: int | None = None  # of the wanted points, where ngspice takes more

    def cut(self, count: int) -> list[tuple[slice, str]]:
        if self.linear is None or (count := min(count, self.linear.points // 3)) < 2:
            return [(slice(None), self.arguments)]
        f = self.linear.frequencies()
        parts = (slice(a, b) for a, b in pairwise(len(f) * n // count for n in range(count + 1)))
        return [(p, f"lin {len(f[p])} {f[p][0]:.15g} {f[p][-1]:.15g}") for p in parts]


@dataclass(frozen=True)
class _Job:
    """One S-matrix over a sweep, shared among as many processes as it is worth."""

    deck: Deck
    frequency: RealArray
    time_limit: float
    warnings: list[str] | None

    def _processes(self, solutions: int) -> int:
        worth = self.deck.size * solutions // _WORTH_A_PROCESS
        return max(1, min(free_cores(), worth, solutions // _POINTS_TO_READ_A_DECK))

    def by_sp(self, ranges: _Ranges) -> ComplexArray:
        count, parts = len(self.deck.ports), ranges.cut(self._processes(len(self.frequency)))
        names = [f"s_{i}_{j}" for i, j in product(range(1, count + 1), repeat=2)]
        # To be saved alone they need their capitals, which only setcs keeps.
        keep = [f"setcs kept = ( {' '.join(names).upper()} )", "save $kept"]
        write = f"write {RESULTS_FILE} {' '.join(names)}"
        controls = (control_block([*keep, f"sp {span}", write]) for _, span in parts)
        texts = [self.deck.sweep_text(each, scattering=True) for each in controls]
        with stage("ngspice is solving"):
            runs = run_all(self.deck, texts, self.time_limit)
        found = [
            self._checked(run, part, 1, partial(_vectors, names), None)[0]
            for run, (part, _) in zip(runs, parts, strict=True)
        ]
        return np.concatenate(found).reshape(-1, count, count)

    def by_ac(self, ranges: _Ranges) -> ComplexArray:
        """Shared out by port where they divide well, since each analysis has a cost of its own."""
        ports = len(self.deck.ports)
        processes = self._processes(ports * len(self.frequency))
        parts = ranges.cut(processes if ports % processes and ports < 4 * processes else 1)
        then = [*write_ports(self.deck), "destroy all"]
        analyses = [(part, [f"ac {span}", *then]) for part, span in parts]
        return self._port_by_port(analyses, processes // len(parts), ranges.stride)

    def point_by_point(self) -> ComplexArray:
        analysis = point_by_point(self.frequency.tolist(), write_ports(self.deck))
        solutions = len(self.deck.ports) * len(self.frequency) * _MOST_EXTRA_POINTS
        try:
            return self._port_by_port([(slice(None), analysis)], self._processes(solutions))
        except _BadData as bad:
            raise bad.error from None

    def _port_by_port(
        self, analyses: list[tuple[slice, list[str]]], groups: int, stride: int | None = None
    ) -> ComplexArray:
        """Each analysis with each port driven in turn: a process for each group of ports."""
        deck, count, points = self.deck, len(self.deck.ports), len(self.frequency)
        shares = list(product(analyses, np.array_split(np.arange(count), min(groups, count))))
        texts = [_driven_in_turn(deck, driven, analysis) for (_, analysis), driven in shares]
        column_bytes = _VALUE_BYTES * (count + 1) * points * (stride or 1)
        with stage("ports solved by ngspice", count) as solved:

            def written(size: int) -> None:
                solved.advance(min(size // column_bytes, count - 1) - solved.finished)

            runs = run_all(deck, texts, self.time_limit, written)
        s = np.empty((points, count, count), complex)
        for (part, _), driven in shares:
            volts = self._checked(
                runs.pop(0), part, len(driven), partial(port_voltages, deck), stride
            )
            s[part, :, driven] = volts.transpose(1, 2, 0)
        root = np.sqrt([port.z0 for port in deck.rendering.circuit.ports])
        s *= (2 / DRIVE) * root / root[:, None]
        s -= np.eye(count)
        return s

    def _checked(
        self,
        run: NgspiceRun,
        part: slice,
        sweeps: int,
        read: Callable[[RawPlot], ComplexArray],
        stride: int | None,
    ) -> ComplexArray:
        """What ``read`` takes from the plots, shaped (sweep, frequency, vector)."""
        frequency = self.frequency[part]
        wanted = slice(0, (len(frequency) - 1) * stride + 1, stride) if stride else slice(None)

        def failure(cause: str) -> _BadData:
            return _BadData(failure_of(run, self.deck.rendering, cause))

        try:
            swept = np.concatenate([plot["frequency"][wanted].real for plot in run.plots])
            values = np.concatenate([read(plot)[wanted] for plot in run.plots])
        except (KeyError, ValueError):
            raise failure("gave no results") from None
        if len(swept) != sweeps * len(frequency):
            raise failure(f"gave {len(swept)} of {sweeps * len(frequency)} points")
        if not np.allclose(swept, np.tile(frequency, sweeps), rtol=1e-10, atol=0):
            raise failure("swept other frequencies than were asked for")
        if not np.isfinite(values).all():
            raise failure("gave values that are not finite")
        if self.warnings is not None:
            said = warnings_in(run, self.deck.rendering)
            self.warnings.extend([text for text in said if text not in self.warnings])
        return values.reshape(sweeps, len(frequency), -1)


def _covering_log_sweep(sweep: FrequencyGrid) -> tuple[str, int] | None:
    """Arguments of ``ac`` whose every n-th point, from the first, is the sweep's; and that n.

    One analysis is far quicker than one for each point. For ``dec N``, ngspice takes
    floor(N * decades) equal steps that end on the stop frequency. From release 43 on it does so
    only over a decade or more, so there a narrower sweep is continued upwards.
    """
    if sweep.scale != "log" or sweep.stop <= sweep.start:
        return None
    wanted = sweep.points - 1
    step = math.log10(sweep.stop / sweep.start) / wanted
    steps = wanted
    if step * wanted < 1 and not re.match(r"3\d|4[0-2]", ngspice_version()):
        steps = math.floor(1 / step) + 1
    for stride in range(1, _MOST_EXTRA_POINTS * wanted // steps + 1):
        density = math.ceil(stride / step)
        if math.floor(density * step * steps) == stride * steps:
            stop = sweep.start * 10 ** (step * steps)
            return f"dec {density} {sweep.start:.15g} {stop:.15g}", stride
    return None


def port_voltages(deck: Deck, plot: RawPlot) -> ComplexArray:
    """The vectors that ``write_ports`` wrote, shaped (point, port)."""
    names = (f"port{number + 1}" for number in range(len(deck.ports) + len(deck.watched)))
    return _vectors(names, plot)


def _vectors(names: Iterable[str], plot: RawPlot) -> ComplexArray:
    # ngspice writes a vector that it takes for a voltage as v(name), and a current as i(name).
    keys = (next((k for k in (f"v({n})", f"i({n})") if k in plot), n) for n in names)
    return np.stack([plot[key] for key in keys], axis=1)


def write_ports(deck: Deck) -> list[str]:
    """Control lines that append each port's voltage, then what is watched, to the results."""
    formulas = [*(port.voltage for port in deck.ports), *deck.watched]
    names = [f"port{number}" for number in range(1, len(formulas) + 1)]
    lets = [f"let {name} = {formula}" for name, formula in zip(names, formulas, strict=True)]
    return [*lets, f"write {RESULTS_FILE} {' '.join(names)}"]


def _driven_in_turn(deck: Deck, driven: Iterable[int], analysis: list[str]) -> str:
    lines = ["set appendwrite", f"alter @{deck.ports[0].source}[acmag] = 0"]
    for source in (deck.ports[index].source for index in driven):
        lines += [f"alter @{source}[acmag] = {DRIVE:g}", *analysis, f"alter @{source}[acmag] = 0"]
    return deck.sweep_text([deck.saved, *control_block(lines)])


def control_block(lines: list[str]) -> list[str]:
    return [".control", "set filetype=binary", *lines, "quit", ".endc"]


def run_all(
    deck: Deck, texts: list[str], time_limit: float, written: Callable[[int], None] | None = None
) -> list[NgspiceRun]:
    try:
        return run_decks(texts, time_limit, written)
    except TimeLimitError as error:
        if deck.rendering.subcircuits:
            error.remedy += f" The cause may lie in {subcircuit_names(deck.rendering)}."
        raise
