"""What each customer costs: costs follow the goods, at the average of each site's pool."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from lanewise.analyses.supply_chain.evaluation import Priced
from lanewise.analyses.supply_chain.problem.chain import Chain, Floats, Indices


def cost_to_serve(chain: Chain, priced: Priced) -> Floats:
    """By customer and product, over all periods.

    A pool is one good at one site in one period. Its volume times its unit cost equals what
    enters it, valued at the unit costs of the pools that it comes from, plus what is added on
    the way. Returns and recipes make loops, so this is a linear system.
    """
    plan, flows, supply, first = priced.plan, priced.plan.flows, chain.supply, chain.site_count
    shape = len(chain.places), supply.uses.shape[1], len(chain.periods)
    volume, added = np.zeros((2, *shape))
    passed: list[tuple[Indices, Indices, Floats]] = []

    def pool(*cell: Indices) -> Indices:
        return np.asarray(np.ravel_multi_index(cell, shape))

    origin, destination = (
        ends[flows.lane] for ends in (chain.lanes.origin, chain.lanes.destination)
    )
    shipping = _shipping(chain, priced)
    start, end = (pool(place, flows.product, flows.period) for place in (origin, destination))
    inner, delivery = destination < first, destination >= first
    np.add.at(volume.reshape(-1), end[inner], flows.quantity[inner])
    np.add.at(added.reshape(-1), end[inner], shipping[inner])
    passed.append((end[inner], start[inner], flows.quantity[inner]))  # returns start at zero

    products = len(chain.products)
    volume[:first, :products, 0] += chain.stock.initial
    volume[:first, :products, 1:] += plan.stock[:, :, :-1]
    holding = chain.stock.holding_cost * plan.stock * chain.discount
    added[:first, :products, 1:] += holding[:, :, :-1]
    site, product, period = np.nonzero(plan.stock[:, :, :-1])
    held = plan.stock[site, product, period]
    passed.append((pool(site, product, period + 1), pool(site, product, period), held))

    shares = supply.makes / np.maximum(supply.makes.sum(axis=1, keepdims=True), 1e-300)
    spent = (supply.cost + chain.carbon_price * supply.co2_kg / 1000) * plan.supply * chain.discount
    volume[:first] += np.einsum("sat,ag->sgt", plan.supply, supply.makes)
    added[:first] += np.einsum("sat,ag->sgt", spent, shares)
    for recipe in np.flatnonzero(supply.uses.any(axis=1) & plan.supply.any(axis=(0, 2))):
        site, period = np.nonzero(plan.supply[:, recipe])
        for made, used in np.argwhere(np.outer(shares[recipe], supply.uses[recipe])):
            amount = (
                plan.supply[site, recipe, period] * shares[recipe, made] * supply.uses[recipe, used]
            )
            passed.append((pool(site, made, period), pool(site, used, period), amount))

    unit_cost = _unit_costs(volume.ravel(), added.ravel(), passed)
    cost = np.zeros(chain.demand.quantity.shape[:2])
    landed = unit_cost[start] * flows.quantity + shipping
    np.add.at(cost, (destination[delivery] - first, flows.product[delivery]), landed[delivery])
    return cost


def _shipping(chain: Chain, priced: Priced) -> Floats:
    """What each flow adds, with its shares of the lane's charge and of its sender's costs."""
    plan, flows, lanes, sites = priced.plan, priced.plan.flows, chain.lanes, chain.sites
    opens = plan.open & ~np.column_stack([sites.existing, plan.open[:, :-1]])
    running = chain.sizes.fixed_cost[plan.size] + chain.carbon_price * sites.co2_tonnes
    overhead = running[:, None] * plan.open + chain.sizes.opening_cost[plan.size][:, None] * opens
    per_load = np.zeros((len(chain.places), len(chain.periods)))
    np.divide(
        overhead, priced.throughput, out=per_load[: chain.site_count], where=priced.throughput > 0
    )
    origin, on_lane = lanes.origin[flows.lane], (flows.lane, flows.period)
    shared = (
        per_load[origin, flows.period] + lanes.fixed_charge[on_lane] / priced.lane_load[on_lane]
    )
    per_unit = lanes.freight[flows.cells] + lanes.duty[flows.cells]
    per_unit += chain.carbon_price * lanes.co2_kg[flows.cells] / 1000
    per_unit += np.append(sites.handling_cost, np.zeros(len(chain.demand.quantity)))[origin]
    per_unit += shared * chain.load[flows.product]
    return np.asarray(per_unit * flows.quantity * chain.discount[flows.period])


def _unit_costs(
    volume: Floats, added: Floats, passed: list[tuple[Indices, Indices, Floats]]
) -> Floats:
    into, out_of, amount = (np.concatenate(part) for part in zip(*passed, strict=True))
    filled, unit_cost = np.flatnonzero(volume > 0), np.zeros(len(volume))
    if len(filled):
        links = sparse.csr_array((amount, (into, out_of)), (len(volume),) * 2)[filled][:, filled]
        # The slight excess keeps goods that only circle from making the system singular.
        system = sparse.diags_array(volume[filled] * (1 + 1e-13)) - links
        unit_cost[filled] = spsolve(system.tocsc(), added[filled])
    return unit_cost
