"""A waveform from a table of time and voltage, an oscilloscope's export or a COMTRADE record."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hfpath.cells import SPACES, is_number, is_workbook, text_rows, workbook_rows
from hfpath.decoding import decode_text, split_lines
from hfpath.errors import InputError, option, quote
from hfpath.files import MEGABYTE, FileName, read_bytes
from hfpath.measurements.readers.column_values import (
    OVERLOAD,
    Column,
    read_columns,
    unit_in_cells,
)
from hfpath.measurements.readers.comtrade_files import is_comtrade, read_comtrade
from hfpath.measurements.readers.headings import is_only_unit, split_heading
from hfpath.measurements.readers.known_formats import naming_the_format
from hfpath.measurements.readers.record_channels import choose_channel
from hfpath.measurements.readers.scope_tables import ScopeSettings, scope_table
from hfpath.measurements.readers.table_search import DataTable, find_table
from hfpath.numerics.arrays import RealArray
from hfpath.quantities import Unit, find_unit
from hfpath.touchstone.ordering import require_rows
from hfpath.touchstone.writer import PORTS_IN_NAME

LARGEST_WAVEFORM_FILE = 512 * MEGABYTE

_BLOCK = 30_000  # characters
_HEAD_LINES = 2000  # these show the layout of all
_FEWEST_ROUNDED = 200
_TIME = re.compile(r"t|time|seconds?|время", re.IGNORECASE)
_COUNT = re.compile(r"sequence|index|samples?|points?|nr?|no\.?|number|[#№]", re.IGNORECASE)
_UNIT_IN_NAME = re.compile(r" ?[(\[,].*| in \w+$")
_JOINED_UNIT = re.compile(r"^(CH ?\d+)([mk]?[VAW])$")
_NAMELESS = re.compile(r"|channel|volt(?:s|age)?|ampl(?:itude)?", re.IGNORECASE)
_SPELLED_UNIT = re.compile(
    r"(?<![^\W_])(?:(nano|micro|milli|kilo)|(?-i:([nuµμmk])))((?:sec(?:ond)?|volt)s?)\b",
    re.IGNORECASE,
)
_PREFIXES = {"nano": "n", "micro": "u", "milli": "m", "kilo": "k"}
_SPICE_VECTOR = re.compile(r"([VI])\((?!.*volt)([^ ()]+)\)")
_CURRENT = re.compile(r"current\b|ток\b", re.IGNORECASE)
_HEAD_THEM = "Head the columns like 'time (ms)' and 'voltage (V)'."


def read_waveform(
    file: FileName, channel: int | str | None = None
) -> tuple[RealArray, RealArray, tuple[str, ...]]:
    """Rising times in seconds, voltages in volts, and warnings for the user."""
    with naming_the_format(file):
        if PORTS_IN_NAME.fullmatch(os.path.splitext(file)[1]):
            raise InputError("a Touchstone file holds a sweep", "Name a record in time.")
        try:
            read = read_comtrade if is_comtrade(file) else _read_table
            time, voltage, notes = read(file, channel)
        except InputError as error:
            # Only a measurement has these options.
            if any(option(name) in error.remedy for name in ("columns", "decimal", "sheet")):
                error.remedy = "Save one sheet as CSV, with decimal points and no thousands marks."
            if os.fspath(file).lower().endswith(".wfm.csv"):
                error.remedy += " Keep the oscilloscope's file of settings beside this one."
            raise
        if len(time) < 2:
            raise InputError("a waveform needs two rows or more", "Add the rest of it.")
    return time, voltage, tuple(f"{os.fspath(file)}: {note}" for note in notes)


def _read_table(
    file: FileName, channel: int | str | None
) -> tuple[RealArray, RealArray, list[str]]:
    content = read_bytes(file, LARGEST_WAVEFORM_FILE)
    blocks: Iterator[tuple[int, list[str]]] = iter(())
    if is_workbook(content):
        rows, separator = workbook_rows(content, None, 1), ""
    else:
        blocks = _blocks(decode_text(content, file), file)
        head: list[str] = []
        while len(head) < _HEAD_LINES and (block := next(blocks, None)):
            head += block[1]
        rows, separator = text_rows(head)
        if separator == SPACES and all(len(row.cells) == 1 for row in rows[-2:]):
            rows, separator = text_rows(head, _single_column_separator(head))
    del content
    table, settings = scope_table(rows, separator, file) or (
        find_table(rows, separator, _is_time),
        ScopeSettings(),
    )
    axis, counted, voltage = _choose_columns(table, settings, channel)
    columns = [voltage] if axis is None else [axis, voltage]
    values, lines = _all_values(table, columns, blocks)
    if axis is None or counted:
        count = lines - lines[0] if axis is None else values[:, 0]
        if axis is None and np.all(np.diff(count) == 2):  # A blank line follows each row.
            count = count // 2
        time = settings.start() + (settings.increment() or 0.0) * count
    else:
        time = _unrounded(values[:, 0], table.notes)
    if not (rises := np.diff(time) > 0).all():
        remedy = "Sort the rows, and drop repeats. If no column is the time, add one."
        if settings.values.get("segments", ["1"])[0] != "1":
            remedy = "The record has several segments. Save one of them."
        require_rows(rises, lines[1:].tolist(), "the time does not rise", remedy)
    return time, values[:, -1], table.notes


def _single_column_separator(lines: list[str]) -> str:
    """With one number in a row, only the settings show the separator."""
    text = "\n".join(lines)
    return next((mark for mark in "\t;" if mark in text), ",")


def _blocks(text: str, file: FileName) -> Iterator[tuple[int, list[str]]]:
    """Whole lines, a block at a time, each after the count of the lines before it."""
    start = before = 0
    while start < max(len(text), 1):
        end = text.find("\n", start + _BLOCK)
        end = len(text) if end < 0 else end
        lines = split_lines(text[start:end], file)
        yield before, lines
        start, before = end + 1, before + len(lines)


def _all_values(
    table: DataTable, columns: list[Column], blocks: Iterator[tuple[int, list[str]]]
) -> tuple[RealArray, np.ndarray]:
    """The columns in base units and their lines, from the table and the blocks that follow it."""
    head, head_lines = read_columns(table, columns, None)
    values, lines, left_out = [head], [np.array(head_lines)], []
    # Plain numbers are read in bulk, if that gives what the careful reading of the table gave.
    tail = [table.separator.join(row.cells) for row in table.rows[-100:]]
    trial = _plain_numbers(tail, table.separator, columns) if table.separator else None
    plain = trial is not None and np.allclose(trial[-len(head) :], head[-len(trial) :], 1e-12, 0)
    for before, block in blocks:
        numbers = np.arange(len(block)) + before + 1
        filled = numbers[np.fromiter(map(bool, map(str.strip, block)), bool, len(block))]
        found = _plain_numbers(block, table.separator, columns) if plain else None
        if found is None or len(found) != len(filled):
            found, read = _careful_numbers(block, before, table.separator, columns)
            left_out += np.setdiff1d(filled, read).tolist()
            filled = np.array(read, int)
        values.append(found)
        lines.append(filled)
    table.note_lines("blank, out of range or no sample, so left out", left_out)
    return np.concatenate(values), np.concatenate(lines)


def _plain_numbers(lines: list[str], separator: str, columns: list[Column]) -> RealArray | None:
    if separator != ",":
        lines = "\n".join(lines).replace(",", ".").split("\n")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of a block with no rows
            values = np.loadtxt(
                lines,
                delimiter=None if separator == SPACES else separator,
                usecols=[column.index for column in columns],
                comments=None,
                quotechar='"',
                ndmin=2,
            )
    except ValueError:
        return None
    return values * [c.unit.factor for c in columns] if np.all(abs(values) < OVERLOAD) else None


def _careful_numbers(
    block: list[str], before: int, separator: str, columns: list[Column]
) -> tuple[RealArray, list[int]]:
    rows = [row._replace(line=row.line + before) for row in text_rows(block, separator)[0]]
    table = DataTable([], rows, separator)
    columns = [replace(column, cells=table.column(column.index)) for column in columns]
    if not any(all(map(is_number, row)) for row in zip(*(c.cells for c in columns), strict=True)):
        return np.zeros((0, len(columns))), []
    return read_columns(table, columns, None)


def _unrounded(time: RealArray, notes: list[str]) -> RealArray:
    """A long record may be saved with too few digits to tell neighbouring times apart."""
    steps = np.diff(time)
    if len(time) < _FEWEST_ROUNDED or steps.min() < 0 or np.mean(steps == 0) < 0.01:
        return time
    even = np.linspace(time[0], time[-1], len(time))
    if not np.abs(time - even).max() <= steps.max() < (time[-1] - time[0]) / 20:
        return time
    notes.append("the times are rounded so far that they repeat; they are taken as evenly spaced")
    return even


def _choose_columns(
    table: DataTable, settings: ScopeSettings, channel: int | str | None
) -> tuple[Column | None, bool, Column]:
    """The column of times or of sample numbers if there is one, which it is, and the channel."""
    headings = _plain_headings(table) + [""] * table.width
    times, counts, channels = _sort_columns(table, headings, settings)
    voltage = _voltage_column(table, headings, channels, settings, channel)
    if times:
        own_time = max((index for index in times if index < voltage.index), default=times[0])
        return _time_column(table, own_time, headings[own_time], settings), False, voltage
    if "scale" in settings.values and all(re.fullmatch(r"-?\d*", c) for c in voltage.cells):
        raise InputError(
            "the samples are the converter's whole numbers, not volts",
            "Save the waveform in the form that has times and volts, often called 'detail'.",
        )
    if not counts:
        return None, False, voltage
    return Column(counts[0], table.column(counts[0]), "the sample numbers", Unit("")), True, voltage


def _sort_columns(
    table: DataTable, headings: list[str], settings: ScopeSettings
) -> tuple[list[int], list[int], list[int]]:
    """The indices of the columns of times, of sample numbers and of channels."""
    numeric = [index for index in range(table.width) if any(map(is_number, table.column(index)))]
    counts = [index for index in numeric if _COUNT.fullmatch(headings[index])]
    times = [index for index in numeric if _is_time(headings[index]) and index not in counts]
    first = table.column(numeric[0])
    if not (times or counts):
        counts, times = _unnamed_axis(first, numeric[0], settings)
    if not times and not (settings.increment() or 0) > 0:
        raise InputError(
            "the samples have no times, and no setting gives their interval",
            "Save the waveform with its times, or add a line like 'Sample Interval,1e-8' above it.",
        )
    axes = {*times, *counts}
    if times and settings.values:  # Each of an instrument's channels may bring a copy of the times.
        axes.update(index for index in numeric if index > times[0] and table.column(index) == first)
    channels = [index for index in numeric if index not in axes]
    if not channels:
        raise InputError("the table has no column of voltages", _HEAD_THEM)
    return times, counts, channels


def _voltage_column(
    table: DataTable,
    headings: list[str],
    channels: list[int],
    settings: ScopeSettings,
    wanted: int | str | None,
) -> Column:
    """The instrument's settings give a channel the name and the unit that its heading lacks."""
    names, full_headings, in_volts = [], [], []
    for position, index in enumerate(channels):
        set_name = settings.of_channel("name", position, len(channels))
        set_unit = settings.of_channel("unit", position, len(channels))
        heading = headings[index]
        name = _UNIT_IN_NAME.sub("", heading)
        if set_unit and name == heading and split_heading(name)[1] is None:
            heading = f"{name or set_name or 'channel'} ({set_unit})"
        if _NAMELESS.fullmatch(name):
            name = set_name or str(position + 1)
        names.append(name)
        full_headings.append(heading)
        has_volts = _unit(table.column(index), heading, "V") is not None
        in_volts.append(has_volts and not _CURRENT.match(name))
    chosen, notes = choose_channel(names, in_volts, wanted)
    voltage = _column(table, channels[chosen], full_headings[chosen], "V")
    table.notes += notes
    return voltage


