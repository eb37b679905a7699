"""The items to advise on, and what their period plan starts from."""

import dataclasses
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from lanewise.analyses.mrrp.flows import flows_of, forecast_of
from lanewise.analyses.mrrp.policies.items import ItemList, item_list
from lanewise.analyses.mrrp.positions import MOST_PAIRS, positions_of
from lanewise.analyses.mrrp.settings import MrrpSettings
from lanewise.core.caveats import about_ways
from lanewise.core.findings import InvalidInput, setting_finding
from lanewise.core.inputs import Inputs
from lanewise.core.wording import listing
from lanewise.geo.highway_graph import LESSER_ROADS
from lanewise.geo.measuring import Distances, no_road, source_of
from lanewise.intake.meaning.identifiers import match_identifiers
from lanewise.methods.inventory.fitting import SINGLE_ITEM
from lanewise.methods.inventory.normal import Vector

_MOST_TRANSFERS = 100_000  # lanes times periods
LEAD_TIMES = {"produce": "production_lead_time", "remanufacture": "remanufacturing_lead_time"}
MULTIPLES = {"produce": "order_multiple", "remanufacture": "remanufacturing_batch"}
CAPACITIES = {"produce": "production_capacity", "remanufacture": "remanufacturing_capacity"}
SETUP_COSTS = {"produce": "production_setup_cost", "remanufacture": "remanufacturing_setup_cost"}


@dataclass(frozen=True, eq=False, kw_only=True)
class Outlook:
    """What a period plan starts from. Arrays have a row per position, and run beyond `periods`.

    Attributes:
        positions: each item at each of its sites; `horizon` is how many periods it looks ahead.
        lanes: `origin` and `destination` as rows of `positions`, `distance_km`, `cost_per_unit`.
    """

    positions: pd.DataFrame
    sites: pd.DataFrame
    periods: pd.Index
    demand: Vector
    returns: Vector
    open_orders: Vector
    lanes: pd.DataFrame
    transfer_lead_time: int
    warnings: list[str]

    def of(self, name: str) -> Vector:
        """A column of `positions`, to go with the arrays."""
        return np.asarray(self.positions[[name]], float)

    @property
    def has_capacities(self) -> bool:
        return bool(np.isfinite(self.sites[list(CAPACITIES.values())]).any(axis=None))

    @property
    def has_setups(self) -> bool:
        return bool(self.sites[list(SETUP_COSTS.values())].any(axis=None))

    @property
    def in_lots(self) -> bool:
        return bool((self.positions[["minimum_order", *MULTIPLES.values()]] > 0).any(axis=None))

    def part(self, chosen: Any) -> "Outlook":
        """The outlook of some whole items, marked by position."""
        chosen = np.asarray(chosen)
        renumbered, lanes = chosen.cumsum() - 1, self.lanes[chosen[self.lanes["origin"]]]
        ends = {end: renumbered[lanes[end]] for end in ("origin", "destination")}
        return dataclasses.replace(
            self,
            positions=self.positions[chosen].reset_index(drop=True),
            demand=self.demand[chosen],
            returns=self.returns[chosen],
            open_orders=self.open_orders[chosen],
            lanes=lanes.assign(**ends).reset_index(drop=True),
        )


@dataclass(frozen=True, eq=False)
class Problem:
    """`wanted` are the rows that may be shown in detail."""

    inputs: Inputs[MrrpSettings]
    listed: ItemList
    wanted: pd.Index

    def outlook(self, shown: str) -> Outlook:
        """A forecast or an opening stock that names no item is that of the item `shown`."""
        inputs, listed = self.inputs, self.listed
        warnings: list[str] = []
        forecast, periods = forecast_of(inputs, listed, shown, warnings)
        positions, sites = positions_of(inputs, listed.rows, forecast, shown, warnings)
        # One lead time for the last orders to arrive. Where the model puts no value on the
        # returns that are left at its end, one more gives them a use.
        lead_times = list(LEAD_TIMES.values())
        positions[lead_times] = positions[lead_times].astype(int)
        beyond = positions[lead_times].max(axis=1) * np.where(positions["is_counted"], 1, 2)
        positions["horizon"] = len(periods) + beyond
        demand, returns, open_orders = flows_of(inputs, listed, positions, forecast, len(periods))
        return Outlook(
            positions=positions.copy(),  # in one block, which is quicker to work on
            sites=sites,
            periods=periods,
            demand=demand,
            returns=returns,
            open_orders=open_orders,
            lanes=_lanes(inputs, sites, positions, warnings),
            transfer_lead_time=inputs.settings.transfer_lead_time,
            warnings=warnings,
        )


