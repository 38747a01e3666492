"""A high-voltage cable line: its type or ratings, its layout and its bonding."""

from __future__ import annotations

import math
from typing import Annotated, get_args

from hfpath.description.attributes import (
    REFERENCE,
    Coordinate,
    Form,
    Frequency,
    Length,
    LossPerLength,
    Name,
    Names,
    Ratio,
    Resistance,
    ResistanceOrZero,
    Resistivity,
    Velocity,
    Whole,
    choice,
)
from hfpath.description.elements.cable_type import CableType, read_cable_type
from hfpath.description.elements.coax_run import RATINGS, read_loss, read_velocity
from hfpath.description.elements.element import Element
from hfpath.description.elements.line import ends_and_length
from hfpath.description.elements.tower import check_wire_name
from hfpath.description.library import Library
from hfpath.description.tags import Tag
from hfpath.errors import quote
from hfpath.models.lines.cables import SOIL_PERMITTIVITY, CableSystem, SimpleCable
from hfpath.models.lines.construction import WIDEST_RATIO
from hfpath.models.path import SHORTEST_LINE, Bonding, CableLine

MOST_CABLES = 12
MOST_MAJOR_SECTIONS = 30

_DEEPEST = 200.0
_MOST_PERMITTIVITY = 1000
_LAYOUT = ("layout", "spacing", "depth")


class Core(Element):
    """Where one cable of a free layout lies.

    Parameters
    ----------
    name
        The name of its core.
    x
        Sideways, in m.
    depth
        Of its axis, in m.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.Core("A", x=-0.3, depth="120 cm").depth
    1.2
    """

    def __init__(self, name: Name, *, x: Coordinate, depth: Length) -> None: ...


class Cable(Element):
    """A high-voltage cable line: a type and a layout, or impedance, velocity and loss.

    Parameters
    ----------
    from_, to
        The places at its ends.
    *children
        The place of each cable, in place of ``layout``.
    length
        In m.
    name
        ``FROM-TO`` by default.
    type
        A type or its id.
    earth
        The soil's resistivity, in ohm*m. A type needs it.
    earth_permittivity
        The soil's relative permittivity; 10 by default.
    layout
        ``flat`` (default) or ``trefoil``.
    spacing
        Between axes, in m; by default the cables touch.
    depth
        In m; 1.5 by default.
    wires
        The names of the cores; ``A B C`` by default.
    bonding
        Of the sheaths: ``both-ends`` (default); ``one-end``, earthed at the start; or ``crossed``.
    earthing
        From each bond to earth, in ohm; 0 by default.
    major_sections
        For crossed sheaths; 1 by default.
    impedance
        Without a type: characteristic, in ohm.
    velocity
        Without a type: in m/s, or as text such as ``"60 %"`` of that of light.
    loss
        Without a type: in dB/m.
    at
        The frequency at which ``loss`` holds, in Hz.

    Examples
    --------
    >>> import hfpath as hf
    >>> cable = hf.Cable("a", "b", length=900, impedance=30, velocity="60 %", loss=1e-3, at=1e5)
    >>> cable.length
    900.0
    """

    def __init__(
        self,
        from_: Name,
        to: Name,
        *children: Core,
        length: Length,
        name: Name | None = None,
        type: Annotated[str | CableType, REFERENCE] | None = None,
        earth: Resistivity | None = None,
        earth_permittivity: Ratio | None = None,
        layout: Annotated[str, choice("flat", "trefoil")] | None = None,
        spacing: Length | None = None,
        depth: Length | None = None,
        wires: Names | None = None,
        bonding: Annotated[str, choice(*get_args(Bonding))] | None = None,
        earthing: ResistanceOrZero | None = None,
        major_sections: Annotated[Whole, Form("count", most=MOST_MAJOR_SECTIONS)] | None = None,
        impedance: Resistance | None = None,
        velocity: Velocity | None = None,
        loss: LossPerLength | None = None,
        at: Frequency | None = None,
    ) -> None: ...

    def _check(self) -> None:
        ends_and_length(self._tag)


