"""Value a split: a standing order with a slow cheap source, topped up from a fast dear one.

This is the tailored base-surge policy of Allon and Van Mieghem, "Global Dual Sourcing: Tailored
Base-Surge Allocation to Near- and Offshore Production" (2010), here with order quantities. Demand
less the standing order is taken as Brownian motion. Net stock is then the fast source's reorder
point, plus a uniform part of each source's lot, plus an exponential surplus that the standing
order leaves in slow weeks, less the net demand of the fast lead time.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import log_ndtr

from lanewise.analyses.response_time.evaluation import Terms, components, late_per_order
from lanewise.analyses.response_time.offers import with_quantities
from lanewise.methods.inventory.distributions import NORMAL
from lanewise.methods.inventory.normal import Vector, below, density, loss

MOST_ITEMS = 500
_SHARES = np.array([0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95])
_BY_VOLUME = ("Purchase", "Ordering", "Cycle stock", "Pipeline", "Carbon", "Credit", "Switching")


@dataclass(frozen=True, eq=False)
class Split:
    """Two sources, each with its own part of the demand as `weekly_demand`."""

    slow: Terms
    fast: Terms

    @property
    def surplus(self) -> Vector:
        return self.fast.weekly_demand_sd**2 / (2 * self.fast.weekly_demand)

    @property
    def spread(self) -> Vector:
        return np.hypot(self.fast.spread, self.slow.weekly_demand * self.slow.lead_time_sd_weeks)

    def late_share(self, safety_stock: Vector) -> Vector:
        """The chance that net stock is negative."""
        spread, surplus = self.spread, self.surplus
        slow, fast = self.slow.order_quantity, self.fast.order_quantity

        def second_order_loss(level: Vector) -> Vector:
            """Of a normal value less an exponential one."""
            k, ratio = level / spread, spread / surplus
            above = below(-k) - np.exp(k * ratio + ratio**2 / 2 + log_ndtr(-k - ratio))
            normal = ((k**2 + 1) * below(-k) - k * density(k)) / 2
            return np.asarray(spread**2 * normal - surplus * (spread * loss(k) - surplus * above))

        corners = ((0, 1), (slow, -1), (fast, -1), (slow + fast, 1))
        total = sum(sign * second_order_loss(safety_stock + lots) for lots, sign in corners)
        return np.asarray(total / (slow * fast))

    def safety_stock(self, late_share: Vector) -> Vector:
        """Of the fast source, by bisection."""
        high = 8 * self.spread
        low = -high - self.slow.order_quantity - self.fast.order_quantity - 3 * self.surplus
        for _ in range(24):
            middle = (low + high) / 2
            is_short = self.late_share(middle) > late_share
            low, high = np.where(is_short, middle, low), np.where(is_short, high, middle)
        return high

    def annual_cost(self, safety_stock: Vector, late_share: Vector) -> Vector:
        """Stock beyond the lots is valued at the two sources' average unit cost."""
        both = (self.slow, self.fast)
        parts = [components(terms, np.zeros_like(safety_stock)) for terms in both]
        demand = self.slow.annual_demand + self.fast.annual_demand
        holding = sum(terms.holding_cost * terms.annual_demand for terms in both) / demand
        return np.asarray(
            sum(own[name] for own in parts for name in _BY_VOLUME if name in own)
            + holding * (safety_stock + self.surplus)
            + self.fast.shortage_cost * late_share * demand
        )


def splits(options: pd.DataFrame, settings: Mapping[str, Any]) -> pd.DataFrame:
    """The best split of each item that has one, against its cheapest single source.

    Both meet the same share of demand from stock. A standing order suits only steady demand.
    """
    if options["is_today"].all():
        return pd.DataFrame()
    best, slow, fast = _pairs(options)
    if best.empty:
        return pd.DataFrame()
    single = Terms.of(best, settings)
    late = late_per_order(single, best["safety_factor"].to_numpy()) / single.order_quantity
    rows, share = np.repeat(np.arange(len(best)), len(_SHARES)), np.tile(_SHARES, len(best))
    slow, fast = (
        _with_share(source.iloc[rows], part, settings["weeks_per_year"])
        for source, part in ((slow, share), (fast, 1 - share))
    )
    split, late = (
        Split(Terms.of(slow, settings), Terms.of(fast, settings)),
        late[rows].clip(1e-7, 0.5),
    )
    safety_stock = split.safety_stock(late)
    cost = split.annual_cost(safety_stock, late)
    columns = {
        "item": slow["item"],
        "slow_source": slow["option"],
        "fast_source": fast["option"],
        "slow_share": share,
        "slow_quantity": slow["order_quantity"],
        "weeks_between": slow["order_quantity"] / slow["weekly_demand"],
        "fast_quantity": fast["order_quantity"],
        "annual_cost": cost,
        "single_source": best["option"].iloc[rows],
        "saving": best["annual_cost"].to_numpy()[rows] - cost,
    }
    table = pd.DataFrame({name: np.asarray(values) for name, values in columns.items()})
    return table.sort_values("saving", ascending=False, kind="stable").drop_duplicates("item")


def _pairs(options: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """By item: the cheapest option, that with the lowest landed cost, and the best faster one."""
    is_steady = (options["family"] == NORMAL) & (options["error_square"] == 0)
    steady = options[is_steady & (options["weekly_demand_sd"] > 0)].sort_values("annual_cost")
    slow = steady.loc[steady.groupby("today")["unit_cost"].idxmin()].set_index("today")
    slower = steady["today"].map(slow["lead_time_weeks"])
    faster = steady[steady["lead_time_weeks"].between(0, slower, inclusive="neither")]
    fast = faster.drop_duplicates("today").tail(MOST_ITEMS).set_index("today")
    best = steady.drop_duplicates("today").set_index("today")
    return best.loc[fast.index], slow.loc[fast.index], fast


def _with_share(options: pd.DataFrame, share: Vector, weeks_per_year: float) -> pd.DataFrame:
    """Each source's lot is sized anew for its part of the demand."""
    scaled = {name: options[name] * share for name in ("weekly_demand", "usual_quantity")}
    return with_quantities(options.assign(**scaled).reset_index(drop=True), weeks_per_year)
