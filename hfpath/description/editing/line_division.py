"""Dividing a line in two, so that a branch, a station or a joint can stand in it."""

from __future__ import annotations

import re

from hfpath.description.editing.tracked_tree import TrackedTree
from hfpath.description.tags import Tag
from hfpath.errors import InputError
from hfpath.number_grammar import NUMBER
from hfpath.quantities import parse_quantity

_DIGITS = 12
_TRAP = ("trap", "trapped", "trap-distance")
_ALONG_THE_LINE = ("length", "from", "to", "name", "start", "transposition", *_TRAP)


def length_like(metres: float, model: str) -> str:
    """In the unit in which ``model`` is written."""
    found = re.fullmatch(rf"(?:{NUMBER})\s*([^\d\s]+)", model.strip())
    unit = found[1] if found else "m"
    return f"{metres / parse_quantity(f'1 {unit}', 'm'):.{_DIGITS}g} {unit}"


def refuse_indivisible(tree: TrackedTree, line: Tag) -> None:
    """A line is divided only if the two parts can say together all that it said."""
    reasons = {
        "follows a tower schedule": any(tag.has("file") for tag in line.children("spans")),
        "has wires with routes of their own": bool(line.children("route")),
        "is transposed over its whole length": line.value("transposition", "none") != "none",
        "has a stretch of corona": any(tag.kind == "stretch" for tag in tree.users_of(line)),
        "has values in a state that depend on its length": any(
            target.holder or target.attribute in _ALONG_THE_LINE or target.tag is not line
            for _, target in tree.settings_of(line)
        ),
    }
    for reason in (reason for reason, holds in reasons.items() if holds):
        raise InputError(
            f"{tree.before.label(line)} {reason}, so it cannot be divided",
            "Remove that first, or add to one of the line's ends.",
        )


def divide(tree: TrackedTree, line: Tag, distance: float, near: str, far: str) -> None:
    """The first part ends at ``near``, and the second starts at ``far``.

    Ice, faults, the trap and the states' values stay where they were along the line.
    """
    refuse_indivisible(tree, line)
    written, length = line.text("length"), line.value("length")
    if not 0 < distance < length:
        raise InputError("the distance is not within the line", f"Give less than {written}.")
    second = line.copy()
    second.attributes.pop("name", None)
    line.attributes |= {"to": near, "length": length_like(distance, written)}
    second.attributes |= {"from": far, "length": length_like(length - distance, written)}
    tree.root.inside.insert(tree.root.inside.index(line) + 1, second)

    trap_is_beyond = line.has("trap") and line.value("trap-distance", 0.0) > distance
    if trap_is_beyond:
        _move_back(second, "trap-distance", distance)
    for name in _TRAP:
        (line if trap_is_beyond else second).attributes.pop(name, None)
    _keep_ice(line, 0, distance, length)
    _keep_ice(second, distance, length, length)
    for user in tree.users_of(line):
        if user.kind == "fault" and user.value("at") > distance:
            _move_back(user, "at", distance)
            tree.retarget(user, second)
        elif user.kind in ("coefficients", "potential"):
            twin, parent = user.copy(), tree.before.parents[user]
            twin.attributes["line"] = f"{far}-{second.name('to')}"
            parent.inside.insert(parent.inside.index(user) + 1, twin)
    for setting, target in tree.settings_of(line):
        tree.add_setting(setting, target._replace(tag=second))


def _move_back(tag: Tag, attribute: str, distance: float) -> None:
    tag.attributes[attribute] = length_like(tag.value(attribute) - distance, tag.text(attribute))


def _keep_ice(line: Tag, begin: float, end: float, whole: float) -> None:
    for ice in (tag for tag in line.children("ice") if tag.has("start") or tag.has("length")):
        start = ice.value("start", 0.0)
        start, stop = max(start, begin), min(start + ice.value("length", whole - start), end)
        if stop <= start:
            line.inside.remove(ice)
        else:
            ice.attributes["start"] = length_like(start - begin, line.text("length"))
            ice.attributes["length"] = length_like(stop - start, line.text("length"))
