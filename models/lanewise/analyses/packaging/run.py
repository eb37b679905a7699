"""Compare the packs, then choose one per segment."""

import dataclasses

from lanewise.analyses.packaging import report
from lanewise.analyses.packaging.declaration import PackagingSettings
from lanewise.analyses.packaging.diagnosis import wash_shortage, why_no_plan
from lanewise.analyses.packaging.frontier import pareto_frontier
from lanewise.analyses.packaging.model import Portfolio, candidates
from lanewise.analyses.packaging.problem import read_problem
from lanewise.core.control import Control
from lanewise.core.inputs import Inputs
from lanewise.core.result import Result


def run(inputs: Inputs[PackagingSettings], control: Control) -> Result:
    settings, problem = inputs.settings, read_problem(inputs)
    compared = report.compared_packs(inputs, problem, control.seed)
    options, plants = candidates(problem.case), problem.case.tables["plants"]
    if shortage := wash_shortage(options, plants, problem.case.unit):
        return Result("infeasible", shortage, warnings=compared.warnings)

    portfolio, cap = Portfolio(options, problem.case, settings.solver), settings.carbon_cap_tonnes
    solved, plan = portfolio.cheapest(cap, control.part(0.6))
    least, cleanest = portfolio.cleanest(control.part(0.3))
    lowest_cap = cleanest.co2e_tonnes if cleanest else None
    if plan is None:
        reason = why_no_plan(solved, cap, cleanest, is_proven=least.status == "optimal")
        kpis = {"lowest_cap_tonnes": lowest_cap}
        return Result(solved.status, reason, kpis, warnings=compared.warnings)
    result = report.with_plan(problem, compared, plan, solved, cap, lowest_cap)

    if not settings.frontier or cleanest is None:
        return result
    if control.elapsed_seconds > 0.7:
        control.publish(result)
    cheapest = plan if cap is None else portfolio.cheapest(None, control.part(0.2))[1]
    frontier = pareto_frontier(portfolio, cheapest or plan, cleanest, control.part(0.9))
    return dataclasses.replace(result, tables={**result.tables, "frontier": frontier})
