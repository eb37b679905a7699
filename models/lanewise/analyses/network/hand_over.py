"""A network study as the tables of a supply chain that has the same plans at the same costs."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from lanewise.analyses.network.baseline import price_today
from lanewise.analyses.network.problem import read_problem
from lanewise.analyses.network.problem.build import NetworkInputs, build_case
from lanewise.analyses.network.problem.case import Case, Flags, Supply
from lanewise.core.result import Result
from lanewise.intake.meaning.identifiers import loose

_POSITION = ["latitude", "longitude"]
_SITES, _PLANTS = "all depots", "all plants"
_MOST_LANES = 200_000


@dataclass(frozen=True, eq=False)
class ChainStudy:
    tables: dict[str, pd.DataFrame]
    settings: dict[str, Any]
    left_behind: list[str]


def for_supply_chain(inputs: NetworkInputs, result: Result) -> ChainStudy:
    """Growth and the change in freight rates are already in the figures."""
    inputs = read_problem(inputs).inputs
    case, settings = build_case(inputs), inputs.settings
    kept, left = np.ones(len(case.sites), bool), []
    if case.greenfield or case.usable.sum() > _MOST_LANES:
        shown = result.tables["sites"]
        kept = case.sites["id"].isin(shown["id"][shown["open"]]).to_numpy() | case.existing
        left.append("the candidates that were not chosen")
    customers = case.customers["id"].to_numpy(object)
    sites = _apart(case.sites["id"], customers, "DC")
    left += ["the cost of safety stock"] * bool(case.stock_rate)
    left += ["the lanes' capacity use"] * inputs.given("lanes", "capacity_use")
    tables = {
        "sites": _sites(case, sites)[kept],
        "customers": case.customers[["id", *_POSITION]],
        "demand": pd.DataFrame({"customer": customers, "demand": case.demand}),
        "lanes": _deliveries(case, sites, kept),
        "sizes": _sizes(case, sites, kept),
        "limits": _limits(case, int(kept.sum())),
    }
    today, _ = price_today(case)
    flows = [] if today is None else [_todays_deliveries(case, sites, today.plan.site)]
    if case.supply is not None:
        plants = _apart(case.supply.plants["id"], [*customers, *sites], "plant")
        tables |= _with_plants(inputs, case.supply, tables, plants, sites, kept)
        if flows and len(case.supply.limit):
            flows, left = (
                [],
                [*left, "today's flows, since it is unknown which plant supplies them"],
            )
        elif today is not None:
            flows.append(_todays_supply(case.supply, plants, sites, today.plan.site))
    tables["current_flows"] = pd.concat(flows) if flows else pd.DataFrame()
    carried = {
        "single_source": "yes" if case.single_source else "no",
        "carbon_price": case.carbon_price,
        "max_distance_km": settings.max_distance_km,
        "co2_kg_per_unit_km": settings.co2_kg_per_unit_km,
    }
    return ChainStudy(
        {name: table.dropna(axis=1, how="all") for name, table in tables.items() if len(table)},
        {name: value for name, value in carried.items() if value is not None},
        left,
    )


def _apart(ids: pd.Series, taken: Any, kind: str) -> np.ndarray:
    """A chain has one name for each place, and a depot often bears its town's."""
    clashes = ids.map(loose).isin(set(map(loose, taken))).any()
    return np.asarray(ids + f" {kind}" if clashes else ids, object)


def _finite(values: np.ndarray) -> np.ndarray:
    return np.where(np.isfinite(values), values, np.nan)


def _sites(case: Case, names: np.ndarray) -> pd.DataFrame:
    first = case.sizes.starts[:-1]
    has_sizes = pd.notna(case.sizes.name[first])
    return case.sites[_POSITION].assign(
        id=names,
        group=_SITES,
        status=np.select([case.must_open, ~case.may_open], ["open", "closed"], "optional"),
        existing=np.where(case.existing, "yes", "no"),
        fixed_cost=np.where(has_sizes, 0, case.sizes.fixed_cost[first]),
        capacity=np.where(has_sizes, np.nan, _finite(case.sizes.capacity[first])),
        opening_cost=case.opening_cost,
        closing_cost=case.closing_cost * case.existing,
        min_throughput=case.min_throughput,
        handling_cost=case.handling_cost,
        co2_tonnes=case.site_co2_tonnes,
    )


def _sizes(case: Case, names: np.ndarray, kept: Flags) -> pd.DataFrame:
    sizes = case.sizes
    table = pd.DataFrame({"site": names[sizes.site], "size": sizes.name})
    table = table.assign(capacity=_finite(sizes.capacity), fixed_cost=sizes.fixed_cost)
    return table[pd.notna(sizes.name) & kept[sizes.site]]