def _time_column(table: DataTable, index: int, heading: str, settings: ScopeSettings) -> Column:
    unit = settings.values.get("time unit", [""])[0]
    if unit and not is_only_unit(heading) and split_heading(heading)[1] is None:
        heading = f"time ({unit})"
    return _column(table, index, heading, "s")


def _plain_headings(table: DataTable) -> list[str]:
    """Each with its unit as a symbol, set apart from the name."""

    def symbol(found: re.Match[str]) -> str:
        return (found[2] or _PREFIXES[found[1].lower()]) + ("s" if found[3][0] in "sS" else "V")

    def with_unit(heading: str) -> str:
        found = _SPICE_VECTOR.fullmatch(heading)
        if not found or ((unit := find_unit(found[2])) and unit.base == "V"):
            return heading
        return f"{found[2]} (V)" if found[1] == "V" else f"{found[2]} (A)"

    headings = [_SPELLED_UNIT.sub(symbol, _JOINED_UNIT.sub(r"\1 (\2)", h)) for h in table.headings]
    if headings[:1] == ["time"] and table.separator in ("\t", SPACES):  # a simulator's export
        return list(map(with_unit, headings))
    return headings


def _unnamed_axis(
    cells: list[str], index: int, settings: ScopeSettings
) -> tuple[list[int], list[int]]:
    """Whether the first column counts the samples, or gives their times, or does neither."""
    increment = settings.increment()
    if not increment:
        return [], [index]
    try:
        numbers = np.array([float(cell.replace(",", ".")) for cell in cells if cell])
    except ValueError:
        return [], []
    steps = np.diff(numbers)
    if len(steps) and np.all(steps == 1) and numbers[0] % 1 == 0:
        return [index], []
    # A file may be saved with only every so many samples, so the interval need not be the same.
    even = len(steps) > 20 and 0 < steps.max() < 1.1 * steps.min()
    unit = find_unit(settings.values.get("time unit", ["s"])[0]) or Unit("s")
    matches = len(steps) and steps.min() >= 0 and 0.5 < steps.mean() * unit.factor / increment < 2
    return [], [index] if even or matches else []


