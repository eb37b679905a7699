"""CPU time to choose among 5 sources for 5,000 items, with every kind of limit binding."""

import sys
import time

import numpy as np
import pandas as pd

import lanewise

TARGET_SECONDS = 10
ITEMS = 5000
OTHER_SOURCES = ("Near", "Middle", "Far", "Farthest")


def invented_tables() -> dict[str, pd.DataFrame]:
    random = np.random.default_rng(0)
    demand, cost = random.lognormal(4, 1, ITEMS), random.lognormal(3, 1, ITEMS)
    items = pd.DataFrame(
        {
            "id": np.arange(ITEMS),
            "source": "Home",
            "weekly_demand": demand,
            "weekly_demand_sd": demand * random.uniform(0.1, 0.4, ITEMS),
            "unit_cost": cost,
            "co2e_kg_per_unit": cost / 5,
        }
    )
    offers = pd.concat(
        pd.DataFrame(
            {
                "item": items["id"],
                "source": source,
                "unit_price": cost * random.normal(1 - 0.025 * distance, 0.03, ITEMS),
                "lead_time_weeks": 3 + distance * random.uniform(1.5, 3, ITEMS),
                "co2e_kg_per_unit": cost / 5 * (1 + distance * random.uniform(0, 0.2, ITEMS)),
            }
        )
        for distance, source in enumerate(OTHER_SOURCES, 1)
    )
    capacity = 52 * demand.sum() * np.array([np.nan, 0.15, np.nan, 0.1, 0.1])
    sources = pd.DataFrame({"id": ["Home", *OTHER_SOURCES], "capacity": capacity})
    return {"items": items, "offers": offers, "sources": sources}


def main() -> int:
    tables = invented_tables()
    free = lanewise.run("response-time", tables, max_share=0.35, time_limit=600).kpis
    started = time.process_time()
    result = lanewise.run(
        "response-time",
        tables,
        max_share=0.35,
        stock_budget=0.85 * free["stock_value"],
        carbon_cap_tonnes=0.88 * free["co2e_tonnes"],
        time_limit=600,
    )
    seconds = time.process_time() - started
    print(result.answer)
    print(result.tables["limits"].round().to_string(index=False))
    print(f"{result.status} in {seconds:.1f} s of CPU, target {TARGET_SECONDS} s")
    return 0 if result.status == "optimal" and seconds <= TARGET_SECONDS else 1


if __name__ == "__main__":
    sys.exit(main())
