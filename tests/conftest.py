"""Fixtures for every test: a scratch data folder, and the reference data where it exists."""

import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

# The tests already fill every core, so BLAS threads would only spin while they wait for each other.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--all", action="store_true", help="add the long reference and browser runs")
    parser.addoption("--soak", action="store_true", help="only the load and repetition runs")


def pytest_collection_modifyitems(config, items):
    def is_wanted(item):
        if config.getoption("--soak") or item.get_closest_marker("soak"):
            return config.getoption("--soak") and item.get_closest_marker("soak")
        return config.getoption("--all") or not is_long(item)

    config.hook.pytest_deselected(items=[item for item in items if not is_wanted(item)])
    items[:] = filter(is_wanted, items)


def is_long(item):
    """So is each test on reference data, and each in a browser except for one walk."""
    needs = {"browser", "reference_data"} & set(item.fixturenames)
    return bool(item.get_closest_marker("long") or (needs and not item.get_closest_marker("walk")))


@pytest.fixture(autouse=True)
def scratch_home(tmp_path_factory, monkeypatch):
    """No test reads or writes the user's own studies."""
    monkeypatch.setenv("LANEWISE_HOME", str(tmp_path_factory.mktemp("home")))


@pytest.fixture(scope="session")
def reference_data():
    """The folder of public benchmarks and real files, which are not ours to ship."""
    folder = os.environ.get("LANEWISE_REFERENCE_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("LANEWISE_REFERENCE_DATA does not name the folder of reference data")
    return Path(folder).resolve()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """CI has everything, so there a skip means that a check silently did not run."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"Skipped in CI: {report.longrepr}"
    return report
