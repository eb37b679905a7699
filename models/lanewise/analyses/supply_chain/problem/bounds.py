"""Which flows a plan can have, and how large anything in it can usefully be: the big-Ms."""

from dataclasses import dataclass

import numpy as np

from lanewise.analyses.supply_chain.problem.chain import Chain, Flags, Floats, Flows

_ROUNDS = 100  # for recipes that feed each other
_MARGIN = 1.05  # so that a big-M never binds, and takes no dual from a real limit


@dataclass(frozen=True, eq=False)
class Bounds:
    flows: Flows  # each possible flow, with the most that it can carry
    product: Floats  # product, period: the most that can pass through or stay at one site
    activity: Floats  # activity, period
    returned: Floats  # customer, product, period


def bounds_of(chain: Chain, given: Floats | None = None) -> Bounds:
    returned = chain.returns.of(chain.demand.quantity)
    forced = _forced_load(chain) / chain.load[:, None]
    if given is not None:
        forced += abs(given[:, : len(chain.products)]).sum(axis=0)
    product, activity = _amounts(chain, returned, forced)
    lanes, demand, sites = chain.lanes, chain.demand, chain.site_count
    at_sites = product * chain.sites.may_open[:, None, :]
    sent = np.concatenate([at_sites * _can_have(chain, returned)[:, :, None], returned])
    taken = np.concatenate([at_sites, demand.quantity])
    furthest = np.append(np.full(sites, np.inf), demand.max_distance_km)[lanes.destination]
    possible = lanes.allowed & ~(lanes.distance_km > furthest[:, None, None])
    possible &= (sent > 0)[lanes.origin] & (taken > 0)[lanes.destination]
    lane, item, period = np.nonzero(possible)
    most = np.minimum(
        sent[lanes.origin[lane], item, period], taken[lanes.destination[lane], item, period]
    )
    return Bounds(Flows(lane, item, period, most), product, activity, returned)


def _can_have(chain: Chain, returned: Floats) -> Flags:
    """By site and product: whether it is bought, made or held there, or can get there."""
    lanes, products = chain.lanes, len(chain.products)
    has = chain.supply.offered.any(axis=2) @ (chain.supply.makes[:, :products] > 0)
    has = np.vstack([has | (chain.stock.initial > 0), returned.any(axis=2)])
    inbound = np.flatnonzero(lanes.destination < chain.site_count)
    allowed = lanes.allowed[inbound].any(axis=2)
    # Goods that come from nowhere can still circle to meet a minimum, but that is no plan.
    while True:
        lane, item = np.nonzero(allowed & has[lanes.origin[inbound]])
        reached = lanes.destination[inbound[lane]], item
        if has[reached].all():
            return np.asarray(has[: chain.site_count])
        has[reached] = True


def _amounts(chain: Chain, returned: Floats, forced: Floats) -> tuple[Floats, Floats]:
    """Demand exploded back through the recipes, and what must be got rid of pushed forward."""
    supply, stock, products = chain.supply, chain.stock, len(chain.products)
    recipes = slice(products, products + len(supply.recipes))
    uses, makes = supply.uses[recipes, :products], supply.makes[recipes, :products]
    least = np.where(supply.offered, supply.minimum, 0).sum(axis=0)
    wanted = chain.demand.quantity.sum(axis=0) + stock.minimum.sum(axis=0) + forced
    spare = returned.sum(axis=0) + least[:products] + forced
    spare[:, 0] += stock.initial.sum(axis=0)
    forced_runs = least[recipes] + _runs(supply.uses[recipes, products:], least[recipes.stop :])
    if stock.offered.any():  # anything may then be made early or be got rid of late
        wanted, spare, forced_runs = (
            np.broadcast_to(part.sum(axis=1, keepdims=True), part.shape)
            for part in (wanted, spare, forced_runs)
        )
    runs = _explode(makes, uses, wanted + uses.T @ forced_runs)
    by_products = makes * ((makes > 0).sum(axis=1, keepdims=True) > 1)
    pushed = _explode(uses, makes, spare + makes.T @ forced_runs + by_products.T @ runs)
    runs = forced_runs + pushed + _explode(makes, uses, wanted + uses.T @ (forced_runs + pushed))
    product = _MARGIN * (wanted + spare + np.maximum(uses.T @ runs, makes.T @ runs))
    hours = supply.uses[recipes, products:].T @ runs
    return product, np.vstack([product, _MARGIN * runs, _MARGIN * hours])


def _forced_load(chain: Chain) -> Floats:
    """By period, what minimums can make move beyond the demand, in the capacity unit."""
    inner = chain.lanes.destination < chain.site_count
    load: Floats = chain.sites.min_throughput.sum() + chain.lanes.min_flow[inner].sum(axis=0)
    for limit in chain.limits:
        if limit.measure == "flow" and limit.low > 0:
            load[limit.periods] += limit.low
    return load


def _runs(per_run: Floats, amounts: Floats) -> Floats:
    """By recipe and period, the most runs that any one of `amounts` calls for."""
    runs = np.zeros((len(per_run), amounts.shape[1]))
    recipe, good = np.nonzero(per_run)
    np.maximum.at(runs, recipe, amounts[good] / per_run[recipe, good, None])
    return runs


def _explode(near: Floats, far: Floats, amounts: Floats) -> Floats:
    """The runs that cover `amounts` on their `near` side, and then what their `far` side adds."""
    net = near - far
    near, far = np.maximum(net, 0), np.maximum(-net, 0)
    runs = _runs(near, amounts)
    for _ in range(_ROUNDS):
        more = _runs(near, amounts + far.T @ runs)
        if np.allclose(more, runs, rtol=1e-4):
            return more
        runs = more
    # Recipes that undo each other would grow for ever; no useful plan goes round them twice.
    runs = _runs(near, amounts)
    for _ in range(len(near)):
        runs = np.maximum(
            runs, _runs(near, amounts + (far[:, :, None] * runs[:, None]).max(axis=0))
        )
    return np.asarray(runs * len(near))
