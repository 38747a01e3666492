"""Measured curves, from a file or from arrays."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hfpath.aliases import renamed_keywords
from hfpath.display import html_table
from hfpath.errors import InputError
from hfpath.measurements.hints import Hints
from hfpath.measurements.readers.conversions import Curves, network_curves
from hfpath.numerics.arrays import ComplexArray, RealArray
from hfpath.quantities import format_quantity
from hfpath.results import AnalysisResult, Table
from hfpath.touchstone.waves import port_references, renormalised

if TYPE_CHECKING:
    import skrf

# Each curve's field, with its keyword and unit.
_CURVES = {
    "impedance": ("impedance", "ohm"),
    "magnitude": ("magnitude", "ohm"),
    "attenuation": ("attenuation_db", "dB"),
    "return_loss": ("return_loss_db", "dB"),
}
_SURELY_KILOHERTZ = 2000.0  # a sweep that ends below this many hertz
_SURELY_A_GAIN = -0.5  # dB


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Measurement(AnalysisResult):
    """Measured curves over one frequency axis: your own arrays, or what `read_measurement` gives.

    Give the curves that were measured, each with one finite value for each frequency.

    Parameters
    ----------
    frequency : array_like
        In Hz, each once. The readings are sorted by it.
    impedance : array_like of complex, optional
        R + jX, in ohm.
    magnitude : array_like, optional
        The size of the impedance in ohm, where its phase was not measured.
    attenuation_db, return_loss_db : array_like, optional
        Positive for a loss. The attenuation is from port 1 to port 2.
    network : skrf.Network, optional
        S-parameters at these frequencies. If no curve is given, all are taken from them: the
        impedance and return loss are port 1's, with the other ports loaded by their references.
    s, z0 : array_like, optional
        In place of ``network``: S11, or S shaped (frequency, port, port); and the reference
        resistance in ohm, for all ports or for each.
    source : str, optional
        Its name in messages and charts.
    notes, columns : iterable of str, optional
        A file reader's warnings, and how it understood each column of a table.

    Attributes
    ----------
    frequency, impedance, magnitude, attenuation_db, return_loss_db, network
        As above. A curve that was not measured is None; ``magnitude`` follows from ``impedance``.
    warnings : tuple of str
        What was assumed or left out, and readings that look mistaken.

    Examples
    --------
    >>> import hfpath as hf
    >>> trap = hf.Measurement([100e3, 150e3, 200e3], impedance=[700 + 300j, 900, 680 - 250j])
    >>> hf.check_component(trap, band="100-200 kHz").verdict
    'meets the norm in 100-200 kHz'
    """

    frequency: RealArray
    impedance: ComplexArray | None = None
    magnitude: RealArray | None = None
    attenuation: RealArray | None = None
    return_loss: RealArray | None = None
    network: skrf.Network | None = None
    source: str = ""
    notes: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()

    @renamed_keywords(attenuation="attenuation_db", return_loss="return_loss_db")
    def __init__(
        self,
        frequency: ArrayLike,
        impedance: ArrayLike | None = None,
        magnitude: ArrayLike | None = None,
        attenuation_db: ArrayLike | None = None,
        return_loss_db: ArrayLike | None = None,
        network: skrf.Network | None = None,
        source: str = "",
        notes: Iterable[str] | None = None,
        columns: Iterable[str] = (),
        *,
        s: ArrayLike | None = None,
        z0: ArrayLike | None = None,
    ) -> None:
        # A field solver's Touchstone file may hold nothing but its point at 0 Hz.
        from_touchstone = network is not None and notes is not None
        rising, order = _frequency_axis(frequency, lone_zero=from_touchstone)
        given = zip(_CURVES, (impedance, magnitude, attenuation_db, return_loss_db), strict=True)
        curves = {
            name: _curve(name, values, len(order))[order]
            for name, values in given
            if values is not None
        }
        if s is not None or z0 is not None:
            if network is not None or s is None or z0 is None:
                raise InputError(
                    "S-parameters need s= and their reference z0=", "Give both, or only network=."
                )
            network = _network_of(s, z0, rising, order)
        elif network is not None:
            network = _rising_network(network, rising)
        if not curves:
            if network is None:
                raise InputError(
                    "the measurement has no curve",
                    "Give impedance=, magnitude=, attenuation_db=, return_loss_db= or s=.",
                )
            curves = network_curves(network, Hints())
        if "impedance" in curves:
            curves["magnitude"] = np.abs(curves["impedance"])
        if notes is None:  # A file's reader has made these checks in its own terms.
            notes = _likely_mistakes(rising, curves)
        vars(self).update(curves, frequency=rising, network=network, source=os.fspath(source))
        vars(self).update(notes=tuple(notes), columns=tuple(columns))

    @property
    def attenuation_db(self) -> RealArray | None:
        return self.attenuation

    @property
    def return_loss_db(self) -> RealArray | None:
        return self.return_loss

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.notes

    @property
    def has_unreferred_waves(self) -> bool:
        """Whether a loss is an analyser's, between resistances that the file does not state."""
        return any(
            c.rpartition(": ")[2].startswith(("S11", "S21", "SWR", "reflected power"))
            for c in self.columns
        )

    def _title(self) -> str:
        return f"Measurement {self.source}".rstrip()

    def _columns(self) -> dict[str, RealArray | None]:
        return {
            "frequency_hz": self.frequency,
            "resistance_ohm": None if self.impedance is None else self.impedance.real,
            "reactance_ohm": None if self.impedance is None else self.impedance.imag,
            "magnitude_ohm": self.magnitude,
            "attenuation_db": self.attenuation,
            "return_loss_db": self.return_loss,
        }

    def _answer(self) -> dict[str, object]:
        return {**self._columns(), "columns": self.columns}

    def _tables(self) -> dict[str, Table]:
        measured = {name: curve for name, curve in self._columns().items() if curve is not None}
        return {"readings": Table.of_columns(measured)}

    def _spans(self) -> Iterator[tuple[str, str]]:
        """The name and span of each curve that was measured."""
        for name, curve, unit in (
            ("frequency", self.frequency / 1e3, "kHz"),
            ("|Z|", self.magnitude, "ohm"),
            ("attenuation", self.attenuation, "dB"),
            ("return loss", self.return_loss, "dB"),
        ):
            if curve is not None and len(curve):
                yield name, f"{np.min(curve):.5g} to {np.max(curve):.5g} {unit}"

    def __repr__(self) -> str:
        curves = ", ".join(map(" ".join, self._spans()))
        return f"<Measurement {self.source!r}: {len(self.frequency)} points, {curves}>"

    def _repr_html_(self) -> str:
        rows = [("points", len(self.frequency)), *self._spans()]
        return html_table(self._title(), rows + [("note", note) for note in self.notes])


