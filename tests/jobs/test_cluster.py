"""A sweep on a real Dask scheduler with two worker processes, one of which is killed."""

import os
import subprocess
import sys
import time

import distributed
import pytest

import lanewise
from lanewise import catalog
from lanewise.intake.gather import gather
from lanewise.jobs.pool import Pool
from lanewise.study.checked import check_scenario
from lanewise.study.sweep import Sweep
from lanewise.study.sweep_plan import plan_sweep
from lanewise.study.work import Scenario, Study
from tests.browser.driving import ROOT, free_port
from tests.cases import tiny_network

pytestmark = pytest.mark.long


@pytest.fixture
def cluster(tmp_path):
    port = free_port()
    address = f"tcp://127.0.0.1:{port}"
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    worker = ["distributed.cli.dask_worker", address, "--nthreads", "1", "--no-nanny", *local]
    processes = []
    for place, command in enumerate(
        [["distributed.cli.dask_scheduler", "--port", str(port), *local], worker, worker]
    ):
        folder = tmp_path / str(place)  # a disk of its own, as on another machine
        folder.mkdir()
        environment = {
            **os.environ,
            "PYTHONPATH": str(ROOT / "models"),
            "TMPDIR": str(folder),
            "LANEWISE_HOME": str(folder),
        }
        processes.append(
            subprocess.Popen(
                [sys.executable, "-m", *command],
                cwd=folder,
                env=environment,
                stderr=subprocess.DEVNULL,
            )
        )
    try:
        with distributed.Client(address, timeout=120, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
            yield address, client, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


@pytest.mark.soak
def test_a_killed_worker_loses_no_run(cluster):
    address, client, workers = cluster
    analysis, tables = catalog.load("network"), tiny_network()
    tables["sites"] = tables["sites"].drop(columns="fixed_cost")
    base = check_scenario(analysis, Scenario(gather(analysis, list(tables.items()))))
    costs = list(range(5, 205, 5))
    sweep = Sweep(
        base, Study(), plan_sweep(analysis, {"fixed_cost": costs}, {}, 0, 0), Pool(1), address
    )
    while not (sweep.batch.done and all(client.processing().values())):
        assert not sweep.batch.finished.is_set()
        time.sleep(0.01)
    workers[0].kill()
    assert sweep.batch.done < len(costs)
    sweep.batch.finished.wait()
    runs = sweep.result().tables["runs"]
    # Freight is 140 from East alone and 60 from both sites.
    assert runs["total_cost"].tolist() == pytest.approx(
        [min(140 + cost, 60 + 2 * cost) for cost in costs]
    )
    assert len(client.nthreads()) == 1


def test_a_scheduler_that_does_not_answer_is_named(monkeypatch):
    monkeypatch.setattr("lanewise.jobs.cluster._CONNECT_SECONDS", 0.3)
    result = lanewise.sweep(
        "network", tiny_network(), vary={"site_count": [1]}, scheduler=f"127.0.0.1:{free_port()}"
    )
    assert result.status == "invalid"
    assert "No Dask scheduler answers" in result.answer
