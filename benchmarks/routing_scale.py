"""Time to the first plan, total time and peak memory on an invented case.

python -m benchmarks.routing_scale [STOPS] [--time-limit SECONDS]
"""

import argparse
import resource
import time

from benchmarks.routing_instances import scattered
from lanewise import catalog
from lanewise.intake.gather import gather
from lanewise.intake.prepare import prepare
from lanewise.jobs.control import Control
from lanewise.jobs.runner import execute


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stops", nargs="?", type=int, default=5000)
    parser.add_argument("--time-limit", type=float, default=30)
    options = parser.parse_args()
    analysis = catalog.load("routing")
    analysis.module("run")
    inputs = prepare(analysis, gather(analysis, list(scattered(options.stops).items()))).inputs
    control = Control(
        options.time_limit,
        publish=lambda result: print(f"{time.monotonic() - started:5.1f} s  {result.answer}"),
    )
    started = time.monotonic()
    control.publish(execute(analysis, inputs, control))
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6:.2f} GB")


if __name__ == "__main__":
    main()
