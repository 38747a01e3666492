"""What a study gives."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import astuple, dataclass, field
from itertools import islice
from typing import Any

import numpy as np

from hfpath.analysis.studies.batches import FIGURES, Limits, Outcome, Setup
from hfpath.analysis.studies.cases import Case, Plan, described_in_case, in_case
from hfpath.analysis.studies.envelope import (
    ChannelBand,
    Envelope,
    NearestBand,
    channel_bands,
    nearest_band,
)
from hfpath.analysis.studies.scheme_choices import Choice
from hfpath.analysis.studies.selection import selected_numbers
from hfpath.analysis.studies.sensitivity import Sensitivity
from hfpath.analysis.studies.study_tables import (
    BAND_COLUMNS,
    case_row,
    case_rows,
    envelope_columns,
    ranking_notes,
    ranking_rows,
    ranking_table,
    sensitivity_rows,
    sensitivity_table,
    worst_table,
)
from hfpath.analysis.studies.tolerances import Drift
from hfpath.description.roots import Path
from hfpath.description.written_units import in_units_of
from hfpath.display import html_table
from hfpath.errors import HfpathError, InputError
from hfpath.generators.path_circuit import build_circuit
from hfpath.numerics.arrays import RealArray
from hfpath.quantities import to_si
from hfpath.results import AnalysisResult, Table

_MOST_FAILURES_SHOWN = 5
_NO_LIMITS = (None, None, None)


def limits_in_db(*limits: float | str | None) -> Limits:
    attenuation, ripple, return_loss = (
        limit if isinstance(limit, float | None) else to_si(limit, "dB", "a limit")
        for limit in limits
    )
    return attenuation, ripple, return_loss


class Tally:
    """The outcomes for one choice of wires. A case's row of FIGURES is NaN until it is solved."""

    def __init__(self, count: int) -> None:
        self.envelope: Envelope | None = None
        self.figures = np.full((count, len(FIGURES)), np.nan)
        self.errors: dict[int, HfpathError | str] = {}
        self.warnings: dict[str, int] = {}

    def add(self, outcome: Outcome) -> None:
        if outcome.envelope:
            self.envelope = outcome.envelope.merged(self.envelope or outcome.envelope)
        for number, figures in outcome.figures.items():
            self.figures[number - 1] = figures
        self.errors |= outcome.errors
        for text, number in outcome.warnings.items():
            if number < self.warnings.get(text, math.inf):
                # Entered afresh, so that a case's warnings keep their order whoever finishes first.
                self.warnings.pop(text, None)
                self.warnings[text] = number

    @property
    def solved(self) -> int:
        return int(np.sum(~np.isnan(self.figures[:, 0])))


@dataclass(frozen=True, eq=False)
class RankedScheme:
    """One way to couple, over the sweep and the cases, in dB.

    ``worst_db`` is the highest attenuation, and sets the rank. ``spread_db`` is the widest gap
    between two cases at one frequency. ``solved`` counts the cases behind the figures.
    """

    scheme: str
    wires: str
    described: bool
    solved: int
    mean_db: float
    worst_db: float
    spread_db: float
    ripple_db: float
    return_loss_db: float
    envelope: Envelope = field(repr=False)


def ranked(choice: Choice, described: bool, tally: Tally, envelope: Envelope) -> RankedScheme:
    return RankedScheme(
        choice.kind,
        choice.wires,
        described,
        tally.solved,
        float(np.nanmean(tally.figures[:, 0])),
        float(envelope.highest_db.max()),
        float((envelope.highest_db - envelope.lowest_db).max()),
        float(np.fmax.reduce(envelope.ripple_db)),
        float(envelope.return_loss_db.min()),
        envelope,
    )


