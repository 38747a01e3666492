"""Every role of equipment, by its name."""

from hfpath.models.equipment.circuits import CIRCUIT
from hfpath.models.equipment.filters import FILTER
from hfpath.models.equipment.hybrids import BALANCING_TRANSFORMER, HYBRID
from hfpath.models.equipment.separators import LC_UNIT, SEPARATOR
from hfpath.models.equipment.traps import TRAP

__all__ = [
    "BALANCING_TRANSFORMER",
    "CIRCUIT",
    "FILTER",
    "HYBRID",
    "LC_UNIT",
    "ROLES",
    "SEPARATOR",
    "TRAP",
    "is_general",
]

ROLES = {
    role.name: role
    for role in (TRAP, FILTER, SEPARATOR, LC_UNIT, HYBRID, BALANCING_TRANSFORMER, CIRCUIT)
}


def is_general(kind: str) -> bool:
    """Whether an element is of a role without pins of its own, which the user builds of parts."""
    return kind in ROLES and ROLES[kind].general
