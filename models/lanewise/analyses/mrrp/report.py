"""The result tables, the answer and the warnings of the levels."""

import dataclasses
import math
from typing import Any

import pandas as pd

from lanewise.analyses.mrrp.policies.advice import LEVELS, NOTABLE_EXCESS, WORKING_COLUMNS
from lanewise.analyses.mrrp.policies.case import Case, excess
from lanewise.analyses.mrrp.problem import Problem
from lanewise.core.inputs import SOURCE_ROW
from lanewise.core.result import Result
from lanewise.core.wording import Units, count, listing, number, percent

_MOST_HISTORIES_SHOWN = 20
_OF_THE_PLAN = (
    "plan_cost",
    "transferred",
    "to_produce",
    "to_remanufacture",
    "to_dispose",
    "items_short",
)


def advice_result(problem: Problem, items: pd.DataFrame, policies: pd.DataFrame) -> Result:
    listed, units, period = problem.listed, problem.inputs.units, problem.listed.length or "period"
    priced = items.dropna(subset="relevant_cost")
    is_complete = len(priced) == len(items)
    tables = {
        "policies": policies,
        "items": items.drop(columns=["fit", SOURCE_ROW, *WORKING_COLUMNS]),
    }
    warnings = [*listed.warnings, *_remarks(priced)]
    if not is_complete:
        remedy = 'Raise "Items to compare rules for"'
        remedy = remedy if len(priced) == listed.most_compared else "Time ran out. Allow more"
        warnings.append(
            f"Rules were compared for {len(priced):,} of {len(items):,} items, and the others have "
            f"levels by formula. {remedy} for the rest."
        )
    if listed.history:
        fitted = items.dropna(subset="fit").head(_MOST_HISTORIES_SHOWN)
        tables["fit"] = listed.history.fits.replace({"site": {"": None}})
        tables["observations"] = listed.history.observations(fitted["fit"], fitted["name"])
    if len(listed.rows) == 1:
        answer = _item_answer(items.iloc[0], units, period)
    else:
        answer = _list_answer(priced, len(listed.rows), units, period)
    kpis = _key_figures(items) if is_complete else dict.fromkeys(_key_figures(items))
    average = items["fit"].map(listed.history.fits["demand_mean"] if listed.history else {})
    kpis["demand_mean"] = average.fillna(items["demand_mean"]).sum()
    kpis["returns_mean"] = items["returns_mean"].sum()
    kpis |= dict.fromkeys([*_OF_THE_PLAN, "replayed_service"])
    return Result("computed", answer, kpis, tables, warnings)


def with_warnings(result: Result, *warnings: str) -> Result:
    return dataclasses.replace(result, warnings=[*result.warnings, *warnings])


def _key_figures(items: pd.DataFrame) -> dict[str, Any]:
    rules = items["rule"].unique()
    return {
        "advised_rule": rules[0] if len(rules) == 1 else "By item",
        "relevant_cost": items["relevant_cost"].sum(),
        "advised_cost": items["advised_cost"].sum(),
        "current_cost": items["current_cost"].sum(skipna=False),
        "money_at_stake": items["money_at_stake"].sum(),
    }


def _level(amount: float) -> str:
    return number(amount, 0 if abs(amount) >= 20 else 1)


def _steering(levels: Any) -> str:
    produce, remanufacture, dispose = (levels[name] for name in LEVELS)
    scrap = f"scrap above {_level(dispose)}" if math.isfinite(dispose) else "never scrap"
    return f"up to {_level(produce)}, remanufacture up to {_level(remanufacture)}, {scrap}"


def _compared(cost: float, best: float, units: Units, period: str) -> str:
    """ "2.3% more", or the amount where a share has no meaning."""
    share = excess(cost, best)
    if share == 0:
        return "no more"
    size = "under 0.01%" if abs(share) < 1e-4 else percent(abs(share))
    if math.isnan(share):
        size = f"{units.money(abs(cost - best))} a {period}"
    return f"{size} {'less' if cost < best else 'more'}"


