"""An invented chain of 5 plants, 40 depots in two sizes, 500 customers, 10 products and 4 periods.

The target is a plan proven within 1% in 60 seconds and 2 GB. Each variant runs in a process of its
own, so that its peak memory is its own. `--plain` adds the whole model in HiGHS, as matrices.

python -m benchmarks.supply_chain [--plain SECONDS] [--seeds 1 2] [VARIANT ...]
"""

import argparse
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.timing import peak_gigabytes, plans_over_time
from lanewise import catalog
from lanewise.analyses.supply_chain.problem import read_problem
from lanewise.analyses.supply_chain.search.incumbent import solve_whole
from lanewise.analyses.supply_chain.search.matrix import Formulation
from lanewise.core.control import Control
from lanewise.intake.gather import gather
from lanewise.intake.prepare import prepare

TARGET_GAP, TARGET_SECONDS, TARGET_GIGABYTES = 0.01, 60, 2
VARIANTS = ("basic", "single", "limits", "returns", "single+limits+returns")
HARDER = ("plants", "carbon", "prices", "single+prices")


def invented_case(
    seed: int, variant: str, depots: int = 40, customers: int = 500, products: int = 10
) -> tuple[dict[str, pd.DataFrame], dict[str, Any]]:
    """Each product is made at three plants, whose hours are short in the peak period."""
    random, plants, season = np.random.default_rng(seed), 5, np.array([0.85, 1.0, 1.25, 0.9])

    def places(prefix: str, count: int, group: str) -> pd.DataFrame:
        position = random.uniform((46, 2), (54, 18), (count, 2)).round(3)
        ids = [f"{prefix}{number + 1}" for number in range(count)]
        return pd.DataFrame(position, columns=["latitude", "longitude"]).assign(id=ids, group=group)

    works, hubs = places("Plant ", plants, "plants"), places("DC ", depots, "depots")
    shops, items = places("Shop ", customers, "shops"), [f"P{n + 1}" for n in range(products)]
    quantity = random.lognormal(3, 0.7, (customers, 1, 1)) * random.uniform(0.3, 2, (products, 1))
    quantity = (quantity * season * random.uniform(0.7, 1.3, (customers, products, 4))).round() + 1
    total = quantity.sum() / 4
    cells = pd.MultiIndex.from_product(
        [shops["id"], items, range(1, 5)], names=["customer", "product", "period"]
    )
    rent = random.uniform(0.8, 1.2, depots) * total * 20 / depots
    hubs = hubs.assign(
        handling_cost=random.uniform(2, 4, depots).round(2), storage_capacity=total // 50
    )
    supply: list[dict[str, Any]] = [
        {"site": "plants", "resource": "hours", "capacity": total // 4.3}
    ]
    supply += [
        {"site": plant, "recipe": f"make {item}", "cost_per_unit": round(random.uniform(8, 12), 2)}
        for item in items
        for plant in random.choice(works["id"], 3, replace=False)
    ]
    recipes: list[dict[str, Any]] = [
        {"recipe": f"make {i}", "product": i, "makes": 1} for i in items
    ]
    recipes += [{"recipe": f"make {item}", "resource": "hours", "uses": 1} for item in items]
    lanes: list[dict[str, Any]] = [
        {"from": "plants", "to": "depots", "cost_per_kg_km": 0.00006},
        {"from": "depots", "to": "shops", "cost_per_kg_km": 0.0004},
    ]
    goods = pd.DataFrame({"id": items, "weight_kg": random.uniform(200, 800, products).round()})
    if "returns" in variant:
        goods.loc[:2, ["returns_as", "return_rate", "return_delay"]] = "used", 0.3, 1
        goods.loc[len(goods)] = {"id": "used", "weight_kg": 300}
        lanes += [
            {"from": "shops", "to": "depots", "cost_per_kg_km": 0.0003},
            {"from": "depots", "to": "plants", "product": "used", "cost_per_kg_km": 0.00005},
        ]
        recipes += [
            {"recipe": "rebuild", "product": "used", "uses": 1},
            {"recipe": "rebuild", "product": items[0], "makes": 0.7},
            {"recipe": "scrap", "product": "used", "uses": 1},
        ]
        supply += [
            {"site": "Plant 1", "recipe": "rebuild", "cost_per_unit": 2},
            {"site": "plants", "recipe": "scrap", "cost_per_unit": 4},
        ]
    sizes = (("small", 2.5, 1.0), ("large", 6.0, 1.7))
    tables = {
        "sites": pd.concat([works.assign(status="open"), hubs]),
        "customers": shops,
        "products": goods,
        "demand": pd.DataFrame({"demand": quantity.ravel()}, cells).reset_index(),
        "lanes": pd.DataFrame(lanes),
        "sizes": pd.concat(
            pd.DataFrame({"site": hubs["id"], "size": name, "fixed_cost": (cost * rent).round()})
            .assign(capacity=total * share // depots, opening_cost=(cost * rent / 2).round())
            for name, share, cost in sizes
        ),
        "supply": pd.DataFrame(supply),
        "recipes": pd.DataFrame(recipes),
        "stock": pd.DataFrame({"site": ["depots"], "holding_cost": [1.0]}),
    }  # fmt: skip
    settings = {"single_source": "yes" if "single" in variant else "no", "discount_rate": 0.02}
    if "plants" in variant:
        optional = works.assign(status="optional", fixed_cost=4 * total)
        tables["sites"] = pd.concat([optional, hubs])
        tables["supply"].loc[0, "capacity"] = total // 2.5
    if "carbon" in variant:
        settings |= {"co2_kg_per_tonne_km": 0.1, "carbon_cap_tonnes": total / 12}
    if "prices" in variant:
        tables["demand"] = tables["demand"].assign(price=70, min_share=0.5)
    if "limits" in variant:
        tables["limits"] = pd.DataFrame([
            {"id": "few", "measure": "open_sites", "from": "depots", "max": 0.35 * depots // 1},
            {"id": "near", "measure": "demand_share", "within_km": 250, "min": 0.92},
        ])  # fmt: skip
    return tables, settings


def searched(seed: int, variant: str) -> tuple[str, bool]:
    tables, settings = invented_case(seed, variant)
    settings["good_enough"] = TARGET_GAP
    plans = plans_over_time("supply-chain", tables, settings, TARGET_SECONDS)
    solved = [(seconds, result.kpis) for seconds, result in plans if result.solved]
    if not solved:
        return f"{plans[-1][1].status} after {plans[-1][0]:.0f} s", False
    close = [seconds for seconds, kpis in solved if kpis["gap"] <= TARGET_GAP]
    kpis, peak = solved[-1][1], peak_gigabytes()
    told = f"first plan {solved[0][0]:.0f} s, within 1% {f'{close[0]:.0f} s' if close else 'never'}"
    told += f", cost {kpis['total_cost']:,.0f}, gap {kpis['gap']:.2%}, {peak:.1f} GB"
    return told, bool(close) and peak <= TARGET_GIGABYTES


def plain(seed: int, variant: str, seconds: float) -> str:
    tables, settings = invented_case(seed, variant)
    analysis = catalog.load("supply-chain")
    inputs = prepare(
        analysis, gather(analysis, list(tables.items())).with_settings(settings)
    ).inputs
    started, form = time.monotonic(), Formulation(read_problem(inputs).chain)
    found = solve_whole(form, form.program, Control(seconds), TARGET_GAP)
    told = f"{found.status}, cost {found.objective:,.0f}, bound {found.bound:,.0f}"
    return f"{told} after {time.monotonic() - started:.0f} s, {peak_gigabytes():.1f} GB"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("variants", nargs="*", default=VARIANTS, help=f"also {HARDER}")
    parser.add_argument("--seeds", nargs="+", type=int, default=[1])
    parser.add_argument("--plain", type=float, metavar="SECONDS")
    arguments, missed = parser.parse_args(), 0
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        for seed in arguments.seeds:
            for variant in arguments.variants:
                told, is_met = pool.submit(searched, seed, variant).result()
                print(f"{variant}, seed {seed}: {told}", flush=True)
                missed += not is_met
                if arguments.plain:
                    told = pool.submit(plain, seed, variant, arguments.plain).result()
                    print(f"  plain model: {told}", flush=True)
    return min(missed, 1)


if __name__ == "__main__":
    sys.exit(main())
