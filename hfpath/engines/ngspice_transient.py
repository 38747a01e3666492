"""A transient in ngspice. It counts only when two runs with different settings agree.

ngspice may accept a step across a gas tube's strike that ends at 1e27 V, and say nothing. Which
settings do that is a matter of chance, but two such runs do not go wrong alike.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from time import monotonic
from typing import NamedTuple

import numpy as np

from hfpath.engines.ngspice import control_block, port_voltages, run_all, write_ports
from hfpath.engines.ngspice_log import failure_of, subcircuit_names, warnings_in
from hfpath.engines.ngspice_process import RESULTS_FILE, NgspiceRun, TimeLimitError
from hfpath.errors import SimulatorError, option, quote
from hfpath.models.stimuli import Burst, Stimulus
from hfpath.netlists.deck import Deck
from hfpath.netlists.render import Rendering
from hfpath.numerics.arrays import RealArray
from hfpath.numerics.waveforms import envelope, envelope_difference
from hfpath.progress import stage
from hfpath.quantities import format_quantity

AGREEMENT = 0.02

_USABLE = 0.05  # where a subcircuit's runs differ by more at a port, there is no result
_NOISE = 1e-4  # of the EMF: below it, a waveform's error is held against this level
_DIVERGED = 1e4  # times the EMF, or the supply that a subcircuit may have
_SUPPLY = 100.0  # volts
_LEAKAGE_SCALE = 1e4  # volts of EMF up to which a protector keeps ngspice's absolute tolerances
_POINTS_A_STEP, _SPARE_POINTS = 5, 50_000  # a run that needs more has stalled
_CHECKPOINTS = (1 / 256, 1 / 64, 1 / 16, 1 / 4, 1 / 2, 1)  # shares of the duration
_MOST_STALLS = 3  # each costs all the points that it is allowed, and finer steps allow more
_LONGEST_TABLE = 500  # points

# A spark gap of switches alone must jump to its other state, which no iteration can follow.
_STRAY_CAPACITANCE = "cshunt=1e-15"

# The time step as a multiple of the wanted one, and ngspice's options, in the order of trial.
# The first run only checks the second.
_LINEAR_SETTINGS = ((2.0, ""), (1, ""), (1 / 2, ""), (1 / 4, ""))
_SUBCIRCUIT_SETTINGS = (
    (2.0, "trtol=1"),  # the usual 7 lets a step pass over a strike
    (1, "trtol=1"),
    (1 / 2, "method=gear trtol=1 reltol=1e-4"),
    (1 / 3, ""),  # tight tolerances stall on some models
    (1 / 4, "method=gear trtol=1"),
    (1 / 6, "reltol=1e-5"),
    (1 / 8, f"{_STRAY_CAPACITANCE} trtol=1"),
    (1 / 16, f"{_STRAY_CAPACITANCE} method=gear"),
)


class _StallError(SimulatorError):
    """A run used up its points before its end."""


class _Settings(NamedTuple):
    step: float
    options: str


@dataclass(frozen=True, eq=False)
class TransientRun:
    """``columns`` are the ports' voltages and then the other vectors, at ngspice's own times."""

    time: RealArray
    columns: RealArray
    netlist: str
    warnings: list[str]


@dataclass(frozen=True, eq=False)
class TransientJob:
    """``steps`` are the even times of the result. ngspice's own stay under ``shortest_delay``.

    The ports and the vectors that are ``watched`` are checked, and the ``unchecked`` only kept.
    """

    rendering: Rendering
    driven: int
    stimulus: Stimulus
    steps: RealArray
    shortest_delay: float
    most_steps: int
    watched: Sequence[str] = ()
    unchecked: Sequence[str] = ()
    remarks: Sequence[str] = ()

    def solve(self, time_limit: float | None) -> TransientRun:
        """The first run that agrees with an earlier one."""
        envelopes: list[list[RealArray]] = []
        closest: tuple[RealArray, TransientRun] | None = None
        failures: list[SimulatorError] = []
        try:
            for netlist, output in self._outputs(time_limit):
                try:
                    run = self._finished(netlist, output)
                except SimulatorError as error:
                    if output.disk_was_full or output.status < 0:
                        raise
                    failures.append(error)
                    if sum(isinstance(each, _StallError) for each in failures) == _MOST_STALLS:
                        break
                    continue
                own = self._envelopes(run)
                for earlier in envelopes:
                    differences = self._differences(own, earlier)
                    if differences.max() <= AGREEMENT:
                        return run
                    if closest is None or self._worst(differences) <= self._worst(closest[0]):
                        closest = differences, run
                envelopes.append(own)
        except TimeLimitError:
            if closest is None:
                raise
        if closest is None:
            raise failures[-1]
        return self._unsettled(*closest)

    @property
    def _is_nonlinear(self) -> bool:
        return self.rendering.circuit.needs_ngspice

    @cached_property
    def _deck(self) -> Deck:
        sources = {self.driven: _sources(self.stimulus)}
        return Deck(self.rendering, sources, [*self.watched, *self.unchecked])

    @cached_property
    def _peak_emf(self) -> float:
        source = self.stimulus
        return float(
            np.abs(source.amplitude if isinstance(source, Burst) else source.voltage).max()
        )

    def _settings(self) -> list[_Settings]:
        wanted, count = float(self.steps[1]), len(self.steps) - 1
        (coarse, options), *others = (
            _SUBCIRCUIT_SETTINGS if self._is_nonlinear else _LINEAR_SETTINGS
        )
        coarse = min(coarse, 0.9 * self.shortest_delay / wanted)
        # A step that is hardly longer would check nothing.
        found = [_Settings(coarse * wanted, options)] if coarse >= 1.5 else []
        finest = min(count / self.most_steps, 1 if found else 0.7)
        return found + [
            _Settings(max(share, finest) * wanted, options) for share, options in others
        ]

    def _outputs(self, time_limit: float | None) -> Iterator[tuple[str, NgspiceRun]]:
        """Each deck with what ngspice made of it. Two are always needed, so they run at once."""
        netlists = map(self._netlist, dict.fromkeys(self._settings()))
        first, second = next(netlists), next(netlists)
        limit, started = math.inf if time_limit is None else time_limit, monotonic()
        with stage("ngspice is solving"):
            outputs = run_all(self._deck, [first, second], limit)
        yield first, outputs.pop(0)
        yield second, outputs.pop(0)
        for netlist in netlists:
            try:
                with stage("ngspice is solving again, with finer settings"):
                    (output,) = run_all(self._deck, [netlist], limit - (monotonic() - started))
            except TimeLimitError as error:
                cause = f"ngspice gave no two runs that agree in {limit:g} s"
                raise TimeLimitError(cause, error.remedy) from None
            yield netlist, output

    @property
    def _absolute_tolerances(self) -> str:
        """ngspice's own are made for a volt. With 600 kV on a line, rounding errors exceed them."""
        scale = self._peak_emf / (_LEAKAGE_SCALE if self._is_nonlinear else 1.0)
        if scale <= 1:
            return ""
        return f"abstol={1e-12 * scale:.3g} vntol={1e-6 * scale:.3g} chgtol={1e-14 * scale:.3g}"

    def _stops(self, step: float) -> list[str]:
        """Commands that end a run once it has used too many points for how far it has come."""
        duration = self.steps[-1]
        most = min(_POINTS_A_STEP * duration / step, 3 * self.most_steps)
        return [
            f"stop after {round(share * most) + _SPARE_POINTS} when time < {share * duration:.6g}"
            for share in _CHECKPOINTS
        ]

    def _netlist(self, settings: _Settings) -> str:
        deck, step = self._deck, settings.step
        # A linear circuit at rest needs no operating point, which open wires may not have.
        start = "" if self._is_nonlinear else " uic"
        stop = self._stops(step) if self._is_nonlinear else []
        options = f"{settings.options} {self._absolute_tolerances}".strip()
        analysis = [
            deck.saved,
            *([f".options {options}"] if options else []),
            f".tran {step:.12g} {self.steps[-1]:.12g} 0 {step:.12g}{start}",
            *control_block([*stop, "run", *write_ports(deck)]),
        ]
        about = f"It writes each port's voltage against time to {RESULTS_FILE}."
        return deck.text(analysis, [about, *self.remarks])

    def _finished(self, netlist: str, output: NgspiceRun) -> TransientRun:
        rendering, duration = self.rendering, self.steps[-1]
        try:
            time = output.plots[0]["time"].real
            columns, reached = port_voltages(self._deck, output.plots[0]).real, time[-1]
        except (IndexError, KeyError):
            raise failure_of(output, rendering, "gave no results") from None
        if not np.isfinite(columns).all():
            raise failure_of(output, rendering, "gave values that are not finite")
        peak = np.abs(columns[:, : len(self._deck.ports)]).max()
        if self._is_nonlinear and peak > _DIVERGED * max(self._peak_emf, _SUPPLY):
            raise self._no_result(f"the transient diverges to {peak:.2g} V")
        if reached < duration * (1 - 1e-9):
            when = f"{format_quantity(reached, 's', 3)} of {format_quantity(duration, 's', 3)}"
            if self._is_nonlinear and not output.complaints and output.status >= 0:
                raise self._no_result(f"the transient stalls at {when}", _StallError)
            raise failure_of(output, rendering, f"reached only {when}")
        if time[0] > 0:  # with uic, the first point is just after zero
            time, columns = np.r_[0, time], np.pad(columns, ((1, 0), (0, 0)))
        warnings = warnings_in(output, rendering)
        if _STRAY_CAPACITANCE in netlist:
            warnings.append(
                f"{subcircuit_names(rendering)}: ngspice could follow the transient only with "
                "0.001 pF added from each node to earth."
            )
        return TransientRun(time, columns, netlist, warnings)

    def _envelopes(self, run: TransientRun) -> list[RealArray]:
        checked = run.columns.T[: len(self._deck.ports) + len(self.watched)]
        return [envelope(run.time, values, self.steps[-1]) for values in checked]

    def _differences(self, first: list[RealArray], second: list[RealArray]) -> RealArray:
        volts = _NOISE * self._peak_emf or _NOISE
        amperes = volts / self.rendering.circuit.ports[self.driven].z0
        noise = [volts] * len(self._deck.ports)
        noise += [amperes if vector.startswith("i(") else volts for vector in self.watched]
        return np.array(list(map(envelope_difference, first, second, noise)))

    def _worst(self, differences: RealArray) -> tuple[float, float]:
        """The ports count first, and what is watched once they agree."""
        return max(differences[: len(self._deck.ports)].max(), AGREEMENT), differences.max()

    def _unsettled(self, differences: RealArray, run: TransientRun) -> TransientRun:
        ports = self.rendering.circuit.ports
        at_ports = differences[: len(ports)]
        if at_ports.max() > AGREEMENT:
            worst, where = at_ports.max(), quote(ports[at_ports.argmax()].name)
        else:
            worst, where = differences.max(), "a probed or rated part"
        cause = f"the two closest runs differ by {100 * worst:.0f} % at {where}"
        if self._is_nonlinear and at_ports.max() > _USABLE:
            raise self._no_result(cause)
        run.warnings.append(
            f"The result depends on the time step: {cause}. Give a shorter {option('time_step')}."
        )
        return run

    def _no_result(self, cause: str, kind: type[SimulatorError] = SimulatorError) -> SimulatorError:
        return kind(
            f"{subcircuit_names(self.rendering)}: {cause}, and finer settings did not help",
            f"Try another {option('time_step')}. Look in the model for a negative "
            "resistance, or put a small capacitance across what switches.",
        )


