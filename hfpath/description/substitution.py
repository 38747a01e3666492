"""Another component in the place of one that a path uses."""

from __future__ import annotations

from hfpath.description.addresses import Addresses
from hfpath.description.changes import apply_changes
from hfpath.description.element_addresses import addressed_children
from hfpath.description.elements.components import component_kinds, read_component
from hfpath.description.elements.element import tag_of
from hfpath.description.library import Library
from hfpath.description.roots import Path, path_of, tree_of, with_run_of
from hfpath.description.tags import Tag
from hfpath.errors import quote
from hfpath.models.equipment.component import Component


def without_values_of(path: Path, component: Component) -> tuple[Path, list[str]]:
    """The path without the <set> elements that change a component, and what those said."""
    tree, dropped = tree_of(path, stored=True), []
    states = tree.children("state")
    stale = {tag for state in (None, *states) for tag in _settings_of(component, tree, state)}
    for parent in (tree, *states):
        where = "" if parent is tree else f" in state {quote(parent.name('name'))}"
        for tag in (tag for tag in parent.inside if tag in stale):
            dropped.append(f"{tag.name('name')} = {tag.text('value')}{where}")
        parent.inside = [tag for tag in parent.inside if tag not in stale]
    return (_rebuilt(path, tree) if dropped else path), dropped


def with_component(path: Path, old: Component, new: Component) -> Path:
    """The path with another definition under the id of ``old``, which its states then use too."""
    tree, definition = tree_of(path, stored=True), tag_of(new).copy()
    definition.attributes["id"] = old.name
    replaced = _definitions_of(old, Library.of(tree))
    tree.inside = [definition, *(tag for tag in tree.inside if tag not in replaced)]
    return _rebuilt(path, tree)


def _rebuilt(path: Path, tree: Tag) -> Path:
    return with_run_of(path, path_of(tree, path.state, {}))


def _settings_of(component: Component, tree: Tag, state: Tag | None) -> list[Tag]:
    """The <set> elements that reach a component in one state, which may put another at a place."""
    settings = tree.children("set") + (state.children("set") if state else [])
    if not settings:
        return []
    trial = tree.copy()
    trial.inside = [*addressed_children(trial), *([state.copy()] if state else [])]
    library = Library.of(trial)
    addresses = Addresses(trial, library)
    targets = {tag: addresses.find(tag.name("name")) for tag in settings}
    apply_changes(trial, library, state.name("name") if state else None, {})
    own = {tag for definition in _definitions_of(component, library) for tag in definition.walk()}
    return [
        tag
        for tag, target in targets.items()
        if (target.holder.definition(library) if target.holder else target.tag) in own
    ]


def _definitions_of(component: Component, library: Library) -> list[Tag]:
    named = (library.lookup(component.name, kind) for kind in component_kinds())
    found = [tag for tag in named if tag is not None and tag.name("id") == component.name]
    if len(found) > 1:  # a trap and a filter may share an id
        return [tag for tag in found if read_component(tag, library).role == component.role]
    return found
