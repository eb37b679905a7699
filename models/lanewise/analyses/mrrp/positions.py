"""Each item at each site of the plan, with its part of the item's flows and what it has today."""

import numpy as np
import pandas as pd

from lanewise.analyses.mrrp.settings import MrrpSettings
from lanewise.analyses.mrrp.tables import SITE_SETTINGS, STOCK
from lanewise.core.caveats import about_blanks
from lanewise.core.findings import Caveat, InvalidInput
from lanewise.core.inputs import SOURCE_ROW, Inputs
from lanewise.core.wording import listing
from lanewise.intake.meaning.identifiers import match_identifiers
from lanewise.methods.inventory.fitting import SINGLE_ITEM

SINGLE_SITE = "Site"
_SHARES = {"demand": "demand_share", "returns": "returns_share"}
MOST_PAIRS = 50_000  # of items and sites


def has_stock(inputs: Inputs[MrrpSettings]) -> bool:
    return any(inputs.given(table, name) for table in ("items", "site_stock") for name in STOCK)


def sites_of(inputs: Inputs[MrrpSettings], named: pd.Series) -> pd.DataFrame:
    sites = inputs.tables.get("sites")
    if sites is None:
        sites = pd.DataFrame({"id": named.dropna().unique().tolist() or [SINGLE_SITE]})
    numbers = ["latitude", "longitude", *_SHARES.values(), *SITE_SETTINGS]
    sites = sites.reindex(columns=["id", *numbers]).astype(dict.fromkeys(numbers, float))
    defaults = {name: getattr(inputs.settings, name) for name in SITE_SETTINGS}
    # Only capacities can be unset, and are then unlimited.
    sites = sites.fillna({name: np.inf if v is None else v for name, v in defaults.items()})
    return sites.reset_index(drop=True)


