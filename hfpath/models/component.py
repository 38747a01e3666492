"""A piece of equipment with pins: a trap, a filter, or any circuit."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

from hfpath.models.foreign import MeasuredNetwork, SpiceSubcircuit
from hfpath.models.lumped import LumpedNetwork

Role = Literal["trap", "filter", "separator", "circuit"]
Body = LumpedNetwork | MeasuredNetwork | SpiceSubcircuit


@dataclass(frozen=True)
class Nameplate:
    """What the equipment is rated for. The hand method and the norms use it; engines do not."""

    band: tuple[float, float] | None = None
    blocking_resistance: float | None = None
    line_impedance: float | None = None
    cable_impedance: float | None = None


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

    @property
    def pins(self) -> tuple[str, ...]:
        return self.body.pins
