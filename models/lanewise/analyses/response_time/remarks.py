"""What a buyer should know about the offers before acting on the choice."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from lanewise.analyses.response_time.evaluation import Terms, annual_cost
from lanewise.analyses.response_time.offers import with_quantities
from lanewise.core.findings import Caveat
from lanewise.core.wording import Units, count, listing, number, percent


def on_quantities(options: pd.DataFrame, settings: Mapping[str, Any]) -> list[str]:
    """A move that today's source would beat, if it too had its economic quantity."""
    moved = options[options["chosen"] & options["lot_size"].isna() & (options["saving"] > 0)]
    today = options.iloc[moved["today"]].assign(lot_size=np.nan)
    if today.empty:
        return []
    resized = annual_cost(Terms.of(with_quantities(today, settings["weeks_per_year"]), settings))
    names = moved["item"][resized < moved["annual_cost"]]
    told = (
        f"Moving {listing(names)} pays only against today's order quantity. Today's source at its "
        "economic quantity is cheaper still: clear the order quantity to see it."
    )
    return [Caveat(told)] if len(names) else []


def on_ruled_out(offers: pd.DataFrame, options: pd.DataFrame, units: Units) -> list[str]:
    reached = offers["item"].map(options.groupby("item")["saving"].max())
    forgone = (offers["saving"] - reached).clip(lower=0).groupby(offers["item"]).max().sum()
    names = listing(
        f"{offer.item} from {offer.option} ({number(offer.cover_months, 0)} months)"
        for offer in offers.itertuples()
    )
    told = f"Ruled out, since one order would last too long: {names}."
    if not forgone:
        return [told]
    return [
        Caveat(f'{told} Raising "Most months of cover" would save {units.money(forgone)} a year.')
    ]


def on_splits(paying: pd.DataFrame, units: Units) -> list[str]:
    if paying.empty:
        return []
    best = paying.iloc[0]
    return [
        f"Two sources would save a further {units.money(paying['saving'].sum())} a year on "
        f"{count(len(paying), 'item')}, limits aside. Most on {best['item']}: a standing order for "
        f"{percent(best['slow_share'])} with {best['slow_source']}, the rest from "
        f"{best['fast_source']}."
    ]
