"""The report in a real browser."""

import base64
import re
from importlib import resources

import browser
import numpy as np
import pytest
from paths import EXAMPLES, example_paths, line, loaded_ends, port, sweep
from report_pages import (
    ODD_NAMES,
    meshed_network,
    odd_result,
    random_tree,
    series_resistor,
    terminal,
    written,
)
from selenium.webdriver import ActionChains

import hfpath
from hfpath.report.diagram.cross_sections import cross_sections
from hfpath.report.diagram.one_line import diagram_panels
from hfpath.report.plots.charts import Axis, Chart, Curve, Panel


@pytest.fixture(scope="module")
def chromium(tmp_path_factory):
    driver = browser.start(tmp_path_factory.mktemp("profile"))
    yield driver
    driver.quit()


@pytest.fixture
def visit(chromium):
    """Open a page. Afterwards it must have asked for nothing else and logged nothing."""
    browser.requests(chromium)
    chromium.get_log("browser")
    opened = []

    def open_page(file):
        opened.append(file.as_uri())
        chromium.get(opened[-1])
        return chromium

    yield open_page
    assert chromium.get_log("browser") == []
    assert browser.requests(chromium) == opened


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    result = hfpath.simulate(hfpath.load(EXAMPLES / "book-5-1.xml"), engine="native")
    return result, written(result, tmp_path_factory.mktemp("example"))


def find(driver, plot, selector):
    found = driver.find_element("css selector", f"#plot-{plot} {selector}")
    driver.execute_script("arguments[0].scrollIntoView({block: 'center'})", found)
    return found


def ticks(driver, plot, axis):
    """The values along an axis, and where they stand."""
    script = """return [...document.querySelectorAll(arguments[0])]
        .map(text => [text.textContent, +text.getAttribute(arguments[1])])"""
    found = driver.execute_script(script, f"#plot-{plot} .marks .{axis}", axis)
    return [float(text.replace("−", "-")) for text, _ in found], [at for _, at in found]


def drawn(driver, plot):
    """The first curve as a reader would take it off the axes: kHz and values."""
    outline = find(driver, plot, ".curves .line").get_attribute("d")
    x, y = np.array(outline[1:].split(), float).reshape(-1, 2).T
    scales = (np.polyfit(*ticks(driver, plot, axis)[::-1], 1) for axis in "xy")
    return np.polyval(next(scales), x), np.polyval(next(scales), y + 4)  # text sits 4 below


def drag(driver, plot, start, stop, rise=0):
    frame = find(driver, plot, ".frame")
    width = frame.rect["width"]
    actions = ActionChains(driver, duration=0)
    actions.move_to_element_with_offset(frame, round((start - 0.5) * width), 0).click_and_hold()
    actions.move_by_offset(round((stop - start) * width), -rise).release().perform()


def test_dragging_zooms_every_plot_to_the_true_points_and_a_double_click_returns(visit, example):
    result, file = example
    driver = visit(file)
    whole = [ticks(driver, "attenuation", axis)[0] for axis in "xy"]
    drag(driver, "attenuation", 0.4, 0.5)
    for plot, curve in (
        ("attenuation", result.attenuation_db()),
        ("group-delay", result.group_delay() * 1e6),
    ):
        kilohertz, values = drawn(driver, plot)
        assert (kilohertz[0], kilohertz[-1]) == pytest.approx((140, 150), abs=0.35)
        assert np.diff(kilohertz) == pytest.approx(0.1, abs=0.002)
        expected = curve[np.round((kilohertz - 100) / 0.1).astype(int)]
        assert values == pytest.approx(expected, abs=0.002 * np.ptp(curve))
    ActionChains(driver).double_click(find(driver, "attenuation", ".frame")).perform()
    assert [ticks(driver, "attenuation", axis)[0] for axis in "xy"] == whole


def test_a_box_zooms_the_levels_too(visit, example):
    driver = visit(example[1])
    before = np.ptp(ticks(driver, "attenuation", "y")[0])
    drag(driver, "attenuation", 0.1, 0.9, rise=50)
    assert np.ptp(ticks(driver, "attenuation", "y")[0]) < before / 4


def test_buttons_zoom_and_move_within_the_sweep(visit, example):
    driver = visit(example[1])
    for way, band in (
        ("in", (125, 175)),
        ("right", (145, 195)),
        ("right", (150, 200)),
        ("out", (100, 200)),
    ):
        find(driver, "return-loss", f"[data-move={way}]").click()
        values = ticks(driver, "impedance", "x")[0]
        assert (values[0], values[-1]) == band


