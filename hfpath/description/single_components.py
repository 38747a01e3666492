"""One component on its own: designed from values, read from a file, or as an argument."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace

from hfpath.description.changes import apply_changes
from hfpath.description.component_parts import listed_parts, with_definition
from hfpath.description.document import FORMAT_VERSION, parse_document, xml_text
from hfpath.description.elements.components import Equipment, component_kinds, read_component
from hfpath.description.elements.element import tag_of
from hfpath.description.elements.norm_sets import Norms, read_norms
from hfpath.description.error_search import read_description
from hfpath.description.grammar import attribute_name, element_class, rule
from hfpath.description.library import Library
from hfpath.description.tags import Tag
from hfpath.errors import InputError, option, quote, suggest
from hfpath.files import FileName
from hfpath.models.equipment.component import Component
from hfpath.models.equipment.norm_tables import NormSet
from hfpath.models.equipment.roles import ROLES

ComponentLike = Component | Equipment | FileName

_DIGITS = 7


def as_component(given: ComponentLike) -> Component:
    """The model of a component, of its element, or of a catalogue entry."""
    if isinstance(given, Equipment):
        return _alone(tag_of(given), Library())
    if isinstance(given, str | os.PathLike):
        return load_component(given)
    if not isinstance(given, Component):
        raise InputError(
            f"{quote(given)} is not a component", "Make one with hfpath.design or load_component."
        )
    return given


def _alone(definition: Tag, library: Library) -> Component:
    component = replace(read_component(definition, library), files=tuple(library.files))
    # Values that a path gave to single parts are not in the element.
    return component if definition.part_values else with_definition(component, definition)


def load_component(source: FileName, id: str | None = None) -> Component:
    """Read a trap, filter or other component from a file or from the catalogue.

    Parameters
    ----------
    source
        A catalogue or path file, or a name in the shipped catalogue.
    id
        Chooses among several components in a file.

    Returns
    -------
    Component
        Its model, with ``name``, ``role``, ``pins`` and ``nameplate``.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.load_component("VZ 630-0.5/100-200").pins
    ('line', 'bus')
    """
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"{quote(source)} is not a file or a name", "Give one as text.")
    name, kinds = os.fspath(source), component_kinds()
    if os.path.exists(name) or name.lower().endswith(".xml"):
        root = read_description(name, "catalog", "path")
        library = Library.of(root)
        if root.children("set"):
            apply_changes(root, library, None, {})
        return _alone(_chosen(root, library, id), library)
    library = Library()
    if (found := library.lookup(name, *kinds)) is None:
        raise InputError(
            f"{quote(name)} is neither a file nor a trap or filter of the catalogue",
            suggest(name, (tag.name("id") for tag in library.entries(*kinds))),
        )
    if id is not None:
        raise InputError(f"{quote(name)} is not a file, so it takes no id", f"Drop {option('id')}.")
    return _alone(found, library)


def _chosen(root: Tag, library: Library, id: str | None) -> Tag:
    own = [tag for tag in library.own if tag.kind in component_kinds()]
    names = [tag.name("id") for tag in own]
    if id is not None:
        if (found := library.lookup(id, *component_kinds())) is None:
            raise root.error(f"there is no component {quote(id)}", suggest(id, names))
        return found
    if not own:
        raise root.error(
            "the file defines no trap, filter, separator or circuit",
            "For one of the catalogue, give its name in place of the file.",
        )
    if len(own) > 1:
        raise root.error(
            f"the file defines {len(own)} components",
            f"Choose one with {option('id')}. {suggest('', names)}",
        )
    return own[0]


def as_norms(given: Norms | FileName, id: str | None, beside: Sequence[str] = ()) -> NormSet:
    """A specification: its element, a file, or a name in the files ``beside`` or the catalogue."""
    if not isinstance(given, Norms | str | os.PathLike):
        raise InputError(f"{quote(given)} is not a specification", "Make one with hfpath.Norms.")
    name = "" if isinstance(given, Norms) else os.fspath(given)
    is_file = os.path.isfile(name) or name.lower().endswith(".xml")
    if id is not None and not is_file:
        raise InputError("only a file of specifications takes an id", f"Drop {option('norms_id')}.")
    if isinstance(given, Norms):
        return read_norms(tag_of(given))
    files = [name] if is_file else [f for f in beside[:1] if f.lower().endswith(".xml")]
    library = Library.of(read_description(files[0], "catalog", "path")) if files else Library()
    own = [tag.name("id") for tag in library.own if tag.kind == "norms"]
    if is_file and id is None and len(own) != 1:
        remedy = f"Choose one with {option('norms_id')}. {suggest('', own)}"
        raise InputError(
            f"the file defines {len(own) or 'no'} specifications",
            remedy if own else "Add a <norms> element.",
            file=name,
        )
    name = (id or own[0]) if is_file else name
    if (found := library.lookup(name, "norms")) is None:
        known = (tag.name("id") for tag in library.entries("norms"))
        raise InputError(f"there is no specification {quote(name)}", suggest(name, known))
    return read_norms(found)


def design(
    role: str, kind: str | None = None, *, id: str | None = None, **values: object
) -> Component:
    """Design a trap, a filter, a hybrid or other equipment to its nameplate.

    Parameters
    ----------
    role
        ``"trap"``, ``"filter"``, ``"separator"``, ``"lc-unit"``, ``"hybrid"`` or
        ``"balancing-transformer"``.
    kind
        Its circuit, such as ``"wide-band"``; by default the role's first.
    id
        Its name; by default the role.
    **values
        The attributes of the role's class, such as ``Trap``, in SI or as text with a unit.

    Returns
    -------
    Component
        Its model. It may stand wherever a path or a function takes a component.

    Examples
    --------
    >>> import hfpath as hf
    >>> trap = hf.design("trap", "wide-band", inductance="0.547 mH", band=(100e3, 200e3))
    >>> round(trap.network.values()["L1"] * 1e3, 3)
    0.547
    """
    designable = [name for name, each in ROLES.items() if each.designs]
    if role not in designable:
        raise InputError(f"cannot design a {quote(role)}", suggest(str(role), designable))
    known = [n for n in rule(role, "path").attributes if n not in ("id", "kind", "source")]
    given = {keyword: value for keyword, value in values.items() if value is not None}
    for keyword in given:
        if attribute_name(keyword) not in known:
            choices = (name.replace("-", "_") for name in known)
            cause = f"the {ROLES[role].noun} takes no {keyword}"
            raise InputError(cause, suggest(keyword, choices))
    try:
        kind = kind or next(iter(ROLES[role].designs))
        return as_component(element_class(role)(id or role, kind=kind, **given))
    except InputError as error:
        raise InputError(error.cause, error.remedy) from None


def component_xml(component: ComponentLike) -> str:
    """The text of a catalogue file that holds a component with all its element values.

    Parameters
    ----------
    component
        One that is made of resistors, inductors and capacitors.

    Returns
    -------
    str
        XML for a path to include. Values have seven digits.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.component_xml(hf.design("trap", "resistive", resistance=650)).splitlines()[0]
    '<catalog version="1">'
    """
    definition = listed_parts(as_component(component), _DIGITS)
    return xml_text(Tag("catalog", {"version": FORMAT_VERSION}, [definition])) + "\n"


def as_saved(component: Component) -> Component:
    """The component as it comes back from the text of ``component_xml``."""
    root = parse_document(component_xml(component), "the fitted model", "catalog")
    return read_component(root.children()[0], Library())
