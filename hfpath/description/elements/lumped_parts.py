"""Resistors, inductors and capacitors, and the network that they make within a component."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from hfpath.description.attributes import (
    Capacitance,
    CapacitanceOrZero,
    Frequency,
    Inductance,
    Name,
    Names,
    Ratio,
    ResistanceOrZero,
    SignedRatio,
    Text,
)
from hfpath.description.elements.element import Element
from hfpath.description.tags import Tag
from hfpath.errors import quote, suggest
from hfpath.models.equipment.component import Component, format_value, in_wire
from hfpath.numerics.lumped import (
    GROUND,
    KINDS,
    LumpedElement,
    LumpedNetwork,
    MutualInductance,
    coil,
    loss_resistance,
)

MOST_PARTS = 200


class Part(Element, abstract=True):
    """A resistor, inductor or capacitor."""

    @classmethod
    def _has(cls, attribute: str, parent: str) -> bool:
        return parent != "path" or attribute in ("from", "to", "value", "name")


class Resistor(Part):
    """A resistor between two nodes of a path or a component.

    Parameters
    ----------
    from_, to
        Its nodes. Earth is ``ground``.
    value
        In ohm. In a path, 0 is a solid joint.
    name
        By default ``FROM-TO`` in a path, and R1 and so on in a component.
    note
        In a component: a remark for the netlist.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.Resistor("east.A", "ground", value="1.2 kohm").value
    1200.0
    """

    def __init__(
        self,
        from_: Name,
        to: Name,
        *,
        value: ResistanceOrZero,
        name: Name | None = None,
        note: Text | None = None,
    ) -> None: ...


class Inductor(Part):
    """An inductor between two nodes of a path or a component, dotted at the first.

    Parameters
    ----------
    from_, to
        Its nodes. Earth is ``ground``.
    value
        In H.
    name
        By default ``FROM-TO`` in a path, and L1 and so on in a component.
    note
        In a component: a remark for the netlist.
    q
        In a component: its quality factor.
    at
        The frequency at which ``q`` holds, in Hz; by default the centre of the nameplate's band.
    resistance
        In a component: its series resistance in ohm, in place of ``q``.
    self_capacitance
        In a component: in F.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.Inductor("line", "bus", value="0.5 mH", q=80, at=150e3).value
    0.0005
    """

    def __init__(
        self,
        from_: Name,
        to: Name,
        *,
        value: Inductance,
        name: Name | None = None,
        note: Text | None = None,
        q: Ratio | None = None,
        at: Frequency | None = None,
        resistance: ResistanceOrZero | None = None,
        self_capacitance: CapacitanceOrZero | None = None,
    ) -> None: ...


class Capacitor(Part):
    """A capacitor between two nodes of a path or a component.

    Parameters
    ----------
    from_, to
        Its nodes. Earth is ``ground``.
    value
        In F.
    name
        By default ``FROM-TO`` in a path, and C1 and so on in a component.
    note
        In a component: a remark for the netlist.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.Capacitor("line", "bus", value="2200 pF").value
    2.2e-09
    """

    def __init__(
        self,
        from_: Name,
        to: Name,
        *,
        value: Capacitance,
        name: Name | None = None,
        note: Text | None = None,
    ) -> None: ...


class Mutual(Element):
    """The magnetic coupling of two inductors of a component.

    Parameters
    ----------
    name
        K1 and so on by default.
    between
        The names of the two inductors.
    k
        The coupling factor, from -1 to 1.
    note
        A remark for the netlist.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.Mutual(between=["L1", "L2"], k=0.98).between
    ('L1', 'L2')
    """

    def __init__(
        self, name: Name | None = None, *, between: Names, k: SignedRatio, note: Text | None = None
    ) -> None: ...


def part_tags(definition: Tag) -> list[Tag]:
    return definition.children(*KINDS, "mutual")


def part_names(definition: Tag) -> dict[Tag, str]:
    tags = part_tags(definition)
    return dict(zip(tags, _names(tags), strict=True))


def read_parts(definition: Tag, pins: Sequence[str], q_frequency: float | None) -> LumpedNetwork:
    """The children as a network. A coil's Q holds at ``q_frequency`` unless it names its own."""
    tags = part_tags(definition)
    if len(tags) > MOST_PARTS:
        raise definition.error(f"it has over {MOST_PARTS} parts", "Split it into several circuits.")
    if len({pin.casefold() for pin in (*pins, GROUND)}) <= len(pins) or not pins:
        raise definition.error("each pin needs a name of its own", "Leave out ground.")
    names = _names(tags)
    origins = {
        element: tag
        for tag, name in zip(tags, names, strict=True)
        if tag.kind != "mutual"
        for element in _elements(tag, name, q_frequency)
    }
    _check_names([*((e.name, tag) for e, tag in origins.items()), *_named(tags, names, "mutual")])
    _check_nodes(definition, pins, origins)
    inductors = [element.name for element in origins if element.kind == "L"]
    mutuals = _mutuals(_named(tags, names, "mutual"), inductors)
    return LumpedNetwork(tuple(pins), tuple(origins), mutuals)


