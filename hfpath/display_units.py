"""The units that text for people is shown in: those that the description was written in."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import NamedTuple

from hfpath.errors import InputError
from hfpath.number_grammar import split_number
from hfpath.quantities import FAHRENHEIT, FOOT, INCH, MILE, format_quantity, unit_factor


class WrittenUnits(NamedTuple):
    """The lengths in a description, each with the size of its unit; and its temperature scale."""

    lengths: tuple[tuple[float, float], ...] = ()
    fahrenheit: bool = False

    @classmethod
    def of(cls, texts: Iterable[str]) -> WrittenUnits:
        lengths, fahrenheit = [], False
        for text in texts:
            with suppress(InputError):
                value, written = split_number(text)
                if value and (factor := unit_factor(written, "m")):
                    lengths.append((abs(value) * factor, factor))
                fahrenheit |= "".join(written.split()).casefold() in FAHRENHEIT
        return cls(tuple(lengths), fahrenheit)

    def for_length(self, length: float) -> str:
        """The unit of the written length that is nearest in size; empty if that one is metric."""
        if not self.lengths:
            return ""
        size = abs(length) or 1.0
        _, factor = min(self.lengths, key=lambda each: abs(math.log(each[0]) - math.log(size)))
        name = next((name for name, unit in _CUSTOMARY.items() if math.isclose(unit, factor)), "")
        if not name or (name in ("mi", "kft") and size >= _CUSTOMARY[name] / 10):
            return name
        return "in" if size < (10 * FOOT if name == "in" else FOOT) else "ft"


_CUSTOMARY = {"in": INCH, "ft": FOOT, "kft": 1000 * FOOT, "mi": MILE}
_METRIC = WrittenUnits()
shown_units = ContextVar("shown_units", default=_METRIC)


def readable(value: float, unit: str, digits: int = 6) -> str:
    """As ``format_quantity``, but in ``shown_units``: for people, and never for a data file."""
    units = shown_units.get()
    if unit == "degC" and units.fahrenheit:
        return format_quantity(round(value * 1.8 + 32, 9) + 0.0, "degF", digits)
    if unit == "m" and (name := units.for_length(value)):
        return format_quantity(value / _CUSTOMARY[name], name, digits)
    return format_quantity(value, unit, digits)


def readable_along(distance: float, length: float, digits: int = 6) -> str:
    """A distance along a line, in the unit that the line's ``length`` is shown in."""
    unit, size = unit_along(length, digits)
    return f"{distance / size:.{digits}g} {unit}"


def unit_along(length: float, digits: int = 6) -> tuple[str, float]:
    """The name and the size in m of the unit that a line's ``length`` is shown in."""
    unit = readable(length, "m", digits).rpartition(" ")[2]
    return unit, _CUSTOMARY.get(unit) or unit_factor(unit, "m") or 1.0


@contextmanager
def in_units(units: WrittenUnits) -> Iterator[None]:
    earlier = shown_units.set(units)
    try:
        yield
    finally:
        shown_units.reset(earlier)


def length_text(metres: float, digits: int = 6) -> str:
    """For a message: in ``shown_units``, and otherwise in plain metres."""
    if shown_units.get().for_length(metres):
        return readable(metres, "m", digits)
    return f"{metres:.{digits}g} m"


def route_unit() -> tuple[str, float]:
    """The name and the size in m of the unit for a line's loss and speed: km, or the mile."""
    return ("mi", MILE) if shown_units.get().for_length(1e6) else ("km", 1e3)
