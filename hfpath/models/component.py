"""A piece of equipment with pins: a trap, a filter, or any circuit."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Literal

from hfpath.errors import InputError, quote
from hfpath.models.foreign import MeasuredNetwork, SpiceSubcircuit
from hfpath.models.lumped import LumpedNetwork

Role = Literal["trap", "filter", "separator", "circuit"]
Body = LumpedNetwork | MeasuredNetwork | SpiceSubcircuit
Band = tuple[float, float]

PINS: dict[str, tuple[str, str]] = {
    "trap": ("line", "bus"),
    "filter": ("line", "cable"),
    "separator": ("in", "out"),
}
NOUNS = {"trap": "line trap", "filter": "coupling filter", "separator": "separation filter"}


def centre(band: Band) -> float:
    """The geometric mean, about which a tuned circuit's response is symmetric."""
    return math.sqrt(band[0] * band[1])


@dataclass(frozen=True)
class Nameplate:
    """What the equipment is rated for. The hand method and the norms use it; engines do not."""

    band: Band | None = None
    blocking_resistance: float | None = None
    line_impedance: float | None = None
    cable_impedance: float | None = None
    frequencies: tuple[float, ...] = ()  # of a trap or separation circuit that is tuned to spots
    return_loss: float | None = None  # dB, where it differs from the norm

    @property
    def span(self) -> Band | None:
        """From the lowest rated frequency to the highest."""
        rated = (*(self.band or ()), *self.frequencies)
        return (min(rated), max(rated)) if rated else None


@dataclass(frozen=True)
class Component:
    """Equipment and its model. Earth is not a pin.

    A trap's pins are (line, bus), a coupling filter's (line, cable) with the coupling capacitor
    inside, and a separation filter's (in, out). A circuit has any pins.
    """

    name: str
    role: Role
    body: Body
    nameplate: Nameplate = field(default_factory=Nameplate)
    note: str = ""
    reversible: bool = True  # False for an autotransformer, whose polarity is fixed (book, 3.3)
    # The files that it was read from, when it is used alone; no output may replace them.
    files: tuple[str, ...] = field(default=(), compare=False)

    @property
    def pins(self) -> tuple[str, ...]:
        return self.body.pins

    @property
    def network(self) -> LumpedNetwork:
        """The body, for work that needs its parts."""
        if not isinstance(self.body, LumpedNetwork):
            raise InputError(
                f"{quote(self.name)} is not made of resistors, inductors and capacitors",
                "Name a component that is designed to a nameplate, or listed part by part.",
            )
        return self.body
