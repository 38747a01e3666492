"""The forms of attributes: one declaration serves Python, XML, ``--set`` and the XSD.

A value from Python is written as the text that a file would hold, and all text is read by one
function. So both are taken, and refused, alike.
"""

from __future__ import annotations

import numbers
import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal, SupportsFloat, SupportsIndex

from hfpath.errors import InputError, quote
from hfpath.quantities import format_quantity

Sign = Literal["positive", "non-negative", "any"]

_DIGITS = 15
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Form:
    """How an attribute is written. ``most`` bounds a count, or the size of a value."""

    kind: Literal[
        "quantity", "number", "count", "band", "flag", "choice", "name", "names", "text", "file"
    ]
    unit: str = ""
    sign: Sign = "positive"
    most: float | None = None
    choices: tuple[str, ...] = ()
    refers: bool = False  # to a definition, by its id or as the object

    def write(self, value: Any) -> str:
        if getattr(value, "shape", None) == ():
            value = value.item()
        if isinstance(value, os.PathLike):
            text = os.fsdecode(value)
        elif isinstance(value, bool):
            text = "yes" if value else "no"
        elif isinstance(value, numbers.Real) and self.kind not in ("name", "names"):
            text = _number(value, self.unit)
        elif isinstance(value, str | bytes) or not isinstance(value, Iterable):
            text = str(value)
        elif isinstance(value, Mapping) and self.kind == "text":
            text = ", ".join(f"{key}={each}" for key, each in value.items())
        elif self.kind == "band":
            text = " .. ".join(map(self.write, value))
        elif self.kind == "names":
            names = list(map(str, value))
            spaced = any(" " in name for name in names)
            text = (", " if spaced else " ").join(names) + "," * (spaced and len(names) == 1)
        else:
            text = repr(value)
        if _NOT_IN_XML.search(text):
            raise InputError(f"{quote(text)} holds a control character", "Remove it.")
        return text


def _number(value: Any, unit: str) -> str:
    if not unit or not abs(value) < 1e100:
        return f"{value if isinstance(value, int) else float(value)} {unit}".strip()
    return format_quantity(float(value), unit, _DIGITS)


def choice(*words: str) -> Form:
    return Form("choice", choices=words)


Value = SupportsFloat | str
Whole = SupportsIndex | str

NAME = Form("name")
REFERENCE = Form("name", refers=True)
Name = Annotated[str, NAME]
Names = Annotated[str | Iterable[str], Form("names")]
Text = Annotated[str, Form("text")]
Columns = Annotated[str | Mapping[str, str], Form("text")]
File = Annotated[str | os.PathLike[str], Form("file")]
Flag = Annotated[bool | str, Form("flag")]
Band = Annotated[str | Iterable[Value], Form("band", "Hz")]

Ratio = Annotated[Value, Form("number")]
RatioOrZero = Annotated[Value, Form("number", sign="non-negative")]
SignedRatio = Annotated[Value, Form("number", sign="any")]
Length = Annotated[Value, Form("quantity", "m")]
Distance = Annotated[Value, Form("quantity", "m", "non-negative")]
Coordinate = Annotated[Value, Form("quantity", "m", "any")]
Frequency = Annotated[Value, Form("quantity", "Hz")]
Voltage = Annotated[Value, Form("quantity", "V")]
Resistance = Annotated[Value, Form("quantity", "ohm")]
ResistanceOrZero = Annotated[Value, Form("quantity", "ohm", "non-negative")]
Resistivity = Annotated[Value, Form("quantity", "ohm*m")]
Inductance = Annotated[Value, Form("quantity", "H")]
Capacitance = Annotated[Value, Form("quantity", "F")]
CapacitanceOrZero = Annotated[Value, Form("quantity", "F", "non-negative")]
Velocity = Annotated[Value, Form("quantity", "m/s")]
LossPerLength = Annotated[Value, Form("quantity", "dB/m", "non-negative")]
ReturnLoss = Annotated[Value, Form("quantity", "dB")]
# Beyond these bounds a level is a mistake, and its power of ten would overflow.
Loss = Annotated[Value, Form("quantity", "dB", "non-negative", 200)]
LevelDifference = Annotated[Value, Form("quantity", "dB", "any", 200)]
Level = Annotated[Value, Form("quantity", "dBm", "any", 200)]