def _deliveries(case: Case, names: np.ndarray, kept: Flags) -> pd.DataFrame:
    """Today's lanes are priced even where a lock now rules them out."""
    site, customer = cells = np.nonzero(
        np.isfinite(case.transport) & kept[:, None] & (case.demand > 0)
    )
    share = np.ones(len(site)) if case.max_share is None else case.max_share[cells]
    return pd.DataFrame({
        "from": names[site], "to": case.customers["id"].to_numpy(object)[customer],
        "cost_per_unit": case.transport[cells] / case.demand[customer],
        "distance_km": case.distance_km[cells],
        "allowed": np.where(case.usable[cells], None, "no"),  # type: ignore[call-overload]
        "capacity": np.where(share < 1, share * case.demand[customer], np.nan),
        "fixed_charge": np.nan if case.lane_charge is None else case.lane_charge[cells],
    })  # fmt: skip


def _limits(case: Case, candidates: int) -> pd.DataFrame:
    rows: list[dict[str, Any]] = []
    if case.fewest_sites > 1 or case.most_sites < candidates:
        rows.append({"id": "number of sites", "measure": "open_sites", "from": _SITES,
                     "min": case.fewest_sites, "max": case.most_sites})  # fmt: skip
    if case.service_share and np.isfinite(case.service_distance_km):
        rows.append({"id": "service distance", "measure": "demand_share",
                     "within_km": case.service_distance_km, "min": case.service_share})  # fmt: skip
    return pd.DataFrame(rows)


def _with_plants(
    inputs: NetworkInputs,
    supply: Supply,
    tables: dict[str, pd.DataFrame],
    plants: np.ndarray,
    sites: np.ndarray,
    kept: Flags,
) -> dict[str, pd.DataFrame]:
    products, own = np.array(supply.products, object), supply.plants
    lines = pd.DataFrame(
        {"plant": own["id"].to_numpy()[supply.line_plant], "product": products[supply.line_product]}
    )
    if inputs.given("plant_products"):
        lines = lines.merge(inputs.tables["plant_products"], how="left")
    lines = lines.reindex(columns=["product", "cost_per_unit", "output_limit"])
    usual = own["cost_per_unit"].fillna(0).to_numpy(float)[supply.line_plant]
    making = lines["cost_per_unit"].fillna(pd.Series(usual)).to_numpy(float)
    site, line = cells = np.nonzero(np.isfinite(supply.cost) & kept[:, None])
    km = supply.distance_km[cells]
    inbound = pd.DataFrame({
        "from": plants[supply.line_plant[line]], "to": sites[site],
        "cost_per_unit": np.maximum(supply.cost[cells] - making[line], 0),
        "distance_km": km,
        "co2_kg_per_unit_km": 1000 * supply.co2_tonnes[cells] / np.where(km > 0, km, np.inf),
    }).drop_duplicates(["from", "to"])  # fmt: skip
    customer, product = np.nonzero(supply.demand)
    works = own[_POSITION].assign(
        id=plants, group=_PLANTS, status="open", existing="yes", capacity=own["output_limit"]
    )
    return {
        "sites": pd.concat([works, tables["sites"]]),
        "lanes": pd.concat([inbound, tables["lanes"]]),
        "supply": pd.DataFrame({
            "site": plants[supply.line_plant], "product": lines["product"],
            "cost_per_unit": making, "capacity": lines["output_limit"],
        }),
        "demand": pd.DataFrame({
            "customer": tables["customers"]["id"].to_numpy()[customer],
            "product": products[product], "demand": supply.demand[customer, product],
        }),
    }  # fmt: skip


def _todays_deliveries(case: Case, names: np.ndarray, site: np.ndarray) -> pd.DataFrame:
    demand = case.demand[:, None] if case.supply is None else case.supply.demand
    products = np.array((None,) if case.supply is None else case.supply.products, object)
    customer, product = np.nonzero(demand)
    return pd.DataFrame({
        "from": names[site[customer]], "to": case.customers["id"].to_numpy(object)[customer],
        "product": products[product], "quantity": demand[customer, product],
    })  # fmt: skip


def _todays_supply(
    supply: Supply, plants: np.ndarray, names: np.ndarray, site: np.ndarray
) -> pd.DataFrame:
    """Each site gets each product from its cheapest plant, as in the network's own baseline."""
    needs = np.zeros((len(names), len(supply.products)))
    np.add.at(needs, site, supply.demand)
    to, product = np.nonzero(needs)
    line = np.where(supply.line_product == product[:, None], supply.cost[to], np.inf).argmin(axis=1)
    return pd.DataFrame({
        "from": plants[supply.line_plant[line]], "to": names[to],
        "product": np.array(supply.products, object)[product], "quantity": needs[to, product],
    })  # fmt: skip
