"""Every kind of equipment that can be designed from a nameplate, and the values that each takes."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Mapping
from typing import Any

from hfpath.errors import InputError, option, quote, suggest
from hfpath.models.equipment.component import Component
from hfpath.models.equipment.norm_tables import tabulated
from hfpath.models.equipment.ratings import check_rating
from hfpath.models.equipment.role_definition import Role
from hfpath.models.equipment.roles import ROLES

_LOSSLESS = {"q": math.inf, "core_loss": 0.0}
_ONLY_RATED = ("blocking_impedance",)  # for `check` alone: it changes no part


def design_component(name: str, role: str, kind: str, values: Mapping[str, Any]) -> Component:
    """A component from its nameplate's values in SI, or an error that says what is possible."""
    recipes = ROLES[role].designs
    if kind not in recipes:
        raise InputError(f"there is no {role} of kind {quote(kind)}", suggest(kind, recipes))
    recipe = recipes[kind]
    what = recipe.noun or f"{kind} {ROLES[role].noun}"
    parameters = recipe.parameters()
    given = dict(values)
    if given.pop("lossless", False):
        for key in (key for key in _LOSSLESS if key in parameters):
            if key in given:
                cause = f"{_spelled([key])} and lossless contradict each other"
                raise InputError(cause, "Remove one.")
            given[key] = _LOSSLESS[key]
    rated = {key: given.pop(key) for key in _ONLY_RATED if key in given}
    if unused := [key for key in given if key not in parameters]:
        raise InputError(
            f"the {what} takes no {_spelled(unused)}", f"It takes {_spelled(list(parameters))}."
        )
    if missing := [key for key, needed in parameters.items() if needed and key not in given]:
        raise InputError(f"the {what} needs {_spelled(missing)}", "Add what is missing.")
    component = recipe(given)
    if recipe.shared:  # the idealisations keep any promise
        check_rating(component, lambda band: recipe(given | {"band": band}))
    plate = dataclasses.replace(component.nameplate, **rated)
    note = f"{what}, designed to its nameplate"
    return dataclasses.replace(component, name=name, nameplate=plate, note=note)


def default_values(role: str, kind: str | None, lossless: bool) -> dict[str, float]:
    """The numbers that a design takes where its nameplate gives none."""
    recipes = ROLES[role].designs
    defaults = recipes[kind or next(iter(recipes))].defaults()
    return {
        name: value
        for name, value in defaults.items()
        if isinstance(value, int | float) and not (lossless and name in _LOSSLESS)
    }


def values_for_line(
    role: Role, kind: str | None, lossless: bool, voltage: float | None, scheme: str | None
) -> dict[str, float]:
    """The values of a design that the book's tables give for this line."""
    table = tabulated(voltage, scheme)
    if not role.faces_line and (voltage or scheme):
        raise InputError(
            f"a {role.name} does not depend on the line",
            f"Drop {option('voltage')} and {option('scheme')}.",
        )
    return {name: table[name] for name in role.tabulated((kind or "").casefold(), lossless)}


def _spelled(names: list[str]) -> str:
    return ", ".join(name.replace("_", "-") for name in names)
