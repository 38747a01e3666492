"""The one circuit that both engines solve."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from hfpath.models.equipment.component import Component, SpiceSubcircuit
from hfpath.models.equipment.measured_network import MeasuredNetwork
from hfpath.models.lines.medium import Section
from hfpath.models.path import CircuitPort
from hfpath.models.topology import shortest_paths
from hfpath.numerics.lumped import GROUND, Kind


@dataclass(frozen=True)
class Lumped:
    """A resistor, inductor or capacitor, with two pins."""

    kind: Kind
    value: float


@dataclass(frozen=True)
class Transformer:
    """Ideal, with pins (primary, secondary), each winding against earth."""

    ratio: float


Model = Lumped | Transformer | Component | Section
Distributed = Section | MeasuredNetwork
PartKind = Literal[
    "line",  # a section of an overhead line
    "cable",  # a section of a high-voltage cable
    "tower",  # a tower's capacitance
    "earthing",  # of a cable's sheaths
    "fault",
    "trap",
    "busbar",  # a section of a station's busbars, or anything that stands on them
    "filter",
    "transformer",
    "coax",
    "separator",  # anything in series with a feeder
    "shunt",
    "hybrid",
    "load",  # a resistor in place of a transmitter or receiver
    "element",  # a single resistor, inductor or capacitor
    "block",
]


@dataclass(frozen=True)
class Part:
    """A model with its pins on nodes, and what it is in the path.

    ``name``, ``group`` and ``comment`` are labels for people. ``address`` is what the description
    calls it: with ``tx.trap``, its capacitor is ``tx.trap.C1``. The parts that one attribute puts
    in several wires share an address, as do the sections of a line. ``parameter`` is the address
    of the one number of a lumped part or a run of coax, such as ``east.capacitance``.

    ``owner`` is the name of the path's element that it belongs to, and ``arm`` that of the arm of
    a coupling's tree. Whatever does not apply is empty.
    """

    name: str
    model: Model
    nodes: tuple[str, ...]
    group: str = ""
    comment: str = ""
    kind: PartKind = "element"
    address: str = ""
    parameter: str = ""
    owner: str = ""
    arm: str = ""
    place: str = ""
    wire: str = ""

    @property
    def body(self) -> object:
        return self.model.body if isinstance(self.model, Component) else self.model


@dataclass(frozen=True)
class Segment:
    """A uniform piece of a line or cable, ``offset`` from its start; ``wires`` are in pin order."""

    line: str
    offset: float
    section: Section
    wires: tuple[str, ...]
    near: tuple[str, ...]
    far: tuple[str, ...]


@dataclass(frozen=True)
class Circuit:
    """Parts in signal order. Node names are any text; joined nodes are already one."""

    title: str
    parts: tuple[Part, ...]
    ports: tuple[CircuitPort, ...]
    segments: tuple[Segment, ...] = ()
    source: str = ""

    @property
    def blocks(self) -> dict[Distributed, Part]:
        """Each distinct block that a netlist must approximate, with its first use."""
        found: dict[Distributed, Part] = {}
        for part in self.parts:
            if isinstance(part.body, Section | MeasuredNetwork):
                found.setdefault(part.body, part)
        return found

    @property
    def needs_ngspice(self) -> bool:
        return any(isinstance(part.body, SpiceSubcircuit) for part in self.parts)


def distances(
    parts: Sequence[Part], starts: Iterable[str], weight: Callable[[Part], float]
) -> dict[int, float]:
    """For each part that is reached, by index: the least total weight from a start through it."""
    touching = defaultdict(list)
    for index, part in enumerate(parts):
        for node in set(part.nodes) - {GROUND}:
            touching[node].append(index)

    def onward(node: str, _: int | None) -> list[tuple[int, str]]:
        return [(index, end) for index in touching[node] for end in parts[index].nodes]

    reached: dict[int, float] = {}
    for node, way in shortest_paths(starts, onward, lambda index: weight(parts[index])).items():
        for index in touching[node]:
            reached.setdefault(index, way.distance + weight(parts[index]))
    return reached
