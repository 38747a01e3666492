"""The title block of a path's report."""

from __future__ import annotations

from typing import Annotated

from hfpath.description.attributes import Form, Text
from hfpath.description.elements.element import Element
from hfpath.description.tags import Tag
from hfpath.models.method_settings import Titles

_LONGEST = 200  # characters


class TitleBlock(Element):
    """What the report says of itself, beside the room to sign it.

    Parameters
    ----------
    project
        The job that the path belongs to.
    author
        Who prepared it.
    revision
        A letter, a number or a date.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.TitleBlock(project="Line 12 protection", revision="B").revision
    'B'
    """

    def __init__(
        self,
        *,
        project: Text | None = None,
        author: Text | None = None,
        revision: Annotated[str | int, Form("text")] | None = None,
    ) -> None: ...

    def _check(self) -> None:
        read_titles(self._tag)


def read_titles(tag: Tag) -> Titles:
    texts = {}
    for name in ("project", "author", "revision"):
        texts[name] = " ".join(tag.text(name).split()) if tag.has(name) else ""
        if len(texts[name]) > _LONGEST:
            raise tag.error(f"{name} has over {_LONGEST} characters", "Shorten it.")
    return Titles(**texts)
