"""ngspice's own output, and synthetic text in LTspice's layout, against R + jwL."""

import subprocess

import numpy as np
import pytest

import hfpath as hf

EXPORTS = {
    "complex": "print v(z) >",
    "polar": "print vm(z) vp(z) >",
    "wide": "print vdb(z) real(v(z)) imag(v(z)) >",
}


def test_ngspice(tmp_path):
    commands = [f"{command} {name}.txt" for name, command in EXPORTS.items()]
    commands += ["set wr_vecnames", "wrdata pair.txt v(z)", "wrdata parts.txt vr(z) vi(z)"]
    circuit = ["coil", "I1 0 z AC 1", "R1 z a 3", "L1 a 0 0.5m", ".control", "ac lin 70 100k 790k"]
    (tmp_path / "coil.cir").write_text("\n".join([*circuit, *commands, ".endc", ".end", ""]))
    subprocess.run(["ngspice", "-b", "coil.cir"], cwd=tmp_path, capture_output=True, check=False)
    expected = 3 + 2j * np.pi * np.linspace(100e3, 790e3, 70) * 0.5e-3
    for name in (*EXPORTS, "pair", "parts"):
        found = hf.read_measurement(tmp_path / f"{name}.txt")
        assert found.impedance == pytest.approx(expected, rel=2e-6), name
        assert "only if 1 A" in found.warnings[0]


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8", "utf-16"])
@pytest.mark.parametrize("trace", ["Zin(v1)", "V(n001)/I(R1)"])
@pytest.mark.parametrize("cell", ["(4.0000e+01dB,-9.0000e+01°)", "0.0000e+00,-1.0000e+02"])
def test_ltspice(tmp_path, encoding, trace, cell):
    text = f"Freq.\t{trace}\r\n1.0000e+05\t{cell}\r\n2.0000e+05\t{cell}\r\n"
    (tmp_path / "z.txt").write_bytes(text.encode(encoding))
    assert hf.read_measurement(tmp_path / "z.txt").impedance == pytest.approx([-100j, -100j])


@pytest.mark.parametrize(
    ("trace", "runs", "message"),
    [("V(b)/V(a)", 1, "is a gain"), ("I(R1)", 1, r"I\(R1\)"), ("Zin(v1)", 2, "second run")],
)
def test_what_is_no_single_impedance(tmp_path, trace, runs, message):
    run = "Step Information: R=1\n1.0000e+05\t1.0000e+00,2.0000e+00\n"
    (tmp_path / "z.txt").write_text(f"Freq.\t{trace}\n{run * runs}")
    with pytest.raises(hf.InputError, match=message):
        hf.read_measurement(tmp_path / "z.txt")


def test_a_field_solver_s_lone_point_at_zero(tmp_path):
    (tmp_path / "dc.s1p").write_text("# Hz S RI R 50\n0 0.2 0\n")
    assert hf.read_measurement(tmp_path / "dc.s1p").impedance == pytest.approx([75])
