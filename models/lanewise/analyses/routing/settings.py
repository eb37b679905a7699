"""The settings of the routing map. Those named like a column of the vehicles fill its blanks."""

from dataclasses import dataclass
from typing import Literal

from lanewise.core.fields import MONEY, QUANTITY, Kind
from lanewise.core.settings import Slider, setting
from lanewise.intake.values.days import MOST_DAYS
from lanewise.methods.routing.declarations import DEAREST, LONGEST_MINUTES, MOST_STOPS, TourSettings

USUAL_RUSH_HOUR_FACTOR = 1.5


# fmt: off
@dataclass(frozen=True)
class FleetSettings:
    """Apart from `RoutingSettings`, so that these sliders stand first."""

    vehicle_capacity: float | None = setting(
        None, "Vehicle capacity", "The most that a vehicle carries on any leg.", unit=QUANTITY,
        above_minimum=True, slider=Slider(60, 300, 10), replaced_by=("vehicles.capacity",),
        unset="no limit",
    )
    vehicle_count: int | None = setting(
        None, "Vehicles available", "At each depot. Stops that do not fit are left out.",
        minimum=1, maximum=100_000, slider=Slider(1, 20, 1), replaced_by=("vehicles",),
        unset="as many as needed",
    )
    shift_minutes: float | None = setting(
        None, "Shift length", "From leaving the depot to the end of the route, with the break.",
        unit="minutes", above_minimum=True, maximum=LONGEST_MINUTES, slider=Slider(180, 720, 30),
        unset="no limit",
    )
    service_minutes: float = setting(
        0.0, "Time at a stop", "For stops that have no time of their own.", unit="minutes",
        maximum=LONGEST_MINUTES, slider=Slider(0, 45, 1), assumed=True,
        replaced_by=("stops.service_minutes",),
    )
    window_margin_minutes: float = setting(
        0.0, "Widen windows by", "Every stop's window opens this much earlier and closes this "
        "much later.", unit="minutes", maximum=1440, slider=Slider(0, 120, 15),
    )


