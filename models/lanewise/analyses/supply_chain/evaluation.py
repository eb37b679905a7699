"""Price and check any plan, today's too. It shares no code with the model or the search."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lanewise.analyses.supply_chain.problem.chain import (
    ONE_SITE,
    SPLIT,
    Chain,
    Flags,
    Floats,
    Limit,
    Plan,
)
from lanewise.analyses.supply_chain.rules import Breach, Kind, Rule
from lanewise.core.wording import listing, number

_TOLERANCE = 1e-6


@dataclass(frozen=True, eq=False)
class Priced:
    """A plan with its figures. Money is discounted.

    Attributes:
        faults: how it fails to add up, or uses what does not exist.
        broken: the broken rules that have no figure: service, sourcing, status.
    """

    plan: Plan
    costs: dict[str, float]
    revenue: float
    co2_tonnes: float
    delivered: Floats  # customer, product, period
    throughput: Floats  # site, period
    lane_load: Floats  # lane, period
    limit_values: list[Floats]  # for each limit, in each of its periods
    breaches: list[Breach]
    broken: list[str]
    faults: list[str]

    @property
    def total_cost(self) -> float:
        return sum(self.costs.values())

    @property
    def net(self) -> float:
        return self.total_cost - self.revenue

    @property
    def is_feasible(self) -> bool:
        return not (self.breaches or self.broken or self.faults)


def above(value: ArrayLike, bound: ArrayLike) -> Flags:
    """By more than a solver's tolerance."""
    value, bound = np.asarray(value), np.asarray(bound)
    return np.asarray(value > bound + _TOLERANCE * (1 + np.minimum(abs(value), abs(bound))))


def gap_of(net: float, bound: float) -> float:
    """As a share of the cost less revenue, which may be negative."""
    slack = net - bound
    return 0.0 if slack <= 1e-7 else slack / abs(net) if net else math.inf


def evaluate(chain: Chain, plan: Plan) -> Priced:
    lanes, flows, first = chain.lanes, plan.flows, chain.site_count
    sent, received = np.zeros((2, len(chain.places), len(chain.products), len(chain.periods)))
    np.add.at(sent, (lanes.origin[flows.lane], flows.product, flows.period), flows.quantity)
    np.add.at(received, (lanes.destination[flows.lane], *flows.cells[1:]), flows.quantity)
    lane_load = np.zeros(lanes.capacity.shape)
    np.add.at(lane_load, (flows.lane, flows.period), flows.quantity * chain.load[flows.product])
    throughput, delivered = np.einsum("spt,p->st", sent[:first], chain.load), received[first:]

    def on_flows(per_unit: Floats) -> Floats:
        return _by_period(chain, plan, per_unit[flows.cells] * flows.quantity)

    co2_tonnes = chain.sites.co2_tonnes @ plan.open
    co2_tonnes += (on_flows(lanes.co2_kg) + (chain.supply.co2_kg * plan.supply).sum((0, 1))) / 1000
    before = np.column_stack([chain.sites.existing, plan.open[:, :-1]])
    undelivered = np.maximum(chain.demand.quantity - delivered, 0)
    by_period = {
        "fixed": chain.sizes.fixed_cost[plan.size] @ plan.open,
        "opening": chain.sizes.opening_cost[plan.size] @ (plan.open & ~before),
        "closing": chain.sites.closing_cost @ (before & ~plan.open),
        "supply": (chain.supply.cost * plan.supply).sum(axis=(0, 1)),
        "handling": chain.sites.handling_cost @ sent[:first].sum(axis=1),
        "transport": on_flows(lanes.freight) + (lanes.fixed_charge * (lane_load > 0)).sum(axis=0),
        "duty": on_flows(lanes.duty),
        "holding": (chain.stock.holding_cost * plan.stock).sum(axis=(0, 1)),
        "shortage": (chain.demand.shortage_cost * undelivered).sum(axis=(0, 1)),
        "carbon": chain.carbon_price * co2_tonnes,
    }
    values = [_value_of(limit, chain, plan) for limit in chain.limits]
    return Priced(
        plan=plan,
        costs={name: float(amounts @ chain.discount) for name, amounts in by_period.items()},
        revenue=float((chain.demand.price * delivered).sum(axis=(0, 1)) @ chain.discount),
        co2_tonnes=float(co2_tonnes.sum()),
        delivered=delivered,
        throughput=throughput,
        lane_load=lane_load,
        limit_values=values,
        breaches=list(_breaches(chain, plan, throughput, lane_load, values, co2_tonnes.sum())),
        broken=list(_broken(chain, plan, delivered)),
        faults=list(_faults(chain, plan, sent, received)),
    )


