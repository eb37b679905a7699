"""Plan the routes: search, prove where the case is small, and tell what the evaluator finds."""

import dataclasses
import math

from lanewise.analyses.routing.given_routes import result_of_given, with_baseline
from lanewise.analyses.routing.problem import read_problem
from lanewise.analyses.routing.problem.plans import with_vehicles
from lanewise.analyses.routing.report import Case, result_of, with_balance, with_rounds
from lanewise.analyses.routing.separate_rounds import separate_rounds
from lanewise.analyses.routing.settings import RoutingSettings
from lanewise.core.control import Control
from lanewise.core.findings import InvalidInput
from lanewise.core.inputs import Inputs
from lanewise.core.result import Result
from lanewise.core.wording import proven_gap
from lanewise.methods.routing.diagnosis import impossible_stops
from lanewise.methods.routing.evaluation import Score, evaluate
from lanewise.methods.routing.model import solve_whole
from lanewise.methods.routing.problem import Part, Plan, Problem, part_of
from lanewise.methods.routing.report import earlier_plan
from lanewise.methods.routing.roads_driven import with_roads_driven
from lanewise.methods.routing.schedule import timed_by_rule_of_thumb
from lanewise.methods.routing.search import proof as exact
from lanewise.methods.routing.search.balancing import balanced
from lanewise.methods.routing.search.encoding import is_approximate
from lanewise.methods.routing.search.heuristic import search
from lanewise.solver.highs import PROVEN_GAP

_PUBLISH_SECONDS = 2.0
_MOST_LISTED_STOPS = 7  # up to here, all orders of all stops can be priced by the evaluator


def run(inputs: Inputs[RoutingSettings], control: Control) -> Result:
    dispatch = read_problem(inputs)
    problem, warnings = dispatch.on_roads(control.part(0.8))
    splitting = "" if inputs.settings.split_orders else "split_orders"
    impossible = impossible_stops(problem, inputs.units, splitting=splitting)
    case = Case(dispatch, problem, impossible, warnings)
    planning = control.part(0.9 if inputs.settings.road_service else 1)
    today = with_vehicles(problem, dispatch.plans.today)
    if dispatch.plans.replans or dispatch.plans.own is not None:
        result = result_of_given(case, planning)
    else:
        result = _planned_afresh(case, tuple(named.route for named in today), planning)
    return with_roads_driven(with_baseline(result, case, today), inputs, control)


def _planned_afresh(case: Case, today: Plan, control: Control) -> Result:
    settings, problem = case.inputs.settings, case.problem
    balances = settings.balance != "none"
    compares = settings.compare_separate_rounds and not (balances or problem.receivers)
    compares = compares and bool(problem.delivery.any() and problem.pickup.any())
    share = 0.5 if balances else 0.8 if compares else 1
    score, lower_bound = _best_plan(case, today, control.part(share))
    if balances and score.routes:
        control.publish(result_of(case, score, -math.inf))
        control.report("Balancing the routes")
        arguments = (
            settings.balance,
            settings.balance_allowance,
            control.part(0.95),
            settings.iteration_limit,
        )
        even = _in_order(problem, balanced(problem, score, *arguments).plan)
        return with_balance(result_of(case, even, -math.inf, control), case, score, even)
    # A bound holds for these parts, and the orders could have been divided otherwise.
    result = result_of(case, score, -math.inf if case.dispatch.has_parts else lower_bound, control)
    if compares and result.solved:
        control.publish(result)
        control.report("Planning separate rounds to compare with")
        rounds = None
        if not control.should_stop():
            rounds = separate_rounds(problem, score, control, settings)
        result = with_rounds(result, rounds)
    return result


def _in_order(problem: Problem, plan: Plan) -> Score:
    return evaluate(problem, sorted(plan, key=dataclasses.astuple))


def _best_plan(case: Case, today: Plan, control: Control) -> tuple[Score, float]:
    """The plan, and a lower bound on its objective."""
    part = part_of(case.problem, [s for s in case.problem.stops if s not in case.impossible])
    if not part.problem.stops:
        return evaluate(case.problem, ()), -math.inf
    if case.inputs.settings.uses_plain_model:
        found, lower_bound = solve_whole(part.problem, control, case.inputs.settings.solver)
    else:
        found, lower_bound = _searched(case, part, today, control)
    score = _in_order(case.problem, part.outward(found.plan))
    return score, lower_bound + score.skip_cost - found.skip_cost


def _searched(case: Case, part: Part, today: Plan, control: Control) -> tuple[Score, float]:
    published = -math.inf

    def publish(found: Score) -> None:
        nonlocal published
        if found.routes and control.elapsed_seconds > published + _PUBLISH_SECONDS:
            score = _in_order(case.problem, part.outward(found.plan))
            control.publish(result_of(case, score, -math.inf))
            control.report(f"Best so far: {case.inputs.units.distance(found.distance_km)}")
            published = control.elapsed_seconds

    provable = len(part.problem.stops) <= exact.MOST_STOPS
    starts = [earlier_plan(case.problem, control.previous), *[today] * bool(today)]
    found = search(
        part.problem,
        control.part(0.4 if provable else 1),
        starts=map(part.inward, starts),
        iterations=case.inputs.settings.iteration_limit,
        on_plan=publish,
    )
    if not provable:
        return found, -math.inf
    control.report("Checking every other plan")
    found, lower_bound = exact.prove(part.problem, found, control)
    is_open = proven_gap(found.objective, lower_bound) > PROVEN_GAP
    if is_open and is_approximate(part.problem) and len(part.problem.stops) <= _MOST_LISTED_STOPS:
        return _with_every_route(part.problem, found, lower_bound, control)
    return found, lower_bound


def _with_every_route(
    problem: Problem, found: Score, lower_bound: float, control: Control
) -> tuple[Score, float]:
    """The plain model holds the rules that the labelling relaxes."""
    try:
        listed, bound = solve_whole(problem, control, "highs")
    except InvalidInput:  # with reloads or many kinds of vehicle, the routes are too many
        return found, lower_bound
    best = min(found, listed, key=lambda score: score.rank)
    if best.missed_priority != found.missed_priority:
        lower_bound = -math.inf
    is_proof = not timed_by_rule_of_thumb(problem) and listed.rank[:2] == best.rank[:2]
    return best, max(lower_bound, bound) if is_proof else lower_bound
