"""A fault on a line or cable."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated, get_args

from hfpath.description.attributes import (
    Distance,
    Name,
    ResistanceOrZero,
    Text,
    choice,
)
from hfpath.description.elements.element import Element
from hfpath.description.elements.line import distance_along
from hfpath.description.names import pick, with_bundle_names
from hfpath.description.tags import Tag
from hfpath.errors import suggest
from hfpath.models import layout
from hfpath.models.path import CableLine, FaultKind, LineFault, OverheadLine


class Fault(Element):
    """A broken wire, or a wire joined to earth or to another.

    Parameters
    ----------
    line
        The name of a line or cable; needless if there is only one.
    at
        The distance from its start, in m.
    kind
        ``break``, ``earth`` or ``short``.
    wire
        The wire.
    to
        For a short, the other wire.
    resistance
        Of an earth fault or a short, in ohm; 0 by default.
    name
        For addresses of changed values.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.Fault(at="30 km", kind="earth", wire="B").at
    30000.0
    """

    def __init__(
        self,
        line: Name | None = None,
        *,
        at: Distance,
        kind: Annotated[str, choice(*get_args(FaultKind))],
        wire: Name,
        to: Name | None = None,
        resistance: ResistanceOrZero | None = None,
        name: Text | None = None,
    ) -> None: ...


def read_fault(tag: Tag, lines: Mapping[str, OverheadLine | CableLine]) -> LineFault:
    if len(lines) != 1 and not tag.has("line"):
        raise tag.error("line is missing", suggest("", lines))
    line = lines[pick(tag, "line", tag.name("line", next(iter(lines), "")), lines)]
    wires = with_bundle_names(end.conductor for end in layout.ends(line))
    kind = tag.value("kind")
    wire = pick(tag, "wire", tag.name("wire"), wires)
    other = None
    if kind == "short":
        other = pick(tag, "other wire", tag.name("to"), [name for name in wires if name != wire])
    else:
        tag.forbid("to", *["resistance"] * (kind == "break"), because=f"for kind {kind}")
    resistance = tag.value("resistance", 0.0)
    distance = distance_along(tag, "at", line.length)
    return LineFault(line.name, distance, kind, wire, other, resistance, tag.address)
