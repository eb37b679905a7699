"""Simulate a rule period by period, with any lead times.

Orders are kept as running totals of what was released before each period, so that what is due by
any date is one look-up. Normal draws are not cut off at zero, just as in the exact cost.
"""

import dataclasses
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lanewise.analyses.mrrp.policies.case import Case, Costs, Levels
from lanewise.core.compiled import compiled
from lanewise.methods.inventory.distributions import sample
from lanewise.methods.inventory.normal import Vector

BATCHES = 20
_NETTING = -1


@dataclass(frozen=True)
class Rule:
    """Levels, and how they are applied.

    Attributes:
        orders_counted: the benchmark compares the levels with a position that counts this many
            remanufacturing orders, those due soonest. None is MRRP's time-phased netting.
        safety_lead_time: is added to the remanufacturing lead time that MRRP plans with.
    """

    levels: Levels
    orders_counted: int | None = None
    safety_lead_time: int = 0


@dataclass(frozen=True, eq=False)
class Draws:
    """The random numbers that every rule is run on. The first `warm_up` periods do not count.

    Attributes:
        above_mean: by how much each period's forecast of lead-time demand exceeds the mean.
    """

    demand: Vector
    returns: Vector
    lead_times: NDArray[np.int64]
    warm_up: int
    above_mean: Vector | None = None


def draw(case: Case, periods: int, seed: int | tuple[int, int]) -> Draws:
    random = np.random.default_rng(seed)
    warm_up = 200 + 5 * max(case.production_lead_time, case.remanufacturing_lead_time)
    total = periods + warm_up
    return Draws(
        sample(case.family, case.demand_mean, case.demand_sd**2, total, random),
        sample(case.family, case.returns_mean, case.returns_sd**2, total, random),
        _lead_times(case, total, random),
        warm_up,
    )


def _lead_times(case: Case, periods: int, random: np.random.Generator) -> NDArray[np.int64]:
    """Binomial lead times. One trial is drawn anew each period, so no order overtakes another."""
    mean, variance = case.remanufacturing_lead_time, case.remanufacturing_lead_time_sd**2
    if variance == 0:
        return np.full(periods, mean)
    trials = min(max(round(mean**2 / (mean - variance)), mean + 1), periods)
    outcomes = (random.random(periods + trials) < mean / trials).cumsum()
    return np.asarray(outcomes[trials:] - outcomes[:-trials], np.int64)


@compiled
def _steps(
    demand: Vector,
    returns: Vector,
    lead_times: NDArray[np.int64],
    above_mean: Vector,
    levels: tuple[float, ...],
    means: tuple[float, float],
    making: int,
    remaking: int,
    counted: int,
) -> Vector:
    """Rows: closing net stock, returns kept, produced, remanufactured and scrapped."""
    periods, (demand_mean, returns_mean) = len(demand), means
    cover = (making + 1) * demand_mean
    produce_level, remake_level, scrap_level = (
        levels[0] - cover,
        levels[1] - cover,
        levels[2] - cover,
    )
    record = np.empty((5, periods))
    made, remade = np.zeros(periods + 1), np.zeros(periods + 1)
    unsold, on_hand, arrived = levels[0], 0.0, 0
    for now in range(periods):
        # Net stock as projected for the day on which production released now arrives.
        horizon = making if counted == _NETTING else counted - 1
        due = min(max(now + horizon - remaking + 1, arrived), now)
        shift = above_mean[now] if len(above_mean) else 0.0
        projected = unsold + made[now] + remade[due] - cover - shift
        available = before_remaking = projected
        if counted != _NETTING:
            produce = produce_level - projected - on_hand
        elif remaking <= making:
            available = projected + (making - remaking) * returns_mean
            produce = produce_level - available - on_hand
            made_by_then = made[min(max(now + remaking - making + 1, 0), now)]
            expected = (remaking + 1) * (demand_mean + shift / (making + 1))
            before_remaking = unsold + made_by_then + remade[now] - expected
        else:
            produce = produce_level - projected
            for ahead in range(making + 1, remaking + 1):
                earlier, due = due, min(max(now + ahead - remaking + 1, arrived), now)
                receipts = remade[due] - remade[earlier]
                available = max(available, produce_level) + receipts - demand_mean
            before_remaking = available
        produce = max(produce, 0.0)
        remake = min(on_hand, max(remake_level - before_remaking, 0.0))
        scrap = min(on_hand - remake, max(available + on_hand - scrap_level, 0.0))
        made[now + 1], remade[now + 1] = made[now] + produce, remade[now] + remake
        while arrived <= now and arrived + lead_times[arrived] <= now:
            arrived += 1
        unsold -= demand[now]
        on_hand -= remake + scrap
        record[0, now] = unsold + made[max(now - making + 1, 0)] + remade[arrived]
        record[1, now], record[2, now] = on_hand, produce
        record[3, now], record[4, now] = remake, scrap
        on_hand += returns[now]
    return record


def simulate(case: Case, rule: Rule, draws: Draws, *, is_long: bool = True) -> Vector:
    """The record of `_steps` after the warm-up. A short run is not worth loading compiled code."""
    steps = _steps if is_long else getattr(_steps, "py_func", _steps)
    record: Vector = steps(
        draws.demand,
        draws.returns,
        draws.lead_times,
        np.zeros(0) if draws.above_mean is None else draws.above_mean,
        tuple(map(float, dataclasses.astuple(rule.levels))),
        (float(case.demand_mean), float(case.returns_mean)),
        case.production_lead_time,
        case.remanufacturing_lead_time + rule.safety_lead_time,
        _NETTING if rule.orders_counted is None else rule.orders_counted,
    )
    return record[:, draws.warm_up :]


def simulated_costs(case: Case, rule: Rule, draws: Draws) -> tuple[Costs, Vector]:
    """The average costs, and the relevant cost in each of `BATCHES` stretches of the run."""
    net_stock, kept, _, _, scrapped = simulate(case, rule, draws)
    charged = (
        (case.holding_cost_serviceables, np.maximum(net_stock, 0)),
        (case.backorder_cost, np.maximum(-net_stock, 0)),
        (case.holding_cost_returns, kept),
        (case.recovery_gain, scrapped),
    )
    parts = np.array([rate * amount.reshape(BATCHES, -1).mean(axis=1) for rate, amount in charged])
    return Costs(*parts.mean(axis=1).tolist()), parts.sum(axis=0)


def stock_path(case: Case, levels: Levels, periods: int, seed: int) -> pd.DataFrame:
    """One possible run of MRRP, to look at."""
    record = simulate(case, Rule(levels), draw(case, periods, seed), is_long=False)
    columns = ["net_stock", "returns_stock", "produce", "remanufacture", "dispose"]
    return pd.DataFrame(record.T, columns=columns).assign(period=np.arange(1, periods + 1))
