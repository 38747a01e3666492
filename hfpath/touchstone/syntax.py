"""The lines of a Touchstone file sorted into options, keywords, comments and rows of numbers.

scikit-rf's parser is not used: it refuses legal option lines and decimal commas, loses rows, and
cannot name the line at fault.
"""

from __future__ import annotations

import math
import re
from array import array
from dataclasses import dataclass, field

import numpy as np

from hfpath.errors import InputError, quote, suggest
from hfpath.number_grammar import NUMBER, parse_numbers
from hfpath.numerics.arrays import RealArray
from hfpath.quantities import FREQUENCY_UNITS, unit_factor

MOST_PORTS = 100
MOST_NUMBERS = 8_000_000
NOISE_WIDTH = 5

FORMS = ("RI", "MA", "DB")
_UNITS = {unit.upper(): unit_factor(unit, "Hz") or 1.0 for unit in FREQUENCY_UNITS}
_OPTIONS = {"unit": tuple(_UNITS), "parameter": tuple("SYZHG"), "form": FORMS}
_KEYWORDS = (
    "Version",
    "Number of Ports",
    "Two-Port Data Order",
    "Number of Frequencies",
    "Number of Noise Frequencies",
    "Reference",
    "Matrix Format",
    "Mixed-Mode Order",
    "Begin Information",
    "End Information",
    "Network Data",
    "Noise Data",
    "End",
)
_BY_LETTERS = {re.sub(r"\W", "", name).lower(): name for name in _KEYWORDS}
_BY_LETTERS["twoportorder"] = "Two-Port Data Order"  # A short form that people write.
# hfpath writes this after a port's name that it had to spell in ASCII.
_UNICODE_NAME = re.compile(r"Unicode\[(\d{1,4})\] = (.+)")
_ESCAPE = re.compile(r"\\u([0-9a-f]{4})|\\U(000[0-9a-f]{5})")
_PORT_NAME = re.compile(r"Port ?\[(\d{1,3})\] *= *(.+)", re.IGNORECASE)
_PORT_IMPEDANCE = re.compile("^Port Impedance", re.IGNORECASE)
_NUMBER = re.compile(NUMBER)
_HEADINGS = re.compile(r"f(?:req\w*)?\b", re.IGNORECASE)
_OPTION_EXAMPLE = "Write it like '# kHz S RI R 75'."


@dataclass(frozen=True)
class Options:
    """The option line, with the specification's defaults."""

    unit: str = "GHZ"
    parameter: str = "S"
    form: str = "MA"
    resistances: tuple[float, ...] = (50.0,)

    @property
    def hertz(self) -> float:
        return _UNITS[self.unit]


@dataclass
class Keyword:
    line: int
    words: list[str]


@dataclass
class Numbers:
    """All numbers of a section in a row, and how many stood on which line."""

    values: array[float] = field(default_factory=lambda: array("d"))
    counts: list[int] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)


