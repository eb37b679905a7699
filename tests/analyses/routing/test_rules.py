"""Pairs, parts, set-up, vehicle limits, breaks, rush hours, lateness and balance, by hand."""

import pandas as pd
import pytest

import lanewise
from lanewise.core.folders import app_folder
from tests.analyses.routing.support import by_stop, caveats, column, plan


def test_a_load_goes_from_its_sender_to_its_receiver_and_frees_its_room():
    """The receiver lies nearer, so 30 km out and back is the least; then 8 more fit."""
    stops = {"x": [30, 20, 10], "pickup": [8, 0, 8], "pickup_for": ["2", None, None]}
    result = plan(stops, vehicle_capacity=10, vehicle_count=1)
    assert (column(result, "visits", "stop"), result.status) == (["1", "2", "3"], "optimal")
    assert column(result, "visits", "load_after") == [8, 0, 8]
    assert column(result, "visits", "delivery") == [0, 8, 0]


def test_a_stop_with_a_part_in_several_loads_gets_a_visit_for_each_and_no_proof():
    stops = {"x": [10, 20, 30], "pickup": [2, 3, 0], "pickup_for": ["3", "3", None]}
    result = plan(stops | {"delivery": [4, 0, 5]})
    totals = result.tables["visits"].groupby("stop")[["delivery", "pickup"]].sum()
    assert totals.to_numpy().tolist() == [[4, 2], [0, 3], [5, 0]]
    assert (result.status, result.kpis["total_distance_km"]) == ("feasible", 60)


def test_a_split_order_uses_the_vehicles_that_exist_and_is_not_called_optimal():
    vehicles = {"id": ["Truck", "Van"], "count": [1, 3], "capacity": [20, 5]}
    result = plan({"x": [10], "delivery": [29]}, vehicles, split_orders=True)
    assert sorted(column(result, "visits", "delivery")) == [4, 5, 20]
    assert (result.status, result.kpis["lower_bound"]) == ("feasible", None)


def test_the_tightest_limit_decides_the_parts():
    stops = {"x": [10], "delivery": [900], "delivery_pallets": [9]}
    truck = {"id": ["Truck"], "count": 5, "capacity": 800, "pallet_capacity": 4}
    result = plan(stops, truck, split_orders=True)
    assert sorted(column(result, "visits", "delivery")) == [100, 400, 400]


@pytest.mark.parametrize(
    ("streets", "minutes"), [(["Elm 1", "elm 1"], 30), (["Elm 1", "Oak 2"], 35)]
)
def test_set_up_is_paid_once_an_address(streets, minutes):
    result = plan({"x": [10, 10], "address": streets, "setup_minutes": [10, 5]})
    assert column(result, "routes", "duration_minutes") == [minutes]


def test_a_route_must_reach_its_end_depot_while_that_is_open():
    depots = {"id": ["West", "East"], "x": [0, 40], "y": 0, "window_start": "08:00"}
    van = {"id": ["Van"], "depot": "West", "end_depot": "East"}
    result = plan({"x": [10, -20]}, van, depots | {"window_end": ["08:05", "09:00"]})
    assert (result.kpis["total_distance_km"], column(result, "unserved", "stop")) == (40, ["2"])
    assert column(result, "itinerary", "stop") == ["West", "1", "East"]


def test_the_limit_on_stops_holds_across_reloads():
    result = plan({"x": [1, 2, 3]}, max_stops=2, reloads=3, fixed_cost=100)
    assert sorted(column(result, "routes", "stops")) == [1, 2]


def test_driving_breaks_recur():
    """600 minutes at the wheel need 45 after 270 and again after 540."""
    result = plan({"x": [300]}, driving_rule="eu")
    assert column(result, "driving_breaks", "start") == [480 + 270, 480 + 540 + 45]
    assert column(result, "routes", "duration_minutes") == [690]
    assert "9 hours of driving" in caveats(result)


def test_a_long_wait_counts_as_a_driving_break():
    stops = {"x": [10, 200], "window_start": [None, "13:00"], "window_end": ["08:10", None]}
    result = plan(stops, driving_rule="eu")
    assert column(result, "driving_breaks", "start") == [480 + 200]
    assert column(result, "routes", "end") == [13 * 60 + 200]


def test_only_the_part_of_a_leg_in_the_rush_hour_is_slow():
    """From 08:00: 30 km, then 15 km in half an hour, then the last 15."""
    result = plan({"x": [60]}, rush_hours="08:30-09:00", rush_hour_factor=2)
    assert (column(result, "visits", "start"), result.status) == ([480 + 75], "optimal")


def test_a_route_that_is_paid_by_the_hour_leaves_after_the_rush():
    result = plan({"x": [30]}, rush_hours="8-9", rush_hour_factor=2, cost_per_hour=60)
    assert (column(result, "routes", "departure"), result.kpis["total_cost"]) == ([540], 120)


