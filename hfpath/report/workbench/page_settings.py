"""What the page asks for. It is the whole of the page's state, and none of it is trusted."""

from __future__ import annotations

import json
import re
from dataclasses import dataclass, field, fields
from functools import cache
from typing import Any, get_args, get_origin, get_type_hints

from hfpath.description.grammar import CLASSES, rule
from hfpath.errors import InputError, quote

Json = dict[str, Any]

# A state's <set> can name any attribute, a file among them.
_WITHIN_SET = re.compile(r"(?:^|\.)set(?: #\d+)?\.[^.]*$")


@dataclass(frozen=True)
class DroppedFile:
    """``against`` is the key of the component that was measured, or empty for the path."""

    number: int = 0
    against: str = ""
    hints: dict[str, str] = field(default_factory=dict)
    side: str = ""
    vary: str = ""
    error: str = ""


@dataclass(frozen=True)
class PageSettings:
    """``shown`` and ``earlier`` are the numbers of solutions; ``band`` is the zoom, in kHz."""

    state: str = ""
    values: dict[str, str] = field(default_factory=dict)
    ports: list[str] = field(default_factory=list)
    selected: str = ""
    curves: list[str] = field(default_factory=list)
    band: list[float] = field(default_factory=list)
    shown: int = 0
    earlier: int = 0
    dropped: list[DroppedFile] = field(default_factory=list)


def read_settings(body: bytes) -> PageSettings:
    try:
        return _checked(json.loads(body), PageSettings)
    except (ValueError, TypeError, RecursionError):
        raise InputError("the request is not one that the page makes", "Reload it.") from None


def _checked(given: Any, kind: Any) -> Any:
    """JSON as the type that is declared for it."""
    shape = get_origin(kind) or kind
    inner = get_args(kind)[-1:]
    if shape is list and isinstance(given, list):
        return shape(_checked(each, *inner) for each in given)
    if shape is dict and isinstance(given, dict):
        return shape((key, _checked(each, *inner)) for key, each in given.items())
    if shape in (PageSettings, DroppedFile) and isinstance(given, dict):
        hints = get_type_hints(shape)
        names = (each.name for each in fields(shape) if each.name in given)
        return shape(**{name: _checked(given[name], hints[name]) for name in names})
    if type(given) is shape or (shape is float and type(given) is int and abs(given) < 1e18):
        return given
    raise TypeError(kind)


@cache
def _free_attributes() -> frozenset[str]:
    forms = (pair for kind in CLASSES if kind != "set" for pair in rule(kind).attributes.items())
    return frozenset(name for name, form in forms if form.kind in ("file", "text"))


def is_changeable(address: str) -> bool:
    """Not the name of a file, nor any free text, so that the page cannot have a file read."""
    return address.rpartition(".")[2] not in _free_attributes() and not _WITHIN_SET.search(address)


def refuse_unchangeable(values: dict[str, str]) -> None:
    for address in values:
        if not is_changeable(address):
            raise InputError(
                f"{quote(address)} cannot be changed on the page", "Change it in the description."
            )
