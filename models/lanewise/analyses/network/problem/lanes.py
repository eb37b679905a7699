"""The rows of a lanes table: which lack a figure, and what stands in for it."""

import numpy as np
import pandas as pd

from lanewise.analyses.network.settings import NetworkSettings
from lanewise.core.findings import Caveat, Finding, name_rows, setting_finding
from lanewise.core.inputs import SOURCE_ROW, Inputs
from lanewise.core.wording import exact
from lanewise.geo.measuring import source_of

ENDS = {"lanes": ("site", "customer"), "inbound_lanes": ("plant", "site")}
_MOST_NAMED = 6


def _unpriced(lanes: pd.DataFrame) -> pd.Series:
    return lanes.filter(["cost", "cost_per_unit"]).isna().all(axis=1)


def _measurable(inputs: Inputs[NetworkSettings], table: str, lanes: pd.DataFrame) -> pd.Series:
    """Whether both ends have a position. Without a sites table, sites are customers' places."""
    placed = pd.Series(True, lanes.index)
    for end in ENDS[table]:
        places = inputs.tables.get(f"{end}s", inputs.tables["customers"])
        placed &= lanes[end].isin(places.dropna(subset=["latitude", "longitude"])["id"])
    return placed


def lane_faults(inputs: Inputs[NetworkSettings], table: str) -> list[Finding]:
    lanes = inputs.tables[table]
    unknown = lanes[lanes["distance_km"].isna()]
    unknown = unknown[~_measurable(inputs, table, unknown)]
    by_zone = inputs.given("tariffs", "zone") and (
        table == "lanes" or inputs.settings.inbound_shipment_kg
    )
    if not by_zone and len(rows := unknown[SOURCE_ROW][_unpriced(unknown)]):
        column, problem = "cost" if table == "lanes" else "cost_per_unit", "The lane has no cost"
        remedy = f"Enter either on {name_rows(rows)}, or give both ends coordinates."
        return [inputs.finding(table, rows.iloc[0], column, f"{problem} and no distance.", remedy)]
    return [
        setting_finding(
            name,
            f"It needs distances, and the lanes have none on {name_rows(unknown[SOURCE_ROW])}.",
            "Add distance_km to the lanes or coordinates to their ends, or clear this.",
        )
        for name in ("max_distance_km", "service_distance_km")
        if table == "lanes" and len(unknown) and getattr(inputs.settings, name)
    ]


def about_lanes(inputs: Inputs[NetworkSettings], table: str) -> list[str]:
    settings, lanes = inputs.settings, inputs.tables[table]
    unlisted = lanes[lanes["distance_km"].isna()]
    estimated = unlisted[_measurable(inputs, table, unlisted)]
    limits = (settings.max_distance_km, settings.service_distance_km, settings.carbon_price)
    if len(unlisted) == len(lanes) and not any(limits):
        estimated = estimated[_unpriced(estimated)]  # the others' distances decide nothing
    if estimated.empty:
        return []
    ends = np.asarray(estimated[list(ENDS[table])].head(_MOST_NAMED))
    more = f" and {len(estimated) - len(ends):,} more" if len(estimated) > len(ends) else ""
    how = {
        "straight": f"estimated as the straight line times {exact(settings.detour_factor)}",
        "highways": "measured along the highways",
        "road_service": "taken from the road service",
    }[source_of(settings)]
    return [
        Caveat(
            f"Without a distance, so {how}: {', '.join(map(' to '.join, ends))}{more}. "
            "To close a lane, remove its row."
        )
    ]
