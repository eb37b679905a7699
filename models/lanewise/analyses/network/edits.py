"""What the planner can do with a plan: force a site, or take a depot on to routing."""

import math
from dataclasses import dataclass
from typing import Any

import pandas as pd

from lanewise.core.result import Result

WORKING_DAYS = 250
STOPS_PER_VEHICLE = 6


def routable_sites(result: Result) -> dict[str, str]:
    """The names, by id, of the open sites that have a position, as do all their customers."""
    sites, flows, customers = (result.tables[name] for name in ("sites", "flows", "customers"))
    unplaced = flows["customer"].isin(customers["id"][customers["latitude"].isna()])
    sites = sites[(sites["throughput"] > 0) & sites["latitude"].notna()]
    sites = sites[~sites["id"].isin(flows["site"][unplaced])]
    return dict(zip(sites["id"], sites["name"], strict=True))


@dataclass(frozen=True, eq=False)
class DeliveryRound:
    tables: dict[str, pd.DataFrame]
    settings: dict[str, Any]


def delivery_round(result: Result, site: str, rounds_per_year: int) -> DeliveryRound:
    """One of a year's equal rounds from `site`, as the routing analysis takes it."""
    flows, sites = result.tables["flows"], result.tables["sites"]
    own = flows[(flows["site"] == site) & (flows["quantity"] > 0)]
    stops = own.join(result.tables["customers"].set_index("id"), on="customer")
    delivery = (stops["quantity"] / rounds_per_year).map(lambda amount: float(f"{amount:.3g}"))
    stops = stops.assign(id=stops["customer"], delivery=delivery)
    capacity = max(delivery.max(), STOPS_PER_VEHICLE * delivery.mean())
    digits = 1 - math.floor(math.log10(capacity))
    return DeliveryRound(
        {
            "stops": stops[["id", "latitude", "longitude", "delivery"]],
            "depots": sites.loc[sites["id"] == site, ["latitude", "longitude"]].assign(
                id=f"Depot {routable_sites(result)[site]}"
            ),
        },
        {
            "vehicle_capacity": round(math.ceil(capacity * 10**digits) / 10**digits, digits),
            "detour_factor": result.settings["detour_factor"],
            **({"distances": "highways"} if result.settings.get("distances") == "highways" else {}),
        },
    )
