"""Today's routes, edits by hand and re-planning, against figures worked out by hand."""

import math

import pandas as pd
import pytest

import lanewise
from lanewise.analyses.routing import edits
from lanewise.analyses.routing.downloads import driver_sheets
from tests.analyses.routing.support import by_stop, caveats, column, plan

STOPS = {"id": ["A", "B", "C"], "x": [10, 20, -30], "delivery": 4}
WHOLE = math.nan  # the part of a stop that has one visit


def changes(result):
    return dict(result.tables["changes"][["stop", "change"]].to_numpy())


def test_todays_routes_are_priced_with_their_faults():
    """A, C, B is 10 + 40 + 50 + 20 km, with 12 on a van of 10."""
    today = {"current_route": "R", "current_position": [1, 3, 2]}
    result = plan(STOPS | today, vehicle_capacity=10)
    assert (result.kpis["baseline_cost"], result.kpis["total_cost"]) == (120, 100)
    assert "16.7% less than today's routes" in result.answer
    assert "Route R carries 12 units where 10 fit." in caveats(result)


def test_no_saving_is_told_against_routes_that_serve_other_stops():
    result = plan(STOPS | {"current_route": ["R", "R", None]})
    assert "today" not in result.answer and "no saving is told" in caveats(result)


def test_a_route_name_on_two_days_is_two_routes():
    result = plan(STOPS | {"current_route": "R", "allowed_days": ["1", "1+2", "2"]})
    assert column(result, "baseline_routes", "route") == ["R/1", "R/2"]


def test_an_edited_plan_is_priced_as_it_is_and_its_faults_reach_the_driver():
    first = plan(STOPS, vehicle_capacity=10)
    edited = edits.moved_behind(edits.plan_of(first), "C", "B")
    result = plan(STOPS, vehicle_capacity=10, routes=edited)
    order = column(result, "visits", "stop")
    assert (result.status, order[order.index("B") + 1]) == ("computed", "C")
    assert result.answer.endswith("carries 12 units where 10 fit.")
    assert b"this route carries 12 units where 10 fit" in driver_sheets(result)


def test_a_plan_with_days_reloads_and_parts_comes_back_as_it_was():
    stops = STOPS | {"delivery": [15, 4, 4], "allowed_days": ["1", "2", "2"]}
    settings = {"vehicle_capacity": 10, "vehicle_count": 1, "reloads": 1, "split_orders": True}
    first = plan(stops, **settings)
    again = plan(stops, routes=edits.plan_of(first), **settings)
    assert again.to_dict()["tables"]["itinerary"] == first.to_dict()["tables"]["itinerary"]
    assert list(edits.stops_of(first)) == ["A, part 1", "A, part 2", "B", "C"]


def test_a_stop_that_is_taken_off_is_told_where_it_fits_and_a_reversed_pair_is_a_fault():
    stops = {"id": ["P", "R", "S"], "x": [20, 10, 5], "pickup": 1, "pickup_for": ["R", None, None]}
    routes = edits.taken_off(edits.plan_of(plan(stops | {"pickup": [1, 0, 1]})), "S", WHOLE)
    result = plan(stops | {"pickup": [1, 0, 1]}, routes=routes)
    assert column(result, "unserved", "remedy") == ["It fits on route 1 as it is."]
    result = plan(stops | {"pickup": [1, 0, 1]}, routes=edits.reversed_route(routes, "1"))
    assert "does not collect and then deliver" in caveats(result)


def test_replanning_keeps_a_poor_order_and_lists_what_changed():
    stops = {"id": ["A", "B", "C", "New"], "x": [10, 20, -30, 25], "service_minutes": 10}
    routes = {"stop": ["A", "Gone", "C", "B"], "route": "R"}
    result = plan(stops, routes=routes, replan=True)
    assert [stop for stop in column(result, "visits", "stop") if stop != "New"] == ["A", "C", "B"]
    assert (result.kpis["total_distance_km"], result.status) == (130, "feasible")
    assert {"New": "new", "Gone": "cancelled"}.items() <= changes(result).items()


@pytest.mark.parametrize(("locked", "moves"), [([0, 0, 0], True), ([1, 0, 0], False)])
def test_a_stop_moves_only_to_make_room_and_never_when_locked(locked, moves):
    """Only the truck has the lift that the new order needs, and it is full with A."""
    stops = {
        "id": ["A", "B", "New"], "x": [10, 20, 30], "delivery": [6, 2, 6], "locked": locked,
        "needs": [None, None, "lift"], "current_route": ["Truck", "Van", None],
    }  # fmt: skip
    result = plan(
        stops, {"id": ["Truck", "Van"], "capacity": 10, "equipment": ["lift", None]}, replan=True
    )
    expected = {"A": "Van", "B": "Van", "New": "Truck"} if moves else {"A": "Truck", "B": "Van"}
    assert (by_stop(result, "route"), result.kpis["moved_stops"]) == (expected, moves)


@pytest.mark.parametrize(
    ("load", "reloads", "order"),
    [("pickup", 0, "D A B New D"), ("delivery", 1, "D A B D New D"), ("delivery", 0, "D A B D")],
)
def test_a_van_that_has_left_keeps_its_past_and_has_no_new_goods_on_board(load, reloads, order):
    """At 08:15 it is between A and B, and has passed the new stop."""
    stops = {"id": ["A", "B", "New"], "x": [10, 20, 5], load: 1, "current_route": ["R", "R", None]}
    result = plan(stops, vehicle_count=1, reloads=reloads, replan_from="08:15")
    assert column(result, "itinerary", "stop") == order.split()
    assert by_stop(result, "start")["B"] == 500


def test_a_new_route_does_not_leave_in_the_past_and_a_closed_window_is_the_reason():
    stops = STOPS | {"current_route": ["R", None, None], "window_end": [None, None, "09:00"]}
    result = plan(stops | {"driven": [1, 0, 0]}, replan_from="10:00")
    assert sorted(column(result, "routes", "departure")) == [480, 600]
    assert column(result, "unserved", "reason") == ["Its last window or day is over."]


def test_the_stops_of_a_vehicle_that_is_gone_are_shared_out():
    result = plan(STOPS | {"current_route": ["R", "R", "S"]}, vehicle_count=1, replan=True)
    assert (set(column(result, "visits", "route")), changes(result)["C"]) == ({"R"}, "moved")


def test_a_given_route_over_a_leg_without_a_road_gets_no_price():
    stops = pd.DataFrame({"id": ["depot", "A", "B"], "x": [0, 1, 2], "y": 0, "current_route": "R"})
    legs = pd.DataFrame({"from": ["A", "B"], "to": ["B", "A"], "distance_km": [None, 1]})
    afresh = lanewise.run("routing", {"stops": stops, "legs": legs})
    assert afresh.kpis["baseline_cost"] is None and "no road from A to B" in caveats(afresh)
    kept = lanewise.run("routing", {"stops": stops, "legs": legs}, locked_routes="R")
    assert (kept.status, dict(kept.kpis)) == ("no_plan", {})
