"""The period plan of all items in Pyomo: produce, remanufacture, transfer and scrap.

It is a capacitated lot-sizing model with returns, backorders, safety stock and several sites. Its
horizon runs beyond the forecast, so `total_cost` is the key figure `plan_cost` and what follows.
"""

import dataclasses
import math
from collections import defaultdict
from typing import Any

import numpy as np
import pyomo.environ as pyo

from lanewise.analyses.mrrp.evaluation import Decisions
from lanewise.analyses.mrrp.lots import load_of, lots_of
from lanewise.analyses.mrrp.orders import with_orders
from lanewise.analyses.mrrp.policies.advice import advised_items
from lanewise.analyses.mrrp.problem import (
    CAPACITIES,
    LEAD_TIMES,
    MULTIPLES,
    SETUP_COSTS,
    Outlook,
    Problem,
)
from lanewise.core.control import Control
from lanewise.methods.inventory.normal import Vector

_BELOW_SAFETY = 0.5  # of the backorder cost: safety stock is used up before a customer waits
_TIE_BREAK = 1e-5  # keeps returns where they are when moving them gains nothing
_NOISE = 1e-6

Key = tuple[str, str]


def build_model(problem: Problem) -> pyo.ConcreteModel:
    """The model of all items, with every lane and lot size."""
    plain = dataclasses.replace(problem, inputs=problem.inputs.with_settings(method="model"))
    items, _ = advised_items(problem.listed, problem.wanted, Control(math.inf))
    return plan_model(with_orders(plain.outlook(items["item"][items["shown"]].item()), items))


def follows_levels(outlook: Outlook) -> bool:
    """Whether the levels know all that the plan does, so that their orders are its first period."""
    return not (outlook.has_capacities or outlook.has_setups or len(outlook.lanes))


def plan_model(outlook: Outlook, *, with_lots: bool = True) -> pyo.ConcreteModel:
    """`outlook` comes from `with_orders`."""
    own: dict[Key, Any] = {(p.item, p.site): p for p in outlook.positions.itertuples()}
    keys, moving = list(own), outlook.transfer_lead_time
    lanes = [(keys[lane.origin], keys[lane.destination][1]) for lane in outlook.lanes.itertuples()]
    limits = _start_limits(outlook)

    model = pyo.ConcreteModel("Period plan")
    cells = [(*key, period) for key in own for period in range(1, own[key].horizon + 1)]
    model.item_periods = pyo.Set(initialize=cells, dimen=3)
    model.processes = pyo.Set(initialize=list(LEAD_TIMES))
    model.departures = pyo.Set(
        initialize=[
            (*key, to, t) for key, to in lanes for t in range(1, own[key].horizon - moving + 1)
        ],
        dimen=4,
    )
    model.start = pyo.Var(
        model.processes,
        model.item_periods,
        doc="Units that a site starts to produce or remanufacture",
    )
    for variable, least, most in zip(model.start.values(), *_by_cell(outlook, limits), strict=True):
        variable.bounds = least, most

    def amounts(index: Any, doc: str) -> pyo.Var:
        return pyo.Var(index, domain=pyo.NonNegativeReals, doc=doc)

    model.transfer = amounts(model.departures, "Returns sent from one site to another")
    model.dispose = amounts(model.item_periods, "Returns scrapped")
    model.stock = amounts(model.item_periods, "Finished units above the safety stock")
    model.below_safety = amounts(model.item_periods, "Safety stock that is used up")
    model.backorders = amounts(model.item_periods, "Demand that still waits at a period's end")
    model.returns_stock = amounts(model.item_periods, "Returns on hand at a period's end")
    series = {key: _Series.of(model, position) for key, position in own.items()}
    for key, position in own.items():
        for variable in series[key].below_safety:
            variable.setub(max(position.safety_stock, 0))
        if position.is_counted:  # scrapping cannot be undone, so the forecast alone never orders it
            series[key].dispose[0].bounds = (
                position.dispose * follows_levels(outlook),
                position.dispose,
            )
    moved: dict[tuple[str, str, int], Any] = defaultdict(int)
    for (item, start, end, period), variable in model.transfer.items():
        moved[item, start, period] -= variable
        moved[item, end, period + moving] += variable
    change, returns = (outlook.open_orders - outlook.demand).tolist(), outlook.returns.tolist()

    def finished_units_balance(_: Any, item: str, site: str, period: int) -> Any:
        position, line, now = own[item, site], series[item, site], period - 1
        balance = line.stock[now] - line.below_safety[now] - line.backorders[now]
        if now >= position.production_lead_time:
            balance -= line.produce[now - position.production_lead_time]
        if now >= position.remanufacturing_lead_time:
            remade = line.remanufacture[now - position.remanufacturing_lead_time]
            balance -= position.remanufacturing_yield * remade
        if now == 0:
            opening = position.opening_stock - max(position.safety_stock, 0)
            return balance == opening + change[position.Index][0]
        balance = (
            balance - line.stock[now - 1] + line.below_safety[now - 1] + line.backorders[now - 1]
        )
        return balance == change[position.Index][now]

    def returns_balance(_: Any, item: str, site: str, period: int) -> Any:
        position, line, now = own[item, site], series[item, site], period - 1
        before = line.returns_stock[now - 1] if now else position.opening_returns
        gone = line.returns_stock[now] + line.remanufacture[now] + line.dispose[now] - before
        return gone - moved.get((item, site, period), 0) == returns[position.Index][now]

    model.finished_units = pyo.Constraint(
        model.item_periods,
        rule=finished_units_balance,
        doc="Stock less backorders rises with receipts and falls with demand",
    )
    model.returns = pyo.Constraint(
        model.item_periods,
        rule=returns_balance,
        doc="Every return is remanufactured, scrapped, sent on or kept",
    )
    _add_capacities(model, outlook, list(series.values()))
    costs = _add_setups(model, outlook, own, with_lots) + _add_salvage(model, own, series)
    costs += [term for key in own for term in _running_costs(own[key], series[key])]
    for (key, end), rate in zip(lanes, outlook.lanes["cost_per_unit"].tolist(), strict=True):
        cost = rate + own[key].holding_cost_returns * moving + _TIE_BREAK
        costs += [
            cost * model.transfer[*key, end, t] for t in range(1, own[key].horizon - moving + 1)
        ]
    model.total_cost = pyo.Objective(
        expr=pyo.quicksum(costs),
        doc="The lowest cost of the plan, of the periods after it, and of what is then left",
    )
    return model


