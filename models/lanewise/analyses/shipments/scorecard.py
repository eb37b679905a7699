"""The tables that say how good the data is, and how the model compares with the accounts."""

import numpy as np
import pandas as pd

from lanewise.analyses.shipments.declaration import ShipmentSettings
from lanewise.analyses.shipments.evaluation import Baseline, is_open_today
from lanewise.analyses.shipments.problem.cleaning import GROSS, RULES, SYNTHETIC, UNKNOWN, Cleaned
from lanewise.analyses.shipments.problem.places import POSITION
from lanewise.analyses.shipments.problem.projection import in_scope
from lanewise.analyses.shipments.tables import SHIPMENTS
from lanewise.core.inputs import SOURCE_ROW, Inputs
from lanewise.methods.freight import bands

COST_TYPES = ("inbound", "fixed", "handling", "delivery")


def completeness(inputs: Inputs[ShipmentSettings]) -> pd.DataFrame:
    """The share of filled cells as read, by country and field; the largest countries first."""
    lines, given = inputs.tables["shipments"], inputs.headers["shipments"]
    fields = [name for name in given if name not in ("reference", "weight_basis")]
    filled = lines[fields].notna().rename(columns=lambda name: SHIPMENTS.field(name).label)
    by_country = filled.groupby(lines["country"].fillna(UNKNOWN))
    shares = by_country.mean().loc[by_country.size().sort_values(ascending=False).index]
    return shares.rename_axis(columns="field").stack().rename("filled_share").reset_index()


def weight_by_rule(lines: pd.DataFrame) -> pd.DataFrame:
    grouped = lines.groupby(["country", "rule"], observed=True)["gross_kg"]
    table = grouped.agg(lines="size", weight_kg="sum").reset_index()
    return table.assign(country=table["country"].astype("str"), rule=_rule_names(table["rule"]))


def _rule_names(rules: pd.Series) -> pd.Series:
    return rules.map(dict(enumerate(RULES))).astype("str")


def changes(cleaned: Cleaned, lines: pd.DataFrame) -> pd.DataFrame:
    """A row for each value that was derived. Synthetic shipments have no row to point to."""
    changed = lines[~lines["rule"].isin([GROSS, SYNTHETIC])]
    weights = pd.DataFrame(
        {
            "row": changed[SOURCE_ROW].astype(int),
            "field": "weight",
            "rule": _rule_names(changed["rule"]),
            "recorded_kg": changed["weight_kg"].fillna(changed["net_weight_kg"]),
            "gross_kg": changed["gross_kg"],
        }
    )
    return pd.concat([weights, cleaned.filled_names]).sort_values("row", kind="stable")


def against_totals(baseline: Baseline, shipments: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for _, total in baseline.totals.iterrows():
        covered = shipments[in_scope(shipments, total)]
        rows.append((total["scope"], "weight", total["weight_kg"], covered["weight_kg"].sum()))
        rows.append((total["scope"], "freight", total["freight_cost"], covered["delivery"].sum()))
    table = pd.DataFrame(rows, columns=["scope", "measure", "reported", "modelled"]).dropna()
    difference = table["modelled"] - table["reported"]
    return table.assign(
        deviation=difference / table["reported"].where(table["reported"] > 0),
        within=difference.abs() <= (baseline.settings.tolerance + 1e-9) * table["reported"],
    )


def warehouse_costs(baseline: Baseline, flows: pd.DataFrame) -> pd.DataFrame:
    """Today's warehouses, with their position, weight and cost by type."""
    sites = baseline.places.warehouses
    sums = flows.groupby("warehouse")[["weight_kg", "inbound", "handling", "delivery"]].sum()
    names = sums.index.union(sites.index[is_open_today(baseline)])
    table = sums.reindex(names, fill_value=0).join(sites[POSITION])
    fixed = sites["fixed_cost"].reindex(names, fill_value=0) * baseline.settings.months_covered / 12
    table = table.assign(fixed=fixed).rename_axis("id").reset_index()
    return table.sort_values("weight_kg", ascending=False, kind="stable")


def weight_classes(shipments: pd.DataFrame) -> pd.DataFrame:
    """Shipments, weight and delivery cost by size of shipment."""
    breaks = [0, 30, 100, 300, 1_000, 3_000, 10_000, np.inf]
    labels = [f"up to {limit:,} kg" for limit in breaks[1:-1]] + [f"over {breaks[-2]:,} kg"]
    size = pd.cut(shipments["weight_kg"], breaks, labels=labels).rename("size")
    table = shipments.groupby(size, observed=True).agg(
        shipments=("weight_kg", "size"), weight_kg=("weight_kg", "sum"), cost=("delivery", "sum")
    )
    return table.reset_index().astype({"size": "str"})


def carriers(baseline: Baseline, shipments: pd.DataFrame) -> pd.DataFrame:
    """What each carrier would charge for all the priced shipments that its tariff covers."""
    rows, names = [], baseline.tariff["carrier"].dropna().unique()
    for carrier in names if len(names) > 1 else ():
        own = baseline.tariff[baseline.tariff["carrier"] == carrier].assign(carrier=None)
        prices = bands.price(shipments, own) * (1 + baseline.settings.freight_change)
        both = ~np.isnan(prices) & shipments["delivery"].notna()
        if both.any():
            share = shipments["weight_kg"][both].sum() / shipments["weight_kg"].sum()
            rows.append((carrier, share, prices[both].sum(), shipments["delivery"][both].sum()))
    return pd.DataFrame(rows, columns=["carrier", "covered_share", "cost", "today"])
