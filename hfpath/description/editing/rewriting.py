"""Carries an edit of the tree over to the text, which keeps all that the edit did not touch."""

from __future__ import annotations

from hfpath.description.edited_text import EditedText
from hfpath.description.editing.edits import Edit
from hfpath.description.tags import Tag


def rewrite(text: EditedText, edit: Edit) -> None:
    """The edit must have been made from a tree of the same text."""
    twins = dict(zip(edit.originals[edit.root].walk(), text.root.walk(), strict=True))
    _rewrite(text, edit.root, {new: twins[old] for new, old in edit.originals.items()})


def _rewrite(text: EditedText, new: Tag, originals: dict[Tag, Tag]) -> None:
    old = originals[new]
    for name, value in new.attributes.items():
        text.set_attribute(old, name, value)
    for name in [name for name in old.attributes if not new.has(name)]:
        text.remove_attribute(old, name)
    staying = {originals.get(child) for child in new.inside}
    for child in [child for child in old.inside if child not in staying]:
        text.remove(child)
    last = None
    for child in new.inside:
        if child in originals:
            _rewrite(text, child, originals)
            last = originals[child]
        else:
            first = old.inside[0] if old.inside and not last else None
            last = text.insert(old, child, after=last, before=first)
