"""The parts of a path in a few words each, for the diagram and the tables."""

from __future__ import annotations

from collections.abc import Iterator

from hfpath.models.cables import SimpleCable
from hfpath.models.component import Component
from hfpath.models.hardware import Earth
from hfpath.models.path import (
    Bypass,
    Cable,
    CoaxRun,
    Coupling,
    Fault,
    FeederItem,
    InSeries,
    Line,
    Path,
    Shunt,
    Station,
)
from hfpath.report.wording import hertz, quantity

_BONDING = {
    "both-ends": "bonded at both ends",
    "one-end": "bonded at one end",
    "crossed": "crossed",
}


def run_title(path: Path) -> str:
    return f"{path.name}, state {path.state}" if path.state else path.name


def metres(length: float) -> str:
    return quantity(length, "m", 6)


def feeder_text(item: FeederItem) -> str:
    if isinstance(item, CoaxRun):
        return f"{item.coax.name}, {metres(item.length)}"
    if isinstance(item, InSeries):
        return item.component.name
    load = item.load
    return f"shunt {load.name if isinstance(load, Component) else quantity(load, 'ohm')}"


def bypass_text(bypass: Bypass) -> list[str]:
    name = bypass.name if "bypass" in bypass.name.casefold() else f"bypass {bypass.name}"
    return [name, *map(feeder_text, bypass.feeder), *["reversed polarity"] * bypass.reversed]


def fault_text(fault: Fault) -> str:
    what = {"break": "broken", "earth": "to earth", "short": f"to {fault.other}"}[fault.kind]
    through = f" by {quantity(fault.resistance, 'ohm')}" if fault.resistance else ""
    return f"{fault.wire} {what}{through} at {metres(fault.distance)}"


def station_load(station: Station) -> str:
    parts = [quantity(station.capacitance, "F")] if station.capacitance else []
    parts += [quantity(station.resistance, "ohm")] if station.resistance is not None else []
    return " ‖ ".join(parts + ([station.load.name] if station.load else []))


def is_joint(station: Station) -> bool:
    return not station_load(station) and all(bay.state == "in-service" for bay in station.bays)


def earth_text(earth: Earth) -> str:
    text = quantity(earth.resistivity, "ohm*m")
    if earth.depth and earth.lower_resistivity:
        text += f" to {metres(earth.depth)}, then {quantity(earth.lower_resistivity, 'ohm*m')}"
    return text + (f", permittivity {earth.permittivity:g}" if earth.permittivity else "")


def line_details(line: Line) -> Iterator[str]:
    makes: dict[str, list[str]] = {}
    for wire in line.tower.wires:
        bundle = f"{wire.bundle} × " if wire.bundle > 1 else ""
        role = "" if wire.role == "phase" else f", {wire.role}"
        makes.setdefault(f"{bundle}{wire.conductor.name}{role}", []).append(wire.name)
    yield line.tower.name
    yield from (f"{' '.join(wires)}: {make}" for make, wires in makes.items())
    yield f"earth {earth_text(line.earth)}"
    if line.order != tuple(wire.name for wire in line.tower.wires):
        yield f"order {' '.join(line.order)}"
    if line.transposed:
        yield "transposed in thirds"
    if line.temperature is not None:
        yield quantity(line.temperature, "degC")
    if spans := line.spans:
        yield f"spans of {metres(spans.length)}, {quantity(spans.tower_capacitance, 'F')} a tower"
    for stretch in (stretch for stretch in line.ice if stretch.ice.thickness):
        ice = f"{metres(stretch.ice.thickness)} of ice at {stretch.ice.density:g} kg/m³"
        yield f"{ice} from {metres(stretch.start)} to {metres(stretch.start + stretch.length)}"
    for route in line.routes:
        yield f"{' '.join(route.wires)} run from {route.start} to {route.end}"
    if line.trap:
        yield f"trap {line.trap.name} in {' '.join(line.trapped)} at {metres(line.trap_distance)}"


def cable_details(cable: Cable) -> Iterator[str]:
    medium = cable.medium
    if isinstance(medium, SimpleCable):
        yield f"cable of {quantity(medium.impedance, 'ohm')}"
        yield f"{medium.velocity / 1e3:,.0f} km/s"
        yield f"{medium.loss * 1e3:g} dB/km at {hertz(medium.at)}"
    else:
        yield f"cable {medium.cable.name}"
        yield f"sheaths {_BONDING[cable.bonding]}"
        yield f"earth {quantity(medium.earth_resistivity, 'ohm*m')}"


def components(path: Path) -> list[Component]:
    """Each piece of equipment once."""
    owners: tuple[Coupling | Bypass, ...] = (*path.couplings, *path.bypasses)
    feeders = [item for owner in owners for item in owner.feeder]
    used = [
        *(part for tap in path.taps for part in (tap.trap, tap.filter)),
        *(line.trap for line in path.lines),
        *(item.component for item in feeders if isinstance(item, InSeries)),
        *(item.load for item in feeders if isinstance(item, Shunt)),
        *(station.load for station in path.stations),
        *(block.model for block in path.blocks),
    ]
    return list({(c.name, c.role): c for c in used if isinstance(c, Component)}.values())
