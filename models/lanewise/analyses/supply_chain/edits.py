"""What the planner can do with plans: stress the pinned ones, or go on to place safety stock."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lanewise.analyses.supply_chain.problem import read_problem
from lanewise.analyses.supply_chain.problem.chain import Chain
from lanewise.analyses.supply_chain.problem.names import ChainInputs
from lanewise.core.result import Result


def designs_table(pinned: Mapping[str, Result]) -> pd.DataFrame:
    """The open sites of each pinned scenario, as the `designs` table takes them."""
    rows = (result.tables["sites"].assign(design=name) for name, result in pinned.items())
    sites = pd.concat(rows, ignore_index=True).rename(columns={"id": "site"})
    return sites.loc[sites["open"], ["design", "site", "size", "period"]]


@dataclass(frozen=True)
class Assumptions:
    """What a supply chain does not know, and safety stock depends on."""

    days_in_period: int = 365
    supply_days: int = 10
    km_per_day: int = 500
    daily_variation: float = 0.5  # a customer's standard deviation, as a share of its mean
    unit_value: float = 0  # of goods that the chain gets for nothing


def placement_tables(
    inputs: ChainInputs, result: Result, period: str, assumed: Assumptions
) -> dict[str, pd.DataFrame]:
    """A stage for each product at each site that leads to a customer, timed in days.

    A stage with several suppliers takes from each its share of the period's goods, and waits for
    the slowest. Returns are left out, since they cannot be ordered.
    """
    chain = read_problem(inputs).chain
    sites, discount = chain.names[: chain.site_count], chain.discount[chain.periods.index(period)]
    flows = result.tables["flows"]
    returned = {
        chain.products[p] for p in chain.returns.returns_as if not chain.demand.quantity[:, p].any()
    }
    flows = flows[(flows["period"] == period) & flows["from"].isin(sites)]
    flows = flows[~flows["product"].isin(returned)]
    flows = flows.assign(source=_stage(chain, flows["from"], flows["product"]))
    inner, deliveries = flows[flows["to"].isin(sites)], flows[~flows["to"].isin(sites)]
    arrivals = inner.assign(
        stage=_stage(chain, inner["to"], inner["product"]),
        days=np.ceil(inner["distance_km"].fillna(0) / assumed.km_per_day).clip(lower=1),
        taken=inner["quantity"],
    )
    supply = result.tables["supply"]
    made = pd.DataFrame(
        _made(chain, supply[supply["period"] == period]),
        columns=["stage", "source", "quantity", "taken", "cost"],
    )
    if not supply["cost"].any():
        is_source = ~made["stage"].isin(made["stage"][made["source"].notna()])
        made["cost"] = assumed.unit_value * discount * made["quantity"] * is_source
    entries = pd.concat([arrivals, made.assign(days=assumed.supply_days)], ignore_index=True)
    volume = entries.groupby("stage")["quantity"].sum()
    links = entries.groupby(["source", "stage"], as_index=False)["taken"].sum()
    links = links.assign(quantity=links["taken"] / links["stage"].map(volume))
    links = links[links["source"].isin(volume.index) & (links["source"] != links["stage"])]

    daily = deliveries.groupby(["source", "to"])["quantity"].sum() / assumed.days_in_period
    wanted = set(deliveries["source"])
    while more := set(links["source"][links["stage"].isin(wanted)]) - wanted:
        wanted |= more
    stages = pd.DataFrame({
        "lead_time": entries.groupby("stage")["days"].max(),
        "added_cost": entries.groupby("stage")["cost"].sum() / discount / volume,
        "demand_mean": daily.groupby("source").sum(),
        "demand_sd": assumed.daily_variation * (daily**2).groupby("source").sum() ** 0.5,
    }).loc[sorted(wanted)].fillna({"lead_time": assumed.supply_days, "added_cost": 0})  # fmt: skip
    links = links[links["stage"].isin(wanted)].rename(columns={"source": "from", "stage": "to"})
    tables = {
        "stages": stages.rename_axis("id").reset_index(),
        "links": links[["from", "to", "quantity"]],
    }
    return {name: table for name, table in tables.items() if len(table)}


def _stage(chain: Chain, site: pd.Series, product: pd.Series) -> pd.Series:
    return site if len(chain.products) == 1 else product + " at " + site


def _made(chain: Chain, supply: pd.DataFrame) -> list[tuple[str, str | None, float, float, float]]:
    """For what is bought or made: its stage, an input's stage, its units, the input's, its cost."""
    rows, products = [], len(chain.products)
    hours = supply.dropna(subset="resource").set_index(["site", "resource"])
    rate = (hours["cost"] / hours["quantity"]).to_dict()

    def stage(site: str, product: int) -> str:
        return site if products == 1 else f"{chain.products[product]} at {site}"

    for row in supply[supply["resource"].isna()].to_dict("records"):
        site, runs, is_bought = row["site"], row["quantity"], pd.notna(row["product"])
        activity = (
            chain.products.index(row["product"])
            if is_bought
            else products + chain.supply.recipes.index(row["recipe"])
        )
        makes, uses = chain.supply.makes[activity], chain.supply.uses[activity]
        drawn = zip(chain.supply.resources, uses[products:], strict=True)
        cost = row["cost"] + runs * math.fsum(
            used * rate.get((site, name), 0) for name, used in drawn
        )
        for output in np.flatnonzero(makes).tolist():
            share = makes[output] / makes.sum()
            rows.append((stage(site, output), None, runs * makes[output], 0.0, share * cost))
            rows += [
                (stage(site, output), stage(site, used), 0.0, share * runs * uses[used], 0.0)  # type: ignore[misc]
                for used in np.flatnonzero(uses[:products]).tolist()
            ]
    return rows  # type: ignore[return-value]
