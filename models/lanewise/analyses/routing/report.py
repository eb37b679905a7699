"""A scored plan as key figures, tables and the answer's sentence."""

import dataclasses
import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from lanewise.analyses.routing.problem import Dispatch
from lanewise.analyses.routing.problem.drivers import EU_DAILY_DRIVING_MINUTES
from lanewise.analyses.routing.route_tables import route_tables
from lanewise.analyses.routing.separate_rounds import COMBINED
from lanewise.analyses.routing.settings import RoutingSettings
from lanewise.core.control import Control
from lanewise.core.findings import Caveat
from lanewise.core.inputs import Inputs
from lanewise.core.result import Result, Status
from lanewise.core.wording import count, exact, listing, percent, proof, proven_gap
from lanewise.methods.routing.diagnosis import Reason, nothing_served, unserved_table
from lanewise.methods.routing.evaluation import Score
from lanewise.methods.routing.faults import smallest_change
from lanewise.methods.routing.insertions import FirstGap
from lanewise.methods.routing.problem import Problem
from lanewise.methods.routing.search.balancing import workload
from lanewise.solver.highs import PROVEN_GAP

_ALWAYS_TRIED = 20  # left-out stops that are tried on the routes even when the time is up


@dataclass(frozen=True, eq=False)
class Case:
    dispatch: Dispatch
    problem: Problem
    impossible: dict[int, Reason]
    warnings: tuple[str, ...]

    @property
    def inputs(self) -> Inputs[RoutingSettings]:
        return self.dispatch.inputs


def result_of(
    case: Case,
    score: Score,
    lower_bound: float,
    control: Control | None = None,
    *,
    given: tuple[Sequence[str], FirstGap] | None = None,
) -> Result:
    """The result of a plan.

    Args:
        control: the time to work out what would serve each left-out stop; none for an interim plan.
        given: for the planner's own routes, which may break rules: their names, and what binds.
    """
    if not score.feasible and given is None:
        raise RuntimeError("The plan that was found breaks a rule.")
    problem = case.problem
    names, first_gap = given or ([str(n + 1) for n in range(len(score.routes))], None)
    unserved = _unserved(case, score, names, first_gap, control)
    warnings = (*case.warnings, *_about_plan(case, score, names, unserved))
    if not score.routes and (score.missed_priority or unserved["proven"].all()):
        proven = unserved["proven"].all() or math.isfinite(lower_bound)
        return nothing_served(unserved, warnings, proven=proven)
    tables = route_tables(case.dispatch, problem, score, names) | {"unserved": unserved}
    gap = proven_gap(score.objective, lower_bound)
    routes, has_days = tables["routes"], problem.day_count > 1
    is_priced = problem.late_cost_per_hour is not None
    kpis = {
        "total_distance_km": score.distance_km,
        "total_cost": score.cost,
        "vehicles_used": vehicles_needed(problem, score),
        "unserved": len(score.left_out),
        "co2_kg": score.co2_kg,
        "total_hours": routes["duration_minutes"].sum() / 60,
        "peak_utilisation": routes["utilisation"].max(),
        "skip_cost": score.skip_cost or None,
        "late_stops": int((tables["visits"]["late_minutes"] > 0).sum()) if is_priced else None,
        "late_cost": score.late_cost if is_priced else None,
        "days": routes["day"].nunique() if has_days else None,
        "routes": len(routes) if has_days else None,
        "longest_route_hours": routes["duration_minutes"].max() / 60,
        "lower_bound": min(lower_bound, score.objective),
    }
    later = ("moved_stops", "separate_rounds_km", "combined_saving")
    kpis |= dict.fromkeys((*later, "baseline_cost", "baseline_distance_km", "baseline_vehicles"))
    status: Status = "optimal" if gap <= PROVEN_GAP else "feasible"
    return Result(status, summary(case, score, proof(gap)), kpis, tables, warnings)


def vehicles_needed(problem: Problem, score: Score) -> int:
    """As many as drive on the busiest day."""
    return max(Counter(problem.vehicles[r.vehicle].day for r in score.plan).values(), default=0)


