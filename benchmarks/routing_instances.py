"""The public routing instances, as input to `lanewise.run("routing", ...)`."""

import io
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import lanewise
from lanewise.core.result import Result

# The rounding under which each set's best-known values are stated.
ROUNDING = {"solomon": "dimacs", "homberger1000": "dimacs", "cvrp_x": "round", "li_lim": "none"}
SETS = ("book15", "hvrp_road", "mdvrp", "vrpspd", *ROUNDING)


@dataclass(frozen=True, eq=False)
class Instance:
    """`best_known` is in the unit of the result's `total_cost`."""

    name: str
    path: Path
    best_known: float
    tables: Any
    settings: dict[str, Any] = field(default_factory=dict)
    analysis: str = "routing"

    def solve(self, **options: Any) -> Result:
        return lanewise.run(self.analysis, self.tables, **(self.settings | options))

    def gap(self, result: Result) -> float:
        """The share above the best known; infinite unless every stop is served."""
        if not result.solved or result.kpis.get("unserved"):
            return np.inf
        return float(result.kpis["total_cost"] / self.best_known - 1)


def best_known(name: str, reference_data: Path | None = None) -> Iterator[Instance]:
    """The files of a set with their best-known values."""
    folder = (reference_data or Path(os.environ["LANEWISE_REFERENCE_DATA"])) / "routing"
    known = pd.read_csv(folder / "best_known.csv")
    for row in known[known["file"].str.startswith(f"{name}/")].itertuples():
        scale = 10_000 if "/ 10000" in row.rounding_convention else 1
        # Li and Lim's best distances are those for the fewest vehicles.
        fleet = re.search(r"at most (\d+) vehicles", row.rounding_convention)
        settings = {"vehicle_count": int(fleet[1])} if fleet and name == "li_lim" else {}
        path = folder / row.file
        yield Instance(row.instance, path, row.value * scale, path, settings)


def instances(name: str, reference_data: Path | None = None) -> Iterator[Instance]:
    """The instances of one of `SETS`."""
    for instance in best_known(name, reference_data):
        tables: Any = instance.path
        settings = {"compare_separate_rounds": False, "rounding": ROUNDING.get(name, "none")}
        if name == "mdvrp":
            tables = _cordeau(instance.path)
            settings |= {"speed_kmh": 60, "detour_factor": 1}
        elif name == "hvrp_road":
            tables = _departement(instance.path)
        yield replace(instance, tables=tables, settings=instance.settings | settings)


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


def week(orders: int, seed: int = 0) -> dict[str, pd.DataFrame]:
    """An invented week on 100 by 100 km, with several orders at some addresses.

    A quarter of the orders may go on any of three days, and a fifth have a second window.
    """
    rng = np.random.default_rng(seed)
    points = rng.uniform(0, 100, (orders // 2, 2))[rng.integers(orders // 2, size=orders)]
    day, opens = rng.integers(5, size=orders), rng.integers(8, 13, orders) * 60
    last_day = np.minimum(day + 2 * (rng.random(orders) < 0.25), 4)
    second = np.where(rng.random(orders) < 0.2, 16 * 60, np.nan)
    monday = np.datetime64("2026-03-16")
    stops = {
        "x": points[:, 0],
        "y": points[:, 1],
        "delivery": rng.integers(1, 20, orders),
        "delivery_date": (monday + day).astype(str),
        "latest_delivery_date": (monday + last_day).astype(str),
        "window_start (minutes)": opens,
        "window_end (minutes)": opens + 180,
        "window_2_start (minutes)": second,
        "window_2_end (minutes)": second + 60,
        "service_minutes": 4,
        "setup_minutes": 4,
    }
    depot = {"id": ["Depot"], "x": 50, "y": 50, "window_start": "06:00", "window_end": "19:00"}
    vehicles = {
        "id": ["Truck", "Electric van"],
        "count": [orders // 90 + 2, orders // 250 + 1],
        "capacity": [220, 120],
        "max_distance_km": [None, 160],
        "shift_minutes": 540,
        "fixed_cost": [80, 50],
        "cost_per_km": [0.9, 0.5],
    }
    tables = {"stops": stops, "depots": depot, "vehicles": vehicles}
    return {name: pd.DataFrame(table) for name, table in tables.items()}


def wholesaler(shops: int, tours: int, seed: int = 0) -> dict[str, pd.DataFrame]:
    """Invented standing tours: shops in towns, served by sector in nearest-neighbour order."""
    rng = np.random.default_rng(seed)
    towns = rng.normal(0, 14, (shops // 12 + 1, 2))
    points = towns[rng.integers(len(towns), size=shops)] + rng.normal(0, 0.9, (shops, 2))
    bearing = np.arctan2(points[:, 1], points[:, 0]) + rng.normal(0, 0.04, shops)
    rows = []
    for tour, sector in enumerate(np.array_split(np.argsort(bearing), tours), 1):
        here, waiting = np.zeros(2), sector.tolist()
        while waiting:
            here = points[waiting.pop(int(np.hypot(*(points[waiting] - here).T).argmin()))]
            rows.append((*here.round(2), tour))
    stops = pd.DataFrame(rows, columns=["x", "y", "tour"])
    stops.insert(0, "id", [f"S{number + 1:03}" for number in range(shops)])
    stops["parcels"] = rng.integers(1, 6, shops)
    stops["delivery (kg)"] = (stops["parcels"] * rng.uniform(8, 14, shops)).round()
    stops["window_end"] = rng.choice(["06:00", "06:30", "07:00", "08:00"], shops)
    settings = {
        "currency": "EUR",
        "vehicle_capacity": round(42 * shops / tours, -2),
        "departure": "03:30",
        "service_minutes": 1.5,
        "minutes_per_parcel": 0.25,
        "speed_kmh": 55,
        "town_speed_kmh": 30,
        "detour_factor": 1.3,
    }
    return {
        "stops": stops,
        "depots": pd.DataFrame({"id": ["Depot"], "x": [0], "y": [0]}),
        "settings": pd.DataFrame({"name": settings.keys(), "value": map(str, settings.values())}),
    }
