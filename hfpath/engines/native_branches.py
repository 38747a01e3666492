"""Every branch's voltage and current from the native solver, by one factorisation."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from hfpath.engines.native import FittedModels, is_lossless, opened_equations
from hfpath.models.equipment.measured_network import MeasuredNetwork
from hfpath.models.lines.coax import RatedMedium
from hfpath.models.lines.medium import Section
from hfpath.netlists.branches import Branch, Phasors
from hfpath.netlists.circuit import Circuit, Lumped, Part, Transformer
from hfpath.numerics.arrays import ComplexArray, RealArray
from hfpath.numerics.lumped import GROUND, LumpedElement, LumpedNetwork
from hfpath.numerics.nodal import CURRENT_SCALE, BranchCurrent, Node, element_admittance

_Reading = tuple[str | int, ComplexArray, ComplexArray]

_MOST_KEPT_ENTRIES = 4_000_000  # 64 MB


class _KeptAdmittance:
    """A line's matrix over the whole sweep. Both the voltages and the currents need it."""

    def __init__(self, model: Any, frequency: RealArray) -> None:
        self._model, self._points = model, len(frequency)
        self._matrix: ComplexArray | None = None

    def admittance(self, frequency: RealArray) -> ComplexArray:
        if len(frequency) < self._points:
            return np.asarray(self._model.admittance(frequency))
        if self._matrix is None:
            self._matrix = np.asarray(self._model.admittance(frequency))
        return self._matrix


def native_phasors(
    circuit: Circuit,
    frequency: RealArray,
    driven: int | Sequence[int],
    macromodels: FittedModels | None = None,
    *,
    parts: Collection[int] | None = None,
) -> Phasors:
    """``driven`` is one port, or one for each frequency. Only ``parts`` are read, by default all.

    ``macromodels`` take the place of their blocks.
    """
    models: dict[Any, Any] = {**(macromodels or {})}
    lines = [block for block in circuit.blocks if isinstance(block, Section)]
    if len(frequency) * sum((2 * line.medium.size) ** 2 for line in lines) <= _MOST_KEPT_ENTRIES:
        models |= {line: _KeptAdmittance(models.get(line, line), frequency) for line in lines}
    equations = opened_equations(circuit, frequency, models)
    senders, column = np.unique(np.broadcast_to(driven, len(frequency)), return_inverse=True)
    sources, nodes = [circuit.ports[sender] for sender in senders], equations.nodes
    found = equations.voltages([(p.plus, p.minus) for p in sources], [(n, GROUND) for n in nodes])
    z0 = np.array([source.z0 for source in sources])[column]
    volts = dict(zip(nodes, found[np.arange(len(frequency)), :, column].T / z0, strict=True))
    volts[GROUND] = np.zeros(len(frequency), complex)
    voltages: dict[Branch, ComplexArray] = {}
    currents: dict[Branch, ComplexArray] = {}
    for index in range(len(circuit.parts)) if parts is None else parts:
        part = circuit.parts[index]
        body: Any = part.body
        model = models.get(body, body)
        for key, voltage, current in _readings(index, part, model, frequency, volts):
            voltages[index, key], currents[index, key] = voltage, current
    ports = np.stack([volts[port.plus] - volts[port.minus] for port in circuit.ports], axis=1)
    outer = {node: each for node, each in volts.items() if isinstance(node, str)}
    return Phasors(voltages, currents, ports, outer)


def _readings(
    index: int, part: Part, model: Any, frequency: RealArray, volts: Mapping[Node, ComplexArray]
) -> Iterator[_Reading]:
    body, pins, omega = part.body, [volts[node] for node in part.nodes], 2 * np.pi * frequency
    if isinstance(body, Lumped):
        element, across = LumpedElement(body.kind, "", "", "", body.value), pins[0] - pins[1]
        yield 0, across, across * element_admittance(element, omega)
    elif isinstance(body, Transformer):
        yield 1, pins[1], volts[BranchCurrent(index)] / CURRENT_SCALE
    elif isinstance(body, LumpedNetwork):
        outer, windings = dict(zip(body.pins, pins, strict=True)), body.coupled
        outer[GROUND] = volts[GROUND]
        for element in body.elements:
            a, b = (outer[n] if n in outer else volts[index, n] for n in (element.a, element.b))
            if element.name in windings:
                yield element.name, a - b, volts[BranchCurrent(index, element.name)] / CURRENT_SCALE
            else:
                yield element.name, a - b, (a - b) * element_admittance(element, omega)
    elif isinstance(body, MeasuredNetwork):
        outer = {GROUND: volts[GROUND], **dict(zip(body.pins, pins, strict=True))}
        into = dict.fromkeys(outer, volts[GROUND])
        for port, ((plus, minus), z0) in enumerate(zip(body.ports, body.z0, strict=True)):
            current = (2 * volts[index, port] - (outer[plus] - outer[minus])) / z0
            into[plus], into[minus] = into[plus] + current, into[minus] - current
        yield from ((pin, outer[name], into[name]) for pin, name in enumerate(body.pins))
    elif isinstance(body, Section) and is_lossless(body):
        assert isinstance(body.medium, RatedMedium)
        for pin, voltage in enumerate(pins):
            yield pin, voltage, (2 * volts[index, pin] - voltage) / body.medium.impedance
    else:
        flowing = np.einsum("fij,jf->if", model.admittance(frequency), pins)
        yield from zip(range(len(pins)), pins, flowing, strict=True)
