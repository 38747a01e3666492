"""What the report says."""

import csv
import hashlib
import subprocess
import sys

import pytest
from paths import BARE_LINE, EXAMPLES, line, port, sweep
from report_pages import odd_result, read, rows, section, series_resistor, words, written

import hfpath
from hfpath import write_report
from hfpath.analysis.result_columns import sweep_table
from hfpath.analysis.result_files import sweep_csv_lines

BOOK = EXAMPLES / "book-5-1.xml"


def plots(page):
    return [figure.get("id").removeprefix("plot-") for figure in page.find_class("chart")]


def test_the_main_job_writes_the_book_example_with_the_verdict_first(cli, tmp_path):
    answer = cli("simulate", BOOK, "-o", tmp_path, "--json").json
    file = tmp_path / "book-5-1.html"
    page = read(file)
    assert answer["files"]["report"] == str(file)
    order = "verdict path plots values equipment estimate modes models warnings provenance"
    assert [part.get("id") for part in page.iter("section")] == order.split()
    assert plots(page) == ["attenuation", "impedance", "return-loss", "group-delay"]

    losses, verdict = answer["attenuation_db"], section(page, "verdict")
    assert f"loses {min(losses):.1f} to {max(losses):.1f} dB over 100 to 200 kHz" in verdict
    assert f"overstates the loss by {-answer['mean_difference_db']:.1f} dB" in verdict
    assert f"agrees with the exact solution within {answer['distance']:.1e}" in verdict

    terms = rows(page, "estimate")
    assert terms["attenuation"][1:6:2] == ["12.83", "13.56", "14.19"]  # book, example 5.1
    shares = [float(row[-1]) for row in terms.values() if len(row) == 4 and row[-1][0] in "+-"]
    assert sum(shares[:-1]) == pytest.approx(shares[-1], abs=0.03)
    assert float(terms["difference"][-1]) == pytest.approx(answer["mean_difference_db"], abs=0.1)
    assert "547 µH" in section(page, "equipment")
    assert "3.2 nF" in section(page, "equipment")
    assert rows(page, "models")["west-east"][-1] == "yes"
    assert 0.99 < float(rows(page, "modes")["1"][1].replace(",", "")) / 299_792 < 1


def test_provenance_has_the_changes_and_a_digest_but_no_folder(cli, describe, tmp_path):
    file = describe(series_resistor())
    data = tmp_path / "field.csv"
    data.write_text("f kHz,attenuation dB\n200,5\n100,4\n150,4\n150,4\n0,1\n")
    ran = cli("simulate", file, "-o", tmp_path, "--set", "R.value=150 ohm", "--overlay", data)
    page = read(tmp_path / "path.html")
    assert str(data) in ran.err
    assert "field.csv:" in section(page, "warnings")
    assert tmp_path.name not in (tmp_path / "path.html").read_text(encoding="utf-8")
    assert "R.value = 150 ohm" in section(page, "provenance")
    for source in (file, data):
        digest = hashlib.sha256(source.read_bytes()).hexdigest()
        assert rows(page, "provenance")[source.name] == [digest]


def test_the_figures_of_a_series_resistor_follow_the_closed_form(solved, tmp_path):
    page = read(written(solved(series_resistor(150)), tmp_path))
    assert "loses 6.0 dB at 11 frequencies from 100 to 200 kHz" in section(page, "verdict")
    assert rows(page, "values")["150 kHz"] == [
        "6.02",
        "0.00",
        "225.00",
        "0.00",
        "6.02",
        "25.00",
        "3.00",
    ]
    assert "There is no estimate" in section(page, "estimate")
    assert "no fitted model" in section(page, "models")


def test_one_port_has_its_impedance_for_a_verdict(solved, tmp_path):
    load = '<resistor from="a" to="ground" value="225 ohm"/>'
    page = read(written(solved(sweep(), port("in", "a", 75), load), tmp_path))
    assert "input impedance at in is 225.0 Ω" in section(page, "verdict")
    assert plots(page) == ["impedance", "return-loss"]


def test_of_64_ports_all_are_tabled_and_the_strongest_are_drawn(solved, tmp_path):
    ports = [port(f"P{n}", f"n{n}", 75) for n in range(64)]
    star = [f'<resistor from="n0" to="n{n}" value="{100 * (64 - n)} ohm"/>' for n in range(1, 64)]
    page = read(written(solved(sweep(), *ports, *star), tmp_path))
    legend = words(page.get_element_by_id("plot-crosstalk").find_class("legend")[0])
    assert legend == " ".join(f"to P{n}" for n in range(56, 64))
    assert "P0 to P63" in section(page, "verdict")
    assert all(rows(page, "values")[str(n + 1)][0] == f"P{n}" for n in range(64))


def test_the_verdict_names_faults_warnings_and_the_rated_band(tmp_path):
    values = {"sweep.start": "50 kHz", "sweep.points": "7"}
    path = hfpath.load(EXAMPLES / "states-and-faults.xml", state="B to earth", values=values)
    result = hfpath.simulate(path, engine="native")
    verdict = section(read(written(result, tmp_path)), "verdict")
    rated = result.attenuation_db()[2:]
    assert "a fault: B to earth by 10 Ω at 30 km on west-east" in verdict
    assert f"There the path loses {rated.min():.1f} to {rated.max():.1f} dB" in verdict
    assert "too coarse" in verdict


def test_like_lines_share_a_table_of_modes(solved, tmp_path):
    lines = line("a", "b", 2), line("b", "c", 2), line("c", "d", 2, "220 kV flat")
    page = read(written(solved(sweep(), *lines, port("p", "a.B"), port("q", "d.B")), tmp_path))
    titles = [words(title) for title in page.get_element_by_id("modes").iter("h3")]
    assert titles == ["a-b and b-c, at 150 kHz", "c-d, at 150 kHz"]


def test_a_spice_block_is_reported_as_unchecked(cli, tmp_path):
    assert cli("simulate", EXAMPLES / "arrester.xml", "-o", tmp_path).status == 0
    page = read(tmp_path / "arrester.html")
    assert "No exact solution checks them" in section(page, "verdict")
    assert "arrester.lib" in rows(page, "provenance")


def test_no_cell_of_the_csv_is_a_formula(tmp_path):
    text = "".join(sweep_csv_lines(sweep_table(odd_result(tmp_path))))
    cells = [cell for row in csv.reader(text.splitlines()) for cell in row]
    assert not [cell for cell in cells if cell.startswith(("=", "+", "@")) or "<" in cell]
    assert len(cells) > 1000


def test_the_report_never_replaces_its_description(describe):
    file = describe(series_resistor())
    result = hfpath.simulate(hfpath.load(file), engine="native")
    with pytest.raises(hfpath.OutputError, match="replace an input"):
        write_report(result, file)
    assert file.read_text().startswith("<path")


def test_a_bare_line_needs_no_plotting_library(tmp_path):
    script = (
        "import sys; import hfpath;"
        "result = hfpath.simulate(hfpath.load(sys.argv[1]), engine='native');"
        "hfpath.write_report(result, sys.argv[2]);"
        "print([name for name in ('matplotlib', 'schemdraw') if name in sys.modules])"
    )
    command = [sys.executable, "-c", script, BARE_LINE, tmp_path / "line.html"]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout == "[]\n"
