"""The page's analyses, charts and exports, without a browser. Expected are the library's."""

import base64
import csv
import io
import shutil
import threading

import numpy as np
import pytest
from paths import EXAMPLES

import hfpath as hf
from hfpath.progress import stage
from hfpath.report.workbench import request_modules  # noqa: F401
from hfpath.report.workbench.bench_session import BenchSession
from hfpath.report.workbench.jobs import Jobs
from hfpath.report.workbench.requests import Call

PATIENCE = 120  # s


class Page:
    """Asks as the page's script does."""

    def __init__(self, file):
        self.session = BenchSession(hf.load(file))
        self.settings = {"curves": ["attenuation"], "dropped": [], "only_state": True}
        self.ask("page")

    def ask(self, request, **given):
        answer = self.session.answer(request, Call.of(**self.settings | given))
        if page := answer if request == "page" else answer.get("page"):
            self.page = page
            self.settings |= {"shown": page["number"], "revision": page["revision"]}
        return answer

    def drop(self, name, against=""):
        number = self.session.files.add(name, (EXAMPLES / name).read_bytes())
        self.settings["dropped"].append({"number": number, "against": against})

    def run(self, kind, **form):
        form = {name: [given] if isinstance(given, str) else given for name, given in form.items()}
        assert "error" not in self.ask("analysis-start", kind=kind, form=form)
        assert self.session.analyses.jobs.latest[kind].ended.wait(PATIENCE)
        assert self.status(kind)["error"] == ""
        return self.ask("analysis-result", kind=kind)

    def status(self, kind):
        return self.ask("analysis-status")["analyses"][kind]

    def result(self, kind):
        return self.session.analyses.result(kind).finding.result

    def take(self, kind):
        """It must be one edit, and gives the saved path."""
        before = self.session.document.text
        assert "error" not in self.ask("analysis-take", kind=kind)
        assert self.status(kind)["taken"]
        self.ask("undo")
        assert self.session.document.text == before and not self.status(kind)["outdated"]
        self.ask("redo")
        return hf.loads(self.session.document.content)

    def file(self, request, **given):
        return base64.b64decode(self.ask(request, **given)["content"])

    def rows(self, request, **given):
        text = self.file(request, format="csv", **given).decode("utf-8-sig")
        return list(csv.reader(io.StringIO(text)))


@pytest.fixture
def visit(tmp_path):
    opened = []

    def start(name):
        opened.append(Page(shutil.copy(EXAMPLES / name, tmp_path)))
        return opened[-1]

    yield start
    for each in opened:
        each.session.close()


def assert_alike(path, other):
    first, second = (hf.simulate(each, engine="native").network.s for each in (path, other))
    np.testing.assert_allclose(first, second, atol=1e-6)


def test_each_channel_has_its_margin_its_level_sheet_and_its_band(visit):
    page = visit("blocking-scheme.xml")
    expected = hf.network_budget(hf.load(EXAMPLES / "blocking-scheme.xml"), jobs=1).worst
    assert page.page["between"] == ["R-block", "F-block"] and not page.page["analyses"]["status"]
    assert "119.4 to 120.6" in page.page["charts"][0]["bands"][0][1]
    shown = page.run("channels")
    assert {row["lines"][0] for row in shown["margins"]} == {w.verdict for w in expected.values()}
    assert all(f"<p>{name}: levels from" in shown["html"] for name in expected)
    page.ask("set", values={"R.coax-length": "500 ft"})
    assert page.status("channels")["outdated"]


def test_tuned_values_are_taken_over_unless_an_edit_has_outdated_them(visit):
    page, path = visit("tuning.xml"), hf.load(EXAMPLES / "tuning.xml")
    page.run("tune", parts=["tx.filter.L1", "20 %"], at="150", states="all")
    expected = hf.tune(path, {"tx.filter.L1": "20 %"}, frequency=150e3, states=[None, "open"])
    assert page.result("tune").values == expected.values
    page.ask("set", values={"west-east.length": "121 km"})
    assert page.status("tune")["outdated"]
    assert "changes were made" in page.ask("analysis-take", kind="tune")["error"]
    page.ask("undo")
    page.ask("save")
    assert_alike(page.take("tune"), expected.path)


def test_the_worst_case_becomes_a_state(visit):
    page = visit("tuning.xml")
    page.run("study", temperature="-20; 35")
    expected = hf.study(EXAMPLES / "tuning.xml", temperature=[-20, 35], jobs=1)
    np.testing.assert_array_equal(
        page.result("study").envelope.worst_db, expected.envelope.worst_db
    )
    saved = page.take("study")
    assert_alike(saved.in_state("worst case"), expected.path_of(expected.worst_case))
    assert_alike(saved, hf.load(EXAMPLES / "tuning.xml"))


def test_a_probe_is_drawn_and_gives_the_commands_tables(visit):
    page = visit("tuning.xml")
    shown = page.run("probe", at="150", power="10", only=["tx.trap"], along=["west-east"])
    assert shown["html"].count("<figure") == 3 and not shown["take"]
    path = hf.load(EXAMPLES / "tuning.xml")
    expected = hf.probe(path, 150e3, power=10, only="tx.trap").to_dataframe("elements")
    header, *rows = csv.reader(
        page.file("export-result", kind="probe", table="elements").decode().splitlines()
    )
    assert header == list(expected)
    column = header.index("voltage_v")
    np.testing.assert_allclose([float(row[column]) for row in rows], expected["voltage_v"])
    assert page.file("export-chart", kind="probe", index=2, format="png").startswith(b"\x89PNG")


