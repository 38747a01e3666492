"""The address of each element of a path: the plainest name by which a change reaches it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence

from hfpath.description.names import default_name
from hfpath.description.tags import Tag

_ARMS = ("send", "receive", "terminal")


def sibling_steps(siblings: Sequence[tuple[str, str]], taken: Iterable[str] = ()) -> list[str]:
    """For each kind and name: the name, or ``kind #n`` if that name is shared or ``taken``."""
    uses = Counter([*(name for _, name in siblings), *taken])
    counts: Counter[str] = Counter()
    steps = []
    for kind, name in siblings:
        counts[kind] += 1
        steps.append(name if uses[name] == 1 else f"{kind} #{counts[kind]}")
    return steps


def addressed_children(parent: Tag) -> list[Tag]:
    """Without the states and <set> elements, whose names are not those of elements."""
    return [tag for tag in parent.inside if tag.kind not in ("state", "set")]


def child_steps(parent: Tag) -> dict[Tag, str]:
    """The last step of each child's address."""
    children = addressed_children(parent)
    taken = ["coax"] if parent.has("coax") else []  # the run that its own attributes describe
    steps = sibling_steps([(tag.kind, default_name(tag)) for tag in children], taken)
    return dict(zip(children, steps, strict=True))


def assign_addresses(parent: Tag) -> None:
    """Give each element that is placed in the path its ``address``, at every depth."""
    for tag, step in child_steps(parent).items():
        if tag.has("id"):
            continue
        if parent.kind == "path":
            tag.address = step
        elif tag.kind in _ARMS and tag.has("name"):  # it is known by that in the whole path
            tag.address = tag.name("name")
        else:
            tag.address = f"{parent.address}.{step}"
        if tag.inside:
            assign_addresses(tag)


def use_address(tag: Tag, attribute: str) -> str:
    """The address of the component that an attribute of a placed element names."""
    return tag.address if attribute == "use" else f"{tag.address}.{attribute}"
