"""The cases of a study: every combination of states, switches, weather and seeded drift."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any

from hfpath.description import conditions
from hfpath.description.roots import Path
from hfpath.description.xml_files import load
from hfpath.display_units import readable
from hfpath.errors import InputError
from hfpath.files import FileName
from hfpath.models import surveyed
from hfpath.models.lines.cables import CableSystem
from hfpath.models.lines.construction import IceSleeve
from hfpath.models.path import (
    CableLine,
    IcedStretch,
    OverheadLine,
    ResolvedPath,
    SwitchState,
)
from hfpath.models.topology import is_bare, switches_by_line

MOST_CASES = 1_000_000
MOST_SWITCHES = 12

Switches = tuple[tuple[str, SwitchState], ...]


@dataclass(frozen=True)
class Case:
    """One combination. None, or nothing, leaves a thing as described; sample 0 has no drift."""

    number: int
    state: str | None = None
    values: tuple[tuple[str, Any], ...] = ()
    switches: Switches = ()
    temperature: float | None = None
    ice: float | None = None
    earth: float | None = None
    sample: int = 0

    def __str__(self) -> str:
        amounts = (("", self.temperature, "degC"), ("ice ", self.ice, "m"))
        words = [
            *([f"state {self.state}"] if self.state else []),
            *(f"{address}={value}" for address, value in self.values),
            *(f"{place} {state}" for place, state in self.switches),
            *(what + readable(x, unit) for what, x, unit in amounts if x is not None),
            *([f"earth {self.earth:g} ohm*m"] if self.earth else []),
            *([f"sample {self.sample}"] if self.sample else []),
        ]
        return ", ".join(words) or "as described"


@dataclass(frozen=True)
class Plan:
    """What varies. Cases are made on demand, so that a million of them take no room."""

    source: FileName | Path
    fixed: Mapping[str, Any] = field(default_factory=dict)
    states: Sequence[str | None] = (None,)
    varied: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    switchings: Sequence[Switches] = ((),)
    temperatures: Sequence[float | None] = (None,)
    ices: Sequence[float | None] = (None,)
    earths: Sequence[float | None] = (None,)
    samples: int = 0

    @property
    def axes(self) -> dict[str, Sequence[Any]]:
        """By the name of a case's condition, or by the address of a varied value."""
        return {
            "state": self.states,
            **self.varied,
            "switches": self.switchings,
            "temperature": self.temperatures,
            "ice": self.ices,
            "earth": self.earths,
            "sample": range(self.samples + 1),
        }

    @property
    def count(self) -> int:
        return math.prod(map(len, self.axes.values()))

    def case(self, number: int) -> Case:
        """By its number, from 1. The last axis turns fastest."""
        rest, chosen = number - 1, []
        for axis in reversed(self.axes.values()):
            rest, index = divmod(rest, len(axis))
            chosen.append(axis[index])
        state, *values, switches, temperature, ice, earth, sample = reversed(chosen)
        named = tuple(zip(self.varied, values, strict=True))
        return Case(number, state, named, switches, temperature, ice, earth, sample)

    def read(self, case: Case) -> Path:
        """The description in the case's state, with its values."""
        return variant(self.source, case.state, {**self.fixed, **dict(case.values)})


def variant(source: FileName | Path, state: str | None, values: Mapping[str, Any]) -> Path:
    if isinstance(source, Path):
        return source._variant(state, values)
    return load(source, state=state, values=values)


def in_case(path: ResolvedPath, case: Case) -> ResolvedPath:
    """The path with the case's switches, weather and earth."""
    states = dict(case.switches)
    stations = tuple(
        replace(s, bays=tuple(replace(b, state=states.get(b.place, b.state)) for b in s.bays))
        for s in path.stations
    )
    lines = tuple(_line_in_case(line, case) for line in path.lines)
    cables = tuple(_cable_in_case(cable, case) for cable in path.cables)
    return path.altered(stations=stations, lines=lines, cables=cables)


def described_in_case(path: Path, case: Case) -> Path:
    """The same as ``in_case``, in the description: far slower, but it can be saved."""
    if case.switches:
        path = conditions.with_switches(path, dict(case.switches))
    if case.earth is not None:
        path = conditions.with_earth(path, case.earth)
    if case.temperature is not None:
        path = conditions.with_temperature(path, case.temperature)
    return path if case.ice is None else conditions.with_ice_throughout(path, case.ice)


def _line_in_case(line: OverheadLine, case: Case) -> OverheadLine:
    if case.earth is not None:
        line = surveyed.over_earth(line, case.earth)
    if case.temperature is None and case.ice is None:
        return line
    if case.temperature is not None:
        line = replace(line, temperature=case.temperature)
    if case.ice is not None:
        coat = (IcedStretch(IceSleeve(case.ice), 0.0, line.length),)
        line = replace(line, ice=coat if case.ice else ())
    for _, uniform in surveyed.unlike_spans(line):
        surveyed.check_clearances(uniform)
    return line


def _cable_in_case(cable: CableLine, case: Case) -> CableLine:
    if case.earth is None or not isinstance(cable.medium, CableSystem):
        return cable
    return replace(cable, medium=replace(cable.medium, earth_resistivity=case.earth))


def switchings(path: ResolvedPath) -> list[Switches]:
    """Each way to set the switches, but for those that earth a line that is in service."""
    lines = [{place: not is_bare(s) for place, s in run.items()} for run in switches_by_line(path)]
    count = sum(map(len, lines))
    if not count:
        raise InputError("the path has no station to switch", "Add a <station> at each end.")
    if count > MOST_SWITCHES:
        raise InputError(
            f"the path has {count} switches, and the limit is {MOST_SWITCHES}",
            "Write the states that matter as <state> elements.",
        )
    return [sum(each, ()) for each in product(*map(_line_switchings, lines))]


def _line_switchings(loaded: Mapping[str, bool]) -> Iterator[Switches]:
    """A station whose impedance is not described cannot be put in service."""
    every: tuple[SwitchState, ...] = ("in-service", "open", "earthed")
    for states in product(*(every if known else every[1:] for known in loaded.values())):
        if not {"in-service", "earthed"} <= set(states):
            yield tuple(zip(loaded, states, strict=True))
