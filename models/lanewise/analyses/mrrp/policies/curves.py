"""The exact cost of the three settings against the optimum, as one factor varies."""

import dataclasses
import functools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lanewise.analyses.mrrp.policies.case import MRRP_SETTINGS, Case, excess
from lanewise.analyses.mrrp.policies.exact import exact_rules
from lanewise.analyses.mrrp.policies.rules import service_level
from lanewise.methods.inventory.distributions import NORMAL

POINTS = 25
_NEGLIGIBLE = 1e-4  # of the cost; with less scrapping, cost is too flat to show a best level


@dataclass(frozen=True)
class Factor:
    """A ratio of a case: how to read it, how to set it, and its usual range."""

    label: str
    low: float
    high: float
    read: Callable[[Case], float]
    change: Callable[[Case, float], Case]


def _ratio(part: float, whole: float) -> float:
    return part / whole if whole > 0 else 0.0


def _with_return_fraction(case: Case, fraction: float) -> Case:
    """Returns keep their relative swing, or take that of demand if there are none yet."""
    swing = case.demand_sd / case.demand_mean
    if case.returns_mean > 0:
        swing = case.returns_sd / case.returns_mean
    mean = fraction * case.demand_mean
    return case.changed(returns_mean=mean, returns_sd=swing * mean)


# fmt: off
FACTORS = {
    "return_fraction": Factor(
        "Returns as a share of demand", 0, 1.2,
        lambda case: case.returns_mean / case.demand_mean, _with_return_fraction),
    "holding_cost_ratio": Factor(
        "Holding a return against a finished unit", 0.04, 1,
        lambda case: case.holding_cost_returns / case.holding_cost_serviceables,
        lambda case, x: case.changed(holding_cost_returns=x * case.holding_cost_serviceables)),
    "service_level": Factor(
        "Service level that the costs imply", 0.5, 0.99, service_level,
        lambda case, x: case.changed(backorder_cost=case.holding_cost_serviceables * x / (1 - x))),
    "remanufacturing_cost_ratio": Factor(
        "Remanufacturing cost against new plus scrap", 0, 1,
        lambda case: _ratio(case.remanufacturing_cost, case.production_cost + case.disposal_cost),
        lambda case, x: case.changed(
            remanufacturing_cost=x * (case.production_cost + case.disposal_cost))),
    "demand_variability": Factor(
        "Swing in demand against its mean", 0.01, 0.4,
        lambda case: case.demand_sd / case.demand_mean,
        lambda case, x: case.changed(demand_sd=x * case.demand_mean)),
    "return_variability": Factor(
        "Swing in returns against their mean", 0, 0.4,
        lambda case: _ratio(case.returns_sd, case.returns_mean),
        lambda case, x: case.changed(returns_sd=x * case.returns_mean)),
}
# fmt: on


@functools.lru_cache(maxsize=32)
def cost_curve(case: Case, name: str) -> pd.DataFrame:
    """A row per value of the factor, for equal lead times and normal demand. Read only."""
    factor, case = FACTORS[name], case.with_equal_lead_times().changed(family=NORMAL)
    now = factor.read(case)
    rows = []
    for value in np.linspace(min(factor.low, now), max(factor.high, now), POINTS).round(12):
        varied = factor.change(case, float(value))
        if varied.holding_cost_returns == 0 and varied.piles_up and varied.recovers:
            continue
        rules = exact_rules(varied)
        levels, best = rules["optimal"]
        if varied.recovery_gain > 0 and best.disposal < _NEGLIGIBLE * best.relevant:
            levels = dataclasses.replace(levels, dispose_above=np.nan)
        rows.append(
            {"factor": factor.label, "value": value, "relevant_cost": best.relevant}
            | {rule: excess(rules[rule][1].relevant, best.relevant) for rule in MRRP_SETTINGS}
            | dataclasses.asdict(levels)
        )
    return pd.DataFrame(rows).replace(np.inf, np.nan)
