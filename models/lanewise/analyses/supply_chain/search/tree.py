"""Branch and bound on the sites with Lagrangian bounds, and dives from it to whole designs."""

import dataclasses
import heapq
import itertools
import math

import numpy as np

from lanewise.analyses.supply_chain.problem.chain import Flags, Floats, Indices
from lanewise.analyses.supply_chain.search.incumbent import Incumbent, complete
from lanewise.analyses.supply_chain.search.lagrangian import Point
from lanewise.analyses.supply_chain.search.prices import Prices, goods_prices
from lanewise.core.control import Control

_NODE_STEPS = 50
_DECIDED = 0.05
_DECIDED_UPSTREAM = 1e-4  # a big-M lets a site be used in full while it is barely open
_SURPRISE = 1e-3  # a dive that loses this share of the bound in one step tries the other branch


class Tree:
    """A node is the site plans that are still allowed. Upstream sites are decided first."""

    def __init__(
        self, incumbent: Incumbent, root: Point, completed: set[bytes] | None = None
    ) -> None:
        self.incumbent, self.root, self.plans = incumbent, root, root.relaxation.plans
        self.order, self.completed = itertools.count(), completed or set()
        self.nodes: list[tuple[float, int, Flags, Point]] = []
        self.floor = math.inf  # the lowest bound of the nodes that were let go
        self.is_searched = self.plans.is_searched[self.plans.site]
        everything = np.ones(len(self.plans.site), bool)
        self.has_upstream_choice = self._sides(root, everything, upstream=True) is not None
        self._keep(root.bound, everything, root)

    def branch(self, count: int, control: Control) -> None:
        """Split `count` times the node with the lowest bound."""
        for _ in range(count):
            if not self.nodes or self.incumbent.is_settled or control.should_stop():
                return
            bound, _, allowed, point = heapq.heappop(self.nodes)
            allowed = self._without_hopeless(point, allowed)
            upstream = self._sides(point, allowed, upstream=True)
            sides = upstream or self._sides(point, allowed, upstream=False)
            if sides is None:
                self._complete(self._likeliest(point, allowed), point, control)
                self.floor = min(self.floor, bound)
            for side in sides or ():
                child = (self._repriced if upstream else self._bounded)(side, point, control)
                self._keep(max(bound, child.bound), side, child)
            lowest = self.nodes[0][0] if self.nodes else math.inf
            self.incumbent.raise_bound(min(self.floor, lowest))

    def dive(self, control: Control, *, upstream: bool = True) -> None:
        """From the most promising node, fix the sites that are decided, and then the likeliest."""
        if not self.nodes or self.incumbent.is_settled:
            return
        (_, _, allowed, point), turn, plans = self.nodes[0], control.part(0.7), self.plans
        while point.bound < self.incumbent.cutoff:
            first = self._sides(point, allowed, upstream=True, greedily=True) if upstream else None
            sides = first or self._sides(point, allowed, upstream=False, greedily=True)
            if sides is None or turn.should_stop():
                self._complete(self._likeliest(point, allowed), point, control)
                return
            sure = (point.weights > 1 - _DECIDED) & plans.open.any(axis=1) & sides[0] & sides[1]
            sure &= self.is_searched != bool(first)
            kept, tried = sure | ~np.isin(plans.site, plans.site[sure]), []
            for side in (sides[0] & kept, sides[1] & kept):
                tried.append(
                    ((self._repriced if first else self._bounded)(side, point, turn), side)
                )
                rise = tried[0][0].bound - point.bound
                if rise < (math.inf if first else _SURPRISE * point.relaxation.magnitude):
                    break
            point, allowed = min(tried, key=lambda trial: trial[0].bound)

    def open_what_helps(self, control: Control) -> None:
        """Where a dive ends without a plan: every site that the bound uses, at its largest."""
        room, weights = self.plans.columns @ self.incumbent.form.capacity, self.root.weights
        for least in (_DECIDED, 0):
            if self.incumbent.best is None:
                chosen = self.plans.best(np.where(weights >= least, -room, 1 - weights))
                self._complete(chosen, self.root, control)

    def _bounded(self, allowed: Flags, parent: Point, control: Control) -> Point:
        target = self.incumbent.net
        return parent.relaxation.ascend(parent.multipliers, allowed, target, _NODE_STEPS, control)

    def _repriced(self, allowed: Flags, parent: Point, control: Control) -> Point:
        prices = goods_prices(self.plans, allowed, control)
        if not isinstance(prices, Prices):
            is_out = prices == "infeasible"
            return (
                dataclasses.replace(parent, bound=math.inf)
                if is_out
                else self._bounded(allowed, parent, control)
            )
        relaxation, start = parent.relaxation.at_other_prices(prices, parent.multipliers)
        return relaxation.ascend(start, allowed, self.incumbent.net, _NODE_STEPS, control)

    def _keep(self, bound: float, allowed: Flags, point: Point) -> None:
        if bound < self.incumbent.cutoff:
            heapq.heappush(self.nodes, (bound, next(self.order), allowed, point))
        else:
            self.floor = min(self.floor, bound)

    def _without_hopeless(self, point: Point, allowed: Flags) -> Flags:
        best = self.plans.best(point.plan_values)
        with_it = point.bound + point.plan_values - point.plan_values[best][self.plans.site]
        hopeless = allowed & self.is_searched & (with_it > self.incumbent.cutoff)
        hopeless[best] = False
        self.floor = min(self.floor, with_it[hopeless].min(initial=math.inf))
        return allowed & ~hopeless

    def _sides(
        self, point: Point, allowed: Flags, *, upstream: bool, greedily: bool = False
    ) -> tuple[Flags, Flags] | None:
        """Split one site's plans by a trait on which the average is torn, likelier first."""
        plans, decided = self.plans, _DECIDED_UPSTREAM if upstream else _DECIDED
        weights: Floats = point.weights * allowed * (self.is_searched != upstream)
        weights = weights / np.maximum(np.bincount(plans.site, weights), 1e-12)[plans.site]
        ever = plans.open.any(axis=1)
        slot = plans.size - plans.size[plans.starts][plans.site]
        traits = [ever, plans.open.all(axis=1), *plans.open.T]
        traits += [ever & (slot == n) for n in np.unique(slot)]
        shares = np.array([np.bincount(plans.site, weights * trait) for trait in traits])
        doubt = np.minimum(shares, 1 - shares)
        if doubt.max() < decided:
            return None
        score = np.where(doubt < decided, -1, shares if greedily else doubt)
        # Whether a site is open, throughout or at all, comes before when and how large.
        score[int(upstream)] += doubt[int(upstream)] >= 2 * _DECIDED
        trait, site = np.unravel_index(score.argmax(), score.shape)
        own, likelier = plans.site == site, traits[trait] == (shares[trait, site] >= 0.4)
        return allowed & (likelier | ~own), allowed & ~(likelier & own)

    def _likeliest(self, point: Point, allowed: Flags) -> Indices:
        return self.plans.best(np.where(allowed, -point.weights, np.inf))

    def _complete(self, chosen: Indices, point: Point, control: Control) -> None:
        """Upstream sites that are not yet decided are left to the solver."""
        form, plans = self.incumbent.form, self.plans
        design = np.zeros(form.width)
        design[form.at["size"]] = plans.columns[chosen].sum(axis=0)
        is_decided = (point.weights[chosen][~plans.is_searched] > 1 - _DECIDED_UPSTREAM).all()
        is_fixed = plans.is_searched | (is_decided and point is not self.root)
        columns = form.at["size"][is_fixed[form.size_owner // form.periods]]
        if (key := design[columns].tobytes()) not in self.completed:
            self.completed.add(key)
            guide = point.relaxation.reduced_costs(point.multipliers)
            complete(self.incumbent, columns, design, guide, control)
