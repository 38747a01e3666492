"""Numbers and lists as the report writes them."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence

from hfpath.arrays import RealArray
from hfpath.quantities import format_quantity

_SPACE = "\N{NO-BREAK SPACE}"
_LONGEST_WORD = 24


def quantity(value: float, unit: str, digits: int = 4) -> str:
    text = format_quantity(value, unit, digits).replace(" u", " µ").replace("ohm", "Ω")
    return text.replace("*", "·").replace("degC", "°C").replace("-", "−").replace(" ", _SPACE)


def hertz(frequency: float) -> str:
    return quantity(frequency, "Hz", 6)


def band(frequency: RealArray | Sequence[float]) -> str:
    low, high = hertz(frequency[0]), hertz(frequency[-1])
    if low == high:
        return low
    return f"{low.removesuffix(high[high.index(_SPACE) :])} to {high}"


def fixed(value: float, digits: int = 2, *, signed: bool = False) -> str:
    # Adding zero turns -0.0 into 0.0.
    return f"{round(value, digits) + 0.0:{'+' if signed else ''}.{digits}f}".replace("-", "−")


def decibels(value: float, *, signed: bool = False) -> str:
    return f"{fixed(value, 1, signed=signed)}{_SPACE}dB"


def spread(values: RealArray, unit: str = "", digits: int = 1) -> str:
    """From the least to the greatest, or one number if they read alike."""
    ends = dict.fromkeys(fixed(float(end), digits) for end in (values.min(), values.max()))
    return " to ".join(ends) + (_SPACE + unit if unit else "")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Iterable[str], most: int = 4) -> str:
    found = list(names)
    if len(found) > most:
        return f"{', '.join(found[: most - 1])} and {len(found) - most + 1} more"
    return " and ".join(filter(None, (", ".join(found[:-1]), *found[-1:])))


def has_long_word(text: str) -> bool:
    """Such a word must be broken, or its table would run off the paper."""
    return any(len(word) > _LONGEST_WORD for word in text.split())


def without_folders(text: str, files: Iterable[str]) -> str:
    names = {spelling for file in files for spelling in (file, os.path.abspath(file))}
    for name in sorted(names, key=len, reverse=True):
        text = text.replace(name, os.path.basename(name))
    return text


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def sentence(text: str) -> str:
    return text if text.endswith((".", "?")) else f"{text}."


def statement(text: str) -> str:
    """A whole sentence. Only an article gets a capital: any other word may be a user's name."""
    opens_plainly = text.startswith(("the ", "a ", "an "))
    return sentence(text[0].upper() + text[1:] if opens_plainly else text)
