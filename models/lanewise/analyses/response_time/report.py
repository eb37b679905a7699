"""The result tables, the answer and the warnings of the response-time valuation."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from lanewise.analyses.response_time import evaluation
from lanewise.analyses.response_time.break_even import with_break_evens
from lanewise.analyses.response_time.evaluation import Terms
from lanewise.analyses.response_time.model import Chosen
from lanewise.analyses.response_time.problem import Limit, Problem
from lanewise.analyses.response_time.remarks import on_quantities, on_ruled_out, on_splits
from lanewise.analyses.response_time.replay import replayed
from lanewise.analyses.response_time.sensitivity import sensitivity
from lanewise.analyses.response_time.settings import ResponseTimeSettings
from lanewise.analyses.response_time.splitting import splits
from lanewise.core.result import Result
from lanewise.core.wording import Units, count, listing, percent, proof, proven_gap
from lanewise.methods.inventory.replay import replay_verdict
from lanewise.solver.highs import Verdict

_MOST_HISTORIES_SHOWN = 20
_FITTED = {"demand_mean": "weekly_demand", "demand_sd": "weekly_demand_sd"}
_WORKING_COLUMNS = [
    *("today", "fit", "way", "is_present_source", "item_duty_rate", "smallest_step"),
    *("usual_quantity", "most_quantity", "forecast_shift", "current_reorder_point"),
]


@dataclass(frozen=True, eq=False)
class Choice:
    """Which options are chosen, and what lifting each limit would save (NaN if not known)."""

    status: Verdict
    chosen: Chosen
    bound: float
    limit_costs: list[float]
    estimated: bool = False  # the limits' costs are those of the LP relaxation


def result_of(
    problem: Problem, options: pd.DataFrame, limits: list[Limit], choice: Choice | None
) -> Result:
    """`choice` is None where there is nothing to choose."""
    inputs, settings = problem.inputs, dataclasses.asdict(problem.inputs.settings)
    options = with_break_evens(options, settings).assign(chosen=choice.chosen if choice else True)
    options = options.copy()  # in few blocks, which are quicker to pick rows from
    items = _by_item(options, settings)
    kpis = _key_figures(items, options, inputs.settings)
    tables = {
        "items": items,
        "options": options.sort_values("today", kind="stable").drop(
            columns=_WORKING_COLUMNS, errors="ignore"
        ),
        "sources": _by_source(options, inputs.tables.get("sources")),
        "sensitivity": sensitivity(options, settings),
    }
    if choice and limits:
        tables["limits"] = _limit_table(limits, choice)
    remarks, answer = on_quantities(options, settings), _answer(kpis, options, inputs.units)
    if problem.lead_times is not None:
        tables["lead_times"] = problem.lead_times
    if len(problem.ruled_out):
        tables["ruled_out"] = _ruled_out(problem, settings)
        remarks += on_ruled_out(tables["ruled_out"], options, inputs.units)
    if len(split := splits(options, settings)):
        tables["splits"] = split
        kpis["split_saving"] = split["saving"].clip(lower=0).sum()
        remarks += on_splits(split[split["saving"] > 0], inputs.units)
    if problem.history:
        fitted = options.loc[items.index].dropna(subset="fit").head(_MOST_HISTORIES_SHOWN)
        tables["fit"] = problem.history.fits.rename(columns=_FITTED)
        tables["observations"] = problem.history.observations(fitted["fit"], fitted["item"])
        tables |= replayed(options.loc[items.index], problem.history, settings)
    if "replay" in tables:
        measure = "cycle_service" if settings["service_measure"] == "cycle" else "fill_rate"
        kpis["replayed_service"] = tables["replay"][measure].iloc[0]
        remarks += replay_verdict(tables["replay"], measure)
    return Result(
        choice.status if choice else "computed",
        answer,
        kpis,
        tables,
        [
            *problem.warnings,
            *remarks,
            *_doubts(options.loc[items.index], items, inputs.settings, kpis),
            *_caveats(choice, kpis),
        ],
    )


def _by_item(options: pd.DataFrame, settings: Mapping[str, Any]) -> pd.DataFrame:
    """Today's terms of each item, the most valuable week first."""
    today = options[options["is_today"]]
    terms = Terms.of(today, settings)
    best_factor = evaluation.cheapest_safety_factor(terms)
    shorter = (terms.lead_time_weeks - settings["project_weeks_saved"]).clip(min=0)
    shown = ["item", "weekly_demand", "weekly_demand_sd", "lead_time_weeks", "annual_cost"]
    items = today[
        [*shown, "safety_factor", "safety_stock", "reorder_point", "order_quantity"]
    ].assign(
        value_per_week=evaluation.value_per_week(terms),
        best_safety_factor=best_factor,
        reset_saving=today["annual_cost"] - evaluation.annual_cost(terms, best_factor),
        project_saving=today["annual_cost"]
        - evaluation.annual_cost(evaluation.at_lead_time(terms, shorter)),
    )
    if len(options) > len(today):
        chosen = options[options["chosen"]].set_index("today")
        items = items.assign(best_source=chosen["option"], sourcing_saving=chosen["saving"])
    return items.sort_values("value_per_week", ascending=False, kind="stable")


def _by_source(options: pd.DataFrame, places: pd.DataFrame | None) -> pd.DataFrame:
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