def _by_period(chain: Chain, plan: Plan, amounts: Floats) -> Floats:
    return np.bincount(plan.flows.period, amounts, len(chain.periods)).astype(float)


def _value_of(limit: Limit, chain: Chain, plan: Plan) -> Floats:
    """NaN for a share of nothing."""
    if limit.measure == "open_sites":
        return np.asarray(plan.open[limit.origins[: chain.site_count]].sum(0), float)[limit.periods]
    flows, periods = plan.flows, len(chain.periods)
    load = flows.quantity * chain.load[flows.product] * limit.products[flows.product]
    too_long = chain.lanes.distance_km[flows.cells] > limit.within_km
    value = _by_period(chain, plan, load * (limit.lanes[flows.lane] & ~too_long))
    whole = np.ones(periods)
    if limit.measure == "flow_share":
        arrives = limit.destinations[chain.lanes.destination[flows.lane]]
        whole = _by_period(chain, plan, load * arrives)
    elif limit.measure == "demand_share":
        demand = chain.demand.quantity[limit.destinations[chain.site_count :]]
        whole = np.einsum("cpt,p->t", demand, chain.load * limit.products)
    return np.asarray(value / np.where(whole > 0, whole, np.nan))[limit.periods]


def _breaches(
    chain: Chain, plan: Plan, throughput: Floats, load: Floats, values: list[Floats], co2: float
) -> Iterator[Breach]:
    sites, supply, stock, lanes = chain.sites, chain.supply, chain.stock, chain.lanes
    stays = plan.open & np.column_stack([plan.open[:, 1:], plan.open[:, -1]])
    checks = {
        Kind.SITE_CAPACITY: (throughput, chain.sizes.capacity[plan.size][:, None]),
        Kind.MIN_THROUGHPUT: (throughput, sites.min_throughput[:, None] * plan.open),
        Kind.STORAGE_CAPACITY: (
            np.einsum("spt,p->st", plan.stock, chain.load), sites.storage_capacity[:, None]
        ),
        Kind.SUPPLY_CAPACITY: (plan.supply, supply.capacity),
        Kind.MIN_QUANTITY: (plan.supply, supply.minimum * supply.offered * plan.open[:, None]),
        Kind.MAX_STOCK: (plan.stock, stock.maximum),
        Kind.MIN_STOCK: (plan.stock, stock.minimum * stays[:, None]),
        Kind.LANE_CAPACITY: (load, lanes.capacity),
        Kind.MIN_FLOW: (load, lanes.min_flow * (load > 0)),
    }  # fmt: skip
    for kind, grids in checks.items():
        value, bound = (a.reshape(-1, len(chain.periods)) for a in np.broadcast_arrays(*grids))
        beyond = above(bound, value) if Rule(kind, 0).is_minimum else above(value, bound)
        for subject, t in np.argwhere(beyond).tolist():
            yield Breach(Rule(kind, subject), t, value[subject, t], bound[subject, t])
    for place, (limit, own) in enumerate(zip(chain.limits, values, strict=True)):
        for t, reached in zip(limit.periods.tolist(), own.tolist(), strict=True):
            if above(limit.low, reached):
                yield Breach(Rule(Kind.LIMIT_MIN, place), t, reached, limit.low)
            if above(reached, limit.high):
                yield Breach(Rule(Kind.LIMIT_MAX, place), t, reached, limit.high)
    if above(co2, chain.carbon_cap_tonnes):
        yield Breach(Rule(Kind.CARBON_CAP, 0), -1, co2, chain.carbon_cap_tonnes)


