"""The rows in which the page shows the values of what is chosen."""

from __future__ import annotations

import contextlib
import re
from dataclasses import replace

from hfpath.description.attributes import Form
from hfpath.description.inventory import Inventory, InventoryItem, WrittenAttribute
from hfpath.description.parameters import Parameter, default_at
from hfpath.description.tags import Tag
from hfpath.description.written_values import WrittenValues, settings_of
from hfpath.display_units import readable
from hfpath.errors import InputError
from hfpath.models.equipment.component import format_value
from hfpath.number_grammar import NUMBER
from hfpath.quantities import format_quantity, parse_number
from hfpath.report.workbench.page_settings import Json

_AMOUNT = re.compile(rf"({NUMBER})\s*(\D.*)?")
_BAND_UNIT = re.compile(r"[^\W\d]+$")
_DIGITS = 6


def value_fields(
    inventory: Inventory, item: InventoryItem, root: Tag | None = None, outdated: bool = False
) -> list[Json]:
    """A row for each value. One that the description leaves out has no ``text``.

    ``root`` is the document. If the inventory is ``outdated``, that has no valid path just now,
    and the rows show what it says.
    """
    rows = [_attribute_field(each, inventory) for each in inventory.attributes(item)]
    for parameter in inventory.parameters(item):
        rows.append(_parameter_field(parameter, inventory.form(item, parameter)))
    state = inventory.path.state or ""
    if root and (outdated or root.children("state", "set")):
        with contextlib.suppress(InputError):  # the page shows that error already
            values = WrittenValues(root, state)
            rows = [row | _as_written(values, row["address"], state, outdated) for row in rows]
    return rows


def _as_written(values: WrittenValues, address: str, state: str, outdated: bool) -> Json:
    """``own`` says that this state has a value of its own, and ``set`` that a part has."""
    target = values.addresses.find(address)
    in_states = dict(values.own_values(target))
    own = in_states.pop(state, None)
    found: Json = {
        "own": own is not None,
        "set": bool(settings_of(target, values.everywhere)),
        "elsewhere": [f"{text} in state {name}" for name, text in in_states.items()],
    }
    if outdated and target.attribute:
        found["text"] = own or target.tag.attributes.get(target.attribute, "").strip()
    return found


def _attribute_field(attribute: WrittenAttribute, inventory: Inventory) -> Json:
    form, text = attribute.form, attribute.text
    default = "" if text else _default_text(default_at(inventory.path, attribute.address), form)
    return {
        "address": attribute.address,
        "label": attribute.name,
        "group": attribute.child,
        "text": text,
        "default": default,
        "unit": _unit(text or default, form),
        "measure": form.unit,
        "required": attribute.required,
        "help": attribute.help,
        "choices": ("yes", "no") if form.kind == "flag" else form.choices,
        "kinds": attribute.kinds,
        "amount": _amount(text, form),
    }


def _default_text(value: object, form: Form) -> str:
    if isinstance(value, bool | str):
        return form.write(value)
    if not isinstance(value, int | float):
        return ""
    if form.unit == "m":
        return readable(value, "m", _DIGITS)
    return format_quantity(value, form.unit, _DIGITS) if form.unit else f"{value:.{_DIGITS}g}"


def _unit(text: str, form: Form) -> str:
    """That which a bare number takes: the one that the row shows. No other is guessed."""
    if form.kind == "band":
        return "".join(_BAND_UNIT.findall(text))
    amount = _amount(text, form)
    return amount["unit"] if amount else ""


def _parameter_field(parameter: Parameter, form: Form) -> Json:
    text = format_value(parameter.value, parameter.unit, _DIGITS)
    if parameter.kind == "part":  # a slider does not turn a winding round
        form = replace(form, sign="positive")
    row = {
        "address": parameter.address,
        "label": parameter.name,
        "text": text,
        "unit": _unit(text, form),
        "amount": _amount(text, form),
    }
    if parameter.kind == "part":
        return row | {"group": "parts", "part": parameter.name, "help": parameter.note}
    return row | {"group": "nameplate", "help": "The figure that it is designed to at this place."}


def _amount(text: str, form: Form) -> Json | None:
    """For a slider, which keeps the unit that was written."""
    if form.kind not in ("quantity", "number", "count") or not (found := _AMOUNT.fullmatch(text)):
        return None
    try:
        number = parse_number(found[1])
    except InputError:
        return None
    return {
        "number": number,
        "unit": found[2] or "",
        "signed": form.sign == "any",
        "whole": form.kind == "count",
        "most": None if form.unit else form.most,
    }
