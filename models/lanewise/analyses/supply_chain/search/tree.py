"""Branch and bound on the sites with Lagrangian bounds, and dives from it to whole designs."""

import heapq
import itertools
import math

import numpy as np

from lanewise.analyses.supply_chain.problem.chain import Flags, Floats, Indices
from lanewise.analyses.supply_chain.search.incumbent import Incumbent, complete
from lanewise.analyses.supply_chain.search.lagrangian import Point, Relaxation
from lanewise.core.control import Control

_NODE_STEPS = 50
_DECIDED = 0.05
_SURPRISE = 1e-3  # a dive that loses this share of the bound in one step tries the other branch


class Tree:
    """A node is the site plans that are still allowed."""

    def __init__(
        self,
        incumbent: Incumbent,
        relaxation: Relaxation,
        root: Point,
        completed: set[bytes] | None = None,
    ) -> None:
        self.incumbent, self.relaxation, self.root = incumbent, relaxation, root
        self.plans, form = relaxation.plans, incumbent.form
        self.order, self.completed = itertools.count(), completed or set()
        self.nodes: list[tuple[float, int, Flags, Point]] = []
        self.floor = math.inf  # the lowest bound of the nodes that were let go
        self.is_searched = self.plans.is_searched[self.plans.site]
        self.columns = form.at["size"][self.plans.is_searched[form.size_owner // form.periods]]
        self._keep(root.bound, np.ones(len(self.plans.site), bool), root)

    def branch(self, count: int, control: Control) -> None:
        """Split `count` times the node with the lowest bound."""
        for _ in range(count):
            if not self.nodes or self.incumbent.is_settled or control.should_stop():
                return
            bound, _, allowed, point = heapq.heappop(self.nodes)
            allowed = self._without_hopeless(point, allowed)
            sides = self._sides(point.weights, allowed, greedily=False)
            if sides is None:
                self._complete(self._likeliest(point, allowed), point, control)
                self.floor = min(self.floor, bound)
            for side in sides or ():
                child = self._bounded(side, point, control)
                self._keep(max(bound, child.bound), side, child)
            self.incumbent.raise_bound(
                min(self.floor, self.nodes[0][0] if self.nodes else math.inf)
            )

    def dive(self, control: Control) -> None:
        """From the most promising node, fix the sites that are decided, and then the likeliest."""
        if not self.nodes or self.incumbent.is_settled:
            return
        _, _, allowed, point = self.nodes[0]
        while point.bound < self.incumbent.cutoff:
            sides = self._sides(point.weights, allowed, greedily=True)
            if sides is None or control.should_stop():
                self._complete(self._likeliest(point, allowed), point, control)
                return
            surprise = point.bound + _SURPRISE * self.relaxation.magnitude
            sure = self.is_searched & (point.weights > 1 - _DECIDED) & self.plans.open.any(axis=1)
            kept = sure | ~np.isin(self.plans.site, self.plans.site[sure & sides[0] & sides[1]])
            tried = [(self._bounded(sides[0] & kept, point, control), sides[0] & kept)]
            if tried[0][0].bound > surprise:
                tried.append((self._bounded(sides[1] & kept, point, control), sides[1] & kept))
            point, allowed = min(tried, key=lambda trial: trial[0].bound)

    def open_what_helps(self, control: Control) -> None:
        """Where a dive ends without a plan: every site that the bound uses, at its largest."""
        room = self.plans.columns @ self.incumbent.form.capacity
        for least in (_DECIDED, 0):
            if self.incumbent.best is None:
                weights = self.root.weights
                chosen = self.plans.best(np.where(weights >= least, -room, 1 - weights))
                self._complete(chosen, self.root, control)

    def _bounded(self, allowed: Flags, parent: Point, control: Control) -> Point:
        target = self.incumbent.net
        return self.relaxation.ascend(parent.multipliers, allowed, target, _NODE_STEPS, control)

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
        self, weights: Floats, allowed: Flags, *, greedily: bool
    ) -> tuple[Flags, Flags] | None:
        """Split one site's plans by a trait on which the average is torn, likelier first."""
        plans, weights = self.plans, weights * allowed * self.is_searched
        weights = weights / np.maximum(np.bincount(plans.site, weights), 1e-12)[plans.site]
        ever = plans.open.any(axis=1)
        slot = plans.size - plans.size[plans.starts][plans.site]
        traits = [ever, *plans.open.T, *(ever & (slot == n) for n in np.unique(slot))]
        shares = np.array([np.bincount(plans.site, weights * trait) for trait in traits])
        doubt = np.minimum(shares, 1 - shares)
        if doubt.max() < _DECIDED:
            return None
        score = np.where(doubt < _DECIDED, -1, shares if greedily else doubt)
        score[0] += doubt[0] >= 2 * _DECIDED  # whether a site opens at all comes before its size
        trait, site = np.unravel_index(score.argmax(), score.shape)
        own, likelier = plans.site == site, traits[trait] == (shares[trait, site] >= 0.4)
        return allowed & (likelier | ~own), allowed & ~(likelier & own)

    def _likeliest(self, point: Point, allowed: Flags) -> Indices:
        return self.plans.best(np.where(allowed, -point.weights, np.inf))

    def _complete(self, chosen: Indices, point: Point, control: Control) -> None:
        form = self.incumbent.form
        design = np.zeros(form.width)
        design[form.at["size"]] = self.plans.columns[chosen].sum(axis=0)
        if (key := design[self.columns].tobytes()) not in self.completed:
            self.completed.add(key)
            guide = self.relaxation.reduced_costs(point.multipliers)
            complete(self.incumbent, self.columns, design, guide, control)
