"""A proposal for an invented press wholesaler, and the time to score an edit of it.

python -m benchmarks.routing_standing_tours [SHOPS] [TOURS] [--time-limit SECONDS]
"""

import argparse
import time

import lanewise
from benchmarks.routing_instances import wholesaler
from lanewise.analyses.standing_tours import edits


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shops", nargs="?", type=int, default=2700)
    parser.add_argument("tours", nargs="?", type=int, default=67)
    parser.add_argument("--time-limit", type=float, default=30)
    options = parser.parse_args()
    tables = wholesaler(options.shops, options.tours)
    started = time.monotonic()
    result = lanewise.run("standing-tours", tables, time_limit=options.time_limit)
    print(f"{time.monotonic() - started:5.1f} s  {result.answer}")
    print(result.tables["plans"].to_string(), result.tables["savings"].to_string(), sep="\n")
    tours = edits.tours_of(result)
    first, *others = tours
    started, working = time.monotonic(), time.process_time()
    plan = edits.plan_table(edits.dissolved(tours, first, others, result))
    edited = lanewise.run("standing-tours", tables | {"plan": plan})
    seconds = f"{time.monotonic() - started:5.1f} s ({time.process_time() - working:.1f} s of CPU)"
    print(f"{seconds}  {edited.answer}")


if __name__ == "__main__":
    main()
