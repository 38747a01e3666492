"""What a transient gives: waveforms, their peaks, and the ratings that they exceed."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from hfpath.analysis.probes.stresses import ExceededRating, exceeded_answer
from hfpath.display import html_table
from hfpath.models.equipment.component import Band
from hfpath.models.path import ResolvedPath
from hfpath.numerics.arrays import RealArray
from hfpath.quantities import format_quantity
from hfpath.results import AnalysisResult, Table


@dataclass(frozen=True, eq=False, repr=False)
class Transient(AnalysisResult):
    """The response of a path in time. ``transient`` makes it. Its one table is ``waveforms``.

    Attributes
    ----------
    path : Path
        The object that was simulated.
    title, engine_version : str
        What drove which port, and the version of ngspice.
    band : (float, float) or None
        Where all the fitted models are valid, in hertz; None if nothing is fitted.
    warnings : tuple of str
        What to know before trusting the figures.
    time, emf : ndarray
        In seconds, and the source's EMF in volts.
    voltages : dict of ndarray
        In volts, by the name of each port and probe.
    netlist : str
        The ngspice deck that ran.
    files : tuple of str
        The files that were read: the path's, then the waveform's.
    currents : dict of ndarray
        In amperes, by the name of each probed element, from its first node to its second.
    exceeded : tuple of ExceededRating
        The ratings that are exceeded, whether their parts are probed or not.
    addresses : dict of str
        By the name of each probed part, the address by which ``Path.with_values`` changes it.

    Examples
    --------
    >>> import hfpath as hf
    >>> result = hf.transient(hf.load("examples/arrester.xml"), duration="20 us")
    >>> list(result.to_dataframe())
    ['time_s', 'emf_v', 'stroke_v', 'rx_v', 'engine']
    """

    path: ResolvedPath
    title: str
    engine_version: str
    band: Band | None
    warnings: tuple[str, ...]
    time: RealArray
    emf: RealArray
    voltages: dict[str, RealArray]
    netlist: str
    files: tuple[str, ...]
    currents: dict[str, RealArray] = field(default_factory=dict)
    exceeded: tuple[ExceededRating, ...] = ()
    addresses: dict[str, str] = field(default_factory=dict)

    def __repr__(self) -> str:
        return f"<Transient {self.title!r}: {timing(self)}>"

    def _title(self) -> str:
        return self.title

    def _answer(self) -> dict[str, object]:
        def listed(unit: str, key: str) -> list[dict[str, object]]:
            return [
                {"name": name, key: value, "time_s": time, "address": self.addresses.get(name)}
                for name, value, time in peaks(self, unit)
            ]

        return {
            "name": self.path.name,
            "state": self.path.state,
            "engine": "ngspice",
            "engine_version": self.engine_version,
            "time_step_s": self.time[1],
            "duration_s": self.time[-1],
            "band_hz": self.band,
            "peaks": listed("V", "voltage_v"),
            "current_peaks": listed("A", "current_a"),
            "exceeded": [exceeded_answer(each) for each in self.exceeded],
        }

    def _tables(self) -> dict[str, Table]:
        header = ["time_s", "emf_v", *(f"{name}_v" for name in self.voltages), "engine"]
        header += [f"{name}_a" for name in self.currents]
        columns = [self.time, self.emf, *self.voltages.values(), ["ngspice"] * len(self.time)]
        return {"waveforms": Table(header, [*columns, *self.currents.values()])}

    def _repr_html_(self) -> str:
        rows = [
            *(("warning", each) for each in self.warnings),
            *(("exceeded", str(each)) for each in self.exceeded),
            ("time", f"{timing(self)}. {validity(self)}"),
        ]
        for unit in "VA":
            for name, value, time in peaks(self, unit):
                shown = f"{format_quantity(value, unit, 4)} at {format_quantity(time, 's', 3)}"
                rows.append((f"peak, {name}", shown))
        return html_table(self.title, rows)


def timing(result: Transient) -> str:
    return " in steps of ".join(format_quantity(value, "s", 4) for value in result.time[[-1, 1]])


def validity(result: Transient) -> str:
    if result.band is None:
        return "No model is fitted, so no band limits the result."
    low, high = (format_quantity(end, "Hz", 3) for end in result.band)
    return f"The models are valid from {low} to {high}."


def peaks(result: Transient, unit: str = "V") -> Iterator[tuple[str, float, float]]:
    """For each port and probe: its name, its value farthest from zero, and the time of that."""
    for name, values in (result.voltages if unit == "V" else result.currents).items():
        at = np.abs(values).argmax()
        yield name, values[at], result.time[at]
