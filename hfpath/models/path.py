"""A carrier path as an engineer describes it: places joined by lines, with equipment."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from hfpath.errors import InputError, quote, suggest
from hfpath.models.equipment.component import Component
from hfpath.models.equipment.hybrids import RECEIVE, SEND
from hfpath.models.equipment.testbench import NOMINAL_IMPEDANCE
from hfpath.models.feeders import CoaxRun as CoaxRun
from hfpath.models.feeders import (
    Ending,
    TerminalBranch,
    first_pin,
    rated_resistance,
    terminated,
    ways_to_sets,
)
from hfpath.models.feeders import FeederItem as FeederItem
from hfpath.models.feeders import InSeries as InSeries
from hfpath.models.feeders import ShuntLoad as ShuntLoad
from hfpath.models.lines.cables import CableSystem, SimpleCable
from hfpath.models.lines.construction import CrossSection, Earth, IceSleeve, TowerWire, UniformSpans
from hfpath.models.method_settings import Settings
from hfpath.models.switchyard import BusbarRun, OutgoingLines, StationApparatus
from hfpath.numerics.arrays import RealArray
from hfpath.numerics.lumped import GROUND, LumpedElement
from hfpath.quantities import format_quantity, to_si

SwitchState = Literal["in-service", "open", "earthed"]
Bonding = Literal["both-ends", "one-end", "crossed"]
Scheme = Literal["to-earth", "between"]
FaultKind = Literal["break", "earth", "short"]

HIGHEST_FREQUENCY = 30e6
_USABLE_FREQUENCIES = (1.0, 1e8)  # of a calculation that runs no sweep
MOST_POINTS = 100_001
MOST_RESULT_VALUES = 4_000_000
_BRIDGING = 5.0  # times the rated impedance
SHORTEST_LINE = 1.0  # things closer together than this on a line are at one point


def node(place: str, wire: str) -> str:
    return f"{place}.{wire}"


@dataclass(frozen=True)
class FrequencyGrid:
    start: float
    stop: float
    points: int
    scale: Literal["linear", "log"] = "linear"

    def frequencies(self) -> RealArray:
        spaced = np.geomspace if self.scale == "log" else np.linspace
        return spaced(self.start, self.stop, self.points)


@dataclass(frozen=True)
class IcedStretch:
    ice: IceSleeve
    start: float
    length: float


@dataclass(frozen=True)
class WireRoute:
    """Wires of a line that end at places of their own, where they are called ``names``."""

    wires: tuple[str, ...]
    start: str
    end: str
    names: tuple[str, ...]


@dataclass(frozen=True)
class SurveyedSpan:
    """A tower at one span's height and sag, with the wire at each of its positions."""

    tower: CrossSection
    earth: Earth
    order: tuple[str, ...]


@dataclass(frozen=True, repr=False)
class TowerSchedule:
    """Span k runs from ``towers[k]`` to ``towers[k + 1]``, in m from the line's start.

    ``order`` is the line's as it was read, and ``transpositions`` are where the order changes.
    ``plan`` has each tower as east + j north of the first, in m, if the schedule tells that.
    """

    spans: tuple[SurveyedSpan, ...]
    towers: tuple[float, ...]
    order: tuple[str, ...]
    transpositions: tuple[float, ...] = ()
    tower_capacitance: float = 0.0
    warnings: tuple[str, ...] = field(default=(), compare=False)
    plan: tuple[complex, ...] = field(default=(), compare=False)

    def __repr__(self) -> str:
        return f"<TowerSchedule of {len(self.spans)} spans>"


@dataclass(frozen=True)
class OverheadLine:
    """An overhead line.

    ``order`` names the wire at each tower position at the start; ``transposed`` is the standard
    cycle in thirds. ``trap`` sits in the ``trapped`` wires, ``trap_distance`` from the start.
    With a ``schedule``, ``tower`` and ``earth`` are those of the mean span.
    """

    name: str
    start: str
    end: str
    length: float
    tower: CrossSection
    earth: Earth
    order: tuple[str, ...]
    transposed: bool = False
    temperature: float | None = None
    ice: tuple[IcedStretch, ...] = ()
    spans: UniformSpans | None = None
    routes: tuple[WireRoute, ...] = ()
    trap: Component | None = None
    trapped: tuple[str, ...] = ()
    trap_distance: float = 0.0
    schedule: TowerSchedule | None = None
    address: str = field(default="", compare=False)

    def position(self, name: str) -> TowerWire:
        """Where wire ``name`` hangs at the start of the line."""
        return self.tower.wires[self.order.index(name)]


@dataclass(frozen=True)
class CableLine:
    """A high-voltage cable line. ``wires`` names its cores in the medium's order."""

    name: str
    start: str
    end: str
    length: float
    medium: CableSystem | SimpleCable
    wires: tuple[str, ...]
    bonding: Bonding = "both-ends"
    earthing_resistance: float = 0.0
    major_sections: int = 1
    address: str = field(default="", compare=False)


