"""The cells of a tower schedule: its separator, its headings, its rows and their values."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from itertools import pairwise

from hfpath.cells import SPACES, Row, TableNumbers, fitting_separator, is_blank, text_rows
from hfpath.description.schedule_headings import (
    UNITS,
    Headings,
    factor_of,
    is_remark,
    numbering_rank,
    plain,
    understood,
    words_of,
)
from hfpath.description.survey_positions import STATION, degrees_of, station_metres
from hfpath.errors import InputError, quote
from hfpath.number_grammar import NUMBER, OTHER_MARK

MOST_SPANS = 20_000
SPAN_LENGTHS = (1.0, 5000.0)
EXAMPLE = 'The smallest table has the headings "length (m),tower".'

_TOTAL = re.compile(
    r"((sub-?|grand |section |line |route )?totals?|sum|итого|всего)(?![\w-]).*", re.IGNORECASE
)
_QUANTITY = re.compile(rf"'?({NUMBER})\s*([^\W\d_].*|°)?")
_FAILED = re.compile(r"#|inf|∞|\?", re.IGNORECASE)  # a value that is wrong, not left out
_TITLE_ROWS = 50
_ALIGNED = "  "


def check_span_count(count: int) -> None:
    if count > MOST_SPANS:
        raise InputError(f"there are over {MOST_SPANS} spans", "Split the line.")


def text_table(lines: list[str], headings: Headings) -> ScheduleTable:
    def split(some: list[str], separator: str) -> list[Row]:
        if separator == _ALIGNED:
            some, separator = [re.sub(r"\s{2,}", "\t", line.strip()) for line in some], "\t"
        return text_rows(some, separator)[0]

    # A row may hold one number only, so the headings tell the separator.
    head = [line for line in lines if line.strip()][:_TITLE_ROWS]

    def known(separator: str) -> tuple[int, int]:
        return max(map(headings.count, split(head, separator)), default=(0, 0))

    fitting = fitting_separator(head)
    separator = max(dict.fromkeys([fitting or ";", ";", "\t", "|", ","]), key=known)
    if not fitting and (known(separator)[0] < 2 or not any(separator in line for line in head)):
        separator = max([separator, _ALIGNED, SPACES], key=known)
    if not any(known(separator)):  # so that the error names the headings one by one
        separator = fitting or max("\t;|,", key=lambda each: sum(each in line for line in head))
    return ScheduleTable(split(lines, separator), separator, headings)


class ScheduleTable:
    """``rows`` are those of spans or towers, ``columns`` the index of each known heading."""

    def __init__(self, rows: list[Row], separator: str, headings: Headings) -> None:
        rows = [Row(row.line, list(map(plain, row.cells))) for row in rows]
        head = max(rows[:_TITLE_ROWS], key=headings.count, default=Row(1, []))
        if not headings.count(head)[0]:
            widest = max(rows[:_TITLE_ROWS], key=lambda row: len(row.cells), default=head)
            headings.check_present(widest)
            seen = ", ".join(map(quote, widest.cells[:12]))
            raise InputError(
                "no heading tells the spans' lengths, or the towers' distances or coordinates",
                f'{EXAMPLE} Or say what yours mean, as in columns="Vano=length (m)".'
                + (f" They are {seen}." if seen else ""),
            )
        headings.check_present(head)
        self.notes: list[str] = []
        self.head, self._separator = head, separator
        self.columns: dict[str, int] = {}
        self.units: dict[str, str] = {}
        self._numberings: list[tuple[int, int]] = []
        self._read_headings(headings)
        self.rows = list(self._body(rows[rows.index(head) + 1 :]))
        check_span_count(len(self.rows) - 2)  # a last tower and a total are no spans
        self._note_repeated_row()
        cells = (self.cell(row, name) for row in self.rows for name in UNITS)
        numbers = [found[1] for found in map(_QUANTITY.fullmatch, cells) if found]
        self._numbers = TableNumbers([*numbers, *self._marks_by_size()], separator, None)

    def _marks_by_size(self) -> Iterator[str]:
        """Plain numbers with the marks that spans prove: 300,125 m is no span as 300 km."""
        factor = factor_of(unit, "length") if (unit := self.units.get("length")) else None
        cells = filter(None, (self.cell(row, "length") for row in self.rows))
        matches = [re.fullmatch(r"(\d{1,3})([.,])(\d{3})", cell) for cell in cells]
        # Among plain spans, 19,774 may be a total in thousands.
        all_alike = all(matches)
        for found in matches:
            if found and factor:
                decimal = float(f"{found[1]}.{found[3]}") * factor
                if decimal < SPAN_LENGTHS[0]:
                    yield f"1{found[2]}000{OTHER_MARK[found[2]]}5"
                elif all_alike and decimal <= SPAN_LENGTHS[1] < 1000 * decimal:
                    yield f"0{found[2]}5"

    def _read_headings(self, headings: Headings) -> None:
        unused = []
        cells = headings.read(self.head.cells)
        meanings = list(map(understood, cells))
        lengths = sum(meaning == "length" and bool(unit) for meaning, unit in meanings)
        behind = [
            index
            for index, heading in enumerate(cells)
            if meanings[index][0] == "length" and "back" in words_of(heading).split()
        ]
        for index, heading in enumerate(cells):
            meaning, unit = meanings[index]
            # Beside "length (m)", a bare "span" has the spans' numbers.
            if meaning == "length" and not unit and lengths:
                self._numberings.append((1, index))
                continue
            # With both of a tower's spans, the one behind it repeats the row above.
            if index in behind and len(behind) < lengths:
                continue
            if meaning in self.columns:
                twin = self.head.cells[self.columns[meaning]]
                raise InputError(
                    f"the columns {quote(twin)} and {quote(heading)} mean the same",
                    f'Remove one, or skip it with columns="{heading}=-".',
                    line=self.head.line,
                )
            if meaning:
                self.columns[meaning], self.units[meaning] = index, unit
            elif (rank := numbering_rank(heading)) is not None:
                named = headings.is_renamed(self.head.cells[index])
                self._numberings.append((-1 if named else rank, index))
            elif not is_remark(heading):
                unused.append(quote(heading))
        # Beside a column of types, that of towers has their numbers.
        if "type" in self.columns:
            if "tower" in self.columns:
                self.take_as_numbers("tower")
            self.columns["tower"] = self.columns.pop("type")
        if unused:
            self.notes.append(
                f"these columns are not used: {', '.join(unused)}. The known ones are length, "
                "distance, x, y, latitude, longitude, tower, height (of the lowest phase), "
                "extension, sag, earth and phases; the attribute columns gives others a meaning"
            )

    def _note_repeated_row(self) -> None:
        """Where a page or a section ends, its last tower is often listed again."""
        for heading, _, cells in self.numberings():
            if 2 * len(set(cells)) <= len(cells):  # these are not the rows' own numbers
                continue
            for (above, row), number in zip(pairwise(self.rows), cells[1:], strict=True):
                if number and row.cells == above.cells:
                    self.notes.append(
                        f"line {row.line} repeats the row above, with {quote(number)} under "
                        f"{quote(heading)}, and both are counted. Remove it if it is the same span"
                    )
                    return

    def take_as_numbers(self, name: str) -> None:
        """For a column whose heading has another meaning too."""
        self._numberings.append((0 if name == "phases" else 1, self.columns.pop(name)))

    def numberings(self) -> Iterator[tuple[str, bool, list[str]]]:
        """Each column that may give the order: its heading, whether it surely does, its cells."""
        for rank, index in sorted(self._numberings):
            cells = ["".join(row.cells[index : index + 1]) for row in self.rows]
            yield self.head.cells[index], rank < 1, cells

    def _body(self, rows: list[Row]) -> Iterator[Row]:
        """Without a row of units, comments, repeated headings, totals, and remarks at the end."""
        if rows and any(factor_of(self.cell(rows[0], m).strip("()[]"), m) for m in self.units):
            units = {name: self.cell(rows[0], name).strip("()[]") for name in self.columns}
            self.units |= {name: unit for name, unit in units.items() if unit and name in UNITS}
            rows = rows[1:]
        elif rows and {*rows[0].cells} <= {"", "-"} and "length" not in self.columns:
            rows = rows[1:]  # a row of units that gives none
        while rows and self._is_remark(rows[-1]):
            if re.search(r"[\d#]", text := rows[-1].cells[-1]):
                self.notes.append(f"line {rows[-1].line}, {quote(text)}, is taken as a remark")
            rows = rows[:-1]
        for row in rows:
            labels = [cell for cell in row.cells if cell][:2]
            if row.cells == self.head.cells or re.match(r"#(?!\w)|//", row.cells[0]):
                continue
            last_word = _TOTAL.fullmatch(labels[-1])
            if _TOTAL.fullmatch(labels[0]) or (last_word and last_word[1] == labels[-1]):
                continue
            extra = len(row.cells) - len(self.head.cells)
            if extra > 0 or (extra and self._separator in (_ALIGNED, " ")):
                raise InputError(
                    f"the row has {len(row.cells)} cells under {len(self.head.cells)} headings",
                    "Give each column a heading. With decimal commas, separate cells by "
                    "semicolons.",
                    line=row.line,
                )
            yield row

    def _is_remark(self, row: Row) -> bool:
        filled = [cell for cell in row.cells if cell]
        return len(filled) == 1 and not (
            re.match(NUMBER, filled[0]) or STATION.fullmatch(filled[0])
        )

    def cell(self, row: Row, name: str) -> str:
        index = self.columns.get(name, len(row.cells))
        cell = row.cells[index] if index < len(row.cells) else ""
        return "" if is_blank(cell) and not _FAILED.search(cell) else cell

    def value(self, row: Row, name: str) -> float | None:
        if not (cell := self.cell(row, name)):
            return None
        if (place := self._position(row, name, cell)) is not None:
            return place
        if not (found := _QUANTITY.fullmatch(cell)) or len(cell) > 50:
            raise InputError(f"{name} is {quote(cell)}, which is not a number", line=row.line)
        try:
            number = self._numbers.read(found[1])[0]
        except InputError as error:
            remedy = "Write it without a thousands mark, or with another number of decimals."
            raise InputError(error.cause, remedy, line=row.line) from None
        unit = found[2] or self.units[name] or UNITS[name].removeprefix("m")
        if not unit:
            own = self.head.cells[self.columns[name]]
            raise InputError(
                f"{name} has no unit",
                f'Head its column "{name} (m)", or give columns="{own}={name} (m)".',
                line=self.head.line,
            )
        factor = factor_of(unit, name)
        if factor is None or not math.isfinite(number * factor):
            raise InputError(f"{name} cannot be {quote(cell)}", "Check its unit.", line=row.line)
        return number * factor

    def _position(self, row: Row, name: str, cell: str) -> float | None:
        """A cell in one of the notations that only surveyors use."""
        try:
            if name != "distance":
                return degrees_of(cell) if UNITS[name] == "°" else None
            unit = self.units[name]
            pickets = "пикет" in self.head.cells[self.columns[name]].lower()
            return station_metres(cell, factor_of(unit, name) if unit else None, pickets=pickets)
        except InputError as error:
            raise InputError(f"{name} is {error.cause}", error.remedy, line=row.line) from None

    def needed(self, row: Row, name: str) -> float:
        if (value := self.value(row, name)) is None:
            raise InputError(f"{name} is missing", "Every row needs it.", line=row.line)
        return value