def _key_figures(
    items: pd.DataFrame, options: pd.DataFrame, settings: ResponseTimeSettings
) -> dict[str, Any]:
    plan, has_offers = options[options["chosen"]], not options["is_today"].all()
    project_saving = items["project_saving"].sum() + settings.project_other_gains
    investment = settings.project_investment
    return {
        "value_per_week": items["value_per_week"].sum(),
        "annual_cost": items["annual_cost"].sum(),
        "safety_factor": items["safety_factor"].iloc[0] if len(items) == 1 else None,
        "reorder_point": items["reorder_point"].iloc[0] if len(items) == 1 else None,
        "reset_saving": items["reset_saving"].sum(min_count=1),
        "sourcing_saving": plan["saving"].sum() if has_offers else None,
        "plan_cost": plan["annual_cost"].sum() if has_offers else None,
        "items_moved": int((~plan["is_today"]).sum()) if has_offers else None,
        "stock_value": plan["stock_value"].sum(),
        "co2e_tonnes": plan["co2e_tonnes"].sum() if options["co2e_tonnes"].any() else None,
        "project_saving": project_saving,
        "split_saving": None,
        "replayed_service": None,
        "payback_years": (
            investment / project_saving if investment is not None and project_saving > 0 else None
        ),
    }


def _limit_table(limits: list[Limit], choice: Choice) -> pd.DataFrame:
    rows = [
        (limit.label, limit.allowed, limit.use[choice.chosen].sum(), limit.unit, cost)
        for limit, cost in zip(limits, choice.limit_costs, strict=True)
    ]
    return pd.DataFrame(rows, columns=["limit", "allowed", "used", "unit", "cost"])


def _ruled_out(problem: Problem, settings: Mapping[str, Any]) -> pd.DataFrame:
    both = pd.concat([problem.options[problem.options["is_today"]], problem.ruled_out])
    offers = evaluation.priced(both, settings)[~both["is_today"]]
    return offers[["item", "option", "order_quantity", "cover_months", "annual_cost", "saving"]]


def _answer(kpis: dict[str, Any], options: pd.DataFrame, units: Units) -> str:
    item_count = int(options["is_today"].sum())
    scope = f" on the {item_count:,} items" if item_count > 1 else ""
    opening = (
        f"A week of lead time{scope} is worth about {units.money(kpis['value_per_week'])} a year "
        f"({percent(kpis['value_per_week'] / kpis['annual_cost'])} of cost)"
    )
    findings = []
    offers = options[~options["is_today"]]
    moved = offers[offers["chosen"]]
    if len(moved):
        saving = kpis["sourcing_saving"]
        who = f"buying {count(len(moved), 'item')} differently" if scope else moved["option"].item()
        effect = "saves {}" if saving >= 0 else "meets the limits for {} more"
        if 0 <= saving < options.groupby("today")["saving"].max().sum() * (1 - 1e-3):
            effect += " within the limits"
        findings.append(f"{who} {effect.format(units.money(abs(saving)))}")
    elif len(offers) and offers["saving"].max() > 0:
        findings.append("the limits rule out every cheaper source")
    elif len(offers) and not scope:
        best = offers.loc[offers["saving"].idxmax()]
        findings.append(f"{best['option']} would cost {units.money(-best['saving'])} more")
    elif len(offers):
        findings.append("no other source is cheaper")
    if kpis["reset_saving"] >= 1e-6 * kpis["annual_cost"]:
        reset = f"resetting safety stock saves {units.money(kpis['reset_saving'])}"
        findings.append(reset + (" without moving" if len(offers) else ""))
    return f"{opening}; {', while '.join(findings)}." if findings else f"{opening}."


def _doubts(
    terms: pd.DataFrame, items: pd.DataFrame, settings: ResponseTimeSettings, kpis: dict[str, Any]
) -> list[str]:
    uncertain = (items["lead_time_weeks"] > 0) & (items["weekly_demand_sd"] > 0)
    doubts = {
        "Safety stock is negative{}: the order quantity alone meets the target. The stock cost "
        "then understates the stock on the shelf.": items["safety_stock"] < 0,
        "Lead time is zero{}, so the value shown is the cost of a first week.": (
            items["lead_time_weeks"] == 0
        ),
        "No shortage cost is set{}, so only the cost of stock counts. Enter one to see the "
        "cheapest safety stock.": uncertain & (terms["shortage_cost"] == 0),
        "There is no cheapest safety stock{}: a shortage costs less than holding a unit from one "
        "order to the next. Enter a higher shortage cost to get one.": (
            uncertain & (terms["shortage_cost"] > 0) & items["best_safety_factor"].isna()
        ),
    }
    warnings = [
        text.format("" if concerned.all() else f" for {listing(items['item'][concerned])}")
        for text, concerned in doubts.items()
        if concerned.any()
    ]
    if settings.project_investment is not None and kpis["payback_years"] is None:
        warnings.append("The lead-time project saves nothing, so it never pays back.")
    if kpis["co2e_tonnes"] is None and (settings.carbon_price or settings.carbon_cap_tonnes):
        warnings.append("No item or offer has a CO2e figure, so carbon cap and price do nothing.")
    return warnings


def _caveats(choice: Choice | None, kpis: dict[str, Any]) -> list[str]:
    if choice is None:
        return []
    warnings = []
    if choice.status == "feasible":
        gap = proven_gap(kpis["plan_cost"], choice.bound)
        warnings.append(f"Time ran out: the choice of sources is {proof(gap)}.")
    if choice.estimated:
        warnings.append("On a list this long, limits are priced as if items could be split.")
    if pd.isna(choice.limit_costs).any():
        warnings.append("Time ran out before every limit was priced.")
    return warnings
