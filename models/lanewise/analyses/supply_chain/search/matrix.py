"""The model of `model.py` as sparse matrices, which take a second to build where it takes minutes.

Each of the planner's limits is a row of its own, so that it can be priced, eased or dropped.
"""

import dataclasses
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import sparse

from lanewise.analyses.supply_chain.problem.bounds import bounds_of
from lanewise.analyses.supply_chain.problem.chain import Chain, Flags, Floats, Flows, Indices, Plan
from lanewise.analyses.supply_chain.rules import Kind
from lanewise.analyses.supply_chain.search.columns import flow_columns
from lanewise.solver.highs import Program

Matrix = Any  # a SciPy sparse array


def entries(rows: ArrayLike, columns: ArrayLike, values: ArrayLike, *shape: int) -> Matrix:
    rows, columns, values = (a.ravel() for a in np.broadcast_arrays(rows, columns, values))
    return sparse.csr_array((values.astype(float), (rows, columns)), shape)


def scaled(factors: ArrayLike, matrix: Matrix) -> Matrix:
    return sparse.diags_array(np.asarray(factors, float).ravel()) @ matrix


class Formulation:
    """Columns are the flows, then the blocks named in `_add_columns`.

    Attributes:
        rules: the rows that are the planner's limits, with their kind, subject and period.
        size, open, flow, throughput: matrices that turn a solution into these quantities.
    """

    def __init__(self, chain: Chain, given: Floats | None = None) -> None:
        """`given` is what arrives from outside the plan, by site, good and period; or leaves."""
        self.chain, self.bounds = chain, bounds_of(chain, given)
        self.columns = flow_columns(chain, self.bounds)
        self.periods = len(chain.periods)
        self._rows: list[tuple[Matrix, Floats, Floats]] = []
        self._rules: list[pd.DataFrame] = []
        self.is_optional = (chain.sites.may_open & ~chain.sites.must_open).ravel()
        lower, upper, whole = self._add_columns()
        self.site_rows = self._sites()
        self.balance_rows = self._balances(given)
        self.customer_rows = self._customers()
        self._capacities()
        self._supply_and_stock()
        self._supply_over_all_periods()
        self._lanes()
        self._sourcing()
        self._limits()
        costs, offset = self._objective()
        matrices, row_lower, row_upper = zip(*self._rows, strict=True)
        self.program = Program(
            costs, sparse.vstack(matrices, "csr").tocsc(), np.concatenate(row_lower),
            np.concatenate(row_upper), lower, upper, whole, offset,
        )  # fmt: skip
        self.rules = pd.concat(self._rules, ignore_index=True)
        self._rows.clear()

    def _add_columns(self) -> tuple[Floats, Floats, Flags]:
        chain, flows, columns = self.chain, self.bounds.flows, self.columns
        may_open, lanes = chain.sites.may_open, chain.lanes
        self.activities = np.nonzero(chain.supply.offered & may_open[:, None])
        self.stocks = np.nonzero(chain.stock.offered & may_open[:, None])
        is_switched = ((lanes.fixed_charge > 0) | (lanes.min_flow > 0))[flows.lane, flows.period]
        self.switched = np.unique((flows.lane * self.periods + flows.period)[is_switched])
        chosen = np.flatnonzero(columns.choice >= 0)
        pair = columns.choice[chosen] * may_open.size + columns.owner[chosen]
        self.sources, source = np.unique(pair, return_inverse=True)
        least, wanted = np.zeros(columns.demand_rows), columns.demand_row >= 0
        least[columns.demand_row[wanted]] = chain.demand.min_share[wanted]
        blocks: dict[str, tuple[Any, Any, Any]] = {
            "flow": (0, columns.upper, columns.whole),
            "size": (0, (chain.sizes.allowed[:, None] & may_open[chain.sizes.site]).ravel(), True),
            "served": (least, np.ones(len(least)), False),
            "supply": (0, self.bounds.activity[self.activities[1:]], False),
            "stock": (0, self.bounds.product[self.stocks[1:]], False),
            "used": (0, np.ones(len(self.switched)), True),
            "source": (0, np.ones(len(self.sources)), True),
        }
        ends = np.cumsum([0, *(len(block[1]) for block in blocks.values())])
        self.at = {name: np.arange(ends[n], ends[n + 1]) for n, name in enumerate(blocks)}
        self.width = int(ends[-1])
        self.source_of = np.full(len(columns.row), -1)
        self.source_of[chosen] = self.at["source"][source]
        self.size, self.flow = self._pick("size"), columns.units.tocsr() @ self._pick("flow")
        self.size_owner = (
            chain.sizes.site[:, None] * self.periods + np.arange(self.periods)
        ).ravel()
        self.open = self._sum(self.size_owner, may_open.size) @ self.size
        self.load = scaled(chain.load[flows.product], self.flow)
        sender = lanes.origin[flows.lane] * self.periods + flows.period
        self.throughput = self._sum(sender, may_open.size) @ self.load
        sides = zip(*(np.broadcast_arrays(*block) for block in blocks.values()), strict=True)
        lower, upper, whole = map(np.concatenate, sides)
        return lower.astype(float), upper.astype(float), whole

    def _pick(self, block: str) -> Matrix:
        own = self.at[block]
        return entries(np.arange(len(own)), own, 1, len(own), self.width)

    @staticmethod
    def _sum(groups: Indices, count: int, weights: ArrayLike = 1) -> Matrix:
        """Adds up entries by group, leaving out those whose group is not one of `count`."""
        kept = np.flatnonzero((groups >= 0) & (groups < count))
        weights = np.broadcast_to(weights, len(groups))
        return entries(groups[kept], kept, weights[kept], count, len(groups))

    def _add(
        self,
        matrix: Matrix,
        lower: ArrayLike = -np.inf,
        upper: ArrayLike = np.inf,
        where: ArrayLike = True,
        rule: tuple[Kind, ArrayLike, ArrayLike] | None = None,
    ) -> Indices:
        def each(values: ArrayLike) -> Any:
            return np.broadcast_to(np.ravel(values), matrix.shape[0])

        kept, start = np.flatnonzero(each(where)), sum(len(rows[1]) for rows in self._rows)
        self._rows.append((matrix.tocsr()[kept], each(lower)[kept] + 0.0, each(upper)[kept] + 0.0))
        rows = start + np.arange(len(kept))
        if rule is not None:
            about = {"subject": each(rule[1])[kept], "period": each(rule[2])[kept]}
            self._rules.append(pd.DataFrame({"row": rows, "kind": int(rule[0]), **about}))
        return rows

    def _by_period(self, kind: Kind, cells: Indices) -> tuple[Kind, Indices, Indices]:
        return kind, cells // self.periods, cells % self.periods

    def _sites(self) -> Indices:
        sites = self.chain.sites
        status = self._add(self.open, sites.must_open, 1)
        later = np.flatnonzero(self.size_owner % self.periods)
        sign = np.where(sites.existing[self.size_owner[later] // self.periods], 1, -1)
        change = scaled(sign, self.size[later] - self.size[later - 1])
        return np.append(status, self._add(change, upper=0))

    def _balances(self, given: Floats | None) -> Indices:
        chain, flows, supply = self.chain, self.bounds.flows, self.chain.supply
        shape = len(chain.places), supply.uses.shape[1], self.periods
        count = chain.site_count * shape[1] * shape[2]

        def pool(*cell: Indices) -> Indices:
            return np.asarray(np.ravel_multi_index(cell, shape))

        start, end = (
            self._sum(pool(ends[flows.lane], *flows.cells[1:]), count)
            for ends in (chain.lanes.origin, chain.lanes.destination)
        )
        (site, activity, period), held = self.activities, pool(*self.stocks)
        yields = sparse.csr_array(supply.makes - supply.uses)[activity].tocoo()
        made = pool(site[yields.row], yields.col, period[yields.row])
        kept = self._sum(np.where(self.stocks[2] + 1 < self.periods, held + 1, -1), count)
        balance = (end - start) @ self.flow + (kept - self._sum(held, count)) @ self._pick("stock")
        balance += entries(made, self.at["supply"][yields.row], yields.data, count, self.width)
        initial = np.zeros((chain.site_count, *shape[1:]))
        initial[:, : len(chain.products), 0] = chain.stock.initial
        initial += 0 if given is None else given
        is_needed = (np.diff(balance.indptr) > 0) | (initial.ravel() != 0)
        # What a site sends to other sites; `strengthened` ties its deliveries to it one by one.
        inner = scaled(chain.lanes.destination[flows.lane] < chain.site_count, self.flow)
        sent, (site, good, period) = start @ inner, np.unravel_index(np.arange(count), shape)
        sent.eliminate_zeros()
        most = self.bounds.product[np.minimum(good, len(chain.products) - 1), period]
        owner = site * self.periods + period
        linked = (np.diff(sent.indptr) > 0) & self.is_optional[owner]
        self._add(sent - scaled(most, self.open[owner]), upper=0, where=linked)
        return self._add(balance, -initial, -initial, is_needed)

    def _customers(self) -> Indices:
        chain, columns, returns = self.chain, self.columns, self.chain.returns
        count, served, flow = columns.rows, self.at["served"], self._pick("flow")
        rows = self._sum(columns.row, count) @ flow
        rows -= entries(np.arange(len(served)), served, 1, count, self.width)
        for sold, back, rate, delay in zip(*dataclasses.astuple(returns), strict=True):
            c, t = np.nonzero(chain.demand.quantity[:, sold, : max(self.periods - delay, 0)] * rate)
            share = (
                rate * chain.demand.quantity[c, sold, t] / self.bounds.returned[c, back, t + delay]
            )
            at = columns.return_row[c, back, t + delay], served[columns.demand_row[c, sold, t]]
            rows -= entries(*at, share, count, self.width)
        owned = self._sum(np.where(columns.row >= 0, columns.owner, -1), self.open.shape[0]) @ flow
        self._add(owned - scaled(owned.sum(axis=1), self.open), upper=0, where=self.is_optional)
        return self._add(rows, 0, 0)

    def _capacities(self) -> None:
        chain, count = self.chain, self.open.shape[0]
        cells, capacity = np.arange(count), np.repeat(chain.sizes.capacity, self.periods)
        most = self.throughput[:, self.at["flow"]] @ self.columns.upper
        most = np.minimum(most, np.tile(chain.load @ self.bounds.product, chain.site_count))
        self.capacity = np.minimum(capacity, 1.05 * most[self.size_owner])
        is_limited = np.bincount(self.size_owner, capacity < most[self.size_owner], count) > 0
        room = self._sum(self.size_owner, count, self.capacity) @ self.size
        rule = self._by_period(Kind.SITE_CAPACITY, cells)
        self.capacity_rows = self._add(self.throughput - room, upper=0, where=is_limited, rule=rule)
        least = np.repeat(chain.sites.min_throughput, self.periods)
        rule = self._by_period(Kind.MIN_THROUGHPUT, cells)
        self._add(self.throughput - scaled(least, self.open), 0, where=least > 0, rule=rule)
        site, product, period = self.stocks
        stored = self._sum(site * self.periods + period, count, chain.load[product])
        room = np.repeat(chain.sites.storage_capacity, self.periods)
        rule = self._by_period(Kind.STORAGE_CAPACITY, cells)
        self._add(stored @ self._pick("stock"), upper=room, where=room < np.inf, rule=rule)

    def _supply_and_stock(self) -> None:
        chain, supply, stock = self.chain, self.chain.supply, self.chain.stock
        for block, cells, most, top, least, kinds in (
            ("supply", self.activities, self.bounds.activity, supply.capacity, supply.minimum,
             (Kind.SUPPLY_CAPACITY, Kind.MIN_QUANTITY)),
            ("stock", self.stocks, self.bounds.product, stock.maximum, stock.minimum,
             (Kind.MAX_STOCK, Kind.MIN_STOCK)),
        ):  # fmt: skip
            (site, item, period), amount = cells, self._pick(block)
            owner, subject = site * self.periods + period, site * len(most) + item
            most, top, least = most[item, period], top[cells], least[cells]
            is_open = self.open[owner]
            self._add(amount - scaled(most, is_open), upper=0, where=self.is_optional[owner])
            within = amount - scaled(np.minimum(top, most), is_open)
            self._add(within, upper=0, where=top < most, rule=(kinds[0], subject, period))
            if block == "stock":
                is_open = self.open[
                    owner + (chain.sites.existing[site] & (period + 1 < self.periods))
                ]
            enough = amount - scaled(least, is_open)
            self._add(enough, 0, where=least > 0, rule=(kinds[1], subject, period))

    def _supply_over_all_periods(self) -> None:
        """With stock, a big-M already covers the whole horizon, so it binds the sum as well."""
        chain, (site, activity, _) = self.chain, self.activities
        pairs, pair = np.unique(site * len(chain.activities) + activity, return_inverse=True)
        site, activity = np.divmod(pairs, len(chain.activities))
        ever = site * self.periods + np.where(chain.sites.existing[site], 0, self.periods - 1)
        total = self._sum(pair, len(pairs)) @ self._pick("supply")
        most = scaled(self.bounds.activity[activity, 0], self.open[ever])
        self._add(total - most, upper=0, where=self.is_optional[ever] & chain.stock.offered.any())

    def _lanes(self) -> None:
        lanes, flows = self.chain.lanes, self.bounds.flows
        capacity, cell = lanes.capacity.ravel(), flows.lane * self.periods + flows.period
        cells = np.union1d(self.switched, cell[capacity[cell] < np.inf])
        lane_of_flow = np.where(np.isin(cell, cells), np.searchsorted(cells, cell), -1)
        load = self._sum(lane_of_flow, len(cells)) @ self.load
        self.switched_load = load[np.searchsorted(cells, self.switched)]
        most = load[:, self.at["flow"]] @ self.columns.upper
        used = self._sum(np.searchsorted(cells, self.switched), len(cells)) @ self._pick("used")
        is_switched, top = np.isin(cells, self.switched), np.minimum(capacity[cells], most)
        self._add(load - scaled(most, used), upper=0, where=is_switched)
        rule = self._by_period(Kind.LANE_CAPACITY, cells)
        self._add(load - scaled(top, used), upper=top * ~is_switched, where=top < most, rule=rule)
        least, rule = lanes.min_flow.ravel()[cells], self._by_period(Kind.MIN_FLOW, cells)
        self._add(load - scaled(least, used), 0, where=least > 0, rule=rule)

    def _sourcing(self) -> None:
        source, count = self._pick("source"), len(self.sources)
        first = self.width - count
        self.sourced = self._sum(self.source_of - first, count) @ self._pick("flow")
        self._add(self.sourced - scaled(self.sourced.sum(axis=1), source), upper=0)
        self.choices = self.sources // self.open.shape[0]
        choices, choice = np.unique(self.choices, return_inverse=True)
        self._add(self._sum(choice, len(choices)) @ source, upper=1)

    def _limits(self) -> None:
        chain, flows, lanes = self.chain, self.bounds.flows, self.chain.lanes
        for place, limit in enumerate(chain.limits):
            of_products, whole = limit.products[flows.product], np.ones(self.periods)
            near = ~(lanes.distance_km[flows.cells] > limit.within_km)
            counts = np.where(of_products & limit.lanes[flows.lane] & near, flows.period, -1)
            counted = self._sum(counts, self.periods) @ self.load
            total = sparse.csr_array((self.periods, self.width))
            if limit.measure == "open_sites":
                sites = limit.origins[: chain.site_count, None]
                periods = np.where(sites, np.arange(self.periods), -1).ravel()
                counted = self._sum(periods, self.periods) @ self.open
            elif limit.measure == "flow_share":
                arrives = of_products & limit.destinations[lanes.destination[flows.lane]]
                total = self._sum(np.where(arrives, flows.period, -1), self.periods) @ self.load
                whole = 0 * whole
            elif limit.measure == "demand_share":
                demand = chain.demand.quantity[limit.destinations[chain.site_count :]]
                whole = np.einsum("cpt,p->t", demand, chain.load * limit.products)
            periods = np.arange(self.periods)
            applies = np.isin(periods, limit.periods)
            if (low := limit.low) > 0:
                rule = Kind.LIMIT_MIN, place, periods
                self._add(counted - low * total, low * whole, where=applies, rule=rule)
            if (high := limit.high) >= 0:
                rule = Kind.LIMIT_MAX, place, periods
                self._add(counted - high * total, upper=high * whole, where=applies, rule=rule)
        self.co2_tonnes = self._emitted(np.ones(self.periods))
        cap, emitted = chain.carbon_cap_tonnes, sparse.csr_array(self.co2_tonnes[None])
        self._add(emitted, upper=cap, where=cap < np.inf, rule=(Kind.CARBON_CAP, 0, -1))

    def _emitted(self, weight: Floats) -> Floats:
        chain, flows = self.chain, self.bounds.flows
        tonnes = self.flow.T @ (chain.lanes.co2_kg[flows.cells] * weight[flows.period] / 1000)
        tonnes += self.open.T @ np.outer(chain.sites.co2_tonnes, weight).ravel()
        tonnes[self.at["supply"]] = (chain.supply.co2_kg * weight)[self.activities] / 1000
        return np.asarray(tonnes)

    def _objective(self) -> tuple[Floats, float]:
        chain, flows, lanes = self.chain, self.bounds.flows, self.chain.lanes
        sites, sizes, demand, discount = chain.sites, chain.sizes, chain.demand, chain.discount
        handling = np.append(sites.handling_cost, np.zeros(len(demand.quantity)))
        per_unit = lanes.freight[flows.cells] + lanes.duty[flows.cells]
        per_unit += handling[lanes.origin[flows.lane]]
        self.unit_cost_ceiling = float(per_unit.max(initial=0) + chain.supply.cost.max(initial=0))
        costs = self.flow.T @ (per_unit * discount[flows.period])
        # A one-off cost on a change is a cost on the state, less that of the next period.
        fading = discount - np.append(discount[1:], 0)
        one_off = np.where(
            sites.existing[sizes.site], -sites.closing_cost[sizes.site], sizes.opening_cost
        )
        costs[self.at["size"]] = (
            np.outer(sizes.fixed_cost, discount) + np.outer(one_off, fading)
        ).ravel()
        worth, wanted = demand.quantity * discount, self.columns.demand_row >= 0
        gains = ((demand.price + demand.shortage_cost) * worth)[wanted]
        costs[self.at["served"]] = -np.bincount(self.columns.demand_row[wanted], gains)
        costs[self.at["supply"]] = (chain.supply.cost * discount)[self.activities]
        costs[self.at["stock"]] = (chain.stock.holding_cost * discount)[self.stocks]
        costs[self.at["used"]] = (lanes.fixed_charge * discount).ravel()[self.switched]
        offset = (demand.shortage_cost * worth).sum() + sites.closing_cost @ sites.existing
        return costs + chain.carbon_price * self._emitted(discount), float(offset)

    def strengthened(self, program: Program) -> Program:
        """With each customer column tied to its own site, or to its choice of source."""
        columns = self.columns
        tied = (columns.row >= 0) & (program.upper[self.at["flow"]] > 0)
        flow, source = self._pick("flow"), self._pick("source")
        by_site = np.flatnonzero(tied & self.is_optional[columns.owner] & (self.source_of < 0))
        by_source = np.flatnonzero(tied & (self.source_of >= 0))
        chosen = self.source_of[by_source] - (self.width - len(self.sources))
        offered = np.unique(chosen)
        rows = sparse.vstack([
            flow[by_site] - self.open[columns.owner[by_site]],
            flow[by_source] - source[chosen],
            source[offered] - self.open[self.sources[offered] % self.open.shape[0]],
        ])  # fmt: skip
        return dataclasses.replace(
            program,
            matrix=sparse.vstack([program.matrix, rows], "csc"),
            row_lower=np.append(program.row_lower, np.full(rows.shape[0], -np.inf)),
            row_upper=np.append(program.row_upper, np.zeros(rows.shape[0])),
        )

    def plan(self, values: Floats) -> Plan:
        chain, values = self.chain, values[: self.width]
        values = np.where(np.asarray(self.program.whole), np.round(values), values)
        supply, stock = np.zeros(chain.supply.offered.shape), np.zeros(chain.stock.offered.shape)
        supply[self.activities], stock[self.stocks] = (
            values[self.at["supply"]],
            values[self.at["stock"]],
        )
        sizes = values[self.at["size"]].reshape(-1, self.periods) > 0.5
        return Plan.of(
            chain, sizes, Flows(*self.bounds.flows.cells, self.flow @ values), supply, stock
        )

    def values(self, plan: Plan) -> Floats:
        """A plan's flows, and the whole columns that go with them."""
        shape, values = self.chain.lanes.freight.shape, np.zeros(self.width)
        known = np.ravel_multi_index(self.bounds.flows.cells, shape)
        quantity = np.zeros(len(known))
        _, there, own = np.intersect1d(
            known, np.ravel_multi_index(plan.flows.cells, shape), True, return_indices=True
        )
        quantity[there] = plan.flows.quantity[own]
        units = self.columns.units
        values[self.at["flow"]] = (units > 0).T @ quantity / units.sum(axis=0)
        sizes = np.zeros((len(self.chain.sizes.site), self.periods))
        sizes[plan.size] = plan.open
        values[self.at["size"]] = sizes.ravel()
        values[self.at["used"]] = self.switched_load @ values > 0
        values[self.at["source"]] = self.sourced @ values > 0
        return np.where(np.asarray(self.program.whole), np.round(values), values)
