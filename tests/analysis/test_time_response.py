"""Transients in the real ngspice, against closed forms and the exact solver's spectrum."""

import csv
from dataclasses import replace

import numpy as np
import pytest
from paths import BARE_LINE, EXAMPLES, port, sweep

import hfpath
from hfpath.models.lines.corona import onset_voltage
from hfpath.models.path import FrequencyGrid

TONE = 100e3
TRAVEL = 80e3 / 299_792_458
RC = sweep() + '<capacitor from="n" to="ground" value="10 nF"/>' + port("in", "n", 1000)


def phasor(result, name, start, stop):
    """Of a voltage between two times, against the source's sine."""
    within = (result.time >= start) & (result.time < stop)
    angle = 2 * np.pi * TONE * result.time[within]
    basis = np.column_stack([np.sin(angle), np.cos(angle)])
    return complex(*np.linalg.lstsq(basis, result.voltages[name][within], rcond=None)[0])


def test_a_burst_on_the_80_km_line_arrives_in_time_and_settles_to_the_ac_amplitude():
    result = hfpath.transient(hfpath.load(BARE_LINE), burst=TONE, amplitude=2, duration=5e-3)
    far, expected = np.abs(result.voltages["rx"]), -0.056911 + 0.385870j  # the reference S21
    arrival = result.time[np.argmax(far > 0.01 * abs(expected))]
    settled = phasor(result, "rx", 4.5e-3, 5e-3)
    print(f"arrival {arrival / TRAVEL:.4f} l/c, amplitude {abs(settled / expected) - 1:+.1e}")
    # Rows lie between ngspice's own time points, so the front is blurred by one step.
    assert far[result.time < TRAVEL - result.time[1]].max() < 1e-9
    assert TRAVEL < arrival < 1.01 * TRAVEL
    assert abs(settled) == pytest.approx(abs(expected), rel=0.01)
    assert settled == pytest.approx(expected, rel=0.02)
    assert (result.band, result.warnings) == ((10e3, 1e6), ())


@pytest.mark.parametrize("ohms", [1e9, 1e-3], ids=["open", "shorted"])
def test_a_burst_stays_bounded_and_dies_away_between_reflecting_ends(describe, ohms):
    text = BARE_LINE.read_text().replace("450 ohm", f"{ohms} ohm")
    for node in ("west.A", "west.C", "east.A", "east.C"):
        load = f'<resistor from="{node}" to="ground" value="{ohms} ohm"/>'
        text = text.replace("</path>", f"{load}</path>")
    path = hfpath.load(describe(text[text.index("<sweep") : text.index("</path>")]))
    result = hfpath.transient(path, burst=TONE, length=5e-3, duration=7e-3, time_step=2e-7)
    steady = abs(hfpath.simulate(path, engine="native").network.s[0, 1, 0]) / 2
    far = np.abs(result.voltages["rx"])
    assert abs(phasor(result, "rx", 4.5e-3, 5e-3)) == pytest.approx(steady, rel=0.05)
    # After n round trips with gain r the voltage is the steady one times |1 - r^n|, at most 2.
    assert far.max() < 2 * steady
    trips = (result.time - 5e-3 - TRAVEL) / (2 * TRAVEL)
    echoes = [far[(trips > n + 0.2) & (trips < n + 0.8)].max() for n in range(3)]
    assert steady > echoes[0] > echoes[1] > echoes[2]


def test_a_pulse_through_example_5_1_is_the_exact_spectrum_transformed_back():
    path = hfpath.load(EXAMPLES / "book-5-1.xml")
    time = np.arange(0, 40e-6, 50e-9)
    pulse = np.sin(2 * np.pi * 150e3 * time) * np.sin(np.pi * time / time[-1]) ** 2
    result = hfpath.transient(path, port="rx", waveform=(time, pulse), duration=400e-6)
    size, lines = 2**17, 4000
    spacing = 1 / (size * result.time[1])
    swept = path.altered(sweep=FrequencyGrid(spacing, lines * spacing, lines))
    transfer = np.r_[0, hfpath.simulate(swept, engine="native").network.s[:, 0, 1] / 2]
    expected = np.fft.irfft(np.fft.rfft(result.emf, size)[: lines + 1] * transfer, size)
    miss = np.abs(result.voltages["tx"] - expected[: len(result.time)]).max() / expected.max()
    print(f"pulse: {miss:.1e} of the peak")
    assert miss < 0.005