def _item_answer(item: pd.Series, units: Units, period: str) -> str:
    case, best = Case.of(item), item["relevant_cost"]
    has_current = not math.isnan(item["current_cost"])
    other = "today's levels cost" if has_current else "the basic rule costs"
    other_cost = item["current_cost"] if has_current else item["basic_cost"]
    closing = f"; {other} {_compared(other_cost, best, units, period)}."
    if case.recovers:
        yardstick = "optimal"
        if item["simulated"]:
            margin = item["excess_margin"]
            doubt = f" (±{percent(margin)}, simulated)" if margin > 0 else " (simulated)"
            yardstick = f"the best benchmark found{doubt}"
        comparison = _compared(item["setting_cost"], best, units, period)
        verdict = f"this costs {comparison} than {yardstick}"
        if item["rule"] != item["best_setting"]:
            verdict = f"this is optimal, and the best MRRP setting costs {comparison}"
        return f"Produce {_steering(item)}: {verdict}{closing}"
    produce = f"produce up to {_level(item['produce_up_to'])}"
    if case.returns_mean == 0:
        opening = f"With no returns, {produce}: stock and backorders cost {units.money(best)}"
        return f"{opening} a {period}{closing if has_current else '.'}"
    loss = f"remanufacturing costs {units.money(-case.recovery_gain)} a unit more than replacing"
    return f"Scrap every return and {produce}: {loss}{closing if has_current else '.'}"


def _list_answer(items: pd.DataFrame, listed: int, units: Units, period: str) -> str:
    noun = "item" if items["site"].isna().all() else "item and site pair"
    scope = count(listed, noun) if len(items) == listed else f"{len(items):,} of {listed:,} {noun}s"
    top, known = items.iloc[0], items["current_cost"].notna()
    if not (items["returns_mean"] > 0).any() and not known.any():
        cost = units.money(items["relevant_cost"].sum())
        return f"With no returns, stock and backorders of {scope} cost at best {cost} a {period}."
    rule = "Today's levels cost" if known.all() else "The basic rule costs"
    if known.any() and not known.all():
        rule = "Today's levels, or else the basic rule, cost"
    opening = (
        f"{rule} {units.money(items['money_at_stake'].sum())} a {period} more than the advised "
        f"levels across {scope}"
    )
    if top["money_at_stake"] == 0:
        return f"{opening}."
    steering = (
        _steering(top) if Case.of(top).recovers else f"up to {_level(top['produce_up_to'])} only"
    )
    stake = units.money(top["money_at_stake"])
    return f"{opening}; start with {top['name']} ({stake}): produce {steering}."


def _remarks(items: pd.DataFrame) -> list[str]:
    """What to know before typing the levels in."""
    notes = {
        f"Even the best MRRP setting costs over {percent(NOTABLE_EXCESS)} more than optimal{{}}, "
        "so the levels advised are the optimum's.": items["rule"] != items["best_setting"],
        "Disposal is rarely needed{}, so the exact level to scrap above matters little.": (
            items["rarely_scraps"] & items["dispose_above"].notna()
        ),
        "Lead times differ or vary, or demand is not normal{}, so costs are simulated and no "
        "optimum is known. The benchmark is the best three-level rule found, and MRRP can "
        "beat it.": items["simulated"],
    }
    return [
        text.format("" if concerned.all() else f" for {listing(items['name'][concerned])}")
        for text, concerned in notes.items()
        if concerned.any()
    ]


def buffer_remarks(buffers: pd.DataFrame) -> list[str]:
    best = buffers.loc[buffers["relevant_cost"].idxmin()]
    if not best["excess"] + best["excess_margin"] < 0:
        return []
    return [
        f"A safety lead time of {count(best['safety_lead_time'], 'period')} costs "
        f"{percent(-best['excess'])} less than safety stock alone: produce {_steering(best)}."
    ]