def _is_time(heading: str) -> bool:
    words, position = split_heading(heading)
    unit = None if position is None else find_unit(words[position])
    return bool(words and _TIME.fullmatch(words[0])) or (unit is not None and unit.base == "s")


def _unit(cells: list[str], heading: str, base: str) -> Unit | None:
    """The column's unit, which is ``base`` if it states none; None if it is of another kind."""
    words, position = split_heading(heading)
    if position is None and is_only_unit(heading):
        position = 0
    unit = unit_in_cells(cells, base) if position is None else find_unit(words[position])
    if unit is None and not re.search(r"[(\[]|(?:,| in) [mk]?[AWА]$", heading):
        return Unit(base)
    return unit if unit and unit.base == base else None


def _column(table: DataTable, index: int, heading: str, base: str) -> Column:
    label = f"column {index + 1}" + (f" ({quote(heading)})" if heading else "")
    cells = table.column(index)
    if (unit := _unit(cells, heading, base)) is None:
        raise InputError(f"{label} is not in a unit of {base}", _HEAD_THEM, line=table.heading_line)
    if unit.factor == 1e6 and base == "V":
        table.notes.append(f"{label} is read in megavolts; millivolts are mV")
    if split_heading(heading)[1] is not None or is_only_unit(heading):
        return Column(index, cells, label, unit)
    if not (in_cells := unit_in_cells(cells, base) is not None):
        table.notes.append(f"{label} has no unit; it is read in {base}")
    return Column(index, cells, label, unit, needs_own_unit=in_cells)