def test_hiding_the_estimate_gives_its_room_to_the_simulation(visit, example):
    driver = visit(example[1])
    for place in (4, 5):
        find(driver, "attenuation", f".legend button:nth-child({place})").click()
    assert max(ticks(driver, "attenuation", "y")[0]) < 12.8  # the estimate's least value
    assert not find(driver, "attenuation", ".curves g:nth-child(4)").is_displayed()


def test_a_band_stays_as_tall_as_the_plot_and_takes_no_room_when_zoomed(visit, solved, tmp_path):
    channel = '<channel level="30 dBm" band="148-152 kHz"/>'
    driver = visit(written(solved(series_resistor() + channel), tmp_path, netlist=False))
    find(driver, "attenuation", "[data-move=in]").click()
    band, frame = (find(driver, "attenuation", each).rect for each in (".area", ".frame"))
    assert band["height"] == pytest.approx(frame["height"], abs=2)
    assert band["width"] == pytest.approx(frame["width"] * 4 / 50, abs=2)
    levels = driver.find_elements("css selector", "#plot-attenuation .y")
    assert all(abs(float(each.text) - 3.522) < 0.01 for each in levels)


def test_the_read_out_gives_the_value_under_the_pointer(visit, example):
    result, file = example
    driver = visit(file)
    ActionChains(driver).move_to_element(find(driver, "attenuation", ".frame")).perform()
    text = find(driver, "attenuation", ".readout").text
    kilohertz = float(text.split()[0])
    shown = dict(re.findall(r"(.+): ([\d.]+)", text))
    assert kilohertz == pytest.approx(150, abs=0.25)
    expected = np.interp(kilohertz * 1e3, result.frequency, result.attenuation_db())
    assert float(shown["simulated"]) == pytest.approx(expected, abs=1e-3)
    assert float(shown["estimate (5.1)"]) == pytest.approx(13.558, abs=0.01)  # book, example 5.1


def test_the_plots_are_whole_without_scripts(chromium, visit, example):
    result, file = example
    chromium.execute_cdp_cmd("Emulation.setScriptExecutionDisabled", {"value": True})
    try:
        driver = visit(file)
    finally:
        chromium.execute_cdp_cmd("Emulation.setScriptExecutionDisabled", {"value": False})
    assert not find(driver, "attenuation", ".tools").is_displayed()
    kilohertz, values = drawn(driver, "attenuation")
    assert kilohertz == pytest.approx(result.frequency / 1e3, abs=0.01)
    assert values == pytest.approx(result.attenuation_db(), abs=0.005)


def test_it_prints_on_a_few_pages_with_nothing_off_the_paper(visit, example):
    driver = visit(example[1])
    printed = driver.execute_cdp_cmd("Page.printToPDF", {"paperWidth": 8.27, "paperHeight": 11.69})
    assert 3 <= len(re.findall(rb"/Type /Page\b", base64.b64decode(printed["data"]))) <= 6
    driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "print"})
    try:
        overflow = driver.execute_script(
            "document.body.style.width = '182mm';"
            "return document.body.scrollWidth - document.body.clientWidth"
        )
        assert not find(driver, "attenuation", ".tools").is_displayed()
    finally:
        driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": ""})
    assert overflow == 0


def test_awkward_names_stay_text(visit, tmp_path):
    result = odd_result(tmp_path)
    driver = visit(written(result, tmp_path, overlays=dict.fromkeys(ODD_NAMES, result)))
    ActionChains(driver).move_to_element(find(driver, "attenuation", ".frame")).perform()
    for place in ("#plot-attenuation .readout", "#plot-attenuation .legend", "#values"):
        text = driver.find_element("css selector", place).text
        assert all(name in text for name in ODD_NAMES)
    assert ODD_NAMES[0] in driver.find_element("css selector", ".diagram").text
    assert driver.title.startswith(f"{ODD_NAMES[4]}, state {ODD_NAMES[3]}")
    assert len(driver.find_elements("css selector", "script")) == 2
    assert not driver.find_elements("css selector", "img")


