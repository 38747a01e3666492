"""What the headings of a tower schedule mean, by themselves or by the attribute ``columns``."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence

from hfpath.cells import Row
from hfpath.errors import InputError, quote, suggest
from hfpath.quantities import unit_factor

PLACINGS = (("length",), ("distance",), ("x", "y"), ("latitude", "longitude"))

_HEADINGS = {
    "length": r"(span )?length|length of span|(ahead |forward |back )?span( length)?"
    r"|span (ahead|forward|back)|длина( пролета)?|пролет",
    "distance": r"(cumulative )?(distance|chainage)|cumulative length|station(ing)?|расстояние"
    r"|пикет(аж)?",
    "x": r"x|х|((x|utm) )?east(ing)?( x)?|x coord(inate)?|(utm|point|coord) x",
    "y": r"y|у|((y|utm) )?north(ing)?( y)?|y coord(inate)?|(utm|point|coord) y",
    "latitude": r"((tower|gps) )?lat(itude)?( dd| wgs ?84)?|широта|y",
    "longitude": r"((tower|gps) )?(lon(g|gitude)?|lng)( dd| wgs ?84)?|долгота|x",
    "type": r"((tower|structure) )?type|(тип|шифр|марка)( опоры)?",
    "tower": r"tower|structure|опора",
    "height": r"((attachment|conductor|phase) )?height|высота( подвеса| подвески)?",
    "extension": r"((body|leg|tower) )?extension|подставка",
    "sag": r"sag|стрела( провеса)?|провес",
    "earth": r"earth|soil|((earth|soil|ground) )?resistivity|грунт|"
    r"(удельное )?сопротивление грунта",
    "phases": r"phases|phasing|(phase )?order|фазы|фазировка|порядок фаз",
}
_MAY_BE_KNOWN = re.compile("|".join(_HEADINGS.values()))
UNITS = dict.fromkeys(("length", "distance", "x", "y", "height", "extension", "sag"), "m")
UNITS |= {"earth": "ohm*m", "latitude": "°", "longitude": "°"}
_DEGREES = re.compile(r"°|deg(rees?)?|град(усы)?\.?", re.IGNORECASE)
_OWNER = r"((tower|structure|str|span|pole|pylon|mast|support|loc|location|point) ?)?"
# Columns that may give the towers' order, the most telling first.
_NUMBERINGS = (
    _OWNER + r"seq(uence)?( ?(no|nr|num|number))?|(s|sl|sr|serial) no|(no|№) п п",
    _OWNER + r"(n|no|nr|num|number|№)|(no|№|номер)( опоры| пролета)?|ref",
    _OWNER + r"(name|id)|from",
)
_REMARK = re.compile(r"|to|remarks?|notes?|comments?|примечани[ея]")
_PAIR = re.compile(r"([^=]+)=([^=,;]*)(?:[,;]|$)")
_SKIPPED = "-"


def plain(cell: str) -> str:
    """Full-width digits and brackets as the usual ones."""
    return re.sub("[\uff01-\uff5e]", lambda sign: unicodedata.normalize("NFKC", sign[0]), cell)


def words_of(heading: str) -> str:
    return " ".join(re.findall(r"[^\W_]+|№", heading.casefold().replace("ё", "е")))


def understood(heading: str) -> tuple[str, str]:
    """A heading's meaning, if it has one, and its unit as written."""
    heading = plain(heading)
    if not _MAY_BE_KNOWN.match(words_of(heading)):  # most cells that are tried hold data
        return "", ""
    ends = [len(heading), *(m.start() for m in re.finditer(r"[\s_,(\[/]", heading))]
    for end in sorted(ends[:12], reverse=True):
        unit = re.sub(r"^in\s+", "", heading[end:].strip(" _,/()[]."))
        for meaning, pattern in _HEADINGS.items():
            if re.fullmatch(pattern, words_of(heading[:end])) and (
                not unit or factor_of(unit, meaning)
            ):
                return meaning, unit
    return "", ""


def factor_of(unit: str, meaning: str) -> float | None:
    if UNITS.get(meaning) == "°":
        return 1.0 if _DEGREES.fullmatch(unit) else None
    return unit_factor(unit.replace("_", " "), UNITS[meaning]) if meaning in UNITS else None


def numbering_rank(heading: str) -> int | None:
    """0 for a sequence, 1 for a tower's number, 2 for its name, and None for anything else."""
    words = "no" if heading == "#" else words_of(heading.replace("#", " no"))
    return next((k for k, each in enumerate(_NUMBERINGS) if re.fullmatch(each, words)), None)


def is_remark(heading: str) -> bool:
    return _REMARK.fullmatch(words_of(heading)) is not None


class Headings:
    """Reads rows of headings. ``columns`` renames some, as in ``Vano=length (m), Tipo=tower``."""

    def __init__(self, columns: str | None) -> None:
        self._renamed: dict[str, tuple[str, str]] = {}
        if columns and _PAIR.sub("", columns).strip():
            raise InputError(
                f"columns is {quote(columns)}, which is no list of pairs",
                'Write each heading with its meaning: columns="Vano=length (m), Tipo=tower".',
            )
        for left, right in _PAIR.findall(columns or ""):
            own, known = left.strip(), right.strip() or _SKIPPED
            if not _is_known(known) and _is_known(own):
                own, known = known, own
            if not _is_known(known):
                raise InputError(
                    f"columns gives {quote(own)} the unknown meaning {quote(known)}",
                    suggest(known, [*_HEADINGS, "number", "sequence"]),
                )
            # The unit may stay where it is, at the end of the table's own heading.
            unit = re.split(r"[\s_,(\[]", own.rstrip(")] "))[-1]
            meaning, stated = understood(known)
            if meaning and not stated and unit != own and factor_of(unit, meaning):
                known = f"{known} ({unit})"
            self._renamed[_key(own)] = own, known
        self.named = {understood(known)[0] for _, known in self._renamed.values()} - {""}

    def is_renamed(self, heading: str) -> bool:
        return _key(heading) in self._renamed

    def read(self, cells: Sequence[str]) -> list[str]:
        """As renamed. A column that is skipped, or whose meaning another was given, has none."""
        if not self._renamed:
            return list(cells)
        others = ("" if understood(cell)[0] in self.named else cell for cell in cells)
        return [
            self._renamed[_key(cell)][1] if self.is_renamed(cell) else other
            for cell, other in zip(cells, others, strict=True)
        ]

    def count(self, row: Row) -> tuple[int, int]:
        """How many headings are known and how many have units, if they place the towers."""
        found = dict(map(understood, self.read(row.cells[:100])))
        placed = any({*need} <= found.keys() for need in PLACINGS)
        return (len(found.keys() - {""}), sum(map(bool, found.values()))) if placed else (0, 0)

    def check_present(self, head: Row) -> None:
        present = set(map(_key, head.cells))
        for key, (own, _) in self._renamed.items():
            if key not in present:
                raise InputError(
                    f"columns names {quote(own)}, which is no heading here",
                    suggest(own, head.cells),
                    line=head.line,
                )


def _key(heading: str) -> str:
    return words_of(plain(heading)) or heading


def _is_known(heading: str) -> bool:
    return (
        heading == _SKIPPED or bool(understood(heading)[0]) or numbering_rank(heading) is not None
    )
