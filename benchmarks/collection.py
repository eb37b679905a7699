"""Gaps to the best-known values on the public periodic sets, choosing the days ourselves.

python -m benchmarks.collection [SET ...] [--time-limit SECONDS] [--seed N]
"""

import dataclasses
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.routing_instances import Instance, best_known
from benchmarks.routing_sets import print_gaps

SETS = ("pvrpif_road", "pvrp")
_SETTINGS = {"working_days": 7, "unload_minutes": 0, "speed_kmh": 60, "detour_factor": 1}


def instances(name: str, reference_data: Path | None = None) -> Iterator[Instance]:
    for instance in best_known(name, reference_data):
        tables, settings = (_cordeau if name == "pvrp" else _with_unloading)(instance.path)
        yield dataclasses.replace(
            instance, tables=tables, settings=_SETTINGS | settings, analysis="collection"
        )


def _with_unloading(path: Path) -> tuple[dict[str, pd.DataFrame], dict[str, Any]]:
    """A file of Taverna and Tilk. Its cost is driving time, so a minute counts as a km."""
    content = json.loads(path.read_text("utf-8"))
    info, minutes = content["info"], np.array(content["duration"])
    nodes = pd.DataFrame([feature["properties"] for feature in content["features"]])
    nodes[["longitude", "latitude"]] = [f["geometry"]["coordinates"] for f in content["features"]]
    nodes["tonnes_per_day"] = nodes["demand"] * nodes["frequency"] / info["planningHorizon"]
    place, kinds = ["id", "latitude", "longitude"], dict(list(nodes.groupby("type")))
    start, end = np.nonzero(~np.eye(len(nodes), dtype=bool))
    stops = kinds["customer"].rename(columns={"frequency": "visits", "service": "service_minutes"})
    points = kinds["intermediateFacility"].rename(columns={"service": "unload_minutes"})
    tables = {
        "stops": stops[[*place, "tonnes_per_day", "visits", "service_minutes"]],
        "depots": kinds["depot"][place],
        "facilities": points[[*place, "unload_minutes"]],
        "legs": pd.DataFrame({"from": start, "to": end, "distance_km": minutes[start, end]}),
    }
    return tables, {
        "cycle_days": info["planningHorizon"],
        "vehicle_count": info["numVehicles"],
        "capacity_tonnes": info["maxCapacity"],
        "shift_minutes": info["maxDuration"],
    }


def _cordeau(path: Path) -> tuple[dict[str, pd.DataFrame], dict[str, Any]]:
    """A periodic file of Cordeau, Gendreau and Laporte (1997). Day 1 is a pattern's highest bit."""
    lines = [[float(word) for word in line.split()] for line in path.read_text().splitlines()]
    _, vehicles, _, days = map(int, lines[0])
    depot, *nodes = (line for line in lines[1 + days :] if line)

    def written(mask: float) -> str:
        return "+".join(str(day + 1) for day in range(days) if int(mask) >> (days - 1 - day) & 1)

    stops = pd.DataFrame(
        [
            (int(name), x, y, service, load * visits / days, " / ".join(map(written, masks)))
            for name, x, y, service, load, visits, _, *masks in nodes
        ],
        columns=["id", "x", "y", "service_minutes", "tonnes_per_day", "patterns"],
    )
    depots = pd.DataFrame({"id": [0], "x": depot[1], "y": depot[2]})
    return {"stops": stops, "depots": depots}, {
        "cycle_days": days,
        "vehicle_count": vehicles,
        "shift_minutes": lines[1][0] or None,
        "capacity_tonnes": lines[1][1],
        "most_unloadings": 1,
    }


if __name__ == "__main__":
    print_gaps(__doc__, instances, SETS, SETS)
