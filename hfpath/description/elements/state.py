"""Named states, and the switches and changed values in them."""

from __future__ import annotations

from typing import Annotated

from hfpath.description.attributes import Form, Name, Text
from hfpath.description.elements import terminal_equipment  # noqa: F401  (enters its classes)
from hfpath.description.elements.element import Element
from hfpath.description.elements.fault import Fault
from hfpath.description.elements.station import SwitchPosition
from hfpath.description.names import NameRegister
from hfpath.description.tags import Tag


class Switch(Element):
    """In a state: the position of the switch at a place.

    Parameters
    ----------
    at
        The place.
    state
        ``in-service``, ``open`` or ``earthed``.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.Switch("east", state="earthed").state
    'earthed'
    """

    def __init__(self, at: Name, state: SwitchPosition) -> None: ...


class Set(Element):
    """Another value at an address.

    Outside a state it sets only a part, or a nameplate figure at one place.

    Parameters
    ----------
    name
        The address, as for ``Path.with_values``.
    value
        Whatever that attribute or part takes.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.Set("west-east.temperature", -20).value
    -20
    """

    def __init__(self, name: Text, value: Annotated[object, Form("text")]) -> None: ...


class State(Element):
    """A named state of a path: switches, faults and changed values.

    Parameters
    ----------
    name
        Its name, for ``Path.in_state`` and ``load``.
    *children
        What differs in this state.

    Examples
    --------
    >>> import hfpath as hf
    >>> repair = hf.State("repair", hf.Switch("west", "earthed"), hf.Switch("east", "earthed"))
    >>> len(repair.children)
    2
    """

    def __init__(self, name: Name, *children: Switch | Set | Fault) -> None: ...


def state_names(root: Tag) -> tuple[str, ...]:
    names = NameRegister("state")
    return tuple(names.claim(tag, tag.name("name")) for tag in root.children("state"))
