"""What the page asks before it runs an analysis, and how the user's answers are read."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from hfpath.errors import InputError, quote

Choice = tuple[str, str]  # the value, and its label

_SEPARATOR = re.compile(r";|,\s")  # a comma within a number is a decimal comma


@dataclass(frozen=True)
class Entry:
    """One row of a form. ``hint`` says what holds if it is left empty; ``rare`` rows fold away.

    A ``list`` takes several of its choices, and ``bounds`` each with a text beside it.
    """

    name: str
    label: str
    kind: Literal["text", "flag", "choice", "list", "bounds"] = "text"
    choices: Sequence[Choice] = ()
    hint: str = ""
    unit: str = ""
    rare: bool = False


def plain_choices(names: Iterable[str]) -> list[Choice]:
    return [(name, name) for name in names]


class FilledForm:
    """Each entry's texts. Those of ``bounds`` are in turn a choice and its text."""

    def __init__(self, entries: Iterable[Entry], given: Mapping[str, Sequence[str]]) -> None:
        self._entries, self._given = {entry.name: entry for entry in entries}, given

    def text(self, name: str) -> str | None:
        """None if it is empty. A choice that was not made is the first."""
        entry = self._entries[name]
        text = next(iter(self._given.get(name, ())), None)
        if entry.kind == "choice":
            offered = [value for value, _ in entry.choices]
            if text is not None and text not in offered:
                raise InputError(f"{quote(text)} is no longer there", "Choose again.")
            return (next(iter(offered), None) if text is None else text) or None
        return _with_unit(text or "", entry.unit) or None

    def several(self, name: str) -> list[str]:
        entry, given = self._entries[name], self._given.get(name, ())
        if entry.kind == "list":
            return list(given)
        return [_with_unit(each, entry.unit) for text in given for each in separated(text)]

    def flag(self, name: str) -> bool:
        return bool(self.text(name))

    def bounds(self, name: str) -> dict[str, str]:
        given = self._given.get(name, ())
        return {key: text.strip() for key, text in zip(given[::2], given[1::2], strict=False)}


def separated(text: str) -> list[str]:
    return [each.strip() for each in _SEPARATOR.split(text) if each.strip()]


def _with_unit(text: str, unit: str) -> str:
    """A bare number is in the unit that stands beside its box."""
    text = text.strip()
    return f"{text} {unit}" if unit and text[-1:].isdigit() else text
