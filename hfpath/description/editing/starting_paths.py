"""The paths from which a new one is begun. Each file's first comment says what it is."""

from __future__ import annotations

import pathlib
import re
from functools import cache
from typing import NamedTuple

_FOLDER = pathlib.Path(__file__).parent.parent / "starting_paths"


class StartingPath(NamedTuple):
    """The ``text`` is without the ``summary``, which would soon be untrue of the user's path."""

    summary: str
    text: str


@cache
def starting_paths() -> tuple[StartingPath, ...]:
    found = []
    for file in sorted(_FOLDER.glob("*.xml")):
        before, summary, after = re.split("<!-- (.*) -->\n", file.read_text(encoding="utf-8"))
        found.append(StartingPath(summary, before + after))
    return tuple(found)
