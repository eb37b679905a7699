"""The vehicles of one day, and the kinds of load that limit them."""

import dataclasses
import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from lanewise.analyses.routing.settings import RoutingSettings
from lanewise.core.caveats import NO_LIMIT, about_blanks
from lanewise.core.findings import Caveat, Finding, InvalidInput
from lanewise.core.inputs import SOURCE_ROW, Inputs
from lanewise.core.wording import exact, listing
from lanewise.intake.meaning.identifiers import match_identifiers
from lanewise.methods.routing.places import about_starts, homes_of, own_starts, shared_depots
from lanewise.methods.routing.problem import DAY_MINUTES, Problem, Vehicle

# By unit: the stops' delivery and pick-up, and the vehicles' limit.
LOADS = {
    "": ("delivery", "pickup", "capacity"),
    "m3": ("delivery_m3", "pickup_m3", "volume_capacity_m3"),
    "pallets": ("delivery_pallets", "pickup_pallets", "pallet_capacity"),
}


@dataclass(frozen=True)
class Kind:
    """A kind of vehicle at one depot.

    Attributes:
        offers: what the stops may need: its id and its equipment.
        row: its `source_row`; None without a table of vehicles.
    """

    vehicle: Vehicle
    offers: frozenset[str]
    working_days: str
    row: int | None


@dataclass(frozen=True)
class Fleet:
    """`loads` has the stops' two columns for each capacity, and `units` those after the first."""

    kinds: list[Kind]
    loads: list[tuple[str, str]]
    units: tuple[str, ...]


def fleet_of(inputs: Inputs[RoutingSettings], places: pd.DataFrame) -> Fleet:
    kinds = _kinds_of(inputs, places)
    loads = [names[:2] for names in LOADS.values()]
    capacity = np.array([kind.vehicle.capacity for kind in kinds])
    # Where pallets are the only count on one side, the other side's plain figures mean pallets.
    has_load, has_pallets = (places[list(loads[kind])].any(axis=None) for kind in (0, 2))
    has_limit, _, has_places = np.isfinite(capacity).any(axis=0)
    if inputs.quantity_unit in ("units", "pallets"):
        if has_pallets and not has_load and not (has_limit and has_places):
            loads[0], has_pallets = loads[2], False
        if has_places and not has_pallets and not has_limit:
            capacity = capacity[:, ::-1]
    limits = [0, *(limit for limit in (1, 2) if np.isfinite(capacity[:, limit]).any())]
    return Fleet(
        [
            dataclasses.replace(kind, vehicle=dataclasses.replace(kind.vehicle, capacity=(*own,)))
            for kind, own in zip(kinds, capacity[:, limits].tolist(), strict=True)
        ],
        [loads[limit] for limit in limits],
        tuple(list(LOADS)[limit] for limit in limits[1:]),
    )


def about_fleet(
    inputs: Inputs[RoutingSettings], places: pd.DataFrame, problem: Problem
) -> list[str]:
    """Warnings where loads meet no capacity, a capacity meets no loads, or a limit is blank."""
    warnings: list[str] = []
    has_loads = problem.delivery[:, 0].any() or problem.pickup[:, 0].any()
    has_capacity = np.isfinite([vehicle.capacity for vehicle in problem.vehicles])
    if has_loads and not has_capacity[:, 0].any():
        rest = "only load space and pallet places limit a vehicle"
        rest = rest if has_capacity.any() else "one vehicle can carry everything"
        warnings.append(Caveat(f"No vehicle capacity is set, so {rest}."))
    if has_capacity[:, 0].any() and not has_loads:
        warnings.append(Caveat("The stops have no delivery or pick-up, so capacity plays no part."))
    for unit, limit in (("m3", "load space"), ("pallets", "pallet capacity")):
        amounts = places[list(LOADS[unit][:2])]
        is_first = has_loads and not places[list(LOADS[""][:2])].any(axis=None)
        if unit in problem.further_loads and not amounts.any(axis=None):
            warnings.append(Caveat(f"The stops have no {unit}, so the {limit} plays no part."))
        elif unit in problem.further_loads:
            warnings += about_blanks(inputs, "stops", dict.fromkeys(amounts, "0"))
        elif amounts.any(axis=None) and not (unit == "pallets" and is_first):
            what = "volumes in m3" if unit == "m3" else unit
            warnings.append(Caveat(f"No {limit} is set, so the stops' {what} play no part."))
    if inputs.given("vehicles") and not inputs.given("vehicles", "count"):
        warnings.append("The vehicles have no count, so each row is one vehicle.")
    capacity = inputs.settings.vehicle_capacity
    blanks = {
        "count": "as many as needed",
        "capacity": NO_LIMIT if capacity is None else exact(capacity),
        **dict.fromkeys(("volume_capacity_m3", "pallet_capacity", "shift_minutes"), NO_LIMIT),
        **dict.fromkeys(("max_distance_km", "max_stops"), NO_LIMIT),
    }
    warnings += about_blanks(inputs, "vehicles", blanks)
    return warnings + about_starts(inputs, "vehicles", places)


def words_of(cell: object) -> frozenset[str]:
    parts = re.split(r"[+,;]", cell) if isinstance(cell, str) else []
    return frozenset(part.strip().casefold() for part in parts) - {""}


