"""Names in a description, and the places and wires that other elements refer to."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from hfpath.description.tags import Tag
from hfpath.errors import latin_shapes, quote, suggest
from hfpath.models.layout import bundle_name


@dataclass
class NameRegister:
    """Names of one kind. Two that look alike, or differ only in letter case, are a mistake."""

    what: str
    _seen: dict[str, tuple[str, Tag]] = field(default_factory=dict)
    _shapes: dict[str, tuple[str, Tag]] = field(default_factory=dict)

    def mention(self, tag: Tag, name: str) -> str:
        for seen, key, how in (
            (self._seen, name.casefold(), "letter case"),
            (self._shapes, latin_shapes(name), "Cyrillic and Latin letters that look alike"),
        ):
            first, where = seen.setdefault(key, (name, tag))
            if first != name:
                raise tag.error(
                    f"{self.what} {quote(name)} differs only in {how} from {quote(first)} of "
                    f"{where.where}",
                    "Spell them alike, or rename one.",
                )
        return name

    def claim(self, tag: Tag, name: str) -> str:
        """A name that only one element may have."""
        self.mention(tag, name)
        where = self._seen[name.casefold()][1]
        if where != tag:
            raise tag.error(
                f"{self.what} {quote(name)} is taken by {where.where}",
                'Give another with name="...".',
            )
        return name


def default_name(tag: Tag) -> str:
    """An element's name; without one, ``from-to``, or its place."""
    if tag.has("name") or tag.has("id"):
        return tag.name("name" if tag.has("name") else "id")
    if tag.has("from"):
        return f"{tag.name('from')}-{tag.name('to')}"
    holder = next(iter(tag.children("bay")), tag)
    return holder.name("at") if tag.kind in ("station", "bay") else tag.kind


def pick(tag: Tag, what: str, name: str, choices: Collection[str]) -> str:
    if name not in choices:
        raise tag.error(f"there is no {what} {quote(name)}", suggest(name, choices))
    return name


def pick_wires(
    tag: Tag, attribute: str, choices: Collection[str], where: str, default: Iterable[str] = ()
) -> tuple[str, ...]:
    """Distinct wires out of ``choices``. A name that holds a space is also taken whole."""
    if tag.has(attribute) and tag.name(attribute) in choices:
        return (tag.name(attribute),)
    wires = tag.names(attribute, tuple(default) or None)
    for wire in wires:
        if wire not in choices:
            raise tag.error(f"there is no wire {quote(wire)} {where}", suggest(wire, choices))
        if wires.count(wire) > 1:
            raise tag.error(f"{attribute} names {quote(wire)} twice", "Name each wire once.")
    if not wires:
        raise tag.error(f"{attribute} names no wire", suggest("", choices))
    return wires


def with_bundle_names(conductors: Iterable[str]) -> list[str]:
    """The conductors, and the wires that subconductors among them belong to."""
    return list(dict.fromkeys(name for c in conductors for name in (bundle_name(c), c)))
