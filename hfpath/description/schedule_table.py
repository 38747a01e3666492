"""A tower schedule as utilities hold it, in a table or a map file: its spans, in their order."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import median
from typing import NamedTuple

import numpy as np

from hfpath.cells import Row, is_blank, is_workbook, tidy_rows, workbook_rows
from hfpath.decoding import decode_text, split_lines
from hfpath.description import map_files
from hfpath.description.schedule_cells import (
    EXAMPLE,
    SPAN_LENGTHS,
    ScheduleTable,
    check_span_count,
    text_table,
)
from hfpath.description.schedule_headings import PLACINGS, Headings, numbering_rank, understood
from hfpath.description.survey_positions import check_on_earth, in_plan, on_earth
from hfpath.description.tower_order import (
    between_gantries,
    doubling_back,
    is_sorted_as_text,
    is_whole_series,
    number_keys,
    runs_one_way,
)
from hfpath.errors import InputError, quote
from hfpath.files import MEGABYTE, read_bytes
from hfpath.number_grammar import NUMBER

LARGEST_SCHEDULE = 16 * MEGABYTE
LONGEST_ROUTE = 5e6  # m, as for any line

_FEWEST_TO_ADD = 3  # spans; of two, a third may well be the sum by chance
_FEWEST_NUMBERED = 3
_USUAL_HEIGHT, _CROSSING_HEIGHT = 50.0, 100.0  # m; the lowest phase is seldom higher
_LONGEST_SPAN_IN_DEGREES = 0.1
_MOST_PROPERTIES = 50
_TOP_ROWS = 50
_MAP_WORDS = re.compile(r'"coordinates"|<(\w+:)?(kml|gpx)\b')
_FREQUENCY = re.compile(r"(?i)freq|частот|[km]hz|[км]гц|[(\[_,/] ?(hz|гц)")

_LENGTH, _DISTANCE, _GRID, _DEGREES = PLACINGS
_Placing = tuple[str, ...]


@dataclass(frozen=True)
class SpanRow:
    """One span, in SI. What its row leaves blank is None, or empty."""

    line: int | None
    length: float
    tower: str
    phases: str
    height: float | None
    extension: float | None
    sag: float | None
    earth: float | None


class Schedule(NamedTuple):
    """``plan`` has each tower as east + j north of the first, in m, if the file tells that."""

    spans: list[SpanRow]
    notes: list[str]
    plan: tuple[complex, ...]


def read_schedule(
    file: str,
    sheet: str | None,
    columns: str | None = None,
    is_tower: Callable[[str], bool] = lambda _: True,
) -> Schedule:
    """The spans from the line's start. ``is_tower`` tells the id of a tower from a number."""
    try:
        headings, content = Headings(columns), read_bytes(file, LARGEST_SCHEDULE)
        packed = is_workbook(content)
        text = (
            map_files.kml_in(content, file, LARGEST_SCHEDULE)
            if packed
            else decode_text(content, file)
        )
        if text is None:
            table = ScheduleTable(workbook_rows(content, sheet, least=1), "\t", headings)
        elif map_files.is_map(text):
            return _map_schedule(*map_files.read_map(text, sheet, SPAN_LENGTHS[1]), headings)
        elif sheet is not None:
            raise InputError("this is text, which has no sheets", "Remove the attribute sheet.")
        else:
            table = text_table(split_lines(text, file), headings)
        route = _Route(table, headings, is_tower, "line")
        return Schedule(route.spans(), table.notes, route.plan())
    except InputError as error:
        raise InputError(error.cause, error.remedy, file=file, line=error.line) from None


def is_schedule(content: bytes, file: str) -> bool:
    """Whether it is a map, or a table whose headings place towers and name no frequency."""
    headings = Headings(None)
    try:
        if is_workbook(content):
            rows = workbook_rows(content, None, least=1)
            table = ScheduleTable(rows, "\t", headings)
            top = " ".join(cell for row in rows[:_TOP_ROWS] for cell in row.cells)
        elif map_files.is_map(text := decode_text(content, file)):
            return _MAP_WORDS.search(text) is not None
        else:
            lines = split_lines(text, file)
            table, top = text_table(lines, headings), " ".join(lines[:_TOP_ROWS])
    except InputError:
        return False
    is_any_curve = table.columns.keys() == {*_GRID} and not any(table.units.values())
    return not (is_any_curve or _FREQUENCY.search(top))


