"""The rows in which the page shows the values of what is chosen."""

from __future__ import annotations

import re
from dataclasses import replace

from hfpath.description.attributes import Form
from hfpath.description.inventory import Inventory, InventoryItem, WrittenAttribute
from hfpath.description.parameters import Parameter, form_at
from hfpath.description.tags import Tag
from hfpath.errors import InputError
from hfpath.models.equipment.component import format_value
from hfpath.number_grammar import NUMBER
from hfpath.quantities import parse_number
from hfpath.report.workbench.page_settings import Json

_AMOUNT = re.compile(rf"({NUMBER})\s*(\D.*)?")
_DIGITS = 6


def value_fields(
    inventory: Inventory, item: InventoryItem, root: Tag | None = None, outdated: bool = False
) -> list[Json]:
    """A row for each value. One that the description leaves out has no ``text``."""
    rows = [_attribute_field(attribute) for attribute in inventory.attributes(item)]
    for parameter in inventory.parameters(item):
        rows.append(_parameter_field(parameter, form_at(inventory.path, parameter.address)))
    return rows


def _attribute_field(attribute: WrittenAttribute) -> Json:
    form = attribute.form
    return {
        "address": attribute.address,
        "label": attribute.name,
        "group": attribute.child,
        "text": attribute.text,
        "help": attribute.help,
        "choices": ("yes", "no") if form.kind == "flag" else form.choices,
        "kinds": attribute.kinds,
        "amount": _amount(attribute.text, form),
    }


def _parameter_field(parameter: Parameter, form: Form) -> Json:
    text = format_value(parameter.value, parameter.unit, _DIGITS)
    if parameter.kind == "part":  # a slider does not turn a winding round
        form = replace(form, sign="positive")
    row = {
        "address": parameter.address,
        "label": parameter.name,
        "text": text,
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
