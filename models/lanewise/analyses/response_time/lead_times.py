"""Fit lead times and their spread to past purchase orders."""

import pandas as pd

from lanewise.analyses.response_time.settings import LONGEST_LEAD_TIME_WEEKS, ResponseTimeSettings
from lanewise.core.findings import Caveat, InvalidInput
from lanewise.core.inputs import SOURCE_ROW, Inputs
from lanewise.core.wording import count, listing
from lanewise.intake.meaning.identifiers import match_identifiers

FEWEST_ORDERS = 3
_TABLE = "purchase_orders"
_FITTED = ["lead_time_weeks", "lead_time_sd_weeks"]
_MOST_FINDINGS = 10


def received_orders(
    inputs: Inputs[ResponseTimeSettings], items: pd.Series, warnings: list[str]
) -> pd.DataFrame:
    """The orders that have arrived, with their `weeks`. Items are spelt as in `items`."""
    orders = inputs.tables[_TABLE]
    orders = orders.assign(weeks=(orders["received"] - orders["ordered"]) / pd.Timedelta(weeks=1))
    faulty = orders[(orders["weeks"] < 0) | (orders["weeks"] > LONGEST_LEAD_TIME_WEEKS)]
    if len(faulty):
        problem = f"It is before the order date, or over {LONGEST_LEAD_TIME_WEEKS} weeks after."
        raise InvalidInput(
            *(
                inputs.finding(_TABLE, row, "received", problem, "Correct one of the two dates.")
                for row in faulty[SOURCE_ROW][:_MOST_FINDINGS]
            )
        )
    if waiting := int(orders["weeks"].isna().sum()):
        warnings.append(
            f"Purchase orders: {count(waiting, 'row')} without both dates left out. If those "
            "orders are overdue, the fitted lead times are too short."
        )
    names = orders["item"]
    if len(items) == 1 and names.nunique() <= 1 and not inputs.given("items"):
        names = pd.Series(items.iloc[0], orders.index)
    spelling = match_identifiers(names.dropna().unique().tolist(), items)
    orders = orders.assign(item=names.map(lambda name: spelling.get(name, name)))
    return orders.dropna(subset="weeks").fillna({"item": "", "source": ""}).sort_values("ordered")


def lead_time_fits(orders: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    fits = orders.groupby(keys)["weeks"].agg(["mean", "std", "size"])
    return fits.set_axis([*_FITTED, "orders"], axis=1)[fits["size"] >= FEWEST_ORDERS]


def with_todays_lead_times(
    items: pd.DataFrame, orders: pd.DataFrame, has_own: bool, warnings: list[str]
) -> pd.DataFrame:
    """An item without a source is bought where it was last ordered.

    Its own orders there replace its lead time. Too few of them leave a listed lead time as it is,
    and otherwise all of the source's orders stand in.
    """
    latest = items["item"].map(orders.groupby("item")["source"].last())
    if (orders["item"] == "").all() and orders["source"].nunique() == 1:
        latest = pd.Series(orders["source"].iloc[0], items.index)
    items = items.assign(source=items["source"].fillna(latest.where(latest != "")).astype("str"))
    asked = items["source"].fillna("") if (orders["source"] != "").any() else ""
    own, pooled = _looked_up(items.assign(source=asked), orders)
    fitted = own if has_own and (orders["item"] != "").any() else own.fillna(pooled)
    if (lacking := fitted["lead_time_weeks"].isna()).any():
        warnings.append(
            Caveat(
                f"Fewer than {FEWEST_ORDERS} purchase orders from today's source, so the lead time "
                f"is from the item list or the settings: {listing(items['item'][lacking])}."
            )
        )
    return items.assign(**fitted[_FITTED].fillna(items[_FITTED]))


def with_offered_lead_times(
    offers: pd.DataFrame, orders: pd.DataFrame, warnings: list[str]
) -> pd.DataFrame:
    """What a source has done replaces its quote, unless the quote is for a new way to deliver."""
    own, pooled = _looked_up(offers, orders)
    ways = offers.groupby(["item", "source"])["lead_time_weeks"].transform("nunique")
    own = own[(ways == 1) & ~offers["is_present_source"]].reindex(offers.index)
    if (replaced := own["lead_time_weeks"].notna()).any():
        names = listing((offers["item"] + " from " + offers["source"])[replaced].unique())
        warnings.append(Caveat(f"Past purchase orders replace the quoted lead time of {names}."))
    swing = own["lead_time_sd_weeks"].fillna(offers["lead_time_sd_weeks"])
    return offers.assign(
        lead_time_weeks=own["lead_time_weeks"].fillna(offers["lead_time_weeks"]),
        lead_time_sd_weeks=swing.fillna(pooled["lead_time_sd_weeks"].where(ways == 1)),
    )


def _looked_up(ways: pd.DataFrame, orders: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """For each way to buy, the fit of its item at its source, and that of the whole source."""
    spelling = match_identifiers(ways["source"].unique().tolist(), orders["source"].unique())
    asked = ways[["item"]].assign(source=ways["source"].map(lambda name: spelling.get(name, name)))
    own = asked.join(lead_time_fits(orders, ["item", "source"]), on=["item", "source"])
    pooled = asked.join(lead_time_fits(orders, ["source"]), on="source")
    return own[_FITTED].astype(float), pooled[_FITTED].astype(float)
