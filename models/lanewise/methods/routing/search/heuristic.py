"""A matheuristic: parallel simulated annealing, then set partitioning over the routes seen.

A small problem is searched whole, along two chains. A large one is decomposed into regions anew
in each round (Taillard, 1993). The pool of routes goes to the model at the end (Rochat and
Taillard, 1995). PyVRP releases the interpreter's lock, so threads run side by side. Where PyVRP
cannot hold a rule exactly, ruin and recreate on the evaluator follows.
"""

import math
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

import numpy as np

from lanewise.core.control import Control
from lanewise.methods.routing.evaluation import Score, evaluate
from lanewise.methods.routing.problem import Plan, Problem, Route, part_of
from lanewise.methods.routing.search import regions
from lanewise.methods.routing.search.annealing import Annealed, Effort, improve
from lanewise.methods.routing.search.encoding import is_approximate, is_restricted
from lanewise.methods.routing.search.insertion import ruin_and_recreate, with_left_out
from lanewise.methods.routing.search.repair import drivable
from lanewise.methods.routing.search.set_partitioning import recombine

CHAINS = 2  # fixed, so that a result does not depend on the machine
_MOST_THREADS = 8
_HOT, _COLD = 0.5, 0.02  # in typical legs
_ITERATIONS_A_SECOND = 5000  # only decides into how many rounds the time is cut
_RUN_ITERATIONS = 400
_STEPS_A_RUIN = 10  # a step of ruin and recreate costs at least as much as so many of PyVRP's
_MOST_STOPS_AT_ONCE = 1200
_MOST_POOLED = 30_000


def thread_count(control: Control) -> int:
    return max(1, min(control.cores, _MOST_THREADS))


def usual_iterations(problem: Problem, time_limit_seconds: float) -> int:
    """Enough for the problem's size, so that a small case does not use up the time limit."""
    return round((300 + len(problem.stops) ** 4 / 1500) * max(1, time_limit_seconds / 30))


