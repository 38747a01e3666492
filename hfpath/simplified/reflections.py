"""How the inter-phase wave is reflected at a line's end: (5.12) to (5.15)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hfpath.arrays import ComplexArray, RealArray
from hfpath.models.path import SwitchState, Tap
from hfpath.simplified import formulas
from hfpath.simplified.equipment import filter_figure, trap_figure
from hfpath.simplified.route import Grid
from hfpath.simplified.schemes import INTRA_PHASE, PHASE_TO_EARTH
from hfpath.simplified.terms import Worksheet

GIVEN = "given"  # in place of a formula's number


@dataclass(frozen=True)
class Reflection:
    """At ``place``, with the line open there and with it earthed.

    ``size`` is the magnitude that is used: that of the switch's state, or the larger of the two for
    a line in service, which lies between them.
    """

    place: str
    formula: str
    open: ComplexArray
    earthed: ComplexArray
    state: SwitchState
    size: RealArray


def end_reflection(sheet: Worksheet, grid: Grid, tap: Tap, scheme: str, k4: float) -> Reflection:
    state = grid.state(tap.place)
    if sheet.method.reflection is not None:
        given = np.full(sheet.frequency.shape, sheet.method.reflection, complex)
        return Reflection(tap.place, GIVEN, given, given, state, np.abs(given))
    facing = filter_figure(sheet, tap.filter).ohms
    trap, _ = grid.trap(tap.place, tap.wires)
    blocking = trap_figure(sheet, trap).ohms if trap else np.zeros_like(facing)
    alone, shunted = (
        formulas.relative_load(load, k4)
        for load in (facing, facing * blocking / (facing + blocking))
    )
    if scheme == PHASE_TO_EARTH:
        formula = "5.12"
        ends = formulas.reflection_others_open(alone), formulas.reflection_others_earthed(shunted)
    elif scheme == INTRA_PHASE:
        formula = "5.15"
        either = formulas.reflection_balanced(facing / formulas.INTRA_PHASE_IMPEDANCE)
        ends = either, either
    else:
        formula = "5.14"
        ends = formulas.reflection_balanced(alone), formulas.reflection_balanced(shunted)
    sizes = np.abs(ends)
    size = {"open": sizes[0], "earthed": sizes[1], "in-service": sizes.max(axis=0)}[state]
    return Reflection(tap.place, formula, *ends, state, size)
