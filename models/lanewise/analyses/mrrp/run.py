"""Advise levels, and from them the order list; then one item's detail, the replay and the plan."""

import dataclasses

import numpy as np
import pandas as pd

from lanewise.analyses.mrrp import order_report, report
from lanewise.analyses.mrrp.orders import ACTIONS, with_orders
from lanewise.analyses.mrrp.policies import comparison
from lanewise.analyses.mrrp.policies.advice import LEVELS, advised_items
from lanewise.analyses.mrrp.policies.case import Case, Levels
from lanewise.analyses.mrrp.policies.curves import cost_curve
from lanewise.analyses.mrrp.problem import Outlook, distances_of, read_problem
from lanewise.analyses.mrrp.replay import replayed
from lanewise.analyses.mrrp.search.planning import best_plan, is_too_large
from lanewise.analyses.mrrp.settings import MrrpSettings
from lanewise.analyses.mrrp.simulation import stock_path
from lanewise.core.control import Control
from lanewise.core.findings import Caveat
from lanewise.core.inputs import Inputs
from lanewise.core.result import Result
from lanewise.geo.legs import legs_between, with_roads
from lanewise.methods.inventory.replay import replay_verdict

_PATH_PERIODS = 80
_QUICK_POSITIONS = 50
_TRUSTED_GAP = 0.05  # a plan with set-ups that may be worse does not make the order list


def run(inputs: Inputs[MrrpSettings], control: Control) -> Result:
    problem = read_problem(inputs)
    items, policies = advised_items(problem.listed, problem.wanted, control.part(0.75))
    shown = items[items["shown"]].iloc[0]
    outlook = with_orders(problem.outlook(shown["item"]), items)
    result = report.with_warnings(report.advice_result(problem, items, policies), *outlook.warnings)

    def publish(interim: Result) -> None:
        control.publish(order_report.with_order_list(interim, outlook.positions, inputs.units))

    result = _with_detail(
        result, shown, inputs.settings, dataclasses.replace(control, publish=publish)
    )
    if (history := problem.listed.history) and (tables := replayed(items, history, control)):
        result = dataclasses.replace(
            report.with_warnings(result, *replay_verdict(tables["replay"], "cycle_service")),
            kpis={**result.kpis, "replayed_service": tables["replay"]["cycle_service"].iloc[0]},
            tables={**result.tables, **tables},
        )
    if outlook.has_setups or outlook.in_lots or len(outlook.positions) > _QUICK_POSITIONS:
        publish(result)
        control.report("Planning the periods")
    result, positions = _with_period_plan(result, outlook, shown["item"], inputs, control)
    return order_report.with_order_list(result, positions, inputs.units)


def _with_detail(
    result: Result, item: pd.Series, settings: MrrpSettings, control: Control
) -> Result:
    case = Case.of(item)
    tables, warnings = dict(result.tables), list(result.warnings)
    tables["curve"] = cost_curve(case, settings.curve_factor).copy()
    if case.recovers:
        levels = Levels(*item[list(LEVELS)].astype(float).fillna(np.inf))
        tables["path"] = stock_path(case, levels, _PATH_PERIODS, control.seed)
    if case.recovers and case.remanufacturing_lead_time_sd > 0:
        tables["buffers"] = comparison.compare_buffers(case, comparison.run_length(1), control.seed)
        warnings += report.buffer_remarks(tables["buffers"])
    if settings.compare_lead_times:
        control.publish(dataclasses.replace(result, tables=dict(tables)))
        tables["lead_times"], finished = comparison.compare_lead_times(case, control.part(0.8))
        if not finished:
            warnings.append("Time ran out before all lead times were compared.")
    return dataclasses.replace(result, tables=tables, warnings=warnings)


def _with_period_plan(
    result: Result, outlook: Outlook, item: str, inputs: Inputs[MrrpSettings], control: Control
) -> tuple[Result, pd.DataFrame]:
    """Also the positions, with the orders of the plan's first period if it covers them all."""
    positions, planned = outlook.positions, outlook
    if is_too_large(outlook, inputs.settings) and positions["item"].nunique() > 1:
        planned = outlook.part(positions["item"] == item)
        told = (
            f"The list is too long for one period plan, which so covers {item} alone, with all of "
            "the capacity. Plan fewer periods or items, or leave out the set-up costs."
        )
        result = report.with_warnings(result, Caveat(told))
    plan = best_plan(planned, inputs.settings, control)
    if plan is None:
        result = report.with_warnings(
            result, "There was no time left for a period plan. Allow more."
        )
    else:
        result = order_report.with_plan(result, planned, plan)
        if len(moved := result.tables["transfers"].drop_duplicates(["from", "to"])):
            legs = legs_between(outlook.sites, moved["from"], outlook.sites, moved["to"])
            result = with_roads(result, distances_of(inputs), legs, control)
    if plan and planned is outlook and not (outlook.has_setups and plan.gap > _TRUSTED_GAP):
        first = {action: getattr(plan.decisions, action)[:, 0] for action in ACTIONS}
        return result, positions.assign(**first)
    if positions["is_counted"].any():
        told = (
            "The order list follows the levels alone. Any capacity goes to the items with least "
            "cover, and nothing is made ahead of a peak."
        )
        result = report.with_warnings(result, Caveat(told) if outlook.has_capacities else told)
        if planned is not outlook:  # one item's shortages must not pass for the list's
            tables = {name: table for name, table in result.tables.items() if name != "shortages"}
            result = dataclasses.replace(result, tables=tables)
    return result, positions
