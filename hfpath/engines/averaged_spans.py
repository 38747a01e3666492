"""The circuit that a netlist takes for surveyed lines: a few uniform stretches for their spans.

A stretch has the mean constants of its spans. It lacks their reflections, which more stretches do
not bring back. So cuts are tried only where the line changes most, and next to its ends, where the
strongly damped earth mode is still present; and one is kept only if the path's attenuation then
comes clearly closer to the exact one.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import pairwise

import numpy as np

from hfpath.engines import native
from hfpath.errors import option, quote
from hfpath.generators.wiring import inner
from hfpath.models.equipment.testbench import loss_db
from hfpath.models.lines.mean_line import alike, mean_section
from hfpath.models.lines.medium import Medium, wave_admittance
from hfpath.models.lines.span_chain import SURGE_IMPEDANCE, SpanChain, tower_shares
from hfpath.models.path import CircuitPort
from hfpath.netlists.circuit import Circuit, Part, Segment
from hfpath.numerics.arrays import ComplexArray, ComplexPair, RealArray
from hfpath.numerics.matrices import joined
from hfpath.quantities import format_quantity

MOST_CUTS = 12  # in a whole path

_CLOSE_ENOUGH_DB = 0.17  # r.m.s.
_WORTH_A_CUT = 0.95  # of the error without it
_TRIAL_POINTS = 160
_TRIAL_KINDS = 48
_END_SPANS = (1, 2, 4, 6)  # that may each be a stretch
_SILENCE_DB = 100.0

Edges = tuple[int, ...]  # the spans at which stretches start, and then the number of spans


def averaged_circuit(
    circuit: Circuit, frequency: RealArray, exact: ComplexArray | None = None, most: int = MOST_CUTS
) -> Circuit:
    """The circuit with uniform sections only, and at ``most`` so many cuts.

    ``exact`` is its solution, if that is at hand. With no surveyed line it is the same object.
    """
    chains = {part.model: part for part in circuit.parts if isinstance(part.model, SpanChain)}
    if not chains:
        return circuit
    # Uneven steps, which cannot keep time with a ripple.
    golden = np.arange(_TRIAL_POINTS) * (5**0.5 - 1) / 2 % 1
    points = np.unique((golden * len(frequency)).astype(int))
    trial = frequency[points]
    edges: dict[SpanChain, Edges] = {}
    if circuit.needs_ngspice:
        for part in chains.values():
            edges |= _best_edges(_alone(part), trial, None, most)
    else:
        edges = _best_edges(circuit, trial, None if exact is None else exact[points], most)
    return _laid(circuit, edges)


def _alone(part: Part) -> Circuit:
    """A path with a user's subcircuit has no exact solution, so its lines are judged alone."""
    nodes = tuple(map(str, range(1, len(part.nodes) + 1)))
    ports = tuple(CircuitPort(node, node, z0=SURGE_IMPEDANCE) for node in nodes)
    return Circuit("", (replace(part, nodes=nodes),), ports)


@dataclass(frozen=True)
class AveragingError:
    """How far a loss is from the exact one, in dB, between the two ports where that is most."""

    rms_db: float
    most_db: float
    frequency: float
    ports: tuple[str, ...]

    @classmethod
    def of(
        cls, circuit: Circuit, frequency: RealArray, s: ComplexArray, exact: ComplexArray
    ) -> AveragingError:
        errors = _errors_db(s, exact)
        worst = int((errors**2).sum(axis=0).argmax())
        pair = (each[worst] for each in reversed(_pairs(len(circuit.ports))))
        names = tuple(dict.fromkeys(circuit.ports[index].name for index in pair))
        own = np.abs(errors[:, worst])
        return cls(_rms(own), float(own.max()), float(frequency[own.argmax()]), names)

    def __str__(self) -> str:
        names = " to ".join(map(quote, self.ports))
        what = "attenuation from" if len(self.ports) > 1 else "return loss at"
        return (
            f"the {what} {names} is {self.rms_db:.2f} dB r.m.s. from the exact one, and "
            f"{self.most_db:.2f} dB at most, at {format_quantity(self.frequency, 'Hz', 4)}"
        )


