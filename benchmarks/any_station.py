"""Planted stations against the envelope of ``study --any-station``, on synthetic paths.

Run ``python -m benchmarks.any_station [PATHS [FIRST SEED]]``.
"""

import sys

import numpy as np
from scipy.optimize import minimize

import hfpath as hf

ENDS, PHASES = ("west", "east"), "ABC"
TOWERS = ("110 kV triangular", "220 kV flat", "500 kV flat")


def without_stations(random: np.random.Generator, points: int = 21) -> list:
    """One line with its couplings, behind a wide-band or a narrow-band trap."""
    narrow = hf.Trap("LT", kind="single-frequency", inductance=0.265e-3, frequency=150e3)
    trap = narrow if random.random() < 0.5 else "VZ 630-0.5/100-200"
    tower, wire = str(random.choice(TOWERS)), str(random.choice(list(PHASES)))
    return [
        hf.Sweep(start=130e3, stop=170e3, points=points),
        hf.Line(*ENDS, tower=tower, length=random.uniform(10e3, 120e3), earth=100),
        *(
            hf.Coupling(f"{e} set", at=e, wires=wire, trap=trap, filter="FPM 3200/76-1000")
            for e in ENDS
        ),
    ]


def busbars(end: str) -> list:
    """A metre of line behind the trap, which gives the busbars nodes that elements can name."""
    line = hf.Line(f"{end} bus", f"{end} rear", tower="220 kV flat", length=1, earth=100)
    return [hf.Joint(end, f"{end} bus"), line]


def planted_station(random: np.random.Generator, end: str) -> list:
    """Unequal series resonators to earth and between phases, from nearly lossless to lossy."""
    nodes, elements = [*(f"{end} bus.{phase}" for phase in PHASES), "ground"], busbars(end)
    for number in range(random.integers(3, 9)):
        start, stop = map(str, random.choice(nodes, 2, replace=False))
        capacitance, omega = (
            10 ** random.uniform(-10, -7.5),
            2 * np.pi * random.uniform(80e3, 400e3),
        )
        first, second = f"{end} {number} a", f"{end} {number} b"
        elements += [
            hf.Capacitor(start, first, value=capacitance),
            hf.Inductor(first, second, value=1 / (omega**2 * capacitance)),
            hf.Resistor(second, stop, value=10 ** random.uniform(-2, 2.5)),
        ]
    return elements


def attenuation(*elements: object) -> np.ndarray:
    return hf.simulate(hf.Path(*elements), engine="native").attenuation_db()


def worst_by_search(path: list, frequency: float, random: np.random.Generator) -> float:
    """The highest loss that an optimiser finds among lossless reciprocal stations at both ends."""
    ports = [hf.Port(f"{e} {p}", at=f"{e} bus.{p}", z0=400) for e in ENDS for p in PHASES]
    opened = hf.Path(*path, *busbars("west"), *busbars("east"), *ports)
    s = hf.simulate(opened, [frequency], engine="native").network.s[0]

    def level(entries: np.ndarray) -> float:
        reflection = np.zeros((6, 6), complex)
        for start, own in zip((0, 3), entries.reshape(2, 3, 3), strict=True):
            angles, vectors = np.linalg.eigh(own + own.T)
            block = slice(start, start + 3)
            reflection[block, block] = vectors * np.exp(1j * angles) @ vectors.T
        waves = np.linalg.solve(np.eye(6) - s[2:, 2:] @ reflection, s[2:, 0])
        return float(20 * np.log10(abs(s[1, 0] + s[1, 2:] @ reflection @ waves)))

    return -min(minimize(level, random.normal(size=18)).fun for _ in range(3))


def envelope_of(path: list) -> object:
    stations = (hf.Station(end, capacitance=5e-9) for end in ENDS)
    return hf.study(hf.Path(*path, *stations), any_station=True, jobs=1).envelope


def main(count: int = 20, first_seed: int = 100) -> None:
    excess, gaps = [], []
    for seed in range(first_seed, first_seed + count):
        random = np.random.default_rng(seed)
        path = without_stations(random)
        highest = envelope_of(path).highest_db
        for _ in range(20):
            planted = [each for end in ENDS for each in planted_station(random, end)]
            excess.append(np.max(attenuation(*path, *planted) - highest))
        if (bounded := np.flatnonzero(np.isfinite(highest))).size:
            point = int(random.choice(bounded))
            gaps.append(worst_by_search(path, 130e3 + 2e3 * point, random) - highest[point])
    print(f"{len(excess)} planted pairs of stations: at most {max(excess):+.3f} dB over it")
    print(f"{len(gaps)} searches for the worst: {min(gaps):+.3f} to {max(gaps):+.3f} dB over it")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
