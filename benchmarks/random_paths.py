"""Random paths through both engines: each must agree within 1e-4, or say that it does not.

python -m benchmarks.random_paths [--first SEED] [--count N] [--keep FOLDER]
"""

from __future__ import annotations

import argparse
import os
import tempfile
import time
import traceback
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import hfpath
from benchmarks.random_descriptions import write_description

AGREEMENT = 1e-4
AGREES, SAYS_SO, FAILS = "agrees", "misses and says so", "FAILS"


@dataclass(frozen=True)
class Trial:
    verdict: str
    distance: float = np.nan
    note: str = ""
    passive: bool = True


def try_path(file: Path) -> Trial:
    """The distance is taken from two separate runs, not from what the result says of itself."""
    path = hfpath.load(file)
    exact, spice = (hfpath.simulate(path, engine=engine) for engine in ("native", "ngspice"))
    distance = float(np.abs(exact.network.s - spice.network.s).max())
    passive = not any("not passive" in warning for warning in spice.warnings)
    if distance <= AGREEMENT:
        return Trial(AGREES, distance, passive=passive)
    told = any(f"misses the exact solution by {distance:.1e}" in text for text in spice.warnings)
    note = "span resonance" if any("span resonance" in text for text in spice.warnings) else ""
    return Trial(SAYS_SO if told else FAILS, distance, note, passive)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=500)
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="for the descriptions")
    args = parser.parse_args()
    trials = []
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["HFPATH_CACHE"] = scratch
        folder = args.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        for seed in range(args.first, args.first + args.count):
            started = time.perf_counter()
            try:
                trial = try_path(write_description(seed, folder))
            except Exception as error:  # a crash is a finding, and the rest must still run
                trial = Trial(FAILS, note=traceback.format_exception_only(error)[-1].strip())
            trials.append(trial)
            remarks = f"{'' if trial.passive else 'not passive '}{trial.note}"
            seconds = time.perf_counter() - started
            print(
                f"{seed:4} {seconds:5.1f} s {trial.distance:8.1e} {trial.verdict} {remarks}",
                flush=True,
            )
    for (verdict, note), count in Counter((t.verdict, t.note) for t in trials).most_common():
        print(f"{count} {verdict} {note}")
    print(f"{sum(not trial.passive for trial in trials)} have a model that is not passive")
    return int(any(trial.verdict == FAILS for trial in trials))


if __name__ == "__main__":
    raise SystemExit(main())
