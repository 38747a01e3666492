"""A piece of a path as a path of its own, with a port from each of its nodes to earth."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from hfpath.description.elements.coax_run import Coax, CoaxType
from hfpath.description.elements.components import component_kinds
from hfpath.description.elements.element import Element, tag_of
from hfpath.description.elements.nodes import Block, Port, is_word_for_ground
from hfpath.description.elements.state import State
from hfpath.description.elements.sweep import Sweep
from hfpath.description.library import Library
from hfpath.description.names import default_name
from hfpath.description.part_addresses import part_settings
from hfpath.description.roots import Path, path_of, tree_of
from hfpath.description.tags import Tag
from hfpath.models import layout
from hfpath.models.equipment.component import Component
from hfpath.models.equipment.roles import ROLES
from hfpath.models.path import CableLine, CoaxRun, FrequencyGrid, OverheadLine, node
from hfpath.models.spot_frequencies import SpotFrequencies


def name_of(element: Element) -> str:
    """The name that a path knows it by."""
    return default_name(tag_of(element))


def knows_component(path: Path, name: str) -> bool:
    """Whether the path or one of its catalogues defines it, be it used or not."""
    return Library.of(tag_of(path)).lookup(name, *component_kinds()) is not None


def component_path(component: Component, sweep: FrequencyGrid) -> Path:
    """Its ports have the resistances that it is rated for."""
    # A subcircuit may call a pin gnd, which a path refuses as a node.
    nodes = [f"pin {pin}" if is_word_for_ground(pin) else pin for pin in component.pins]
    resistances = ROLES[component.role].references(component.nameplate, len(nodes))
    block = tag_of(Block(use=component, nodes=nodes))
    ports = dict(zip(nodes, resistances, strict=True))
    return _path(component.name, [block], ports, sweep, component.files)


def coax_path(path: Path, name: str, run: CoaxRun) -> Path:
    coax = run.coax
    kind = CoaxType(
        coax.name, impedance=coax.impedance, velocity=coax.velocity, loss=coax.loss, at=coax.at
    )
    element = tag_of(Coax("near", "far", name=name, type=kind, length=run.length))
    ports = {"near": coax.impedance, "far": coax.impedance}
    return _path(name, [element], ports, path.sweep, path.files, path.state)


def line_path(path: Path, name: str, line: OverheadLine | CableLine, z0: float) -> Path:
    """With its faults, in the path's state. The ports are its wires at the start, then the end."""
    tree = tree_of(path, stored=False)
    runs, faults = tree.children("line", "branch", "cable"), tree.children("fault")
    kept = [tag for tag in tree.inside if tag.has("id") or tag.kind == "include"]
    kept += [tag for tag in runs if default_name(tag) == line.name]
    kept += [tag for tag in faults if tag.name("line", line.name) == line.name]
    kept += part_settings(kept)
    ends = layout.ends(line)
    nodes = [node(end.start, end.wire) for end in ends] + [node(end.end, end.wire) for end in ends]
    return _path(name, kept, dict.fromkeys(nodes, z0), path.sweep, path.files, path.state)


def _path(
    name: str,
    tags: Sequence[Tag],
    z0_by_node: Mapping[str, float],
    grid: FrequencyGrid,
    files: tuple[str, ...],
    state: str | None = None,
) -> Path:
    sweep = Sweep(grid.start, grid.stop, points=grid.points, scale=grid.scale)
    states = [State(state)] if state else []
    ports = [Port(each, at=each, z0=z0) for each, z0 in z0_by_node.items()]
    inside = [tag_of(sweep), *tags, *map(tag_of, states), *map(tag_of, ports)]
    path = path_of(Tag("path", {"name": name}, inside, inputs=files), state, {})
    # A description has no way to list frequencies.
    return path.for_run(sweep=grid) if isinstance(grid, SpotFrequencies) else path
