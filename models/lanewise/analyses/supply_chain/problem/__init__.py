"""Read the planner's tables into one chain."""

from dataclasses import dataclass

import numpy as np

from lanewise.analyses.supply_chain.problem.chain import Chain, Design, Flows
from lanewise.analyses.supply_chain.problem.demand import product_figure, read_demand, read_returns
from lanewise.analyses.supply_chain.problem.given_plans import read_current_flows, read_designs
from lanewise.analyses.supply_chain.problem.lanes import read_lanes
from lanewise.analyses.supply_chain.problem.limits import read_limits
from lanewise.analyses.supply_chain.problem.names import ChainInputs, read_names
from lanewise.analyses.supply_chain.problem.sites import read_sites, read_sizes, read_stock
from lanewise.analyses.supply_chain.problem.supply import read_supply
from lanewise.methods.freight.tariff import Tariff, read_tariff


@dataclass(frozen=True, eq=False)
class Problem:
    chain: Chain
    current_flows: Flows | None
    designs: tuple[Design, ...]
    tariff: Tariff | None
    warnings: tuple[str, ...]


def read_problem(inputs: ChainInputs) -> Problem:
    settings, warnings = inputs.settings, list[str]()
    names = read_names(inputs, warnings)
    sites, demand = read_sites(inputs, names, warnings), read_demand(inputs, names, warnings)
    returns = read_returns(inputs, names)
    tariff, returned = read_tariff(inputs, names.place_rows), returns.of(demand.quantity)
    lanes = read_lanes(inputs, names, demand, returned.sum(axis=2) > 0, tariff, warnings)
    load = np.ones(len(names.products.ids))
    if column := {"kg": "weight_kg", "m3": "volume_m3"}.get(settings.capacity_unit):
        why = f"capacities count in {settings.capacity_unit}"
        load = product_figure(inputs, names, column, True, why)
    chain = Chain(
        places=names.place_rows,
        products=names.products.ids,
        periods=[name.removesuffix(" 00:00:00") for name in names.periods.ids],
        load=load,
        capacity_unit=settings.capacity_unit,
        sites=sites,
        sizes=read_sizes(inputs, names, sites, warnings),
        demand=demand,
        returns=returns,
        lanes=lanes,
        supply=read_supply(inputs, names, lanes, warnings),
        stock=read_stock(inputs, names),
        limits=read_limits(inputs, names, lanes, warnings),
        discount=(1 + settings.discount_rate) ** -np.arange(len(names.periods.ids), dtype=float),
        carbon_price=settings.carbon_price,
        carbon_cap_tonnes=np.inf
        if settings.carbon_cap_tonnes is None
        else settings.carbon_cap_tonnes,
    )
    today = read_current_flows(inputs, names, chain, warnings)
    return Problem(chain, today, read_designs(inputs, names, chain), tariff, tuple(warnings))
