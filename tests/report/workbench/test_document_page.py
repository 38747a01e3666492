"""Undo, saving and recovery in Chromium, with mouse and keyboard."""

import browser
from paths import EXAMPLES
from selenium.webdriver import ActionChains, Keys
from workbench_page import WorkbenchPage

import hfpath as hf


def test_work_is_undone_recovered_and_saved(tmp_path, monkeypatch):
    monkeypatch.setenv("HFPATH_CACHE", str(tmp_path / "cache"))
    file, text = tmp_path / "p.xml", (EXAMPLES / "book-5-2.xml").read_text().replace("1001", "51")
    file.write_text(text)

    def length():
        return page.field("spur.length").get_attribute("value")

    def press(*keys):
        page.driver.switch_to.active_element.send_keys(*keys)
        page.settle()

    with browser.start(tmp_path / "profile") as driver:
        with hf.view(file, browser=False, block=False) as workbench:
            page = WorkbenchPage(driver, workbench.url)
            page.choose("#item", "branch:spur")
            drag = ActionChains(driver, 0).click_and_hold(page.field("spur.length", "[type=range]"))
            drag.move_by_offset(8, 0).pause(0.3).move_by_offset(8, 0).release().perform()
            page.settle()
            dragged = length()
            press(Keys.CONTROL, "z")
            assert length() == "7.5 km" != dragged and workbench.path == hf.load(file)
            press(Keys.CONTROL, "y")
            assert length() == dragged
            page.type("spur.length", "9")
            driver.refresh()
            page.settle()
            assert length() == "9 km" and "not saved" in page.find("#file-name").text
        assert file.read_text() == text

        with hf.view(file, browser=False, block=False) as workbench:
            page = WorkbenchPage(driver, workbench.url)
            page.until(lambda: page.all(".restore"))[0].click()
            page.until(lambda: "is back" in page.find("#notice").text)
            page.choose("#item", "branch:spur")
            # Ctrl-S also takes what has been typed and not yet entered.
            page.field("spur.earth").send_keys(
                Keys.CONTROL, "a", Keys.NULL, "50", Keys.CONTROL, "s"
            )
            page.until(lambda: "Saved p.xml" in page.find("#notice").text)
            saved = text.replace("7.5 km", "9 km").replace('"100 ohm*m" trap', '"50 ohm*m" trap')
            assert file.read_text() == saved

            page.click("#save-as")
            page.until(lambda: page.all(".file-dialog"))
            press("second", Keys.ENTER)
            page.until(lambda: not page.all("dialog[open]"))
            assert (tmp_path / "second.xml").read_text() == saved
            page.click("#open")
            page.until(lambda: page.all(".file-dialog"))
            press("p.xml", Keys.ENTER)
            page.until(lambda: page.find("#file-name").text == "p.xml: saved")
