"""A network study as arrays, and a plan for it. Matrices have a row per site."""

import dataclasses
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Sizes:
    """The sizes in which sites can be built, ordered by site. Every site has at least one."""

    site: Indices
    name: NDArray[np.object_]
    capacity: Floats
    fixed_cost: Floats

    @property
    def starts(self) -> Indices:
        """Where each site's sizes begin, and where the last end."""
        return np.searchsorted(self.site, np.arange(self.site[-1] + 2))


@dataclass(frozen=True, eq=False)
class Supply:
    """The plants. A line is one product made at one plant."""

    plants: pd.DataFrame
    products: tuple[str | None, ...]
    demand: Floats  # by customer and product
    line_plant: Indices
    line_product: Indices
    cost: Floats  # of making a unit and bringing it, by site and line; infinite without a lane
    co2_tonnes: Floats  # likewise
    distance_km: Floats  # likewise
    limited: Flags  # by limit and line: which lines share each output limit
    limit: Floats


@dataclass(frozen=True, eq=False)
class Case:
    """Everything that prices a plan or rules one out, for one year.

    Attributes:
        transport: the freight for a customer's whole demand; infinite where there is no lane.
        usable: lanes that exist and that no lock rules out.
        capacity_use: what a whole customer takes of a site; one row if that is alike for all.
        stock_rate: safety stock costs this times the root of a site's load.
        excluded: sets of open sites that are not wanted again.
        all_places: False if the candidates are only some of the customers' places.
    """

    customers: pd.DataFrame
    sites: pd.DataFrame
    demand: Floats
    transport: Floats
    distance_km: Floats
    usable: Flags
    capacity_use: Floats
    lane_charge: Floats | None
    max_share: Floats | None
    sizes: Sizes
    min_throughput: Floats
    handling_cost: Floats
    existing: Flags
    opening_cost: Floats
    closing_cost: Floats
    stock_rate: float
    supply: Supply | None
    site_co2_tonnes: Floats
    co2_tonnes_per_unit_km: float
    carbon_price: float
    must_open: Flags
    may_open: Flags
    fewest_sites: int
    most_sites: int
    single_source: bool
    max_distance_km: float
    service_distance_km: float
    service_share: float
    greenfield: bool
    all_places: bool
    excluded: tuple[Flags, ...] = ()

    @property
    def capacity(self) -> Floats:
        """Each site's capacity in its largest size."""
        return np.maximum.reduceat(self.sizes.capacity, self.sizes.starts[:-1])

    @property
    def lacks_distances(self) -> bool:
        return bool((np.isnan(self.distance_km) & self.usable).any())

    def use(self, site: Indices, customer: Indices) -> Floats:
        return self.capacity_use[site % len(self.capacity_use), customer]

    def with_site_count(self, fewest: int, most: int) -> "Case":
        return dataclasses.replace(self, fewest_sites=fewest, most_sites=most)


@dataclass(frozen=True, eq=False)
class Plan:
    """The open sites, and for each lane in use its share of the customer's demand."""

    open: Flags
    site: Indices
    customer: Indices
    share: Floats

    @classmethod
    def whole(cls, is_open: Flags, site: Indices) -> "Plan":
        """The plan that serves each customer from one site."""
        return cls(is_open, site, np.arange(len(site)), np.ones(len(site)))
