"""The samples in an oscilloscope's table, and the settings that stand above or beside them."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import Path

from hfpath.cells import SPACES, Row, holds_numbers, is_blank, is_number
from hfpath.decoding import read_text
from hfpath.errors import InputError, quote
from hfpath.files import MEGABYTE, FileName
from hfpath.measurements.readers.headings import is_only_unit, split_heading
from hfpath.measurements.readers.table_search import DataTable, check_widths, glued
from hfpath.number_grammar import NUMBER
from hfpath.quantities import find_unit, parse_quantity

# The makers' names for each setting, in lower case and with nothing but letters and digits.
_SETTINGS = {
    "increment": r"[xt]?inc(?:r|rement)?|(?:sampl(?:e|ing)|time)(?:interval|period|increment|step)"
    r"|hresolution|signalresolution|dt|deltat",
    "rate": r"sampl(?:e|ing)(?:rate|frequency)",
    "start": r"[xt]?start(?:time)?|t0",
    # Beside one of these, "Start" is the number of the first sample.
    "origin": r"xorg|xorigin|xzero|hoffset",
    "segments": r"segments",
    "unit": r"(?:vertical|v|y)units?",
    "time unit": r"(?:horizontal|h|x)units?",
    "name": r"source|tracename|channel(?:data)?",
    "scale": r"verticalscale",
    "length": r"(?:record|memory)length",
}
_LABEL = re.compile(r"(.*?)(?:[(\[](\w+)[)\]])?\W*", re.DOTALL)
_ASSIGNMENT = re.compile(r"([^=:]+)[=:]\s*(\S.*)")
_AXIS = re.compile(r"x|x-axis|sequence|seconds?|in s", re.IGNORECASE)
_UNIT_WORD = re.compile(
    r"[(\[].*[)\]]|[mk]?[AW]|amp(?:ere)?s?|watts?|unknown|sequence|value|", re.IGNORECASE
)
_NEXT_CHANNEL = re.compile(r"\s+(?=[A-Za-z]+\d?:)")
_DATE_OR_CLOCK = re.compile(r"\d:\d\d|\d[-/. ]\w+[-/. ,]+\d{2,4}(?!\w)")
_NO_UNIT = ("", "value", "sequence")
_COMPANION = re.compile(rf'\b(SignalResolution|XStart)(?:" Value="|:)({NUMBER})')


@dataclass
class ScopeSettings:
    """The values of each setting that matters, as written: one, or one for each channel."""

    values: dict[str, list[str]] = field(default_factory=dict)

    def take(self, label: str, cells: list[str]) -> None:
        kind, unit = _setting(label)
        # Tektronix repeats the label for each channel. Siglent writes CH1:V CH2:A in one cell.
        cells = [part for cell in cells if cell != label for part in _NEXT_CHANNEL.split(cell)]
        written = [f"{cell} {unit}".strip() if is_number(cell) else cell for cell in cells if cell]
        if kind and written:
            self.values.setdefault(kind, written)

    def of_channel(self, kind: str, position: int, count: int) -> str:
        """The text for one of ``count`` channels, without a prefix such as ``CH1:``."""
        written = self.values.get(kind, [])
        if kind != "name" and len(written) == 1:
            written = written * count
        return written[position].rpartition(":")[2].strip() if len(written) == count else ""

    def increment(self) -> float | None:
        rate = None if "increment" in self.values else self._number("rate", "Hz")
        return 1 / rate if rate else self._number("increment", "s")

    def start(self) -> float:
        """The time of the first sample; zero if the file gives none, or the time of day."""
        kind = "origin" if "origin" in self.values else "start"
        try:
            return self._number(kind, "s") or 0.0
        except InputError:
            if _DATE_OR_CLOCK.search(self.values[kind][0]):
                return 0.0
            raise

    def _number(self, kind: str, unit: str) -> float | None:
        if kind not in self.values:
            return None
        first, *rest = self.values[kind]
        text = first.rpartition(":")[2].strip() if first[:1].isalpha() else first
        if rest and is_only_unit(rest[0]) and text[-1:].isdigit():
            text += rest[0]
        elif unit == "s" and text[-1:].isdigit():
            text += self.values.get("time unit", ["s"])[0]
        text = re.sub(r"(?:Sa?|samples)/s$|sps$", "Hz", text, flags=re.IGNORECASE)
        try:
            return parse_quantity(re.sub(r"(?:S|[Ss]ec(?:ond)?s?)$", "s", text), unit)
        except InputError:
            cause = f"the sampling {kind} {quote(first)} is not understood"
            raise InputError(cause, f"Write it as a number in {unit}.") from None


def _setting(label: str) -> tuple[str | None, str]:
    """Which setting a cell names, and the unit in its brackets."""
    match = None if is_number(label) else _LABEL.fullmatch(label)
    if not match:
        return None, ""
    name = re.sub(r"[\W_]", "", match[1]).lower()
    kind = next((kind for kind, names in _SETTINGS.items() if re.fullmatch(names, name)), None)
    return kind, match[2] or ""


def _cell(row: Row, index: int) -> str:
    return row.cells[index] if index < len(row.cells) else ""


def scope_table(
    rows: list[Row], separator: str, file: FileName
) -> tuple[DataTable, ScopeSettings] | None:
    """The samples and the settings; None if nothing marks the table as an instrument's.

    Each heading is a name, and then the unit in brackets if the file states one.
    """
    settings = _companion_settings(Path(file))
    rows = _without_side_settings(rows, settings)
    columns = _sample_columns(rows)
    if not columns:
        return None
    first = next(i for i, row in enumerate(rows) if _is_samples(row, columns[0]))
    # Channels may be named by bare numbers, over a row of units.
    if first + 2 < len(rows) and _is_units(rows[first + 1], columns):
        first += 2
    above = rows[:first]
    for row, below in zip(above, rows[1:], strict=False):
        _take_settings(row, below, columns, settings, separator)
    names, units = _heading_rows(above, columns, separator)
    marked = any(_AXIS.fullmatch(_cell(row, columns[0])) for row in (names, units))
    if not (settings.values or marked):
        if _is_seconds(_cell(units, 0).strip("()[]")):
            samples = [row for row in rows[first:] if _is_samples(row)]
            check_widths(DataTable(max(names.cells, units.cells, key=len), samples, separator))
        return None
    if settings.values.get("time unit", [""])[0].lower() in ("hz", "hertz"):
        raise InputError("the file holds a spectrum", "Save the channel itself, against time.")
    headings = [
        _heading(_cell(names, index), _cell(units, index)) if index in columns else ""
        for index in range(columns[-1] + 1)
    ]
    table = DataTable(headings, [], separator, names.line or units.line or None)
    table.rows = [row for row in rows[first:] if _is_samples(row)]
    others = [r.line for r in rows[first:] if not _is_samples(r) and holds_numbers(r.cells, 1)]
    table.note_lines("not part of the table, and left out", others)
    check_widths(replace(table, headings=headings[: max(len(names.cells), len(units.cells))]))
    return table, settings


def _sample_columns(rows: list[Row]) -> tuple[int, ...]:
    """Those that hold numbers in the usual row of samples; none if there is no such row."""
    shapes = Counter(
        tuple(index for index, cell in enumerate(row.cells) if is_number(cell))
        for row in reversed(rows)
        if _is_samples(row)
    )
    if not shapes:
        return ()
    usual, most = shapes.most_common(1)[0]
    # Keysight may give each channel rows of its own.
    alike = (shape for shape, n in shapes.items() if shape[0] == usual[0] and n > most / 2 + 1)
    return tuple(sorted(set(usual).union(*alike)))


def _heading_rows(above: list[Row], columns: tuple[int, ...], separator: str) -> tuple[Row, Row]:
    """The names and the units, from the rows above the samples. A missing row is empty."""
    names = units = Row(0, [])
    above = list(above)
    if separator == SPACES and above and not _is_units(above[-1], columns):
        above[-1] = Row(above[-1].line, glued(above[-1].cells))
    if above and _is_units(above[-1], columns):
        units = above.pop()
    if above and _is_names(above[-1], columns, bool(units.line)):
        names = above[-1]
    return names, units


def _is_samples(row: Row, column: int | None = None) -> bool:
    """A row that begins with a number, in this column if one is given."""
    start = next((index for index, cell in enumerate(row.cells) if cell), 0)
    return is_number(_cell(row, start)) and column in (None, start)


def _is_units(row: Row, columns: tuple[int, ...]) -> bool:
    cells = [_cell(row, index) for index in columns]
    if cells == ["t", "v"] or _setting(row.cells[0])[0]:
        return False
    return any(cells) and all(is_only_unit(cell) or _UNIT_WORD.fullmatch(cell) for cell in cells)


def _is_names(row: Row, columns: tuple[int, ...], over_units: bool) -> bool:
    cells = [_cell(row, index) for index in columns]
    kind = _setting(row.cells[0])[0]
    if kind not in (None, "name") or (columns[0] and row.cells[0] and not kind):
        return False
    numbered = over_units and (kind or not cells[0] or _AXIS.fullmatch(cells[0]))
    if holds_numbers(cells, 1) and not (numbered or _AXIS.fullmatch(cells[0])):
        return False
    return all(cells[1:]) and not any(_ASSIGNMENT.fullmatch(cell) for cell in cells)


def _heading(name: str, unit: str) -> str:
    if _setting(name)[0] == "name":
        name = ""
    if unit.lower() == "sequence":
        return unit
    if unit.lower() in _NO_UNIT or split_heading(name)[1] is not None:
        return name
    unit = unit.strip("()[]")
    return f"{name or ('time' if _is_seconds(unit) else 'channel')} ({unit})"


def _is_seconds(word: str) -> bool:
    return (unit := find_unit(word)) is not None and unit.base == "s"


def _take_settings(
    row: Row, below: Row, columns: tuple[int, ...], settings: ScopeSettings, separator: str
) -> None:
    """A setting's value follows its name in the cell or in the row, or stands under it."""
    cells = row.cells
    if separator == SPACES and (split := re.fullmatch(r"(\D+) ([-+.\d].*)", " ".join(cells))):
        cells = [split[1], split[2]]
    for index, cell in enumerate(cells):
        if assigned := _ASSIGNMENT.fullmatch(cell):
            settings.take(assigned[1], [assigned[2]])
        elif index > columns[-1] and _stands_over(cell, _cell(below, index)):
            settings.take(cell, [_cell(below, index)])
        elif index == 0:
            settings.take(cell, cells[1:])


