"""The Pyomo model of the period plan: produce, remanufacture, transfer and scrap."""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from lanewise.analyses.mrrp.outlook import Outlook

_HANDLING = 1e-5  # keeps returns where they are when moving them gains nothing


def plan_model(outlook: Outlook) -> pyo.ConcreteModel:
    case, sites = outlook.case, outlook.sites.to_dict("records")
    horizon, moving = outlook.demand.shape[1], outlook.transfer_lead_time
    lead_time = {"produce": case.production_lead_time, "remake": case.remanufacturing_lead_time}
    leaving, entering = (outlook.lanes.groupby(end).indices for end in ("origin", "destination"))
    most = _most_per_period(outlook)
    setup_cost = {
        "produce": outlook.sites["production_setup_cost"].tolist(),
        "remake": outlook.sites["remanufacturing_setup_cost"].tolist(),
    }

    model = pyo.ConcreteModel()
    model.sites = pyo.Set(initialize=range(len(sites)))
    model.periods = pyo.Set(initialize=range(horizon))
    model.processes = pyo.Set(initialize=list(lead_time))
    model.lanes = pyo.Set(initialize=range(len(outlook.lanes)))
    model.departures = pyo.Set(initialize=range(horizon - moving))
    model.setups = pyo.Set(
        dimen=3,
        initialize=[
            (process, site, period)
            for process in lead_time
            for site in model.sites
            for period in model.periods
            if setup_cost[process][site] > 0 and most[process][site, period] > 0
        ],
    )
    model.start = pyo.Var(
        model.processes,
        model.sites,
        model.periods,
        bounds=lambda _, process, site, period: (0, float(most[process][site, period])),
    )
    model.set_up = pyo.Var(model.setups, domain=pyo.Binary)
    model.transfer = pyo.Var(model.lanes, model.departures, domain=pyo.NonNegativeReals)
    for name in ("dispose", "stock", "backorders", "returns_stock"):
        model.add_component(name, pyo.Var(model.sites, model.periods, domain=pyo.NonNegativeReals))

    def arriving(process: str, site: int, period: int) -> Any:
        released = period - lead_time[process]
        return model.start[process, site, released] if released >= 0 else 0

    def moved(lanes: Any, period: int) -> Any:
        return sum(model.transfer[lane, period] for lane in lanes if period in model.departures)

    def net_stock(site: int, period: int) -> Any:
        if period < 0:
            return sites[site]["opening_stock"]
        return model.stock[site, period] - model.backorders[site, period]

    def finished_units_balance(_: Any, site: int, period: int) -> Any:
        good = sites[site]["remanufacturing_yield"] * arriving("remake", site, period)
        known = float(outlook.open_orders[site, period] - outlook.demand[site, period])
        change = arriving("produce", site, period) + good + known
        return net_stock(site, period) == net_stock(site, period - 1) + change

    def returns_balance(_: Any, site: int, period: int) -> Any:
        before = model.returns_stock[site, period - 1] if period else sites[site]["opening_returns"]
        come = float(outlook.returns[site, period]) + moved(entering.get(site, ()), period - moving)
        used = model.start["remake", site, period] + model.dispose[site, period]
        sent = moved(leaving.get(site, ()), period)
        return model.returns_stock[site, period] == before + come - used - sent

    def only_when_set_up(_: Any, process: str, site: int, period: int) -> Any:
        limit = float(most[process][site, period]) * model.set_up[process, site, period]
        return model.start[process, site, period] <= limit

    model.finished_units = pyo.Constraint(model.sites, model.periods, rule=finished_units_balance)
    model.returns = pyo.Constraint(model.sites, model.periods, rule=returns_balance)
    model.only_when_set_up = pyo.Constraint(model.setups, rule=only_when_set_up)
    setups = sum(setup_cost[key[0]][key[1]] * model.set_up[key] for key in model.setups)
    model.cost = pyo.Objective(expr=setups + _running_cost(model, outlook))
    return model


def _most_per_period(outlook: Outlook) -> dict[str, Any]:
    """By process, site and period: capacity or all that could be needed, and 0 if too late."""
    case, sites = outlook.case, outlook.sites
    horizon = outlook.demand.shape[1]
    needed = outlook.demand.sum(axis=1, keepdims=True)
    returned = outlook.returns.sum(axis=0).cumsum() + sites["opening_returns"].sum()
    usable = np.minimum(needed / sites[["remanufacturing_yield"]].to_numpy(), returned)
    left = horizon - np.arange(horizon)
    return {
        "produce": np.minimum(sites[["production_capacity"]].to_numpy(), needed)
        * (left > case.production_lead_time),
        "remake": np.minimum(sites[["remanufacturing_capacity"]].to_numpy(), usable)
        * (left > case.remanufacturing_lead_time),
    }


def _running_cost(model: Any, outlook: Outlook) -> Any:
    case, last = outlook.case, model.periods.last()
    terms = []
    for site, own in enumerate(outlook.sites.to_dict("records")):
        good = own["remanufacturing_yield"]
        remaking = case.remanufacturing_cost + (1 - good) * case.disposal_cost
        for period in model.periods:
            terms += [
                case.production_cost * model.start["produce", site, period],
                remaking * model.start["remake", site, period],
                case.disposal_cost * model.dispose[site, period],
                case.holding_cost_serviceables * model.stock[site, period],
                case.backorder_cost * model.backorders[site, period],
                case.holding_cost_returns * model.returns_stock[site, period],
            ]
        # Demand and returns that are left over at the end must not come free.
        setups = own["production_setup_cost"] + own["remanufacturing_setup_cost"]
        later = max(case.production_cost, remaking / good) + setups
        terms.append(later * model.backorders[site, last])
        terms.append(max(case.disposal_cost, 0) * model.returns_stock[site, last])
    on_the_way = case.holding_cost_returns * outlook.transfer_lead_time + _HANDLING
    for lane, cost in enumerate(outlook.lanes["cost_per_unit"].tolist()):
        terms += [(cost + on_the_way) * model.transfer[lane, period] for period in model.departures]
    return pyo.quicksum(terms)
