"""Named sets of limits, against which `check` holds equipment."""

from __future__ import annotations

import math
from typing import Annotated

from hfpath.description.attributes import (
    Form,
    Name,
    Resistance,
    ReturnLoss,
    Text,
    Value,
    Voltage,
    choice,
)
from hfpath.description.elements.element import Element
from hfpath.description.grammar import rule
from hfpath.description.tags import Tag
from hfpath.models.equipment.norm_tables import SCHEMES, NormRow, NormSet
from hfpath.models.equipment.roles import ROLES

_CONDITIONS = ("role", "scheme", "lowest-voltage", "highest-voltage", "line-impedance")


class Limit(Element):
    """What a specification asks of one role of equipment. A quantity it omits is not judged.

    Parameters
    ----------
    role
        Such as ``trap``, ``filter`` or ``hybrid``.
    scheme
        The coupling scheme that it is for; by default any.
    lowest_voltage, highest_voltage
        The lines that it is for, in V; by default any.
    line_impedance
        What the equipment is tested against, in ohm.
    resistance, impedance
        A trap's least real part and least magnitude of impedance, in ohm.
    tapping_loss, blocking_loss
        A trap's greatest tapping loss and least blocking loss, in dB.
    attenuation
        The greatest, in dB.
    return_loss
        The least, in dB.
    reflected_power
        The greatest, in per cent, in place of ``return_loss``.
    isolation
        A hybrid's least loss from its pin ``send`` to its pin ``receive``, in dB.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.Limit("trap", impedance="400 ohm").impedance
    400.0
    """

    def __init__(
        self,
        role: Annotated[str, choice(*(name for name, role in ROLES.items() if not role.general))],
        *,
        scheme: Annotated[str, choice(*SCHEMES)] | None = None,
        lowest_voltage: Voltage | None = None,
        highest_voltage: Voltage | None = None,
        line_impedance: Resistance | None = None,
        resistance: Resistance | None = None,
        impedance: Resistance | None = None,
        tapping_loss: ReturnLoss | None = None,
        blocking_loss: ReturnLoss | None = None,
        attenuation: ReturnLoss | None = None,
        return_loss: ReturnLoss | None = None,
        reflected_power: Annotated[Value, Form("quantity", "%", most=99)] | None = None,
        isolation: ReturnLoss | None = None,
    ) -> None: ...

    def _check(self) -> None:
        _read_row(self._tag)


class Norms(Element):
    """A named set of limits for `check_component`.

    Parameters
    ----------
    id
        Its name.
    *children
        Its limits. The first that fits the role, the voltage and the scheme holds.
    source
        Where the figures come from.

    Examples
    --------
    >>> import hfpath as hf
    >>> ours = hf.Norms("ours", hf.Limit("trap", impedance="400 ohm"))
    >>> hf.check_component("VZ 630-0.5/100-200", norms=ours).passed
    True
    """

    def __init__(self, id: Name, *children: Limit, source: Text | None = None) -> None: ...

    def _check(self) -> None:
        read_norms(self._tag)


def read_norms(tag: Tag) -> NormSet:
    if not tag.children():
        raise tag.error("it holds no limit", 'Add <limit role="trap" impedance="400 ohm"/>.')
    return NormSet(tag.name("id"), tuple(map(_read_row, tag.children())))


def _read_row(tag: Tag) -> NormRow:
    role = ROLES[tag.value("role")]
    judged = [norm.keyword.replace("_", "-") for norm in role.norms if norm.keyword]
    known = (*_CONDITIONS, *judged, *["reflected-power"] * ("return-loss" in judged))
    others = (name for name in rule(tag.kind).attributes if name not in known)
    tag.forbid(*others, *_CONDITIONS[1:] * (not role.faces_line), because=f"for a {role.noun}")
    limits = {name.replace("-", "_"): tag.value(name) for name in judged if tag.has(name)}
    if tag.has("reflected-power"):
        tag.forbid("return-loss", because="beside reflected-power")
        limits["return_loss"] = -10 * math.log10(tag.value("reflected-power") / 100)
    if not limits:
        raise tag.error("it limits nothing", f"Give one of {', '.join(judged)}.")
    voltages = tag.value("lowest-voltage", 0.0), tag.value("highest-voltage", math.inf)
    if voltages[0] > voltages[1]:
        raise tag.error("lowest-voltage is above highest-voltage", "Exchange them.")
    line = tag.optional("line-impedance")
    return NormRow(role.name, tag.optional("scheme"), voltages, line, limits)
