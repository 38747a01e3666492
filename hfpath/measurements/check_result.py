"""What checking a component against its specification found."""

from __future__ import annotations

from dataclasses import dataclass

from hfpath.display import html_table
from hfpath.models.equipment.component import Band
from hfpath.models.equipment.ratings import format_band
from hfpath.models.equipment.roles import ROLES
from hfpath.numerics.arrays import RealArray
from hfpath.quantities import format_quantity
from hfpath.results import AnalysisResult, Table


@dataclass(frozen=True, eq=False)
class NormCurve:
    """A quantity over frequency. ``sense`` is 1 where more is better, and -1 where less is."""

    name: str
    unit: str
    values: RealArray
    sense: int
    limit: float | None = None


@dataclass(frozen=True)
class WorstValue:
    """A curve's worst value at the rated frequencies. The margin is negative for a broken norm."""

    name: str
    unit: str
    worst: float
    frequency: float
    limit: float | None
    margin: float | None

    @property
    def shown(self) -> str:
        """The worst value, with enough digits to tell it from the limit."""
        short, limit = (format_quantity(v, self.unit, 4) for v in (self.worst, self.limit or 0))
        return format_quantity(self.worst, self.unit, 7) if short == limit else short

    @property
    def broken(self) -> bool:
        return self.margin is not None and self.margin < 0


@dataclass(frozen=True, eq=False, repr=False)
class Check(AnalysisResult):
    """A component or its measurement, held against its specification by `check_component`.

    Its tables are ``figures`` and ``curves``.

    Attributes
    ----------
    name, role : str
        What was checked, and as which kind of equipment.
    passed, verdict : bool, str
        Whether every limit is met at the rated frequencies, and the same in words.
    rated, bands : tuple of (float, float)
        Where the limits have to be met, and where they are, in Hz.
    frequency, curves
        The frequencies in Hz, and each quantity over them.
    figures
        Each quantity's ``worst`` value, with its ``frequency``, ``limit`` and ``margin``.
    warnings : tuple of str
        What was assumed, in reading the measurement and in judging it.
    subject_warnings, notes : tuple of str
        Those two kinds of warning, apart.
    line_impedance : float or None
        In ohm, if the figures rest on it.
    tuned_frequencies : tuple of float
        The centre of each resonance of a trap within ``frequency``, in Hz.
    norms : str or None
        The name of the specification, if one was asked for.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.check_component("VZ 630-0.5/100-200").to_dict()["passed"]
    True
    """

    name: str
    role: str
    frequency: RealArray
    curves: tuple[NormCurve, ...]
    rated: tuple[Band, ...]
    bands: tuple[Band, ...]
    figures: tuple[WorstValue, ...]
    notes: tuple[str, ...] = ()
    line_impedance: float | None = None  # that the figures rest on, if any does
    tuned_frequencies: tuple[float, ...] = ()
    norms: str | None = None
    subject_warnings: tuple[str, ...] = ()  # of the measurement, or of the model's simulation

    @property
    def warnings(self) -> tuple[str, ...]:
        return (*self.subject_warnings, *self.notes)

    @property
    def noun(self) -> str:
        return ROLES[self.role].noun

    @property
    def passed(self) -> bool:
        return bool(self.bands) and not any(figure.broken for figure in self.figures)

    @property
    def verdict(self) -> str:
        # Programs compare this text, so it keeps its released words.
        return self._finding("meets the norm", "breaks the norm", "meets no norm")

    def _finding(self, meets: str, fails: str, fails_everywhere: str) -> str:
        where = " and ".join(map(format_band, self.rated))
        if self.passed:
            return f"{meets} in {where or 'the bands found'}"
        misses = [
            f"{figure.name} is {figure.shown} at {format_quantity(figure.frequency, 'Hz', 4)}"
            for figure in self.figures
            if figure.broken
        ]
        return f"{fails} in {where}: {'; '.join(misses)}" if where else fails_everywhere

    def _title(self) -> str:
        meets, fails = "meets the specification", "fails the specification"
        finding = self._finding(meets, fails, f"{fails} at every frequency")
        return f"{self.name}: the {self.noun} {finding}"

    def _answer(self) -> dict[str, object]:
        return {
            "name": self.name,
            "role": self.role,
            "passed": self.passed,
            "verdict": self.verdict,
            "line_impedance_ohm": self.line_impedance,
            "rated_bands_hz": self.rated,
            "bands_hz": self.bands,
            "swept_hz": (self.frequency[0], self.frequency[-1]),
            "figures": {
                figure.name.replace(" ", "_"): {
                    f"worst_{figure.unit.lower()}": figure.worst,
                    f"limit_{figure.unit.lower()}": figure.limit,
                    f"margin_{figure.unit.lower()}": figure.margin,
                    "frequency_hz": figure.frequency,
                }
                for figure in self.figures
            },
            "tuned_frequencies_hz": self.tuned_frequencies,
            "norms": self.norms,
        }

    def _tables(self) -> dict[str, Table]:
        header = ("quantity", "unit", "worst", "frequency_hz", "limit", "margin")
        rows = ((f.name, f.unit, f.worst, f.frequency, f.limit, f.margin) for f in self.figures)
        curves = {f"{c.name} {c.unit}".lower().replace(" ", "_"): c.values for c in self.curves}
        return {
            "figures": Table.of_rows(header, rows),
            "curves": Table.of_columns({"frequency_hz": self.frequency, **curves}),
        }

    def __repr__(self) -> str:
        return f"<Check of {self._title()}>"

    def _repr_html_(self) -> str:
        rows = [
            (
                f.name,
                f"{f.shown} at {format_quantity(f.frequency, 'Hz', 4)}",
                "" if f.limit is None else f"limit {format_quantity(f.limit, f.unit, 4)}",
            )
            for f in self.figures
        ]
        rows += [("tuned to", format_quantity(f, "Hz", 4), "") for f in self.tuned_frequencies]
        return html_table(self._title(), [*rows, *(("note", note) for note in self.warnings)])
