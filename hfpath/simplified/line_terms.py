"""An overhead line's figures, from the book's tables or else its geometry: (5.3), (5.4), (5.11)."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hfpath.errors import NotApplicable, quote
from hfpath.models.layout import hung_wires
from hfpath.models.lines.construction import IceSleeve
from hfpath.models.lines.medium import DB_PER_NEPER
from hfpath.models.lines.overhead import Overhead
from hfpath.models.topology import Leg
from hfpath.numerics.arrays import ComplexArray, RealArray
from hfpath.simplified import book_tables, formulas
from hfpath.simplified.schemes import (
    INTRA_PHASE,
    PHASE_TO_EARTH,
    PHASE_TO_PHASE,
    TowerType,
    Working,
    classify,
    hung,
    orders,
    overhead,
    positions,
    working_wire,
)
from hfpath.simplified.terms import Worksheet, hertz, metres

_VOLTAGE_TOLERANCE = 0.1


@dataclass(frozen=True)
class LineLoss:
    """``mode_db`` is the main inter-phase mode's loss over the length.

    The end loss is apart. A computed line has its own, ``end_db``; others take the book's.
    """

    name: str
    formula: str
    mode_db: RealArray
    note: str
    end_db: RealArray | None = None


def bundle_factors(sheet: Worksheet, leg: Leg, wires: tuple[str, ...]) -> tuple[float, float]:
    """k3 and k4."""
    given, bundle = sheet.method.for_line(leg.line.name), working_wire(leg, wires).bundle
    if bundle not in book_tables.BUNDLES and not (given.k3 and given.k4):
        how = "interpolated" if bundle < max(book_tables.BUNDLES) else "those of five"
        sheet.note_gap(
            f"no coefficients are tabulated for a bundle of {bundle}; the figures are {how}"
        )
    k3, k4 = (book_tables.by_bundle(row, bundle) for row in (book_tables.K3, book_tables.K4))
    return given.k3 or k3, given.k4 or k4


def wire_impedance(sheet: Worksheet, working: Working, leg: Leg, wires: tuple[str, ...]) -> float:
    """Table 5.1 as each of the working wires' filters sees it."""
    scheme = working.scheme()
    impedance = sheet.method.for_line(leg.line.name).impedance or book_tables.OTHER_IMPEDANCE.get(
        scheme
    )
    if impedance is None and scheme in book_tables.PHASE_IMPEDANCE:
        bundle = working_wire(leg, wires).bundle
        impedance = book_tables.by_bundle(book_tables.PHASE_IMPEDANCE[scheme], bundle)
    if impedance is None:
        raise NotApplicable(
            f"the hand method has no impedance for the scheme {quote(scheme)}",
            'Give one with <estimate line-impedance="...">.',
        )
    return impedance / 2 if working.between else impedance * len(wires)


def end_loss(sheet: Worksheet, working: Working, loss: LineLoss) -> float | RealArray:
    given = (sheet.method.for_line(leg.line.name).end_loss for leg in working.legs)
    if found := [db for db in given if db is not None]:
        return max(found)
    return _usual_end_loss(working) if loss.end_db is None else loss.end_db


def _usual_end_loss(working: Working) -> float:
    if working.between:
        return 0.0
    double = sum(wire.role == "phase" for wire in overhead(working.legs[0]).tower.wires) >= 6
    return book_tables.END_LOSS_DOUBLE_CIRCUIT if double else book_tables.END_LOSS_SINGLE_CIRCUIT


def line_losses(sheet: Worksheet, working: Working) -> list[LineLoss]:
    """One for each leg by (5.4); or, where the tables are silent, one computed for them all."""
    scheme = working.scheme()
    given = all(sheet.method.for_line(leg.line.name).k2 is not None for leg in working.legs)
    if scheme == INTRA_PHASE:
        return [_intra_phase(sheet, leg, working) for leg in working.legs]
    if scheme not in (PHASE_TO_EARTH, PHASE_TO_PHASE):
        if not given:
            return [_computed(sheet, working, f"as no figures are tabulated for {scheme}")]
    elif working.transposed:
        _check_transposed(sheet, working)
        if not given:
            return [_computed(sheet, working, "in place of figures 5.1 and 5.2")]
    elif _is_tabled(sheet, working):
        _check_phases(sheet, working)
        _check_stability(sheet, working)
    else:
        _check_stability(sheet, working)
        return [_computed(sheet, working, "as table 5.3 has no k2 for it")]
    return [_tabled(sheet, leg, working) for leg in working.legs]


