"""A tower schedule as surveyors save it, in CSV or xlsx: one row for each span or tower."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from hfpath.cells import Row, TableNumbers, is_blank, is_workbook, text_rows, workbook_rows
from hfpath.decoding import decode_text, split_lines
from hfpath.description.survey_positions import STATION, degrees_of, on_earth, station_metres
from hfpath.errors import InputError, quote
from hfpath.files import MEGABYTE, read_bytes
from hfpath.number_grammar import NUMBER, OTHER_MARK
from hfpath.quantities import unit_factor

MOST_SPANS = 20_000
LARGEST_SCHEDULE = 16 * MEGABYTE
SPAN_LENGTHS = (1.0, 5000.0)

_HEADINGS = {
    "length": r"(span )?length|length of span|(ahead |forward |back )?span( length)?"
    r"|span (ahead|forward|back)|длина( пролета)?|пролет",
    "distance": r"(cumulative )?(distance|chainage)|cumulative length|station(ing)?|расстояние"
    r"|пикет(аж)?",
    "x": r"x|х|east(ing)?",
    "y": r"y|у|north(ing)?",
    "latitude": r"lat(itude)?|широта",
    "longitude": r"lon(g|gitude)?|lng|долгота",
    "type": r"((tower|structure) )?type|(тип|шифр|марка)( опоры)?",
    "tower": r"tower|structure|опора",
    "height": r"((attachment|conductor|phase) )?height|высота( подвеса| подвески)?",
    "extension": r"((body|leg|tower) )?extension|подставка",
    "sag": r"sag|стрела( провеса)?|провес",
    "earth": r"earth|soil|((earth|soil|ground) )?resistivity|грунт|"
    r"(удельное )?сопротивление грунта",
    "phases": r"phases|phasing|(phase )?order|фазы|фазировка|порядок фаз",
}
_UNITS = dict.fromkeys(("length", "distance", "x", "y", "height", "extension", "sag"), "m")
_UNITS |= {"earth": "ohm*m", "latitude": "°", "longitude": "°"}
_DEGREES = re.compile(r"°|deg(rees?)?|град(усы)?\.?", re.IGNORECASE)
_LABEL = re.compile(
    r"|((tower|structure|span) )?(n|no|nr|number|id|name|№)|from|to|remarks?|notes?|comments?"
    r"|(no|№|номер)( п п| опоры| пролета)?|примечани[ея]"
)
_TOTAL = re.compile(
    r"((sub-?|grand |section |line |route )?totals?|sum|итого|всего)(?![\w-]).*", re.IGNORECASE
)
_QUANTITY = re.compile(rf"'?({NUMBER})\s*([^\W\d_].*|°)?")
_FAILED = re.compile(r"#|inf|∞|\?", re.IGNORECASE)  # a value that is wrong, not left out
_TITLE_ROWS = 50
_FEWEST_TO_ADD = 3  # spans; of two, a third may well be the sum by chance
_ALIGNED = "  "
_EXAMPLE = 'The least table has the headings "length (m),tower".'


@dataclass(frozen=True)
class SpanRow:
    """One span, in SI. What its row leaves blank is None, or empty."""

    line: int
    length: float
    tower: str
    phases: str
    height: float | None
    extension: float | None
    sag: float | None
    earth: float | None


def read_schedule(file: str, sheet: str | None) -> tuple[list[SpanRow], list[str]]:
    """The spans from the line's start, and warnings about the table."""
    try:
        table = _Table(*_rows(file, sheet))
        return table.spans(), table.notes
    except InputError as error:
        raise InputError(error.cause, error.remedy, file=file, line=error.line) from None


def _rows(file: str, sheet: str | None) -> tuple[list[Row], str]:
    content = read_bytes(file, LARGEST_SCHEDULE)
    if is_workbook(content):
        return workbook_rows(content, sheet, least=1), "\t"
    if sheet is not None:
        raise InputError("this is text, which has no sheets", "Remove the attribute sheet.")
    lines = split_lines(decode_text(content, file), file)

    def split(some: list[str], separator: str) -> list[Row]:
        if separator == _ALIGNED:
            some, separator = [re.sub(r"\s{2,}", "\t", line.strip()) for line in some], "\t"
        return text_rows(some, separator)[0]

    # A row may hold one number only, so the headings tell the separator.
    head = [line for line in lines if line.strip()][:_TITLE_ROWS]
    separator = max(
        (";", "\t", "|", ",", _ALIGNED, " "),
        key=lambda each: max(map(_heading_count, split(head, each)), default=(0, 0)),
    )
    return split(lines, separator), separator


