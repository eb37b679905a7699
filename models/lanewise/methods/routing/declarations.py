"""The tables, settings, result tables and downloads that routing analyses have in common."""

from dataclasses import dataclass
from typing import Literal

from lanewise.core.analysis import Download, Measure, Output
from lanewise.core.fields import (
    MONEY,
    QUANTITY,
    Field,
    Kind,
    Spread,
    Table,
    id_field,
    position_fields,
)
from lanewise.core.settings import ModelSettings, Slider, setting
from lanewise.geo.declarations import (
    Source,
    distances_setting,
    refresh_roads_setting,
    road_service_setting,
)

MOST_STOPS = 6_000
LONGEST_MINUTES = 100_000
DEAREST = 1e9
USUAL_DETOUR_FACTOR = 1.3
USUAL_SPEED_KMH = 45.0

_FAR = 1e8
PLACE_FIELDS = (
    Field("name", Kind.TEXT, "Shown on the map and the driver sheets."),
    *position_fields(),
    Field("x", Kind.NUMBER, "East on a flat grid, instead of longitude.", "km",
          minimum=-_FAR, maximum=_FAR, spellings=("xcoord", "x coord", "easting")),
    Field("y", Kind.NUMBER, "North on a flat grid, instead of latitude.", "km",
          minimum=-_FAR, maximum=_FAR, spellings=("ycoord", "y coord", "northing")),
)  # fmt: skip
# fmt: off
START_FIELDS = (
    Field("latitude", Kind.LATITUDE, "Its own starting point, where it loads and ends, in place "
          "of a depot.", "degrees", spellings=("start latitude",)),
    Field("longitude", Kind.LONGITUDE, "Of its own starting point.", "degrees",
          spellings=("start longitude",)),
    Field("x", Kind.NUMBER, "Its own starting point on a flat grid.", "km",
          minimum=-_FAR, maximum=_FAR, spellings=("start x",)),
    Field("y", Kind.NUMBER, "Of its own starting point.", "km",
          minimum=-_FAR, maximum=_FAR, spellings=("start y",)),
)
# fmt: on
POSITION_OPTIONAL_WITH = ("legs", "x", "y")

DELIVERY = Field(
    "delivery", Kind.NUMBER, "What the stop receives.", QUANTITY, default=0, adds_up=True
)
PICKUP = Field(
    "pickup",
    Kind.NUMBER,
    "What it hands back in the same visit.",
    QUANTITY,
    default=0,
    adds_up=True,
)
WINDOW_FIELDS = (
    Field("window_start", Kind.TIME, "Service starts no earlier. Blank means any time."),
    Field("window_end", Kind.TIME, "Service starts no later. Blank means any time."),
)
SERVICE_MINUTES = Field(
    "service_minutes", Kind.NUMBER, "The time spent at the stop.", "minutes", maximum=100_000
)


def stops_table(meaning: str, *fields: Field) -> Table:
    """A `stops` table with identifier and position, followed by the analysis's own fields."""
    return Table(
        "stops",
        meaning,
        (id_field("The stop's number or name."), *PLACE_FIELDS, *fields),
        required=True,
        spellings=("customers", "orders", "shops", "deliveries"),
        position_optional_with=POSITION_OPTIONAL_WITH,
        most_rows=MOST_STOPS,
    )


DEPOTS = Table(
    "depots",
    "Where routes start and end. Without it, the setting depot names a row of the stops.",
    (
        id_field("The depot's number or name."),
        *PLACE_FIELDS,
        Field("window_start", Kind.TIME, "No vehicle leaves earlier."),
        Field("window_end", Kind.TIME, "Every vehicle is back by then."),
    ),
    position_optional_with=POSITION_OPTIONAL_WITH,
    most_rows=200,
)

LEGS = Table(
    "legs",
    "Your own road distances and times, as a list or a matrix.",
    (
        Field("from", Kind.IDENTIFIER, "A stop or depot.", required=True,
              refers_to=("stops", "depots")),
        Field("to", Kind.IDENTIFIER, "A stop or depot.", required=True,
              refers_to=("stops", "depots")),
        Field("distance_km", Kind.NUMBER, "By road. It also serves for the way back, unless that "
              "is listed. Blank means that no road leads that way.", "km", required=True,
              patchy=True, maximum=_FAR),
        Field("minutes", Kind.NUMBER, "Driving time. Blank follows from the speed.", "minutes",
              maximum=_FAR),
    ),
    spellings=("matrix", "distances", "distance matrix"),
    unique=("from", "to"),
    spread=Spread("from", "to", ("distance_km", "minutes")),
    most_rows=1_100_000,
)  # fmt: skip


