"""The cross-sections of a path's towers and cables, to scale, so that a typing error shows."""

from __future__ import annotations

import cmath
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from markupsafe import Markup

from hfpath.display_units import shown_units
from hfpath.models.lines.cables import CableConstruction, CableSystem, Layer
from hfpath.models.lines.construction import CrossSection, TowerWire
from hfpath.models.mains_phases import PHASES, phases_by_name
from hfpath.models.path import ResolvedPath
from hfpath.quantities import FOOT
from hfpath.report.diagram.scale_sheet import NOTE_LETTERS, ROW, ScaleSheet
from hfpath.report.drawing import COLOURS, INK, MUTED, element, shortened
from hfpath.report.text.wording import listed, quantity

_TOWER_ROOM, _TRENCH_ROOM = (560, 280), (220, 190)  # pixels across, and up or down
_NARROW_ROOM, _NARROW_LETTERS = (130, 260), 46  # for a tower beside a table
_CABLE_RADIUS = 80
_LEAST_BUNDLE_RADIUS = 4.5
_MOST_DRAWN_WIRES = 200  # of a cable's screen
_LONGEST_NAME = 14
_PHASE_COLOURS = dict(zip(PHASES, COLOURS, strict=False))
_CORE, _INSULATION, _SEMICONDUCTOR = "#c9803c", "#f6f1dc", "#555c66"
_SCREEN, _BEDDING, _SHEATH, _JACKET = "#a2561b", "#dfe3e8", "#98a4b3", "#22272e"


class _Laying(NamedTuple):
    cable: CableConstruction
    positions: tuple[tuple[float, float], ...]
    wires: tuple[str, ...]


def cross_sections(
    path: ResolvedPath, line: str | None = None, *, narrow: bool = False
) -> list[tuple[str, Markup]]:
    """The name and the SVG of each different tower and cable: of the whole path, or of one line.

    A cable that is known only by its ratings has no cross-section.
    """
    towers: dict[CrossSection, list[str]] = defaultdict(list)
    for run in (run for run in path.lines if line in (None, run.name)):
        if run.schedule:
            spans = list(enumerate(run.schedule.spans, 1))
            firsts = {span.tower.name: (number, span) for number, span in reversed(spans)}
            for number, span in sorted(firsts.values()):
                use = f"span {number} of {run.name}{_order(span.tower, span.order)}"
                towers[span.tower].append(use)
        else:
            towers[run.tower].append(run.name + _order(run.tower, run.order))
    cables: dict[_Laying, list[str]] = defaultdict(list)
    for cable in (cable for cable in path.cables if line in (None, cable.name)):
        if isinstance(medium := cable.medium, CableSystem):
            cables[_Laying(medium.cable, medium.positions, cable.wires)].append(cable.name)
    return [
        *((tower.name, tower_svg(tower, uses, narrow=narrow)) for tower, uses in towers.items()),
        *((laying.cable.name, _cable_svg(laying, uses)) for laying, uses in cables.items()),
    ]


def _order(tower: CrossSection, order: tuple[str, ...]) -> str:
    own = tuple(wire.name for wire in tower.wires)
    return "" if order == own else f" (with {' '.join(order)} in place of {' '.join(own)})"


def _unit(length: float) -> tuple[str, float]:
    """One unit for all of a drawing's dimensions, and its size in m."""
    return ("ft", FOOT) if shown_units.get().for_length(length) else ("m", 1.0)


def _number(value: float, digits: int = 2) -> str:
    return f"{round(value, digits) + 0.0:g}".replace("-", "−")


def _size(length: float) -> str:
    return quantity(length, "m")