def _plain(cell: str) -> str:
    """Full-width digits and brackets as the usual ones."""
    return re.sub("[\uff01-\uff5e]", lambda sign: unicodedata.normalize("NFKC", sign[0]), cell)


def _words(heading: str) -> str:
    return " ".join(re.findall(r"[^\W_]+|№", heading.casefold().replace("ё", "е")))


def _understood(heading: str) -> tuple[str, str]:
    """A heading's meaning, if it has one, and its unit as written."""
    heading = _plain(heading)
    ends = [len(heading), *(m.start() for m in re.finditer(r"[\s_,(\[/]", heading))]
    for end in sorted(ends[:12], reverse=True):
        unit = re.sub(r"^in\s+", "", heading[end:].strip(" _,/()[]."))
        for meaning, pattern in _HEADINGS.items():
            if re.fullmatch(pattern, _words(heading[:end])) and (
                not unit or _factor(unit, meaning)
            ):
                return meaning, unit
    return "", ""


def _factor(unit: str, meaning: str) -> float | None:
    if _UNITS.get(meaning) == "°":
        return 1.0 if _DEGREES.fullmatch(unit) else None
    return unit_factor(unit.replace("_", " "), _UNITS[meaning]) if meaning in _UNITS else None


def _heading_count(row: Row) -> tuple[int, int]:
    """How many headings are known and how many have units, if they tell where the towers are."""
    found = dict(map(_understood, row.cells[:100]))
    placed = any({*need} <= found.keys() for need in _PLACINGS)
    return (len(found.keys() - {""}), sum(map(bool, found.values()))) if placed else (0, 0)


_PLACINGS = (("length",), ("distance",), ("x", "y"), ("latitude", "longitude"))


