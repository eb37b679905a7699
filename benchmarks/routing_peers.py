"""Lanewise beside stock PyVRP, OR-Tools and VROOM, at the same wall time.

python -m benchmarks.routing_peers solomon --time-limit 10
python -m benchmarks.routing_peers homberger1000 cvrp_x --least-stops 400 --time-limit 60
python -m benchmarks.routing_peers li_lim --peers OR-Tools VROOM
"""

import argparse
import math
import statistics
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import vrplib

from benchmarks.peers import apart, pairs, routing
from benchmarks.routing_instances import ROUNDING, Instance, instances

_PEERS = {"PyVRP": routing.stock_pyvrp, "OR-Tools": routing.or_tools, "VROOM": routing.vroom}
_PAIR_PEERS = {"OR-Tools": pairs.or_tools, "VROOM": pairs.vroom}
_TURNS = (("PyVRP", "OR-Tools"), ("VROOM",))  # the first two use one core each


def contest(
    instance: Instance, peers: list[str], seconds: float, seed: int
) -> dict[str, tuple[float, float]]:
    """Each solver's gap to the best known, and its wall time."""
    started = time.monotonic()
    gap = instance.gap(instance.solve(time_limit=seconds, seed=seed))
    found = {"Lanewise": (gap, time.monotonic() - started)}

    def run(peer: str) -> None:
        solve: Callable[..., tuple[float, float]] = _PEERS[peer]
        arguments: tuple[object, ...] = instance.path, instance.settings["rounding"], seconds, seed
        if fleet := instance.settings.get("vehicle_count"):
            solve, arguments = _PAIR_PEERS[peer], (instance.path, fleet, seconds)
        patience = 1.5 * seconds + 10
        cost, took = apart(solve, *arguments, patience_seconds=patience) or (
            math.inf,
            patience,
        )
        found[peer] = cost / instance.best_known - 1, took

    for turn in _TURNS:
        with ThreadPoolExecutor() as threads:
            list(threads.map(run, [peer for peer in turn if peer in peers]))
    return {name: found[name] for name in ("Lanewise", *peers)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="+", choices=list(ROUNDING))
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--least-stops", type=int, default=0)
    parser.add_argument("--every", type=int, default=1, help="take every n-th instance")
    parser.add_argument("--peers", nargs="*", choices=list(_PEERS), default=list(_PEERS))
    options = parser.parse_args()
    if "li_lim" in options.sets:
        options.peers = [peer for peer in options.peers if peer in _PAIR_PEERS]
    chosen = [
        instance
        for name in options.sets
        for instance in instances(name)
        if name == "li_lim"
        or len(vrplib.read_instance(instance.path, compute_edge_weights=False)["demand"])
        > options.least_stops
    ][:: options.every]
    chosen[0].solve(time_limit=1)  # loads the libraries
    rows = []
    for instance in chosen:
        rows.append(contest(instance, options.peers, options.time_limit, options.seed))
        told = (f"{name} {gap:7.2%} in {took:5.1f} s" for name, (gap, took) in rows[-1].items())
        print(f"{instance.name:12}", *told, sep="   ", flush=True)
    for name in rows[0]:
        gaps = [row[name][0] for row in rows if math.isfinite(row[name][0])]
        mean = f"{statistics.fmean(gaps):.3%}" if gaps else "none"
        print(f"{name:10} mean gap {mean} over its plans for {len(gaps)} of {len(rows)}")


if __name__ == "__main__":
    main()
