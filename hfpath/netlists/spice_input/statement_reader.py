"""The fields of one SPICE statement: names, numbers, expressions and assignments."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

from hfpath.errors import InputError, quote
from hfpath.netlists.spice_input.dialects import LTSPICE, Dialect

DEEPEST_BRACKET = 100

_SCALES = {"t": 12, "g": 9, "meg": 6, "k": 3, "m": -3, "u": -6, "n": -9, "p": -12, "f": -15}
# A alone is the ampere here. From release 40 on, ngspice would read it as atto.
_SCALES |= {"af": -18}
_MIL = 25.4e-6
_NUMBER = re.compile(r"(\d+\.?\d*|\.\d+)(?:[ed]([-+]?\d{1,4}))?([a-z]\w*)?")
_SCALE = re.compile(r"meg|mil|af|[tgkmunpf]|")
_LETTER_AS_POINT = re.compile(r"(meg|[tgkmunpfr])(\d+)[a-z]*")
_NAME = re.compile(r"[a-z_]\w*")
_WORD = re.compile(r"[^ ,(){}=']+")
_KEY = re.compile(r"([a-z_]\w*) ?=(?!=)")
_PROBED = re.compile(r"\( ?([^ ,()]+)(?: ?[, ] ?([^ ,()]+))? ?\)")
_OPERATOR = re.compile(r"\*\*|&&|\|\||[<>=!]=|<>|[-+*/%^<>&|=]")
_SYNONYMS = {"&&": "&", "||": "|", "<>": "!=", "=": "=="}
_LEVELS = {
    operator: level
    for level, operators in enumerate(("|", "xor", "&", "== !=", "< > <= >=", "+ -", "* / %"), 1)
    for operator in operators.split()
}
_POWER_LEVEL = 8
# The sign in 1 + -x**y, which ngspice binds otherwise in a parameter than in a source.
SIGN_AFTER_OPERATOR = "-**"
_BRACKET_OR_COMMA = re.compile("[(),]")
_SPACED_PAIR = re.compile(r"\( ?[-+]?[\w.]+(?:[-+]\d+)? [\w.]+(?:[-+]\d+)? ?\)")
_TABLES = ("table", "tbl", "pwl")
_CLOSERS = {"(": ")", "{": "}", "'": "'"}


class Call(NamedTuple):
    name: str
    arguments: tuple[Expression, ...]


class Chain(NamedTuple):
    """Operations applied from left to right. A long sum is not a deep tree."""

    first: Expression
    rest: tuple[tuple[str, Expression], ...]


class Probe(NamedTuple):
    """``v`` of one or two nodes, or ``i`` of an element."""

    kind: str
    names: tuple[str, ...]


Expression = float | str | Call | Chain | Probe


class StatementReader:
    """Reads a statement from left to right."""

    def __init__(self, text: str, dialect: Dialect) -> None:
        self._text, self._dialect = text, dialect
        self._at = self._depth = self._brackets = 0
        self.caret_is_xor = dialect.caret_is_xor

    @property
    def rest(self) -> str:
        return self._text[self._at :].strip()

    def take(self, pattern: str | re.Pattern[str], skipping: str = " ") -> re.Match[str] | None:
        """Step over ``pattern`` if it comes next."""
        if found := self.peek(pattern, skipping):
            self._at = found.end()
        return found

    def peek(self, pattern: str | re.Pattern[str], skipping: str = " ") -> re.Match[str] | None:
        at = self._at
        while at < len(self._text) and self._text[at] in skipping:
            at += 1
        return re.compile(pattern).match(self._text, at)

    def unexpected(self, wanted: str) -> InputError:
        where = f"at {quote(self.rest)}" if self.rest else "at the end"
        name = self._text.partition(" ")[0]  # none, if the text is only parameters
        return InputError(
            f"{quote(name) if name else 'the statement'} needs {wanted} {where}",
            "Correct it, or start a comment with *.",
        )

    def more_fields(self) -> bool:
        """Whether a field comes next that is no assignment."""
        return not (self.peek("$", " ,()") or self.peek(_KEY, " ,()"))

    def next_word(self) -> str:
        """The word that comes next, if any, without stepping over it."""
        found = self.more_fields() and self.peek(_WORD, " ,()")
        return found[0] if found else ""

    def word(self, wanted: str = "a node") -> str:
        if not (word := self.next_word()):
            raise self.unexpected(wanted)
        self.take(_WORD, " ,()")
        return word

    def value(self) -> Expression:
        """A field that stands by position: a signed number, a name, or an expression in braces."""
        self.take("", " ,()")
        sign = self.take("[-+]")
        value = self._operand()
        if not self.peek("[ ,(){=]|$", ""):
            raise self.unexpected("braces around its expression")
        return Call("-", (value,)) if sign and sign[0] == "-" else value

    def values(self) -> list[Expression]:
        found = []
        while self.more_fields():
            found.append(self.value())
        return found

    def key(self) -> str | None:
        """The name of the next assignment, or None at the end of the statement."""
        self.take("params ?:", " ,")
        if self.take("$", " ,()"):
            return None
        if found := self.take(_KEY, " ,()"):
            return found[1]
        raise self.unexpected("name=value or nothing more")

    def assignments(self) -> dict[str, Expression]:
        """All up to the end. A list, such as ``ic=1,2``, is a call of ``,``."""
        found = {}
        while key := self.key():
            self.caret_is_xor = self._dialect.caret_is_xor and key != "laplace"
            if key in ("table", "tbl"):
                values = self.values()
            else:
                values = [self.expression()]
                while self.peek(",") and self.more_fields():
                    values.append(self.value())
            found[key] = values[0] if len(values) == 1 else Call(",", tuple(values))
        return found

    def expression(self) -> Expression:
        """The longest expression that starts here."""
        self._depth += 1
        if self._depth > DEEPEST_BRACKET:
            raise InputError(f"brackets are nested over {DEEPEST_BRACKET} deep", "Use fewer.")
        value = self._chain(1)
        if self.take(r"\?"):
            if_true = self.expression()
            self._expect(":")
            value = Call("?", (value, if_true, self.expression()))
        self._depth -= 1
        return value

    def _expect(self, sign: str) -> None:
        if not self.take(re.escape(sign)):
            raise self.unexpected(quote(sign))

    def _chain(self, lowest: int) -> Expression:
        """Precedence climbing: take the operators of level ``lowest`` and above."""
        first, rest = self._signed(lowest), []
        while found := self.peek(_OPERATOR):
            operator = _SYNONYMS.get(found[0], found[0])
            operator = "xor" if operator == "^" and self.caret_is_xor else operator
            level = _LEVELS.get(operator, _POWER_LEVEL)
            if level < lowest or (found[0] == "=" and not self._brackets):
                break
            self._at = found.end()
            rest.append((operator, self._chain(level + 1)))
        return Chain(first, tuple(rest)) if rest else first

    def _signed(self, lowest: int) -> Expression:
        if not (sign := self.take("[-+!~]")):
            return self._operand()
        operand = self._chain(max(lowest, _POWER_LEVEL))
        if sign[0] == "-" and lowest > 1 and isinstance(operand, Chain):
            return Call(SIGN_AFTER_OPERATOR, (operand,))
        return operand if sign[0] == "+" else Call(sign[0].replace("~", "!"), (operand,))

    def _operand(self) -> Expression:
        if number := self.take(_NUMBER):
            return self._number(number)
        if opener := self.take("[({']"):
            inside = self._bracketed()
            self._expect(_CLOSERS[opener[0]])
            return Call("()", (inside,)) if isinstance(inside, Chain) else inside
        if not (name := self.take(_NAME)):
            raise self.unexpected("a value")
        if name[0] in ("v", "i") and (probed := self.take(_PROBED)):
            return Probe(name[0], tuple(filter(None, probed.groups())))
        if not self.take(r"\("):
            return name[0]
        arguments: list[Expression] = []
        while not self.take(r"\)"):
            if arguments:
                self._expect(",")
            arguments += self._point() if arguments and name[0] in _TABLES else [self._bracketed()]
        return Call(name[0], tuple(arguments))

    def _point(self) -> list[Expression]:
        """What comes next in a table: one value, or any pairs in brackets, as (0,1) (2,3)."""
        found = []
        while self._at_pair():
            self._expect("(")
            found.append(self._bracketed())
            while not self.take(r"\)"):
                self.take(",")
                found.append(self._bracketed())
        return found or [self._bracketed()]

    def _at_pair(self) -> bool:
        """Whether a bracket comes next that has a comma of its own, or two plain numbers."""
        if not (opened := self.peek(r"\(")):
            return False
        depth = 0
        for sign in _BRACKET_OR_COMMA.finditer(self._text, opened.start()):
            depth += (sign[0] == "(") - (sign[0] == ")")
            if depth == 0:
                break
            if depth == 1 and sign[0] == ",":
                return True
        return bool(self.peek(_SPACED_PAIR))

    def _bracketed(self) -> Expression:
        """Here a single = compares, as it cannot assign."""
        self._brackets += 1
        inside = self.expression()
        self._brackets -= 1
        return inside

    def _number(self, found: re.Match[str]) -> float:
        digits, exponent, letters = found[1], int(found[2] or 0), found[3] or ""
        if not letters.isalpha() and letters:
            # LTspice reads 4k7 as 4.7k. The others drop the 7, which no author means.
            point = _LETTER_AS_POINT.fullmatch(letters)
            if not (point and found[0].startswith(digits + letters) and digits.isdigit()):
                raise InputError(f"{quote(found[0])} is no number", "Write it like 4.7k.")
            if LTSPICE not in self._dialect.candidates:
                raise InputError(
                    f"{self._dialect.name} would misread the value {quote(found[0])}",
                    "Write it with a decimal point, like 4.7k.",
                )
            digits, letters = f"{digits}.{point[2]}", point[1]
        scale = _SCALE.findall(letters)[0]
        value = float(f"{digits}e{exponent + _SCALES.get(scale, 0)}")
        if not math.isfinite(value):
            raise InputError(f"{quote(found[0])} is too large", "Correct it.")
        return value * _MIL if scale == "mil" else value
