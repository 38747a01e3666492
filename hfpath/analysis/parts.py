"""The named parts of a path: one taken out with a port on each pin, or put in another's place."""

from __future__ import annotations

import os
import re
import warnings
from dataclasses import replace
from typing import TYPE_CHECKING, cast

from hfpath.description.elements.components import Equipment
from hfpath.description.elements.element import Element
from hfpath.description.extraction import (
    coax_path,
    component_path,
    knows_component,
    line_path,
    name_of,
)
from hfpath.description.roots import Path
from hfpath.description.single_components import ComponentLike, as_component, load_component
from hfpath.description.substitution import with_component, without_values_of
from hfpath.description.tags import tidy_name
from hfpath.description.xml_files import is_path_file, load
from hfpath.errors import InputError, option, quote, suggest
from hfpath.generators.macromodels.block_models import CARRIER_BAND
from hfpath.models.equipment.component import Band, Component
from hfpath.models.equipment.measured_network import MeasuredNetwork
from hfpath.models.equipment.testbench import LINE_IMPEDANCE
from hfpath.models.feeders import arms_of
from hfpath.models.path import (
    HIGHEST_FREQUENCY,
    MOST_POINTS,
    MOST_RESULT_VALUES,
    CableLine,
    CarrierCoupling,
    CircuitPort,
    CoaxRun,
    FrequencyGrid,
    OverheadLine,
    ResolvedPath,
    port_index,
    require_path,
)
from hfpath.models.topology import all_lines, components, map_components
from hfpath.netlists.render import port_nodes

if TYPE_CHECKING:
    import skrf

    from hfpath.measurements.readers.measurement_files import MeasurementLike

Piece = OverheadLine | CableLine | Component | CoaxRun
PartName = str | Element | Component

_CABLE_IMPEDANCE = 50.0
_POINTS = 1001
_MEASURED = re.compile(r"\.(s\d+p|ts|csv|tsv|txt|xlsx)$", re.IGNORECASE)


def parts(path: ResolvedPath) -> dict[str, Piece]:
    """Lines, cables, components and coax by name. Of two with one name, the first has it."""
    named: list[tuple[str, Piece]] = [(line.name, line) for line in path.lines]
    named += [(cable.name, cable) for cable in path.cables]
    named += [(component.name, component) for component in components(path)]
    named += [(block.name, block.model) for block in path.blocks]
    feeders = [(c.name, c.feeder) for c in path.couplings]
    feeders += [(a.name, a.feeder) for c in path.couplings for a in arms_of(c.branches) if a.name]
    for owner, feeder in (*feeders, *((bypass.name, bypass.feeder) for bypass in path.bypasses)):
        runs = (item for item in feeder if isinstance(item, CoaxRun))
        named += [(f"{owner} coax" + f" {n}" * (n > 1), run) for n, run in enumerate(runs, 1)]
    found: dict[str, Piece] = {}
    for name, piece in named:
        first = found.setdefault(name, piece)
        if first != piece and isinstance(piece, Component):
            found.setdefault(f"{piece.role} {name}", piece)
    return found


def _by_address(path: ResolvedPath) -> dict[str, Piece]:
    """Each line and cable, and each use of a component or a coax."""
    pieces: list[Piece] = [*all_lines(path)]
    map_components(path, pieces.append, (Component, CoaxRun))
    found = {piece.address: piece for piece in pieces}
    for use in pieces:
        if isinstance(use, Component):
            for wire in {wire for wire, _, _ in use.wire_values}:
                found[f"{use.address}@{wire}"] = replace(use.on_wire(wire), wire_values=())
    return found


def _variants(path: Path, name: str) -> dict[str, Component]:
    """``NAME #1`` and on, for a component whose parts have other values in some of its uses."""
    stem, used = re.sub(r" #\d+$", "", tidy_name(str(name))), components(path)
    first = parts(path).get(stem)
    if not isinstance(first, Component):
        return {}
    alike = [each for each in used if (each.name, each.role) == (first.name, first.role)]
    return {f"{stem} #{n}": each for n, each in enumerate(alike, 1)} if len(alike) > 1 else {}


