"""The picker, the tables and imported lines in Chromium, worked as a user works them."""

import shutil

import browser
import pytest
from paths import EXAMPLES
from selenium.webdriver import ActionChains, Keys
from workbench_page import WorkbenchPage

import hfpath as hf


@pytest.fixture
def opened(tmp_path):
    file = shutil.copy(EXAMPLES / "fsk-230kv.xml", tmp_path / "p.xml")
    workbench = hf.view(file, browser=False, block=False)
    with workbench, browser.start(tmp_path / "profile") as driver:
        yield WorkbenchPage(driver, workbench.url), file
        assert driver.get_log("browser") == []


def test_a_tower_a_conductor_a_trap_and_a_schedule(opened):
    page, file = opened

    def keys(*typed):
        ActionChains(page.driver).send_keys(*typed).perform()

    def enter(selector, text, end=Keys.TAB):
        page.until(lambda: page.all(selector))
        page.find(selector).send_keys(Keys.CONTROL, "a", Keys.NULL, text, end)
        page.settle()

    def closed():
        page.until(lambda: not page.all("dialog[open]"))
        page.settle()

    page.choose("#item", "tower:230 kV H-frame")
    enter('#rows [name="x 0"]', "-7")
    page.click('#rows [name="Add ground wire"]')
    page.click('#rows [name="remove 3"]')
    page.find('[data-address="230 kV H-frame.conductor"] .pick').click()
    keys("795 ACSR 45/7", Keys.ENTER)
    closed()

    page.choose("#item", "coupling:W")
    page.find('[data-address="W.trap"] .pick').click()
    page.find('.picker [name="new"]').click()
    enter('.definition [name="id"]', "wide")
    enter('.definition [name="inductance"]', "0.5")
    enter('.definition [name="band"]', "100-200", Keys.ENTER)
    closed()

    page.choose("#item", "trap:wide")
    page.click('#rows [name^="List"]')
    page.click('#rows [name="Add resistor"]')
    keys("line", Keys.TAB, "bus", Keys.TAB)
    page.until(lambda: "'value' is empty" in page.find("#rows .refusal").text)
    keys("9000", Keys.ENTER)
    page.until(lambda: not page.find("#rows .refusal").is_displayed())

    route = file.with_name("spans.csv")
    route.write_text("length (m),owner\n300,us\n350,us\n")
    page.find("#line-file").send_keys(str(route))
    page.until(lambda: page.all(".schedule"))
    page.find(".schedule .primary").click()
    page.until(lambda: page.all(".imported"))
    assert "'owner'" in page.find(".imported").text
    keys(Keys.ENTER)
    closed()

    page.click("#save")
    page.until(lambda: "spans.csv" in file.read_text())
    path = hf.load(file)
    wires = path.lines[0].tower.wires
    assert [(wire.name, wire.x) for wire in wires] == [
        ("A", -7),
        ("B", 0),
        ("C", 6),
        ("G2", 3),
        ("G3", -0.5),
    ]
    assert (wires[0].conductor.name, path.lines[0].length) == ("Tern", 650)
    assert 'inductor name="L1" from="line" to="bus" value="500 uH"' in file.read_text()
    assert 'band="100-200 kHz"' in file.read_text()
    assert 9000 in [each.value for each in path.parameters() if each.owner == "W.trap"]
