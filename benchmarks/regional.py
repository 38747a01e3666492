"""Regional networks: the native solver beside scikit-rf's Circuit, a probe and a frequency plan.

``python -m benchmarks.regional FILE`` times scikit-rf and the native solver on one network.
"""

from __future__ import annotations

import json
import sys
import time
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import skrf

import hfpath
from benchmarks.measuring import Cost, Row, fastest, module, run
from benchmarks.regional_networks import write_network
from benchmarks.subjects import bare_line
from hfpath.engines import native
from hfpath.generators.path_circuit import build_circuit
from hfpath.models.lines.medium import Section
from hfpath.netlists.circuit import Circuit, Lumped, Part
from hfpath.numerics.arrays import RealArray
from hfpath.numerics.lumped import GROUND, LumpedElement
from hfpath.numerics.nodal import Equations

_Z0 = 75.0
_PAIR = [0, 1]
# With its defaults scikit-rf leaves the busbars unreduced, and then asks for 26 GB on 100 lines.
_REDUCTION = {"split_multi": True, "max_nports": 200}


def _network(part: Part, frequency: RealArray) -> skrf.Network:
    """A part with a port on each pin that is not earthed."""
    equations, body = Equations(frequency), part.body
    if isinstance(body, Section):
        equations.add_block(part.nodes, body.admittance)
    elif isinstance(body, Lumped):
        equations.add_element(LumpedElement(body.kind, part.name, *part.nodes, body.value))
    else:
        equations.add_network(body, part.nodes)
    ports = [(node, GROUND) for node in part.nodes if node != GROUND]
    s = equations.scattering(ports, [_Z0] * len(ports))
    return skrf.Network(f=frequency, f_unit="Hz", s=s, z0=_Z0)


def _connections(circuit: Circuit, frequency: RealArray) -> list[list[tuple[skrf.Network, int]]]:
    grid, nodes = skrf.Frequency.from_f(frequency, unit="Hz"), defaultdict(list)
    for index, port in enumerate(circuit.ports):
        if index in _PAIR:
            end = skrf.circuit.Circuit.Port(grid, port.name, z0=port.z0)
        else:
            end = skrf.Network(frequency=grid, s=0 * frequency, z0=port.z0, name=port.name)
        nodes[port.plus].append((end, 0))
    for number, part in enumerate(circuit.parts):
        network = _network(part, frequency)
        network.name = f"part {number}"
        for pin, node in enumerate(node for node in part.nodes if node != GROUND):
            nodes[node].append((network, pin))
    return list(nodes.values())


def _time(file: Path, rival: bool) -> dict[str, float]:
    """Our time includes the blocks' matrices. scikit-rf is given them ready made."""
    path = hfpath.load(file)
    circuit, frequency = build_circuit(path), path.sweep.frequencies()
    start = time.process_time()
    ours = native.solve(circuit, frequency, ports=_PAIR)
    figures = {"seconds": time.process_time() - start}
    if rival:
        sys.setrecursionlimit(100_000)  # it reduces one connection in each nested call
        connections, start = _connections(circuit, frequency), time.process_time()
        theirs = skrf.circuit.Circuit(connections, auto_reduce=True, **_REDUCTION).s_external
        figures |= {"rival": time.process_time() - start, "apart": np.abs(ours - theirs).max()}
    return figures


def _job(folder: Path, lines: int, *words: str, runs: int = 3) -> Cost:
    command = module("benchmarks.regional", write_network(folder, lines), *words)
    return min((run(command, folder) for _ in range(runs)), key=lambda cost: cost.answer["seconds"])


def solver(folder: Path) -> Iterator[Row]:
    costs = {lines: _job(folder, lines) for lines in (10, 30, 100, 300)}
    seconds = {lines: cost.answer["seconds"] for lines, cost in costs.items()}
    for few, many in ((10, 100), (30, 300)):
        note = f"{seconds[few]:.3g} s to {seconds[many]:.3g} s, {costs[many].memory:.0f} MB"
        growth = seconds[many] / seconds[few]
        yield Row(f"{few} to {many} lines, two ports: time", growth, "times", at_most=12, note=note)
    rival = _job(folder, 100, "rival", runs=1).answer
    note, ratio = f"{rival['rival']:.3g} s and {seconds[100]:.3g} s", rival["rival"] / seconds[100]
    yield Row("scikit-rf Circuit's time over native, 100 lines", ratio, at_least=10, note=note)
    yield Row("their difference in S", rival["apart"], at_most=1e-8)


def probe(folder: Path) -> Iterator[Row]:
    """The function alone, at 21 frequencies, so that no start-up hides its growth."""

    def seconds(path: hfpath.Path, run_number: int) -> float:
        shifted = path.with_values({"sweep.start": 40e3 + run_number})  # past any cache
        start = time.process_time()
        hfpath.probe(shifted, only="L1a.trap.C1", engine="native")
        return time.process_time() - start

    for few, many in ((10, 100), (30, 300)):
        paths = [hfpath.load(write_network(folder, lines, points=21)) for lines in (few, many)]
        # In turn, so that a change in the machine's load falls on both.
        short, long = np.min([[seconds(path, n) for path in paths] for n in range(4)], axis=0)
        what, note = f"probe of {few} to {many} lines: time", f"{short:.3g} s to {long:.3g} s"
        yield Row(what, long / short, "times", at_most=12, note=note)


def plan(folder: Path) -> Iterator[Row]:
    """In three states: as described, and with either of two lines open."""
    line = module("hfpath", "simulate", bare_line(folder), "--engine", "ngspice")
    unit = fastest(line, folder, cached=False)
    file = write_network(folder, 100, channels=150, states=2)
    cost = run(module("hfpath", "plan", file, "--json"), folder)
    note, found = f"{cost}; simulate {unit}", cost.answer
    yield Row("plan of 150 channels over simulate", cost.cpu / unit.cpu, at_most=100, note=note)
    yield Row("its largest process", cost.memory, "MB", at_most=2000)
    yield Row("its least margin", found["least_margin_db"], "dB", at_least=0)
    yield Row("its gap to the proven best", found["gap_db"], "dB")
    budget = run(module("hfpath", "channels", found["files"]["description"], "--json"), folder)
    apart = abs(budget.answer["least_margin_db"] - found["least_margin_db"])
    yield Row("the saved plan's budget differs by", apart, "dB", at_most=0.01, note=str(budget))


if __name__ == "__main__":
    import scipy.special  # noqa: F401  (a late import, which is not the solver's time)

    print(json.dumps(_time(Path(sys.argv[1]), rival=len(sys.argv) > 2)))