def test_a_step_charges_a_capacitor_and_the_files_hold_it(cli, describe, tmp_path):
    flags = ("--amplitude=-2V", "--rise", "0.1us", "--duration", "50us", "--probe", "n", "--json")
    answer = cli("transient", describe(RC.replace('"in"', '"=1+1"')), "-o", tmp_path, *flags).json
    with open(answer["files"]["csv"]) as stream:
        header, *rows = csv.reader(stream)
    assert header == ["time_s", "emf_v", "'=1+1_v", "n_v", "engine"]
    time, emf, volts, probed = np.array([row[:4] for row in rows], float)[100:].T
    assert volts == pytest.approx(-2 * (1 - np.exp(-(time - 0.05e-6) / 10e-6)), abs=1e-4)
    assert set(emf) == {-2} and np.array_equal(volts, probed)
    assert answer["band_hz"] is None and answer["peaks"][0]["time_s"] == pytest.approx(50e-6)
    assert (tmp_path / "path-transient.png").read_bytes().startswith(b"\x89PNG")


def test_a_waveform_file_that_starts_early_and_above_zero(describe, tmp_path):
    (tmp_path / "wave.csv").write_text("Время, мкс;U, кВ\n-5;1,5\n15;1,5\n", encoding="cp1251")
    result = hfpath.transient(hfpath.load(describe(RC)), waveform=tmp_path / "wave.csv")
    assert result.voltages["in"] == pytest.approx(1500 * (1 - np.exp(-result.time / 1e-5)), abs=3)
    assert "delayed by 5 us" in result.warnings[0] and "jumps" in result.warnings[1]


def test_a_long_waveform_reaches_the_port_unchanged_and_is_then_held(describe):
    load = '<resistor from="n" to="ground" value="450 ohm"/>'
    path, time = hfpath.load(describe(sweep() + load + port("in", "n"))), np.arange(1700) * 1e-7
    result = hfpath.transient(path, waveform=(time, np.sin(2e5 * time)))
    expected = np.sin(2e5 * np.minimum(result.time, time[-1])) / 2
    assert result.voltages["in"] == pytest.approx(expected, abs=2e-3)


def test_an_arrester_clamps_where_its_law_says(describe):
    arrester = f'<spice id="MOV" file="{EXAMPLES / "arrester.lib"}" parameters="u=2k"/>'
    block = '<block use="MOV" from="n" to="ground"/>'
    path = hfpath.load(describe(sweep() + arrester + block + port("in", "n", 100)))
    # 1 kA flows at 2 kV across the block, 100 V across its lead and 100 kV across the port.
    for sign in (1, -1):
        result = hfpath.transient(path, amplitude=sign * 102.1e3, duration=10e-6)
        assert result.voltages["in"][-1] == pytest.approx(sign * 2100, rel=1e-3)


def test_the_arrester_example_says_what_lies_outside_the_models_band():
    path = hfpath.load(EXAMPLES / "arrester.xml")
    result = hfpath.transient(path, waveform=EXAMPLES / "surge-synthetic.csv", duration=60e-6)
    assert 800 < np.abs(result.voltages["rx"]).max() < 1100
    assert "lies outside 10 kHz to 1 MHz" in result.warnings[0]


