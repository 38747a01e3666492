"""A simulation and the analyses beside it give their warnings, JSON, tables and plots alike."""

import json
from pathlib import Path

import numpy as np
import pandas
import pytest
from matplotlib.figure import Figure

import hfpath as hf
from benchmarks.random_descriptions import write_description
from hfpath.cli import main

EXAMPLES = Path(__file__).parents[2] / "examples"

DESCRIPTION = """<path version="1" name="Model">
  <sweep start="100 kHz" stop="101 kHz" points="5"/>
  <conductor id="wire" diameter="28 mm" material="aluminium"/>
  <tower id="T" conductor="wire" sag="7 m" voltage="230 kV">
    <wire name="A" x="-6 m" height="18 m"/>
    <wire name="B" x="0 m" height="18 m"/>
    <wire name="C" x="6 m" height="18 m"/>
  </tower>
  <trap id="LT" kind="wide-band" inductance="0.53 mH" band="100-200 kHz" resistance="600 ohm"/>
  <filter id="F" kind="band-pass" capacitance="6000 pF" band="80-300 kHz" line-impedance="420 ohm"/>
  <line name="L" from="w" to="e" tower="T" length="52 km" earth="100 ohm*m"/>
  <station at="w" capacitance="5 nF"/>
  <station at="e" capacitance="4 nF"/>
  <coupling name="tx" at="w" wires="B" trap="LT" filter="F" coax="RG-11" coax-length="150 m"/>
  <coupling name="rx" at="e" wires="B" trap="LT" filter="F" coax="RG-11" coax-length="90 m"/>
</path>"""

ANALYSES = {
    "simulate": lambda path: hf.simulate(path, engine="native"),
    "compare": lambda path: hf.compare(hf.simulate(path, engine="native")),
    "explain": hf.explain,
    "estimate": hf.estimate,
    "path_modes": hf.path_modes,
}


@pytest.fixture
def written(tmp_path):
    def write(right="", wrong=""):
        assert right in DESCRIPTION
        file = tmp_path / "model.xml"
        file.write_text(DESCRIPTION.replace(right, wrong))
        return file

    return write


def unusual(warnings):
    return [text for text in warnings if "far outside practice" in text]


@pytest.mark.parametrize(
    ("right", "wrong", "named"),
    [
        ("0.53 mH", "0.53 H", "main coil of line trap 'LT' is 530 mH"),
        ("6000 pF", "6000 uF", "coupling capacitor of coupling filter 'F' is 6 mF"),
        ("420 ohm", "420 kohm", "line impedance of coupling filter 'F' is 420 kohm"),
        ("600 ohm", "0.6 ohm", "blocking impedance of line trap 'LT'"),
        ('200 kHz" resistance="600 ohm', "200 Hz", "rated frequency of line trap 'LT' is 200 Hz"),
        ("5 nF", "5 uF", "capacitance of station 'w' is 5 uF"),
        ("5 nF", "5 pF", "capacitance of station 'w' is 5 pF"),
        ("150 m", "150 km", "length of a run of coax 'RG-11' is 150 km"),
        ("52 km", "4000 km", "length of line 'L' is 4000 km"),
        ("28 mm", "28 cm", "diameter of conductor 'wire' is 280 mm"),
        ("230 kV", "230 V", "voltage of tower 'T' is 230 V"),
        ("100 ohm*m", "1000000 ohm*m", "earth resistivity of line 'L'"),
    ],
)
def test_a_value_in_the_wrong_unit_is_named_once(written, right, wrong, named):
    (warning,) = unusual(hf.path_modes(hf.load(written(right, wrong))).warnings)
    assert named in warning


def test_no_example_has_an_unusual_value():
    files = [file for file in EXAMPLES.glob("*.xml") if "<path" in file.read_text("utf-8")]
    assert len(files) > 5
    assert [text for f in files for text in unusual(hf.path_modes(hf.load(f)).warnings)] == []


@pytest.mark.parametrize("name", ANALYSES)
def test_each_result_warns_and_shows_itself(written, name):
    result = ANALYSES[name](hf.load(written("5 nF", "5 uF")))
    assert isinstance(result, getattr(hf, type(result).__name__))
    (warning,) = unusual(result.warnings)
    assert warning in json.loads(json.dumps(result.to_dict(), allow_nan=False))["warnings"]
    assert "far outside practice" in result._repr_html_()
    assert len(result.to_dataframe()) > 0
    axes = Figure().subplots()
    assert hf.plot(result, ax=axes) is axes.figure
    assert axes.has_data()


@pytest.mark.parametrize(
    "words",
    [
        ["modes"],
        ["estimate"],
        ["netlist", "-o", "a.cir"],
        ["export", "-o", "a.s2p", "--engine", "native"],
    ],
)
def test_each_command_gives_the_warnings(written, words, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main([words[0], str(written("5 nF", "5 uF")), *words[1:], "--json"]) == 0
    assert len(unusual(json.loads(capsys.readouterr().out)["warnings"])) == 1


def test_a_simulation_gives_what_its_command_does(written, capsys, tmp_path):
    file = written()
    assert main(["simulate", str(file), "-o", str(tmp_path), "--no-netlist", "--json"]) == 0
    printed, result = json.loads(capsys.readouterr().out), ANALYSES["simulate"](hf.load(file))
    table = pandas.read_csv(printed.pop("files")["csv"])
    assert result.to_dict() == printed
    pandas.testing.assert_frame_equal(result.to_dataframe(), table, check_dtype=False, rtol=1e-10)


def test_two_results_in_one_axes_differ_in_colour_and_both_fit(written):
    axes = Figure().subplots()
    for length in ("52 km", "520 km"):
        result = ANALYSES["simulate"](hf.load(written("52 km", length)))
        hf.plot(result, ax=axes, estimate=False)
    short, long = (line for line in axes.lines if line.get_label() == "simulated")
    assert short.get_color() != long.get_color()
    low, high = axes.get_ylim()
    assert low < np.min(short.get_ydata()) < np.max(long.get_ydata()) < high


def test_a_plot_of_two_panels_takes_two_axes_and_refuses_three(written):
    modes = hf.path_modes(hf.load(written()), frequencies=[100e3, 200e3])
    pair = Figure().subplots(2)
    hf.plot(modes, ax=pair)
    assert [axes.get_ylabel() for axes in pair] == ["Attenuation, dB/km", "Velocity, km/s"]
    with pytest.raises(hf.InputError, match="needs 2"):
        hf.plot(modes, ax=Figure().subplots(3))


def test_a_span_resonance_is_not_blamed_on_a_measured_network(tmp_path):
    path = hf.load(write_description(159, tmp_path))
    warnings = hf.simulate(path, "520 kHz", engine="ngspice").warnings
    assert any("cannot follow the span resonance" in text for text in warnings)
    assert any("misses the exact solution" in text for text in warnings)
    assert not any("calibration" in text for text in warnings)
