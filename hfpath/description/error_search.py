"""All the errors of a description that has failed, without those that only follow from others.

Each element is checked by itself, and then read against the others as far as those are sound.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field

from hfpath.description.changes import apply_changes
from hfpath.description.document import UnknownNameError, parse_document, read_document
from hfpath.description.elements.cable import read_cable
from hfpath.description.elements.coupling import CouplingReader
from hfpath.description.elements.element import element_of
from hfpath.description.elements.fault import read_fault
from hfpath.description.elements.feeder_reader import named_arms
from hfpath.description.elements.line import read_line
from hfpath.description.elements.nodes import Connections
from hfpath.description.elements.station import StationReader
from hfpath.description.file_access import FileAccess
from hfpath.description.grammar import CLASSES, rule
from hfpath.description.library import Library
from hfpath.description.names import NameRegister, pick
from hfpath.description.resolution import read_definition
from hfpath.description.tags import Tag, tag_at_fault, tidy_name
from hfpath.errors import InputError, together
from hfpath.files import FileName
from hfpath.models import layout
from hfpath.models.path import CableLine, OverheadLine, node
from hfpath.numerics.lumped import GROUND

MOST_SOUGHT = 50

_RUNS = ("line", "branch", "cable")
_WIRE_LISTS = ("wires", "trapped", "to-wires", "to-trapped")


def read_description(file: FileName, *roots: str) -> Tag:
    """The root of a user's file. If it has unknown names, all its errors are told at once."""
    try:
        return read_document(file, *roots)
    except UnknownNameError as error:
        raise all_errors(error.root) from None


def parse_description(
    content: bytes | str, file: str, *roots: str, access: FileAccess | None = None
) -> Tag:
    try:
        return parse_document(content, file, *roots, access=access)
    except UnknownNameError as error:
        raise all_errors(error.root) from None


def all_errors(root: Tag, first: InputError | None = None) -> InputError:
    """One error that tells them all, in the order of the elements.

    ``first`` is what resolving the tree raised; without it, the tree has unknown names.
    """
    if isinstance(first, UnknownNameError):  # in a catalogue that it includes
        first = all_errors(first.root)
    search = _Search(root)
    for tag in root.inside:
        search.check_alone(tag, tag, root.kind)
    search.add(root, *root.name_errors(inside=False))
    if first is not None and not search.follows(first):
        others = (error for error in first.others if isinstance(error, InputError))
        search.add(search.holder_of(first), first, *others)
    with suppress(InputError):  # a catalogue that cannot be read leaves every reference in doubt
        search.read_together(Library.of(root))
    places: dict[Tag | None, int] = {tag: index for index, tag in enumerate([root, *root.inside])}
    found = sorted(
        search.found, key=lambda pair: (places.get(pair[0], len(places)), pair[1].line or 0)
    )
    return together([error for _, error in found] or [first or InputError("it cannot be read")])


