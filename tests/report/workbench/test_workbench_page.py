"""The page in Chromium. Expected curves are those of the commands, for the same values."""

import os
import shutil

import browser
import numpy as np
import pytest
from paths import EXAMPLES
from selenium.webdriver import ActionChains, Keys
from workbench_page import WorkbenchPage

import hfpath as hf

SINGLE = {"rtol": 2e-7}  # the page holds a curve's levels in single precision
BRIDGE = EXAMPLES / "trap-bridge-synthetic.csv"


@pytest.fixture(scope="module")
def chromium(tmp_path_factory):
    with browser.start(tmp_path_factory.mktemp("profile")) as driver:
        yield driver


@pytest.fixture
def visit(chromium):
    """Open a file's workbench. The page must ask no other server, and log nothing."""
    opened = []

    def open_page(file):
        opened.append(hf.view(file, browser=False, block=False))
        return WorkbenchPage(chromium, opened[0].url)

    browser.requests(chromium)
    yield open_page
    chromium.get("about:blank")
    with opened[0] as workbench:
        assert chromium.get_log("browser") == []
        asked = [url for url in browser.requests(chromium) if not url.startswith(("blob", "data"))]
        assert asked and all(url.startswith(workbench.url) for url in asked)


@pytest.fixture
def example(tmp_path):
    return shutil.copy(EXAMPLES / "book-5-2.xml", tmp_path / "p.xml")


def exact(file, state=None, **values):
    path = hf.load(file, state=state, values=values)
    return hf.simulate(path, engine="native").attenuation_db()


def test_a_value_and_a_state_give_the_commands_curves(visit, example, cli, tmp_path):
    page = visit(example)
    first = page.curves()["present"]
    page.click('#diagram [data-place="tx.trap"] text')
    page.click('#drawings [data-part="C1"]')
    ActionChains(page.driver).send_keys("3", Keys.ENTER).perform()  # the unit stays
    page.settle()
    assert np.array_equal(page.curves()["earlier"], first)
    page.choose("#state", "5.3")
    page.find('#diagram [data-element="D"]').send_keys(Keys.ENTER)
    page.settle()
    assert page.field("D.capacitance").get_attribute("value") == "5 nF"
    page.click('#diagram [data-line="spur"] text')
    assert page.all("#drawings [data-wire]")
    page.field("spur.length").send_keys(Keys.SHIFT, Keys.UP)
    page.settle()
    flags = ["--state", "5.3", "--set", "tx.trap.C1=3 nF", "--set", "spur.length=8.25 km"]
    said = cli("simulate", example, *flags, "--no-netlist", "-o", tmp_path, "--json").json
    for chart, key in (("attenuation", "attenuation_db"), ("return-loss", "port1_return_loss_db")):
        np.testing.assert_allclose(page.curves(chart)["present"], said[key], **SINGLE)

    page.find('[data-chart="attenuation"] [tabindex]').send_keys(Keys.RIGHT, "+")
    page.settle()
    legend = page.find('[data-chart="attenuation"] .legend').text
    assert "150.1 kHz" in legend and f"present {said['attenuation_db'][501]:.2f} dB" in legend
    assert len(page.curves()["present"]) < 510

    page.type("spur.length", "-2")
    assert "above zero" in page.find("#notice").text
    assert page.field("spur.length").get_attribute("value") == "8.25 km"
    page.field("spur.length").send_keys(Keys.CONTROL, "z")
    page.settle()
    assert page.field("spur.length").get_attribute("value") == "7.5 km"
    for selector in ("#whole", "#undo"):
        page.click(selector)
    page.choose("#state", "")
    assert np.array_equal(page.curves()["present"], first)


