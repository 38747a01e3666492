"""A table's columns regrouped so that each holds one quantity, and then read as arrays."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from hfpath.cells import COMPLEX_CELL, NUMBER_CELL, TableNumbers, is_blank, is_number
from hfpath.errors import InputError, option, quote
from hfpath.measurements.readers import bridge_arms
from hfpath.measurements.readers.headings import (
    is_only_unit,
    names_magnitude,
    names_subject,
    split_heading,
    understand,
)
from hfpath.measurements.readers.table_search import DataTable
from hfpath.number_grammar import SIGN
from hfpath.numerics.arrays import RealArray
from hfpath.quantities import Unit, find_unit, scaled

# Instruments write an overload as a number beyond any reading, such as SCPI's 9.9e37.
OVERLOAD = 1e25
_UNIT_HEADING = re.compile(r"|units?\W*\d?|ед\b.*|единиц.*|размерность", re.IGNORECASE)
_PHASE_OF = {"|Z|": "phase", "Z dB": "phase", "|Y|": "Y phase"}
_IMAGINARY = re.compile(rf"({SIGN}?) ?j ?([\d.,].*)")
_WITH_WORD = re.compile(r"(.*\d(?: ?[^\W\d_]{2,4})??) ?\(?([^\W\d_]+)\.?\)?")


@dataclass(frozen=True)
class HeadedColumn:
    """The cells of one quantity, from the table's column ``index``. ``meaning`` may be None."""

    index: int
    heading: str
    cells: list[str]
    meaning: str | None
    doubt: str = ""  # a warning, if the column is used


def headed_columns(table: DataTable, headings: Sequence[str]) -> list[HeadedColumn]:
    """The headed columns, left to right."""
    found: list[HeadedColumn] = []
    for index, heading in enumerate(headings):
        column = HeadedColumn(index, heading, table.column(index), understand(heading).meaning)
        if found and _holds_units(column):
            found[-1] = _with_units(found[-1], column.cells)
        else:
            found.append(column)
    found = [_with_owner(column, found) for column in found]
    return [part for headed in _one_capacitor(found) for part in _parts(headed)]


def _holds_units(column: HeadedColumn) -> bool:
    if not (column.heading == "-" or _UNIT_HEADING.fullmatch(column.heading)):
        return False
    return any(column.cells) and all(map(is_only_unit, filter(None, set(column.cells))))


def _with_units(headed: HeadedColumn, units: list[str]) -> HeadedColumn:
    pairs = zip(headed.cells, units, strict=True)
    return replace(headed, cells=[f"{c} {u}".strip() if is_number(c) else c for c, u in pairs])


def _with_owner(column: HeadedColumn, every: list[HeadedColumn]) -> HeadedColumn:
    """A phase that names no quantity belongs to the magnitude that it follows."""
    if column.meaning != "phase" or names_subject(column.heading):
        return column
    before = [other for other in every if other.index < column.index]
    sizes = [other for other in every if names_magnitude(other.heading)]
    followed = [other for other in sizes if other.index < column.index]
    if before and (before[-1].meaning or "").startswith(("S11", "S21")):
        followed.append(before[-1])
    if not sizes and not followed:
        return column
    owner = followed[-1] if followed else sizes[0]
    if (owner.meaning or "").startswith(("S11", "S21")):
        meaning = f"{(owner.meaning or '')[:3]} phase"
    else:
        meaning = _PHASE_OF.get(owner.meaning or "", "")
    if followed:
        between = [other for other in before if other.index > owner.index]
        unknown_between = any(map(_holds_unknown_readings, between))
        # Meters that list Z and Y and then one phase mean that of Z.
        beside_z = owner.meaning == "|Y|" and any(other.meaning == "|Z|" for other in sizes)
        in_doubt = unknown_between or beside_z
    else:
        in_doubt = len(sizes) > 1
    doubt = f"is taken to be the phase of {quote(owner.heading)}" if in_doubt else ""
    return replace(column, meaning=meaning or None, doubt=doubt)


def _holds_unknown_readings(column: HeadedColumn) -> bool:
    if column.meaning or column.heading in ("", "-"):
        return False
    return any(map(is_not_zero, column.cells))


def is_not_zero(cell: str) -> bool:
    return is_number(cell) and bool(re.match(r"[\W0]*[1-9]", cell))


def _one_capacitor(found: list[HeadedColumn]) -> list[HeadedColumn]:
    """A protocol may have a column of C for each arm, and fill one of them in each row."""
    by_sign = {sign: headed for headed in found if (sign := _arm_in_heading(headed.heading))}
    if len(by_sign) < 2 or len({_unit_word(s.heading) for s in by_sign.values()}) > 1:
        return found
    pairs = list(zip(by_sign[1].cells, by_sign[-1].cells, strict=True))
    if any(is_number(plus) and is_number(minus) for plus, minus in pairs):
        return found
    first = min(by_sign.values(), key=lambda headed: headed.index)
    values = [plus if is_blank(minus) and plus else minus for plus, minus in pairs]
    signs = ["+" if is_number(plus) else "-" for plus, _ in pairs]
    return [
        *(headed for headed in found if headed not in by_sign.values()),
        HeadedColumn(first.index, f"C, {_unit_word(first.heading)}", values, "C"),
        HeadedColumn(first.index, first.heading, signs, "arm"),
    ]


