"""Open VRPLIB, Solomon and Li and Lim files. A unit of distance is a km and takes a minute."""

import re
from typing import Any

import numpy as np
import pandas as pd
from vrplib.parse import parse_solomon, parse_vrplib

from lanewise.core.findings import Finding, InvalidInput

_VRPLIB = re.compile(rb"^\s*(NODE_COORD|EDGE_WEIGHT|DEMAND)_SECTION\s*:?\s*$", re.MULTILINE)
_SOLOMON = re.compile(rb"^\s*VEHICLE\s+NUMBER\s+CAPACITY\s", re.MULTILINE)
_LI_LIM = re.compile(rb"\s*(\d+[ \t]+){2}[01]\s*\n\s*0([ \t]+-?[\d.]+){6}([ \t]+0){2}\s*\n")
_COLUMNS = {
    "node_coord": ("x", "y"),
    "demand": ("delivery",),
    "linehaul": ("delivery",),
    "backhaul": ("pickup",),
    # The unit in the header keeps 900 from being read as nine o'clock.
    "time_window": ("window_start (minutes)", "window_end (minutes)"),
    "service_time": ("service_minutes",),
    "prize": ("skip_cost",),
}
_OTHER_SECTIONS = ("edge_weight", "depot", "pickup_and_delivery", "display_data")
_SETTINGS = {
    "capacity": "vehicle_capacity",
    "vehicles": "vehicle_count",
    "vehicles_max_duration": "shift_minutes",
    "distance": "shift_minutes",
    "vehicles_max_distance": "max_distance_km",
    "vehicles_fixed_cost": "fixed_cost",
    "vehicles_unit_distance_cost": "cost_per_km",
}
_DESCRIPTIONS = (
    "name", "comment", "type", "dimension", "edge_weight_type", "edge_weight_format",
    "node_coord_type", "display_data_type", "scale",
)  # fmt: skip


def read_benchmark(name: str, content: bytes) -> dict[str, pd.DataFrame] | None:
    """The file's tables and settings, or None if it is in none of these formats."""
    if _LI_LIM.match(content[:300]):
        return _li_lim(name, content)
    is_solomon = _SOLOMON.search(content[:1000]) is not None
    if not (is_solomon or name.lower().endswith(".vrp") or _VRPLIB.search(content[:5000])):
        return None
    parse = parse_solomon if is_solomon else parse_vrplib
    try:
        instance = parse(content.decode("utf-8-sig", "replace"), compute_edge_weights=False)
        return _tables(instance, first_number=0 if is_solomon else 1)
    except (ValueError, RuntimeError, LookupError, TypeError) as error:
        raise InvalidInput(
            Finding(
                f'"{name}" cannot be read as a {"Solomon" if is_solomon else "VRPLIB"} file: '
                f"{str(error).rstrip('.')}.",
                "Check that it is complete, or upload the stops as a table.",
            )
        ) from error


