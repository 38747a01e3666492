"""What one tuning minimises: its goal at ports or at meters, within a limit on the loss."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from hfpath.analysis.probes.probe_points import as_names
from hfpath.analysis.tuning.goals import (
    GOALS,
    LEAST_COST,
    Entry,
    Goal,
    choose_goal,
    port_indices,
)
from hfpath.analysis.tuning.meters import (
    Meter,
    choose_meters,
    hybrid_pin,
    meter_reflections,
    with_meters,
)
from hfpath.analysis.tuning.reduced_circuit import Indices
from hfpath.analysis.tuning.tuned_state import TunedState
from hfpath.engines import native
from hfpath.errors import InputError, option, quote
from hfpath.generators.path_circuit import build_circuit
from hfpath.models.equipment.hybrids import SEND
from hfpath.models.path import CarrierCoupling, ResolvedPath, port_index
from hfpath.netlists.circuit import Circuit
from hfpath.numerics.arrays import ComplexArray, RealArray
from hfpath.quantities import to_si

_MOST_LOSS = 200.0  # dB
_SLACK = 1e-5  # dB, so that the present values count as no rise

Readings = dict[str, ComplexArray]  # reflection or transmission factors, by where they are taken


@dataclass(frozen=True)
class Objective:
    """The goal is taken at the ``meters`` if there are any, and else at the ``entries`` of S.

    ``losses`` are the entries whose attenuation is shown. It may reach ``max_loss``, and rise by
    ``max_loss_rise`` at any frequency, both in dB.
    """

    goal: Goal
    entries: Sequence[Entry]
    meters: Sequence[Meter]
    losses: Sequence[Entry]
    max_loss: float | None
    max_loss_rise: float | None

    @property
    def limits(self) -> int:
        """How many losses are limited in each state."""
        return 0 if self.max_loss is None and self.max_loss_rise is None else len(self.losses)

    def reduce(self, path: ResolvedPath, model: TunedState, frequency: RealArray) -> None:
        if self.meters:
            metered, entries = with_meters(path, model.circuit, self.meters)
            model.add_multiport(metered, entries, frequency)
        else:
            model.reduce(self.entries, frequency, on_bench=self.goal.on_bench)
        if self.limits:
            model.add_multiport(model.circuit, self.losses, frequency)

    def ceilings(self, paths: Sequence[ResolvedPath], frequency: RealArray) -> RealArray:
        """The most that each limited loss may be, in dB, shaped (frequency, state and loss)."""
        shape = (len(frequency), self.limits * len(paths))
        most = np.full(shape, np.inf if self.max_loss is None else self.max_loss)
        if self.max_loss_rise is None:
            return most
        present = [_entries(build_circuit(path), self.losses, frequency) for path in paths]
        before = np.column_stack([each[entry] for each in present for entry in self.losses])
        return np.minimum(most, GOALS["loss"].figure(before) + self.max_loss_rise + _SLACK)

    def searched(
        self, model: TunedState, values: RealArray, points: Indices
    ) -> tuple[ComplexArray, ComplexArray]:
        """The goal's factors and those of the limited losses, shaped (row, frequency, case)."""
        s = model.scattering(values, points)
        own, limited = np.split(s, [s.shape[2] - self.limits], axis=2)
        with np.errstate(invalid="ignore"):  # NaN stands for a design that does not exist
            return meter_reflections(own) if self.meters else own, limited

    def cost(
        self, models: Sequence[TunedState], ceilings: RealArray, values: RealArray, points: Indices
    ) -> RealArray:
        """The goal's costs, and after them each limited loss as a power ratio to its limit."""
        found = zip(*(self.searched(model, values, points) for model in models), strict=True)
        own, limited = (np.concatenate(states, axis=2) for states in found)
        over_limit = GOALS["loss"].cost(limited) / 10 ** (ceilings[points] / 10)
        costs = np.concatenate([np.maximum(self.goal.cost(own), LEAST_COST), over_limit], axis=2)
        return np.asarray(np.where(np.isnan(costs), np.inf, costs))

    def solved(
        self, path: ResolvedPath, model: TunedState, circuit: Circuit, frequency: RealArray
    ) -> tuple[Readings, Readings]:
        """The goal's factors and those of the losses, from an ordinary solution of ``circuit``."""
        at_ports = [] if self.meters or self.goal.on_bench else self.entries
        names = [port.name for port in path.ports]
        factors = _entries(circuit, [*at_ports, *self.losses], frequency)
        own, losses = (
            {names[i] if i == j else f"{names[j]} to {names[i]}": factors[i, j] for i, j in entries}
            for entries in (at_ports, self.losses)
        )
        if self.goal.on_bench:
            own = {b.title: native.solve(b, frequency)[:, 0, 0] for b in model.benches(circuit)}
        for meter in self.meters:
            sender = names[meter.sender]
            where = sender if meter.point == sender else f"{meter.point} from {sender}"
            own[where] = meter.read(path, circuit, frequency)
        return own, losses