def _named(tags: Sequence[Tag], names: Sequence[str], kind: str) -> list[tuple[str, Tag]]:
    return [(name, tag) for tag, name in zip(tags, names, strict=True) if tag.kind == kind]


def _names(tags: Sequence[Tag]) -> list[str]:
    """Each part's name; one without gets the first free of R1, R2 and so on."""
    names = [tag.name("name", "") for tag in tags]
    taken = {name.casefold() for name in names}
    for index, tag in enumerate(tags):
        if not names[index]:
            numbered = (f"{KINDS.get(tag.kind, 'K')}{n + 1}" for n in range(len(tags)))
            names[index] = next(name for name in numbered if name.casefold() not in taken)
            taken.add(names[index].casefold())
    _check_names(list(zip(names, tags, strict=True)))
    return names


def _check_names(named: Sequence[tuple[str, Tag]]) -> None:
    seen = set()
    for name, tag in named:
        if name.casefold() in seen:
            raise tag.error(
                f"the name {quote(name)} is used twice, letter case aside",
                "Rename one. A coil L1 also takes RL1 for its loss and CL1 for its capacitance.",
            )
        seen.add(name.casefold())


def _elements(tag: Tag, name: str, q_frequency: float | None) -> tuple[LumpedElement, ...]:
    kind, a, b, note = KINDS[tag.kind], tag.name("from"), tag.name("to"), tag.text("note", "")
    if a == b:
        raise tag.error(f"both ends are on {quote(a)}", "Join two different nodes.")
    value = tag.value("value")
    if not value:
        raise tag.error(f"value is {quote(tag.text('value'))}", "It must be above zero.")
    if kind != "L":
        return (LumpedElement(kind, name, a, b, value, note),)
    if tag.has("q"):
        tag.forbid("resistance", because="beside q")
        if q_frequency is None and not tag.has("at"):
            raise tag.error("q needs the frequency that it holds at", 'Add at="100 kHz".')
        resistance = loss_resistance(value, tag.value("q"), tag.value("at", q_frequency))
    else:
        tag.forbid("at", because="without q")
        resistance = tag.value("resistance", 0.0)
    capacitance = tag.value("self-capacitance", 0.0)
    return coil(name, a, b, value, note, resistance=resistance, capacitance=capacitance)