def main_mode_loss(sheet: Worksheet, working: Working) -> RealArray:
    """(5.4) over the length as (5.20) wants it: with no end loss, and no loss in transpositions."""
    if working.scheme() == INTRA_PHASE:
        losses = line_losses(sheet, working)
    elif _is_tabled(sheet, working):
        losses = [_tabled(sheet, leg, working) for leg in working.legs]
    else:
        return _least_mode_loss(working, sheet.frequency)
    return sum((loss.mode_db for loss in losses), np.zeros(sheet.frequency.shape))


def _is_tabled(sheet: Worksheet, working: Working) -> bool:
    """Whether every leg has a k2. A warning names one that has not."""
    for leg in working.legs:
        if _k2(sheet, leg, working) is None:
            gap = _gap(classify(overhead(leg).tower))
            sheet.note_gap(
                f"line {quote(leg.line.name)} {gap}; its loss is computed from its geometry"
            )
            return False
    return True


def _gap(tower: TowerType) -> str:
    if not tower.layout:
        return "has towers that are not of the usual flat, triangular or double-circuit kind"
    if not tower.kilovolts:
        return "has a tower with no voltage"
    return f"({tower.kilovolts} kV, {tower.layout}) has no tabulated earth loss"


def _computed(sheet: Worksheet, working: Working, why: str) -> LineLoss:
    given = (sheet.method.for_line(leg.line.name) for leg in working.legs)
    if any(each.k1 or each.k3 or each.k2 is not None for each in given):
        sheet.warn(f"k1, k2 and k3 do not act on {quote(working.name)} unless all of it has a k2")
    # The book's end loss is split off so that (5.10) and (5.16) get the mode's share. A short line
    # has less than that to give.
    least = _least_mode_loss(working, sheet.frequency)
    whole = np.maximum(matched_loss(working, sheet.frequency), least)
    end = np.minimum(whole - least, _usual_end_loss(working))
    note = f"computed from the geometry, {why}: the matched line, less its end loss"
    return LineLoss(working.name, "computed", whole - end, note, end)


def _k1(sheet: Worksheet, leg: Leg, working: Working, row: str) -> float:
    if given := sheet.method.for_line(leg.line.name).k1:
        return given
    conductor = working_wire(leg, working.near).conductor
    k1, listed = book_tables.k1(conductor, row)
    if not listed:
        sheet.note_gap(
            f"conductor {quote(conductor.name)} has no tabulated loss; k1 = {k1:.2f} is scaled "
            "from the nearest by diameter"
        )
    return k1


def _intra_phase(sheet: Worksheet, leg: Leg, working: Working) -> LineLoss:
    k1 = _k1(sheet, leg, working, "intra-phase")
    if working.crossed:
        raise NotApplicable(f"the two ends of {quote(working.name)} are on different bundles")
    loss = formulas.mode_attenuation(sheet.frequency, k1, 0.0) * leg.line.length / 1e3
    return LineLoss(leg.line.name, "5.4b", loss, f"{metres(leg.line.length)}, k1 = {k1:.3g}")


def _row(sheet: Worksheet, leg: Leg, working: Working) -> str:
    """The row of table 5.3.

    Optimal phases take the asymmetric figures even on a short line, as the book's example 5.2 does.
    """
    tower = classify(overhead(leg).tower)
    symmetric = sheet.method.for_line(leg.line.name).symmetric
    if symmetric is None:
        symmetric = tower.kilovolts == 35 or (tower.kilovolts <= 220 and not working.optimal)
    if symmetric:
        return "symmetric double" if tower.layout == "double" else "symmetric"
    found = positions(leg, working.near)
    outer = tower.layout == "flat" and set(found) == {tower.positions[0], tower.positions[2]}
    return "flat, outer phases" if outer else tower.layout


def _k2(sheet: Worksheet, leg: Leg, working: Working) -> float | RealArray | None:
    given, row = sheet.method.for_line(leg.line.name).k2, _row(sheet, leg, working)
    kilovolts = classify(overhead(leg).tower).kilovolts
    if given is None and (row, kilovolts) == ("flat", 500):
        return book_tables.k2_flat_500(sheet.frequency)
    return book_tables.K2.get(row, {}).get(kilovolts) if given is None else given


