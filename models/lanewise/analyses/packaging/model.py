"""The portfolio in Pyomo: a pack and carrier per segment, and the wash lines, under a carbon cap.

It is an assignment problem with fixed charges. No search comes before it.
"""

from typing import Any

import pandas as pd
import pyomo.environ as pyo

from lanewise.analyses.packaging.case import Case
from lanewise.analyses.packaging.evaluation import Plan, outcome, pool_parts, price_plan
from lanewise.analyses.packaging.lanes import allowed, on_lanes
from lanewise.analyses.packaging.problem import Problem, check_size
from lanewise.core.control import Control
from lanewise.solver.models import Outcome, solve

_GAP = 1e-6  # most of the cost is the same in every plan, so the usual 0.01% is too coarse
_CHOICE = ["segment", "pack", "carrier"]


def build_model(problem: Problem) -> pyo.ConcreteModel:
    case = problem.case
    check_size(case)
    return portfolio_model(candidates(case), case, case.rates["carbon_cap_tonnes"])


def portfolio_model(
    options: pd.DataFrame, case: Case, cap_tonnes: float | None
) -> pyo.ConcreteModel:
    plants, start_up_cost = case.tables["plants"], case.yearly_start_up_cost
    choices = dict(zip(options.index, options[_CHOICE].itertuples(False, None), strict=True))
    of_segment = options.groupby("segment").groups
    started_by = options[options["refillable"] & (start_up_cost > 0)].groupby("segment").groups
    refills = options[options["washed"]]
    washed_at = refills.groupby("plant").groups
    refills_of = refills.groupby(["segment", "plant"]).groups
    volume, cost, carbon = (options[n].to_dict() for n in ("volume", "cost", "co2e_tonnes"))
    # A capacity far beyond all volume, entered to mean "no limit", would upset the solver.
    capacity = plants["wash_line_capacity"].clip(upper=refills["volume"].sum())
    line_cost = plants["wash_line_cost"]

    model = pyo.ConcreteModel("Packaging portfolio")
    model.choices = pyo.Set(initialize=list(choices.values()), dimen=3)
    model.segments = pyo.Set(initialize=list(of_segment))
    model.plants = pyo.Set(initialize=list(washed_at))
    model.links = pyo.Set(initialize=list(refills_of), dimen=2)
    model.cap = pyo.Param(mutable=True, initialize=0.0, domain=pyo.Reals)
    model.choose = pyo.Var(
        model.choices, domain=pyo.Binary, doc="Whether a segment gets this pack and carrier"
    )
    model.wash_line = pyo.Var(
        model.plants, domain=pyo.Binary, doc="Whether a plant has a wash line"
    )
    model.starters = pyo.Set(initialize=list(started_by))
    model.start_up = pyo.Var(domain=pyo.Binary, doc="Whether any segment gets a refillable pack")
    chosen = {option: model.choose[choice] for option, choice in choices.items()}

    def one_option_each(_: Any, segment: str) -> Any:
        return sum(chosen[option] for option in of_segment[segment]) == 1

    def refilling_needs_a_line(_: Any, segment: str, plant: str) -> Any:
        return (
            sum(chosen[option] for option in refills_of[segment, plant]) <= model.wash_line[plant]
        )

    def refilling_needs_a_start(_: Any, segment: str) -> Any:
        return sum(chosen[option] for option in started_by[segment]) <= model.start_up

    def within_line_capacity(_: Any, plant: str) -> Any:
        refilled = sum(volume[option] * chosen[option] for option in washed_at[plant])
        return refilled <= float(capacity[plant]) * model.wash_line[plant]

    model.yearly_cost = pyo.Objective(
        expr=sum(cost[option] * chosen[option] for option in chosen)
        + sum(float(line_cost[plant]) * model.wash_line[plant] for plant in model.plants)
        + (start_up_cost * model.start_up if started_by else 0),
        doc="The lowest yearly cost of all segments with their pools, wash lines and start-up",
    )
    model.carbon = pyo.Expression(expr=sum(carbon[option] * chosen[option] for option in chosen))
    model.within_carbon_cap = pyo.Constraint(
        expr=model.carbon <= model.cap, doc="All segments together stay within the carbon cap"
    )
    model.one_option_each = pyo.Constraint(
        model.segments, rule=one_option_each, doc="Each segment gets one pack and one carrier"
    )
    model.refilling_needs_a_line = pyo.Constraint(
        model.links,
        rule=refilling_needs_a_line,
        doc="A segment refills packs of its own only if its plant has a wash line",
    )
    model.refilling_needs_a_start = pyo.Constraint(
        model.starters,
        rule=refilling_needs_a_start,
        doc="Refillable packs, owned or rented, are used only if the start-up cost is paid",
    )
    model.within_line_capacity = pyo.Constraint(
        model.plants,
        rule=within_line_capacity,
        doc="A plant refills no more than its line can wash",
    )
    _set_cap(model, cap_tonnes)
    return model


def _set_cap(model: pyo.ConcreteModel, cap_tonnes: float | None) -> None:
    if cap_tonnes is None:
        model.within_carbon_cap.deactivate()
    else:
        model.cap.set_value(cap_tonnes)
        model.within_carbon_cap.activate()


def candidates(case: Case) -> pd.DataFrame:
    """Each allowed option of each segment, with its yearly cost before fixed costs, and carbon."""
    segments, frames = case.tables["segments"], []
    kept = segments[["id", "plant", "volume", "latitude", "longitude", "channel"]]
    for pack, carrier in case.pairs():
        option = on_lanes(case.option(pack, carrier, next(iter(case.channels))), segments)
        option = {**option, "site_cost": 0, "wash_line_cost": 0, "start_up_cost": 0}
        volume = option["volume"]
        priced = kept.assign(
            pack=pack,
            carrier=carrier,
            refillable=bool(option["refillable"]),
            washed=bool(option["refillable"] and not option["rented"]),
            cost=volume * outcome(option, "cost"),
            co2e_tonnes=volume * outcome(option, "carbon") / 1e6,
            pool_size=volume * sum(pool_parts(option)),
        )
        frames.append(priced[allowed(option, segments)])
    options = pd.concat(frames).sort_index(kind="stable").reset_index(drop=True)
    if options[["cost", "co2e_tonnes"]].isna().any(axis=None):  # sums would count it as free
        raise ArithmeticError("An option could not be priced.")
    return options.rename(columns={"id": "segment"})


class Portfolio:
    """The model, built once and solved under any cap."""

    def __init__(self, options: pd.DataFrame, case: Case, solver: str) -> None:
        self.options, self.case, self.solver = options, case, solver
        self.model = portfolio_model(options, case, None)
        self.cost = self.model.yearly_cost.expr

    def cheapest(self, cap_tonnes: float | None, control: Control) -> tuple[Outcome, Plan | None]:
        return self._solve(self.cost, cap_tonnes, control)

    def cleanest(self, control: Control) -> tuple[Outcome, Plan | None]:
        return self._solve(self.model.carbon, None, control)

    def _solve(
        self, objective: Any, cap_tonnes: float | None, control: Control
    ) -> tuple[Outcome, Plan | None]:
        self.model.yearly_cost.expr = objective
        _set_cap(self.model, cap_tonnes)
        solved = solve(self.model, control, relative_gap=_GAP, solver=self.solver)
        if not solved.found:
            return solved, None
        chosen = [choice.value > 0.5 for choice in self.model.choose.values()]
        plants, start_up_cost = self.case.tables["plants"], self.case.yearly_start_up_cost
        return solved, price_plan(self.options[chosen], plants, start_up_cost)
