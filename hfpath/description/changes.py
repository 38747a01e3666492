"""Applies a state and single changed values to a copy of a tree, before it is resolved.

Values act in this order, and the later outranks the earlier: the path's own <set> elements, its
state's, and those given to ``with_values``. Attributes come first, because they settle which
components there are. Then come nameplate figures at one place, and last the parts.
"""

from __future__ import annotations

import contextlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from hfpath.description.addresses import Addresses, Target
from hfpath.description.element_addresses import addressed_children, assign_addresses
from hfpath.description.elements.state import state_names
from hfpath.description.elements.station import switches_in
from hfpath.description.grammar import rule
from hfpath.description.library import Library
from hfpath.description.names import pick
from hfpath.description.part_addresses import figure_name
from hfpath.description.tags import Tag
from hfpath.errors import InputError, quote, suggest
from hfpath.files import one_line

# To set one attribute of such a pair is to drop the other.
RIVALS = {("sweep", "step"): "points", ("sweep", "points"): "step"}


@dataclass(eq=False)
class Change:
    """A new value for a target. A part's ``text`` gets its unit once the component is known."""

    target: Target
    value: object
    text: str
    source: Tag | None = None  # the <set> or <switch> that asks for it

    @property
    def is_attribute(self) -> bool:
        return bool(self.target.attribute)

    @property
    def _rival(self) -> str:
        return RIVALS.get((self.target.tag.kind, self.target.attribute), "")

    def set_attribute(self, by: str) -> None:
        """Remember by what it was set, since the file's own line no longer shows the value."""
        tag = self.target.tag
        tag.attributes[self.target.attribute] = self.text
        tag.attributes.pop(self._rival, None)
        tag.changed_by = by

    def set_part(self, library: Library) -> None:
        assert self.target.holder
        with self.source.blamed() if self.source else contextlib.nullcontext():
            self.text = self.target.holder.set(self.target.part, self.value, library)
        self.write_back()

    def write_back(self) -> None:
        """Put the text into the <set>, in place of a plain number from Python."""
        if self.source:
            self.source.attributes["value"] = self.text
            self.source.objects.pop("value", None)

    def yields_to(self, later: Iterable[Change]) -> bool:
        keys = (self.target.key, (self.target.tag, self._rival))
        return any(each.target.key in keys for each in later)


def apply_changes(
    root: Tag, library: Library, state: str | None, values: Mapping[str, object]
) -> dict[str, Change]:
    """Change the tree by a state and then by ``values``, and return the changes of the latter.

    The switches and addresses of every state are checked, whichever is chosen.
    """
    chosen = _state_named(root, state)
    own, by_state = written_changes(root, library)
    in_state = by_state.pop(chosen) if chosen else []
    untried = [tag for tag, changes in by_state.items() if _parts(changes)]
    unchanged = root.copy() if untried else root

    for change in in_state:
        if change.is_attribute:
            change.set_attribute(f"state {quote(state)}")
    faults = chosen.children("fault") if chosen else []
    root.inside += faults
    given = _set_attributes(root, library, values)

    for tag in untried:
        _try_state(tag, unchanged, _lasting(given, faults))
    _set_parts(root, library, [*own, *in_state, *given.values()])
    return given


def store_values(
    root: Tag, library: Library, state: str | None, values: Mapping[str, object]
) -> None:
    """Write a path's ``values`` into its tree as a file would hold them, with no state applied.

    Values hold in every state, so the states lose the changes that the values override.
    """
    chosen = _state_named(root, state)
    own, by_state = written_changes(root, library)
    without_units = [tag for tag in by_state if any(child.objects for child in tag.inside)]
    unchanged = root.copy() if without_units else root
    faults = chosen.children("fault") if chosen else []
    root.inside += faults  # a value may change one of them
    given = _set_attributes(root, library, values)
    root.inside = [tag for tag in root.inside if tag not in faults]
    for tag in without_units:
        _try_state(tag, unchanged, _lasting(given, faults))
    _write_units(root)

    for parent, changes in {root: own, **by_state}.items():
        overridden = [change.source for change in changes if change.yields_to(given.values())]
        parent.inside = [tag for tag in parent.inside if tag not in overridden]
    assign_addresses(root)
    addresses = Addresses(root, library)
    for change in _parts(_last_of_each(given.values())):
        setting = {"name": addresses.plainest(change.target), "value": change.text}
        root.inside.append(Tag("set", setting, file=root.file))


