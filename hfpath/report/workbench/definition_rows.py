"""The table of a tower's wires or a component's parts, and the edits that are made in it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from hfpath.description.element_addresses import child_steps
from hfpath.description.elements.lumped_parts import MOST_PARTS, part_names
from hfpath.description.elements.state import state_names
from hfpath.description.elements.tower import MOST_CIRCUIT_WIRES
from hfpath.description.entries import kinds_named_by
from hfpath.description.grammar import rule
from hfpath.description.inventory import DEFINITIONS, Inventory, InventoryItem, attribute_help
from hfpath.description.library import Library, is_shipped
from hfpath.description.new_definitions import PART_DIGITS, with_parts_listed
from hfpath.description.tags import Tag
from hfpath.errors import InputError, quote
from hfpath.models.equipment.component import format_value
from hfpath.models.equipment.roles import ROLES
from hfpath.quantities import FOOT
from hfpath.report.workbench.bench_session import BenchSession
from hfpath.report.workbench.draft import Draft
from hfpath.report.workbench.page_settings import Json
from hfpath.report.workbench.page_solution import PageSolution
from hfpath.report.workbench.requests import Call, page_part, request

_WIRE_COLUMNS = ("name", "x", "height", "role")
_PART_COLUMNS = ("name", "from", "to", "value")
# Each kind of row has the attributes that stand in the table, with the columns that each spans.
_CELLS = {
    "wire": dict.fromkeys(_WIRE_COLUMNS, 1),
    "beside": {"suffix": 1, "x": 1, "tower": 2},
    "mutual": {"name": 1, "between": 2, "k": 1},
    **{kind: dict.fromkeys(_PART_COLUMNS, 1) for kind in ("resistor", "inductor", "capacitor")},
}
_BELOW = {"inductor": ("q", "at", "resistance", "self-capacitance")}
_NEW_PARTS = {"resistor": "R", "inductor": "L", "capacitor": "C", "mutual": "K"}
USUAL_UNITS = {"H": "mH", "F": "pF", "Hz": "kHz", "V": "kV"}  # which a bare number gets
_CLEARANCE = 3.0  # m, from a new wire to the nearest
_GROUND_WIRE = "EHS 3/8"


@dataclass(frozen=True)
class GivenRow:
    """``origin`` is its place in the table as it was shown, or -1 for a new row.

    Of a row that was shown, ``cells`` are only those that were changed.
    """

    origin: int = -1
    kind: str = ""
    cells: dict[str, str] = field(default_factory=dict)


@page_part("rows")
def rows_of_selected(session: BenchSession, call: Call, solution: PageSolution) -> Json | None:
    inventory = solution.inventory
    item = inventory.items.get(call.settings.selected)
    if item is None or not (item.holder or item.group == DEFINITIONS):
        return None
    table: Json = {"key": item.key, "columns": [], "rows": [], "actions": []}
    if item.group != DEFINITIONS:
        used = next(each for each in inventory.related(item) if each.group == DEFINITIONS)
        if used.kind not in ROLES:
            return None
        action = {"name": "open", "label": f"Add or remove parts of {used.name}…"}
        return table | {"definition": used.key, "actions": [action]}
    if rows := _rows(item):
        is_tower = item.kind == "tower"
        starts = _new_wires(item.tag) if is_tower else _new_parts()
        table |= {
            "noun": "wires" if is_tower else "parts",
            "columns": _WIRE_COLUMNS if is_tower else _PART_COLUMNS,
            "rows": rows,
            "starts": starts,
            "forms": {row["kind"]: _forms(row["kind"]) for row in (*rows, *starts.values())},
            "actions": [{"name": "add", "label": label} for label in starts],
        }
    elif item.kind in ROLES:
        table["actions"].append({"name": "list", "label": "List its parts, to add or remove some"})
    if not is_shipped(item.tag):
        table["entry"] = {"kind": item.kind, "id": item.name}
        table["actions"].append({"name": "keep", "label": "Save to a catalogue…"})
    return table


def _row_tags(definition: Tag) -> list[Tag]:
    return definition.children(*_CELLS)


def _rows(item: InventoryItem) -> list[Json]:
    """With the values that hold in the state that is shown."""
    names, steps = part_names(item.tag), child_steps(item.tag)
    set_values = {part: value for _, part, value in item.tag.part_values}
    rows = []
    for tag in _row_tags(item.tag):
        shown = (*_CELLS[tag.kind], *_BELOW.get(tag.kind, ()))
        cells = {name: tag.attributes.get(name, "").strip() for name in shown}
        if tag.kind == "wire" and tag.value("role", "phase") == "phase":
            cells["role"] = ""
        if name := names.get(tag):
            cells["name"] = name
            if name in set_values:
                attribute = "k" if tag.kind == "mutual" else "value"
                unit = rule(tag.kind).attributes[attribute].unit
                cells[attribute] = format_value(set_values[name], unit, PART_DIGITS)
        address = f"{item.name}.{names.get(tag) or steps[tag]}"
        is_set = names.get(tag) in set_values
        rows.append({"kind": tag.kind, "cells": cells, "address": address, "is_set": is_set})
    return rows


def _forms(kind: str) -> list[Json]:
    """A ``span`` of 0 puts a value under its row."""
    forms = []
    for name, span in (_CELLS[kind] | dict.fromkeys(_BELOW.get(kind, ()), 0)).items():
        form = rule(kind).attributes[name]
        unit = USUAL_UNITS.get(form.unit, form.unit)
        forms.append(
            {
                "name": name,
                "span": span,
                "unit": unit,
                "hint": "L1 L2" if name == "between" else unit or name * bool(span),
                "choices": form.choices,
                "kinds": kinds_named_by(kind, name),
                "help": attribute_help(kind).get(name, ""),
            }
        )
    return forms


def _new_parts() -> dict[str, Json]:
    return {
        f"Add {'coupling of coils' if kind == 'mutual' else kind}": {
            "kind": kind,
            "cells": {},
            "names": [f"{letter}{number}" for number in range(1, MOST_PARTS // 4)],
            "ready": False,
        }
        for kind, letter in _NEW_PARTS.items()
    }


def _new_wires(tower: Tag) -> dict[str, Json]:
    """A phase starts beside the others and a ground wire above them, in the tower's own unit."""
    wires = tower.children("wire")
    in_feet = any(wire.text("height").endswith(("ft", "feet")) for wire in wires)

    def length(metres: float) -> str:
        return f"{metres / FOOT:.0f} ft" if in_feet else f"{round(metres, 1) + 0:g} m"

    xs = [wire.value("x") for wire in wires] or [0.0]
    heights = [wire.value("height") for wire in wires] or [15.0]
    phase = {"x": length(max(xs) + _CLEARANCE), "height": length(min(heights))}
    middle = (min(xs) + max(xs)) / 2
    ground = {"x": length(middle), "height": length(max(heights) + _CLEARANCE), "role": "earthed"}
    numbers = range(1, MOST_CIRCUIT_WIRES + 1)
    phases = [f"{letter}{number if number > 1 else ''}" for number in numbers for letter in "ABC"]
    return {
        "Add phase": {"kind": "wire", "cells": phase, "names": phases, "ready": True},
        "Add ground wire": {
            "kind": "wire",
            "cells": ground,
            "names": [f"G{number}" for number in numbers],
            "ready": True,
        },
        "Add tower beside": {
            "kind": "beside",
            "cells": {"suffix": "n", "x": length(max(xs) + 10 * _CLEARANCE)},
            "names": [],
            "ready": False,
        },
    }


