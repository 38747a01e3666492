"""Measure hfpath beside its alternatives, and print each target as met or missed."""

from __future__ import annotations

import argparse
import contextlib
import os
import platform
import tempfile
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from benchmarks import (
    cable_fits,
    calibration,
    changed_values,
    equivalent_circuits,
    large_circuits,
    parts,
    regional,
    route,
    start_up,
    tuning,
    workbench,
)
from benchmarks.measuring import Row
from hfpath import __version__
from hfpath.engines.ngspice_process import ngspice_version


def _study(folder: Path) -> Iterable[Row]:
    from benchmarks.study import measure

    os.environ["HFPATH_CACHE"] = str(folder)
    return measure()


PARTS = {
    "size": parts.size,
    "command": parts.command,
    "start-up": start_up.measure,
    "native": parts.native,
    "scaling": parts.scaling,
    "study": _study,
    "ladder": parts.ladder,
    "vector-fit": parts.vector_fit,
    "cables": cable_fits.measure,
    "route": route.measure,
    "values": changed_values.measure,
    "tuning": tuning.measure,
    "calibration": calibration.measure,
    "auto-fit": equivalent_circuits.measure,
    "large": large_circuits.measure,
    "regional": regional.solver,
    "probe": regional.probe,
    "plan": regional.plan,
    "workbench": workbench.measure,
}


def _processor() -> str:
    with contextlib.suppress(OSError, IndexError):
        return Path("/proc/cpuinfo").read_text().split("model name")[1].split("\n")[0].strip("\t :")
    return platform.processor()


def main() -> int:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"{', '.join(PARTS)}; default all")
    chosen = parser.parse_args().parts or list(PARTS)
    if unknown := [name for name in chosen if name not in PARTS]:
        parser.error(f"there is no part {unknown[0]!r}; choose from {', '.join(PARTS)}")
    print(
        f"hfpath {__version__}, ngspice {ngspice_version()}, Python {platform.python_version()}, "
        f"numpy {np.__version__}; {os.cpu_count()} cores of {_processor()}, "
        f"load {os.getloadavg()[0]:.1f}"
    )
    missed = 0
    for name in chosen:
        print(f"\n| {name} | measured | target | verdict | details |\n|---|---|---|---|---|")
        with tempfile.TemporaryDirectory() as folder:
            for row in PARTS[name](Path(folder)):
                print(f"| {' | '.join(row.cells())} |", flush=True)
                missed += row.missed
    print(f"\nTargets missed: {missed}")
    return int(missed > 0)


if __name__ == "__main__":
    raise SystemExit(main())
