"""A supply chain as arrays, and a plan for it.

Places are the sites followed by the customers. Activities are buying each product, running each
recipe and drawing on each resource, in that order. Goods are the products, then the resources.
An absent limit is infinite, and money is not yet discounted.
"""

import dataclasses
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]

SPLIT, ONE_SITE, ONE_SITE_PER_PRODUCT = range(3)

_DUST = 1e-8


@dataclass(frozen=True, eq=False)
class Sites:
    may_open: Flags  # site, period
    must_open: Flags  # site, period
    existing: Flags
    closing_cost: Floats
    min_throughput: Floats
    storage_capacity: Floats
    handling_cost: Floats
    co2_tonnes: Floats


@dataclass(frozen=True, eq=False)
class Sizes:
    """Ordered by site. A site without sizes has one, whose name is None."""

    site: Indices
    name: list[str | None]
    capacity: Floats
    fixed_cost: Floats
    opening_cost: Floats
    allowed: Flags


@dataclass(frozen=True, eq=False)
class Demand:
    """By customer, product and period, unless noted."""

    quantity: Floats
    min_share: Floats
    price: Floats
    shortage_cost: Floats
    has_prices: bool
    sourcing: Indices  # by customer
    max_distance_km: Floats  # by customer


@dataclass(frozen=True, eq=False)
class Returns:
    """One entry for each product that comes back."""

    product: Indices
    returns_as: Indices
    rate: Floats
    delay: Indices

    def of(self, delivered: Floats) -> Floats:
        """What appears at each customer, by product and period."""
        returned, periods = np.zeros(delivered.shape), delivered.shape[2]
        for sold, back, rate, delay in zip(*dataclasses.astuple(self), strict=True):
            returned[:, back, delay:] += rate * delivered[:, sold, : max(periods - delay, 0)]
        return returned


@dataclass(frozen=True, eq=False)
class Lanes:
    """A lane is an origin, a destination and a mode."""

    origin: Indices
    destination: Indices
    mode: NDArray[np.object_]
    # By lane, product and period, for one unit. These may be read-only views.
    freight: Floats  # NaN where no rate is found
    duty: Floats
    co2_kg: Floats
    distance_km: Floats
    allowed: Flags  # priced, and not shut
    shipment_kg: Floats  # at which the rate card prices it, or 0
    priced_by: Indices  # the row of the lanes table, counted from 0, or -1
    measured: Flags  # by lane: its distance comes from the positions
    # By lane and period, for all products together.
    capacity: Floats
    min_flow: Floats
    fixed_charge: Floats


@dataclass(frozen=True, eq=False)
class Supply:
    """By site, activity and period, unless noted."""

    recipes: list[str]
    resources: list[str]
    uses: Floats  # activity, good
    makes: Floats  # activity, good
    offered: Flags
    capacity: Floats
    minimum: Floats
    cost: Floats
    co2_kg: Floats


@dataclass(frozen=True, eq=False)
class Stock:
    """By site, product and period, unless noted."""

    offered: Flags
    holding_cost: Floats
    initial: Floats  # site, product
    minimum: Floats
    maximum: Floats


@dataclass(frozen=True, eq=False)
class Limit:
    """One row of the limits table. `low` and `high` are NaN where blank."""

    name: str
    measure: str
    origins: Flags  # by place
    destinations: Flags  # by place
    lanes: Flags
    products: Flags
    periods: Indices
    within_km: float
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class Flows:
    lane: Indices
    product: Indices
    period: Indices
    quantity: Floats

    @property
    def cells(self) -> tuple[Indices, Indices, Indices]:
        return self.lane, self.product, self.period


@dataclass(frozen=True, eq=False)
class Chain:
    places: pd.DataFrame  # id, group and position
    products: list[str]
    periods: list[str]
    load: Floats  # what a unit of each product counts in the capacity unit
    capacity_unit: str
    sites: Sites
    sizes: Sizes
    demand: Demand
    returns: Returns
    lanes: Lanes
    supply: Supply
    stock: Stock
    limits: tuple[Limit, ...]
    discount: Floats  # by period
    carbon_price: float
    carbon_cap_tonnes: float

    @property
    def site_count(self) -> int:
        return len(self.sites.existing)

    @property
    def names(self) -> NDArray[np.object_]:
        return np.asarray(self.places["id"], object)

    @property
    def activities(self) -> list[str]:
        return [*self.products, *self.supply.recipes, *self.supply.resources]

    def lane_name(self, lane: int) -> str:
        ids, lanes = self.places["id"], self.lanes
        by = f" by {lanes.mode[lane]}" if lanes.mode[lane] else ""
        return f"{ids.iat[lanes.origin[lane]]} to {ids.iat[lanes.destination[lane]]}{by}"

    def during(self, period: int) -> str:
        """How a sentence names a period: " in May", " in period 2", or nothing for a lone one."""
        label = self.periods[period]
        if len(self.periods) == 1:
            return ""
        return f" in period {label}" if label.isdigit() and len(label) < 4 else f" in {label}"

    def of(self, product: int) -> str:
        """ " of pumps", or nothing for a lone unnamed product."""
        return "" if self.products == ["1"] else f" of {self.products[product]}"

    def changed(self, **parts: Any) -> "Chain":
        """A what-if. A dictionary changes fields of the part that it is given for."""
        for name, change in parts.items():
            if isinstance(change, dict):
                parts[name] = dataclasses.replace(getattr(self, name), **change)
        return dataclasses.replace(self, **parts)


@dataclass(frozen=True, eq=False)
class Plan:
    open: Flags  # site, period
    size: Indices  # by site, among all sizes
    flows: Flows
    supply: Floats  # site, activity, period
    stock: Floats  # site, product, period

    @classmethod
    def of(cls, chain: Chain, sizes: Flags, flows: Flows, supply: Floats, stock: Floats) -> "Plan":
        """From which size is open in which period, and amounts that may hold a solver's dust."""
        is_open = np.zeros_like(chain.sites.may_open)
        np.logical_or.at(is_open, chain.sizes.site, sizes)
        size = np.searchsorted(chain.sizes.site, np.arange(chain.site_count))
        size[chain.sizes.site[sizes.any(axis=1)]] = np.flatnonzero(sizes.any(axis=1))
        dust = _DUST * min(1, chain.demand.quantity.max())
        moved = flows.quantity > dust
        flows = Flows(*(values[moved] for values in dataclasses.astuple(flows)))
        return cls(is_open, size, flows, *(np.where(a > dust, a, 0) for a in (supply, stock)))


@dataclass(frozen=True, eq=False)
class Design:
    """Which sites are open when, and in which size: -1 where that is left to choose."""

    name: str
    open: Flags
    size: Indices

    def imposed_on(self, chain: Chain) -> Chain:
        wanted = self.size[chain.sizes.site]
        return chain.changed(
            sites={"may_open": self.open, "must_open": self.open},
            sizes={"allowed": (wanted < 0) | (wanted == np.arange(len(wanted)))},
        )
