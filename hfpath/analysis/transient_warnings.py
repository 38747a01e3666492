"""Where a transient leaves what the models hold: their band, corona, and passive parts."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import numpy as np

from hfpath.engines.ngspice_log import subcircuit_names
from hfpath.engines.ngspice_transient import TransientJob, TransientRun
from hfpath.errors import quote
from hfpath.models.equipment.component import Band
from hfpath.models.lines.corona import onset_voltage
from hfpath.models.path import ResolvedPath
from hfpath.netlists.render import Rendering
from hfpath.numerics.arrays import RealArray
from hfpath.numerics.lumped import GROUND
from hfpath.quantities import format_quantity

_SPILL = 0.05  # the share of the EMF's energy outside the models' band that is worth a warning
_FAR_ABOVE_ONSET = 1.5
_MOST_GAIN = 20  # from the EMF to a wire, by a filter's transformer and by reflections
_MOST_WIRE_ENDS = 60
_GENERATED = 0.05  # of the energy that passes the ports in either direction


@dataclass(frozen=True)
class WireEnd:
    """Where a line's voltage is held against its corona onset. ``vector`` is ngspice's name."""

    vector: str
    line: str
    onset: float


def wire_ends(
    path: ResolvedPath, rendering: Rendering, driven: int, emf: RealArray
) -> list[WireEnd]:
    """Those that this EMF could take into corona; of a large network, those nearest the source."""
    onset, circuit = cache(onset_voltage), rendering.circuit
    onsets = {line.name: onset(line.tower.wires) for line in path.lines}
    if _MOST_GAIN * np.abs(emf).max() < min(onsets.values(), default=np.inf):
        return []
    source = circuit.ports[driven]
    near, remaining = {source.plus, source.minus}, list(circuit.parts)
    found: dict[WireEnd, None] = {}
    while len(found) < _MOST_WIRE_ENDS:
        near.discard(GROUND)
        if not (reached := [part for part in remaining if not near.isdisjoint(part.nodes)]):
            break
        remaining = [part for part in remaining if near.isdisjoint(part.nodes)]
        near = {node for part in reached for node in part.nodes}
        for part in (each for each in reached if each.kind == "line" and each.owner in onsets):
            for node in (each for each in part.nodes if each != GROUND):
                found[WireEnd(f"v({rendering.node(node)})", part.owner, onsets[part.owner])] = None
    return list(found)[:_MOST_WIRE_ENDS]


def corona_warnings(ends: list[WireEnd], vectors: dict[str, RealArray]) -> list[str]:
    peaks = {end: np.abs(vectors[end.vector]).max() for end in ends}
    worst = max(ends, key=lambda end: peaks[end] / end.onset, default=None)
    if worst is None or peaks[worst] < _FAR_ABOVE_ONSET * worst.onset:
        return []
    peak, onset = (format_quantity(volts, "V", 3) for volts in (peaks[worst], worst.onset))
    return [
        f"The surge reaches {peak} on line {quote(worst.line)}, far above its corona onset of "
        f"about {onset}. Corona is not modelled, so further along the line the peak is too high "
        "and the front too steep. On a test line, the peak was 28 % too high after 2.2 km."
    ]


def energy_warnings(job: TransientJob, run: TransientRun) -> list[str]:
    """A passive path cannot have given out more energy than it has taken in."""
    if not job.rendering.subcircuits:
        return []
    ports = job.rendering.circuit.ports
    volts = run.columns[:, : len(ports)]
    across_resistance = -volts
    across_resistance[:, job.driven] += job.stimulus(run.time)
    power = (volts * across_resistance / [port.z0 for port in ports]).sum(axis=1)
    # A path that takes hardly anything leaves only rounding errors in that power.
    available = job.stimulus(run.time) ** 2 / (4 * ports[job.driven].z0)
    passed = np.abs(power) + _GENERATED * available
    if power[1:] @ np.diff(run.time) >= -_GENERATED * passed[1:] @ np.diff(run.time):
        return []
    return [
        f"{subcircuit_names(job.rendering)} gives out more energy than it takes in. Unless it has "
        "a supply, look in it for a source that is turned round, or a negative resistance."
    ]


def spill_warnings(time: RealArray, emf: RealArray, band: Band | None) -> list[str]:
    if band is None or not emf.any():
        return []
    size = 1 << (2 * len(time)).bit_length()
    energy = np.abs(np.fft.rfft(emf, size)) ** 2
    frequency = np.fft.rfftfreq(size, time[1])
    share = 1 - energy[(frequency >= band[0]) & (frequency <= band[1])].sum() / energy.sum()
    if share <= _SPILL:
        return []
    low, high = (format_quantity(end, "Hz", 3) for end in band)
    return [
        f"{100 * share:.0f} % of the source's energy lies outside {low} to {high}, where the "
        "models are not fitted. Whatever of it the path lets through is approximate."
    ]
