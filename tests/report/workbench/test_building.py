"""Whole paths built on the page. The expected S-parameters are those of the examples' own files."""

import browser
import pytest
import skrf
from building_page import FORM, BuildingPage
from paths import EXAMPLES
from selenium.webdriver import ActionChains, Keys

import hfpath as hf

# The smallest label of the diagram that is shown, in pixels of the screen.
SMALLEST_LABEL = """
const labels = [...document.querySelectorAll("#diagram text")];
const shown = labels.filter((text) => getComputedStyle(text).visibility === "visible");
const size = (text) => parseFloat(getComputedStyle(text).fontSize) * text.getScreenCTM().a;
return Math.min(99, ...shown.map(size));
"""
IN_SIGHT = """
const [inner, outer] = ["#diagram .chosen", "#diagram"].map(
  (selector) => document.querySelector(selector).getBoundingClientRect());
return inner.left >= outer.left && inner.right <= outer.right
  && inner.top >= outer.top && inner.bottom <= outer.bottom;
"""


@pytest.fixture
def new_page(chromium, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with hf.view(browser=False, block=False) as workbench:
        page = BuildingPage(chromium, workbench.url)
        page.resize(1366, 768)
        yield page
        assert chromium.get_log("browser") == []
        chromium.get("about:blank")


@pytest.fixture(scope="module")
def chromium(tmp_path_factory):
    with browser.start(tmp_path_factory.mktemp("profile")) as driver:
        yield driver


def assert_as_example(cli, built, example, *flags):
    networks = []
    for file in (built, EXAMPLES / example):
        out = built.parent / f"{file.stem}-{len(flags)}"
        cli("simulate", file, "--engine", "native", "--no-netlist", "-o", out, *flags)
        networks.append(skrf.Network(next(out.glob("*.s?p"))))
    assert networks[0].frequency == networks[1].frequency
    assert networks[0].s.shape == networks[1].s.shape
    assert abs(networks[0].s - networks[1].s).max() < 1e-9


def test_the_books_example_5_2_is_built_from_a_new_path(new_page, cli, tmp_path):
    page = new_page
    page.start_from(1)
    page.pick(line="west-east")
    line = {"tower": "110 kV triangular", "conductor": "AC 185/43", "length": "45"}
    page.act("change", line | {"earth-permittivity": ""})
    page.act("rename", {"site:west": "A", "site:east": "C"})
    spur = {"name": "spur", "to": "D", "length": "7.5", "trap": "trap", "trapped": "B"}
    page.add("along branch", spur | {"distance": "15"})
    page.add("inside station")
    page.pick(line="tee-C")
    page.add("along station", {"distance": "12", "name": "B", "1.at": "B1", "2.at": "B2"})
    page.add("inside bypass", {"coax-length": "40"})
    page.pick(element="rx")
    page.type("rx.coax-length", "200")
    page.choose("#item", "sweep:sweep")
    page.type("sweep.points", "1001")
    page.save_as("built")
    assert_as_example(cli, tmp_path / "built.xml", "book-5-2.xml")


def test_the_230_kv_channel_is_built_from_a_new_path(new_page, cli, tmp_path):
    page = new_page
    page.start_from(2)
    page.pick(line="west-east")
    page.act("change", {"tower": "230 kV H-frame", "length": "60", "earth-permittivity": ""})
    page.add("inside hybrid", {"id": "H", "kind": "skewed", "band": ""})
    page.pick(element="tx")
    page.type("tx.coax-length", "500")
    for coupling, end in (("tx", "west"), ("rx", "east")):
        page.pick(element=coupling)
        page.add("inside hybrid", {"use": "H", "1.name": f"{end}-tx", "2.name": f"{end}-rx"})
    page.listed("sweep:sweep")
    page.act("change", {"start": "145", "stop": "155", "points": "101"})
    page.listed("trap:trap")
    page.act("change", {"id": "LT", "frequency": "150"})
    page.listed("filter:tuner")
    tuner = {"line-impedance": "400", "drain-coil": "10 mH", "stray-capacitance": "200 pF"}
    page.act("change", tuner | {"frequency": "150"})
    page.listed("channel:trip")
    page.act("change", {"band": "148.7-149.3 kHz"})
    page.add("inside state", {"name": "earthed"})
    page.listed("state:earthed")
    for _ in ("east", "west"):
        page.add("inside switch")
    page.save_as("built")
    for flags in ((), ("--state", "earthed")):
        assert_as_example(cli, tmp_path / "built.xml", "fsk-230kv.xml", *flags)


def test_a_large_diagram_pans_zooms_and_stays_legible(chromium):
    with hf.view(EXAMPLES / "network.xml", browser=False, block=False) as workbench:
        page = BuildingPage(chromium, workbench.url)
        page.resize(1366, 768)
        diagram, run = page.find("#diagram"), chromium.execute_script
        page.choose("#item", "coupling:D-C")
        assert run(IN_SIGHT) and 11 <= run(SMALLEST_LABEL) < 99
        page.choose("#item", "coupling:A-B")
        ActionChains(chromium).drag_and_drop_by_offset(diagram, -150, 0).perform()
        assert diagram.get_property("scrollLeft") >= 150
        assert page.find("#subject").text == "A-B (coupling)"  # a drag chooses nothing
        width = diagram.get_property("scrollWidth")
        diagram.send_keys("+")
        assert diagram.get_property("scrollWidth") > 1.2 * width
        page.click("#zoom-whole")
        assert diagram.get_property("scrollWidth") == diagram.get_property("clientWidth")
        assert run(SMALLEST_LABEL) >= 11
        chromium.get("about:blank")


def test_the_basic_steps_in_firefox(tmp_path, monkeypatch):
    import firefox  # its driver is slow to load, and only this test needs it

    monkeypatch.chdir(tmp_path)
    with hf.view(browser=False, block=False) as workbench, firefox.start(tmp_path) as driver:
        page = BuildingPage(driver, workbench.url)
        page.start_from(1)
        page.pick(line="west-east")
        page.type("west-east.length", "50")
        page.add("along branch", {"distance": "20"})
        page.pick(site="tee")
        page.act("rename", {"site:tee": "tap"})
        page.pick(element="rx")
        page.find("#diagram").send_keys(Keys.DELETE)
        assert "Channel 'speech' goes with it." in page.appeared(FORM).text
        page.fill({})
        assert len(workbench.path.ports) == 1
        page.click("#undo")
        page.save_as("built")
        assert driver.execute_script(SMALLEST_LABEL) >= 11 and page.all(".chart .curves path")
    saved = hf.load(tmp_path / "built.xml")
    lengths = {line.name: line.length for line in saved.lines}
    assert lengths == {"west-tap": 20e3, "tap-east": 30e3, "tap-far end": 5e3}
    assert [port.name for port in saved.ports] == ["tx", "rx"]
