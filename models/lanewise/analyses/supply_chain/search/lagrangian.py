"""A lower bound that prices every row but each site's own capacity and life.

Any multipliers give a valid bound. Those of the rows about customers are tuned by the volume
algorithm (Barahona and Anbil, 2000). The others, which value goods at the sites, come from a
linear program and stay fixed, because flows between sites have no tight bounds to step on.
"""

import copy
import dataclasses
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from lanewise.analyses.supply_chain.problem.chain import Flags, Floats, Indices
from lanewise.analyses.supply_chain.search.prices import Prices, tuned_rows
from lanewise.analyses.supply_chain.search.site_plans import SitePlans
from lanewise.core.control import Control

# As shares of a customer's usual cost: dearer columns sit out a round of steps.
_FIRST_MARGIN, _LAST_MARGIN = 0.3, 0.06
_ROUND = 25


@dataclass(frozen=True, eq=False)
class Point:
    """Where the volume algorithm stands: the best multipliers, and the averaged site plans."""

    bound: float
    multipliers: Floats
    weights: Floats
    plan_values: Floats
    relaxation: "Relaxation"


class Relaxation:
    def __init__(self, plans: SitePlans, prices: Prices) -> None:
        self.plans, self.form, form, program = plans, plans.form, plans.form, plans.form.program
        self.tuned = tuned = tuned_rows(form)
        self.row_lower, self.row_upper = program.row_lower[tuned], program.row_upper[tuned]
        self.sides = np.where(np.isfinite(self.row_lower), self.row_lower, self.row_upper)
        self._fix(prices)
        self.transposed = sparse.csr_array(program.matrix[np.flatnonzero(tuned)].T)
        self.weight = np.asarray(form.throughput.sum(axis=0))[form.at["flow"]]
        self.rest = np.setdiff1d(np.arange(len(self.weight), form.width), form.at["size"])
        self.money, self.step_scale = self._scales()
        self.is_equation = self.row_lower == self.row_upper
        self.step_scale[~self.is_equation] /= 10  # a limit moves whole sites at once
        # What steps are measured against, since cost less revenue may be near zero.
        self.magnitude = float(self.step_scale[self.is_equation].sum())

    def _fix(self, prices: Prices) -> None:
        program = self.form.program
        multipliers = _signed(prices.multipliers, program.row_lower, program.row_upper)
        fixed = np.where(self.tuned, 0, multipliers)
        sides = np.where(fixed > 0, program.row_lower, np.where(fixed < 0, program.row_upper, 0))
        self.start, self.upstream_weights = multipliers[self.tuned], prices.weights
        self.offset = program.offset + _dot(fixed, sides)
        self.costs = program.costs - program.matrix.T @ fixed

    def at_other_prices(self, prices: Prices, multipliers: Floats) -> tuple["Relaxation", Floats]:
        """With `multipliers` moved by as much as the goods have become dearer."""
        other = copy.copy(self)
        other._fix(prices)
        return other, np.where(
            self.is_equation, multipliers + other.start - self.start, multipliers
        )

    def _scales(self) -> tuple[Floats, Floats]:
        """How far a multiplier must move to matter: more for a large customer than a small one."""
        form, row = self.form, self.form.columns.row
        own = np.flatnonzero(row >= 0)
        units = np.asarray(form.columns.units.sum(axis=0))[own]
        reduced = self.reduced_costs(self.start)[own] / units
        typical = float(np.quantile(reduced[reduced > 1e-9], 0.25)) if (reduced > 1e-9).any() else 1
        money = np.full(form.width, np.inf)
        money[own] = typical * units
        mobility = np.zeros(form.width)
        mobility[own] = 1 / (money[own] * np.bincount(row[own])[row[own]])
        sizes = form.at["size"]
        mobility[sizes] = 1 / (np.abs(form.program.costs[sizes]).mean() + typical) / 20
        response = self.transposed.power(2).T @ mobility
        return money[: len(row)], 1 / np.where(response > 0, response, np.inf)

    def reduced_costs(self, multipliers: Floats) -> Floats:
        return np.asarray(self.costs - self.transposed @ multipliers)

    def ascend(
        self, multipliers: Floats, allowed: Flags, target: float, steps: int, control: Control
    ) -> Point:
        """Improve the bound among the `allowed` site plans, until it reaches `target`."""
        may_open = self._may_open(allowed)[self.form.columns.owner]
        is_far = steps > 4 * _ROUND  # fewer steps are asked for only from a neighbour's optimum
        volume, best, margin = None, None, _FIRST_MARGIN if is_far else 2 * _LAST_MARGIN
        for done in range(0, steps + 1, _ROUND):
            reduced = self.reduced_costs(multipliers)[: len(self.weight)]
            near = np.flatnonzero((reduced < margin * self.money) & may_open)
            subproblem = _Subproblem(self, near, allowed)
            # No column was left out that is of use at these multipliers, so this is a bound.
            value, slack, chosen, plan_values = subproblem.solve(multipliers)
            volume = volume or _Volume(self, slack, chosen)
            if best is None or value > best.bound:
                best = Point(value, multipliers, volume.weights, plan_values, self)
            if done == steps or best.bound >= target or control.should_stop():
                break
            radius = np.where(self.is_equation, margin * self.step_scale, np.inf)
            aim = min(target - value, (0.05 if is_far else 0.01) * self.magnitude)
            before, multipliers = (
                multipliers,
                volume.climb(subproblem, multipliers, value, aim, radius),
            )
            moved = np.quantile(
                (abs(multipliers - before) / np.maximum(radius, 1e-300))[self.is_equation], 0.9
            )
            margin = min(max(2 * moved * margin, _LAST_MARGIN), _FIRST_MARGIN)
        assert best is not None
        assert volume is not None
        is_searched = self.plans.is_searched[self.plans.site]
        weights = np.where(is_searched, volume.weights, self.upstream_weights)
        return dataclasses.replace(best, weights=weights)

    def _may_open(self, allowed: Flags) -> Flags:
        may_open = np.zeros_like(self.form.chain.sites.may_open)
        np.logical_or.at(may_open, self.plans.site[allowed], self.plans.open[allowed])
        return may_open.ravel()


