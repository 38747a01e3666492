"""A piece of a path as a path of its own, with a port from each of its nodes to earth."""

from __future__ import annotations

from collections.abc import Sequence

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
from hfpath.description.tags import LONGEST_NAME, Tag
from hfpath.errors import InputError
from hfpath.models import layout
from hfpath.models.equipment.component import Component
from hfpath.models.equipment.roles import ROLES
from hfpath.models.equipment.testbench import Bench
from hfpath.models.path import CableLine, CoaxRun, FrequencyGrid, OverheadLine, node

_ON_THE_BENCH = " on the bench"


def name_of(element: Element) -> str:
    """The name that a path knows it by."""
    return default_name(tag_of(element))


def knows_component(path: Path, name: str) -> bool:
    """Whether the path or one of its catalogues defines it, be it used or not."""
    return Library.of(tag_of(path)).lookup(name, *component_kinds()) is not None


def component_path(component: Component, sweep: FrequencyGrid) -> Path:
    """Its ports have the resistances that it is rated for."""
    nodes = _pin_nodes(component)
    resistances = ROLES[component.role].references(component.nameplate, len(nodes))
    elements = [Block(use=component, nodes=nodes), *map(_port, nodes, resistances)]
    return _path(component.name, list(map(tag_of, elements)), sweep, component.files)


def bench_path(component: Component, bench: Bench, sweep: FrequencyGrid) -> Path:
    """A component on its test bench, which earths the pins that have no port."""
    nodes = bench.nodes(_pin_nodes(component))
    ports = [
        Port(pin, at=at, z0=z0)
        for pin, at, z0 in zip(component.pins, nodes, bench.z0, strict=False)
    ]
    elements = [Block(use=component, nodes=nodes, name=component.name), *ports]
    name = f"{component.name[: LONGEST_NAME - len(_ON_THE_BENCH)]}{_ON_THE_BENCH}"
    return _path(name, list(map(tag_of, elements)), sweep, component.files)


def _pin_nodes(component: Component) -> tuple[str, ...]:
    """A subcircuit may call a pin gnd, which a path refuses as a node."""
    return tuple(f"pin {pin}" if is_word_for_ground(pin) else pin for pin in component.pins)


def coax_path(path: Path, name: str, run: CoaxRun) -> Path:
    coax = run.coax
    kind = CoaxType(
        coax.name,
        impedance=coax.impedance,
        velocity=coax.velocity,
        loss=coax.loss,
        at=coax.at,
        resistance=coax.resistance,
    )
    ports = [_port(end, coax.impedance) for end in ("near", "far")]
    elements = [Coax("near", "far", name=name, type=kind, length=run.length), *ports]
    return _path(name, list(map(tag_of, elements)), path.sweep, path.files, path.state)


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
    kept += [tag_of(_port(each, z0)) for each in dict.fromkeys(nodes)]
    return _path(name, kept, path.sweep, path.files, path.state)


def _port(at: str, z0: float) -> Port:
    return Port(at, at=at, z0=z0)


def _path(
    name: str,
    tags: Sequence[Tag],
    grid: FrequencyGrid,
    files: tuple[str, ...],
    state: str | None = None,
) -> Path:
    try:
        sweep = Sweep(grid.start, grid.stop, points=grid.points, scale=grid.scale)
    except InputError:  # measured data may reach beyond what a description allows
        sweep = Sweep("10 kHz", "1000 kHz", points=1001, scale="log")
    states = [State(state)] if state else []
    inside = [tag_of(sweep), *tags, *map(tag_of, states)]
    path = path_of(Tag("path", {"name": name}, inside, inputs=files), state, {})
    # Frequencies that a description cannot state, such as a list, remain those of a run.
    return path if path.sweep == grid else path.for_run(sweep=grid)
