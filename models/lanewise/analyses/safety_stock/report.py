"""The result tables, the answer and the warnings of the safety stocks."""

import numpy as np
import pandas as pd

from lanewise.analyses.safety_stock.declaration import SafetyStockSettings
from lanewise.analyses.safety_stock.evaluation import (
    Array,
    Products,
    needed_stock,
    netting,
    products_of,
    rounded_up,
)
from lanewise.analyses.safety_stock.problem import Line
from lanewise.analyses.safety_stock.rolling_schedule import Rolled
from lanewise.core.caveats import filled_in
from lanewise.core.findings import Caveat
from lanewise.core.inputs import Inputs
from lanewise.core.result import Result
from lanewise.core.wording import Units, count, listing, number, percent
from lanewise.methods.inventory.confidence import estimate
from lanewise.methods.inventory.patterns import WIDEST_DEVIATION

_LONGEST_NETTING = 30  # periods, unless the forecasts go further


def result_of(
    inputs: Inputs[SafetyStockSettings],
    table: pd.DataFrame,
    lead_times: pd.DataFrame,
    batches: Array,
    line: Line | None,
    notes: list[str],
) -> Result:
    """`batches` has a row of simulated fill rates per product."""
    interval, products = inputs.settings.replanning_interval, products_of(table, lead_times)
    checks = [estimate(own) for own in batches]
    table = table.assign(
        simulated_fill_rate=np.clip([check.mean for check in checks], 0, 1),
        # A run without any shortage gives no spread to measure, which is not the same as certainty.
        simulated_margin=[check.margin or np.nan for check in checks],
    )
    overall = estimate(np.average(batches, axis=0, weights=products.demand))
    kpis = {
        "safety_stock": table["rounded_up"].sum(),
        "cover_periods": table["rounded_up"].sum() / products.demand.sum(),
        "stock_value": table["stock_value"].sum(skipna=False),
        "simulated_fill_rate": np.clip(overall.mean, 0, 1),
        "simulated_margin": overall.margin or None,
        "current_safety_stock": table["current_safety_stock"].sum(skipna=False),
        "line_load": line and sum(line.load) / line.availability,
    }
    tables = {"products": table, "lead_times": lead_times, "netting": _netting(inputs, table)}
    answer = _answer(table, products, interval, inputs.units)
    return Result("computed", answer, kpis, tables, notes + _warnings(table, interval))


def _netting(inputs: Inputs[SafetyStockSettings], table: pd.DataFrame) -> pd.DataFrame:
    given = inputs.tables.get("forecasts")
    periods = min(inputs.settings.replanning_interval, _LONGEST_NETTING)
    if given is not None:
        periods = int(given["period"].max())
    forecasts = np.repeat(table["mean_demand"].to_numpy(float)[:, None], periods, axis=1)
    if given is not None:
        rows = pd.Index(table["id"]).get_indexer(given["product"])
        forecasts[rows, given["period"].to_numpy(int) - 1] = given["forecast"]
    opening = table["opening_stock"].fillna(0).to_numpy(float)
    required, projected = netting(forecasts, opening, table["rounded_up"].to_numpy())
    grids = {"forecast": forecasts, "net_requirement": required, "projected_stock": projected}
    index = pd.MultiIndex.from_product(
        [table["id"], range(1, periods + 1)], names=["product", "period"]
    )
    return pd.DataFrame({name: grid.ravel() for name, grid in grids.items()}, index).reset_index()


def _answer(table: pd.DataFrame, products: Products, interval: int, units: Units) -> str:
    total, most = table["rounded_up"].sum(), table.loc[table["rounded_up"].idxmax()]
    goal = "their target fill rates"
    if table["target_fill_rate"].nunique() == 1:
        goal = f"a fill rate of {number(100 * products.target[0], 3).rstrip('0').rstrip('.')}%"
    who = f"product {most['id']} needs" if len(table) == 1 else f"the {len(table):,} products need"
    if not total:
        served = percent(np.average(table["fill_rate"], weights=products.demand))
        return f"For {goal}, {who} no safety stock; without any, the fill rate is {served}."
    text = f"For {goal}, {who} {units.quantity(total, 0)} of safety stock"
    if len(table) > 1:
        text += f", {number(most['rounded_up'], 0)} of them for product {most['id']}"
    other = max(1, round(interval / 3)) if interval > 1 else 2
    then = rounded_up(needed_stock(products, other)).sum()
    return (
        f"{text}; replanning every {count(other, 'period')} instead of {interval} would make it "
        f"{number(then, 0)}."
    )


def schedule_notes(rolled: Rolled, settings: SafetyStockSettings) -> list[str]:
    plans = rolled.lead_times.shape[1]
    cut = " Time ran out before the rest." if plans < settings.planning_runs else ""
    return [
        f"Lead times and times between set-ups come from {count(plans, 'rolled plan')}, so they "
        f"vary a little with the seed.{cut}"
    ]


def _warnings(table: pd.DataFrame, interval: int) -> list[str]:
    # Twice the margin, or chance alone would flag one product in forty.
    at_best = table["simulated_fill_rate"] + 2 * table["simulated_margin"]
    allowed = 1 - table["target_fill_rate"]
    doubts = {
        "The target is met with no safety stock for {}.": table["formula_stock"] < 0,
        Caveat(
            "The formula cannot judge {}: any stock passes once (1 − target) × time between "
            f"set-ups reaches the replanning interval of {interval}. Check these three figures."
        ): (table["formula_stock"].isna()),
        Caveat(
            "In the simulation, the target is clearly missed for {}. Hold more than the formula "
            "says."
        ): 1 - at_best > 1.05 * allowed,
        f"The forecast error is more than {percent(WIDEST_DEVIATION)} of demand for {{}}. A normal "
        "curve fits such demand poorly, so real shortages may be more frequent.": (
            table["forecast_error_sd"] > WIDEST_DEVIATION * table["mean_demand"]
        ),
        "The simulation saw no shortage of {}, so it gives no margin.": (
            table["simulated_fill_rate"].notna() & table["simulated_margin"].isna()
        ),
        "Time ran out before the simulation of {}.": table["simulated_fill_rate"].isna(),
    }
    return [
        filled_in(
            text, f"product{'s' * int(concerned.sum() > 1)} {listing(table['id'][concerned])}"
        )
        for text, concerned in doubts.items()
        if concerned.any()
    ]
