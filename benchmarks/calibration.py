"""Calibration on seeded synthetic paths, and its time beside one simulation.

``python -m benchmarks.calibration FIRST_SEED COUNT [schedule]`` prints each trial. With
``schedule`` the true line has unlike spans over changing earth, which the description lacks.
"""

from __future__ import annotations

import sys
import tempfile
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

import hfpath as hf
from benchmarks.measuring import CHECKOUT, Row, fastest, module

FRESH_SEEDS, FRESH_SCHEDULE_SEEDS = range(7000, 7020), range(9100, 9104)
NOISE_DB, IMPEDANCE_NOISE = 0.1, 0.02
HEIGHT, SAG, SPAN = 18.0, 7.0, 320.0
UNMEASURED = "east open"


@dataclass(frozen=True)
class Site:
    """``lengths`` are of one line; or of its two parts and of a branch with a trap."""

    spacing: float
    lengths: tuple[float, ...]
    earths: tuple[float, ...]
    sag: float
    stations: dict[str, float]
    resonances: dict[str, tuple[float, float, float]]
    schedule: Path | None = None

    def lines(self) -> Iterator[hf.Line]:
        ends = [("west", "east")]
        if len(self.lengths) > 1:
            ends = [("west", "tee"), ("tee", "east"), ("tee", "spur")]
        for (start, end), length, earth in zip(ends, self.lengths, self.earths, strict=True):
            if self.schedule:
                yield hf.Line(start, end, hf.Spans(file=self.schedule), tower="T")
            else:
                trap = {"trap": "LT", "trapped": "B"} if end == "spur" else {}
                yield hf.Line(start, end, tower="T", length=length, earth=earth, **trap)

    def station(self, place: str) -> hf.Station:
        apparatus = []
        if place in self.resonances:
            parts = zip(
                ("resistance", "inductance", "capacitance"), self.resonances[place], strict=True
            )
            apparatus.append(hf.Apparatus(name="resonance", **dict(parts)))
        return hf.Station(place, *apparatus, capacitance=self.stations[place])

    def path(self) -> hf.Path:
        wires = (hf.Wire(w, x=self.spacing * (n - 1), height=HEIGHT) for n, w in enumerate("ABC"))
        equipment = {"trap": "LT", "filter": "FPU 6400/65-800", "coax": "RK-75", "coax_length": 150}
        return hf.Path(
            hf.Sweep(100e3, 200e3, points=401),
            hf.Tower("T", *wires, conductor="Drake", sag=self.sag, span=SPAN, voltage=230e3),
            hf.Trap("LT", kind="wide-band", inductance=0.53e-3, band="100-200 kHz"),
            *self.lines(),
            *map(self.station, self.stations),
            hf.Coupling("tx", at="west", wires="B", **equipment),
            hf.Coupling("rx", at="east", wires="B", **equipment),
            hf.State(UNMEASURED, hf.Switch("east", state="open")),
        )


def sites(seed: int, folder: Path | None = None) -> tuple[Site, Site]:
    """As described, and as it is. Odd seeds have resonances, and one seed in five a branch."""
    random = np.random.default_rng(seed)

    def spread(low: float, high: float) -> float:
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    total, share = random.uniform(25e3, 100e3), random.uniform(0.3, 0.7)
    lengths, places = (total,), ["west", "east"]
    if seed % 5 == 0 and not folder:
        lengths = (total * share, total * (1 - share), random.uniform(3e3, 15e3))
        places.append("spur")
    earth = spread(50, 500)
    described = Site(
        random.uniform(4.5, 8),
        lengths,
        (earth,) * len(lengths),
        SAG,
        dict.fromkeys(places, 5e-9),
        {},
    )
    resonances = {}
    for place in [["west"], ["east"], ["west", "east"]][random.integers(3)] * (seed % 2):
        omega, capacitance = 2 * np.pi * spread(105e3, 195e3), spread(0.3e-9, 3e-9)
        reactance = 1 / (omega * capacitance)
        resonances[place] = (reactance / spread(5, 30), reactance / omega, capacitance)
    real = replace(
        described,
        lengths=tuple(length * random.uniform(0.97, 1.03) for length in lengths),
        earths=tuple(earth * spread(1 / 4, 4) for _ in lengths),
        sag=SAG * spread(1 / 1.35, 1.35),
        stations={place: spread(2e-9, 15e-9) for place in places},
        resonances=resonances,
    )
    return described, replace(real, schedule=_schedule(real, random, folder)) if folder else real


