"""Read the public location and assignment benchmarks as tables for `lanewise.run("network")`."""

import os
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy.sparse.csgraph import shortest_path

Floats = NDArray[np.float64]
KM_PER_BENCHMARK_MILE = 6371.0088 / 3958.8  # the US sets take the Earth's radius as 3,958.8 miles


@dataclass(frozen=True, eq=False)
class Instance:
    tables: dict[str, pd.DataFrame]
    settings: dict[str, Any] = field(default_factory=dict)


def reference_folder() -> Path:
    return Path(os.environ["LANEWISE_REFERENCE_DATA"])


def optima(reference_data: Path) -> pd.DataFrame:
    """Each instance's problem, file and best known cost, by its name."""
    return pd.read_csv(reference_data / "network" / "optima.csv", index_col="instance")


def read_instance(reference_data: Path, name: str) -> Instance:
    file = optima(reference_data).loc[name, "file"]
    return _READERS[file.partition("/")[0]](reference_data / "network" / file, name)


def from_matrix(
    cost: Floats, demand: ArrayLike, site_columns: dict[str, Any], **settings: Any
) -> Instance:
    """`cost` has a row per site, and is for each customer's whole demand."""
    sites, customers = (np.arange(1, count + 1).astype(str) for count in cost.shape)
    lanes = pd.MultiIndex.from_product([sites, customers], names=["site", "customer"])
    tables = {
        "customers": pd.DataFrame({"id": customers, "demand": demand}),
        "sites": pd.DataFrame({"id": sites, **site_columns}),
        "lanes": lanes.to_frame(index=False).assign(cost=cost.ravel()),
    }
    return Instance(tables, settings)


def generated(sites: int, customers: int, ratio: float = 3, seed: int = 0) -> Instance:
    """The recipe of Cornuéjols, Sridharan and Thizy (1991), on a square of about 1,000 km."""
    random = np.random.default_rng(seed)

    def places(count: int) -> pd.DataFrame:
        latitude, longitude = 9 * random.random((2, count))
        return pd.DataFrame({"id": range(count), "latitude": latitude, "longitude": longitude})

    demand, size = random.uniform(5, 35, customers).round(), random.uniform(10, 160, sites)
    fixed_cost = random.uniform(0, 90, sites) + random.uniform(100, 110, sites) * np.sqrt(size)
    capacity = (size * ratio * demand.sum() / size.sum()).round()
    tables = {
        "customers": places(customers).assign(demand=demand),
        "sites": places(sites).assign(capacity=capacity, fixed_cost=fixed_cost),
    }
    return Instance(tables, {"cost_per_unit_km": 0.01, "detour_factor": 1, "single_source": False})


def _numbers(text: str) -> Floats:
    return np.array(text.split(), float)


def _located(site_rows: Floats) -> dict[str, Any]:
    return {"capacity": site_rows[:, 0], "fixed_cost": site_rows[:, 1]}


def _or_library(path: Path, name: str) -> Instance:
    numbers = _numbers(path.read_text().replace("capacity", name.rpartition("_")[2]))
    sites, customers = numbers[:2].astype(int)
    site_rows = numbers[2 : 2 + 2 * sites].reshape(sites, 2)
    rows = numbers[2 + 2 * sites :].reshape(customers, sites + 1)
    return from_matrix(rows[:, 1:].T, rows[:, 0], _located(site_rows), single_source=False)


def _holmberg(path: Path, _: str) -> Instance:
    numbers = _numbers(path.read_text())
    sites, customers = numbers[:2].astype(int)
    site_rows, demand, cost = np.split(numbers[2:], [2 * sites, 2 * sites + customers])
    cost = cost[: sites * customers].reshape(sites, customers)
    return from_matrix(cost, demand, _located(site_rows.reshape(sites, 2)))


def _klose(path: Path, _: str) -> Instance:
    text = path.read_text()

    def section(title: str, columns: int | None) -> Floats:
        lines = text.partition(f"[{title}]")[2].partition("[")[0].strip().splitlines()[1:]
        return np.array([line.split()[:columns] for line in lines if line.strip()], float)

    demand, site_rows = section("CUSTOMERS", 1)[:, 0], section("DEPOTS", 2)
    return from_matrix(section("MATRIX", None), demand, _located(site_rows), single_source=False)


def _generalised_assignment(path: Path, _: str) -> Instance:
    numbers = _numbers(path.read_text())
    agents, tasks = numbers[:2].astype(int)
    cost, use, capacity = np.split(numbers[2:], [agents * tasks, 2 * agents * tasks])
    instance = from_matrix(cost.reshape(agents, tasks), 1, {"capacity": capacity, "status": "open"})
    instance.tables["lanes"]["capacity_use"] = use
    return instance


def _p_median(path: Path, _: str) -> Instance:
    numbers = _numbers(path.read_text()).astype(int)
    length = np.zeros((numbers[0], numbers[0]))
    for start, end, edge_length in numbers[3:].reshape(-1, 3):
        length[start - 1, end - 1] = length[end - 1, start - 1] = edge_length
    return from_matrix(shortest_path(length), 1, {}, site_count=int(numbers[2]))


def _capacitated_p_median(path: Path, _: str) -> Instance:
    numbers = _numbers(path.read_text())
    nodes = numbers[5:].reshape(-1, 4)
    cost = np.floor(np.linalg.norm(nodes[:, None, 1:3] - nodes[:, 1:3], axis=2))
    return from_matrix(cost, nodes[:, 3], {"capacity": numbers[4]}, site_count=int(numbers[3]))


def _united_states(path: Path, name: str) -> Instance:
    nodes, variant = pd.read_csv(path), name.rpartition("_")[2]
    place = ["id", "latitude", "longitude"]
    settings: dict[str, Any] = {"cost_per_unit_km": 1 / KM_PER_BENCHMARK_MILE, "detour_factor": 1}
    if variant != "uflp":
        settings["site_count"] = int(variant.removeprefix("p"))
    sites = nodes[[*place, "fixed_cost"] if variant == "uflp" else place]
    return Instance({"customers": nodes[[*place, "demand"]], "sites": sites}, settings)


_READERS: dict[str, Callable[[Path, str], Instance]] = {
    "cap": _or_library,
    "holmberg": _holmberg,
    "klose": _klose,
    "gap": _generalised_assignment,
    "pmed": _p_median,
    "pmedcap": _capacitated_p_median,
    "us": _united_states,
}