def _map_schedule(
    points: list[map_files.MapPoint], notes: list[str], headings: Headings
) -> Schedule:
    """A map's "height" or "type" seldom means ours, so only ``columns`` brings one into use."""
    check_span_count(len(points) - 1)
    keys = list(dict.fromkeys(key for point in points for key in point.properties))
    used = [key for key in keys if headings.is_renamed(key) or numbering_rank(key) is not None]
    used = used[:_MOST_PROPERTIES]
    placing = {"", *_GRID, *_DEGREES}
    if unused := [
        quote(k) for k in keys[:100] if k not in used and understood(k)[0] not in placing
    ]:
        notes.append(f"these properties are used only if columns names them: {', '.join(unused)}")
    cells = [["latitude", "longitude", *used]] + [
        [*(f"{degrees:.12f}" for degrees in spot), *(given.get(key, "") for key in used)]
        for spot, given in points
    ]
    try:
        table = ScheduleTable(tidy_rows(enumerate(cells)), "\t", headings)
        route = _Route(table, headings, lambda _: True, "point")
        spans = [replace(span, line=None) for span in route.spans()]
    except InputError as error:
        place = f"at point {error.line}, " if error.line else ""
        raise InputError(place + error.cause, error.remedy) from None
    return Schedule(spans, notes + table.notes, route.plan())


def _between(placing: _Placing, spots: Sequence[Sequence[float]]) -> list[float]:
    return [(on_earth if placing == _DEGREES else math.dist)(*ends) for ends in pairwise(spots)]


