"""Other runs and measurements in the plots. The measured data here is synthetic."""

import numpy as np
import pytest
import skrf
from report_pages import read, rows, section, series_resistor, words, written

import hfpath
from hfpath import plot

STATE = '<state name="doubled"><set name="R.value" value="150 ohm"/></state>'
LOSS_75, LOSS_150 = 20 * np.log10([1.5, 2.0])


@pytest.fixture
def simulate(cli, describe, tmp_path):
    file = describe(series_resistor() + STATE)
    return lambda *flags: cli("simulate", file, "-o", tmp_path, "--engine", "native", *flags)


def legend(page, name):
    keys = page.get_element_by_id(f"plot-{name}").find_class("legend")[0]
    return [words(key) for key in keys]


def test_states_descriptions_and_tables_are_held_against_the_run(simulate, describe, tmp_path):
    other = describe(series_resistor(450), "other.XML")
    data = tmp_path / "field.csv"
    data.write_text(f"f kHz;attenuation dB\n100;{LOSS_75 + 1}\n155;{LOSS_75 - 3}\n900;50\n")
    ran = simulate("--overlay-state", "doubled", "--overlay", other, "--overlay", data)
    page = read(tmp_path / "path.html")
    assert legend(page, "attenuation") == ["simulated", "state doubled", "other", "field.csv"]
    assert legend(page, "group-delay") == ["simulated", "state doubled", "other"]
    table = rows(page, "values")
    assert table["state doubled"][3] == f"{LOSS_150 - LOSS_75:+.2f}"
    assert table["other"][2] == "12.0"
    assert table["field.csv"][3:5] == ["-1.00", "-3.00"]
    assert "1 of 3 points lie outside the sweep" in ran.err


def test_the_files_of_one_run_overlay_another(simulate, tmp_path):
    simulate("--state", "doubled")
    kept = [(tmp_path / f"path.{end}").rename(tmp_path / f"old.{end}") for end in ("s2p", "csv")]
    ran = simulate("--overlay", kept[0], "--overlay", kept[1])
    assert ran.status == 0, ran.err
    table = rows(read(tmp_path / "path.html"), "values")
    assert table["old.s2p"][3] == table["old.csv"][3] == f"{LOSS_150 - LOSS_75:+.2f}"


def test_flags_say_what_a_measurement_does_not(simulate, tmp_path):
    data = tmp_path / "bare.txt"
    data.write_text("100 151\n150 152\n200 153\n")
    assert "--columns" in simulate("--overlay", data).err
    assert simulate("--overlay", data, "--columns", "f kHz, |Z| ohm").status == 0
    assert legend(read(tmp_path / "path.html"), "impedance") == ["simulated", "bare.txt"]


def test_a_flag_for_a_measurement_is_refused_without_one(simulate):
    ran = simulate("--frequency-unit", "kHz")
    assert ran.status == 2
    assert "--frequency-unit is for a measurement" in ran.err


def test_a_network_with_other_references_is_drawn_with_a_warning(solved, tmp_path):
    s = np.tile([[0, 0.5], [0.1, 0]], (2, 1, 1))
    network = skrf.Network(f=[120e3, 180e3], f_unit="Hz", s=s, z0=50, name="analyser")
    result = solved(series_resistor())
    curve = plot(result, overlays={"site": network}).axes[0].lines[-1]
    assert (curve.get_label(), curve.get_ydata()) == ("site", pytest.approx([20, 20]))
    page = read(written(result, tmp_path, overlays=[network]))
    assert "ports of 50 Ω, 50 Ω and the path 75 Ω, 75 Ω" in section(page, "warnings")
    assert "--" not in section(page, "warnings")


def test_runs_are_named_by_what_differs(solved):
    result = solved(series_resistor())
    others = [solved(series_resistor(), values={"R.value": "1 ohm"}), result, result]
    labels = [curve.get_label() for curve in plot(result, overlays=others).axes[0].lines]
    assert labels == ["simulated", "R.value = 1 ohm", "path.xml", "path.xml′"]


def test_bad_overlays_are_refused_before_anything_is_written(simulate, tmp_path):
    far, own = tmp_path / "far.csv", tmp_path / "path.csv"
    far.write_text("f Hz,attenuation dB\n100,4\n200,5\n")
    own.write_text("f kHz,attenuation dB\n100,4\n200,5\n")
    for flags, cause in (
        (["--overlay", far], "no point in the sweep"),
        (["--overlay", own], "would replace an input"),
        (["--overlay", tmp_path / "missing.s2p"], "cannot read"),
        (["--overlay-state", "dubled"], "Did you mean 'doubled'"),
        (["--overlay-state", "doubled"] * 13, "the limit is 12"),
    ):
        ran = simulate(*flags)
        assert (ran.status, cause in ran.err) == (2, True), ran.err
    assert not (tmp_path / "path.html").exists()


@pytest.mark.parametrize("overlays", ["file.csv", [3], 3, skrf.Network(f=[1], s=[0])])
def test_python_refuses_what_is_no_overlay(solved, overlays):
    with pytest.raises(hfpath.InputError, match="overlay"):
        plot(solved(series_resistor()), overlays=overlays)


def test_paths_without_files_are_solved_overlaid_and_reported(describe, tmp_path):
    own, other = (hfpath.load(describe(series_resistor(r))).altered(files=()) for r in (75, 150))
    lines = plot(own, np.str_("attenuation"), overlays=(path for path in [other])).axes[0].lines
    assert [line.get_ydata()[0] for line in lines] == pytest.approx([LOSS_75, LOSS_150])
    page = read(written(own, tmp_path, overlays={np.float64(150): other}))
    assert rows(page, "values")["150.0"][3] == f"{LOSS_150 - LOSS_75:+.2f}"
    assert "SHA-256" not in section(page, "provenance")
