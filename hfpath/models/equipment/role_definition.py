"""What defines a role of equipment. The layers above read this, and never a role's name."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Literal, NamedTuple

from hfpath.errors import InputError, option, quote
from hfpath.models.equipment.component import Component, Nameplate
from hfpath.models.equipment.testbench import LINE_IMPEDANCE, NOMINAL_IMPEDANCE, Bench, Response
from hfpath.numerics.arrays import RealArray


class Recipe(NamedTuple):
    """``build`` takes keywords, after a ``shared`` dataclass of more keywords if there is one."""

    build: Callable[..., Component]
    shared: type | None = None
    noun: str = ""  # in place of the kind and the role's noun

    def parameters(self) -> dict[str, bool]:
        """Each value's name, and whether it must be given."""
        return {name: value is inspect.Parameter.empty for name, value in self.defaults().items()}

    def defaults(self) -> dict[str, Any]:
        makers = (self.shared, self.build) if self.shared else (self.build,)
        return {
            name: parameter.default
            for maker in makers
            for name, parameter in inspect.signature(maker).parameters.items()
            if parameter.kind is parameter.KEYWORD_ONLY
        }

    def __call__(self, values: Mapping[str, Any]) -> Component:
        if self.shared is None:
            return self.build(**values)
        names = {each.name for each in fields(self.shared)}
        shared = self.shared(**{name: v for name, v in values.items() if name in names})
        return self.build(shared, **{name: v for name, v in values.items() if name not in names})


class Norm(NamedTuple):
    """A quantity that is read on the bench, and where its limit comes from if it has one."""

    name: str
    unit: str
    sense: int  # 1 where more is better, -1 where less is
    read: Callable[[Response], RealArray]
    keyword: str = ""  # by which the user sets the limit
    rating: str = ""  # the nameplate's field that holds it
    default: float | None = None

    def limit(self, plate: Nameplate) -> float | None:
        return getattr(plate, self.rating, None) or self.default


class Guarantee(NamedTuple):
    """The norm that a design must meet to within ``allowance``, and the part that bounds it."""

    norm: Norm
    part: str
    allowance: float


class HandTerm(NamedTuple):
    """Its row in the hand method: the label, the book's formula, and its dB in a feeder."""

    label: str
    formula: str
    loss: float = 0.0


class Symbol(NamedTuple):
    """An SVG path about the origin, on a level wire. An ``upright`` one is never turned."""

    outline: str = "M-13 -7h26v14h-26z"
    upright: bool = False


@dataclass(frozen=True, kw_only=True, eq=False)
class Role:
    """All that hfpath knows of one role of equipment.

    Attributes
    ----------
    name, noun
        Its XML element, which is also ``Component.role``, and its name in a sentence.
    pins, sides
        Its pins, and whether each faces the line or the cable. Without any, the user names them.
    two_terminal
        With two pins, it is measured across them and not between loads.
    blocks
        It lies in a line's wire, to keep the signal out of what is behind it.
    serves_as
        The other roles whose place in a path it may take.
    designs
        Its kinds, the default first.
    tabulated
        For a kind, lossless or not: the values that the book's tables supply to a design.
    ratings
        The nameplate's attributes that a measured or SPICE model of it may carry.
    cable_attribute
        What its own element calls the impedance of its cable side.
    nominal_impedance
        That impedance in ohm, if the user gives none.
    sets_port
        For a nameplate: whether a port behind it takes that impedance, and not 75 ohm.
    towards_line
        The pins that lead to the line, unless that is the first alone.
    rated_losses
        For a pin on the equipment's side: the nameplate's field for its loss to the line.
    """

    name: str
    noun: str
    pins: tuple[str, ...] = ()
    sides: tuple[Literal["line", "cable"], ...] = ()
    two_terminal: bool = False
    blocks: bool = False
    serves_as: tuple[Role, ...] = ()
    designs: Mapping[str, Recipe] = field(default_factory=dict)
    tabulated: Callable[[str, bool], tuple[str, ...]] = lambda _kind, _lossless: ()
    ratings: tuple[str, ...] = ()
    cable_attribute: str = "cable-impedance"
    nominal_impedance: float = NOMINAL_IMPEDANCE
    sets_port: Callable[[Nameplate], bool] = lambda _plate: False
    towards_line: tuple[str, ...] = ()
    rated_losses: Mapping[str, str] = field(default_factory=dict)
    norms: tuple[Norm, ...]
    guarantee: Guarantee | None = None
    term: HandTerm
    symbol: Symbol = field(default_factory=Symbol)

    @property
    def general(self) -> bool:
        return not self.pins

    @property
    def faces_line(self) -> bool:
        return self.general or "line" in self.sides

    @property
    def has_sides(self) -> bool:
        """Whether it joins the line to the cable, so that it matters where it is measured."""
        return len(set(self.sides)) > 1

    @property
    def cable_impedance(self) -> float | None:
        """What its nameplate holds if the user gives none."""
        return self.nominal_impedance if "cable" in self.sides else None

    def nominal_loss(self, plate: Nameplate, pin: str) -> float:
        """The hand method's dB in a feeder, between the line and a pin that faces the equipment."""
        return getattr(plate, self.rated_losses.get(pin, ""), None) or self.term.loss

    def port_resistance(self, plate: Nameplate) -> float | None:
        """The default in ohm of a port behind it, or None if it leaves that default alone."""
        return plate.cable_impedance if self.sets_port(plate) else None

    def fits(self, place: Role) -> bool:
        """Whether it may stand where a path asks for ``place``."""
        return self.general or place.general or place in (self, *self.serves_as)

    def references(
        self, plate: Nameplate, pins: int, line_impedance: float | None = None
    ) -> tuple[float, ...]:
        """The resistance in ohm that each pin works into."""
        line = line_impedance or plate.line_impedance or LINE_IMPEDANCE
        cable = plate.cable_impedance or self.nominal_impedance
        return tuple(line if side == "line" else cable for side in self.sides) or (cable,) * pins

    def bench(self, component: Component, line_impedance: float | None = None) -> Bench:
        """The book's test bench (6.3) for a component of this role."""
        line, pins = line_impedance or component.nameplate.line_impedance, len(component.pins)
        if self.two_terminal and pins <= 2:
            return Bench((line or LINE_IMPEDANCE,))
        if self.has_sides and line is None:
            raise InputError(
                f"the nameplate of {quote(component.name)} has no line impedance",
                f'Add line-impedance="450 ohm" to it, or give {option("line_impedance")}.',
            )
        return Bench(self.references(component.nameplate, pins, line))