@pytest.mark.parametrize("against", ["place:tx.trap", "trap:LT"])
def test_a_found_circuit_replaces_the_trap_and_is_in_the_report(visit, against):
    page = visit("tuning.xml")
    page.ask("set", values={"tx.trap.C1": "4 nF"})
    page.drop("trap-synthetic.s1p", against)
    page.run("fit", model="auto")
    saved = page.take("fit")
    traps = {port.name: port.point.trap for port in saved.ports}
    bench = hf.simulate_component(traps["tx"], sweep=(20e3, 1e6), engine="native")
    s = 2j * np.pi * bench.frequency  # the circuit is that in the file's second line
    admittance = 1 / (547e-6 * s + 7) + 2.4e-9 * s + 1 / (1.094e-3 * s + 1 / (1.16e-9 * s) + 693)
    np.testing.assert_allclose(bench.input_impedance(), 1 / admittance, rtol=1e-3)
    assert (traps["rx"].body == traps["tx"].body) == (against == "trap:LT")
    if against == "trap:LT":
        report = page.file("report").decode()
        assert "Fit: trap-synthetic.s1p, measured on LT" in report and "hfpath-view" not in report
        assert "Its values are in the path" in report


def test_a_calibration_brings_its_resonance_along(visit):
    page = visit("calibration.xml")
    page.drop("calibration-synthetic.csv")
    page.run("calibrate")
    saved = page.take("calibrate")
    assert_alike(saved, page.result("calibrate").path)
    # The file's first lines say how it was made.
    assert saved.lines[0].length == pytest.approx(45.9e3, rel=2e-3)
    assert [len(station.apparatus) for station in saved.stations] == [0, 1]


def test_a_measured_path_is_fitted_with_faults(visit):
    page = visit("states-and-faults.xml")
    page.drop("synthetic-path-now.csv")
    assert page.ask("subject") == {"key": ""}
    # The file's first line says how it was made: 60.4 km, with a branch of 6.3 km at 22 km.
    assert "6.3 km long, at 22 km" in page.run("diagnose")["html"]
    assert page.take("diagnose").lines[0].length == pytest.approx(60.4e3, abs=100)


def test_a_job_waits_for_the_curves_and_can_be_cancelled():
    jobs, steps, stopped = Jobs(), threading.Semaphore(0), threading.Event()

    def endless(_):
        try:
            with stage("steps", 10**12) as done:
                while True:
                    done.advance()
                    steps.release()
        finally:
            stopped.set()

    with jobs.paused():
        job = jobs.start("endless", endless)
        assert not steps.acquire(timeout=0.1)
    assert steps.acquire(timeout=PATIENCE) and "steps" in job.progress()[0]
    job.cancel()
    assert stopped.wait(PATIENCE) and job.cancelled and job.answer is None and not job.error


def test_markers_limits_the_smith_chart_and_their_exports(visit):
    page = visit("tuning.xml")
    result = hf.simulate(hf.load(EXAMPLES / "tuning.xml"), engine="native")
    loss, impedance = result.attenuation_db(), result.input_impedance()
    page.settings |= {"markers": [145.02, 150], "limits": {"attenuation": [100]}}
    page.settings["curves"] = ["attenuation", "impedance", "smith"]
    shown = page.ask("page")
    assert f"under it by {100 - loss.max():.3g} dB" in shown["charts"][0]["note"]
    header, *rows = page.rows("export-table", name="markers", rows=shown["markers"])
    assert header[2:] == ["Attenuation, dB", "|Z|, Ω", "R, Ω", "X, Ω"]
    whole = np.c_[result.frequency / 1e3, loss, abs(impedance), impedance.real, impedance.imag]
    figures = np.array([row[1:] for row in rows], float)
    np.testing.assert_allclose(figures, [whole[50], whole[100], whole[100] - whole[50]], rtol=1e-3)
    _, *rows = page.rows("export-chart", chart="smith")
    np.testing.assert_allclose(np.array(rows, float), whole[:, [0, 3, 4]], rtol=1e-10)
    picture = page.file("export-chart", chart="attenuation", format="svg")
    assert b"limit 100 dB" in picture and b">M2<" in picture
    assert page.rows("export-table", name="a", rows=[["name"], ["=1+1"]])[1] == ["'=1+1"]


def test_a_dense_ripple_is_faded_until_a_zoom_resolves_it(visit):
    page = visit("tuning.xml")
    page.ask(
        "set", values={"sweep.start": "30 kHz", "sweep.stop": "300 kHz", "sweep.points": "3001"}
    )
    page.settings["curves"] = ["return-loss"]
    assert "too dense" in page.ask("page")["charts"][0]["note"]
    assert not page.ask("page", band=[145, 155])["charts"][0]["note"]


def test_the_touchstone_file_of_two_ports(visit, tmp_path):
    page = visit("fsk-230kv.xml")
    page.ask("page", ports=["east-rx", "west-tx"])
    (tmp_path / "two.s2p").write_bytes(page.file("touchstone", two_ports=True))
    whole = hf.simulate(hf.load(EXAMPLES / "fsk-230kv.xml"), engine="native")
    read = hf.read_measurement(tmp_path / "two.s2p").attenuation
    np.testing.assert_allclose(read, whole.attenuation_db("east-rx", "west-tx"), atol=1e-6)