def read_cable_medium(
    user: Tag, library: Library
) -> tuple[CableSystem | SimpleCable, tuple[str, ...]]:
    """The medium of a <cable>, and the names of its cores."""
    cores = user.children("core")
    names = tuple(core.name("name") for core in cores) or user.names("wires", ("A", "B", "C"))
    if not 0 < len(names) <= MOST_CABLES:
        raise user.error(f"there are {len(names)} cores", f"Give 1 to {MOST_CABLES}.")
    for index, name in enumerate(names):
        check_wire_name(cores[index] if cores else user, name, list(names[:index]))
    if not user.has("type"):
        return _rated_cable(user, len(names)), names

    user.forbid(*RATINGS, because="beside type, from which it is computed")
    cable = read_cable_type(library.find(user, "type", "cable-type"))
    if cores:
        user.forbid(*_LAYOUT, "wires", because="beside <core> elements")
        places = [(c.value("x"), c.value("depth")) for c in cores]
    else:
        places = _laid_out(user, len(names), 2 * cable.radius)
    for index, name in enumerate(names):
        earlier = dict(zip(names[:index], places, strict=False))
        _check_place(cores[index] if cores else user, name, places[index], earlier, cable.radius)
    permittivity = user.value("earth-permittivity", SOIL_PERMITTIVITY)
    if not 1 <= permittivity <= _MOST_PERMITTIVITY:
        raise user.error(
            f"earth-permittivity is {permittivity:g}",
            f"It is relative, from 1 to {_MOST_PERMITTIVITY}: about 10 for soil, 81 for water.",
        )
    return CableSystem(cable, tuple(places), user.value("earth"), permittivity), names


def _rated_cable(user: Tag, count: int) -> SimpleCable:
    if not any(map(user.has, RATINGS)):
        raise user.error(
            "the cable is not described",
            "Give a type (see `hfpath catalog`), or impedance, velocity, loss and at.",
        )
    buried = "earth", "earth-permittivity", "bonding", "earthing", "major-sections"
    user.forbid(*_LAYOUT, *buried, because="without a type")
    for core in user.children("core"):
        raise core.error("a position has no meaning without a type", 'Name the cores in wires="".')
    impedance = user.value("impedance")
    return SimpleCable(count, impedance, read_velocity(user, None), *read_loss(user))


def _laid_out(user: Tag, count: int, diameter: float) -> list[tuple[float, float]]:
    spacing, depth = user.value("spacing", diameter), user.value("depth", 1.5)
    if user.value("layout", "flat") == "flat":
        return [((index - (count - 1) / 2) * spacing, depth) for index in range(count)]
    if count != 3:
        raise user.error(f"a trefoil has 3 cables, not {count}", "Place each with a <core>.")
    drop = spacing / math.sqrt(12)
    return [(-spacing / 2, depth + drop), (0.0, depth - 2 * drop), (spacing / 2, depth + drop)]


def _check_place(
    tag: Tag,
    name: str,
    place: tuple[float, float],
    others: dict[str, tuple[float, float]],
    radius: float,
) -> None:
    x, depth = place
    if not radius <= depth <= _DEEPEST:
        raise tag.error(
            f"cable {quote(name)} " + ("is not buried" if depth < radius else "lies too deep"),
            f"Its axis is {depth:.4g} m down; it must be {radius:.4g} to {_DEEPEST:g} m.",
        )
    for other, (other_x, other_depth) in others.items():
        names = f"cables {quote(other)} and {quote(name)}"
        if math.hypot(x - other_x, depth - other_depth) < 2 * radius * (1 - 1e-9):
            raise tag.error(
                f"{names} overlap", f"Keep their axes {2 * radius:.6g} m apart or more."
            )
        if abs(x - other_x) > WIDEST_RATIO * (depth + other_depth):
            raise tag.error(
                f"{names} are over {WIDEST_RATIO} times the sum of their depths apart",
                "Check the units; describe cables that far apart as separate cables.",
            )


def read_cable(tag: Tag, library: Library) -> CableLine:
    name, start, end, length = ends_and_length(tag)
    medium, wires = read_cable_medium(tag, library)
    bonding: Bonding = tag.value("bonding", "both-ends")
    major_sections = tag.value("major-sections", 1)
    if bonding != "crossed":
        tag.forbid("major-sections", because="unless the sheaths are crossed")
    elif len(wires) % 3:
        raise tag.error("cross-bonding needs cables in threes", "Bond at one end or both.")
    elif length < 3 * major_sections * 2 * SHORTEST_LINE:
        raise tag.error("the cable is too short to cross its sheaths", "Check its length.")
    earthing = tag.value("earthing", 0.0)
    return CableLine(
        name, start, end, length, medium, wires, bonding, earthing, major_sections, tag.address
    )
