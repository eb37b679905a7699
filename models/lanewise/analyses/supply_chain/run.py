"""Find the best chain, set it beside today's, and answer the further questions."""

import dataclasses
import math

import numpy as np
import pandas as pd

from lanewise.analyses.supply_chain import diagnosis, sensitivity, stress
from lanewise.analyses.supply_chain.baseline import price_today
from lanewise.analyses.supply_chain.evaluation import Priced
from lanewise.analyses.supply_chain.problem import Problem, read_problem
from lanewise.analyses.supply_chain.problem.bounds import bounds_of
from lanewise.analyses.supply_chain.problem.chain import Chain
from lanewise.analyses.supply_chain.problem.names import ChainInputs
from lanewise.analyses.supply_chain.report import report
from lanewise.analyses.supply_chain.search.incumbent import Incumbent
from lanewise.analyses.supply_chain.solving import proposal, without_idle_sites
from lanewise.core.control import Control, now_and_then
from lanewise.core.result import Result
from lanewise.geo.legs import legs_between, with_roads
from lanewise.geo.measuring import Distances
from lanewise.methods.freight.tariff import Tariff
from lanewise.solver.highs import PROVEN_GAP

_QUESTIONS = ("site_loss", "lane_loss", "carbon_curve", "regret")
_QUIET_SECONDS = 2.0  # a search that ends sooner shows only its final plan
_NO_PLAN = "No plan was found in time. Allow more time, or merge customers, products or periods."


def run(inputs: ChainInputs, control: Control) -> Result:
    problem, settings, units = read_problem(inputs), inputs.settings, inputs.units
    chain, warnings = problem.chain, list(problem.warnings)
    if reason := diagnosis.evident_reason(chain, bounds_of(chain), units):
        return Result("infeasible", reason, warnings=warnings)
    today, about_today = price_today(chain, problem.current_flows, units, control.part(0.3))
    warnings += about_today

    def result_of(found: Incumbent, plan: Priced) -> Result:
        result = report(inputs, chain, plan, found.bound, today)
        return dataclasses.replace(result, warnings=(*warnings, *result.warnings))

    def publish(found: Incumbent) -> None:
        assert found.best is not None
        control.publish(result_of(found, found.best))

    asked = [question for question in _QUESTIONS if getattr(settings, question)]
    on_change = now_and_then(publish, _QUIET_SECONDS, _QUIET_SECONDS)
    found = proposal(chain, settings, control.part(0.4 if asked else 0.9), on_change)
    if found.best is None:
        if found.bound < math.inf:
            return Result("no_plan", _NO_PLAN, warnings=warnings)
        control.report("Finding the limits that clash")
        reason = diagnosis.why_impossible(found.form, units, control.part(0.9))
        return Result("infeasible", reason, warnings=warnings)
    plan = without_idle_sites(chain, found.best)
    result = _with_roads(inputs, problem, plan, result_of(found, plan), control.part(0.3))
    if problem.tariff is not None:
        result = _with_tariff(problem.tariff, chain, plan, result)
    if asked or control.elapsed_seconds > _QUIET_SECONDS:
        control.publish(result)
    tables, notes = dict(result.tables), list(result.warnings)
    turn = control.part(0.2 if asked else 0.9)
    tables["limit_values"] = sensitivity.limit_values(found, units, turn)
    if turn.should_stop():
        notes.append("Time ran out before the worth of every binding limit was found.")
    for done, question in enumerate(asked):
        turn = control.part(0.97 / (len(asked) - done))
        tables |= _answer(question, inputs, problem, found, plan, turn)
        if turn.should_stop():
            label = question.replace("_", " ")
            notes.append(f"Time ran out during the {label} question, so it may be incomplete.")
    return dataclasses.replace(result, tables=tables, warnings=notes)


def _answer(
    question: str,
    inputs: ChainInputs,
    problem: Problem,
    found: Incumbent,
    plan: Priced,
    control: Control,
) -> dict[str, pd.DataFrame]:
    chain = problem.chain
    if question == "regret":
        control.report("Trying the designs under other demand and freight rates")
        return stress.regrets(chain, plan, problem.designs, inputs.settings, control)
    if question == "carbon_curve":
        control.report("Solving with less CO2")
        is_proven = found.gap <= PROVEN_GAP
        return {
            question: sensitivity.carbon_curve(chain, plan, is_proven, found.wanted_gap, control)
        }
    control.report("Taking out one site or lane after another")
    outages = stress.site_outages if question == "site_loss" else stress.lane_outages
    return {question: stress.losses(chain, plan, list(outages(chain, plan)), control)}


def _with_roads(
    inputs: ChainInputs, problem: Problem, plan: Priced, result: Result, control: Control
) -> Result:
    """For the lanes whose measured length counts."""
    chain, lanes = problem.chain, problem.chain.lanes
    used = np.flatnonzero(plan.lane_load.any(axis=1) & lanes.measured)
    if not len(used):
        return result
    starts, ends = chain.names[lanes.origin[used]], chain.names[lanes.destination[used]]
    legs = legs_between(chain.places, starts, chain.places, ends)
    return with_roads(result, Distances(inputs, inputs.settings.detour_factor), legs, control)


def _with_tariff(tariff: Tariff, chain: Chain, plan: Priced, result: Result) -> Result:
    km, kg = (
        grid[plan.plan.flows.cells] for grid in (chain.lanes.distance_km, chain.lanes.shipment_kg)
    )
    caveats = tariff.about(km[kg > 0], kg[kg > 0]) if kg.any() else []
    tables = {**result.tables, **tariff.tables}
    return dataclasses.replace(result, tables=tables, warnings=(*result.warnings, *caveats))
