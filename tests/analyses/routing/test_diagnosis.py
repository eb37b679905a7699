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