@dataclass(frozen=True)
class LineBay:
    """The switch between a line's end and a station's busbars, ``distance`` along them."""

    place: str
    state: SwitchState = "in-service"
    distance: float = 0.0


@dataclass(frozen=True)
class Substation:
    """Busbars. Each has ``capacitance``, ``resistance`` and ``load`` in parallel to earth.

    Those three are at the start of the ``busbar``. Without one, all is at one point.
    """

    name: str
    bays: tuple[LineBay, ...]
    capacitance: float | None = None
    resistance: float | None = None
    load: Component | None = None
    address: str = field(default="", compare=False)
    busbar: BusbarRun | None = None
    apparatus: tuple[StationApparatus, ...] = ()
    outgoing: tuple[OutgoingLines, ...] = ()


@dataclass(frozen=True)
class CouplingPoint:
    """A filter on each of ``wires``, and a trap towards the station in each of ``trapped``."""

    place: str
    wires: tuple[str, ...]
    filter: Component
    trap: Component | None = None
    trapped: tuple[str, ...] = ()


@dataclass(frozen=True)
class CarrierCoupling:
    """Equipment coupled to one wire or more; ``feeder`` runs from the filter to the equipment.

    Two wires are driven against each other (``between``) or together (``to-earth``). Each has its
    own feeder, unless ``transformer`` joins them at the filters. That is ideal, with ``weights``
    if they are not those of the scheme, or else it is ``balancing``. The equipment is a port of
    ``z0``, or just a resistor of that value, or else the tree of ``branches``.

    Each port of such a tree is seen as a coupling too, and names the whole one as its ``owner``.
    """

    name: str
    point: CouplingPoint
    feeder: tuple[FeederItem, ...] = ()
    scheme: Scheme = "to-earth"
    transformer: bool = False
    z0: float = 75.0
    equipment: Ending = "port"
    weights: tuple[float, ...] = ()
    balancing: Component | None = None
    branches: tuple[TerminalBranch, ...] = ()
    owner: str = ""
    address: str = field(default="", compare=False)

    @property
    def sets(self) -> tuple[CarrierCoupling, ...]:
        """Itself, or each end of its tree with all that lies on the way there as its feeder."""
        if not self.branches:
            return (self,)
        plain = replace(self, branches=(), owner=self.name)
        return tuple(
            replace(
                plain,
                name=way.name,
                feeder=way.feeder,
                z0=way.z0,
                equipment=way.equipment,
                address=way.address,
            )
            for way in ways_to_sets(self.branches, self.feeder)
        )

    @property
    def bridges(self) -> bool:
        """Whether it is a set of a tree whose high resistance is not meant to match."""
        cable = self.point.filter.nameplate.cable_impedance or NOMINAL_IMPEDANCE
        return bool(self.owner) and self.z0 >= _BRIDGING * rated_resistance(self.feeder, cable)

    def with_only_ports(self, names: Collection[str]) -> CarrierCoupling:
        """With a resistor in place of each other port."""
        if self.equipment == "port" and self.name not in names:
            return replace(self, equipment="resistor")
        return replace(self, branches=terminated(self.branches, names)) if self.branches else self

    @property
    def ratios(self) -> tuple[float, ...]:
        """The ideal transformer's, to each filter. Their squares sum to 1."""
        half = 1 / math.sqrt(2)
        return self.weights or (half, -half if self.scheme == "between" else half)

    @property
    def nodes(self) -> tuple[str, ...]:
        """Where the equipment is connected: one node against earth, or two if it is balanced."""
        balanced = self.scheme == "between" and not self.transformer
        return (node(self.name, "equipment"), node(self.name, "equipment2"))[: 1 + balanced]


@dataclass(frozen=True)
class CarrierBypass:
    """Two coupling points joined by ``feeder``, once for each wire, around a station or a joint."""

    name: str
    near: CouplingPoint
    far: CouplingPoint
    feeder: tuple[FeederItem, ...] = ()
    reversed: bool = False
    address: str = field(default="", compare=False)


@dataclass(frozen=True)
class CircuitPort:
    name: str
    plus: str
    minus: str = GROUND
    z0: float = 75.0
    address: str = field(default="", compare=False)


@dataclass(frozen=True)
class PlacedBlock:
    """A component or a run of coax between any nodes."""

    name: str
    model: Component | CoaxRun
    nodes: tuple[str, ...]

    @property
    def address(self) -> str:
        return self.model.address


@dataclass(frozen=True)
class LineFault:
    """``wire`` of a line is broken, or joined to earth or to ``other``, at ``distance``."""

    line: str
    distance: float
    kind: FaultKind
    wire: str
    other: str | None = None
    resistance: float = 0.0
    address: str = field(default="", compare=False)


