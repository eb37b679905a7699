"""What the routing map reads, and what it answers."""

from lanewise.analyses.routing.benchmark_files import read_benchmark
from lanewise.analyses.routing.settings import RoutingSettings
from lanewise.analyses.routing.tables import PLAN, STOPS, VEHICLES
from lanewise.core.analysis import Analysis, Measure, Output, Sample
from lanewise.core.fields import MONEY
from lanewise.geo.declarations import CROSSINGS
from lanewise.methods.routing import declarations as shared

_DAY = (Measure("day", "Day"), Measure("day_name", "Date"))
_ROUTE_COLUMNS = (
    shared.ROUTES.columns[0],
    *_DAY,
    Measure("faults", "Breaks a rule"),
    *shared.ROUTES.columns[1:3],
    Measure("end_depot", "Ends at"),
    *shared.ROUTES.columns[3:],
    Measure("driving_breaks", "Driving breaks"),
    Measure("late_cost", "Price of lateness", MONEY, 2),
)
_VISIT_COLUMNS = (
    shared.VISITS.columns[0],
    *_DAY,
    *shared.VISITS.columns[1:],
    Measure("late_minutes", "Late", "minutes", 0),
    Measure("part", "Part", decimals=0),
    Measure("pickup_for", "Load goes to"),
    Measure("notes", "Notes"),
)
_CHANGE_COLUMNS = (
    Measure("stop", "Stop"),
    Measure("name", "Name"),
    Measure("change", "Change"),
    Measure("previous_route", "Route before"),
    Measure("route", "Route now"),
    Measure("previous_start", "Time before", "clock"),
    Measure("start", "Time now", "clock"),
)

METHOD = """
Each stop gets its delivery and hands back its returns in one visit, which starts inside one of its
windows, on one of its days. A vehicle leaves with all its trip's deliveries and may not be
overloaded on **any** leg, so the direction of a route matters. The plan serves as many stops as it
can, by priority, and then costs least, counting the price of any lateness that you allow.

PyVRP's local search finds many good routes, and a Pyomo model picks their best combination. Up to
20 stops, every possible route is listed, so the same model proves the best plan if time allows.
Larger plans, and those that are split, balanced or re-planned, are the best found. A separate check
prices every plan on your unrounded figures: this one, today's routes, and your own edits.

**Assumed:** a vehicle drives one route a day, and starts each day at its depot; rush hours slow all
roads alike; a driving break can be taken anywhere; returns cannot serve as deliveries; CO2 depends
on distance alone. Separate rounds may each use the whole fleet, with the same windows and stop
times.
"""

ANALYSIS = Analysis(
    name="routing",
    settings_type=RoutingSettings,
    tables=(STOPS, shared.DEPOTS, VEHICLES, shared.LEGS, PLAN, CROSSINGS),
    key_figures=(
        Measure(
            "vehicles_used", "Vehicles", headline=True, better="lower", baseline="baseline_vehicles"
        ),
        Measure(
            "total_distance_km",
            "Distance",
            "km",
            headline=True,
            better="lower",
            baseline="baseline_distance_km",
        ),
        Measure(
            "total_cost", "Cost", MONEY, headline=True, better="lower", baseline="baseline_cost"
        ),
        Measure("co2_kg", "CO2", "kg", headline=True, better="lower"),
        Measure("unserved", "Stops left out", headline=True, better="lower"),
        Measure("total_hours", "Driver time", "hours", 1, better="lower"),
        Measure("peak_utilisation", "Fullest vehicle", "%", 0),
        Measure("skip_cost", "Cost of skipped optional stops", MONEY, better="lower"),
        Measure("late_stops", "Stops served late", better="lower"),
        Measure("late_cost", "Price of lateness", MONEY, better="lower"),
        Measure("days", "Days with routes"),
        Measure("routes", "Routes", better="lower"),
        Measure("longest_route_hours", "Longest route", "hours", 1, better="lower"),
        Measure("moved_stops", "Stops moved to another route", better="lower"),
        Measure("baseline_vehicles", "Vehicles today"),
        Measure("baseline_distance_km", "Distance today", "km"),
        Measure("baseline_cost", "Cost today", MONEY),
        Measure("lower_bound", "No plan costs less than", MONEY),
        Measure("separate_rounds_km", "Distance of separate rounds", "km"),
        Measure("combined_saving", "Saved over separate rounds", MONEY, better="higher"),
    ),
    outputs=(
        shared.UNSERVED,
        Output("changes", "What changed", _CHANGE_COLUMNS),
        Output("routes", shared.ROUTES.label, _ROUTE_COLUMNS),
        Output("visits", shared.VISITS.label, _VISIT_COLUMNS),
        Output("baseline_routes", "Today's routes", _ROUTE_COLUMNS),
        Output(
            "rounds",
            "Separate rounds",
            (
                Measure("round", "Round"),
                Measure("vehicles", "Routes"),
                Measure("distance_km", "Distance", "km", 1),
                Measure("cost", "Cost", MONEY, 2),
                Measure("co2_kg", "CO2", "kg", 1),
            ),
        ),
    ),
    samples=(
        Sample(
            "demo",
            "Velora Drinks, an invented company, delivers crates and collects empties around "
            "Cologne. The towns are real and all figures are invented.",
        ),
        Sample(
            "mixed-fleet",
            "Velora Drinks with two depots, three kinds of vehicle, a lunch break and optional "
            "stops. All figures are invented.",
        ),
        Sample(
            "book",
            "Angelelli and Mansini's case C101 with pick-ups 80% above or below the deliveries, "
            "on the first 20 customers of Solomon (1987), in tenths of his units.",
        ),
    ),
    revision=3,
    method=METHOD,
    source="E. Angelelli and R. Mansini (2002), The vehicle routing problem with time windows and "
    "simultaneous pick-up and delivery. Search: N. Wouda, L. Lan and W. Kool (2024), PyVRP.",
    decision="vehicles_used",
    downloads=shared.DOWNLOADS,
    read_file=read_benchmark,
)
