"""A tower: its own wires, and other towers beside it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Annotated, get_args

from hfpath.description.attributes import (
    REFERENCE,
    Coordinate,
    Distance,
    Flag,
    Form,
    Length,
    Name,
    Text,
    Voltage,
    Whole,
    choice,
)
from hfpath.description.elements.conductor import Conductor, read_conductor
from hfpath.description.elements.element import Element
from hfpath.description.library import Library
from hfpath.description.names import pick_wires
from hfpath.description.tags import Tag
from hfpath.errors import quote
from hfpath.models.lines.construction import (
    CrossSection,
    RoundConductor,
    TowerWire,
    WireRole,
    check_wire,
)
from hfpath.models.mains_phases import PHASES, phases_by_name

MOST_CIRCUIT_WIRES = 24
MOST_SUBCONDUCTORS = 128
LARGEST_BUNDLE = 12
DEEPEST_NESTING = 4
SPANS = (10.0, 5000.0)
HIGHEST_WIRE = 500.0

_WIDEST_SPACING = 3.0
# A tower may leave its phase conductor to the lines that use it.
_ANY_CONDUCTOR = RoundConductor("given by the line", 1e-6, 2.83e-8)


ConductorReference = Annotated[str | Conductor, REFERENCE]
Bundle = Annotated[Whole, Form("count", most=LARGEST_BUNDLE)]


class Wire(Element):
    """One position on a tower: a phase or a ground wire, single or a bundle.

    Parameters
    ----------
    name
        Any text without ``. , ; /``. Lines join by their wires' names.
    x, height
        Of the wire or the bundle's centre at the tower, in m.
    conductor
        By default the tower's.
    sag
        At 20 degC, in m; by default the tower's, or none. The working height is ``height - 0.75
        sag``.
    role
        ``phase`` (default); ``earthed``, a ground wire with no nodes; or ``insulated``, a ground
        wire that can be coupled to.
    bundle
        The number of subconductors.
    spacing
        Between neighbouring subconductors, in m.
    insulated_spacers
        Makes each subconductor a wire of its own: ``B/1``, ``B/2`` and on.
    phase
        Its phase of the mains, for busbars and corona: ``A``, ``B`` or ``C``. By default the name
        tells, if it is a usual one: A B C, R Y B, U V W, R S T or L1 L2 L3, with any circuit's
        number before or after.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.Wire("A", x=-5.8, height="32 ft", conductor="Drake").height
    9.7536
    """

    def __init__(
        self,
        name: Name,
        *,
        x: Coordinate,
        height: Coordinate,
        conductor: ConductorReference | None = None,
        sag: Distance | None = None,
        role: Annotated[str, choice(*get_args(WireRole))] | None = None,
        bundle: Bundle | None = None,
        spacing: Length | None = None,
        insulated_spacers: Flag | None = None,
        phase: Annotated[str, choice(*PHASES)] | None = None,
    ) -> None: ...


class Beside(Element):
    """Another tower that stands beside this one, for lines in one corridor.

    Parameters
    ----------
    tower
        The other tower, or its id.
    x
        How far its wires are shifted sideways, in m.
    suffix
        Added to the names of its wires.
    conductor
        Replaces its phase conductor.

    Examples
    --------
    >>> import hfpath as hf
    >>> pair = hf.Tower(
    ...     "corridor", hf.Beside("220 kV flat", x=0), hf.Beside("220 kV flat", x=40, suffix="2")
    ... )
    >>> pair.children[1].x
    40.0
    """

    def __init__(
        self,
        tower: Annotated[str | Tower, REFERENCE],
        *,
        x: Coordinate,
        suffix: Name | None = None,
        conductor: ConductorReference | None = None,
    ) -> None: ...


class Tower(Element):
    """A line's cross-section.

    Parameters
    ----------
    id
        The name by which lines refer to it.
    *children
        Its wires, and towers beside it.
    voltage
        Rated, line to line, in V. The hand method and corona noise need it.
    span
        The distance between towers, in m. A line's ``temperature`` and ``Spans`` need it.
    conductor
        The default for its wires.
    sag
        The default for its wires, in m.
    bundle
        The default for its phases.
    spacing
        The default for its phases, in m.
    source
        Where the figures come from.

    Examples
    --------
    >>> import hfpath as hf
    >>> wires = [hf.Wire(name, x=x, height=12) for name, x in zip("ABC", (-6, 0, 6))]
    >>> hf.Tower("flat", *wires, conductor="Drake", voltage="230 kV").voltage
    230000.0
    """

    def __init__(
        self,
        id: Name,
        *children: Wire | Beside,
        voltage: Voltage | None = None,
        span: Length | None = None,
        conductor: ConductorReference | None = None,
        sag: Distance | None = None,
        bundle: Bundle | None = None,
        spacing: Length | None = None,
        source: Text | None = None,
    ) -> None: ...


def named_conductor(user: Tag, library: Library) -> RoundConductor | None:
    if not user.has("conductor"):
        return None
    definition = library.find(user, "conductor", "conductor")
    if definition not in library.conductors:
        library.conductors[definition] = read_conductor(definition)
    return library.conductors[definition]


@dataclass(frozen=True)
class Phases:
    """A conductor that ``replaces`` that of every phase, and one for phases that name none."""

    replaces: RoundConductor | None = None
    fallback: RoundConductor | None = None


def build_tower(
    tag: Tag, library: Library, phases: Phases, within: tuple[Tag, ...] = ()
) -> CrossSection:
    """``within`` are the towers being read, which hold this one."""
    wires: list[TowerWire] = []
    voltage, span = tag.optional("voltage"), tag.optional("span")
    if span is not None and not SPANS[0] <= span <= SPANS[1]:
        raise tag.error(
            f"span is {tag.length_text(span)}", f"Give {' to '.join(map(tag.length_text, SPANS))}."
        )
    if tag.children("beside") and not tag.children("wire"):
        tag.forbid("conductor", "sag", "bundle", "spacing", because="without wires of its own")
    for child in tag.children():
        if child.kind == "wire":
            _add(wires, _read_wire(child, tag, library, phases), child)
            continue
        neighbour = _read_neighbour(child, library, phases, (*within, tag))
        voltage, span = voltage or neighbour.voltage, span or neighbour.span
        for wire in _moved(neighbour, child):
            _add(wires, wire, child)
    if not any(wire.terminals() for wire in wires):
        raise tag.error(
            "the tower has no wire that could carry a signal",
            'Add a <wire> whose role is not "earthed".',
        )
    return CrossSection(tag.name("id"), tuple(wires), voltage, span)


def _read_neighbour(
    beside: Tag, library: Library, phases: Phases, within: tuple[Tag, ...]
) -> CrossSection:
    definition = library.find(beside, "tower", "tower")
    if definition in within:
        raise beside.error(
            f"tower {quote(definition.name('id'))} would stand beside itself without end",
            "Name a tower that does not hold this one.",
        )
    if len(within) >= DEEPEST_NESTING:
        raise beside.error(
            f"towers are nested over {DEEPEST_NESTING} deep", "List them all in one <tower>."
        )
    own = named_conductor(beside, library)
    return build_tower(
        definition, library, replace(phases, replaces=phases.replaces or own), within
    )


def _moved(tower: CrossSection, beside: Tag) -> Iterator[TowerWire]:
    shift = beside.value("x")
    suffix = beside.name("suffix", "")
    named = phases_by_name([wire.name for wire in tower.wires if wire.role == "phase"])
    for wire in tower.wires:
        yield replace(
            wire,
            name=wire.name + suffix,
            x=wire.x + shift,
            voltage=wire.voltage or tower.voltage,
            named_phase=wire.named_phase or named.get(wire.name),
        )


def _read_wire(tag: Tag, tower: Tag, library: Library, phases: Phases) -> TowerWire:
    role = tag.value("role", "phase")

    def stating(attribute: str) -> Tag:
        shared = role == "phase" or attribute in ("conductor", "sag")
        return tower if shared and tower.has(attribute) and not tag.has(attribute) else tag

    conductor = named_conductor(stating("conductor"), library)
    if role == "phase":
        conductor = phases.replaces or conductor or phases.fallback
    if conductor is None:
        places = "the wire, the <tower> or the <line>" if role == "phase" else "the wire"
        raise tag.error("conductor is missing", f'Give conductor="..." on {places}.')
    bundle = stating("bundle").value("bundle", 1)
    if bundle == 1:
        tag.forbid("spacing", "insulated-spacers", because="without a bundle")
        if tower.has("spacing") and not tower.has("bundle") and stating("spacing") is tower:
            raise tower.error("spacing has no meaning without a bundle", "Give bundle too.")
    if role == "earthed":
        tag.forbid("insulated-spacers", because="on an earthed wire")
    if role != "phase":
        tag.forbid("phase", because="on a ground wire")
    height = tag.value("height")
    if height > HIGHEST_WIRE:
        raise tag.error(
            f"height is {tag.length_text(height)}, over {tag.length_text(HIGHEST_WIRE)}",
            "Check the unit.",
        )
    spacing = stating("spacing").value("spacing") if bundle > 1 else 0.0
    if spacing > _WIDEST_SPACING:
        raise stating("spacing").error(
            f"spacing is {spacing:g} m, over {_WIDEST_SPACING:g} m",
            "Check the unit: it is the distance between neighbours in a bundle, such as 40 cm.",
        )
    return TowerWire(
        name=tag.name("name"),
        x=tag.value("x"),
        height=height,
        conductor=conductor,
        sag=stating("sag").value("sag", 0.0),
        role=role,
        bundle=bundle,
        spacing=spacing,
        insulated_spacers=tag.value("insulated-spacers", False),
        phase=tag.optional("phase"),
    )


def check_wire_name(tag: Tag, name: str, taken: list[str]) -> None:
    if found := re.search("[.,;/]", name):
        raise tag.error(
            f"the wire name {quote(name)} holds {quote(found[0])}",
            "The signs . , ; and / separate names from each other; leave them out.",
        )
    for other in taken:
        if other.casefold() == name.casefold():
            twins = "" if other == name else f", as {quote(other)} but for letter case"
            remedy = 'Give a suffix, such as suffix="2".' if tag.kind == "beside" else "Rename one."
            raise tag.error(f"the wire name {quote(name)} is used twice{twins}", remedy)


def _add(wires: list[TowerWire], wire: TowerWire, tag: Tag) -> None:
    check_wire_name(tag, wire.name, [other.name for other in wires])
    with tag.blamed(), tag.own_units():
        check_wire(wire, wires)
    wires.append(wire)
    for count, most, what in (
        (sum(len(w.terminals()) for w in wires), MOST_CIRCUIT_WIRES, "wires that are not earthed"),
        (sum(w.bundle for w in wires), MOST_SUBCONDUCTORS, "subconductors"),
    ):
        if count > most:
            raise tag.error(f"the tower has over {most} {what}", "Leave out the farthest.")


def read_tower(user: Tag, library: Library) -> CrossSection:
    """From the attributes ``tower`` and ``conductor``."""
    definition = library.find(user, "tower", "tower")
    phases = Phases(named_conductor(user, library))
    if (definition, phases) not in library.towers:
        library.towers[definition, phases] = build_tower(definition, library, phases)
    return library.towers[definition, phases]


def check_tower(tag: Tag, library: Library) -> CrossSection:
    """A tower by itself, with no line."""
    return build_tower(tag, library, Phases(fallback=_ANY_CONDUCTOR))


def read_order(tag: Tag, tower: CrossSection) -> tuple[str, ...]:
    """``phases`` lists the phases, or every wire; the wires that it leaves out stay put."""
    names = [wire.name for wire in tower.wires]
    roles = {wire.name: wire.role for wire in tower.wires}
    phases = [name for name in names if roles[name] == "phase"]
    given = pick_wires(tag, "phases", names, "on this tower", names)
    spots = names if len(given) == len(names) else phases
    if [roles[name] == "phase" for name in given] != [roles[name] == "phase" for name in spots]:
        raise tag.error(
            "phases must put one wire at each position, and no phase at a ground wire's",
            f"Reorder {quote(' '.join(phases))}, or all of {quote(' '.join(names))}.",
        )
    moved = dict(zip(spots, given, strict=True))
    return tuple(moved.get(name, name) for name in names)