@dataclass(eq=False)
class _Volume:
    """Steps along the violation of the averaged solution, rather than of the last one."""

    relaxation: Relaxation
    direction: Floats
    weights: Floats
    pace: float = 0.1
    steps: int = 0

    def climb(
        self, subproblem: "_Subproblem", start: Floats, value: float, aim: float, radius: Floats
    ) -> Floats:
        """One round. Within `radius`, the columns that sit it out stay too dear to matter."""
        scale, sides = (
            self.relaxation.step_scale,
            (self.relaxation.row_lower, self.relaxation.row_upper),
        )
        low, high = _signed(start - radius, *sides), _signed(start + radius, *sides)
        multipliers, aim = start, max(aim, 2e-3 * self.relaxation.magnitude)
        for _ in range(_ROUND):
            along = self.direction * scale
            along[((multipliers <= low) & (along < 0)) | ((multipliers >= high) & (along > 0))] = 0
            length = self.pace * aim / max(_dot(along, self.direction), 1e-12)
            trial = np.clip(multipliers + length * along, low, high)
            reached, slack, chosen, _ = subproblem.solve(trial)
            change, most = slack - self.direction, 0.2 if self.steps < 20 else 0.08
            share = -_dot(change * scale, self.direction) / max(_dot(change * scale, change), 1e-12)
            share = min(max(share, most / 5), most)
            self.weights = share * chosen + (1 - share) * self.weights
            self.direction, self.steps = self.direction + share * change, self.steps + 1
            if reached <= value:
                self.pace = max(0.95 * self.pace, 1e-5)
                continue
            multipliers, value = trial, reached
            self.pace = min(1.1 * self.pace, 2)
        return multipliers


def _dot(one: Floats, other: Floats) -> float:
    return float((one * other).sum())  # BLAS would start threads, which costs more than it saves


def _signed(multipliers: Floats, lower: Floats, upper: Floats) -> Floats:
    return np.clip(
        multipliers, np.where(upper < np.inf, -np.inf, 0), np.where(lower > -np.inf, np.inf, 0)
    )


class _Subproblem:
    """Each site fills a continuous knapsack for each size and period, and picks its best plan."""

    def __init__(self, relaxation: Relaxation, flows: Indices, allowed: Flags) -> None:
        form = relaxation.form
        columns = np.concatenate([flows, form.at["size"], relaxation.rest])
        self.relaxation, self.banned = relaxation, np.where(allowed, 0, np.inf)
        self.costs, self.transposed = relaxation.costs[columns], relaxation.transposed[columns]
        self.owner, self.upper = form.columns.owner[flows], form.columns.upper[flows]
        self.weight = relaxation.weight[flows]
        self.rest = form.program.lower[relaxation.rest], form.program.upper[relaxation.rest]

    def solve(self, multipliers: Floats) -> tuple[float, Floats, Floats, Floats]:
        """The value, each row's violation, the chosen site plans, and the value of every plan."""
        relaxation, form, plans = self.relaxation, self.relaxation.form, self.relaxation.plans
        reduced = self.costs - self.transposed @ multipliers
        flows, owners = len(self.owner), np.arange(form.open.shape[0] + 1)
        sizes = slice(flows, flows + len(form.size_owner))
        item = np.flatnonzero(reduced[:flows] < 0)
        urgency = np.arctan2(self.weight[item], -reduced[item]) / 2  # from 0 to below 1
        item = item[np.argsort(self.owner[item] + urgency)]
        owner, upper = self.owner[item], self.upper[item]
        load, gain = self.weight[item] * upper, reduced[item] * upper
        filled, gained = (np.concatenate([[0], np.cumsum(part)]) for part in (load, gain))
        starts = np.searchsorted(owner, owners)
        start, end = starts[form.size_owner], starts[form.size_owner + 1]
        brim = filled[start] + form.capacity
        last = np.minimum(np.searchsorted(filled, brim * (1 + 1e-12), "right") - 1, end)
        cut = np.flatnonzero(last < end)
        worth = gained[last] - gained[start]
        worth[cut] += (
            gain[last[cut]] * np.maximum(brim[cut] - filled[last[cut]], 0) / load[last[cut]]
        )
        plan_values = plans.columns @ (reduced[sizes] + worth) + self.banned
        chosen = np.zeros(len(plan_values))
        chosen[plans.best(plan_values)] = 1

        values = np.zeros(len(reduced))
        values[sizes] = plans.columns.T @ chosen
        room = np.bincount(form.size_owner, values[sizes] * brim, len(owners))[owner]
        is_open = np.bincount(form.size_owner, values[sizes], len(owners))[owner]
        share = np.where(load > 0, (room - filled[:-1]) / np.maximum(load, 1e-300), 1)
        values[item] = upper * is_open * np.clip(share, 0, 1)
        values[sizes.stop :] = np.where(reduced[sizes.stop :] < 0, self.rest[1], self.rest[0])
        value = plan_values[chosen > 0].sum() + _dot(reduced[sizes.stop :], values[sizes.stop :])
        value += relaxation.offset + _dot(multipliers, relaxation.sides)
        return float(value), relaxation.sides - self.transposed.T @ values, chosen, plan_values