class _Table:
    def __init__(self, rows: list[Row], separator: str) -> None:
        rows = [Row(row.line, list(map(_plain, row.cells))) for row in rows]
        head = max(rows[:_TITLE_ROWS], key=_heading_count, default=Row(1, []))
        if not _heading_count(head)[0]:
            raise InputError(
                "no heading tells the spans' lengths, or the towers' distances or coordinates",
                _EXAMPLE,
            )
        self.notes: list[str] = []
        self._head, self._separator = head, separator
        self._columns: dict[str, int] = {}
        self._units: dict[str, str] = {}
        self._read_headings()
        self._rows = list(self._body(rows[rows.index(head) + 1 :]))
        if len(self._rows) > MOST_SPANS + 1:
            raise InputError(f"there are over {MOST_SPANS} spans", "Split the line.")
        cells = (self._cell(row, name) for row in self._rows for name in _UNITS)
        numbers = [found[1] for found in map(_QUANTITY.fullmatch, cells) if found]
        self._numbers = TableNumbers([*numbers, *self._marks_by_size()], separator, None)

    def _marks_by_size(self) -> Iterator[str]:
        """Plain numbers with the marks that spans prove: 300,125 m is no span as 300 km."""
        factor = _factor(unit, "length") if (unit := self._units.get("length")) else None
        cells = filter(None, (self._cell(row, "length") for row in self._rows))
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

    def _read_headings(self) -> None:
        unused = []
        understood = list(map(_understood, self._head.cells))
        lengths = sum(meaning == "length" and bool(unit) for meaning, unit in understood)
        behind = [
            index
            for index, heading in enumerate(self._head.cells)
            if understood[index][0] == "length" and "back" in _words(heading).split()
        ]
        for index, heading in enumerate(self._head.cells):
            meaning, unit = understood[index]
            # Beside "length (m)", a bare "span" has the spans' numbers.
            if meaning == "length" and not unit and lengths:
                continue
            # With both of a tower's spans, the one behind it repeats the row above.
            if index in behind and len(behind) < lengths:
                continue
            if meaning in self._columns:
                twin = self._head.cells[self._columns[meaning]]
                raise InputError(
                    f"the columns {quote(twin)} and {quote(heading)} mean the same",
                    "Remove or rename one.",
                    line=self._head.line,
                )
            if meaning:
                self._columns[meaning], self._units[meaning] = index, unit
            elif not _LABEL.fullmatch(_words(heading)):
                unused.append(quote(heading))
        # Beside a column of types, that of towers has their numbers.
        if "type" in self._columns:
            self._columns["tower"] = self._columns.pop("type")
        if unused:
            self.notes.append(
                f"these columns are not used: {', '.join(unused)}. The known ones are length, "
                "distance, x, y, latitude, longitude, tower, height (of the lowest phase), "
                "extension, sag, earth and phases"
            )

    def _body(self, rows: list[Row]) -> Iterator[Row]:
        """Without a row of units, comments, repeated headings, totals, and remarks at the end."""
        if rows and any(_factor(self._cell(rows[0], m).strip("()[]"), m) for m in self._units):
            units = {name: self._cell(rows[0], name).strip("()[]") for name in self._columns}
            self._units |= {name: unit for name, unit in units.items() if unit and name in _UNITS}
            rows = rows[1:]
        while rows and self._is_remark(rows[-1]):
            if re.search(r"[\d#]", text := rows[-1].cells[-1]):
                self.notes.append(f"line {rows[-1].line}, {quote(text)}, is taken as a remark")
            rows = rows[:-1]
        for row in rows:
            labels = [cell for cell in row.cells if cell][:2]
            if row.cells == self._head.cells or re.match(r"#(?!\w)|//", row.cells[0]):
                continue
            last_word = _TOTAL.fullmatch(labels[-1])
            if _TOTAL.fullmatch(labels[0]) or (last_word and last_word[1] == labels[-1]):
                continue
            extra = len(row.cells) - len(self._head.cells)
            if extra > 0 or (extra and self._separator in (_ALIGNED, " ")):
                raise InputError(
                    f"the row has {len(row.cells)} cells under {len(self._head.cells)} headings",
                    "Give each column a heading. With decimal commas, part cells by semicolons.",
                    line=row.line,
                )
            yield row

    def _is_remark(self, row: Row) -> bool:
        filled = [cell for cell in row.cells if cell]
        return len(filled) == 1 and not (
            re.match(NUMBER, filled[0]) or STATION.fullmatch(filled[0])
        )

    def _cell(self, row: Row, name: str) -> str:
        index = self._columns.get(name, len(row.cells))
        cell = row.cells[index] if index < len(row.cells) else ""
        return "" if is_blank(cell) and not _FAILED.search(cell) else cell

    def _value(self, row: Row, name: str) -> float | None:
        if not (cell := self._cell(row, name)):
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
        unit = found[2] or self._units[name] or _UNITS[name].removeprefix("m")
        if not unit:
            raise InputError(
                f"{name} has no unit", f'Head its column "{name} (m)".', line=self._head.line
            )
        factor = _factor(unit, name)
        if factor is None or not math.isfinite(number * factor):
            raise InputError(f"{name} cannot be {quote(cell)}", "Check its unit.", line=row.line)
        return number * factor

    def _position(self, row: Row, name: str, cell: str) -> float | None:
        """A cell in one of the notations that only surveyors use."""
        try:
            if name != "distance":
                return degrees_of(cell) if _UNITS[name] == "°" else None
            unit = self._units[name]
            pickets = "пикет" in self._head.cells[self._columns[name]].lower()
            return station_metres(cell, _factor(unit, name) if unit else None, pickets=pickets)
        except InputError as error:
            raise InputError(f"{name} is {error.cause}", error.remedy, line=row.line) from None

    def _needed(self, row: Row, name: str) -> float:
        if (value := self._value(row, name)) is None:
            raise InputError(f"{name} is missing", "Every row needs it.", line=row.line)
        return value

    def spans(self) -> list[SpanRow]:
        found = [
            SpanRow(
                row.line,
                round(length, 6),
                *(self._cell(row, name) for name in ("tower", "phases")),  # type: ignore[arg-type]
                *(self._value(row, name) for name in ("height", "extension", "sag", "earth")),
            )
            for row, length in self._lengths()
        ]
        if not found:
            raise InputError("there is no span under the headings", _EXAMPLE, line=self._head.line)
        towers = ((row, row.cells[self._columns["tower"] :][:1]) for row in self._rows)
        for row, cell in towers if "tower" in self._columns else ():
            if cell and cell[0].isalpha() and not self._cell(row, "tower"):
                self.notes.append(f"the tower {quote(cell[0])} of line {row.line} is read as blank")
                break
        for span in found:
            if not SPAN_LENGTHS[0] <= span.length <= SPAN_LENGTHS[1]:
                raise InputError(
                    f"the span is {span.length:g} m, outside {SPAN_LENGTHS[0]:g} to "
                    f"{SPAN_LENGTHS[1]:g} m",
                    "Check the unit, and that the rows are in order from the line's start.",
                    line=span.line,
                )
        return found

    def _lengths(self) -> list[tuple[Row, float]]:
        rows, columns = self._rows, self._columns
        if "length" in columns:
            rows = self._without_bare_total(rows)
            # With a row for each tower, one end has no span. A row that gives nothing is that end.
            if len(rows) > 1 and not self._value(rows[-1], "length"):
                rows = rows[:-1]
            elif len(rows) > 1 and not self._value(rows[0], "length"):
                rows = [_filled(rows[1], rows[0], self._carried()), *rows[2:]]
            found = [(row, self._needed(row, "length")) for row in rows]
            self._compare_with_distances([length for _, length in found])
            return found
        names = next(need for need in _PLACINGS if {*need} <= columns.keys())
        spots = [[self._needed(row, name) for name in names] for row in rows]
        if names == ("distance",) and spots and spots[0][0]:
            self.notes.append(f"the line starts at the first tower, which is at {spots[0][0]:g} m")
        if "latitude" in names:
            for row, (latitude, longitude) in zip(rows, spots, strict=True):
                if abs(latitude) > 90 or abs(longitude) > 360:
                    raise InputError("this is no place on earth", "Give degrees.", line=row.line)
        between = {"distance": lambda a, b: b[0] - a[0], "x": math.dist}.get(names[0], on_earth)
        return [(row, between(*ends)) for row, ends in zip(rows, pairwise(spots), strict=False)]

    def _without_bare_total(self, rows: list[Row]) -> list[Row]:
        """A spreadsheet's sum often stands under its column with no word beside it."""
        if len(rows) < _FEWEST_TO_ADD or any(
            self._cell(rows[-1], name) for name in self._columns if name != "length"
        ):
            return rows
        *spans, last = (self._value(row, "length") or 0.0 for row in rows)
        if not math.isclose(last, sum(spans), rel_tol=1e-3):
            return rows
        sure = len(spans) >= _FEWEST_TO_ADD
        taken = "such" if sure else "a span; if it is a total, write Total beside it"
        self.notes.append(f"line {rows[-1].line} is the sum of the spans, and is taken as {taken}")
        return rows[:-1] if sure else rows

    def _compare_with_distances(self, lengths: list[float]) -> None:
        """A table with both shows whether a row is lost."""
        try:
            marks = [self._value(row, "distance") for row in self._rows]
        except InputError:
            return  # the column is not needed, so any text may stand in it
        known = [mark for mark in marks if mark is not None]
        if len(known) < max(2, len(lengths)):
            return
        # With a row for each span, the distances reach over all but the first or the last.
        total, reach = sum(lengths), abs(known[-1] - known[0])
        left_out = [0.0] if len(known) > len(lengths) else [lengths[0], lengths[-1]]
        if all(abs(total - span - reach) > max(1.0, 1e-3 * total) for span in left_out):
            self.notes.append(
                f"the spans add up to {total:g} m, which does not agree with the distances, from "
                f"{known[0]:g} to {known[-1]:g} m. The lengths are used; look for a lost row"
            )

    def _carried(self) -> list[int]:
        return [self._columns[n] for n in ("tower", "earth", "phases") if n in self._columns]


def _filled(row: Row, above: Row, columns: Sequence[int]) -> Row:
    """The row, with the cells of the one above in those of ``columns`` that it leaves blank."""
    cells = row.cells + [""] * (len(above.cells) - len(row.cells))
    for index in columns:
        if index < len(above.cells) and is_blank(cells[index]):
            cells[index] = above.cells[index]
    return Row(row.line, cells)
