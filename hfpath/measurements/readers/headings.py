"""What a column holds and in which unit, from its heading in English or Russian."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from hfpath.quantities import PREFIX_WORDS, SIEMENS, Unit, find_unit

_SYMBOLS = str.maketrans({"′": "'", "″": "''", '"': "''", "’": "'", "º": "°", "˚": "°", "−": "-"})
_LOOSE_PREFIX = re.compile(
    rf"(?<=[\W_])((?:{'|'.join(PREFIX_WORDS)})|(?:мк|[pnuμmkgпнмк])(?=[ _.-]))"
    r"[ _.-]?([^\W\d_]+)",
    re.IGNORECASE,
)
_CAMEL_UNIT = re.compile(r"(?<=[A-Za-z][a-z]{2})(?<!k)(?=(?:[kKM]?(?:Hz|Ohms?)|Deg|Rad)\b)")
_INDICES = re.compile(r"\b([SZ]) ?[(\[](\d), ?(\d)[)\]]")
_WORD = re.compile(r"[°%]|[^\W_]+'{0,2}")


def plain_text(heading: str) -> str:
    """A heading with one spelling for each prime, degree sign and minus, and no comment mark."""
    return unicodedata.normalize("NFKC", heading.translate(_SYMBOLS)).lstrip("#!%/ ")


def split_heading(heading: str) -> tuple[list[str], int | None]:
    """The words of a heading, and which one is its unit: the last that can be, after the name."""
    text = _INDICES.sub(r"\1\2\3", _CAMEL_UNIT.sub(" ", plain_text(heading)))
    words = _WORD.findall(_LOOSE_PREFIX.sub(_attach_prefix, text))
    for index in range(len(words) - 1, 0, -1):
        if find_unit(words[index]) or words[index] in SIEMENS:
            return words, index
    return words, None


def _attach_prefix(match: re.Match[str]) -> str:
    """``k Ohm`` and ``kilo-ohm`` are one unit."""
    joined = PREFIX_WORDS.get(match[1].casefold(), match[1]) + match[2]
    return joined if find_unit(joined) or joined in SIEMENS else match[0]


def is_only_unit(cell: str) -> bool:
    """True for ``kHz`` or ``[ohm]``, as in a row of units under the headings."""
    words = _WORD.findall(plain_text(cell))
    return len(words) == 1 and find_unit(words[0]) is not None


LEVELS = ("p0", "p1", "p2")

# What is written small after R, X and Z: measured, input, blocking, of the trap.
_INDEX = r"(?:[sxbt]|in|meas|trap|изм|вх|з|вч?з|загр|фп|фл)?"

# A meaning, its unit ("" for a plain number), and the words that name it. The first match wins.
_MEANINGS = {
    "arm": (
        "",
        r"arm|плеч\w*|k2|к2|характер\w*|хар р|character|nature|sign|знак|side|c\w* position",
    ),
    "return loss": (
        "dB",
        r"(?:ret|return|refl|reflection|echo) ?(?:loss|attenuation)|rl|a ?(?:нс|отр)|несогл\w*"
        r"|возвратн\w*|(?:затух\w*|потери) (?:на )?отр\w*",
    ),
    "attenuation": (
        "dB",
        r"attenuation|att|atten|insertion|il|transmission loss|затухани\w*|затух"
        r"|a(?:р|раб|фп?|тр|вн)",
    ),
    "frequency": ("Hz", r"freq\w*|frq|частот\w*|stimulus"),
    "p0": ("dBu", r"[pu] ?0"),
    "p1": ("dBu", r"[pua] ?1|[pu](?:in|вх|пер)"),
    "p2": ("dBu", r"[pua] ?2|[pu](?:out|вых|пр)"),
    "Rp": ("ohm", r"r ?p|parallel r(?:esistance)?|resistance parallel"),
    "Xp": ("ohm", r"x ?p|parallel (?:x|reactance)|reactance parallel"),
    "Ls": ("H", r"l ?s|series (?:l|inductance)|inductance series"),
    "Lp": ("H", r"l ?p|parallel (?:l|inductance)|inductance parallel"),
    "Cs": ("F", r"c ?s|series c(?:apacitance)?|capacitance series"),
    "Cp": ("F", r"c ?p|parallel c(?:apacitance)?|capacitance parallel"),
    "SWR": ("", r"v?swr|ксвн?|standing wave(?: ratio)?"),
    "D": ("", r"d|df|dissipation|loss (?:factor|tangent)|(?:tan|tg) ?(?:δ|d|delta)"),
    "Q": ("", r"q|quality|добротность"),
    "X": ("ohm", rf"j?x{_INDEX}|reactance|reactive|x?реакт\w*"),
    "R": ("ohm", rf"r{_INDEX}|r(?:маг|пер|м|box|a)|esr|resistance|resistive|r?акт\w*"),
    "C": ("F", r"cx?|c(?:изм|маг|пер|м|box)|capacitance|cap|емкост\w*"),
    "L": ("H", r"lx?|inductance|индуктивност\w*"),
    "G": ("S", r"gp?|conductance"),
    "B": ("S", r"bp?|susceptance"),
}
# Complex quantities are named by a subject and one of its parts.
_SUBJECTS = {
    "S11": r"s11|reflection|gamma|отражени\w*",
    "S21": r"s21",
    "gain": r"gain|усилени\w*|transfer|transmission|передачи",
    "Y": r"y|admittance|проводимост\w*",
    "Z": rf"z{_INDEX}|z11|impedance|импеданс\w*|полн\w*",
}
_PARTS = {
    "phase": r"phase|angle|ang|arg|theta|th|[θφϕ][dr]?|phi|phz|ph|td|фаз\w*|угол|аргумент",
    "imaginary": r"im|img|imag|imagin\w*|мним\w*|bis",
    "real": r"re|real|действ\w*|веществ\w*|prime",
    "magnitude": r"mag|magn|magnitude|mod|modulus|abs|absolute?|модуль",
}
# Words that name a quantity only where nothing else in the heading does.
_WEAK = {"f": "frequency", "сопротивление": "R"}
# And words that do so only if no unknown word makes them a loss of another kind.
_ANY_LOSS = frozenset({"a", "α", "loss", "потери"})
_NOT_A_READING = (
    r"err\w*|std\w*|sigma|dev\w*|uncert\w*|limit|min|max|norm\w*|nominal|calc\w*|estimate\w*|model"
    r"|mem\w*|ref|reference|start|stop|span|погреш\w*|норм\w*|расч\w*|ном\w*|паспорт\w*"
    r"|port ?(?!1\b)\d+|s(?!11|21)\d\d|[δ∆]\w+|dc|temp\w*|темп\w*|° c"
    r"|\w+(?:stddev|pwr)|unknown trace"
    r"|requir\w*|rated|target|spec|tolerance|offset|допус\w*|треб\w*|не (?:мен|бол)ее"
    r"|(?:source|generator|load) (?:imp|res)\w*"
    # These are like a reading, but differ from it in sign or definition.
    r"|capacitive react\w*|емкостн\w* (?:реакт|сопр)\w*|tapping|mismatch"
    r"|blocking (?:loss|att\w*)|асимметр\w*|затух\w* (?:блокир|загражд)\w*"
    r"|ripple|неравномерн\w*|loss angle|угол потерь|(?:current|voltage) phase"
    r"|cos|sin|(?:tan|tg) (?:[θφϕ]|phi)"
)
_FILLER = re.compile(
    r"data|trace\d*|trc?\d*|ch\d*|port1?|[1-9]|meas\w*|series|part|value|of|in|input|lin|coefficient|[abв]"
    r"|изм\w*|сопротивлени\w*|составляющ\w*|част\w*|входн\w*|маг\w*"
    r"|composite|working|overall|total|path|filter|trap|blocking|вносим\w*"
    r"|sample|sweep|test|signal|dut|рабоч\w*|тракта|фильтра|заградител\w*|моста|показани\w*"
)
_MULTIPLIER = re.compile(
    r"[xх×*·]\s*1[0e]|\b10+\d?\b|\b1e[-+\d]|\b(?:тыс|thousand|кило|мега|милли|микро)", re.IGNORECASE
)
_PREFIX_LETTERS = frozenset("nuμmkнмк")
_LOOKALIKES = str.maketrans("схра", "cxpa")
_CYRILLIC_SYMBOL = re.compile(
    r"[схра](?:\d|изм|маг|пер|м|вх|вых|в?з|нс|отр|раб|фп?|тр|вн|пр|реакт)?"
)
_JOINED = re.compile(
    r"([zy]|s11|s21)(re?|real|[ij]|im|img|imag|mod|mag|abs|phz|phase)|"
    r"(re|real|im|img|imag|mag|abs|arg|phase|[θφ])([zy]|s11|s21)|"
    r"(lg|ln|log|log10)(f|freq|frequency|z|mag)"
)
_SHORT_PARTS = {"r": "re", "i": "im", "j": "im"}
# The base of each logarithm. An analyser's "log mag" is a display format, and is none.
_LOGARITHMS = {"lg": 10.0, "log": 10.0, "log10": 10.0, "ln": math.e, "log2": 2.0}
_ARITHMETIC = re.compile(r"[√^]\S*|[*×·/+]\s*\d[\d.]*|\d[\d.]*\s*[*×·]")
_LEVEL_BY_ROLE = {
    "p1": r"tx|transmit\w*|sen[dt]|generator|передач\w*|генератор\w*",
    "p2": r"rx|receive\w*|прием\w*",
}
_UNSIGNED = re.compile(r"\|.+\||\b(?:abs|mod|модуль)", re.IGNORECASE)
_RECIPROCAL = re.compile(r"(?:^|[(=])\s*1\s*/")
_PER_CENT = re.compile(r"%|per ?cent|pct", re.IGNORECASE)
_REFLECTED_POWER = re.compile(
    r"\b(?:refl\w*|rev|reverse) ?(?:power|pwr)\b|\b(?:power|pwr) refl|отраж\w* мощн"
    r"|^(?:reflected|rp)$"
)
_BY_UNIT = {"Hz": "frequency", "rad": "phase"}


@dataclass(frozen=True)
class Heading:
    """``unit`` is None if none is written; ``doubtful`` if something unknown stands there."""

    meaning: str | None = None
    unit: Unit | None = None
    negated: bool = False
    doubtful: bool = False
    strange: tuple[str, ...] = ()  # words of the name that are not understood
    logarithm: str = ""  # as written, if the column holds the logarithm of the quantity

    @property
    def log_base(self) -> float:
        return _LOGARITHMS.get(self.logarithm, 0.0)


def base_unit(meaning: str) -> str:
    """The unit in which a meaning is held; "" for a plain number."""
    if meaning in _MEANINGS:
        return _MEANINGS[meaning][0]
    return {"phase": "rad", "dB": "dB", "|Z|": "ohm", "|X|": "ohm", "|Y|": "S"}.get(
        meaning.split()[-1], ""
    )


def suits(unit: Unit, meaning: str) -> bool:
    if meaning in LEVELS:
        return unit.base in ("dBu", "dBm", "dB", "V")
    return unit.base == base_unit(meaning)


@lru_cache(maxsize=4096)
def understand(text: str) -> Heading:
    """The meaning and unit of a heading such as ``Rs (Ohm)``, ``-Z''/Ω`` or ``С, пФ``."""
    written, position = split_heading(text)
    # Alone, F and the Cyrillic С are quantities, not the farad and the second.
    if position is None and is_only_unit(text) and written[0].casefold() not in ("f", "с"):
        position = 0
    unit = None if position is None else find_unit(written[position])
    words = _name_words([word for index, word in enumerate(written) if index != position])
    logarithm = next((word for word in words if word in _LOGARITHMS), "")
    if logarithm:
        words.remove(logarithm)
    if reflected := _reflected_power(text):
        return reflected
    meaning, unknown = _meaning(words, unit)
    # A share in per cent is a deviation, unless the quantity is itself a ratio.
    if not meaning or _RECIPROCAL.search(text) or (unit and not unit.base and base_unit(meaning)):
        return Heading()
    unused = [word for word in _unused_words(words, meaning) if word not in unknown]
    strange = (*unknown, *unused, *_ARITHMETIC.findall(text))
    if base_unit(meaning) == "dB" or re.search(r"log\W?mag", text, re.IGNORECASE):
        logarithm = ""
    if meaning == "X" and _UNSIGNED.search(text):
        meaning = "|X|"
    if position is not None:
        unit = find_unit(written[position], base_unit(meaning))
        # A name may hold any word, but not one that could be a part of the unit.
        after = {word.casefold() for word in written[position + 1 :]}
        unknown = [word for word in unknown if word in after or word in _PREFIX_LETTERS]
    fits = unit is not None and suits(unit, meaning)
    return Heading(
        meaning,
        unit if fits and not unknown and not _MULTIPLIER.search(text) else None,
        negated=bool(re.match(r"-\s*[\w|]", plain_text(text))),
        doubtful=bool(unknown or _MULTIPLIER.search(text) or (position is not None and not fits)),
        strange=strange,
        logarithm=logarithm,
    )


def _unused_words(words: list[str], meaning: str) -> list[str]:
    """Words that are known, but not as a name of this meaning: the R of ``X/R``."""
    text = " ".join(words)
    base = base_unit(meaning)
    names = [r"(?:phase|фаз\w*) [abcвс]"]  # of the line
    # "Capacitance Cs" names the quantity twice, once more broadly.
    broader = "attenuation" if meaning == "return loss" else meaning.rstrip("sp").strip("|")
    names += [_MEANINGS[name][1] for name in (meaning, broader) if name in _MEANINGS]
    names += [word for word, weak in _WEAK.items() if weak == meaning]
    names += [_SUBJECTS.get(_first_named(_SUBJECTS, text) or "", "")]
    names += [_PARTS.get(_first_named(_PARTS, text) or "", ""), _LEVEL_BY_ROLE.get(meaning, "")]
    names += {"dB": ["db", *_ANY_LOSS], "": ["db", "factor", "ratio"]}.get(base, [])
    for pattern in filter(None, names):
        text = re.sub(rf"\b(?:{pattern})\b", " ", text)
    return [word for word in text.split() if _is_known(word) and not _FILLER.fullmatch(word)]


def _reflected_power(text: str) -> Heading | None:
    """A share of the forward power. Without a per cent sign it might be a fraction, or watts."""
    plain = re.sub(r"[\W_]+", " ", _PER_CENT.sub(" ", text)).strip().casefold().replace("ё", "е")
    if not _REFLECTED_POWER.search(plain) or _has(_NOT_A_READING, plain):
        return None
    if _PER_CENT.search(text):
        return Heading("reflected power", find_unit("%"))
    return Heading("reflected power", doubtful=True) if plain != "rp" else None


def names_subject(text: str) -> bool:
    """Whether a heading says what it is a part of, as ``arg Z`` does and ``phase`` does not."""
    words = " ".join(_name_words(split_heading(text)[0]))
    return any(_has(names, words) for names in _SUBJECTS.values())


def names_magnitude(text: str) -> bool:
    """Whether a phase could belong to this column, even if its quantity is not known."""
    meaning = understand(text).meaning
    if meaning in ("|Z|", "|Y|", "SWR", "gain", *LEVELS):
        return True
    if meaning and base_unit(meaning) in ("dB", "ohm", "Hz", "rad"):
        return base_unit(meaning) == "dB"
    written, position = split_heading(text)
    unit = None if position is None else find_unit(written[position])
    if unit and unit.base in ("dB", "dBm", "dBu", "V", "A"):
        return True
    return _has(rf"{_PARTS['magnitude']}|ampl?\w*|db\w*|амплитуд\w*", " ".join(written).casefold())


def _name_words(written: list[str]) -> list[str]:
    """In lower case, with the r and i of ``Zr`` and ``Z_i`` spelled out."""
    words: list[str] = []
    for word in written:
        pieces = _pieces(word)
        for piece in pieces:
            # Standing apart, the R of "S11 R" is a resistance.
            is_part = len(pieces) > 1 or words[-1:] in (["z"], ["y"])
            words.append(_SHORT_PARTS.get(piece, piece) if is_part else piece)
    return words


def _pieces(word: str) -> list[str]:
    """A word in lower case, with Z'' and Zreal spelled out, and a Cyrillic С as the Latin C."""
    word = word.casefold().replace("ё", "е")
    if word.endswith("'"):
        return [word.rstrip("'"), "im" if word.endswith("''") else "re"]
    if joined := _JOINED.fullmatch(word):
        return [piece for piece in joined.groups() if piece]
    if word in ("сх", "хх", "ср", "rх", "zх", "rр"):
        return [word.translate(_LOOKALIKES)]
    if word == "ар" or _CYRILLIC_SYMBOL.fullmatch(word):
        return [word[0].translate(_LOOKALIKES) + word[1:]]
    return [word]


def _meaning(words: list[str], unit: Unit | None) -> tuple[str | None, list[str]]:
    """The meaning of the words, and those of them that play no part in it."""
    text = " ".join(words)
    if _has(_NOT_A_READING, text) or re.search(r"attenuation \d+ \d", text):
        return None, []
    simple = _first_named({name: names for name, (_, names) in _MEANINGS.items()}, text)
    subject, part = _first_named(_SUBJECTS, text), _first_named(_PARTS, text)
    base = "dB" if "db" in words else None
    if unit:
        base = unit.base
    if base in ("dBm", "dBu") and simple not in LEVELS:
        return _first_named(_LEVEL_BY_ROLE, text), []
    if base == "rad":
        part = "phase"
    elif base == "ohm" and part == "phase":  # A phase of the line, as in "Z, phase B, ohm".
        part = None
        if subject and simple in ("B", "C"):
            simple = None
    if subject in ("S11", "S21") and simple in ("R", "X"):
        subject = None
    unknown = [word for word in words if not _is_known(word)]
    meaning = _simple_meaning(simple, subject, part) or _complex_meaning(subject, part, base)
    return meaning or _weak_meaning(words, base, unknown), unknown


def _first_named(names_by_meaning: Mapping[str, str], text: str) -> str | None:
    return next((meaning for meaning, names in names_by_meaning.items() if _has(names, text)), None)


def _simple_meaning(simple: str | None, subject: str | None, part: str | None) -> str | None:
    """A quantity with a name of its own, unless the words name a part of a complex one."""
    # The b of ZPlot's Z''(b) is no susceptance.
    if subject and part and simple not in ("arm", "return loss", "attenuation"):
        return None
    if simple and subject == "gain" and simple != "frequency":
        return "gain"
    return simple


def _weak_meaning(words: list[str], base: str | None, unknown: list[str]) -> str | None:
    """What a heading can still mean when it names no quantity outright."""
    if not words:
        return _BY_UNIT.get(base or "")
    for word in words:
        if word in _WEAK:
            return _WEAK[word]
    return "attenuation" if not unknown and _ANY_LOSS.intersection(words) else None


def _complex_meaning(subject: str | None, part: str | None, base: str | None) -> str | None:
    if subject == "gain":
        return subject
    if subject in ("S11", "S21"):
        part = "dB" if base == "dB" else part
        return part and f"{subject} {part}"
    if part == "phase":
        return "Y phase" if subject == "Y" else "phase"
    if subject == "Y":
        return {"real": "G", "imaginary": "B"}.get(part or "", "|Y|")
    if subject == "Z" and base == "dB" and part in (None, "magnitude"):
        return "Z dB"
    if subject == "Z" or (part and base == "ohm"):
        return {"real": "R", "imaginary": "X"}.get(part or "", "|Z|")
    return None


def _has(names: str, text: str) -> bool:
    return re.search(rf"\b(?:{names})\b", text) is not None


_ALL_NAMES = re.compile(
    "|".join(
        [names for _, names in _MEANINGS.values()]
        + [
            *_SUBJECTS.values(),
            *_PARTS.values(),
            *_WEAK,
            *_ANY_LOSS,
            "standing|wave|ratio",
            "[sp]|db|ret|return|echo|refl|на|parallel|factor|tan|tg|δ|delta",
        ]
    )
)


def _is_known(word: str) -> bool:
    return bool(_ALL_NAMES.fullmatch(word) or _FILLER.fullmatch(word))