@dataclasses.dataclass(frozen=True)
class _Series:
    """One position's variables in the order of the periods, which is quicker than by index."""

    produce: list[Any]
    remanufacture: list[Any]
    dispose: list[Any]
    stock: list[Any]
    below_safety: list[Any]
    backorders: list[Any]
    returns_stock: list[Any]

    @classmethod
    def of(cls, model: Any, position: Any) -> "_Series":
        cells = [(position.item, position.site, t) for t in range(1, position.horizon + 1)]
        started = [[model.start[process, *cell] for cell in cells] for process in LEAD_TIMES]
        others = (
            model.dispose,
            model.stock,
            model.below_safety,
            model.backorders,
            model.returns_stock,
        )
        return cls(*started, *([variable[cell] for cell in cells] for variable in others))


def _add_capacities(model: Any, outlook: Outlook, series: list[_Series]) -> None:
    used: dict[tuple[str, str, int], list[Any]] = defaultdict(list)
    for process, column in CAPACITIES.items():
        sites, loads = outlook.positions["site"].tolist(), load_of(outlook, process).tolist()
        for row in np.flatnonzero(np.isfinite(outlook.of(column))).tolist():
            for period, variable in enumerate(getattr(series[row], process), 1):
                used[process, sites[row], period].append(loads[row] * variable)
    capacity = outlook.sites.set_index("id").to_dict("index")

    def within_capacity(_: Any, process: str, site: str, period: int) -> Any:
        return pyo.quicksum(used[process, site, period]) <= capacity[site][CAPACITIES[process]]

    model.limited = pyo.Set(initialize=list(used), dimen=3)
    model.within_capacity = pyo.Constraint(
        model.limited, rule=within_capacity, doc="The items of a site share its capacity"
    )


def _add_setups(model: Any, outlook: Outlook, own: dict[Key, Any], with_lots: bool) -> list[Any]:
    """Set-ups, minimum orders and multiples; and the terms of the set-up costs."""
    setup_cost, minimum, multiple = {}, {}, {}
    for key, position in own.items():
        for process, column in SETUP_COSTS.items():
            least = position.minimum_order if with_lots and process == "produce" else 0
            step = getattr(position, MULTIPLES[process]) if with_lots else 0
            if not (getattr(position, column) > 0 or least > 0 or step > 0):
                continue
            for period in range(1, position.horizon + 1):
                if model.start[cell := (process, *key, period)].ub == 0:
                    continue
                if getattr(position, column) > 0 or least > 0:
                    setup_cost[cell], minimum[cell] = getattr(position, column), least
                if step > 0:
                    multiple[cell] = step
    model.setups = pyo.Set(initialize=list(setup_cost), dimen=4)
    model.minimums = pyo.Set(initialize=[cell for cell in minimum if minimum[cell] > 0], dimen=4)
    model.multiples = pyo.Set(initialize=list(multiple), dimen=4)
    model.set_up = pyo.Var(
        model.setups, domain=pyo.Binary, doc="Whether a site sets up for an item"
    )
    model.lots = pyo.Var(model.multiples, domain=pyo.NonNegativeIntegers, doc="Lots started")
    model.only_when_set_up = pyo.Constraint(
        model.setups,
        rule=lambda _, *cell: model.start[cell] <= model.start[cell].ub * model.set_up[cell],
        doc="A site starts units only after a set-up",
    )
    model.at_least_minimum = pyo.Constraint(
        model.minimums,
        rule=lambda _, *cell: model.start[cell] >= minimum[cell] * model.set_up[cell],
        doc="An order is at least the minimum",
    )
    model.in_whole_lots = pyo.Constraint(
        model.multiples,
        rule=lambda _, *cell: model.start[cell] == multiple[cell] * model.lots[cell],
        doc="An order is a whole number of lots",
    )
    return [cost * model.set_up[cell] for cell, cost in setup_cost.items()]


