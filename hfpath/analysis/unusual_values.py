"""Values so far outside carrier practice that their unit is probably wrong."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from hfpath.errors import quote
from hfpath.models.equipment.component import Component
from hfpath.models.equipment.roles import ROLES
from hfpath.models.feeders import CoaxRun
from hfpath.models.lines.construction import CrossSection, Earth
from hfpath.models.path import OverheadLine, ResolvedPath, Substation
from hfpath.numerics.lumped import LumpedNetwork
from hfpath.quantities import format_quantity


class Practice(NamedTuple):
    """A value between ``lowest`` and ``highest`` passes. ``usual`` is what the warning quotes.

    The limits lie well outside the usual range, so that rare equipment passes and a wrong prefix,
    which is a factor of 1000, does not.
    """

    quantity: str
    unit: str
    lowest: float
    highest: float
    usual: str

    def allows(self, value: float) -> bool:
        return self.lowest <= value <= self.highest


MAIN_COIL = Practice("main coil", "H", 10e-6, 20e-3, "0.1 to 2 mH")
COUPLING_CAPACITOR = Practice("coupling capacitor", "F", 200e-12, 500e-9, "2 to 50 nF")
# No upper limit, as a very high resistance stands for an ideal trap.
BLOCKING = Practice("blocking impedance", "ohm", 10, math.inf, "300 to 1000 ohm")
LINE_SIDE = Practice("line impedance", "ohm", 5, 5000, "200 to 800 ohm, or 20 to 50 ohm on a cable")
CABLE_SIDE = Practice("cable impedance", "ohm", 5, 5000, "50 to 150 ohm")
RATED_FREQUENCY = Practice("rated frequency", "Hz", 2e3, 10e6, "20 to 1000 kHz")
STATION_CAPACITANCE = Practice("capacitance", "F", 50e-12, 500e-9, "1 to 20 nF")
APPARATUS_CAPACITANCE = Practice("capacitance", "F", 1e-12, 50e-6, "50 pF to 20 nF")
BUSBAR_LENGTH = Practice("length", "m", 0, 3e3, "20 to 500 m")
LINE_LENGTH = Practice("length", "m", 0, 3500e3, "up to 1000 km")
CABLE_LENGTH = Practice("length", "m", 0, 500e3, "up to 50 km")
COAX_LENGTH = Practice("length", "m", 0, 10e3, "up to 1 km")
COAX_IMPEDANCE = Practice("impedance", "ohm", 5, 5000, "50 to 150 ohm")
# No upper limit, as a description refuses a wire that is too high.
WIRE_HEIGHT = Practice("height", "m", 1, math.inf, "8 to 60 m")
CONDUCTOR_DIAMETER = Practice("diameter", "m", 1e-3, 150e-3, "5 to 50 mm")
BUNDLE_SPACING = Practice("bundle spacing", "m", 0, 3, "0.3 to 0.6 m")
LINE_VOLTAGE = Practice("voltage", "V", 2e3, 2000e3, "10 to 1150 kV")
# No lower limit, as a very low resistivity stands for a perfect earth.
EARTH_RESISTIVITY = Practice("earth resistivity", "ohm*m", 0, 200e3, "10 to 10,000 ohm*m")
ICE_THICKNESS = Practice("ice thickness", "m", 0, 0.2, "up to 40 mm")

# Whose value it is, the range that applies, and the value if it is given.
_Value = tuple[str, Practice, float | None]


def unusual_values(path: ResolvedPath, equipment: Iterable[Component | CoaxRun]) -> list[str]:
    values: list[_Value] = []
    for each in equipment:
        values += _of_coax(each) if isinstance(each, CoaxRun) else _of_component(each)
    for line in path.lines:
        values += _of_line(line)
    values += [(f"cable {quote(c.name)}", CABLE_LENGTH, c.length) for c in path.cables]
    for station in path.stations:
        values += _of_station(station)
    return [
        f"The {practice.quantity} of {owner} is {format_quantity(value, practice.unit)}, far "
        f"outside practice ({practice.usual}). Check its unit."
        for owner, practice, value in dict.fromkeys(values)
        if value and not practice.allows(value)
    ]


def _of_station(station: Substation) -> Iterator[_Value]:
    owner = f"station {quote(station.name)}"
    yield owner, STATION_CAPACITANCE, station.capacitance
    for each in station.apparatus:
        if not each.inductance:  # a resonance may have any capacitance
            yield f"{quote(each.name)} in {owner}", APPARATUS_CAPACITANCE, each.capacitance
    if station.busbar:
        yield f"the busbar of {owner}", BUSBAR_LENGTH, station.busbar.length


def _of_component(component: Component) -> Iterator[_Value]:
    role, plate = ROLES[component.role], component.nameplate
    owner = f"{role.noun} {quote(component.name)}"
    if role.blocks:
        yield owner, MAIN_COIL, _part_at(component, component.pins, "L", MAIN_COIL)
    elif role.has_sides:
        capacitor = _part_at(component, component.pins[:1], "C", COUPLING_CAPACITOR)
        yield owner, COUPLING_CAPACITOR, capacitor
    yield owner, BLOCKING, plate.blocking_resistance or plate.blocking_impedance
    yield owner, LINE_SIDE, plate.line_impedance
    yield owner, CABLE_SIDE, plate.cable_impedance
    if plate.span:
        # A filter may be rated up from zero, or far past the carrier band, but not wholly outside.
        low, high = plate.span
        yield owner, RATED_FREQUENCY, high if high < RATED_FREQUENCY.lowest else None
        yield owner, RATED_FREQUENCY, low if low > RATED_FREQUENCY.highest else None


def _part_at(
    component: Component, pins: tuple[str, ...], kind: str, practice: Practice
) -> float | None:
    """Users name parts as they like, so of those at the pins any with a usual value will do."""
    if not isinstance(component.body, LumpedNetwork):
        return None
    parts = (part for part in component.body.elements if part.a in pins or part.b in pins)
    values = [part.value for part in parts if part.kind == kind]
    return next(filter(practice.allows, values), values[0]) if values else None


def _of_coax(run: CoaxRun) -> Iterator[_Value]:
    yield f"a run of coax {quote(run.coax.name)}", COAX_LENGTH, run.length
    yield f"coax {quote(run.coax.name)}", COAX_IMPEDANCE, run.coax.impedance


def _of_line(line: OverheadLine) -> Iterator[_Value]:
    owner = f"line {quote(line.name)}"
    yield owner, LINE_LENGTH, line.length
    yield from ((owner, ICE_THICKNESS, stretch.ice.thickness) for stretch in line.ice)
    yield from _of_tower(line.tower)
    spans = line.schedule.spans if line.schedule else ()
    yield owner, EARTH_RESISTIVITY, _highest_resistivity([line.earth, *(s.earth for s in spans)])


def _highest_resistivity(earths: Iterable[Earth]) -> float:
    return max(max(earth.resistivity, earth.lower_resistivity or 0) for earth in earths)


def _of_tower(tower: CrossSection) -> Iterator[_Value]:
    owner = f"tower {quote(tower.name)}"
    yield owner, LINE_VOLTAGE, tower.voltage
    for wire in tower.wires:
        yield f"a wire of {owner}", WIRE_HEIGHT, wire.height
        yield owner, BUNDLE_SPACING, wire.spacing
        yield f"conductor {quote(wire.conductor.name)}", CONDUCTOR_DIAMETER, wire.conductor.diameter
