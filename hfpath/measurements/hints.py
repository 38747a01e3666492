"""What a file of measured data may leave unsaid."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

from hfpath.errors import InputError, option, quote, suggest
from hfpath.quantities import FREQUENCY_UNITS, to_si

CHOICES = {
    "frequency_unit": FREQUENCY_UNITS,
    "decimal": ("point", "comma"),
    "arm": ("resistor", "unknown"),
    "levels": ("attenuation", "impedance", "return-loss"),
    "through": ("series", "shunt"),
}


@dataclass(frozen=True)
class Hints:
    """Resistances are in ohm. ``columns`` holds a heading for each column, separated by commas."""

    columns: str | None = None
    frequency_unit: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    arm: str | None = None
    levels: str | None = None
    generator_impedance: float | None = None
    load_impedance: float | None = None
    measuring_resistor: float | None = None
    turns_ratio: float | None = None
    through: str | None = None

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            value = getattr(self, name)
            if value is not None and value not in choices:
                raise InputError(f"{_named(name)} is {quote(value)}", suggest(str(value), choices))
        for name in ("generator_impedance", "load_impedance", "measuring_resistor", "turns_ratio"):
            if (value := getattr(self, name)) is not None:
                number = to_si(value, "" if name == "turns_ratio" else "ohm", _named(name))
                if number <= 0:
                    raise InputError(
                        f"{_named(name)} is {quote(value)}", "Give a number above zero."
                    )
                object.__setattr__(self, name, number)

    def unused(self, heeded: Collection[str], on: str) -> list[str]:
        """A warning for each hint that was given and is not among the ``heeded``."""
        return [
            f"{_named(name)} has no effect on {on}"
            for name, value in vars(self).items()
            if value is not None and name not in heeded
        ]


def _named(hint: str) -> str:
    return option(hint).rstrip("=")