def falls_short(chain: Chain, delivered: Floats) -> Flags:
    """By customer, whether it gets less than it must."""
    least = chain.demand.quantity * chain.demand.min_share
    return np.asarray(above(least, delivered).any(axis=(1, 2)))


def _broken(chain: Chain, plan: Plan, delivered: Floats) -> Iterator[str]:
    flows, first, names, sites = plan.flows, chain.site_count, chain.names, chain.sites
    if (short := falls_short(chain, delivered)).any():
        yield f"the demand of {listing(names[first:][short], 4)}"
    if len(shut := np.unique(flows.lane[~chain.lanes.allowed[flows.cells]])):
        yield f"the ban on {listing(map(chain.lane_name, shut), 4)}"
    rows = pd.DataFrame({
        "site": chain.lanes.origin[flows.lane],
        "customer": chain.lanes.destination[flows.lane] - first,
        "product": flows.product, "period": flows.period,
        "km": chain.lanes.distance_km[flows.cells],
    }).query("customer >= 0")  # fmt: skip
    customer = rows["customer"].to_numpy()
    if len(far := np.unique(customer[rows["km"] > chain.demand.max_distance_km[customer]])):
        yield f"the longest delivery to {listing(names[first + far], 4)}"
    rule = chain.demand.sourcing[customer]
    rows = rows.assign(product=np.where(rule == ONE_SITE, -1, rows["product"]))[rule != SPLIT]
    sources = rows.drop_duplicates(["customer", "product", "period", "site"])
    if len(split := sources["customer"][sources.duplicated(["customer", "product", "period"])]):
        yield f"single sourcing for {listing(names[first + split.unique()], 4)}"
    wrong = ((plan.open & ~sites.may_open) | (sites.must_open & ~plan.open)).any(axis=1)
    change = np.diff(plan.open.astype(int), axis=1) * np.where(sites.existing, 1, -1)[:, None]
    wrong |= (change > 0).any(axis=1) | (plan.open.any(axis=1) & ~chain.sizes.allowed[plan.size])
    if wrong.any():
        yield f"the status of {listing(names[:first][wrong], 4)}"


def _faults(chain: Chain, plan: Plan, sent: Floats, received: Floats) -> Iterator[str]:
    first, names, products = chain.site_count, chain.names, len(chain.products)
    has, needs = (
        np.einsum("sat,ag->sgt", plan.supply, a) for a in (chain.supply.makes, chain.supply.uses)
    )
    opening = np.concatenate([chain.stock.initial[:, :, None], plan.stock[:, :, :-1]], axis=2)
    has[:, :products] += opening + received[:first]
    needs[:, :products] += plan.stock + sent[:first]
    returned = chain.returns.of(received[first:])
    pairs = (
        (has, needs, 0, "{} has {}{} coming in, but {} going out{}"),
        (returned, sent[first:], first, "{} returns {}{}, but {} are collected{}"),
    )  # fmt: skip
    for left, right, start, words in pairs:
        for place, good, t in np.argwhere(above(left, right) | above(right, left))[:3].tolist():
            of = (
                chain.of(good)
                if good < products
                else f" of {chain.supply.resources[good - products]}"
            )
            one, other = number(left[place, good, t]), number(right[place, good, t])
            yield words.format(names[start + place], one, of, other, chain.during(t))
    demand = chain.demand.quantity
    for c, p, t in np.argwhere(above(received[first:], demand))[:3].tolist():
        got = f"{names[first + c]} gets {number(received[first + c, p, t])}{chain.of(p)}"
        yield f"{got}{chain.during(t)}, but its demand is {number(demand[c, p, t])}"
    if (idle := (above(has + needs, 0).any(axis=1) & ~plan.open).any(axis=1)).any():
        yield f"goods pass through {listing(names[:first][idle], 4)}, which is not open"
    unlisted = ((plan.supply > 0) & ~chain.supply.offered).any(axis=(1, 2))
    if (unlisted := unlisted | ((plan.stock > 0) & ~chain.stock.offered).any(axis=(1, 2))).any():
        yield f"no row lets {listing(names[:first][unlisted], 4)} supply or hold what it does"