def _kinds_of(inputs: Inputs[RoutingSettings], places: pd.DataFrame) -> list[Kind]:
    """Each kind of vehicle at each of its depots, with what it offers to the stops."""
    settings = inputs.settings
    depots, own_homes = shared_depots(places), homes_of(inputs, "vehicles", places)
    with_start = set(own_starts(inputs, "vehicles")["id"])
    shared = dataclasses.asdict(settings) | {"capacity": settings.vehicle_capacity}
    rows: list[dict[str, Any]]
    if not inputs.given("vehicles"):
        rows = [shared | {"id": "Vehicle", "count": settings.vehicle_count}]
    else:
        shared["count"] = None if inputs.given("vehicles", "count") else 1
        rows = [
            shared | {name: value for name, value in row.items() if pd.notna(value)}
            for row in inputs.tables["vehicles"].to_dict("records")
        ]
    fleet, findings = [], []
    for row in rows:
        named = match_identifiers([row["depot"]], depots).values() if row["depot"] else depots
        homes = [depots.index(name) for name in named]
        if row["id"] in with_start:
            homes = [own_homes.get(row["id"], 0)]  # half a position is refused with the places
        ends = match_identifiers([row["end_depot"]], depots) if "end_depot" in row else {}
        end = depots.index(ends[row["end_depot"]]) if ends else None
        if SOURCE_ROW in row:
            findings += _row_findings(inputs, row, homes, end, depots)
        offers = words_of(row.get("equipment")) | {row["id"].casefold()}
        vehicles = (_in_the_night(_vehicle(row, home, end), places) for home in homes)
        fleet += [Kind(one, offers, row["working_days"], row.get(SOURCE_ROW)) for one in vehicles]
    if not findings and not any(kind.vehicle.count for kind in fleet):
        findings.append(Finding("There is no vehicle.", "Enter a count of 1 or more.", "vehicles"))
    if findings:
        raise InvalidInput(*findings)
    return fleet


def _row_findings(
    inputs: Inputs[RoutingSettings],
    row: dict[str, Any],
    homes: list[int],
    end: int | None,
    depots: list[str],
) -> list[Finding]:
    faults = []
    choose = f"Enter {listing(depots, joiner='or')}."
    if not depots and not homes:
        problem = "The vehicle has no starting point, and no depot is given."
        faults.append(("latitude", problem, "Enter its position, or add a table of depots."))
    elif not homes:
        faults.append(("depot", f'"{row["depot"]}" is not a depot.', choose))
    if len(homes) > 1 and row["count"]:
        faults.append(("depot", "There are several depots, and the vehicle has none.", choose))
    if "end_depot" in row and end is None:
        remedy = choose if depots else "Add a table of depots."
        faults.append(("end_depot", f'"{row["end_depot"]}" is not a depot.', remedy))
    elif end is not None and row["open_route"] and inputs.given("vehicles", "open_route"):
        problem = "The route is to end at a depot, and also at its last stop."
        faults.append(("end_depot", problem, "Clear it, or enter no as the open route."))
    if row.get("shift_end", math.inf) < row.get("shift_start", 0):
        remedy = "Swap the two, or write a time after midnight as 25:30."
        faults.append(("shift_end", "The shift ends before it starts.", remedy))
    return [inputs.finding("vehicles", row[SOURCE_ROW], *fault) for fault in faults]


def _vehicle(row: dict[str, Any], depot: int, end: int | None) -> Vehicle:
    def limit(name: str) -> float:
        return math.inf if row.get(name) is None else float(row[name])

    return Vehicle(
        id=row["id"],
        capacity=tuple(limit(name) for _, _, name in LOADS.values()),
        depot=depot,
        count=limit("count"),
        fixed_cost=row["fixed_cost"],
        cost_per_km=row["cost_per_km"],
        cost_per_hour=row["cost_per_hour"],
        shift_minutes=limit("shift_minutes"),
        overtime_minutes=row["overtime_minutes"],
        overtime_cost_per_hour=row["overtime_cost_per_hour"],
        earliest_departure=row.get("shift_start", 0),
        latest_return=limit("shift_end"),
        returns=end is not None or not row["open_route"],
        reload_depots=(depot,) if row["reloads"] else (),
        reloads=int(row["reloads"]),
        co2_kg_per_km=row["co2_kg_per_km"],
        end_depot=end,
        max_distance_km=limit("max_distance_km"),
        max_stops=limit("max_stops"),
    )


def _in_the_night(vehicle: Vehicle, places: pd.DataFrame) -> Vehicle:
    """At a depot that works past midnight, a shift's times in the small hours follow it."""
    opens, closes = (places[end].iat[vehicle.depot] for end in ("window_start", "window_end"))
    if not 0 < opens < DAY_MINUTES < closes < opens + DAY_MINUTES:
        return vehicle
    leaves, ends = vehicle.earliest_departure, vehicle.latest_return
    if 0 < leaves < closes - DAY_MINUTES and not opens < ends < math.inf:
        leaves += DAY_MINUTES
    ends += DAY_MINUTES if ends <= opens else 0
    return dataclasses.replace(vehicle, earliest_departure=leaves, latest_return=ends)
