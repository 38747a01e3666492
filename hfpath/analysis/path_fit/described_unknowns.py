"""The values of a description that a fit may change, and the resonances that it may add."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

from hfpath.description.element_addresses import assign_addresses
from hfpath.description.elements.element import tag_of
from hfpath.description.elements.switchyard import Apparatus
from hfpath.description.parameters import Parameter
from hfpath.description.roots import Path, path_of, with_run_of
from hfpath.models.path import Substation
from hfpath.models.topology import all_lines

Kind = Literal["length", "earth", "sag", "station", "resonance", "other"]

# For each kind: the factor to either bound, and that of one prior standard deviation. The priors
# are weak. They only keep a value that the data does not show near the described one.
_FACTORS: dict[Kind, tuple[float, float]] = {
    "length": (1.05, 1.025),
    "earth": (20.0, 3.0),
    "sag": (2.0, 1.3),
    "station": (10.0, 2.5),
    "resonance": (100.0, 10.0),
}
_RESONANCE = "resonance"
RESONANCE_PARTS = {"resistance": "ohm", "inductance": "H", "capacitance": "F"}
_HIGHEST_SAG = 0.9  # of the lowest wire's height


@dataclass(frozen=True, kw_only=True)
class UnknownValue:
    """The number at an address. ``followers`` are other addresses, each at this ratio to it.

    A fit moves its ``position``: the logarithm of its ratio to ``described`` or, if the bounds
    reach zero, its change as a share of their span. ``deviation`` is the prior's, on that scale.
    """

    address: str
    unit: str
    kind: Kind
    described: float
    low: float
    high: float
    deviation: float
    element: str = ""
    followers: Mapping[str, float] = field(default_factory=dict)

    @classmethod
    def of(cls, parameter: Parameter, kind: Kind) -> UnknownValue:
        value, (reach, spread) = parameter.value, _FACTORS.get(kind, (2.0, 2.0))
        return cls(
            address=parameter.address,
            unit=parameter.unit,
            kind=kind,
            described=value,
            low=value / reach,
            high=value * reach,
            deviation=math.log(spread),
            element=parameter.element,
        )

    def within(self, low: float, high: float) -> UnknownValue:
        """With a user's bounds, which then span two prior standard deviations."""
        bounded = replace(self, low=low, high=high)
        return replace(bounded, deviation=(bounded.position(high) - bounded.position(low)) / 2)

    @property
    def logarithmic(self) -> bool:
        return self.low > 0 and self.described > 0

    @property
    def start(self) -> float:
        return min(max(self.described, self.low), self.high)

    def position(self, value: float) -> float:
        if self.logarithmic:
            return math.log(value / self.described)
        return (value - self.described) / (self.high - self.low)

    def value(self, position: float) -> float:
        if self.logarithmic:
            return self.described * math.exp(position)
        return self.described + position * (self.high - self.low)

    def settings(self, value: float) -> dict[str, float]:
        """For ``with_values``."""
        return {self.address: value} | {a: value * ratio for a, ratio in self.followers.items()}


def usual_unknowns(path: Path) -> list[UnknownValue]:
    """The lines' lengths and earths, the towers' sags, and the stations' impedances."""
    given = {each.address: each for each in path.parameters() if each.value > 0}
    found = []
    for line in all_lines(path):
        length, earth = (given.get(f"{line.address}.{name}") for name in ("length", "earth"))
        schedule = getattr(line, "schedule", None)
        if length and not schedule:
            found.append(UnknownValue.of(length, "length"))
        # A schedule's spans take the line's own earth until a row gives another.
        if earth and (not schedule or schedule.spans[0].earth.resistivity == earth.value):
            found.append(UnknownValue.of(earth, "earth"))
    found += _sags(path, given)
    for station in path.stations:
        found += _station_values(station.address, given)
        if f"{station.address}.capacitance" not in given:
            found += _apparatus_capacitors(station, given)
    return found


def _sags(path: Path, given: Mapping[str, Parameter]) -> Iterator[UnknownValue]:
    """One for each tower. Wires that state their own sag keep their ratio to it."""
    towers = {line.tower.name: line.tower for line in path.lines if not line.schedule}
    for name, tower in towers.items():
        sags = [each for each in given.values() if each.element == name and each.name == "sag"]
        if not sags:
            continue
        first = sags[0]
        moved = path.with_values({first.address: first.value / 2}).parameters()
        unmoved = {each.address for each in moved if each in sags}
        followers = {s.address: s.value / first.value for s in sags if s.address in unmoved}
        room = min((wire.height / wire.sag for wire in tower.wires if wire.sag), default=math.inf)
        unknown = UnknownValue.of(first, "sag")
        high = min(unknown.high, first.value * max(_HIGHEST_SAG * room, 1.0))
        yield replace(unknown, high=high, followers=followers)


def _station_values(station: str, given: Mapping[str, Parameter]) -> list[UnknownValue]:
    """Its own capacitance and resistance, or else its apparatus; and a resonance fitted before."""
    inside = [each for each in given.values() if each.element == station]
    earlier = [each for each in inside if each.owner.startswith(f"{station}.{_RESONANCE}")]
    earlier = [each for each in earlier if each.name in RESONANCE_PARTS]
    loads = [p for p in inside if p.name in ("capacitance", "impedance") and p not in earlier]
    own = [each for each in loads if each.owner == station]
    loads = own or [each for each in loads if each.name == "capacitance"]
    return [
        *(UnknownValue.of(each, "station") for each in loads),
        *(UnknownValue.of(each, "resonance") for each in earlier),
    ]


def _apparatus_capacitors(
    station: Substation, given: Mapping[str, Parameter]
) -> Iterator[UnknownValue]:
    """Of each apparatus whose circuit has just one, as the catalogue's typical ones have."""
    for apparatus in station.apparatus:
        inside = (each for a, each in given.items() if a.startswith(f"{apparatus.address}."))
        capacitors = [each for each in inside if each.kind == "part" and each.unit == "F"]
        capacitors = [each for each in capacitors if not each.wire]
        if len(capacitors) == 1:
            yield replace(UnknownValue.of(capacitors[0], "station"), element=station.address)


def resonance_address(path: Path, station: str) -> str:
    """Of a new apparatus in the station at this address."""
    taken = {each.address for s in path.stations for each in s.apparatus}
    names = [_RESONANCE, *(f"{_RESONANCE} {n}" for n in range(2, len(taken) + 2))]
    return next(f"{station}.{name}" for name in names if f"{station}.{name}" not in taken)


def resonance_unknowns(path: Path, station: str, parts: Iterable[float]) -> list[UnknownValue]:
    """For a series R-L-C in a station, which starts at these three values."""
    owner = resonance_address(path, station)
    return [
        UnknownValue.of(Parameter(f"{owner}.{name}", value, unit, element=station), "resonance")
        for (name, unit), value in zip(RESONANCE_PARTS.items(), parts, strict=True)
    ]


def with_apparatus(path: Path, added: Mapping[str, Mapping[str, float]]) -> Path:
    """With a new apparatus of these attributes in each station, by the station's address."""
    if not added:
        return path
    root = tag_of(path).copy()
    assign_addresses(root)
    for station in root.children("station"):
        if attributes := added.get(station.address):
            name = resonance_address(path, station.address).removeprefix(f"{station.address}.")
            station.inside.append(tag_of(Apparatus(name=name, **attributes)))  # type: ignore[arg-type]
    return with_run_of(path, path_of(root, path.state, dict(path.values)))
