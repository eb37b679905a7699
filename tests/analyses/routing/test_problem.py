"""What is read from the tables, and what is refused."""

import pandas as pd
import pytest

import lanewise
from tests.analyses.routing.support import caveats, column, plan


@pytest.mark.parametrize(
    ("arguments", "place"),
    [
        ({"depots": None}, ("settings", None, "depot")),
        ({"depot": "nowhere"}, ("settings", None, "depot")),
        ({"stops": {"x": [1, None]}}, ("stops", 3, "x")),
        (
            {"stops": {"x": [1], "window_start": ["12:00"], "window_end": ["09:00"]}},
            ("stops", 2, "window_end"),
        ),
        ({"vehicles": {"count": [1], "depot": ["1"]}}, ("vehicles", 2, "depot")),
        ({"vehicles": {"count": [0]}}, ("vehicles", None, None)),
        ({"break_latest": "09:00"}, ("settings", None, "break_latest")),
        ({"stops": {"x": [1, 2], "allowed_days": ["Mon", "Soon"]}}, ("stops", 3, "allowed_days")),
        ({"stops": {"x": [1, 2], "pickup_for": ["1", None]}}, ("stops", 2, "pickup_for")),
        (
            {
                "stops": {
                    "x": [1, 2],
                    "pickup": [3, 0],
                    "delivery": [0, 4],
                    "pickup_for": ["2", None],
                }
            },
            ("stops", 3, "delivery"),
        ),
        ({"stops": {"x": [1, 2], "driven": ["no", "yes"]}}, ("stops", 3, "driven")),
        ({"vehicles": {"count": [1], "end_depot": ["1"]}}, ("vehicles", 2, "end_depot")),
        ({"vehicles": {"count": [1], "working_days": ["Mon"]}}, ("vehicles", 2, "working_days")),
        ({"routes": {"stop": ["1", "1"], "route": ["A", "B"]}}, ("own_plan", 3, "stop")),
        ({"rush_hours": "mornings"}, ("settings", None, "rush_hours")),
        ({"max_driving_minutes": 200}, ("settings", None, "driving_break_minutes")),
        ({"max_late_minutes": 20}, ("settings", None, "late_cost_per_hour")),
        ({"replan": True}, ("settings", None, "replan")),
        (
            {"routes": {"stop": ["1"], "route": ["A"]}, "balance": "hours"},
            ("settings", None, "balance"),
        ),
    ],
)
def test_bad_input_names_its_place_and_a_remedy(arguments, place):
    (error,) = plan(**{"stops": {"x": [1, 2]}, **arguments}).errors
    assert (error.table, error.row, error.column) == place
    assert error.remedy


@pytest.mark.parametrize("load", ["delivery", "delivery_pallets"])
@pytest.mark.parametrize("limit", ["capacity", "pallet_capacity"])
def test_the_only_load_meets_the_only_limit(load, limit):
    stated = {"service_minutes": 0, "cost_per_km": 1, "co2_kg_per_km": 0.3}  # so none is assumed
    result = plan({"x": [10, 20, 30], load: 4}, {"id": ["Van"], "count": 9, limit: 8}, **stated)
    assert result.kpis["total_distance_km"] == 80 and not caveats(result)
    assert sorted(column(result, "routes", "delivery")) == [4, 8]


def test_vehicles_start_at_their_own_points_without_any_depot():
    vehicles = {"id": ["West", "East", "Spare"], "x": [0, 100, 100], "y": 0}
    result = plan({"x": [3, 5, 93]}, vehicles, depots=None)
    assert (result.status, result.kpis["total_distance_km"]) == ("optimal", 10 + 14)
    assert sorted(column(result, "routes", "depot")) == ["Start of East", "Start of West"]


def test_a_starting_point_in_degrees():
    """A degree of latitude is 111.2 km."""
    stops = pd.DataFrame({"latitude": [51.0], "longitude": [7.0]})
    vehicles = pd.DataFrame({"id": ["Van"], "latitude": [50.0], "longitude": [7.0]})
    result = lanewise.run("routing", {"stops": stops, "vehicles": vehicles}, detour_factor=1)
    assert result.kpis["total_distance_km"] == pytest.approx(2 * 111.2, rel=1e-3)


def test_own_points_and_depots_side_by_side():
    """The van without a point uses the depot, as does the one that stands there."""
    vehicles = {"id": ["Plain", "There", "Away"], "x": [None, 0, 100], "y": [None, 0, 0]}
    result = plan({"x": [4, 97]}, vehicles)
    assert result.kpis["total_distance_km"] == 8 + 6
    assert sorted(column(result, "routes", "depot")) == ["D", "Start of Away"]
    assert caveats(result).endswith("do not call at a depot: Away.")


@pytest.mark.parametrize(("y", "told"), [([0, None], "lacks x and y"), (None, "no starting point")])
def test_a_vehicle_without_a_whole_starting_point_is_named(y, told):
    vehicles = {"id": ["A", "B"], "x": [0, 5 if y else None], "y": [0, None]}
    result = plan({"x": [4]}, vehicles, depots=None)
    assert (result.errors[0].table, result.errors[0].row) == ("vehicles", 3)
    assert told in result.answer


def with_legs(legs, **positions):
    stops = pd.DataFrame({"id": ["D", "A", "B"], **positions})
    rows = pd.DataFrame([(*way, km) for way, km in legs.items()])
    tables = {"stops": stops, "legs": rows.set_axis(["from", "to", "distance_km"], axis=1)}
    return lanewise.run("routing", tables, depot="D", time_limit=300)


@pytest.mark.parametrize("positions", [{}, {"x": [0, 1, 2], "y": 0}])
def test_a_leg_without_a_distance_is_never_driven(positions):
    """D, A, B would be 1 + 2 + 1 km if A to B were mirrored. The other way round is 12."""
    result = with_legs({"DA": 1, "AD": 5, "DB": 5, "BD": 1, "BA": 2, "AB": None}, **positions)
    assert (result.status, result.kpis["total_distance_km"]) == ("optimal", 12)
    assert caveats(result).endswith("never driven: A to B.")


def test_mirrored_and_estimated_legs_are_named():
    result = with_legs({"DA": 4, "DB": 6, "BD": 6}, x=[0, 3, 3], y=[0, 0, 4])
    assert result.kpis["total_distance_km"] == 4 + 4 + 6
    assert "opposite way: A to D." in caveats(result)
    assert "estimated by their positions: A to B and B to A." in caveats(result)
