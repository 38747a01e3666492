"""design, bench, check and fit as a user runs them."""

import re
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import hfpath
from hfpath.touchstone.reader import read_touchstone

BRIDGE = Path(__file__).parents[2] / "examples" / "trap-bridge-synthetic.csv"
TRAP = "VZ 630-0.5/100-200"


@pytest.fixture(autouse=True)
def in_a_fresh_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def impedance_in_a_path(describe, file, name):
    path = describe(
        f"""<sweep start="100 kHz" stop="200 kHz" points="11"/><include file="{file}"/>
        <block use="{name}" from="x" to="ground"/><port name="p" at="x" z0="450 ohm"/>"""
    )
    return hfpath.simulate(hfpath.load(path), engine="ngspice").input_impedance()


def test_a_designed_trap_works_in_a_path(cli, describe):
    ran = cli("design", "trap", "--inductance", "0.547mH", "--band", "100-200kHz", "--id", "ВЗ 1")
    Path("trap.xml").write_text(ran.out, encoding="utf-8")
    assert impedance_in_a_path(describe, "trap.xml", "ВЗ 1").real.min() >= 650


def test_design_takes_the_line_from_the_books_table(cli):
    plate = ("--capacitance", "4650pF", "--band", "50-127kHz")
    answer = cli("design", "filter", *plate, "--voltage", "500kV", "--json").json
    assert answer["check"]["passed"] and answer["check"]["line_impedance_ohm"] == 310


def test_an_impossible_design_writes_nothing(cli):
    ran = cli("design", "trap", "--inductance", "0.547mH", "--band", "60-200kHz", "-o", "t.xml")
    assert ran.status == 2 and "widest possible band is 60-" in ran.err
    assert not Path("t.xml").exists()


def test_the_bench_deck_runs_alone_and_gives_the_touchstone_files_loss(cli):
    answer = cli("bench", "FPM 4650/50-127", "--points", "21", "--json").json
    files = {kind: Path(file) for kind, file in answer["files"].items()}
    network = read_touchstone(files["touchstone"])
    assert list(network.z0[0]) == [310, 75]
    deck = subprocess.run(["ngspice", "-n", "-b", files["netlist"]], capture_output=True, text=True)
    printed = [float(row.split()[-1]) for row in re.findall(r"^\d+\t.*", deck.stdout, re.M)]
    assert printed == pytest.approx(-20 * np.log10(abs(network.s[:, 1, 0])), abs=1e-6)
    assert files["plot"].read_bytes().startswith(b"\x89PNG")
    assert "4.65 nF" in files["schematic"].read_text(encoding="utf-8")


def test_a_name_cannot_lead_out_of_the_folder(cli):
    cli(
        "design",
        "trap",
        "--kind",
        "untuned",
        "--inductance",
        "1mH",
        "--id",
        "../$x$",
        "-o",
        "t.xml",
    )
    files = cli("bench", "t.xml", "--engine", "native", "--json").json["files"]
    assert files["csv"] == str(Path("out", "x.csv"))


@pytest.mark.parametrize(
    ("words", "status"),
    [
        ((TRAP,), 0),
        ((TRAP, "--band", "90-200kHz"), 1),
        ((TRAP, "--resistance", "700ohm"), 1),
        (("FP 2200/60-120",), 0),
        (("FP 2200/60-120", "--attenuation", "0.4dB"), 1),
        ((BRIDGE, "--model", TRAP, "--plot", "check.svg"), 1),
        ((BRIDGE, "--band", "105-195kHz"), 0),
        ((TRAP, "--attenuation", "1dB"), 2),
        (("missing.csv",), 2),
    ],
)
def test_check_exits_with_1_for_a_broken_norm(cli, words, status):
    assert cli("check", *words).status == status


def test_fit_names_the_planted_drift_and_saves_a_model_for_a_path(cli, describe):
    answer = cli("fit", TRAP, BRIDGE, "--vary", "C1,C2", "--json").json
    assert not answer["agrees"] and answer["suspects"][0]["name"] == "C2"
    assert (
        answer["values"][1]["low"]
        < 0.9 * answer["values"][1]["model"]
        < answer["values"][1]["high"]
    )
    assert answer["engine"] == "ngspice" and answer["distance"] < 1e-5
    saved = answer["files"]["model"]
    measured = cli("measured", BRIDGE, "--json").json["resistance_ohm"][4:25:2]
    assert impedance_in_a_path(describe, saved, answer["name"]).real == pytest.approx(
        measured, rel=0.06
    )

    before = Path(saved).read_bytes()
    again = cli("fit", saved, BRIDGE)
    assert again.status == 2 and "replace an input" in again.err
    assert Path(saved).read_bytes() == before


def test_a_measured_network_is_benched_and_checked_like_its_model(cli):
    written = cli("bench", TRAP, "--engine", "native", "--json").json["files"]["touchstone"]
    Path("measured.xml").write_text(
        f'<catalog version="1"><touchstone id="m" file="{written}" role="trap" band="100-200 kHz"/>'
        "</catalog>"
    )
    measured, model = (cli("check", name, "--json").json for name in ("measured.xml", TRAP))
    assert measured["bands_hz"][0] == pytest.approx(model["bands_hz"][0], rel=1e-4)
    assert cli("bench", "measured.xml", "--engine", "native").status == 0
    assert "not made of resistors" in cli("fit", "measured.xml", BRIDGE).err


