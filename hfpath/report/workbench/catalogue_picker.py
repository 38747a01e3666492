"""The picker's answers: the entries that fit a search, one entry's preview, and new definitions."""

from __future__ import annotations

from hfpath.description import entries
from hfpath.description.entry_search import search_entries, suggest_entry
from hfpath.description.grammar import attribute_name, rule
from hfpath.description.inventory import attribute_help
from hfpath.description.library import is_shipped
from hfpath.description.new_definitions import (
    free_id,
    new_definition,
    rival_kinds,
    with_parts_listed,
)
from hfpath.description.resolution import read_definition
from hfpath.description.tags import Tag, tidy_name
from hfpath.errors import InputError, quote, suggest
from hfpath.models.equipment.component import Component
from hfpath.models.equipment.roles import ROLES, is_general
from hfpath.models.lines.cables import CableConstruction
from hfpath.models.lines.construction import CrossSection
from hfpath.quantities import format_quantity
from hfpath.report.diagram.cross_sections import construction_svg, tower_svg
from hfpath.report.schematic.schematic_svg import schematic_svg
from hfpath.report.text.wording import statement
from hfpath.report.workbench.bench_session import BenchSession
from hfpath.report.workbench.definition_rows import USUAL_UNITS
from hfpath.report.workbench.own_catalogues import (
    EntryName,
    add_definition,
    catalogues_beside,
    find_entry,
    include,
    library_of,
    name_from_folder,
)
from hfpath.report.workbench.page_settings import Json
from hfpath.report.workbench.requests import Call, request

_OF_THE_PATH, _SHIPPED = "This path's own", "hfpath's catalogue"
_LONGEST_QUERY = 200
_ALWAYS_TAKEN = ("id", "kind", "source")
# Lengths run from millimetres to kilometres, so a bare number gets no unit for them.
_HINTS = {
    "band": "such as 100-200 kHz",
    "m": "with its unit: m, mm, ft or in",
    "ohm/m": "with its unit: ohm/km or ohm/mile",
    "dB/m": "with its unit, such as dB/km",
    "m/s": "with its unit, such as 66 %",
}


def _defined_kind(kind: str) -> str:
    kinds = [each for each in rule("catalog").children if "id" in rule(each).attributes]
    if kind not in kinds:
        raise InputError(f"no entry is of kind {quote(kind)}", suggest(kind, kinds))
    return kind


@request("catalogue-search")
def search(session: BenchSession, call: Call) -> Json:
    """The path's own come first, then those of the catalogues beside it, then the shipped ones."""
    kinds = list(map(_defined_kind, call.get("kinds", list[str])))
    query = call.get("query", str, "")[:_LONGEST_QUERY].strip()
    library = library_of(session)
    catalogues, unread = catalogues_beside(session)
    included = {name_from_folder(session, tag.file) for tag in library.own}
    to_include = {
        tag: name
        for name, root in catalogues.items()
        if name not in included
        for tag in root.children(*kinds)
        if library.lookup(tag.name("id"), *kinds) not in library.own
    }
    # An entry that a nearer one of its name hides could not be named.
    known = [t for t in library.entries(*kinds) if library.lookup(t.name("id"), *kinds) is t]
    shipped = sorted(filter(is_shipped, known), key=lambda tag: kinds.index(tag.kind))
    # A station's apparatus is no trap, though a circuit may be one.
    if kinds and not is_general(kinds[0]):
        shipped = [tag for tag in shipped if not is_general(tag.kind)]
    candidates = [*(tag for tag in known if not is_shipped(tag)), *to_include, *shipped]
    found = search_entries(query, candidates) if query else candidates
    remark = f"{len(found)} of {len(candidates)} entries."
    if not found:
        remark = f"Nothing fits. {suggest_entry(query, candidates)}"
    current = library.lookup(call.get("current", str, ""), *kinds)
    return {
        "entries": [
            {
                "kind": tag.kind,
                "id": tag.name("id"),
                "file": to_include.get(tag, ""),
                "group": _origin(session, tag),
                "summary": entries.summary(tag),
                "savable": tag in library.own,
            }
            for tag in found
        ],
        "chosen": found.index(current) if current in found else 0,
        "remark": " ".join([remark, *unread]),
        "catalogues": list(catalogues),
    }


def _origin(session: BenchSession, entry: Tag) -> str:
    if entry.file == session.document.source:
        return _OF_THE_PATH
    return _SHIPPED if is_shipped(entry) else name_from_folder(session, entry.file)


