"""Coax: a type by its ratings, and a length of it."""

from __future__ import annotations

from typing import Annotated

from hfpath.description.attributes import (
    REFERENCE,
    Form,
    Frequency,
    Length,
    LossPerLength,
    Name,
    Resistance,
    Text,
    Value,
    Velocity,
)
from hfpath.description.elements.element import Element
from hfpath.description.library import Library
from hfpath.description.tags import Tag
from hfpath.errors import quote
from hfpath.models.lines.coax import CoaxMedium
from hfpath.models.lines.medium import LIGHT_SPEED
from hfpath.models.path import CoaxRun

RATINGS = ("impedance", "velocity", "loss", "at")
_POLYETHYLENE_VELOCITY = 0.66 * LIGHT_SPEED
_SLOWEST = 0.01 * LIGHT_SPEED
_ResistancePerLength = Annotated[Value, Form("quantity", "ohm/m")]


class CoaxType(Element):
    """A type of coax, by its ratings.

    Parameters
    ----------
    id
        The name by which couplings refer to it.
    loss
        In dB/m. It grows as the square root of frequency.
    impedance
        Characteristic, in ohm; 75 by default.
    velocity
        In m/s, or as text such as ``"66 %"`` of that of light, which is the default.
    at
        The frequency at which ``loss`` holds, in Hz.
    resistance
        Of core and screen together at DC, in ohm/m. It keeps the loss up at low frequencies.
    source
        Where the figures come from.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.CoaxType("mine", impedance=50, loss="2 dB/km", at="100 kHz").loss
    0.002
    """

    def __init__(
        self,
        id: Name,
        *,
        loss: LossPerLength,
        impedance: Resistance | None = None,
        velocity: Velocity | None = None,
        at: Frequency | None = None,
        source: Text | None = None,
        resistance: _ResistancePerLength | None = None,
    ) -> None: ...

    def _check(self) -> None:
        rated_coax(self._tag, self.id)


class Coax(Element):
    """A length of coax with its screen at earth: between two nodes, or in a coupling or bypass.

    Parameters
    ----------
    from_, to
        Its nodes. In a coupling or a bypass it has none.
    length
        In m.
    type
        A type or its id; without one, give the ratings.
    loss
        In dB/m.
    impedance
        Characteristic, in ohm; 75 by default.
    velocity
        In m/s, or as text such as ``"66 %"`` of that of light, which is the default.
    at
        The frequency at which ``loss`` holds, in Hz.
    resistance
        Of core and screen together at DC, in ohm/m. It keeps the loss up at low frequencies.
    name
        Between nodes only; ``FROM-TO`` by default.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.Coax(type="RK-75", length="100 m").length
    100.0
    """

    def __init__(
        self,
        from_: Name | None = None,
        to: Name | None = None,
        *,
        length: Length,
        type: Annotated[str | CoaxType, REFERENCE] | None = None,
        loss: LossPerLength | None = None,
        impedance: Resistance | None = None,
        velocity: Velocity | None = None,
        at: Frequency | None = None,
        name: Name | None = None,
        resistance: _ResistancePerLength | None = None,
    ) -> None: ...

    @classmethod
    def _has(cls, attribute: str, parent: str) -> bool:
        return parent == "path" or attribute not in ("from", "to", "name")


def read_velocity(tag: Tag, default: float | None) -> float:
    velocity = tag.value("velocity", default)
    if not _SLOWEST <= velocity <= LIGHT_SPEED:
        fault = "faster than light" if velocity > LIGHT_SPEED else "under 1 % of that of light"
        raise tag.error(
            f"velocity is {quote(tag.text('velocity'))}, {fault}",
            "Light goes 299792 km/s; a cable with polyethylene has '198000 km/s', or '66 %'.",
        )
    return velocity


def read_loss(tag: Tag) -> tuple[float, float]:
    loss = tag.value("loss")
    if loss and not tag.has("at"):
        raise tag.error("the loss has no frequency", 'Say where it holds, such as at="100 kHz".')
    return loss, tag.value("at", 100e3)


def rated_coax(tag: Tag, name: str) -> CoaxMedium:
    impedance, velocity = tag.value("impedance", 75.0), read_velocity(tag, _POLYETHYLENE_VELOCITY)
    coax = CoaxMedium(name, impedance, velocity, *read_loss(tag), tag.optional("resistance"))
    if coax.resistance and coax.resistance > coax.highest_resistance:
        raise tag.error(
            f"a resistance of {coax.resistance * 1e3:.4g} ohm/km alone loses more than the "
            f"stated {coax.loss * 1e3:.4g} dB/km",
            f"That loss allows at most {coax.highest_resistance * 1e3:.4g} ohm/km. Check both "
            "figures and their units.",
        )
    return coax


def read_coax(user: Tag, library: Library, attribute: str = "type") -> CoaxMedium:
    """The type that ``attribute`` names, or else the ratings on a <coax> itself."""
    if user.kind == "coax" and user.has(attribute):
        user.forbid(*RATINGS, "resistance", because=f"beside {attribute}, which sets it")
    elif user.kind == "coax":
        if not user.has("loss"):
            raise user.error(
                "the coax is not described",
                'Give type="RK-75", or loss="1.3 dB/km" and at="100 kHz".',
            )
        return rated_coax(user, "coax")
    definition = library.find(user, attribute, "coax-type")
    return rated_coax(definition, definition.name("id"))


def read_coax_run(tag: Tag, library: Library) -> CoaxRun:
    coax, length = read_coax(tag, library), tag.value("length")
    return CoaxRun(coax, length, tag.address, f"{tag.address}.length")