def _name_in(path: Path, given: PartName) -> str:
    """A component may have been numbered in the path, if another had its id."""
    require_path(path)
    if not isinstance(given, Element | Component):
        return given
    if not isinstance(given, Equipment | Component):
        return name_of(given)
    wanted = as_component(given)
    own = {name: each for name, each in parts(path).items() if isinstance(each, Component)}
    for name in sorted(own, key=lambda name: name != wanted.name):
        if (own[name].role, own[name].body) == (wanted.role, wanted.body):
            return name
    raise InputError(f"the path does not use {quote(given)} with these values", suggest("", own))


def _find(path: Path, name: str) -> Piece:
    found, tidy = _by_address(path) | parts(path), tidy_name(str(name))
    if tidy not in found:
        raise InputError(f"the path has no part {quote(name)}", suggest(tidy, found))
    return found[tidy]


def extract(path: Path, name: PartName) -> Path:
    """One line, cable, coax or component of a path, with a port from each pin to earth.

    Parameters
    ----------
    path
        The path, whose sweep is kept.
    name
        A line's, cable's or block's name, or a component's id. A coupling's coax is ``NAME coax``.
        Or the object itself, or an address: ``tx.trap`` has the values of that place.

    Returns
    -------
    Path
        A line's ports are its wires at the start, and then at the end.

    Examples
    --------
    >>> import hfpath as hf
    >>> line = hf.extract(hf.load("examples/book-5-1.xml"), "west-east")
    >>> [port.name for port in line.ports]
    ['west.A', 'west.B', 'west.C', 'east.A', 'east.B', 'east.C']
    """
    name = _name_in(path, name)
    variants, tidy = _variants(path, name), tidy_name(str(name))
    if variants and tidy not in variants:
        choices = "; ".join(f"{quote(key)}: {each.note}" for key, each in variants.items())
        raise InputError(f"the uses of {quote(name)} have different values", f"Choose {choices}")
    piece = variants.get(tidy) or _find(path, name)
    if isinstance(piece, Component):
        if piece.wire_values:
            unit = f"{piece.address}@{piece.wire_values[0][0]}"
            raise InputError(
                f"the units of {quote(name)} have different values in different wires",
                f"Name one that has values of its own, such as {quote(unit)}.",
            )
        return alone(replace(piece, files=path.files), path.sweep)
    if isinstance(piece, CoaxRun):
        return coax_path(path, name, piece)
    z0 = LINE_IMPEDANCE if isinstance(piece, OverheadLine) else _CABLE_IMPEDANCE
    return line_path(path, name, piece, z0)


def alone(component: Component, sweep: FrequencyGrid | None = None) -> Path:
    """A component with a port from each pin to earth, by default over the carrier band."""
    body, band = component.body, CARRIER_BAND
    if isinstance(body, MeasuredNetwork):
        shared = max(band[0], body.band[0]), min(band[1], body.band[1])
        band = shared if shared[0] < shared[1] else body.band
    return component_path(component, sweep or FrequencyGrid(*band, _POINTS, "log"))


def read_part(source: str, name: str | None, state: str | None, values: dict[str, str]) -> Path:
    """A path or a part of it; or a component of a file or of the catalogue, alone."""
    sweep = None
    if is_path_file(source):
        path = load(source, state=state, values=values)
        if name is None:
            return path
        if name in parts(path) or not knows_component(path, name):
            return extract(path, name)
        sweep = path.sweep
    if state or values:
        changes = f"{option('state')} and {option('values', flag='set')}"
        raise InputError(f"{changes} change only what a path uses", "Drop them.")
    return alone(load_component(source, name), sweep)