def _tables(instance: dict[str, Any], first_number: int) -> dict[str, pd.DataFrame]:
    size = int(instance.get("dimension") or len(instance.get("node_coord", ())))
    _refuse_unsupported(instance, size)
    if "pickup_and_delivery" in instance:  # LKH-3: unused, window, service, pick-up, delivery
        rows = np.asarray(instance["pickup_and_delivery"], float)
        instance |= {"service_time": rows[:, 3], "backhaul": rows[:, 4], "demand": rows[:, 5]}
        if "TW" in str(instance.get("type", "")):
            instance["time_window"] = rows[:, 1:3]
    nodes = pd.DataFrame({"id": np.arange(size) + first_number})
    for section, columns in _COLUMNS.items():
        if section in instance:
            values = np.asarray(instance[section], float)
            if values.ndim and values.size != size * len(columns):
                raise ValueError(f"{section.upper()}_SECTION does not describe {size} nodes")
            nodes[list(columns)] = values.reshape(size, -1) if values.ndim else float(values)
    depots = np.atleast_1d(instance.get("depot", 0))
    settings = {
        "speed_kmh": 60,
        "detour_factor": 1,
        "cost_per_km": 1,
        "service_minutes": 0,
    }
    for key, setting in _SETTINGS.items():
        if key in instance and (instance[key] or "cost" in key):
            settings[setting] = instance[key]
    if len(depots) > 1 and "vehicle_count" in settings:
        raise ValueError("it does not say at which depot its VEHICLES stand")
    known = [(name, str(value)) for name, value in settings.items() if value is not None]
    own = [column for column in nodes if column in ("id", "x", "y") or "window" in column]
    tables = {
        "stops": nodes.drop(index=depots),
        "depots": nodes.loc[depots, own],
        "settings": pd.DataFrame(known, columns=["name", "value"]),
    }
    if "edge_weight" in instance:
        start, end = np.nonzero(~np.eye(size, dtype=bool))
        distances = np.asarray(instance["edge_weight"], float).reshape(size, size)[start, end]
        ids = nodes["id"].to_numpy()
        tables["legs"] = pd.DataFrame(
            {"from": ids[start], "to": ids[end], "distance_km": distances}
        )
    return tables


def _li_lim(name: str, content: bytes) -> dict[str, pd.DataFrame]:
    """Li and Lim (2003): the fleet, then a line for each node with its load and its partner."""
    fleet, *lines = (
        line.split() for line in content.decode("latin-1").splitlines() if line.strip()
    )
    windows = _COLUMNS["time_window"]
    names = ["id", "x", "y", "load", *windows, "service_minutes", "sender", "pickup_for"]
    try:
        nodes = pd.DataFrame(np.array(lines, float), columns=names).astype({"id": int})
    except ValueError as error:
        problem = f'"{name}" cannot be read as a Li and Lim file: a line lacks its nine numbers.'
        raise InvalidInput(Finding(problem, "Check that it is complete.")) from error
    stops = nodes[1:].assign(
        pickup=nodes["load"].clip(lower=0),
        delivery=(-nodes["load"]).clip(lower=0),
        pickup_for=nodes["pickup_for"].map("{:.0f}".format).where(nodes["pickup_for"] > 0),
    )
    settings = {"speed_kmh": "60", "detour_factor": "1", "cost_per_km": "1"}
    settings |= {"vehicle_count": fleet[0], "vehicle_capacity": fleet[1]}
    return {
        "stops": stops.drop(columns=["load", "sender"]),
        "depots": nodes[:1][["id", "x", "y", *windows]],
        "settings": pd.DataFrame(settings.items(), columns=["name", "value"]),
    }


def _refuse_unsupported(instance: dict[str, Any], size: int) -> None:
    """Solving a file while ignoring one of its rules would give a wrong answer."""
    sections = {key for key, value in instance.items() if isinstance(value, np.ndarray | list)}
    if not sections & {"node_coord", "edge_weight"}:
        raise ValueError("it has neither coordinates nor distances")
    if unknown := sorted(sections - {*_COLUMNS, *_OTHER_SECTIONS}):
        raise ValueError(f"{unknown[0].upper()}_SECTION is not supported")
    if unknown := sorted(set(instance) - sections - {*_COLUMNS, *_SETTINGS, *_DESCRIPTIONS}):
        raise ValueError(f"{unknown[0].upper()} is not supported")
    if size != len(instance.get("node_coord", instance.get("edge_weight", ()))):
        raise ValueError(f"DIMENSION is {size}, but it lists another number of nodes")
    measure = instance.get("edge_weight_type", "EUC_2D")
    if measure not in ("EUC_2D", "EXACT_2D", "EXPLICIT"):
        raise ValueError(f"EDGE_WEIGHT_TYPE {measure} is not supported")
    if str(instance.get("type", "")).upper() in ("PDPTW", "PDTSP", "VRPB", "VRPBTW", "OVRP"):
        raise ValueError(f"TYPE {instance['type']} is not supported")
