"""Synthetic measurements of paths with a planted fault, and how diagnosis fares on them.

Each fault is written into a description and solved by the native engine, so the truth shares no
code with the diagnosis's own models of faults. Run this file for a large set:
``python tests/planted_faults.py FIRST_SEED COUNT [attenuation]``.
"""

import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import hfpath
from hfpath.analysis.diagnosis.verdict import diagnose
from hfpath.engines import native
from hfpath.generators.circuit import build_circuit
from hfpath.measurements.data import Measurement

KINDS = ("none", "open-coax", "shorted-coax", "failed-trap", "wrong-phase", "untreated-branch")
TOWERS = ("110 kV flat", "110 kV triangular", "220 kV flat", "220 kV triangular")
PLACES = {"tx": "west", "rx": "east"}
METER_FLOOR_DB = 80.0

DEFINITIONS = """
<sweep start="100 kHz" stop="200 kHz" points="401"/>
<trap id="good" kind="wide-band" inductance="0.547 mH" band="100-200 kHz"/>
<trap id="shorted" kind="resistive" resistance="0.5 ohm"/>
<trap id="untuned" kind="untuned" inductance="0.547 mH"/>
<separator id="gap"><capacitor name="C" from="in" to="out" value="2 pF"/></separator>
"""


@dataclass
class Site:
    """One line between two stations. The fields after ``coax`` are the fault."""

    tower: str = "220 kV flat"
    length: float = 60e3
    earth: float = 100.0
    station: float = 5e-9
    coax: float = 150.0
    kind: str = "none"
    end: str = "tx"
    share: float = 0.4  # of the coax from the equipment, or of the line from the west
    trap: str = "shorted"
    phase: str = "A"
    branch: float = 7500.0
    branch_end: str = 'state="open"'

    def _line(self, start, end, length):
        return (
            f'<line from="{start}" to="{end}" tower="{self.tower}" length="{length} m" '
            f'earth="{self.earth} ohm*m"/>'
        )

    def _coupling(self, name):
        kind = self.kind if name == self.end else "none"
        damage = {
            "open-coax": '<separator use="gap"/>',
            "shorted-coax": '<shunt impedance="0.05 ohm"/>',
        }
        runs = (
            [self.coax * (1 - self.share), self.coax * self.share]
            if kind in damage
            else [self.coax]
        )
        feeder = damage.get(kind, "").join(f'<coax type="RK-75" length="{run} m"/>' for run in runs)
        return (
            f'<station at="{PLACES[name]}" capacitance="{self.station} F"/>'
            f'<coupling name="{name}" at="{PLACES[name]}" filter="FPU 6400/65-800" '
            f'wires="{self.phase if kind == "wrong-phase" else "B"}" '
            f'trap="{self.trap if kind == "failed-trap" else "good"}">{feeder}</coupling>'
        )

    def write(self, file):
        lines = self._line("west", "east", self.length)
        if self.kind == "untreated-branch":
            lines = (
                self._line("west", "tee", self.length * self.share)
                + self._line("tee", "east", self.length * (1 - self.share))
                + self._line("tee", "spur", self.branch)
                + f'<station at="spur" {self.branch_end}/>'
            )
        body = DEFINITIONS + lines + self._coupling("tx") + self._coupling("rx")
        file.write_text(f'<path version="1">{body}</path>')
        return file

    def is_named_by(self, candidate):
        """The kind, and for a coax, trap or phase the end as well."""
        at_an_end = self.kind not in ("none", "untreated-branch")
        here = candidate.place.startswith((self.end, PLACES[self.end]))
        return candidate.kind == self.kind and (here or not at_an_end)


def measure(path, random, *, impedance=True, frequency=None):
    """With 0.2 dB of noise on a level, 3 % on the impedance, and the meter's floor."""
    frequency = path.sweep.frequencies() if frequency is None else frequency
    s = native.solve(build_circuit(path), frequency)
    level, floor, error = (random.normal(size=(2, len(frequency))).T @ [1, 1j] for _ in range(3))
    received = s[:, 1, 0] + 10 ** (-METER_FLOOR_DB / 20) * floor / np.sqrt(2)
    z = path.ports[0].z0 * (1 + s[:, 0, 0]) / (1 - s[:, 0, 0]) * np.exp(0.03 * error)
    attenuation = -20 * np.log10(abs(received)) + 0.2 * level.real
    return Measurement(frequency, impedance=z if impedance else None, attenuation=attenuation)


def trial(seed, folder, *, impedance=True):
    """The real site, and its diagnosis from a description that is a little wrong."""
    random = np.random.default_rng(seed)
    real = Site(
        str(random.choice(TOWERS)),
        round(random.uniform(20e3, 100e3)),
        round(10 ** random.uniform(1.5, 3)),
        random.uniform(3e-9, 10e-9),
        round(random.uniform(80, 300)),
        KINDS[seed % len(KINDS)],
        str(random.choice(list(PLACES))),
        random.uniform(0.1, 0.9),
        str(random.choice(["shorted", "untuned"])),
        str(random.choice(["A", "C"])),
        round(random.uniform(2e3, 20e3)),
        str(
            random.choice(
                ['state="open"', 'state="earthed"', f'capacitance="{random.uniform(3, 8)} nF"']
            )
        ),
    )
    described = Site(
        real.tower,
        real.length * random.choice([0.99, 1.01]),
        real.earth * random.choice([0.5, 1.5, 2.0]),
        real.station * random.uniform(0.9, 1.1),
        real.coax,
    )
    measured = measure(hfpath.load(real.write(folder / "real.xml")), random, impedance=impedance)
    return real, diagnose(hfpath.load(described.write(folder / "described.xml")), measured)


def main(first, count, impedance):
    named = plausible = alike = 0
    errors = []
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(first, first + count):
            started = time.process_time()
            real, found = trial(seed, Path(folder), impedance=impedance)
            best = found.candidates[0]
            hit = real.is_named_by(best)
            among = any(real.is_named_by(c) for c in found.candidates if c.plausible)
            named, plausible = named + hit, plausible + among
            alike += best.kind.rpartition("-")[2] == real.kind.rpartition("-")[2]
            note = ""
            if real.kind == "untreated-branch":
                errors.append(abs((best.length or 0) / real.branch - 1))
                spot = real.length * real.share
                note = f"length {errors[-1]:.1%}, at {best.distance or 0:.0f} for {spot:.0f}"
            print(
                f"{seed} {'first' if hit else 'among' if among else 'MISSED'} "
                f"{real.kind} {real.end}: "
                f"{best.description}; {found.verdict}, {best.misfit_db:.2f} dB, "
                f"{'ambiguous, ' * found.ambiguous}{time.process_time() - started:.1f} s {note}",
                flush=True,
            )
    print(f"First in {named} of {count}; among the plausible in {plausible}.")
    print(f"First in {alike}, if the end and whether a coax is open or shorted are left aside.")
    print(f"Branch length within 5 % in {sum(e <= 0.05 for e in errors)} of {len(errors)}.")


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]), "attenuation" not in sys.argv)
