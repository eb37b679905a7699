"""An invented week of orders: time to the first plan, total time and peak memory.

python -m benchmarks.routing_week [ORDERS] [--time-limit SECONDS] [--set NAME=VALUE ...]
"""

import argparse

from benchmarks.routing_instances import week
from benchmarks.timing import peak_gigabytes, plans_over_time


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("orders", nargs="?", type=int, default=2000)
    parser.add_argument("--time-limit", type=float, default=55)
    parser.add_argument("--set", action="append", default=[], metavar="NAME=VALUE")
    options = parser.parse_args()
    settings = dict(pair.split("=", 1) for pair in options.set)
    plans = plans_over_time("routing", week(options.orders), settings, options.time_limit)
    for seconds, result in plans:
        print(f"{seconds:5.1f} s  {result.answer}")
    print(f"Peak memory: {peak_gigabytes():.2f} GB")


if __name__ == "__main__":
    main()
