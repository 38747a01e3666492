"""What WireData, LineSpacing, LineGeometry and Line mean, with the defaults of OpenDSS."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

from hfpath.description.elements.tower import LARGEST_BUNDLE, MOST_SUBCONDUCTORS
from hfpath.description.importers.line_data import (
    LineData,
    SourceConductor,
    SourceLine,
    SourceWire,
)
from hfpath.description.importers.opendss_script import DssObject, DssScript, DssSetting
from hfpath.description.importers.stranding import usual_diameter
from hfpath.errors import quote
from hfpath.models.lines.construction import WireRole

_FOOT = 0.3048
_GMR_OF_A_ROD = 0.7788  # of its radius
_GMR_OF_ACSR = 0.81
_THICKEST_SINGLE = 0.065
_THICKEST_BUNDLE = 1.0  # as one equivalent wire
_SWITCH_LENGTH = 0.001
_AC_OVER_DC = 1.02
_CABLES = ("cncable", "tscable", "cncables", "tscables")
_IMPEDANCES = ("linecode", "r1", "x1", "r0", "x0", "c1", "c0", "b1", "b0")
_MATRICES = ("rmatrix", "xmatrix", "cmatrix")


class _LeftOut(Exception):
    """Why an object is not imported."""


@dataclass
class _Position:
    wire: str = ""
    x: float = 0.0
    height: float = 0.0
    unit: float | None = None


def read_opendss(file: str, folder: str) -> LineData:
    """Redirects are followed within ``folder``."""
    data = LineData("OpenDSS", [])
    script = DssScript(file, folder, data.left_out)
    data.files = script.files
    for name in script.continued_copies:
        data.assumed.add("~ after like changes the copy; OpenDSS may change the original", name)
    script.switching.finish(data.assumed)
    reader = _DssReader(script, data)
    reader.each("wiredata", "conductors", reader.conductor)
    reader.each("linegeometry", "towers", reader.geometry)
    reader.each("line", "lines", reader.line)
    for spacing in script.objects["linespacing"].values():
        if spacing.name not in reader.used_spacings:
            data.left_out.add("spacings that nothing hangs wires on", spacing.name)
    if data.towers:
        data.assumed.add("no sag: the heights are taken as averages along the span, as in OpenDSS")
    return data


def _last(item: DssObject) -> dict[str, DssSetting]:
    return {setting.name: setting for setting in item.settings}


def _bus(setting: DssSetting, count: int) -> tuple[str, list[int]]:
    """The bus in lower case, and each wire's node: its own number, unless another is given."""
    name, *nodes = setting.text.strip().lower().split(".")
    if not name or not all(node.isdecimal() and len(node) < 6 for node in nodes if node):
        raise setting.error("is not a bus", "Write its name and nodes, such as west.1.2.3.")
    given = [int(node) for node in nodes if node][:count]
    return name, [*given, *range(len(given) + 1, count + 1)]


def _subconductors(radius: float, equivalent: float, gmr: float, resistance: float) -> int:
    """How many wires an equivalent radius stands for; two, if nothing tells."""
    count = 2.0
    if radius < equivalent:
        count = (usual_diameter(resistance) / (2 * radius)) ** 2
    elif 0 < gmr < equivalent:  # a bundle's GMR over its radius is the n-th root of one wire's
        count = math.log(_GMR_OF_ACSR) / math.log(gmr / equivalent)
    return min(max(round(count), 2), LARGEST_BUNDLE)