def _numbers(given: ArrayLike, keyword: str, unit: str, *, real: bool = True) -> NDArray[Any]:
    try:
        values = np.atleast_1d(np.asarray(given))
    except ValueError:  # rows of unequal length
        values = np.array([None])
    if values.dtype.kind not in ("iuf" if real else "iufc"):
        kind = "real numbers" if real else "numbers"
        raise InputError(f"{keyword} is not an array of {kind}", f"Give {kind}, in {unit}.")
    if len(missing := np.argwhere(~np.isfinite(values))):
        raise InputError(
            f"{keyword} is not finite at index {missing[0][0]}",
            "Leave that reading out of every array.",
        )
    return values if values.dtype.kind == "c" else values.astype(float)


def _frequency_axis(given: ArrayLike, *, lone_zero: bool) -> tuple[RealArray, NDArray[np.intp]]:
    """The frequencies in rising order, and the index of each as it was given."""
    frequency = _numbers(given, "frequency", "Hz")
    if frequency.ndim != 1 or not len(frequency):
        raise InputError(f"frequency has the shape {frequency.shape}", "Give a flat list, in Hz.")
    order = np.argsort(frequency)
    rising = frequency[order]
    if rising[0] <= 0 and not (lone_zero and rising.tolist() == [0]):
        raise InputError(f"a frequency is {rising[0]:g} Hz", "Keep only those above zero.")
    if len(repeated := rising[1:][np.diff(rising) == 0]):
        raise InputError(
            f"{format_quantity(repeated[0], 'Hz')} is given twice",
            "Keep one reading of each frequency, or their average.",
        )
    return rising, order


