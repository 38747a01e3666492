"""Modal parameters of each line and cable of a path, as in the book's table 2.1."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hfpath.aliases import renamed_keywords
from hfpath.analysis.description_warnings import description_warnings
from hfpath.analysis.soil_permittivity import permittivity_warnings
from hfpath.display import html_table
from hfpath.display_units import route_unit
from hfpath.errors import InputError
from hfpath.generators.path_circuit import build_circuit
from hfpath.models.layout import ice_at, medium_at
from hfpath.models.lines.cables import SimpleCable
from hfpath.models.lines.medium import DB_PER_NEPER, Medium, ordered_modes
from hfpath.models.path import OverheadLine, ResolvedPath, require_path
from hfpath.models.surveyed import mean_span_at
from hfpath.numerics.arrays import ComplexArray, RealArray
from hfpath.quantities import format_quantity, to_si
from hfpath.results import AnalysisResult, Table

_MOST_SHOWN = 50
_NEGLIGIBLE = 1e-3  # of a mode's largest voltage or current


@dataclass(frozen=True)
class Mode:
    """One wave that keeps its shape along a line.

    Attributes
    ----------
    number : int
        From 0, the earth mode; the others follow, the least affected by the earth first.
    attenuation : float
        In dB/m.
    velocity : float
        In m/s.
    voltages, currents : ndarray
        Complex, in volts and amperes for each wire. The largest voltage is 1.
    impedances : ndarray
        Complex, in ohms for each wire; NaN for a wire that takes no part in the mode.
    """

    number: int
    attenuation: float
    velocity: float
    voltages: ComplexArray = field(repr=False)
    currents: ComplexArray = field(repr=False)
    impedances: ComplexArray = field(repr=False)


@dataclass(frozen=True, repr=False)
class LineModes:
    """One uniform stretch of a line or cable at one frequency.

    Attributes
    ----------
    name : str
        Of the line or cable. That of a line with a tower schedule ends in ``, mean span``.
    condition : str
        Empty but for a stretch under ice.
    frequency : float
        In hertz.
    wires : tuple of str
        As they hang at the start of the stretch, in the order of every array.
    modes : tuple of Mode
        By number.
    characteristic_impedance : ndarray
        The complex matrix, in ohms.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.path_modes(hf.load("examples/bare-line.xml"))[0].wires
    ('A', 'B', 'C')
    """

    name: str
    condition: str
    frequency: float
    wires: tuple[str, ...]
    modes: tuple[Mode, ...]
    characteristic_impedance: ComplexArray

    @property
    def to_earth(self) -> tuple[ComplexArray, ComplexArray]:
        """Each wire's impedance to earth, with the other wires open, and with them earthed."""
        matrix = self.characteristic_impedance
        return np.diag(matrix), 1 / np.diag(np.linalg.inv(matrix))

    def __repr__(self) -> str:
        return f"<LineModes {stretch_title(self)}: {len(self.modes)} modes>"

    def _repr_html_(self) -> str:
        return html_table(stretch_title(self), mode_table(self))


class PathModes(list[LineModes], AnalysisResult):
    """A list with the modes of each stretch of a path at each frequency. ``path_modes`` makes it.

    Parameters
    ----------
    iterable : iterable of LineModes
        Its items, which ``path_modes`` describes.

    Attributes
    ----------
    warnings : tuple of str
        What to know before trusting the figures.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.path_modes(hf.load("examples/bare-line.xml")).to_dataframe()["mode"].tolist()
    [0, 1, 2]
    """

    warnings: tuple[str, ...] = ()

    def _title(self) -> str:
        return "Modes of each line and cable"

    def _answer(self) -> dict[str, object]:
        return {"lines": [_stretch_answer(stretch) for stretch in self]}

    def _tables(self) -> dict[str, Table]:
        header = (
            "name",
            "condition",
            "frequency_hz",
            "mode",
            "attenuation_db_per_km",
            "velocity_km_per_s",
        )
        rows = (
            (s.name, s.condition, s.frequency, m.number, m.attenuation * 1e3, m.velocity / 1e3)
            for s in self
            for m in s.modes
        )
        return {"modes": Table.of_rows(header, rows)}

    def _repr_html_(self) -> str:
        if not 0 < len(self) <= _MOST_SHOWN:
            return super()._repr_html_()
        warned = html_table("Warnings", ([text] for text in self.warnings)) if self.warnings else ""
        return "".join(each._repr_html_() for each in self) + warned


def _stretch_answer(stretch: LineModes) -> dict[str, object]:
    return {
        "name": stretch.name,
        "condition": stretch.condition,
        "frequency_hz": stretch.frequency,
        "wires": stretch.wires,
        "characteristic_impedance_ohm": stretch.characteristic_impedance,
        "modes": [
            {
                "number": mode.number,
                "attenuation_db_per_km": mode.attenuation * 1e3,
                "velocity_km_per_s": mode.velocity / 1e3,
                "impedance_ohm": [None if np.isnan(z) else z for z in mode.impedances],
                "voltage_v": mode.voltages,
                "current_a": mode.currents,
            }
            for mode in stretch.modes
        ],
    }


def stretch_title(found: LineModes) -> str:
    under = f" under {found.condition}," if found.condition else ""
    return f"{found.name}{under} at {format_quantity(found.frequency, 'Hz')}"


