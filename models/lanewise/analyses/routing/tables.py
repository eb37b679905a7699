"""The input tables of the routing map."""

from lanewise.core.fields import MONEY, QUANTITY, Field, Kind, Table, id_field
from lanewise.methods.routing import declarations as shared
from lanewise.methods.routing.declarations import DEAREST, LONGEST_MINUTES

_ROUTE = ("route", "tour", "current tour", "tournummer", "tour nr")
_POSITION = ("sequence", "seq", "reihenfolge", "stop sequence", "route sequence")
_DAYS = "Weekdays, dates as 2026-03-16, or days counted from 1: Mon+Thu, Mon-Fri, 1+3."

# fmt: off
STOPS = shared.stops_table(
    "One row per visit.",
    shared.DELIVERY,
    shared.PICKUP,
    *shared.WINDOW_FIELDS,
    shared.SERVICE_MINUTES,
    Field("delivery_m3", Kind.NUMBER, "The delivery's volume, where space is a second limit.",
          "m3", spellings=("volume m3", "delivery volume", "m3", "cube"), adds_up=True),
    Field("pickup_m3", Kind.NUMBER, "The pick-up's volume.", "m3", spellings=("pickup volume",),
          adds_up=True),
    Field("delivery_pallets", Kind.NUMBER, "The delivery's pallets, where pallet places are a "
          "limit beside weight or volume.", adds_up=True),
    Field("pickup_pallets", Kind.NUMBER, "The pick-up's pallets.", adds_up=True),
    Field("needs", Kind.TEXT, "A vehicle's id, or equipment that it must have. Join several "
          "with +.", spellings=("requires", "required vehicle", "skills", "equipment")),
    Field("priority", Kind.WHOLE, "When not all stops fit, one of priority 3 counts as three of "
          "priority 1. Blank is 1.", minimum=1, maximum=1000, spellings=("prio", "prioritat")),
    Field("skip_cost", Kind.NUMBER, "Makes the stop optional: it is left out if serving it costs "
          "more than this.", MONEY, maximum=DEAREST, spellings=("penalty", "prize")),
    Field("window_2_start", Kind.TIME, "A second window, for a stop that closes in between.",
          spellings=("start 2", "open 2", "from 2", "window 2", "second window start",
                     "second window")),
    Field("window_2_end", Kind.TIME, "The end of the second window.",
          spellings=("end 2", "close 2", "to 2", "second window end")),
    Field("window_date", Kind.DATE, "The date from which the windows' times count. Filled in "
          "where they carry dates."),
    Field("delivery_date", Kind.DATE, "The day of the route that serves it, or the first such day. "
          "Its windows hold on each.", spellings=("due date", "delivery day", "service date",
          "visit date", "earliest delivery date", "earliest date")),
    Field("latest_delivery_date", Kind.DATE, "The last day on which it may be served.",
          spellings=("latest date",)),
    Field("allowed_days", Kind.TEXT, f"It may go on any of these. {_DAYS}",
          spellings=("delivery day", "delivery days", "possible days")),
    Field("setup_minutes", Kind.NUMBER, "Parking and reporting, before the service. Orders at one "
          "address that follow each other need it once.", "minutes", maximum=LONGEST_MINUTES,
          spellings=("set up time", "parking time", "rustzeit")),
    Field("pickup_for", Kind.IDENTIFIER, "The stop that receives this pick-up, later in the same "
          "trip. That stop's delivery repeats the amount or is blank.", refers_to=("stops",)),
    Field("late_cost_per_hour", Kind.NUMBER, "Lets service start after the window, at this price.",
          f"{MONEY} an hour", maximum=DEAREST),
    Field("max_late_minutes", Kind.NUMBER, "How late it may be at that price. 0 keeps the window.",
          "minutes", maximum=LONGEST_MINUTES),
    Field("notes", Kind.TEXT, "Printed on the driver sheet.",
          spellings=("instructions", "delivery instructions", "driver notes", "hinweis")),
    Field("current_route", Kind.IDENTIFIER, "Today's route, which is priced as the baseline.",
          spellings=_ROUTE),
    Field("current_position", Kind.NUMBER, "Its place on that route. Without it, the order of the "
          "rows counts.", spellings=_POSITION),
    Field("current_vehicle", Kind.IDENTIFIER, "That route's vehicle. Without it, the cheapest "
          "that can drive the route.", spellings=("assigned vehicle",)),
    Field("driven", Kind.FLAG, "It has been served, so re-planning keeps it.",
          spellings=("done", "completed", "erledigt")),
    Field("locked", Kind.FLAG, "Re-planning keeps it on its route."),
)

