"""A result's values, written into the document as one edit."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import count
from typing import TYPE_CHECKING

from hfpath.description.component_parts import listed_parts
from hfpath.description.element_addresses import assign_addresses
from hfpath.description.elements.element import tag_of
from hfpath.description.inventory import Inventory, InventoryItem
from hfpath.description.library import Library
from hfpath.description.parameters import plain_address
from hfpath.description.roots import Path, tree_of
from hfpath.description.tags import Tag
from hfpath.display_units import readable
from hfpath.errors import InputError
from hfpath.models.equipment.component import Component, format_value

if TYPE_CHECKING:
    from hfpath.analysis.studies.study_results import Study
    from hfpath.report.workbench.draft import Draft

_DIGITS = 9  # a coupling factor may differ from 1 only far down


@dataclass(frozen=True)
class Takeover:
    """``label`` is on the button, and names the edit."""

    label: str
    write: Callable[[Draft], None]


def of_path(label: str, old: Path, new: Path) -> Takeover | None:
    """``new`` is ``old`` with other values, and perhaps with more apparatus in its stations."""
    before = {each.address: each.value for each in old.parameters()}
    after = {each.address: each for each in new.parameters()}
    added = {
        address: tag for address, tag in _apparatus(new) if address not in dict(_apparatus(old))
    }
    values = {}
    for address, text in new.values:
        if address.rpartition(".")[0] in added:
            continue
        if (found := after.get(address)) is None:
            values[address] = text
        elif found.value != before.get(address):
            values[address] = readable(found.value, found.unit, _DIGITS).strip()

    def write(draft: Draft) -> None:
        for address, tag in added.items():
            station = draft.element(address.rpartition(".")[0])
            draft.insert(station, Tag(tag.kind, dict(tag.attributes)))
        _set_values(draft, values)

    return Takeover(label, write) if values or added else None


def _apparatus(path: Path) -> Iterator[tuple[str, Tag]]:
    tree = tree_of(path, stored=True)
    assign_addresses(tree)
    for station in tree.children("station"):
        yield from ((tag.address, tag) for tag in station.children("apparatus"))


def _set_values(draft: Draft, values: Mapping[str, str]) -> None:
    for address, text in values.items():
        draft.set_value(address, text)


def of_parts(item: InventoryItem, old: Component, new: Component) -> Takeover | None:
    # A coil's loss follows its inductance in a fit, so more may change than was varied.
    before, units = old.network.values(), old.network.units()
    values = {
        f"{item.name}.{part}": format_value(value, units[part], _DIGITS)
        for part, value in new.network.values().items()
        if value != before[part]
    }
    label = f"Take the fitted values for {item.name}"
    return Takeover(label, lambda draft: _set_values(draft, values)) if values else None


def of_circuit(item: InventoryItem, old: Component, new: Component) -> Takeover | None:
    """At one place the circuit becomes a new type. In place of a type it keeps that type's id."""
    if len(new.pins) != len(old.pins):
        return None
    if new.role != old.role or len(old.pins) == 2:  # a bare impedance says nothing of the ratings
        new = replace(new, role=old.role, nameplate=old.nameplate)

    def write(draft: Draft) -> None:
        assert item.holder
        path = draft.path()
        if item.holder.attribute:
            _drop_settings(draft, path, [item.name])
            taken = [tag.name("id") for tag in Library.of(tag_of(path).copy()).entries()]
            name = _free_name(new.name, taken)
            definition = listed_parts(replace(new, name=name), _DIGITS)
            draft.insert(draft.root, definition, before=draft.root.inside[0])
            draft.set_value(item.name, name)
        else:
            inventory = Inventory(path)
            places = inventory.related(inventory.items[item.key])
            _drop_settings(draft, path, [item.name, *(each.name for each in places if each.holder)])
            definition = listed_parts(replace(new, name=item.name), _DIGITS)
            draft.replace(draft.own_definition(item.name, item.kind), definition)

    return Takeover(f"Take this circuit for {item.name}", write)


def _drop_settings(draft: Draft, path: Path, owners: list[str]) -> None:
    """Values that were set for the old parts would change the new ones, or name none."""
    within = tuple(f"{owner}." for owner in owners)
    for tag in [tag for tag in draft.root.walk() if tag.kind == "set"]:
        try:
            address = plain_address(path, tag.name("name"))
        except InputError:  # of something that only its own state has
            continue
        if address.startswith(within):
            draft.notes.append(
                f"{address} = {tag.text('value')} was for the old parts, and is dropped."
            )
            draft.remove(tag)


def _free_name(wanted: str, taken: list[str]) -> str:
    folded = {name.casefold() for name in taken}
    names = (f"{wanted} {number}" if number > 1 else wanted for number in count(1))
    return next(name for name in names if name.casefold() not in folded)


def of_worst_case(path: Path, study: Study) -> Takeover | None:
    """As a new state. The worst of unknown stations is no one circuit, and so cannot be kept."""
    case = study.worst_case
    if study.unknown_stations or case == type(case)(case.number, case.state):
        return None
    if case.ice and not all(line.ice for line in path.lines):
        return None  # a state can change a line's ice, but cannot add any

    def is_overridden(tag: Tag, values: Mapping[str, str]) -> bool:
        if tag.kind == "switch":
            return tag.name("at") in dict(case.switches)
        return tag.kind == "set" and tag.name("name") in values

    def write(draft: Draft) -> None:
        name = _free_name("worst case", list(path.states))
        values = dict(study.path_of(case).values)
        state = Tag("state", {"name": name})
        for base in (tag for tag in draft.root.children("state") if tag.name("name") == case.state):
            kept = (tag for tag in base.inside if not is_overridden(tag, values))
            state.inside += [Tag(tag.kind, dict(tag.attributes)) for tag in kept]
        state.inside += [Tag("set", {"name": key, "value": text}) for key, text in values.items()]
        draft.insert(draft.root, state)
        draft.notes.append(f"The new state “{name}” is: {case}.")

    return Takeover("Keep the worst case as a state", write)
