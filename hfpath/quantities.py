"""Numbers with units, as people write them, to SI and back.

Descriptions, arguments, tables and Touchstone files all take their prefixes and units from here.
"""

from __future__ import annotations

import math
import numbers
import re
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, lru_cache
from typing import Any, NamedTuple

from hfpath.errors import InputError, quote
from hfpath.number_grammar import LONGEST_VALUE, split_number

_RANGE_SIGN = re.compile(r"\.\.+|–|—|(?<=[^eE\s])\s*-|\sto\s")

_PREFIXES = {
    "p": (1e-12, "p п"),
    "n": (1e-9, "n н"),
    "u": (1e-6, "u μ мк"),
    "m": (1e-3, "m м"),
    "c": (1e-2, "c с"),
    "k": (1e3, "k к"),
    "M": (1e6, "M М"),
    "G": (1e9, "G Г"),
}

# SI unit: what it measures, an example, its spellings, the prefixes that it takes.
_SIMPLE = {
    "Hz": ("frequency", "100 kHz", "Hz Гц", "kMG"),
    "m": ("length", "80 km", "m м", "umck"),
    "ohm": ("resistance", "75 ohm", "ohm ohms Ohm Ohms Ω Ом", "umkMG"),
    "H": ("inductance", "0.5 mH", "H Гн", "pnum"),
    "F": ("capacitance", "3200 pF", "F Ф", "pnum"),
    "V": ("voltage", "220 kV", "V В", "umk"),
    "A": ("current", "2 A", "A А", "numk"),
    "W": ("power", "10 W", "W Вт", "pnumkM"),
    "s": ("time", "5 ms", "s с", "num"),
    "dB": ("level difference", "3 dB", "dB дБ", ""),
    "dBm": ("power level", "40 dBm", "dBm дБм", ""),
    "degC": ("temperature", "20 degC", "degC °C °С C deg*C", ""),
    "%": ("percentage", "5 %", "%", ""),
    "kg/m3": ("density", "900 kg/m3", "kg/m3 кг/м3", ""),
}
_COMPOUND = {
    "ohm*m": ("resistivity", "100 ohm*m"),
    "ohm/m": ("resistance per length", "0.087 ohm/km"),
    "dB/m": ("loss per length", "1.3 dB/km"),
    "F/m": ("capacitance per length", "9 pF/m"),
    "V/m": ("field strength", "24 kV/cm"),
    "m/s": ("velocity", "200000 km/s"),
}
INCH, FOOT, MILE = 0.0254, 0.3048, 1609.344
_LENGTHS = {
    INCH / 1000: "mil mils",
    INCH: "in inch inches",
    FOOT: "ft foot feet",
    3 * FOOT: "yd yard yards",
    1000 * FOOT: "kft",
    MILE: "mi mile miles",
    1.0: "metre metres meter meters",
    1e3: "kilometre kilometres kilometer kilometers",
}
_OTHER_SPELLINGS = {
    "m": {name: factor for factor, names in _LENGTHS.items() for name in names.split()},
    "A": dict.fromkeys(("amp", "amps", "ampere", "amperes"), 1.0),
    "W": dict.fromkeys(("watt", "watts"), 1.0),
    "kg/m3": {"g/cm3": 1e3, "г/см3": 1e3},
    "V": {"MV": 1e6, "МВ": 1e6},  # read, but never written: a line is of 1150 kV
    "ohm*m": {"Ωm": 1.0, "ohm*mm2/m": 1e-6, "Ω*mm2/m": 1e-6, "Ом*мм2/м": 1e-6},
}
FAHRENHEIT = ("degf", "°f")

FREQUENCY_UNITS = ("Hz", "kHz", "MHz", "GHz")
PREFIX_WORDS = dict(
    zip(["pico", "nano", "micro", "milli", "kilo", "mega", "meg"], "pnumkMM", strict=True)
)

# Units in words, and as American drawings and nameplates write them: a mfd is a microfarad.
_SYMBOLS = {
    "mfds?|ufds?|μfds?": "uF",
    "mmfd?s?|uufd?|μμfd?": "pF",
    "mhy": "mH",
    "uhy|μhy": "uH",
    "cps|c/s|hertz|cycles?": "Hz",
    "kc|kcs|kcps|kc/s": "kHz",
    "mc|mcs|mcps|mc/s": "MHz",
    "ohms?": "ohm",
    "farads?": "F",
    "henry|henrys|henries": "H",
    "volts?": "V",
    "watts?": "W",
    "amps?|amperes?": "A",
    "secs?|seconds?": "s",
    "meters?|metres?": "m",
    "percent": "%",
}
_SPELLED_PREFIXES = {**PREFIX_WORDS, "kil": "k", "centi": "c", "": ""}


