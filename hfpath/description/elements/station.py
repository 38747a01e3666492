"""Stations and joints: what stands behind the traps of a place."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, get_args

from hfpath.description.attributes import (
    NAME,
    Capacitance,
    Name,
    ResistanceOrZero,
    choice,
)
from hfpath.description.elements.components import ComponentReference, find_component
from hfpath.description.elements.element import Element
from hfpath.description.library import Library
from hfpath.description.names import default_name, pick
from hfpath.description.tags import Tag
from hfpath.errors import quote
from hfpath.models.layout import bundle_name
from hfpath.models.path import (
    LineBay,
    Substation,
    SwitchState,
)

SwitchPosition = Annotated[str, choice(*get_args(SwitchState))]


class Bay(Element):
    """The switch between a place and a station's busbars.

    Parameters
    ----------
    at
        The place.
    state
        ``in-service``, ``open`` or ``earthed``; by default the station's.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.Bay("mid west", state="open").state
    'open'
    """

    def __init__(self, at: Name, *, state: SwitchPosition | None = None) -> None: ...


class Station(Element):
    """Busbars behind the traps of a place, with a switch for each line.

    A station in service needs its impedance to earth: ``capacitance``, ``impedance`` and
    ``circuit`` lie in parallel from each busbar.

    Parameters
    ----------
    at
        The place. For several, give a ``Bay`` for each instead.
    *children
        Its bays.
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
        at: Annotated[str | Bay, NAME] | None = None,
        *children: Bay,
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

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.Joint("line end", "cable start").to
    'cable start'
    """

    def __init__(self, from_: Name, to: Name, *, name: Name | None = None) -> None: ...


@dataclass
class StationReader:
    """Reads stations and joints against the places that the lines have made."""

    places: Mapping[str, Mapping[str, bool]]
    library: Library
    _bays: dict[str, Tag] = field(default_factory=dict)

    def _bay(self, tag: Tag, attribute: str, state: SwitchState) -> LineBay:
        place = pick(tag, "place", tag.name(attribute), self.places)
        if place in self._bays:
            raise tag.error(
                f"{quote(place)} already has a station or joint, on {self._bays[place].where}",
                "A place has one switch: give each line that is switched its own place.",
            )
        self._bays[place] = tag
        return LineBay(place, tag.value("state", state))

    def station(self, tag: Tag) -> Substation:
        if tag.kind == "joint":
            bays = (self._bay(tag, "from", "in-service"), self._bay(tag, "to", "in-service"))
            self._check_phases_meet(tag, bays)
            return Substation(default_name(tag), bays, address=tag.address)
        state: SwitchState = tag.value("state", "in-service")
        if tag.children("bay"):
            tag.forbid("at", because="beside <bay>")
        station = Substation(
            default_name(tag),
            tuple(self._bay(bay, "at", state) for bay in tag.children("bay") or [tag]),
            tag.optional("capacitance"),
            tag.optional("impedance"),
            find_component(tag, "circuit", self.library) if tag.has("circuit") else None,
            tag.address,
        )
        self._check_phases_meet(tag, station.bays)
        loaded = any(map(tag.has, ("capacitance", "impedance", "circuit")))
        if not loaded and any(bay.state == "in-service" for bay in station.bays):
            raise tag.error(
                "a station in service needs its impedance to earth",
                'Give capacitance="5 nF" (a small station), impedance or circuit; '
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
