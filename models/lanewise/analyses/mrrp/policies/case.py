"""One item at one site, the three levels that steer it, and what they cost."""

import dataclasses
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, get_type_hints

from lanewise.methods.inventory.distributions import NORMAL, Distribution

RULE_NAMES = {
    "optimal": "Optimum",
    "mrrp_1": "One safety stock (I)",
    "mrrp_2": "Allow for surplus (II)",
    "mrrp_3": "Remanufacture early (III)",
    "current": "Today's levels",
}
BENCHMARK_NAME = "Benchmark"  # stands in for the optimum where none is known
MRRP_SETTINGS = ("mrrp_1", "mrrp_2", "mrrp_3")


@dataclass(frozen=True, kw_only=True)
class Case:
    """Flows and costs are per period, and lead times are whole periods."""

    demand_mean: float
    demand_sd: float
    returns_mean: float
    returns_sd: float
    production_lead_time: int
    remanufacturing_lead_time: int
    remanufacturing_lead_time_sd: float
    production_cost: float
    remanufacturing_cost: float
    disposal_cost: float
    holding_cost_serviceables: float
    holding_cost_returns: float
    backorder_cost: float
    family: int = NORMAL  # of the distribution of demand and returns

    @classmethod
    def of(cls, row: Mapping[str, Any]) -> "Case":
        return cls(**{name: kind(row[name]) for name, kind in _KINDS.items() if name in row})

    def changed(self, **changes: Any) -> "Case":
        return dataclasses.replace(self, **changes)

    def with_equal_lead_times(self) -> "Case":
        return self.changed(
            remanufacturing_lead_time=self.production_lead_time, remanufacturing_lead_time_sd=0.0
        )

    @property
    def has_equal_lead_times(self) -> bool:
        is_same = self.remanufacturing_lead_time == self.production_lead_time
        return is_same and self.remanufacturing_lead_time_sd == 0

    @property
    def recovery_gain(self) -> float:
        """g: what remanufacturing a return saves over scrapping it and producing anew."""
        return round(self.production_cost + self.disposal_cost - self.remanufacturing_cost, 9)

    @property
    def recovers(self) -> bool:
        """Whether there are returns, and remanufacturing them pays."""
        return self.returns_mean > 0 and self.recovery_gain >= 0

    @property
    def piles_up(self) -> bool:
        """Whether returns would grow without end if none were scrapped."""
        return self.returns_mean >= self.demand_mean

    @property
    def net_returns_mean(self) -> float:
        return self.returns_mean - self.demand_mean

    @property
    def net_returns_sd(self) -> float:
        """Zero without returns, since only a negative demand could then make a surplus."""
        return math.hypot(self.demand_sd, self.returns_sd) if self.returns_mean > 0 else 0.0

    @property
    def lead_time_demand(self) -> float:
        """The mean demand until a production order released now has been in stock a period."""
        return (self.production_lead_time + 1) * self.demand_mean

    @property
    def lead_time_demand_sd(self) -> float:
        return self.demand_sd * math.sqrt(self.production_lead_time + 1)

    @property
    def skewed_demand(self) -> Distribution:
        return Distribution(self.family, self.lead_time_demand, self.lead_time_demand_sd**2)

    @property
    def unavoidable_cost(self) -> float:
        """Total cost less relevant cost."""
        remanufacturing = self.remanufacturing_cost * self.returns_mean
        return remanufacturing - self.production_cost * self.net_returns_mean


_KINDS = get_type_hints(Case)


@dataclass(frozen=True)
class Levels:
    """S ≤ M ≤ D. `dispose_above` is infinite if nothing is ever scrapped."""

    produce_up_to: float
    remanufacture_up_to: float
    dispose_above: float

    def shifted(self, amount: float) -> "Levels":
        return Levels(*(level + amount for level in dataclasses.astuple(self)))


@dataclass(frozen=True)
class Costs:
    """The parts of the relevant cost per period."""

    holding_serviceables: float
    backorders: float
    holding_returns: float
    disposal: float

    @property
    def relevant(self) -> float:
        return self.holding_serviceables + self.backorders + self.holding_returns + self.disposal


def excess(cost: float, best: float) -> float:
    """How far `cost` is above `best`, as a share; NaN where that has no meaning."""
    if abs(cost - best) <= 1e-9 * max(abs(best), 1):
        return 0.0
    return cost / best - 1 if best > 1e-9 else math.nan
