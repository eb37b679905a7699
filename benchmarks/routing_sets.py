"""Gaps to the best-known values on the public routing sets.

python -m benchmarks.routing_sets [SET ...] [--time-limit SECONDS] [--seed N]
"""

import argparse
import statistics
import time

from benchmarks.routing_instances import SETS, instances


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*", default=SETS[:4], help=", ".join(SETS))
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    for name in options.sets:
        gaps = []
        for instance in instances(name):
            started = time.monotonic()
            result = instance.solve(time_limit=options.time_limit, seed=options.seed)
            gaps.append(instance.gap(result))
            print(
                f"{instance.name:14} {result.status:9} {result.kpis.get('total_cost', 0):14,.2f} "
                f"{instance.best_known:14,.2f} {gaps[-1]:7.2%} {time.monotonic() - started:6.1f} s",
                flush=True,
            )
        print(f"{name}: mean gap {statistics.fmean(gaps):.2%}, worst {max(gaps):.2%}\n")


if __name__ == "__main__":
    main()
