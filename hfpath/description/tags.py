"""The content of one element, from Python or from XML, and the checks of its single values."""

from __future__ import annotations

import contextlib
import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from hfpath.description.american_words import spellings
from hfpath.description.attributes import Form
from hfpath.description.file_access import FileAccess
from hfpath.description.grammar import rule
from hfpath.display_units import WrittenUnits, in_units, readable
from hfpath.errors import InputError, quote, suggest
from hfpath.models.equipment.component import Component
from hfpath.models.lines.medium import LIGHT_SPEED
from hfpath.quantities import format_quantity, parse_number, parse_quantity, parse_range

LONGEST_NAME = 100
FLAG_WORDS = ("yes", "no", "true", "false")


# Beyond these a value has the wrong unit, and the arithmetic would overflow.
VALUE_LIMITS = {
    "Hz": (1.0, 1e8),
    "m": (1e-6, 5e6),
    "ohm": (1e-9, 1e13),
    "H": (1e-13, 1e3),
    "F": (1e-16, 1.0),
    "ohm*m": (1e-10, 1e8),
}
_ANY_SIZE = (1e-15, 1e15)


@dataclass(eq=False)
class Tag:
    """An element as written. Changes act on copies, never on one that a user's object holds.

    Getters with a ``default`` use it for an absent attribute; without one, that is an error.
    """

    kind: str
    attributes: dict[str, str] = field(default_factory=dict)
    inside: list[Tag] = field(default_factory=list)
    file: str = ""
    line: int | None = None
    folder: str = ""  # absolute; relative file names start here
    # Values from Python that become text only within a path: definitions, and the value of a <set>.
    objects: dict[str, Any] = field(default_factory=dict)
    component: Component | None = None  # the model that this definition was written from
    inputs: tuple[str, ...] = ()  # other files that it came from, which no output may replace
    access: FileAccess | None = None  # None if it may name any file
    changed_by: str = ""
    address: str = ""  # of an element that is placed in a path, once that is being resolved
    # Values given to single parts: the attribute that names the component ("" in a definition),
    # the part, and its value.
    part_values: tuple[tuple[str, str, float], ...] = ()
    # Nameplate figures at one place: the attribute that names the component, the figure, its text.
    figures: tuple[tuple[str, str, str], ...] = ()
    # Noted while it is read: the default of each absent attribute, or None if it may not be given.
    defaults: dict[str, Any] = field(default_factory=dict)

    def copy(self) -> Tag:
        copy = object.__new__(Tag)  # several times faster than dataclasses.replace
        vars(copy).update(vars(self))
        copy.attributes, copy.objects, copy.defaults = {**self.attributes}, {**self.objects}, {}
        copy.inside = [child.copy() for child in self.inside]
        return copy

    def as_used_by(self, user: Tag, attribute: str) -> Tag:
        """This definition with the nameplate figures that it has where an attribute names it."""
        figures = {name: text for where, name, text in user.figures if where == attribute}
        if not figures:
            return self
        definition = self.copy()
        definition.attributes |= figures
        definition.changed_by = user.changed_by
        return definition

    def walk(self) -> Iterator[Tag]:
        yield self
        for child in self.inside:
            yield from child.walk()

    def content(self) -> tuple[object, ...]:
        """Equal for two elements that mean the same, in whichever units they are written."""
        values: dict[str, object] = {}
        for name, text in self.attributes.items():
            values[name] = text
            if isinstance(given := self.objects.get(name), Tag):
                values[name] = given.content()
            with contextlib.suppress(InputError):
                values[name] = values[name] if name in self.objects else self.value(name)
        inside = tuple(child.content() for child in self.inside)
        return self.kind, frozenset(values.items()), inside, self.component

    @property
    def changed(self) -> bool:
        return any(tag.changed_by for tag in self.walk())

    @property
    def where(self) -> str:
        return f"line {self.line}" if self.line else f"an earlier <{self.kind}>"

    def error(self, cause: str, remedy: str = "") -> InputError:
        if self.changed_by:
            cause = f"{cause} (this element was changed by {self.changed_by})"
        error = InputError(cause, remedy, file=self.file or None, line=self.line, element=self.kind)
        vars(error)["_tag"] = self
        if self.line is None:  # made in Python: a traceback shows notes
            shown = " ".join(f"{name}={quote(text)}" for name, text in self.attributes.items())
            vars(error)["__notes__"] = [f"The element is <{self.kind} {shown}>."]
        return error

    def own_units(self) -> contextlib.AbstractContextManager[None]:
        """Within it, messages give lengths in the units that this element is written in."""
        forms = rule(self.kind).attributes
        lengths = (
            t for name, t in self.attributes.items() if name in forms and forms[name].unit == "m"
        )
        return in_units(WrittenUnits.of(lengths))

    def length_text(self, metres: float, digits: int = 6) -> str:
        with self.own_units():
            return readable(metres, "m", digits)

    @contextlib.contextmanager
    def blamed(self, attribute: str = "") -> Iterator[None]:
        """Give this element's position to an InputError that has none."""
        try:
            yield
        except InputError as error:
            if error.file is not None or error.element is not None:
                raise
            cause = f"{attribute}: {error.cause}" if attribute else error.cause
            raise self.error(cause, error.remedy) from None

    def name_errors(self, parent: str = "", *, inside: bool = True) -> Iterator[InputError]:
        """For the attributes that this element cannot have, and the same for those ``inside``."""
        allowed = rule(self.kind, parent)
        for name in self.attributes:
            if name not in allowed.attributes:
                cause = f"there is no attribute {quote(name)}"
                yield self.error(cause, suggest(name, allowed.attributes))
        for child in self.inside if inside else ():
            if child.kind in allowed.children:
                yield from child.name_errors(self.kind)
            else:
                yield child.misplaced(self.kind)

    def misplaced(self, parent: str) -> InputError:
        cause = f"this element cannot stand in <{parent}>"
        return self.error(cause, suggest(self.kind, rule(parent).children))

    def value_errors(self, parent: str = "") -> Iterator[InputError]:
        """Beside an unknown attribute none is called missing, since it may be that one."""
        allowed = rule(self.kind, parent)
        misspelt = any(name not in allowed.attributes for name in self.attributes)
        for name in allowed.attributes:
            if self.has(name) or (name in allowed.required and not misspelt):
                try:
                    self.value(name)
                except InputError as error:
                    yield error

    def has(self, attribute: str) -> bool:
        return attribute in self.attributes

    def children(self, *kinds: str) -> list[Tag]:
        return [child for child in self.inside if not kinds or child.kind in kinds]

    def child(self, kind: str) -> Tag | None:
        found = self.children(kind)
        if len(found) > 1:
            raise found[1].error(f"<{self.kind}> takes only one <{kind}>", "Remove one.")
        return found[0] if found else None

    def forbid(self, *attributes: str, because: str) -> None:
        """Refuse attributes that would otherwise be ignored."""
        for attribute in attributes:
            if self.has(attribute):
                raise self.error(f"{attribute} has no meaning {because}", "Remove it.")
            self.defaults[attribute] = None

    def text(self, attribute: str, default: str | None = None) -> str:
        value = self.attributes.get(attribute)
        if value is None and default is not None:
            return default
        if value is None or not value.strip():
            state = "missing" if value is None else "empty"
            raise self.error(f"{attribute} is {state}", f'Give {attribute}="...".')
        return value.strip()

    def name(self, attribute: str, default: str | None = None) -> str:
        """A name in any script, with its white space tidied."""
        name = tidy_name(self.text(attribute, default))
        if self.has(attribute) and len(name) > LONGEST_NAME:
            raise self.error(f"{attribute} is over {LONGEST_NAME} letters long", "Shorten it.")
        return name

    def names(self, attribute: str, default: Sequence[str] | None = None) -> tuple[str, ...]:
        """Names parted by spaces, or by commas where a name holds a space."""
        if default is not None and not self.has(attribute):
            return tuple(default)
        text = self.text(attribute)
        parts = re.split("[,;]", text) if re.search("[,;]", text) else text.split()
        return tuple(tidy_name(part) for part in parts if part.strip())

    def optional(self, attribute: str) -> Any:
        return self.value(attribute) if self.has(attribute) else None

    def value(self, attribute: str, default: object = None) -> Any:
        """The attribute in the form that its class declares; a quantity is in SI."""
        if default is not None and not self.has(attribute):
            self.defaults.setdefault(attribute, default)
            return default
        form = rule(self.kind).attributes[attribute]
        if form.kind in ("text", "file") and self.has(attribute):
            return self.attributes[attribute].strip()
        if form.kind in ("name", "names"):
            return self.name(attribute) if form.kind == "name" else self.names(attribute)
        text = self.text(attribute)
        if form.kind == "flag":
            return self._choice(attribute, FLAG_WORDS) in ("yes", "true")
        if form.kind == "choice":
            return self._choice(attribute, form.choices)
        try:
            if form.kind == "band":
                return tuple(self._sized(attribute, end, form) for end in _band(text))
            return self._sized(attribute, _number(text, form.unit), form)
        except InputError:
            with self.blamed(attribute):  # only now, as it costs more than the reading
                raise

    def _choice(self, attribute: str, choices: Sequence[str]) -> str:
        written = self.text(attribute)
        for choice in choices:
            if choice.casefold() == written.casefold():
                return choice
        for choice in choices:
            if written.casefold() in map(str.casefold, spellings(choice)):
                return choice
        raise self.error(f"{attribute} cannot be {quote(written)}", suggest(written, choices))

    def _sized(self, attribute: str, value: float, form: Form) -> float:
        def written() -> str:
            return f"{attribute} is {quote(self.text(attribute))}"

        if form.sign == "positive" and value <= 0:
            raise self.error(written(), "It must be above zero.")
        if form.sign == "non-negative" and value < 0:
            raise self.error(written(), "It cannot be negative.")
        least, most = VALUE_LIMITS.get(form.unit, _ANY_SIZE)
        if value and not least <= abs(value) <= most:
            ends = (format_quantity(v, form.unit).strip() for v in (least, most))
            raise self.error(f"{written()}, outside {' to '.join(ends)}", "Check the unit.")
        too_large = form.most is not None and abs(value) > form.most
        if form.kind != "count":
            if too_large:
                limit = f"{form.most:g} {form.unit}".strip()
                raise self.error(f"{written()}, beyond {limit}", "Check the value and its unit.")
            return value
        if value != int(value):
            raise self.error(f"{attribute} is {value:g}", "Give a whole number.")
        if too_large:
            raise self.error(
                f"{attribute} is {value:.0f}, over the limit", f"Use {form.most} or fewer."
            )
        return int(value)


@lru_cache(maxsize=4096)  # each changed path reads nearly the same texts again
def _number(text: str, unit: str) -> float:
    if unit == "m/s" and text.endswith("%"):
        return parse_quantity(text, "%") / 100 * LIGHT_SPEED
    return parse_quantity(text, unit) if unit else parse_number(text)


@lru_cache(maxsize=256)
def _band(text: str) -> tuple[float, float]:
    return parse_range(text, "Hz")


def tag_at_fault(error: InputError) -> Tag | None:
    return vars(error).get("_tag")


@lru_cache(maxsize=4096)
def tidy_name(name: str) -> str:
    return " ".join(unicodedata.normalize("NFC", name).split())