def _tabled(sheet: Worksheet, leg: Leg, working: Working) -> LineLoss:
    line, row, k2 = overhead(leg), _row(sheet, leg, working), _k2(sheet, leg, working)
    assert k2 is not None
    k1 = _k1(
        sheet,
        leg,
        working,
        "symmetric" if row.startswith(("symmetric", "flat, outer")) else "asymmetric",
    )
    k3, k4 = bundle_factors(sheet, leg, working.near)
    kilovolts, voltage = classify(line.tower).kilovolts, line.tower.voltage
    if voltage and abs(voltage / 1e3 / kilovolts - 1) > _VOLTAGE_TOLERANCE:
        sheet.note_gap(
            f"{voltage / 1e3:g} kV is not a tabulated voltage class; {kilovolts} kV is taken"
        )
    if isinstance(k2, np.ndarray):
        sheet.warn(
            "the hand method's earth-loss coefficient k2 for 500 kV is uncertain, as its source "
            "is garbled; 0.0074 √f is taken"
        )
    shown = "0.0074 √f" if isinstance(k2, np.ndarray) else f"{k2:g}"
    kind = f"{kilovolts} kV {row}, " if kilovolts and row else ""
    return LineLoss(
        line.name,
        "5.4a",
        formulas.mode_attenuation(sheet.frequency, k1, k2, k3, k4) * line.length / 1e3,
        f"{metres(line.length)}, {kind}k1 = {k1:.3g}, k2 = {shown}, k3 = {k3:g}, k4 = {k4:g}",
    )


def ice_loss(
    sheet: Worksheet, working: Working, leg: Leg, ice: IceSleeve, length: float
) -> RealArray:
    """(5.11)."""
    k3, _ = bundle_factors(sheet, leg, working.near)
    k_scheme = book_tables.INTRA_PHASE_ICE_FACTOR if working.scheme() == INTRA_PHASE else 1.0
    diameter = working_wire(leg, working.near).conductor.diameter
    factor = formulas.ice_factor(ice.thickness, diameter, k3, k_scheme)
    if math.isinf(factor):
        raise NotApplicable(f"{metres(ice.thickness)} of ice is too thick for the hand method")
    if ice.density < 0.9 * IceSleeve.density:
        sheet.warn("the hand method's ice loss is for clear ice, and rime may lose more or less")
    given = sheet.method.for_line(leg.line.name).ice_coefficient
    low, *_, high = book_tables.ICE_FREQUENCIES
    if given is None and sheet.outside(low, high):
        sheet.warn(f"the ice coefficient m is extrapolated outside {hertz(low)} to {hertz(high)}")
    m = book_tables.ice_coefficient(sheet.frequency) if given is None else given
    return np.zeros(sheet.frequency.shape) + m * factor * length / 1e3


def _beyond(sheet: Worksheet, working: Working, limit: float) -> str:
    """Words for a limit in kHz km that the sheet's frequencies break; empty if they keep it."""
    highest = limit * 1e6 / working.length
    return f"{limit} kHz km, here {hertz(highest)}" if sheet.highest > highest * (1 + 1e-9) else ""


def _coupled(working: Working) -> str:
    ends = dict.fromkeys("-".join(wires) for wires in (working.near, working.far))
    return f"line {quote(working.name)} is coupled on {' and '.join(ends)}"


def _check_phases(sheet: Worksheet, working: Working) -> None:
    """Tables 2.5 and 2.6."""
    tower = classify(overhead(working.legs[0]).tower)
    if working.crossed:
        sheet.warn(
            f"{_coupled(working)}: the hand method does not hold for crossed phases, whose "
            "attenuation is uneven at low frequencies"
        )
    limit = book_tables.SYMMETRIC_UP_TO.get(tower.layout, {}).get(tower.kilovolts)
    broken = _beyond(sheet, working, limit) if limit else "never from 330 kV up"
    in_tables = tower.layout and tower.kilovolts > 35
    if working.crossed or not in_tables or not broken:
        return
    if not working.optimal:
        best = "-".join(working.optimal_choices()[0][0])
        sheet.warn(
            f"{_coupled(working)}, not on the optimal {best}. The hand method covers that only "
            f"while the line counts as symmetric (limit: {broken}), so the estimate may be far out"
        )
    elif sheet.method.for_line(working.legs[0].line.name).symmetric:
        sheet.warn(f"line {quote(working.name)} does not count as symmetric (limit: {broken})")


