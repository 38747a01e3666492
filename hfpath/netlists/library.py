"""A circuit as a subcircuit library: a file to include, with no sources and no analysis."""

from __future__ import annotations

from collections.abc import Sequence

from hfpath.netlists.cards import comment
from hfpath.netlists.deck import header
from hfpath.netlists.render import Rendering, port_nodes


def pin_meanings(rendering: Rendering) -> dict[str, str]:
    """What each pin is, in the subcircuit's order."""
    meanings = [
        f"{port.name}{side}, reference {port.z0:g} ohm"
        for port in rendering.circuit.ports
        for side in ((", plus", ", minus") if len(port_nodes(port)) > 1 else ("",))
    ]
    return dict(zip(rendering.sheet.netlist.external_nodes, meanings, strict=True))


def library_text(rendering: Rendering, remarks: Sequence[str]) -> str:
    name, pins = rendering.sheet.netlist.name, pin_meanings(rendering)
    about = [
        *remarks,
        f"Include this file, and place it with: X1 {' '.join(pins)} {name}",
        "Earth is node 0. No source or port resistance is inside. The pins:",
        *(f"{number}. {pin}: {pins[pin]}" for number, pin in enumerate(pins, 1)),
    ]
    lines = [
        *header(rendering),
        *(line for sentence in about for line in comment(sentence)),
        *rendering.sheet.as_subcircuit(),
        *rendering.definitions,
    ]
    return "\n".join(lines) + "\n"
