"""A circuit that was found for a measurement with no schematic, and its rivals."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from hfpath.measurements.component_fit.fit_result import ComponentFit
from hfpath.models.equipment.component import Component
from hfpath.models.equipment.ratings import format_band
from hfpath.models.equipment.resonance import tuning_text
from hfpath.results import Table


class Rival(NamedTuple):
    """A fitted circuit. ``kind`` is empty unless hfpath designs such, and ``rms`` is a fraction."""

    component: Component
    kind: str
    formula: str
    rms: float

    @property
    def label(self) -> str:
        return ": ".join(filter(None, (self.kind, self.formula)))


class Choice(NamedTuple):
    """The chosen circuit first, and the error that all were held to."""

    circuits: list[Rival]
    error: float
    outliers: list[int]
    notes: list[str]


@dataclass(frozen=True, eq=False, repr=False)
class EquivalentCircuit(ComponentFit):
    """What ``fit_component("auto", ...)`` gives: a `ComponentFit` whose circuit was found too.

    It is an equivalent within the measured band, and not the unit's schematic. It has the further
    table ``rivals``.

    Attributes
    ----------
    component : Component
        The circuit with its values. ``agrees`` says whether it explains the measurement.
    kind : str
        Such as ``"wide-band trap"``, if it is of a kind that hfpath designs; otherwise empty.
    formula : str
        A two-terminal circuit as text, with ``+`` for in series and ``||`` for in parallel.
    rivals
        Other circuits that do about as well, or for a two-port the other kinds, the closest first.
        Each has its ``component``, ``kind``, ``formula`` and ``rms`` residual as a fraction.
    known : tuple of str
        The parts whose values were given.
    error_is_stated : bool
        False if ``error`` was taken from the readings' scatter.
    values, inseparable, readings, error, residuals, objections, tuned_frequencies
        As in any `ComponentFit`.
    warnings, notes, engine, max_s_error
        Likewise.
    model, residuals_before, remaining, compared, suspects, suspect_suffices
        There was no model before the fit, so these repeat the fitted circuit's or are empty.

    Examples
    --------
    >>> import hfpath as hf
    >>> fit = hf.fit_component("auto", "examples/trap-synthetic.s1p")
    >>> fit.agrees, fit.kind
    (True, 'wide-band trap')
    """

    kind: str = ""
    formula: str = ""
    rivals: tuple[Rival, ...] = ()
    known: tuple[str, ...] = ()
    error_is_stated: bool = True

    @property
    def verdict(self) -> str:
        what = "the instrument's error" if self.error_is_stated else "an estimated error"
        error = f"{what} of {100 * self.error:.2g} %"
        if self.agrees:
            return f"explains the measurement within {error}"
        return f"does not explain the measurement within {error}: {self.objections[0]}"

    def _title(self) -> str:
        count = len(self.component.network.elements)
        article = "An" if self.kind.startswith("u") else "A"
        start = article if self.agrees else "The best found, " + article.lower()
        parts = f"{count} part{'s' * (count > 1)}{',' * (not self.agrees)}"
        return f"{start} {self.kind or 'circuit'} of {parts} {self.verdict}"

    def findings(self) -> list[str]:
        lines = [f"{self._title()}."]
        if self.formula:
            lines.append(f"Circuit: {self.formula}   (+ in series, || in parallel)")
        return lines + self.tuning()

    def tuning(self) -> list[str]:
        peaks = self.tuned_frequencies
        return [f"Its impedance has a resonance at {tuning_text(peaks)}."] if peaks else []

    def value_table(self) -> list[tuple[str, ...]]:
        heading, *rows = super().value_table()
        return [heading, *((*row[:2], "given") if row[0] in self.known else row for row in rows)]

    def quality(self) -> list[str]:
        band = format_band((self.readings.frequency[0], self.readings.frequency[-1]))
        return [
            *(f"The data cannot separate {', '.join(group)}." for group in self.inseparable),
            f"Residual: {100 * self.rms:.2f} % rms, {100 * self.largest_residual:.2f} % at most.",
            f"This is an equivalent circuit for {band}, not the unit's schematic: "
            "its parts need not exist in the unit.",
        ]

    def _rival_rows(self) -> list[dict[str, object]]:
        return [
            {
                "kind": rival.kind,
                "formula": rival.formula,
                "parts": len(rival.component.network.elements),
                "residual_rms_percent": 100 * rival.rms,
            }
            for rival in self.rivals
        ]

    def _answer(self) -> dict[str, object]:
        rivals = zip(self._rival_rows(), self.rivals, strict=True)
        return super()._answer() | {
            "kind": self.kind,
            "formula": self.formula,
            "parts": len(self.component.network.elements),
            "known": self.known,
            "error_is_stated": self.error_is_stated,
            "rivals": [row | {"values": rival.component.network.values()} for row, rival in rivals],
        }

    def _tables(self) -> dict[str, Table]:
        return super()._tables() | {"rivals": Table.of_records(self._rival_rows())}

    def __repr__(self) -> str:
        return f"<EquivalentCircuit: {self._title()}>"