class Document:
    """What a file holds, before any of it is held against the rest."""

    def __init__(self, lines: list[str]) -> None:
        self.keywords: dict[str, Keyword] = {}
        self.network = Numbers()
        self.noise = Numbers()
        self.comments: list[str] = []
        self.port_names: dict[int, str] = {}
        # Field solvers state each frequency's references in comments, as real and imaginary part.
        self.port_impedances: list[float] = []
        self.notes: list[str] = []
        self._options: Options | None = None
        self._section = ""
        self._in_port_impedance = False
        self._decimal_marks: set[str] = set()
        for number, line in enumerate(lines, 1):
            try:
                self._read(line, number)
            except InputError as error:
                error.line = number
                error.remedy = error.remedy or "Correct it, or begin a comment with '!'."
                raise
        if self._options is None or not self.network.lines:
            raise InputError(
                "the file holds no network data",
                "A Touchstone file has an option line, such as '# kHz S RI R 75', and then rows.",
            )
        self.options: Options = self._options

    def _read(self, line: str, number: int) -> None:
        text, _, comment = line.partition("!")
        text = text.strip()
        if not text:
            self._read_comment(comment.strip())
            return
        self._in_port_impedance = False
        if self._section == "Begin Information":
            if re.sub(r"\W", "", text).lower() == "endinformation":
                self._section = ""
        elif self._section == "End":
            raise InputError("there is more after [End]", "Keep one network in a file.")
        elif text.startswith("#"):
            self._read_options(text[1:], number)
        elif text.startswith("["):
            self._read_keyword(text, number)
        elif self._wants_more_words():
            self.keywords[self._section].words += text.split()
        elif self._options is None:
            raise InputError(
                f"{quote(text)} stands before the option line",
                "Begin a comment with '!', and put a line like '# kHz S RI R 75' above the data.",
            )
        elif not self.network.lines and _HEADINGS.match(text):
            self.notes.append(f"line {number} is taken for headings; the option line rules")
        else:
            self._read_numbers(text, number)

    def _wants_more_words(self) -> bool:
        if self._section not in ("Reference", "Mixed-Mode Order"):
            return False
        return len(self.keywords[self._section].words) < (self.count("Number of Ports") or 0)

    def count(self, name: str) -> int | None:
        """The whole number that a keyword states, if the file has that keyword."""
        if name not in self.keywords:
            return None
        keyword = self.keywords[name]
        written = " ".join(keyword.words)
        if not re.fullmatch(r"0*[1-9][0-9]{0,8}", written[:20]):
            raise InputError(
                f"[{name}] is {quote(written)}", "Write a whole number above 0.", line=keyword.line
            )
        return int(written[:20])

    def choice(self, name: str, choices: tuple[str, ...]) -> str | None:
        """The one of ``choices`` that a keyword states, if the file has that keyword."""
        if name not in self.keywords:
            return None
        keyword = self.keywords[name]
        written = " ".join(keyword.words).capitalize()
        if written not in choices:
            raise InputError(
                f"[{name}] is {quote(written)}", suggest(written, choices), line=keyword.line
            )
        return written

    def _read_comment(self, comment: str) -> None:
        rest, stated = _PORT_IMPEDANCE.subn("", comment)
        expected = self.network.lines if stated else self._in_port_impedance and rest
        self._in_port_impedance = bool(expected) and not _NUMBER.sub("", rest).strip()
        if self._in_port_impedance:
            self.port_impedances += parse_numbers(rest)
        elif name := _PORT_NAME.fullmatch(comment):
            self.port_names[int(name[1])] = name[2]
        elif name := _UNICODE_NAME.fullmatch(comment):
            self.port_names[int(name[1])] = _ESCAPE.sub(_unescaped, name[2])
        elif comment and self._options is None:
            self.comments.append(comment)

    def _read_options(self, text: str, number: int) -> None:
        if self._options is None:
            if _is_remark(text):
                self.comments.append(text.strip())
            else:
                self._options = parse_options(text)
            return
        try:
            other = parse_options(text)
        except InputError:
            return  # The specification ignores later option lines, so people use them for remarks.
        if other == self._options or not text.strip():
            return
        if self.network.lines:
            raise InputError("a different option line follows data", "Keep one network in a file.")
        self.notes.append(f"the second option line, line {number}, is ignored")

    def _read_keyword(self, text: str, number: int) -> None:
        written, _, rest = text[1:].partition("]")
        name = _BY_LETTERS.get(re.sub(r"[\W_]", "", written).lower())
        if name is None:
            raise InputError(f"{quote(written)} is not a keyword", suggest(written, _KEYWORDS))
        if name in self.keywords:
            raise InputError(f"[{name}] is also on line {self.keywords[name].line}", "Keep one.")
        if name != "Version" and "Version" not in self.keywords:
            raise InputError(f"[{name}] needs version 2", "Begin the file with '[Version] 2.0'.")
        self.keywords[name] = Keyword(number, rest.split())
        self._section = name
        if name in ("Network Data", "Noise Data") and rest.strip():
            self._read_numbers(rest, number)

    def _read_numbers(self, text: str, number: int) -> None:
        text = _parted_by_spaces(text)
        self._decimal_marks.update(mark for mark in ".," if mark in text)
        if len(self._decimal_marks) > 1:
            raise InputError(
                "the numbers hold both commas and points",
                "Separate them with spaces, and use one decimal mark and no thousands mark.",
            )
        if not (values := parse_numbers(text)):
            return
        section = self.noise if self._section == "Noise Data" else self.network
        section.values.extend(values)
        section.counts.append(len(values))
        section.lines.append(number)
        if len(section.values) > MOST_NUMBERS:
            raise InputError(
                f"the file has more than the limit of {MOST_NUMBERS} numbers", "Thin it out."
            )


def _is_remark(text: str) -> bool:
    """A line of words after a ``#``, none of which is an option."""
    words = set(text.upper().split())
    return len(words) > 1 and all(map(words.isdisjoint, [("R",), *_OPTIONS.values()]))


