"""Text from users' files, in the encodings that instruments and spreadsheets really write."""

from __future__ import annotations

import codecs
import re

from hfpath.errors import InputError
from hfpath.files import FileName, read_bytes

MOST_LINES = 1_000_000
LONGEST_LINE = 1_000_000

# UTF-32 first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 65536
_PICKLE = re.compile(rb"\x80[\x02-\x05]")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_WORD_WITHOUT_LATIN = re.compile(rb"(?<![A-Za-z\x80-\xff])[\x80-\xff]{2,}(?![A-Za-z\x80-\xff])")
_RUSSIAN = re.compile(r"гц|дб|\bк?ом\b|частот|врем|фильтр|заград|измер", re.IGNORECASE)


def read_text(file: FileName, limit: int) -> str:
    """The text of a file of at most ``limit`` bytes; see :func:`decode_text`."""
    return decode_text(read_bytes(file, limit), file)


def decode_text(content: bytes, file: FileName) -> str:
    """Unicode, or a Russian or Western code page, as text whose lines end in a line feed."""
    if _PICKLE.match(content):
        raise InputError(
            "this is a Python pickle, which could run code, so it is not opened",
            "Save the data as text in the program that made it.",
            file=file,
        )
    encoding = _unicode_form(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        text = content.decode(encoding or _code_page(content), "replace")
    # Old instruments pad the end, and joined files have marks in the middle.
    text = text.rstrip("\x00\x1a").replace("\ufeff", "")
    if _CONTROL.search(text):
        raise InputError("this is not a text file", "Export the data as text.", file=file)
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def split_lines(text: str, file: FileName) -> list[str]:
    """The lines of decoded text, within limits on their number and length."""
    if text.count("\n") > MOST_LINES:
        raise InputError(
            f"the file has more than the limit of {MOST_LINES} lines", "Thin it out.", file=file
        )
    lines = text.split("\n")
    longest = max(lines, key=len)
    if len(longest) > LONGEST_LINE:
        raise InputError(
            f"the line is longer than the limit of {LONGEST_LINE} characters",
            "Put each frequency on its own line.",
            file=file,
            line=lines.index(longest) + 1,
        )
    return lines


def _unicode_form(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero that goes with each digit.
    sample = content[:_SAMPLE].rstrip(b"\x00")
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _code_page(content: bytes) -> str:
    """One heading among numbers is too little for letter statistics, so look for known words."""
    sample = content[:_SAMPLE]
    hits = {
        page: len(_RUSSIAN.findall(sample.decode(page, "replace")))
        for page in ("cp1251", "cp866", "koi8_r")
    }
    best = max(hits, key=hits.__getitem__)
    return best if hits[best] or _WORD_WITHOUT_LATIN.search(sample) else "cp1252"
