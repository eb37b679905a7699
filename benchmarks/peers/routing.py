"""Stock PyVRP, OR-Tools and VROOM on a VRPLIB file. Each returns its plan's cost and its seconds.

A plan that leaves a stop out, or breaks a rule, costs infinity.
"""

import datetime
import math
import os
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import vrplib
from numpy.typing import NDArray

Wholes = NDArray[np.int64]
_SCALE = {"dimacs": 10, "round": 1}


@dataclass(frozen=True)
class _Case:
    distances: Wholes
    demand: list[int]
    capacity: int
    vehicles: int
    windows: list[list[int]] | None
    service: Wholes


def _read(path: Path, rounding: str) -> _Case:
    file, scale = vrplib.read_instance(path), _SCALE[rounding]
    distances = scale * file["edge_weight"] + (0.5 if rounding == "round" else 0)
    service = np.full(len(distances), scale * file.get("service_time", 0), np.int64)
    service[0] = 0
    # Where the fleet is unlimited, a third more than the load needs is plenty.
    enough = math.ceil(1.3 * file["demand"].sum() / file["capacity"]) + 3
    return _Case(
        distances.astype(np.int64),
        file["demand"].tolist(),
        int(file["capacity"]),
        file.get("vehicles", enough),
        (scale * file["time_window"]).tolist() if "time_window" in file else None,
        service,
    )


def stock_pyvrp(path: Path, rounding: str, seconds: float, seed: int) -> tuple[float, float]:
    import pyvrp
    from pyvrp.stop import MaxRuntime

    data, started = pyvrp.read(path, rounding), time.monotonic()
    cost = pyvrp.solve(data, MaxRuntime(seconds), seed, collect_stats=False).cost()
    return cost / _SCALE[rounding], time.monotonic() - started


def or_tools(path: Path, rounding: str, seconds: float, _: int) -> tuple[float, float]:
    """Parallel cheapest insertion, then guided local search, with matrices kept in C++."""
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    case, started = _read(path, rounding), time.monotonic()
    places = pywrapcp.RoutingIndexManager(len(case.demand), case.vehicles, 0)
    model = pywrapcp.RoutingModel(places)
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(case.distances.tolist()))
    model.AddDimension(
        model.RegisterUnaryTransitVector(case.demand), 0, case.capacity, True, "load"
    )
    if case.windows:
        minutes = model.RegisterTransitMatrix((case.distances + case.service[:, None]).tolist())
        model.AddDimension(minutes, case.windows[0][1], case.windows[0][1], False, "time")
        for stop, window in enumerate(case.windows[1:], 1):
            model.GetDimensionOrDie("time").CumulVar(places.NodeToIndex(stop)).SetRange(*window)
    options = pywrapcp.DefaultRoutingSearchParameters()
    options.first_solution_strategy = (
        routing_enums_pb2.FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION
    )
    options.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    options.time_limit.FromMilliseconds(round(1000 * seconds))
    plan = model.SolveWithParameters(options)
    cost = plan.ObjectiveValue() / _SCALE[rounding] if plan else math.inf
    return cost, time.monotonic() - started


def vroom(path: Path, rounding: str, seconds: float, _: int) -> tuple[float, float]:
    """Its deepest exploration on all cores, cut off at the time limit."""
    import vroom as library

    case, started = _read(path, rounding), time.monotonic()
    problem = library.Input()
    problem.set_durations_matrix("car", case.distances.astype(np.uint32))
    windows = [library.TimeWindow(*w) for w in case.windows or [[0, 10**7]] * len(case.demand)]
    hours = {"time_window": windows[0]} if case.windows else {}
    for vehicle in range(case.vehicles):
        problem.add_vehicle(library.Vehicle(vehicle, 0, 0, capacity=[case.capacity], **hours))
    for stop in range(1, len(case.demand)):
        window = {"time_windows": [windows[stop]]} if case.windows else {}
        service, load = int(case.service[stop]), library.Amount([case.demand[stop]])
        problem.add_job(library.Job(stop, stop, default_service=service, delivery=load, **window))
    summary = problem.solve(
        exploration_level=5, nb_threads=os.cpu_count(), timeout=datetime.timedelta(seconds=seconds)
    ).summary
    cost = math.inf if summary.unassigned else summary.cost / _SCALE[rounding]
    return cost, time.monotonic() - started