VEHICLES = Table(
    "vehicles",
    "One row per kind of vehicle and depot. Blanks come from the settings.",
    (
        id_field("The name of the vehicle or its kind."),
        Field("count", Kind.WHOLE, "How many there are. Blank is as many as needed; without this "
              "column each row is one vehicle.", maximum=100_000),
        Field("capacity", Kind.NUMBER, "The most it carries on any leg.", QUANTITY,
              above_minimum=True),
        Field("volume_capacity_m3", Kind.NUMBER, "Its load space.", "m3", above_minimum=True,
              spellings=("capacity m3", "volume m3", "load space", "m3")),
        Field("pallet_capacity", Kind.NUMBER, "Its pallet places.", above_minimum=True,
              spellings=("pallet places", "pallet spaces", "max pallets")),
        Field("depot", Kind.IDENTIFIER, "Where it starts and ends.", refers_to=("depots", "stops"),
              spellings=("start depot",)),
        *shared.START_FIELDS,
        Field("fixed_cost", Kind.NUMBER, "For using it that day.", MONEY, maximum=DEAREST,
              period="day"),
        Field("cost_per_km", Kind.NUMBER, "Fuel, tolls and wear.", f"{MONEY} per km",
              maximum=DEAREST),
        Field("cost_per_hour", Kind.NUMBER, "For the whole route.", f"{MONEY} an hour",
              maximum=DEAREST),
        Field("shift_minutes", Kind.NUMBER, "From leaving to the end of the route.", "minutes",
              above_minimum=True, maximum=LONGEST_MINUTES, spellings=("shift", "shift length")),
        Field("overtime_minutes", Kind.NUMBER, "Allowed beyond the shift.", "minutes",
              maximum=LONGEST_MINUTES),
        Field("overtime_cost_per_hour", Kind.NUMBER, "On top of the cost per hour.",
              f"{MONEY} an hour", maximum=DEAREST),
        Field("shift_start", Kind.TIME, "It leaves no earlier."),
        Field("shift_end", Kind.TIME, "Its route has ended by then."),
        Field("reloads", Kind.WHOLE, "How often it may return for another trip.", maximum=20),
        Field("open_route", Kind.FLAG, "Its route ends at the last stop."),
        Field("equipment", Kind.TEXT, "What it offers to stops that need it. Join several with +.",
              spellings=("skills", "features")),
        Field("co2_kg_per_km", Kind.NUMBER, "What it emits.", "kg per km", maximum=100),
        Field("end_depot", Kind.IDENTIFIER, "Where it ends, if not where it started.",
              refers_to=("depots", "stops"), spellings=("end location", "end site")),
        Field("max_distance_km", Kind.NUMBER, "The longest route that it can drive.", "km",
              above_minimum=True, spellings=("range", "max km", "distance limit", "reichweite")),
        Field("max_stops", Kind.WHOLE, "The most stops on its route.", minimum=1,
              maximum=shared.MOST_STOPS, spellings=("stop limit", "max tasks", "max orders")),
        Field("working_days", Kind.TEXT, f"When it is available; blank is every day. {_DAYS}",
              spellings=("available days", "days", "weekday")),
    ),
    spellings=("fleet",),
    most_rows=500,
)

PLAN = Table(
    "own_plan",
    "Routes to price as they are, or to re-plan from. Edits on the page are kept here.",
    (
        Field("stop", Kind.IDENTIFIER, "A stop, or a depot for a reload.", required=True),
        Field("route", Kind.IDENTIFIER, "Its route.", required=True, spellings=_ROUTE[1:]),
        Field("position", Kind.NUMBER, "Its place on that route. Without it, the order of the "
              "rows counts.", spellings=_POSITION),
        Field("part", Kind.WHOLE, "Which visit this is, of a stop that gets several.", minimum=1),
        Field("vehicle", Kind.IDENTIFIER, "Without it, the cheapest that can drive the route."),
        Field("depot", Kind.IDENTIFIER, "Where the route starts."),
        Field("day", Kind.WHOLE, "The route's day, counted from 1.", minimum=1),
        Field("date", Kind.DATE, "The route's date. It counts before the day."),
        Field("departure", Kind.TIME, "When the route was to leave, which tells what has been "
              "driven by the time of re-planning."),
    ),
    most_rows=2 * shared.MOST_STOPS,
)
# fmt: on