def _definition(inventory: Inventory, key: str) -> InventoryItem:
    item = inventory.items.get(key)
    if item is None or item.group != DEFINITIONS:
        raise InputError(f"the path uses no {quote(key.partition(':')[2])} now", "Choose another.")
    return item


@request("set-rows", edit=True)
def set_rows(session: BenchSession, call: Call) -> Json:
    """The whole table as one edit. A number obeys the choice of states; all else holds in all."""
    item = _definition(session.shown(call.settings).inventory, call.get("key", str))
    shown, given = _rows(item), call.get("rows", list[GivenRow])
    _check_rows(given, shown, item.kind)
    kept = {row.origin: row.cells for row in given if row.origin >= 0}
    added = [row for row in given if row.origin < 0]
    noun = "wires" if item.kind == "tower" else "parts"
    with session.edit(f"Edit the {noun} of {item.name}", call) as draft:
        for origin, cells in kept.items():
            _set_numbers(draft, shown[origin], cells)
            shown[origin]["cells"] |= cells  # a part that is also renamed keeps its new value
        others = {
            origin: {
                name: text
                for name, text in cells.items()
                if not _by_address(draft, shown[origin], name)
            }
            for origin, cells in kept.items()
        }
        if added or len(kept) < len(shown) or any(others.values()):
            _rewrite_rows(draft, item, shown, others, added)
    return {}


def _by_address(draft: Draft, shown: Json, attribute: str) -> bool:
    """Whether a cell is a number that a state or a <set> may hold, rather than its own element."""
    if shown["kind"] in ("wire", "beside"):
        return attribute in ("x", "height")
    return attribute in ("value", "k") and (shown["is_set"] or bool(draft.state))


def _set_numbers(draft: Draft, shown: Json, cells: Mapping[str, str]) -> None:
    for name, text in cells.items():
        if _by_address(draft, shown, name):
            is_part = name in ("value", "k")
            draft.set_value(shown["address"] if is_part else f"{shown['address']}.{name}", text)


