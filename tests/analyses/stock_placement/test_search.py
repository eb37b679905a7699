"""The search and the plain model against enumeration, on seeded networks."""

import dataclasses

import numpy as np
import pytest

from lanewise.analyses.stock_placement.declaration import PlacementSettings
from lanewise.analyses.stock_placement.evaluation import price
from lanewise.analyses.stock_placement.planning import plan
from lanewise.analyses.stock_placement.problem import NO_LIMIT, Network
from lanewise.analyses.stock_placement.search import branching
from lanewise.analyses.stock_placement.search.strategy import warm_up
from lanewise.core.control import Control


@pytest.fixture(autouse=True, scope="module")
def compiled():
    warm_up()


def network(seed, size=6, longest=3):
    """Trees, forests and dense networks, some with free stock, outside waits or inner limits."""
    random = np.random.default_rng(seed)
    density = random.choice([0.25, 0.5, 0.8]) * 6 / size
    suppliers = [np.flatnonzero(random.random(stage) < density) for stage in range(size)]
    has_demand = ~np.isin(np.arange(size), np.concatenate(suppliers)) | (random.random(size) < 0.1)
    ones = np.ones(size)
    return Network(
        ids=[str(stage) for stage in range(size)],
        position=np.arange(size),
        suppliers=suppliers,
        lead_time=random.integers(0, longest + 1, size),
        outside_wait=random.integers(0, 3, size) * (random.random(size) < 0.2),
        max_service_time=np.where(has_demand, random.integers(0, 2 * longest, size), NO_LIMIT),
        has_demand=has_demand,
        mean=ones,
        deviation=ones,
        safety_factor=ones,
        holding_cost=random.uniform(1, 3, size) * (random.random(size) > 0.05),
        current=None,
    )


def enumerated(case):
    """Every combination of service times, built up a stage at a time."""
    times, costs = np.zeros((1, 0), int), np.zeros(1)
    for stage, own in enumerate(case.suppliers):
        ready = times[:, own].max(axis=1, initial=case.outside_wait[stage]) + case.lead_time[stage]
        options = np.arange(min(ready.max(), case.max_service_time[stage]) + 1)
        row, time = np.repeat(np.arange(len(times)), len(options)), np.tile(options, len(times))
        costs = costs[row] + case.holding_cost[stage] * np.sqrt(np.maximum(ready[row] - time, 0))
        times = np.column_stack([times[row], time])
    return costs.min()


def solved(case, method="automatic", control=None):
    found = plan(case, PlacementSettings(method=method), control or Control(60))
    priced = price(case, found.service_time)
    assert not priced.late
    return priced.total_cost, found.bound


@pytest.mark.parametrize(("method", "seeds"), [("automatic", 200), ("model", 15)])
def test_plan_and_bound_meet_the_enumerated_optimum(method, seeds):
    for seed in range(seeds):
        case = network(seed)
        assert solved(case, method) == pytest.approx([enumerated(case)] * 2, rel=1e-4, abs=1e-9)


def test_long_lead_times_meet_it_too():
    for seed in range(40):
        case = network(seed, size=3, longest=40)
        assert solved(case) == pytest.approx([enumerated(case)] * 2, abs=1e-9)


def test_branching_closes_what_the_root_leaves_open(monkeypatch):
    branched, branch = [], branching.Part._branch
    monkeypatch.setattr(branching.Part, "_branch", lambda *a: branched.append(1) or branch(*a))
    compared = 0
    for seed in range(150):
        branched.clear()
        case = network(seed, size=16)
        cost, bound = solved(case)
        if branched and (compared := compared + 1):
            assert [cost, bound] == pytest.approx([solved(case, "model")[0]] * 2, rel=1e-4)
        if compared == 4:
            return
    pytest.fail("Too few cases needed branching to show anything.")


def test_a_longer_promise_never_costs_more_and_twice_the_deviation_costs_twice():
    for seed in range(10):
        case = network(seed, size=12)
        cost, _ = solved(case)
        assert solved(case.with_promises_moved(1))[0] <= cost + 1e-9
        doubled = dataclasses.replace(case, deviation=2 * case.deviation)
        assert solved(doubled)[0] == pytest.approx(2 * cost)


@pytest.mark.parametrize("method", ["automatic", "model"])
def test_a_stopped_search_keeps_a_plan_and_a_valid_bound(method):
    case = network(3, size=16)
    cost, bound = solved(case, method, Control(stop_requested=lambda: True))
    assert bound <= solved(case)[0] <= cost + 1e-9