class _DssReader:
    def __init__(self, script: DssScript, data: LineData) -> None:
        self.used_spacings: set[str] = set()
        self._script = script
        self._data = data

    def each(self, kind: str, what: str, read: Callable[[DssObject], None]) -> None:
        for item in self._script.objects[kind].values():
            try:
                if item.fault:
                    raise _LeftOut(item.fault)
                read(item)
            except _LeftOut as reason:
                self._data.left_out.add(f"{what}, as {reason}", item.name)

    def _find(self, kind: str, name: str) -> DssObject:
        found = self._script.objects[kind].get(name.strip().lower())
        if found is None or found.fault:
            raise _LeftOut(f"the {kind} {quote(name)} is {'left out' if found else 'not defined'}")
        return found

    def conductor(self, item: DssObject) -> None:
        given, assumed = _last(item), self._data.assumed
        units = {n: given[n].unit() for n in ("radunits", "gmrunits", "runits") if n in given}
        # Either unit of size stands in for the other.
        unit = units.get("radunits") or units.get("gmrunits") or 1.0
        if sizes := [s for s in item.settings if s.name in ("radius", "diam")]:
            radius = sizes[-1].number() * unit / (2 if sizes[-1].name == "diam" else 1)
        elif "gmrac" in given:
            radius = given["gmrac"].number() * (units.get("gmrunits") or unit) / _GMR_OF_A_ROD
            assumed.add("the radius of a solid wire of the same GMR", item.name)
        else:
            radius = 0.0
        if len({s.text for s in sizes if s.name == sizes[-1].name}) > 1:
            assumed.add("the last diameter; OpenDSS may keep the first for capacitance", item.name)
        if radius <= 0:
            raise _LeftOut("no diameter is given")
        if 2 * radius > _THICKEST_BUNDLE:
            raise _LeftOut(f"the wire is {2 * radius:.4g} m thick; check its Radunits")
        if not (units.get("radunits") or units.get("gmrunits")):
            assumed.add("a diameter in metres, as no unit is given", item.name)
        resistance = given["rdc"].number() if "rdc" in given else 0.0
        if resistance <= 0 and "rac" in given:
            resistance = given["rac"].number() / _AC_OVER_DC
        resistance = max(resistance, 0.0) / (units.get("runits") or 1.0)
        equivalent = given["capradius"].number() * unit if "capradius" in given else 0.0
        if equivalent <= 0 or math.isclose(equivalent, radius, rel_tol=1e-3):
            equivalent = radius
        else:
            assumed.add("Capradius as the wire's radius", item.name)
        bundled = 0.0
        if resistance and 2 * equivalent > max(_THICKEST_SINGLE, 2 * usual_diameter(resistance)):
            gmr = (
                given["gmrac"].number() * (units.get("gmrunits") or unit) if "gmrac" in given else 0
            )
            count = _subconductors(radius, equivalent, gmr, resistance)
            single = 2 * radius if radius < equivalent else usual_diameter(count * resistance)
            bundled = count * single
            assumed.add(
                f"a bundle of {count}, estimated from radius, GMR and resistance", item.name
            )
        self._data.conductors[item.name] = SourceConductor(
            item.name, 2 * equivalent, resistance, bundled=bundled
        )

    def _spacing(self, name: str) -> tuple[list[_Position], int]:
        """Its positions, and how many of them are phases."""
        spacing = self._find("linespacing", name)
        self.used_spacings.add(spacing.name)
        given = _last(spacing)
        count, phases = (
            given[key].count(MOST_SUBCONDUCTORS) if key in given else 3
            for key in ("nconds", "nphases")
        )
        x, h = (
            [given[key].number(word) for word in given[key].words()] if key in given else []
            for key in "xh"
        )
        if not len(x) == len(h) == count:
            raise _LeftOut(
                f"the spacing {quote(spacing.name)} has not one x and one h for each wire"
            )
        unit = given["units"].unit() if "units" in given else None
        return [_Position("", x[k], h[k], unit) for k in range(count)], phases

    def geometry(self, item: DssObject) -> None:
        positions = [_Position() for _ in range(3)]
        active, unit, phases, reduce = positions[0], None, 0, False
        for setting in item.settings:
            if setting.name in _CABLES:
                raise _LeftOut("cables are not imported")
            if setting.name == "nconds":
                positions = [_Position() for _ in range(setting.count(MOST_SUBCONDUCTORS))]
                active, unit = positions[0], None
            elif setting.name == "nphases":
                phases = setting.count(MOST_SUBCONDUCTORS)
            elif setting.name == "cond":
                active = positions[setting.count(len(positions)) - 1]
                active.unit = unit if active.unit is None else active.unit
            elif setting.name == "units":
                unit = active.unit = setting.unit()
            elif setting.name == "wire":
                active.wire = setting.text
            elif setting.name == "x":
                active.x = setting.number()
            elif setting.name == "h":
                active.height = setting.number()
            elif setting.name == "reduce":
                reduce = setting.flag()
            elif setting.name == "wires":
                _hang(setting, positions)
            elif setting.name == "spacing":
                spots = self._spacing(setting.text)[0]
                if len(spots) != len(positions):
                    raise _LeftOut("the spacing has another number of conductors")
                for position, spot in zip(positions, spots, strict=True):
                    position.x, position.height, position.unit = spot.x, spot.height, spot.unit
        others: WireRole = "earthed" if reduce else "insulated"
        self._tower(item.name, positions, phases or len(positions), others)

    def _tower(self, name: str, positions: list[_Position], phases: int, others: WireRole) -> None:
        wires = []
        for index, position in enumerate(positions):
            if not position.wire:
                raise _LeftOut("a position has no wire")
            conductor = self._find("wiredata", position.wire).name
            unit = _FOOT if position.unit is None else position.unit or 1.0
            role = "phase" if index < phases else others
            wires.append(SourceWire(conductor, position.x * unit, position.height * unit, role))
        if any(position.unit is None for position in positions):
            self._data.assumed.add("feet where a position has no unit, as in OpenDSS", name)
        self._data.towers[name] = tuple(wires)

    def line(self, item: DssObject) -> None:
        given, data = _last(item), self._data
        if "enabled" in given and not given["enabled"].flag():
            raise _LeftOut("they are disabled or open")
        if "bus1" not in given or "bus2" not in given:
            raise _LeftOut("a bus is missing")
        # The last way of describing the line replaces those before it. A switch is one of them,
        # and also resets the length and its unit.
        switched = [k for k, s in enumerate(item.settings) if s.name == "switch" and s.flag()]
        since = item.settings[switched[-1] :] if switched else item.settings
        ways = ("geometry", "spacing", *_IMPEDANCES, *_MATRICES)
        way = next((s.name for s in reversed(since) if s.name in ways), "")
        if switched:
            given = {name: s for name, s in given.items() if name not in ("length", "units")}
            given |= {setting.name: setting for setting in since}
        unit = given["units"].unit() if "units" in given else 0.0
        default = _SWITCH_LENGTH if switched else 1.0
        length = (given["length"].number() if "length" in given else default) * (unit or 1.0)
        if switched and way not in ("geometry", "spacing") and (given["switch"].flag() or not way):
            self._require_closed(item, given["phases"].count(100) if "phases" in given else 3)
            if length > 1:
                data.assumed.add("no length for a switch that has one, but no geometry", item.name)
            start, end = (_bus(given[key], 0)[0] for key in ("bus1", "bus2"))
            data.lines.append(SourceLine(item.name, start, end, "", 0.0, 0.0, ()))
            return
        if way == "geometry":
            tower = self._find("linegeometry", given[way].text).name
            if tower not in data.towers:
                raise _LeftOut("their towers are left out")
        elif way == "spacing":
            tower = self._spaced_tower(given)
        else:
            raise _LeftOut("they have impedances at mains frequency, and no geometry")
        count = sum(wire.role != "earthed" for wire in data.towers[tower])
        (start, near), (end, far) = (_bus(given[key], count) for key in ("bus1", "bus2"))
        self._require_closed(item, count)
        if not unit:
            data.assumed.add("a length in metres, as in OpenDSS when no unit is given", item.name)
        if "length" not in given:
            data.assumed.add(f"a length of {default:g}, the default of OpenDSS", item.name)
        if "rho" not in given:
            data.assumed.add("earth of 100 ohm*m, the default of OpenDSS", item.name)
        if length < 0:
            raise given["length"].error("is negative", "Give the line's length.")
        earth = given["rho"].number() if "rho" in given else 100.0
        nodes = tuple(zip(near, far, strict=True))
        data.lines.append(SourceLine(item.name, start, end, tower, length, earth, nodes))

    def _require_closed(self, item: DssObject, conductors: int) -> None:
        opened = self._script.switching.open_conductors(item.name, conductors)
        if opened == conductors:
            raise _LeftOut("they are disabled or open")
        if opened:
            raise _LeftOut("some of their conductors are open")

    def _spaced_tower(self, given: dict[str, DssSetting]) -> str:
        """A tower for each pairing of a spacing with wires. Its neutrals are always earthed."""
        if any(key in given for key in _CABLES):
            raise _LeftOut("cables are not imported")
        if "wires" not in given:
            raise _LeftOut("they have a spacing, and no wires")
        positions, phases = self._spacing(given["spacing"].text)
        _hang(given["wires"], positions)
        spacing = self._find("linespacing", given["spacing"].text).name
        wires = (self._find("wiredata", position.wire).name for position in positions)
        name = f"{spacing} with {' '.join(wires)}"
        self._tower(name, positions, phases, "earthed")
        return name


def _hang(wires: DssSetting, positions: list[_Position]) -> None:
    if len(wires.words()) != len(positions):
        raise _LeftOut("the wires and their positions differ in number")
    for position, wire in zip(positions, wires.words(), strict=True):
        position.wire = wire
