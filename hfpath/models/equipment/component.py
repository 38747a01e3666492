"""A piece of equipment with pins, and its body: lumped parts, measured data or SPICE."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from hfpath.display import html_table
from hfpath.errors import InputError, quote
from hfpath.models.equipment.measured_network import MeasuredNetwork
from hfpath.models.equipment.part_ratings import PartRating
from hfpath.numerics.lumped import LumpedNetwork
from hfpath.quantities import format_quantity


@dataclass(frozen=True)
class SpiceSubcircuit:
    """The user's subcircuit ``name``. ``text`` is its translation into plain ngspice.

    The text is the inside of a subcircuit whose pins are ``nodes``, so none of its models can be
    seen from outside. ``lines`` gives each of its elements' line in the user's file.
    """

    pins: tuple[str, ...]
    name: str
    text: str
    source: str = ""
    notes: tuple[str, ...] = ()
    lines: tuple[tuple[str, int], ...] = ()

    @staticmethod
    def node(index: int) -> str:
        return f"pin_{index + 1}"

    @property
    def nodes(self) -> tuple[str, ...]:
        return tuple(map(self.node, range(len(self.pins))))


Body = LumpedNetwork | MeasuredNetwork | SpiceSubcircuit
Band = tuple[float, float]
BandLike = str | Iterable[float | str]


def format_value(value: float, unit: str, digits: int = 4) -> str:
    """A part's value or a figure for people. A coupling factor has no unit."""
    if unit == "dB":
        return f"{value:.2f} dB"
    return format_quantity(value, unit, digits) if unit else f"{value:.6g}"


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
    blocking_impedance: float | None = None  # a trap's least |Z|
    send_loss: float | None = None  # dB, from a hybrid's pin send to its pin line
    receive_loss: float | None = None  # dB, from its pin line to its pin receive

    @property
    def span(self) -> Band | None:
        """From the lowest rated frequency to the highest."""
        rated = (*(self.band or ()), *self.frequencies)
        return (min(rated), max(rated)) if rated else None


@dataclass(frozen=True, repr=False)
class Component:
    """Equipment and its model, as `design` and `load_component` give it.

    Attributes
    ----------
    name, role : str
        Its name in a path, and what it is: trap, filter, separator, hybrid, lc-unit,
        balancing-transformer or circuit.
    pins : tuple of str
        A trap's are (line, bus), a coupling filter's (line, cable) with the coupling capacitor
        inside, and a separation filter's (in, out). A circuit has any. Earth is not a pin.
    nameplate
        Its rated ``band`` in Hz, and its rated impedances in ohm.
    body, network
        Its model: parts, measured data or SPICE. If it is parts, ``network.values()`` gives
        them in SI.
    ratings
        What its parts may bear: each with its ``part``, ``quantity`` and ``limit`` in SI.
    note : str
        What kind of model it is.
    reversible : bool
        False for an autotransformer, whose polarity is fixed (Shkarin, 3.3).
    files, definition
        The files that it was read from when it is used alone, which no output may replace, and
        the element of a description that it came from.
    address : str
        Where a path uses it, such as ``tx.trap``. Equal equipment at two places stays equal.
    own_parts : frozenset of str
        The parts whose values belong to that place, so that the definition's do not reach them.
    defined_body
        The definition's body, if that place has a nameplate of its own and so another design.
    wire_values : tuple
        The wire, part and value of each part that differs in the unit of one wire.
    warnings : tuple of str
        What to know about the values that it has at that place.
    measured_band : tuple or None
        Of an equivalent circuit: the band in Hz outside which it is a guess.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.design("trap", inductance="0.547 mH", band="100-200 kHz", id="LT")
    <Component 'LT': trap, 100 kHz to 200 kHz>
    """

    name: str
    role: str
    body: Body
    nameplate: Nameplate = field(default_factory=Nameplate)
    note: str = ""
    reversible: bool = True
    files: tuple[str, ...] = field(default=(), compare=False)
    definition: object = field(default=None, compare=False, repr=False)
    ratings: tuple[PartRating, ...] = ()
    address: str = field(default="", compare=False)
    own_parts: frozenset[str] = field(default=frozenset(), compare=False)
    defined_body: Body | None = field(default=None, compare=False)
    wire_values: tuple[tuple[str, str, float], ...] = ()
    warnings: tuple[str, ...] = field(default=(), compare=False)
    measured_band: Band | None = None

    def band_warnings(self, low: float, high: float) -> list[str]:
        """For a use between these frequencies. The band may have been rounded in a file."""
        band = self.measured_band if isinstance(self.body, LumpedNetwork) else None
        if not band or (low > band[0] * (1 - 1e-4) and high < band[1] * (1 + 1e-4)):
            return []
        first, last = (format_quantity(each, "Hz", 4) for each in band)
        return [
            f"{quote(self.name)} is an equivalent circuit for {first} to {last}, so results "
            "outside that band are a guess. Keep within it, or measure over a wider band."
        ]

    def on_wire(self, wire: str) -> Component:
        """The unit in one wire, with the values that are its own."""
        if not self.wire_values:
            return self
        own = tuple(each for each in self.wire_values if each[0] == wire)
        values = {part: value for _, part, value in own}
        body, own_parts = self.network.with_values(values), self.own_parts.union(values)
        return replace(self, body=body, own_parts=own_parts, wire_values=own)

    def wire_of(self, part: str) -> str:
        """In a unit that ``on_wire`` gave: its wire if the part's value is that wire's own."""
        return next((wire for wire, name, _ in self.wire_values if name == part), "")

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

    def __repr__(self) -> str:
        span = dict.fromkeys(format_value(edge, "Hz") for edge in self.nameplate.span or ())
        return f"<Component {self.name!r}: {self.role}, {' to '.join(span) or 'no rated band'}>"

    def _repr_html_(self) -> str:
        rows = [("pins", ", ".join(self.pins)), ("model", self.note)]
        for name, rated in vars(self.nameplate).items():
            if isinstance(rated, tuple):
                text = (" to " if name == "band" else ", ").join(
                    format_value(f, "Hz") for f in rated
                )
            else:
                text = rated and format_value(rated, "dB" if name.endswith("_loss") else "ohm")
            rows.append((name.replace("_", " "), text))
        if isinstance(self.body, LumpedNetwork):
            units = self.body.units()
            rows += [(n, format_value(v, units[n])) for n, v in self.body.values().items()]
        return html_table(f"{self.role} {self.name}", (row for row in rows if row[1]))


def in_wire(address: str, wire: str) -> str:
    """A part in the unit of one wire, ``tx.trap.C1@A``; with no wire, in all of them."""
    return f"{address}@{wire}" if wire else address
