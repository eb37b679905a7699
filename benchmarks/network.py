"""Solve public network instances, and print each plan and bound against the best known cost.

python -m benchmarks.network 'cap[ab]_.*' --time-limit 10
python -m benchmarks.network 300x10000 --time-limit 60
"""

import argparse
import re
import time

import lanewise
from benchmarks.network_instances import (
    Instance,
    generated,
    optima,
    read_instance,
    reference_folder,
)


def measure(name: str, instance: Instance, optimum: float, time_limit_seconds: float) -> str:
    wall, processor = time.perf_counter(), time.process_time()
    result = lanewise.run(
        "network", instance.tables, time_limit=time_limit_seconds, **instance.settings
    )
    times = f"{time.perf_counter() - wall:6.1f} s, {time.process_time() - processor:6.1f} s CPU"
    if not result.solved:
        return f"{name:16}{times}  {result.answer}"
    cost, bound = result.kpis["total_cost"], result.kpis["lower_bound"]
    invalid = "  THE BOUND IS ABOVE THE BEST KNOWN COST" if bound > optimum * (1 + 1e-6) else ""
    return (
        f"{name:16}{times}  cost {cost:16,.2f}  above best known {cost / optimum - 1:8.3%}  "
        f"proven within {cost / bound - 1:7.3%}{invalid}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", help="a pattern of names, or SITESxCUSTOMERS to generate")
    parser.add_argument("--time-limit", type=float, default=10)
    arguments = parser.parse_args()
    lanewise.run("network", sample="demo")  # loads the compiled loops
    if size := re.fullmatch(r"(\d+)x(\d+)", arguments.instances):
        instance = generated(int(size[1]), int(size[2]))
        print(measure(size[0], instance, float("nan"), arguments.time_limit))
        return
    for name, optimum in optima(reference_folder())["optimum"].items():
        if re.fullmatch(arguments.instances, name):
            instance = read_instance(reference_folder(), name)
            print(measure(name, instance, optimum, arguments.time_limit), flush=True)


if __name__ == "__main__":
    main()
