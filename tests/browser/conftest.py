"""A dashboard on this machine, and a real browser to drive it. See `driving.Tab`."""

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driving import CHROMIUM_FLAGS, Server, Tab, chromium_path

# A test's page is gone before optimising its scripts has paid.
NO_OPTIMISER = "--js-flags=--max-lazy --max-optimized-bytecode-size=0"


@pytest.fixture(scope="session")
def browser():
    path = chromium_path()
    if path is None:
        pytest.skip("Chromium is not on the PATH, and LANEWISE_CHROMIUM does not name it")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=[*CHROMIUM_FLAGS, NO_OPTIMISER])


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    running = Server(tmp_path_factory.mktemp("server"))
    yield running
    running.kill()


@pytest.fixture
def new_tab(browser):
    tabs = []

    def open_tab(server, **options):
        tabs.append(Tab(browser, server, **options))
        return tabs[-1]

    yield open_tab
    for tab in tabs:
        tab.context.close()


@pytest.fixture(scope="session")
def tab(browser, server):
    """One tab for all, since a new one takes seconds to load. `open` starts a new session."""
    return Tab(browser, server)
