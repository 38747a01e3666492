"""Fit a model's lengths, earth and stations to the readings, and score what is left."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from hfpath.analysis.path_fit.readings import ATTENUATION, Readings, model_curves, trend
from hfpath.analysis.path_fit.reduced_multiport import ReducedMultiport, ScaledMultiport
from hfpath.analysis.path_fit.station_loads import LoadedMultiport
from hfpath.analysis.path_fit.unknowns import (
    FitModel,
    Unknown,
    UnknownFactor,
    UnknownName,
)
from hfpath.models.layout import WAVE_SPEED
from hfpath.numerics.arrays import ComplexArray, RealArray

Model = TypeVar("Model", bound=FitModel)
Values = Mapping[UnknownName, float]

# Errors of the model are alike from point to point, so more points than this prove no more.
INDEPENDENT_POINTS = 30

_MAX_LEVEL_ERROR_DB = 1.0  # a healthy path may be this far from its model (Shkarin, 6.3)
# A path that loses this much more than a healthy one is cut off. The meter then reads leaks and
# noise, so all that can be said is that the reading is smooth, and at least the second figure up.
_CUT_OFF_DB, _MIN_RISE_DB = 35.0, 15.0
# Larger differences count less than their square, so that one deep notch cannot lead the fit.
_SOFT_DB = 1.5
_TYPICAL_NOISE_DB = 0.3  # a residual of this size weighs as much as one prior standard deviation
_FINEST_DB = 0.05  # a smaller misfit is no better evidence
_STEPS_PER_WAVELENGTH = 12
_DIPS_FOLLOWED = 3
_MAX_EVALUATIONS = 12  # in one descent
_DIFFERENCE_STEP = 1e-5
_POINTS_AT_ONCE = 256
# The response is taken as linear in a station's logarithm, so one descent moves it only this far.
_STATION_STEP, _STATION_REACH = 0.01, 0.25
_STATION_RANGE = 2.5  # prior standard deviations
_MAX_STATION_ROUNDS, _SETTLED_STATION = 6, 0.03


def softened(gaps: RealArray) -> RealArray:
    return _SOFT_DB * np.arcsinh(gaps / _SOFT_DB)


@dataclass(frozen=True)
class Guess:
    """The ``values`` of a model's unknowns, and the logarithms of factors on earth and stations."""

    values: RealArray
    earth: float = 0.0
    stations: Values = field(default_factory=dict)
    cost: float = np.inf


class Priors(NamedTuple):
    """The fields of several unknowns, as arrays."""

    start: RealArray
    low: RealArray
    high: RealArray
    deviation: RealArray

    @classmethod
    def of(cls, *unknowns: Unknown) -> Priors:
        return cls(*np.array([(u.start, u.low, u.high, u.deviation) for u in unknowns]).T)

    def deviations(self, values: RealArray) -> RealArray:
        """How far each value is from its start, in prior standard deviations."""
        return (values - self.start) / self.deviation


