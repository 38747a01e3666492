"""What a fit found, in numbers and in words."""

from __future__ import annotations

import os
from dataclasses import dataclass, replace

import numpy as np

from hfpath.description.tags import LONGEST_NAME
from hfpath.display import html_table
from hfpath.measurements.component_fit.adjustment import Adjustment, SuspectPart
from hfpath.measurements.component_fit.residuals import NEPERS_PER_DB, BenchReadings
from hfpath.models.equipment.component import Component, format_value
from hfpath.models.equipment.resonance import tuning_text
from hfpath.numerics.arrays import RealArray
from hfpath.numerics.lumped import LumpedNetwork
from hfpath.results import AnalysisResult, Table

_WORTH_NAMING = 0.05
_AS_GOOD_AS_BROKEN = 50
_UNDETERMINED = np.log(2)


@dataclass(frozen=True)
class FittedValue:
    """``low`` to ``high`` is the 95 % interval. ``unit`` is empty for a coupling factor."""

    name: str
    unit: str
    model: float
    value: float
    low: float
    high: float
    determined: bool


def fitted_values(fit: Adjustment) -> tuple[FittedValue, ...]:
    problem, widths = fit.problem, fit.half_widths()
    model, units = problem.network.values(), problem.network.units()
    low, value, high = (problem.values(fit.log_ratios + sign * widths) for sign in (-1, 0, 1))
    return tuple(
        FittedValue(n, units[n], model[n], value[n], low[n], high[n], bool(width < _UNDETERMINED))
        for n, width in zip(problem.names, widths, strict=True)
    )


def fitted_component(model: Component, network: LumpedNetwork, file: str) -> Component:
    name = f"{model.name.removesuffix(' fitted')[: LONGEST_NAME - 7]} fitted"
    note = f"fitted to {os.path.basename(file) or 'a measurement'}"
    return replace(model, name=name, body=network, note=note)


