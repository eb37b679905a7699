"""Start the dashboard on this machine, and use it as a planner does."""

import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from pathlib import Path
from urllib.parse import urlparse

from playwright.sync_api import expect

from lanewise import catalog

ROOT = Path(__file__).resolve().parents[2]
PATIENCE_MS = 120_000  # the first solve of an analysis may compile code
CHROMIUM_FLAGS = [
    "--disable-gpu",
    "--force-prefers-reduced-motion",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",  # nothing beyond this machine
    "--disable-background-networking",
    "--disable-component-update",
]
_POINT = """key => window.feature_group.at(-1).getLayers()
    .findLast(layer => layer.feature?.properties.key === key)"""
_PIXEL = f"key => window.map.latLngToContainerPoint(({_POINT})(key).getLatLng())"

expect.set_options(timeout=30_000)


def chromium_path():
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", "chrome")
    return os.environ.get("LANEWISE_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until_served(address, process):
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    for _ in range(1200):
        assert process.poll() is None, "the server ended before it served"
        try:
            return opener.open(address, timeout=2).close()
        except OSError:
            time.sleep(0.1)
    raise TimeoutError(address)


class Server:
    """`lanewise serve`, with its own data folder and log."""

    def __init__(self, home, port=None, command=None, **environment):
        self.command = command or [
            sys.executable,
            "-m",
            "lanewise",
            "serve",
            "--no-browser",
            "--port",
        ]
        self.home, self.port = Path(home), port or free_port()
        self.address = f"http://127.0.0.1:{self.port}"
        self.environment = {
            **os.environ,
            "PYTHONPATH": str(ROOT / "models"),
            "LANEWISE_HOME": str(home),
            **environment,
        }
        self.log = self.home / "server.log"
        self.start()

    def start(self):
        self.home.mkdir(parents=True, exist_ok=True)
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(
                [*self.command, str(self.port)],
                cwd=self.home,
                env=self.environment,
                stdout=log,
                stderr=log,
            )
        wait_until_served(f"{self.address}/_stcore/health", self.process)

    def kill(self):
        self.process.kill()
        self.process.wait()


def serve_script(script, home):
    """A server for one Streamlit script that uses parts of the pages."""
    (home / "app.py").write_text(script)
    options = ["--server.headless=true", "--browser.gatherUsageStats=false"]
    options += ["--server.address=127.0.0.1", "--server.port"]
    return Server(
        home,
        command=[sys.executable, "-m", "streamlit", "run", "app.py", *options],
        PYTHONPATH=os.pathsep.join(map(str, (ROOT, ROOT / "models"))),
    )


class Tab:
    """One browser tab, cut off from everything beyond this machine."""

    def __init__(self, browser, server, width=1366, height=768, **options):
        self.server = server
        self.context = browser.new_context(viewport={"width": width, "height": height}, **options)
        self.context.set_default_timeout(60_000)
        self.blocked = []
        self.context.on("request", self._note)
        self.page = self.context.new_page()

    def _note(self, request):
        if request.url.startswith("http") and urlparse(request.url).hostname != "127.0.0.1":
            self.blocked.append(request.url)

    def open(self, name):
        self.page.goto(f"{self.server.address}/{name}")
        return self.answer() if name.partition("?")[0] else None

    def go_to(self, subject, title):
        """Change page through the navigation, keeping the session."""
        self.page.get_by_test_id("stTopNavSection").filter(has_text=subject).last.click()
        self.page.get_by_role("menuitem", name=title).click()
        expect(self.page).to_have_title(f"{title} · Lanewise", timeout=PATIENCE_MS)
        return self.answer()

    def settle(self):
        """Wait until the page has stopped redrawing, and check that nothing broke."""
        for _ in range(2):
            self.page.wait_for_timeout(150)
            self.page.wait_for_selector(
                '[data-testid="stApp"][data-test-script-state="notRunning"]', timeout=PATIENCE_MS
            )
        broken = self.page.get_by_test_id("stException").count()
        assert not broken, self.server.log.read_text()[-4000:]

    def answer(self, other_than=None, containing=None):
        """The finished answer, once it differs from `other_than` or holds `containing`."""
        self.page.wait_for_function(
            """([old, wanted]) => {
                const box = document.querySelector('.lw-answer[data-state="current"]');
                if (document.querySelector('[data-testid="stException"]')) return true;
                return box && !box.closest('[data-stale="true"]') && box.textContent !== old
                    && box.textContent.includes(wanted ?? "");
            }""",
            arg=[other_than, containing],
            polling=100,
            timeout=PATIENCE_MS,
        )
        self.settle()
        return self.page.locator(".lw-answer").text_content()

    def show(self, tab):
        header = self.page.get_by_role("tab", name=tab, exact=True)
        if header.get_attribute("aria-selected") != "true":
            header.click()
        self.settle()

    def press(self, button):
        self.page.get_by_role("button", name=button, exact=True).locator(
            "visible=true"
        ).first.click()
        self.settle()

    def upload(self, *paths, table=None):
        self.show("Your data")
        if table:
            self.page.get_by_role("radio", name=table, exact=True).click()
            self.settle()
        self.page.locator('input[type="file"]').first.set_input_files([str(p) for p in paths])

    def slider(self, label=None):
        sliders = self.page.get_by_test_id("stSidebar").get_by_test_id("stSlider")
        return (sliders.filter(has_text=label) if label else sliders).first.get_by_role("slider")

    def slide(self, label=None, steps=1):
        """Move a slider, by default the first, with the arrow keys."""
        for _ in range(abs(steps)):
            self.slider(label).press("ArrowRight" if steps > 0 else "ArrowLeft")

    def setting(self, name):
        """A setting's box in the sidebar, with its group unfolded."""
        sidebar = self.page.get_by_test_id("stSidebar")
        box = sidebar.locator(f'[class*="st-key-setting-{name}-"] input').first
        if not box.count():
            setting = catalog.load(urlparse(self.page.url).path.strip("/")).settings[name]
            group = "Type exact values" if setting.slider else setting.group or "More settings"
            sidebar.locator("summary").get_by_text(group, exact=True).click()
            self.settle()
        return box

    def type_setting(self, name, value):
        box = self.setting(name)
        box.fill(str(value))
        box.press("Enter")
        self.settle()

    def edit_cells(self, row, column, values):
        """Type values down a column of the data editor, without waiting in between."""
        grid = self.page.get_by_test_id("data-grid-canvas").first
        grid.scroll_into_view_if_needed()
        box = grid.bounding_box()
        self.page.mouse.click(box["x"] + 60, box["y"] + 50)

        def press_at(across, down, key):
            # The grid drops a key that comes before it has focused the cell.
            expect(grid.get_by_test_id(f"glide-cell-{across + 1}-{down}")).to_be_focused()
            self.page.keyboard.press(key)

        for across in range(column):
            press_at(across, 0, "ArrowRight")
        for down in range(row):
            press_at(column, down, "ArrowDown")
        for down, value in enumerate(values, row):
            press_at(column, down, "Enter")
            self.page.locator("#portal textarea").fill(value)
            self.page.keyboard.press("Enter", delay=80)
            expect(self.page.locator("#portal textarea")).to_have_count(0)

    def map(self, index=0):
        """The frame of a map, once its layers are drawn."""
        frame = self.page.locator('iframe[title*="st_folium"]').nth(index).element_handle()
        frame.scroll_into_view_if_needed()
        frame = frame.content_frame()
        frame.wait_for_function("window.feature_group?.at(-1)?.getLayers().length > 0")
        return frame

    def point(self, key, index=0):
        """Move the pointer onto the map's point with this key, and return where that is."""
        for _ in range(50):  # a page's maps can appear in any order, so the first may yet change
            frame = self.map(index)
            self.settle()
            if frame.evaluate(f"key => !!({_POINT})(key)", key):
                break
        before = None
        for _ in range(50):  # a new tab lays itself out in steps, and nobody aims at a moving point
            pixel = frame.evaluate(_PIXEL, key)
            box = frame.frame_element().bounding_box()
            place = box["x"] + pixel["x"], box["y"] + pixel["y"]
            self.page.mouse.move(*place)
            if place == before:
                return place
            before = place
            self.page.wait_for_timeout(300)
        raise AssertionError(f"{key} never came to rest on the map")

    def click_point(self, key, index=0):
        self.page.mouse.click(*self.point(key, index))
        self.settle()

    def click_points_at_once(self, *keys, index=0):
        """Click faster than any server can answer."""
        self.map(index).evaluate(
            """keys => {
                const corner = window.map.getContainer().getBoundingClientRect();
                for (const { x, y } of keys.map(PIXEL)) {
                    const at = { clientX: corner.x + x, clientY: corner.y + y, bubbles: true };
                    document.querySelector(".leaflet-overlay-pane canvas")
                        .dispatchEvent(new MouseEvent("click", at));
                }
            }""".replace("PIXEL", _PIXEL),
            list(keys),
        )
        self.settle()

    def download(self, button):
        with self.page.expect_download(timeout=PATIENCE_MS) as started:
            self.page.get_by_role("button", name=button, exact=True).locator(
                "visible=true"
            ).first.click()
        return Path(started.value.path()).read_bytes()
