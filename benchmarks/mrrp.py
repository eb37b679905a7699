"""CPU time of an exact cost curve and of a long item list, against their targets."""

import sys
import time

import numpy as np
import pandas as pd

import lanewise
from lanewise.analyses.mrrp.policies.case import Case
from lanewise.analyses.mrrp.policies.curves import FACTORS, cost_curve

CURVE_SECONDS = 2
LIST_SECONDS = 60
ITEMS = 1000


def invented_items(lead_times_differ: bool, count: int = ITEMS) -> pd.DataFrame:
    random = np.random.default_rng(0)
    demand, cost = random.lognormal(4, 1, count), random.lognormal(3, 1, count)
    returns = demand * random.uniform(0.1, 1.2, count)
    holding = cost * random.uniform(0.005, 0.1, count)
    lead_time = random.integers(1, 12, count)
    return pd.DataFrame(
        {
            "demand_mean": demand,
            "demand_sd": demand * random.uniform(0.05, 0.4, count),
            "returns_mean": returns,
            "returns_sd": returns * random.uniform(0.05, 0.4, count),
            "production_lead_time": lead_time,
            "remanufacturing_lead_time": random.integers(1, 12, count)
            if lead_times_differ
            else lead_time,
            "production_cost": cost,
            "remanufacturing_cost": cost * random.uniform(0.4, 0.95, count),
            "holding_cost_serviceables": holding,
            "holding_cost_returns": holding * random.uniform(0.2, 1, count),
            "backorder_cost": holding * random.uniform(3, 50, count),
        }
    )


def _met(label: str, started: float, target_seconds: float) -> bool:
    seconds = time.process_time() - started
    print(f"{label}: {seconds:.2f} s of CPU, target {target_seconds} s", flush=True)
    return seconds <= target_seconds


def main() -> int:
    base = Case.of(lanewise.run("mrrp", sample="book").settings)
    cost_curve.cache_clear()
    met = []
    for name in FACTORS:
        started = time.process_time()
        points = len(cost_curve(base, name))
        met.append(_met(f"{points} points over {name}", started, CURVE_SECONDS))
    for differ, label in ((False, "equal lead times"), (True, "unequal lead times, simulated")):
        items, started = invented_items(differ), time.process_time()
        result = lanewise.run("mrrp", {"items": items}, time_limit=1200)
        priced = len(result.tables["items"])
        met.append(_met(f"{priced:,} items, {label}", started, LIST_SECONDS) and priced == ITEMS)
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