def search(
    problem: Problem,
    control: Control,
    *,
    starts: Iterable[Plan] = (),
    iterations: int | None = None,
    on_plan: Callable[[Score], None] | None = None,
    afresh: bool = True,
    usual: int | None = None,
) -> Score:
    """The best plan found. It can be driven, and leaves out the stops that did not fit.

    Args:
        starts: plans to begin from. The result is no worse than any that can be driven.
        iterations: with a number, and time to finish, the same seed gives the same plan.
        on_plan: is called with the first plan, and then with each round's better one.
        afresh: also build a first plan from nothing, in case it beats the `starts`.
        usual: without `iterations`, the most that are spent while the clock paces the search.
    """
    state = _Search(problem, np.random.default_rng(control.seed), evaluate(problem, ()), on_plan)
    if not problem.stops:
        return state.incumbent
    first = [drivable(problem, plan) for plan in starts]
    if afresh or not first:
        first.append(_first_plan(problem, state.rng, control))
    is_rough = is_approximate(problem) or is_restricted(problem)
    if is_rough:
        first = [with_left_out(problem, plan, control.part(0.2)) for plan in first]
    state.offer(min((evaluate(problem, plan) for plan in first), key=lambda score: score.rank))
    state.chains = [state.incumbent.plan] * CHAINS
    budget = iterations or usual or usual_iterations(problem, control.time_limit_seconds)
    expected = iterations or min(budget, _ITERATIONS_A_SECOND * control.time_limit_seconds)
    runs = max(CHAINS, len(problem.stops) // regions.REGION_STOPS)
    rounds = int(np.clip(expected / (runs * _RUN_ITERATIONS), 3, 300))
    searching = control.part(0.7 if is_rough else 0.9)
    with ThreadPoolExecutor(thread_count(control)) as threads:
        for done in range(rounds):
            if searching.should_stop():
                break
            temperature = _HOT * (_COLD / _HOT) ** (done / (rounds - 1))
            # Under an iteration limit, the clock must not decide where a round ends.
            time = searching if iterations else searching.part(1 / (rounds - done))
            state.round(threads, math.ceil(budget / rounds), temperature, time, bool(iterations))
    if state.incumbent.left_out:
        state.offer(
            evaluate(problem, with_left_out(problem, state.incumbent.plan, control.part(0.5)))
        )
    if is_rough:
        rebuilt = ruin_and_recreate(
            problem, state.incumbent, budget // _STEPS_A_RUIN, state.rng, control.part(0.7)
        )
        state.offer(rebuilt)
    if not control.should_stop():
        # Telling why stops are left out takes time too.
        time = control.part(0.4 if state.incumbent.missed_priority else 1)
        state.offer(recombine(problem, state.incumbent, state.pool, time))
    return state.incumbent


@dataclass
class _Search:
    problem: Problem
    rng: np.random.Generator
    incumbent: Score
    on_plan: Callable[[Score], None] | None
    chains: list[Plan] = field(default_factory=list)
    pool: dict[Route, float] = field(default_factory=dict)
    penalty_factors: tuple[float, float, float] = (1, 1, 1)

    def offer(self, score: Score) -> None:
        if score.rank < self.incumbent.rank:
            self.incumbent = score
            if self.on_plan is not None:
                self.on_plan(score)

    def round(
        self,
        threads: ThreadPoolExecutor,
        iterations: int,
        temperature: float,
        control: Control,
        counted: bool,
    ) -> None:
        areas = regions.split(self.problem, self.chains[0], self.rng)
        is_split = len(areas) > 1
        if not is_split:
            areas = [regions.whole(self.problem, chain) for chain in self.chains]
        if len(self.problem.stops) > _MOST_STOPS_AT_ONCE and not is_split:
            areas = areas[:1]  # a second copy of the matrices would not fit
        seeds = self.rng.integers(2**31, size=len(areas)).tolist()

        def work(index: int) -> Annealed:
            turns_left = math.ceil((len(areas) - index) / thread_count(control))
            time = control if counted else control.part(1 / turns_left)
            effort = Effort(math.ceil(iterations / len(areas)), temperature, seeds[index], time)
            return self._anneal(areas[index], effort)

        found = list(threads.map(work, range(len(areas))))
        for run in found:
            self.pool |= run.routes
        self.pool = dict(list(self.pool.items())[-_MOST_POOLED:])
        load, time, distance = np.median([run.penalty_factors for run in found], axis=0).tolist()
        self.penalty_factors = load, time, distance
        if is_split:
            bests = [tuple(route for run in found for route in run.best)]
            self.chains = [tuple(route for run in found for route in run.last)] * CHAINS
        else:
            bests = [run.best for run in found]
            self.chains = [run.last for run in found]
        self.offer(min((evaluate(self.problem, plan) for plan in bests), key=lambda s: s.rank))

    def _anneal(self, region: regions.Region, effort: Effort) -> Annealed:
        if effort.control.should_stop():
            return Annealed(region.routes, region.routes, penalty_factors=self.penalty_factors)
        part = region.part(self.problem)
        found = improve(part.problem, part.inward(region.routes), effort, self.penalty_factors)
        routes = dict(zip(part.outward(found.routes), found.routes.values(), strict=True))
        return Annealed(
            part.outward(found.best), part.outward(found.last), routes, found.penalty_factors
        )


def _first_plan(problem: Problem, rng: np.random.Generator, control: Control) -> Plan:
    """One descent. A very large problem gets it area by area, with the vehicles that are left."""
    areas = [list(problem.stops)]
    if len(problem.stops) > _MOST_STOPS_AT_ONCE:
        areas = regions.clusters(problem, _MOST_STOPS_AT_ONCE // 3, rng)
    plan: Plan = ()
    for stops in areas:
        if plan and control.should_stop():
            break
        part = part_of(problem.with_counts(problem.spare(plan)), stops)
        effort = Effort(0, 0, int(rng.integers(2**31)), control)
        plan += part.outward(improve(part.problem, (), effort, (1, 1, 1)).best)
    return plan
