"""Small inputs and helpers that these tests share."""

import pandas as pd

import lanewise
from lanewise.core.findings import Caveat

DEPOT = {"id": ["D"], "x": [0], "y": [0], "window_start": ["08:00"]}


def plan(stops, vehicles=None, depots=DEPOT, routes=None, **settings):
    tables = {"stops": {"y": 0, **stops}, "depots": depots, "vehicles": vehicles}
    frames = {name: pd.DataFrame(table) for name, table in tables.items() if table}
    frames |= {} if routes is None else {"own_plan": pd.DataFrame(routes)}
    options = {"speed_kmh": 60, "time_limit": 300, "iteration_limit": 60} | settings
    return lanewise.run("routing", frames, **options)


def column(result, table, name):
    return result.tables[table][name].tolist()


def by_stop(result, name):
    return dict(zip(*(column(result, "visits", one) for one in ("stop", name)), strict=True))


def caveats(result):
    return " ".join(warning for warning in result.warnings if isinstance(warning, Caveat))