@pytest.mark.parametrize(("price", "cost", "late_cost"), [(60, 140, 20), (600, 180, 0)])
def test_lateness_is_bought_where_it_is_cheaper_and_is_no_part_of_the_cost(price, cost, late_cost):
    """One van for 40 is 20 minutes late at the second stop."""
    stops = {"x": [10, -40], "window_end": ["08:10", "08:40"]}
    result = plan(stops, fixed_cost=40, late_cost_per_hour=price)
    assert (result.kpis["total_cost"], result.kpis["late_cost"]) == (cost, late_cost)
    assert result.status == "optimal"


def test_balance_evens_the_routes_and_says_what_that_cost():
    """Three and one stops drive 26 + 20 km, and two and two 26 + 22."""
    result = plan({"x": [10, 11, 12, 13]}, max_stops=3, balance="stops", iteration_limit=6)
    assert (column(result, "routes", "stops"), result.status) == ([2, 2], "feasible")
    assert "2 to 2 stops, not 1 to 3 stops, for 4.3% more" in result.answer


@pytest.mark.parametrize(
    ("settings", "named"),
    [
        ({"split_orders": True, "vehicle_capacity": 2}, "split_orders"),
        ({"balance": "hours"}, "balance"),
        ({"replan": True}, "re-planning"),
        ({"rush_hours": "8-9", "shift_minutes": 300}, "rush hours together with a shift"),
    ],
)
def test_the_plain_model_refuses_by_name_what_it_cannot_hold(settings, named):
    result = plan({"x": [5], "delivery": 3, "current_route": "A"}, method="model", **settings)
    assert (result.status, result.errors[0].column) == ("invalid", "method")
    assert named in result.answer


VRPLIB = """NAME: two
DIMENSION: 3
EDGE_WEIGHT_TYPE: EUC_2D
{}
NODE_COORD_SECTION
1 0 0
2 30 0
3 0 40
DEPOT_SECTION
1
-1
EOF
"""


def test_a_vrplib_file_keeps_its_range_and_fixed_cost_and_names_any_other_rule(tmp_path):
    path = tmp_path / "two.vrp"
    path.write_text(VRPLIB.format("VEHICLES_MAX_DISTANCE: 100\nVEHICLES_FIXED_COST: 7"))
    assert lanewise.run("routing", path, iteration_limit=6).kpis["total_cost"] == 60 + 80 + 2 * 7
    path.write_text(VRPLIB.format("VEHICLES_MAX_RELOADS: 2"))
    assert "VEHICLES_MAX_RELOADS is not supported" in lanewise.check("routing", path).answer


def test_a_li_and_lim_file_is_read_as_pairs(tmp_path):
    path = tmp_path / "pairs.txt"
    path.write_text("2 9 1\n0 0 0 0 0 99 0 0 0\n1 3 0 -5 0 99 0 2 0\n2 3 4 5 0 99 0 0 1\n")
    result = lanewise.run("routing", path, iteration_limit=6)
    assert (column(result, "visits", "stop"), result.kpis["total_distance_km"]) == (["2", "1"], 12)


@pytest.mark.parametrize(
    ("cells", "fields"),
    [
        (
            {"Open": "8:00", "Close": "9:00", "TW2 start": "14:00", "TW2 end": "15:00"},
            ["window_start", "window_end", "window_2_start", "window_2_end"],
        ),
        ({"Window 1 start": "8:00", "Window 1 end": "9:00"}, ["window_start", "window_end"]),
        ({"Phone": "0221", "Remarks": "Ring", "Pick up": "2"}, [None, "notes", "pickup"]),
        ({"Order date": "1.3.2026", "Lieferdatum": "16.3.2026"}, [None, "delivery_date"]),
    ],
)
def test_headers_of_the_new_rules_and_their_lookalikes(cells, fields):
    stops = pd.DataFrame({"id": ["depot", "A"], "x": [0, 1], "y": 0, **cells})
    columns = lanewise.check("routing", {"stops": stops}).reading.columns
    assert [one.field for one in columns if one.column in cells] == fields


def test_the_notes_of_an_orders_lines_are_all_kept():
    result = plan({"id": "A", "x": [5, 5], "delivery": [1, 2], "notes": ["Ring", "Side door"]})
    assert by_stop(result, "notes") == {"A": "Ring; Side door"}


@pytest.mark.parametrize(
    ("analysis", "rule", "cell"),
    [
        ("standing-tours", "window_2_start", "14:00"),
        ("home-delivery", "pickup_for", "B"),
        ("collection", "setup_minutes", 5),
    ],
)
def test_the_other_routing_analyses_refuse_a_rule_by_name(analysis, rule, cell):
    stops = pd.read_csv(app_folder() / "sample_data" / analysis / "book" / "stops.csv", dtype=str)
    tables = {"stops": stops.assign(**{rule: cell})}
    assert [error.column for error in lanewise.check(analysis, tables, sample="book").errors] == [
        rule
    ]