def _add_salvage(model: Any, own: dict[Key, Any], series: dict[Key, _Series]) -> list[Any]:
    """The returns that the levels would keep at the end still gain half their worth on average."""
    worth, most = {}, {}
    for key, position in own.items():
        good = position.remanufacturing_yield
        gain = (
            good * (position.production_cost + position.disposal_cost)
            - position.remanufacturing_cost
        )
        if position.is_counted and gain > 0:
            on_the_way = position.remanufacturing_lead_time * position.demand_mean
            worth[key] = gain / 2 + max(-position.disposal_cost, 0)
            most[key] = max(position.surplus_kept - position.safety_stock, 0) + on_the_way
    model.recovering = pyo.Set(initialize=list(worth), dimen=2)
    model.kept = pyo.Var(
        model.recovering,
        bounds=lambda _, *key: (0, most[key] if math.isfinite(most[key]) else None),
        doc="Returns kept for use after the last period",
    )
    model.kept_on_hand = pyo.Constraint(
        model.recovering,
        rule=lambda _, *key: model.kept[key] <= series[key].returns_stock[-1],
        doc="Only returns that are left can be kept",
    )
    return [-value * model.kept[key] for key, value in worth.items()]


def _running_costs(position: Any, line: _Series) -> list[Any]:
    good = position.remanufacturing_yield
    remaking = position.remanufacturing_cost + (1 - good) * position.disposal_cost
    rates = (
        (position.production_cost, line.produce),
        (remaking, line.remanufacture),
        (position.disposal_cost, line.dispose),
        (position.holding_cost_serviceables, line.stock),
        (_BELOW_SAFETY * position.backorder_cost, line.below_safety),
        (position.backorder_cost, line.backorders),
        (position.holding_cost_returns, line.returns_stock),
    )
    # Terminal costs: demand and returns that are left over at the end must not come free.
    setups = position.production_setup_cost + position.remanufacturing_setup_cost
    later = max(position.production_cost, remaking / good) + setups
    return [
        *(rate * variable for rate, variables in rates if rate for variable in variables),
        later * line.backorders[-1],
        later * line.below_safety[-1],
        max(position.disposal_cost, 0) * line.returns_stock[-1],
    ]


def _start_limits(outlook: Outlook) -> Vector:
    """Least and most by process, position and period: all that is needed, or 0 if too late."""
    positions, period = outlook.positions, np.arange(outlook.demand.shape[1])
    left = outlook.of("horizon") - period
    owed = (outlook.of("safety_stock").clip(min=0) - outlook.of("opening_stock").clip(max=0))[:, 0]
    needed = (outlook.demand * (left > 0)).sum(axis=1) + owed
    limits = np.zeros((2, len(LEAD_TIMES), *outlook.demand.shape))
    for place, (process, lead_time) in enumerate(LEAD_TIMES.items()):
        good = positions["remanufacturing_yield"].to_numpy() if process == "remanufacture" else 1
        most = lots_of(outlook, process).up(needed / good)[:, None]
        most = np.minimum(
            most, outlook.of(CAPACITIES[process]) / load_of(outlook, process)[:, None]
        )
        limits[1, place] = most * (left > outlook.of(lead_time))
        if follows_levels(outlook):
            is_counted = positions["is_counted"].to_numpy()
            limits[:, place, is_counted, 0] = positions[process][is_counted]
    return limits


def _is_planned(outlook: Outlook) -> Any:
    return np.arange(outlook.demand.shape[1]) < outlook.of("horizon")


def _by_cell(outlook: Outlook, limits: Vector) -> Any:
    return limits[:, :, _is_planned(outlook)].reshape(2, -1).tolist()


def decisions_of(model: Any, outlook: Outlook) -> Decisions:
    """The plan in a solved model."""
    planned = _is_planned(outlook)
    departs = np.arange(planned.shape[1]) < outlook.of("horizon") - outlook.transfer_lead_time

    def values(variable: Any, cells: Any) -> Vector:
        amounts = np.zeros(cells.shape)
        amounts[cells] = [entry.value for entry in variable.values()]
        return np.where(amounts > _NOISE, amounts, 0)

    produce, remanufacture = values(model.start, np.stack([planned, planned]))
    transfer = values(model.transfer, departs[outlook.lanes["origin"]])
    return Decisions(produce, remanufacture, values(model.dispose, planned), transfer)
