"""Price the rules for one case: exactly where that is possible, or else by simulation."""

import dataclasses
import math
from typing import Any

import numpy as np
import pandas as pd

from lanewise.analyses.mrrp.policies.benchmark import best_benchmark
from lanewise.analyses.mrrp.policies.case import (
    BENCHMARK_NAME,
    RULE_NAMES,
    Case,
    Costs,
    Levels,
    excess,
)
from lanewise.analyses.mrrp.policies.exact import exact_costs, exact_rules
from lanewise.analyses.mrrp.policies.rules import buffers, mrrp_levels
from lanewise.analyses.mrrp.simulation import BATCHES, Rule, draw, simulated_costs
from lanewise.core.control import Control
from lanewise.methods.inventory.confidence import estimate
from lanewise.methods.inventory.distributions import NORMAL

Row = dict[str, Any]

_LONGEST_RUN, _SHORTEST_RUN = 1_000_000, 40_000
_PERIODS_FOR_ALL = 4_000_000
_SEARCH_SHARE = 10  # the search sees a tenth as many periods as the comparison
_LEAD_TIME_POINTS = 9


def _is_a_walk(case: Case) -> bool:
    return case.has_equal_lead_times and case.family == NORMAL


def is_exact(case: Case) -> bool:
    return _is_a_walk(case) or not case.recovers


def run_length(simulated_cases: int) -> int:
    """Periods to simulate per case. Long lists get shorter runs, and so wider intervals."""
    periods = min(max(_PERIODS_FOR_ALL // max(simulated_cases, 1), _SHORTEST_RUN), _LONGEST_RUN)
    return periods - periods % BATCHES


def compare(case: Case, current: Levels | None, periods: int, control: Control) -> list[Row]:
    """A row for the optimum or benchmark, for each setting, and for today's levels if given."""
    if not is_exact(case):
        # The benchmark is searched on other draws than it is judged on, or it would look too good.
        search_draws = draw(case, periods // _SEARCH_SHARE, (control.seed, 1))
        rules = {"optimal": best_benchmark(case, search_draws, control)}
        rules |= {name: Rule(levels) for name, levels in mrrp_levels(case).items()}
        rules |= {"current": Rule(current)} if current else {}
        rows = _simulated(case, rules, periods, control.seed)
        return [rows[0] | {"rule": BENCHMARK_NAME}, *rows[1:]]
    priced = exact_rules(case)
    if current and (_is_a_walk(case) or case.returns_mean == 0):
        priced["current"] = current, exact_costs(case, current)
    best = priced["optimal"][1].relevant
    rows = [_row(case, name, Rule(levels), costs, best) for name, (levels, costs) in priced.items()]
    if current and "current" not in priced:
        (row,) = _simulated(case, {"current": Rule(current)}, periods, control.seed)
        rows.append(row | {"excess": excess(row["relevant_cost"], best), "excess_margin": math.nan})
    return rows


def _row(case: Case, name: str, rule: Rule, costs: Costs, best: float) -> Row:
    return {
        "policy": name,
        "rule": RULE_NAMES.get(name, name),
        **vars(rule.levels),
        "relevant_cost": costs.relevant,
        "total_cost": costs.relevant + case.unavoidable_cost,
        "excess": excess(costs.relevant, best),
        "cost_margin": math.nan,
        "excess_margin": math.nan,
        "orders_counted": math.nan if rule.orders_counted is None else rule.orders_counted,
        **vars(costs),
    }


def _simulated(case: Case, rules: dict[str, Rule], periods: int, seed: int) -> list[Row]:
    """The rules on the same random numbers, each compared with the first."""
    draws = draw(case, periods, (seed, 0))
    outcomes = {name: simulated_costs(case, rule, draws) for name, rule in rules.items()}
    first, first_batches = next(iter(outcomes.values()))
    scale = first.relevant if first.relevant > 1e-9 else math.nan
    return [
        _row(case, name, rules[name], costs, first.relevant)
        | {
            "cost_margin": estimate(batches).margin,
            "excess_margin": estimate(batches - first_batches).margin / scale,
        }
        for name, (costs, batches) in outcomes.items()
    ]


def compare_buffers(case: Case, periods: int, seed: int) -> pd.DataFrame:
    """Safety stock against safety lead time, each as its extra cost over safety stock."""
    rules = {name: Rule(levels, None, early) for name, (levels, early) in buffers(case).items()}
    table = pd.DataFrame(_simulated(case, rules, periods, seed))
    table["safety_lead_time"] = [rule.safety_lead_time for rule in rules.values()]
    return table.drop(columns=["policy", "orders_counted"]).replace(np.inf, np.nan)


def compare_lead_times(case: Case, control: Control) -> tuple[pd.DataFrame, bool]:
    """The rules at fixed remanufacturing lead times; and whether there was time for all."""
    longest = max(2 * case.production_lead_time, case.remanufacturing_lead_time, 4)
    spread = np.linspace(0, longest, _LEAD_TIME_POINTS).round().astype(int).tolist()
    lead_times = sorted({*spread, case.production_lead_time, case.remanufacturing_lead_time})
    rows: list[Row] = []
    for lead_time in lead_times:
        if control.should_stop():
            return pd.DataFrame(rows), False
        control.report(f"Simulating a remanufacturing lead time of {lead_time}")
        varied = dataclasses.replace(
            case, remanufacturing_lead_time=lead_time, remanufacturing_lead_time_sd=0.0
        )
        compared = compare(varied, None, run_length(len(lead_times)), control)
        rows += [row | {"remanufacturing_lead_time": lead_time} for row in compared]
    return pd.DataFrame(rows).replace(np.inf, np.nan), True
