"""Gaps to the best-known values on the public routing sets.

python -m benchmarks.routing_sets [SET ...] [--time-limit SECONDS] [--seed N]
"""

import argparse
import math
import statistics
import time
from collections.abc import Callable, Iterable, Sequence

from benchmarks.routing_instances import SETS, Instance, instances


def print_gaps(
    description: str | None,
    instances: Callable[[str], Iterable[Instance]],
    sets: Sequence[str],
    usual: Sequence[str],
) -> None:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("sets", nargs="*", default=usual, help=", ".join(sets))
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    for name in options.sets:
        gaps = []
        for instance in instances(name):
            started = time.monotonic()
            result = instance.solve(time_limit=options.time_limit, seed=options.seed)
            gaps.append(instance.gap(result))
            cost = result.kpis.get("total_cost", math.nan)
            print(
                f"{instance.name:14} {result.status:9} {cost:14,.2f} "
                f"{instance.best_known:14,.2f} {gaps[-1]:7.2%} {time.monotonic() - started:6.1f} s",
                flush=True,
            )
        print(f"{name}: mean gap {statistics.fmean(gaps):.2%}, worst {max(gaps):.2%}\n")


if __name__ == "__main__":
    print_gaps(__doc__, instances, SETS, SETS[:4])
