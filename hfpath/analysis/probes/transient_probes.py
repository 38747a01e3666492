"""The elements that a transient records: those that are asked for, and those with ratings."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from hfpath.analysis.preparation import PreparedPath
from hfpath.analysis.probes.probe_points import ProbePoint, ProbePoints, no_such
from hfpath.analysis.probes.stresses import ExceededRating, exceeded_in_time
from hfpath.errors import InputError, quote
from hfpath.models.equipment.component import Component
from hfpath.netlists.branches import Meter
from hfpath.netlists.circuit import Circuit
from hfpath.netlists.render import Rendering
from hfpath.numerics.arrays import RealArray

MOST_RECORDED = 250  # branches; ngspice writes at most a thousand vectors at once

Waveforms = dict[str, RealArray]


@dataclass(frozen=True)
class TransientProbes:
    """``asked`` are the names of elements. One with several ends is read at each."""

    names: ProbePoints
    asked: tuple[str, ...]

    @classmethod
    def of(
        cls, prepared: PreparedPath, addresses: Sequence[str], nodes: Sequence[str]
    ) -> TransientProbes | None:
        """None if there is nothing to record. ``nodes`` are suggested for an unknown address."""
        path, circuit = prepared.path, prepared.circuit
        models = (part.model for part in circuit.parts)
        if not addresses and not any(isinstance(m, Component) and m.ratings for m in models):
            return None
        names, asked = ProbePoints(path, circuit), []
        points = names.of(circuit)
        for address in addresses:
            if not (found := names.select(points, address)):
                raise no_such("node or element", address, [*nodes, *(p.name for p in points)])
            asked += [point.name for point in found]
        probes = cls(names, tuple(dict.fromkeys(asked)))
        if (count := sum(len(point.ends) for point in probes._points(circuit))) > MOST_RECORDED:
            raise InputError(
                f"{count} branches of {quote(path.name)} are probed or rated",
                f"A transient records at most {MOST_RECORDED}.",
            )
        return probes

    def addresses(self, circuit: Circuit) -> dict[str, str]:
        points = self._points(circuit)
        return {p.name: p.address for p in points if p.address and p.name in self.asked}

    def _points(self, circuit: Circuit) -> list[ProbePoint]:
        points = {point.name: point for point in self.names.of(circuit)}
        rated = (name for name, point in points.items() if point.ratings)
        return [points[name] for name in dict.fromkeys((*self.asked, *rated))]

    def _meters(self, rendering: Rendering) -> Iterator[tuple[ProbePoint, str, Meter]]:
        for point in self._points(rendering.circuit):
            for branch, end in zip(point.ends, point.end_names or [""], strict=True):
                yield point, f"{point.name}:{end}" if end else point.name, rendering.meters[branch]

    def vectors(self, rendering: Rendering) -> list[str]:
        return list({each: None for *_, meter in self._meters(rendering) for each in meter.vectors})

    def read(
        self, rendering: Rendering, time: RealArray, vectors: Mapping[str, RealArray]
    ) -> tuple[Waveforms, Waveforms, list[ExceededRating]]:
        """The voltages and currents that were asked for, and the ratings that are exceeded."""
        voltages, currents, exceeded = {}, {}, list[ExceededRating]()
        for point, name, meter in self._meters(rendering):
            voltage, current = meter.read(vectors)
            exceeded += exceeded_in_time(point, time, voltage, current)
            if point.name in self.asked:
                voltages[name], currents[name] = voltage, current
        return voltages, currents, exceeded