def _state_named(root: Tag, state: str | None) -> Tag | None:
    if state is None:
        return None
    names = state_names(root)
    if state not in names:
        raise InputError(
            f"there is no state {quote(state)}", suggest(state, names), file=root.file or None
        )
    return root.children("state")[names.index(state)]


def _change(addresses: Addresses, address: str, value: object, source: Tag | None = None) -> Change:
    target = addresses.find(str(address))
    if not target.attribute:
        return Change(target, value, str(value), source)
    form = rule(target.tag.kind).attributes[target.attribute]
    text = form.write(one_line(value) if isinstance(value, str) and form.kind != "file" else value)
    return Change(target, value, text, source)


def written_changes(root: Tag, library: Library) -> tuple[list[Change], dict[Tag, list[Change]]]:
    """Those of the path's own <set> elements, and those of each state."""
    addresses = Addresses(root, library)
    own = _settings(root, addresses)
    for change in own:
        if change.is_attribute and change.source:
            name = quote(change.source.name("name"))
            raise change.source.error(
                f"{name} is an attribute; outside a state only a part is set, or a nameplate "
                "figure at one place",
                "Write the value in its own element.",
            )
    states = root.children("state")
    return own, {tag: _switches(tag, root) + _settings(tag, addresses) for tag in states}


def _switches(state: Tag, root: Tag) -> list[Change]:
    held, changes = switches_in(root), []
    for switch in state.children("switch"):
        holder, attribute = held[pick(switch, "station at", switch.name("at"), held)]
        position = switch.value("state")
        changes.append(Change(Target(holder, attribute), position, position, switch))
    return changes


def _settings(parent: Tag, addresses: Addresses) -> list[Change]:
    changes = []
    for tag in parent.children("set"):
        with tag.blamed():
            value = tag.objects.get("value")
            value = tag.text("value") if value is None else value
            change = _change(addresses, tag.name("name"), value, tag)
        if change.is_attribute:
            change.write_back()
        changes.append(change)
    return changes


def _set_attributes(root: Tag, library: Library, values: Mapping[str, object]) -> dict[str, Change]:
    """Find every value's target, and set those that are attributes."""
    addresses, changes = Addresses(root, library), {}
    for address, value in values.items():
        changes[address] = change = _change(addresses, address, value)
        if change.is_attribute:
            change.set_attribute(quote(f"{address}={change.text}"))
            if rule(change.target.tag.kind).attributes[change.target.attribute].kind == "name":
                addresses = Addresses(root, library)
    return changes


def _parts(changes: Iterable[Change]) -> list[Change]:
    return [change for change in changes if not change.is_attribute]


def _last_of_each(changes: Iterable[Change]) -> list[Change]:
    """The changes that no later one of the same target overrides."""
    last: dict[object, Change] = {}
    for change in changes:
        last.pop(change.target.key, None)
        last[change.target.key] = change
    return list(last.values())


def _set_parts(root: Tag, library: Library, changes: list[Change]) -> None:
    """Figures first, since a part's value applies to the design that they give."""
    parts = _parts(_last_of_each(changes))
    if parts:
        assign_addresses(root)
    for change in sorted(parts, key=lambda change: not figure_name(change.target.part)):
        change.set_part(library)


def _lasting(given: Mapping[str, Change], faults: list[Tag]) -> dict[str, object]:
    """The values of attributes that other states have too: all but those of this one's faults."""
    return {
        address: change.value
        for address, change in given.items()
        if change.is_attribute and change.target.tag not in faults
    }


def _try_state(state: Tag, root: Tag, attributes: Mapping[str, object]) -> None:
    """Try a state on a copy, as it may bring components of its own. Its values get their units."""
    trial, copy = root.copy(), state.copy()
    trial.inside = [*addressed_children(trial), copy]
    apply_changes(trial, Library.of(trial), copy.name("name"), attributes)
    for tag, tried in zip(state.inside, copy.inside, strict=True):
        tag.attributes, tag.objects = tried.attributes, tried.objects


def _write_units(root: Tag) -> None:
    """Give their units to the plain numbers that Python put in the path's own <set> elements."""
    for tag in (tag for tag in root.children("set") if tag.objects):
        trial = root.copy()
        library = Library.of(trial)
        change = _change(Addresses(trial, library), tag.name("name"), tag.objects["value"], tag)
        change.set_part(library)
