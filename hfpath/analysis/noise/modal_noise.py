"""Corona noise at a port, from sources along every wire, through the real network.

By reciprocity, the port's voltage for a current injected anywhere equals the voltage there for the
same current injected at the port. So one solution of the network serves all sources, and their sum
along each uniform segment is a closed integral of its modes.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hfpath.analysis.noise.corona_sources import (
    EXCITATION_AT_0_DBM,
    corona_segments,
    corona_warnings,
    mean_square,
)
from hfpath.analysis.preparation import PreparedPath, prepare
from hfpath.engines.native import node_voltages
from hfpath.errors import InputError
from hfpath.models.lines.corona import Field
from hfpath.models.noise_levels import (
    GENERATION_SLOPE,
    KV_PER_CM,
    REFERENCE_BANDWIDTH,
    bandwidth_correction,
    probability_correction,
)
from hfpath.models.path import HIGHEST_FREQUENCY, ResolvedPath, curve_text, frequencies_of
from hfpath.models.topology import receiving_port
from hfpath.netlists.circuit import Segment
from hfpath.numerics.arrays import RealArray
from hfpath.quantities import format_quantity, to_si
from hfpath.results import AnalysisResult, Table

NORMALISATION = (
    f"A generation of 0 dBm is an excitation function of {1e6 * EXCITATION_AT_0_DBM**0.5:.3f} "
    "µA/√m r.m.s. in 1 kHz on each subconductor, averaged over the mains cycle. That makes (5.20) "
    "exact for one endless matched mode of 380 ohm."
)

CYCLE_ANGLES = np.linspace(0, 2 * np.pi, 360, endpoint=False)


def _cycle_weights(field: Field) -> RealArray:
    """Each subconductor's power over CYCLE_ANGLES, with a mean of 1.

    It follows (5.19) with the field of the moment, which gives the bursts of 6 to 7 ms about each
    positive crest that section 4.2 describes.
    """
    below_crest = (field.over_cycle(CYCLE_ANGLES) - field.crest[:, None]) / KV_PER_CM
    weights: RealArray = 10 ** (GENERATION_SLOPE * below_crest / 10)
    return weights / weights.mean(axis=1, keepdims=True)


_ENTRIES_PER_BATCH = 500_000
_SILENCE = 1e-33  # watts: -300 dBm
_BURST_RANGE_DB = 20.0


@dataclass(frozen=True)
class WireNoise:
    """One wire of a line: the crest of its field in V/m, and its share of the noise at the port."""

    line: str
    wire: str
    gradient: float
    share: float


@dataclass(frozen=True)
class Noise(AnalysisResult):
    """The power that corona delivers to a port's resistance, in the bandwidth asked for.

    Attributes
    ----------
    port : str
        The receiver.
    frequency, level_dbm : ndarray
        In Hz, and the level there as the mean over the mains cycle.
    time, cycle_dbm : ndarray
        In seconds from phase A's crest, and the level then as the mean over ``frequency``.
    wires : tuple of WireNoise
        Each with its ``line``, ``wire``, ``gradient`` in V/m and ``share`` of the noise.
    bandwidth, probability : float
        As asked for, in Hz and per cent.
    path : Path
        The path that was solved.
    warnings : tuple of str
        What to know before trusting the figures.

    Examples
    --------
    >>> import hfpath as hf
    >>> list(hf.corona_noise(hf.load("examples/book-5-7.xml"), 100e3).to_dataframe("cycle"))
    ['time_s', 'modal_dbm']
    """

    port: str
    frequency: RealArray
    level_dbm: RealArray
    time: RealArray
    cycle_dbm: RealArray
    wires: tuple[WireNoise, ...]
    warnings: tuple[str, ...]
    path: ResolvedPath
    bandwidth: float
    probability: float

    @property
    def mean_dbm(self) -> float:
        return float(10 * np.log10(np.mean(10 ** (self.level_dbm / 10))))

    @property
    def bursts(self) -> int:
        """The peaks in a cycle that come within 20 dB of the highest."""
        level = np.round(self.cycle_dbm, 6)
        peaks = (level > np.roll(level, 1)) & (level >= np.roll(level, -1))
        return int(np.sum(peaks & (level > level.max() - _BURST_RANGE_DB)))

    def __repr__(self) -> str:
        return f"<Noise at {self.port}: {curve_text(self.frequency, self.level_dbm, 'dBm')}>"

    def _title(self) -> str:
        return (
            f"{self.path.name}: corona noise at {self.port}, "
            f"dBm in {format_quantity(self.bandwidth, 'Hz')}, "
            f"not exceeded {self.probability:g} % of the time"
        )

    def _answer(self) -> dict[str, object]:
        wires = [
            {"line": w.line, "wire": w.wire, "gradient_v_per_m": w.gradient, "share": w.share}
            for w in self.wires
        ]
        return {
            "port": self.port,
            "frequency_hz": self.frequency,
            "bandwidth_hz": self.bandwidth,
            "probability_percent": self.probability,
            "modal": {
                "level_dbm": self.level_dbm,
                "time_s": self.time,
                "cycle_dbm": self.cycle_dbm,
                "bursts": self.bursts,
                "wires": wires,
                "normalisation": NORMALISATION,
            },
        }

    def _tables(self) -> dict[str, Table]:
        return {
            "noise": Table(("frequency_hz", "modal_dbm"), (self.frequency, self.level_dbm)),
            "cycle": Table(("time_s", "modal_dbm"), (self.time, self.cycle_dbm)),
        }


def prepare_over(
    path: ResolvedPath, frequency: ArrayLike | None, *, span_by_span: bool = False
) -> PreparedPath:
    """With the warnings for the range of these frequencies, however many they are."""
    given = np.minimum(frequencies_of(path, frequency), HIGHEST_FREQUENCY)
    return prepare(path, frequency=[given.min(), given.max()], span_by_span=span_by_span)


def corona_noise(
    path: ResolvedPath,
    frequency: ArrayLike | None = None,
    *,
    port: object = None,
    bandwidth: float | str = REFERENCE_BANDWIDTH,
    probability: float | str = 50.0,
) -> Noise:
    """Compute the corona noise at a port, from sources along every wire.

    Parameters
    ----------
    path : Path
        The path, from `load` or made in Python.
    frequency : float, str or array_like, optional
        In Hz, or as text such as ``"100 kHz"``. By default the path's sweep.
    port : str or int, optional
        The receiver, by name or by number from 1. By default the second port, or the only one.
    bandwidth : float or str, default 1000
        Of the receiver, in Hz: 1 Hz to 1 MHz.
    probability : float or str, default 50
        The share of the time in which the level is not exceeded, in per cent: 5 to 99.

    Returns
    -------
    Noise
        ``level_dbm`` at each ``frequency`` in Hz, the density there times the bandwidth;
        ``cycle_dbm`` over a mains cycle; each wire's field and share (``wires``); and ``warnings``.

    Notes
    -----
    The sources' strength is Shkarin's (5.19), which comes from AC lines of 110 kV and up. The
    native solver carries it to the port, so the path may hold no SPICE subcircuit.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.corona_noise(hf.load("examples/book-5-7.xml"), 100e3, bandwidth="4 kHz")
    <Noise at rx: -28.89 dBm at 100 kHz>
    """
    frequency, corona = frequencies_of(path, frequency), path.settings.corona
    index, prepared = receiving_port(path, port), prepare_over(path, frequency, span_by_span=True)
    circuit = prepared.circuit
    scale_db = bandwidth_correction(bandwidth) + probability_correction(probability)
    if not path.lines:
        raise InputError("the path has no overhead line, and so no corona")
    if circuit.needs_ngspice:
        raise InputError(
            "noise is carried by the native solver, which cannot run the path's SPICE subcircuit",
            "Describe that part as a circuit or a Touchstone file.",
        )
    sourced = corona_segments(path, circuit)
    segments, fields = [each.segment for each in sourced], [each.field for each in sourced]
    nodes = [node for each in sourced for node in each.nodes]
    cuts = np.cumsum([2 * len(segment.wires) for segment in segments])[:-1]

    watts, by_source = [], [np.zeros(len(field.wires)) for field in fields]
    for batch in _batches(frequency, segments):
        ends = np.split(node_voltages(circuit, batch, index, nodes), cuts, axis=1)
        watts.append(np.zeros(len(batch)))
        for number, each in enumerate(sourced):
            power = mean_square(each, batch, ends[number])
            power *= 10 ** (scale_db / 10) / circuit.ports[index].z0
            watts[-1] += power.sum(axis=1)
            by_source[number] += power.sum(axis=0) / len(frequency)
    cycle = np.sum([w @ _cycle_weights(f) for w, f in zip(by_source, fields, strict=True)], axis=0)
    wires = _by_wire(segments, fields, by_source)
    warnings = [*prepared.warnings, *corona_warnings(path, sourced)]
    if sum(wire.share for wire in wires) < 0.5:
        warnings.append("no noise reaches the port: it is earthed, or no wire has corona")
    return Noise(
        port=circuit.ports[index].name,
        frequency=frequency,
        level_dbm=_dbm(np.concatenate(watts)),
        time=CYCLE_ANGLES / (2 * np.pi * corona.mains_frequency),
        cycle_dbm=_dbm(cycle),
        wires=wires,
        warnings=tuple(dict.fromkeys(warnings)),
        path=path,
        bandwidth=to_si(bandwidth, "Hz", "bandwidth"),
        probability=to_si(probability, "%", "probability"),
    )


def _dbm(watts: RealArray) -> RealArray:
    return 10 * np.log10(np.maximum(watts, _SILENCE)) + 30


def _batches(frequency: RealArray, segments: Sequence[Segment]) -> list[RealArray]:
    sizes = [2 * len(segment.wires) for segment in segments]
    count = 1 + len(frequency) * (max(sizes) ** 2 + sum(sizes)) // _ENTRIES_PER_BATCH
    return np.array_split(frequency, min(count, len(frequency)))


def _by_wire(
    segments: Sequence[Segment], fields: Sequence[Field], watts: Sequence[RealArray]
) -> tuple[WireNoise, ...]:
    total = max(sum(float(part.sum()) for part in watts), _SILENCE)
    found: dict[tuple[str, str], tuple[float, float]] = {}
    for segment, field, parts in zip(segments, fields, watts, strict=True):
        for wire, crest, part in zip(field.wires, field.crest, parts, strict=True):
            gradient, share = found.get((segment.line, wire), (-np.inf, 0.0))
            found[segment.line, wire] = (max(gradient, float(crest)), share + float(part) / total)
    return tuple(WireNoise(*names, *figures) for names, figures in found.items())
