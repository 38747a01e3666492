"""A trap's new value and a new branch on the workbench's page. Needs Chromium."""

from __future__ import annotations

import statistics
import sys
import time
from collections.abc import Iterable
from pathlib import Path

import psutil

import hfpath as hf
from benchmarks.measuring import CHECKOUT, Row, fastest, module

EXAMPLE = CHECKOUT / "examples" / "book-5-2.xml"
PART = "tx.trap.C1"
CHANGES, BRANCHES = 20, 9

# The milliseconds from each move of a slider, or click of a button, to the frame after its curve.
_TIMED = """
const [control, count, done] = arguments, curves = document.getElementById("curves"), spent = [];
const current = () => new Promise((go) => {
  const watcher = new MutationObserver(() => {
    if (curves.getAttribute("aria-busy") === "false") watcher.disconnect(), go();
  });
  watcher.observe(curves, {attributes: true});
});
(async () => {
  for (let step = 0; step < count; step++) {
    const start = performance.now(), drawn = current();
    if (control.type === "range") control.stepUp(3), control.dispatchEvent(new Event("input"));
    else control.click();
    await drawn;
    await new Promise((go) => requestAnimationFrame(() => setTimeout(go)));
    spent.push(performance.now() - start);
  }
  done(spent);
})();
"""


def _browser_cpu(pid: int) -> float:
    return sum(sum(each.cpu_times()[:2]) for each in psutil.Process(pid).children(recursive=True))


def measure(folder: Path) -> Iterable[Row]:
    sys.path.append(str(CHECKOUT / "tests"))
    import browser
    from building_page import FORM, BuildingPage

    flags = ("--engine", "native", "--no-netlist")
    command = fastest(module("hfpath", "simulate", EXAMPLE, *flags), folder, cached=True)
    with (
        hf.view(EXAMPLE, browser=False, block=False) as workbench,
        browser.start(folder / "profile") as driver,
    ):
        page, pid = BuildingPage(driver, workbench.url), driver.service.process.pid
        page.resize(1366, 768)
        page.choose("#item", f"place:{PART.rpartition('.')[0]}")
        slider = page.field(PART, '[type="range"]')
        driver.execute_async_script(_TIMED, slider, 3)  # by now the browser has finished starting
        server, drawing = time.process_time(), _browser_cpu(pid)
        wall = statistics.median(driver.execute_async_script(_TIMED, slider, CHANGES)) / 1e3
        server = (time.process_time() - server) / CHANGES
        drawing = (_browser_cpu(pid) - drawing) / CHANGES
        seen = set(page.drag_quickly(PART))
        branches, branch_cpu = [], 0.0
        for _ in range(BRANCHES):
            page.choose("#item", "line:B2-C")
            page.act("add")
            page.appeared('.additions [value^="along branch "]').click()
            add = page.appeared(f"{FORM} .primary")
            branch_cpu -= time.process_time() + _browser_cpu(pid)
            branches += driver.execute_async_script(_TIMED, add, 1)
            branch_cpu += time.process_time() + _browser_cpu(pid)
            page.gone("dialog")
            page.click("#undo")
    branch_cpu /= BRANCHES
    note = f"hfpath {server:.3g} s and Chromium {drawing:.3g} s of CPU; simulate: {command}"
    share = (server + drawing) / command.cpu
    yield Row("a trap's new value on the screen, against simulate", share, "times", 0.1, note=note)
    yield Row("the same by the wall clock", wall / command.wall, "times", note=f"{wall:.3g} s")
    note = f"{branch_cpu:.3g} s of CPU; {statistics.median(branches) / 1e3:.3g} s by the wall clock"
    share = branch_cpu / (server + drawing)
    yield Row("an added branch on the screen, against a new value", share, "times", 2, note=note)
    stale = 0
    for text, level in seen:
        exact = hf.simulate(hf.load(EXAMPLE, values={PART: text}), engine="native")
        stale += abs(level - exact.attenuation_db()[500]) > 1e-5
    yield Row("stale curves shown as current in a fast drag", stale, "", 0, note=f"of {len(seen)}")