@dataclass(frozen=True, eq=False)
class Problem(Generic[Model]):
    """Exact at its own ``earth`` and ``stations``. ``healthy_db`` is the usual attenuation.

    The ``others`` are further sweeps, in other states or at other ports, with the same unknowns.
    ``best_of`` and ``descend`` fit all together.
    """

    model: Model
    readings: Readings
    ports: tuple[int, ...]
    healthy_db: float = np.inf
    earth: float = 0.0
    stations: Values = field(default_factory=dict)
    others: tuple[Problem[Model], ...] = ()

    @property
    def sweeps(self) -> tuple[Problem[Model], ...]:
        return self, *self.others

    def around(self, guess: Guess, readings: Readings | None = None) -> Problem[Model]:
        # The earth is rounded, so that models share their modes.
        earth, readings = round(guess.earth * 8) / 8, readings or self.readings
        return replace(self, readings=readings, earth=earth, stations=guess.stations)

    @cached_property
    def multiport(self) -> ReducedMultiport | ScaledMultiport | LoadedMultiport:
        rest, scaled = self.model.with_stations(self.stations), self.model.scaled
        rest, cuts = scaled.opened(rest) if scaled else (rest, [])
        frequency, loads = self.readings.frequency, self.model.loads
        cuts += [port for load in loads for port in load.ports]
        reduced = ReducedMultiport.of(
            rest, self.model.segments, self.ports, frequency, self.earth, cuts
        )
        if loads:
            return LoadedMultiport(reduced, loads, frequency)
        return ScaledMultiport(reduced, scaled.transformers) if scaled else reduced

    @cached_property
    def shares(self) -> RealArray:
        return self.model.shares()

    @cached_property
    def priors(self) -> Priors:
        return Priors.of(*self.model.unknowns.values())

    @property
    def step(self) -> float:
        """A change of length small enough that no fit is stepped over."""
        highest = max(float(each.readings.frequency[-1]) for each in self.sweeps)
        return WAVE_SPEED / highest / _STEPS_PER_WAVELENGTH

    def bounded(self, values: RealArray) -> RealArray:
        return np.clip(values, self.priors.low, self.priors.high)

    def guess(self, known: Values | None = None) -> Guess:
        unknowns = self.model.unknowns.items()
        values = np.array([(known or {}).get(name, unknown.start) for name, unknown in unknowns])
        return Guess(self.bounded(values), self.earth, self.stations)

    def settings(self, values: RealArray) -> RealArray:
        """The multiport's: each segment's length, which is never negative, and then any factor."""
        settings = values @ self.shares
        lengths = settings[..., : len(self.model.segments)]
        lengths[lengths < 0] = 0.0
        return settings

    def scattering(self, guess: Guess) -> ComplexArray:
        return self.multiport.scattering(self.settings(guess.values[None]), guess.earth)[0]

    def curves(self, s: ComplexArray) -> dict[str, RealArray]:
        return model_curves(s, self.model.rest.ports[self.ports[0]].z0, self.readings.curves)

    def described_db(self) -> RealArray:
        """The attenuation with nothing fitted."""
        return self.curves(self.scattering(self.guess()))[ATTENUATION]

    @cached_property
    def cut_off(self) -> bool:
        return bool(np.median(self.described_db()) > self.healthy_db + _CUT_OFF_DB)

    def levelled(self, s: ComplexArray) -> dict[str, RealArray]:
        """The model's curves, with the attenuation moved as far as the model may be off."""
        curves, measured = self.curves(s), self.readings.curves.get(ATTENUATION)
        curves = self.readings.with_spans(curves, self.readings.span_shares(curves))
        if measured is None:
            return curves
        if self.cut_off:
            return curves | {ATTENUATION: np.broadcast_to(self._floor, s.shape[:-1])}
        known = np.isfinite(measured)
        gap = (measured - curves[ATTENUATION])[..., known]
        if self.model.added_loss:
            ratio = self.readings.frequency / self.readings.frequency.mean()
            basis = np.stack([np.ones(len(ratio)), ratio])
            level = np.clip(gap @ np.linalg.pinv(basis[:, known]) @ basis, 0.0, _CUT_OFF_DB)
        else:
            level = gap.mean(axis=-1, keepdims=True).clip(-_MAX_LEVEL_ERROR_DB, _MAX_LEVEL_ERROR_DB)
        return curves | {ATTENUATION: curves[ATTENUATION] + level}

    @cached_property
    def _floor(self) -> RealArray:
        frequency = self.readings.frequency
        course = trend(frequency, self.readings.curves[ATTENUATION], 1)(frequency)
        return np.maximum(course, self.healthy_db + _MIN_RISE_DB)

    def residuals(self, s: Sequence[ComplexArray], deviations: RealArray) -> RealArray:
        """Of each sweep's readings, and then of the unknowns, from their ``Priors.deviations``."""
        gaps = [
            softened(gap)
            for sweep, own in zip(self.sweeps, s, strict=True)
            for gap in sweep.readings.differences(sweep.levelled(own)).values()
        ]
        return np.concatenate([*gaps, deviations * _TYPICAL_NOISE_DB], axis=-1)


def best_of(
    problem: Problem[Model], guess: Guess, trials: RealArray, count: int = 1
) -> list[Guess]:
    """The deepest dips of the cost along a row of trial values."""
    trials = problem.bounded(trials)
    s = [each.multiport.scattering(each.settings(trials), guess.earth) for each in problem.sweeps]
    cost = (problem.residuals(s, problem.priors.deviations(trials)) ** 2).sum(axis=-1)
    padded = np.pad(cost, 1, constant_values=np.inf)
    dips = np.flatnonzero((cost < padded[:-2]) & (cost <= padded[2:]))
    deepest = dips[np.argsort(cost[dips])[:count]]
    return [replace(guess, values=trials[index], cost=cost[index]) for index in deepest]