def test_a_measured_block_narrows_the_band_and_settles_to_its_ac_value(describe):
    trap = f'<touchstone id="t" file="{EXAMPLES / "trap-synthetic.s1p"}"/>'
    block = '<block use="t" from="a" to="b"/>'
    path = hfpath.load(describe(sweep() + trap + block + port("a", "a") + port("b", "b")))
    result = hfpath.transient(path, burst=TONE, amplitude=2, duration=300e-6)
    expected = hfpath.simulate(path, engine="native").network.s[0, 1, 0]
    assert phasor(result, "b", 200e-6, 300e-6) == pytest.approx(expected, rel=3e-3)
    assert result.band == (20e3, 1e6)
    with pytest.raises(hfpath.InputError, match="leaves out 15 kHz"):
        hfpath.transient(path, burst=15e3)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"duration": 10.0}, "outside 2 to 2000000"),
        ({"time_step": 1e-6}, "the delay of 'tx coax'"),
        ({"duration": float("nan")}, "not finite"),
        ({"duration": "-1 ms"}, "above zero"),
        ({"burst": "100 km"}, "not a unit of frequency"),
        ({"waveform": ([0, "1 V"], [0, 1])}, "not a unit of time"),
        ({"burst": 1e5, "rise": 1e-6}, "no meaning for a burst"),
        ({"waveform": ([0, 1], [0, 1]), "amplitude": 2}, "no meaning for a waveform"),
        ({"waveform": ([1, 0], [0, 1])}, "rising time"),
        ({"channel": 2}, "no meaning without a waveform file"),
        ({"amplitude": 0}, "not 0"),
        ({"port": "txx"}, "Did you mean 'tx'"),
        ({"probes": ["east.b"]}, "Did you mean 'east.B'"),
    ],
)
def test_bad_requests(options, said):
    with pytest.raises(hfpath.InputError, match=said):
        hfpath.transient(hfpath.load(EXAMPLES / "book-5-1.xml"), **options)


def series_resonance(describe, ohms):
    """1 mH and its capacitor at the tone, behind a port of this resistance."""
    farads = 1 / ((2 * np.pi * TONE) ** 2 * 1e-3)
    coil = '<inductor from="a" to="n" value="1 mH"/>'
    capacitor = f'<capacitor from="n" to="ground" value="{farads} F"/>'
    return hfpath.load(describe(sweep() + coil + capacitor + port("in", "a", ohms)))


def test_a_sharp_resonance_is_run_again_with_a_shorter_step(describe):
    """Q is 400. A step of 400 ns shifts the resonance by four times its half width."""
    path = series_resonance(describe, np.pi / 2)
    result = hfpath.transient(path, burst=TONE, duration=3e-3, time_step=4e-7, probes="n")
    built_up = 400 * (1 - np.exp(-np.pi * TONE * 3e-3 / 400))
    assert result.voltages["n"].max() == pytest.approx(built_up, rel=0.05)


def test_a_result_that_does_not_settle_says_so(describe):
    path = series_resonance(describe, 0.1)
    result = hfpath.transient(path, burst=TONE, duration=5e-3, time_step=1e-6, probes="n")
    assert any("depends on the time step" in each for each in result.warnings)


def test_the_corona_onset_of_one_wire_is_peeks():
    """A wire of 50.8 mm, whose field is V / (r ln(2 h / r))."""
    wire = hfpath.load(BARE_LINE).lines[0].tower.wires[0]
    wire = replace(wire, bundle=1, conductor=replace(wire.conductor, diameter=0.0508))
    critical = 0.85 * 30e3 * (1 + 0.301 / 2.54**0.5)
    expected = critical * 2.54 * np.log(2 * wire.working_height / 0.0254)
    assert onset_voltage([wire]) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(("emf", "warned"), [(600e3, False), (-3e6, True)])
def test_a_surge_far_above_the_corona_onset_brings_a_warning(emf, warned):
    result = hfpath.transient(hfpath.load(BARE_LINE), amplitude=emf, duration=5e-6)
    assert any("corona onset" in each for each in result.warnings) == warned
