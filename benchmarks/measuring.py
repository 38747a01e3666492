"""Rows of results, and the cost of a command. Needs a Unix, for ``wait4``."""

from __future__ import annotations

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

CHECKOUT = Path(__file__).parents[1]

# A child inherits its parent's peak memory, so a bare interpreter starts and watches it.
_WATCHER = """
import json, os, sys, time
start = time.perf_counter()
_, status, used = os.wait4(os.posix_spawnp(sys.argv[2], sys.argv[2:], os.environ), 0)
peak = used.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
with open(sys.argv[1], "w") as file:
    json.dump([used.ru_utime + used.ru_stime, time.perf_counter() - start, peak], file)
sys.exit(os.waitstatus_to_exitcode(status))
"""


@dataclass(frozen=True)
class Row:
    """A figure, with its target if it has one."""

    what: str
    value: float
    unit: str = ""
    at_most: float | None = None
    at_least: float | None = None
    note: str = ""

    @property
    def missed(self) -> bool:
        too_high = self.at_most is not None and not self.value <= self.at_most
        return too_high or (self.at_least is not None and not self.value >= self.at_least)

    def cells(self) -> list[str]:
        bounds = {"at most": self.at_most, "at least": self.at_least}
        target = ", ".join(f"{word} {_number(x)}" for word, x in bounds.items() if x is not None)
        verdict = ("MISSED" if self.missed else "met") if target else ""
        return [self.what, f"{_number(self.value)} {self.unit}".strip(), target, verdict, self.note]


def _number(value: float) -> str:
    if abs(value) >= 100:
        return f"{value:,.0f}"
    return f"{value:.1e}" if 0 < abs(value) < 1e-3 else f"{value:.3g}"


@dataclass(frozen=True)
class Cost:
    """Seconds of CPU (children included) and of wall clock, and the largest process in MB."""

    cpu: float
    wall: float
    memory: float
    output: str

    def __str__(self) -> str:
        return f"{self.cpu:.3g} s CPU, {self.wall:.3g} s wall, {self.memory:.0f} MB"

    @property
    def answer(self) -> dict:
        return json.loads(self.output.splitlines()[-1])


def run(
    command: Sequence[object], folder: Path, cache: Path | None = None, checkout: Path = CHECKOUT
) -> Cost:
    """Run a command in ``folder``, with hfpath's fits kept in ``cache``."""
    report = folder / "cost.json"
    settings = {
        "LC_ALL": "C",
        "PYTHONPATH": str(checkout),
        "HFPATH_CACHE": str(cache or folder / "cache"),
    }
    ran = subprocess.run(
        [sys.executable, "-S", "-c", _WATCHER, report, *map(str, command)],
        cwd=folder,
        env={**os.environ, **settings},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
    )
    if ran.returncode:
        raise RuntimeError(f"{command} failed:\n{ran.stdout[-2000:]}{ran.stderr[-2000:]}")
    return Cost(*json.loads(report.read_text()), ran.stdout)


def fastest(command: Sequence[object], folder: Path, *, cached: bool, runs: int = 3) -> Cost:
    """The run with the least CPU time. Unless ``cached``, each starts with an empty cache."""
    first = len(list(folder.glob("cold-*")))
    caches = [None if cached else folder / f"cold-{first + number}" for number in range(runs)]
    return min((run(command, folder, cache) for cache in caches), key=lambda cost: cost.cpu)


def module(name: str, *words: object) -> list[object]:
    return [sys.executable, "-m", name, *words]


def run_beside_earlier(
    measure: Callable[[Path, Path | None], Iterable[Row]], name: str, about: str, release: str
) -> int:
    """The command line of a part that takes ``--earlier``. It exits with 1 on a missed target."""
    parser = argparse.ArgumentParser(f"python -m benchmarks.{name}", description=about)
    parser.add_argument(
        "--earlier",
        type=Path,
        metavar="DIR",
        help=f"a checkout of release {release}, to run beside this one",
    )
    earlier, missed = parser.parse_args().earlier, 0
    if earlier and not (earlier / "hfpath" / "__main__.py").is_file():
        parser.error(f"{earlier} is not a checkout of hfpath")
    with tempfile.TemporaryDirectory() as folder:
        for row in measure(Path(folder), earlier and earlier.resolve()):
            print(f"| {' | '.join(row.cells())} |", flush=True)
            missed += row.missed
    return int(missed > 0)
