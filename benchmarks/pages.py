"""What a client waits for in a browser, beside an empty Streamlit page with one chart.

python -m benchmarks.pages [ANALYSIS ...]
"""

import argparse
import statistics
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from playwright.sync_api import sync_playwright

import lanewise
from benchmarks.network_instances import generated
from lanewise import catalog
from tests.browser.driving import CHROMIUM_FLAGS, Server, Tab, chromium_path

_MOVES = 3
_EMPTY_PAGE = Path(__file__).parent / "peers" / "empty_page.py"

# Resolves in the first frame in which the page holds a new answer and has stopped running.
_REDRAWN = """([states, old]) => new Promise(resolve => {
    const look = () => {
        const box = document.querySelector(".lw-answer");
        const idle = document.querySelector('[data-test-script-state="notRunning"]');
        const isNew = box && states.includes(box.dataset.state) && box.textContent !== old;
        if (isNew && idle && document.querySelector(".js-plotly-plot")) resolve(true);
        else if (performance.now() > until) resolve(false);
        else requestAnimationFrame(look);
    };
    const until = performance.now() + 30000;
    look();
})"""

_PAN = """() => new Promise(resolve => {
    const frames = [];
    const note = (now) => { frames.push(now); pending = requestAnimationFrame(note); };
    let pending = requestAnimationFrame(note);
    window.map.once("moveend", () => { cancelAnimationFrame(pending); resolve(frames); });
    window.map.panBy([150, 80], { duration: 2 });
})"""


def _redrawn(tab: Any, old: str | None, *states: str) -> float:
    if not tab.page.evaluate(_REDRAWN, [states, old]):
        raise TimeoutError("No new answer with a chart came.")
    return time.monotonic()


def slider_seconds(tab: Any) -> tuple[float, float]:
    """From a key on the first slider to a first plan and to the final page, on unseen values."""
    firsts, finals = [], []
    for _ in range(_MOVES):
        old = tab.answer()
        tab.slider().focus()
        started = time.monotonic()
        tab.page.keyboard.press("ArrowRight")
        try:
            first = _redrawn(tab, old, "interim", "current")
            final = _redrawn(tab, old, "current")
        except TimeoutError:
            continue  # this move changes nothing, or leaves no plan to draw
        firsts.append(first - started)
        finals.append(final - started)
    return statistics.median(firsts), statistics.median(finals)


def start(
    browser: Any, home: Path, page: str, command: list[str] | None = None
) -> tuple[Any, float]:
    """A tab on a fresh server, and the seconds from the command to its first solved page."""
    started = time.monotonic()
    tab = Tab(browser, Server(home, command=command))
    tab.page.goto(f"{tab.server.address}/{page}")
    return tab, _redrawn(tab, None, "current") - started


def large_map(tab: Any, home: Path) -> str:
    instance = generated(30, 10_000)
    (home / "studies").mkdir(exist_ok=True)
    study = home / "studies" / "large.lanewise"
    lanewise.run("network", instance.tables, time_limit=5, out=study, **instance.settings)
    tab.page.goto(f"{tab.server.address}/network?study=large")
    tab.page.wait_for_selector(".lw-answer")
    started = time.monotonic()
    frame = tab.map()
    frame.evaluate("new Promise(done => requestAnimationFrame(() => setTimeout(done)))")
    drawn = time.monotonic() - started
    tab.settle()
    frames = frame.evaluate(_PAN)
    rate = 1000 * (len(frames) - 1) / (frames[-1] - frames[0])
    return (
        f"10,000 customers with flows: drawn in {drawn:.1f} s, pans at {rate:.0f} frames a second"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("analyses", nargs="*", default=[entry.name for entry in catalog.ENTRIES])
    names = parser.parse_args().analyses
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path(), args=CHROMIUM_FLAGS)
        empty = [sys.executable, "-m", "streamlit", "run", str(_EMPTY_PAGE), "--server.headless=1"]
        empty += ["--server.address=127.0.0.1", "--browser.gatherUsageStats=0", "--server.port"]
        tab, seconds = start(browser, Path(folder), "", empty)
        try:
            floor = slider_seconds(tab)[1]
        finally:
            tab.server.kill()
        print(f"{'empty page':18} start {seconds:.1f} s, slider {floor:.2f} s")
        tab, seconds = start(browser, Path(folder), "network")
        try:
            print(f"{'network':18} start {seconds:.1f} s")
            for name in names:
                tab.open(name)
                first, final = slider_seconds(tab)
                ending = f", search ends after {final:.1f} s" if final > first + 0.2 else ""
                print(f"{name:18} slider {first:.2f} s ({first / floor:.1f}×){ending}", flush=True)
            print(large_map(tab, Path(folder)))
        finally:
            tab.server.kill()


if __name__ == "__main__":
    main()
