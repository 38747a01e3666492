"""The ``states`` argument, which means the same in every analysis."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from hfpath.errors import InputError, quote, suggest
from hfpath.models.path import ResolvedPath

States = Iterable[str | None] | str | None


def chosen_states(path: ResolvedPath, states: States) -> list[str | None]:
    """Checked names, without repeats. None and ``""`` in a list stand for the path as described.

    By default that and each of its states; but a path that is in a state keeps to that one.
    """
    if states is None:
        return [path.state] if path.state else [None, *path.states]
    given: Any = states.tolist() if hasattr(states, "tolist") else states
    if isinstance(given, str) or not isinstance(given, Iterable):
        given = [given]
    # A State object serves for its name.
    names = [str(getattr(state, "name", state) or "") or None for state in given]
    if not names:
        raise InputError("the list of states is empty", "Name one, or leave it out.")
    for name in names:
        if name is not None and name not in path.states:
            raise InputError(f"there is no state {quote(name)}", suggest(name, path.states))
    return list(dict.fromkeys(names))
