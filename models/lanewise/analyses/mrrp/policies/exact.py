"""The exact long-run cost of three levels, and the optimal levels, at equal lead times.

After each decision, stock, open orders and returns together follow y' = min(max(y + Z, S), D),
where Z is returns less demand. The cost is an average over that walk's stationary distribution.
Z is normal, so demand of another distribution is priced here only without recovery.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from lanewise.analyses.mrrp.policies.case import MRRP_SETTINGS, Case, Costs, Levels
from lanewise.analyses.mrrp.policies.rules import base_stock, mrrp_levels, stock_for
from lanewise.methods.inventory.distributions import NORMAL
from lanewise.methods.inventory.normal import Vector, below, expected_excess

_CELLS = 96
_NODES = np.arange(_CELLS + 1)
_JUMPS = _NODES[None, :] - _NODES[:, None] + _CELLS  # from row to column, as an index


@dataclass(frozen=True, eq=False)
class _Walk:
    """Where the position stands above S, how often, and how much is scrapped a period."""

    heights: Vector
    chances: Vector
    disposals: float


def _reach(case: Case) -> float:
    """How far the walk strays against its drift, but for a chance of about 1 in a million."""
    drift, deviation = abs(case.net_returns_mean), case.net_returns_sd
    return 7 * deviation**2 / drift + 2 * deviation if drift else math.inf


def _walk(case: Case, width: float) -> _Walk:
    drift, deviation = case.net_returns_mean, case.net_returns_sd
    span = min(width, _reach(case)) if deviation else 0.0
    start = width - span if drift > 0 else 0.0
    if span <= 1e-9 * deviation:
        disposals = expected_excess(drift + start - width, deviation) if width < math.inf else 0
        return _Walk(np.array([start]), np.ones(1), float(disposals))
    step = span / _CELLS
    # A jump is shared between the two nearest nodes. That adds step²/6 to its variance.
    deviation = math.sqrt(max(deviation**2 - step**2 / 6, deviation**2 / 4))
    beyond = expected_excess(drift - step * np.arange(-_CELLS - 1, _CELLS + 2), deviation)
    at_least = -np.diff(beyond) / step
    moves = -np.diff(at_least)[_JUMPS]
    moves[:, 0] = 1 - at_least[_JUMPS[:, 0] + 1]
    moves[:, -1] = at_least[_JUMPS[:, -1]]
    balance = moves.T - np.eye(_CELLS + 1)
    balance[0] = 1  # one balance is redundant, and gives way to "the chances add up to 1"
    chances = np.linalg.solve(balance, (_NODES == 0).astype(float))
    reaches_limit = drift > 0 or span == width
    disposals = chances @ beyond[_JUMPS[:, -1] + 1] if reaches_limit else 0
    return _Walk(start + step * _NODES, chances, max(float(disposals), 0.0))


def _costs(case: Case, walk: _Walk, produce_up_to: float, remanufacture_up_to: float) -> Costs:
    position = produce_up_to + walk.heights
    serviceable = np.minimum(position, remanufacture_up_to)
    net_stock = serviceable - case.lead_time_demand
    if case.family == NORMAL:
        short = expected_excess(-net_stock, case.lead_time_demand_sd)
    else:
        short = case.skewed_demand.excess(serviceable)
    return Costs(
        case.holding_cost_serviceables * float(walk.chances @ (net_stock + short)),
        case.backorder_cost * float(walk.chances @ short),
        case.holding_cost_returns * float(walk.chances @ (position - serviceable)),
        case.recovery_gain * walk.disposals,
    )


def exact_costs(case: Case, levels: Levels) -> Costs:
    walk = _walk(case, levels.dispose_above - levels.produce_up_to)
    return _costs(case, walk, levels.produce_up_to, levels.remanufacture_up_to)


def _best_of_width(case: Case, width: float) -> tuple[float, Levels]:
    """The cheapest levels with D − S = `width`. The walk does not depend on S itself."""
    walk, base = _walk(case, width), base_stock(case)
    mean, deviation = case.lead_time_demand, case.lead_time_demand_sd
    swing = case.backorder_cost + case.holding_cost_serviceables

    def slope(produce_up_to: float) -> float:
        net_stock = produce_up_to + walk.heights - mean
        covered = below(net_stock / deviation) if deviation else net_stock >= 0
        added = np.minimum(swing * covered - case.backorder_cost, case.holding_cost_returns)
        return float(walk.chances @ added)

    low, high = base - walk.heights[-1], base - walk.heights[0]
    if slope(high) <= 0:
        produce = high
    elif slope(low) >= 0:
        produce = low
    else:
        produce = brentq(slope, low, high, xtol=1e-7 * (high - low))
    chance = (case.backorder_cost + case.holding_cost_returns) / swing
    remanufacture = min(mean + stock_for(chance, deviation), produce + width)
    levels = Levels(float(produce), float(max(remanufacture, produce)), float(produce + width))
    return _costs(case, walk, produce, levels.remanufacture_up_to).relevant, levels


def optimal_levels(case: Case) -> Levels:
    """The cheapest levels of a case that `recovers`."""
    third = mrrp_levels(case)["mrrp_3"]
    usual = third.dispose_above - third.produce_up_to
    tried = [_best_of_width(case, usual)]
    if case.holding_cost_returns > 0:
        holding = min(case.holding_cost_returns, case.holding_cost_serviceables)
        wander = case.net_returns_sd * (1 + math.sqrt(case.recovery_gain / holding))
        widest = min(2 * (usual + wander + case.lead_time_demand_sd), 1.01 * _reach(case))
        # Cost is flat in large widths, so a coarse look comes before the line search.
        widths = [0.0, *(widest / 3.0 ** np.arange(5, -1, -1))]
        coarse = [_best_of_width(case, width) for width in widths]
        best = int(np.argmin([cost for cost, _ in coarse]))
        found = minimize_scalar(
            lambda width: _best_of_width(case, width)[0],
            bounds=(widths[max(best - 1, 0)], widths[min(best + 1, len(widths) - 1)]),
            method="bounded",
            options={"xatol": 2e-3 * max(widths[best], widths[1])},
        )
        tried += [coarse[best], _best_of_width(case, found.x)]
    # Where the scrapping level makes no difference, the formula's is the one to show.
    least = min(cost for cost, _ in tried)
    return next(levels for cost, levels in tried if cost <= least + 1e-7 * abs(least))


def exact_rules(case: Case) -> dict[str, tuple[Levels, Costs]]:
    """The optimum and the three settings. Without recovery, all only produce up to one level."""
    if not case.recovers:
        base = base_stock(case)
        stocked = _costs(case, _Walk(np.zeros(1), np.ones(1), case.returns_mean), base, base)
        return dict.fromkeys(
            ("optimal", *MRRP_SETTINGS), (Levels(base, math.nan, math.nan), stocked)
        )
    levels = {"optimal": optimal_levels(case), **mrrp_levels(case)}
    rules = {name: (own, exact_costs(case, own)) for name, own in levels.items()}
    rules["optimal"] = min(rules.values(), key=lambda rule: rule[1].relevant)
    return rules