class Unit(NamedTuple):
    """A written unit is ``factor`` times ``base``."""

    base: str
    factor: float = 1.0


# Units and spellings that only tables of readings have.
_IN_TABLES = {
    Unit("rad", math.pi / 180): "° deg degree degrees град градус градусы градусов гр",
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
_TABLE_UNITS = {name: unit for unit, names in _IN_TABLES.items() for name in names.split()}
# Only letter case tells these from seconds.
SIEMENS = {"S": 1.0, "mS": 1e-3, "uS": 1e-6, "μS": 1e-6, "nS": 1e-9}


def scaled(value: float, factor: float) -> float:
    """Rounded, so that 0.1 km and 100 m are the same float and equal parts are seen as equal."""
    return float(f"{value * factor:.15g}")


@cache
def _spellings(unit: str) -> dict[str, float]:
    """Every accepted way to write a unit, with its factor to SI."""
    if unit in _COMPOUND:
        left, sign, right = re.split(r"([*/])", unit)
        return _OTHER_SPELLINGS.get(unit, {}) | {
            f"{a}{sign}{b}": x * y if sign == "*" else x / y
            for a, x in _spellings(left).items()
            for b, y in _spellings(right).items()
        }
    _, _, names, prefixes = _SIMPLE[unit]
    table = dict.fromkeys(names.split(), 1.0) | _OTHER_SPELLINGS.get(unit, {})
    for factor, letters in (_PREFIXES[prefix] for prefix in prefixes):
        table |= {letter + name: factor for letter in letters.split() for name in names.split()}
    return table


def unit_factor(written: str, unit: str) -> float | None:
    """The factor from a written unit such as ``кГц`` to ``unit``; None if it is not that kind.

    Letter case is forgiven only where that leaves one meaning: ``KHZ`` is kHz, but ``MOHM``
    and ``mHz`` are neither mega nor milli.
    """
    text = re.sub(r"\s*/\s*", "/", unicodedata.normalize("NFKC", written).strip())
    text = re.sub(r"\s+per\s+", "/", text, flags=re.IGNORECASE)
    if per := re.fullmatch(r"(.+/)(100|1,?000) ?(\D+)", text):  # as in ohm/1000 ft
        factor = unit_factor(per[1] + per[3], unit)
        return factor and factor / int(per[2].replace(",", ""))
    text = re.sub(r"\s*[*·⋅×∙•]\s*|(?<=\w)[\s.-]+(?=\w)", "*", text)
    table = _spellings(unit)
    if text in table:
        return table[text]
    matches = {name: f for name, f in table.items() if name.casefold() == text.casefold()}
    milli_or_mega = text[:1] in "mMмМ" and not text.casefold().startswith(("mi", "met"))
    if milli_or_mega and not (text.isupper() or text.islower()):
        matches = {name: f for name, f in matches.items() if name[0] == text[0]}
    factors = set(matches.values())
    return factors.pop() if len(factors) == 1 else None


@lru_cache(maxsize=1024)
def find_unit(word: str, base: str | None = None) -> Unit | None:
    """The unit that a word in a table spells; ``base`` settles siemens against seconds."""
    folded = unicodedata.normalize("NFKC", word).casefold()
    for name, factor in SIEMENS.items():
        if base == "S" and folded == name.casefold():
            return Unit("S", factor)
    for unit in ("Hz", "ohm", "F", "H", "V", "s", "dB", "dBm"):
        if folded not in _TABLE_UNITS and (scale := unit_factor(word, unit)):
            return Unit(unit, scale)
    return _TABLE_UNITS.get(folded)


def _finite(value: float, text: str) -> float:
    if not math.isfinite(value):
        raise InputError(f"{quote(text)} is not finite", "Write an ordinary number.")
    return value


def parse_number(text: str) -> float:
    """A plain number with a decimal point or comma."""
    value, rest = split_number(text)
    if rest:
        raise InputError(f"{quote(text)} is not a plain number", "Leave out the unit.")
    return _finite(value, text)


def parse_quantity(text: str, unit: str) -> float:
    """``parse_quantity("0,5 мГн", "H")`` is 0.0005. A percentage stays in per cent."""
    kind, example = (_COMPOUND.get(unit) or _SIMPLE[unit])[:2]
    remedy = f"Write the {kind} like {example!r}."
    try:
        value, written = split_number(text)
    except InputError as error:
        raise InputError(error.cause, error.remedy or remedy) from None
    if not written:
        raise InputError(f"{quote(text)} has no unit", remedy)
    found = _converted(value, written, unit)
    if found is None:
        found = _converted(value, _in_symbols(written), unit)
    if found is None:
        raise InputError(f"{quote(written)} in {quote(text)} is not a unit of {kind}", remedy)
    return _finite(scaled(found, 1.0), text)


def _converted(value: float, written: str, unit: str) -> float | None:
    factor = unit_factor(written, unit)
    return _from_other_scale(value, written, unit) if factor is None else value * factor


def _in_symbols(written: str) -> str:
    """``uF`` for ``MFD`` or ``microfarads``, and ``ohm-m`` for ``ohm-meters``."""

    def symbol(found: re.Match[str]) -> str:
        word = found[0].casefold()
        for prefix, letter in _SPELLED_PREFIXES.items():
            for names, unit in _SYMBOLS.items():
                if re.fullmatch(f"{prefix}(?:{names})", word):
                    return letter + unit
        return found[0]

    return re.sub(r"[^\W\d]*[cC]/[sS]$|[^\W\d]+", symbol, unicodedata.normalize("NFKC", written))


def _from_other_scale(value: float, written: str, unit: str) -> float | None:
    """The conversions that are no plain factor: Fahrenheit, and powers to levels and back."""
    word = "".join(written.split()).casefold()
    if unit == "degC" and word in (*FAHRENHEIT, "f"):
        return (value - 32) / 1.8
    if unit == "dBm" and (watts := unit_factor(written, "W")):
        if value <= 0:
            raise InputError(f"{value:g} {written} has no level in dBm", "Give a power above zero.")
        return 10 * (math.log10(value) + math.log10(watts * 1e3))
    if unit in ("dBm", "W") and (word in ("dbw", "дбвт") or unit_factor(written, "dBm")):
        level = value if unit_factor(written, "dBm") else value + 30
        if unit == "dBm":
            return level
        return 10 ** (level / 10 - 3) if level < 3000 else math.inf
    return None


def parse_range(text: str, unit: str) -> tuple[float, float]:
    """A rising pair such as ``100-200 kHz`` or ``76 kHz .. 1 MHz``."""
    ends = _RANGE_SIGN.split(text[: 2 * LONGEST_VALUE + 5].strip())
    if len(ends) != 2:
        raise InputError(f"{quote(text)} is not a range", "Write it like '100-200 kHz'.")
    high = parse_quantity(ends[1], unit)
    has_own_unit = split_number(ends[0])[1]
    low = parse_quantity(ends[0] if has_own_unit else f"{ends[0]} {split_number(ends[1])[1]}", unit)
    if low >= high:
        raise InputError(f"the range {quote(text)} does not rise", "Put the lower end first.")
    return low, high


@contextmanager
def _naming(argument: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{argument}: {error.cause}", error.remedy) from None


def _from_numpy(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else value


def to_si(value: object, unit: str, name: str) -> float:
    """The argument ``name``, given as an SI number of any type or as text with its unit."""
    given = _from_numpy(value)
    with _naming(name):
        if isinstance(given, str):
            return parse_quantity(given, unit) if unit else parse_number(given)
        if isinstance(given, numbers.Real) and not isinstance(given, bool):
            with suppress(OverflowError):  # A whole number may be too large for a float.
                return _finite(float(given), str(given))
    remedy = f"Give a number in {unit}, or text with its unit." if unit else "Give a number."
    raise InputError(f"{name} is {quote(value)}", remedy)


def to_range(value: object, unit: str, name: str) -> tuple[float, float]:
    """The argument ``name``, given as text such as ``100-200 kHz`` or as any rising pair."""
    given = _from_numpy(value)
    if isinstance(given, str):
        with _naming(name):
            return parse_range(given, unit)
    ends = list(given) if isinstance(given, Iterable) else []
    if len(ends) != 2:
        raise InputError(f"{name} is {quote(value)}", "Give its lower and upper end.")
    low, high = (to_si(end, unit, name) for end in ends)
    if low >= high:
        raise InputError(f"the range of {name} does not rise", "Put the lower end first.")
    return low, high


def format_quantity(value: float, unit: str, digits: int = 6) -> str:
    """``format_quantity(3.2e-9, "F")`` is ``3.2 nF``; ``parse_quantity`` reads it back."""
    letters = _SIMPLE[unit][3].replace("c", "") if unit in _SIMPLE else ""
    steps = sorted([(1.0, "")] + [(_PREFIXES[letter][0], letter) for letter in letters])
    size = float(f"{abs(value):.{digits}g}") or 1.0
    factor, prefix = max((step for step in steps if step[0] <= size), default=steps[0])
    return f"{float(f'{value / factor:.{digits}g}'):.{max(digits, 6)}g} {prefix}{unit}"
