"""Angelelli and Mansini's instances, and the public file formats."""

import math

import numpy as np
import pytest
import vrplib

import lanewise
from benchmarks.routing_instances import instances

ALONE = {"compare_separate_rounds": False, "time_limit": 300}


def recheck(path, result):
    """Drive the stop list through the file's own numbers, and return its distance."""
    case = vrplib.read_instance(path)
    legs, windows, total = case["edge_weight"], case["time_window"], 0
    assert sorted(result.tables["visits"]["stop"].astype(int)) == list(range(2, 22))
    for _, visits in result.tables["visits"].groupby("route"):
        nodes = [int(stop) - 1 for stop in visits["stop"]]
        load, now, here = case["demand"][nodes].sum(), 0, 0
        for node in [*nodes, 0]:
            assert load <= case["capacity"]
            now = max(windows[node, 0], now + case["service_time"][here] + legs[here, node])
            assert now <= windows[node, 1]
            total, here = total + legs[here, node], node
            load += case["backhaul"][node] - case["demand"][node]
    return total


def test_the_book_sample_has_the_printed_optimum_and_its_routes():
    """C101 at 80%: 2862 with five vehicles, on the routes computed independently."""
    result = lanewise.run("routing", sample="book", iteration_limit=30, **ALONE)
    assert (result.status, result.kpis["total_distance_km"]) == ("optimal", 2862)
    routes = set(result.tables["visits"].groupby("route")["stop"].agg("-".join))
    assert routes == {"20", "15-16-14", "7-8-10-11-9-6", "5-3-4-2-1", "13-17-18-19-12"}


@pytest.mark.soak
def test_all_58_instances_are_proven_at_their_listed_optima(reference_data):
    """A short search is enough, since the proof then looks at every route."""
    cases = list(instances("book15", reference_data))
    assert len(cases) == 58
    for case in cases:
        result = case.solve(iteration_limit=30, time_limit=300)
        assert (case.name, result.status) == (case.name, "optimal")
        assert result.kpis["total_distance_km"] == recheck(case.path, result) == case.best_known


def tables_of(path):
    read = lanewise.check("routing", path)
    return {name: read.tables[name] for name in ("stops", "depots", "legs")}


@pytest.mark.long
@pytest.mark.parametrize(("name", "printed"), [("C101", 2610), ("RC101", 4370)])
def test_pick_ups_below_the_deliveries_cost_nothing(reference_data, name, printed):
    """Without pick-ups, and with smaller ones, the optimum is the one computed independently."""
    tables = tables_of(reference_data / f"routing/book15/{name}-20-a08.vrp")
    for share in (0, 0.9):
        stops = tables["stops"].assign(pickup=share * tables["stops"]["delivery"])
        result = lanewise.run(
            "routing", tables | {"stops": stops}, vehicle_capacity=100, speed_kmh=60,
            iteration_limit=30, **ALONE,
        )  # fmt: skip
        assert result.kpis["total_distance_km"] - 20 - result.kpis["vehicles_used"] == printed


@pytest.mark.long
def test_loosening_a_limit_never_raises_the_optimum():
    """More capacity, more vehicles and wider windows, each from the same tight case."""
    tight = {"vehicle_capacity": 100, "vehicle_count": 5, "iteration_limit": 30}
    for looser in ({"vehicle_capacity": 130}, {"vehicle_count": 9}, {"window_margin_minutes": 300}):
        result = lanewise.run("routing", sample="book", **(tight | looser), **ALONE)
        assert result.status == "optimal"
        assert result.kpis["lower_bound"] <= result.kpis["total_cost"] <= 2862
        load = result.tables["routes"][["delivery", "pickup"]].sum().max()
        assert result.kpis["vehicles_used"] >= math.ceil(load / result.settings["vehicle_capacity"])


def test_a_solomon_instance_reaches_its_best_known_value(reference_data):
    """C101 is 827.3 with distances cut after one decimal; ids are the node numbers."""
    path = reference_data / "routing/solomon/C101.vrp"
    result = lanewise.run(
        "routing", {"stops": path}, rounding="dimacs", iteration_limit=600, **ALONE
    )
    assert (result.status, result.kpis["total_cost"]) == ("feasible", pytest.approx(827.3))
    assert "the best found" in result.answer
    assert set(result.tables["visits"]["stop"]) == set(map(str, range(2, 102)))


@pytest.mark.long
@pytest.mark.parametrize("name", ["hvrp_road", "mdvrp", "vrpspd"])
def test_no_plan_undercuts_a_best_known_value(reference_data, name):
    """A rule that was lost in reading would show as a plan that is too cheap."""
    case = list(instances(name, reference_data))[-1]
    assert -1e-4 <= case.gap(case.solve(iteration_limit=900, time_limit=300)) < 0.05


SOLOMON = """TINY

VEHICLE
NUMBER     CAPACITY
  2         10

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0      0         0          0          0       1200          0
    1      1         1          6        900       1000         10
    2      3         4          6          0        100         10
"""


@pytest.mark.parametrize(
    ("rounding", "km"), [("none", 10 + 2 * np.sqrt(2)), ("round", 12), ("dimacs", 12.8)]
)
def test_a_solomon_text_file_opens_under_each_rounding(tmp_path, rounding, km):
    """Capacity forces two trips, and 900 is a number of minutes."""
    (tmp_path / "tiny.txt").write_text(SOLOMON)
    result = lanewise.run("routing", tmp_path / "tiny.txt", rounding=rounding)
    assert result.kpis["total_distance_km"] == pytest.approx(km)
    assert result.tables["visits"].set_index("stop").at["1", "start"] == 900


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("DIMENSION : 3\nNODE_COORD_SECTION\n1 0 0\n2 1 1\n", "DIMENSION is 3"),
        ("NODE_COORD_SECTION\n1 0 0\n2 1 1\nRELEASE_TIME_SECTION\n1 0\n2 5\n", "RELEASE_TIME"),
        ("just words", "cannot be read"),
    ],
)
def test_a_broken_or_unsupported_file_is_refused(tmp_path, text, told):
    """Nothing is solved with part of the file ignored."""
    (tmp_path / "case.vrp").write_text(text)
    result = lanewise.run("routing", tmp_path / "case.vrp")
    assert result.status == "invalid"
    assert told in result.answer


@pytest.mark.long
def test_a_real_file_of_1000_stops_is_served_inside_its_windows(reference_data):
    """JD's Beijing merchants, read as they come."""
    result = lanewise.run(
        "routing", {"stops": reference_data / "real/jd_beijing_delivery_stops.xlsx"}, depot=0,
        vehicle_capacity=2.5, service_minutes=5, speed_kmh=35, iteration_limit=300, time_limit=300,
    )  # fmt: skip
    visits = result.tables["visits"]
    assert visits["stop"].nunique() == len(visits) == 1000
    assert visits["start"].between(visits["window_start"], visits["window_end"] + 1e-6).all()
    assert visits["delivery"].sum() == pytest.approx(280.27, abs=0.01)
    assert visits.groupby("route")["delivery"].sum().max() <= 2.5 + 1e-7
