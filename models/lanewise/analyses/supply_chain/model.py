"""The supply chain as one mixed-integer program, after Geoffrion and Graves (1974)."""

# Pyomo's decorators carry no types.
# mypy: disable-error-code="untyped-decorator"

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
import pyomo.environ as pyo

from lanewise.analyses.supply_chain.problem import Problem
from lanewise.analyses.supply_chain.problem.bounds import Bounds, bounds_of
from lanewise.analyses.supply_chain.problem.chain import (
    ONE_SITE,
    SPLIT,
    Chain,
    Flags,
    Flows,
    Limit,
    Plan,
)
from lanewise.core.findings import InvalidInput, setting_finding

MOST_FLOWS = 300_000

Index = tuple[Any, ...]


def build_model(problem: Problem) -> pyo.ConcreteModel:
    return ChainModel(problem.chain).model


def _cells(chosen: Flags) -> list[Index]:
    return [tuple(cell) for cell in np.argwhere(chosen).tolist()]


def _kept(rule: Any) -> Any:
    """A rule over nothing is true or false before any solve."""
    if isinstance(rule, bool | np.bool_):
        return pyo.Constraint.Skip if rule else pyo.Constraint.Infeasible
    return rule


class ChainModel:
    """Sites s, sizes o, customers c, lanes k, products p, goods g, activities a and periods t
    are counted from 0, in the order of the planner's tables.
    """

    def __init__(self, chain: Chain) -> None:
        self.chain, self.bounds = chain, bounds_of(chain)
        flows, lanes = self.bounds.flows, chain.lanes
        if len(flows.lane) > MOST_FLOWS:
            problem = f"The plain model has {len(flows.lane):,} flows; the limit is {MOST_FLOWS:,}."
            remedy = "Use the automatic method, or merge customers, products or periods."
            raise InvalidInput(setting_finding("method", problem, remedy))
        cells = zip(*(axis.tolist() for axis in flows.cells), strict=True)
        self.most: dict[Index, float] = dict(zip(cells, flows.quantity.tolist(), strict=True))
        self.leaving, self.arriving, self.on_lane = (
            defaultdict[Index, list[Index]](list) for _ in range(3)
        )
        for k, p, t in self.most:
            self.leaving[int(lanes.origin[k]), p, t].append((k, p, t))
            self.arriving[int(lanes.destination[k]), p, t].append((k, p, t))
            self.on_lane[k, t].append((k, p, t))
        self.model = pyo.ConcreteModel("Supply chain")
        self._decisions(self.model, self.bounds)
        self._sites(self.model)
        self._goods(self.model, self.bounds)
        self._customers(self.model, self.bounds)
        self._lanes(self.model)
        self._sourcing(self.model)
        self._limits(self.model)
        self._objective(self.model)

    def _flow(self, cells: list[Index]) -> Any:
        return sum(self.model.flow[cell] for cell in cells)

    def _load(self, cells: list[Index]) -> Any:
        return sum(self.chain.load[cell[1]] * self.model.flow[cell] for cell in cells)

    def _sizes(self, s: int) -> list[int]:
        return [int(o) for o in np.flatnonzero(self.chain.sizes.site == s)]

    def _decisions(self, m: Any, bounds: Bounds) -> None:
        chain, demand, lanes = self.chain, self.chain.demand, self.chain.lanes
        m.SITES, m.SIZES = (
            pyo.RangeSet(0, n - 1) for n in (chain.site_count, len(chain.sizes.site))
        )
        m.PRODUCTS, m.PERIODS = (
            pyo.RangeSet(0, len(n) - 1) for n in (chain.products, chain.periods)
        )
        m.FLOWS = pyo.Set(dimen=3, initialize=list(self.most))
        m.ACTIVITIES = pyo.Set(dimen=3, initialize=_cells(chain.supply.offered))
        m.STOCKS = pyo.Set(dimen=3, initialize=_cells(chain.stock.offered))
        m.DEMANDS = pyo.Set(dimen=3, initialize=_cells(demand.quantity > 0))
        switched = (lanes.fixed_charge > 0) | (lanes.min_flow > 0)
        m.SWITCHED = pyo.Set(dimen=2, initialize=[cell for cell in self.on_lane if switched[cell]])

        m.size = pyo.Var(m.SIZES, m.PERIODS, domain=pyo.Binary,
                         bounds=lambda _, o, t: (0, int(chain.sizes.allowed[o])),
                         doc="Whether a site is open in a size and period")  # fmt: skip
        m.flow = pyo.Var(m.FLOWS, bounds=lambda _, *cell: (0, self.most[cell]),
                         doc="Units of a product on a lane in a period")  # fmt: skip
        m.supply = pyo.Var(m.ACTIVITIES, bounds=lambda _, s, a, t: (0, bounds.activity[a, t]),
                           doc="Units bought, recipes run or hours drawn")  # fmt: skip
        m.stock = pyo.Var(m.STOCKS, bounds=lambda _, s, p, t: (0, bounds.product[p, t]),
                          doc="Units in stock at the end of a period")  # fmt: skip
        least = demand.min_share * demand.quantity
        m.delivered = pyo.Var(m.DEMANDS, bounds=lambda _, *at: (least[at], demand.quantity[at]),
                              doc="Units delivered: the least share or more")  # fmt: skip
        m.used = pyo.Var(m.SWITCHED, domain=pyo.Binary,
                         doc="Whether a lane with a charge or a minimum is used")  # fmt: skip

        @m.Expression(m.SITES, m.PERIODS)
        def open(m: Any, s: int, t: int) -> Any:
            return sum(m.size[o, t] for o in self._sizes(s))

        @m.Expression(m.SITES, m.PERIODS)
        def throughput(m: Any, s: int, t: int) -> Any:
            return sum(self._load(self.leaving.get((s, p, t), [])) for p in m.PRODUCTS)

    def _sites(self, m: Any) -> None:
        sites, sizes, stock = self.chain.sites, self.chain.sizes, self.chain.stock

        @m.Constraint(m.SITES, m.PERIODS, doc="A site has one size at most, and keeps its status")
        def status(m: Any, s: int, t: int) -> Any:
            return int(sites.must_open[s, t]), m.open[s, t], int(sites.may_open[s, t])

        @m.Constraint(
            m.SIZES, m.PERIODS, doc="A site closes once or opens once, and keeps its size"
        )
        def no_way_back(m: Any, o: int, t: int) -> Any:
            if t == 0:
                return pyo.Constraint.Skip
            now, before = m.size[o, t], m.size[o, t - 1]
            return now <= before if sites.existing[sizes.site[o]] else now >= before

        @m.Constraint(m.SITES, m.PERIODS, doc="What leaves a site fits the capacity of its size")
        def site_capacity(m: Any, s: int, t: int) -> Any:
            own = self._sizes(s)
            if np.isinf(sizes.capacity[own]).all():
                return pyo.Constraint.Skip
            cells = (cell for p in m.PRODUCTS for cell in self.leaving.get((s, p, t), []))
            most = sum(self.chain.load[cell[1]] * self.most[cell] for cell in cells)
            return _kept(
                m.throughput[s, t] <= sum(min(sizes.capacity[o], most) * m.size[o, t] for o in own)
            )

        @m.Constraint(m.SITES, m.PERIODS, doc="An open site handles its minimum")
        def min_throughput(m: Any, s: int, t: int) -> Any:
            if not sites.min_throughput[s]:
                return pyo.Constraint.Skip
            return m.throughput[s, t] >= sites.min_throughput[s] * m.open[s, t]

        @m.Constraint(m.SITES, m.PERIODS, doc="Stock fits the site's storage")
        def storage_capacity(m: Any, s: int, t: int) -> Any:
            held = [p for p in m.PRODUCTS if stock.offered[s, p, t]]
            if not held or np.isinf(sites.storage_capacity[s]):
                return pyo.Constraint.Skip
            load = sum(self.chain.load[p] * m.stock[s, p, t] for p in held)
            return load <= sites.storage_capacity[s]

    def _goods(self, m: Any, bounds: Bounds) -> None:
        chain, supply, stock = self.chain, self.chain.supply, self.chain.stock
        m.GOODS = pyo.RangeSet(0, supply.uses.shape[1] - 1)
        yields = supply.makes - supply.uses

        @m.Constraint(m.SITES, m.GOODS, m.PERIODS, doc="At each site, what comes in goes out")
        def balance(m: Any, s: int, g: int, t: int) -> Any:
            own = np.flatnonzero(supply.offered[s, :, t] & (yields[:, g] != 0)).tolist()
            made = sum(yields[a, g] * m.supply[s, a, t] for a in own)
            before, after = (m.stock[s, g, u] if (s, g, u) in m.STOCKS else 0 for u in (t - 1, t))
            if t == 0 and g in m.PRODUCTS:
                before = float(stock.initial[s, g])
            arrives, leaves = (
                self._flow(w.get((s, g, t), [])) for w in (self.arriving, self.leaving)
            )
            return _kept(before + made + arrives == leaves + after)

        @m.Constraint(m.ACTIVITIES, doc="Only an open site buys and makes, within its capacity")
        def supply_capacity(m: Any, s: int, a: int, t: int) -> Any:
            most = min(supply.capacity[s, a, t], bounds.activity[a, t])
            return m.supply[s, a, t] <= most * m.open[s, t]

        @m.Constraint(m.ACTIVITIES, doc="An open site buys and makes its minimum")
        def min_quantity(m: Any, s: int, a: int, t: int) -> Any:
            least = supply.minimum[s, a, t]
            return m.supply[s, a, t] >= least * m.open[s, t] if least else pyo.Constraint.Skip

        @m.Constraint(m.STOCKS, doc="Only an open site holds stock, up to its maximum")
        def max_stock(m: Any, s: int, p: int, t: int) -> Any:
            most = min(stock.maximum[s, p, t], bounds.product[p, t])
            return m.stock[s, p, t] <= most * m.open[s, t]

        @m.Constraint(m.STOCKS, doc="A site keeps its least stock, unless it is about to close")
        def min_stock(m: Any, s: int, p: int, t: int) -> Any:
            if not stock.minimum[s, p, t]:
                return pyo.Constraint.Skip
            then = t + 1 if chain.sites.existing[s] and t + 1 in m.PERIODS else t
            return m.stock[s, p, t] >= stock.minimum[s, p, t] * m.open[s, then]

    def _customers(self, m: Any, bounds: Bounds) -> None:
        first, returns = self.chain.site_count, self.chain.returns
        m.RETURNS = pyo.Set(dimen=3, initialize=_cells(bounds.returned > 0))

        @m.Constraint(m.DEMANDS, doc="What is delivered arrives over lanes")
        def delivery(m: Any, c: int, p: int, t: int) -> Any:
            return self._flow(self.arriving.get((first + c, p, t), [])) == m.delivered[c, p, t]

        @m.Constraint(m.RETURNS, doc="All that comes back from a delivery is collected")
        def collection(m: Any, c: int, p: int, t: int) -> Any:
            sold = zip(
                returns.product, returns.returns_as, returns.rate, returns.delay, strict=True
            )
            back = sum(
                rate * m.delivered[c, product, t - delay]
                for product, returns_as, rate, delay in sold
                if returns_as == p and (c, product, t - delay) in m.DEMANDS
            )
            return self._flow(self.leaving.get((first + c, p, t), [])) == back

    def _lanes(self, m: Any) -> None:
        lanes = self.chain.lanes
        m.LANES = pyo.Set(dimen=2, initialize=list(self.on_lane))

        @m.Constraint(m.FLOWS, doc="Only an open site ships, or takes returns")
        def open_to_ship(m: Any, k: int, p: int, t: int) -> Any:
            s = lanes.origin[k] if lanes.origin[k] in m.SITES else lanes.destination[k]
            if self.chain.sites.must_open[s, t]:
                return pyo.Constraint.Skip
            return m.flow[k, p, t] <= self.most[k, p, t] * m.open[s, t]

        @m.Constraint(m.LANES, doc="A lane carries at most its capacity, and only if it is used")
        def lane_capacity(m: Any, k: int, t: int) -> Any:
            load, capacity = self._load(self.on_lane[k, t]), lanes.capacity[k, t]
            if (k, t) not in m.SWITCHED:
                return load <= capacity if np.isfinite(capacity) else pyo.Constraint.Skip
            most = sum(self.chain.load[cell[1]] * self.most[cell] for cell in self.on_lane[k, t])
            return load <= min(capacity, most) * m.used[k, t]

        @m.Constraint(m.SWITCHED, doc="A lane that is used carries its minimum")
        def min_flow(m: Any, k: int, t: int) -> Any:
            if not lanes.min_flow[k, t]:
                return pyo.Constraint.Skip
            return self._load(self.on_lane[k, t]) >= lanes.min_flow[k, t] * m.used[k, t]

    def _sourcing(self, m: Any) -> None:
        """A source is chosen for a customer, a period, and one product or all (-1)."""
        chain, self.source_of = self.chain, dict[Index, Index]()
        for k, p, t in self.most:
            c = int(chain.lanes.destination[k]) - chain.site_count
            if c >= 0 and (rule := chain.demand.sourcing[c]) != SPLIT:
                choice = c, -1 if rule == ONE_SITE else p, t
                self.source_of[k, p, t] = int(chain.lanes.origin[k]), *choice
        sources = defaultdict[Index, set[Index]](set)
        for source in self.source_of.values():
            sources[source[1:]].add(source)
        m.SOURCED = pyo.Set(dimen=3, initialize=list(self.source_of))
        m.CHOICES = pyo.Set(dimen=3, initialize=list(sources))
        m.SOURCES = pyo.Set(dimen=4, initialize=list(dict.fromkeys(self.source_of.values())))
        m.source = pyo.Var(
            m.SOURCES, domain=pyo.Binary, doc="Whether a site is a customer's source"
        )

        @m.Constraint(m.CHOICES, doc="A single-sourced customer has one source")
        def one_source(m: Any, *choice: int) -> Any:
            return sum(m.source[source] for source in sorted(sources[choice])) <= 1

        @m.Constraint(m.SOURCED, doc="Only its source delivers to such a customer")
        def from_source(m: Any, *cell: int) -> Any:
            return m.flow[cell] <= self.most[cell] * m.source[self.source_of[cell]]

    def _measured(self, limit: Limit, t: int) -> tuple[Any, Any]:
        """What a limit counts, and what that is a share of."""
        chain, m = self.chain, self.model
        if limit.measure == "open_sites":
            return sum(m.open[s, t] for s in m.SITES if limit.origins[s]), 1
        into = [
            (k, p, u)
            for k, p, u in self.most
            if u == t and limit.products[p] and limit.destinations[chain.lanes.destination[k]]
        ]
        near = [cell for cell in into if not chain.lanes.distance_km[cell] > limit.within_km]
        counted = self._load([cell for cell in near if limit.lanes[cell[0]]])
        if limit.measure == "demand_share":
            demand = chain.demand.quantity[limit.destinations[chain.site_count :], :, t]
            return counted, float((demand * chain.load)[:, limit.products].sum())
        return counted, self._load(into) if limit.measure == "flow_share" else 1

    def _limits(self, m: Any) -> None:
        chain = self.chain
        measured = {
            (n, int(t)): self._measured(limit, t)
            for n, limit in enumerate(chain.limits)
            for t in limit.periods
        }
        m.LIMITS = pyo.Set(dimen=2, initialize=list(measured))

        @m.Constraint(m.LIMITS, doc="Each limit's minimum")
        def at_least(m: Any, n: int, t: int) -> Any:
            (counted, whole), low = measured[n, t], chain.limits[n].low
            return _kept(counted >= low * whole) if low > 0 else pyo.Constraint.Skip

        @m.Constraint(m.LIMITS, doc="Each limit's maximum")
        def at_most(m: Any, n: int, t: int) -> Any:
            (counted, whole), high = measured[n, t], chain.limits[n].high
            return _kept(counted <= high * whole) if high >= 0 else pyo.Constraint.Skip

        @m.Expression(m.PERIODS)
        def co2_tonnes(m: Any, t: int) -> Any:
            kg = sum(chain.lanes.co2_kg[at] * m.flow[at] for at in m.FLOWS if at[2] == t)
            kg += sum(chain.supply.co2_kg[at] * m.supply[at] for at in m.ACTIVITIES if at[2] == t)
            return kg / 1000 + sum(chain.sites.co2_tonnes[s] * m.open[s, t] for s in m.SITES)

        if np.isfinite(chain.carbon_cap_tonnes):
            emitted = sum(m.co2_tonnes[t] for t in m.PERIODS)
            m.carbon_cap = pyo.Constraint(
                expr=emitted <= chain.carbon_cap_tonnes, doc="The cap on CO2"
            )

    def _money(self, m: Any) -> Iterator[tuple[int, Any]]:
        """Each term of cost less revenue, with its period."""
        chain, sites, sizes, demand = (
            self.chain,
            self.chain.sites,
            self.chain.sizes,
            self.chain.demand,
        )
        for t in m.PERIODS:
            yield t, chain.carbon_price * m.co2_tonnes[t]
            for o in m.SIZES:
                yield t, sizes.fixed_cost[o] * m.size[o, t]
                if not sites.existing[sizes.site[o]]:
                    yield t, sizes.opening_cost[o] * (m.size[o, t] - (m.size[o, t - 1] if t else 0))
            for s in np.flatnonzero(sites.existing).tolist():
                yield t, sites.closing_cost[s] * ((m.open[s, t - 1] if t else 1) - m.open[s, t])
        handling = np.append(sites.handling_cost, np.zeros(len(demand.quantity)))
        for at in m.FLOWS:
            unit_cost = chain.lanes.freight[at] + chain.lanes.duty[at]
            yield at[2], (unit_cost + handling[chain.lanes.origin[at[0]]]) * m.flow[at]
        yield from ((at[1], chain.lanes.fixed_charge[at] * m.used[at]) for at in m.SWITCHED)
        yield from ((at[2], chain.supply.cost[at] * m.supply[at]) for at in m.ACTIVITIES)
        yield from ((at[2], chain.stock.holding_cost[at] * m.stock[at]) for at in m.STOCKS)
        for at in m.DEMANDS:
            lost = demand.quantity[at] - m.delivered[at]
            yield at[2], demand.shortage_cost[at] * lost - demand.price[at] * m.delivered[at]

    def _objective(self, m: Any) -> None:
        net = sum(self.chain.discount[t] * amount for t, amount in self._money(m))
        m.net_cost = pyo.Objective(expr=net, doc="The lowest discounted cost, less revenue")

    def plan(self) -> Plan:
        """What the variables hold, without what seeps past a closed switch within tolerance."""
        chain, m, flows = self.chain, self.model, self.bounds.flows
        size = np.array([[m.size[o, t].value for t in m.PERIODS] for o in m.SIZES])
        quantity = np.array([m.flow[cell].value for cell in self.most], float)
        for place, (k, p, t) in enumerate(self.most):
            unused = (k, t) in m.SWITCHED and not m.used[k, t].value
            if unused or ((k, p, t) in m.SOURCED and not m.source[self.source_of[k, p, t]].value):
                quantity[place] = 0
        supply, stock = np.zeros(chain.supply.offered.shape), np.zeros(chain.stock.offered.shape)
        for amounts, variable in ((supply, m.supply), (stock, m.stock)):
            for cell in variable:
                amounts[cell] = variable[cell].value
        return Plan.of(chain, size > 0.5, Flows(*flows.cells, quantity), supply, stock)
