"""Imported data as the elements of a description, each checked as any description's are."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence

from hfpath.description.document import FORMAT_VERSION
from hfpath.description.elements.nodes import is_word_for_ground
from hfpath.description.importers.bus_network import (
    BusNetwork,
    CarrierRoute,
    NamedLine,
    wire_names,
)
from hfpath.description.importers.line_data import LineData, SourceWire, metres
from hfpath.description.importers.stranding import conductor_tag
from hfpath.description.library import Library
from hfpath.description.resolution import read_definition
from hfpath.description.roots import path_of
from hfpath.description.tags import LONGEST_NAME, Tag, tidy_name
from hfpath.errors import InputError, option
from hfpath.files import one_line
from hfpath.models.lines.cables import SOIL_PERMITTIVITY

_SWEEP = {"start": "30 kHz", "stop": "500 kHz", "points": "471"}
_PORT_IMPEDANCE = "400 ohm"
_STRAP = "0 ohm"  # a solid joint of wires that share a node


class DescriptionDraft:
    """Whatever fails its check is left out, with the reason."""

    def __init__(self, data: LineData) -> None:
        self._data = data
        self._library = Library()
        self._ids: dict[tuple[str, str], str] = {}
        self._taken: set[tuple[str, str]] = set()
        self._defined: dict[tuple[str, str], Tag] = {}
        self._origin = one_line(f"From {os.path.basename(data.files[0])}")
        for name, conductor in data.conductors.items():
            self._define(name, conductor_tag(conductor, self._origin, data.assumed))
        for name, wires in data.towers.items():
            if all(("conductor", wire.conductor) in self._defined for wire in wires):
                self._define(name, self._tower(wires, wire_names(wires)))
            else:
                data.left_out.add("towers, as their conductors are left out", name)
        for line in data.lines:
            if line.tower and ("tower", line.tower) not in self._defined:
                data.left_out.add("lines, as their towers are left out", line.name)
        data.lines = [s for s in data.lines if not s.tower or ("tower", s.tower) in self._defined]

    def _id(self, kind: str, name: str) -> str:
        """The name as far as a description allows it, and unlike any other of its kind."""
        if (kind, name) not in self._ids:
            stem = tidy_name(one_line(name))[: LONGEST_NAME - 8].strip() or kind
            if kind in ("bus", "line"):
                stem = re.sub("[.,;]", "_", f"{kind} {stem}" if is_word_for_ground(stem) else stem)
            chosen, number = stem, 1
            while (kind, chosen.casefold()) in self._taken:
                number += 1
                chosen = f"{stem} ({number})"
            self._taken.add((kind, chosen.casefold()))
            self._ids[kind, name] = chosen
        return self._ids[kind, name]

    def _define(self, name: str, tag: Tag) -> None:
        tag.attributes = {"id": ""} | tag.attributes | {"id": self._id(tag.kind, name)}
        try:
            read_definition(tag, self._library)
        except InputError as error:
            self._data.left_out.add_error(f"{tag.kind}s", name, error)
            return
        self._library.own.append(tag)
        self._defined[tag.kind, name] = tag

    def _tower(self, wires: Sequence[SourceWire], names: Sequence[str]) -> Tag:
        inside = []
        for name, wire in zip(names, wires, strict=True):
            figures = {"name": name, "x": metres(wire.x), "height": metres(wire.height)}
            figures["conductor"] = self._id("conductor", wire.conductor)
            if wire.sag:
                figures["sag"] = metres(wire.sag)
            if wire.bundle > 1:
                figures |= {"bundle": str(wire.bundle), "spacing": metres(wire.spacing)}
            if wire.role != "phase":
                figures["role"] = wire.role
            inside.append(Tag("wire", figures))
        return Tag("tower", {"source": self._origin}, inside)

    def root(self, between: Sequence[str] | None) -> Tag:
        """A path if lines can make one, or else a catalogue."""
        data = self._data
        for name, wires in data.towers.items():
            if ("tower", name) in self._defined and any(w.role == "insulated" for w in wires):
                data.assumed.add(
                    'ground wires are insulated, as the file keeps them; give role="earthed" if '
                    "they are bonded to the towers",
                    name,
                )
        if any(kind == "tower" for kind, _ in self._defined):
            data.assumed.add(
                "no voltage or span on the towers; the hand method and corona noise need the "
                "voltage, and a line's temperature needs the span"
            )
        network = BusNetwork(data)
        if route := network.route(between):
            joined = network.joined_to(route.lines[0])
            apart = set(network.lines) - set(joined)
            for line in (line for line in network.lines if line in apart):
                reason = f"lines with no way to the ports, which {option('between')} can move"
                data.left_out.add(reason, line.source.name)
            # If the whole network is too much for a path, its route alone may not be.
            for lines, what in ((joined, "lines off the route"), (route.lines, "all lines")):
                try:
                    return self._path(lines, route)
                except InputError as error:
                    on_route = set(route.lines) if lines is joined else set()
                    for line in (line for line in lines if line not in on_route):
                        data.left_out.add_error(what, line.source.name, error)
        return Tag("catalog", {"version": FORMAT_VERSION}, list(self._defined.values()))

    def _line(self, line: NamedLine, variants: dict[str, Tag]) -> Tag:
        """Where its wires are not just the tower's in another order, it gets a tower of its own."""
        source = line.source
        usual = self._data.towers[source.tower]
        self._data.assumed.add(f"a soil permittivity of {SOIL_PERMITTIVITY:g}", source.name)
        names = wire_names(usual)
        figures = {
            "name": self._id("line", source.name),
            "from": self._id("bus", source.start),
            "to": self._id("bus", source.end),
            "tower": self._id("tower", source.tower),
            "length": metres(source.length)
            if source.length < 1e3
            else f"{source.length / 1e3:.7g} km",
            "earth": f"{source.earth:g} ohm*m",
            "earth-permittivity": f"{SOIL_PERMITTIVITY:g}",
        }
        roles = {name: wire.role for name, wire in zip(names, usual, strict=True)}
        if roles != {n: wire.role for n, wire in zip(line.names, line.wires, strict=True)}:
            pairs = zip(line.names, line.wires, strict=True)
            label = " ".join("earthed" if wire.role == "earthed" else n for n, wire in pairs)
            figures["tower"] = name = self._id("tower", f"{source.tower} as {label}")
            variants[name] = tower = self._tower(line.wires, line.names)
            tower.attributes = {"id": name} | tower.attributes
        elif line.names != names:
            figures["phases"] = " ".join(line.names)
        return Tag("line", figures)

    def _path(self, lines: list[NamedLine], route: CarrierRoute) -> Tag:
        variants: dict[str, Tag] = {}
        body = [self._line(line, variants) for line in lines]
        on_node: dict[tuple[str, int], dict[str, None]] = {}
        for node, wire in (end for line in lines for end in line.ends):
            on_node.setdefault(node, {})[f"{self._id('bus', node[0])}.{wire}"] = None
        for first, *others in on_node.values():
            body += [Tag("resistor", {"from": o, "to": first, "value": _STRAP}) for o in others]
        nodes = [f"{self._id('bus', bus)}.{route.wire}" for bus in (route.start, route.end)]
        for name, at in zip(("tx", "rx"), nodes, strict=True):
            body.append(Tag("port", {"name": name, "at": at, "z0": _PORT_IMPEDANCE}))
        definitions = [*self._defined.values(), *variants.values()]
        root = Tag("path", {"version": FORMAT_VERSION}, [Tag("sweep", {**_SWEEP}), *definitions])
        root.inside += body
        path_of(root, None, {})
        self._data.assumed.add(
            f"a sweep from {_SWEEP['start']} to {_SWEEP['stop']}, and ports of {_PORT_IMPEDANCE} "
            f"at {nodes[0]} and {nodes[1]}, with all other wire ends open; put your stations and "
            "couplings in their place"
        )
        return root