class _Route:
    """The spans that a table's rows stand for. Messages call a row a ``row_word``."""

    def __init__(
        self,
        table: ScheduleTable,
        headings: Headings,
        is_tower: Callable[[str], bool],
        row_word: str,
    ) -> None:
        self._table, self._row_word = table, row_word
        self._find_numbers(is_tower, headings.named)
        self._find_degrees()
        placings = [need for need in PLACINGS if {*need} <= table.columns.keys()]
        self._placing = next((need for need in placings if {*need} & headings.named), placings[0])
        # Each tower's place by its row's line, for each way of placing that can be read whole.
        self._spots: dict[_Placing, dict[int, list[float]]] = {}
        for need in placings:
            try:
                if need != _LENGTH:
                    self._spots[need] = self._read_spots(need)
            except InputError:
                if need == self._placing:
                    raise

    def _find_numbers(self, is_tower: Callable[[str], bool], named: set[str]) -> None:
        """Under "tower" and "order" there may be the towers' numbers."""
        table = self._table
        for name in ("tower", "phases"):
            cells = [table.cell(row, name) for row in table.rows]
            if name in named or len(cells) < _FEWEST_NUMBERED or not number_keys(cells):
                continue
            if name == "phases":
                if all(map(str.isdecimal, cells)) and min(map(int, cells)) < 100:  # not 123
                    table.take_as_numbers(name)
            elif not any(map(is_tower, cells)):
                table.take_as_numbers(name)
                if not all(map(str.isdecimal, cells)):
                    table.notes.append(
                        f"there is no tower {quote(cells[0])}, so its column is taken as numbers"
                    )

    def _find_degrees(self) -> None:
        """A GIS heads longitude and latitude X and Y, and states no unit."""
        table = self._table
        cells = [table.cell(row, name) for row in table.rows for name in _GRID]
        bare = all(re.fullmatch(NUMBER, cell) for cell in cells)
        if not (cells and bare) or table.units["x"] or table.units["y"]:
            return
        if {*_DEGREES} <= table.columns.keys():
            del table.columns["x"], table.columns["y"]
            return
        if table.columns.keys() & {*_LENGTH, *_DISTANCE}:
            return
        try:
            x, y = np.array([float(cell.replace(",", ".")) for cell in cells]).reshape(-1, 2).T
        except ValueError:
            return
        steps = np.hypot(np.diff(x), np.diff(y))
        if (
            steps.size
            and max(abs(x)) <= 180
            and max(abs(y)) <= 90
            and min(steps) < _LONGEST_SPAN_IN_DEGREES
        ):
            for name, grid in zip(_DEGREES, "yx", strict=True):
                table.columns[name], table.units[name] = table.columns.pop(grid), ""
            table.notes.append("x and y have no unit, and are taken as longitude and latitude")

    def _read_spots(self, placing: _Placing) -> dict[int, list[float]]:
        table = self._table
        spots = {row.line: [table.needed(row, name) for name in placing] for row in table.rows}
        if placing == _DEGREES:
            for line, spot in spots.items():
                check_on_earth(spot, line)
        return spots

    def _along(self, placing: _Placing, rows: Sequence[Row]) -> list[list[float]]:
        return [self._spots[placing][row.line] for row in rows]

    def _put_in_order(self) -> None:
        """By the towers' numbers. Where positions are known, only if that shortens the route."""
        table = self._table
        placing = self._placing if self._placing in self._spots else next(iter(self._spots), None)

        def length(order: Sequence[int]) -> float:
            assert placing
            return sum(_between(placing, self._along(placing, [table.rows[k] for k in order])))

        for heading, is_sequence, cells in table.numberings():
            first, end = between_gantries(cells)
            if not (keys := number_keys(cells[first:end])):
                continue
            rising = [first + index for index in sorted(range(len(keys)), key=keys.__getitem__)]
            order = [*range(first), *rising, *range(end, len(cells))]
            if placing:
                falling = [*order[:first], *rising[::-1], *order[end:]]
                if length(falling) < length(order) - SPAN_LENGTHS[0]:  # as the gantries stand
                    order = falling
                if length(order) > length(range(len(cells))) - SPAN_LENGTHS[0]:
                    continue
            elif runs_one_way(keys):
                return
            elif not (is_sequence or is_whole_series(keys) or is_sorted_as_text(cells[first:end])):
                table.notes.append(
                    f"the numbers under {quote(heading)} are out of order, but have gaps, so the "
                    f'rows are taken as they stand. To sort them, give columns="{heading}=sequence"'
                )
                return
            table.rows = [table.rows[index] for index in order]
            table.notes.append(
                f"the towers are put in the order of {quote(heading)}, so the line runs from "
                f"{quote(cells[order[0]])} to {quote(cells[order[-1]])}"
            )
            return

    def plan(self) -> tuple[complex, ...]:
        known = [need for need in (self._placing, _DEGREES, _GRID) if need in self._spots]
        placing = next((need for need in known if need != _DISTANCE), None)
        if placing is None or len(self._table.rows) < 2:
            return ()
        spots = np.array(self._along(placing, self._table.rows))
        plan = in_plan(spots) if placing == _DEGREES else spots @ [1, 1j]
        return tuple((plan - plan[0]).tolist())

    def _doubling_back(self) -> str | None:
        series = (number_keys(cells) for _, _, cells in self._table.numberings())
        numbered = any(map(runs_one_way, filter(None, series)))
        if not (found := doubling_back(np.array(self.plan(), complex), numbered=numbered)):
            return None
        turn, ratio = found
        excess = f", and is {ratio:.2f} times as long as its towers need" if ratio >= 1.01 else ""
        return (
            f"the route doubles back at {self._row_word} {self._table.rows[turn].line}{excess}. "
            "Unless the line is built so, put the towers in order from its start, or number "
            "them, and leave out any branch"
        )

    def spans(self) -> list[SpanRow]:
        self._put_in_order()
        lengths = self._lengths()
        check_span_count(len(lengths))
        doubling = self._doubling_back()
        found = [
            SpanRow(
                row.line,
                round(length, 6),
                *(self._table.cell(row, name) for name in ("tower", "phases")),  # type: ignore[arg-type]
                *(self._table.value(row, name) for name in ("height", "extension", "sag", "earth")),
            )
            for row, length in lengths
        ]
        if not found:
            raise InputError(
                "there is no span under the headings", EXAMPLE, line=self._table.head.line
            )
        towers = ((row, row.cells[self._table.columns["tower"] :][:1]) for row in self._table.rows)
        for row, cell in towers if "tower" in self._table.columns else ():
            if cell and cell[0].isalpha() and not self._table.cell(row, "tower"):
                self._table.notes.append(
                    f"the tower {quote(cell[0])} of line {row.line} is read as blank"
                )
                break
        for span in found:
            if not SPAN_LENGTHS[0] <= span.length <= SPAN_LENGTHS[1]:
                raise InputError(
                    f"the span is {span.length:g} m, outside {SPAN_LENGTHS[0]:g} to "
                    f"{SPAN_LENGTHS[1]:g} m",
                    f"It seems that {doubling}."
                    if doubling
                    else "Check the unit, and that the rows are in order from the line's start.",
                    line=span.line,
                )
        if (total := sum(span.length for span in found)) > LONGEST_ROUTE:
            raise InputError(
                f"the spans add up to {total / 1e3:.0f} km, over the limit of "
                f"{LONGEST_ROUTE / 1e3:.0f} km",
                "Check the unit, or split the line.",
            )
        if doubling:
            self._table.notes.append(doubling)
        self._compare_positions([length for _, length in lengths])
        self._check_heights([span.height for span in found if span.height is not None])
        return found

    def _lengths(self) -> list[tuple[Row, float]]:
        table, rows = self._table, self._table.rows
        if self._placing == _LENGTH:
            rows = self._without_bare_total(rows)
            # With a row for each tower, one end has no span. A row that gives nothing is that end.
            if len(rows) > 1 and not table.value(rows[-1], "length"):
                rows = rows[:-1]
            elif len(rows) > 1 and not table.value(rows[0], "length"):
                carried = [
                    table.columns[n] for n in ("tower", "earth", "phases") if n in table.columns
                ]
                rows = [_filled(rows[1], rows[0], carried), *rows[2:]]
            return [(row, table.needed(row, "length")) for row in rows]
        spots = self._along(self._placing, rows)
        lengths = _between(self._placing, spots)
        if self._placing == _DISTANCE and spots:
            if spots[0][0]:
                table.notes.append(
                    f"the line starts at the first tower, which is at {spots[0][0]:g} m"
                )
            if spots != sorted(spots, reverse=True):  # a line may run against its chainage
                lengths = [second[0] - first[0] for first, second in pairwise(spots)]
        return list(zip(rows, lengths, strict=False))

    def _without_bare_total(self, rows: list[Row]) -> list[Row]:
        """A spreadsheet's sum often stands under its column with no word beside it."""
        if len(rows) < _FEWEST_TO_ADD or any(
            self._table.cell(rows[-1], name) for name in self._table.columns if name != "length"
        ):
            return rows
        *spans, last = (self._table.value(row, "length") or 0.0 for row in rows)
        if not math.isclose(last, sum(spans), rel_tol=1e-3):
            return rows
        sure = len(spans) >= _FEWEST_TO_ADD
        taken = "such" if sure else "a span; if it is a total, write Total beside it"
        self._table.notes.append(
            f"line {rows[-1].line} is the sum of the spans, and is taken as {taken}"
        )
        return rows[:-1] if sure else rows

    def _compare_positions(self, lengths: list[float]) -> None:
        """A second way of placing the towers shows a lost row, a wrong unit or a map's scale."""
        table, total = self._table, sum(lengths)
        for placing in PLACINGS:
            if placing == self._placing or not {*placing} <= table.columns.keys():
                continue
            try:
                given = [[table.value(row, name) for name in placing] for row in table.rows]
            except InputError:
                continue  # the column is not needed, so any text may stand in it
            spots = [[v for v in spot if v is not None] for spot in given if None not in spot]
            if len(spots) < max(2, len(lengths)):
                continue
            reach = (
                sum(s[0] for s in spots) if placing == _LENGTH else sum(_between(placing, spots))
            )
            # With a row for each span, positions reach over all but the first or the last.
            whole = len(spots) > len(lengths) or placing == _LENGTH
            left_out = [0.0] if whole else [lengths[0], lengths[-1]]
            # A grid's scale and rounded degrees differ a little from a tape.
            taped = {placing, self._placing} == {_LENGTH, _DISTANCE}
            allowed = max(1.0, 1e-3 * total) if taped else max(15.0, 1e-2 * total)
            if all(abs(total - span - reach) > allowed for span in left_out):
                table.notes.append(
                    f"the spans add up to {total:.0f} m by {' and '.join(self._placing)}, which "
                    f"disagrees with the {reach:.0f} m by {' and '.join(placing)}. The first is "
                    "used. Look for a lost row, a wrong unit or a grid that is not to scale, such "
                    "as Web Mercator. To use the second, give "
                    f'columns="{table.head.cells[table.columns[self._placing[0]]]}=-"'
                )

    def _check_heights(self, heights: list[float]) -> None:
        crossings = sum(height > _CROSSING_HEIGHT for height in heights)
        if heights and (median(heights) > _USUAL_HEIGHT or crossings > max(4, len(heights) / 10)):
            heading = self._table.head.cells[self._table.columns["height"]]
            self._table.notes.append(
                f"the heights, up to {max(heights):g} m, look like altitudes, but are used as the "
                f'lowest phase\'s height over the ground. To skip them, give columns="{heading}=-"'
            )


def _filled(row: Row, above: Row, columns: Sequence[int]) -> Row:
    """The row, with the cells of the one above in those of ``columns`` that it leaves blank."""
    cells = row.cells + [""] * (len(above.cells) - len(row.cells))
    for index in columns:
        if index < len(above.cells) and is_blank(cells[index]):
            cells[index] = above.cells[index]
    return Row(row.line, cells)
