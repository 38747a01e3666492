"""A table of impedance as a component, and in other formats. The coil is a closed form."""

import json

import numpy as np
import pytest

import hfpath as hf

F = np.geomspace(50e3, 400e3, 41)
Z = 1 / (1 / (20 + 2j * np.pi * F * 1e-3) + 1 / 900)


@pytest.fixture
def table(tmp_path):
    rows = [
        f"{f / 1e3:.9g};{abs(z):.9g};{np.angle(z, deg=True):.9g}" for f, z in zip(F, Z, strict=True)
    ]
    text = "\n".join(["# a coil", "f, kHz;Z, ohm;phase, deg", *rows]).replace(".", ",")
    (tmp_path / "coil.csv").write_text(text)
    return tmp_path / "coil.csv"


@pytest.mark.parametrize("engine", ["native", "ngspice"])
def test_a_table_is_a_component(table, engine):
    coil = hf.Touchstone("coil", file=table, role="trap")
    result = hf.simulate_component(coil, sweep=(100e3, 200e3), points=3, engine=engine)
    expected = 1 / (1 / (20 + 2j * np.pi * result.frequency * 1e-3) + 1 / 900)
    assert result.input_impedance() == pytest.approx(expected, rel=1e-3)


def test_a_measurement_or_its_file_takes_a_components_place(table, tmp_path):
    def path(part):
        ends = hf.Block(use=part, nodes=["a", "ground"]), hf.Port("p", at="a", z0=75)
        return hf.Path(hf.Sweep(F[3], F[-3], points=2), *ends)

    old = path(hf.design("trap", "resistive", resistance=650, id="T"))
    for given in (table, hf.Measurement(F, Z)):
        hf.save(hf.substitute(old, "T", given), tmp_path / "saved.xml")
        result = hf.simulate(hf.load(tmp_path / "saved.xml"), engine="native")
        assert result.input_impedance() == pytest.approx(Z[[3, -3]], rel=1e-6)
    with pytest.raises(hf.InputError, match="magnitude"):
        hf.substitute(old, "T", hf.Measurement(F, magnitude=abs(Z)))


@pytest.mark.parametrize("command", [("measured", "-o"), ("convert",)])
def test_the_name_chooses_the_format(cli, table, command):
    def written(source, name):
        assert cli(command[0], source, *command[1:], table.with_name(name)).status == 0
        return table.with_name(name)

    for name in ("a.s1p", "a.ts"):
        assert hf.read_touchstone(written(table, name)).z[:, 0, 0] == pytest.approx(Z)
    for name, start in (
        ("b.csv", b"frequency_hz,"),
        ("b.tsv", b"frequency_hz\t"),
        ("b.xlsx", b"PK"),
    ):
        file = written(table.with_name("a.s1p"), name)
        assert file.read_bytes().startswith(start)
        assert hf.read_measurement(file).impedance == pytest.approx(Z)
    assert json.loads(written(table, "c.json").read_text())["reactance_ohm"] == pytest.approx(
        Z.imag
    )
    for name, said in (("d.s2p", "End it with .s1p"), ("d.xls", "cannot be written as .xls")):
        assert said in cli(command[0], table, *command[1:], table.with_name(name)).err
        assert not table.with_name(name).exists()
