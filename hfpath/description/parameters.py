"""Every number of a path that can be changed, each under one address."""

from __future__ import annotations

import math
import weakref
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from hfpath.description.addresses import Addresses, Target, definition_steps
from hfpath.description.attributes import Form
from hfpath.description.changes import apply_changes
from hfpath.description.element_addresses import addressed_children
from hfpath.description.elements.element import Element, tag_of
from hfpath.description.elements.line_spans import has_schedule
from hfpath.description.elements.lumped_parts import part_tags
from hfpath.description.grammar import attribute_name, rule
from hfpath.description.library import Library
from hfpath.description.part_addresses import PartHolder, component_uses, figures_of
from hfpath.description.resolution import resolve
from hfpath.description.tags import Tag
from hfpath.errors import InputError, quote, suggest
from hfpath.models.equipment.component import Component, in_wire
from hfpath.models.equipment.designs import default_values
from hfpath.models.equipment.roles import ROLES
from hfpath.models.equipment_units import EquipmentUnit, addressed_by_wire, units_of
from hfpath.models.lines.construction import REFERENCE_TEMPERATURE
from hfpath.models.path import ResolvedPath
from hfpath.numerics.lumped import LumpedNetwork

_NUMBERS = ("quantity", "number", "count")


@dataclass(frozen=True)
class Parameter:
    """A number of a path that can be changed, as ``Path.parameters`` lists it.

    Attributes
    ----------
    address : str
        For ``with_values``, ``--set``, studies and tuning, such as ``tx.trap.C1``.
    value, unit : float, str
        In SI, in the path's state. A count is an int, and a ratio has no unit.
    kind : str
        ``attribute`` of an element, ``part`` of a component, or a figure of its ``nameplate``.
    owner, name : str
        What it belongs to, and its name there: ``tx.trap`` and ``C1``.
    element : str
        The element of the path, or the definition, that holds the owner: ``tx``.
    component, role : str
        The id and the role of the component, for a part or a nameplate figure.
    note : str
        What a part does in its component.
    everywhere : bool
        Whether it is a definition's, and so reaches every use that has no value of its own.
    places : tuple of str
        For a component's definition: the addresses of the uses that it reaches.
    wire : str
        For a part in one of several units, such as ``tx.trap.C1@A``: the wire of that unit.

    Examples
    --------
    >>> import hfpath as hf
    >>> found = {each.address: each for each in hf.load("examples/book-5-1.xml").parameters()}
    >>> coil = found["tx.trap.L1"]
    >>> round(coil.value * 1e3, 3), coil.unit, coil.owner
    (0.547, 'H', 'tx.trap')
    """

    address: str
    value: float
    unit: str
    kind: Literal["attribute", "part", "nameplate"] = "attribute"
    owner: str = ""
    name: str = ""
    element: str = ""
    component: str = ""
    role: str = ""
    note: str = ""
    everywhere: bool = False
    places: tuple[str, ...] = ()
    wire: str = ""

    def __repr__(self) -> str:
        return f"Parameter({self.address!r}, {self.value!r}, {self.unit!r})"


def parameters_of(path: Element) -> tuple[Parameter, ...]:
    """Each element's, with those of its equipment; and then those of the definitions in use."""
    return tuple(_table(path).by_address.values())


def plain_address(path: Element, address: str) -> str:
    """The plainest spelling of any address, also of one that is no number or has no value yet."""
    table = _table(path)
    if address in table.by_address:
        return address
    return table.addresses.plainest(table.target(address))


def form_at(path: Element, address: str) -> Form:
    """How the value at any address is written: its kind, unit, sign and limit."""
    return _table(path).form(address)


def default_at(path: Element, address: str) -> object:
    """What an attribute that is left out stands for, in SI. None if that is no single value."""
    return _table(path).default(address)


def find_parameter(path: Element, address: str) -> Parameter:
    """The parameter that any accepted spelling of an address means."""
    table, plain = _table(path), plain_address(path, address)
    if plain in table.by_address:
        return table.by_address[plain]
    target = table.target(address)
    if table.form(address).kind not in _NUMBERS:
        raise InputError(f"{quote(address)} is not a single number", "Compare choices in a study.")
    if target.holder in table.shared_traps:
        raise InputError(
            f"{quote(address)} is in a trap that two elements share",
            "Change it in the trap's definition, or name the trap in one element only.",
        )
    raise InputError(
        f"{quote(address)} has no value in this path",
        f"Give it one first. {suggest(plain, table.by_address)}",
    )


