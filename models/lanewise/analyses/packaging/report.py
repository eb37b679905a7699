"""The result tables and the answer of the packaging comparison."""

import dataclasses
import math
from typing import Any

import pandas as pd

from lanewise.analyses.packaging import built_in, cash, comparison
from lanewise.analyses.packaging.caveats import warnings_of
from lanewise.analyses.packaging.comparison import plain
from lanewise.analyses.packaging.contest import Contest
from lanewise.analyses.packaging.counting import IN_LITRES, LIKE_LITRES
from lanewise.analyses.packaging.declaration import PER_UNIT, PackagingSettings
from lanewise.analyses.packaging.evaluation import Option, Plan, new_share, outcome
from lanewise.analyses.packaging.places import detour_factor
from lanewise.analyses.packaging.problem import Problem
from lanewise.analyses.packaging.sensitivity import chances, tornado
from lanewise.core.inputs import Inputs
from lanewise.core.result import Result
from lanewise.core.wording import count, exact, number, percent, proof, proven_gap
from lanewise.solver.models import Outcome


def compared_packs(inputs: Inputs[PackagingSettings], problem: Problem, seed: int) -> Result:
    """Everything that is a formula. The answer still lacks its full stop."""
    settings, case, contest, units = inputs.settings, problem.case, problem.contest, problem.units
    challenger = contest.challenger
    unset = {name for name, value in dataclasses.asdict(settings).items() if value is None}
    derived = {name: case.rates[name] for name in built_in.settings("") if name in unset}
    if case.unit in LIKE_LITRES:
        derived |= {f"{n}_litres": derived[n] for n in derived if f"{n}_litres" in unset}
    derived |= {
        n: round(v, 9) for n, v in _loop(case.packs[challenger["pack"]]).items() if n in unset
    }
    origins = built_in.origins(
        case.tables,
        {**case.rates, **derived},
        settings.currency,
        inputs.chosen - unset,
        in_litres=case.unit == "litres",
    )
    lane = {name: [challenger[name]] for name in ("pack", "carrier", "channel", "distance_km")}
    tables = {
        **comparison.option_tables(case, contest),
        "comparison": pd.DataFrame([cash.appraisal(o, contest.rival) for o in contest.options]),
        "pool": cash.pool_per_segment(contest),
        "cash_flows": cash.cash_flows(contest),
        "break_evens": comparison.break_evens(contest, units),
        "curves": comparison.curves(contest),
        "winners": comparison.winners(contest),
        "themes": comparison.themes(case, contest),
        "sensitivity": tornado(contest, settings.uncertainty),
        "chances": chances(contest, settings.uncertainty, seed),
        "origins": origins,
        "compared": pd.DataFrame(lane).assign(
            volume=challenger["volume"],
            **_loop(challenger),
            rival=contest.rival["pack"],
            on_segments=contest.segments is not None,
            detour_factor=detour_factor(
                case.tables["segments"], case.tables["plants"], settings.distance_change
            ),
        ),
    }
    names = {*case.packs, *case.channels}
    if units.currency == "NLG" and {"bottle", "carton", "direct"} <= names:
        if {("bottle", "crate"), ("carton", "crate")} <= set(case.pairs()):
            tables["paper"] = comparison.against_paper(case)
    crossings = tables["break_evens"].query("measure == 'cost'").dropna().set_index("factor")
    figures = _key_figures(contest, crossings)
    return Result(
        "computed",
        _answer(problem, crossings, figures),
        figures,
        _with_litre_names(tables, case.unit),
        warnings_of(inputs, problem, origins),
        settings={**derived, "currency": units.currency},
        quantity_unit=case.unit,
    )


