"""Edits of a plan by hand. Each gives a new table `own_plan`, which is then priced as it is."""

import itertools

import pandas as pd

from lanewise.core.result import Result

_OF_A_ROUTE = ["vehicle", "depot", "day", "date", "departure"]
_COLUMNS = ["stop", "route", "position", "part", *_OF_A_ROUTE]


def plan_of(result: Result) -> pd.DataFrame:
    """A result's routes, with their reloads, as the table `own_plan`."""
    rows = result.tables["itinerary"]
    rows = rows[rows["kind"].isin(["stop", "reload"])].reindex(columns=["stop", "route", "part"])
    routes = result.tables["routes"].set_index("route").reindex(columns=_OF_A_ROUTE)
    return _numbered(rows.join(routes, on="route"))


def stops_of(result: Result) -> dict[str, tuple[str, float]]:
    """By label, the id and the part of each stop, those that are left out included."""
    places = result.tables["places"]
    stops = places["stop"][~places["is_depot"]]
    parts = (stops.groupby(stops).cumcount() + 1).where(stops.duplicated(keep=False))
    return {
        stop if pd.isna(part) else f"{stop}, part {part:.0f}": (stop, part)
        for stop, part in zip(stops, parts, strict=True)
    }


def route_with(plan: pd.DataFrame, stop: str, part: float) -> str | None:
    return next(iter(plan["route"][_is(plan, stop, part)]), None)


def new_route(plan: pd.DataFrame) -> str:
    taken = set(plan["route"])
    return next(name for name in map(str, itertools.count(len(taken) + 1)) if name not in taken)


def taken_off(plan: pd.DataFrame, stop: str, part: float) -> pd.DataFrame:
    return _numbered(plan[~_is(plan, stop, part)])


def moved(plan: pd.DataFrame, stop: str, part: float, route: str, position: int) -> pd.DataFrame:
    """With the stop at this position, counted from 1 with reloads, of any route or a new one."""
    shared = plan.loc[plan["route"] == route, _OF_A_ROUTE].head(1).to_dict("records") or [{}]
    row = {"stop": stop, "route": route, "position": position - 0.5, "part": part, **shared[0]}
    rows = pd.DataFrame([*taken_off(plan, stop, part).to_dict("records"), row], columns=_COLUMNS)
    order = {name: at for at, name in enumerate(dict.fromkeys([*plan["route"], route]))}
    return _numbered(rows.assign(at=rows["route"].map(order)).sort_values(["at", "position"]))


def moved_behind(plan: pd.DataFrame, stop: str, target: str) -> pd.DataFrame:
    """For stops with one visit each. `target` must be on a route."""
    others = taken_off(plan, stop, float("nan"))
    before = others[others["stop"] == target].iloc[0]
    return moved(plan, stop, float("nan"), before["route"], int(before["position"]) + 1)


def reversed_route(plan: pd.DataFrame, route: str) -> pd.DataFrame:
    own = plan.index[plan["route"] == route]
    changed = plan.copy()
    changed.loc[own, ["stop", "part"]] = plan.loc[own[::-1], ["stop", "part"]].set_axis(own)
    return changed


def _is(plan: pd.DataFrame, stop: str, part: float) -> pd.Series:
    return (plan["stop"] == stop) & (plan["part"].isna() if pd.isna(part) else plan["part"] == part)


def _numbered(rows: pd.DataFrame) -> pd.DataFrame:
    rows = rows.reset_index(drop=True)
    return rows.assign(position=rows.groupby("route").cumcount() + 1).reindex(columns=_COLUMNS)
