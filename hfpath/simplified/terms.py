"""The terms of the hand method's sum, and the error by which it declines a path."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from hfpath.display_units import readable
from hfpath.models.method_settings import HandMethod
from hfpath.numerics.arrays import RealArray
from hfpath.quantities import format_quantity

TermKind = Literal[
    "line", "end", "trap", "filter", "coax", "branch", "separator", "series", "shunt", "ice"
]
Row = tuple[str, str, RealArray, str]  # of a printed table: name, formula, values and note


@dataclass(frozen=True)
class Term:
    """``formula`` is the book's number; ``note`` says where the figures in it come from."""

    kind: TermKind
    name: str
    formula: str
    db: RealArray = field(repr=False)
    note: str = ""
    at_receiver: bool = False


def cited(formula: str) -> str:
    """A formula's number in brackets; a word such as "computed" as it is."""
    return f"({formula})" if formula[:1].isdigit() else formula


@dataclass
class Worksheet:
    frequency: RealArray
    method: HandMethod
    terms: list[Term] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    gaps: list[str] = field(default_factory=list)

    @property
    def highest(self) -> float:
        return float(self.frequency.max())

    def add(
        self, kind: TermKind, name: str, formula: str, db: float | RealArray, note: str = ""
    ) -> None:
        self.terms.append(Term(kind, name, formula, np.zeros(self.frequency.shape) + db, note))

    def warn(self, message: str) -> None:
        if message not in self.warnings:
            self.warnings.append(message)

    def note_gap(self, message: str) -> None:
        """Warn of equipment or a line that the book's tables do not cover."""
        if message not in self.warnings:
            self.warnings.append(message)
            self.gaps.append(message)

    def outside(self, low: float, high: float) -> bool:
        return bool(self.frequency.min() < low * (1 - 1e-9) or self.highest > high * (1 + 1e-9))


def hertz(frequency: float) -> str:
    return format_quantity(frequency, "Hz", 4)


def metres(length: float) -> str:
    return readable(length, "m", 4)