_tables: dict[int, _Table] = {}  # by the identity of a path, which is slow to hash


def _table(path: Element) -> _Table:
    if not isinstance(path, Element):
        raise InputError(
            f"{quote(path)} has no description", "Make one with hfpath.Path, or with hfpath.load."
        )
    if id(path) not in _tables:
        _tables[id(path)] = _Table(path)
        weakref.finalize(path, _tables.pop, id(path), None)
    return _tables[id(path)]


class _Table:
    """The path is read once more, since reading notes the defaults and the definitions in use."""

    def __init__(self, path: Element) -> None:
        root = tag_of(path).copy()
        self._library = library = Library.of(root)
        apply_changes(root, library, path.state, dict(path.values))
        resolved = resolve(root, library, {})
        self.addresses = Addresses(root, library, read_only=True)
        uses = list(component_uses(root))
        shared = shared_traps(resolved)
        self.shared_traps = {use for use in uses if use.address in shared}
        self._units: dict[str, list[EquipmentUnit]] = {a: [] for a in addressed_by_wire(resolved)}
        for unit in units_of(resolved):
            if unit.component.address in self._units:
                self._units[unit.component.address].append(unit)
        self._uses: dict[Tag, list[PartHolder]] = {}
        self._places: dict[Tag, list[PartHolder]] = {}
        for use in uses:
            self._uses.setdefault(use.tag, []).append(use)
            self._places.setdefault(use.definition(library), []).append(use)

    @cached_property
    def by_address(self) -> dict[str, Parameter]:
        root, library = self.addresses.root, self._library
        found: list[Parameter] = []
        for tag in addressed_children(root):
            if not tag.has("id"):
                found += self._of_element(tag, root, tag.address)
        for definition in library.entries():
            if definition in library.used:
                found += self._of_definition(definition)
        return {parameter.address: parameter for parameter in found}

    def target(self, address: str) -> Target:
        """With a part's name checked, and a figure's spelled as in a file."""
        target = self.addresses.find(str(address))
        if target.attribute or not target.holder:
            return target
        if target.holder.is_figure(target.part, self._library):
            return target._replace(part=attribute_name(target.part))
        target.holder.unit(target.part, self._library)
        return target

    def form(self, address: str) -> Form:
        target = self.target(address)
        if target.attribute or not target.holder:
            return rule(target.tag.kind).attributes[target.attribute]
        if target.holder.is_figure(target.part, self._library):
            return rule(target.holder.definition(self._library).kind).attributes[target.part]
        return part_form(target.holder.unit(target.part, self._library))

    def default(self, address: str) -> object:
        tag, attribute = self.target(address)[:2]
        if not attribute or rule(tag.kind).attributes[attribute].kind not in _NUMBERS:
            return tag.defaults.get(attribute)
        owners = (self.addresses.root, *self._library.used)
        parents = (each for owner in owners for each in owner.walk() if tag in each.inside)
        numbers = _numbers(tag, next(parents, None))
        return next((value for name, value, _ in numbers if name == attribute), None)

    def _of_element(self, tag: Tag, parent: Tag, element: str) -> Iterator[Parameter]:
        for name, value, unit in _numbers(tag, parent):
            address = f"{tag.address}.{name}"
            yield Parameter(address, value, unit, owner=tag.address, name=name, element=element)
        for use in self._uses.get(tag, ()):
            if use not in self.shared_traps:
                yield from component_parameters(use, element, self.addresses)
            yield from self._of_units(use, element)
        for child in tag.inside:
            yield from self._of_element(child, tag, element)

    def _of_definition(self, definition: Tag) -> Iterator[Parameter]:
        name = definition.name("id")
        base = Parameter("", 0.0, "", owner=name, element=name, everywhere=True)
        steps = {tag: f"{step}." for tag, step in definition_steps(definition).items()}
        if definition in self._places:
            for parameter in component_parameters(PartHolder(definition, ""), name, self.addresses):
                uses = self._places[definition]
                places = tuple(use.address for use in uses if not use.has_own(parameter.name))
                yield replace(parameter, everywhere=True, places=places)
        else:
            steps = {definition: "", **steps}
        parts = part_tags(definition)
        for tag, step in steps.items():
            for attribute, value, unit in _numbers(tag, definition):
                if tag in parts and attribute in ("value", "k"):
                    continue  # it is listed as the part
                address = self.addresses.in_definition(definition, step + attribute)
                owner = address.rpartition(".")[0]
                yield replace(
                    base, address=address, value=value, unit=unit, owner=owner, name=attribute
                )

    def _of_units(self, holder: PartHolder, element: str) -> Iterator[Parameter]:
        for _, component, wire in self._units.get(holder.address, ()):
            for name, value, unit, note in _parts(component.on_wire(wire)):
                yield Parameter(
                    in_wire(f"{holder.address}.{name}", wire),
                    value,
                    unit,
                    kind="part",
                    owner=holder.address,
                    name=name,
                    element=element,
                    component=component.name,
                    role=component.role,
                    note=note,
                    wire=wire,
                )