def _rewrite_rows(
    draft: Draft,
    item: InventoryItem,
    shown: Sequence[Json],
    kept: Mapping[int, Mapping[str, str]],
    added: Sequence[GivenRow],
) -> None:
    if item.tag.file != draft.file:
        draft.notes.append(f"The path now has its own copy of {quote(item.name)}.")
    if draft.state and draft.only_state:
        draft.notes.append("This change holds in all states.")
    definition = draft.own_definition(item.name, item.kind)
    tags = _row_tags(definition)
    lose_names = [n for n in range(len(tags)) if n not in kept or "name" in kept[n]]
    for origin in lose_names:
        if shown[origin]["is_set"] and not draft.state:  # the <set> would name nothing
            draft.set_value(shown[origin]["address"], "")
            attribute = "k" if tags[origin].kind == "mutual" else "value"
            draft.set_attribute(tags[origin], attribute, shown[origin]["cells"][attribute])
    if lose_names or added:  # or the parts without names would be numbered anew
        for tag, name in part_names(definition).items():
            draft.set_attribute(tag, "name", name)
    for origin, cells in kept.items():
        for name, text in cells.items():
            if text:
                draft.set_attribute(tags[origin], name, text)
            else:
                draft.remove_attribute(tags[origin], name)
    for row in added:
        draft.insert(definition, _new_row(row, tags, draft))
    for origin, tag in enumerate(tags):
        if origin not in kept:
            draft.remove(tag)


def _check_rows(given: Sequence[GivenRow], shown: Sequence[Json], parent: str) -> None:
    if not given:
        raise InputError("the table has no row", "Add one.")
    if len(given) > MOST_PARTS:
        raise InputError(f"the table has over {MOST_PARTS} rows", "Remove some.")
    for row in given:
        fits = row.kind in _CELLS and row.kind in rule(parent).children and row.origin < len(shown)
        if not fits or not row.cells.keys() <= rule(row.kind).attributes.keys():
            raise InputError("this row does not belong in the table", "Reload the page.")
        cells = shown[row.origin]["cells"] | row.cells if row.origin >= 0 else row.cells
        for name in rule(row.kind).required:
            if not cells.get(name, "").strip():
                which = f"{row.kind} {cells.get('name', '')}".strip()
                raise InputError(f"{quote(name)} is empty for {which}", "Fill it in.")


def _new_row(row: GivenRow, others: Sequence[Tag], draft: Draft) -> Tag:
    """A wire is made like the last one of its role. A ground wire is never of the phases' make."""
    written = {name: row.cells.get(name, "") for name in rule(row.kind).attributes}
    tag = Tag(row.kind, {name: text for name, text in written.items() if text})
    if row.kind != "wire":
        return tag
    is_phase = tag.value("role", "phase") == "phase"
    wires = (each for each in others if each.kind == "wire")
    if alike := [wire for wire in wires if (wire.value("role", "phase") == "phase") == is_phase]:
        make = ("conductor", "sag", "bundle", "spacing")
        tag.attributes |= {name: alike[-1].text(name) for name in make if alike[-1].has(name)}
    elif not is_phase:
        tag.attributes["conductor"] = _GROUND_WIRE
        draft.notes.append(f"The new ground wire is {_GROUND_WIRE}; choose yours under the table.")
    return tag


@request("list-parts", edit=True)
def list_parts(session: BenchSession, call: Call) -> Json:
    """Put a design's parts in place of its kind, as they are with no state."""
    item = _definition(session.shown(call.settings).inventory, call.get("key", str))
    if item.kind not in ROLES or _row_tags(item.tag):
        raise InputError(f"{quote(item.name)} is no design to a nameplate", "Choose another.")
    with session.edit(f"List the parts of {item.name}", call) as draft:
        definition = draft.own_definition(item.name, item.kind)
        _refuse_redesigns(draft, item)
        draft.replace(definition, with_parts_listed(definition, Library()))
        draft.notes.append(
            f"{item.name} is now given by its parts, which no longer follow its nameplate."
        )
    return {}


def _refuse_redesigns(draft: Draft, item: InventoryItem) -> None:
    """Listed parts would ignore a nameplate figure that a state or one place gives."""
    plain: dict[str, str] = {}
    for state in (None, *state_names(draft.root)):
        inventory = Inventory(draft.path(state))
        used = inventory.items.get(item.key)
        if used is None:
            continue
        plain = plain or used.tag.attributes
        own = [
            place.name
            for place in inventory.related(used)
            if place.holder and place.holder.attribute in (at for at, _, _ in place.tag.figures)
        ]
        if own or used.tag.attributes != plain:
            who = quote(own[0]) if own else f"state {quote(state)}"
            raise InputError(
                f"{who} gives {quote(item.name)} another nameplate, which listed parts ignore",
                "Take that value back first, or list the parts of a copy: press Choose, then Copy.",
            )
