"""Stations and joints: what stands behind the traps of a place."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, get_args

from hfpath.description.attributes import (
    NAME,
    Capacitance,
    Distance,
    Name,
    ResistanceOrZero,
    choice,
)
from hfpath.description.element_addresses import child_steps
from hfpath.description.elements.components import ComponentReference, find_component
from hfpath.description.elements.element import Element
from hfpath.description.elements.switchyard import (
    Apparatus,
    Busbar,
    OutgoingLine,
    along_busbar,
    read_apparatus,
    read_busbar,
    read_outgoing,
)
from hfpath.description.library import Library
from hfpath.description.names import NameRegister, default_name, pick
from hfpath.description.tags import Tag
from hfpath.errors import quote
from hfpath.models.layout import bundle_name
from hfpath.models.path import (
    LineBay,
    Substation,
    SwitchState,
)
from hfpath.models.switchyard import BusbarRun
from hfpath.models.topology import is_bare

SwitchPosition = Annotated[str, choice(*get_args(SwitchState))]


class Bay(Element):
    """The switch between a place and a station's busbars.

    Parameters
    ----------
    at
        The place.
    state
        ``in-service``, ``open`` or ``earthed``; by default the station's.
    distance
        Along the station's ``Busbar``, in m; 0 by default.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.Bay("mid west", state="open").state
    'open'
    """

    def __init__(
        self, at: Name, *, state: SwitchPosition | None = None, distance: Distance | None = None
    ) -> None: ...


class Station(Element):
    """Busbars behind the traps of a place, with a switch for each line.

    A station in service needs its impedance to earth: ``capacitance``, ``impedance`` and
    ``circuit`` lie in parallel from each busbar. Or describe it as it is built, with a ``Busbar``,
    each ``Apparatus`` and the ``OutgoingLine``.

    Parameters
    ----------
    at
        The place. For several, give a ``Bay`` for each instead.
    *children
        Its bays, its busbar, and what stands on that.
    name
        By default its first place.
    state
        ``in-service`` (default), ``open`` or ``earthed``.
    capacitance
        In F; a small station has about 5 nF.
    impedance
        A resistance, in ohm.
    circuit
        Any component with two pins.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.Station("east", capacitance="5 nF").capacitance
    5e-09
    >>> len(hf.Station(hf.Bay("mid west"), hf.Bay("mid east"), capacitance=5e-9).children)
    2
    """

    def __init__(
        self,
        at: Annotated[str | Bay | Busbar | Apparatus | OutgoingLine, NAME] | None = None,
        *children: Bay | Busbar | Apparatus | OutgoingLine,
        name: Name | None = None,
        state: SwitchPosition | None = None,
        capacitance: Capacitance | None = None,
        impedance: ResistanceOrZero | None = None,
        circuit: ComponentReference | None = None,
    ) -> None: ...


class Joint(Element):
    """Two places joined phase by phase, so that traps and a bypass fit between them.

    Parameters
    ----------
    from_, to
        The places.
    name
        ``FROM-TO`` by default.
    state, to_state
        Of a switch at the first place, and at the second; ``in-service`` by default.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.Joint("line end", "cable start").to
    'cable start'
    """

    def __init__(
        self,
        from_: Name,
        to: Name,
        *,
        name: Name | None = None,
        state: SwitchPosition | None = None,
        to_state: SwitchPosition | None = None,
    ) -> None: ...


def switches_in(root: Tag) -> dict[str, tuple[Tag, str]]:
    """By place, the element and the attribute that hold the position of its switch."""
    found: dict[str, tuple[Tag, str]] = {}
    for joint in root.children("joint"):
        found |= {joint.name("from"): (joint, "state"), joint.name("to"): (joint, "to-state")}
    for station in root.children("station"):
        found |= {bay.name("at"): (bay, "state") for bay in station.children("bay") or [station]}
    return found


@dataclass
class StationReader:
    """Reads stations and joints against the places that the lines have made."""

    places: Mapping[str, Mapping[str, bool]]
    library: Library
    _bays: dict[str, Tag] = field(default_factory=dict)

    def _place(self, tag: Tag, attribute: str) -> str:
        place = pick(tag, "place", tag.name(attribute), self.places)
        if place in self._bays:
            raise tag.error(
                f"{quote(place)} already has a station or joint, on {self._bays[place].where}",
                "A place has one switch: give each line that is switched its own place.",
            )
        self._bays[place] = tag
        return place

    def _bay(self, tag: Tag, state: SwitchState, busbar: BusbarRun | None) -> LineBay:
        distance = along_busbar(tag, busbar) if tag.kind == "bay" else 0.0
        return LineBay(self._place(tag, "at"), tag.value("state", state), distance)

    def station(self, tag: Tag) -> Substation:
        if tag.kind == "joint":
            bays = (
                LineBay(self._place(tag, "from"), tag.value("state", "in-service")),
                LineBay(self._place(tag, "to"), tag.value("to-state", "in-service")),
            )
            self._check_phases_meet(tag, bays)
            return Substation(default_name(tag), bays, address=tag.address)
        state: SwitchState = tag.value("state", "in-service")
        if tag.children("bay"):
            tag.forbid("at", because="beside <bay>")
        names = NameRegister("apparatus")
        for child in tag.children("apparatus", "outgoing-line"):
            if child.has("name"):
                names.claim(child, child.name("name"))
        busbar, steps = read_busbar(tag), child_steps(tag)
        station = Substation(
            default_name(tag),
            tuple(self._bay(bay, state, busbar) for bay in tag.children("bay") or [tag]),
            tag.optional("capacitance"),
            tag.optional("impedance"),
            find_component(tag, "circuit", self.library) if tag.has("circuit") else None,
            tag.address,
            busbar,
            tuple(
                read_apparatus(each, steps[each], busbar, self.library)
                for each in tag.children("apparatus")
            ),
            tuple(
                read_outgoing(each, steps[each], busbar) for each in tag.children("outgoing-line")
            ),
        )
        self._check_phases_meet(tag, station.bays)
        if is_bare(station) and any(bay.state == "in-service" for bay in station.bays):
            raise tag.error(
                "a station in service needs its impedance to earth",
                'Give capacitance="5 nF" (a small station), impedance, circuit or <apparatus>; '
                'or state="open" or "earthed".',
            )
        return station

    def _check_phases_meet(self, tag: Tag, bays: tuple[LineBay, ...]) -> None:
        phases = [
            {bundle_name(w) for w, is_phase in self.places[b.place].items() if is_phase}
            for b in bays
        ]
        for bay, own in zip(bays[1:], phases[1:], strict=True):
            if not own & phases[0]:
                raise tag.error(
                    f"{quote(bay.place)} and {quote(bays[0].place)} have no phase name in common",
                    "Phases are joined by name: name them alike.",
                )
