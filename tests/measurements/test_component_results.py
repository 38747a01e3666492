"""Python gives what the commands for components, measurements and imports print and write."""

import pandas
import pytest
from paths import EXAMPLES

import hfpath as hf

TRAP = "VZ 630-0.5/100-200"
BRIDGE = str(EXAMPLES / "trap-bridge-synthetic.csv")
SCRIPT = str(EXAMPLES / "two-lines.dss")


def without(answer, *keys):
    return {key: value for key, value in answer.items() if key not in keys}


@pytest.fixture
def unsorted(tmp_path):
    """Synthetic readings that the reader sorts, with a warning."""
    file = tmp_path / "unsorted.csv"
    file.write_text("f kHz,R ohm,X ohm\n100,700,300\n200,680,-250\n150,900,0\n170,800,-90\n")
    return file


def test_a_measurement_is_what_measured_gives(cli, unsorted, tmp_path):
    measurement = hf.read_measurement(unsorted)
    answer = cli("measured", unsorted, "-o", tmp_path / "all.csv", "--json").json
    assert measurement.to_dict() == answer
    written = pandas.read_csv(tmp_path / "all.csv")
    pandas.testing.assert_frame_equal(measurement.to_dataframe(), written, check_dtype=False)
    resistance = hf.plot(measurement).axes[0].lines[1]
    assert list(resistance.get_ydata()) == [700, 900, 800, 680]


def test_a_check_carries_the_warnings_of_its_measurement(cli, unsorted):
    check = hf.check_component(unsorted, band="100-200 kHz")
    answer = cli("check", unsorted, "--band", "100-200kHz", "--json").json
    assert check.to_dict() == without(answer, "files")
    assert "out of order" in check.warnings[0] and "out of order" in check._repr_html_()
    assert check.to_dataframe().set_index("quantity").worst["resistance"] == 680
    assert list(check.to_dataframe("curves").resistance_ohm) == [700, 900, 800, 680]
    assert hf.plot(check).axes[0].get_ylabel() == "resistance, ohm"


def test_a_fit_is_what_the_command_gives(cli, tmp_path):
    fit = hf.fit_component(TRAP, BRIDGE, vary="C2")
    flags = ("--vary", "C2", "--engine", "native", "-o", tmp_path, "--json")
    answer = cli("fit", TRAP, BRIDGE, *flags).json
    assert fit.to_dict() == {**without(answer, "files"), "engine": None, "distance": None}
    written = pandas.read_csv(answer["files"]["residuals"])
    pandas.testing.assert_frame_equal(fit.to_dataframe(), written, check_dtype=False)
    assert list(fit.to_dataframe("values").name) == ["C2"]


def test_an_import_is_what_the_command_gives(cli, tmp_path):
    file = str(tmp_path / "lines.xml")
    imported = hf.import_lines(SCRIPT, file)
    assert imported.to_dict() == cli("import", SCRIPT, "-o", file, "--json").json
    assert len(imported.warnings) == len(imported.left_out) + len(imported.assumed) > 0
    assert set(imported.to_dataframe().name) >= {"West-Mill", "Mill-East"}
    phases = hf.plot(imported).axes[0].lines[0]
    assert phases.get_label() == "phases" and len(phases.get_xdata()) == 3


def test_a_bench_result_is_what_the_command_gives(cli, tmp_path):
    result = hf.simulate_component(TRAP, points=5, engine="native")
    answer = cli(
        "bench", TRAP, "--points", "5", "--engine", "native", "-o", tmp_path, "--json"
    ).json
    assert isinstance(result, hf.Result) and result.to_dict() == without(answer, "files")
    written = pandas.read_csv(answer["files"]["csv"])
    pandas.testing.assert_frame_equal(result.to_dataframe(), written, check_dtype=False)
    assert [line.get_label() for line in hf.plot(result, "bench").axes[0].lines] == [
        "|Z|",
        "R",
        "X",
    ]
