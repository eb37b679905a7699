"""OR-Tools and VROOM on a Li and Lim file. Each returns its plan's distance and its seconds.

They work in thousandths, and their routes are measured unrounded. A plan that leaves a load out
has an infinite distance.
"""

import datetime
import math
import os
import time
from collections.abc import Iterable
from pathlib import Path

import numpy as np

_SCALE = 1000
_LEFT_OUT = 10_000 * _SCALE


class _Case:
    def __init__(self, path: Path) -> None:
        self.capacity = int(path.read_text().split()[1])
        nodes = np.loadtxt(path, skiprows=1, dtype=np.int64)
        self.exact = np.linalg.norm(nodes[:, None, 1:3] - nodes[:, 1:3], axis=2)
        self.distances = np.round(self.exact * _SCALE).astype(np.int64)
        self.loads, self.windows = nodes[:, 3].tolist(), (nodes[:, 4:6] * _SCALE).tolist()
        self.service = nodes[:, 6] * _SCALE
        self.pairs = nodes[nodes[:, 8] > 0][:, [0, 8]].tolist()

    def distance(self, routes: Iterable[list[int]]) -> float:
        routes = list(routes)
        if sum(map(len, routes)) < 2 * len(self.pairs):
            return math.inf
        return float(sum(self.exact[[0, *stops], [*stops, 0]].sum() for stops in routes))


def or_tools(path: Path, vehicles: int, seconds: float) -> tuple[float, float]:
    """Guided local search. Loads may be left out at a penalty, or a tight fleet gets no start."""
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    case, started = _Case(path), time.monotonic()
    places = pywrapcp.RoutingIndexManager(len(case.loads), vehicles, 0)
    model = pywrapcp.RoutingModel(places)
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(case.distances.tolist()))
    model.AddDimension(model.RegisterUnaryTransitVector(case.loads), 0, case.capacity, True, "load")
    minutes = model.RegisterTransitMatrix((case.distances + case.service[:, None]).tolist())
    model.AddDimension(minutes, case.windows[0][1], case.windows[0][1], False, "time")
    clock = model.GetDimensionOrDie("time").CumulVar
    for pair in case.pairs:
        first, second = map(places.NodeToIndex, pair)
        model.AddPickupAndDelivery(first, second)
        model.solver().Add(model.VehicleVar(first) == model.VehicleVar(second))
        model.solver().Add(clock(first) <= clock(second))
        for stop, index in zip(pair, (first, second), strict=True):
            clock(index).SetRange(*case.windows[stop])
            model.AddDisjunction([index], _LEFT_OUT)
    options = pywrapcp.DefaultRoutingSearchParameters()
    options.first_solution_strategy = (
        routing_enums_pb2.FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION
    )
    options.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    options.time_limit.FromMilliseconds(round(1000 * seconds))
    plan, routes = model.SolveWithParameters(options), list[list[int]]()
    for vehicle in range(vehicles if plan else 0):
        routes.append([])
        index = model.Start(vehicle)
        while not model.IsEnd(index := plan.Value(model.NextVar(index))):
            routes[-1].append(places.IndexToNode(index))
    return case.distance(routes), time.monotonic() - started


def vroom(path: Path, vehicles: int, seconds: float) -> tuple[float, float]:
    """Its deepest exploration on all cores, cut off at the time limit."""
    import vroom as library

    case, started = _Case(path), time.monotonic()
    problem, windows = library.Input(), [library.TimeWindow(*window) for window in case.windows]
    problem.set_durations_matrix("car", case.distances.astype(np.uint32))
    for vehicle in range(vehicles):
        problem.add_vehicle(
            library.Vehicle(vehicle, 0, 0, capacity=[case.capacity], time_window=windows[0])
        )
    for pair in case.pairs:
        steps = (
            library.ShipmentStep(
                stop, stop, default_service=int(case.service[stop]), time_windows=[windows[stop]]
            )
            for stop in pair
        )
        problem.add_shipment(*steps, amount=library.Amount([case.loads[pair[0]]]))
    plan = problem.solve(
        exploration_level=5, nb_threads=os.cpu_count(), timeout=datetime.timedelta(seconds=seconds)
    ).routes
    visits = plan[plan["location_index"] > 0].groupby("vehicle_id")["location_index"]
    return case.distance(stops.tolist() for _, stops in visits), time.monotonic() - started