@dataclass(frozen=True, eq=False, repr=False)
class Study(AnalysisResult):
    """A path over its cases, which are numbered from 1. ``study`` makes it.

    Attributes
    ----------
    path : Path
        The object that was studied; for a file, its path in the first of the states.
    frequency : ndarray
        In hertz.
    envelope : Envelope
        At each frequency, over the cases, in dB: ``lowest_db`` and ``highest_db`` attenuation, the
        number of the ``worst_case``, ``ripple_db`` in a channel, and minimum ``return_loss_db``.
    figures : dict of ndarray
        By name, one value in dB for each case: NaN if it failed or did not run.
    count, solved : int
        How many cases there are, and how many of them were solved.
    failures : dict
        The reason, by case number.
    interrupted : bool
        Whether Ctrl-C ended the study.
    ranking : tuple of RankedScheme
        Best first; empty without ``rank``. Mode 1 comes last, unless the path has weights.
    sensitivities : tuple of Sensitivity
        The largest effect first; empty without ``sensitivity``.
    sensitivity_figure : str or None
        The figure that they are of.
    warnings : tuple of str
        What to know before trusting the figures.

    Examples
    --------
    >>> import hfpath as hf
    >>> path = hf.load("examples/book-5-1.xml", values={"sweep.points": 11})
    >>> hf.study(path).to_dataframe("cases")["status"].tolist()
    ['solved', 'solved']
    """

    path: Path
    envelope: Envelope
    figures: dict[str, RealArray]
    count: int
    solved: int
    failures: dict[int, str]
    interrupted: bool
    ranking: tuple[RankedScheme, ...]
    _warnings: tuple[str, ...]
    _plan: Plan
    _setup: Setup
    sensitivities: tuple[Sensitivity, ...] = ()
    sensitivity_figure: str | None = None

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those of the description and the study, and then of cases that failed or did not run."""
        return (*self._warnings, *_unsolved_warnings(self))

    @property
    def frequency(self) -> RealArray:
        """In hertz."""
        return self._setup.sweep.frequencies()

    @property
    def ports(self) -> tuple[str, ...]:
        """The names of the sender and the receiver."""
        return tuple(self._setup.port_names[index] for index in self._setup.ports)

    @property
    def channel_width(self) -> float:
        """In hertz."""
        return self._setup.channel_width

    @property
    def unknown_stations(self) -> tuple[str, ...]:
        """The names of those that ``any_station`` has varied."""
        return self._setup.unknown_stations

    @property
    def worst_case(self) -> Case:
        """The case with the highest attenuation or, in a study of isolation, the lowest."""
        return self.case(int(self.envelope.worst_case[self.envelope.worst_point]))

    def case(self, number: int) -> Case:
        """The conditions of a case, by its number from 1."""
        if not 1 <= number <= self.count:
            raise InputError(f"there is no case {number}", f"Give 1 to {self.count}.")
        return self._plan.case(int(number))

    def sel(self, values: Mapping[str, Any] | None = None, **conditions: Any) -> tuple[Case, ...]:
        """The cases that meet all the given conditions. Each is a value, or a list of them.

        Parameters
        ----------
        values : mapping, optional
            By the addresses that the study varies.
        **conditions
            Any of ``state``, ``temperature``, ``ice``, ``earth``, ``sample``, and ``switches``,
            which maps places to their positions.

        Returns
        -------
        tuple of Case
            In the order of their ``number``, solved or not.

        Examples
        --------
        >>> import hfpath as hf
        >>> path = hf.load("examples/book-5-1.xml", values={"sweep.points": 11})
        >>> found = hf.study(path, ice=[0, "10 mm"])
        >>> [case.number for case in found.sel(state="open", ice=0.01)]
        [4]
        """
        wanted = {**(values or {}), **conditions}
        return tuple(map(self._plan.case, selected_numbers(self.path, self._plan, wanted)))

    def path_of(self, case: Case | int) -> Path:
        """The path that a case solved, with its switches, weather and drift written in.

        Parameters
        ----------
        case : Case or int
            The case, or its number.

        Returns
        -------
        Path
            To be simulated, probed or saved like any other.

        Examples
        --------
        >>> import hfpath as hf
        >>> path = hf.load("examples/book-5-1.xml", values={"sweep.points": 11})
        >>> found = hf.study(path, temperature=[-20, 35])
        >>> found.path_of(2).lines[0].temperature
        35.0
        """
        case, tolerances = self._own(case), self._setup.tolerances
        path = described_in_case(tolerances.drifted_path(self._plan.read(case), case.sample), case)
        drifts = tolerances.element_drifts(path, build_circuit(path), case.sample)
        values = {drift.address: drift.value for drift in drifts}
        return path.with_values(values) if values else path

    def drifts(self, case: Case | int) -> list[Drift]:
        """All that has moved in a case: its ``address``, ``wire``, ``percent`` and ``value``."""
        case, tolerances = self._own(case), self._setup.tolerances
        if not case.sample:
            return []
        nominal = self._plan.read(case)
        circuit = build_circuit(in_case(tolerances.drifted_path(nominal, case.sample), case))
        of_elements = tolerances.element_drifts(nominal, circuit, case.sample)
        return of_elements + tolerances.parameter_drifts(nominal, case.sample)

    def drift_percent(self, number: int) -> dict[str, float]:
        """The ``percent`` of each of a case's ``drifts``, by its name in the netlist."""
        return {drift.name: drift.percent for drift in self.drifts(number)}

    def _own(self, case: Case | int) -> Case:
        if not isinstance(case, Case):
            return self.case(case)
        if case != self.case(case.number):
            raise InputError(f"case {case.number} is of another study", "Take it from this one.")
        return case

    def bands(
        self,
        *,
        attenuation: float | str | None = None,
        ripple: float | str | None = None,
        return_loss: float | str | None = None,
    ) -> list[ChannelBand]:
        """Where a channel keeps within the limits in every solved case.

        Parameters
        ----------
        attenuation, ripple, return_loss : float or str, optional
            In dB: the maximum attenuation and ripple in a channel, and the minimum return loss.
            By default, those that the study was given.

        Returns
        -------
        list of ChannelBand
            Each has ``start`` and ``stop`` in hertz, and its worst figures in dB.
        """
        limits = limits_in_db(attenuation, ripple, return_loss)
        if limits == _NO_LIMITS:
            limits = self._setup.limits
        return channel_bands(self.frequency, self.envelope, self.channel_width, *limits)

    @property
    def nearest_band(self) -> NearestBand | None:
        """If no channel meets the study's limits: the nearest ``band``, and its ``misses_db``."""
        return nearest_band(self.frequency, self.envelope, self.channel_width, self._setup.limits)

    def __repr__(self) -> str:
        return f"<Study {self._title()}>"

    def _title(self) -> str:
        ports = " to ".join(self.ports)
        return f"{self.path.name}, {ports}: {self.solved} of {self.count} cases solved"

    def _answer(self) -> dict[str, object]:
        worst, bands = self.worst_case, asked_bands(self)
        drifts = self.drifts(worst)
        return {
            "name": self.path.name,
            "engine": "native",
            "ports": self.ports,
            "count": self.count,
            "solved": self.solved,
            "failed": len(self.failures),
            "interrupted": self.interrupted,
            "channel_width_hz": self.channel_width,
            "envelope": envelope_columns(self),
            "worst_case": {
                **case_row(self, worst),
                "frequency_hz": self.frequency[self.envelope.worst_point],
                "drift_percent": {drift.name: drift.percent for drift in drifts},
                "drifts": [drift._asdict() for drift in drifts],
            },
            "cases": list(case_rows(self)),
            "ranking": ranking_rows(self) or None,
            "bands": bands and [dict(zip(BAND_COLUMNS, astuple(b), strict=True)) for b in bands],
            "isolation": self.envelope.isolation,
            "nearest_band": _nearest_answer(self.nearest_band),
            "any_station": self.unknown_stations or None,
            "sensitivity_figure": self.sensitivity_figure,
            "sensitivities": sensitivity_rows(self) or None,
        }

    def _tables(self) -> dict[str, Table]:
        cases = (row.values() for row in case_rows(self))
        tables = {
            "envelope": Table.of_columns(envelope_columns(self)),
            "cases": Table.of_rows([*case_row(self, self.case(1))], map(tuple, cases)),
        }
        if self.ranking:
            tables["ranking"] = Table.of_records(ranking_rows(self))
        if (bands := asked_bands(self)) is not None:
            tables["bands"] = Table.of_rows(BAND_COLUMNS, map(astuple, bands))
        if self.sensitivities:
            tables["sensitivity"] = Table.of_records(sensitivity_rows(self))
        return tables

    def _repr_html_(self) -> str:
        title = " ".join(["Couplings, in dB (* as described).", *ranking_notes(self)])
        ranking = html_table(title, ranking_table(self))
        with in_units_of(self.path):
            warnings = [("warning", each) for each in self.warnings]
            worst = html_table(self._title(), [*warnings, *worst_table(self)])
            if self.sensitivities:
                worst += html_table(
                    f"Effects on {self.sensitivity_figure}", sensitivity_table(self)
                )
        return worst + ranking if self.ranking else worst


def _nearest_answer(nearest: NearestBand | None) -> dict[str, object] | None:
    if nearest is None:
        return None
    figures = dict(zip(BAND_COLUMNS, astuple(nearest.band), strict=True))
    return {**figures, "misses_db": nearest.misses_db}


def asked_bands(study: Study) -> list[ChannelBand] | None:
    """None if the study was given no limit."""
    return None if study._setup.limits == _NO_LIMITS else study.bands()


def _unsolved_warnings(study: Study) -> Iterator[str]:
    for number, reason in islice(study.failures.items(), _MOST_FAILURES_SHOWN):
        yield f"Case {number} ({study.case(number)}) failed: {reason}"
    if len(study.failures) > _MOST_FAILURES_SHOWN:
        yield f"{len(study.failures)} cases failed in all; the table of cases gives each reason."
    if study.solved < study.count:
        yield f"The results hold for {study.solved} of the {study.count} cases only."
    if any(each.solved < study.solved for each in study.ranking):
        yield "Some schemes have fewer solved cases than others, and are ranked after them."