def test_readings_with_no_rated_band_pass_in_the_band_found(cli):
    ran = cli("check", BRIDGE)
    assert ran.status == 0
    assert "meets the specification in the bands found" in ran.out
    assert "-0.00" not in ran.out


def test_no_flag_is_passed_over_in_silence(cli):
    assert "--arm has no effect on a model" in cli("check", TRAP, "--arm", "unknown").err
    assert "--id has no effect" in cli("check", BRIDGE, "--id", "VZ").err
    assert "Drop --side" in cli("check", BRIDGE, "--side", "line").err
    assert "Drop --voltage" in cli("check", BRIDGE, "--as", "separator", "--voltage", "220kV").err
    separator = ("design", "separator", "--band", "100-120kHz")
    assert "Drop --voltage" in cli(*separator, "--voltage", "220kV").err


def test_an_analysers_table_is_judged_as_its_touchstone_file_would_be(cli):
    # S11 = 0.8 at 100 ohm is 900 ohm, whose return loss against 450 ohm is 20 lg 3.
    Path("a.csv").write_text("f kHz,S11 re,S11 im\n100,0.8,0\n200,0.8,0")
    check = ("check", "a.csv", "--generator-impedance", "100ohm", "--json")
    assert cli(*check).json["figures"]["resistance"]["worst_ohm"] == pytest.approx(900)
    as_filter = cli(*check, "--as", "filter", "--band", "100-200kHz").json["figures"]
    assert as_filter["return_loss"]["worst_db"] == pytest.approx(20 * np.log10(3))
    Path("b.csv").write_text("f kHz,S21 dB\n100,-1.30001\n200,-1")
    ran = cli("check", "b.csv", "--band", "100-200kHz")
    assert "measured between 450 and 75 ohm" in ran.err
    assert "attenuation is 1.30001 dB" in ran.out


def test_a_fit_names_swapped_arms_and_swapped_ports():
    readings = hfpath.read_measurement(BRIDGE)
    swapped = replace(readings, impedance=readings.impedance.conj())
    trap = hfpath.load_component(TRAP)
    assert "check the arms" in " ".join(hfpath.fit_component(trap, swapped).notes)
    assert not hfpath.fit_component(trap, readings).notes

    model = hfpath.load_component("FPM 4650/50-127")
    network = hfpath.simulate_component(model, points=21, engine="native").network
    hfpath.write_touchstone(network.flipped(), "turned.s2p", reference=50)
    fit = hfpath.fit_component(model, hfpath.read_measurement("turned.s2p"))
    assert 'the model agrees far better with side="cable"' in fit.notes


def first_row_of_bench(cli, name):
    lines = cli("bench", name, "--engine", "native", "--points", "3").out.splitlines()
    start = next(n for n, text in enumerate(lines) if text.lstrip().startswith("f, kHz"))
    header, row = (re.split(r"\s{2,}", text.strip()) for text in lines[start : start + 2])
    return dict(zip(header, map(float, row), strict=True))


def test_the_bench_shows_both_losses_of_a_hybrid_and_its_isolation(cli):
    """A lossless bridge of equal arms leaks half the reflection of 50 ohm against its balance."""
    cli(
        "design", "hybrid", "--kind", "resistive", "--balance", "75ohm", "--lossless", "-o", "h.xml"
    )
    leak = (75 - 50) / (75 + 50) / 2
    assert first_row_of_bench(cli, "h.xml")["isolation, dB"] == pytest.approx(
        -20 * np.log10(leak), abs=0.01
    )
    skewed = first_row_of_bench(cli, "typical skewed hybrid")
    assert (skewed["attenuation, dB"], skewed["receiving attenuation, dB"]) == (0.5, 12)


def test_the_bench_takes_a_balancing_transformer_to_both_its_outputs(cli):
    cli("design", "balancing-transformer", "--core-loss", "0.3dB", "-o", "t.xml")
    row = first_row_of_bench(cli, "t.xml")
    assert row["attenuation, dB"] == 0.3
    assert "return loss at plus, dB" not in row


def test_a_damped_trap_is_tuned_to_the_resonance_of_its_coil_and_capacitor():
    trap = hfpath.design("trap", "damped", inductance="1 mH", band="100-125 kHz")
    parts = trap.network.values()
    resonance = 1 / (2 * np.pi * np.sqrt(parts["L1"] * parts["C1"]))
    assert hfpath.check_component(trap).tuned_frequencies == pytest.approx([resonance], rel=3e-3)


@pytest.mark.parametrize(("kilovolts", "line"), [(230, 450), (345, 330), (525, 310), (765, 280)])
def test_american_voltages_take_the_row_of_their_class_in_table_6_1(kilovolts, line):
    assert hfpath.check_component(TRAP, voltage=kilovolts * 1e3).line_impedance == line