def _schedule(site: Site, random: np.random.Generator, folder: Path) -> Path:
    """Spans within 25 % of the mean, towers within 2 m, and another earth every 30 spans."""
    spans = random.uniform(0.75, 1.25, round(site.lengths[0] / SPAN))
    spans *= site.lengths[0] / spans.sum()
    heights = HEIGHT + random.uniform(-2, 2, len(spans))
    earths = np.repeat(site.earths[0] * 2 ** random.uniform(-1, 1, len(spans)), 30)[: len(spans)]
    rows = np.column_stack([spans, heights, site.sag * (spans / SPAN) ** 2, earths])
    header, file = "length (m),height (m),sag (m),earth (ohm*m)", folder / "spans.csv"
    np.savetxt(file, rows, "%.1f", ",", header=header, comments="")
    return file


def measured(path: hf.Path, random: np.random.Generator) -> hf.Measurement:
    exact = hf.simulate(path, engine="native").network
    level, size, angle = random.normal(size=(3, len(exact.f)))
    z = exact.z0[:, 0] * (1 + exact.s[:, 0, 0]) / (1 - exact.s[:, 0, 0])
    return hf.Measurement(
        exact.f,
        impedance=z * np.exp(IMPEDANCE_NOISE * (size + 1j * angle)),
        attenuation_db=NOISE_DB * level - exact.s_db[:, 1, 0],
    )


def prediction_error(path: hf.Path, truth: hf.Path) -> float:
    """In dB r.m.s., in the state that was not measured."""
    own, true = (hf.simulate(p.in_state(UNMEASURED), engine="native") for p in (path, truth))
    return float(np.sqrt(np.mean((own.network.s_db - true.network.s_db)[:, 1, 0] ** 2)))


def trials(seeds: Iterable[int], folder: Path | None = None) -> Iterator[Row]:
    before, after, covered, explained, right_resonances = [], [], [], [], []
    for seed in seeds:
        described, real = sites(seed, folder)
        model, truth = described.path(), real.path()
        measurement, started = measured(truth, np.random.default_rng(seed)), time.process_time()
        found = hf.calibrate(model, measurement)
        spent = time.process_time() - started
        true = {each.address: each.value for each in truth.parameters()}
        if folder:
            true = {a: x for a, x in true.items() if a != "T.sag"}
            true["west-east.length"] = truth.lines[0].length
        judged = [each for each in found.parameters if each.determined and each.address in true]
        outside = [
            each.address for each in judged if not each.low <= true[each.address] <= each.high
        ]
        covered += [each.address not in outside for each in judged]
        before.append(prediction_error(model, truth))
        after.append(prediction_error(found.path, truth))
        explained.append(found.explained)
        right_resonances.append({each.station for each in found.resonances} == set(real.resonances))
        print(
            f"{seed}: {len(real.lengths)} lines, {len(found.resonances)} of {len(real.resonances)} "
            f"resonances, {before[-1]:.2f} to {after[-1]:.3f} dB, {spent:.1f} s"
            f"{', unexplained' * (not found.explained)}; outside their intervals: {outside}",
            file=sys.stderr,
        )
    what = "with a schedule in the truth, " if folder else ""

    def share(name: str, hits: list[bool], target: float | None = None) -> Row:
        note = f"{sum(hits)} of {len(hits)}"
        return Row(what + name, 100 * np.mean(hits), "%", None, None if folder else target, note)

    note = f"{np.median(before):.2f} dB before; {max(after):.2f} dB at most"
    yield Row(f"{what}median error in an unmeasured state", np.median(after), "dB", note=note)
    yield share("unmeasured state within 0.1 dB", [error <= 0.1 for error in after], 90)
    yield share("intervals of determined values that hold the truth", covered, 85)
    yield share("fitted down to the noise", explained)
    yield share("resonances at just the right stations", right_resonances)


def timing(folder: Path) -> Iterator[Row]:
    examples = CHECKOUT / "examples"
    files = examples / "calibration.xml", examples / "calibration-synthetic.csv"
    fitted = fastest(module("hfpath", "calibrate", *files), folder, cached=True)
    simulated = fastest(
        module("hfpath", "simulate", examples / "book-5-1.xml"), folder, cached=True
    )
    note = f"calibrate: {fitted}; simulate, with its fits cached: {simulated}"
    yield Row(
        "calibrate one line, against simulate", fitted.cpu / simulated.cpu, "times", 6, note=note
    )


def measure(folder: Path) -> Iterable[Row]:
    yield from timing(folder)
    yield from trials(FRESH_SEEDS)
    yield from trials(FRESH_SCHEDULE_SEEDS, folder)


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:3])
    with tempfile.TemporaryDirectory() as temporary:
        for row in trials(range(first, first + count), Path(temporary) if sys.argv[3:] else None):
            print(f"| {' | '.join(row.cells())} |")
