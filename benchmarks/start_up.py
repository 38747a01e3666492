"""The whole ``simulate`` command on the book's example 5.2, with nothing cached."""

from __future__ import annotations

import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measuring import CHECKOUT, Cost, Row, module, run, run_beside_earlier

_EXAMPLE = CHECKOUT / "examples" / "book-5-2.xml"
_RUNS = 3


def _installed(checkout: Path, folder: Path) -> Path:
    """A copy with its bytecode stored, as after ``pip install``, so that both start alike."""
    copy = Path(tempfile.mkdtemp(dir=folder))
    shutil.copytree(checkout / "hfpath", copy / "hfpath")
    run([sys.executable, "-m", "compileall", "-q", copy], folder)
    return copy


def _quickest(command: list[object], folder: Path, checkouts: list[Path]) -> list[Cost]:
    """The checkouts take turns, so that a change in the machine's load falls on each."""
    rounds = [
        [run(command, folder, Path(tempfile.mkdtemp(dir=folder)), each) for each in checkouts]
        for _ in range(_RUNS)
    ]
    return [min(costs, key=lambda cost: cost.cpu) for costs in zip(*rounds, strict=True)]


def measure(folder: Path, earlier: Path | None = None) -> Iterator[Row]:
    checkouts = [_installed(each, folder) for each in (CHECKOUT, earlier) if each]
    for flags in ([], ["--no-netlist"]):
        what = " ".join(["simulate", _EXAMPLE.name, *flags])
        command = module("hfpath", "simulate", _EXAMPLE, "-o", "out", *flags)
        now, *others = _quickest(command, folder, checkouts)
        yield Row(what, now.cpu, "s", note=str(now))
        for before in others:
            note = f"{before}; {before.wall / now.wall:.2f} times by the clock"
            ratio = before.cpu / now.cpu
            yield Row(
                f"{what}: the earlier release's time", ratio, "times", at_least=1.5, note=note
            )


if __name__ == "__main__":
    raise SystemExit(run_beside_earlier(measure, "start_up", __doc__, "23129a7"))
