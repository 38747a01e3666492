"""What kind of thing an attribute names. The grammar says only that it holds a name."""

from __future__ import annotations

from hfpath.description.grammar import rule

PLACE, NODE, WIRE, LINE, PORT = "place", "node", "wire", "line", "port"
PART, DEFINITION = "part", "definition"

_ENDS = {"from": PLACE, "to": PLACE}
_NODES = {"from": NODE, "to": NODE}
_OVERHEAD = _ENDS | {"phases": WIRE, "trapped": WIRE}
# Any other word is the kind of an element that is named by its own name.
_NAMED = {
    "line": _OVERHEAD,
    "branch": _OVERHEAD,
    "cable": _ENDS,
    "route": _ENDS | {"wires": WIRE, "as": WIRE},
    "joint": _ENDS,
    "bypass": _ENDS | dict.fromkeys(("wires", "trapped", "to-wires", "to-trapped"), WIRE),
    "station": {"at": PLACE},
    "bay": {"at": PLACE},
    "switch": {"at": PLACE},
    "coupling": {"at": PLACE, "wires": WIRE, "trapped": WIRE},
    "port": {"at": NODE, "minus": NODE},
    "block": _NODES | {"nodes": NODE},
    **dict.fromkeys(("resistor", "inductor", "capacitor", "coax"), _NODES),
    "fault": {"line": LINE, "wire": WIRE, "to": WIRE},
    "coefficients": {"line": LINE},
    "potential": {"line": LINE, "wires": WIRE},
    "stretch": {"line": LINE, "wires": WIRE},
    "channel": {"sender": PORT, "receivers": PORT, "return-of": "channel"},
    "forbidden": {"stations": "station"},
    "mutual": {"between": PART},
    "rating": {"part": PART},
    "path": {"state": "state"},
}


def named_by(kind: str, attribute: str, *, in_definition: bool = False) -> str:
    """Empty for an attribute that refers to nothing. A component's nodes are its own affair."""
    if rule(kind).attributes[attribute].refers:
        return DEFINITION
    named = _NAMED.get(kind, {}).get(attribute, "")
    return "" if in_definition and named == NODE else named
