"""What one page looks at. It never changes the document, and none of it is trusted."""

from __future__ import annotations

from dataclasses import dataclass, field, fields, is_dataclass
from functools import cache
from typing import Any, get_args, get_origin, get_type_hints

Json = dict[str, Any]

_type_hints = cache(get_type_hints)


@dataclass(frozen=True)
class DroppedFile:
    """``against`` is the key of the component that was measured, or empty for the path."""

    number: int = 0
    against: str = ""
    hints: dict[str, str] = field(default_factory=dict)
    side: str = ""


@dataclass(frozen=True)
class PageSettings:
    """``shown`` and ``earlier`` are the numbers of solutions; ``band`` is the zoom, in kHz.

    ``revision`` is that of the document which the page shows. With ``only_state``, a changed value
    holds in ``state`` alone. ``markers`` are in kHz too, and ``limits`` by the name of a chart.
    """

    state: str = ""
    only_state: bool = False
    revision: int = 0
    ports: list[str] = field(default_factory=list)
    selected: str = ""
    curves: list[str] = field(default_factory=list)
    band: list[float] = field(default_factory=list)
    markers: list[float] = field(default_factory=list)
    limits: dict[str, list[float]] = field(default_factory=dict)
    shown: int = 0
    earlier: int = 0
    dropped: list[DroppedFile] = field(default_factory=list)


def as_declared(given: Any, kind: Any) -> Any:
    """JSON as the type that is declared for it, or else a TypeError."""
    shape: Any = get_origin(kind) or kind
    inner = get_args(kind)[-1:]
    if shape is list and isinstance(given, list):
        return [as_declared(each, *inner) for each in given]
    if shape is dict and isinstance(given, dict):
        return {key: as_declared(each, *inner) for key, each in given.items()}
    if is_dataclass(shape) and isinstance(shape, type) and isinstance(given, dict):
        hints = _type_hints(shape)
        names = (each.name for each in fields(shape) if each.name in given)
        return shape(**{name: as_declared(given[name], hints[name]) for name in names})
    if type(given) is shape or (shape is float and type(given) is int and abs(given) < 1e18):
        return given
    raise TypeError(kind)