def tower_svg(tower: CrossSection, uses: Sequence[str] = (), *, narrow: bool = False) -> Markup:
    sheet, wires = ScaleSheet(), tower.wires
    left, right = (
        min(w.x - w.bundle_radius for w in wires),
        max(w.x + w.bundle_radius for w in wires),
    )
    top = max(wire.height for wire in wires)
    room = _NARROW_ROOM if narrow else _TOWER_ROOM
    scale = 1 / max((right - left) / room[0], top / room[1])
    edge = max(scale * (right - left) / 2 + 30, 90)
    unit, size = _unit(top)
    xs = [scale * (wire.x - (left + right) / 2) for wire in wires]
    placed = list(zip(wires, xs, strict=True))

    def level(height: float, x: float) -> tuple[str, float, float]:
        return _number(height / size), x, -scale * height

    sheet.soil(-edge, edge, 9)
    sheet.levels(f"At the\ntower, {unit}", (level(w.height, x) for w, x in placed), -edge)
    if sagging := any(wire.sag for wire in wires):
        lows = (level(wire.height - wire.sag, x) for wire, x in placed)
        sheet.levels(f"At mid-\nspan, {unit}", lows, edge)
    across = ((_number(w.x / size), x, -scale * (w.height - w.sag)) for w, x in placed)
    sheet.offsets(f"Across the line, {unit}", across)

    named = phases_by_name([wire.name for wire in wires if wire.role == "phase"])
    phases = {w.name: w.phase or w.named_phase or named.get(w.name, "") for w in wires}
    colours = [
        _PHASE_COLOURS.get(phases[w.name], INK) if w.role == "phase" else MUTED for w in wires
    ]
    shapes = [_wire(sheet, w, x, scale, c) for (w, x), c in zip(placed, colours, strict=True)]
    for (wire, x), colour, drawn in zip(placed, colours, shapes, strict=True):
        clear = _bundle_radius(wire, scale) + 5
        name = shortened(wire.name, _LONGEST_NAME)
        drawn.append(sheet.name(name, x, -scale * wire.height, clear, colour))
        sheet.shapes.append(element("g", drawn, data_wire=wire.name))
    notes = [*_makes(wires), *_phase_notes(phases)]
    notes.append("Rings are the wires at mid-span." if sagging else "No sag is given.")
    ratings = [quantity(tower.voltage, "V")] if tower.voltage else []
    ratings += [f"spans of {_size(tower.span)}"] if tower.span else []
    if about := [f"Used in {listed(uses)}", *ratings] if uses else ratings:
        notes.append("; ".join(about) + ".")
    sheet.notes(notes, _NARROW_LETTERS if narrow else NOTE_LETTERS)
    return sheet.svg(f"Cross-section of tower {tower.name}")


def _bundle_radius(wire: TowerWire, scale: float) -> float:
    """In pixels, and enlarged if its subconductors could not be counted."""
    least = _LEAST_BUNDLE_RADIUS * max(1, wire.bundle / 5)
    return max(scale * wire.bundle_radius, least) if wire.bundle > 1 else 0.0


def _wire(sheet: ScaleSheet, wire: TowerWire, x: float, scale: float, colour: str) -> list[Markup]:
    high, low = -scale * wire.height, -scale * (wire.height - wire.sag)
    shapes = []
    if wire.sag:
        sheet.line((x, high), (x, low), colour=colour, dashed=True)
        # Clear and wider than a dot, since another wire may hang just there at the tower.
        shapes.append(sheet.circle(x, low, 6, "none", colour))
    spread = _bundle_radius(wire, scale) / (wire.bundle_radius or 1)
    least = 4.0 if wire.bundle == 1 and wire.role == "phase" else 2.6
    radius = max(least, scale * wire.conductor.diameter / 2)
    for offset in (spread * offset for offset in wire.offsets()):
        shapes.append(sheet.circle(x + offset.real, high - offset.imag, radius, colour))
    return shapes


def _makes(wires: Sequence[TowerWire]) -> Iterator[str]:
    makes: dict[str, list[str]] = defaultdict(list)
    for wire in wires:
        words = [] if wire.role == "phase" else [f"{wire.role} ground wire"]
        words.append(f"{wire.bundle} × " * (wire.bundle > 1) + wire.conductor.name)
        words.append(f"Ø\xa0{_size(wire.conductor.diameter)}")
        words += [f"{_size(wire.spacing)} apart"] * (wire.bundle > 1)
        words += ["insulated spacers"] * wire.insulated_spacers
        makes[", ".join(words)].append(wire.name)
    return (f"{' '.join(names)}: {make}." for make, names in makes.items())


def _phase_notes(phases: dict[str, str]) -> Iterator[str]:
    """Nothing where each wire has its phase's own name."""
    if any(phase and phase != name for name, phase in phases.items()):
        wires = {phase: [name for name in phases if phases[name] == phase] for phase in PHASES}
        each = (f"{phase} on {' '.join(names)}" for phase, names in wires.items() if names)
        yield f"Mains phases: {'; '.join(each)}."


