"""Time to the first plan, total time and peak memory on an invented case.

python -m benchmarks.routing_scale [STOPS] [--time-limit SECONDS]
"""

import argparse

from benchmarks.routing_instances import scattered
from benchmarks.timing import peak_gigabytes, plans_over_time


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stops", nargs="?", type=int, default=5000)
    parser.add_argument("--time-limit", type=float, default=30)
    options = parser.parse_args()
    plans = plans_over_time("routing", scattered(options.stops), {}, options.time_limit)
    for seconds, result in plans:
        print(f"{seconds:5.1f} s  {result.answer}")
    print(f"Peak memory: {peak_gigabytes():.2f} GB")


if __name__ == "__main__":
    main()
