"""How the flows become columns of the matrix.

A flow between sites is a column in units. One to or from a customer is a share of that customer's
demand or returns, so that these columns are alike whatever the customer's size. Where a customer
must get everything from one site over one lane, a single whole column stands for all its products.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from lanewise.analyses.supply_chain.problem.bounds import Bounds
from lanewise.analyses.supply_chain.problem.chain import (
    ONE_SITE,
    SPLIT,
    Chain,
    Flags,
    Floats,
    Indices,
)


@dataclass(frozen=True, eq=False)
class FlowColumns:
    """Customer rows, the demands and then the returns, say what the shares add up to."""

    units: Any  # sparse, flow by column: the units that a column's value of 1 stands for
    upper: Floats
    whole: Flags
    owner: Indices  # site × periods + period: the site that must be open
    row: Indices  # its customer row, or -1 between sites
    choice: Indices  # equal for columns among which one site must still be chosen, or -1
    demand_row: Indices  # by customer, product and period; -1 without demand
    return_row: Indices

    @property
    def demand_rows(self) -> int:
        return int(self.demand_row.max()) + 1

    @property
    def rows(self) -> int:
        return max(self.demand_rows, int(self.return_row.max()) + 1)


def flow_columns(chain: Chain, bounds: Bounds) -> FlowColumns:
    flows, lanes, demand, first = bounds.flows, chain.lanes, chain.demand, chain.site_count
    origin, destination = lanes.origin[flows.lane], lanes.destination[flows.lane]
    is_delivery, is_return = destination >= first, origin >= first
    at = np.maximum(np.maximum(origin, destination) - first, 0), flows.product, flows.period

    cells = np.arange(demand.quantity.size).reshape(demand.quantity.shape)
    together = (demand.sourcing == ONE_SITE)[:, None, None]
    chooses = np.where(together, cells[:, :1], cells)
    is_firm = (demand.min_share == 1) | (demand.quantity == 0)
    is_firm = np.where(together, is_firm.all(axis=1, keepdims=True), is_firm)
    all_or_nothing = (
        is_firm & ((demand.sourcing != SPLIT) & ~_has_rival_modes(chain))[:, None, None]
    )
    demand_row, return_row = np.full((2, *cells.shape), -1)
    wanted = demand.quantity > 0
    _, demand_row[wanted], products = np.unique(
        np.where(all_or_nothing, chooses, cells)[wanted], return_inverse=True, return_counts=True
    )
    return_row[bounds.returned > 0] = len(products) + np.arange((bounds.returned > 0).sum())

    row = np.select([is_delivery, is_return], [demand_row[at], return_row[at]], -1)
    # Flows between sites come first, and then each customer row's columns in one run.
    key = np.where(row < 0, -1 - np.arange(len(row)), row * len(lanes.origin) + flows.lane)
    _, sample, column, size = np.unique(
        key, return_index=True, return_inverse=True, return_counts=True
    )
    amount = np.select([is_delivery, is_return], [demand.quantity[at], bounds.returned[at]], 1.0)
    units = sparse.csc_array((amount, (np.arange(len(row)), column)), (len(row), len(sample)))
    complete = ~is_delivery[sample] | (size == products[np.clip(row[sample], 0, len(products) - 1)])
    sample = sample[complete]
    whole = (is_delivery & all_or_nothing[at])[sample]
    must_choose = (is_delivery & (demand.sourcing[at[0]] != SPLIT))[sample] & ~whole
    return FlowColumns(
        units=units[:, complete],
        upper=np.where(row < 0, flows.quantity, 1.0)[sample],
        whole=whole,
        owner=(np.where(is_return, destination, origin) * len(chain.periods) + flows.period)[
            sample
        ],
        row=row[sample],
        choice=np.where(must_choose, chooses[at][sample], -1),
        demand_row=demand_row,
        return_row=return_row,
    )


def _has_rival_modes(chain: Chain) -> Flags:
    """By customer, whether some site reaches it over several lanes."""
    lanes, places = chain.lanes, len(chain.places)
    pairs, counts = np.unique(lanes.origin * places + lanes.destination, return_counts=True)
    return np.isin(np.arange(chain.site_count, places), pairs[counts > 1] % places)
