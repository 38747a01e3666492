"""Choose among a study's cases by their conditions."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from hfpath.analysis.studies.cases import Plan
from hfpath.description.parameters import find_parameter
from hfpath.description.roots import Path
from hfpath.errors import InputError, quote, suggest
from hfpath.quantities import to_si

_UNITS = {"temperature": "degC", "ice": "m", "earth": "ohm*m", "sample": ""}


def selected_numbers(path: Path, plan: Plan, wanted: Mapping[str, Any]) -> list[int]:
    """The rising numbers of the cases that meet all the conditions."""
    axes = plan.axes
    for name in wanted:
        if name not in axes:
            raise InputError(f"the study does not vary {quote(name)}", suggest(str(name), axes))
    indices = [
        _matching(path, name, axis, wanted[name]) if name in wanted else range(len(axis))
        for name, axis in axes.items()
    ]
    numbers = np.zeros(1, int)
    for axis, chosen in zip(axes.values(), indices, strict=True):
        numbers = np.add.outer(numbers * len(axis), np.array(chosen, int)).ravel()
    return [int(number) + 1 for number in numbers]


def _matching(path: Path, name: str, axis: Sequence[Any], wanted: Any) -> list[int]:
    """A value that no case has is a mistake, and must not pass for an empty selection."""
    wanted = wanted.tolist() if hasattr(wanted, "tolist") else wanted
    is_lone = isinstance(wanted, str | Mapping) or not isinstance(wanted, Iterable)
    unit, found = _unit(path, name), set()
    for value in [wanted] if is_lone or wanted in list(axis) else wanted:
        alike = [index for index, own in enumerate(axis) if _is_same(name, own, value, unit)]
        if not alike:
            raise InputError(
                f"no case has {name} {quote(value)}", 'The table "cases" lists their conditions.'
            )
        found.update(alike)
    return sorted(found)


def _unit(path: Path, name: str) -> str | None:
    """None for what is not a number."""
    if name in _UNITS:
        return _UNITS[name]
    with contextlib.suppress(InputError):
        return find_parameter(path, name).unit
    return None


def _is_same(name: str, own: Any, value: Any, unit: str | None) -> bool:
    if name == "switches":
        return isinstance(value, Mapping) and all(pair in own for pair in value.items())
    if name == "state":
        return bool(own == (value or None))
    if unit is not None and own is not None and value is not None:
        with contextlib.suppress(InputError):
            return math.isclose(to_si(own, unit, name), to_si(value, unit, name), rel_tol=1e-9)
    return bool(own == value)
