"""Put items, history, sources and offers together into one row per way to buy an item."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lanewise.analyses.response_time import lead_times
from lanewise.analyses.response_time.offers import offers_of, with_quantities
from lanewise.analyses.response_time.payment import payment_days
from lanewise.analyses.response_time.quantities import WEEKS_PER_ORDER
from lanewise.analyses.response_time.settings import ResponseTimeSettings
from lanewise.analyses.response_time.tables import ITEM_SETTINGS
from lanewise.core.caveats import NO_LIMIT, about_blanks
from lanewise.core.findings import Caveat, Finding, InvalidInput
from lanewise.core.inputs import SOURCE_ROW, Inputs
from lanewise.core.wording import listing
from lanewise.methods.inventory.distributions import FAMILIES
from lanewise.methods.inventory.fitting import SINGLE_ITEM, FittedHistory, fit_history, with_fitted
from lanewise.methods.inventory.normal import Vector
from lanewise.methods.inventory.patterns import PLAIN

TODAY = "Today's source"
_FORECAST = {"forecast_mean": "weekly_demand", "forecast_error": "weekly_demand_sd"}
_ITEM_NUMBERS = (
    *ITEM_SETTINGS,
    *PLAIN,
    *("co2e_kg_per_unit", "fit", "whole_units", "minimum_order", "order_multiple", "duty_rate"),
    *("units_per_container", "current_reorder_point", "payment_days"),
)


@dataclass(frozen=True, eq=False)
class Problem:
    """The ways to buy. The first rows of `options` are today's, one per item.

    Attributes:
        options: the fields of `Terms`, names, and the parts of the landed cost. `today` is the
            position of the row that holds the same item on today's terms.
        ruled_out: like `options`, the offers whose smallest order would last too long.
        lead_times: as fitted from purchase orders, by item and source.
    """

    inputs: Inputs[ResponseTimeSettings]
    options: pd.DataFrame
    ruled_out: pd.DataFrame
    history: FittedHistory | None
    lead_times: pd.DataFrame | None
    warnings: list[str]


def read_problem(inputs: Inputs[ResponseTimeSettings]) -> Problem:
    # Any file could pass for an item list, since none of its columns is required.
    if inputs.given("items") and not inputs.headers["items"]:
        problem = "No column names an item or holds one of its figures."
        remedy = (
            'Choose its columns (--map), or upload a sales history as "History" (history=FILE).'
        )
        raise InvalidInput(Finding(problem, remedy, "items"))
    history = fit_history(inputs, "week") if inputs.given("history") else None
    warnings = list(history.warnings) if history else []
    items, orders, fits = _items(inputs, history, warnings), None, None
    if inputs.given("purchase_orders"):
        orders = lead_times.received_orders(inputs, items["item"], warnings)
        has_own = inputs.given("items", "lead_time_weeks")
        items = lead_times.with_todays_lead_times(items, orders, has_own, warnings)
        fits = lead_times.lead_time_fits(orders, ["item", "source"]).reset_index()
    items = _on_todays_terms(inputs, items, warnings)
    offers = offers_of(inputs, items, orders, warnings)
    options = pd.concat([items, offers], ignore_index=True) if len(offers) else items
    options["is_today"] = options.index < len(items)
    warnings += about_blanks(inputs, "sources", {"capacity": NO_LIMIT})
    known = options["co2e_kg_per_unit"].notna()
    if known.any() and not known.all():
        unknown = listing(options["item"][~known].unique())
        told = f"CO2e is missing on some terms of {unknown}, and counts as zero there."
        decides = inputs.settings.carbon_price or inputs.settings.carbon_cap_tonnes is not None
        warnings.append(Caveat(told) if decides else told)
    options = options.fillna({"co2e_kg_per_unit": 0.0}).assign(
        credit_share=_credit_share(options, inputs.settings, warnings),
        forecast_shift=_forecast_shift(options, history),
    )
    most = np.fmax(options["most_quantity"], items["order_quantity"].to_numpy()[options["today"]])
    is_out = options["order_quantity"] > most * (1 + 1e-9)
    allowed = options[~is_out].reset_index(drop=True)
    return Problem(inputs, allowed, options[is_out], history, fits, warnings)


def _items(
    inputs: Inputs[ResponseTimeSettings], history: FittedHistory | None, warnings: list[str]
) -> pd.DataFrame:
    items = None
    if inputs.given("items"):
        items = inputs.tables["items"].rename(columns={"id": "item"})
        items["payment_days"] = payment_days(inputs, "items")
    if history is not None:
        items = with_fitted(items, history.fits.rename(columns=_FORECAST), inputs)
        if inputs.given("items") and (unlisted := items[SOURCE_ROW].isna()).any():
            names = listing(items["item"][unlisted])
            warnings.append(Caveat(f"Not in the item list, so valued with the settings: {names}."))
        if (unfitted := items["fit"].isna()).any():
            names = listing(items["item"][unfitted])
            warnings.append(
                Caveat(f"No history, so demand is from the item list or settings: {names}.")
            )
    elif items is None:
        items = pd.DataFrame({"item": [SINGLE_ITEM]})
    defaults = PLAIN | {name: getattr(inputs.settings, name) for name in ITEM_SETTINGS}
    if (family := inputs.settings.demand_distribution) != "automatic":
        defaults["family"] = FAMILIES.index(family)
    items = items.reindex(columns=["item", "source", *_ITEM_NUMBERS])
    items = items.astype(dict.fromkeys(_ITEM_NUMBERS, float) | {"source": "str"})
    items = items.fillna({name: value for name, value in defaults.items() if value is not None})
    idle = items["weekly_demand"] == 0
    if idle.all():
        table, column = ("history", "demand") if history else ("items", "weekly_demand")
        problem = "No item has any demand, so lead time has no value."
        raise InvalidInput(inputs.finding(table, None, column, problem, "Enter some demand."))
    if idle.any():
        warnings.append(f"Left out, since they have no demand: {listing(items['item'][idle])}.")
    renamed = {"safety_factor": "entered_factor", "duty_rate": "item_duty_rate"}
    return items[~idle].reset_index(drop=True).rename(columns=renamed)


def _on_todays_terms(
    inputs: Inputs[ResponseTimeSettings], items: pd.DataFrame, warnings: list[str]
) -> pd.DataFrame:
    if items["order_quantity"].isna().any():
        warnings.append(
            Caveat(
                "Where no order quantity is given, the economic order quantity is assumed, or "
                f"{WEEKS_PER_ORDER} weeks' demand if there is no order cost."
            )
        )
    if inputs.given("sources"):
        days = payment_days(inputs, "sources").set_axis(inputs.tables["sources"]["id"])
        items = items.fillna({"payment_days": items["source"].map(days).astype(float)})
    weeks, is_whole = inputs.settings.weeks_per_year, items["whole_units"] == 1
    step = items["whole_units"].where(is_whole)
    items = items.assign(
        whole_units=is_whole,
        smallest_step=step,
        order_multiple=items["order_multiple"].fillna(step),
        lot_size=items["order_quantity"],
        usual_quantity=items["order_quantity"].fillna(WEEKS_PER_ORDER * items["weekly_demand"]),
        most_quantity=items["weekly_demand"] * weeks * items["max_cover_months"] / 12,
        source=items["source"].fillna(TODAY),
        option=(items["source"] + " (today)").fillna(TODAY),
        today=items.index,
        price=items["unit_cost"],
        freight_per_container=np.nan,
        exchange_rate=1.0,
        **dict.fromkeys(("freight_per_unit", "duty_rate", "switching_per_year"), 0.0),
    )
    return with_quantities(items, weeks)


def _credit_share(
    options: pd.DataFrame, settings: ResponseTimeSettings, warnings: list[str]
) -> pd.Series:
    """The interest that paying later saves, as a share of the landed cost."""
    days, today = options["payment_days"], options["today"]
    unmatched = days.notna() & days.isna().to_numpy()[today]
    if unmatched.any():
        names = listing(options["item"][unmatched].unique())
        warnings.append(
            Caveat(
                f"Today's payment terms are not given for {names}, and count as no credit. That "
                "favours offers that give some."
            )
        )
    rate = options["holding_rate"] if settings.interest_rate is None else settings.interest_rate
    goods = options["price"] * options["exchange_rate"] / options["unit_cost"]
    return rate * days.fillna(0) / 365 * goods


def _forecast_shift(options: pd.DataFrame, history: FittedHistory | None) -> Vector:
    """By how much the coming lead time's demand lies above the level, through trend and season."""
    shift, fitted = np.zeros(len(options)), options.dropna(subset="fit")
    if history is not None and len(fitted):
        weeks = fitted[["lead_time_weeks"]].to_numpy()
        coming = history.expected(fitted["fit"].to_numpy(int), weeks)
        shift[fitted.index] = (coming - fitted[["weekly_demand"]].to_numpy() * weeks)[:, 0]
    return shift


