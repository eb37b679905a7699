"""Several days, second windows and nights, against figures worked out by hand."""

import pytest

from lanewise.analyses.routing.problem.day_lists import read_days
from tests.analyses.routing.support import by_stop, caveats, column, plan

NIGHT = {"id": ["D"], "x": 0, "y": 0, "window_start": "22:00", "window_end": "05:00"}
MONDAY, TUESDAY, WEDNESDAY = "2026-03-16", "2026-03-17", "2026-03-18"


def test_an_order_that_may_wait_joins_the_day_that_passes_by():
    stops = {
        "x": [10, -30, -20],
        "delivery_date": [MONDAY, WEDNESDAY, MONDAY],
        "latest_delivery_date": [None, None, WEDNESDAY],
    }
    result = plan(stops, vehicle_count=1)
    assert by_stop(result, "day") == {"1": 1, "2": 3, "3": 3}
    assert (result.status, result.kpis["total_distance_km"]) == ("optimal", 20 + 60)
    assert (result.kpis["vehicles_used"], result.kpis["routes"]) == (1, 2)


def test_a_dated_window_is_one_span_and_times_count_from_each_days_midnight():
    stops = {
        "x": [10, 20],
        "window_start": [f"{MONDAY} 15:00", f"{TUESDAY} 09:00"],
        "window_end": [f"{TUESDAY} 08:30", f"{TUESDAY} 09:00"],
    }
    result = plan(stops, depots={**NIGHT, "window_start": "08:00", "window_end": "17:00"})
    assert by_stop(result, "day") == {"1": 2, "2": 2}
    assert by_stop(result, "start") == {"1": 8.5 * 60, "2": 9 * 60}


@pytest.mark.parametrize(
    "days",
    [
        {"working_days": ["Mon", "Tue-Fri"]},
        {"shift_start": [f"{MONDAY} 08:00", f"{TUESDAY} 08:00"]},
    ],
)
def test_each_day_has_its_own_fleet(days):
    stops = {"x": [10, 10], "delivery": 8, "delivery_date": [MONDAY, TUESDAY]}
    result = plan(stops, {"id": ["Van", "Truck"], "capacity": [5, 10], **days})
    assert (by_stop(result, "vehicle"), column(result, "unserved", "stop")) == (
        {"2": "Truck"},
        ["1"],
    )


@pytest.mark.parametrize("depots", [NIGHT, {"id": ["D"], "x": 0, "y": 0}])
def test_a_window_in_the_small_hours_follows_midnight(depots):
    stops = {"x": [10, 20], "window_start": ["23:30", "01:00"], "window_end": ["00:10", "01:30"]}
    result = plan(stops, depots=depots, vehicle_count=1)
    assert by_stop(result, "start") == {"1": 24 * 60 + 10, "2": 25 * 60}


def test_the_small_hours_of_a_date_belong_to_the_night_before():
    starts = [f"{MONDAY} 23:00", f"{TUESDAY} 02:00", f"{WEDNESDAY} 02:00"]
    result = plan({"x": [10, 20, 30], "window_start": starts, "window_end": starts}, depots=NIGHT)
    assert by_stop(result, "day") == {"1": 1, "2": 1, "3": 2}
    assert result.kpis["total_distance_km"] == 40 + 60


def test_a_shift_and_its_break_run_past_midnight():
    van = {"id": ["Van"], "shift_start": "23:00", "shift_end": "03:00"}
    rest = {"break_minutes": 30, "break_earliest": "00:30", "break_latest": "01:00"}
    result = plan({"x": [100, -110]}, van, depots=NIGHT, **rest)
    (route,) = result.tables["routes"].itertuples()
    assert (route.departure, route.end) == (23 * 60, 23 * 60 + 200 + 30)
    assert result.kpis["unserved"] == 1


def test_a_route_leaves_later_to_use_a_second_window_without_waiting():
    stops = {
        "x": [10, 20],
        "window_start": ["08:00", "15:00"],
        "window_end": ["09:00", "15:00"],
        "window_2_start": ["14:00", None],
        "window_2_end": ["14:50", None],
    }
    result = plan(stops, shift_minutes=45)
    assert (column(result, "routes", "duration_minutes"), result.status) == ([40], "optimal")
    assert by_stop(result, "window_start")["1"] == 14 * 60


def test_a_date_that_its_window_contradicts_is_named():
    stops = {"x": [1, 2], "delivery_date": MONDAY, "window_start": [None, f"{TUESDAY} 09:00"]}
    result = plan(stops)
    assert by_stop(result, "day") == {"1": 1, "2": 2}
    assert "the window counts: 2." in caveats(result)


def test_lists_of_days():
    listed = read_days("Fri - Mon; Mi, 2+4-5 or 2026-03-16 to 2026-03-17")
    assert (listed.weekdays, listed.numbers) == ({4, 5, 6, 0, 2}, {1, 3, 4})
    assert sorted(map(str, listed.dates)) == [MONDAY, TUESDAY]
