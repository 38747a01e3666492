"""What a diagnosis gives."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePath
from typing import Literal

import numpy as np

from hfpath.analysis.diagnosis.fitted_path import fitted_path
from hfpath.analysis.diagnosis.hypotheses import FaultFit, FaultUnknown, Kind
from hfpath.analysis.diagnosis.ripple import Ripple
from hfpath.analysis.path_fit.fitting import INDEPENDENT_POINTS
from hfpath.analysis.path_fit.readings import ATTENUATION, INPUT, Readings
from hfpath.description.roots import Path
from hfpath.models.path import ResolvedPath
from hfpath.numerics.arrays import RealArray
from hfpath.numerics.lumped import UNITS
from hfpath.results import AnalysisResult, Table

Verdict = Literal["healthy", "changed", "search"]
VERDICTS: dict[Verdict | None, str] = {
    "healthy": "Healthy",
    "changed": "Changed, but within the limit for a search",
    "search": "Search for a fault",
    None: "No verdict",
}

_ALIKE = 4.0  # a difference of scores: odds of about 50 to 1
_SAME_TUNING = 0.03


@dataclass(frozen=True, eq=False, kw_only=True)
class Candidate:
    """A supposed fault, fitted to the measurement.

    ``address`` is the faulty item's in the description, or the changed part's; None if there is
    no single one. ``distance`` is along a coax from the equipment, or along a line from its start;
    ``length`` is a branch's. Either is None where it has no meaning or the data does not show it.
    The misfits are r.m.s. A candidate is ``plausible`` if the data cannot tell it from the first.

    A plausible detuned trap or mistuned filter has ``values``: each changed part's in ohm, H or F,
    by its name. If that is one part, it is also ``part``, with its ``value``, ``described_value``
    and ``unit``. A trap has the ``tuned_frequencies`` in Hz at which it now resonates.
    """

    kind: Kind
    place: str
    description: str
    plausible: bool
    distance: float | None
    length: float | None
    misfit_db: float | None
    impedance_misfit_db: float | None
    _fit: FaultFit = field(repr=False)
    part: str | None = None
    value: float | None = None
    described_value: float | None = None
    unit: str | None = None
    values: Mapping[str, float] = field(default_factory=dict)
    tuned_frequencies: tuple[float, ...] = ()
    address: str | None = None


# Each JSON key and table heading, with the attribute that it shows.
_RIPPLE_KEYS = {
    "curve": "curve",
    "spacing_hz": "spacing",
    "distance_m": "distance",
    "coax_distance_m": "coax_distance",
    "swing_db": "swing_db",
    "expected_db": "expected_db",
}
_CANDIDATE_KEYS = {
    "kind": "kind",
    "place": "place",
    "description": "description",
    "plausible": "plausible",
    "distance_m": "distance",
    "length_m": "length",
    "misfit_db": "misfit_db",
    "impedance_misfit_db": "impedance_misfit_db",
    "part": "part",
    "value": "value",
    "described_value": "described_value",
    "unit": "unit",
    "values": "values",
    "tuned_frequencies_hz": "tuned_frequencies",
    "address": "address",
}


def _table(items: Sequence[object], keys: Mapping[str, str]) -> Table:
    return Table.of_columns({key: [getattr(x, name) for x in items] for key, name in keys.items()})


def _records(table: Table) -> list[dict[str, object]]:
    return [dict(zip(table.header, row, strict=True)) for row in table.rows()]


@dataclass(frozen=True, eq=False, kw_only=True)
class Diagnosis(AnalysisResult):
    """What `diagnose` gives. Its tables are ``candidates``, ``attenuation`` and ``ripples``.

    Attributes
    ----------
    verdict : str or None
        "healthy", "changed" or "search"; None if no attenuation was measured.
    reference : str
        What the verdict is against: "model" or "earlier".
    limit : float
        The difference in dB that calls for a search.
    frequency, measured_db, reference_db : ndarray
        The compared attenuations. ``difference_db`` is the measured one minus the reference.
    ripples : tuple
        Each has its ``spacing`` in Hz, ``distance`` in m and ``swing_db``.
    candidates : tuple
        The best first. Each has its ``kind``, ``place``, ``address`` and ``description``, and is
        ``plausible`` if the data cannot tell it from the first.
    lengths, earth_factor : dict, float or None
        The lines' lengths in m and the factor on the earth's resistivity, in the first candidate.
    explained : bool or None
        Whether a candidate fits the data down to its noise; None if none was ranked.
    noise_db, impedance_noise_db : float or None
        That noise, r.m.s.
    path : Path or None
        The description, if one was given.
    fitted_path : Path or None
        That with the first candidate's lengths, earth, stations and detuned parts. A fault of
        another kind is not in it.
    warnings : tuple of str
        What to know before trusting the figures.

    Examples
    --------
    >>> import hfpath as hf
    >>> before = hf.read_measurement("examples/synthetic-path-earlier.csv")
    >>> list(hf.diagnose(before, before).to_dataframe("attenuation"))
    ['frequency_hz', 'measured_db', 'reference_db', 'difference_db']
    """

    verdict: Verdict | None
    reference: Literal["model", "earlier"]
    limit: float
    frequency: RealArray
    measured_db: RealArray
    reference_db: RealArray
    ripples: tuple[Ripple, ...]
    candidates: tuple[Candidate, ...]
    lengths: Mapping[str, float]
    earth_factor: float | None
    warnings: tuple[str, ...] = ()
    explained: bool | None
    noise_db: float | None
    impedance_noise_db: float | None
    path: ResolvedPath | None
    _source: str
    _readings: Readings
    _expected: Readings
    _calibrated: Path | None = None

    @property
    def fitted_path(self) -> Path | None:
        if not isinstance(self.path, Path):
            return None
        return self._calibrated or fitted_path(self.path, self.candidates[0]._fit)

    @property
    def difference_db(self) -> RealArray:
        return self.measured_db - self.reference_db

    @property
    def ambiguous(self) -> bool:
        return sum(candidate.plausible for candidate in self.candidates) > 1

    def __repr__(self) -> str:
        largest = largest_difference(self)[0]
        text = "no verdict" if largest is None else f"{self.verdict}, {largest:+.2f} dB at most"
        likely = (f"\n  {each.description}" for each in self.candidates if each.plausible)
        if self.explained is False:
            text = f"no candidate explains the data down to its noise; {text}"
        return f"<Diagnosis: {text}{''.join(likely)}>"

    def _title(self) -> str:
        return f"{PurePath(self._source).name or 'Diagnosis'}: {VERDICTS[self.verdict].lower()}"

    def _answer(self) -> dict[str, object]:
        largest, where = largest_difference(self)
        tables = self._tables()
        return {
            "verdict": self.verdict,
            "reference": self.reference,
            "largest_difference_db": largest,
            "largest_at_hz": where,
            "frequency_hz": self.frequency,
            "measured_db": self.measured_db,
            "reference_db": self.reference_db,
            "ripples": _records(tables["ripples"]),
            "ambiguous": self.ambiguous,
            "candidates": [
                row | {"place": row["place"] or None} for row in _records(tables["candidates"])
            ],
            "lengths_m": self.lengths,
            "earth_factor": self.earth_factor,
            "explained": self.explained,
            "noise_db": self.noise_db,
            "impedance_noise_db": self.impedance_noise_db,
        }

    def _tables(self) -> dict[str, Table]:
        curves = {
            "frequency_hz": self.frequency,
            "measured_db": self.measured_db,
            "reference_db": self.reference_db,
            "difference_db": self.difference_db,
        }
        tables = {
            "candidates": _table(self.candidates, _CANDIDATE_KEYS),
            "attenuation": Table.of_columns(curves),
            "ripples": _table(self.ripples, _RIPPLE_KEYS),
        }
        # With no description nothing is ranked, and the comparison is the main table.
        return tables if self.candidates else {"attenuation": tables["attenuation"], **tables}


def largest_difference(diagnosis: Diagnosis) -> tuple[float | None, float | None]:
    """In dB with its sign, and its frequency in Hz; None with no verdict."""
    if not diagnosis.verdict:
        return None, None
    point = abs(diagnosis.difference_db).argmax()
    return float(diagnosis.difference_db[point]), float(diagnosis.frequency[point])


def plotted_curves(diagnosis: Diagnosis) -> tuple[Readings, Readings, Readings | None]:
    """The measurement, its reference, and the first candidate if that is a fault."""
    readings, best = diagnosis._readings, None
    if diagnosis.candidates and diagnosis.candidates[0].kind != "none":
        fit = diagnosis.candidates[0]._fit
        curves = fit.curves_at(readings)
        if ATTENUATION in readings.curves:
            curves[ATTENUATION] += fit.level_at(readings.frequency)
            if fit.problem.cut_off:
                del curves[ATTENUATION]
        best = Readings(readings.frequency, curves)
    return readings, diagnosis._expected, best


def candidates_of(fits: Sequence[FaultFit]) -> Iterator[Candidate]:
    kept: list[FaultFit] = []
    tuned: list[Candidate] = []
    for fit in fits:
        plausible = fit.score <= fits[0].score + _ALIKE
        twins = [other for other in kept if other.model.adds_branch and fit.model.adds_branch]
        # A second fit of one branch counts only if it is as good, and somewhere else.
        if twins and (not plausible or any(_same_place(fit, other) for other in twins)):
            continue
        kept.append(fit)
        candidate = Candidate(
            kind=fit.model.kind,
            place=fit.model.place,
            address=fit.model.address or None,
            description=fit.model.description,
            plausible=plausible,
            distance=_distance(fit) if plausible else None,
            length=_branch_length(fit) if plausible else None,
            misfit_db=fit.misfit.get(ATTENUATION),
            impedance_misfit_db=fit.misfit.get(INPUT),
            _fit=fit,
        )
        if fit.model.scaled:
            candidate = _with_values(candidate) if plausible else candidate
            if any(_repeats(candidate, other) for other in tuned):
                continue
            tuned.append(candidate)
        yield candidate


def _distance(fit: FaultFit) -> float | None:
    """Of the fault, if it has one and the readings depend on it enough to show it."""
    hypothesis, name = fit.model, FaultUnknown.DISTANCE
    if name not in hypothesis.lengths:
        return None
    if hypothesis.adds_branch:
        return hypothesis.origin_share * fit.values[hypothesis.host_line] + fit.values[name]
    coax = hypothesis.lengths[name]
    rise = max(fit.score_rise(name, end) for end in (coax.low, coax.high))
    return fit.values[name] if rise >= INDEPENDENT_POINTS / 2 else None


def _branch_length(fit: FaultFit) -> float | None:
    if fit.model.adds_branch:
        return fit.values[FaultUnknown.BRANCH_LENGTH]
    return fit.line_lengths[fit.model.place] if fit.model.kind == "untreated-branch" else None


def _with_values(candidate: Candidate) -> Candidate:
    fit = candidate._fit
    detuning, factor = fit.model.scaled, fit.values[FaultUnknown.DETUNING]
    assert detuning
    low, high = fit.problem.readings.frequency[[0, -1]].tolist()
    values = detuning.values(factor)
    found = replace(
        candidate,
        description=detuning.description(factor, (low, high)),
        values=values,
        tuned_frequencies=detuning.tuning(factor, (low, high)),
    )
    if element := detuning.element:
        return replace(
            found,
            part=element.name,
            value=values[element.name],
            described_value=element.value,
            unit=UNITS[element.kind],
        )
    return found


def _repeats(candidate: Candidate, better: Candidate) -> bool:
    """Whether a detuning says nothing that a better one at its place has not said."""
    if candidate.place != better.place:
        return False
    own, other = candidate.tuned_frequencies, better.tuned_frequencies
    same = 0 < len(own) == len(other) and np.allclose(own, other, _SAME_TUNING)
    return same or candidate.part is None


def _same_place(fit: FaultFit, other: FaultFit) -> bool:
    gap = max(
        abs(fit.values[name] - other.values[name])
        for name in (FaultUnknown.DISTANCE, FaultUnknown.BRANCH_LENGTH)
    )
    return fit.model.place == other.model.place and gap < 8 * fit.problem.step
