"""Put settings, the item list and the history together into one checked row per item and site."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from lanewise.analyses.mrrp.policies.case import Case, Levels
from lanewise.analyses.mrrp.policies.rates import per_period
from lanewise.analyses.mrrp.positions import has_stock
from lanewise.analyses.mrrp.returns import with_return_links
from lanewise.analyses.mrrp.settings import MrrpSettings
from lanewise.analyses.mrrp.tables import CURRENT_LEVELS, ITEM_NUMBERS, ITEM_SETTINGS, STOCK
from lanewise.core.caveats import filled_in
from lanewise.core.findings import Caveat, Finding, InvalidInput, setting_finding
from lanewise.core.inputs import SOURCE_ROW, Inputs
from lanewise.core.wording import exact, listing, number
from lanewise.methods.inventory.distributions import FAMILIES, NORMAL
from lanewise.methods.inventory.fitting import (
    SINGLE_ITEM,
    FittedHistory,
    fit_history,
    with_fitted,
)
from lanewise.methods.inventory.patterns import WIDEST_DEVIATION, error_variance

_MOST_FINDINGS = 20
_PROFILE = (
    "forecast_mean",
    "forecast_error",
    "error_square",
    "error_cube",
    "family",
    "whole_units",
)


@dataclass(frozen=True, eq=False)
class ItemList:
    """`rows` has `item`, `site`, `name`, the row of its `fit`, and the item list's figures.

    Attributes:
        length: of a period, if known.
        most_compared: for how many rows the rules are priced.
    """

    rows: pd.DataFrame
    history: FittedHistory | None
    length: str | None
    most_compared: int
    warnings: list[str]


def item_list(inputs: Inputs[MrrpSettings]) -> ItemList:
    settings, history = inputs.settings, None
    rows = inputs.tables["items"].rename(columns={"id": "item"}) if inputs.given("items") else None
    if inputs.given("history"):
        history = fit_history(
            inputs,
            settings.period_length,
            keys=("item", "site"),
            columns=("demand", "returns") if inputs.given("history", "returns") else ("demand",),
        )
        rows = with_fitted(rows, history.fits, inputs)
    elif rows is None:
        rows = pd.DataFrame({"item": [SINGLE_ITEM]})
    numbers = [*ITEM_NUMBERS, *_PROFILE, "fit", SOURCE_ROW]
    rows = rows.reindex(columns=["item", "site", *numbers])
    rows = rows.astype(dict.fromkeys(numbers, float) | {"site": "str"})
    defaults = {name: getattr(settings, name) for name in ITEM_SETTINGS}
    rows = rows.fillna({name: value for name, value in defaults.items() if value is not None})
    warnings = list(history.warnings) if history else []
    family = FAMILIES.index(settings.demand_distribution.replace("automatic", "normal"))
    rows = with_forecast(per_period(rows, inputs, history, warnings)).fillna({"family": family})
    rows = with_return_links(rows, history)
    is_whole = (rows[list(STOCK)].fillna(0) % 1 == 0).all(axis=1)
    rows["whole_units"] = is_whole & (rows["whole_units"].fillna(has_stock(inputs) * 1.0) == 1)
    rows["site"] = rows["site"].where(rows["site"] != "")
    rows["name"] = rows["item"] + (" at " + rows["site"]).fillna("")
    rows["returns_sd"] = rows["returns_sd"].where(rows["returns_mean"] > 0, 0)
    warnings += _doubts(rows, inputs, history)
    rows = rows[rows["demand_mean"] > 0].reset_index(drop=True)
    if rows.empty:
        problem = "No item has any demand, so there is nothing to plan."
        raise InvalidInput(inputs.finding("history", None, "demand", problem, "Enter some demand."))
    if findings := [f for row in rows.to_dict("records") for f in _faults(row, inputs)]:
        raise InvalidInput(*list(dict.fromkeys(findings))[:_MOST_FINDINGS])
    length = history.length if history else settings.period_length
    most_compared = settings.compared_items if has_stock(inputs) else len(rows)
    return ItemList(rows.copy(), history, length, most_compared, warnings)


def with_forecast(rows: pd.DataFrame) -> pd.DataFrame:
    """A fitted row's demand is its forecast, with the swing that gives the lead time's error."""
    span = rows["production_lead_time"] + 1
    variance = error_variance(
        rows["forecast_error"], rows["error_square"], rows["error_cube"], span
    )
    return rows.assign(
        demand_mean=rows["forecast_mean"].fillna(rows["demand_mean"]),
        demand_sd=((variance / span) ** 0.5).fillna(rows["demand_sd"]),
    )


def current_levels(row: Mapping[str, Any]) -> Levels | None:
    produce, remanufacture, dispose = (row[name] for name in CURRENT_LEVELS)
    if math.isnan(produce):
        return None
    return Levels(
        produce,
        produce if math.isnan(remanufacture) else remanufacture,
        math.inf if math.isnan(dispose) else dispose,
    )


def _faults(row: Mapping[str, Any], inputs: Inputs[MrrpSettings]) -> list[Finding]:
    case, levels = Case.of(row), current_levels(row)
    faults: list[tuple[str, str, str]] = []
    whose = "" if row["name"] == SINGLE_ITEM else f" of {row['name']}"
    endless = f"Returns{whose} are at least as high as demand, so they would pile up without end."
    if case.holding_cost_returns == 0 and case.piles_up and case.recovers:
        faults.append(("holding_cost_returns", endless, "Enter a holding cost above zero."))
    if case.holding_cost_serviceables == 0:
        problem = f"A holding rate on a value{whose} of 0 makes stock free."
        faults.append(("production_cost", problem, "Enter a cost above zero."))
    lead_time, swing = case.remanufacturing_lead_time, case.remanufacturing_lead_time_sd
    if swing > 0 and swing**2 >= lead_time:
        problem = f"A lead time of {lead_time} periods cannot swing by {exact(swing)}."
        remedy = f"Enter less than {number(math.sqrt(lead_time), 3)}." if lead_time else "Enter 0."
        faults.append(("remanufacturing_lead_time_sd", problem, remedy))
    if levels is None:
        if not all(math.isnan(row[name]) for name in CURRENT_LEVELS):
            problem = "Today's levels lack the one to produce up to."
            faults.append(("current_produce_up_to", problem, "Enter it, or clear the others."))
    elif levels.remanufacture_up_to < levels.produce_up_to:
        remedy = f"Enter at least {exact(levels.produce_up_to)}."
        faults.append((CURRENT_LEVELS[1], "It is below the level to produce up to.", remedy))
    elif levels.dispose_above < levels.remanufacture_up_to:
        remedy = f"Enter at least {exact(levels.remanufacture_up_to)}."
        faults.append((CURRENT_LEVELS[2], "It is below the level to remanufacture up to.", remedy))
    elif math.isinf(levels.dispose_above) and case.piles_up:
        faults.append((CURRENT_LEVELS[2], endless, "Enter the level above which you scrap."))
    return [
        inputs.finding("items", row[SOURCE_ROW], name, problem, remedy)
        if inputs.given("items", name) and not math.isnan(row[SOURCE_ROW])
        else setting_finding(name, problem, remedy)
        for name, problem, remedy in faults
    ]


def _doubts(
    rows: pd.DataFrame, inputs: Inputs[MrrpSettings], history: FittedHistory | None
) -> list[str]:
    fitted = rows["fit"].notna()
    returns_fitted = fitted & inputs.given("history", "returns")
    wide = (~fitted & (rows["demand_sd"] > WIDEST_DEVIATION * rows["demand_mean"])) | (
        ~returns_fitted & (rows["returns_sd"] > WIDEST_DEVIATION * rows["returns_mean"])
    )
    doubts = {
        "There is no demand{}, so no levels are set.": rows["demand_mean"] == 0,
        "There are no returns{}, so all rules are the same. Enter them, or add a returns column "
        "to the history.": rows["returns_mean"] == 0,
        "Returns{} follow earlier sales. The levels to enter show the share and the lag.": (
            rows["return_share"] > 0
        ),
        f"A swing is above {WIDEST_DEVIATION:.0%} of its mean{{}}. A normal curve then includes "
        'negative values, so the costs are rough. "Demand distribution" offers others.': (
            wide & (rows["family"] == NORMAL)
        ),
        Caveat("There is no history{}, so demand is from the item list or the settings."): (
            ~fitted & (history is not None)
        ),
        Caveat("The item list has no row{}, so costs and lead times are from the settings."): (
            rows[SOURCE_ROW].isna() & inputs.given("items")
        ),
    }
    warnings = [
        filled_in(text, "" if concerned.all() else f" for {listing(rows['name'][concerned])}")
        for text, concerned in doubts.items()
        if concerned.any()
    ]
    if history and history.length and inputs.settings.period_length is None:
        warnings.append(
            f"One period is a {history.length}, as in the history: lead times, holding and "
            f"backorder costs count in {history.length}s."
        )
    return warnings
