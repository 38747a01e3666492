"""Any file of measured data as a Measurement."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from hfpath.cells import is_workbook
from hfpath.decoding import decode_text
from hfpath.errors import InputError, option, suggest
from hfpath.files import FileName, read_bytes
from hfpath.measurements.hints import Hints
from hfpath.measurements.measurement import Measurement, negative_resistance
from hfpath.measurements.readers.column_choice import choose_columns
from hfpath.measurements.readers.column_values import read_columns
from hfpath.measurements.readers.conversions import (
    IMPEDANCE,
    LEVEL_HINTS,
    Curves,
    first_formula,
    network_curves,
    stated_purpose,
    table_curves,
)
from hfpath.measurements.readers.headings import understand
from hfpath.measurements.readers.known_formats import naming_the_format
from hfpath.measurements.readers.spice_exports import spice_table
from hfpath.measurements.readers.table_search import LARGEST_FILE, parse_table
from hfpath.numerics.arrays import RealArray
from hfpath.touchstone.ordering import RisingOrder
from hfpath.touchstone.reader import parse_touchstone, read_with_notes
from hfpath.touchstone.writer import PORTS_IN_NAME

if TYPE_CHECKING:
    import skrf

    MeasurementLike: TypeAlias = Measurement | skrf.Network | FileName

_OPTION_LINE = re.compile(
    r"^[ \t]*(?:\[Version\]|#[ \t]*[kMG]?Hz[ \t]+[SYZHG][ \t]+(?:RI|MA|DB)\b)", re.I | re.M
)
_HEAD = 20_000
# Repeated readings in dB must agree within 5 % of this, or of themselves if they are larger.
_FULL_SCALE_DB = 10.0


def read_measurement(file: FileName, **hints: Any) -> Measurement:
    """Read bridge or level-meter readings, an analyser's export, or a Touchstone file.

    Headings may be English or Russian, and any usual encoding, separator and decimal mark is
    recognised. The keywords say what the file does not. A resistance is a number in ohm, or text
    with its unit.

    Parameters
    ----------
    file : str or path
        A CSV, text, xlsx or Touchstone file, or an AC text export of LTspice or ngspice.
    **hints
        Any of the keywords below.

    Other Parameters
    ----------------
    columns : str
        A heading for each column, such as ``"f kHz, R ohm, C pF, arm"``; ``-`` skips one.
    frequency_unit : {"Hz", "kHz", "MHz", "GHz"}
        The unit of a frequency column that states none.
    decimal : {"point", "comma"}
        The decimal mark, where 1,234 could be read either way.
    sheet : str
        The name of a workbook's sheet.
    arm : {"resistor", "unknown"}
        The bridge arm that held the capacitor in every row: X < 0 or X > 0, in that order.
    levels : {"attenuation", "impedance", "return-loss"}
        What two level-meter readings measure.
    generator_impedance : float or str
        The resistance at the sending end of level readings, and the reference of return loss.
    load_impedance : float or str
        The resistance at the receiving end of level readings.
    measuring_resistor : float or str
        The series resistor on which the level p2 was read.
    turns_ratio : float
        The ratio wI/wII of a return-loss bridge's transformer, where p0 was read in place of p1.
    through : {"series", "shunt"}
        Take the impedance from S21, with the object connected in this way.

    Returns
    -------
    Measurement
        ``frequency`` in Hz, and those of ``impedance``, ``magnitude``, ``attenuation_db`` and
        ``return_loss_db`` that the file gives; the others are None. Whatever was assumed,
        sorted or left out is in its ``warnings``.

    Raises
    ------
    InputError
        If the file is unsound or can be read in two ways.

    Notes
    -----
    Bridge and level readings are converted by formulas (6.2) to (6.11) of Shkarin's book.

    Examples
    --------
    >>> import hfpath as hf
    >>> trap = hf.read_measurement("examples/trap-bridge-synthetic.csv")
    >>> print(f"{trap.frequency[0]:.0f} Hz: {trap.impedance[0]:.0f} ohm")
    80000 Hz: 103+522j ohm
    >>> trap = hf.read_measurement("examples/trap-synthetic.s1p", generator_impedance="600 ohm")
    >>> trap.attenuation_db is None
    True
    """
    known = vars(Hints())
    for name in hints.keys() - known:
        raise InputError(f"read_measurement has no keyword {name!r}", suggest(name, known))
    given = Hints(**hints)
    suffix = Path(file).suffix
    with naming_the_format(file), np.errstate(all="ignore"):
        if suffix.lower() in (".cfg", ".cff"):
            raise InputError(
                "a COMTRADE record is a waveform, not a sweep",
                "Give it to a transient as its waveform.",
            )
        if names_touchstone(file):
            return _from_network(*read_with_notes(file), file, given)
        content = read_bytes(file, LARGEST_FILE)
        if holds_touchstone(content, file):
            text = decode_text(content, file)
            return _from_network(*parse_touchstone(text, file), file, given)
        return _from_table(content, file, given)


def names_touchstone(file: FileName) -> bool:
    suffix = Path(file).suffix
    return bool(PORTS_IN_NAME.fullmatch(suffix)) or suffix.lower() == ".ts"


def holds_touchstone(content: bytes, file: FileName) -> bool:
    """By its name, or by a whole option line."""
    if names_touchstone(file):
        return True
    return not is_workbook(content) and bool(
        _OPTION_LINE.search(decode_text(content[:_HEAD], file))
    )


def as_measurement(given: MeasurementLike, keyword: str = "measurement") -> Measurement:
    """For every function that takes a measurement. ``keyword`` names the argument in an error."""
    if isinstance(given, Measurement):
        return given
    if isinstance(given, str | os.PathLike):
        return read_measurement(given)
    if not is_network(given):
        raise InputError(
            f"{keyword} cannot be of the type {type(given).__name__}",
            "Give a Measurement, an skrf.Network or the name of a file of measured data.",
        )
    network = given[given.f > 0] if 0 < np.count_nonzero(given.f) < len(given.f) else given
    measurement = Measurement(network.f, network=network, source=network.name or "")
    if network is given:
        return measurement
    return replace(measurement, notes=("the point at 0 Hz is left out", *measurement.notes))


def is_network(given: object) -> bool:
    """Without importing scikit-rf, which is slow: whoever has a network has imported it."""
    return "skrf" in sys.modules and isinstance(given, sys.modules["skrf"].Network)


def _from_network(
    network: Any, notes: tuple[str, ...], file: FileName, hints: Hints
) -> Measurement:
    own = hints.unused(("through", "generator_impedance"), "a Touchstone file")
    if network.f[0] == 0 and len(network.f) > 1:
        own.append("the point at 0 Hz is left out")
        network = network[1:]
    curves = network_curves(network, hints)
    return _finish(network.f, curves, file, own, earlier=notes, network=network)


def _from_table(content: bytes, file: FileName, hints: Hints) -> Measurement:
    table = spice_table(content, file, named=bool(hints.columns)) or parse_table(
        content, file, lambda text: understand(text).meaning == "frequency", hints.sheet
    )
    columns = choose_columns(table, hints)
    values, lines = read_columns(table, list(columns.values()), hints.decimal)
    if np.any(direct := values[:, 0] == 0):
        if np.all(direct):
            raise InputError(
                "every frequency is zero", f"Name the right column with {option('columns')}."
            )
        table.note_lines("0 Hz is left out", np.array(lines)[direct].tolist())
        values, lines = values[~direct], np.array(lines)[~direct].tolist()
    order = RisingOrder(values[:, 0], lines)
    units = {meaning: column.unit.base for meaning, column in columns.items()}
    readings = dict(zip(columns, values.T, strict=True))
    curves = {
        name: order.apply(curve, 0.0 if name in ("impedance", "magnitude") else _FULL_SCALE_DB)
        for name, curve in table_curves(readings, units, lines, hints, table.notes).items()
    }
    heeded = _heeded(columns, curves, hints, workbook=is_workbook(content))
    table.notes += hints.unused(heeded, "this table")
    understood = tuple(
        f"{column.label}: {meaning}"
        for meaning, column in sorted(columns.items(), key=lambda item: item[1].index)
    )
    return _finish(order.frequency, curves, file, table.notes + order.notes, columns=understood)


def _heeded(meanings: Collection[str], curves: Curves, hints: Hints, *, workbook: bool) -> set[str]:
    """The hints that have a say in the curves of a table with these columns."""
    heeded = {"columns", "frequency_unit", "decimal", "through", *(["sheet"] if workbook else [])}
    if "impedance" in curves and "return loss" not in meanings:
        heeded.add("generator_impedance")
    if "arm" not in meanings and first_formula(IMPEDANCE, meanings):
        heeded.add("arm")
    if hints.through:
        heeded |= {"generator_impedance", "load_impedance"}
    if "p2" in meanings:
        heeded |= {"levels", *LEVEL_HINTS[stated_purpose(hints) or "attenuation"]}
    return heeded


def _finish(
    frequency: RealArray,
    curves: Curves,
    file: FileName,
    notes: list[str],
    *,
    earlier: tuple[str, ...] = (),
    **rest: Any,
) -> Measurement:
    if "impedance" in curves:
        curves.pop("magnitude", None)
        notes += negative_resistance(curves["impedance"])
    source = os.fspath(file)
    located = (*earlier, *(f"{source}: {note}" for note in notes))
    rest |= curves
    return Measurement(frequency, source=source, notes=located, **rest)
