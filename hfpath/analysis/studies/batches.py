"""A few cases as one job for a worker, which needs none of the user's files."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

import numpy as np

from hfpath.analysis.preparation import prepare
from hfpath.analysis.studies.any_station import over_any_station
from hfpath.analysis.studies.cases import Case, Plan, in_case
from hfpath.analysis.studies.envelope import Envelope, channel_ripple
from hfpath.analysis.studies.scheme_choices import Choice, with_choice
from hfpath.analysis.studies.tolerances import Tolerances
from hfpath.description.roots import Path
from hfpath.engines import native
from hfpath.errors import HfpathError, InputError
from hfpath.generators.path_circuit import build_circuit
from hfpath.models.equipment.testbench import loss_db
from hfpath.models.path import FrequencyGrid, ResolvedPath

FIGURES = (
    "mean_attenuation_db",
    "highest_attenuation_db",
    "ripple_db",
    "return_loss_db",
    "lowest_attenuation_db",
)

# In dB: the maximum attenuation and ripple, and the minimum return loss.
Limits = tuple[float | None, float | None, float | None]


@dataclass(frozen=True)
class Setup:
    """What all the cases of a study share."""

    sweep: FrequencyGrid
    ports: tuple[int, int]
    port_names: tuple[str, ...]
    channel_width: float
    tolerances: Tolerances
    isolation: bool = False
    limits: Limits = (None, None, None)
    unknown_stations: tuple[str, ...] = ()


@dataclass(frozen=True)
class Batch:
    """``choice`` is None for the couplings as described."""

    setup: Setup
    path: ResolvedPath
    choice: Choice | None
    cases: tuple[Case, ...]

    def split(self) -> list[Batch]:
        return [replace(self, cases=(case,)) for case in self.cases]


@dataclass
class Outcome:
    """By case number: the FIGURES of each solved case, and the error of each other.

    ``warnings`` are those of the cases' descriptions, each with the first case that has it.
    """

    envelope: Envelope | None = None
    figures: dict[int, tuple[float, ...]] = field(default_factory=dict)
    errors: dict[int, HfpathError | str] = field(default_factory=dict)
    warnings: dict[str, int] = field(default_factory=dict)


def batches(
    plan: Plan, setup: Setup, choices: Sequence[Choice | None], size: int
) -> Iterator[Batch | tuple[Sequence[Case], HfpathError]]:
    """The jobs, and in their place the cases whose description does not load."""
    if setup.tolerances.parameters:
        size = 1  # each sample has a description of its own
    cases = map(plan.case, range(1, plan.count + 1))
    for _, alike in groupby(cases, lambda case: (case.state, case.values)):
        nominal: Path | None = None
        for _, numbered in groupby(enumerate(alike), lambda pair: pair[0] // size):
            some = tuple(case for _, case in numbered)
            try:
                nominal = nominal or plan.read(some[0])
                path = _comparable(setup.tolerances.drifted_path(nominal, some[0].sample), setup)
            except HfpathError as error:
                yield some, error.with_traceback(None)
            else:
                yield from (Batch(setup, path, choice, some) for choice in choices)


def _comparable(path: ResolvedPath, setup: Setup) -> ResolvedPath:
    if path.sweep != setup.sweep or tuple(p.name for p in path.ports) != setup.port_names:
        raise InputError(
            "this case changes the sweep or the ports", "Run it as a study of its own."
        )
    return path.altered()  # without its description, which a worker does not need


def solve_batch(batch: Batch) -> Outcome:
    outcome = Outcome()
    for case in batch.cases:
        try:
            one, warnings = _solve(batch, case)
        except HfpathError as error:
            outcome.errors[case.number] = error.with_traceback(None)
            continue
        for text in warnings:
            outcome.warnings.setdefault(text, case.number)
        outcome.envelope = outcome.envelope.merged(one) if outcome.envelope else one
        ripple = np.fmax.reduce(one.ripple_db)
        figures = (one.highest_db.mean(), one.highest_db.max(), ripple, one.return_loss_db.min())
        outcome.figures[case.number] = tuple(map(float, (*figures, one.lowest_db.min())))
    return outcome


def _solve(batch: Batch, case: Case) -> tuple[Envelope, tuple[str, ...]]:
    setup, path = batch.setup, in_case(batch.path, case)
    if batch.choice:
        path = with_choice(path, setup.ports, batch.choice)
    frequency = setup.sweep.frequencies()
    warnings: tuple[str, ...]
    if batch.choice or case.sample:  # these repeat a case that has given its warnings
        circuit, warnings = setup.tolerances.drifted_circuit(build_circuit(path), case.sample), ()
    else:
        prepared = prepare(path, check_soil=False)
        circuit, warnings = prepared.circuit, prepared.warnings
    s = native.solve(circuit, frequency, ports=setup.ports)
    attenuation = loss_db(s[:, 1, 0])
    envelope = Envelope(
        attenuation,
        attenuation,
        np.full(len(frequency), case.number),
        channel_ripple(frequency, attenuation, setup.channel_width),
        loss_db(s[:, [0, 1], [0, 1]]).min(axis=1),
        setup.isolation,
    )
    if setup.unknown_stations:
        envelope = over_any_station(
            envelope,
            path,
            setup.unknown_stations,
            ports=setup.ports,
            frequency=frequency,
            channel_width=setup.channel_width,
            drifted=lambda opened: setup.tolerances.drifted_circuit(opened, case.sample),
        )
    return envelope, warnings
