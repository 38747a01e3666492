"""Why a path's estimate differs from its simulation: what each assumption of the method hides."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hfpath.analysis.comparison import averaging_window, window_starts
from hfpath.arrays import RealArray
from hfpath.engines import native
from hfpath.generators.circuit import build_circuit
from hfpath.models.path import Path
from hfpath.models.testbench import loss_db
from hfpath.simplified.applicability import NotApplicable
from hfpath.simplified.assumptions import broken_assumptions
from hfpath.simplified.estimate import estimate, frequencies_of
from hfpath.simplified.formulas import ripple_spacing
from hfpath.simplified.route import all_lines, port_pair

_POINTS_IN_ALL = 400
_POINTS_PER_PERIOD = 6
_POINTS_PER_WINDOW = (8, 48)
_UNNOTICEABLE_DB = 0.02


@dataclass(frozen=True)
class Finding:
    """One broken assumption. Each figure is the real path's attenuation minus the assumed one's.

    ``effect_db`` is measured with this assumption alone imposed. Effects act on each other, so
    ``share_db`` is the mean effect with the earlier findings imposed too; shares add up.
    """

    name: str
    statement: str
    effect_db: RealArray
    share_db: float

    @property
    def mean_db(self) -> float:
        return float(self.effect_db.mean())

    @property
    def largest_db(self) -> float:
        return float(self.effect_db[np.abs(self.effect_db).argmax()])


@dataclass(frozen=True)
class Explanation:
    """Arrays follow ``frequency``; the simulated ones are means over one period of the ripple."""

    frequency: RealArray
    simulated_db: RealArray
    estimate_db: RealArray
    findings: tuple[Finding, ...]

    @property
    def difference_db(self) -> float:
        """The mean of simulation minus estimate."""
        return float(np.mean(self.simulated_db - self.estimate_db))

    @property
    def remainder_db(self) -> float:
        """What is left of that with every assumption imposed: the formulas' own approximations."""
        return self.difference_db - sum(finding.share_db for finding in self.findings)


def explain(
    path: Path, frequency: ArrayLike | None = None, *, ports: Sequence[str] | None = None
) -> Explanation:
    """Measure each broken assumption by the native solver, at frequencies in Hz or over the sweep.

    Raises NotApplicable where there is no estimate, or where only ngspice can solve the path.
    """
    sender, receiver = port_pair(path, ports)
    centres, samples = _sampling(path, frequency, ports)
    estimated = estimate(path, centres, ports=ports)
    if build_circuit(path).needs_ngspice:
        raise NotApplicable("the path holds a SPICE subcircuit, which the native solver cannot run")

    def attenuation(changed: Path) -> RealArray:
        s = native.solve(build_circuit(changed), samples.ravel())
        mean: RealArray = loss_db(s[:, receiver, sender]).reshape(samples.shape).mean(axis=1)
        return mean

    real = attenuation(path)
    so_far, loss_so_far = path, real
    findings = []
    for assumption in broken_assumptions(path, estimated):
        alone = attenuation(assumption.imposed_on(path)) if assumption.changes else real
        onward = assumption.imposed_on(so_far)
        loss = loss_so_far
        if assumption.changes:
            loss = alone if so_far is path else attenuation(onward)
        effect = real - alone - assumption.added_db
        share = float(np.mean(loss_so_far - loss - assumption.added_db))
        so_far, loss_so_far = onward, loss
        if max(np.abs(effect).max(), abs(share)) > _UNNOTICEABLE_DB:
            findings.append(Finding(assumption.name, assumption.statement, effect, share))
    return Explanation(centres, real, estimated.attenuation_db, tuple(findings))


def _sampling(
    path: Path, frequency: ArrayLike | None, ports: Sequence[str] | None
) -> tuple[RealArray, RealArray]:
    """The frequencies to report, and for each a row of frequencies across its window."""
    centres, window = frequencies_of(path, frequency), averaging_window(path, ports)
    count = 1
    if window:
        quickest = 2 * ripple_spacing(sum(line.length for line in all_lines(path)))
        count = int(np.clip(math.ceil(_POINTS_PER_PERIOD * window / quickest), *_POINTS_PER_WINDOW))
    if frequency is None and len(centres) * count > _POINTS_IN_ALL:
        centres = centres[np.linspace(0, len(centres) - 1, _POINTS_IN_ALL // count).astype(int)]
    low, high = min(path.sweep.start, centres.min()), max(path.sweep.stop, centres.max())
    starts = window_starts(centres, window, low, high)
    return centres, starts[:, None] + window * (np.arange(count) + 0.5) / count
