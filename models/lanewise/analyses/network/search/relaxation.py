"""The Lagrangian bound: put a price on serving each customer, and judge every site alone.

The service share and the plants' output limits get prices too. Any prices give a valid bound.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lanewise.analyses.network.case import Flags, Floats, Indices
from lanewise.analyses.network.search import knapsacks
from lanewise.analyses.network.search.problem import Problem, cheapest_lines

_FEW_LANES = 10_000
_MOST_PROBED_SITES = 400
_MEMORY = 0.85  # how much of the last direction a step keeps


@dataclass(frozen=True, eq=False)
class Point:
    """The relaxation at one set of prices: those of customers, then those of the side limits."""

    prices: Floats
    bound: float
    values: Floats  # of opening each site
    chosen: Floats
    slope: Floats


class Relaxation:
    def __init__(self, problem: Problem) -> None:
        self.problem, case = problem, problem.case
        self.customers = len(case.demand)
        self.sites = knapsacks.Sites(
            case.sizes.starts,
            problem.size_cost,
            case.sizes.capacity,
            case.min_throughput,
            case.stock_rate,
            case.single_source,
        )
        possible = np.isfinite(problem.cost)
        self.cheapest = problem.cost.min(axis=0)
        spread = problem.cost.mean(axis=0, where=possible) - self.cheapest
        self.supply = case.supply if problem.line_premium is not None else None
        self.limits = np.append(problem.far_limit, self.supply.limit if self.supply else [])
        # Prices move in proportion to what is at stake for each customer.
        stake = spread + case.demand * (spread.sum() / case.demand.sum())
        stake = stake / stake.mean() + 0.02 if stake.any() else np.ones(self.customers)
        side_stake = 10 * self.customers / float(case.demand.sum()) ** 2
        self.scale = np.append(stake, np.full(len(self.limits), side_stake))
        self.needed = problem.least_load * (1 - 1e-9) if problem.capacitated else 0.0
        largest = np.cumsum(np.sort(problem.capacity[case.may_open])[::-1])
        self.fewest = max(case.fewest_sites, int(np.searchsorted(largest, self.needed)) + 1)
        self.looks_at_all = possible.sum() <= _FEW_LANES or bool(case.min_throughput.any())
        self.ceiling = np.full(self.customers, -np.inf)
        self.looked_at = np.zeros_like(case.may_open)

    def prices_from(self, customer_prices: Floats) -> Floats:
        return np.append(customer_prices, np.zeros(len(self.limits)))

    def surcharge(self, prices: Floats, site: Indices, customer: Indices) -> Floats | float:
        """What the prices of the side limits add to some lanes. It is never negative."""
        extra: Floats | float = 0.0
        if self.problem.far is not None:
            far_demand = self.problem.far[site, customer] * self.problem.case.demand[customer]
            extra = prices[self.customers] * far_demand
        if self.supply is not None:
            premium = np.nan_to_num(cheapest_lines(self.supply, self._lines(prices)), posinf=0)
            for product in range(premium.shape[1]):
                extra = extra + premium[site, product] * self.supply.demand[customer, product]
        return extra

    def at(self, prices: Floats, must_open: Flags, may_open: Flags) -> Point:
        own = prices[: self.customers]
        if (own > self.ceiling).any() or (may_open > self.looked_at).any():
            self._look_at_lanes(own, may_open)
        lanes = self.lanes
        if self.problem.far is not None or self.supply is not None:
            extra = self.surcharge(prices, self.lane_site, lanes.customer)
            lanes = lanes._replace(cost=lanes.cost + extra)
        values = knapsacks.site_values(self.sites, lanes, own, may_open, self.offers)
        value, chosen = self._choose(values, must_open)
        lane, share = knapsacks.taken_lanes(lanes.starts, self.offers, chosen)
        customer = lanes.customer[lane]
        slope = np.zeros(len(prices))
        slope[: self.customers] = 1 - np.bincount(customer, share, self.customers)
        if lanes is not self.lanes:
            slope[self.customers :] = self._excess(prices, self.lane_site[lane], customer, share)
        return Point(prices, self._earned(prices) + value, values, chosen, slope)

    def ascend(
        self,
        prices: Floats,
        must_open: Flags,
        may_open: Flags,
        *,
        steps: int,
        patience: int,
        target: Callable[[float], float],
        carry_on: Callable[[int, Point, Point], bool],
    ) -> tuple[Point, Floats]:
        """Raise the bound by averaged subgradient steps towards `target(bound)`.

        Returns the best point, and how often each site was chosen lately. `carry_on` is given
        the step, the latest point and the best.
        """
        self._look_at_lanes(prices[: self.customers], may_open)
        best = point = self.at(prices, must_open, may_open)
        direction, openness, pace, stalled = point.slope, point.chosen, 1.0, 0
        for step in range(steps):
            if best.bound == np.inf or not carry_on(step, point, best):
                break
            direction = _MEMORY * direction + (1 - _MEMORY) * point.slope
            side = slice(self.customers, None)
            direction[side][(point.prices[side] <= 0) & (direction[side] < 0)] = 0
            length = max(self.scale @ direction**2, 0.2 * self.scale @ (point.slope * direction))
            if length < 1e-12 or pace < 1e-4:
                break
            aim = target(best.bound)
            prices = (
                point.prices + 0.2 * pace * (aim - best.bound) / length * self.scale * direction
            )
            prices[side] = np.maximum(prices[side], 0)
            if step % 20 == 19:
                self._look_at_lanes(prices[: self.customers], may_open)
            prices[: self.customers] = np.minimum(prices[: self.customers], self.ceiling)
            point = self.at(prices, must_open, may_open)
            openness = openness + max(0.02, 1 / (step + 2)) * (point.chosen - openness)
            stalled += 1
            if point.bound > best.bound:
                best, stalled, pace = point, 0, min(1.05 * pace, 2.0)
            elif stalled >= patience:
                stalled, pace = 0, 0.6 * pace
        return best, openness

    def probe(self, point: Point, must_open: Flags) -> tuple[Floats, Floats]:
        """For each site, a bound on the plans that open it and on those that leave it shut."""
        values, earned = point.values, self._earned(point.prices)
        fewest, most = self.fewest, self.problem.case.most_sites
        base, chosen = knapsacks.choose_sites(
            values, must_open, fewest, most, np.zeros(len(values)), 0.0
        )
        inside, outside = values[(chosen > 0) & ~must_open], values[chosen == 0]
        dropped = max(inside.max(initial=-np.inf), 0 if chosen.sum() < most else -np.inf)
        added = min(outside.min(initial=np.inf), 0 if chosen.sum() > fewest else np.inf)
        with np.errstate(invalid="ignore"):
            if_open = earned + base + np.where(chosen > 0, 0, values - dropped)
            if_shut = earned + base + np.where(chosen > 0, added - values, 0)
        free = np.flatnonzero(np.isfinite(values) & ~must_open)
        for site in free if self.needed and len(free) <= _MOST_PROBED_SITES else ():
            is_site = np.arange(len(values)) == site
            if point.chosen[site] < 1:
                if_open[site] = earned + self._choose(values, must_open | is_site)[0]
            if point.chosen[site] > 0:
                without = np.where(is_site, np.inf, values)
                if_shut[site] = earned + self._choose(without, must_open)[0]
        return np.maximum(if_open, point.bound), np.maximum(if_shut, point.bound)

    def _choose(self, values: Floats, must_open: Flags) -> tuple[float, Floats]:
        most, capacity = self.problem.case.most_sites, self.problem.capacity
        return knapsacks.choose_sites(values, must_open, self.fewest, most, capacity, self.needed)

    def _earned(self, prices: Floats) -> float:
        own, side = prices[: self.customers], prices[self.customers :]
        return self.problem.offset + float(own.sum() - side @ self.limits)

    def _lines(self, prices: Floats) -> Floats:
        """By site and plant line, the premium with the prices of its limits."""
        assert self.supply is not None and self.problem.line_premium is not None
        priced = prices[self.customers + 1 :] @ self.supply.limited
        return np.asarray(self.problem.line_premium + priced)

    def _excess(self, prices: Floats, site: Indices, customer: Indices, share: Floats) -> Floats:
        """By how much some flows overstep each side limit."""
        excess, problem = np.zeros(len(self.limits)), self.problem
        if problem.far is not None:
            far = share * problem.far[site, customer]
            excess[0] = far @ problem.case.demand[customer] - problem.far_limit
        if self.supply is not None:
            cost = self._lines(prices)
            made = np.zeros(cost.shape[1])
            for product in np.unique(self.supply.line_product):
                lines = np.flatnonzero(self.supply.line_product == product)
                line = lines[cost[:, lines].argmin(axis=1)][site]
                made += np.bincount(line, share * self.supply.demand[customer, product], len(made))
            excess[1:] = self.supply.limited @ made - self.supply.limit
        return excess

    def _look_at_lanes(self, prices: Floats, may_open: Flags) -> None:
        """Keep the lanes below a ceiling. While prices stay below it, no site wants another."""
        margin, scale = np.abs(prices - self.cheapest), self.scale[: self.customers]
        room = 0.1 * (margin + scale * margin.mean()) + 1e-9
        if (prices + room / 3 <= self.ceiling).all() and not (may_open > self.looked_at).any():
            if self.looks_at_all or (self.ceiling - prices).sum() < 2 * room.sum():
                return
        self.looked_at = self.problem.case.may_open if self.looks_at_all else may_open
        self.ceiling = prices + (np.inf if self.looks_at_all else room)
        sites = np.flatnonzero(self.looked_at)
        wanted = [np.flatnonzero(self.problem.cost[site] < self.ceiling) for site in sites]
        site = self.lane_site = np.repeat(sites, [len(customers) for customers in wanted])
        customer = np.concatenate([np.zeros(0, np.intp), *wanted])
        self.lanes = knapsacks.Lanes(
            np.searchsorted(site, np.arange(len(may_open) + 1)),
            customer,
            self.problem.cost[site, customer],
            self.problem.case.use(site, customer),
        )
        self.offers = knapsacks.Offers(
            np.zeros(len(may_open), np.intp), np.empty_like(site), np.empty(len(site))
        )
