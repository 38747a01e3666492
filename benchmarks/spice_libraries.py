"""Try every SPICE library in some folders, as a user would, and count those that run.

    python -m benchmarks.spice_libraries FOLDER... [--each N] [--dialect D] [--only NAME...]

Each pin gets a port of 50 ohm. A library runs if all the subcircuits tried give S-parameters.
These are held against the untranslated file in ngspice's compatibility mode, where that runs it,
and a two-pin part's value against the one in its name.
"""

from __future__ import annotations

import argparse
import re
import subprocess
import tempfile
from collections import Counter
from pathlib import Path
from xml.sax.saxutils import quoteattr

import numpy as np

import hfpath as hf
from hfpath.engines.ngspice_process import find_ngspice
from hfpath.netlists.spice_input.spice_syntax import Scope, read_spice
from hfpath.numerics.arrays import ComplexArray, RealArray

FREQUENCIES = (10e3, 505e3, 1e6)
SAME_S = 1e-4
SAME_VALUE = 0.3  # parts have tolerances of up to 30 %, and models are fitted to samples
_NOMINAL = re.compile(r"_(\d+(?:\.\d+)?)([munp])([hf]?)$")
_SCALES = {"m": 1e-3, "u": 1e-6, "n": 1e-9, "p": 1e-12}


def through_hfpath(file: Path, part: Scope, dialect: str) -> hf.Result:
    pins = [f"p{n}" for n in range(len(part.pins))]
    chosen = f"file={quoteattr(str(file))} subcircuit={quoteattr(part.name)}"
    chosen += f' dialect="{dialect}"' if dialect else ""
    path = hf.loads(
        '<path version="1"><sweep start="10 kHz" stop="1 MHz" points="3"/>'
        f'<spice id="part" {chosen} pins="{" ".join(pins)}"/>'
        f'<block use="part" nodes="{" ".join(pins)}"/>'
        + "".join(f'<port name="port_{pin}" at="{pin}" z0="50 ohm"/>' for pin in pins)
        + "</path>"
    )
    return hf.simulate(path, timeout=20)


def untranslated(part: Scope) -> ComplexArray | None:
    """The first column of S."""
    pins = [f"p{n}" for n in range(len(part.pins))]
    circuit = [
        f"X1 {' '.join(pins)} {part.name}",
        "V1 emf 0 DC 0 AC 2",
        *(f"R{pin} {pin} {'emf' if pin == 'p0' else 0} 50" for pin in pins),
    ]
    vectors = " ".join(f"v({pin})" for pin in pins)
    if (table := in_compatibility_mode(part, circuit, "ac lin 3 10k 1meg", vectors)) is None:
        return None
    return table[:, 1::2] + 1j * table[:, 2::2] - np.eye(len(pins))[0]


def in_compatibility_mode(
    part: Scope, circuit: list[str], analysis: str, vectors: str
) -> RealArray | None:
    """ngspice's table for the part as written. Its file has passed the guard against commands."""
    deck = [
        "untranslated",
        *circuit,
        ".options rshunt=1e12",
        *_used_lines(part),
        f".control\nset wr_singlescale numdgt=12\n{analysis}",
        f"wrdata table.txt {vectors}\nquit\n.endc\n.end\n",
    ]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / ".spiceinit").write_text("set ngbehavior=ltpsa\nset num_threads=1\n")
        (folder / "deck.cir").write_text("\n".join(deck), encoding="utf-8")
        try:
            command = [str(find_ngspice()), "-b", "deck.cir"]
            subprocess.run(command, cwd=folder, capture_output=True, timeout=5)
            return np.loadtxt(folder / "table.txt", ndmin=2)
        except (OSError, ValueError, subprocess.TimeoutExpired):
            return None


def _used_lines(part: Scope) -> list[str]:
    """The part, the subcircuits that it places and the file's own definitions, as written."""
    top, used = part.outwards[-1], [part]
    for scope in used:
        placed = (top.children.get(s.words[-1]) for s in scope.elements if s.text[0] == "x")
        used += [each for each in dict.fromkeys(placed) if each and each not in used]
    lines = [s.written for s in top.statements if s.first in (".model", ".param", ".func")]
    for scope in used:
        kept = (s.written for s in scope.statements if s.first != ".backanno")
        text = "\n".join([scope.header.written, *kept, ".ends"])
        # ngspice would earth a pin of this name.
        lines.append(re.sub(r"(?i)\bgnd\b", "gnd_pin", text) if "gnd" in scope.pins else text)
    return lines


def over_nominal(part: Scope, s: ComplexArray) -> float | None:
    """The inductance or capacitance at 10 kHz, over that in the name."""
    if len(part.pins) != 2 or not (found := _NOMINAL.search(part.name)):
        return None
    impedance, omega = 100 / s[0, 1, 0] - 100, 2 * np.pi * FREQUENCIES[0]
    value = -1 / (omega * impedance.imag) if found[3] == "f" else impedance.imag / omega
    return float(value / (float(found[1]) * _SCALES[found[2]]))


def outermost_parts(file: Path) -> list[Scope]:
    """The subcircuits that no other places."""
    top = read_spice(file)
    inner = {s.words[-1] for c in top.children.values() for s in c.elements if s.text[0] == "x"}
    return [part for name, part in top.children.items() if name not in inner]


def spread(parts: list[Scope], count: int) -> list[Scope]:
    """At most so many, evenly from the first to the last."""
    indices = np.linspace(0, len(parts) - 1, min(count, len(parts))).round().astype(int)
    return [parts[index] for index in indices]


def try_library(file: Path, each: int, dialect: str, counts: Counter[str]) -> None:
    if not (parts := outermost_parts(file)):
        raise hf.InputError("the file has no .subckt", file=file)
    for part in spread(parts, each):
        result = through_hfpath(file, part, dialect)
        s = result.network.s
        counts["subcircuits run"] += 1
        for warning in (w for w in result.warnings if "no exact solution" not in w):
            print(f"warning  {warning}")
        if (other := untranslated(part)) is not None:
            same = (error := np.abs(other - s[:, :, 0]).max()) < SAME_S
            counts[f"{'as' if same else 'unlike'} in the compatibility mode"] += 1
            if not same:
                print(f"differs  {file} {part.name}: {error:.1e} in S")
        if (ratio := over_nominal(part, s)) is not None:
            same = abs(ratio - 1) <= SAME_VALUE
            counts[f"{'near' if same else 'far from'} the value in the name"] += 1
            if not same:
                print(f"nominal  {file} {part.name}: {ratio:.3g} times")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--each", type=int, default=1, help="subcircuits to try in each library")
    parser.add_argument("--dialect", default="")
    parser.add_argument("--only", nargs="+", help="names of files")
    args = parser.parse_args()
    counts: Counter[str] = Counter()
    for file in sorted(
        f.resolve() for folder in args.folders for f in folder.rglob("*.[lL][iI][bB]")
    ):
        if args.only and file.name not in args.only:
            continue
        try:
            try_library(file, args.each, args.dialect, counts)
            counts["libraries run"] += 1
        except hf.HfpathError as error:
            outcome = "refused" if isinstance(error, hf.InputError) and error.line else "failed"
            outcome = "encrypted" if "encrypted" in error.cause else outcome
            counts[f"libraries {outcome}"] += 1
            if outcome != "encrypted":
                print(f"{outcome}  {'' if error.file else file} {error}", flush=True)
    for name, count in sorted(counts.items()):
        print(f"{count:6} {name}")


if __name__ == "__main__":
    main()
