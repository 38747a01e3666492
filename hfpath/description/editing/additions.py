"""What can be added to the chosen element or to the path, and how each is put in."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from hfpath.description.editing.line_division import divide, length_like, refuse_indivisible
from hfpath.description.editing.new_elements import (
    ARMS,
    StartingValues,
    free_equipment,
    inner_kinds,
    put_names_first,
)
from hfpath.description.editing.outline import RUNS, Choice, Outline
from hfpath.description.editing.tracked_tree import TrackedTree
from hfpath.description.elements.cable import read_cable_medium
from hfpath.description.elements.feeder_reader import leads_on
from hfpath.description.grammar import rule
from hfpath.description.tags import Tag
from hfpath.errors import InputError, quote
from hfpath.models.lines.cables import CableSystem

INSIDE, EQUIPMENT, ALONG = "inside", "equipment", "along"
_ALONG_A_LINE = {
    "branch": "Divides the line at a tee, from which a branch leaves.",
    "station": "Divides the line at a station with a bay for each part. A bypass can go round it.",
    "joint": "Divides the line at a joint, so that traps and a bypass fit between its parts.",
    "line": "Divides the line at a new place, so that its parts can differ.",
}
# A new element stands after those of its own row and of all rows above, as in the examples.
_ORDER = (
    ("sweep", "include"),
    tuple(kind for kind in rule("catalog").children if kind != "include"),
    RUNS,
    ("station", "joint"),
    ("coupling", "bypass", "port"),
    ("resistor", "inductor", "capacitor", "block", "coax", "fault", "set"),
    ("channel",),
    ("planning", "estimate", "corona"),
    ("state",),
)
_RANKS = {kind: rank for rank, kinds in enumerate(_ORDER) for kind in kinds}


class Offer(NamedTuple):
    """An element ``kind`` inside or along ``host``, or the attribute for its equipment."""

    how: str
    kind: str
    host: Tag

    @property
    def is_type(self) -> bool:
        return self.how == INSIDE and "id" in rule(self.kind, self.host.kind).attributes

    @property
    def summary(self) -> str:
        if self.how == ALONG:
            return _ALONG_A_LINE[self.kind]
        if self.kind == "bay":
            return "A switch to the station's busbars. At a new place it comes with a new line."
        return rule(self.kind.removeprefix("to-")).summary.replace("`", "")


@dataclass
class Addition:
    """A new element before it is put in. For equipment, ``tag`` has only the new attributes."""

    offer: Offer
    tag: Tag
    distance: str = ""  # along the line that it divides


def offers(outline: Outline, choice: Choice) -> Iterator[Offer]:
    """For the chosen element and those around it, and then for the path."""
    for host in outline.ancestors(choice.tag):
        if host.kind in ("line", "branch"):
            yield from (Offer(ALONG, kind, host) for kind in _ALONG_A_LINE)
        yield from (Offer(EQUIPMENT, name, host) for name in free_equipment(host))
        yield from (Offer(INSIDE, kind, host) for kind in inner_kinds(host))
    in_order = sorted(inner_kinds(outline.root), key=lambda kind: _RANKS.get(kind, len(_ORDER)))
    yield from (Offer(INSIDE, kind, outline.root) for kind in in_order)


def propose(tree: TrackedTree, offer: Offer, values: StartingValues) -> Addition:
    kind, host = offer.kind, offer.host
    if offer.how == INSIDE:
        return Addition(offer, values.element(kind, host))
    if offer.how == EQUIPMENT:
        return Addition(offer, Tag(host.kind, values.equipment(host, kind)))
    refuse_indivisible(tree, host)
    if kind == "station":
        name = values.fresh("middle")
        tag = values.element(kind, tree.root, at="", name=name)
        del tag.attributes["at"]
        tag.inside = [Tag("bay", {"at": values.fresh(f"{name} {end}")}) for end in ("in", "out")]
    elif kind == "joint":
        tag = Tag(kind, {"from": values.fresh("joint in"), "to": values.fresh("joint out")})
    elif kind == "branch":
        tag = values.element(kind, tree.root, **{"from": values.fresh("tee")})
    else:
        tag = Tag(kind, {"to": values.fresh("middle")})
    return Addition(offer, tag, length_like(host.value("length") / 2, host.text("length")))


def put_in(tree: TrackedTree, addition: Addition, values: StartingValues) -> Tag:
    """Returns the element to be shown next."""
    (how, _, host), tag = addition.offer, addition.tag
    if how == EQUIPMENT:
        host.attributes |= tag.attributes
        return host
    put_names_first(tag)
    if how == ALONG:
        return _put_along(tree, addition)
    if tag.kind == "bay":
        _make_room_for_bay(tree, host, tag, values)
    if tag.kind == "core" and not host.children("core"):
        _list_cores(tree, host)
    if tag.kind in ("hybrid", "terminal") and host is not tree.root:
        # The run now ends at the new terminals, which take over what was said of its end.
        own = {n: host.attributes.pop(n) for n in ("z0", "equipment") if host.has(n)}
        for arm in (each for each in tag.walk() if each.kind in ARMS and "z0" in own):
            arm.attributes.setdefault("z0", own["z0"])
    host.inside.insert(_position(host, tag), tag)
    return tag


def _put_along(tree: TrackedTree, addition: Addition) -> Tag:
    line, tag = addition.offer.host, addition.tag
    if tag.kind == "station":
        near, far = (bay.name("at") for bay in tag.inside)
    elif tag.kind == "joint":
        near, far = tag.name("from"), tag.name("to")
    else:
        near = far = tag.name("from" if tag.kind == "branch" else "to")
    for place in (place for place in (near, far) if place in tree.before.places):
        raise InputError(f"there is a place {quote(place)} already", "Give a new name.")
    distance = Tag("fault", {"at": addition.distance})
    try:
        metres = distance.value("at")
    except InputError as error:
        raise InputError(error.cause.replace("at", "distance", 1), error.remedy) from None
    divide(tree, line, metres, near, far)
    if tag.kind == "line":
        return line
    tree.root.inside.insert(_position(tree.root, tag), tag)
    return tag


def _make_room_for_bay(tree: TrackedTree, station: Tag, bay: Tag, values: StartingValues) -> None:
    if bay.name("at") not in tree.before.places:
        line = values.element("line", tree.root, **{"from": bay.name("at")})
        tree.root.inside.insert(_position(tree.root, line), line)
    if station.has("at"):
        station.attributes.setdefault("name", tree.before.name(station))
        station.inside.append(Tag("bay", {"at": station.attributes.pop("at")}))


def _list_cores(tree: TrackedTree, cable: Tag) -> None:
    """Beside a core of its own, a cable's layout must be written core by core too."""
    medium, names = read_cable_medium(cable, tree.before.library)
    assert isinstance(medium, CableSystem)
    for name, (x, depth) in zip(names, medium.positions, strict=True):
        position = {"x": length_like(x, "1 m"), "depth": length_like(depth, "1 m")}
        cable.inside.append(Tag("core", {"name": name} | position))
    for name in ("layout", "spacing", "depth", "wires"):
        cable.attributes.pop(name, None)


def _position(parent: Tag, tag: Tag) -> int:
    if parent.kind == "path":
        rank = _RANKS.get(tag.kind, len(_ORDER))
        earlier = [n for n, each in enumerate(parent.inside, 1) if _RANKS.get(each.kind, 0) <= rank]
        alike = [n for n in earlier if _RANKS.get(parent.inside[n - 1].kind) == rank]
        return max(alike or earlier, default=0)
    if leads_on(parent) and tag.kind not in ("hybrid", "terminal"):  # the feeder ends at those
        return parent.inside.index(parent.children("hybrid", "terminal")[0])
    return len(parent.inside)