@dataclass(frozen=True)
class RoutingSettings(TourSettings, FleetSettings):
    volume_capacity_m3: float | None = setting(
        None, "Load space", "A second limit, for the stops' volumes.", unit="m3",
        above_minimum=True, group="Vehicles", unset="no limit",
    )
    reloads: int = setting(
        0, "Reloads", "How often a vehicle may return to its depot for another trip.",
        maximum=20, group="Vehicles",
    )
    reload_minutes: float = setting(
        0.0, "Time to reload", "Spent at the depot between two trips.", unit="minutes",
        maximum=LONGEST_MINUTES, group="Vehicles",
    )
    open_route: bool = setting(
        False, "Routes end at the last stop", "The way back is neither driven nor paid.",
        group="Vehicles",
    )
    max_distance_km: float | None = setting(
        None, "Range", "The longest route that a vehicle can drive.", unit="km",
        above_minimum=True, group="Vehicles", unset="no limit",
    )
    max_stops: int | None = setting(
        None, "Most stops", "On one route.", minimum=1, maximum=MOST_STOPS, group="Vehicles",
        unset="no limit",
    )
    working_days: str = setting(
        "", "Working days", "When vehicles are available, such as Mon-Fri.", group="Vehicles",
        unset="every day",
    )
    day_count: int | None = setting(
        None, "Days to plan", "At least so many. An order without a date may go on any of them.",
        minimum=1, maximum=MOST_DAYS, group="Orders", unset="as the dates say",
    )
    setup_minutes: float = setting(
        0.0, "Set-up time", "Parking and reporting, once for orders at one address that follow "
        "each other.", unit="minutes", maximum=LONGEST_MINUTES, group="Orders",
    )
    split_orders: bool = setting(
        False, "Split large orders", "An order that no vehicle holds goes as full loads and a "
        "rest.", group="Orders",
    )
    late_cost_per_hour: float | None = setting(
        None, "Price of lateness", "Lets service start after a window. It steers the plan, and is "
        "shown apart from the cost.", unit=f"{MONEY} an hour", maximum=DEAREST, group="Orders",
        unset="never late",
    )
    max_late_minutes: float | None = setting(
        None, "Latest allowed", "How long after its window a service may start at that price.",
        unit="minutes", maximum=LONGEST_MINUTES, group="Orders", unset="no limit",
    )
    overtime_minutes: float = setting(
        0.0, "Overtime allowed", "Beyond the shift.", unit="minutes", maximum=LONGEST_MINUTES,
        group="Drivers",
    )
    break_minutes: float = setting(
        0.0, "Break", "Due on every route that is under way from before its earliest start until "
        "after its latest.", unit="minutes", maximum=240, group="Drivers",
    )
    break_earliest: float = setting(
        690.0, "Break starts from", "The earliest start of the break.", kind=Kind.TIME,
        maximum=2880, group="Drivers",
    )
    break_latest: float = setting(
        810.0, "Break starts by", "The latest start of the break.", kind=Kind.TIME,
        maximum=2880, group="Drivers",
    )
    driving_rule: Literal["none", "eu"] = setting(
        "none", "Driving-time rule", "With eu, a break of 45 minutes follows every 4.5 hours at "
        "the wheel. The next two settings change that, or state a rule of your own.",
        group="Drivers",
    )
    max_driving_minutes: float | None = setting(
        None, "Driving between breaks", "The longest time at the wheel.", unit="minutes",
        minimum=10, maximum=LONGEST_MINUTES, group="Drivers", unset="as the rule says",
    )
    driving_break_minutes: float | None = setting(
        None, "Driving break", "A wait or a fixed break at least this long counts as one.",
        unit="minutes", above_minimum=True, maximum=240, group="Drivers", unset="as the rule says",
    )
    balance: Literal["none", "hours", "distance", "stops"] = setting(
        "none", "Balance routes by", "Shortens each day's longest route, with the same vehicles.",
        group="Drivers",
    )
    balance_allowance: float = setting(
        0.1, "Balance may cost", "By how much a day may become dearer for it.", kind=Kind.SHARE,
        group="Drivers",
    )
    rush_hours: str = setting(
        "", "Rush hours", "Times of slower travel, such as 07:00-09:00, 16:00-18:30.",
        group="Depot and roads", unset="none",
    )
    rush_hour_factor: float | None = setting(
        None, "Rush-hour factor", "How many times as long driving then takes.", minimum=1,
        maximum=10, group="Depot and roads", unset=f"{USUAL_RUSH_HOUR_FACTOR:g} assumed",
    )
    replan: bool = setting(
        False, "Re-plan", "Keeps the routes of your own plan, or else today's, fits new orders "
        "in, and changes as little else as it can.", group="Re-planning",
    )
    replan_from: float | None = setting(
        None, "Time now", "Legs that have begun by then count as driven, and no further vehicle "
        "leaves earlier.", kind=Kind.TIME, maximum=2880, group="Re-planning",
    )
    replan_day: int = setting(
        1, "Day now", "The day of that time, counted from 1.", minimum=1, maximum=MOST_DAYS,
        group="Re-planning",
    )
    locked_routes: tuple[str, ...] = setting(
        (), "Locked routes", "Re-planning leaves them exactly as they are.", group="Re-planning",
        unset="none",
    )
    cost_per_km: float = setting(
        1.0, "Distance cost", "With no other cost, the shortest plan wins.",
        unit=f"{MONEY} per km", maximum=DEAREST, group="Costs", assumed=True,
        replaced_by=("vehicles.cost_per_km",),
    )
    fixed_cost: float = setting(
        0.0, "Cost of using a vehicle", "For the day, however far it drives.", unit=MONEY,
        maximum=DEAREST, group="Costs",
    )
    cost_per_hour: float = setting(
        0.0, "Driver cost", "For the whole route, with waiting and the break.",
        unit=f"{MONEY} an hour", maximum=DEAREST, group="Costs",
    )
    overtime_cost_per_hour: float = setting(
        0.0, "Overtime premium", "On top of the driver cost.", unit=f"{MONEY} an hour",
        maximum=DEAREST, group="Costs",
    )
    co2_kg_per_km: float = setting(
        0.3, "CO2 factor", "What a vehicle emits, whatever its load.", unit="kg per km",
        maximum=100, group="Costs", assumed=True, replaced_by=("vehicles.co2_kg_per_km",),
    )
    compare_separate_rounds: bool = setting(
        True, "Compare with separate rounds", "Also plans deliveries and collections apart, in a "
        "fifth of the time.", group="Search",
    )
# fmt: on
