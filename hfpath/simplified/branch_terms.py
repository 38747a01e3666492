"""Reflections at a line's end, (5.12) to (5.15), and what a branch adds, (5.8) to (5.10)."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from hfpath.errors import NotApplicable, quote
from hfpath.models.path import CableLine, CouplingPoint, SwitchState
from hfpath.models.topology import PathGraph
from hfpath.numerics.arrays import ComplexArray, RealArray
from hfpath.simplified import book_tables, formulas
from hfpath.simplified.equipment_terms import filter_figure, fixed_loss, trap_figure
from hfpath.simplified.line_terms import bundle_factors, line_losses
from hfpath.simplified.route import Branch
from hfpath.simplified.schemes import (
    INTRA_PHASE,
    PHASE_TO_EARTH,
    PHASE_TO_PHASE,
    Working,
    working_wire,
)
from hfpath.simplified.terms import Worksheet, metres

GIVEN = "given"  # in place of a formula's number


@dataclass(frozen=True)
class Reflection:
    """At ``place``, with the line open there and with it earthed.

    ``size`` is the magnitude that is used: that of the switch's state, or the larger of the two for
    a line in service, which lies between them.
    """

    place: str
    formula: str
    open: ComplexArray = field(repr=False)
    earthed: ComplexArray = field(repr=False)
    state: SwitchState
    size: RealArray = field(repr=False)


def end_reflection(
    sheet: Worksheet, graph: PathGraph, point: CouplingPoint, scheme: str, k4: float
) -> Reflection:
    state = graph.state(point.place)
    if sheet.method.reflection is not None:
        given = np.full(sheet.frequency.shape, sheet.method.reflection, complex)
        return Reflection(point.place, GIVEN, given, given, state, np.abs(given))
    facing = filter_figure(sheet, point.filter).ohms
    trap, _ = graph.trap(point.place, point.wires)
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
    return Reflection(point.place, formula, *ends, state, size)


def add_branch(sheet: Worksheet, graph: PathGraph, working: Working, branch: Branch) -> None:
    name = f"branch {branch.name}" if branch.legs else f"station at {branch.place}"
    if sheet.method.branch_loss is not None:
        sheet.add(
            "branch", name, "5.8" if branch.trap else "5.10", sheet.method.branch_loss, "given"
        )
        return
    scheme = working.scheme()
    if scheme not in (PHASE_TO_EARTH, PHASE_TO_PHASE):
        raise NotApplicable(
            f"the hand method has no loss for a branch on the scheme {quote(scheme)}",
            'Give one with <estimate branch-loss="...">.',
        )
    _, k4 = bundle_factors(sheet, working.legs[0], working.near)
    if branch.trap:
        _add_trapped(sheet, working, branch, name, k4)
    elif branch.end:
        usual = (
            book_tables.USED_BRANCH_LOSS_BETWEEN
            if working.between
            else book_tables.USED_BRANCH_LOSS_TO_EARTH
        )
        if fixed := fixed_loss(sheet, None, usual):
            sheet.add("branch", name, "5.10", *fixed)
            return
        size = end_reflection(sheet, graph, branch.end, scheme, k4).size
        loss = formulas.open_branch_loss(size, _one_way(sheet, working, branch))
        sheet.add("branch", name, "5.10", loss, f"equipped at its end, reflection {size.max():.2f}")
    else:
        sheet.note_gap(
            f"branch {quote(branch.name)} has no traps on the working wires, and "
            f"{'it forks' if branch.forks else 'no filter at its end'}; the hand method does not "
            "allow that, and the estimate takes its deepest notch at every frequency"
        )
        loss = formulas.open_branch_loss(1.0, _one_way(sheet, working, branch))
        sheet.add("branch", name, "5.10", loss, "untreated: total reflection at its end")


def _add_trapped(sheet: Worksheet, working: Working, branch: Branch, name: str, k4: float) -> None:
    assert branch.trap
    main = working.legs[0]
    phases = [
        w for w in branch.trapped if main.carries([w]) and working_wire(main, [w]).role == "phase"
    ]
    count = 3 if working.between else min(len(phases), 3)
    formula = f"5.8{'abc'[count - 1]}"
    farthest = formulas.farthest_trap(sheet.highest)
    if branch.trap_distance > farthest:
        sheet.warn(
            f"the traps of branch {quote(branch.name)} are {metres(branch.trap_distance)} from "
            f"the main line, beyond the {metres(farthest)} that the hand method allows; the "
            "estimate may be too low"
        )
    if fixed := fixed_loss(sheet, None, book_tables.TRAPPED_BRANCH_LOSS[count]):
        sheet.add("branch", name, formula, *fixed)
        return
    blocking = trap_figure(sheet, branch.trap)
    note = f"{branch.trap.name} in {', '.join(branch.trapped)}: {blocking.note}"
    sheet.add("branch", name, formula, formulas.trapped_branch_loss(blocking.ohms, count, k4), note)


def _one_way(sheet: Worksheet, working: Working, branch: Branch) -> RealArray:
    """The mode's loss along the branch. Its coupling is not the path's, so it gives no warnings."""
    if any(isinstance(leg.line, CableLine) for leg in branch.legs):
        raise NotApplicable(
            f"branch {quote(branch.name)} holds a cable and has no traps before it, and the hand "
            "method knows only overhead lines"
        )
    if not branch.legs:
        return np.zeros(sheet.frequency.shape)
    along = Working(branch.legs, working.near, working.near, working.between)
    losses = line_losses(Worksheet(sheet.frequency, sheet.method), along)
    return sum((loss.mode_db for loss in losses), np.zeros(sheet.frequency.shape))
