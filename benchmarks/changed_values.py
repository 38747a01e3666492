"""``with_values`` of one value, and ``parameters``, on the book's example 5.2."""

from __future__ import annotations

import argparse
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measuring import CHECKOUT, Row, run

_EXAMPLE = CHECKOUT / "examples" / "book-5-2.xml"
_ROUNDS = 5
_TARGETS = {"an attribute": 4.0, "a part": 4.0, "a nameplate figure": None}

# Each call has a new value, as in a study or under a slider, so that no cache holds its answer.
_TIMED = """
import json, sys, time
import hfpath

path, calls, spent = hfpath.load(sys.argv[1]), 40, {}
for what, address, value in (
    ("an attribute", "spur.length", 7500),
    ("a part", "tx.trap.C1", 2e-9),
    ("a nameplate figure", "VZ.inductance", 0.55e-3),
):
    start = time.process_time()
    paths = [path.with_values({address: value * (1 + n / 1e4)}) for n in range(calls)]
    spent[what] = (time.process_time() - start) / calls
if hasattr(path, "parameters"):
    start = time.process_time()
    counts = [len(each.parameters()) for each in paths]
    spent["parameters"], spent["count"] = (time.process_time() - start) / calls, counts[0]
print(json.dumps(spent))
"""


def measure(folder: Path, earlier: Path | None = None) -> Iterator[Row]:
    """The checkouts take turns, so that a change in the machine's load falls on each."""
    checkouts = [each for each in (CHECKOUT, earlier) if each]
    command = [sys.executable, "-c", _TIMED, _EXAMPLE]
    rounds = [
        [run(command, folder, checkout=each).answer for each in checkouts] for _ in range(_ROUNDS)
    ]
    now, *others = (
        {what: min(each[what] for each in runs) for what in runs[0]}
        for runs in zip(*rounds, strict=True)
    )
    for what, target in _TARGETS.items():
        yield Row(f"with_values of {what}", now[what] * 1e3, "ms", note="CPU")
        for before in others:
            ratio, note = before[what] / now[what], f"{before[what] * 1e3:.3g} ms"
            yield Row("the earlier release's time", ratio, "times", at_least=target, note=note)
    yield Row(
        "parameters of a new path", now["parameters"] * 1e3, "ms", note=f"{now['count']} rows"
    )


def main() -> int:
    parser = argparse.ArgumentParser("python -m benchmarks.changed_values", description=__doc__)
    parser.add_argument(
        "--earlier",
        type=Path,
        metavar="DIR",
        help="a checkout of release 23129a7, to run beside this one",
    )
    earlier = parser.parse_args().earlier
    if earlier and not (earlier / "hfpath" / "__main__.py").is_file():
        parser.error(f"{earlier} is not a checkout of hfpath")
    with tempfile.TemporaryDirectory() as folder:
        rows = list(measure(Path(folder), earlier and earlier.resolve()))
    for row in rows:
        print(f"| {' | '.join(row.cells())} |")
    return int(any(row.missed for row in rows))


if __name__ == "__main__":
    raise SystemExit(main())