def mode_table(found: LineModes) -> Iterator[list[str]]:
    """The header, then the rows."""
    unit, size = route_unit()
    yield ["mode", f"dB/{unit}", f"{unit}/s", *(f"{wire}, ohm" for wire in found.wires)]
    for mode in found.modes:
        per_km = f"{mode.attenuation * size:.4f}", f"{mode.velocity / size:.0f}"
        yield [str(mode.number), *per_km, *_ohms(mode.impedances)]
    for others, impedances in zip(("open", "earthed"), found.to_earth, strict=True):
        yield [f"to earth, others {others}", "", "", *_ohms(impedances)]


def _ohms(impedances: Iterable[complex]) -> list[str]:
    return ["-" if np.isnan(z) else f"{abs(z):.{0 if abs(z) >= 100 else 1}f}" for z in impedances]


@renamed_keywords(frequencies="frequency")
def path_modes(path: ResolvedPath, frequency: ArrayLike | None = None) -> PathModes:
    """The modes of each line and cable: attenuation, velocity, impedances and vectors.

    They are the eigenvalues and eigenvectors of the line's matrices, as in Shkarin's table 2.1.

    Parameters
    ----------
    path : Path
        Its equipment plays no part.
    frequency : float, str or a sequence of them, optional
        In hertz, from 1 Hz to 100 MHz. By default, the middle of the sweep.

    Returns
    -------
    PathModes
        A list, with an item for each stretch and frequency; a line has a stretch for each kind of
        ice on it. Each has ``name``, ``condition``, ``frequency``, ``wires``, ``modes`` and
        ``characteristic_impedance`` (ohms). A mode has ``number``, ``attenuation`` (dB/m),
        ``velocity`` (m/s), and for each wire ``voltages``, ``currents`` and ``impedances``.

    Examples
    --------
    >>> import hfpath as hf
    >>> (line,) = hf.path_modes(hf.load("examples/bare-line.xml"), "100 kHz")
    >>> [f"{mode.attenuation * 1e3:.2f} dB/km" for mode in line.modes]
    ['1.06 dB/km', '0.02 dB/km', '0.05 dB/km']
    """
    require_path(path)
    given: Any = (path.sweep.start + path.sweep.stop) / 2 if frequency is None else frequency
    several = np.iterable(given) and not isinstance(given, str)
    hertz = [to_si(each, "Hz", "frequency") for each in (given if several else [given])]
    for each in hertz:
        if not 1 <= each <= 1e8:
            raise InputError(f"modes are not computed at {each:g} Hz", "Give 1 Hz to 100 MHz.")
    found = PathModes(stretch_modes(path, hertz))
    found.warnings = tuple(description_warnings(path, max(hertz, default=None)))
    if hertz:  # with no ports, the check is of each line's own loss
        found.warnings += tuple(permittivity_warnings(build_circuit(path), np.sort(hertz), ()))
    return found


def stretch_modes(path: ResolvedPath, hertz: Sequence[float]) -> list[LineModes]:
    return [
        LineModes(name, condition, frequency, wires, *medium_modes(medium, frequency))
        for name, condition, medium, wires in _stretches(path)
        for frequency in hertz
    ]


def medium_modes(medium: Medium, frequency: float) -> tuple[tuple[Mode, ...], ComplexArray]:
    """The modes by number, and the characteristic impedance matrix."""
    found = ordered_modes(medium, np.array([frequency]))
    impedance = np.linalg.inv(found.characteristic_admittance[0])
    first = 1 if isinstance(medium, SimpleCable) else 0
    pairs = enumerate(zip(found.gamma[0], found.currents[0].T, strict=True), first)
    modes = (_mode(n, frequency, gamma, impedance @ flow, flow) for n, (gamma, flow) in pairs)
    return tuple(modes), impedance


def _mode(
    number: int, frequency: float, gamma: complex, voltages: ComplexArray, currents: ComplexArray
) -> Mode:
    # Rounding picks the first of two equal wires, whichever way the last digit falls.
    scale = voltages[np.argmax(_shares(voltages).round(9))]
    active = (_shares(voltages) > _NEGLIGIBLE) & (_shares(currents) > _NEGLIGIBLE)
    return Mode(
        number,
        attenuation=float(gamma.real * DB_PER_NEPER),
        velocity=float(2 * np.pi * frequency / gamma.imag),
        voltages=voltages / scale,
        currents=currents / scale,
        impedances=np.where(active, voltages / np.where(active, currents, 1), np.nan),
    )


def _shares(values: ComplexArray) -> RealArray:
    return np.abs(values) / np.abs(values).max()


def _stretches(path: ResolvedPath) -> Iterator[tuple[str, str, Medium, tuple[str, ...]]]:
    for line in path.lines:
        name = f"{line.name}, mean span" if line.schedule else line.name
        for condition, distance in _conditions(line).items():
            yield name, condition, *medium_at(mean_span_at(line, distance), distance)
    for cable in path.cables:
        sheaths = tuple(f"{core} sheath" for core in cable.wires)
        yield cable.name, "", cable.medium, (cable.wires + sheaths)[: cable.medium.size]


def _conditions(line: OverheadLine) -> dict[str, float]:
    """Where the line is first bare, and where each kind of ice first lies on it."""
    edges = {0.0, *(edge for s in line.ice for edge in (s.start, s.start + s.length))}
    found: dict[str, float] = {}
    for distance in sorted(edge for edge in edges if edge < line.length - 1e-3):
        condition = ""
        if ice := ice_at(line, distance):
            condition = f"{format_quantity(ice.thickness, 'm')} of ice at {ice.density:g} kg/m3"
        found.setdefault(condition, distance)
    return found
