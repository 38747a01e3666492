"""An overhead line, with its ice, its spans and the routes of its wires."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise
from typing import Annotated

from hfpath.description.attributes import (
    REFERENCE,
    Distance,
    Form,
    Length,
    Name,
    Names,
    Ratio,
    Resistivity,
    Value,
    choice,
)
from hfpath.description.elements.components import ComponentReference, find_component
from hfpath.description.elements.element import Element
from hfpath.description.elements.line_spans import (
    ScheduleReader,
    Spans,
    has_schedule,
    read_equal_spans,
)
from hfpath.description.elements.tower import (
    ConductorReference,
    Tower,
    check_wire_name,
    read_order,
    read_tower,
)
from hfpath.description.library import Library
from hfpath.description.names import default_name, pick_wires, with_bundle_names
from hfpath.description.tags import Tag
from hfpath.errors import quote
from hfpath.models import layout, surveyed
from hfpath.models.equipment.roles import TRAP
from hfpath.models.lines.construction import (
    CrossSection,
    Earth,
    IceSleeve,
)
from hfpath.models.path import (
    SHORTEST_LINE,
    IcedStretch,
    OverheadLine,
    WireRoute,
)

_MOST_PERMITTIVE_EARTH = 1000
_ICE_DENSITY = {"ice": IceSleeve.density, "rime": 300.0}
_ANY_EARTH = 100.0  # ohm*m, until a tower schedule has been read
_TEMPERATURES = (-70.0, 200.0)


class Ice(Element):
    """Ice or rime on all or part of a line.

    Parameters
    ----------
    thickness
        Of the sleeve on each wire, in m.
    kind
        ``ice`` (917 kg/m3, the default) or ``rime`` (300 kg/m3).
    density
        In kg/m3, in place of the kind's.
    start, length
        Where it lies, in m; by default on the whole line.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.Ice(thickness="10 mm", length="30 km").length
    30000.0
    """

    def __init__(
        self,
        thickness: Distance,
        *,
        kind: Annotated[str, choice(*_ICE_DENSITY)] | None = None,
        density: Annotated[Value, Form("quantity", "kg/m3")] | None = None,
        start: Distance | None = None,
        length: Distance | None = None,
    ) -> None: ...


class Route(Element):
    """Wires of a line that end at places of their own, such as a second circuit.

    Parameters
    ----------
    from_, to
        Their places; by default the line's.
    wires
        Which wires.
    as_
        Their names at those places.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.Route("north", "south", wires=["A2", "B2", "C2"], as_="A B C").as_
    ('A', 'B', 'C')
    """

    def __init__(
        self,
        from_: Name | None = None,
        to: Name | None = None,
        *,
        wires: Names,
        as_: Names | None = None,
    ) -> None: ...


class Line(Element):
    """An overhead line between two places.

    Lines that meet at a place are joined wire by wire, by name. ``place.wire`` is a node.

    Parameters
    ----------
    from_, to
        The places at its ends.
    *children
        Its ice, spans and routes.
    tower
        A tower or its id. This, the length and the earth are needed, unless a tower schedule
        gives them: see ``Spans``.
    length
        In m.
    earth
        The soil's resistivity, in ohm*m.
    name
        ``FROM-TO`` by default.
    conductor
        Replaces the tower's phase conductor.
    earth_permittivity
        Relative, about 10 for soil. It matters over rock and at the top of the band.
    earth_depth
        For two layers of soil: the thickness of the upper one, in m.
    earth_below
        The resistivity of the lower one, in ohm*m.
    phases
        The wire at each tower position, in the tower's order.
    transposition
        ``standard`` cuts the line in thirds: A B C, B C A, C A B.
    temperature
        Of the wires, in degC. It changes their sag and resistance.
    trap
        A line trap in the line itself, as in a branch.
    trapped
        The wires that have it.
    trap_distance
        How far from the start it hangs, in m; 0 by default.

    Examples
    --------
    >>> import hfpath as hf
    >>> line = hf.Line("west", "east", tower="220 kV flat", length="80 km", earth=100)
    >>> line.length
    80000.0
    """

    def __init__(
        self,
        from_: Name,
        to: Name,
        *children: Ice | Spans | Route,
        tower: Annotated[str | Tower, REFERENCE] | None = None,
        length: Length | None = None,
        earth: Resistivity | None = None,
        name: Name | None = None,
        conductor: ConductorReference | None = None,
        earth_permittivity: Ratio | None = None,
        earth_depth: Length | None = None,
        earth_below: Resistivity | None = None,
        phases: Names | None = None,
        transposition: Annotated[str, choice("none", "standard")] | None = None,
        temperature: Annotated[Value, Form("quantity", "degC", "any")] | None = None,
        trap: ComponentReference | None = None,
        trapped: Names | None = None,
        trap_distance: Distance | None = None,
    ) -> None: ...

    def _check(self) -> None:
        tag = self._tag
        if has_schedule(tag):
            ends_and_length(tag, SHORTEST_LINE)
            read_earth(tag, _ANY_EARTH)
        else:
            tag.text("tower")
            _read_ice(tag, ends_and_length(tag)[-1])
            read_earth(tag)
        _read_temperature(tag)


class Branch(Line):
    """A branch line. It is a ``Line`` by another name.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.Branch("tee", "mill", tower="110 kV flat", length=7500, earth=100).to
    'mill'
    """


def ends_and_length(tag: Tag, usual: float | None = None) -> tuple[str, str, str, float]:
    start, end, length = tag.name("from"), tag.name("to"), tag.value("length", usual)
    if start == end:
        raise tag.error(f"it starts and ends at {quote(start)}", "Give two different places.")
    if length < SHORTEST_LINE:
        raise tag.error(f"length is under {SHORTEST_LINE:g} m", "Check the unit.")
    return default_name(tag), start, end, length


def distance_along(tag: Tag, attribute: str, length: float, default: float | None = None) -> float:
    distance = tag.value(attribute, default)
    if distance > length:
        raise tag.error(
            f"{attribute} lies beyond the end of the line",
            f"Give at most {tag.length_text(length)}.",
        )
    return distance


def read_line(tag: Tag, library: Library) -> OverheadLine:
    rows, schedule = None, None
    if has_schedule(tag):
        rows = ScheduleReader(tag, library, read_earth(tag, _ANY_EARTH))
        schedule, tower, earth, order = rows.schedule(), rows.tower, rows.earth, rows.order
        name, start, end, _ = ends_and_length(tag, SHORTEST_LINE)
        length = schedule.towers[-1]
    else:
        name, start, end, length = ends_and_length(tag)
        tower, earth = read_tower(tag, library), read_earth(tag)
        order = read_order(tag, tower)
    line = OverheadLine(
        name,
        start,
        end,
        length,
        tower,
        earth,
        order=order,
        transposed=_read_transposition(tag, tower),
        temperature=_read_temperature(tag),
        ice=_read_ice(tag, length),
        spans=read_equal_spans(tag, tower, length),
        routes=_read_routes(tag, tower, start, end),
        schedule=schedule,
        address=tag.address,
    )
    for index, uniform in surveyed.unlike_spans(line):
        with (rows.row_tag(index) if rows else tag).blamed():
            surveyed.check_clearances(uniform)
    _check_ends(tag, line)
    if not tag.has("trap"):
        tag.forbid("trapped", "trap-distance", because="without trap")
        return line
    conductors = with_bundle_names(end.conductor for end in layout.ends(line))
    return replace(
        line,
        trap=find_component(tag, "trap", library, TRAP),
        trapped=pick_wires(tag, "trapped", conductors, "on this line"),
        trap_distance=distance_along(tag, "trap-distance", length, 0.0),
    )


def read_earth(user: Tag, usual: float | None = None) -> Earth:
    permittivity = user.value("earth-permittivity") if user.has("earth-permittivity") else None
    if permittivity is not None and not 1 <= permittivity <= _MOST_PERMITTIVE_EARTH:
        raise user.error(
            f"earth-permittivity is {permittivity:g}",
            f"It is relative, from 1 to {_MOST_PERMITTIVE_EARTH}: about 10 for soil, 81 for water.",
        )
    if user.has("earth-depth") != user.has("earth-below"):
        raise user.error(
            "the second layer of earth is half described",
            "Give both earth-depth, the upper layer's thickness, and earth-below, a resistivity.",
        )
    return Earth(
        user.value("earth", usual),
        permittivity,
        user.optional("earth-depth"),
        user.optional("earth-below"),
    )


def _read_transposition(tag: Tag, tower: CrossSection) -> bool:
    transposed = tag.value("transposition", "none") == "standard"
    count = sum(wire.role == "phase" for wire in tower.wires)
    if transposed and (count % 3 or not count):
        raise tag.error(
            f"the standard cycle needs phases in threes, and the tower has {count}",
            "Write a line for each step, each with its own phases.",
        )
    return transposed


def _read_temperature(tag: Tag) -> float | None:
    temperature = tag.optional("temperature")
    low, high = _TEMPERATURES
    if temperature is not None and not low <= temperature <= high:
        raise tag.error(f"temperature is {temperature:g} degC", f"Give {low:g} to {high:g} degC.")
    return temperature


def _read_ice(line: Tag, line_length: float) -> tuple[IcedStretch, ...]:
    found = []
    for tag in line.children("ice"):
        usual = _ICE_DENSITY[tag.value("kind", "ice")]
        ice = IceSleeve(
            tag.value("thickness"),
            tag.value("density", usual),
        )
        if ice.density > IceSleeve.density:
            raise tag.error(
                "density is above solid ice's", f"Give at most {IceSleeve.density:g} kg/m3."
            )
        start = distance_along(tag, "start", line_length, 0.0)
        room = round(line_length - start, 6)
        if ice.thickness:
            found.append((IcedStretch(ice, start, distance_along(tag, "length", room, room)), tag))
    found.sort(key=lambda pair: pair[0].start)
    for (first, _), (second, tag) in pairwise(found):
        if round(first.start + first.length, 6) > second.start:
            raise tag.error("this ice overlaps another stretch", "Set start and length apart.")
    return tuple(stretch for stretch, _ in found)


def _read_routes(line: Tag, tower: CrossSection, start: str, end: str) -> tuple[WireRoute, ...]:
    free = [wire.name for wire in tower.wires if wire.terminals()]
    routes = []
    for tag in line.children("route"):
        wires = pick_wires(tag, "wires", free, "left to route")
        free = [name for name in free if name not in wires]
        names = tag.names("as", wires)
        if len(names) != len(wires):
            raise tag.error("as must rename each wire", f"Give {len(wires)} names.")
        for index, name in enumerate(names):
            check_wire_name(tag, name, list(names[:index]))
        routes.append(WireRoute(wires, tag.name("from", start), tag.name("to", end), names))
    return tuple(routes)


def _check_ends(tag: Tag, line: OverheadLine) -> None:
    taken = set()
    for end in layout.ends(line):
        for place in {end.start, end.end}:
            if (place, end.wire) in taken:
                raise tag.error(
                    f"two wires have the same name {quote(end.wire)} at {quote(place)}",
                    "Give the route its own from and to, or other names.",
                )
            taken.add((place, end.wire))
        if end.start == end.end:
            raise tag.error(
                f"wire {quote(end.conductor)} starts and ends at {quote(end.start)}",
                "Give its route two different places.",
            )