def test_a_fast_drag_never_shows_a_stale_curve_as_current(visit, example):
    page = visit(example)
    first = page.curves()["present"]
    page.choose("#item", "place:tx.trap")
    start = float(page.field("tx.trap.C1").get_attribute("value").split()[0])
    seen = page.drag_quickly("tx.trap.C1")
    assert float(seen[-1][0].split()[0]) == pytest.approx(start * 2**0.9, rel=1e-4)
    assert len(set(seen)) >= 4
    for text, level in set(seen):
        np.testing.assert_allclose(level, exact(example, **{"tx.trap.C1": text})[500], **SINGLE)
    assert np.array_equal(page.curves()["earlier"], first)

    page.click("#hold")
    held, slider = page.curves()["present"], '[data-address="tx.trap.L1"] [type="range"]'
    for thing, across in ((slider, -200), (".chart .frame", 100)):
        ActionChains(page.driver, 0).drag_and_drop_by_offset(page.find(thing), across, 0).perform()
        page.settle()
    assert page.field("tx.trap.L1").get_attribute("value") == "273.5 uH"
    assert 100 < len(page.curves()["present"]) < 400
    page.click("#whole")
    assert np.array_equal(page.curves()["earlier"], held)
    before = page.curves()["present"]
    page.driver.refresh()
    page.settle()
    assert np.array_equal(page.curves()["present"], before)


def test_dropped_files_are_drawn_and_fitted(visit, example):
    page = visit(example)
    page.choose("#item", "place:rx.trap")
    page.drop(BRIDGE.name, BRIDGE.read_bytes())
    read = hf.read_measurement(BRIDGE).impedance
    np.testing.assert_allclose(page.curves("file-1-1")[BRIDGE.name], read.real, **SINGLE)
    page.click("#tab-fit")
    page.until(lambda: page.all('[name="vary"]'))[0].send_keys("C2")
    page.find(".fit").click()
    page.until(page.find("#analysis-fit .take").is_displayed)
    assert "Most likely drifted: C2" in page.find("#analysis-fit .result").text
    designed = page.field("rx.trap.C2").get_attribute("value")
    page.click("#analysis-fit .take")
    assert "Taken over" in page.find("#analysis-fit .remark").text
    page.click("#tab-curves")
    fitted = page.field("rx.trap.C2").get_attribute("value")
    # The readings were made with C2 lower by a tenth.
    assert float(fitted.split()[0]) / float(designed.split()[0]) == pytest.approx(0.9, abs=0.01)
    page.click("#save")
    expected = exact(example)
    np.testing.assert_allclose(page.curves()["present"], expected, **SINGLE)
    page.click(".remove")

    page.drop("path.s2p", b"# kHz S DB R 75\n120 -9 0 -14 0 -14 0 -9 0\n130 -9 0 -15 0 -15 0 -9 0")
    np.testing.assert_allclose(page.curves()["path.s2p"], [14, 15], **SINGLE)
    page.click(".remove")
    page.drop("bare.csv", b"f,attenuation dB\n120,11\n130,12\n")
    assert "frequency_unit" in page.find(".file .refusal").text
    page.find('[name="frequency_unit"]').send_keys("kHz")
    assert list(page.until(lambda: page.curves().get("bare.csv", np.empty(0)).tolist())) == [11, 12]


def test_margins_follow_a_tuning_and_a_chart_is_saved(visit, tmp_path):
    file, saved = shutil.copy(EXAMPLES / "fsk-230kv.xml", tmp_path / "p.xml"), tmp_path / "saved"
    page, path = visit(file), hf.load(file)
    behaviour = {"behavior": "allow", "downloadPath": str(saved)}
    page.driver.execute_cdp_cmd("Browser.setDownloadBehavior", behaviour)

    def wait_for_margin(of):
        (worst,) = hf.network_budget(of, jobs=1).worst.values()
        current = "#margins:not(.outdated)"
        page.until(lambda: any(worst.verdict in each.text for each in page.all(current)))

    wait_for_margin(path)
    page.find(".chart .picture").send_keys(Keys.ENTER)
    page.settle()
    assert "M1" in page.find("#markers").text
    limit, export = page.all(".chart .export > summary")[:2]
    limit.click()
    page.find('[name="limits"]').send_keys("99,5", Keys.ENTER)
    page.settle()
    assert "Limit 99.5 dB: the present curve stays under it" in page.find(".chart .note").text
    export.click()
    page.find(".export[open] button:last-child").click()
    table = saved / "p-attenuation.csv"
    page.until(lambda: table.exists() and table.stat().st_size)
    written = np.loadtxt(table, delimiter=",", skiprows=1, encoding="utf-8")[:, 1]
    np.testing.assert_allclose(page.curves()["present"], written, **SINGLE)

    page.click("#tab-tune")
    page.until(lambda: page.all('[name="parts"]'))
    page.choose('[name="parts"]', "W.filter.L1")
    page.find('#analysis-tune [name="band"]').send_keys("140-142", Keys.ENTER)
    page.until(page.find("#analysis-tune .take").is_displayed)
    page.click("#analysis-tune .take")
    wait_for_margin(hf.tune(path, "W.filter.L1", band=(140e3, 142e3)).path)
    page.type("W.trap.C1", "4 nF")
    assert "Outdated" in page.find("#analysis-tune .remark").text
    assert not page.find("#analysis-tune .take").is_displayed()


