"""What each assumption of the hand method hides on a path."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from hfpath.analysis.comparison import averaging_window, window_starts
from hfpath.analysis.hand_method import estimate
from hfpath.engines import native
from hfpath.errors import NotApplicable
from hfpath.generators.path_circuit import build_circuit
from hfpath.models.equipment.testbench import loss_db
from hfpath.models.layout import ripple_spacing
from hfpath.models.path import ResolvedPath, frequencies_of
from hfpath.models.topology import all_lines, port_pair
from hfpath.numerics.arrays import RealArray
from hfpath.results import AnalysisResult, Table
from hfpath.simplified.assumptions import broken_assumptions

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
    effect_db: RealArray = field(repr=False)
    share_db: float

    @property
    def mean_db(self) -> float:
        return float(self.effect_db.mean())

    @property
    def largest_db(self) -> float:
        return float(self.effect_db[np.abs(self.effect_db).argmax()])


@dataclass(frozen=True)
class Explanation(AnalysisResult):
    """Why a simulation differs from the hand method's estimate. ``explain`` makes it.

    Attributes
    ----------
    frequency, estimate_db : ndarray
        In Hz, and the hand method's attenuation there.
    simulated_db : ndarray
        The simulated attenuation, as the mean over one period of the ripple.
    findings : tuple of Finding
        Each assumption that the path breaks, with its ``name``, ``statement`` and ``share_db``.
    warnings : tuple of str
        What to know before trusting the figures.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.explain(hf.load("examples/book-5-2.xml"), "100 kHz").findings[0].name
    'bypass leak'
    """

    frequency: RealArray
    simulated_db: RealArray
    estimate_db: RealArray
    findings: tuple[Finding, ...]
    warnings: tuple[str, ...] = ()

    @property
    def difference_db(self) -> float:
        """The mean of simulation minus estimate."""
        return float(np.mean(self.simulated_db - self.estimate_db))

    @property
    def remainder_db(self) -> float:
        """What is left of that with every assumption imposed: the formulas' own approximations."""
        return self.difference_db - sum(finding.share_db for finding in self.findings)

    def _title(self) -> str:
        return f"Simulation minus estimate: {self.difference_db:+.2f} dB"

    def _answer(self) -> dict[str, object]:
        keys = ("name", "statement", "effect_db", "mean_db", "largest_db", "share_db")
        return {
            "frequency_hz": self.frequency,
            "simulated_mean_db": self.simulated_db,
            "difference_db": self.difference_db,
            "remainder_db": self.remainder_db,
            "findings": [{key: getattr(each, key) for key in keys} for each in self.findings],
        }

    def _tables(self) -> dict[str, Table]:
        header = ("name", "mean_db", "largest_db", "share_db", "statement")
        rows = ([getattr(each, key) for key in header] for each in self.findings)
        curves = {
            "frequency_hz": self.frequency,
            "simulated_mean_db": self.simulated_db,
            "estimate_db": self.estimate_db,
        }
        return {"findings": Table.of_rows(header, rows), "curves": Table.of_columns(curves)}

    def __repr__(self) -> str:
        rows = [f"  {each.name}: {each.share_db:+.2f} dB" for each in self.findings]
        head = f"<Explanation of {self.difference_db:+.2f} dB, simulation minus estimate"
        return "\n".join([head, *rows, f"  remainder: {self.remainder_db:+.2f} dB>"])


def explain(
    path: ResolvedPath, frequency: ArrayLike | None = None, *, ports: Sequence[object] | None = None
) -> Explanation:
    """Measure what each assumption of the hand method hides on a path.

    The native solver runs the path as it is, and again with each broken assumption made true.

    Parameters
    ----------
    path : Path
        The path, from `load` or made in Python.
    frequency : float, str or array_like, optional
        In Hz, or as text such as ``"100 kHz"``. By default the path's sweep.
    ports : pair of str or int, optional
        The sender and the receiver, by name or by number from 1. By default the first two.

    Returns
    -------
    Explanation
        ``difference_db`` is the mean of simulation minus estimate. Each of the ``findings`` has its
        ``share_db`` of that, and ``remainder_db`` is the rest.

    Raises
    ------
    NotApplicable
        Where there is no estimate, or where only ngspice can solve the path.

    Examples
    --------
    >>> import hfpath as hf
    >>> found = hf.explain(hf.load("examples/book-5-2.xml"), ["90 kHz", "100 kHz"])
    >>> found
    <Explanation of -9.66 dB, simulation minus estimate
      bypass leak: +2.18 dB
      station impedance: +2.42 dB
      branch resonance: -1.31 dB
      trap response: -6.30 dB
      filter response: -2.89 dB
      feeders: +0.02 dB
      sum of sections: -0.56 dB
      line figures: -2.58 dB
      remainder: -0.62 dB>
    """
    centres, samples = _sampling(path, frequency, ports)
    estimated = estimate(path, centres, ports=ports)
    real_circuit = build_circuit(path)
    if real_circuit.needs_ngspice:
        raise NotApplicable("the path holds a SPICE subcircuit, which the native solver cannot run")

    def attenuation(changed: ResolvedPath) -> RealArray:
        sender, receiver = port_pair(changed, estimated.ports)  # a change may drop other ports
        circuit = real_circuit if changed is path else build_circuit(changed)
        s = native.solve(circuit, samples.ravel())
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
        in_turn = loss_so_far - loss - assumption.added_db
        share = float(in_turn.mean())
        so_far, loss_so_far = onward, loss
        if max(np.abs(effect).max(), abs(share)) > _UNNOTICEABLE_DB:
            findings.append(
                Finding(assumption.cause_of(in_turn), assumption.statement, effect, share)
            )
    return Explanation(centres, real, estimated.attenuation_db, tuple(findings), estimated.warnings)


def _sampling(
    path: ResolvedPath, frequency: ArrayLike | None, ports: Sequence[object] | None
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