def read_problem(inputs: Inputs[MrrpSettings]) -> Problem:
    listed = item_list(inputs)
    problem = Problem(inputs, listed, _wanted(inputs.settings.shown_item, listed.rows))
    shown = listed.rows["item"][problem.wanted[0]]
    forecast_of(inputs, listed, shown, [])
    # The rest of the outlook takes a while, and can refuse only in these cases.
    size = len(listed.rows) * len(inputs.tables.get("sites", ()))
    is_measured = source_of(inputs.settings) == "road_service"
    if size > MOST_PAIRS or is_measured or inputs.settings.uses_plain_model:
        problem.outlook(shown)
    return problem


def _wanted(name: str, rows: pd.DataFrame) -> pd.Index:
    if not name or (rows["name"] == SINGLE_ITEM).all():
        return rows.index
    for column in ("name", "item"):
        if found := match_identifiers([name], rows[column]):
            return rows.index[rows[column] == found[name]]
    remedy = f"Choose {listing(rows['name'], joiner='or')}."
    raise InvalidInput(setting_finding("shown_item", f'There is no item "{name}".', remedy))


def distances_of(inputs: Inputs[MrrpSettings]) -> Distances:
    """A rate for straight lines is per km of the line itself."""
    return Distances(inputs, 1 if source_of(inputs.settings) == "straight" else LESSER_ROADS)


def _lanes(
    inputs: Inputs[MrrpSettings], sites: pd.DataFrame, positions: pd.DataFrame, warnings: list[str]
) -> pd.DataFrame:
    rate = inputs.settings.transfer_cost_per_unit_km
    source = distances_of(inputs)
    distances = (source.straight() if rate is None else source).matrix_km(sites, sites)
    np.fill_diagonal(distances, np.nan)
    ids = sites["id"].tolist()
    warnings += about_ways({no_road(inputs.settings): np.isinf(distances)}, ids, ids)
    unplaced = sites["id"][sites["latitude"].isna() | sites["longitude"].isna()]
    if len(sites) > 1 and rate is None:
        warnings.append("No returns move between sites until you set a transfer cost.")
    elif len(sites) > 1 and len(unplaced):
        warnings.append(f"No transfers for sites without a position: {listing(unplaced)}.")
    allowed = np.isfinite(distances) & (rate is not None)
    periods, items = int(positions["horizon"].max()), positions["item"].nunique()
    if allowed.sum() * items * periods > _MOST_TRANSFERS:
        if inputs.settings.uses_plain_model:
            problem = (
                f"{allowed.sum() * items:,} lanes over {periods:,} periods are too many for the "
                f"plain model; lanes × periods may be at most {_MOST_TRANSFERS:,}."
            )
            remedy = "Plan fewer sites or periods, or use the automatic method with HiGHS."
            raise InvalidInput(setting_finding("method", problem, remedy))
        nearest = max(_MOST_TRANSFERS // (periods * len(positions)), 1)
        allowed &= distances.argsort(axis=1).argsort(axis=1) < nearest
        warnings.append(f"Each site may send returns only to its {nearest} nearest neighbours.")
    start, end = np.nonzero(allowed)
    roads = pd.DataFrame({"start": start, "end": end, "distance_km": distances[allowed]})
    ends = positions[["item", "site_row"]].reset_index()
    lanes = ends.set_axis(["origin", "item", "start"], axis=1).merge(roads)
    lanes = lanes.merge(ends.set_axis(["destination", "item", "end"], axis=1))
    return lanes[["origin", "destination", "distance_km"]].assign(
        cost_per_unit=lanes["distance_km"] * (rate or 0)
    )
