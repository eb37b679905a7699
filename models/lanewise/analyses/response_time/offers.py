"""The offers on top of each item's own terms: landed cost, order quantity, credit and switching."""

import numpy as np
import pandas as pd

from lanewise.analyses.response_time.lead_times import with_offered_lead_times
from lanewise.analyses.response_time.payment import payment_days
from lanewise.analyses.response_time.quantities import economic_quantity, freight_per_unit
from lanewise.analyses.response_time.settings import ResponseTimeSettings
from lanewise.core.findings import Caveat, InvalidInput
from lanewise.core.inputs import SOURCE_ROW, Inputs
from lanewise.core.wording import exact, listing
from lanewise.intake.meaning.identifiers import match_identifiers

_WHAT_IF = "the what-if source"
_MOST_OPTIONS = 200_000
_MOST_FINDINGS = 10
_OWN_TERMS = {
    "cost_per_order": "order_cost",
    "financed_share": "pipeline_value_share",
    "co2e_kg_per_unit": "co2e_kg_per_unit",
    "units_per_container": "units_per_container",
}
_BLANK_TERMS = {"duty_rate": 0.0, "exchange_rate": 1.0, "freight_per_unit": 0.0}


def offers_of(
    inputs: Inputs[ResponseTimeSettings],
    items: pd.DataFrame,
    orders: pd.DataFrame | None,
    warnings: list[str],
) -> pd.DataFrame:
    """A row per offer, with the columns of `items`. `orders` are past purchase orders."""
    settings = inputs.settings
    if inputs.given("offers"):
        offers = _quoted(inputs, items, warnings)
        if orders is not None and len(offers):
            offers = with_offered_lead_times(offers, orders, warnings)
    elif settings.offer_price_change or settings.offer_extra_weeks:
        offers = items.assign(source=_WHAT_IF, option=_WHAT_IF, lot_size=items["order_quantity"])
        offers["switching_cost"] = settings.switching_cost
    else:
        return items.iloc[:0]
    offers = offers.copy().assign(
        price=offers["price"] * (1 + settings.offer_price_change),
        lead_time_weeks=(offers["lead_time_weeks"] + settings.offer_extra_weeks).clip(lower=0),
        lead_time_sd_weeks=offers["lead_time_sd_weeks"].fillna(settings.lead_time_sd_weeks),
        switching_per_year=offers["switching_cost"] / settings.switching_years,
    )
    return _without_passed_breaks(with_quantities(offers, settings.weeks_per_year))


def with_quantities(options: pd.DataFrame, weeks_per_year: float) -> pd.DataFrame:
    """The options with their order quantity, and the freight and landed cost that it gives."""
    is_fixed = options["lot_size"].notna() & ~(options["lot_size"] < options["minimum_order"])
    quantity = np.where(is_fixed, options["lot_size"], economic_quantity(options, weeks_per_year))
    options = options.assign(order_quantity=quantity, freight=freight_per_unit(options, quantity))
    return options.assign(unit_cost=landed_cost)


def landed_cost(options: pd.DataFrame) -> pd.Series:
    """Duty is charged on goods and freight together, as at the EU's border."""
    at_border = options["price"] * options["exchange_rate"] + options["freight"]
    return at_border * (1 + options["duty_rate"])