def _entries(
    circuit: Circuit, entries: Sequence[Entry], frequency: RealArray
) -> dict[Entry, ComplexArray]:
    if not (used := sorted({port for entry in entries for port in entry})):
        return {}
    s = native.solve(circuit, frequency, ports=used)
    return {(i, j): s[:, used.index(i), used.index(j)] for i, j in entries}


def choose_objective(
    path: ResolvedPath,
    goal: str,
    frequency: RealArray,
    *,
    ports: object,
    points: Iterable[str] | str | None,
    loss_ports: object,
    max_loss: float | str | None,
    max_loss_rise: float | str | None,
) -> Objective:
    """From the arguments of ``tune``."""
    aim, entries = choose_goal(path, goal, ports)
    meters: list[Meter] = []
    if names := as_names(points):
        if goal != "reflection":
            raise InputError(
                f"{option('points', flag='point')} is for the reflected power",
                f"Leave it out, or give {option('goal', 'reflection')}.",
            )
        meters = choose_meters(path, names, port_indices(path, ports))
    if loss_ports is not None:
        sender, *receivers = port_indices(path, loss_ports) or [0]
        if not (losses := [(receiver, sender) for receiver in receivers]):
            raise InputError(
                f"{option('loss_ports')} needs two ports or more",
                "Name the sender, and then the receivers.",
            )
    elif goal == "loss":
        losses = entries
    else:
        senders = [meter.sender for meter in meters] or [sender for _, sender in entries]
        wanted = (each for s in dict.fromkeys(senders) for each in _wanted(path, s, frequency))
        losses = [entry for entry in wanted if entry not in entries]  # an isolation is no loss
    limits = _decibels(max_loss, "max_loss"), _decibels(max_loss_rise, "max_loss_rise")
    if limits != (None, None) and not losses:
        raise InputError(
            "there is no receiver, so there is no loss to limit",
            f"Name the sender and a receiver with {option('loss_ports')}."
            if len(path.ports) > 1
            else "Give the path a second port.",
        )
    return Objective(aim, entries, meters, losses, *limits)


def _decibels(given: float | str | None, keyword: str) -> float | None:
    if given is None:
        return None
    if not 0 <= (value := to_si(given, "dB", keyword)) <= _MOST_LOSS:
        raise InputError(f"{option(keyword)} is {quote(given)}", f"Give 0 to {_MOST_LOSS:g} dB.")
    return value


def _wanted(path: ResolvedPath, sender: int, frequency: RealArray) -> list[Entry]:
    """The ways that a sender's signal is meant to take.

    They are those of its channels, or else from the first port to the second, or else to the
    receiver at another place that gets the most.
    """
    source = path.ports[sender]
    named = [
        name for c in path.settings.channels if c.sender == source.name for name in c.receivers
    ]
    if named:
        return [(port_index(path, name), sender) for name in dict.fromkeys(named)]
    places = [p.point.place if isinstance(p, CarrierCoupling) else None for p in path.ports]
    others = [port for port in range(len(places)) if port != sender]
    far = [port for port in others if places[port] is None or places[port] != places[sender]]
    if sender == 0 and 1 in far:
        return [(1, 0)]
    listening = [port for port in far if hybrid_pin(path, port) != SEND]
    if len(candidates := listening or far or others) < 2:
        return [(port, sender) for port in candidates]
    middle = frequency[[len(frequency) // 2]]
    s = native.solve(build_circuit(path), middle, ports=[sender, *candidates])
    return [(candidates[abs(s[0, 1:, 0]).argmax()], sender)]