def summary(case: Case, score: Score, quality: str = "") -> str:
    units, stops, missed = case.inputs.units, len(case.problem.stops), len(score.left_out)
    quality = f", {quality}" if quality else ""
    if not score.routes:
        return f"Drive no route{quality}: skipping the optional stops costs less."
    word = "visit" if case.dispatch.has_parts else "stop"
    served = f"{stops - missed:,} of {stops:,} {word}s" if missed else f"all {stops:,} {word}s"
    vehicles = vehicles_needed(case.problem, score)
    serve = ("make" if case.dispatch.has_parts else "serve") + "s" * (vehicles == 1)
    days = len({case.problem.vehicles[route.vehicle].day for route in score.plan})
    priced = not math.isclose(score.cost, score.distance_km) or units.currency
    late = sum(late > 0 for scored in score.routes for late in scored.schedule.late_minutes[:-1])
    price = f", priced at {units.money(score.late_cost)} apart" if score.late_cost else ""
    return (
        f"{count(vehicles, 'vehicle')} {serve} {served if stops > 1 else 'the one stop'} "
        + (f"on {len(score.routes):,} routes over {days} days " if days > 1 else "")
        + f"in {units.distance(score.distance_km)}"
        + (f" for {units.money(score.cost)}" if priced else "")
        + quality
        + (f"; {count(late, f'{word} is', f'{word}s are')} late{price}" if late else "")
        + (f"; {count(missed, f'{word} is', f'{word}s are')} left out." if missed else ".")
    )


def _unserved(
    case: Case,
    score: Score,
    names: Sequence[str],
    first_gap: FirstGap | None,
    control: Control | None,
) -> pd.DataFrame:
    problem, units, visits = case.problem, case.inputs.units, case.dispatch.visits
    table = unserved_table(problem, score.left_out, case.impossible, visits, units)
    is_own_plan = case.dispatch.plans.own is not None and not case.dispatch.plans.replans
    for row, stop in enumerate(score.left_out):
        if stop not in case.impossible and is_own_plan:
            table.loc[row, "reason"] = "It is not in your plan."
        if stop not in case.impossible and math.isinf(problem.skip_cost[stop]) and control:
            tried = score if row < _ALWAYS_TRIED or not control.should_stop() else None
            if change := smallest_change(problem, tried, names, stop, units, first_gap):
                table.loc[row, "remedy"] = change
        if (parts := visits["parts"].iat[stop]) > 1:
            load = exact(max(problem.delivery[stop, 0], problem.pickup[stop, 0]))
            part = f"Part {visits['part'].iat[stop]} of {parts}, {load} {units.quantity_unit}."
            table.loc[row, "reason"] = f"{part} {table['reason'][row]}"
            table.loc[row, "proven"] = False  # another division of the order might go
    return table


def _about_plan(
    case: Case, score: Score, names: Sequence[str], unserved: pd.DataFrame
) -> list[str]:
    warnings: list[str] = []
    if len(large := unserved["stop"][unserved["remedy"].str.startswith("Set split_orders")]):
        warnings.append(
            f"Larger than any vehicle: {listing(large)}. Set split_orders to serve them."
        )
    too_long = [
        name
        for name, scored in zip(names, score.routes, strict=True)
        if scored.schedule.driving_minutes > EU_DAILY_DRIVING_MINUTES
    ]
    if too_long and case.inputs.settings.driving_rule == "eu":
        told = "The EU's 9 hours of driving a day are not planned for, and these routes drive more"
        warnings.append(Caveat(f"{told}: {listing(too_long)}. Set a shift length or a range."))
    return warnings


def with_balance(result: Result, case: Case, cheapest: Score, even: Score) -> Result:
    """With what the balance gained and cost."""
    measure, units = case.inputs.settings.balance, case.inputs.units

    def span(score: Score) -> str:
        loads = [workload(case.problem, scored, measure) for scored in score.routes]
        if measure == "distance":
            return f"{units.distance(min(loads))} to {units.distance(max(loads))}"
        scale, decimals = (60, 1) if measure == "hours" else (1, 0)
        return f"{min(loads) / scale:.{decimals}f} to {max(loads) / scale:.{decimals}f} {measure}"

    if even.plan == cheapest.plan:
        allowance = percent(case.inputs.settings.balance_allowance)
        told = f"Routes have {span(even)}; none more even were found for up to {allowance} more."
    else:
        extra = max(0, even.cost / cheapest.cost - 1) if cheapest.cost else 0
        told = (
            f"Balanced, routes have {span(even)}, not {span(cheapest)}, for {percent(extra)} more."
        )
    return dataclasses.replace(result, answer=f"{result.answer} {told}")


def with_rounds(result: Result, rounds: pd.DataFrame | None) -> Result:
    if rounds is None:
        warning = "No separate rounds for the same stops were found in time, so no saving is shown."
        return dataclasses.replace(result, warnings=(*result.warnings, warning))
    separate = rounds[rounds["round"] != COMBINED]
    cost = separate["cost"].sum()
    saving = cost - result.kpis["total_cost"]
    kpis = {"separate_rounds_km": separate["distance_km"].sum(), "combined_saving": saving}
    answer = result.answer
    if saving > 0.005 * cost and not result.kpis["unserved"]:
        answer = (
            f"{answer[:-1]}, and {percent(saving / cost, 0)} cheaper than collecting separately."
        )
    return dataclasses.replace(
        result,
        answer=answer,
        kpis={**result.kpis, **kpis},
        tables={**result.tables, "rounds": rounds},
    )