def _check_stability(sheet: Worksheet, working: Working) -> None:
    tower = classify(overhead(working.legs[0]).tower)
    limit = book_tables.NON_OPTIMAL_UP_TO.get(tower.layout, {}).get(tower.kilovolts)
    if limit and not working.optimal and (broken := _beyond(sheet, working, limit)):
        sheet.warn(
            f"{_coupled(working)}, whose loss is unstable beyond the hand method's range ({broken})"
        )


def _check_transposed(sheet: Worksheet, working: Working) -> None:
    limit = book_tables.TRANSPOSED_UP_TO.get(classify(overhead(working.legs[0]).tower).kilovolts)
    if limit and (broken := _beyond(sheet, working, limit)):
        sheet.warn(
            f"transposed line {quote(working.name)} is beyond the hand method's range ({broken}), "
            "where its loss depends much on the earth and the sag"
        )
    if not working.optimal:
        best = " or ".join(sorted({"-".join(a) for a, b in working.optimal_choices() if a == b}))
        sheet.warn(f"transposed {_coupled(working)}, not on the optimal {best}")


_LEAST_POWER = 1e-300


def _least_mode_loss(working: Working, frequency: RealArray) -> RealArray:
    """In dB, of the mode that loses least on each leg. The line has no ice."""
    nepers = np.zeros(frequency.shape)
    for line in map(overhead, working.legs):
        modes = Overhead(hung_wires(line, line.order), line.earth).modes(frequency)
        nepers += modes.gamma.real.min(axis=1) * line.length
    return DB_PER_NEPER * nepers


def _junction(
    before: ComplexArray, names: list[str], after: ComplexArray, onward: list[str]
) -> ComplexArray:
    """From the currents that arrive to those that go on, given the two characteristic admittances.

    A wire that only one side has runs on without end.
    """
    nodes = list(dict.fromkeys(names + onward))
    near, far = (np.eye(len(nodes))[:, [nodes.index(n) for n in side]] for side in (names, onward))
    own_before, own_after = near @ before @ near.T, far @ after @ far.T
    alone = ~(near.any(axis=1) & far.any(axis=1))
    total = (own_before + own_after) * (1 + np.outer(alone, alone))
    passed: ComplexArray = 2 * after @ far.T @ np.linalg.solve(total, near[None])
    return passed


def mode_impedance(leg: Leg, frequency: RealArray) -> float:
    """Of the line's own mode 1, in ohms. It is the least of the modes' impedances."""
    line = overhead(leg)
    medium = Overhead(hung_wires(line, orders(leg)[0]), line.earth)
    admittance, _ = medium.waves(frequency.mean(keepdims=True), line.length)
    return float(1 / np.linalg.eigvalsh(admittance[0].real).max())


def matched_loss(working: Working, frequency: RealArray) -> RealArray:
    """In dB, end loss included, as the hand method pictures a line.

    The working wires are matched at each end and the others earthed, and no wave is reflected
    twice. The line has no ice.
    """

    def drive(wires: Sequence[str], names: Sequence[str]) -> RealArray:
        signs = dict(zip(wires, (1.0, -1.0 if working.between else 1.0), strict=False))
        return np.array([signs.get(name, 0.0) for name in names])

    steps = []
    for leg in working.legs:
        line = overhead(leg)
        for order in orders(leg):
            medium = Overhead(hung_wires(line, order), line.earth)
            # A wire that ends elsewhere gets a name that no place has: it joins only itself.
            names = [each.name or f"{line.name}.{each.conductor}" for each in hung(leg, order)]
            steps.append((*medium.waves(frequency, line.length / len(orders(leg))), names))
    admittance, _, names = steps[0]
    voltage = drive(working.near, names)
    current = admittance @ voltage
    sent = (current @ voltage).real
    for onward_admittance, propagation, onward in steps:
        passed = _junction(admittance, names, onward_admittance, onward)
        current = np.einsum("fij,fj->fi", propagation @ passed, current)
        admittance, names = onward_admittance, onward
    voltage = drive(working.far, names)
    received = np.abs(current @ voltage) ** 2 / (admittance @ voltage @ voltage).real
    return 10 * np.log10(sent / np.maximum(received, _LEAST_POWER))
