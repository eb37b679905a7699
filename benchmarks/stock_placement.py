"""Place stock in invented networks of 500 stages: proven within 1% in 30 seconds."""

import argparse
import math
import sys
from collections.abc import Mapping
from typing import Any

from benchmarks.stock_networks import SHAPES, invented_network
from benchmarks.timing import peak_gigabytes, plans_over_time

TARGET_GAP = 0.01


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shapes", nargs="*", default=SHAPES, help=", ".join(SHAPES))
    parser.add_argument("--stages", type=int, default=500)
    parser.add_argument("--seeds", type=int, nargs="+", default=[0])
    parser.add_argument("--time-limit", type=float, default=30)
    parser.add_argument("--peer-limit", type=float, default=0, help="for the plain model in HiGHS")
    asked, missed = parser.parse_args(), 0
    for shape in asked.shapes:
        for seed in asked.seeds:
            tables = invented_network(shape, asked.stages, seed)
            settings = {"promise_curve": False}
            plans = plans_over_time("stock-placement", tables, settings, asked.time_limit)
            seconds, last = plans[-1]
            within = [when for when, plan in plans if _gap(plan.kpis) <= TARGET_GAP]
            missed += not within
            told = (
                f"{shape}, seed {seed}, {len(tables['links'])} links: proven within "
                f"{_gap(last.kpis):.2%} in {seconds:.1f} s; within 1% "
                f"{f'after {within[0]:.1f} s' if within else 'never'}; {peak_gigabytes():.2f} GB"
            )
            if asked.peer_limit:
                plain = settings | {"method": "model"}
                seconds, peer = plans_over_time("stock-placement", tables, plain, asked.peer_limit)[
                    -1
                ]
                if peer.solved:
                    dearer = peer.kpis["total_cost"] / last.kpis["total_cost"] - 1
                    told += f". Plain model: {dearer:.2%} dearer, proven within "
                    told += f"{_gap(peer.kpis):.2%}, in {seconds:.1f} s"
                else:
                    told += f". Plain model: {peer.answer}"
            print(told, flush=True)
    return int(missed > 0)


def _gap(kpis: Mapping[str, Any]) -> float:
    return math.inf if kpis["gap"] is None else float(kpis["gap"])


if __name__ == "__main__":
    sys.exit(main())