def positions_of(
    inputs: Inputs[MrrpSettings],
    rows: pd.DataFrame,
    forecast: pd.DataFrame,
    shown: str,
    warnings: list[str],
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The positions, with the columns of their `row` and their site; and the sites.

    `demand_part` and `returns_part` are a position's parts of its row's flows. `demand_share` and
    `returns_share` are its parts of what is given for the item as a whole.
    """
    stock = _site_stock(inputs, rows, warnings)
    named = pd.concat([table[["item", "site"]] for table in (rows, forecast, stock)]).dropna()
    sites = sites_of(inputs, named["site"])
    items = rows[["item"]].drop_duplicates()
    anywhere = items if inputs.given("sites") else items[~items["item"].isin(named["item"])]
    if len(anywhere) * len(sites) > MOST_PAIRS:  # items that name their sites keep to those
        anywhere = items[~items["item"].isin(named["item"]) | (items["item"] == shown)]
    if len(anywhere) * len(sites) > 4 * MOST_PAIRS:
        problem = f"{len(anywhere):,} items at {len(sites):,} sites each are too many."
        remedy = "Name each item's sites in the history, or list fewer."
        raise InvalidInput(inputs.finding("sites", None, None, problem, remedy))
    pairs = pd.concat([anywhere.merge(sites["id"].rename("site"), how="cross"), named])
    positions = items.merge(pairs.drop_duplicates().astype("str"))
    numbered = rows[["item", "site"]].reset_index(names="row")
    own = positions.merge(numbered, how="left")["row"]
    first = positions["item"].map(numbered.groupby("item")["row"].first())
    positions["row"] = own.fillna(first).astype(int)
    positions["site_row"] = pd.Index(sites["id"]).get_indexer(positions["site"])
    is_pooled = rows["site"].isna().to_numpy()[positions["row"]]
    positions = positions.join(rows.drop(columns=["item", "site"]), on="row")
    positions = positions.join(sites.drop(columns="id"), on="site_row")
    for flow, share in _SHARES.items():
        weights = positions[share].fillna(0)
        weights = _parts(weights, positions[f"{flow}_mean"] * own.notna(), positions["item"])
        positions[share] = weights
        positions[f"{flow}_part"] = np.where(is_pooled, weights, own.notna())
    return _with_stock(positions, stock, inputs, shown, warnings), sites


def _parts(weights: pd.Series, otherwise: pd.Series, items: pd.Series) -> pd.Series:
    """Each item's weights as shares; failing those the others, and else equal ones."""
    parts = [w / w.groupby(items).transform("sum") for w in (weights, otherwise, 1 + 0 * weights)]
    return parts[0].fillna(parts[1]).fillna(parts[2])


def _site_stock(
    inputs: Inputs[MrrpSettings], rows: pd.DataFrame, warnings: list[str]
) -> pd.DataFrame:
    stock = inputs.tables.get("site_stock")
    if stock is None:
        return pd.DataFrame(columns=["item", "site", *STOCK])
    names = stock["item"].unique().tolist()
    spelling = match_identifiers(names, rows["item"].unique())
    if len(names) == 1 and (rows["item"] == SINGLE_ITEM).all():
        spelling = {names[0]: SINGLE_ITEM}
    if unknown := [name for name in names if name not in spelling]:
        told = f"Site stock left out, since no item with demand is called so: {listing(unknown)}."
        warnings.append(Caveat(told))
    sites = match_identifiers(stock["site"].unique().tolist(), rows["site"].dropna().unique())
    stock = stock.assign(
        item=stock["item"].map(spelling), site=stock["site"].map(lambda name: sites.get(name, name))
    )
    return stock.groupby(["item", "site"], sort=False)[list(STOCK)].sum().reset_index()


def _with_stock(
    positions: pd.DataFrame,
    stock: pd.DataFrame,
    inputs: Inputs[MrrpSettings],
    shown: str,
    warnings: list[str],
) -> pd.DataFrame:
    """`is_counted` marks the positions whose stock is known, and which so get an order."""
    by_site = positions["item"].isin(stock["item"])
    is_listed = positions[SOURCE_ROW].notna() & any(inputs.given("items", name) for name in STOCK)
    is_counted = by_site | is_listed
    own = positions[["item", "site"]].merge(stock, how="left")
    for name in STOCK:
        share = positions["returns_share" if name == "returns_on_hand" else "demand_share"]
        is_own = by_site & inputs.given("site_stock", name)
        positions[name] = own[name].astype(float).where(is_own, positions[name] * share).fillna(0)
    for table in ("items", "site_stock"):
        warnings += about_blanks(inputs, table, {"stock_on_hand": "0"})

    def lacks(name: str) -> pd.Series:
        tables = ("items", "site_stock", "forecast")
        return is_counted & (not any(inputs.given(table, name) for table in tables))

    doubts = {
        "Stock is not given by site for {}, so it is split as demand is. The table "
        '"Site stock" says where it lies.': is_listed & ~by_site & (positions["demand_share"] < 1),
        "No stock is given for {}, so the order list leaves that out.": ~is_counted
        & is_counted.any(),
        "No column holds the stock on hand, so it counts as 0 for {}.": lacks("stock_on_hand"),
        "No column holds open orders, so none count for {}.": lacks("open_orders")
        & lacks("open_remanufacturing"),
        "No column holds the returns on hand, so none count for {}.": lacks("returns_on_hand")
        & (positions["returns_mean"] > 0),
    }
    warnings += [
        Caveat(text.format(listing(positions["item"][concerned].unique())))
        for text, concerned in doubts.items()
        if concerned.any()
    ]
    is_shown = positions["item"] == shown
    return positions.assign(
        is_counted=is_counted,
        opening_stock=(positions["stock_on_hand"] - positions["backorders"]).where(
            is_counted, positions["opening_stock"] * is_shown
        ),
        opening_returns=positions["returns_on_hand"].where(
            is_counted, positions["opening_returns"] * is_shown
        ),
    )