@dataclass(frozen=True)
class ResolvedPath:
    """A path in one state, in SI, with every reference looked up and every default filled in."""

    name: str
    sweep: FrequencyGrid
    terminals: tuple[CircuitPort | CarrierCoupling, ...]
    lines: tuple[OverheadLine, ...] = ()
    cables: tuple[CableLine, ...] = ()
    stations: tuple[Substation, ...] = ()
    bypasses: tuple[CarrierBypass, ...] = ()
    elements: tuple[LumpedElement, ...] = ()
    blocks: tuple[PlacedBlock, ...] = ()
    faults: tuple[LineFault, ...] = ()
    settings: Settings = field(default_factory=Settings)
    state: str | None = None
    states: tuple[str, ...] = ()
    values: tuple[tuple[str, str], ...] = field(default=(), compare=False)  # as given to load
    # The description first, then each file that it names.
    files: tuple[str, ...] = field(default=(), compare=False)
    port_order: tuple[str, ...] = ()  # where it is not that of the terminals

    def altered(self, **changes: Any) -> ResolvedPath:
        """An unchecked variant for an analysis. It is never a ``Path``, which is always valid."""
        own = {each.name: getattr(self, each.name) for each in fields(ResolvedPath)}
        return ResolvedPath(**own | changes)

    def for_run(self, **changes: Any) -> ResolvedPath:
        """With the sweep or the ports that one run asks for. A ``Path`` stays a ``Path``."""
        return self.altered(**changes)

    @property
    def described(self) -> ResolvedPath:
        """With the sweep and the ports of its description, whatever a run has asked for."""
        return self

    @property
    def couplings(self) -> tuple[CarrierCoupling, ...]:
        return tuple(item for item in self.terminals if isinstance(item, CarrierCoupling))

    @property
    def ports(self) -> tuple[CircuitPort | CarrierCoupling, ...]:
        """In file order, or in ``port_order`` and then in file order."""
        ports = [port for terminal in self.terminals for port in ports_of(terminal)]
        numbers = {name: number for number, name in enumerate(self.port_order)}
        return tuple(sorted(ports, key=lambda port: numbers.get(port.name, len(numbers))))

    @property
    def coupling_points(self) -> tuple[CouplingPoint, ...]:
        bypassed = (point for bypass in self.bypasses for point in (bypass.near, bypass.far))
        return (*(coupling.point for coupling in self.couplings), *bypassed)


def ports_of(terminal: CircuitPort | CarrierCoupling) -> list[CircuitPort | CarrierCoupling]:
    if isinstance(terminal, CircuitPort):
        return [terminal]
    return [each for each in terminal.sets if each.equipment == "port"]


def channel_first(terminals: Iterable[CircuitPort | CarrierCoupling]) -> tuple[str, ...]:
    """The ports' names in file order, but that the first two are a channel from end to end.

    So of a coupling with several sets, one that sends comes first, or one that receives second.
    """
    groups, channel = list(map(ports_of, terminals)), []
    for group, pin in zip(filter(None, groups), (SEND, RECEIVE), strict=False):
        pins = [first_pin(each.feeder) for each in group if isinstance(each, CarrierCoupling)]
        channel.append(group.pop(pins.index(pin) if pin in pins else 0))
    return tuple(port.name for group in (channel, *groups) for port in group)


def require_path(given: object) -> None:
    if not isinstance(given, ResolvedPath):
        raise InputError(
            f"{quote(given)} is not a path", "Make one with hfpath.Path, or with hfpath.load."
        )


def port_index(path: ResolvedPath, port: object) -> int:
    """The index of a port that is given as itself, by its name, or by its number from 1."""
    port = getattr(port, "name", port)
    names = [each.name for each in path.ports]
    if port in names:
        return names.index(str(port))
    if str(port) in map(str, range(1, len(names) + 1)):
        return int(str(port)) - 1
    raise InputError(f"there is no port {quote(port)}", suggest(str(port), names))


def frequencies_of(path: ResolvedPath, frequency: ArrayLike | None) -> RealArray:
    """The given frequencies, in Hz or as text with units, as an array; or the path's sweep."""
    require_path(path)
    if frequency is None:
        return path.sweep.frequencies()
    try:
        values = np.asarray(frequency, float).ravel()
    except (TypeError, ValueError):
        values = np.array([to_si(f, "Hz", "frequency") for f in np.array(frequency, object).flat])
    low, high = _USABLE_FREQUENCIES
    if not values.size or not np.all((values >= low) & (values <= high)):
        raise InputError("frequencies must lie between 1 Hz and 100 MHz")
    return values


def curve_text(frequency: RealArray, values: RealArray, unit: str = "dB") -> str:
    """A curve in a few words, such as ``12.10 to 14.30 dB at 100 kHz to 200 kHz``."""
    levels = dict.fromkeys(f"{end(values):.2f}" for end in (np.min, np.max))
    band = dict.fromkeys(format_quantity(end, "Hz") for end in (min(frequency), max(frequency)))
    return f"{' to '.join(levels)} {unit} at {' to '.join(band)}"