def _unit_word(heading: str) -> str:
    words, position = split_heading(heading)
    return "" if position is None else words[position]


def _arm_in_heading(heading: str) -> float | None:
    words, position = split_heading(heading)
    if not words or understand(words[0]).meaning != "C":
        return None
    return bridge_arms.named_sign(" ".join(words[1:position]))


def _parts(headed: HeadedColumn) -> list[HeadedColumn]:
    """Split cells such as ``690+j342`` and ``4650 ind``."""
    if headed.meaning == "|Z|" and any(map(COMPLEX_CELL.fullmatch, headed.cells)):
        real, imaginary = zip(*map(_complex_parts, headed.cells), strict=True)
        return [
            replace(headed, cells=list(real), meaning="R"),
            replace(headed, cells=list(imaginary), meaning="X"),
        ]
    if headed.meaning == "SWR":
        return [replace(headed, cells=[re.sub(r" ?: ?1$", "", cell) for cell in headed.cells])]
    if headed.meaning == "X":
        headed = replace(headed, cells=[_without_j(cell) for cell in headed.cells])
    if headed.meaning in ("C", "X", "|X|"):
        values, words = zip(*map(_without_arm, headed.cells), strict=True)
        if any(words):
            return [
                replace(headed, cells=list(values)),
                replace(headed, cells=list(words), meaning="arm"),
            ]
    return [headed]


def _complex_parts(cell: str) -> tuple[str, str]:
    if match := COMPLEX_CELL.fullmatch(cell):
        return match["real"], match["sign"] + (match["before"] or match["after"])
    return cell, "0" if is_number(cell) else cell


def _without_j(cell: str) -> str:
    return "".join(match.groups()) if (match := _IMAGINARY.fullmatch(cell)) else cell


def _without_arm(cell: str) -> tuple[str, str]:
    match = None if cell[-1:].isdigit() else _WITH_WORD.fullmatch(cell)
    # After a number, R may be the ohm.
    if (
        match
        and is_number(match[1])
        and match[2].upper() != "R"
        and bridge_arms.named_sign(match[2])
    ):
        return match[1], match[2]
    return cell, ""


@dataclass(frozen=True)
class Column:
    """How to read a column: numbers in ``unit``, or words that ``translate`` gives a value."""

    index: int
    cells: list[str]
    label: str
    unit: Unit
    translate: Callable[[str], float | None] | None = None
    # The cells carry the unit, and a bare number would be a guess.
    needs_own_unit: bool = False
    negated: bool = False
    log_base: float = 0.0  # if the cells hold logarithms


def read_columns(
    table: DataTable, columns: Sequence[Column], decimal: str | None
) -> tuple[RealArray, list[int]]:
    """The complete rows in base units, shaped (row, column), and their lines.

    The first column is the axis. Notes on rows left out are added to the table's.
    """
    cells = [column.cells for column in columns]
    numbers = TableNumbers((cell for column in cells for cell in column), table.separator, decimal)
    rows, lines, gaps, remarks = [], [], [], []
    for row, written in zip(table.rows, zip(*cells, strict=True), strict=True):
        if not (is_number(written[0]) or is_blank(written[0]) or written[0][0].isdigit()):
            remarks.append(row.line)
            continue
        values = []
        for column, cell in zip(columns, written, strict=True):
            try:
                values.append(_value(cell, column, numbers))
            except InputError as error:
                cause = f"in {column.label}, {error.cause}"
                remedy = error.remedy or "Correct the cell, or empty it."
                raise InputError(cause, remedy, line=row.line) from None
            if math.isnan(values[-1]):
                gaps.append(row.line)
                break
        else:
            rows.append(values)
            lines.append(row.line)
    table.note_lines(f"text in {columns[0].label}, so left out", remarks)
    table.note_lines("a reading is blank or out of range, so left out", gaps)
    if not rows:
        raise InputError(
            f"no row has a value in each of {', '.join(column.label for column in columns)}",
            f"Fill them in, or skip a column with '-' in {option('columns')}.",
        )
    return np.array(rows), lines


def _value(cell: str, column: Column, numbers: TableNumbers) -> float:
    if column.translate and (translated := column.translate(cell)) is not None:
        return translated
    if is_blank(cell):
        return math.nan
    value, written = numbers.read(cell)
    unit = find_unit(written, column.unit.base) if written else column.unit
    if unit is None and len(written) == 1 and column.unit.factor == 1:
        unit = find_unit(written + column.unit.base, column.unit.base)  # 100k under "f (Hz)"
    if unit is None or unit.base != column.unit.base:
        raise InputError(f"{quote(cell)} has a unit that does not suit the column", "Correct it.")
    if column.needs_own_unit and not written:
        raise InputError(f"{quote(cell)} has no unit", "Write it in the cell or in the heading.")
    if column.log_base:
        value = column.log_base ** min(value, 100.0)
    if abs(value) >= OVERLOAD:
        return math.nan
    value = value if unit.factor == 1 else scaled(value, unit.factor)
    return -value if column.negated else value


def unit_in_cells(cells: list[str], base: str) -> Unit | None:
    """The unit written in a column's first number, as in ``100 kHz``."""
    number = NUMBER_CELL.fullmatch(next(filter(is_number, cells), ""))
    return find_unit(number[2], base) if number and number[2] else None
