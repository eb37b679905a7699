"""Costs and lead times per period, from yearly rates, service targets and days."""

import numpy as np
import pandas as pd

from lanewise.analyses.mrrp.settings import LONGEST_LEAD_TIME, MrrpSettings
from lanewise.core.findings import Caveat, InvalidInput
from lanewise.core.inputs import SOURCE_ROW, Inputs
from lanewise.intake.meaning.header import stated_period
from lanewise.intake.values.units import stated_unit
from lanewise.methods.inventory.fitting import FittedHistory
from lanewise.methods.inventory.periods import DAYS, PeriodLength

_YEAR_DAYS = 365.25
_IN_DAYS = {
    "production_lead_time_days": "production_lead_time",
    "remanufacturing_lead_time_days": "remanufacturing_lead_time",
}


def per_period(
    rows: pd.DataFrame,
    inputs: Inputs[MrrpSettings],
    history: FittedHistory | None,
    warnings: list[str],
) -> pd.DataFrame:
    """The rows with these figures filled in. A cost column of the item list wins over a rate."""

    def unless_listed(name: str, costs: pd.Series) -> pd.Series:
        is_listed = rows[SOURCE_ROW].notna() & inputs.given("items", name)
        return costs.mask(is_listed).fillna(rows[name])

    rows = rows.copy()
    if rows[["holding_rate", *_IN_DAYS]].notna().any(axis=None):
        days = _period_days(inputs, history, warnings)
        for in_days, name in _IN_DAYS.items():
            periods = _whole_periods(rows, in_days, days, inputs, history)
            rows[name] = periods.fillna(rows[name])
        rate = rows["holding_rate"] * days / _YEAR_DAYS
        # A return is worth what remanufacturing it saves over making a new unit.
        saved = (rows["production_cost"] - rows["remanufacturing_cost"]).clip(lower=0)
        values = {
            "holding_cost_serviceables": rows["production_cost"],
            "holding_cost_returns": saved,
        }
        for name, value in values.items():
            rows[name] = unless_listed(name, rate * value)
    odds = rows["service_target"] / (1 - rows["service_target"])
    rows["backorder_cost"] = unless_listed(
        "backorder_cost", odds * rows["holding_cost_serviceables"]
    )
    return rows.fillna({"remanufacturing_lead_time": rows["production_lead_time"]})


def _whole_periods(
    rows: pd.DataFrame,
    name: str,
    days: float,
    inputs: Inputs[MrrpSettings],
    history: FittedHistory | None,
) -> pd.Series:
    """Rounded up, but 31 days are one month. In a daily history, a week has its working days."""
    unit = stated_unit(inputs.headers.get("items", {}).get(name, ""), ("time",))
    if history is not None and days == 1 and unit and unit.name != "days":
        days = _YEAR_DAYS / history.series.periods_per_year * history.series.scale
    periods = np.ceil(rows[name] / days - 0.05) + 0.0
    if (too_long := periods > LONGEST_LEAD_TIME).any():
        problem = f"It is longer than {LONGEST_LEAD_TIME} periods."
        row, remedy = rows[SOURCE_ROW][too_long].iloc[0], "Correct it, or plan in longer periods."
        raise InvalidInput(inputs.finding("items", row, name, problem, remedy))
    return periods


def _period_days(
    inputs: Inputs[MrrpSettings], history: FittedHistory | None, warnings: list[str]
) -> float:
    if history is not None and history.length:
        return history.period_days
    if inputs.settings.period_length:
        return DAYS[inputs.settings.period_length]
    headers = inputs.headers.get("items", {})
    unit = stated_unit(headers.get("production_lead_time_days", ""), ("time",))
    stated = (stated_period(headers.get("demand_mean", "")), unit and unit.name.removesuffix("s"))
    named = [length for name in stated for length in DAYS if length == name]
    length: PeriodLength = named[0] if named else "week"
    warnings.append(
        Caveat(
            f"One period is taken to be a {length}: demand, returns and costs count in {length}s. "
            'If not, set "One period is a".'
        )
    )
    return DAYS[length]
