"""Price every option, and sum the priced options up by item and by source."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from lanewise.analyses.response_time import break_even, cost
from lanewise.analyses.response_time.cost import Terms


def priced(options: pd.DataFrame, settings: Mapping[str, Any]) -> pd.DataFrame:
    """The options with their cost, stock and break-evens against today."""
    terms = Terms.of(options, settings)
    today = Terms.of(options.iloc[options["today"]], settings)
    factor = cost.safety_factor(terms)
    annual = cost.annual_cost(terms, factor)
    annual_today = annual[options["today"]]
    break_evens = pd.DataFrame(
        {
            "break_even_unit_cost": break_even.unit_cost_for(terms, annual_today),
            "break_even_lead_time_weeks": break_even.lead_time_for(terms, annual_today),
            "matching_lead_time_weeks": break_even.lead_time_for(today, annual),
        }
    )
    return options.assign(
        safety_factor=factor,
        reorder_point=terms.weekly_demand * terms.lead_time_weeks + factor * terms.spread,
        annual_cost=annual,
        saving=annual_today - annual,
        volume=terms.annual_demand,
        stock_value=cost.stock_value(terms, factor),
        co2e_tonnes=terms.co2e_tonnes,
    ).join(break_evens[~options["is_today"]])


def by_item(options: pd.DataFrame, settings: Mapping[str, Any]) -> pd.DataFrame:
    """Today's terms of each item, the most valuable week first."""
    today = options[options["is_today"]]
    terms = Terms.of(today, settings)
    best_factor = cost.cheapest_safety_factor(terms)
    shorter = (terms.lead_time_weeks - settings["project_weeks_saved"]).clip(min=0)
    shown = ["item", "weekly_demand", "weekly_demand_sd", "lead_time_weeks", "annual_cost"]
    items = today[[*shown, "safety_factor", "reorder_point"]].assign(
        value_per_week=cost.value_per_week(terms),
        best_safety_factor=best_factor,
        reset_saving=today["annual_cost"] - cost.annual_cost(terms, best_factor),
        project_saving=today["annual_cost"] - cost.annual_cost(cost.at_lead_time(terms, shorter)),
    )
    if len(options) > len(today):
        chosen = options[options["chosen"]].set_index("today")
        items = items.assign(best_source=chosen["option"], sourcing_saving=chosen["saving"])
    return items.sort_values("value_per_week", ascending=False, kind="stable")


def by_source(options: pd.DataFrame, places: pd.DataFrame | None) -> pd.DataFrame:
    """Volumes today and in the plan. Lead time is the plan's, or else that of what is on offer."""
    used = options.groupby("source")["chosen"].transform("any")
    weight = options["volume"] * (options["chosen"] | ~used)
    parts = pd.DataFrame(
        {
            "items": options["chosen"],
            "volume_today": options["volume"] * options["is_today"],
            "volume": options["volume"] * options["chosen"],
            "weight": weight,
            "weeks": weight * options["lead_time_weeks"],
        }
    )
    sources = parts.groupby(options["source"], sort=False).sum()
    sources["share"] = sources["volume"] / sources["volume"].sum()
    sources["lead_time_weeks"] = sources.pop("weeks") / sources.pop("weight")
    if places is not None:
        sources = sources.join(places.set_index("id")[["latitude", "longitude"]])
    return sources.reset_index()
