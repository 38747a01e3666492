"""Rows of cells, from text with any separator or from an xlsx workbook."""

from __future__ import annotations

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

from hfpath.errors import InputError, option, quote, suggest
from hfpath.files import MEGABYTE
from hfpath.number_grammar import NUMBER, OTHER_MARK, SIGN, decimal_mark, to_float

MOST_ROWS = 250_000
MOST_COLUMNS = 2_000
MOST_CELLS = 4_000_000
LONGEST_CELL = 300
LARGEST_UNPACKED = 32 * MEGABYTE
MOST_PARTS = 500
MOST_TAGS = 2_000_000
MOST_SHEETS_SEARCHED = 20

SPACES = " "

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# A formula that no program has worked out would be read as an empty cell.
_UNCOMPUTED = re.compile(
    rb'<c (r="\w+")(?![^<>]*t="str")[^<>]*><f\b[^<>]*>(?:[^<>]*</f>)?(?:<v ?/>|<v></v>)?</c>'
)
_AS_ERROR = rb'<c \1 t="e"><v>#UNCOMPUTED!</v></c>'
_SAVE_AGAIN = "Save the sheet as .xlsx, without a password, or as CSV."
_SAMPLE_LINES = 200
_SAMPLE_WIDTH = 400
_MOST_LINES_IN_ROW = 8
# A number, then perhaps a unit, or the ":1" of a ratio. A comma after it parts columns.
NUMBER_CELL = re.compile(rf"'?({NUMBER})(?<!,)\s?([^\W\d_]{{1,7}}|°|%|: ?1)?")
COMPLEX_CELL = re.compile(
    rf"\(?(?P<real>{NUMBER}) ?(?P<sign>{SIGN}) ?(?![ij]? ?{SIGN})"
    rf"(?:[ij] ?(?P<before>{NUMBER})|(?P<after>{NUMBER}) ?[ij])\)?"
)
_NO_READING = re.compile(
    r"|[-−–—_*?.]+|[-+]?(?:nan|inf|infinity|∞)|n/?a|н/д|нет|null|none|ol|ovld|overload"
    r"|#n/a|#н/д|#[\w/]+[!?]|###+",
    re.IGNORECASE,
)
_WORD = re.compile(r'"([^"]*)"|(\S+)')


class Row(NamedTuple):
    line: int
    cells: list[str]


def is_blank(cell: str) -> bool:
    """True for an empty cell, and for what people and instruments write in place of a reading."""
    return _NO_READING.fullmatch(cell) is not None


def is_number(cell: str) -> bool:
    return len(cell) < 60 and NUMBER_CELL.fullmatch(cell) is not None


def is_reading(cell: str) -> bool:
    """True for a number, real or complex."""
    return is_number(cell) or COMPLEX_CELL.fullmatch(cell) is not None


def holds_numbers(cells: Iterable[str], least: int = 2) -> bool:
    return len(list(islice(filter(is_reading, cells), least))) == least


def tidy_rows(rows: Iterable[tuple[int, list[str]]]) -> list[Row]:
    """The rows that are not blank, trimmed, and within the limits on size."""
    kept: list[Row] = []
    total = widest = 0
    for line, written in rows:
        total += len(written)
        # Short rows count in full: they are read column by column.
        if len(kept) >= MOST_ROWS or max(total, len(kept) * widest) > MOST_CELLS:
            raise InputError(
                f"the table is over the limit of {MOST_ROWS} rows or {MOST_CELLS} cells",
                "Thin it out.",
            )
        cells = [cell.strip().strip("\u200b")[:LONGEST_CELL] for cell in written]
        while cells and not cells[-1]:
            cells.pop()
        if len(cells) > MOST_COLUMNS:
            raise InputError(
                f"the row is over the limit of {MOST_COLUMNS} columns",
                "Put each frequency on its own line.",
                line=line,
            )
        if cells:
            kept.append(Row(line, cells))
            widest = max(widest, len(cells))
    return kept


def text_rows(lines: list[str], separator: str | None = None) -> tuple[list[Row], str]:
    """The rows of a text table, and its separator, which is found unless it is given."""
    separator = separator or _find_separator(lines)
    return tidy_rows(_records(lines, separator)), separator


