"""An order list for 2,000 items against its time, and replayed service against its target.

Arguments: `orders` or `service` for one of the two, then a number of items.
"""

import itertools
import sys
import time
from typing import Any

import numpy as np
import pandas as pd

import lanewise
from benchmarks.mrrp import invented_items

ORDER_LIST_SECONDS = 30
SERVICE_MARGIN = 0.02
WEEKS = pd.date_range("2023-01-02", periods=156, freq="7D")


def _history(demand: np.ndarray, **more: np.ndarray) -> pd.DataFrame:
    columns = {name: values.ravel() for name, values in {"demand": demand, **more}.items()}
    items = np.arange(1, len(demand) + 1).repeat(len(WEEKS))
    return pd.DataFrame({"period": np.tile(WEEKS, len(demand)), "item": items} | columns)


def lumpy_demand(count: int, sizes: str) -> np.ndarray:
    """An order in 10% to 50% of the weeks, of 5 to 60 units on average."""
    random, shape = np.random.default_rng(0), (count, len(WEEKS))
    relative = {
        "exponential": random.exponential(1, shape),
        "gamma": random.gamma(0.6, 1 / 0.6, shape),
        "lognormal": random.lognormal(-0.32, 0.8, shape),
    }[sizes]
    is_ordered = random.random(shape) < random.uniform(0.1, 0.5, (count, 1))
    return np.asarray(np.ceil(relative * random.uniform(5, 60, (count, 1))) * is_ordered)


def order_lists(count: int) -> list[bool]:
    random, items = np.random.default_rng(1), invented_items(True, count)
    cover = items["demand_mean"] * (items["production_lead_time"] + 1)
    items = items.assign(
        stock_on_hand=(cover * random.uniform(0, 0.6, count)).round(),
        open_orders=(cover * random.uniform(0.5, 1, count)).round(),
        returns_on_hand=(items["returns_mean"] * random.uniform(0, 3, count)).round(),
        order_multiple=random.choice([1, 10, 25], count),
    )
    means = items[["demand_mean"]].to_numpy() * np.ones(len(WEEKS))
    sold = random.poisson(means * random.gamma(4, 0.25, means.shape))
    history = _history(sold, returns=random.binomial(np.roll(sold, 8, axis=1), 0.6))
    capacity = 0.8 * items[["demand_mean", "returns_mean"]].min(axis=1).sum()
    met = []
    for label, tables, settings in (
        ("a parts list", {"items": items}, {}),
        ("with a shared capacity", {"items": items}, {"remanufacturing_capacity": capacity}),
        ("with three years of history", {"items": items, "history": history}, {}),
    ):
        started = time.perf_counter()
        result = lanewise.run("mrrp", tables, **settings)
        seconds, rows = time.perf_counter() - started, len(result.tables["orders"])
        plan = "and plan" if "mrrp_table" in result.tables else "but no plan"
        print(f"{label}: {rows:,} orders {plan} in {seconds:.1f} s, target {ORDER_LIST_SECONDS} s")
        met.append(rows == count and seconds <= ORDER_LIST_SECONDS)
    return met


def replayed_service(count: int) -> list[bool]:
    lead_times = np.random.default_rng(2).integers(1, 9, count)
    asked: tuple[tuple[str, str, str, dict[str, Any]], ...] = (
        ("response-time", "lead_time_weeks", "fill_rate", {}),
        ("response-time", "lead_time_weeks", "cycle_service", {"service_measure": "cycle"}),
        ("mrrp", "production_lead_time", "cycle_service", {"plan_periods": 1}),
    )
    met = []
    for sizes, (analysis, lead_time, measure, settings), target in itertools.product(
        ("exponential", "gamma", "lognormal"), asked, (0.95, 0.99)
    ):
        tables = {
            "history": _history(lumpy_demand(count, sizes)),
            "items": pd.DataFrame({"id": np.arange(1, count + 1), lead_time: lead_times}),
        }
        result = lanewise.run(analysis, tables, service_target=target, **settings)
        advice, normal = result.tables["replay"][measure]
        print(
            f"{sizes} sizes, {analysis}, {measure} {target:.0%}: "
            f"advice {advice:.1%}, normal curve {normal:.1%}",
            flush=True,
        )
        met.append(abs(advice - target) <= SERVICE_MARGIN)
    return met


def main(part: str = "", count: str = "") -> int:
    met = order_lists(int(count or 2000)) if part != "service" else []
    met += replayed_service(int(count or 500)) if part != "orders" else []
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