def averaging_warning(error: AveragingError | None) -> str:
    start = "The netlist takes the spans of a tower schedule as a few uniform stretches"
    if error is None:
        return f"{start}. With a SPICE subcircuit in the path, what that costs is not known."
    return f"{start}. So {error}. Results of {option('engine', 'native')} follow every span."


def _pairs(ports: int) -> tuple[np.ndarray, ...]:
    return np.tril_indices(ports, -1 if ports > 1 else 0)


def _errors_db(s: ComplexArray, exact: ComplexArray) -> RealArray:
    """Shaped (frequency, pair of ports)."""
    rows, columns = _pairs(s.shape[-1])
    found, true = (np.minimum(loss_db(each[:, rows, columns]), _SILENCE_DB) for each in (s, exact))
    return found - true


def _rms(values: RealArray) -> float:
    return float(np.sqrt(np.mean(values**2)))


def _best_edges(
    circuit: Circuit, frequency: RealArray, exact: ComplexArray | None, most: int
) -> dict[SpanChain, Edges]:
    reference = native.solve(circuit, frequency) if exact is None else exact
    chains = [block for block in circuit.blocks if isinstance(block, SpanChain)]
    best = [_Stretches(_Spans(chain, frequency), (0, len(chain.lengths))) for chain in chains]

    def error(models: Sequence[_Stretches]) -> float:
        s = native.solve(circuit, frequency, dict(zip(chains, models, strict=True)))
        # As the r.m.s. of a normal spread; a true r.m.s. would heed only a few deep notches.
        return float(np.abs(_errors_db(s, reference)).mean() * np.sqrt(np.pi / 2))

    def cuts(models: Sequence[_Stretches]) -> int:
        return sum(len(model.edges) - 2 for model in models)

    least = error(best)
    while least > _CLOSE_ENOUGH_DB and cuts(best) < most:
        trials = [
            [*best[:index], finer, *best[index + 1 :]]
            for index, model in enumerate(best)
            for finer in model.refinements()
            if cuts(best) + len(finer.edges) - len(model.edges) <= most
        ]
        errors = [error(trial) for trial in trials]
        # Once it is close enough, only the number of cuts counts.
        added = np.array([cuts(trial) - cuts(best) for trial in trials])
        costs = np.maximum(errors, _CLOSE_ENOUGH_DB) / _WORTH_A_CUT**added
        if min(costs, default=least) >= least:
            break
        best, least = trials[np.argmin(costs)], errors[np.argmin(costs)]
    return {chain: model.edges for chain, model in zip(chains, best, strict=True)}


@dataclass(frozen=True)
class _Tabulated(Medium):
    """Constants at the trial frequencies only."""

    series: ComplexArray
    shunt: ComplexArray

    @property
    def size(self) -> int:
        return int(self.series.shape[-1])

    def constants(self, frequency: RealArray) -> ComplexPair:
        return self.series, self.shunt