def component_parameters(
    holder: PartHolder, element: str, addresses: Addresses
) -> Iterator[Parameter]:
    """The nameplate figures and the parts of a definition, or of one place."""
    component = holder.component(addresses.library)
    parts = _parts(component)
    figures = _figures(holder.own_definition(addresses.library))
    rows = [("nameplate", name, value, unit, "") for name, value, unit in figures]
    rows += [("part", *part) for part in parts]
    for kind, name, value, unit, note in rows:
        target = Target(holder.tag, holder=holder, part=name)
        if kind == "nameplate" and not holder.attribute:
            target = Target(holder.tag, name)
        yield Parameter(
            addresses.plainest(target),
            value,
            unit,
            kind="part" if kind == "part" else "nameplate",
            owner=holder.address,
            name=name,
            element=element,
            component=component.name,
            role=component.role,
            note=note,
        )


def part_form(unit: str) -> Form:
    """A part with no unit is a coupling factor."""
    return Form("quantity", unit) if unit else Form("number", sign="any", most=1)


def _parts(component: Component) -> list[tuple[str, float, str, str]]:
    """The name, value, unit and note of each part."""
    if not isinstance(network := component.body, LumpedNetwork):
        return []
    notes = {element.name: element.note for element in network.elements}
    notes |= {mutual.name: mutual.note for mutual in network.mutuals}
    values = network.values()
    return [
        (name, float(values[name]), unit, notes[name]) for name, unit in network.units().items()
    ]


def _figures(definition: Tag) -> list[tuple[str, float, str]]:
    if definition.kind not in ROLES and not definition.has("file"):
        return []  # a model that came from Python cannot be read again with other figures
    return [row for row in _numbers(definition) if row[0] in figures_of(definition.kind)]


def _numbers(tag: Tag, parent: Tag | None = None) -> Iterator[tuple[str, float, str]]:
    """The name, value and unit of each number that is stated or has a default."""
    defaults = _defaults(tag, parent)
    for name, form in rule(tag.kind).attributes.items():
        if form.kind not in _NUMBERS:
            continue
        if tag.has(name):
            yield name, tag.value(name), form.unit
        elif _can_be_stated(default := defaults.get(name), form):
            assert default is not None
            yield name, int(default) if form.kind == "count" else float(default), form.unit


def _can_be_stated(default: float | None, form: Form) -> bool:
    """Zero or infinity may only stand for "none"."""
    if default is None or not math.isfinite(default):
        return False
    return bool(default) or form.sign != "positive"


def _defaults(tag: Tag, parent: Tag | None) -> dict[str, float | None]:
    """Those that reading it used, and those that lie in a model."""
    defaults = dict(tag.defaults)
    if tag.kind in ("line", "branch"):
        defaults["temperature"] = REFERENCE_TEMPERATURE
        if has_schedule(tag):  # the table gives them
            defaults |= {"length": None, "earth": None}
    elif tag.kind == "tower" and tag.children("wire"):
        defaults["sag"] = 0.0
    elif tag.kind == "wire" and parent and parent.has("sag"):
        defaults["sag"] = parent.value("sag")
    elif tag.has("id") and tag.kind in ROLES and ROLES[tag.kind].designs and not part_tags(tag):
        designed = default_values(tag.kind, tag.optional("kind"), tag.value("lossless", False))
        defaults |= {attribute_name(keyword): value for keyword, value in designed.items()}
    return defaults


def shared_traps(path: ResolvedPath) -> set[str]:
    """The addresses of traps that two elements name on one wire. Neither may differ alone."""
    points = [coupling.point for coupling in path.couplings]
    points += [point for bypass in path.bypasses for point in (bypass.near, bypass.far)]
    on_wire: dict[tuple[str, str], set[str]] = {}
    for point in points:
        for wire in point.trapped if point.trap else ():
            assert point.trap
            on_wire.setdefault((point.place, wire), set()).add(point.trap.address)
    return {address for traps in on_wire.values() if len(traps) > 1 for address in traps}