@request("catalogue-preview")
def preview(session: BenchSession, call: Call) -> Json:
    tag, library = find_entry(session, call, call.get("entry", EntryName))
    with (tag.inside[0] if tag.inside else tag).own_units():
        drawing = _drawing(read_definition(tag, library))
    source = tag.attributes.get("source", "").strip()
    return {
        "figures": list(entries.figures(tag).items()),
        "source": statement(source) if source else "",
        "drawing": drawing,
    }


def _drawing(model: object) -> str:
    if isinstance(model, CrossSection):
        return tower_svg(model)
    if isinstance(model, CableConstruction):
        return construction_svg(model)
    return schematic_svg(model) if isinstance(model, Component) else ""


def _original(session: BenchSession, call: Call) -> Tag | None:
    """What a copy is made of. Parts that were given values of their own are listed."""
    entry = call.get("entry", EntryName, EntryName())
    if not entry.id:
        return None
    tag, library = find_entry(session, call, entry)
    return with_parts_listed(tag, library) if tag.part_values else tag


@request("definition-form")
def definition_form(session: BenchSession, call: Call) -> Json:
    kind, original = _defined_kind(call.get("kind", str)), _original(session, call)
    given = dict(original.attributes) if original else {}
    if original:
        given["id"] = free_id(original.name("id"), original.kind, library_of(session))
        given["source"] = f"Changed from {original.name('id')}"
    given |= call.get("attributes", dict[str, str], {})
    grammar = rule(kind, "path")
    names, required, defaults = list(grammar.attributes), {"id", *grammar.required}, {}
    designs = ROLES[kind].designs if kind in ROLES else {}
    if original and original.inside and designs and not original.has("kind"):
        names = [name for name in names if name in original.attributes or name == "source"]
    elif designs:
        if given.get("kind", "").casefold() not in designs:
            given["kind"] = next(iter(designs))
        given["kind"] = given["kind"].casefold()
        recipe = designs[given["kind"]]
        defaults = {attribute_name(name): value for name, value in recipe.defaults().items()}
        required |= {attribute_name(name) for name, needed in recipe.parameters().items() if needed}
        required.add("kind")
        taken = (*_ALWAYS_TAKEN, *defaults, "blocking-impedance", "lossless")
        names = [name for name in names if name in taken]
    fields = [
        _field(kind, name, given.get(name, ""), name in required, defaults.get(name))
        for name in names
    ]
    about = f"{grammar.summary} What is in bold must be given."
    if kind == "tower" or is_general(kind):
        about += " Once it is used, edit its wires or parts in the table beside its drawing."
    return {"about": about, "fields": fields}


def _field(kind: str, name: str, text: str, required: bool, default: object) -> Json:
    form = rule(kind).attributes[name]
    unit = "" if form.unit in _HINTS else USUAL_UNITS.get(form.unit, form.unit)
    hint = _HINTS.get(form.kind) or _HINTS.get(form.unit, unit)
    if isinstance(default, int | float) and 0 < default < float("inf"):
        hint = f"{format_quantity(default, form.unit) if form.unit else f'{default:g}'} by default"
    return {
        "name": name,
        "text": text,
        "required": required,
        "hint": hint,
        "unit": unit,
        "help": attribute_help(kind).get(name, ""),
        "choices": ("yes", "no") if form.kind == "flag" else form.choices,
        "kinds": entries.kinds_named_by(kind, name),
    }


@request("define", edit=True)
def define(session: BenchSession, call: Call) -> Json:
    """A definition of the path's own. It may not hide another, which elements may be using."""
    kind, original = _defined_kind(call.get("kind", str)), _original(session, call)
    tag = new_definition(
        kind, call.get("attributes", dict[str, str]), original.inside if original else ()
    )
    if error := next(tag.name_errors("path"), None):
        raise error
    name = tag.attributes["id"] = tidy_name(tag.name("id"))
    if known := library_of(session).lookup(name, *rival_kinds(kind)):
        raise InputError(
            f"there is a {known.kind} {quote(known.name('id'))} already", "Give another name."
        )
    with session.edit(f"Define {kind} {name}", call) as draft:
        if file := call.get("entry", EntryName, EntryName()).file:  # it may name others there
            include(draft, file)
        add_definition(draft, tag)
    return {}
