"""What a measurement's file may leave unsaid. Each hint is the command-line flag of its name."""

from __future__ import annotations

import math
from collections.abc import Collection
from dataclasses import dataclass

from hfpath.errors import InputError, quote, suggest

CHOICES = {
    "frequency_unit": ("Hz", "kHz", "MHz", "GHz"),
    "decimal": ("point", "comma"),
    "arm": ("resistor", "unknown"),
    "levels": ("attenuation", "impedance", "return-loss"),
    "through": ("series", "shunt"),
}


@dataclass(frozen=True)
class Hints:
    """Resistances are in ohm. ``columns`` holds a heading for each column, parted by commas."""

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
                raise InputError(f"{flag(name)} is {quote(value)}", suggest(str(value), choices))
        for name in ("generator_impedance", "load_impedance", "measuring_resistor", "turns_ratio"):
            value = getattr(self, name)
            if value is not None and not (isinstance(value, int | float) and 0 < value < math.inf):
                raise InputError(f"{flag(name)} is {quote(value)}", "Give a number above zero.")

    def idle(self, heeded: Collection[str], on: str) -> list[str]:
        """A warning for each hint that was given and is not among the ``heeded``."""
        return [
            f"{flag(name)} has no effect on {on}"
            for name, value in vars(self).items()
            if value is not None and name not in heeded
        ]


def flag(hint: str) -> str:
    return f"--{hint.replace('_', '-')}"