def _quoted(
    inputs: Inputs[ResponseTimeSettings], items: pd.DataFrame, warnings: list[str]
) -> pd.DataFrame:
    quotes = _by_item(inputs, items, warnings)
    offers = items.set_index("item").loc[quotes["item"]].reset_index()
    for column, term in _OWN_TERMS.items():
        offers[term] = quotes[column].fillna(offers[term])
    unfilled = (quotes["freight_per_container"] > 0) & offers["units_per_container"].isna()
    if unfilled.any():
        problem = "Freight is by the container, but nothing says how many units one holds."
        remedy = 'Add "units per container" to the offer or to its item.'
        raise InvalidInput(
            *(
                inputs.finding("offers", row, "freight_per_container", problem, remedy)
                for row in quotes[SOURCE_ROW][unfilled].unique()[:_MOST_FINDINGS]
            )
        )
    inherited = _of_sources(inputs, quotes["source"])
    # An item's tariff holds wherever it comes from, except from a source that is free of duty.
    inherited["duty_rate"] = (
        offers["item_duty_rate"].where(inherited["duty_rate"] != 0).fillna(inherited["duty_rate"])
    )
    for term, blank in _BLANK_TERMS.items():
        values = quotes[term].fillna(inherited[term]) if term in inherited else quotes[term]
        offers[term] = values.fillna(blank)
        stated = values.notna() | (term == "freight_per_unit") & (
            quotes["freight_per_container"] > 0
        )
        if values.notna().any() and not stated.all():
            lacking = listing(quotes["source"][~stated].unique())
            told = f"The {term.replace('_', ' ')} is empty for offers of {lacking}"
            warnings.append(Caveat(f"{told}, and counts as {blank:g} there."))
    same = match_identifiers(quotes["source"].unique().tolist(), items["source"].unique())
    is_present = quotes["source"].map(same) == offers["source"]
    minimum = quotes[["minimum_order", "price_from_quantity"]].max(axis=1)
    offers = offers.assign(
        source=quotes["source"],
        way=quotes["source"] + (" by " + quotes["mode"]).fillna(""),
        is_present_source=is_present,
        price=quotes["unit_price"],
        minimum_order=minimum,
        order_multiple=quotes["order_multiple"].fillna(offers["smallest_step"]),
        payment_days=quotes["days"].fillna(inherited["days"]).fillna(offers["payment_days"]),
        switching_cost=quotes["switching_cost"].where(~is_present, 0.0),
        **quotes[["lot_size", "freight_per_container", "lead_time_weeks", "lead_time_sd_weeks"]],
    )
    if not inputs.given("offers", "lead_time_sd_weeks") and inputs.given("purchase_orders"):
        offers["lead_time_sd_weeks"] = np.nan
    is_break = offers.duplicated(["item", "way"], keep=False) & (minimum > 0)
    breaks = " from " + minimum[is_break].map(exact).astype("str")
    return offers.assign(option=offers["way"] + breaks.reindex(offers.index).fillna(""))


def _by_item(
    inputs: Inputs[ResponseTimeSettings], items: pd.DataFrame, warnings: list[str]
) -> pd.DataFrame:
    """The offers table, with an offer that names no item repeated for each."""
    quotes = inputs.tables["offers"].assign(days=payment_days(inputs, "offers"))
    named, general = quotes.dropna(subset="item"), quotes[quotes["item"].isna()]
    if len(named) + len(general) * len(items) > _MOST_OPTIONS:
        problem = f"Offers without an item make more than {_MOST_OPTIONS:,} ways to buy."
        raise InvalidInput(inputs.finding("offers", None, "item", problem, "Name their items."))
    spelt = named["item"].map(match_identifiers(named["item"].unique().tolist(), items["item"]))
    if spelt.isna().any():
        unknown = listing(named["item"][spelt.isna()].unique())
        warnings.append(
            Caveat(f"Offers left out, since no item with demand is called so: {unknown}.")
        )
    for_all = general.drop(columns="item").merge(items[["item"]], how="cross")
    return pd.concat([named.assign(item=spelt)[spelt.notna()], for_all], ignore_index=True)


def _of_sources(inputs: Inputs[ResponseTimeSettings], names: pd.Series) -> pd.DataFrame:
    columns = ["duty_rate", "exchange_rate", "days"]
    if not inputs.given("sources"):
        return pd.DataFrame(np.nan, names.index, columns)
    sources = inputs.tables["sources"].assign(days=payment_days(inputs, "sources"))
    return sources.set_index("id")[columns].reindex(names).set_axis(names.index).astype(float)


def _without_passed_breaks(offers: pd.DataFrame) -> pd.DataFrame:
    """A price does not apply to a quantity that reaches a break with a lower one."""
    if "way" not in offers or offers["minimum_order"].isna().all():
        return offers
    keys = ["item", "way", "lead_time_weeks"]
    tiers = offers[offers.duplicated(keys, keep=False)].reset_index(names="row")
    pairs = tiers.merge(tiers[[*keys, "minimum_order", "price"]], on=keys, suffixes=("", "_other"))
    passed = (
        (pairs["minimum_order_other"] > pairs["minimum_order"].fillna(0))
        & (pairs["minimum_order_other"] <= pairs["order_quantity"])
        & (pairs["price_other"] < pairs["price"])
    )
    return offers.drop(index=pairs["row"][passed].unique())
