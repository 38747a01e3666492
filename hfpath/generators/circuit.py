"""From a path to its circuit."""

from __future__ import annotations

import os
from collections import Counter

from hfpath.generators import equipment
from hfpath.generators.lines import add_cable, add_line
from hfpath.generators.wiring import Wiring
from hfpath.models.layout import wires_by_place
from hfpath.models.path import CoaxRun, Path, Port
from hfpath.netlists.circuit import Circuit, Lumped


def build_circuit(path: Path) -> Circuit:
    wiring = Wiring()
    for line in path.lines:
        add_line(wiring, line, [fault for fault in path.faults if fault.line == line.name])
    for cable in path.cables:
        add_cable(wiring, cable, [fault for fault in path.faults if fault.line == cable.name])
    places = wires_by_place((*path.lines, *path.cables))
    equipment.add_places(wiring, path, places)
    for station in path.stations:
        equipment.add_station(wiring, station, places)
    for bypass in path.bypasses:
        equipment.add_bypass(wiring, bypass)
    for terminal in path.terminals:
        if isinstance(terminal, Port):
            wiring.ports.append(terminal)
        else:
            equipment.add_coupling(wiring, terminal)
    wiring.group = "Single elements"
    uses: Counter[tuple[str, str]] = Counter()
    for element in path.elements:
        # Two like elements side by side must stay two parts.
        uses[element.kind, element.name] += 1
        count, ends = uses[element.kind, element.name], (element.a, element.b)
        name = f"{element.name} #{count}" if count > 1 else element.name
        wiring.add(name, Lumped(element.kind, element.value), ends, " to ".join(ends))
    for block in path.blocks:
        wiring.group = f"Block {block.name}"
        if isinstance(block.model, CoaxRun):
            equipment.add_coax(wiring, block.name, block.model, block.nodes)
        else:
            wiring.add(block.name, block.model, block.nodes, block.model.role)
    title = f"{path.name}, state {path.state}" if path.state else path.name
    return wiring.finish(title, os.path.basename(path.files[0]) if path.files else "")