def _split(line: str, separator: str) -> list[str]:
    if separator == SPACES:
        return [quoted or bare for quoted, bare in _WORD.findall(line)]
    if '"' not in line:
        return line.split(separator)
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return [line]


def _find_separator(lines: list[str]) -> str:
    """A tab, semicolon or bar separates numbers; a comma or space may be inside one."""
    filled = [line for line in lines if line.strip()]
    # An even stride alone could fall on the same kind of line each time.
    spread = filled[:: len(filled) // _SAMPLE_LINES + 1] + filled[_SAMPLE_LINES:][-_SAMPLE_LINES:]
    sample = [line[:_SAMPLE_WIDTH] for line in spread]
    rows, scores = {}, {}
    for separator in ("\t", ";", "|", SPACES, ","):
        split = ([cell.strip() for cell in _split(line, separator)] for line in sample)
        numeric = [cells for cells in split if holds_numbers(cells)]
        rows[separator] = len(numeric)
        scores[separator] = sum(
            sum(map(is_reading, cells)) / sum(map(bool, cells)) for cells in numeric
        )
    for separator in "\t;|":
        if rows[separator] and 2 * rows[separator] >= max(rows.values()):
            return separator
    if scores[SPACES] < scores[","]:
        return ","
    only_numbers = rows[SPACES] and scores[SPACES] == rows[SPACES]
    return SPACES if only_numbers else fitting_separator(sample) or SPACES


def fitting_separator(lines: list[str]) -> str | None:
    """A tab, semicolon, bar or comma that is in most rows with digits, and in a row of words."""
    with_digits = sum(any(map(str.isdigit, line)) for line in lines)
    for separator in "\t;|,":
        split = [(line, [c.strip() for c in _split(line.strip(), separator)]) for line in lines]
        body = [(line, cells) for line, cells in split if any(map(is_reading, cells))]
        parted = [line for line, cells in body if len(cells) > 1]
        headed = any(len(cells) > 1 and not any(map(is_reading, cells)) for _, cells in split)
        # Between spaces, a comma that is always within a number is its decimal mark.
        words = (word for line in parted for word in line.split() if separator in word)
        spaced = any(len(line.split()) > 1 for line in parted)
        if separator == "," and spaced and all(map(is_reading, words)):
            continue
        if headed and parted and 2 * len(parted) >= with_digits:
            return separator
    return None


def _records(lines: list[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    start = 0
    while start < len(lines):
        end = _end_of_record(lines, start, separator)
        yield start + 1, _split(" ".join(lines[start:end]), separator)
        start = end


def _end_of_record(lines: list[str], start: int, separator: str) -> int:
    """A quoted cell may hold line breaks, but a stray quote must not swallow rows of numbers."""
    if lines[start].count('"') % 2:
        for end in range(start + 1, min(start + _MOST_LINES_IN_ROW, len(lines))):
            inside = lines[end][:_SAMPLE_WIDTH].partition('"')[0]
            if holds_numbers(cell.strip() for cell in _split(inside, separator)):
                break
            if lines[end].count('"') % 2:
                return end + 1
    return start + 1


class TableNumbers:
    """Reads cells. Where a number leaves its decimal mark open, the whole table settles it."""

    def __init__(self, cells: Iterable[str], separator: str, decimal: str | None) -> None:
        self._cells = cells
        self._separator = separator
        self._stated = decimal and {"point": ".", "comma": ","}[decimal]

    def read(self, cell: str) -> tuple[float, str]:
        """The value of a cell, and the unit written in it, if any."""
        if not (match := is_number(cell) and NUMBER_CELL.fullmatch(cell)):
            raise InputError(f"{quote(cell)} is not a number")
        number, unit = match.groups("")
        return to_float(number, decimal_mark(number) or self._stated or self._mark(number)), unit

    def _mark(self, number: str) -> str:
        written = "," if "," in number else "."
        if written not in number or self._proved - {"grouped"} == {written}:
            return written
        if self._proved == {OTHER_MARK[written], "grouped"}:
            return OTHER_MARK[written]
        # Semicolons come from countries where a point may mark thousands.
        if written == "." and not self._proved and self._separator != ";":
            return written
        raise InputError(
            f"the {'point' if written == '.' else 'comma'} in {quote(number)} "
            "may mark decimals or thousands",
            f"Name the decimal mark: {option('decimal', 'comma')} or {option('decimal', 'point')}.",
        )

    @cached_property
    def _proved(self) -> set[str]:
        """The decimal marks that the table proves, and whether it groups thousands by a mark."""
        proved = set()
        for match in map(NUMBER_CELL.fullmatch, filter(is_number, self._cells)):
            if match and (mark := decimal_mark(match[1])):
                proved |= {mark, "grouped"} if OTHER_MARK[mark] in match[1] else {mark}
        return proved


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_EXCEL))


def workbook_rows(content: bytes, sheet: str | None, least: int = 2) -> list[Row]:
    """The rows of the named sheet, or of the only visible one with ``least`` numbers in a row."""
    import openpyxl

    if content.startswith(_OLD_EXCEL):
        raise InputError("this is an old or locked Office file", _SAVE_AGAIN)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They concern styles and extensions.
            book = openpyxl.load_workbook(
                _unpacked(content), read_only=True, data_only=True, keep_links=False
            )
            try:
                return _chosen_rows(book.worksheets, sheet, least)
            finally:
                book.close()
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets out whatever a damaged part happens to raise.
        raise InputError(f"this is not a valid xlsx file: {quote(error)}", _SAVE_AGAIN) from None


def _unpacked(content: bytes) -> io.BytesIO:
    """The archive stored afresh, so that openpyxl inflates nothing on the word of its sizes."""
    too_large = InputError(
        f"the workbook unpacks to more than the limit of {LARGEST_UNPACKED // MEGABYTE} MB, "
        f"{MOST_PARTS} parts or {MOST_TAGS} XML tags",
        "Save the one sheet as CSV.",
    )
    stored, tags = io.BytesIO(), 0
    with zipfile.ZipFile(io.BytesIO(content)) as archive, zipfile.ZipFile(stored, "w") as copy:
        parts = archive.infolist()
        if len(parts) > MOST_PARTS or sum(part.file_size for part in parts) > LARGEST_UNPACKED:
            raise too_large
        for part in parts:
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise InputError("the workbook is packed in an unusual way", _SAVE_AGAIN)
            with archive.open(part) as stream:
                data = stream.read(part.file_size)
            if b"<!ENTITY" in data.replace(b"\x00", b""):
                raise InputError("the workbook declares XML entities", _SAVE_AGAIN)
            tags += data.count(b"<")
            copy.writestr(part.filename, _UNCOMPUTED.sub(_AS_ERROR, data))
    if tags > MOST_TAGS:
        raise too_large
    return stored


def _chosen_rows(sheets: list[Any], name: str | None, least: int) -> list[Row]:
    if name is not None:
        for sheet in sheets:
            if sheet.title.casefold() == name.casefold():
                return tidy_rows(_sheet_rows(sheet))
        titles = [sheet.title for sheet in sheets]
        raise InputError(f"there is no sheet {quote(name)}", suggest(name, titles))
    if len(sheets) > MOST_SHEETS_SEARCHED:
        raise InputError(
            f"the workbook has {len(sheets)} sheets", f"Choose one with {option('sheet')}."
        )
    found: list[tuple[str, list[Row]]] = []
    for sheet in sheets:
        rows = tidy_rows(_sheet_rows(sheet)) if sheet.sheet_state == "visible" else []
        if any(holds_numbers(row.cells, least) for row in rows):
            found.append((sheet.title, rows))
        if len(found) > 1:
            raise InputError(
                f"the sheets {quote(found[0][0])} and {quote(sheet.title)} both hold numbers",
                f"Choose one with {option('sheet')}.",
            )
    return found[0][1] if found else []


def _sheet_rows(sheet: Any) -> Iterator[tuple[int, list[str]]]:
    sheet.reset_dimensions()  # Some programs state them wrongly.
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        if number > 5 * MOST_ROWS:
            raise InputError(f"the sheet is over the limit of {MOST_ROWS} rows", "Thin it out.")
        yield number, [_cell(value) for value in values]


def _cell(value: object) -> str:
    if isinstance(value, float) and "e" not in repr(value):
        return f"{value!r}e0"  # The exponent shows that the point in 1.234 marks decimals.
    return "" if value is None else str(value)
