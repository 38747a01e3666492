"""A tolerance study of example 5.1: its time, and whether memory grows with the cases."""

from __future__ import annotations

import tempfile
from collections.abc import Iterable
from pathlib import Path

from benchmarks.measuring import CHECKOUT, Cost, Row, module, run

CASES = 1_000
# The figures of a case, and its row of the CSV file while that is written, with room to spare.
_RESULT_KB = 1.0


def _study(samples: int, folder: Path) -> Cost:
    example = CHECKOUT / "examples" / "book-5-1.xml"
    flags = ("--set", "sweep.points=201", "--state", "", "--tolerance", "5%", "--samples", samples)
    return run(module("hfpath", "study", example, *flags), folder)


def measure() -> Iterable[Row]:
    with tempfile.TemporaryDirectory() as folder:
        small, large = (_study(samples, Path(folder)) for samples in (CASES, 5 * CASES))
    yield Row(f"{CASES} tolerance cases, 201 points", small.wall, "s", at_most=60, note=str(small))
    growth = max(large.memory - small.memory, 0) * 1024 / (4 * CASES)
    note = f"{5 * CASES} cases: {large}"
    yield Row("memory for each further case", growth, "kB", at_most=_RESULT_KB, note=note)
