"""Sweep and surge the varistors, gas tubes and TVS diodes in some folders of SPICE libraries.

    python -m benchmarks.surge_protectors FOLDER... [--each N]

Each part with two pins stands between a port of 75 ohm and earth. The EMF rises to 4 kV in 1.2 us
and is held until 10 us. The peak and the last voltage at the default step and at 5 ns must lie
within 5 % of those at 0.5 ns, unless hfpath ends with an error; otherwise the exit status is 1.
The last voltage is also held against the load line: a DC sweep of the untranslated text in
ngspice's compatibility mode, where that runs it.
"""

from __future__ import annotations

import argparse
from collections import Counter
from pathlib import Path
from xml.sax.saxutils import quoteattr

import numpy as np

import hfpath as hf
from benchmarks.spice_libraries import in_compatibility_mode, outermost_parts, spread
from hfpath.netlists.spice_input.spice_syntax import Scope

EMF, RESISTANCE = 4000.0, 75.0
SURGE = ([0, 1.2e-6, 10e-6], [0, EMF, EMF])
STEPS = (None, 5e-9, 0.5e-9)
AGREEMENT = 0.05
TIME_LIMIT = 200.0


def protected_port(file: Path, part: Scope) -> hf.Path:
    chosen = f"file={quoteattr(str(file))} subcircuit={quoteattr(part.name)}"
    return hf.loads(
        '<path version="1"><sweep start="100 kHz" stop="500 kHz" points="3"/>'
        f'<spice id="part" {chosen} pins="a b"/><block use="part" from="n" to="ground"/>'
        f'<port name="port" at="n" z0="{RESISTANCE} ohm"/></path>'
    )


def load_line(part: Scope) -> float | None:
    circuit = [f"X1 n 0 {part.name}", "V1 emf 0 0", f"R1 emf n {RESISTANCE}"]
    table = in_compatibility_mode(part, circuit, f"dc V1 0 {EMF} {EMF / 200}", "v(n)")
    if table is None or table.size == 0 or table[-1, 0] < EMF:
        return None
    return float(table[-1, 1])


def peak_and_last(path: hf.Path, step: float | None) -> np.ndarray:
    result = hf.transient(path, waveform=SURGE, duration=10e-6, time_step=step, timeout=TIME_LIMIT)
    volts = result.voltages["port"]
    return np.array([np.abs(volts).max(), volts[-1]])


def try_part(file: Path, part: Scope, counts: Counter[str]) -> str:
    path = protected_port(file, part)
    impedance = hf.simulate(path, timeout=TIME_LIMIT).network.z[0, 0, 0]
    counts["swept"] += 1
    *coarser, finest = (peak_and_last(path, step) for step in STEPS)
    error = np.abs(np.array(coarser) / finest - 1).max()
    counts["as at the finest step" if error <= AGREEMENT else "UNLIKE the finest step"] += 1
    line = f"{impedance:.4g} ohm, peak {finest[0]:.4g} V, last {finest[1]:.4g} V, {error:.2%} apart"
    if (expected := load_line(part)) is None:
        return line
    on_it = abs(finest[1] - expected) <= AGREEMENT * abs(expected)
    counts[f"{'on' if on_it else 'off'} the load line"] += 1
    return f"{line}; load line {expected:.4g} V{'' if on_it else ', OFF'}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--each", type=int, default=2, help="parts to try in each library")
    args = parser.parse_args()
    counts: Counter[str] = Counter()
    files = (file.resolve() for folder in args.folders for file in folder.rglob("*"))
    for file in sorted(each for each in files if each.suffix.lower() in (".lib", ".sub")):
        try:
            parts = [part for part in outermost_parts(file) if len(part.pins) == 2]
        except hf.InputError as error:
            counts["libraries refused"] += 1
            print(error)
            continue
        for part in spread(parts, args.each):
            try:
                outcome = try_part(file, part, counts)
            except hf.HfpathError as error:
                counts["refused" if isinstance(error, hf.InputError) else "ended in an error"] += 1
                outcome = f"error: {error.cause}"
            print(f"{file.name} {part.name}: {outcome}", flush=True)
    for name, count in sorted(counts.items()):
        print(f"{count:6} {name}")
    return 1 if counts["UNLIKE the finest step"] or not counts["swept"] else 0


if __name__ == "__main__":
    raise SystemExit(main())