def _cable_svg(laying: _Laying, uses: Sequence[str]) -> Markup:
    sheet, radius = ScaleSheet(), laying.cable.radius
    xs, depths = zip(*laying.positions, strict=True)
    width, deepest = max(xs) - min(xs) + 2 * radius, max(depths) + radius
    scale = 1 / max(width / _TRENCH_ROOM[0], deepest / _TRENCH_ROOM[1])
    edge, bottom = max(scale * width / 2 + 22, 60), scale * deepest + 14
    unit, size = _unit(deepest)
    points = [(scale * (x - (min(xs) + max(xs)) / 2), scale * y) for x, y in laying.positions]

    def marks(values: Sequence[float]) -> Iterator[tuple[str, float, float]]:
        return ((_number(v / size, 3), *at) for v, at in zip(values, points, strict=True))

    sheet.soil(-edge, edge, bottom)
    sheet.levels(f"Depth,\n{unit}", marks(depths), -edge)
    sheet.offsets(f"Across, {unit}", marks(xs))
    phases, shown = phases_by_name(laying.wires), max(scale * radius, 2.5)
    colours = [_PHASE_COLOURS.get(phases.get(wire, ""), INK) for wire in laying.wires]
    circles = [sheet.circle(*at, shown, colour) for at, colour in zip(points, colours, strict=True)]
    for wire, at, colour, circle in zip(laying.wires, points, colours, circles, strict=True):
        name = sheet.name(shortened(wire, _LONGEST_NAME), *at, shown + 1, colour)
        sheet.shapes.append(element("g", [circle, name], data_wire=wire))
    _draw_construction(sheet, laying.cable, sheet.bounds.right + 24 + _CABLE_RADIUS)
    sheet.notes([f"Used in {listed(uses)}."])
    return sheet.svg(f"Layout and construction of cable {laying.cable.name}")


def construction_svg(cable: CableConstruction) -> Markup:
    """One cable by itself, with no trench."""
    sheet = ScaleSheet()
    _draw_construction(sheet, cable, 0)
    return sheet.svg(f"Construction of cable {cable.name}")


def _rings(cable: CableConstruction) -> Iterator[tuple[float, str, str]]:
    """From the inside out: each one's outer radius, colour and description."""

    def dielectric(noun: str, layer: Layer) -> str:
        return f"{noun} {_size(layer.thickness)}, permittivity {layer.permittivity:g}"

    if cable.core.core_diameter:
        yield cable.core.core_diameter / 2, "white", f"hollow Ø {_size(cable.core.core_diameter)}"
    radius = cable.core.diameter / 2
    strands = f", {cable.core_strands} strands" * bool(cable.core_strands)
    yield radius, _CORE, f"core Ø {_size(cable.core.diameter)}{strands}"
    for layer in cable.layers:
        radius += layer.thickness
        if layer.resistivity:
            yield radius, _SEMICONDUCTOR, f"semiconducting layer {_size(layer.thickness)}"
        else:
            yield radius, _INSULATION, dielectric("insulation", layer)
    if screen := cable.screen:
        text = f"screen of {screen.count} wires, Ø {_size(screen.diameter)}"
        yield radius + screen.diameter, _SCREEN, text
        if screen.bedding:
            yield cable.sheath_radii[0], _BEDDING, f"bedding {_size(screen.bedding)}"
    if cable.sheath_thickness:
        yield cable.sheath_radii[1], _SHEATH, f"metal sheath {_size(cable.sheath_thickness)}"
    yield cable.radius, _JACKET, dielectric("jacket", cable.jacket)


def _draw_construction(sheet: ScaleSheet, cable: CableConstruction, x: float) -> None:
    y, scale, rings = _CABLE_RADIUS + 10, _CABLE_RADIUS / cable.radius, list(_rings(cable))
    screen = cable.screen if cable.screen and cable.screen.count <= _MOST_DRAWN_WIRES else None
    for radius, colour, _ in reversed(rings):
        fill = _BEDDING if screen and colour == _SCREEN else colour
        sheet.shapes.append(sheet.circle(x, y, scale * radius, fill))
    if screen:
        middle = scale * (cable.insulated_radius + screen.diameter / 2)
        for at in (cmath.rect(middle, math.tau * n / screen.count) for n in range(screen.count)):
            wire = sheet.circle(x + at.real, y + at.imag, scale * screen.diameter / 2, _SCREEN)
            sheet.shapes.append(wire)
    sheet.write(f"Ø {_size(2 * cable.radius)}", x, y + _CABLE_RADIUS + 14, "middle")
    for row, (_, colour, text) in enumerate(rings):
        at_row = y + (ROW + 2) * (row - (len(rings) - 1) / 2)
        sheet.shapes.append(sheet.circle(x + _CABLE_RADIUS + 24, at_row, 5.5, colour, MUTED))
        sheet.write(text, x + _CABLE_RADIUS + 36, at_row)
