"""The levels of the three MRRP settings (Gotzel and Inderfurth, Table 1)."""

import math

from lanewise.analyses.mrrp.policies.case import Case, Levels
from lanewise.methods.inventory.distributions import NEGATIVE_BINOMIAL, NORMAL, Distribution
from lanewise.methods.inventory.normal import expected_excess, quantile


def stock_for(chance: float, deviation: float) -> float:
    """The safety stock that suffices with this chance; infinite from a chance of 1."""
    return math.inf if chance >= 1 else deviation * float(quantile(chance))


def level_for(case: Case, chance: float, deviation: float) -> float:
    """The level that covers the lead time's demand with this chance."""
    if case.family == NORMAL or chance >= 1:
        return case.lead_time_demand + stock_for(chance, deviation)
    level = float(Distribution(case.family, case.lead_time_demand, deviation**2).quantile(chance))
    return math.ceil(level - 1e-9) if case.family == NEGATIVE_BINOMIAL else level


def base_stock(case: Case) -> float:
    """The best level to produce up to, were there no returns."""
    return level_for(case, service_level(case), case.lead_time_demand_sd)


def service_level(case: Case) -> float:
    return case.backorder_cost / (case.backorder_cost + case.holding_cost_serviceables)


def periods_worth_keeping(case: Case) -> float:
    """τ: for how many periods holding a return costs less than remanufacturing it gains."""
    holding = min(case.holding_cost_returns, case.holding_cost_serviceables)
    if holding == 0:
        return math.inf
    periods = math.floor(case.recovery_gain / holding * (1 + 1e-7))  # 0.3 / 0.1 must give 3
    return max(periods - case.production_lead_time + case.remanufacturing_lead_time, 0)


def mrrp_levels(case: Case) -> dict[str, Levels]:
    """The levels of `mrrp_1`, `mrrp_2` and `mrrp_3`, for a case that `recovers`."""
    unseen_returns = max(case.production_lead_time - case.remanufacturing_lead_time, 0)
    deviation = math.hypot(
        case.lead_time_demand_sd,
        case.returns_sd * math.sqrt(unseen_returns),
        case.returns_mean * case.remanufacturing_lead_time_sd,
    )
    base = level_for(case, service_level(case), deviation)
    lowered = base - _surplus(case, 1)
    periods = periods_worth_keeping(case)
    plain_limit = raised_limit = math.inf
    if math.isfinite(periods):
        plain_limit = base + max(-periods * case.net_returns_mean, 0)
        raised_limit = plain_limit + _surplus(case, periods)
    added_holding = max(case.holding_cost_serviceables - case.holding_cost_returns, 0)
    chance = case.backorder_cost / (case.backorder_cost + added_holding)
    earlier = level_for(case, chance, deviation)
    return {
        "mrrp_1": Levels(base, base, plain_limit),
        "mrrp_2": Levels(lowered, base, raised_limit),
        "mrrp_3": Levels(lowered, min(earlier, raised_limit), raised_limit),
    }


def _surplus(case: Case, periods: float) -> float:
    """By how much returns exceed demand. Skewed demand is never negative, which caps that."""
    deviation = math.sqrt(periods) * case.net_returns_sd
    surplus = float(expected_excess(periods * case.net_returns_mean, deviation))
    if case.family == NORMAL:
        return surplus
    surplus = min(surplus, periods * case.returns_mean)
    return round(surplus) if case.family == NEGATIVE_BINOMIAL else surplus


def buffers(case: Case) -> dict[str, tuple[Levels, int]]:
    """Three guards against a random remanufacturing lead time: levels and safety lead time."""
    stocked = mrrp_levels(case)["mrrp_3"]
    steady = mrrp_levels(case.changed(remanufacturing_lead_time_sd=0.0))["mrrp_3"]
    safety_stock = stocked.produce_up_to - case.lead_time_demand

    def in_periods(stock: float) -> int:
        return max(math.floor(stock / case.returns_mean + 0.5), 0)

    return {
        "Safety stock": (stocked, 0),
        "Safety lead time": (stocked.shifted(-safety_stock), in_periods(safety_stock)),
        "Both": (steady, in_periods(stocked.produce_up_to - steady.produce_up_to)),
    }
