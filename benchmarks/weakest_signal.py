"""A channel's weakest signal on random synthetic paths, against a sweep in steps of 10 Hz.

python -m benchmarks.weakest_signal [--first SEED] [--count N]

The paths are, in turn, rings, lines with untrapped branches, both at once, and plain lines. Each
is budgeted in fair weather and under ice, by ``network_budget`` and by ``channel_budget``.
A notch can be too sharp for the sweep itself, so a miss is swept again about its lowest point.
"""

from __future__ import annotations

import argparse
from dataclasses import dataclass

import numpy as np

import hfpath as hf

AGREEMENT_DB = 0.1
KINDS = ("ring", "branches", "ring and branches", "line")

_LEVEL = 40.0
_STEP = 10.0
_TOWERS = ("110 kV flat", "220 kV flat", "220 kV triangular")
_EQUIPMENT = 'trap="trap" filter="FPU 6400/65-800" coax="RK-75" coax-length="100 m"'


@dataclass(frozen=True)
class Trial:
    """``excess_db`` is the budget's signal less the sweep's, in fair weather and under ice."""

    excess_db: tuple[float, float]
    between_functions_db: float
    ripple_db: float


def random_path(seed: int) -> hf.Path:
    random, kind = np.random.default_rng(seed), KINDS[seed % len(KINDS)]
    tower, earth = random.choice(_TOWERS), random.choice([30, 100, 300, 1000])
    low = round(random.uniform(70e3, 400e3), -2)
    high = low + random.choice([600, 2000, 3100, 4000, 8000])

    def line(start: str, end: str, shortest: float, longest: float, inside: str = "") -> str:
        return (
            f'<line from="{start}" to="{end}" tower="{tower}" earth="{earth} ohm*m" '
            f'length="{random.uniform(shortest, longest):.3f} km">{inside}</line>'
        )

    ice = f'<ice thickness="{random.uniform(1, 10):.1f} mm" length="4 km"/>'
    parts = [line("west", "a", 5, 50, ice), line("a", "b", 2, 40), line("b", "east", 5, 50)]
    stations = ["west", "east"]
    if "ring" in kind:
        parts += [line("west", "north", 5, 70), line("north", "east", 5, 70)]
        stations.append("north")
    if "branches" in kind:
        parts += [line("a", "open end", 0.3, 40), line("b", "load", 0.3, 40)]
        stations.append("load")
    for place in stations:
        parts.append(f'<station at="{place}" capacitance="{random.uniform(1, 15):.1f} nF"/>')
    wires = random.choice(["A", "B", "A B"])
    return hf.loads(
        f'<path version="1"><sweep start="{low} Hz" stop="{high} Hz" '
        f'points="{round((high - low) / _STEP) + 1}"/>'
        '<trap id="trap" kind="wide-band" inductance="2 mH" band="70-500 kHz"/>'
        f"{''.join(parts)}"
        f'<coupling name="tx" at="west" wires="{wires}" {_EQUIPMENT}/>'
        f'<coupling name="rx" at="east" wires="{wires}" {_EQUIPMENT}/>'
        f'<channel name="go" sender="tx" receivers="rx" level="{_LEVEL} dBm" '
        f'band="{low}-{high} Hz"/></path>'
    )


def try_seed(seed: int) -> Trial:
    path = random_path(seed)
    dry = path.with_values({"west-a.ice.thickness": 0})
    losses = [hf.simulate(each, engine="native").attenuation_db() for each in (dry, path)]
    fair, _, ice = (case.signal_dbm for case in hf.network_budget(path, jobs=1).cases)
    single = hf.channel_budget(path, hf.Channel(_LEVEL, path.settings.channels[0].band)).margins
    return Trial(
        (fair - _LEVEL + losses[0].max(), ice - _LEVEL + losses[1].max()),
        max(abs(single[0].signal_dbm - fair), abs(single[2].signal_dbm - ice)),
        float(np.ptp(losses[0])),
    )


def excess_over_finer_sweep(seed: int) -> float:
    """The larger distance in dB from a sweep in steps of 0.02 Hz about the lowest point."""
    path = random_path(seed)
    fair, _, ice = (case.signal_dbm for case in hf.network_budget(path, jobs=1).cases)
    distances = []
    for each, signal in ((path.with_values({"west-a.ice.thickness": 0}), fair), (path, ice)):
        coarse = hf.simulate(each, engine="native")
        lowest = coarse.frequency[coarse.attenuation_db().argmax()]
        around = np.clip([lowest - _STEP, lowest + _STEP], *coarse.frequency[[0, -1]])
        fine = hf.simulate(each, np.linspace(*around, 1001), engine="native")
        distances.append(abs(signal - _LEVEL + fine.attenuation_db().max()))
    return float(max(distances))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=200)
    args = parser.parse_args()
    trials = {seed: try_seed(seed) for seed in range(args.first, args.first + args.count)}
    missed = {s: t for s, t in trials.items() if np.abs(t.excess_db).max() > AGREEMENT_DB}
    finer = {seed: excess_over_finer_sweep(seed) for seed in missed}
    for seed, trial in missed.items():
        print(
            f"seed {seed}, {KINDS[seed % len(KINDS)]}: {max(trial.excess_db, key=abs):+.2f} dB, "
            f"and {finer[seed]:.4f} dB from a finer sweep"
        )
    excess = np.array([trial.excess_db for trial in trials.values()])
    print(f"{len(trials) - len(missed)} of {len(trials)} are within {AGREEMENT_DB} dB")
    print(f"budget less sweep: {excess.min():+.4f} to {excess.max():+.4f} dB")
    print(f"between the functions: {max(t.between_functions_db for t in trials.values()):.1e} dB")
    deepest = sorted(trials, key=lambda seed: -trials[seed].ripple_db)[:4]
    print("deepest:", ", ".join(f"{trials[s].ripple_db:.0f} dB (seed {s})" for s in deepest))
    return int(any(distance > AGREEMENT_DB for distance in finer.values()))


if __name__ == "__main__":
    raise SystemExit(main())
