"""From elements to the resolved path, with every check that needs more than one of them."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Mapping
from itertools import chain

from hfpath.description.element_addresses import assign_addresses
from hfpath.description.elements.cable import read_cable
from hfpath.description.elements.cable_type import read_cable_type
from hfpath.description.elements.channel import read_channels
from hfpath.description.elements.coax_run import rated_coax
from hfpath.description.elements.components import read_component
from hfpath.description.elements.conductor import read_conductor
from hfpath.description.elements.corona_settings import read_corona
from hfpath.description.elements.coupling import CouplingReader
from hfpath.description.elements.estimate_settings import read_hand_method
from hfpath.description.elements.fault import read_fault
from hfpath.description.elements.feeder_reader import named_arms
from hfpath.description.elements.line import read_line
from hfpath.description.elements.nodes import Connections
from hfpath.description.elements.norm_sets import read_norms
from hfpath.description.elements.state import state_names
from hfpath.description.elements.station import StationReader
from hfpath.description.elements.sweep import read_sweep
from hfpath.description.elements.title_block import read_titles
from hfpath.description.elements.tower import check_tower
from hfpath.description.library import Library, is_shipped
from hfpath.description.names import NameRegister, default_name
from hfpath.description.tags import Tag
from hfpath.errors import InputError, quote, suggest
from hfpath.models import layout
from hfpath.models.equipment.component import in_wire
from hfpath.models.equipment_units import units_of
from hfpath.models.method_settings import CoronaSettings, HandMethod, Settings
from hfpath.models.path import (
    CableLine,
    CarrierCoupling,
    CircuitPort,
    OverheadLine,
    ResolvedPath,
    channel_first,
    node,
)
from hfpath.numerics.lumped import KINDS

MOST_PORTS = 2_000
MOST_LINES = 2_000
MOST_PARTS = 20_000


def resolve(root: Tag, library: Library, changed: Mapping[str, Tag]) -> ResolvedPath:
    """The path that a tree describes, once its state and ``changed`` values have been applied."""
    check_definitions(library)
    library.used.clear()
    assign_addresses(root)

    runs = _read_runs(root, library)
    places = layout.wires_by_place(runs.values())
    lines = tuple(run for run in runs.values() if isinstance(run, OverheadLine))
    switched, coupled = StationReader(places, library), CouplingReader(places, library, lines)
    stations = {tag: switched.station(tag) for tag in root.children("station", "joint")}
    bypasses = {tag: coupled.bypass(tag) for tag in root.children("bypass")}
    couplings = {tag: coupled.coupling(tag) for tag in root.children("coupling")}
    for what, tags in (("station", stations), ("bypass", bypasses)):
        _claim_names(what, list(tags))
    arms = {tag: list(named_arms(tag)) for tag in couplings}
    _claim_names("port", [*root.children("port", "coupling"), *chain(*arms.values())])

    anchors = {node(place, wire): place for place, wires in places.items() for wire in wires}
    anchors |= {name: c.point.place for c in couplings.values() for name in c.nodes}
    for tag, coupling in couplings.items():
        anchors |= {node(arm.name("name"), "equipment"): coupling.point.place for arm in arms[tag]}
    connections = Connections(anchors)
    for tag, run in runs.items():
        connections.link(tag, (at for end in layout.ends(run) for at in (end.start, end.end)))
    for tag, station in stations.items():
        connections.link(tag, (bay.place for bay in station.bays))
    for tag, bypass in bypasses.items():
        connections.link(tag, (bypass.near.place, bypass.far.place))
    for tag, coupling in couplings.items():
        connections.link(tag, [coupling.point.place])
    terminals: dict[Tag, CircuitPort | CarrierCoupling] = {
        tag: couplings.get(tag) or connections.port(tag)
        for tag in root.children("port", "coupling")
    }
    by_name = {run.name: run for run in runs.values()}
    ports = channel_first(terminals.values())
    path = ResolvedPath(
        name=root.name("name", name_by_file(root)),
        sweep=read_sweep(_sweep(root)),
        terminals=tuple(terminals.values()),
        lines=lines,
        cables=tuple(run for run in runs.values() if isinstance(run, CableLine)),
        stations=tuple(stations.values()),
        bypasses=tuple(bypasses.values()),
        elements=tuple(map(connections.element, root.children(*KINDS))),
        blocks=tuple(connections.block(tag, library) for tag in root.children("block", "coax")),
        faults=tuple(read_fault(tag, by_name) for tag in root.children("fault")),
        settings=_read_settings(root, lines, ports),
        states=state_names(root),
        files=tuple(dict.fromkeys(library.files)),
        port_order=ports if any(coupling.branches for coupling in couplings.values()) else (),
    )
    _check_ports(root, path)
    _check_wire_values(root, path)
    refuse_unused_changes(changed, library)
    connections.check(next(iter(terminals)))
    return path


def name_by_file(root: Tag) -> str:
    return os.path.splitext(os.path.basename(root.file))[0].strip("<>") or "path"


def read_definition(tag: Tag, library: Library) -> object:
    """A definition of any kind, by itself."""
    if tag.kind == "norms":
        return read_norms(tag)
    if tag.kind == "conductor":
        return read_conductor(tag)
    if tag.kind == "tower":
        return check_tower(tag, library)
    if tag.kind == "coax-type":
        return rated_coax(tag, tag.name("id"))
    return read_cable_type(tag) if tag.kind == "cable-type" else read_component(tag, library)


def check_definitions(library: Library) -> None:
    """Read the user's definitions, so that a mistake in an unused one is reported too."""
    for tag in library.own:
        read_definition(tag, library)