@dataclass
class _Search:
    """``found`` pairs each error with its outermost element; ``unsound`` has all in those."""

    root: Tag
    found: list[tuple[Tag | None, InputError]] = field(default_factory=list)
    unsound: set[Tag] = field(default_factory=set)

    def add(self, holder: Tag | None, *errors: InputError) -> None:
        for error in errors:
            key = (tag_at_fault(error), error.cause)
            if all((tag_at_fault(e), e.cause) != key for _, e in self.found):
                self.found.append((holder, error))
            if holder is not None and holder is not self.root:
                self.unsound.update(holder.walk())

    def holder_of(self, error: InputError) -> Tag | None:
        at_fault = tag_at_fault(error)
        return next((tag for tag in self.root.inside if at_fault in set(tag.walk())), None)

    def follows(self, error: InputError) -> bool:
        return tag_at_fault(error) in self.unsound

    @property
    def _enough(self) -> bool:
        return len(self.found) >= MOST_SOUGHT

    def check_alone(self, holder: Tag, tag: Tag, parent: str) -> None:
        """Inner elements first, as Python makes them."""
        if self._enough:
            return
        if tag.kind not in rule(parent).children:
            self.add(holder, tag.misplaced(parent))
            return
        for child in tag.inside:
            self.check_alone(holder, child, tag.kind)
        self.add(holder, *tag.name_errors(parent, inside=False), *tag.value_errors(parent))
        if holder not in self.unsound:
            try:
                element_of(tag)._check()
            except InputError as error:
                self.add(holder, error)

    @contextmanager
    def _reading(self, tag: Tag) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            if not self.follows(error):
                self.add(self.holder_of(error) or tag, error)
            self.unsound.update(tag.walk())

    def _sound(self, *kinds: str) -> Iterator[Tag]:
        return (t for t in self.root.children(*kinds) if t not in self.unsound and not self._enough)

    def read_together(self, library: Library) -> None:
        strangers = {t for t in self.root.inside if t.kind not in rule(self.root.kind).children}
        nameless = [t for t in self.root.inside if t in self.unsound and not t.has("id")]
        if any(t.has("file") for t in strangers) or any(t.kind == "include" for t in nameless):
            return  # A file that cannot be included may have defined anything.
        meant = _possible_ids(strangers, nameless)
        for tag in self.root.inside:
            if tag not in strangers and not self._enough:
                self._check_references(tag, library, meant)
        for tag in self._sound():
            if tag.has("id"):
                with self._reading(tag):
                    read_definition(tag, library)
        self._read_runs_and_places(library, strangers)
        self._check_port_names()
        if not strangers and not any(list(t.name_errors(inside=False)) for t in self.root.inside):
            self._check_states(library)

    def _read_runs_and_places(self, library: Library, strangers: set[Tag]) -> None:
        runs: dict[Tag, OverheadLine | CableLine] = {}
        for tag in self._sound(*_RUNS):
            with self._reading(tag):
                runs[tag] = (read_cable if tag.kind == "cable" else read_line)(tag, library)
        unread = [t for t in self.root.children(*_RUNS) if t not in runs]
        unread += [t for t in strangers if t.has("from") or t.has("to")]
        self._read_at_places(library, runs, unread)

    def _check_port_names(self) -> None:
        names = NameRegister("port")
        for tag in self._sound("port", "coupling"):
            with self._reading(tag):
                for each in (tag, *named_arms(tag)):
                    names.claim(each, each.name("name"))

    def _check_states(self, library: Library) -> None:
        others = [tag for tag in self.root.inside if tag.kind not in ("state", "set")]
        for state in self._sound("state"):
            with self._reading(state):
                alone = Tag(self.root.kind, inside=[*others, state])
                apply_changes(alone, library, None, {})

    def _check_references(self, holder: Tag, library: Library, meant: set[str]) -> None:
        """Each by itself, as an element's reader stops at the first."""
        for tag in (tag for tag in holder.walk() if tag.kind in CLASSES):
            for attribute, form in rule(tag.kind).attributes.items():
                name = tag.attributes.get(attribute, "").strip()
                if not (form.refers and name) or library.lookup(name, *CLASSES):
                    continue
                own = attribute.removeprefix("to-")
                kinds = (f"{own}-type", f"{tag.kind}-{own}", own, tag.kind)
                kind = next(kind for kind in kinds if kind in CLASSES)
                if name in meant:
                    self.unsound.update(holder.walk())
                elif "id" in rule(kind).attributes:
                    try:
                        library.find(tag, attribute, kind)
                    except InputError as error:
                        self.add(holder, error)

    def _read_at_places(
        self, library: Library, runs: dict[Tag, OverheadLine | CableLine], unread: list[Tag]
    ) -> None:
        places = {place: dict(own) for place, own in layout.wires_by_place(runs.values()).items()}
        if any(not (tag.has("from") and tag.has("to")) for tag in unread):
            return
        # The ends of a line that cannot be read are taken to have every wire that is asked for.
        asked = {
            wire: True
            for tag in self._sound("coupling", "bypass")
            for wires in filter(tag.has, _WIRE_LISTS)
            for wire in tag.names(wires)
        }
        asked |= {wire: True for own in places.values() for wire in own} | {"A": True}
        for inner in (inner for tag in unread for inner in tag.walk()):
            for end in filter(inner.has, ("from", "to")):
                places[inner.name(end)] = asked
        switched, coupled = StationReader(places, library), CouplingReader(places, library)
        readers = {"coupling": coupled.coupling, "bypass": coupled.bypass}
        for tag in self._sound("station", "joint", *readers):
            with self._reading(tag):
                readers.get(tag.kind, switched.station)(tag)
        for tag in self._sound("block", "coax"):
            with self._reading(tag):
                Connections({}).block(tag, library)
        if unread:
            return
        for tag in self._sound("fault"):
            with self._reading(tag):
                read_fault(tag, {run.name: run for run in runs.values()})
        self._check_ports([node(place, wire) for place, own in places.items() for wire in own])

    def _check_ports(self, nodes: list[str]) -> None:
        """A port's node is mistyped if no line has it, and no other element names it."""
        mentions = Counter(
            name
            for tag in self.root.walk()
            for attribute, text in tag.attributes.items()
            for name in ({tidy_name(text), *tag.names(attribute)} if text.strip() else ())
        )
        owners = {tag.attributes.get("name") for tag in self.root.walk() if tag.kind != "port"}
        for port in self._sound("port"):
            name = port.name("at")
            if mentions[name] == 1 and name.rpartition(".")[0] not in owners:
                with self._reading(port):
                    pick(port, "node", name, [*nodes, GROUND])


def _possible_ids(strangers: set[Tag], nameless: list[Tag]) -> set[str]:
    """What an element of unknown kind, or a definition with its id misspelt, may have defined."""
    definitions = [t for t in nameless if t not in strangers and "id" in rule(t.kind).attributes]
    return {text for tag in (*strangers, *definitions) for text in tag.attributes.values()}