@dataclass(frozen=True)
class TourSettings(ModelSettings):
    """Where routes start, how travel is measured and how long the search goes on."""

    speed_kmh: float | None = setting(
        None, "Average speed", "Turns distances into driving times where no times are given.",
        unit="km/h", minimum=1, maximum=1000, slider=Slider(15, 90, 5),
        replaced_by=("legs.minutes",), unset=f"{USUAL_SPEED_KMH:g} km/h assumed",
    )  # fmt: skip
    depot: str = setting(
        "", "Depot", "The id of the row of the stops, or of the depots, where routes start. "
        'Without a depot yet, "centre" is the middle of the stops.', group="Depot and roads",
    )  # fmt: skip
    detour_factor: float | None = setting(
        None, "Detour factor", "Road distance divided by the straight line.",
        minimum=1, maximum=5, group="Depot and roads",
        unset=f"{USUAL_DETOUR_FACTOR:g}, or 1 for x and y",
    )  # fmt: skip
    distances: Source = distances_setting("Depot and roads")
    road_service: str = road_service_setting("Depot and roads")
    refresh_roads: bool = refresh_roads_setting("Depot and roads")
    rounding: Literal["none", "round", "dimacs"] = setting(
        "none", "Rounding of distances", "For benchmarks: round makes each straight line a whole "
        "number, and dimacs cuts it after one decimal.", group="Search",
    )  # fmt: skip
    iteration_limit: int | None = setting(
        None, "Search steps", "With a number, the same input and seed give the same plan, as "
        "long as the time limit is not reached.", minimum=1, maximum=10**9, group="Search",
        unset="by size and time",
    )  # fmt: skip


ROUTES = Output(
    "routes",
    "Routes",
    (
        Measure("route", "Route"),
        Measure("vehicle", "Vehicle"),
        Measure("depot", "Depot"),
        Measure("stops", "Stops"),
        Measure("departure", "Leaves", "clock"),
        Measure("end", "Ends", "clock"),
        Measure("break_start", "Break", "clock"),
        Measure("distance_km", "Distance", "km", 1),
        Measure("duration_minutes", "Duration", "minutes", 0),
        Measure("waiting_minutes", "Waiting", "minutes", 0),
        Measure("overtime_minutes", "Overtime", "minutes", 0),
        Measure("delivery", "Delivered", QUANTITY),
        Measure("pickup", "Collected", QUANTITY),
        Measure("utilisation", "Fullest", "%", 0),
        Measure("cost", "Cost", MONEY, 2),
        Measure("co2_kg", "CO2", "kg", 1),
    ),
)
VISITS = Output(
    "visits",
    "Stop list",
    (
        Measure("route", "Route"),
        Measure("position", "Position"),
        Measure("stop", "Stop"),
        Measure("name", "Name"),
        Measure("arrival", "Arrives", "clock"),
        Measure("start", "Service starts", "clock"),
        Measure("window_start", "Window from", "clock"),
        Measure("window_end", "Window until", "clock"),
        Measure("delivery", "Delivery", QUANTITY),
        Measure("pickup", "Pick-up", QUANTITY),
        Measure("load_after", "Load after", QUANTITY),
        Measure("distance_km", "From last stop", "km", 1),
    ),
)
UNSERVED = Output(
    "unserved",
    "Left out",
    (
        Measure("stop", "Stop"),
        Measure("name", "Name"),
        Measure("reason", "Reason"),
        Measure("proven", "Proven"),
        Measure("remedy", "Remedy"),
    ),
)

# An analysis's `downloads.py` imports these three functions from `files` and `sheets` here.
DOWNLOADS = (
    Download("Driver sheets", ".sheets.html", "text/html", "driver_sheets"),
    Download("GeoJSON", ".geojson", "application/geo+json", "geojson"),
    Download("GPX", ".gpx", "application/gpx+xml", "gpx"),
)