def _stands_over(label: str, value: str) -> bool:
    kind = _setting(label)[0]
    return bool(kind) and (is_number(value) or (kind == "start" and not _setting(value)[0]))


def _without_side_settings(rows: list[Row], settings: ScopeSettings) -> list[Row]:
    """Blank each pair of columns that holds names and values beside the samples."""
    last = next((row for row in reversed(rows) if holds_numbers(row.cells, 1)), Row(0, []))
    numeric = {index for index, cell in enumerate(last.cells) if is_number(cell)}
    sides: set[int] = set()
    found: dict[str, list[str]] = {}
    for row in rows[:100]:
        for index, cell in enumerate(row.cells):
            samples = numeric - {index + 1}
            if index in numeric or {index + 1, index + 2} <= numeric or not samples:
                continue
            if is_number(cell) or not all(is_number(_cell(row, other)) for other in samples):
                continue
            if not is_blank(cell) and _setting(cell)[0]:
                sides |= {index, index + 1, index + 2} - samples
                found.setdefault(cell, []).append(_cell(row, index + 1))
    if not sides:
        return rows
    for label, values in found.items():
        settings.take(label, values)
    blanked = (
        Row(line, ["" if index in sides else cell for index, cell in enumerate(cells)])
        for line, cells in rows
    )
    return [row for row in blanked if any(row.cells)]


def _companion_settings(file: Path) -> ScopeSettings:
    """Rohde & Schwarz saves the samples as NAME.Wfm.csv, and the settings in a second file."""
    settings = ScopeSettings()
    if file.name.lower().endswith(".wfm.csv"):
        for suffix in (".csv", ".bin"):
            companion = file.with_name(file.name[: -len(".wfm.csv")] + suffix)
            if companion.is_file():
                for name, value in _COMPANION.findall(read_text(companion, MEGABYTE)):
                    settings.take(name, [value])
    return settings
