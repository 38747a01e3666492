"""One XML element, read with errors that point into the user's file."""

from __future__ import annotations

import contextlib
import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, TypeVar

from lxml import etree

from hfpath.errors import InputError, quote, suggest
from hfpath.quantities import format_quantity, parse_number, parse_quantity, parse_range

Sign = Literal["positive", "non-negative", "any"]
Choice = TypeVar("Choice", bound=str)

LONGEST_NAME = 100

_CHANGED_BY = "changed-by"

# Beyond these a value is a slip of the unit, and the arithmetic would overflow.
_SIZES = {
    "Hz": (1.0, 1e8),
    "m": (1e-6, 5e6),
    "ohm": (1e-9, 1e13),
    "H": (1e-13, 1e3),
    "F": (1e-16, 1.0),
    "ohm*m": (1e-10, 1e8),
}
_ANY_SIZE = (1e-15, 1e15)


@dataclass(frozen=True)
class Tag:
    """Getters with a ``default`` use it for an absent attribute; without one, that is an error."""

    element: etree._Element
    file: str

    @property
    def kind(self) -> str:
        return str(self.element.tag)

    def error(self, cause: str, remedy: str = "") -> InputError:
        line = self.element.sourceline
        if changed_by := self.element.get(_CHANGED_BY):
            cause = f"{cause} (this element was changed by {changed_by})"
        return InputError(cause, remedy, file=self.file, line=line, element=self.kind)

    @contextlib.contextmanager
    def blamed(self, attribute: str = "") -> Iterator[None]:
        """Give this element's position to an InputError that has none."""
        try:
            yield
        except InputError as error:
            if error.file is not None:
                raise
            cause = f"{attribute}: {error.cause}" if attribute else error.cause
            raise self.error(cause, error.remedy) from None

    def change(self, attribute: str, value: str, by: str) -> None:
        """Set an attribute, and remember by what: the file's own line no longer shows it."""
        self.element.set(attribute, value)
        self.element.set(_CHANGED_BY, by)

    def has(self, attribute: str) -> bool:
        return attribute in self.element.attrib

    def children(self, *kinds: str) -> list[Tag]:
        return [Tag(e, self.file) for e in self.element if not kinds or e.tag in kinds]

    def child(self, kind: str) -> Tag | None:
        found = self.children(kind)
        if len(found) > 1:
            raise found[1].error(f"<{self.kind}> takes only one <{kind}>", "Remove one.")
        return found[0] if found else None

    def forbid(self, *attributes: str, because: str) -> None:
        """Refuse attributes that would otherwise be ignored."""
        for attribute in filter(self.has, attributes):
            raise self.error(f"{attribute} has no meaning {because}", "Remove it.")

    def text(self, attribute: str, default: str | None = None) -> str:
        value = self.element.get(attribute)
        if value is None and default is not None:
            return default
        if value is None or not value.strip():
            state = "missing" if value is None else "empty"
            raise self.error(f"{attribute} is {state}", f'Give {attribute}="...".')
        return value.strip()

    def name(self, attribute: str, default: str | None = None) -> str:
        """A name in any script, with its white space tidied."""
        name = " ".join(unicodedata.normalize("NFC", self.text(attribute, default)).split())
        if self.has(attribute) and len(name) > LONGEST_NAME:
            raise self.error(f"{attribute} is over {LONGEST_NAME} letters long", "Shorten it.")
        return name

    def names(self, attribute: str, default: Sequence[str] | None = None) -> tuple[str, ...]:
        """Names parted by spaces, or by commas where a name holds a space."""
        if default is not None and not self.has(attribute):
            return tuple(default)
        text = unicodedata.normalize("NFC", self.text(attribute))
        parts = re.split("[,;]", text) if re.search("[,;]", text) else text.split()
        return tuple(" ".join(part.split()) for part in parts if part.strip())

    def choice(
        self, attribute: str, choices: Sequence[Choice], default: Choice | None = None
    ) -> Choice:
        written = self.text(attribute, default)
        for choice in choices:
            if choice.casefold() == written.casefold():
                return choice
        raise self.error(f"{attribute} cannot be {quote(written)}", suggest(written, choices))

    def flag(self, attribute: str, default: bool = False) -> bool:
        words = ("yes", "no", "true", "false")
        return self.choice(attribute, words, "yes" if default else "no") in ("yes", "true")

    def quantity(
        self, attribute: str, unit: str, default: float | None = None, sign: Sign = "positive"
    ) -> float:
        if default is not None and not self.has(attribute):
            return default
        with self.blamed(attribute):
            return self._checked(attribute, parse_quantity(self.text(attribute), unit), unit, sign)

    def optional(self, attribute: str, unit: str, sign: Sign = "positive") -> float | None:
        return self.quantity(attribute, unit, sign=sign) if self.has(attribute) else None

    def band(self, attribute: str) -> tuple[float, float]:
        with self.blamed(attribute):
            low, high = parse_range(self.text(attribute), "Hz")
        return self._checked(attribute, low, "Hz"), self._checked(attribute, high, "Hz")

    def number(
        self, attribute: str, default: float | None = None, sign: Sign = "positive"
    ) -> float:
        if default is not None and not self.has(attribute):
            return default
        with self.blamed(attribute):
            return self._checked(attribute, parse_number(self.text(attribute)), "", sign)

    def count(self, attribute: str, most: int, default: int | None = None) -> int:
        value = self.number(attribute, default)
        if value != int(value):
            raise self.error(f"{attribute} is {value:g}", "Give a whole number.")
        if value > most:
            raise self.error(f"{attribute} is {value:.0f}, over the limit", f"Use {most} or fewer.")
        return int(value)

    def _checked(self, attribute: str, value: float, unit: str, sign: Sign = "positive") -> float:
        written = f"{attribute} is {quote(self.text(attribute))}"
        if sign == "positive" and value <= 0:
            raise self.error(written, "It must be above zero.")
        if sign == "non-negative" and value < 0:
            raise self.error(written, "It cannot be negative.")
        least, most = _SIZES.get(unit, _ANY_SIZE)
        if value and not least <= abs(value) <= most:
            ends = (format_quantity(v, unit).strip() for v in (least, most))
            raise self.error(f"{written}, outside {' to '.join(ends)}", "Check the unit.")
        return value