def _check_nodes(definition: Tag, pins: Sequence[str], origins: dict[LumpedElement, Tag]) -> None:
    ends = [
        (tag.name(end), tag) for tag in dict.fromkeys(origins.values()) for end in ("from", "to")
    ]
    uses = Counter(node for node, _ in ends)
    outer = (*pins, GROUND)
    inner = {e.a.casefold() for e in origins if e.part_of and e.kind == "R"}
    spellings = {node.casefold(): node for node in outer}
    for node, tag in ends:
        first = spellings.setdefault(node.casefold(), node)
        if first != node:
            raise tag.error(
                f"nodes {quote(node)} and {quote(first)} differ only in letter case",
                f"Write {quote(first)}, or rename one.",
            )
        if node.casefold() in inner:
            raise tag.error(f"node {quote(node)} is taken by a coil's loss", "Rename it.")
    for node, tag in ends:
        if uses[node] == 1 and node not in outer:
            others = (*outer, *(other for other in uses if other != node))
            raise tag.error(f"nothing else is joined to node {quote(node)}", suggest(node, others))
    for pin in pins:
        if pin not in uses:
            raise definition.error(
                f"no part is joined to pin {quote(pin)}",
                f"Its pins are {', '.join(map(quote, pins))}; earth is {quote(GROUND)}.",
            )
    reached = set(outer)
    while grown := {n for e in origins if {e.a, e.b} & reached for n in (e.a, e.b)} - reached:
        reached |= grown
    for element, tag in origins.items():
        if element.a not in reached:
            raise tag.error(
                f"no way leads from node {quote(element.a)} to a pin or to ground",
                "Join one node of this loop to ground; that does not change its current.",
            )


def _mutuals(
    named: Sequence[tuple[str, Tag]], inductors: list[str]
) -> tuple[MutualInductance, ...]:
    mutuals: list[MutualInductance] = []
    for name, tag in named:
        pair = tag.names("between")
        if len(pair) != 2 or pair[0] == pair[1]:
            raise tag.error("between must name two inductors", 'Write it like between="L1 L2".')
        for inductor in pair:
            if inductor not in inductors:
                raise tag.error(
                    f"there is no inductor {quote(inductor)}", suggest(inductor, inductors)
                )
        factor = tag.value("k")
        if not 0 < abs(factor) <= 1:
            raise tag.error(f"k is {factor:g}", "It lies between -1 and 1, and is not 0.")
        if any({known.first, known.second} == set(pair) for known in mutuals):
            raise tag.error("these inductors are coupled twice", "Remove one <mutual>.")
        mutuals.append(MutualInductance(name, pair[0], pair[1], factor, tag.text("note", "")))
    if named:
        _check_passive(named[-1][1], mutuals)
    return tuple(mutuals)


def _check_passive(tag: Tag, mutuals: Sequence[MutualInductance]) -> None:
    windings = sorted({name for mutual in mutuals for name in (mutual.first, mutual.second)})
    factors = np.eye(len(windings))
    for mutual in mutuals:
        first, second = windings.index(mutual.first), windings.index(mutual.second)
        factors[first, second] = factors[second, first] = mutual.factor
    if mutuals and np.linalg.eigvalsh(factors)[0] < -1e-9:
        raise tag.error(
            "no real coils have these coupling factors: together they would give out energy",
            "Windings on one core need a <mutual> for every pair.",
        )


def with_part_values(component: Component, holder: Tag, attribute: str = "") -> Component:
    """The component with the values that were set in its definition, or where it is used."""
    values = {part: value for where, part, value in holder.part_values if where == attribute}
    if not values:
        return component
    units = component.network.units()
    split = {name: part_and_wire(name, units) for name in values}
    by_wire = sorted((wire, part, values[name]) for name, (part, wire) in split.items() if wire)
    values = {name: values[name] for name, (_, wire) in split.items() if not wire}
    changed = replace(
        component, body=component.network.with_values(values), wire_values=tuple(by_wire)
    )
    for wire in {"", *(wire for wire, _, _ in by_wire)}:
        _check_passive(holder, changed.on_wire(wire).network.mutuals)
    listed = [(name, values[name], units[name]) for name in units if name in values]
    listed += [(in_wire(part, wire), value, units[part]) for wire, part, value in by_wire]
    said = ", ".join(f"{name} = {format_value(value, unit)}" for name, value, unit in listed)
    return replace(changed, note=f"{component.note}, then {said}")


def part_and_wire(name: str, parts: Collection[str]) -> tuple[str, str]:
    """``C1@A`` is C1 in wire A. The wire is empty for any other name."""
    for part in () if name in parts else parts:
        if name.startswith(f"{part}@") and (wire := name[len(part) + 1 :]):
            return part, wire
    return name, ""
