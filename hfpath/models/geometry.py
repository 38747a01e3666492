"""Refuse cross-sections that cannot be built."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from hfpath.errors import InputError, quote
from hfpath.models.hardware import Tower, Wire

# Distance apart over the sum of two heights. The earth integral's cost grows with it.
WIDEST_RATIO = 50


def check_geometry(tower: Tower, ice_thickness: float = 0.0) -> None:
    """Raise InputError if a wire, with its ice, meets the earth or another anywhere in the span."""
    for index, wire in enumerate(tower.wires):
        check_wire(wire, tower.wires[:index], ice_thickness)


def check_wire(wire: Wire, others: Sequence[Wire], ice_thickness: float = 0.0) -> None:
    name = f"wire {quote(wire.name)}"
    iced = " under its ice" if ice_thickness else ""
    radius = wire.conductor.diameter / 2 + ice_thickness
    if wire.bundle > 1 and wire.spacing <= 2 * radius:
        raise InputError(
            f"the subconductors of {name} overlap{iced}: they are {2 * radius:g} m thick "
            f"and {wire.spacing:g} m apart",
            "Check the spacing and the thicknesses.",
        )
    lowest = wire.height + min(offset.imag for offset in wire.offsets()) - radius
    if lowest <= 0:
        raise InputError(
            f"{name} is buried{iced}: its underside is at {lowest:g} m",
            "Check its height and its conductor's diameter. A buried line is a <cable>.",
        )
    if lowest <= wire.sag:
        raise InputError(
            f"{name} is buried at mid-span{iced}: it hangs at {wire.height:g} m "
            f"and sags by {wire.sag:.4g} m",
            "The height is that at the tower; raise it, or lessen the sag.",
        )
    for other in others:
        _check_pair(wire, other, ice_thickness)


def _check_pair(wire: Wire, other: Wire, ice_thickness: float) -> None:
    names = f"wires {quote(other.name)} and {quote(wire.name)}"
    at_tower = complex(wire.x - other.x, wire.height - other.height) + np.subtract.outer(
        wire.offsets(), other.offsets()
    )
    # Along the span the gap moves straight down, by the difference of the sags at most.
    least, most = sorted((0.0, wire.sag - other.sag))
    drop = np.clip(at_tower.imag, least, most)
    needed = (wire.conductor.diameter + other.conductor.diameter) / 2 + 2 * ice_thickness
    if np.abs(at_tower - 1j * drop).min() <= needed:
        where = "" if np.abs(at_tower).min() <= needed else " in the span, as their sags differ"
        raise InputError(
            f"{names} overlap{' under their ice' if ice_thickness else ''}{where}",
            f"Keep their centres more than {needed:g} m apart.",
        )
    widest = WIDEST_RATIO * (wire.height - wire.sag + other.height - other.sag)
    if abs(wire.x - other.x) > widest:
        raise InputError(
            f"{names} are {abs(wire.x - other.x):g} m apart, over {widest:g} m, "
            f"which is {WIDEST_RATIO} times the sum of their heights",
            "Check the units; describe lines that far apart as separate lines.",
        )