def scan(
    problem: Problem[Model], guess: Guess, shares: Values, reach: float, count: int = 1
) -> list[Guess]:
    """Move the named lengths together, each by its share of up to ``reach`` either way."""
    direction = np.array([shares.get(name, 0.0) for name in problem.model.unknowns])
    steps = int(reach / problem.step)
    moves = np.arange(-steps, steps + 1) * problem.step
    return best_of(problem, guess, guess.values + np.outer(moves, direction), count)


def scan_lines(problem: Problem[Model], guesses: list[Guess]) -> list[Guess]:
    """Ripple repeats with length, so each long line is scanned before any descent."""
    reaches = {name: u.high - u.start for name, u in problem.model.lengths.items() if u.line}
    long_lines = [name for name in reaches if reaches[name] > problem.step]
    longest_first = sorted(long_lines, key=reaches.__getitem__)[::-1]
    # Each line's best length depends on the others', so several lines are gone through twice.
    rounds = 2 if len(long_lines) > 1 else 1
    for name in longest_first * rounds:
        found = (
            new
            for old in guesses
            for new in scan(problem, old, {name: 1.0}, reaches[name], _DIPS_FOLLOWED)
        )
        guesses = sorted(found, key=lambda guess: guess.cost)[:_DIPS_FOLLOWED]
    return guesses


def _station_jacobian(problem: Problem[Model], guess: Guess, stations: Values) -> ComplexArray:
    if not stations:
        return np.zeros((0, len(problem.readings.frequency), len(problem.ports)), complex)
    here = problem.scattering(guess)
    stepped = ({**guess.stations, name: now + _STATION_STEP} for name, now in stations.items())
    there = [replace(problem, stations=each).scattering(guess) for each in stepped]
    return (np.array(there, complex).reshape(-1, *here.shape) - here) / _STATION_STEP


def _within_reach(logarithm: float, deviation: float) -> UnknownFactor:
    """A station's unknown in one descent."""
    widest = _STATION_RANGE * deviation
    low, high = np.clip([logarithm - _STATION_REACH, logarithm + _STATION_REACH], -widest, widest)
    return UnknownFactor(low=low, high=high, deviation=deviation)


def descend(
    problem: Problem[Model],
    guess: Guess,
    *,
    fit_stations: bool = False,
    evaluations: int = _MAX_EVALUATIONS,
) -> Guess:
    """To the nearest minimum. The vector holds the unknowns, the earth and then the stations."""
    from scipy.optimize import least_squares

    model, count = problem.model, len(guess.values)
    stations = {name: guess.stations.get(name, 0.0) for name in model.stations if fit_stations}
    reachable = (_within_reach(x, model.stations[name].deviation) for name, x in stations.items())
    priors = Priors.of(*model.unknowns.values(), model.earth, *reachable)
    by_stations = [_station_jacobian(each, guess, stations) for each in problem.sweeps]
    start = np.array([*guess.values, guess.earth, *stations.values()])
    scale = np.minimum(priors.high - priors.low, problem.step)
    scale[len(model.lengths) : count] = [unknown.step for unknown in model.factor.values()]
    steps = np.vstack([np.zeros(len(scale)), np.diag(_DIFFERENCE_STEP * scale)])
    jacobians: dict[bytes, RealArray] = {}

    def stepped(sweep: Problem[Model], by_station: ComplexArray, vector: RealArray) -> ComplexArray:
        """S at the vector, and then with each unknown one small step on."""
        s, by_setting = sweep.multiport.jacobian(sweep.settings(vector[:count]), vector[count])
        s = s + np.tensordot((vector - start)[count + 1 :], by_station, 1)
        by_value, by_earth = np.tensordot(sweep.shares, by_setting[:-1], 1), by_setting[-1:]
        return s + np.tensordot(steps, np.concatenate([by_value, by_earth, by_station]), 1)

    def residuals(moves: RealArray) -> RealArray:
        vector = start + (moves - 1) * scale
        s = [stepped(*pair, vector) for pair in zip(problem.sweeps, by_stations, strict=True)]
        found = problem.residuals(s, priors.deviations(vector + steps))
        jacobians[moves.tobytes()] = ((found[1:] - found[0]) / _DIFFERENCE_STEP).T
        return found[0]

    # Moves count from 1, because the solver's first step is as long as its start vector.
    found = least_squares(
        residuals,
        np.ones(len(start)),
        lambda moves: jacobians[moves.tobytes()],
        bounds=(1 + (priors.low - start) / scale, 1 + (priors.high - start) / scale),
        ftol=2e-3,
        max_nfev=evaluations,
    )
    vector = np.clip(start + (found.x - 1) * scale, priors.low, priors.high)
    moved = dict(zip(stations, vector[count + 1 :].tolist(), strict=True))
    return Guess(vector[:count], float(vector[count]), {**guess.stations, **moved}, 2 * found.cost)