@dataclass(frozen=True, eq=False, repr=False)
class ComponentFit(AnalysisResult):
    """A model held against a measurement, and ``component``, the model with its fitted values.

    `fit_component` makes it. Its tables are ``residuals`` and ``values``.

    Attributes
    ----------
    model, component : Component
        Before and after the fit.
    compared : bool
        False for a bare coil, whose model is only a first guess.
    readings, error
        The readings that were used, and the instrument's error as a fraction.
    objections, remaining : tuple of str
        Why the model differs from the measurement, and why the fitted one still does.
    agrees, verdict : bool, str
        Whether the model was true within the instrument's error, and the same in words.
    values
        Each fitted part's ``name``, ``model`` value, fitted ``value`` and 95 % interval, in SI.
    suspects
        The single parts whose drift would explain a difference, the most likely first.
    suspect_suffices : bool
        Whether the first of them explains it alone.
    inseparable
        Groups of parts that the data cannot tell apart.
    residuals_before, residuals : ndarray
        Shaped (frequency, ``readings.residual_names``). A ratio is given by its logarithm, so
        0.05 is about 5 %; ``residual_columns()`` gives true per cent.
    tuned_frequencies : tuple of float
        Where the fitted trap resonates, in hertz; empty for other equipment.
    warnings : tuple of str
        What was assumed or left out, in reading the measurement and in fitting it.
    notes : tuple of str
        Those of the fit alone.
    engine, max_s_error
        What ran the saved model, and its largest error in S. Only the command sets them.

    Examples
    --------
    >>> import hfpath as hf
    >>> fit = hf.fit_component("VZ 630-0.5/100-200", "examples/trap-bridge-synthetic.csv")
    >>> fit.to_dict()["suspects"][0]["name"]
    'C2'
    """

    model: Component
    component: Component
    compared: bool
    readings: BenchReadings
    error: float
    residuals_before: RealArray
    residuals: RealArray
    objections: tuple[str, ...]
    remaining: tuple[str, ...]
    suspects: tuple[SuspectPart, ...]  # most likely first; none if the model agrees
    suspect_suffices: bool
    values: tuple[FittedValue, ...]
    inseparable: tuple[tuple[str, ...], ...]
    notes: tuple[str, ...]
    tuned_frequencies: tuple[float, ...] = ()
    warnings: tuple[str, ...] = ()
    engine: str | None = None
    max_s_error: float | None = None

    @property
    def agrees(self) -> bool:
        """Whether the model, before the fit, is true within the instrument's error."""
        return not self.objections

    @property
    def rms(self) -> float:
        """Of all residuals after the fit, as a fraction."""
        return float(np.sqrt(np.mean(self.readings.fractions(self.residuals) ** 2)))

    @property
    def verdict(self) -> str:
        error = f"the instrument's error of {100 * self.error:.3g} %"
        if self.agrees:
            return f"agrees with the measurement within {error}"
        return f"differs from the measurement by more than {error}: {self.objections[0]}"

    @property
    def largest_residual(self) -> float:
        return float(abs(self.readings.fractions(self.residuals)).max())

    def residual_columns(self) -> dict[str, RealArray]:
        """The residuals before and after the fit, in per cent, under their CSV headings."""
        table, own_units = {"frequency_hz": self.readings.frequency}, {}
        for curves in filter(None, (self.readings.summary, self.readings.curves)):
            readings = replace(self.readings, curves=curves)
            for stage, component in (("model", self.model), ("fitted", self.component)):
                residuals = readings.residuals(component.network)
                shares = readings.fractions(residuals)
                for index, name in enumerate(readings.residual_names):
                    heading = f"{stage}_{name.replace(' ', '_').lower()}"
                    table[f"{heading}_percent"] = 100 * shares[:, index]
                    if name == "phase":
                        own_units[f"{heading}_deg"] = np.degrees(residuals[:, index])
                    elif name == "attenuation":
                        own_units[f"{heading}_db"] = residuals[:, index] / NEPERS_PER_DB
        return table | own_units

    def findings(self) -> list[str]:
        """The verdict, and the parts that may have drifted, as sentences."""
        lines = [f"{self._title()}."]
        if self.suspect_suffices:
            first, *others = self.suspects
            lines.append(f"Most likely drifted: {self._named(first)}.")
            likely = (other for other in others if other.probability >= _WORTH_NAMING)
            lines += [f"Also possible: {self._named(other)}." for other in likely]
        elif self.suspects:
            lines.append(f"No single part explains that; {self.suspects[0].name} comes closest.")
        return lines + self.tuning()

    def tuning(self) -> list[str]:
        """The frequency to which the fitted trap is tuned, as a sentence, if it is one."""
        if not self.tuned_frequencies:
            return []
        what = "The fitted model is tuned to" if self.compared else "The coil resonates at"
        return [f"{what} {tuning_text(self.tuned_frequencies)}."]

    def _named(self, suspect: SuspectPart) -> str:
        ratio, far = 1 + suspect.change, _AS_GOOD_AS_BROKEN
        change = f"{100 * suspect.change:+.1f} %"
        if not 1 / far < ratio < far:
            is_capacitor = self.model.network.units()[suspect.name] == "F"
            state = "shorted" if (ratio > 1) == is_capacitor else "open"
            change = (
                f"{f'over {far} times' if ratio > 1 else f'under 1/{far} of'} its value: {state}"
            )
        return f"{suspect.name} ({change}, probability {suspect.probability:.2f})"

    def value_table(self) -> list[tuple[str, ...]]:
        """A heading, then a row of text for each fitted value."""
        rows: list[tuple[str, ...]] = [("part", "model", "fitted", "change", "95 % interval")]
        for v in self.values:
            model, value, low, high = (
                format_value(x, v.unit) for x in (v.model, v.value, v.low, v.high)
            )
            interval = f"{low} to {high}" if v.determined else "not determined"
            rows.append((v.name, model, value, f"{100 * (v.value / v.model - 1):+.1f} %", interval))
        if self.compared:
            return rows
        # A first guess is not worth comparing with.
        return [(part, fitted, interval) for part, _model, fitted, _change, interval in rows]

    def quality(self) -> list[str]:
        """How far the fitted values can be trusted, as sentences."""
        rms, largest = 100 * self.rms, 100 * self.largest_residual
        return [
            *(
                f"The data cannot separate {', '.join(g)}: vary fewer of them."
                for g in self.inseparable
            ),
            f"Residual after the fit: {rms:.2f} % rms, {largest:.2f} % at most.",
            *(f"The fitted model still differs: {reason}." for reason in self.remaining[:1]),
        ]

    def _title(self) -> str:
        return f"{self.model.name} {self.verdict}"

    def _answer(self) -> dict[str, object]:
        return {
            "name": self.component.name,
            "agrees": self.agrees,
            "verdict": self.verdict,
            "objections": self.objections,
            "error_percent": 100 * self.error,
            "suspects": [
                {"name": s.name, "change_percent": 100 * s.change, "probability": s.probability}
                for s in self.suspects
            ],
            "suspect_suffices": self.suspect_suffices,
            "values": [vars(value) for value in self.values],
            "inseparable": self.inseparable,
            "fitted_agrees": not self.remaining,
            "residual_rms_percent": 100 * self.rms,
            "residual_largest_percent": 100 * self.largest_residual,
            "tuned_frequencies_hz": self.tuned_frequencies,
            "engine": self.engine,
            "distance": self.max_s_error,
        }

    def _tables(self) -> dict[str, Table]:
        return {
            "residuals": Table.of_columns(self.residual_columns()),
            "values": Table.of_records([vars(value) for value in self.values]),
        }

    def __repr__(self) -> str:
        return f"<ComponentFit: {self._title()}>"

    def _repr_html_(self) -> str:
        notes = (("note", note) for note in self.warnings)
        return html_table(" ".join(self.findings() + self.quality()), [*self.value_table(), *notes])
