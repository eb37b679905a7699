"""The facility location model in Pyomo, over a chosen set of lanes."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyomo.environ as pyo

from lanewise.analyses.network.case import Flags, Floats, Indices, Plan
from lanewise.analyses.network.evaluation import Priced
from lanewise.analyses.network.search.problem import Problem

_STOCK_STEPS = np.array([0, 0.04, 0.16, 0.36, 0.64, 1])  # equal steps of the square root


@dataclass(frozen=True, eq=False)
class Scope:
    """The part of a problem that a model may use."""

    lanes: Flags
    must_open: Flags
    may_open: Flags


@dataclass(frozen=True)
class _Tier:
    """A range of a site's load over which its cost is a straight line."""

    site: int
    size: int
    low: float
    high: float
    fixed: float
    slope: float


class LocationModel:
    """Safety stock is priced on chords, which lie below its curve, so bounds remain valid.

    Args:
        exact_at: loads by site at which the chords are to meet the curve.
    """

    def __init__(self, problem: Problem, scope: Scope, exact_at: Sequence[Floats] = ()) -> None:
        self.problem, self.case = problem, problem.case
        self.sites: list[int] = np.flatnonzero(scope.may_open).tolist()
        self.site, self.customer = np.nonzero(scope.lanes & scope.may_open[:, None])
        self.tiers = [tier for site in self.sites for tier in self._tiers(site, exact_at)]
        self.tiers_of = _groups(np.array([t.site for t in self.tiers], int), len(scope.may_open))
        self.lanes_of = _groups(self.site, len(scope.may_open))
        self.lanes_to = _groups(self.customer, len(self.case.demand))
        # A customer with one lane needs no variable, which keeps models of a region small.
        settled = np.bincount(self.customer)[self.customer] == 1
        self.free: list[int] = np.flatnonzero(~settled).tolist()

        self.pyomo = model = pyo.ConcreteModel("network")
        model.open = pyo.Var(self.sites, domain=pyo.Binary)
        model.built = pyo.Var(range(len(self.tiers)), domain=pyo.Binary)
        model.share = pyo.Var(
            self.free, domain=pyo.Binary if self.case.single_source else pyo.UnitInterval
        )
        self.share: list[Any] = [1.0] * len(self.site)
        for lane, variable in model.share.items():
            self.share[lane] = variable
        for site in {*np.flatnonzero(scope.must_open).tolist(), *self.site[settled].tolist()}:
            model.open[site].setlb(1)
        self._serve_customers()
        self._limit_sites()
        model.total_cost = pyo.Objective(
            expr=problem.offset
            + self._weighted(problem.cost[self.site, self.customer], range(len(self.site)))
            + sum(tier.fixed * model.built[index] for index, tier in enumerate(self.tiers))
            + self._stock_cost()
            + self._lane_charges()
            + self._plant_premiums()
        )

    def start_from(self, priced: Priced) -> None:
        plan = priced.plan
        lanes = zip(plan.site.tolist(), plan.customer.tolist(), strict=True)
        shares = dict(zip(lanes, plan.share.tolist(), strict=True))
        for lane in self.free:
            share = shares.get((self.site[lane], self.customer[lane]), 0.0)
            self.share[lane].set_value(share, skip_validation=True)
        for site in self.sites:
            self.pyomo.open[site].set_value(int(plan.open[site]), skip_validation=True)

    def plan(self) -> Plan:
        """The plan that the variables hold."""
        is_open = np.zeros(len(self.case.sites), bool)
        is_open[self.sites] = [self.pyomo.open[site].value > 0.5 for site in self.sites]
        share = np.ones(len(self.site))
        share[self.free] = [self.share[lane].value for lane in self.free]
        used = (share > 1e-9) & is_open[self.site]
        if self.pyomo.find_component("used") is not None:
            used[[lane for lane, flag in self.pyomo.used.items() if flag.value < 0.5]] = False
        customer, share = self.customer[used], share[used]
        share /= np.bincount(customer, share)[customer]
        return Plan(is_open, self.site[used], customer, share)

    def _tiers(self, site: int, exact_at: Sequence[Floats]) -> list[_Tier]:
        sizes, rate, tiers = self.case.sizes, self.case.stock_rate, []
        for size in np.flatnonzero(sizes.site == site).tolist():
            low = float(self.case.min_throughput[site])
            high = float(min(sizes.capacity[size], self.problem.capacity[site]))
            inner = [*(high * _STOCK_STEPS), *(loads[site] for loads in exact_at)] if rate else []
            loads = [low, *sorted({float(load) for load in inner if low < load < high}), high]
            for start, end in itertools.pairwise(loads):
                slope = rate / (start**0.5 + end**0.5) if end else 0.0
                fixed = self.problem.size_cost[size] + rate * start**0.5 - slope * start
                tiers.append(_Tier(site, size, start, end, float(fixed), slope))
        return tiers

    def _weighted(self, weights: Floats, lanes: Sequence[int]) -> Any:
        """The sum of weight times share over `lanes`."""
        pairs = zip(weights[list(lanes)].tolist(), lanes, strict=True)
        return pyo.quicksum(weight * self.share[lane] for weight, lane in pairs)

    def _rule(self, name: str, over: Sequence[Any], rule: Callable[..., Any]) -> None:
        def stated(_: object, *index: int) -> Any:
            relation = rule(*index)
            if isinstance(relation, bool | np.bool_):  # it has no variable left
                return pyo.Constraint.Skip if relation else self.pyomo.open[self.sites[0]] <= -1
            return relation

        self.pyomo.add_component(name, pyo.Constraint(over, rule=stated))

    def _serve_customers(self) -> None:
        model, case, share = self.pyomo, self.case, self.share
        self._rule(
            "customer_is_served",
            [customer for customer, lanes in enumerate(self.lanes_to) if len(lanes) != 1],
            lambda customer: sum(share[lane] for lane in self.lanes_to[customer]) == 1,
        )
        self._rule(
            "only_open_sites_deliver",
            self.free,
            lambda lane: share[lane] <= model.open[self.site[lane]],
        )
        if case.max_share is not None:
            most = case.max_share[self.site, self.customer]
            self._rule(
                "lane_share_is_limited",
                np.flatnonzero(most < 1).tolist(),
                lambda lane: share[lane] <= float(most[lane]),
            )
        if self.problem.far is not None:
            far = np.flatnonzero(self.problem.far[self.site, self.customer]).tolist()
            far_demand = self._weighted(case.demand[self.customer], far)
            limit = self.problem.far_limit + 1e-9 * float(case.demand.sum())
            self._rule("enough_demand_is_near", [0], lambda _: far_demand <= limit)

    def _limit_sites(self) -> None:
        model, case = self.pyomo, self.case
        use = case.use(self.site, self.customer)
        self.load = {site: self._weighted(use, self.lanes_of[site]) for site in self.sites}

        def built(site: int, weight: Callable[[_Tier], float]) -> Any:
            return sum(weight(self.tiers[t]) * model.built[t] for t in self.tiers_of[site])

        self._rule(
            "open_site_has_one_size",
            self.sites,
            lambda site: built(site, lambda _: 1) == model.open[site],
        )
        if self.problem.capacitated:
            self._rule(
                "capacity_is_kept",
                self.sites,
                lambda site: self.load[site] <= built(site, lambda tier: tier.high),
            )
            room = sum(built(site, lambda tier: tier.high) for site in self.sites)
            needed = self.problem.least_load * (1 - 1e-9)
            self._rule("open_sites_hold_all_demand", [0], lambda _: room >= needed)
        self._rule(
            "least_throughput_is_reached",
            [site for site in self.sites if case.min_throughput[site]],
            lambda site: self.load[site] >= built(site, lambda tier: tier.low),
        )
        model.number_of_sites = pyo.Constraint(
            expr=(case.fewest_sites, pyo.quicksum(model.open.values()), case.most_sites)
        )
        repeatable = [old for old in case.excluded if old[self.sites].sum() == old.sum()]
        self._rule(
            "network_is_new",
            range(len(repeatable)),
            lambda old: (
                sum(
                    1 - is_open if repeatable[old][s] else is_open
                    for s, is_open in model.open.items()
                )
                >= 1
            ),
        )

    def _stock_cost(self) -> Any:
        if not self.case.stock_rate:
            return 0
        model, tiers = self.pyomo, range(len(self.tiers))
        model.tier_load = pyo.Var(tiers, domain=pyo.NonNegativeReals)
        self._rule(
            "load_falls_in_a_tier",
            self.sites,
            lambda site: sum(model.tier_load[t] for t in self.tiers_of[site]) == self.load[site],
        )
        self._rule(
            "only_the_built_tier_has_load",
            tiers,
            lambda t: model.tier_load[t] <= self.tiers[t].high * model.built[t],
        )
        return sum(self.tiers[t].slope * model.tier_load[t] for t in tiers)

    def _lane_charges(self) -> Any:
        """What a part load pays beyond its share of the charge, which the lane's cost holds."""
        if self.case.lane_charge is None or self.case.single_source:
            return 0
        model, charge = self.pyomo, self.case.lane_charge[self.site, self.customer].tolist()
        charged = [lane for lane in self.free if charge[lane]]
        model.used = pyo.Var(charged, domain=pyo.Binary)
        self._rule("used_lane_is_paid", charged, lambda lane: self.share[lane] <= model.used[lane])
        return sum(charge[lane] * (model.used[lane] - self.share[lane]) for lane in charged)

    def _plant_premiums(self) -> Any:
        """What supply costs beyond the cheapest plant, which the lane's cost holds."""
        model, supply, premium = self.pyomo, self.case.supply, self.problem.line_premium
        if supply is None or premium is None:
            return 0
        lines = range(len(supply.line_plant))
        routes = [(s, line) for s in self.sites for line in lines if premium[s, line] < np.inf]
        model.sent = pyo.Var(routes, domain=pyo.NonNegativeReals)
        wanted = supply.demand[self.customer]

        def site_is_supplied(site: int, product: int) -> Any:
            sources = np.flatnonzero((supply.line_product == product) & (premium[site] < np.inf))
            arriving = sum(model.sent[site, line] for line in sources.tolist())
            return arriving == self._weighted(wanted[:, product], self.lanes_of[site])

        needs = list(itertools.product(self.sites, range(len(supply.products))))
        self._rule("site_is_supplied", needs, site_is_supplied)
        self._rule(
            "plant_output_is_limited",
            range(len(supply.limit)),
            lambda limit: (
                sum(model.sent[route] for route in routes if supply.limited[limit, route[1]])
                <= float(supply.limit[limit])
            ),
        )
        return sum(float(premium[route]) * model.sent[route] for route in routes)


def _groups(keys: Indices, count: int) -> list[list[int]]:
    """For each key, the positions that hold it."""
    groups: list[list[int]] = [[] for _ in range(count)]
    for position, key in enumerate(keys.tolist()):
        groups[key].append(position)
    return groups
