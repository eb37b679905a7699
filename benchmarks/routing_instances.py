"""The public routing instances, as input to `lanewise.run("routing", ...)`."""

import io
import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import lanewise
from lanewise.result import Result

# The rounding under which each set's best-known values are stated.
ROUNDING = {"solomon": "dimacs", "homberger1000": "dimacs", "cvrp_x": "round"}
SETS = ("book15", "hvrp_road", "mdvrp", "vrpspd", *ROUNDING)


@dataclass(frozen=True, eq=False)
class Instance:
    """`best_known` is in the unit of the result's `total_cost`."""

    name: str
    path: Path
    best_known: float
    tables: Any
    settings: dict[str, Any] = field(default_factory=dict)

    def solve(self, **options: Any) -> Result:
        settings = {"compare_separate_rounds": False, **self.settings, **options}
        return lanewise.run("routing", self.tables, **settings)

    def gap(self, result: Result) -> float:
        """The share above the best known; infinite unless every stop is served."""
        if not result.solved or result.kpis["unserved"]:
            return np.inf
        return float(result.kpis["total_cost"] / self.best_known - 1)


def instances(name: str, reference_data: Path | None = None) -> Iterator[Instance]:
    """The instances of one of `SETS`."""
    folder = (reference_data or Path(os.environ["LANEWISE_REFERENCE_DATA"])) / "routing"
    known = pd.read_csv(folder / "best_known.csv")
    for row in known[known["file"].str.startswith(f"{name}/")].itertuples():
        path = folder / row.file
        if name == "mdvrp":
            settings = {"speed_kmh": 60, "detour_factor": 1}
            yield Instance(row.instance, path, row.value, _cordeau(path), settings)
        elif name == "hvrp_road":
            yield Instance(row.instance, path, row.value, _departement(path))
        else:
            scale = 10_000 if "/ 10000" in row.rounding_convention else 1
            rounding = {"rounding": ROUNDING.get(name, "none")}
            yield Instance(row.instance, path, row.value * scale, path, rounding)


def _cordeau(path: Path) -> dict[str, pd.DataFrame]:
    """A multi-depot file of Cordeau, Gendreau and Laporte (1997)."""
    lines = [[float(word) for word in line.split()] for line in path.read_text().splitlines()]
    _, count, stops, depots = map(int, lines[0])
    limits = np.array(lines[1 : 1 + depots])
    nodes = pd.DataFrame(
        [line[:5] for line in lines[1 + depots :] if line],
        columns=["id", "x", "y", "service_minutes", "delivery"],
    ).astype({"id": int})
    homes = nodes["id"].to_numpy()[stops:]
    vehicles = {"id": homes, "depot": homes, "count": count, "capacity": limits[:, 1]}
    if limits[:, 0].all():
        vehicles["shift_minutes"] = limits[:, 0]
    return {
        "stops": nodes[:stops],
        "depots": nodes[stops:][["id", "x", "y"]],
        "vehicles": pd.DataFrame(vehicles),
    }


def _departement(path: Path) -> dict[str, pd.DataFrame]:
    """A mixed-fleet file of Duhamel, Lacomme and Prodhon (2009), with distances in metres."""
    lines = [line.partition("//")[0] for line in path.read_text("latin-1").splitlines()]
    rows = [[float(word) for word in line.split()] for line in lines if line.strip()]
    size, kinds = int(rows[0][0]) + 1, int(rows[0][1])
    vehicles = pd.DataFrame(
        rows[1 : 1 + kinds], columns=["count", "capacity", "fixed_cost", "cost_per_km"]
    )
    depot = int(rows[1 + kinds][0])
    metres = np.array(rows[2 + kinds : 2 + kinds + size])
    demand = {int(node): amount for node, amount in rows[2 + kinds + size :]}
    places = pd.read_csv(io.StringIO(path.with_suffix(".csv").read_text("latin-1")))
    places["id"] = range(size)
    start, end = np.nonzero(~np.eye(size, dtype=bool))
    return {
        "stops": places.drop(index=depot).assign(delivery=lambda stops: stops["id"].map(demand)),
        "depots": places.loc[[depot]],
        "vehicles": vehicles,
        "legs": pd.DataFrame({"from": start, "to": end, "distance_km": metres[start, end] / 1000}),
    }


def scattered(stops: int, seed: int = 0) -> dict[str, pd.DataFrame]:
    """An invented case of any size: stops with three-hour windows on 100 by 100 km."""
    rng = np.random.default_rng(seed)
    opens = rng.integers(8, 14, stops) * 60
    table = {
        "x": rng.uniform(0, 100, stops),
        "y": rng.uniform(0, 100, stops),
        "delivery": rng.integers(1, 20, stops),
        "window_start (minutes)": opens,
        "window_end (minutes)": opens + 180,
        "service_minutes": 5,
    }
    return {
        "stops": pd.DataFrame(table),
        "depots": pd.DataFrame({"id": ["Depot"], "x": [50], "y": [50]}),
        "vehicles": pd.DataFrame({"count": [stops], "capacity": [200]}),
    }