def _sources(stimulus: Stimulus) -> list[str]:
    if isinstance(stimulus, Burst):
        # A SIN source cannot stop, so a second one cancels it.
        return [
            f"SIN(0 {sign * stimulus.amplitude:.12g} {stimulus.frequency:.15g} {delay:.15g})"
            for sign, delay in ((1, 0.0), (-1, stimulus.end))
        ]
    time, voltage = stimulus.time, stimulus.voltage
    if len(time) <= _LONGEST_TABLE:
        return [f"PWL({_table(time, voltage, ' ')})"]
    # A PWL source searches from its first point at every step. The pwl function bisects, but
    # sets no breakpoints and extends its end segments. So each piece adds its own rise, and is flat
    # on both sides.
    pieces = []
    for first in range(0, len(time) - 1, _LONGEST_TABLE):
        piece = slice(first, first + _LONGEST_TABLE + 1)
        times = np.r_[-1, time[piece], time[-1] + 1]
        rise = np.pad(voltage[piece] - voltage[first], 1, "edge")
        pieces.append(f"pwl(time, {_table(times, rise, ', ')})")
    return pieces


def _table(time: RealArray, voltage: RealArray, gap: str) -> str:
    points = [f"{t:.15g}{gap}{v:.12g}" for t, v in zip(time, voltage, strict=True)]
    rows = (gap.join(points[first : first + 3]) for first in range(0, len(points), 3))
    return f"{gap.strip()}\n+ ".join(rows)