@pytest.mark.parametrize(
    "body",
    [
        series_resistor(points=1),
        series_resistor(points=100_001, scale="log"),
        sweep(points=3) + line() + '<port name="only" at="west.B" z0="450 ohm"/>',
        sweep(10, 1000, 501).replace("/>", ' scale="log"/>') + line() + loaded_ends(),
    ],
    ids=["one point", "most points", "one port", "logarithmic"],
)
def test_unusual_results_zoom_too(visit, solved, tmp_path, body):
    driver = visit(written(solved(body), tmp_path))
    # A few points are the only ticks, so the axis is longer than their span.
    script = "return JSON.parse(document.getElementById('zoom-data').textContent).charts[0].range"
    before = np.ptp(driver.execute_script(script))
    drag(driver, "return-loss", 0.4, 0.6)
    assert 0 < np.ptp(ticks(driver, "return-loss", "x")[0]) < before / 4
    assert "NaN" not in find(driver, "return-loss", ".plot").get_attribute("outerHTML")


CLASHES = """
const clashes = [];
for (const panel of document.querySelectorAll(".diagram, .cross-section")) {
  const frame = panel.getBoundingClientRect();
  const labels = [...panel.querySelectorAll("text")]
    .map(t => [t.textContent, t.getBoundingClientRect()]);
  labels.forEach(([name, a], index) => {
    if (a.left < frame.left || a.right > frame.right) clashes.push(name);
    for (const [other, b] of labels.slice(index + 1)) {
      const across = Math.min(a.right, b.right) - Math.max(a.left, b.left);
      const down = Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);
      if (across > 0 && down > 4) clashes.push(`${name} | ${other}`);
    }
  });
}
return clashes;
"""


def crowded_sections():
    """Two lines far apart, with a slip in a height; and cables that touch."""
    wires = "".join(
        f'<wire name="{phase}{circuit if circuit > 1 else ""}" '
        f'x="{300 * (circuit > 2) + 3 * circuit + 0.1 * n} m" '
        f'height="{200 if (circuit, n) == (1, 0) else 20 + 0.5 * n} m" sag="{circuit} m" '
        'conductor="AC 185/29"/>'
        for circuit in range(1, 5)
        for n, phase in enumerate("ABC")
    )
    cable = """<cable from="east" to="b" type="110 kV XLPE 630" length="1 km" layout="trefoil"
        spacing="0.08 m" depth="3 m" earth="100 ohm*m"/>"""
    tower = f'<tower id="crowded">{wires}</tower>'
    return sweep() + tower + line(tower="crowded") + cable + port("p", "west.A")


def test_no_labels_overlap_in_any_drawing(visit, describe, tmp_path):
    paths = [hfpath.load(file) for file in example_paths()]
    paths += [hfpath.load(path.files[0], state=state) for path in paths for state in path.states]
    trees = [terminal(random_tree(seed, 12 * seed)) for seed in (1, 2, 3)]
    hard = (terminal(), *trees, meshed_network(), crowded_sections())
    paths += [hfpath.load(describe(body)) for body in hard]
    panels = [panel for path in paths for panel in diagram_panels(path)]
    sections = {svg for path in paths for _, svg in cross_sections(path)}
    file = tmp_path / "diagrams.html"
    style = (resources.files("hfpath.report.html") / "assets/page.css").read_text("utf-8")
    head = f'<meta charset="utf-8"><style>{style}</style>'
    file.write_text(head + "".join([*panels, *sections]), encoding="utf-8")
    assert len(panels) >= len(paths) > len(sections) > 10
    assert visit(file).execute_script(CLASHES) == []


def test_the_legend_has_each_label_once_and_a_key_hides_all_its_curves(
    visit, example, tmp_path, monkeypatch
):
    x = np.array([100.0, 200.0])
    curves = [Curve(label, x, x + n) for n, label in enumerate(["twin", "", "single", "twin"])]
    chart = Chart("made", "Made", Axis("Frequency, kHz"), [Panel(Axis("Loss, dB"), curves)])
    monkeypatch.setattr("hfpath.report.html.page.result_charts", lambda *_: [chart])
    driver = visit(written(example[0], tmp_path))
    keys = driver.find_elements("css selector", "#plot-made .legend button")
    assert [key.text for key in keys] == ["twin", "single"]
    find(driver, "made", ".legend button").click()
    groups = driver.find_elements("css selector", "#plot-made .curves > g")
    assert [group.is_displayed() for group in groups] == [False, True, True, False]
    ActionChains(driver, duration=0).move_to_element(find(driver, "made", ".frame")).perform()
    assert re.findall(r"(.*):", find(driver, "made", ".readout").text) == ["single"]
