"""Numbers, lists and the parts of a path in a few words each."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence

from hfpath.display_units import readable, readable_along, route_unit
from hfpath.models.equipment.component import Component
from hfpath.models.feeders import HybridFork, TerminalBranch
from hfpath.models.lines.cables import SimpleCable
from hfpath.models.lines.construction import Earth
from hfpath.models.path import (
    CableLine,
    CarrierBypass,
    CarrierCoupling,
    CoaxRun,
    FeederItem,
    InSeries,
    LineFault,
    OverheadLine,
    ResolvedPath,
    Substation,
)
from hfpath.models.switchyard import StationApparatus
from hfpath.numerics.arrays import RealArray

_SPACE = "\N{NO-BREAK SPACE}"
_LONGEST_WORD = 24


def quantity(value: float, unit: str, digits: int = 4) -> str:
    text = readable(value, unit, digits).replace(" u", " µ").replace("ohm", "Ω")
    return text.replace("*", "·").replace("deg", "°").replace("-", "−").replace(" ", _SPACE)


def hertz(frequency: float) -> str:
    return quantity(frequency, "Hz", 6)


def band(frequency: RealArray | Sequence[float]) -> str:
    low, high = hertz(frequency[0]), hertz(frequency[-1])
    if low == high:
        return low
    return f"{low.removesuffix(high[high.index(_SPACE) :])} to {high}"


def fixed(value: float, digits: int = 2, *, signed: bool = False) -> str:
    # Adding zero turns -0.0 into 0.0.
    return f"{round(value, digits) + 0.0:{'+' if signed else ''}.{digits}f}".replace("-", "−")


def decibels(value: float, *, signed: bool = False) -> str:
    return f"{fixed(value, 1, signed=signed)}{_SPACE}dB"


def spread(values: RealArray, unit: str = "", digits: int = 1) -> str:
    """From the least to the greatest, or one number if they read alike."""
    ends = dict.fromkeys(fixed(float(end), digits) for end in (values.min(), values.max()))
    return " to ".join(ends) + (_SPACE + unit if unit else "")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Iterable[str], most: int = 4) -> str:
    found = list(names)
    if len(found) > most:
        return f"{', '.join(found[: most - 1])} and {len(found) - most + 1} more"
    return " and ".join(filter(None, (", ".join(found[:-1]), *found[-1:])))


def has_long_word(text: str) -> bool:
    """Such a word must be broken, or its table would run off the paper."""
    return any(len(word) > _LONGEST_WORD for word in text.split())


def without_folders(text: str, files: Iterable[str]) -> str:
    names = {spelling for file in files for spelling in (file, os.path.abspath(file))}
    for name in sorted(names, key=len, reverse=True):
        text = text.replace(name, os.path.basename(name))
    return text


def sentence(text: str) -> str:
    return text if text.endswith((".", "?")) else f"{text}."


def statement(text: str) -> str:
    """A whole sentence. Only an article gets a capital: any other word may be a user's name."""
    opens_plainly = text.startswith(("the ", "a ", "an ", "no "))
    return sentence(text[0].upper() + text[1:] if opens_plainly else text)


_BONDING = {"both-ends": "bonded at both ends", "one-end": "bonded at one end"}


def run_title(path: ResolvedPath) -> str:
    return f"{path.name}, state {path.state}" if path.state else path.name


def metres(length: float) -> str:
    return quantity(length, "m", 6)


def along(distance: float, length: float) -> str:
    """One line has one unit: that of its ``length``."""
    return readable_along(distance, length).replace(" ", _SPACE)


def feeder_text(item: FeederItem) -> str:
    if isinstance(item, CoaxRun):
        return f"{item.coax.name}, {metres(item.length)}"
    if isinstance(item, InSeries):
        return item.component.name
    load = item.load
    return f"shunt {load.name if isinstance(load, Component) else quantity(load, 'ohm')}"


def joining_text(coupling: CarrierCoupling) -> list[str]:
    """How the filters of a coupling to several wires are driven."""
    if len(coupling.point.wires) == 1:
        return []
    if coupling.weights:
        return ["weights " + " ".join(f"{weight:.3f}" for weight in coupling.weights)]
    joined = "transformer" if coupling.transformer else "a coax run for each wire"
    return [
        "wire to wire" if coupling.scheme == "between" else "both wires to earth",
        f"balancing transformer {coupling.balancing.name}" if coupling.balancing else joined,
    ]


