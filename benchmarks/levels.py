"""The level sheets of every example against ngspice: ``python -m benchmarks.levels``."""

from __future__ import annotations

from pathlib import Path

import numpy as np

import hfpath
from hfpath.analysis.probes.level_points import LevelPoints
from hfpath.analysis.probes.level_sheet import read_meter
from hfpath.analysis.probes.probe_points import ProbePoints
from hfpath.analysis.probes.probe_solver import solve_branches
from hfpath.generators.path_circuit import build_circuit
from hfpath.models.path import FrequencyGrid

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"


def distance(path: hfpath.Path) -> float:
    """The maximum relative error of the voltages from port 1 to port 2, in mid-sweep."""
    circuit, middle = build_circuit(path), (path.sweep.start + path.sweep.stop) / 2
    names, spot, volts = ProbePoints(path, circuit), FrequencyGrid(middle, middle, 1), []
    for engine in ("native", "ngspice"):
        solved = solve_branches(circuit, names, spot, 0, engine, 300)
        points = LevelPoints(path, solved.circuit).between(0, 1)
        volts.append(np.array([read_meter(solved.circuit, solved.phasors, p)[0] for p in points]))
    return float(abs(volts[1] / volts[0] - 1).max())


def main() -> None:
    for file in sorted(EXAMPLES.glob("*.xml")):
        path = hfpath.load(file)
        if len(path.ports) > 1 and not build_circuit(path).needs_ngspice:
            print(f"{file.name:28} {distance(path):.1e}", flush=True)


if __name__ == "__main__":
    main()
