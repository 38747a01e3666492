"""One change to what a path consists of: its form, and the valid description that it leaves."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from hfpath.description.editing import additions
from hfpath.description.editing.additions import ALONG, EQUIPMENT, INSIDE, Addition, Offer
from hfpath.description.editing.name_kinds import PLACE, named_by
from hfpath.description.editing.new_elements import StartingValues
from hfpath.description.editing.outline import RUNS, SITE, Outline
from hfpath.description.editing.tracked_tree import TrackedTree, is_dispensable
from hfpath.description.grammar import rule
from hfpath.description.part_addresses import PartHolder
from hfpath.description.roots import Path, path_of
from hfpath.description.tags import Tag, tag_at_fault, tidy_name
from hfpath.errors import InputError, quote

DISTANCE = "distance"
_NAMING = ("id", "name")


@dataclass
class Entry:
    """A line of a form: an ``attribute`` of ``tag``, or with no tag a name or a distance."""

    key: str
    label: str
    text: str
    tag: Tag | None = None
    attribute: str = ""
    parent: Tag | None = None
    group: str = ""


@dataclass
class Edit:
    """``root`` is the new tree. ``originals`` has, for each element that stays, the one it was.

    ``chosen`` is the key of what the edit was about, and ``shown`` that of the nearest thing that
    the inventory may list.
    """

    label: str
    root: Tag
    originals: dict[Tag, Tag]
    chosen: str
    shown: str
    notes: list[str]


class Editor:
    """Makes one edit to the element or place with a ``key``, or raises what stands in its way.

    ``path`` is what the tree describes, or the last valid path while it describes none.
    """

    def __init__(self, root: Tag, key: str = "", state: str = "", path: Path | None = None) -> None:
        self._root, self.key, self._state, self._path = root, key, state, path
        self._tree = TrackedTree(root, state)
        self.outline = self._now = self._tree.shown
        self.choice = self.outline.find(key or self.outline.key(self._tree.root))

    @property
    def subject(self) -> str:
        tag, attribute, place = self.choice
        if place:
            return f"place {quote(place)}"
        return f"{attribute} of " * bool(attribute) + self.outline.label(tag)

    @cached_property
    def _values(self) -> StartingValues:
        path = self._path or path_of(self._root, None, {})
        return StartingValues(self._tree.before, path, self.choice)

    def offers(self) -> dict[str, Offer]:
        """By a word for each, which holds as long as the same element is chosen."""
        found = additions.offers(self.outline, self.choice)
        return {f"{each.how} {each.kind} {self.outline.key(each.host)}": each for each in found}

    def offer(self, word: str) -> Offer:
        if not (offer := self.offers().get(word)):
            raise InputError("this can no longer be added here", "Choose it again.")
        return offer

    def _addition(self, word: str) -> Addition:
        return additions.propose(self._tree, self.offer(word), self._values)

    def addition_form(self, word: str) -> list[Entry]:
        return self._addition_entries(self._addition(word))

    def _addition_entries(self, addition: Addition) -> list[Entry]:
        (how, kind, host), tag = addition.offer, addition.tag
        is_whole = how == INSIDE or (how == ALONG and kind != "line")
        parent = host if how == INSIDE else self._tree.root
        entries = list(self._entries(tag, parent, whole=is_whole))
        if how == ALONG:
            entries = [each for each in entries if each.attribute != "at"]
            start = f"distance from {host.name('from')}"
            entries.insert(0, Entry(DISTANCE, start, addition.distance))
        for number, child in enumerate(() if tag.has("id") else tag.inside, 1):
            for entry in self._entries(child, tag, whole=False):
                entry.key, entry.group = f"{number}.{entry.key}", child.kind
                entries.append(entry)
        return entries

    def _entries(self, tag: Tag, parent: Tag | None, *, whole: bool = True) -> Iterator[Entry]:
        """The attributes that it has, and then the others that it may have."""
        others = rule(tag.kind, parent.kind if parent else "").attributes if whole else ()
        for name in dict.fromkeys([*tag.attributes, *others]):
            if name != "version":
                yield Entry(name, name, tag.attributes.get(name, ""), tag, name, parent)

    def suggestions(self, entry: Entry) -> list[str]:
        if not entry.tag:
            return []
        return self._values.suggestions(entry.tag, entry.attribute, entry.parent or entry.tag)

    def add(self, word: str, texts: Mapping[str, str]) -> Edit:
        addition = self._addition(word)
        _fill(self._addition_entries(addition), texts)
        addition.distance = texts.get(DISTANCE, addition.distance)
        how, kind, host = addition.offer
        try:
            shown = additions.put_in(self._tree, addition, self._values)
        except InputError as error:
            raise _plain(error) from None
        now = self._settled()
        if how == EQUIPMENT:
            label, key = f"{kind} to {now.label(host)}", f"place:{now.key(host).partition(':')[2]}"
            return self._edit(f"Add {label}", f"{key}.{kind}")
        if addition.offer.is_type:
            self._tree.notes.append("nothing uses it yet: give its name where it belongs")
        verb = "Divide" if shown is host else "Add"
        return self._edit(f"{verb} {now.label(shown)}", now.key(shown))

    def change_form(self) -> list[Entry]:
        if self.choice.place:
            return self.name_form()
        return list(self._entries(self.choice.tag, self.outline.parents.get(self.choice.tag)))

    def change(self, texts: Mapping[str, str]) -> Edit:
        """Several attributes at once, since the path between two such changes may be invalid."""
        if self.choice.place:
            return self.rename(texts)
        tag, label = self.choice.tag, self.outline.label(self.choice.tag)
        earlier = dict(tag.attributes)
        self._fill_chosen(self.change_form(), texts)
        for setting, target in self._tree.settings_of(tag):
            name = target.attribute
            if target.tag is tag and tag.attributes.get(name) != earlier.get(name):
                self._tree.notes.append(self._outranking(setting, name))
        return self._edit(f"Change {label}", self._key_now(tag))

    def _outranking(self, setting: Tag, attribute: str) -> str:
        holder = self._tree.before.parents[setting]
        value = setting.text("state" if setting.kind == "switch" else "value")
        if holder.kind == "state":
            return f"state {quote(holder.name('name'))} keeps its own {attribute}, {value}"
        return f"{attribute} is also set by hand to {value}, which still holds"

    def name_form(self) -> list[Entry]:
        """The name of the element, or of the type of the equipment, and those of its places."""
        tag, attribute, place = self.choice
        if place:
            return [Entry(f"{SITE}:{place}", "place", place)]
        if attribute or (tag.has("use") and "name" not in rule(tag.kind).attributes):
            tag = self._type_used(tag, attribute or "use")
        parent = self.outline.parents.get(tag)
        allowed = rule(tag.kind, parent.kind if parent else "").attributes
        entries = [
            Entry("name", "name", tag.attributes.get(name, ""), tag, name)
            for name in _NAMING
            if name in allowed and tag.kind != "set"
        ]
        places = [
            each.name(name)
            for each in (tag, *tag.children("bay", "route"))
            for name in each.attributes
            if named_by(each.kind, name) == PLACE
        ]
        entries += [Entry(f"{SITE}:{name}", "place", name) for name in dict.fromkeys(places)]
        if not entries:
            raise InputError(f"{self.subject} has no name", "Choose what it belongs to.")
        return entries

    def _type_used(self, user: Tag, attribute: str) -> Tag:
        definition = PartHolder(user, attribute).definition(self.outline.library)
        return self.outline.find(f"{definition.kind}:{definition.name('id')}").tag

    def rename(self, texts: Mapping[str, str]) -> Edit:
        entries, subject, places = self.name_form(), self.subject, self._tree.places
        for entry in (entry for entry in entries if not entry.tag):
            places[entry.text] = tidy_name(texts.get(entry.key, entry.text))
        names = [places.get(place, place) for place in self.outline.places]
        for name in places.values():
            if not name:
                raise InputError("a place needs a name", "Give one.")
            if names.count(name) > 1:
                raise InputError(f"there is a place {quote(name)} already", "Give another name.")
        self._fill_chosen(entries, texts)
        if self.choice.place:
            self._settled()
            return self._edit(f"Rename {subject}", f"{SITE}:{places[self.choice.place]}")
        return self._edit(f"Rename {subject}", self._key_now(self.choice.tag))

    def _fill_chosen(self, entries: list[Entry], texts: Mapping[str, str]) -> None:
        tag = self.choice.tag
        wire = tag.name("name") if tag.kind == "wire" else ""
        _fill(entries, texts)
        if wire and tag.has("name") and tag.name("name") != wire:
            users = self._tree.users_of(self.outline.parents[tag])
            if users and not all(run in users for run in self.outline.runs):
                raise InputError(
                    "lines join by the names of their wires, and not all have this tower",
                    "Keep the name.",
                )
            self._tree.wires |= {wire: tag.name("name")} if users else {}

    def _key_now(self, tag: Tag) -> str:
        now = self._settled()
        if not (attribute := self.choice.attribute):
            return now.key(tag)
        return f"place:{now.key(tag).partition(':')[2]}.{attribute}"

    def remove(self) -> Edit:
        """If the path would fall apart without a line or a station, its places become one."""
        try:
            return self._remove({})
        except InputError:
            tag = self.choice.tag
            if tag.kind in (*RUNS, "joint"):
                ends = [tag.name("from"), tag.name("to")]
            else:
                ends = [bay.name("at") for bay in tag.children("bay")]
            if self.choice.attribute or len(ends) < 2:
                raise
            for kept in ends:
                try:
                    again = Editor(self._root, self.key, self._state)
                    return again._remove({end: kept for end in ends if end != kept})
                except InputError:
                    continue
            raise

    def _remove(self, joined: dict[str, str]) -> Edit:
        (tag, attribute, place), tree, subject = self.choice, self._tree, self.subject
        if place or tag is tree.root:
            raise InputError(f"{subject} cannot be removed by itself", "Remove one of its lines.")
        if attribute and not (is_dispensable(tag, attribute) and tag.has(attribute)):
            raise InputError(
                f"{self.outline.label(tag)} cannot do without its {attribute}",
                "Give it another type, or remove it whole.",
            )
        parent = self.outline.parents[tag]
        if attribute:
            tree.drop(tag, attribute)
        else:
            inner = (each for each in tag.inside if not tag.has("id"))
            tree.notes += [f"{self.outline.label(each)} goes with it" for each in inner]
            tree.remove(tag)
        tree.places |= joined
        tree.notes += [f"place {quote(a)} becomes one with {quote(b)}" for a, b in joined.items()]
        now, stays = self._settled("without it, "), tag if attribute else parent
        is_shown = now.holds(stays) and stays is not tree.root
        return self._edit(f"Remove {subject}", now.key(stays) if is_shown else "")

    def _settled(self, before: str = "") -> Outline:
        """The outline of the new tree, once that is known to be valid in each of its states."""
        root = self._tree.root
        try:
            self._tree.settle()
        except InputError as error:
            raise _plain(error) from None
        try:
            path_of(root, None, {})
        except InputError as error:
            raise _plain(error, before) from None
        for state in (tag.name("name") for tag in root.children("state") if tag.inside):
            try:
                path_of(root, state, {})
            except InputError as error:
                if not self._was_invalid(state):
                    raise _plain(error, f"{before}in state {quote(state)}, ") from None
        self._now = Outline(root, self._state)
        return self._now

    def _was_invalid(self, state: str) -> bool:
        """Such a state must not stand in the way of every edit."""
        try:
            if any(tag.name("name") == state for tag in self._root.children("state")):
                path_of(self._root, state, {})
        except InputError:
            return True
        return False

    def _edit(self, label: str, chosen: str) -> Edit:
        tree = self._tree
        shown = "" if chosen.startswith(f"{SITE}:") else chosen
        if shown and not shown.startswith("place:"):
            *_, outermost = self._now.root, *self._now.ancestors(self._now.find(shown).tag)
            shown = "" if outermost.kind in ("path", "state") else self._now.key(outermost)
        return Edit(label, tree.root, tree.originals, chosen, shown, tree.notes)


def _fill(entries: list[Entry], texts: Mapping[str, str]) -> None:
    """An empty text leaves its attribute out."""
    for entry in entries:
        text = texts.get(entry.key, entry.text)
        if entry.tag and not text.strip():
            entry.tag.attributes.pop(entry.attribute, None)
        elif entry.tag and text != entry.text:
            form = rule(entry.tag.kind).attributes[entry.attribute]
            entry.tag.attributes[entry.attribute] = form.write(text.strip())


def _plain(error: InputError, before: str = "") -> InputError:
    """Without the file and the line, which a user who sees no XML cannot use."""
    tag = tag_at_fault(error)
    about = ""
    if tag and tag.kind != "path":
        name = next((tag.attributes[n] for n in (*_NAMING, "at", "from") if tag.has(n)), "")
        about = f"{tag.kind} {quote(name)}: " if name and tag.kind != "fault" else f"{tag.kind}: "
    return InputError(before + about + error.cause, error.remedy)
