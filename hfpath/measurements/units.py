"""The units that head the columns of measured data, and how a heading is cut into words."""

from __future__ import annotations

import math
import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from hfpath.quantities import unit_factor


class Unit(NamedTuple):
    """A written unit is ``factor`` times ``base``."""

    base: str
    factor: float = 1.0


_DEGREE = Unit("rad", math.pi / 180)
_SPELLINGS = {
    _DEGREE: "° deg degree degrees град градус градусы градусов гр",
    Unit("rad"): "rad radian radians рад",
    Unit("dB", 20 / math.log(10)): "np нп неп",
    Unit("dB"): "dbω dbohm dbohms",
    Unit("", 0.01): "%",
    Unit("dBu"): "dbu дбн дбu дбу",
    Unit("ohm"): "o",  # What is left of the omega in some instruments' ASCII.
    Unit("ohm", 1e3): "ko",
    Unit("Hz"): "hertz герц",
    Unit("S"): "siemens mho см",
    Unit("S", 1e-3): "мсм",
    Unit("S", 1e-6): "мксм",
    Unit("s"): "sec second seconds сек",
    Unit("V"): "volt volts",
}
_OTHER_UNITS = {name: unit for unit, names in _SPELLINGS.items() for name in names.split()}
# Only letter case tells these from seconds.
_SIEMENS = {"S": 1.0, "mS": 1e-3, "uS": 1e-6, "μS": 1e-6, "nS": 1e-9}
_BASES = ("Hz", "ohm", "F", "H", "V", "s", "dB", "dBm")
_SYMBOLS = str.maketrans({"′": "'", "″": "''", '"': "''", "’": "'", "º": "°", "˚": "°", "−": "-"})
_SPELLED_PREFIXES = {
    "pico": "p",
    "nano": "n",
    "micro": "u",
    "milli": "m",
    "kilo": "k",
    "mega": "M",
    "meg": "M",
}
_LOOSE_PREFIX = re.compile(
    rf"(?<=[\W_])((?:{'|'.join(_SPELLED_PREFIXES)})|(?:мк|[pnuμmkgпнмк])(?=[ _.-]))"
    r"[ _.-]?([^\W\d_]+)",
    re.IGNORECASE,
)
_CAMEL_UNIT = re.compile(r"(?<=[A-Za-z][a-z]{2})(?<!k)(?=(?:[kKM]?(?:Hz|Ohms?)|Deg|Rad)\b)")
_INDICES = re.compile(r"\b([SZ]) ?[(\[](\d), ?(\d)[)\]]")
_WORD = re.compile(r"[°%]|[^\W_]+'{0,2}")


@lru_cache(maxsize=1024)
def find_unit(word: str, base: str | None = None) -> Unit | None:
    """The unit that a word spells; ``base`` settles a spelling that two quantities share."""
    word = unicodedata.normalize("NFKC", word)
    if base == "S":
        for name, factor in _SIEMENS.items():
            if word.casefold() == name.casefold():
                return Unit("S", factor)
    if word.casefold() in _OTHER_UNITS:
        return _OTHER_UNITS[word.casefold()]
    for candidate in _BASES:
        if (scale := unit_factor(word, candidate)) is not None:
            return Unit(candidate, scale)
    return None


def plain_text(heading: str) -> str:
    """A heading with one spelling for each prime, degree sign and minus, and no comment mark."""
    return unicodedata.normalize("NFKC", heading.translate(_SYMBOLS)).lstrip("#!%/ ")


def split_heading(heading: str) -> tuple[list[str], int | None]:
    """The words of a heading, and which one is its unit: the last that can be, after the name."""
    text = _INDICES.sub(r"\1\2\3", _CAMEL_UNIT.sub(" ", plain_text(heading)))
    words = _WORD.findall(_LOOSE_PREFIX.sub(_attach_prefix, text))
    for index in range(len(words) - 1, 0, -1):
        if find_unit(words[index]) or words[index] in _SIEMENS:
            return words, index
    return words, None


def _attach_prefix(match: re.Match[str]) -> str:
    """``k Ohm`` and ``kilo-ohm`` are one unit."""
    joined = _SPELLED_PREFIXES.get(match[1].casefold(), match[1]) + match[2]
    return joined if find_unit(joined) or joined in _SIEMENS else match[0]


def is_only_unit(cell: str) -> bool:
    """True for ``kHz`` or ``[ohm]``, as in a row of units under the headings."""
    words = _WORD.findall(plain_text(cell))
    return len(words) == 1 and find_unit(words[0]) is not None