def branch_text(branch: TerminalBranch) -> str:
    """Such as ``hybrid H (send: port tx of 50 ohm; receive: LC, port rx of 50 ohm)``."""
    if isinstance(branch, HybridFork):
        return f"hybrid {branch.component.name} ({'; '.join(map(branch_text, branch.arms))})"
    steps = [*map(feeder_text, branch.feeder)]
    if branch.branches:
        steps.append(" and ".join(map(branch_text, branch.branches)))
    elif branch.equipment == "none":
        steps.append("open")
    else:
        what = f"{branch.equipment} {branch.name}".strip()
        steps.append(f"{what} of {quantity(branch.z0, 'ohm')}")
    return f"{branch.pin}: " * bool(branch.pin) + ", ".join(steps)


def bypass_text(bypass: CarrierBypass) -> list[str]:
    name = bypass.name if "bypass" in bypass.name.casefold() else f"bypass {bypass.name}"
    return [name, *map(feeder_text, bypass.feeder), *["reversed polarity"] * bypass.reversed]


def fault_text(fault: LineFault, length: float) -> str:
    what = {"break": "broken", "earth": "to earth", "short": f"to {fault.other}"}[fault.kind]
    through = f" by {quantity(fault.resistance, 'ohm')}" if fault.resistance else ""
    return f"{fault.wire} {what}{through} at {along(fault.distance, length)}"


def station_load(station: Substation) -> str:
    parts = [quantity(station.capacitance, "F")] if station.capacitance else []
    parts += [quantity(station.resistance, "ohm")] if station.resistance is not None else []
    parts += [station.load.name] if station.load else []
    parts += map(_apparatus_text, station.apparatus)
    parts += [f"{each.count} line{'s' * (each.count > 1)}" for each in station.outgoing]
    return " ‖ ".join(parts)


def _apparatus_text(apparatus: StationApparatus) -> str:
    if apparatus.component:
        return apparatus.component.name
    values = {"ohm": apparatus.resistance, "H": apparatus.inductance, "F": apparatus.capacitance}
    return " + ".join(quantity(value, unit) for unit, value in values.items() if value)


def busbar_text(station: Substation) -> list[str]:
    return [f"busbar {metres(station.busbar.length)}"] if station.busbar else []


def earth_text(earth: Earth) -> str:
    text = quantity(earth.resistivity, "ohm*m")
    if earth.depth and earth.lower_resistivity:
        text += f" to {metres(earth.depth)}, then {quantity(earth.lower_resistivity, 'ohm*m')}"
    return text + (f", permittivity {earth.permittivity:g}" if earth.permittivity else "")


def line_details(line: OverheadLine) -> Iterator[str]:
    if line.schedule:
        count = counted(len(line.schedule.spans), "span")
        yield f"{count} from a tower schedule, of which the mean span follows"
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
        start, stop = (
            along(x, line.length) for x in (stretch.start, stretch.start + stretch.length)
        )
        yield f"{ice} from {start} to {stop}"
    for route in line.routes:
        yield f"{' '.join(route.wires)} run from {route.start} to {route.end}"
    if line.trap:
        where = along(line.trap_distance, line.length)
        yield f"trap {line.trap.name} in {' '.join(line.trapped)} at {where}"


def cable_details(cable: CableLine) -> Iterator[str]:
    medium = cable.medium
    if isinstance(medium, SimpleCable):
        yield f"cable of {quantity(medium.impedance, 'ohm')}"
        name, size = route_unit()
        yield f"{medium.velocity / size:,.0f} {name}/s"
        yield f"{medium.loss * size:g} dB/{name} at {hertz(medium.at)}"
    else:
        yield f"cable {medium.cable.name}"
        yield f"sheaths {_BONDING.get(cable.bonding, cable.bonding)}"
        yield f"earth {quantity(medium.earth_resistivity, 'ohm*m')}"
        yield f"earth permittivity {medium.earth_permittivity:g}"