def _sweep(root: Tag) -> Tag:
    if (tag := root.child("sweep")) is None:
        raise root.error(
            "there is no sweep", 'Add <sweep start="100 kHz" stop="200 kHz" points="1001"/>.'
        )
    return tag


def _read_settings(root: Tag, lines: tuple[OverheadLine, ...], ports: tuple[str, ...]) -> Settings:
    estimate, corona = root.child("estimate"), root.child("corona")
    titles = root.child("title-block")
    return Settings(
        read_hand_method(estimate, lines) if estimate else HandMethod(),
        read_corona(corona, lines) if corona else CoronaSettings(),
        *read_channels(root, ports),
        titles=read_titles(titles) if titles else None,
    )


def check_size(root: Tag) -> None:
    lines = root.children("line", "branch", "cable")
    if len(lines) > MOST_LINES:
        raise lines[MOST_LINES].error(f"over {MOST_LINES} lines and cables", "Split the path.")
    if sum(1 for _ in root.walk()) > MOST_PARTS:
        raise root.error(f"the path has over {MOST_PARTS} elements", "Split it.")


def _claim_names(what: str, tags: list[Tag]) -> None:
    names = NameRegister(what)
    for tag in tags:
        names.claim(tag, default_name(tag))


def number_twins(root: Tag) -> None:
    """Two unnamed lines between the same places are a ring, not a mistake."""
    uses: Counter[str] = Counter()
    for tag in root.children("line", "branch", "cable"):
        name = default_name(tag)
        uses[name] += 1
        if uses[name] > 1 and not tag.has("name"):
            tag.attributes["name"] = f"{name} #{uses[name]}"


def _read_runs(root: Tag, library: Library) -> dict[Tag, OverheadLine | CableLine]:
    runs: dict[Tag, OverheadLine | CableLine] = {}
    line_names, place_names, node_names = (
        NameRegister("line"),
        NameRegister("place"),
        NameRegister("node"),
    )
    for tag in root.children("line", "branch", "cable"):
        runs[tag] = read_cable(tag, library) if tag.kind == "cable" else read_line(tag, library)
        for end in layout.ends(runs[tag]):
            for place in (end.start, end.end):
                node_names.mention(tag, node(place_names.mention(tag, place), end.wire))
        line_names.claim(tag, runs[tag].name)
    _check_wires_meet(runs)
    return runs


def _check_wires_meet(runs: Mapping[Tag, OverheadLine | CableLine]) -> None:
    """Lines join by wire name, so one that shares no name at a junction would hang loose."""
    meeting: dict[str, dict[Tag, Counter[str]]] = {}
    for tag, run in runs.items():
        for place, wires in layout.wires_by_place([run]).items():
            meeting.setdefault(place, {})[tag] = Counter(map(layout.bundle_name, wires))
    for place, by_line in meeting.items():
        for tag, own in reversed(by_line.items()):
            others = [item for other, c in by_line.items() if other != tag for item in c.items()]
            names = sorted({wire for wire, _ in others})
            if names and own.keys().isdisjoint(names):
                raise tag.error(
                    f"it has no wire name in common with the other lines at {quote(place)}",
                    f"Wires join by name; theirs are {quote(' '.join(names))}.",
                )
            for wire, count in others:
                if 1 < count != own[wire] > 1:
                    raise tag.error(
                        f"the {own[wire]} insulated subconductors of {quote(wire)} meet {count} "
                        f"of another line at {quote(place)}",
                        "End each line at a place of its own, and connect the two with a <joint>.",
                    )


def refuse_unused_changes(changed: Mapping[str, Tag], library: Library) -> None:
    """A change to a catalogue entry that the path does not use would pass for having no effect."""
    used = {tag for definition in library.used for tag in definition.walk()}
    for address, tag in changed.items():
        if tag not in used and is_shipped(tag):
            raise InputError(
                f"{quote(address)} changes a catalogue entry that this path does not use",
                suggest(address.partition(".")[0], sorted(t.name("id") for t in library.used)),
                file=next(iter(library.files), None),
            )


def _check_wire_values(root: Tag, path: ResolvedPath) -> None:
    """A value for a wire that has no such unit would pass for having no effect."""
    if not any("@" in part for tag in root.walk() for _, part, _ in tag.part_values):
        return
    wires: dict[str, list[str]] = {}
    for unit in units_of(path):
        wires.setdefault(unit.component.address, []).extend(filter(None, [unit.wire]))
    traps = [point.trap for point in path.coupling_points if point.trap]
    for component in (*traps, *(unit.component for unit in units_of(path))):
        known = wires.get(component.address, [])
        for wire, part, _ in component.wire_values:
            if wire not in known:
                address = in_wire(f"{component.address}.{part}", wire)
                raise InputError(
                    f"{quote(address)} names a wire in which {quote(component.address)} has no "
                    "unit of its own",
                    f"Its wires are {quote(' '.join(known))}." if known else "Leave the wire out.",
                    file=root.file or None,
                )


def _check_ports(root: Tag, path: ResolvedPath) -> None:
    count = len(path.ports)
    if not count:
        raise root.error("there is no port", "Add a <coupling> or a <port>.")
    if count > MOST_PORTS:
        raise root.error(f"there are {count} ports", f"The limit is {MOST_PORTS}.")