@dataclass(frozen=True, eq=False)
class Fit(Generic[Model]):
    """``score`` is minus the logarithm of the likelihood, for noise of unknown size."""

    problem: Problem[Model]
    guess: Guess
    curves: dict[str, RealArray]
    misfit: dict[str, float]
    score: float

    @classmethod
    def of(cls, problem: Problem[Model], guess: Guess) -> Fit[Model]:
        readings, model = problem.readings, problem.model
        curves = problem.levelled(problem.scattering(guess))
        misfit = readings.misfit(readings.differences(curves))
        points = min(len(readings.frequency), INDEPENDENT_POINTS)
        of_readings = sum(points * np.log(np.hypot(rms, _FINEST_DB)) for rms in misfit.values())
        deviations = [
            *problem.priors.deviations(guess.values),
            guess.earth / model.earth.deviation,
            *(x / model.stations[name].deviation for name, x in guess.stations.items()),
        ]
        of_priors = np.square(deviations).sum() / 2
        return cls(problem, guess, curves, misfit, float(of_readings + of_priors + model.penalty))

    @property
    def model(self) -> Model:
        return self.problem.model

    @property
    def noise(self) -> dict[str, float]:
        readings = self.problem.readings
        return readings.noise(readings.differences(self.curves))

    @property
    def values(self) -> dict[UnknownName, float]:
        return dict(zip(self.model.unknowns, self.guess.values.tolist(), strict=True))

    @property
    def line_lengths(self) -> dict[str, float]:
        """In m, by the names of the lines and cables."""
        return {u.line: self.values[name] for name, u in self.model.lengths.items() if u.line}

    def score_rise(self, name: UnknownName, value: float) -> float:
        """With this value for one unknown, and all else held."""
        values = np.array(list((self.values | {name: value}).values()))
        return Fit.of(self.problem, replace(self.guess, values=values)).score - self.score

    def standard_error(self, name: UnknownName, step: float) -> float:
        """By the score's curvature over ``step`` either way, with all else held."""
        rise = sum(self.score_rise(name, self.values[name] + move) for move in (-step, step))
        return step / float(np.sqrt(rise)) if rise > 0 else np.inf

    def curves_at(self, readings: Readings) -> dict[str, RealArray]:
        """The fitted model with no shift of level, at any number of frequencies."""
        blocks, parts = 1 + len(readings.frequency) // _POINTS_AT_ONCE, []
        for some in np.array_split(readings.frequency, blocks):
            problem = self.problem.around(self.guess, replace(readings, frequency=some))
            parts.append(problem.curves(problem.scattering(self.guess)))
        curves = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
        return readings.with_spans(curves, readings.span_shares(curves))

    def level_at(self, frequency: RealArray) -> RealArray:
        """The shift of the attenuation, which ``curves_at`` leaves out."""
        own = self.problem.readings
        curves = self.problem.curves(self.problem.scattering(self.guess))
        unshifted = own.with_spans(curves, own.span_shares(curves))[ATTENUATION]
        return np.interp(frequency, own.frequency, self.curves[ATTENUATION] - unshifted)


def refined(fit: Fit[Model], readings: Readings) -> Fit[Model]:
    """With the stations fitted too, and at last on these readings, which are more."""
    problem, guess = fit.problem, fit.guess
    for _ in range(_MAX_STATION_ROUNDS):
        problem = problem.around(guess)
        guess = descend(problem, scan_lines(problem, [guess])[0], fit_stations=True)
        moves = (abs(x - problem.stations.get(name, 0.0)) for name, x in guess.stations.items())
        if max(moves, default=0.0) < _SETTLED_STATION:
            break
    problem = problem.around(guess, readings)
    return Fit.of(problem, descend(problem, guess))
