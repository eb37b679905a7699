"""Why something cannot be served."""

import pytest

from tests.analyses.routing.support import column, plan


@pytest.mark.parametrize(
    ("stop", "reason", "remedy"),
    [
        ({"pickup": [0, 12.5]}, "Too heavy: 12.5", "capacity of 12.5"),
        ({"window_end": [None, "08:30"]}, "closes at 08:30", "until 08:50"),
        ({"service_minutes": [0, 45]}, "145 minutes", "shift of 145"),
    ],
)
def test_a_stop_that_cannot_be_served_has_a_proven_reason(stop, reason, remedy):
    result = plan({"x": [10, 50], **stop}, vehicle_capacity=10, shift_minutes=120)
    (row,) = result.tables["unserved"].itertuples()
    assert (row.stop, row.proven, result.kpis["total_distance_km"]) == ("2", True, 20)
    assert reason in row.reason
    assert remedy in row.remedy


def test_no_servable_stop_is_infeasible_and_has_no_cost():
    result = plan({"x": [10], "delivery": [12]}, vehicle_capacity=10)
    assert (result.status, dict(result.kpis)) == ("infeasible", {})
    assert "capacity of 12" in result.answer


def test_too_many_pallets_are_the_reason():
    stops = {"x": [10, 20], "delivery": 1, "pickup": 1, "pickup_pallets": [2, 9]}
    result = plan(stops, {"id": ["Van"], "capacity": 50, "pallet_capacity": 8})
    assert column(result, "unserved", "reason") == [
        "Too bulky: 9 pallets, and a vehicle holds 8. It could be split."
    ]
    assert column(result, "unserved", "remedy")[0].startswith("Set split_orders")


def test_a_stop_with_two_obstacles_is_told_both_remedies():
    result = plan({"x": [1, 50], "delivery": [1, 12]}, vehicle_capacity=10, max_distance_km=90)
    assert column(result, "unserved", "remedy")[0].endswith(
        "12 units. Also allow a route of 100 km."
    )


def test_both_ends_of_a_load_that_cannot_go_have_a_reason():
    stops = {"x": [1, 2, 50], "pickup_for": [None, "3", None], "window_end": [None, None, "08:30"]}
    sender, receiver = column(plan(stops), "unserved", "reason")
    assert sender == "Its load goes to 3, which cannot be served."
    assert receiver.startswith("Window out of reach")


@pytest.mark.parametrize(
    ("limit", "remedy", "enough"),
    [
        ({"vehicle_capacity": 6}, "allow a load of 8 units", {"vehicle_capacity": 8}),
        ({"max_distance_km": 45}, "allow 60 km", {"max_distance_km": 60}),
        ({"max_stops": 1}, "allow 2 stops", {"max_stops": 2}),
        ({"shift_minutes": 45}, "lengthen the shift by 15 minutes", {"shift_minutes": 60}),
    ],
)
def test_the_smallest_change_is_named_and_is_enough(limit, remedy, enough):
    """Both stops together are 8 units, 60 km and 60 minutes."""
    stops = {"x": [10, -20], "delivery": 4}
    assert column(plan(stops, vehicle_count=1, **limit), "unserved", "remedy") == [
        f"For route 1, {remedy}. Or add one more vehicle."
    ]
    assert plan(stops, vehicle_count=1, **enough).kpis["unserved"] == 0


def test_a_stop_that_only_a_rush_hour_puts_out_of_reach_is_told_by_how_much():
    stops = {"x": [1, 30], "window_end": [None, "08:40"]}
    result = plan(stops, rush_hours="08:00-10:00", rush_hour_factor=2)
    assert "keep 2 open until 09:00" in column(result, "unserved", "remedy")[0]
