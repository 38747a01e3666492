"""The address of each element of a path: the plainest name by which a change reaches it."""

from __future__ import annotations

from collections import Counter

from hfpath.description.names import default_name
from hfpath.description.tags import Tag

_ARMS = ("send", "receive", "terminal")


def assign_addresses(parent: Tag) -> None:
    """Give each element that is placed in the path its ``address``, at every depth.

    That is its name, or else its kind and number, such as ``line #2``, where names are shared.
    """
    placed = [t for t in parent.children() if not t.has("id") and t.kind not in ("state", "set")]
    taken = Counter(default_name(tag) for tag in parent.children() if tag.kind != "state")
    taken["coax"] += parent.has("coax")  # the run that the parent's own attributes describe
    counts: Counter[str] = Counter()
    for tag in placed:
        counts[tag.kind] += 1
        name = default_name(tag)
        step = name if taken[name] == 1 else f"{tag.kind} #{counts[tag.kind]}"
        if parent.kind == "path":
            tag.address = step
        elif tag.kind in _ARMS and tag.has("name"):  # it is known by that in the whole path
            tag.address = name
        else:
            tag.address = f"{parent.address}.{step}"
        assign_addresses(tag)


def use_address(tag: Tag, attribute: str) -> str:
    """The address of the component that an attribute of a placed element names."""
    return tag.address if attribute == "use" else f"{tag.address}.{attribute}"
