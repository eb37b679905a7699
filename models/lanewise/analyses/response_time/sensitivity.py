"""How the value of a week and the saving move with each input, and what each limit costs."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd
import pyomo.environ as pyo

from lanewise.analyses.response_time.evaluation import Terms, annual_cost, value_per_week
from lanewise.analyses.response_time.offers import landed_cost
from lanewise.analyses.response_time.problem import Limit
from lanewise.core.control import Control
from lanewise.solver.models import Outcome

SWING = 0.2
PRICE_SWING = 0.05

_OF_VALUE = {
    "weekly_demand": "Weekly demand",
    "weekly_demand_sd": "Swing in demand",
    "lead_time_weeks": "Lead time",
    "unit_cost": "Unit cost",
    "holding_rate": "Holding rate",
    "shortage_cost": "Shortage cost",
    "order_quantity": "Order quantity",
}
_OF_OFFERS = {
    "price": ("Offered prices", PRICE_SWING),
    "exchange_rate": ("Exchange rates", PRICE_SWING),
    "freight": ("Freight", SWING),
    "duty_rate": ("Duty", SWING),
    "lead_time_weeks": ("Offered lead times", SWING),
}
_OF_BOTH = ("weekly_demand_sd", "holding_rate")


def sensitivity(options: pd.DataFrame, settings: Mapping[str, Any]) -> pd.DataFrame:
    """A row per figure and input, with the figure when that input is lower and higher."""
    today = Terms.of(options[options["is_today"]], settings)
    rows = []
    for name, label in _OF_VALUE.items():
        moved = [today.changed(**{name: getattr(today, name) * (1 + s)}) for s in (-SWING, SWING)]
        rows.append(("value_per_week", label, SWING, *(value_per_week(t).sum() for t in moved)))
    offers = options[options["chosen"] & ~options["is_today"]]
    if len(offers):
        inputs = _OF_OFFERS | {name: (_OF_VALUE[name], SWING) for name in _OF_BOTH}
        # Narrowed to one block of numbers, since each is changed and priced many times.
        replaced, offers = (
            frame.select_dtypes(float).copy() for frame in (options.iloc[offers["today"]], offers)
        )
        for name, (label, swing) in inputs.items():
            savings = [_saving(replaced, offers, name, 1 + s, settings) for s in (-swing, swing)]
            rows.append(("sourcing_saving", label, swing, *savings))
    return pd.DataFrame(rows, columns=["figure", "input", "swing", "at_low", "at_high"])


def _saving(
    today: pd.DataFrame, offers: pd.DataFrame, name: str, scale: float, settings: Mapping[str, Any]
) -> float:
    scaled = offers[name] * scale
    if name == "exchange_rate":
        scaled = scaled.where(offers[name] != 1, 1)
    offers = offers.assign(**{name: scaled}).assign(unit_cost=landed_cost)
    if name in _OF_BOTH:
        today = today.assign(**{name: today[name] * scale})
    before, after = (annual_cost(Terms.of(frame, settings)).sum() for frame in (today, offers))
    return float(before - after)


def limit_cost(
    limit: Limit,
    model: pyo.ConcreteModel,
    base: Outcome,
    solve_again: Callable[[pyo.ConcreteModel, Control], Outcome],
    control: Control,
) -> float:
    """The saving on `base` when this limit alone is lifted; NaN if that is not proven in time."""
    if limit.label not in model.limits:
        return 0.0
    if base.status != "optimal" or control.should_stop():
        return math.nan
    row = model.within_limit[limit.label]
    if base.duals is not None and base.duals[row] == 0:
        return 0.0
    row.deactivate()
    lifted = solve_again(model, control)
    row.activate()
    return max(base.objective - lifted.objective, 0.0) if lifted.status == "optimal" else math.nan
