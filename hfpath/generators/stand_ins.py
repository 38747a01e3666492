"""A fitted subcircuit for each distributed block of a circuit, with what it cannot follow."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from hfpath.errors import quote
from hfpath.generators.fitting import fit_section
from hfpath.models.path import Sweep
from hfpath.models.section import Section
from hfpath.models.spans import SpannedLine
from hfpath.netlists.circuit import Circuit, Distributed
from hfpath.netlists.render import StandIn
from hfpath.quantities import format_quantity

# Fits cover the whole carrier band, so that one fit serves every sweep within it.
CARRIER_BAND = (10e3, 1e6)
# A rational model follows a spanned line up to this share of its first span resonance.
_FOLLOWED_SHARE = 0.8


@dataclass(frozen=True)
class BlockFit:
    """``model`` has ``error``, ``passive``, ``subcircuit()`` and the block's own matrix method."""

    name: str
    model: Any
    band: tuple[float, float]
    caveat: str = ""

    @property
    def remark(self) -> str:
        low, high = (format_quantity(end, "Hz", 3) for end in self.band)
        passivity = "passive" if self.model.passive else "NOT PASSIVE"
        sentence = f"Valid from {low} to {high}; fit error {self.model.error:.1e}; {passivity}."
        return f"{sentence} {self.caveat}".strip()

    @property
    def warnings(self) -> list[str]:
        found = [self.caveat] if self.caveat else []
        if not self.model.passive:
            found.append("It is not passive: AC results stand, but a transient may grow.")
        return [f"The netlist's model of {quote(self.name)}: {text}" for text in found]

    def stand_in(self) -> StandIn:
        return StandIn(self.model.subcircuit(), self.remark)


def fit_blocks(circuit: Circuit, sweep: Sweep, tolerance: float) -> dict[Distributed, BlockFit]:
    return {
        block: _fit_section(part.name, block, sweep, tolerance)
        for block, part in circuit.blocks.items()
        if isinstance(block, Section)
    }


def _fit_section(name: str, section: Section, sweep: Sweep, tolerance: float) -> BlockFit:
    low, high = min(sweep.start, CARRIER_BAND[0]), max(sweep.stop, CARRIER_BAND[1])
    caveat = ""
    if isinstance(spanned := section.medium, SpannedLine):
        followed = _FOLLOWED_SHARE * spanned.resonance
        if low < followed and sweep.stop <= followed:
            high = min(high, followed)
        else:
            section = replace(section, medium=spanned.averaged())
            caveat = (
                "It cannot follow the span resonance at "
                f"{format_quantity(spanned.resonance, 'Hz', 3)}, and is the smooth line with the "
                f"same averages. Sweep below {format_quantity(followed, 'Hz', 3)}, or use the "
                "native engine."
            )
    return BlockFit(name, fit_section(section, (low, high), tolerance), (low, high), caveat)