def _parted_by_spaces(text: str) -> str:
    """A row as spreadsheets write it. A comma inside a word stays a decimal mark."""
    text = text.replace(";", " ").replace(", ", " ")
    return text.replace(",", " ") if text.count(",") > 1 and len(text.split()) == 1 else text


def parse_options(text: str) -> Options:
    """What follows the ``#``: any of the four options, in any order and letter case."""
    chosen: dict[str, str] = {}
    resistances: list[float] = []
    after_r = False
    for word in re.sub(r"\bR(?=\d)", "R ", text.upper()).split():
        kind = next((kind for kind, names in _OPTIONS.items() if word in names), None)
        if kind and chosen.setdefault(kind, word) != word:
            raise InputError(f"the option line has {chosen[kind]} and {word}", _OPTION_EXAMPLE)
        if kind or word == "R":
            after_r = not kind
        elif after_r and _NUMBER.match(word):
            resistances += parse_numbers(word)
        elif word not in ("OHM", "OHMS"):
            raise InputError(f"{quote(word)} does not belong in an option line", _OPTION_EXAMPLE)
    return Options(**chosen, resistances=tuple(resistances) or Options.resistances)


@dataclass(frozen=True)
class Records:
    """One row of numbers for each frequency, and the line on which it begins."""

    rows: RealArray
    lines: list[int]


def ports_from_layout(numbers: Numbers) -> int | None:
    """The port count of a version 1 file: only a line with a frequency has an odd count."""
    total = numbers.counts[0]
    for count in numbers.counts[1:]:
        if count % 2:
            break
        total += count
    ports = math.isqrt(total // 2)
    return ports if ports and total == 1 + 2 * ports**2 else None


def move_noise_rows(document: Document) -> None:
    """In version 1, noise data is the rows of five numbers that follow a fall in frequency."""
    network = document.network
    start = len(network.counts)
    while start and network.counts[start - 1] == NOISE_WIDTH:
        start -= 1
    offset = sum(network.counts[:start])
    if start in (0, len(network.counts)) or offset % 9:
        return
    if network.values[offset] <= max(network.values[0:offset:9]):
        document.noise = Numbers(
            network.values[offset:], network.counts[start:], network.lines[start:]
        )
        document.network = Numbers(
            network.values[:offset], network.counts[:start], network.lines[:start]
        )


def without_extra_columns(numbers: Numbers, ports: int, notes: list[str]) -> Records | None:
    """The rows of a one-port or two-port file to each of which an analyser has added columns."""
    width, found = 1 + 2 * ports**2, numbers.counts[0]
    if ports > 2 or found <= width or set(numbers.counts) != {found}:
        return None
    if ports == 2 and ports_from_layout(numbers):
        return None  # More ports than the name says: the columns are in another order.
    notes.append(
        f"each row has {found} numbers, but a {ports}-port file needs {width}; "
        f"the last {found - width} are not used"
    )
    return Records(np.array(numbers.values).reshape(-1, found)[:, :width], numbers.lines)


def group_records(numbers: Numbers, width: int, what: str, *, whole_pairs: bool) -> Records:
    """Rows of ``width`` numbers, each of which begins a line.

    ``whole_pairs`` also forbids a line break inside a pair. Where no count of frequencies is
    stated, only that tells three short rows from one wrapped row.
    """
    starts: list[int] = []
    held = 0
    for count, line in zip(numbers.counts, numbers.lines, strict=True):
        if held and (held + count > width or (whole_pairs and count % 2)):
            break
        if not held:
            starts.append(line)
        held += count
        if held > width or (whole_pairs and not held % 2):
            break
        held %= width
    if held:
        raise InputError(
            f"this frequency has {held} numbers, but {what} needs {width}",
            "Fix the row, or check the number of ports that the file states or its name implies.",
            line=starts[-1],
        )
    return Records(np.array(numbers.values).reshape(-1, width), starts)


def escaped(text: str) -> str:
    """In ASCII, with each other character by its code. A port's name is read back from that."""
    codes = (f"\\u{ord(c):04x}" if ord(c) <= 0xFFFF else f"\\U{ord(c):08x}" for c in text)
    return "".join(c if c.isascii() else code for c, code in zip(text, codes, strict=True))


def _unescaped(found: re.Match[str]) -> str:
    letter = chr(int(found[1] or found[2], 16))
    return letter if letter.isprintable() and not letter.isascii() else found[0]