class _Spans:
    """A chain's constants at the trial frequencies, from which any stretch follows quickly."""

    def __init__(self, chain: SpanChain, frequency: RealArray) -> None:
        groups = alike(chain.kinds, _TRIAL_KINDS)
        group_of = {kind: index for index, group in enumerate(groups) for kind in group}
        self._chain, self._frequency = chain, frequency
        self._sequence = np.array([group_of[kind] for kind in chain.sequence])
        self._lengths = np.array(chain.lengths)
        self._constants = np.array([chain.kinds[g[0]].constants(frequency) for g in groups])
        self._known: dict[tuple[int, int], ComplexArray] = {}
        # The entries of ZY set how a span's waves travel.
        series, shunt = self._constants[:, :, len(frequency) // 2].transpose(1, 0, 2, 3)
        self._features = (series @ shunt).reshape(len(groups), -1).view(float)[self._sequence]

    def admittance(self, first: int, stop: int) -> ComplexArray:
        if (first, stop) not in self._known:
            own = slice(first, stop)
            totals = np.bincount(self._sequence[own], self._lengths[own], len(self._constants))
            length = totals.sum()
            series, shunt = np.tensordot(totals / length, self._constants, 1)
            towers = self._chain.capacitance(first, stop) * tower_shares(self._chain.kinds[0])
            shunt = shunt + 2j * np.pi * self._frequency[:, None, None] * towers / length
            modes = _Tabulated(series, shunt).modes(self._frequency)
            waves = modes.characteristic_admittance, modes.propagation(length)
            self._known[first, stop] = wave_admittance(*waves)
        return self._known[first, stop]

    def sharpest_change(self, edges: Edges) -> Edges:
        """With the cut that most lessens the sum of squares about the stretches' means."""
        found = []
        for first, stop in pairwise(edges):
            own, weights = self._features[first:stop], self._lengths[first:stop]
            drift = np.cumsum((own - np.average(own, 0, weights)) * weights[:, None], axis=0)[:-1]
            before = np.cumsum(weights)[:-1]
            gains = (drift**2).sum(axis=1) * (1 / before + 1 / (weights.sum() - before))
            found += [(gains.max(), first + 1 + int(gains.argmax()))] if gains.size else []
        return tuple(sorted((*edges, max(found)[1]))) if found else edges


@dataclass(frozen=True)
class _Stretches:
    spans: _Spans
    edges: Edges

    def admittance(self, frequency: RealArray) -> ComplexArray:
        return reduce(joined, (self.spans.admittance(*ends) for ends in pairwise(self.edges)))

    def refinements(self) -> Iterator[_Stretches]:
        """A different part in the middle takes two cuts, or three, before anything is gained."""
        found, last = [self.edges], self.edges[-1]
        for _ in range(3):
            found.append(self.spans.sharpest_change(found[-1]))
        for count in _END_SPANS:
            near, far = range(min(count + 1, last)), range(max(last - count, 0), last)
            found += [tuple(sorted({*self.edges, *new})) for new in (near, far, (*near, *far))]
        return (replace(self, edges=edges) for edges in list(dict.fromkeys(found))[1:])


def _laid(circuit: Circuit, edges: Mapping[SpanChain, Edges]) -> Circuit:
    whole = {(s.section, s.near + s.far): s for s in circuit.segments}
    parts, pieces = [], {}
    for part in circuit.parts:
        if not isinstance(chain := part.model, SpanChain):
            parts.append(part)
            continue
        segment = whole[chain, part.nodes]
        pieces[segment] = list(_stretches(part, segment, chain, edges[chain]))
        for number, piece in enumerate(pieces[segment], 1):
            ends = (piece.offset, piece.offset + piece.section.length)
            reach = " to ".join(format_quantity(end, "m") for end in ends)
            about = f"mean of the spans, {reach}; conductors {', '.join(piece.wires)} at each end"
            name = part.name + f" stretch {number}" * (len(pieces[segment]) > 1)
            nodes = piece.near + piece.far
            parts.append(replace(part, name=name, model=piece.section, nodes=nodes, comment=about))
    segments = (piece for s in circuit.segments for piece in pieces.get(s, [s]))
    return replace(circuit, parts=tuple(parts), segments=tuple(segments))


def _stretches(part: Part, whole: Segment, chain: SpanChain, edges: Edges) -> Iterator[Segment]:
    joints = [tuple(inner(part.name, f"tower{k}", w) for w in whole.wires) for k in edges[1:-1]]
    planes = pairwise([whole.near, *joints, whole.far])
    for (first, stop), (near, far) in zip(pairwise(edges), planes, strict=True):
        offset = whole.offset + sum(chain.lengths[:first])
        yield Segment(whole.line, offset, mean_section(chain, first, stop), whole.wires, near, far)
