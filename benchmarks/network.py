"""Solve public network instances, and print each plan and bound against the best known cost.

python -m benchmarks.network 'cap[ab]_.*' --time-limit 10 --peer-limit 60
python -m benchmarks.network 300x10000 --time-limit 60
"""

import argparse
import math
import re
import statistics

import lanewise
from benchmarks.network_instances import (
    Instance,
    generated,
    optima,
    read_instance,
    reference_folder,
)
from benchmarks.peers import apart, network
from benchmarks.timing import peak_gigabytes, plans_over_time

_NEAR = 1.001


def measure(name: str, instance: Instance, optimum: float, options: argparse.Namespace) -> float:
    """Print a line, and return the gap to the best known."""
    plans = plans_over_time("network", instance.tables, instance.settings, options.time_limit)
    seconds, result = plans[-1]
    if not result.solved:
        print(f"{name:16}{seconds:6.1f} s  {result.answer}")
        return math.inf
    cost, bound = result.kpis["total_cost"], result.kpis["lower_bound"]
    if bound > optimum * (1 + 1e-6):
        raise AssertionError(f"The bound of {name} is above its best known cost.")
    aim = max(cost, optimum * _NEAR)
    reached = next(at for at, plan in plans if plan.kpis["total_cost"] <= aim)
    line = (
        f"{name:16}{seconds:6.1f} s  above best known {cost / optimum - 1:7.3%}  "
        f"proven within {cost / bound - 1:7.3%}  near it after {reached:5.1f} s"
    )
    if limit := options.peer_limit:
        peer = network.spopt_median if "site_count" in instance.settings else network.textbook
        found = apart(peer, instance, aim, limit, patience_seconds=limit + 10)
        peer_cost, took = found or (math.inf, limit)
        line += f"  | peer {peer_cost / optimum - 1:7.3%}, "
        line += f"{took:.1f} s" if peer_cost <= aim else f"not near in {limit:g} s"
        line += f": {took / reached:.1f}×" if peer_cost <= aim else f": over {limit / reached:.0f}×"
    print(line, flush=True)
    return float(cost / optimum - 1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", help="a pattern of names, or SITESxCUSTOMERS to generate")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--peer-limit", type=float, default=0, help="seconds; 0 runs no peer")
    parser.add_argument("--seed", type=int, default=0, help="of a generated instance")
    options = parser.parse_args()
    lanewise.run("network", sample="demo")  # loads the compiled loops
    if size := re.fullmatch(r"(\d+)x(\d+)", options.instances):
        loaded = peak_gigabytes()
        instance = generated(int(size[1]), int(size[2]), seed=options.seed)
        measure(size[0], instance, math.nan, options)
        print(f"Peak memory {peak_gigabytes():.2f} GB, of which {loaded:.2f} GB before the case")
        return
    gaps = [
        measure(name, read_instance(reference_folder(), name), optimum, options)
        for name, optimum in optima(reference_folder())["optimum"].items()
        if re.fullmatch(options.instances, name)
    ]
    print(f"Over {len(gaps)}: mean gap {statistics.fmean(gaps):.4%}, worst {max(gaps):.4%}")


if __name__ == "__main__":
    main()
