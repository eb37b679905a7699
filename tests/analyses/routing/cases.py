"""Small days on which each setting matters."""

from tests.analyses.moves import Case, Move

DEPOT = "id,x,y,window_start\nD,0,0,08:00"
QUICK = {"speed_kmh": 60, "iteration_limit": 6}
ROAD_SERVICE = {
    "road_service": "tests/methods/routing/test_travel.py::test_roads_reach_the_plan",
    "refresh_roads": "tests/methods/routing/test_travel.py::test_roads_reach_the_plan",
    "distances": "tests/methods/routing/test_travel.py::test_highways_reach_the_plan",
}


def scattered(count, header="", cells=lambda number: ""):
    """Stops all over a square, without a pattern that a first descent would find."""
    rows = (f"S{n},{n * n * 7 % 53},{n * n * n * 3 % 47}{cells(n)}" for n in range(1, count + 1))
    return "\n".join([f"id,x,y{header}", *rows])


CASES = [
    # One van drives D, A, B, D: 10 + 10.4 + 20.2 km.
    Case(
        tables={
            "stops": "id,x,y,delivery,pickup,delivery_m3\nA,10,0,5,1,2\nB,20,3,5,1,2",
            "depots": f"{DEPOT}\nE,-50,0,08:00",
        },
        settings=QUICK | {"depot": "D", "vehicle_capacity": 10},
        objective="total_cost",
        moves={
            "vehicle_capacity": Move(5, rises="vehicles_used"),
            "volume_capacity_m3": Move(3, rises="vehicles_used"),
            "shift_minutes": Move(30, rises="unserved"),
            "service_minutes": Move(10, rises="total_hours"),
            "speed_kmh": Move(30, rises="total_hours"),
            "depot": Move("E", rises="total_distance_km"),
            "detour_factor": Move(1.5, rises="total_distance_km"),
            "rounding": Move("round", falls="total_distance_km"),
            "open_route": Move(True, falls="total_distance_km"),
            "cost_per_km": Move(2, rises="total_cost"),
            "fixed_cost": Move(50, rises="total_cost"),
            "cost_per_hour": Move(30, rises="total_cost"),
            "co2_kg_per_km": Move(0.6, rises="co2_kg"),
            "compare_separate_rounds": False,
            "max_distance_km": Move(30, rises="unserved"),
            "max_stops": Move(1, rises="vehicles_used"),
            "setup_minutes": Move(10, rises="total_hours"),
        },
        tested_elsewhere=ROAD_SERVICE,
    ),
    # One van makes two trips of 60 minutes, the second on overtime.
    Case(
        tables={"stops": "id,x,y,delivery\nA,30,0,5\nB,-30,0,5", "depots": DEPOT},
        settings=QUICK | {
            "vehicle_capacity": 5, "reloads": 1, "fixed_cost": 100, "shift_minutes": 80,
            "overtime_minutes": 60, "overtime_cost_per_hour": 6,
        },
        objective="total_cost",
        moves={
            "reloads": Move(0, rises="vehicles_used"),
            "reload_minutes": Move(15, rises="total_hours"),
            "overtime_minutes": Move(0, rises="vehicles_used"),
            "overtime_cost_per_hour": Move(12, rises="total_cost"),
        },
    ),
    # Two vans must leave at 08:00, and rest before they are back at 10:30.
    Case(
        tables={"stops": "id,x,y,window_end\nA,60,0,09:00\nB,-60,0,09:00", "depots": DEPOT},
        settings=QUICK | {"break_minutes": 30, "break_earliest": "09:10", "break_latest": "09:30"},
        objective="total_cost",
        moves={
            "vehicle_count": Move(1, rises="unserved"),
            "window_margin_minutes": 60,
            "break_minutes": Move(45, rises="total_hours"),
            "break_earliest": Move("07:00", falls="total_hours"),
            "break_latest": Move("11:00", falls="total_hours"),
        },
    ),
    # One van takes 10 a day, so an order of 15 is left out, and another waits for Tuesday.
    Case(
        tables={
            "stops": "id,x,y,delivery,allowed_days\nA,9,0,8,Mon\nB,0,9,8,Mon+Tue\nC,5,5,8,\n"
            "E,1,1,15,",
            "depots": DEPOT,
        },
        settings=QUICK | {"vehicle_capacity": 10, "vehicle_count": 1, "day_count": 5},
        moves={
            "day_count": Move(2, rises="unserved"),
            "working_days": Move("Mon-Tue", rises="unserved"),
            "split_orders": Move(True, falls="unserved"),
        },
    ),
    # A van drives five hours, the first of them in a rush hour, and is late at the far end.
    Case(
        tables={"stops": "id,x,y,window_end\nA,150,0,10:30", "depots": DEPOT},
        settings=QUICK | {
            "rush_hours": "08:00-09:00", "late_cost_per_hour": 60, "driving_rule": "eu",
        },
        moves={
            "rush_hours": Move("08:00-08:30", falls="late_cost"),
            "rush_hour_factor": Move(2, rises="late_cost"),
            "late_cost_per_hour": Move(90, rises="late_cost"),
            "max_late_minutes": 5,
            "driving_rule": Move("none", falls="total_hours"),
            "max_driving_minutes": Move(120, rises="total_hours"),
            "driving_break_minutes": Move(60, rises="total_hours"),
        },
    ),
    # Of four stops in a row, the cheapest two routes have three and one.
    Case(
        tables={"stops": "id,x,y\nA,10,0\nB,11,0\nC,12,0\nE,13,0", "depots": DEPOT},
        settings=QUICK | {"max_stops": 3, "balance": "stops"},
        moves={
            "balance": Move("none", falls="total_cost"),
            "balance_allowance": Move(0, falls="total_cost"),
        },
    ),
    # The new stop N lies on the way of today's route, which is back at 09:00.
    Case(
        tables={"stops": "id,x,y,current_route\nA,30,0,R\nN,20,0,", "depots": DEPOT},
        settings=QUICK | {"replan": True, "day_count": 2},
        moves={
            "replan": False,
            "locked_routes": Move("R", rises="total_distance_km"),
            "replan_from": Move("08:45", rises="total_distance_km"),
            "replan_day": Move(2, rises="total_distance_km"),
        },
    ),
    Case(
        tables={"stops": scattered(40, ",delivery", lambda n: f",{1 + n % 5}"), "depots": DEPOT},
        settings={"vehicle_capacity": 17, "iteration_limit": 1},
        moves={"iteration_limit": Move(90, falls="total_cost")},
    ),
]  # fmt: skip
