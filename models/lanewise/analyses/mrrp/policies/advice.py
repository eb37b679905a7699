"""From the priced rules to advice: the levels to use, and the money at stake."""

import math

import numpy as np
import pandas as pd

from lanewise.analyses.mrrp.policies import comparison
from lanewise.analyses.mrrp.policies.case import MRRP_SETTINGS, RULE_NAMES, Case, Levels, excess
from lanewise.analyses.mrrp.policies.comparison import Row, is_exact
from lanewise.analyses.mrrp.policies.items import ItemList, current_levels
from lanewise.analyses.mrrp.policies.rules import base_stock, mrrp_levels
from lanewise.core.control import Control

LEVELS = ("produce_up_to", "remanufacture_up_to", "dispose_above")
WORKING_COLUMNS = ("basic_cost", "setting_cost", "excess_margin", "rarely_scraps")
NOTABLE_EXCESS = 0.01
_RARE_SHARE = 0.001  # of returns


def advised_items(
    listed: ItemList, wanted: pd.Index, control: Control
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Every row with its levels, by money at stake; and the rules of those that were priced.

    A row beyond `most_compared`, or that there was no time for, has no costs. `shown` marks the
    first of the `wanted` rows.
    """
    rows = listed.rows
    records = rows.to_dict("index")
    cases = {index: Case.of(row) for index, row in records.items()}
    swing = rows["demand_sd"] * np.sqrt(rows["production_lead_time"] + 1)
    weight = (rows["holding_cost_serviceables"] * swing).sort_values(ascending=False, kind="stable")
    first = weight.index[weight.index.isin(wanted)]
    priced = list(dict.fromkeys([*first, *weight.index]))[: listed.most_compared]
    periods = comparison.run_length(sum(not is_exact(cases[index]) for index in priced))
    advised: dict[int, Row] = {}
    rules: dict[int, list[Row]] = {}
    for index in priced:
        if advised and control.should_stop():
            break
        if len(advised) % 20 == 19:
            control.report(f"Priced {len(advised):,} of {len(priced):,} items")
        row, case = records[index], cases[index]
        compared = comparison.compare(case, current_levels(row), periods, control)
        advised[index] = advise(case, compared)
        rules[index] = [{"item": row["item"], "site": row["site"]} | rule for rule in compared]
    advised |= {index: _by_formula(case) for index, case in cases.items() if index not in advised}
    items = _with_safety_stocks(rows.join(pd.DataFrame.from_dict(advised, orient="index")))
    items = items.sort_values(["money_at_stake", "relevant_cost"], ascending=False)
    items["shown"] = items.index == items.index[items.index.isin(wanted)][0]
    policies = pd.DataFrame([rule for index in items.index for rule in rules.get(index, ())])
    return items.replace(np.inf, np.nan), policies.replace(np.inf, np.nan)


def _by_formula(case: Case) -> Row:
    """The third setting, which is nearly always the best until returns exceed demand."""
    policy = "mrrp_1" if case.net_returns_mean > 0 or not case.recovers else "mrrp_3"
    levels = Levels(base_stock(case), math.nan, math.nan)
    levels = mrrp_levels(case)[policy] if case.recovers else levels
    flags = dict.fromkeys(("simulated", "rarely_scraps"), False)
    return {"policy": policy, "rule": RULE_NAMES[policy], **vars(levels), **flags}


def _with_safety_stocks(items: pd.DataFrame) -> pd.DataFrame:
    """Levels are in whole units where the item comes in those."""
    for level in LEVELS:
        items[level] = items[level].mask(items["whole_units"], np.ceil(items[level] - 1e-9) + 0.0)
    demand = (items["production_lead_time"] + 1) * items["demand_mean"]
    return items.assign(
        production_safety_stock=items["produce_up_to"] - demand,
        remanufacturing_safety_stock=items["remanufacture_up_to"] - demand,
    )


def advise(case: Case, rules: list[Row]) -> Row:
    """The levels to enter, and what today's levels, or else the basic rule, lose against them.

    They are the cheapest setting's, or the optimum's where even that setting is notably dearer.
    """
    by_name = {rule["policy"]: rule for rule in rules}
    cost = {name: rule["relevant_cost"] for name, rule in by_name.items()}
    least = min(cost[name] for name in MRRP_SETTINGS)
    best = next(by_name[name] for name in MRRP_SETTINGS if excess(cost[name], least) == 0)
    advised = by_name["optimal"] if is_exact(case) and best["excess"] > NOTABLE_EXCESS else best
    gain_on_all = case.returns_mean * case.recovery_gain
    return {
        "money_at_stake": max(cost.get("current", cost["mrrp_1"]) - advised["relevant_cost"], 0.0),
        "policy": advised["policy"],
        "rule": advised["rule"],
        **{level: advised[level] for level in LEVELS},
        "advised_cost": advised["relevant_cost"],
        "current_cost": cost.get("current", math.nan),
        "basic_cost": cost["mrrp_1"],
        "relevant_cost": cost["optimal"],
        "best_setting": best["rule"],
        "setting_cost": least,
        "excess_margin": best["excess_margin"],
        "simulated": not is_exact(case),
        "rarely_scraps": advised["disposal"] < _RARE_SHARE * gain_on_all,
    }