def save(file, text):
    """As most editors do."""
    file.with_suffix(".new").write_text(text)
    os.replace(file.with_suffix(".new"), file)


def test_breaking_and_mending_the_description_or_what_it_includes(visit, example, tmp_path):
    text, types = example.read_text(), tmp_path / "types.xml"
    page = visit(example)
    first, error = page.curves()["present"], page.find("#error")
    save(example, text.replace('length="15 km"', 'length="15 kg"'))
    page.until(lambda: "p.xml:9" in error.text)
    assert np.array_equal(page.curves()["present"], first)
    included = text.replace("<sweep", '<include file="types.xml"/><sweep')
    save(example, included.replace("RK-75", "ours").replace('"1001"', '"11"'))
    page.until(lambda: "there is no file" in error.text)
    for loss in (2, 9):
        coax = f'<coax-type id="ours" loss="{loss} dB/km" at="100 kHz"/>'
        before = page.curves()["present"]
        save(types, f'<catalog version="1">{coax}</catalog>')
        page.until(lambda before=before: not np.array_equal(page.curves()["present"], before))
        page.settle()
        np.testing.assert_allclose(page.curves()["present"], exact(example), **SINGLE)
        assert np.array_equal(page.curves()["earlier"], before)
    assert not error.is_displayed()
    assert "too coarse" in page.find("#warnings").text


def test_the_check_and_every_download(visit, cli, tmp_path):
    file, saved = shutil.copy(EXAMPLES / "book-5-1.xml", tmp_path / "p.xml"), tmp_path / "saved"
    written, page = file.read_bytes(), visit(file)
    behaviour = {"behavior": "allow", "downloadPath": str(saved)}
    page.driver.execute_cdp_cmd("Browser.setDownloadBehavior", behaviour)
    page.choose("#item", "line:west-east")
    page.type("west-east.length", "50 km")
    page.find("#check").click()
    page.until(lambda: "ngspice" in page.curves())
    flags = ["--set", "west-east.length=50 km", "-o", tmp_path / "out", "--json"]
    said = cli("simulate", file, *flags).json
    np.testing.assert_allclose(page.curves()["ngspice"], said["attenuation_db"], **SINGLE)
    assert f"{said['distance']:.1e} in S" in page.find("#status").text
    names = ("p.cir", "p.s2p", "p.html")
    for button, name in zip(page.all("[data-download]"), names, strict=True):
        button.click()
        page.until(lambda name=name: (saved / name).exists() and (saved / name).stat().st_size)
    for name in names[:2]:
        assert (saved / name).read_text() == (tmp_path / "out" / name).read_text()
    assert "50 km" in (saved / "p.html").read_text(encoding="utf-8")
    assert file.read_bytes() == written
    page.type("west-east.length", "51 km")
    assert "ngspice" not in page.curves() and "ngspice" not in page.find("#status").text


def test_names_stay_text(visit, example):
    odd = "<script>alert(1)</script><img src=x>"
    escaped, text = odd.replace("<", "&lt;"), example.read_text()
    for number, name in enumerate(("Example 5.2", "tx", "5.3", "spur", "VZ")):
        text = text.replace(f'"{name}"', f'"{escaped}{number}"')
    example.write_text(text)
    page = visit(example)
    page.choose("#state", f"{odd}2")
    page.drop("<img src=x>.csv", f"f kHz,attenuation dB,{odd}\n120,11,1\n130,12,1\n".encode())
    page.type(f"{odd}3.trap.C1", odd)
    assert page.find("h1").text == f"{odd}0"
    for selector in ("#diagram", "#drawings", "#related", "#notice", ".chart h3"):
        assert "<script>" in page.find(selector).get_attribute("textContent"), selector
    assert not page.all("body script, img")
