"""Finding the table among a file's titles and remarks, also if it runs across or in panels."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise, zip_longest

from hfpath.cells import (
    SPACES,
    Row,
    holds_numbers,
    is_blank,
    is_number,
    is_workbook,
    text_rows,
    workbook_rows,
)
from hfpath.decoding import decode_text, split_lines
from hfpath.errors import InputError
from hfpath.files import MEGABYTE, FileName
from hfpath.measurements.readers.headings import is_only_unit, split_heading
from hfpath.touchstone.ordering import name_lines

LARGEST_FILE = 32 * MEGABYTE
MOST_TEXT_ROWS = 5_000
MOST_BLOCKS = 200

_COMMENT = ("#", "!", "%", "//")
_WIDEST_HEADING_SEARCH = 20
_STATED_UNIT = re.compile(r"[!#] ?(freq|data) unit (\w+)", re.IGNORECASE)
_MOST_ROWS_ACROSS = 100
_FURTHEST_NAME = 4

IsAxis = Callable[[str], bool]


@dataclass
class DataTable:
    """Rows with at least one number, as written. ``headings`` is empty if there are none."""

    headings: list[str]
    rows: list[Row]
    separator: str
    heading_line: int | None = None
    preamble: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def width(self) -> int:
        return max(len(self.headings), *(len(row.cells) for row in self.rows))

    def note_lines(self, remark: str, lines: list[int]) -> None:
        if lines:
            self.notes.append(f"{remark}: {name_lines(lines)}")

    def column(self, index: int) -> list[str]:
        return [row.cells[index] if index < len(row.cells) else "" for row in self.rows]


def parse_table(
    content: bytes, file: FileName, is_axis: IsAxis, sheet: str | None = None
) -> DataTable:
    """The table in a text file or workbook. ``is_axis`` knows the frequency or time heading."""
    if is_workbook(content):
        rows, separator = workbook_rows(content, sheet), ""
    else:
        rows, separator = text_rows(split_lines(decode_text(content, file), file))
    return find_table(rows, separator, is_axis)


def find_table(rows: list[Row], separator: str, is_axis: IsAxis) -> DataTable:
    """The table among rows of cells."""
    wordy = [index for index, row in enumerate(rows) if not holds_numbers(row.cells, 1)]
    if len(wordy) > MOST_TEXT_ROWS:
        raise InputError(
            f"the file is over the limit of {MOST_TEXT_ROWS} rows without a number",
            "Keep only the table.",
        )
    if not any(holds_numbers(row.cells) for row in rows):
        raise InputError(
            "the file holds no table of numbers",
            "It needs two columns or more, separated by commas, semicolons, tabs or spaces.",
        )
    _split_headings(rows, wordy, is_axis)
    starts = _heading_rows(rows, wordy, separator, is_axis)
    blocks = [
        (start, block)
        for start, end in pairwise([*starts, len(rows)])
        if (block := _headed(rows[start], rows[start + 1 : end], separator, is_axis))
    ]
    if len(blocks) > MOST_BLOCKS:
        raise InputError(f"the file is over the limit of {MOST_BLOCKS} tables", "Keep only one.")
    if blocks:
        first, table = blocks[0]
        for _, block in blocks[1:]:
            _join(table, block, is_axis)
        _note_numbers_above(table, rows[:first])
    else:
        first, table = _transposed(rows, separator, is_axis) or _bare(rows, separator)
    table.preamble = [" ".join(row.cells) for row in rows[:first]]
    check_widths(table)
    if whole := _joined_panels(table.headings, table.rows, is_axis):
        table.headings, table.rows = whole
    return table


def _split_headings(rows: list[Row], wordy: list[int], is_axis: IsAxis) -> None:
    """Headings in a comment or in one pair of quotes may be parted otherwise than the numbers."""
    for index in wordy:
        (line, cells), below = rows[index], rows[min(index + 1, len(rows) - 1)].cells
        if len(cells) != 1 or not holds_numbers(below):
            continue
        words = glued(cells[0].split())
        ways = [re.split(mark, cells[0]) for mark in (";", r"\t", r"\s{2,}", ",", r"\|")]
        for parts in (*ways, words, _phrases(words, len(below))):
            if len(parts) == len(below) and any(map(is_axis, parts)):
                rows[index] = Row(line, [part.strip() for part in parts])
                break


def _heading_rows(rows: list[Row], wordy: list[int], separator: str, is_axis: IsAxis) -> list[int]:
    starts: list[int] = []
    for index in wordy:
        cells = rows[index].cells[:_WIDEST_HEADING_SEARCH]
        if starts[-1:] == [index - 1] and any(map(is_only_unit, cells)):
            continue
        cells = glued(cells) if separator == SPACES else cells
        if sum(map(bool, cells)) > 1 and any(map(is_axis, cells)):
            starts.append(index)
    return starts


def glued(words: list[str]) -> list[str]:
    """Words parted by spaces, with each unit put back on its name."""
    cells: list[str] = []
    for word in words:
        is_unit = is_only_unit(word) and (len(word.strip(",")) > 1 or word in ("Ω", "°", "s", "V"))
        if cells and (is_unit or word.startswith(("(", "[", "/")) or cells[-1].endswith("/")):
            cells[-1] += f" {word}"
        elif word not in _COMMENT:
            cells.append(word)
    return cells


def _headed(heading: Row, rows: list[Row], separator: str, is_axis: IsAxis) -> DataTable | None:
    headings = glued(heading.cells) if separator == SPACES else heading.cells
    axis = _axis(headings, is_axis) or 0
    if rows and _continues_headings(below := rows[0].cells, axis):
        below = [cell for cell in below if separator != SPACES or cell not in _COMMENT]
        headings, rows = _stacked(headings, below), rows[1:]
    table = DataTable(_with_stated_units(headings, axis, rows[:2]), [], separator, heading.line)
    _take_rows(table, rows)
    first = next((row.cells for row in table.rows if holds_numbers(row.cells)), None)
    if separator == SPACES and first and len(first) > len(glued(first)) == len(headings):
        table.rows = [Row(line, glued(cells)) for line, cells in table.rows]
        first = glued(first)
    if first is None or not any(map(is_number, table.column(axis))):
        return None
    if separator == SPACES and not sum(map(is_number, first)) <= len(headings) <= len(first):
        table.headings = _phrases(headings, len(first))
    return table


def _axis(headings: list[str], is_axis: IsAxis) -> int | None:
    return next((index for index, cell in enumerate(headings) if is_axis(cell)), None)


def _stacked(upper: list[str], lower: list[str]) -> list[str]:
    """Two rows as one. An upper cell that has names under it also spans the gaps to its right."""
    headings, span = [], ""
    for top, bottom in zip_longest(upper, lower, fillvalue=""):
        is_name = bool(bottom) and not is_only_unit(bottom)
        span = (top or span) if is_name else ""
        headings.append(f"{top or span} {bottom}".strip())
    return headings


def _with_stated_units(headings: list[str], axis: int, below: list[Row]) -> list[str]:
    """Units from lines like ``! FREQ UNIT Hz`` and ``! DATA UNIT dB`` under the headings."""
    matches = (_STATED_UNIT.fullmatch(row.cells[0]) for row in below)
    units = {match[1].upper(): match[2] for match in matches if match}
    return [
        f"{heading} {units.get('FREQ' if index == axis else 'DATA', '')}".strip()
        for index, heading in enumerate(headings)
    ]


def _phrases(words: list[str], count: int) -> list[str]:
    """Headings of several words, each ending at its unit; none unless they come to ``count``."""
    ends = [index + 1 for index, word in enumerate(words) if split_heading(word)[1] is not None]
    cuts = sorted({0, *ends, len(words)})
    return [" ".join(words[a:b]) for a, b in pairwise(cuts)] if len(cuts) == count + 1 else []


def _continues_headings(cells: list[str], axis: int) -> bool:
    """A row of units, or the lower half of headings whose upper half spans several columns."""
    if holds_numbers(cells, 1) or len(cells) < 2:
        return False
    return axis >= len(cells) or is_blank(cells[axis]) or is_only_unit(cells[axis])


def _take_rows(table: DataTable, rows: list[Row]) -> None:
    left_out = []
    for row in rows:
        if row.cells[0].startswith(_COMMENT) and not is_blank(row.cells[0]):
            if holds_numbers(row.cells):
                left_out.append(row.line)
        elif not table.rows and _numbers_the_columns(row.cells):
            table.notes.append(f"line {row.line} is taken to number the columns")
        elif holds_numbers(row.cells, 1):
            table.rows.append(row)
        elif re.search(r"\d", "".join(row.cells)):
            left_out.append(row.line)
    table.note_lines("not part of the table, and left out", left_out)


def _numbers_the_columns(cells: list[str]) -> bool:
    written = [cell for cell in cells if cell]
    return len(written) > 2 and written == [str(n) for n in range(1, len(written) + 1)]


def _join(table: DataTable, block: DataTable, is_axis: IsAxis) -> None:
    """Add a further trace over the same frequencies, or a further page of the same table."""
    ours, theirs = (_axis(part.headings, is_axis) or 0 for part in (table, block))
    if len(table.rows) == len(block.rows) and table.column(ours) == block.column(theirs):
        added = [index for index in range(block.width) if index != theirs]
        width = table.width
        table.headings += [""] * (width - len(table.headings))
        table.headings += [[*block.headings, *[""] * block.width][index] for index in added]
        for row, more in zip(table.rows, zip(*map(block.column, added), strict=True), strict=True):
            row.cells.extend([*[""] * (width - len(row.cells)), *more])
    elif table.headings == block.headings:
        table.rows += block.rows
    else:
        raise InputError(
            f"a second table begins here, unlike that on line {table.heading_line}",
            "Keep one table in a file.",
            line=block.heading_line,
        )
    table.notes += block.notes


def _note_numbers_above(table: DataTable, rows: list[Row]) -> None:
    above = [
        row.line
        for row in rows
        if len(row.cells) == len(table.rows[0].cells) and is_number(row.cells[0])
    ]
    table.note_lines("above the headings, and left out", above)


def _transposed(rows: list[Row], separator: str, is_axis: IsAxis) -> tuple[int, DataTable] | None:
    """A table with a row for each quantity, and the count of rows above it."""
    rows = rows[:MOST_TEXT_ROWS]
    if separator == SPACES:
        rows = [Row(row.line, glued(row.cells)) for row in rows]
    starts = [
        (index, names)
        for index, (_, cells) in enumerate(rows)
        if (names := _names_in_axis_row(cells, is_axis))
    ]
    if not starts:
        return None
    first, names = starts[0]
    line, axis = rows[first]
    if len(starts) > 1:
        raise InputError(
            f"a second table begins here, after that on line {line}",
            "Join them, or put each frequency on its own line.",
            line=rows[starts[1][0]].line,
        )
    # Quantities above the axis are told from titles by their length.
    while first and len(rows[first - 1].cells) == len(axis):
        first -= 1
    quantities = [cells for _, cells in rows[first:] if len(cells) > names.stop]
    if len(quantities) > _MOST_ROWS_ACROSS or any(is_number(q[names.start]) for q in quantities):
        return None
    if separator == SPACES and any(len(cells) != len(axis) for cells in quantities):
        return None
    columns = zip_longest(*(cells[names.stop :] for cells in quantities), fillvalue="")
    headings = [" ".join(cells[names]).strip() for cells in quantities]
    return first, DataTable(
        headings, [Row(line, list(cells)) for cells in columns], separator, line
    )


def _names_in_axis_row(cells: list[str], is_axis: IsAxis) -> slice | None:
    """Where the name and unit stand, if this row is the axis and then nothing but numbers."""
    for start, cell in enumerate(cells[:_FURTHEST_NAME]):
        if len(cells) > start + 2 and not is_number(cell) and is_axis(cell):
            end = start + 1 + is_only_unit(cells[start + 1])
            return slice(start, end) if all(map(is_number, cells[end:])) else None
    return None


def _joined_panels(
    headings: list[str], rows: list[Row], is_axis: IsAxis
) -> tuple[list[str], list[Row]] | None:
    """A table continued beside itself. Copies over the same frequencies are other objects."""
    starts = [index for index, text in enumerate(headings) if text and text == headings[0]]
    if len(starts) < 2:
        return None
    panels = [slice(*ends) for ends in pairwise([*starts, len(headings)])]
    own = headings[panels[-1]]
    axis = _axis(own, is_axis)
    if axis is None or any(headings[panel] not in (own, [*own, ""]) for panel in panels):
        return None
    parts = [Row(line, cells[panel][: len(own)]) for panel in panels for line, cells in rows]
    parts = [part for part in parts if any(part.cells)]
    points = [cells[axis] for _, cells in parts if axis < len(cells)]
    return (own, parts) if len(set(points)) == len(points) else None


def _bare(rows: list[Row], separator: str) -> tuple[int, DataTable]:
    """Without a known heading, the table begins at the first row shaped like most rows."""
    sample = rows[:: len(rows) // 1000 + 1]
    shapes = Counter(tuple(map(is_number, row.cells)) for row in sample if holds_numbers(row.cells))
    usual = shapes.most_common(1)[0][0] if shapes else ()

    def belongs(cells: list[str]) -> bool:
        pairs = zip(cells, usual, strict=False)
        alike = all(is_number(cell) or is_blank(cell) or not number for cell, number in pairs)
        return alike and holds_numbers(cells, 1) and not cells[0].startswith(_COMMENT)

    first = next((index for index, row in enumerate(rows) if belongs(row.cells)), 0)
    table = DataTable([], [], separator)
    _take_rows(table, rows[first:])
    if not table.rows:
        raise InputError("every row of numbers is marked as a comment", "Remove the marks.")
    above = [row.line for row in rows[:first] if holds_numbers(row.cells)]
    table.note_lines("taken for titles, and left out", above)
    if first and not holds_numbers(rows[first - 1].cells, 1):
        line, cells = rows[first - 1]
        if len(cells) == len(usual):
            table.headings, table.heading_line = cells, line
    return first, table


def check_widths(table: DataTable) -> None:
    """Refuse rows in which a value may have slipped into its neighbour's column."""
    if table.separator == SPACES:
        counts = {
            row.line: sum(is_number(cell) or is_blank(cell) for cell in row.cells)
            for row in table.rows
            if is_number(row.cells[0]) and len(row.cells) > 1
        }
        usual = Counter(counts.values()).most_common(1)
        for line, count in counts.items():
            if count != usual[0][0]:
                raise InputError(
                    f"this row has {count} numbers, but most have {usual[0][0]}",
                    "Mark a missing value with '-', or separate the columns with tabs or "
                    "semicolons.",
                    line=line,
                )
    elif table.separator == "," and (headed := len(table.headings)):
        for line, cells in table.rows:
            if holds_numbers(cells[headed:], 1):
                raise InputError(
                    f"this row has {len(cells)} cells, but there are {headed} headings",
                    "A comma cannot mark both columns and decimals: save the file with semicolons.",
                    line=line,
                )
