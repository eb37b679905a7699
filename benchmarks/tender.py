"""Award invented freight tenders of 200 lanes and 2,000 bids: within 1% in 30 seconds."""

import sys
import time
from typing import Any

import numpy as np
import pandas as pd

import lanewise

LANES, BIDS, CARRIERS = 200, 2_000, 40
TARGET_GAP, TARGET_SECONDS = 0.01, 30
CASES: dict[str, dict[str, Any]] = {
    "no rules": {},
    "no spot prices": {},
    "5% each": {"max_share": 0.05},
    "25 carriers, 10% each": {"max_winners": 25, "max_share": 0.1},
    "12 carriers, 15% each": {"max_winners": 12, "max_share": 0.15},
    "6 carriers, 25% each": {"max_winners": 6, "max_share": 0.25},
}


def invented_tables(seed: int) -> dict[str, pd.DataFrame]:
    """Carriers favour lanes near their base, and give a discount on neighbouring lanes."""
    random = np.random.default_rng(seed)
    middles = random.uniform(0, 1_000, (LANES, 2))
    loads = random.integers(20, 400, LANES)
    cost = loads * (150 + 1.3 * random.uniform(80, 800, LANES))
    neighbours = np.linalg.norm(middles[:, None] - middles, axis=2).argsort(axis=1)[:, 1:16]
    away = np.linalg.norm(random.uniform(0, 1_000, (CARRIERS, 1, 2)) - middles, axis=2)
    rates = cost * (0.95 + away / 5_000) * random.normal(1, 0.04, (CARRIERS, LANES))
    rows = []
    for bid in range(BIDS):
        if bid < LANES:  # a bid for each lane alone, so that an award exists without spot
            carrier, bundle = int(random.choice(away[:, bid].argsort()[:5])), [bid]
        else:
            carrier = int(random.integers(CARRIERS))
            liking = np.exp(-away[carrier] / 200)
            first = random.choice(LANES, p=liking / liking.sum())
            bundle = [first, *random.choice(neighbours[first], random.integers(6), replace=False)]
        amount = rates[carrier, bundle].sum() * (1 - random.uniform(0, 0.025) * (len(bundle) - 1))
        rows.append((f"C{carrier}", "+".join(f"L{lane}" for lane in bundle), round(amount)))
    items = {"id": [f"L{lane}" for lane in range(LANES)], "volume": loads}
    return {
        "bids": pd.DataFrame(rows, columns=["bidder", "items", "amount"]),
        "items": pd.DataFrame(items).assign(spot_price=(1.2 * cost).round()),
    }


def main(seeds: list[int]) -> int:
    lanewise.run("tender", sample="book")  # loads the libraries
    missed = 0
    for seed in seeds:
        for name, rules in CASES.items():
            tables = invented_tables(seed)
            if name == "no spot prices":
                del tables["items"]
            started, cpu = time.monotonic(), time.process_time()
            result = lanewise.run(
                "tender", tables, direction="buy", time_limit=TARGET_SECONDS, **rules
            )
            seconds, cpu = time.monotonic() - started, time.process_time() - cpu
            if not result.solved:
                missed += 1
                print(f"seed {seed}, {name}: {result.answer}")
                continue
            gap = result.kpis["award_value"] / result.kpis["best_possible"] - 1
            losers = result.tables["bids"].query("not wins")
            missed += gap > TARGET_GAP or seconds > TARGET_SECONDS
            print(
                f"seed {seed}, {name}: within {gap:.2%} in {seconds:.1f} s ({cpu:.1f} s of CPU); "
                f"of {len(losers)} losers, {losers['change_to_tie'].count()} have an exact change "
                f"and {losers['change_at_most'].count()} a range with both ends",
                flush=True,
            )
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main([int(seed) for seed in sys.argv[1:]] or [0, 1, 2]))
