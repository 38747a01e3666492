"""What a branch adds at its worst: (5.8) to (5.10)."""

from __future__ import annotations

import numpy as np

from hfpath.arrays import RealArray
from hfpath.errors import quote
from hfpath.models.path import Cable
from hfpath.simplified import formulas, tables
from hfpath.simplified.applicability import NotApplicable
from hfpath.simplified.equipment import fixed_loss, trap_figure
from hfpath.simplified.lines import bundle_factors, line_losses
from hfpath.simplified.reflections import end_reflection
from hfpath.simplified.route import Branch, Grid
from hfpath.simplified.schemes import PHASE_TO_EARTH, PHASE_TO_PHASE, Working, working_wire
from hfpath.simplified.terms import Worksheet, metres


def add_branch(sheet: Worksheet, grid: Grid, working: Working, branch: Branch) -> None:
    name = f"branch {branch.name}" if branch.legs else f"station at {branch.place}"
    if sheet.method.branch_loss is not None:
        sheet.add(
            "branch", name, "5.8" if branch.trap else "5.10", sheet.method.branch_loss, "given"
        )
        return
    scheme = working.scheme()
    if scheme not in (PHASE_TO_EARTH, PHASE_TO_PHASE):
        raise NotApplicable(
            f"the book has no loss for a branch on the scheme {quote(scheme)}",
            'Give one with <estimate branch-loss="...">.',
        )
    _, k4 = bundle_factors(sheet, working.legs[0], working.near)
    if branch.trap:
        _add_trapped(sheet, working, branch, name, k4)
    elif branch.end:
        usual = (
            tables.USED_BRANCH_LOSS_BETWEEN if working.between else tables.USED_BRANCH_LOSS_TO_EARTH
        )
        if fixed := fixed_loss(sheet, None, usual):
            sheet.add("branch", name, "5.10", *fixed)
            return
        size = end_reflection(sheet, grid, branch.end, scheme, k4).size
        loss = formulas.open_branch_loss(size, _one_way(sheet, working, branch))
        sheet.add("branch", name, "5.10", loss, f"equipped at its end, reflection {size.max():.2f}")
    else:
        sheet.warn(
            f"branch {quote(branch.name)} has no traps on the working wires, and "
            f"{'it forks' if branch.forks else 'no filter at its end'}. The hand method does not "
            "allow that; the estimate takes its deepest notch at every frequency"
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
            f"the traps of branch {quote(branch.name)} are {metres(branch.trap_distance)} from the "
            f"main line, beyond the {metres(farthest)} of (5.9); the estimate may be too low"
        )
    if fixed := fixed_loss(sheet, None, tables.TRAPPED_BRANCH_LOSS[count]):
        sheet.add("branch", name, formula, *fixed)
        return
    blocking = trap_figure(sheet, branch.trap)
    note = f"{branch.trap.name} in {', '.join(branch.trapped)}: {blocking.note}"
    sheet.add("branch", name, formula, formulas.trapped_branch_loss(blocking.ohms, count, k4), note)


def _one_way(sheet: Worksheet, working: Working, branch: Branch) -> RealArray:
    """The mode's loss along the branch. Its coupling is not the path's, so it gives no warnings."""
    if any(isinstance(leg.line, Cable) for leg in branch.legs):
        raise NotApplicable(
            f"branch {quote(branch.name)} holds a cable and has no traps before it, and the hand "
            "method knows only overhead lines"
        )
    if not branch.legs:
        return np.zeros(sheet.frequency.shape)
    along = Working(branch.legs, working.near, working.near, working.between)
    losses = line_losses(Worksheet(sheet.frequency, sheet.method), along)
    return sum((loss.mode_db for loss in losses), np.zeros(sheet.frequency.shape))
