"""Numbers as people write them: signs, decimal and thousands marks, and exponents.

Descriptions, arguments, tables and Touchstone files all read their numbers by these rules.
"""

from __future__ import annotations

import re
import unicodedata

from hfpath.errors import InputError, quote

LONGEST_VALUE = 100

SIGN = "[-+−–]"
# Digits with any marks between them; 1D3 is Fortran's 1e3.
_DIGITS = r"[0-9]+,(?![0-9])|(?=[.,]?[0-9])[0-9]*(?:(?:[.,]|[\s'’](?=[0-9]{3}(?![0-9])))[0-9]+)*\.?"
NUMBER = rf"{SIGN}?(?:{_DIGITS})(?:[eEdD]{SIGN}?[0-9]+)?"
_QUANTITY = re.compile(rf"({NUMBER})\s*(.*)", re.DOTALL)
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}(?:\1\d{3})*")
_ASCII = str.maketrans("EDd−–", "eee--")
OTHER_MARK = {".": ",", ",": "."}


def _ascii(number: str) -> str:
    return re.sub(r"[\s'’]", "", number).translate(_ASCII)


def decimal_mark(number: str) -> str | None:
    """The decimal mark that a ``NUMBER`` proves by itself. 1,234 proves none."""
    marks = [mark for mark in number if mark in ".,"]
    if marks and _THOUSANDS.fullmatch(_ascii(number)):
        return OTHER_MARK[marks[0]] if len(marks) > 1 else None
    return marks[-1] if marks else None


def to_float(number: str, mark: str) -> float:
    """The value of a ``NUMBER`` whose decimal mark is ``mark``."""
    digits, _, exponent = _ascii(number).partition("e")
    whole, _, fraction = digits.partition(mark)
    if (OTHER_MARK[mark] in whole and not _THOUSANDS.fullmatch(whole)) or re.search(
        "[.,]", fraction
    ):
        raise InputError(f"{quote(number)} has misplaced commas or points")
    return float(f"{whole.replace(OTHER_MARK[mark], '')}.{fraction}e{exponent or 0}")


def parse_numbers(text: str) -> list[float]:
    """Numbers separated by white space, and so without thousands marks. NaN is let pass."""
    # Python would take 1_0 for 10.
    words = text.translate(_ASCII).replace(",", ".").replace("_", "?").split()
    values: list[float] = []
    try:
        values.extend(map(float, words))
    except ValueError:
        raise InputError(f"{quote(text.split()[len(values)])} is not a number") from None
    return values


def split_number(text: str) -> tuple[float, str]:
    """The number that the text starts with, and the rest, which is usually its unit."""
    if len(text) > LONGEST_VALUE:
        raise InputError(f"{quote(text)} is too long for a value", "Write one number and its unit.")
    match = _QUANTITY.fullmatch(unicodedata.normalize("NFKC", text).strip())
    if not match:
        raise InputError(f"{quote(text)} does not start with a finite number")
    digits, rest = match.groups()
    mark = decimal_mark(digits)
    if mark is None and "," in digits:
        raise InputError(
            f"the comma in {quote(text)} may mark thousands or decimals",
            f"Write {digits.replace(',', '')} or {digits.replace(',', '.')}.",
        )
    return to_float(digits, mark or "."), rest
