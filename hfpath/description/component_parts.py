"""A component's model as the element that defines it."""

from __future__ import annotations

import math
from dataclasses import replace

from hfpath.description.attributes import Form
from hfpath.description.tags import Tag
from hfpath.files import one_line
from hfpath.models.equipment.component import Component, centre
from hfpath.models.equipment.measured_network import MeasuredNetwork
from hfpath.models.equipment.part_ratings import RATED_UNITS
from hfpath.models.equipment.ratings import format_band
from hfpath.models.equipment.roles import ROLES
from hfpath.numerics.lumped import KINDS, UNITS, LumpedElement, LumpedNetwork
from hfpath.quantities import format_quantity

_ALL_DIGITS = 15
_TAGS = {kind: tag for tag, kind in KINDS.items()}
_listed = Form("names").write


def with_definition(component: Component, definition: Tag) -> Component:
    """A component that remembers its element, so that a path can save it and change its values."""
    tag = definition.copy()
    tag.component, tag.inputs = component, component.files
    return replace(component, definition=tag)


def definition_of(component: Component) -> Tag:
    """The element that it came from, unless it has been fitted or otherwise changed since."""
    tag = component.definition
    if isinstance(tag, Tag) and tag.component == component:
        return tag
    if isinstance(component.body, LumpedNetwork):
        tag = listed_parts(component, _ALL_DIGITS)
    else:
        role = ROLES[component.role]
        rated = _nameplate(component, _ALL_DIGITS, "cable-impedance")
        tag = _tag(
            "touchstone" if isinstance(component.body, MeasuredNetwork) else "spice",
            {"id": component.name, "role": role.name, "pins": _listed(component.pins)}
            | {name: rated[name] for name in role.ratings},
        )
    tag.component, tag.inputs = replace(component, definition=None), component.files
    return tag


def listed_parts(component: Component, digits: int) -> Tag:
    """Its nameplate, and all its element values."""
    body, span, role = component.network, component.nameplate.span, ROLES[component.role]
    rated = _nameplate(component, digits, role.cable_attribute)
    own = {"pins": _listed(component.pins)} if role.general else rated
    if component.measured_band:
        own["measured-band"] = format_band(component.measured_band, digits)
    definition = _tag(role.name, {"id": component.name, **own, "source": component.note})
    for element in body.elements:
        if not element.part_of:
            strays = {part.kind: part for part in body.elements if part.part_of == element.name}
            part = _part(element, strays.get("R"), strays.get("C"), span and centre(span), digits)
            definition.inside.append(part)
    for mutual in body.mutuals:
        between, k = _listed((mutual.first, mutual.second)), f"{mutual.factor:.{digits + 3}g}"
        values = {"name": mutual.name, "between": between, "k": k, "note": mutual.note}
        definition.inside.append(_tag("mutual", values))
    for rating in component.ratings:
        limit = _quantity(rating.limit, RATED_UNITS[rating.quantity], digits)
        values = {"part": _listed([rating.part]), rating.quantity.replace("_", "-"): limit}
        definition.inside.append(_tag("rating", values))
    return definition


def _tag(kind: str, values: dict[str, str]) -> Tag:
    return Tag(kind, {name: one_line(text) for name, text in values.items() if text})


def _quantity(value: float | None, unit: str, digits: int) -> str:
    return format_quantity(value, unit, digits) if value else ""


def _nameplate(component: Component, digits: int, cable: str) -> dict[str, str]:
    plate = component.nameplate
    spots = zip(("frequency", "second-frequency"), plate.frequencies, strict=False)
    return {
        "band": format_band(plate.band, digits) if plate.band else "",
        **{name: _quantity(frequency, "Hz", digits) for name, frequency in spots},
        "resistance": _quantity(plate.blocking_resistance, "ohm", digits),
        "blocking-impedance": _quantity(plate.blocking_impedance, "ohm", digits),
        "send-loss": _quantity(plate.send_loss, "dB", digits),
        "receive-loss": _quantity(plate.receive_loss, "dB", digits),
        "line-impedance": _quantity(plate.line_impedance, "ohm", digits),
        cable: _quantity(plate.cable_impedance, "ohm", digits),
        "return-loss": _quantity(plate.return_loss, "dB", digits),
        "winding": "" if component.reversible else "autotransformer",
    }


def _part(
    element: LumpedElement,
    loss: LumpedElement | None,
    capacitance: LumpedElement | None,
    q_frequency: float | None,
    digits: int,
) -> Tag:
    values = {
        "name": element.name,
        "from": element.a,
        "to": (loss or element).b,
        "value": _quantity(element.value, UNITS[element.kind], digits),
    }
    if loss and q_frequency:
        q = 2 * math.pi * q_frequency * element.value / loss.value
        values |= {"q": f"{q:.{digits}g}", "at": _quantity(q_frequency, "Hz", digits)}
    elif loss:
        values["resistance"] = _quantity(loss.value, "ohm", digits)
    if capacitance:
        values["self-capacitance"] = _quantity(capacitance.value, "F", digits)
    return _tag(_TAGS[element.kind], values | {"note": element.note})
