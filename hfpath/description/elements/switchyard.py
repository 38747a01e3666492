"""A station as it is built: its busbar, the apparatus on it, and the other lines."""

from __future__ import annotations

from typing import Annotated

from hfpath.description.attributes import (
    Capacitance,
    Distance,
    Form,
    Inductance,
    Length,
    Name,
    Resistance,
    Resistivity,
    Whole,
)
from hfpath.description.elements.components import ComponentReference, find_component
from hfpath.description.elements.element import Element
from hfpath.description.library import Library
from hfpath.description.tags import Tag
from hfpath.models.layout import MODE_IMPEDANCE
from hfpath.models.path import SHORTEST_LINE
from hfpath.models.switchyard import BusbarRun, OutgoingLines, StationApparatus

_IN_SERIES = ("resistance", "inductance", "capacitance")
_EARTH_MODE_RATIO = 1.7  # typical of a line's earth mode against its inter-phase modes
_MOST_SPACING = 5  # times the height; the earth integral fails on far wider rows of busbars


class Busbar(Element):
    """The length of a station's busbars, which run side by side at one height.

    Parameters
    ----------
    length
        In m. The station's own ``capacitance``, ``impedance`` and ``circuit`` are at its start.
    height, spacing
        Above the ground and between neighbours, in m; 8 and 4 by default.
    diameter
        Of each, in m; 30 mm by default. They are of aluminium.
    earth
        The resistivity under them, in ohm*m; 10 by default, for soil with an earthing grid.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.Busbar("200 m").length
    200.0
    """

    def __init__(
        self,
        length: Length,
        *,
        height: Length | None = None,
        spacing: Length | None = None,
        diameter: Length | None = None,
        earth: Resistivity | None = None,
    ) -> None: ...


class Apparatus(Element):
    """A transformer, a CVT or anything else from each of a station's busbars to earth.

    Parameters
    ----------
    name
        For addresses, such as ``east.T1.distance``.
    use
        Any component with two pins, such as ``typical CVT`` or a measured impedance.
    resistance, inductance, capacitance
        In place of that, any of these in series; in ohm, H and F.
    distance
        Along the station's ``Busbar``, in m; 0 by default.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.Apparatus("T1", use="typical power transformer", distance="200 m").distance
    200.0
    """

    def __init__(
        self,
        name: Name | None = None,
        *,
        use: ComponentReference | None = None,
        resistance: Resistance | None = None,
        inductance: Inductance | None = None,
        capacitance: Capacitance | None = None,
        distance: Distance | None = None,
    ) -> None: ...

    def _check(self) -> None:
        _check_apparatus(self._tag)


class OutgoingLine(Element):
    """Other lines on a station's busbars, by their surge impedance: untrapped, and with no echo.

    Parameters
    ----------
    name
        For addresses, such as ``east.north.count``.
    count
        Of like lines; 1 by default.
    impedance
        Of each phase to a wave between phases, in ohm; 380 by default.
    earth_mode_impedance
        Of each phase to a wave on all phases together, in ohm; by default 1.7 times that.
    distance
        Along the station's ``Busbar``, in m; 0 by default.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.OutgoingLine(count=3).count
    3
    """

    def __init__(
        self,
        name: Name | None = None,
        *,
        count: Annotated[Whole, Form("count", most=100)] | None = None,
        impedance: Resistance | None = None,
        earth_mode_impedance: Resistance | None = None,
        distance: Distance | None = None,
    ) -> None: ...


def read_busbar(station: Tag) -> BusbarRun | None:
    if (tag := station.child("busbar")) is None:
        return None
    run = BusbarRun(
        length=tag.value("length"),
        height=tag.value("height", 8.0),
        spacing=tag.value("spacing", 4.0),
        diameter=tag.value("diameter", 0.03),
        earth=tag.value("earth", 10.0),
        address=tag.address,
    )
    if run.length < SHORTEST_LINE:
        raise tag.error(f"length is under {SHORTEST_LINE:g} m", "Check the unit.")
    if run.diameter >= min(run.spacing, run.height):
        raise tag.error(
            "the busbars are too thick for their spacing or height", "Check the diameter's unit."
        )
    if run.spacing > _MOST_SPACING * run.height:
        raise tag.error(f"spacing is over {_MOST_SPACING} times the height", "Check their units.")
    return run


def along_busbar(tag: Tag, busbar: BusbarRun | None) -> float:
    if busbar is None:
        if tag.has("distance"):
            raise tag.error("a distance needs a busbar", 'Add <busbar length="..."/>.')
        return 0.0
    distance: float = tag.value("distance", 0.0)
    if distance > busbar.length:
        raise tag.error(
            "distance lies beyond the end of the busbar",
            f"Give at most {tag.length_text(busbar.length)}.",
        )
    return distance


def _check_apparatus(tag: Tag) -> None:
    if tag.has("use"):
        tag.forbid(*_IN_SERIES, because="beside use")
    elif not any(map(tag.has, _IN_SERIES)):
        raise tag.error(
            "it has no impedance",
            'Give use="typical CVT" or another component, or any of resistance, inductance and '
            "capacitance.",
        )


def read_apparatus(
    tag: Tag, name: str, busbar: BusbarRun | None, library: Library
) -> StationApparatus:
    _check_apparatus(tag)
    return StationApparatus(
        name,
        resistance=tag.optional("resistance"),
        inductance=tag.optional("inductance"),
        capacitance=tag.optional("capacitance"),
        component=find_component(tag, "use", library) if tag.has("use") else None,
        distance=along_busbar(tag, busbar),
        address=tag.address,
    )


def read_outgoing(tag: Tag, name: str, busbar: BusbarRun | None) -> OutgoingLines:
    impedance = tag.value("impedance", MODE_IMPEDANCE)
    earth_mode = tag.value("earth-mode-impedance", _EARTH_MODE_RATIO * impedance)
    if earth_mode < impedance:
        raise tag.error(
            "earth-mode-impedance is below impedance",
            "On a line it is higher, and on screened cables the two are equal.",
        )
    distance = along_busbar(tag, busbar)
    return OutgoingLines(name, tag.value("count", 1), impedance, earth_mode, distance, tag.address)