def resweep(path: ResolvedPath, band: Band | None, points: int | None) -> ResolvedPath:
    """The path over another band, or with another number of points. None keeps what it has."""
    low, high = band or (path.sweep.start, path.sweep.stop)
    if points is None:
        points = _POINTS if band and path.sweep.points == 1 else path.sweep.points
    if low < 1 or high > HIGHEST_FREQUENCY:
        raise InputError(
            "the sweep is out of range", f"Keep it from 1 Hz to {HIGHEST_FREQUENCY / 1e6:g} MHz."
        )
    most = min(MOST_POINTS, MOST_RESULT_VALUES // len(path.ports) ** 2) if high > low else 1
    if not 1 + (high > low) <= points <= most:
        raise InputError(
            f"this sweep cannot have {points} points with {len(path.ports)} ports",
            f"Give {option('points')}, from {1 + (high > low)} to {most}.",
        )
    return path.for_run(sweep=replace(path.sweep, start=low, stop=high, points=points))


def substitute(path: Path, name: PartName, network: MeasurementLike | ComponentLike) -> Path:
    """The path with a measured network or another component in place of one, wherever it is used.

    Parameters
    ----------
    path
        The path.
    name
        The component to be replaced, or its id.
    network
        An ``skrf.Network`` with a port from each pin to earth, in the pins' order, or with one port
        across two pins; or a `Measurement` of an impedance, or the file of either. The old
        nameplate is then kept. Or any component, with its own.

    Returns
    -------
    Path
        A new path, with the same states. The component keeps its id. Values that the path or its
        states set for the old one, such as ``tx.trap.C1``, are dropped with a Python warning.

    Examples
    --------
    >>> import hfpath as hf
    >>> path = hf.load("examples/book-5-1.xml")
    >>> trap = hf.design("trap", "wide-band", inductance=1e-3, band=(100e3, 200e3))
    >>> [part.inductance for part in hf.substitute(path, "VZ", trap).children[:1]]
    [0.001]
    """
    name = _name_in(path, name)
    old = _find(path, name)
    if not isinstance(old, Component):
        choices = suggest("", (component.name for component in components(path)))
        raise InputError(f"{quote(name)} is not a trap, filter, separator or circuit", choices)
    if tidy_name(str(name)) not in parts(path):
        raise InputError(
            f"{quote(name)} is one place, and substitute replaces a component at every place",
            f"Name {quote(old.name)}, or give that place another component through with_values.",
        )
    path, dropped = without_values_of(path, old)
    old = cast(Component, _find(path, name))  # now with the nameplate of its definition
    if isinstance(network, Component | Equipment) or _names_a_model(network):
        new = as_component(cast("ComponentLike", network))
    else:
        from hfpath.touchstone.blocks import measured_block

        measured, notes, source = _measured(network)
        source = source or old.name
        body = measured_block(measured, old.role, old.nameplate, old.pins, old.pins, source, notes)
        new = replace(old, body=body, note=f"from the network {source}")
    changed = with_component(path, old, new)
    if dropped:
        warnings.warn(
            f"Values that were set for the old {quote(old.name)} are dropped: "
            f"{'; '.join(dropped)}. Set any again that hold for the new one.",
            stacklevel=2,
        )
    return changed


def _names_a_model(given: object) -> bool:
    """A description's name or a catalogue entry's, and not that of a file of measured data."""
    if not isinstance(given, str | os.PathLike):
        return False
    name = os.fspath(given)
    return name.lower().endswith(".xml") or not (os.path.exists(name) or _MEASURED.search(name))


def _measured(given: object) -> tuple[skrf.Network, tuple[str, ...], str]:
    """Its S-parameters, the warnings about them, and its name."""
    from hfpath.measurements.measured_networks import network_of, read_network
    from hfpath.measurements.measurement import Measurement

    if isinstance(given, str | os.PathLike):
        return *read_network(os.fspath(given)), os.path.basename(given)
    if isinstance(given, Measurement):
        network, notes = network_of(given)
        return network, (*given.warnings, *notes), os.path.basename(given.source)
    return cast("skrf.Network", given), (), str(getattr(given, "name", "") or "")


def with_single_ended_ports(path: ResolvedPath) -> tuple[ResolvedPath, list[tuple[int, int]]]:
    """Each balanced port as two to earth, of half its resistance; and those pairs, from 1."""
    terminals: list[CircuitPort | CarrierCoupling] = []
    halves = []
    for terminal in path.terminals:
        nodes = terminal.nodes if isinstance(terminal, CarrierCoupling) else port_nodes(terminal)
        if len(nodes) == 1 or terminal not in path.ports:
            terminals.append(terminal)
            continue
        if isinstance(terminal, CarrierCoupling):
            terminals.append(replace(terminal, equipment="none"))
        for each, side in zip(nodes, ("plus", "minus"), strict=True):
            terminals.append(CircuitPort(f"{terminal.name} {side}", each, z0=terminal.z0 / 2))
        halves.append((f"{terminal.name} plus", f"{terminal.name} minus"))
    split = {plus.rpartition(" ")[0]: (plus, minus) for plus, minus in halves}
    order = tuple(each for name in path.port_order for each in split.get(name, [name]))
    single = path.altered(terminals=tuple(terminals), port_order=order)
    return single, [(port_index(single, a) + 1, port_index(single, b) + 1) for a, b in halves]
