"""The app in Chromium: its waits, its answers with a year's data, and its memory over runs and uploads.

python -m benchmarks.browser [waits] [answers] [runs] [uploads] (Linux)
"""

import re
import shutil
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import psutil
from playwright.sync_api import sync_playwright

from benchmarks.common import real, run_parts, table
from benchmarks.trials import ORDERS, SITE, STOCK
from sbsrs.app_files import SAMPLE
from sbsrs.search.runtime.warmup import warm_up
from tests.browser.driver import CHROMIUM_FLAGS, Visitor, serving

# The time from the next click or key to the end of the page run that it starts, on the browser's own clock.
_STOPWATCH = """() => { window.took = null; let start;
  const begin = () => start = performance.now(), app = document.querySelector('[data-test-script-state]');
  for (const kind of ['click', 'keydown']) addEventListener(kind, begin, {once: true, capture: true});
  new MutationObserver((_, self) => {
    if (!start || app.dataset.testScriptState != 'notRunning') return;
    window.took = performance.now() - start; self.disconnect();
  }).observe(app, {attributeFilter: ['data-test-script-state']}); }"""
_SHOWS = "([text, times]) => document.body.innerText.split(text).length > times"
_READING_MS = 3000  # a visitor reads the first page, while the server loads the search


def _timed(visitor: Any, action: Callable[..., None], *words: object) -> str:
    visitor.page.wait_for_timeout(1500)
    visitor.page.evaluate(_STOPWATCH)
    action(*words)
    return f"{visitor.page.wait_for_function('window.took').json_value() / 1000:.2f} s"


def _until(visitor: Any, button: str, ready: Any) -> str:
    """From a click until `ready` is on the page. The browser looks at every frame, where Playwright would pause."""
    visitor.page.wait_for_timeout(1500)
    target = visitor.page.get_by_role("button", name=re.compile(f"{button}$")).last
    target.hover()
    started = time.perf_counter()
    target.click()
    visitor.page.wait_for_function(_SHOWS, arg=ready, polling=100)
    return f"{time.perf_counter() - started:.1f} s"


def _waits(browser: Any, address: str) -> Iterator[list[str]]:
    visitor = Visitor(browser, address)
    visitor.page.wait_for_timeout(_READING_MS)
    yield ["The sample, from the click to the proved result", _until(visitor, "Run the sample", ["See the plan", 1])]
    visitor.go("Trade-offs")
    yield ["The sample, all three tables", _until(visitor, "Compare settings and plans", ["Plan with these", 3])]
    visitor.press("Stop")
    visitor.page.context.close()
    if not real(ORDERS.name):
        return
    visitor = Visitor(browser, f"{address}/Orders")
    visitor.upload(ORDERS)
    visitor.sees(f"{ORDERS.name}: ")
    visitor.go("Site")
    visitor.upload(STOCK)
    visitor.tab("Site file")
    visitor.upload(SITE)
    visitor.tab("Controller")
    visitor.click("The controller: each machine takes whatever is ready (usual)")
    visitor.go("Optimize")
    yield ["retail_site, Run", _until(visitor, "Run", ["See the plan", 1])]
    for label, value, usual in (("Shuttles per aisle", 3, 4), ("Batch window", 30, 60)):
        yield [f"retail_site, a what-if: {label.lower()}", _timed(visitor, visitor.type, label, value)]
        visitor.sees("Last plan")
        visitor.type(label, usual)
    visitor.go("Trade-offs")
    yield ["retail_site, the N^GMax table", _until(visitor, "Compare settings and plans", ["Plan with these", 1])]


def _answers(browser: Any, address: str) -> Iterator[list[str]]:
    started = time.perf_counter()
    page = browser.new_page()
    page.goto(address)
    page.get_by_text("Run the sample").wait_for()
    yield ["First page of a fresh server", f"{time.perf_counter() - started:.1f} s"]
    page.close()
    if not (year := real("retail_year.csv.gz")):
        return
    visitor = Visitor(browser, f"{address}/Orders")
    visitor.load(year)
    visitor.press("Run")
    visitor.sees("See the plan")
    for name in ("Orders", "Trade-offs", "Runs", "Plan"):
        yield [f"Switch to {name}", _timed(visitor, visitor.go, name)]
    yield ["Recolour the rack", _timed(visitor, visitor.click, "Fill")]
    yield ["Find a good", _timed(visitor, visitor.type, "Find a good", "lantern")]
    yield ["Open the batch timeline", _timed(visitor, visitor.click, "Batch timeline")]
    yield ["Switch to Optimize", _timed(visitor, visitor.go, "Optimize")]
    yield ["Change the batch window", _timed(visitor, visitor.type, "Batch window", 30)]


def _server_memory() -> str:
    server = next(child for child in psutil.Process().children() if "app" in child.cmdline())
    return f"{server.memory_info().rss / 2**20:,.0f} MB"


def _uploads(browser: Any, address: str) -> Iterator[list[str]]:
    """One visitor uploads the year again and again."""
    if not (year := real("retail_year.csv.gz")):
        return
    visitor = Visitor(browser, f"{address}/Orders")
    for upload in range(1, 21):
        name = f"year_{upload}.csv.gz"
        visitor.upload({"name": name, "mimeType": "application/gzip", "buffer": year.read_bytes()})
        visitor.sees(f"{name}: ")
        yield [str(upload), _server_memory()]


def _memory(browser: Any, address: str) -> Iterator[list[str]]:
    """Ten visitors, one after the other, each upload a file, run it with five windows, and leave."""
    for visit in range(10):
        visitor = Visitor(browser, f"{address}/Orders")
        visitor.load(SAMPLE)
        for run in range(5):
            visitor.type("Batch window", 100 + 5 * visit + run)
            visitor.sees("Out of date" if run else "Check the settings")
            visitor.press("Run")
            visitor.page.get_by_text("Out of date").wait_for(state="detached")
            visitor.sees("See the plan")
        visitor.page.context.close()
        if visit % 2:
            yield [str(5 * visit + 5), _server_memory()]


def _part(header: list[str], rows: Callable[[Any, str], Iterator[list[str]]]) -> None:
    warm_up()
    with sync_playwright() as driver, tempfile.TemporaryDirectory() as folder, serving(Path(folder)) as address:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"), args=CHROMIUM_FLAGS)
        table(header, rows(browser, address))


PARTS = {
    "waits": lambda: _part(["Under dispatch", "Wait"], _waits),
    "answers": lambda: _part(["Action", "Answer"], _answers),
    "runs": lambda: _part(["Runs", "Server memory"], _memory),
    "uploads": lambda: _part(["Uploads of the year", "Server memory"], _uploads),
}

if __name__ == "__main__":
    run_parts(PARTS, __doc__)
