"""Coils, capacitors and resistors whose values a fit changes by one factor.

A part whose impedance is n² times its own is that part behind an ideal transformer of ratio n. For
a winding this also keeps the coupling factor. So each part is cut loose at two ports, and the rest
is solved once for all values.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from hfpath.generators.wiring import inner
from hfpath.models.equipment.component import Component
from hfpath.models.path import CircuitPort
from hfpath.netlists.circuit import Circuit, Part
from hfpath.numerics.arrays import RealArray
from hfpath.numerics.lumped import GROUND, LumpedElement, LumpedNetwork

_REFERENCE = 300.0  # ohm; any value gives the same result


@dataclass(frozen=True, eq=False, kw_only=True)
class ScaledElements:
    """In the like ``parts``, the elements in ``powers`` are times a factor to that power."""

    parts: tuple[Part, ...]
    powers: Mapping[str, float]

    @property
    def component(self) -> Component:
        model = self.parts[0].model
        assert isinstance(model, Component)
        return model

    @property
    def elements(self) -> list[LumpedElement]:
        return [e for e in self.component.network.elements if e.name in self.powers]

    def opened(self, circuit: Circuit) -> tuple[Circuit, list[CircuitPort]]:
        """The circuit with each element cut loose, and the ports on both sides of each cut."""
        parts = [part for part in circuit.parts if not any(part is own for own in self.parts)]
        ports = []
        for number, part in enumerate(self.parts):
            body = self.component.network
            elements = [
                replace(e, a=inner(e.name, "cut")) if e.name in self.powers else e
                for e in body.elements
            ]
            ends = [end for e in (*body.elements, *elements) for end in (e.a, e.b)]
            nodes = {end: inner("", "detuned", str(number), end) for end in ends if end != GROUND}
            nodes |= dict(zip(body.pins, part.nodes, strict=True))
            loose = LumpedNetwork(tuple(nodes), tuple(elements), body.mutuals)
            model = replace(self.component, body=loose)
            parts.append(replace(part, model=model, nodes=tuple(nodes.values())))
            ports += [
                CircuitPort("", nodes.get(end, GROUND), nodes.get(e.b, GROUND), _REFERENCE)
                for e in self.elements
                for end in (e.a, inner(e.name, "cut"))
            ]
        return replace(circuit, parts=tuple(parts)), ports

    def transformers(self, logarithms: RealArray) -> RealArray:
        """S of what joins the ports of ``opened``, for each logarithm of the factor."""
        powers = [self.powers[e.name] * (-1 if e.kind == "C" else 1) for e in self.elements]
        ratios = np.outer(logarithms, powers * len(self.parts)) / 2  # ln n
        outer = 2 * np.arange(ratios.shape[1])
        s = np.zeros((len(logarithms), 2 * len(outer), 2 * len(outer)))
        s[:, outer, outer], s[:, outer + 1, outer + 1] = np.tanh(ratios), -np.tanh(ratios)
        s[:, outer, outer + 1] = s[:, outer + 1, outer] = 1 / np.cosh(ratios)
        return s

    def values(self, logarithm: float) -> dict[str, float]:
        return {e.name: e.value * math.exp(logarithm * self.powers[e.name]) for e in self.elements}
