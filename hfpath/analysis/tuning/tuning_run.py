"""``tune``: from the arguments to the search, and from its values to a confirmed answer."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from hfpath.analysis.adjustable_parts import overriding_parts
from hfpath.analysis.preparation import prepare
from hfpath.analysis.result import PortName
from hfpath.analysis.states import States, chosen_states
from hfpath.analysis.sweep_warnings import coarse_sweep_warnings
from hfpath.analysis.tuning.allowed_values import AllowedValues, allowed_values, look_up, value_text
from hfpath.analysis.tuning.goals import GOALS
from hfpath.analysis.tuning.minimax import PROGRESS_STEPS, MinimaxSearch
from hfpath.analysis.tuning.objective import Objective, choose_objective
from hfpath.analysis.tuning.reduced_circuit import Indices
from hfpath.analysis.tuning.tuned_state import TunedState
from hfpath.analysis.tuning.tuning_result import TunedCurve, TunedPart, Tuning
from hfpath.description.roots import Path
from hfpath.errors import InputError, SimulatorError, option, quote
from hfpath.generators.path_circuit import build_circuit
from hfpath.models.path import CarrierCoupling, FrequencyGrid
from hfpath.models.spot_frequencies import SpotFrequencies, at_frequencies
from hfpath.netlists.circuit import Circuit
from hfpath.numerics.arrays import RealArray
from hfpath.progress import counts_to, listening, stage
from hfpath.quantities import format_quantity, to_range

MOST_TUNING_POINTS = 20_001
_LEAST_POINTS = 21
_DIGITS = 8  # of a written value
_AGREEMENT = 1e-6  # in S, between the reduced circuit and the whole one
_ON_BOUND = 1e-6  # of the range
_SLIGHT = 1e-5  # of the cost: 0.00004 dB
_NOTABLE_LOSS = 0.1  # dB


def tune(
    path: Path,
    parts: Mapping[str, object] | Iterable[str] | None = None,
    *,
    taps: Mapping[str, Iterable[object]] | None = None,
    series: Mapping[str, str] | str | None = None,
    goal: str = "reflection",
    band: object = None,
    frequency: ArrayLike | None = None,
    states: States = None,
    ports: Iterable[PortName] | PortName | None = None,
    points: Iterable[str] | str | None = None,
    max_loss: float | str | None = None,
    max_loss_rise: float | str | None = None,
    loss_ports: Iterable[PortName] | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> Tuning:
    """Choose the values of parts that make the worst case over a band and states the best.

    Parameters
    ----------
    path : Path
        It must hold no SPICE subcircuit.
    parts : dict or list
        Bounds by address, as for ``Path.with_values``: ``LT.L1``, ``tx.filter.L1``,
        ``LT.frequency``, or a single element's name. Bounds are text such as ``"1-3 mH"``, a pair
        in SI, or a share of the present value such as ``"20 %"``. None, or a plain list of
        addresses, allows from half to twice the present value.
    taps : dict, optional
        By address, the only values that are allowed.
    series : dict or str, optional
        ``E6``, ``E12``, ``E24``, ``E48`` or ``E96``, by address or for all of ``parts``. Only its
        values within the bounds are allowed.
    goal : {"reflection", "loss", "isolation", "blocking", "blocking-impedance"}
        Minimum reflected power or attenuation; maximum attenuation; or maximum resistance or
        magnitude of impedance in the tuned traps.
    band : str or pair, optional
        In Hz, or such as ``"148-152 kHz"``. It is solved at the sweep's step, and at 21 points or
        more. By default the path's sweep.
    frequency : float, str or array_like, optional
        Spot frequencies in Hz, in place of a band.
    states : str or list of str, optional
        The worst of these counts; None or ``""`` among them is the path with no state. By default
        only the state that the path is in.
    ports : list, optional
        By name or by number from 1. For reflection, those of which the worst counts; by default
        the first. Otherwise the sender and then the receivers; for loss by default the first two.
        Blocking between ports is their isolation.
    points : str or list of str, optional
        Points of a level sheet, such as ``tx.coax:equipment``. The reflected power is then what a
        meter reads there while ``ports`` send; by default a port of the point's own coupling.
    max_loss : float or str, optional
        In dB. Only values that keep the loss within it count, at every frequency and in each state.
    max_loss_rise : float or str, optional
        In dB. The same, for how far the loss may rise above its present value at any frequency.
    loss_ports : list, optional
        The sender and then the receivers of the loss that is shown and limited. By default the
        goal's sender, and the receivers of its channels or else the far end.
    progress : callable, optional
        Called with the steps that are done and their total.

    Returns
    -------
    Tuning
        The tuned ``path`` and ``values``, and the worst figure ``before`` and ``after``.
        ``loss_before`` and ``loss_after`` are the worst loss. Heed its ``warnings``.

    Examples
    --------
    >>> import hfpath as hf
    >>> path = hf.load("examples/tuning.xml")
    >>> taps = {"LTU.line-impedance": [300, 400, 500]}
    >>> tuning = hf.tune(path, {"tx.filter.L1": "150-400 uH"}, taps=taps, band="149-151 kHz")
    >>> tuning.values["LTU.line-impedance"], tuning.after < tuning.before
    (400.0, True)
    >>> hf.save(tuning.path, "tuned.xml")
    """
    if not isinstance(path, Path):
        raise InputError(
            f"{quote(path)} has no description", "Make one with hfpath.Path, or with hfpath.load."
        )
    grid, variants = _grid(path, band, frequency), _in_states(path, states)
    hertz = grid.frequencies()
    objective = choose_objective(
        path,
        goal,
        hertz,
        ports=ports,
        points=points,
        loss_ports=loss_ports,
        max_loss=max_loss,
        max_loss_rise=max_loss_rise,
    )
    aim, allowed = objective.goal, allowed_values(path, parts, taps, series)
    models = [TunedState(variant, allowed) for variant in variants]
    if unused := sorted(set.intersection(*(model.unused for model in models))):
        raise InputError(
            f"{quote(unused[0])} changes nothing in the circuit",
            "Check that the path uses it, and that no other value overrides it.",
        )
    for variant, model in zip(variants, models, strict=True):
        objective.reduce(variant, model, hertz)
    cost = partial(objective.cost, models, objective.ceilings(variants, hertz))
    limits = objective.limits * len(models)
    costly = sorted({place for model in models for place in model.redesigning})
    search = MinimaxSearch(cost, allowed, costly, len(hertz), limits)
    with listening(counts_to(progress, "steps")), stage("steps", PROGRESS_STEPS) as steps:
        best = search.run(lambda done: steps.advance(done - steps.finished))
    tuned = tuple(map(_tuned_part, allowed, best.tolist()))
    values = {part.address: part.after for part in tuned}

    curves: list[TunedCurve] = []
    losses: list[TunedCurve] = []
    notes = [*_part_warnings(tuned, allowed, cost, len(hertz), limits)]
    if goal == "reflection" and ports is None and not objective.meters:
        notes += _far_end_warnings(path, models)
    for variant, model in zip(variants, models, strict=True):
        prepared = prepare(variant, frequency=frequency)
        own, lost = _confirmed(variant, prepared.circuit, model, values, objective, hertz)
        curves += own
        losses += lost
        notes += _override_warnings(path, variant, allowed)
        notes += _unreached_warnings(variant, allowed)
        if not aim.on_bench:
            notes += coarse_sweep_warnings(model.circuit, grid)
        notes += prepared.warnings
    if search.cut_short:
        notes.append("There were too many steps to try all that promised more. Narrow the bounds.")
    found = Tuning(
        path=path.with_values(values),
        parts=tuned,
        goal=goal,
        quantity=aim.quantity,
        unit=aim.unit,
        least=aim.least,
        frequency=hertz,
        curves=tuple(curves),
        losses=tuple(losses),
        max_loss=objective.max_loss,
        max_loss_rise=objective.max_loss_rise,
    )
    notes[:0] = _loss_warnings(found, at_spots=isinstance(grid, SpotFrequencies))
    worse = (found.after - found.before) * (1 if aim.least else -1) > _SLIGHT * abs(found.before)
    if worse and found.max_loss is not None and (found.loss_before or 0.0) > found.max_loss:
        notes.append(f"The {aim.quantity} gets worse, for the sake of the limit on the loss.")
    elif worse:
        notes.append("The present values do better than any that are allowed.")
    return replace(found, warnings=tuple(dict.fromkeys(notes)))


def _grid(path: Path, band: object, frequency: ArrayLike | None) -> FrequencyGrid:
    grid = at_frequencies(path, frequency).sweep
    if band is not None:
        if frequency is not None:
            spots = option("frequency", flag="at")
            raise InputError(f"there are both {option('band')} and {spots}", "Give one of them.")
        low, high = to_range(band, "Hz", "band")
        at_frequencies(path, [low, high])  # checks them
        step = (grid.stop - grid.start) / max(grid.points - 1, 1) or math.inf
        grid = FrequencyGrid(
            low, high, max(math.ceil((high - low) / step - 1e-6) + 1, _LEAST_POINTS)
        )
    if grid.points > MOST_TUNING_POINTS:
        raise InputError(
            f"tuning takes at most {MOST_TUNING_POINTS} points, not {grid.points}",
            "Narrow the band, or give the sweep fewer points.",
        )
    return grid


def _in_states(path: Path, states: States) -> list[Path]:
    if states is None:
        return [path]
    found = [path.in_state(name) for name in chosen_states(path, states)]
    for variant in found:
        if [port.name for port in variant.ports] != [port.name for port in path.ports]:
            raise InputError(
                f"state {quote(variant.state)} changes the ports", "Tune it by itself."
            )
    return found


def _tuned_part(allowed: AllowedValues, value: float) -> TunedPart:
    share, bound = float(allowed.share(np.array(value))), ""
    if len(allowed.steps) not in (1, 2):  # of two taps, each is a bound
        bound = "lower" if share < _ON_BOUND else "upper" if share > 1 - _ON_BOUND else ""
    if bound:
        value = allowed.low if bound == "lower" else allowed.high
    elif not allowed.steps and value != allowed.present:
        value = min(max(float(f"{value:.{_DIGITS}g}"), allowed.low), allowed.high)
    limits = (allowed.low, allowed.high, allowed.steps, allowed.series)
    return TunedPart(allowed.address, allowed.unit, allowed.present, value, *limits, bound)


def _part_warnings(
    parts: Sequence[TunedPart],
    allowed: Sequence[AllowedValues],
    cost: Callable[[RealArray, Indices], RealArray],
    points: int,
    limits: int,
) -> Iterator[str]:
    for place, part in enumerate(parts):
        rows = np.tile([each.after for each in parts], (3, 1))
        rows[1:, place] = allowed[place].low, allowed[place].high
        cases = cost(rows, np.arange(points))
        groups = np.split(cases, [cases.shape[2] - limits], axis=2)
        worst = [group.max(axis=(1, 2)) for group in groups if group.size]
        if part.low < part.high and all(w.max() < w.min() * (1 + _SLIGHT) for w in worst):
            yield (
                f"{quote(part.address)} has next to no effect on the worst case, so its value is "
                "arbitrary. Check the ports."
            )
        elif part.bound:
            yield (
                f"{quote(part.address)} ended on its {part.bound} bound, "
                f"{value_text(part.after, part.unit)}. A value beyond it may do better."
            )


def _loss_warnings(tuning: Tuning, *, at_spots: bool) -> Iterator[str]:
    """Over a band the worst loss counts. Spot frequencies are channels, and each counts."""
    if not tuning.within_limit:
        yield (
            "No values were found that keep the loss within its limit. These come nearest, with "
            f"up to {tuning.loss_after:.2f} dB."
        )
    changes = []
    for curve in tuning.losses:
        where = f"from {curve.where}" + (f" in state {quote(curve.state)}" if curve.state else "")
        changes.append((f"The worst loss {where}", curve.before.max(), curve.after.max()))
        if at_spots:
            texts = (f"The loss {where} at {format_quantity(f, 'Hz')}" for f in tuning.frequency)
            changes += zip(texts, curve.before, curve.after, strict=True)
    if risen := [each for each in changes if each[2] - each[1] > _NOTABLE_LOSS]:
        what, before, after = max(risen, key=lambda each: each[2])
        flags = f"{option('max_loss_rise')} or {option('max_loss')}"
        unlimited = tuning.max_loss is None and tuning.max_loss_rise is None
        remedy = f" Set a limit with {flags}." if unlimited else ""
        yield f"{what} rises from {before:.1f} to {after:.1f} dB.{remedy}"


def _override_warnings(path: Path, variant: Path, allowed: Sequence[AllowedValues]) -> list[str]:
    if variant.state == path.state:
        return []
    return [
        f"State {quote(variant.state or '')} had another value of {quote(each.address)}. "
        "The tuned one now holds there too."
        for each in allowed
        if look_up(variant, each.address).present != each.present
    ]


def _unreached_warnings(variant: Path, allowed: Sequence[AllowedValues]) -> Iterator[str]:
    parts = [each.address for each in allowed if each.is_part]
    state = f" in state {quote(variant.state)}" if variant.state else ""
    for own, shared in overriding_parts(variant, parts).items() if parts else ():
        yield f"{quote(own)} keeps its own value{state}, which outranks {quote(shared)}."


def _far_end_warnings(path: Path, models: Sequence[TunedState]) -> Iterator[str]:
    """A tuner is set by the reflection at its own end, but the default port may be at the other."""
    if not isinstance(first := path.ports[0], CarrierCoupling):
        return
    far = {each.name for each in path.couplings if each.point.place != first.point.place}
    if all(model.circuit.parts[index].owner in far for model in models for index in model.changing):
        yield (
            f"The reflection is taken at {quote(first.name)}, but what is tuned is at another end. "
            f"Name a port of that end with {option('ports')}."
        )


def _confirmed(
    path: Path,
    present: Circuit,
    model: TunedState,
    values: Mapping[str, float],
    objective: Objective,
    frequency: RealArray,
) -> tuple[list[TunedCurve], list[TunedCurve]]:
    """The goal's curves and the losses, from the whole description as it was and as it is tuned.

    The search is held to them.
    """
    before, lost_before = objective.solved(path, model, present, frequency)
    tuned = build_circuit(path.with_values(values))
    after, lost_after = objective.solved(path, model, tuned, frequency)
    row = np.array([list(values.values())])
    expected, _ = objective.searched(model, row, np.arange(len(frequency)))
    distance = abs(np.column_stack(list(after.values())) - expected[0]).max()
    if not distance <= _AGREEMENT:
        raise SimulatorError(
            f"the tuned description differs from what the search saw, by {distance:.1e} in S",
            "Narrow the bounds, or tune fewer values of one component at a time.",
        )
    figure, loss = objective.goal.figure, GOALS["loss"].figure
    return (
        [TunedCurve(path.state, at, figure(before[at]), figure(after[at])) for at in after],
        [
            TunedCurve(path.state, at, loss(lost_before[at]), loss(s))
            for at, s in lost_after.items()
        ],
    )
