"""Large circuits through ngspice, by the clock and with nothing cached. Use an idle machine."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks import subjects
from benchmarks.measuring import CHECKOUT, Cost, Row, module, run, run_beside_earlier
from benchmarks.regional_networks import write_network
from hfpath.engines.fitted_netlist import AGREEMENT

_LINES = 30


def _cold(command: list[object], folder: Path, runs: int = 1, checkout: Path = CHECKOUT) -> Cost:
    """The quickest run by the clock."""
    caches = (Path(tempfile.mkdtemp(dir=folder)) for _ in range(runs))
    return min((run(command, folder, each, checkout) for each in caches), key=lambda c: c.wall)


def _simulate(file: Path, *words: str) -> list[object]:
    return module("hfpath", "simulate", file, "-o", "out", "--engine", "ngspice", *words)


def _error(what: str, file: Path) -> Row:
    """As the Touchstone file states it."""
    with open(file, encoding="utf-8") as lines:
        stated = next(line for line in lines if "Maximum error in S" in line)
    return Row(f"{what}: error in S", float(stated.split()[-1]), at_most=AGREEMENT)


def one_line(folder: Path) -> Iterator[Row]:
    network = write_network(folder, _LINES)
    single = _cold(_simulate(subjects.bare_line(folder)), folder, runs=3)
    chosen = _cold(_simulate(network, "--ports", "L7a", "L7b"), folder, runs=2)
    what, note = f"one line of {_LINES}", f"{chosen}; the uniform line {single}"
    yield Row(
        f"{what}, over a uniform line", chosen.wall / single.wall, "times", at_most=8, note=note
    )
    yield _error(what, folder / "out" / f"{network.stem}.s2p")


def all_ports(folder: Path, earlier: Path | None) -> Iterator[Row]:
    network, what = write_network(folder, _LINES), f"all {2 * _LINES} ports"
    now = _cold(_simulate(network), folder)
    yield Row(what, now.wall, "s", note=str(now))
    yield Row(f"{what}: memory", now.memory, "MB", at_most=500)
    yield _error(what, folder / "out" / f"{network.stem}.s{2 * _LINES}p")
    if earlier:
        before = _cold(_simulate(network, "--timeout", "3600s"), folder, checkout=earlier)
        ratio = before.wall / now.wall
        yield Row(
            f"{what}: the earlier release's time", ratio, "times", at_least=2.5, note=str(before)
        )


def sections(folder: Path) -> Iterator[Row]:
    """``hfpath.simulate``, without the start-up that would hide the growth."""
    jobs = (
        module("benchmarks.jobs", "engine", subjects.chain(folder, n), "ngspice") for n in (10, 100)
    )
    small, large = (_cold(job, folder, runs) for job, runs in zip(jobs, (3, 1), strict=True))
    few, many, what = small.answer, large.answer, "10 to 100 sections"
    wall, cpu = (f"{few[key]:.3g} s to {many[key]:.3g} s" for key in ("wall", "seconds"))
    note = f"{wall}; of CPU {cpu}"
    yield Row(f"{what}: time", many["wall"] / few["wall"], "times", at_most=12, note=note)
    yield Row(f"{what}: memory", large.memory, "MB", at_most=2000)
    yield Row(f"{what}: error in S", many["error"], at_most=AGREEMENT)


def measure(folder: Path, earlier: Path | None = None) -> Iterator[Row]:
    yield from one_line(folder)
    yield from sections(folder)
    yield from all_ports(folder, earlier)


if __name__ == "__main__":
    raise SystemExit(run_beside_earlier(measure, "large_circuits", __doc__, "5322207"))