@dataclass(frozen=True, eq=False)
class Limit:
    """The chosen options' `use` may add up to at most `allowed`."""

    kind: str
    label: str
    unit: str
    allowed: float
    use: Vector


def limits_of(inputs: Inputs[ResponseTimeSettings], options: pd.DataFrame) -> list[Limit]:
    """The limits on a choice among priced options."""
    settings, units = inputs.settings, inputs.units
    total_volume = options["volume"][options["is_today"]].sum()
    sources = (
        inputs.tables["sources"].set_index("id").to_dict("index") if inputs.given("sources") else {}
    )
    limits = []
    for source in options["source"].unique():
        own = sources.get(source, {"capacity": None, "max_share": settings.max_share})
        volume = np.where(options["source"] == source, options["volume"], 0.0)
        if pd.notna(own["capacity"]):
            unit = f"{units.quantity_unit} a year"
            limits.append(Limit("capacity", f"Capacity of {source}", unit, own["capacity"], volume))
        if pd.notna(own["max_share"]):
            allowed, share = 100 * own["max_share"], 100 * volume / total_volume
            limits.append(Limit("share limit", f"Share of {source}", "% of volume", allowed, share))
    for kind, unit, allowed, column in (
        ("stock budget", f"in {units.currency or 'money'}", settings.stock_budget, "stock_value"),
        ("carbon cap", "tonnes a year", settings.carbon_cap_tonnes, "co2e_tonnes"),
    ):
        if allowed is not None:
            limits.append(Limit(kind, kind.capitalize(), unit, allowed, options[column].to_numpy()))
    return limits
