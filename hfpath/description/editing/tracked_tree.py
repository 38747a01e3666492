"""A description that is being changed, whose references follow what they named."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from hfpath.description.addresses import Target
from hfpath.description.editing.name_kinds import (
    DEFINITION,
    LINE,
    NODE,
    PART,
    PLACE,
    PORT,
    WIRE,
    named_by,
)
from hfpath.description.editing.outline import Outline
from hfpath.description.elements.components import COMPONENT
from hfpath.description.elements.lumped_parts import part_names
from hfpath.description.elements.station import switches_in
from hfpath.description.entries import kinds_named_by
from hfpath.description.grammar import rule
from hfpath.description.tags import Tag, tidy_name
from hfpath.errors import InputError, quote

# The attributes that mean nothing without a reference.
_DEPENDENT = {
    "trap": ("trapped", "trap-distance"),
    "to-trap": ("to-trapped",),
    "coax": ("coax-length",),
    "return-of": ("gap",),
}
_TAKEN_WHOLE = (PORT, "station")  # in a list of these, one name may hold a space or a comma


def is_dispensable(tag: Tag, attribute: str) -> bool:
    """Whether an element can do without a reference."""
    allowed = rule(tag.kind)
    if allowed.attributes.get(attribute) is COMPONENT:
        return attribute not in ("use", *allowed.required)
    return attribute in ("coax", "return-of", "state")


@dataclass
class _Reference:
    """The names in an attribute, and the ``elements`` that they meant.

    The value of a <set> is one too. It is ``written`` in the <set>, for an attribute of ``user``.
    """

    written: tuple[Tag, str]
    user: Tag
    attribute: str
    named: str
    names: tuple[str, ...] = ()
    elements: list[Tag | None] = field(default_factory=list)
    text: str | None = None

    @property
    def is_untouched(self) -> bool:
        """One that the change itself has rewritten means what it says now."""
        tag, attribute = self.written
        return tag.attributes.get(attribute) == self.text

    def write(self, names: list[str]) -> None:
        if tuple(names) != self.names:
            tag, attribute = self.written
            form = rule(self.user.kind).attributes[self.attribute]
            is_whole = form.kind != "names" or (len(names) == 1 and self.named in _TAKEN_WHOLE)
            self.text = form.write(names[0] if is_whole else names)
            tag.attributes[attribute], self.names = self.text, tuple(names)


@dataclass
class _Setting:
    """What the address of a <set> meant, with the ``part`` of a definition if it is to one."""

    tag: Tag
    target: Target
    part: Tag | None = None
    part_name: str = ""


class TrackedTree:
    """Change ``root`` in any way, and then ``settle`` it.

    A reference is bound to the element that it names, since many names follow from others: a line
    is called after its places, and an address may count elements. ``places`` and ``wires`` take
    the new names of those. ``notes`` say what else has changed.
    """

    def __init__(self, root: Tag, state: str = "") -> None:
        self.root = root.copy()
        self.originals = dict(zip(self.root.walk(), root.walk(), strict=True))
        self.shown = Outline(self.root, state)
        self.before = Outline(self.root) if state else self.shown
        self.places: dict[str, str] = {}
        self.wires: dict[str, str] = {}
        self.notes: list[str] = []
        self._labels = {tag: self.before.label(tag) for tag in self.root.walk()}
        self._settings = list(self._bound_settings())
        self._references = list(self._bound_references())

    def remove(self, tag: Tag) -> None:
        parent = self.before.parents[tag]
        parent.inside = [each for each in parent.inside if each is not tag]
        if tag.kind == "bay" and not parent.children("bay"):
            self._goes_too(parent)

    def drop(self, tag: Tag, attribute: str) -> None:
        """Take away a piece of equipment or another reference, with what only it gave a meaning."""
        for name in (attribute, *_DEPENDENT.get(attribute, ())):
            tag.attributes.pop(name, None)
        if not (tag.has("trap") or tag.has("to-trap")):
            tag.attributes.pop("to-trapped", None)

    def retarget(self, user: Tag, element: Tag) -> None:
        """Let an element refer to another line from now on."""
        for reference in self._references:
            if reference.user is user and reference.named == LINE:
                reference.elements = [element]

    def users_of(self, element: Tag) -> list[Tag]:
        return [each.written[0] for each in self._references if element in each.elements]

    def settings_of(self, element: Tag) -> list[tuple[Tag, Target]]:
        inside = list(element.walk())
        return [(each.tag, each.target) for each in self._settings if each.target.tag in inside]

    def add_setting(self, beside: Tag, target: Target) -> None:
        """A <set> with the value of another, for a target whose address is not yet known."""
        twin, parent = beside.copy(), self.before.parents[beside]
        parent.inside.insert(parent.inside.index(beside) + 1, twin)
        self._settings.append(_Setting(twin, target))

    def settle(self) -> None:
        """Rewrite every reference, and remove what has lost the thing that it stood on."""
        for tag in (tag for tag in self.root.walk() if tag not in self.originals):
            tag.file, tag.folder, tag.access = self.root.file, self.root.folder, self.root.access
            tag.line = None
        for reference in self._references:
            if reference.named in (PLACE, NODE, WIRE) and reference.is_untouched:
                reference.write([self._renamed_in(reference, name) for name in reference.names])
        while True:
            now, noted = Outline(self.root), len(self.notes)
            for reference in self._references:
                if now.holds(reference.written[0]) and reference.is_untouched:
                    self._follow(reference, now)
            if len(self.notes) == noted:
                break
        for setting in self._settings:
            if now.holds(setting.tag):
                self._respell(setting, now)

    def _bound_settings(self) -> Iterator[_Setting]:
        for tag in (tag for tag in self.root.walk() if tag.kind == "set"):
            if not (target := self.before.target(tag.text("name"))):
                continue
            setting = _Setting(tag, target)
            if target.holder and target.holder.is_filled:
                parts = part_names(target.holder.definition(self.before.library))
                for part, name in parts.items():
                    is_its = target.part == name or target.part.startswith((f"{name}.", f"{name}@"))
                    if is_its and self.before.holds(part):
                        setting.part, setting.part_name = part, name
            yield setting

    def _bound_references(self) -> Iterator[_Reference]:
        uses = [((tag, name), tag, name) for tag in self.root.walk() for name in tag.attributes]
        for setting in self._settings:
            if setting.target.attribute:
                uses.append(((setting.tag, "value"), setting.target.tag, setting.target.attribute))
        for written, user, attribute in uses:
            inner = any(tag.has("id") for tag in self.before.ancestors(user))
            if named := named_by(user.kind, attribute, in_definition=inner):
                reference = _Reference(written, user, attribute, named)
                reference.text = written[0].attributes[written[1]]
                reference.names = self._names_in(reference)
                reference.elements = [self._meant(reference, name) for name in reference.names]
                yield reference
        for fault in (tag for tag in self.root.walk() if tag.kind == "fault"):
            if not fault.has("line"):  # it lies on the only one
                yield _Reference((fault, "line"), fault, "line", LINE, (), [*self.before.runs[:1]])

    def _names_in(self, reference: _Reference) -> tuple[str, ...]:
        tag, attribute = reference.written
        if not tag.text(attribute, ""):
            return ()
        whole = tidy_name(tag.text(attribute))
        is_list = rule(reference.user.kind).attributes[reference.attribute].kind == "names"
        may_be_whole = reference.named in _TAKEN_WHOLE and self._meant(reference, whole)
        return tag.names(attribute) if is_list and not may_be_whole else (whole,)

    def _meant(self, reference: _Reference, name: str) -> Tag | None:
        named, outline = reference.named, self.before
        if named == DEFINITION:
            kinds = kinds_named_by(reference.user.kind, reference.attribute)
            return outline.library.lookup(name, *kinds)
        if named == PART:
            parts = part_names(outline.parents.get(reference.user, self.root))
            return next((part for part, own in parts.items() if own == name), None)
        if named == NODE:
            owner, _, pin = name.rpartition(".")
            name, tags = owner, outline.feeders if pin.startswith("equipment") else []
        else:
            tags = {LINE: outline.runs, PORT: outline.ports}.get(named, self.root.children(named))
        return next((tag for tag in tags if outline.name(tag) == name), None)

    def _follow(self, reference: _Reference, now: Outline) -> None:
        tag, attribute = reference.written
        if reference.named == WIRE or not reference.elements:
            return
        if not reference.names:
            if not ((line := reference.elements[0]) and now.holds(line)):
                self._goes_too(tag)
            elif len(now.runs) > 1:
                reference.write([now.name(line)])
            return
        pairs = zip(reference.names, reference.elements, strict=True)
        found = [(self._name_now(reference, *pair, now), pair[1]) for pair in pairs]
        kept = [(name, element) for name, element in found if name]
        if len(kept) == len(found) or (kept and reference.named in _TAKEN_WHOLE):
            if len(kept) < len(found):
                self.notes.append(f"{self._labels[tag]} has fewer {attribute}")
            reference.write([name for name, _ in kept])
            reference.elements = [element for _, element in kept]
        elif is_dispensable(tag, attribute):
            self.notes.append(f"{self._labels[tag]} loses its {attribute}")
            self.drop(tag, attribute)
        elif reference.named == DEFINITION and attribute not in ("use", "value"):
            raise InputError(
                f"{self._labels[tag]} needs {quote(reference.names[0])} as its {attribute}",
                "Give it another first.",
            )
        else:
            self._goes_too(tag)

    def _name_now(self, reference: _Reference, name: str, element: Tag | None, now: Outline) -> str:
        """Empty if the thing is gone."""
        named = reference.named
        if named == PLACE:
            known = switches_in(self.root) if reference.user.kind == "switch" else now.places
            return name if name in known else ""
        if named == NODE and not element:
            place = name.rpartition(".")[0]
            return "" if place in self.before.places and place not in now.places else name
        if named == DEFINITION and not (element and self.before.holds(element)):
            self._refuse_capture(reference, name, now)
            return name
        if element and named == PORT and element not in now.ports:
            element = self._heir(element, reference.attribute, now)
            return now.name(element) if element else ""
        if not element:
            return name
        if not now.holds(element):
            return ""
        if named == PART:
            return part_names(now.parents[element])[element]
        if named == NODE:
            return f"{now.name(element)}.{name.rpartition('.')[2]}"
        # A definition may be spelled in several ways, and a user's spelling stays.
        is_as_before = named == DEFINITION and now.name(element) == self.before.name(element)
        return name if is_as_before else now.name(element)

    def _renamed_in(self, reference: _Reference, name: str) -> str:
        if reference.named == WIRE:
            return _renamed(name, self.wires)
        place, _, wire = name.rpartition(".")
        if reference.named == NODE and place in self.before.places:
            return f"{self.places.get(place, place)}.{_renamed(wire, self.wires)}"
        return self.places.get(name, name)

    def _refuse_capture(self, reference: _Reference, name: str, now: Outline) -> None:
        kinds = kinds_named_by(reference.user.kind, reference.attribute)
        if (found := now.library.lookup(name, *kinds)) and now.holds(found):
            raise InputError(
                f"{self._labels[reference.written[0]]} uses the catalogue's {quote(name)}",
                "Give your own type another name.",
            )

    def _heir(self, port: Tag, attribute: str, now: Outline) -> Tag | None:
        """A set behind the hybrid that a port has got, or the port that a removed one leaves."""
        if now.holds(port):
            other_pin = "receive" if attribute == "sender" else "send"
            heirs = [tag for tag in port.walk() if tag.kind != other_pin]
        else:
            heirs = list(self.before.ancestors(port))
        return next((tag for tag in heirs if tag in now.ports), None)

    def _goes_too(self, tag: Tag) -> None:
        if tag in self.before.parents[tag].inside:
            self.notes.append(f"{self._labels[tag]} goes with it")
            self.remove(tag)

    def _respell(self, setting: _Setting, now: Outline) -> None:
        tag, target = setting.tag, setting.target
        if tag in self.originals and tag.text("name") != self.originals[tag].text("name"):
            return
        if self._has_lost_target(setting, now):
            self._goes_too(tag)
            return
        if not now.holds(target.tag):  # an entry of a catalogue
            return
        if setting.part:
            name = part_names(now.parents[setting.part])[setting.part]
            target = target._replace(part=name + target.part.removeprefix(setting.part_name))
        part, at, wire = target.part.partition("@")
        target = target._replace(part=part + at + _renamed(wire, self.wires))
        meant = now.target(tag.text("name"))
        if not meant or meant.key != target.key:
            tag.attributes["name"] = now.address(target)

    def _has_lost_target(self, setting: _Setting, now: Outline) -> bool:
        target = setting.target
        stood_on = (tag for tag in (target.tag, setting.part) if tag and self.before.holds(tag))
        if not all(map(now.holds, stood_on)):
            return True
        if not (original := self.originals.get(target.tag)):
            return False
        dropped = original.attributes.keys() - target.tag.attributes.keys()
        if target.holder:
            was_filled = target.holder._replace(tag=original).is_filled
            return was_filled and not target.holder.is_filled
        return any(target.attribute in _DEPENDENT.get(name, ()) for name in dropped)


def _renamed(name: str, names: dict[str, str]) -> str:
    """A subconductor, such as ``B/1``, goes by its wire."""
    wire, slash, number = name.partition("/")
    return names.get(name) or names.get(wire, wire) + slash + number
