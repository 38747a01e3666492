"""Switches and weather for a whole path at once, written into its description."""

from __future__ import annotations

from collections.abc import Mapping

from hfpath.description.element_addresses import assign_addresses
from hfpath.description.elements.station import switches_in
from hfpath.description.roots import Path, path_of, tree_of, with_run_of
from hfpath.description.tags import Tag
from hfpath.errors import InputError, quote
from hfpath.models.lines.cables import CableSystem
from hfpath.models.lines.construction import IceSleeve


def with_switches(path: Path, positions: Mapping[str, str]) -> Path:
    """``positions`` are by place, and override those of the path's state."""
    values = {}
    for place, (holder, attribute) in switches_in(_addressed_tree(path)).items():
        if place in positions:
            values[f"{holder.address}.{attribute}"] = positions[place]
    return path.with_values(values)


def with_temperature(path: Path, temperature: float) -> Path:
    return path.with_values({f"{line.address}.temperature": temperature for line in path.lines})


def with_earth(path: Path, resistivity: float) -> Path:
    buried = [cable for cable in path.cables if isinstance(cable.medium, CableSystem)]
    addresses = [line.address for line in path.lines] + [cable.address for cable in buried]
    changed = path.with_values({f"{address}.earth": resistivity for address in addresses})
    for line in changed.lines:
        spans = line.schedule.spans if line.schedule else ()
        if any(abs(span.earth.resistivity / resistivity - 1) > 1e-9 for span in spans):
            raise InputError(
                f"the tower schedule of {quote(line.name)} gives its earth, so a description "
                "cannot give it another",
                "Remove the earth column from a copy of the schedule, and study that.",
            )
    return changed


def with_ice_throughout(path: Path, thickness: float) -> Path:
    """Solid ice on the whole of every overhead line, in place of the described ice."""
    tree, lengths = _addressed_tree(path), {line.address: line.length for line in path.lines}
    values = dict[str, float]()
    for line in (tag for tag in tree.children() if tag.address in lengths):
        # A state may refer to a described stretch, so each one stays and only changes its size.
        if stretches := line.children("ice"):
            values |= {f"{stretch.address}.thickness": 0.0 for stretch in stretches}
            whole = {
                "thickness": thickness,
                "density": IceSleeve.density,
                "start": 0.0,
                "length": lengths[line.address],
            }
            values |= {f"{stretches[0].address}.{name}": value for name, value in whole.items()}
        elif thickness:
            line.inside.append(Tag("ice", {"thickness": f"{thickness * 1e3:.15g} mm"}))
    return with_run_of(path, path_of(tree, path.state, values))


def _addressed_tree(path: Path) -> Tag:
    tree = tree_of(path, stored=True)
    assign_addresses(tree)
    return tree
