"""The wide search for a description's lengths, stations and resonances, on the reduced multiport.

The misfit has a valley for each half wavelength of a line's length, and a station's resonance that
the model lacks changes their order. So several valleys are carried into the search for resonances.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, product

import numpy as np

from hfpath.analysis.path_fit.described_unknowns import (
    resonance_address,
    resonance_unknowns,
    with_apparatus,
)
from hfpath.analysis.path_fit.description_fit import (
    DescriptionFit,
    DescriptionModel,
    fit_description,
)
from hfpath.analysis.path_fit.fitting import Guess, Problem, best_of, descend, scan
from hfpath.analysis.path_fit.station_loads import StationLoad
from hfpath.analysis.path_fit.unknowns import (
    MAX_CONDUCTOR_SECTIONS,
    FitModel,
    UnknownFactor,
    UnknownLength,
    UnknownName,
)
from hfpath.description.roots import Path
from hfpath.errors import InputError, option
from hfpath.generators.path_circuit import build_circuit
from hfpath.models.topology import all_lines

_SEARCH_POINTS = 96
_VALLEYS, _STARTS_PER_STATION, _DESCENT_EVALUATIONS = 4, 2, 25
# Trial resonances: so many frequencies across the band, with each capacitance in F and each Q.
_TRIAL_FREQUENCIES, _TRIAL_CAPACITANCES, _TRIAL_QS = 28, (0.15e-9, 0.6e-9, 2.4e-9), (6.0, 25.0)
_BEYOND_BAND, _OTHER_RESONANCE = 1.25, math.log(1.08)
# Ratios of costs. Below the first a resonance is kept at once. Within the second another valley
# is a rival, and within the third a resonance may still make it the deepest.
_PLAINLY_BETTER, _RIVAL, _HOPEFUL = 0.6, 1.25, 3.0
_TINY = 1e-9
_RESONANCE_SETTINGS = ("frequency", "capacitance", "q")


@dataclass(frozen=True, eq=False)
class _Solution:
    """``resonant`` are the stations that have a resonance in ``problem``."""

    resonant: frozenset[str]
    problem: Problem[FitModel]
    guess: Guess

    @property
    def named(self) -> dict[UnknownName, float]:
        return dict(zip(self.problem.model.unknowns, self.guess.values.tolist(), strict=True))


class ValleySearch:
    """Lengths, stations and one factor on the earths, with all other values as in ``values``."""

    def __init__(
        self, model: DescriptionModel, stations: Sequence[str], values: Mapping[str, float]
    ) -> None:
        self._model, self._stations = model, stations
        self._values = model.values(model.positions(values))
        self._lengths = {u.address: u for u in model.described if u.kind == "length"}
        self._earths = [u for u in model.described if u.kind == "earth"]
        capacitances = (u for u in model.described if u.kind == "station" and u.unit == "F")
        self._capacitances = {u.element: u for u in sorted(capacitances, key=lambda u: u.described)}
        self._sweeps = [sweep.sample(_SEARCH_POINTS) for sweep in model.sweeps]
        self._problems: dict[frozenset[str], Problem[FitModel]] = {}
        ends = np.array([sweep.readings.frequency[[0, -1]] for sweep in model.sweeps])
        self._band = math.log(ends.min() / _BEYOND_BAND), math.log(ends.max() * _BEYOND_BAND)

    @cached_property
    def _models(self) -> dict[str | None, FitModel]:
        """By state, with no resonance and with the stations' capacitances as described."""
        held = {u.address: self._values[u.address] for u in self._model.described}
        held |= {u.address: u.described for u in self._capacitances.values()}
        paths = replace(self._model, resonances={}).paths(held)
        return {state: self._fit_model(path) for state, path in paths.items()}

    def _fit_model(self, path: Path) -> FitModel:
        lines = [x.name for x in all_lines(path) if f"{x.address}.length" in self._lengths]
        model = FitModel.of_lines(path, lines)
        if model.wire_count > MAX_CONDUCTOR_SECTIONS:
            raise InputError(
                f"the lines whose lengths are fitted have {model.wire_count} wires in their "
                f"uniform sections, and a fit takes {MAX_CONDUCTOR_SECTIONS}",
                f"Keep the lengths of far lines as they are, with {option('hold')}.",
            )
        lengths: dict[UnknownName, UnknownLength] = {
            name: replace(
                model.lengths[name],
                start=u.start,
                low=u.low,
                high=u.high,
                deviation=u.start * u.deviation,
            )
            for name, u in self._lengths.items()
        }
        loaded = dict.fromkeys([*self._capacitances, *self._stations])
        # A trial apparatus shows which nodes are a station's busbars in this state.
        parts = build_circuit(
            with_apparatus(path, {s: {"capacitance": 1e-9} for s in loaded})
        ).parts
        loads = []
        for station in loaded:
            trial = f"{resonance_address(path, station)}.capacitance"
            busbars = tuple(part.nodes[0] for part in parts if part.parameter == trial)
            own = self._capacitances.get(station)
            loads.append(StationLoad(busbars=busbars, capacitance=own.described if own else 0.0))
        reach = math.log(6) if self._earths else _TINY
        earth = UnknownFactor(low=-reach, high=reach, deviation=1.0)
        return replace(model, lengths=lengths, stations={}, loads=tuple(loads), earth=earth)

    def _problem(self, resonant: frozenset[str]) -> Problem[FitModel]:
        if resonant not in self._problems:
            loaded = list(dict.fromkeys([*self._capacitances, *self._stations]))
            factor = dict(pair for s in loaded for pair in self._settings(s, s in resonant))
            problems = []
            for sweep in self._sweeps:
                model = self._models[sweep.state]
                pairs = zip(model.loads, loaded, strict=True)
                loads = tuple(replace(load, resonant=s in resonant) for load, s in pairs)
                model = replace(model, loads=loads, factor=factor)
                problems.append(Problem(model, sweep.readings, sweep.ports))
            self._problems[resonant] = replace(problems[0], others=tuple(problems[1:]))
        return self._problems[resonant]

    def _settings(
        self, station: str, resonant: bool
    ) -> Iterator[tuple[UnknownName, UnknownFactor]]:
        """The unknowns of a ``StationLoad``."""
        factor = UnknownFactor(low=-1.0, high=1.0, deviation=1.0)
        if own := self._capacitances.get(station):
            low, high = own.position(own.low), own.position(own.high)
            start = own.position(own.start)
            factor = UnknownFactor(start=start, low=low, high=high, deviation=own.deviation)
        yield f"{station} factor", factor
        if resonant:
            low, high = self._band
            frequency = UnknownFactor(start=(low + high) / 2, low=low - 1, high=high + 1, step=0.02)
            yield f"{station} frequency", frequency
            yield f"{station} capacitance", _logarithm_between(10e-12, 50e-9)
            yield f"{station} q", _logarithm_between(0.7, 200.0)

    def _descended(self, resonant: frozenset[str], guess: Guess) -> _Solution:
        self._model.progress.advance()
        problem = self._problem(resonant)
        found = descend(problem, guess, evaluations=_DESCENT_EVALUATIONS)
        return _Solution(resonant, problem, found)

    @property
    def _has_unknowns(self) -> bool:
        return bool(self._lengths or self._capacitances or self._stations)

    @cached_property
    def present(self) -> _Solution:
        """The minimum that is nearest to ``values``."""
        named: dict[UnknownName, float] = {name: self._values[name] for name in self._lengths}
        for station, own in self._capacitances.items():
            named[f"{station} factor"] = own.position(self._values[own.address])
        for station, parts in self._model.resonances.items():
            resistance, inductance, capacitance = (self._values[each.address] for each in parts)
            omega = 1 / math.sqrt(inductance * capacitance)
            settings = np.log([omega / (2 * math.pi), capacitance, omega * inductance / resistance])
            named |= {
                f"{station} {n}": x for n, x in zip(_RESONANCE_SETTINGS, settings, strict=True)
            }
        resonant = frozenset(self._model.resonances)
        return self._descended(resonant, self._problem(resonant).guess(named))

    def best(self) -> _Solution | None:
        """With those resonances that the data plainly calls for."""
        if not self._has_unknowns:
            return None
        problem = self._problem(frozenset())
        valleys = self._valleys(_Solution(frozenset(), problem, problem.guess()))
        while resonant := self._with_a_resonance(valleys):
            resonant = self._deepest([*resonant, *self._valleys(resonant[0])])
            if resonant[0].guess.cost > _PLAINLY_BETTER * valleys[0].guess.cost:
                break
            valleys = resonant
        return valleys[0]

    def others(self) -> list[_Solution]:
        """In other valleys than ``present``, or with one more resonance. The best come first."""
        if not self._has_unknowns:
            return []
        valleys = self._deepest([self.present, *self._valleys(self.present)])
        cost = valleys[0].guess.cost
        found = [
            *valleys,
            *self._with_a_resonance([v for v in valleys if v.guess.cost < _HOPEFUL * cost]),
        ]
        return sorted(found, key=lambda each: each.guess.cost)

    def is_rival(self, other: _Solution) -> bool:
        present = self.present
        alike = (
            other.resonant == present.resonant and other.guess.cost < _RIVAL * present.guess.cost
        )
        return alike and self.apart(self.lengths(other), self.lengths(present))

    def apart(self, values: Mapping[str, float], others: Mapping[str, float]) -> bool:
        """Whether two sets of lengths lie in different valleys."""
        step = self._problem(frozenset()).step
        return any(abs(values[name] - others[name]) > 2 * step for name in self._lengths)

    def lengths(self, solution: _Solution | None) -> dict[str, float]:
        return {name: solution.named[name] for name in self._lengths} if solution else {}

    def _deepest(self, found: Iterable[_Solution], count: int = _VALLEYS) -> list[_Solution]:
        """The best of each valley."""
        kept: list[_Solution] = []
        for each in sorted(found, key=lambda each: each.guess.cost):
            same = (k for k in kept if k.resonant == each.resonant)
            if len(kept) < count and all(self.apart(*map(self.lengths, (each, k))) for k in same):
                kept.append(each)
        return kept

    def _valleys(self, start: _Solution) -> list[_Solution]:
        """Each length is scanned between its bounds; and then the meeting point of each two."""
        problem, beam = start.problem, [start]
        reach: dict[UnknownName, float] = {a: u.high - u.low for a, u in self._lengths.items()}
        names = sorted((n for n in reach if reach[n] > problem.step), key=lambda n: -reach[n])
        moves: list[dict[UnknownName, float]] = [{name: 1.0} for name in names]
        if len(names) > 1:
            moves = [*moves, *({a: 1.0, b: -1.0} for a, b in combinations(names[:3], 2)), *moves]
        for move in moves:
            self._model.progress.advance()
            widest = min(reach[name] for name in move)
            dips = (g for old in beam for g in scan(problem, old.guess, move, widest, _VALLEYS))
            beam = self._deepest((replace(start, guess=g) for g in dips), _VALLEYS + len(names))
        return self._deepest(self._descended(start.resonant, each.guess) for each in beam)

    def _with_a_resonance(self, valleys: Sequence[_Solution]) -> list[_Solution]:
        """The best solutions with one more."""
        frequencies = np.linspace(*self._band, _TRIAL_FREQUENCIES)
        shapes = np.log(list(product(_TRIAL_CAPACITANCES, _TRIAL_QS)))
        starts = []
        for valley, station in product(valleys, self._stations):
            if station in valley.resonant:
                continue
            self._model.progress.advance()
            resonant = valley.resonant | {station}
            problem = self._problem(resonant)
            guess = replace(problem.guess(valley.named), earth=valley.guess.earth)
            first = list(problem.model.unknowns).index(f"{station} frequency")
            trials = np.tile(guess.values, (len(shapes) * len(frequencies), 1))
            trials[:, first : first + 3] = [(f, *shape) for shape in shapes for f in frequencies]
            dips: list[Guess] = []
            for dip in best_of(problem, guess, trials, len(trials)):
                if all(
                    abs(dip.values[first] - other.values[first]) > _OTHER_RESONANCE
                    for other in dips
                ):
                    dips.append(dip)
            starts += [(resonant, dip) for dip in dips[:_STARTS_PER_STATION]]
        starts.sort(key=lambda start: start[1].cost)
        return self._deepest(self._descended(*start) for start in starts[: 3 * _VALLEYS])

    def exact(self, solution: _Solution | None) -> DescriptionFit:
        """All the unknowns fitted on the exact circuit, from a solution of the search."""
        model, values = (
            self._model,
            {u.address: self._values[u.address] for u in self._model.described},
        )
        if solution:
            named = solution.named
            values |= self.lengths(solution)
            for earth in self._earths:
                values[earth.address] *= math.exp(solution.guess.earth)
            for station, own in self._capacitances.items():
                values[own.address] = own.value(named[f"{station} factor"])
            resonances = {}
            for station in (each for each in self._stations if each in solution.resonant):
                frequency, capacitance, q = (
                    math.exp(named[f"{station} {name}"]) for name in _RESONANCE_SETTINGS
                )
                omega = 2 * math.pi * frequency
                parts = 1 / (omega * capacitance * q), 1 / (omega**2 * capacitance), capacitance
                resonances[station] = resonance_unknowns(model.path, station, parts)
            model = replace(model, resonances=resonances)
        return fit_description(model, values)


def _logarithm_between(low: float, high: float) -> UnknownFactor:
    ends = math.log(low), math.log(high)
    return UnknownFactor(start=sum(ends) / 2, low=ends[0], high=ends[1], deviation=math.log(10))