def _curve(name: str, given: ArrayLike, count: int) -> NDArray[Any]:
    keyword, unit = _CURVES[name]
    values = _numbers(given, keyword, unit, real=name != "impedance")
    if values.shape != (count,):
        found = f"{len(values)} values" if values.ndim == 1 else f"the shape {values.shape}"
        raise InputError(
            f"{keyword} has {found}, and frequency has {count}", "Give one for each frequency."
        )
    if name == "magnitude" and values.min() < 0:
        raise InputError("a magnitude is negative", "Give |Z| in ohm.")
    return values.astype(complex) if name == "impedance" else values


def _network_of(
    s: ArrayLike, z0: ArrayLike, frequency: RealArray, order: NDArray[np.intp]
) -> skrf.Network:
    import skrf

    waves = _numbers(s, "s", "ratios of waves", real=False)
    matrices = waves[:, None, None] if waves.ndim == 1 else waves
    ports = matrices.shape[-1]
    if matrices.shape != (len(frequency), ports, ports) or not ports:
        raise InputError(
            f"s has the shape {waves.shape}",
            f"Give {len(frequency)} values of S11, or the shape ({len(frequency)}, ports, ports).",
        )
    references = _numbers(z0, "z0", "ohm")
    if references.shape not in ((1,), (ports,)) or references.min() <= 0:
        raise InputError(
            f"z0 does not suit {ports}-port S-parameters",
            "Give one resistance above zero, or one for each port.",
        )
    return skrf.Network(
        frequency=skrf.Frequency.from_f(frequency, unit="Hz"),
        s=matrices[order],
        z0=np.broadcast_to(references, (len(frequency), ports)),
    )


def _rising_network(network: skrf.Network, frequency: RealArray) -> skrf.Network:
    """In the order of ``frequency``, and referred to resistances, as all the formulas assume."""
    import skrf

    if not isinstance(network, skrf.Network) or not np.array_equal(np.sort(network.f), frequency):
        raise InputError(
            "network= is not an skrf.Network at these frequencies", "Give network.f with it."
        )
    _numbers(network.s, "the network's S", "ratios of waves", real=False)
    if np.any(np.diff(network.f) < 0):
        network = network[np.argsort(network.f)]
    if port_references(network) is None:
        return renormalised(network, np.abs(network.z0).mean(axis=0).tolist())
    return network


def _likely_mistakes(frequency: RealArray, curves: Curves) -> Iterator[str]:
    if frequency[-1] < _SURELY_KILOHERTZ:
        yield f"the highest frequency is {frequency[-1]:g} Hz; give frequencies in Hz, not in kHz"
    if "impedance" in curves:
        yield from negative_resistance(curves["impedance"])
        if not curves["impedance"].imag.any():
            yield "the impedance has no reactance; if the readings are |Z|, give them as magnitude="
    for name in ("attenuation", "return_loss"):
        if name in curves and np.median(curves[name]) < _SURELY_A_GAIN:
            yield f"{_CURVES[name][0]} is mostly negative, which is a gain; a loss is positive"


def negative_resistance(impedance: ComplexArray) -> Iterator[str]:
    if negative := int(np.sum(impedance.real < -1e-12 * np.abs(impedance))):
        yield (
            f"the resistance is negative at {negative} of {len(impedance)} frequencies; "
            "check the instrument's calibration"
        )
