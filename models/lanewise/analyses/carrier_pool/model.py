"""The pool that a cycle time needs, and the cycle time that a pool allows."""

import math
from dataclasses import dataclass

import pandas as pd

from lanewise.analyses.carrier_pool.declaration import STORES, PoolSettings
from lanewise.inputs import Inputs


@dataclass(frozen=True)
class Pool:
    """All stores together. A change of `cycle_days` stretches every store's cycle alike.

    Attributes:
        daily_flow: carriers sent out on a peak day.
        cycle_days: today's cycle, as a mean over those carriers.
        variance_per_day: of the carriers in circulation, for each day of the cycle.
        one_load_each: the carriers on one truck to every store.
    """

    store_count: int
    daily_flow: float
    cycle_days: float
    variance_per_day: float
    kept: float
    one_load_each: float
    safety_factor: float

    def reserve(self, cycle_days: float) -> float:
        return self.safety_factor * math.sqrt(self.variance_per_day * cycle_days)

    def need(self, cycle_days: float) -> int:
        carriers = self.daily_flow * cycle_days + self.kept + self.reserve(cycle_days)
        return math.ceil(round(carriers, 6))

    def longest_cycle_days(self, owned: int) -> float | None:
        """None if nothing circulates, or if storage alone takes the whole pool."""
        free = owned - self.kept
        if free <= 0 or not self.daily_flow:
            return None
        # Need is a quadratic in the root of the cycle time.
        slope = self.reserve(1)
        return (2 * free / (slope + math.sqrt(slope**2 + 4 * self.daily_flow * free))) ** 2


def read_pool(inputs: Inputs[PoolSettings]) -> Pool:
    settings = inputs.settings
    stores, copies = inputs.tables.get("stores"), 1
    if stores is None:
        stores = pd.DataFrame([{name: getattr(settings, name) for name in STORES.names[1:]}])
        copies = settings.store_count
    load = stores["carriers_per_truck"]
    flow = copies * load * stores["trucks_per_day"]
    circulating = flow * stores["cycle_days"]
    cycle_days = circulating.sum() / flow.sum() if flow.any() else stores["cycle_days"].mean()
    return Pool(
        store_count=copies * len(stores),
        daily_flow=float(flow.sum()),
        cycle_days=float(cycle_days),
        variance_per_day=float((load * circulating).sum() / cycle_days),
        kept=float(copies * stores["kept_per_store"].sum()),
        one_load_each=float(copies * load.sum()),
        safety_factor=settings.safety_factor,
    )
