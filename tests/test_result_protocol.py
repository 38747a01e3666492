"""Every result is used alike: its warnings, JSON, tables, plot, notebook view and pickle."""

import json
import pickle

import pytest
from matplotlib.figure import Figure
from paths import EXAMPLES

import hfpath as hf
from hfpath.results import tables_of

FILTER, TRAP_DATA = "FPU 6400/65-800", EXAMPLES / "trap-synthetic.s1p"
CHANNEL = hf.Channel(level=40, band="100-104 kHz")


def native(path):
    return hf.simulate(path, engine="native")


OF_A_PATH = {
    "Result": native,
    "Comparison": lambda path: hf.compare(native(path)),
    "LossEstimate": hf.estimate,
    "Explanation": hf.explain,
    "PathModes": hf.path_modes,
    "Noise": hf.corona_noise,
    "NoiseEstimate": hf.estimate_noise,
    "Budget": lambda path: hf.channel_budget(path, CHANNEL),
    "NetworkBudget": lambda path: hf.network_budget(path, jobs=1),
    "LevelSheet": lambda path: hf.network_budget(path, jobs=1).levels[0],
    "FrequencyPlan": lambda path: hf.plan(path, margin=-100, jobs=1),
    "Study": lambda path: hf.study(path, jobs=1),
    "Probe": lambda path: hf.probe(path, engine="native"),
    "StandingWave": lambda path: hf.probe(path, along="west-east", engine="native").waves[0],
    "Transient": lambda path: hf.transient(path, duration="30 us"),
    "Tuning": lambda path: hf.tune(path, "tx.filter.L1", frequency=100e3),
    "Diagnosis": lambda path: hf.diagnose(path, native(path).network),
    "Calibration": lambda path: hf.calibrate(path, native(path).network, "tx.trap.C1", only=True),
}
OTHERS = {
    "BenchResult": lambda: hf.simulate_component(hf.load_component(FILTER), engine="native"),
    "Check": lambda: hf.check_component(hf.load_component(FILTER)),
    "ComponentFit": lambda: hf.fit_component(None, TRAP_DATA),
    "EquivalentCircuit": lambda: hf.fit_component("auto", TRAP_DATA),
    "Measurement": lambda: hf.read_measurement(TRAP_DATA),
    "ImportedLines": lambda: hf.import_lines(EXAMPLES / "two-lines.dss"),
}


@pytest.fixture(scope="module")
def path():
    """Its two traps have no station behind them."""
    book = hf.load(EXAMPLES / "book-5-1.xml", values={"sweep.points": 11})
    kept = [each for each in book.children if not isinstance(each, hf.Station | hf.State)]
    speech = hf.Channel(name="speech", sender="tx", receivers="rx", level=40, band="100-104 kHz")
    return hf.Path(*kept, speech)


def test_no_result_is_left_out():
    classes = {name: each for name in hf.__all__ if isinstance(each := getattr(hf, name), type)}
    results = {name for name, each in classes.items() if hf.AnalysisResult in each.__mro__[1:]}
    assert results == {*OF_A_PATH, *OTHERS}


@pytest.mark.parametrize("name", [*OF_A_PATH, *OTHERS])
def test_a_result_keeps_the_protocol(name, path):
    result = OF_A_PATH[name](path) if name in OF_A_PATH else OTHERS[name]()
    assert type(result) is getattr(hf, name)
    assert len(set(result.warnings)) == len(result.warnings)
    if name in OF_A_PATH:
        assert sum("The trap at" in text for text in result.warnings) == 2
        assert "The trap at" in result._repr_html_()

    answer = result.to_dict()
    assert answer["warnings"] == list(result.warnings)
    assert json.loads(json.dumps(answer, allow_nan=False)) == answer
    assert pickle.loads(pickle.dumps(result)).to_dict() == answer
    for key, table in tables_of(result).items():
        assert result.to_dataframe(key).shape == (len(table), len(table.header))
    assert "<table" in result._repr_html_()

    axes = Figure().subplots()
    assert hf.plot(result, ax=axes) is axes.figure
    assert axes.has_data()
    labels = axes.get_legend_handles_labels()[1]
    assert len(set(labels)) == len(labels)


def test_a_transient_in_one_axes_shows_the_response_too(path):
    axes = Figure().subplots()
    hf.plot(OF_A_PATH["Transient"](path), ax=axes)
    assert axes.get_legend_handles_labels()[1] == ["EMF", "tx", "rx"]


@pytest.mark.parametrize("analysis", [hf.estimate, hf.explain, hf.study])
@pytest.mark.parametrize("lone", ["rx", 2])
def test_a_lone_port_is_not_taken_for_a_pair(analysis, lone, path):
    with pytest.raises(hf.InputError, match="two different ports are needed"):
        analysis(path, ports=lone)


@pytest.mark.parametrize("analysis", [hf.estimate, hf.explain, hf.path_modes, hf.estimate_noise])
def test_the_warnings_are_for_the_frequency_asked(analysis, path):
    assert any("radiates" in text for text in analysis(path, 4e6).warnings)


@pytest.mark.parametrize("name", ["Result", "Probe", "Tuning", "Study"])
@pytest.mark.parametrize("used_as", ["trap", "block"])
def test_the_notes_about_a_measured_file_are_warnings(name, used_as, path, tmp_path):
    file = tmp_path / "unsorted.s1p"
    rows = "".join(f"{khz} 12 0\n" for khz in (50, 150, 100, 200, 300))
    file.write_text(f"# kHz Z RI R 50\n{rows}")
    if used_as == "trap":
        others = [each for each in path.children if not isinstance(each, hf.Trap)]
        changed = hf.Path(*others, hf.Touchstone(id="VZ", file=str(file), role="trap"))
    else:
        block = hf.Block(use="X", from_="west.A", to="ground")
        changed = hf.Path(*path.children, hf.Touchstone(id="X", file=str(file)), block)
    assert sum("out of order" in text for text in OF_A_PATH[name](changed).warnings) == 1