def with_plan(
    problem: Problem,
    compared: Result,
    plan: Plan,
    solved: Outcome,
    cap: float | None,
    lowest_cap: float | None,
) -> Result:
    answer, contest = compared.answer, problem.contest
    is_mixed = contest.segments is not None and plan.choices["refillable"].nunique() > 1
    if cap is not None or solved.status != "optimal" or is_mixed:
        within = "" if cap is None else f" under {exact(cap)} t CO2e"
        answer += (
            f"; the plan{within} refills {percent(plan.refilled_share, 0)} of the volume and is "
            f"{proof(proven_gap(plan.cost, solved.bound))}"
        )
    tables = _with_litre_names({"plan": plan.choices, "plants": plan.plants}, problem.case.unit)
    return dataclasses.replace(
        compared,
        status=solved.status,
        answer=answer + ".",
        kpis={
            **compared.kpis,
            "lowest_cap_tonnes": lowest_cap,
            "portfolio_cost": plan.cost,
            "portfolio_co2e_tonnes": plan.co2e_tonnes,
        },
        tables={**compared.tables, **tables},
    )


def _loop(option: Option) -> dict[str, float]:
    return {"trips": 1 / max(new_share(option), 1e-4), "return_rate": option["return_rate"]}


def _with_litre_names(tables: dict[str, pd.DataFrame], unit: str) -> dict[str, pd.DataFrame]:
    """Columns also stand under their names in litres, which are empty for any other unit."""
    named = dict(tables)
    for name in tables.keys() & {"options", "activities", "compared", "plan", "plants"}:
        for column in IN_LITRES.keys() & set(tables[name]):
            values = tables[name][column] if unit in LIKE_LITRES else math.nan
            named[name] = named[name].assign(**{IN_LITRES[column]: values})
    return named


def _key_figures(contest: Contest, crossings: pd.DataFrame) -> dict[str, Any]:
    extra_cost, avoided_grams = contest.difference("cost"), -contest.difference("carbon")
    trade_off = extra_cost > 0 and avoided_grams > 0
    appraised = cash.appraisal(contest.challenger, contest.rival)
    if not contest.challenger["refillable"]:
        appraised["payback_years"] = None
    return {
        "cheapest_pack": min(contest.options, key=lambda pack: outcome(pack, "cost"))["pack"],
        "extra_cost_share": contest.relative("cost"),
        "extra_co2e_share": contest.relative("carbon"),
        "cost_per_tonne_avoided": 1e6 * extra_cost / avoided_grams if trade_off else None,
        **{n: appraised[n] for n in ("pool_size", "investment", "payback_years")},
        "net_present_value": appraised["net_present_value"],
        "break_even_km": crossings["value"].get("distance"),
        "break_even_rent": cash.break_even_rent(contest.challenger),
    }


def _answer(problem: Problem, crossings: pd.DataFrame, figures: dict[str, Any]) -> str:
    contest, units = problem.contest, problem.units
    challenger = contest.challenger

    def told(measure: str, absolute: str) -> str:
        share, difference = contest.relative(measure), contest.difference(measure)
        size = absolute if share is None else percent(abs(share))
        return f"{size} {'more' if difference > 0 else 'less'}"

    cost, trips = outcome(challenger, "cost"), round(_loop(challenger)["trips"], 6)
    is_mean = trips != round(_loop(problem.case.packs[challenger["pack"]])["trips"], 6)
    life = count(trips, "trip") + (" on average" if is_mean else "")
    sentence = f"At {life} the" if challenger["refillable"] else "The"
    sentence += (
        f" {plain(challenger['pack'])} costs {units.value(cost, PER_UNIT, 4 if cost < 10 else 2)}, "
        f"{told('cost', units.money(abs(contest.difference('cost'))))} than the "
        f"{plain(contest.rival['pack'])}"
    )
    is_known = all(o["weight_kg"] * o["material_co2e"] for o in (challenger, contest.rival))
    if is_known and (carbon := abs(contest.difference("carbon"))):
        sentence += f", with {told('carbon', f'{number(carbon)} g')} carbon"
    if figures["investment"] and challenger["discount_rate"]:
        sentence += f" (net present value {units.money(figures['net_present_value'], 0)})"
    for factor in (
        ("trips", "volume") if contest.segments is None else ("distance", "trips", "volume")
    ):
        if factor in crossings.index:
            side = "above" if crossings["wins_above"][factor] else "below"
            return f"{sentence}; it is the cheaper pack {side} {crossings['told'][factor]}"
    return sentence
