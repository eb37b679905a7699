"""The depots and stops of an input as one checked table, and the problem that they pose."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from lanewise.core.findings import Caveat, Finding, InvalidInput, Question
from lanewise.core.inputs import SOURCE_ROW, Inputs
from lanewise.core.wording import clock, listing
from lanewise.intake.meaning.header import concepts
from lanewise.intake.meaning.identifiers import match_identifiers
from lanewise.methods.routing.problem import Floats, Problem, Vehicle
from lanewise.methods.routing.travel import check_road_service

USUAL_DEPARTURE = 8 * 60
_MOST_FINDINGS = 20
CENTRE = "centre"  # as the setting depot
_AXES = ["latitude", "longitude", "x", "y"]


def places_of(inputs: Inputs[Any], fleet: str | None = None) -> pd.DataFrame:
    """The depots, then the stops, with all their fields and `is_depot`, `table` and `flat`.

    Where the input has x and y, they stand in `longitude` and `latitude`, and `flat` is true.

    Args:
        fleet: a table whose rows may carry their own starting point. Those points follow the
            depots as further ones, unless a depot is already there.
    """
    stops = inputs.tables["stops"].assign(table="stops", is_depot=False)
    depots, wanted = inputs.tables.get("depots"), inputs.settings.depot
    starts = own_starts(inputs, fleet)
    if depots is not None and (not wanted or match_identifiers([wanted], depots["id"])):
        depots = depots.assign(table="depots")
    elif len(starts) and not wanted and not match_identifiers(["depot"], stops["id"]):
        depots = stops.iloc[:0]
    elif wanted == CENTRE and not match_identifiers([CENTRE], stops["id"]):
        depots = stops[_AXES].mean().to_frame().T.assign(id=CENTRE, table="depots")
        depots = depots.assign(name="Centre of the stops", **{SOURCE_ROW: 0}).reindex(
            columns=stops.columns
        )
        depots = depots.astype(stops.dtypes.to_dict())
    else:
        is_depot = stops["id"] == _depot_among(stops, wanted)
        depots, stops = stops[is_depot], stops[~is_depot]
    places = pd.concat([depots.assign(is_depot=True), stops], ignore_index=True)
    flat = bool(places[["x", "y"]].count().sum() > places[["latitude", "longitude"]].count().sum())
    if len(starts):
        flat |= bool(places["latitude"].isna().all() and starts["x"].notna().any())
        axes = ["x", "y"] if flat else ["latitude", "longitude"]
        known = pd.concat([depots[axes], starts[axes]])
        is_new = ~known.duplicated() | known.isna().any(axis=1)
        starts = starts.loc[is_new.to_numpy()[len(depots) :], ["id", SOURCE_ROW, *_AXES]]
        starts = starts.assign(id="Start of " + starts["id"], table=fleet, is_depot=True)
        parts = [places[: len(depots)], starts, places[len(depots) :]]
        places = pd.concat(parts, ignore_index=True)
    if flat:
        places = places.assign(latitude=places["y"], longitude=places["x"])
    hours = places.reindex(columns=["window_start", "window_end"])
    return places.assign(flat=flat, **hours)


def own_starts(inputs: Inputs[Any], fleet: str | None) -> pd.DataFrame:
    """The rows of the table `fleet` that have a position and name no depot."""
    rows = inputs.tables.get(fleet or "")
    if rows is None:
        return pd.DataFrame(columns=["id", SOURCE_ROW, *_AXES])
    return rows[rows[_AXES].notna().any(axis=1) & rows["depot"].isna()]


def homes_of(inputs: Inputs[Any], fleet: str, places: pd.DataFrame) -> dict[str, int]:
    """By id, the number of the place where each row with its own starting point starts."""
    if not inputs.given(fleet):
        return {}
    depots = places[places["is_depot"]]
    axes = ["y", "x"] if places["flat"].iloc[0] else ["latitude", "longitude"]
    points = list(zip(depots["latitude"], depots["longitude"], strict=True))
    starts = own_starts(inputs, fleet)
    return {
        name: points.index(point)
        for name, point in zip(starts["id"], map(tuple, starts[axes].to_numpy()), strict=True)
        if point in points
    }


def shared_depots(places: pd.DataFrame) -> list[str]:
    """The ids of the depots, without the vehicles' own starting points that follow them."""
    return list(places["id"][places["is_depot"] & places["table"].isin(["depots", "stops"])])


def about_starts(inputs: Inputs[Any], fleet: str, places: pd.DataFrame) -> list[str]:
    """Caveats where both a depot and a starting point are given, and only one can count."""
    rows, caveats = inputs.tables.get(fleet), list[str]()
    if rows is None:
        return []
    depots = shared_depots(places)
    homes = homes_of(inputs, fleet, places)
    if depots and (away := [name for name, home in homes.items() if home >= len(depots)]):
        told = "These load, start and end at their own position, and do not call at a depot"
        caveats.append(Caveat(f"{told}: {listing(away)}."))
    if len(both := rows["id"][rows[_AXES].notna().any(axis=1) & rows["depot"].notna()]):
        told = "These start at the depot that they name, and their own position is not used"
        caveats.append(Caveat(f"{told}: {listing(both)}."))
    return caveats


def _depot_among(stops: pd.DataFrame, wanted: str) -> str:
    if found := match_identifiers([wanted or "depot"], stops["id"]):
        return next(iter(found.values()))
    problem = f'No stop or depot has the id "{wanted}".' if wanted else "No depot is given."
    remedy = (
        f"Set depot to the id of the row where routes start ({listing(stops['id'], 3, 'or')}), "
        "or add a table of depots."
    )
    raise InvalidInput(
        Finding(problem, remedy, "settings", column="depot", question=_which_depot(stops, wanted))
    )


def _which_depot(stops: pd.DataFrame, wanted: str) -> Question:
    """Rows that are called a warehouse, or take nothing, come first."""
    labels = (stops["id"] + (" " + stops["name"]).fillna("")).tolist()
    is_site = [("site" in concepts(label)) for label in labels]
    takes_nothing = (stops.reindex(columns=["delivery", "pickup"]).sum(axis=1) == 0).tolist()
    order = sorted(range(len(labels)), key=lambda row: (not is_site[row], not takes_nothing[row]))
    options = [(stops["id"].iloc[row], labels[row]) for row in order]
    if stops[_AXES].notna().any(axis=None):
        options.insert(max(sum(is_site), 1), (CENTRE, "From the centre of the stops"))
    is_first_idle = takes_nothing[0] and sum(takes_nothing) == 1 and len(labels) > 2
    is_evident = sum(is_site) == 1 or (is_first_idle and not any(is_site))
    return Question("depot", tuple(options), options[0][0] if is_evident and not wanted else "")


def check_places(inputs: Inputs[Any], places: pd.DataFrame) -> list[Finding]:
    """What is wrong with the depot, the positions, the legs and the windows."""
    if places["is_depot"].all():
        return [Finding("There is no stop besides the depot.", "Add a row per stop.", "stops")]
    flat, unplaced = places["flat"].iloc[0], places[["latitude", "longitude"]].isna().any(axis=1)
    column, pair = ("x", "x and y") if flat else ("latitude", "latitude and longitude")
    is_start = places["table"].isin(["vehicles", "tours"])
    named = places[["table", SOURCE_ROW, "window_start", "window_end"]]  # all columns would be slow
    findings = [
        inputs.finding(
            place.table, getattr(place, SOURCE_ROW), column, f"The row lacks {pair}.",
            f"Give every stop, depot and starting point its {pair}.",
        )
        for place in named[unplaced & (is_start | (not inputs.given("legs")))].itertuples()
    ]  # fmt: skip
    if inputs.given("legs") and inputs.tables["legs"]["distance_km"].isna().all():
        remedy = "Enter the distances, or remove the legs."
        findings.append(inputs.finding("legs", None, "distance_km", "No leg has one.", remedy))
    findings = findings or check_road_service(inputs, places)
    backwards = column_of(places, "window_end", math.inf) < column_of(places, "window_start", 0)
    findings += [
        inputs.finding(
            place.table, getattr(place, SOURCE_ROW), "window_end",
            f"The window ends at {clock(place.window_end)}, before it starts at "
            f"{clock(place.window_start)}.",
            "Swap the two, or write a time after midnight as 25:30.",
        )
        for place in named[backwards].itertuples()
    ]  # fmt: skip
    return list(dict.fromkeys(findings))[:_MOST_FINDINGS]


def column_of(places: pd.DataFrame, name: str, blank: float) -> Floats:
    """A numeric field, with `blank` where it is empty or not declared."""
    if name not in places:
        return np.full(len(places), float(blank))
    return np.array(places[name].astype(float).fillna(blank), float)


def problem_of(
    places: pd.DataFrame,
    distance_km: Floats,
    minutes: Floats,
    vehicles: Sequence[Vehicle],
    loads: Sequence[tuple[str, str]] = (("delivery", "pickup"),),
) -> Problem:
    """The problem of `places`. Change what else an analysis needs with `dataclasses.replace`.

    Args:
        loads: the columns of the delivery and the pick-up, for each kind of load.
    """
    is_stop = ~places["is_depot"].to_numpy(bool)

    def amounts(side: int) -> Floats:
        return np.column_stack([column_of(places, pair[side], 0) * is_stop for pair in loads])

    has_hours = np.isfinite(column_of(places, "window_start", math.nan)[~is_stop]).any()
    return Problem(
        ids=tuple(places["id"]),
        depot_count=int((~is_stop).sum()),
        latitude=column_of(places, "latitude", math.nan),
        longitude=column_of(places, "longitude", math.nan),
        flat=bool(places["flat"].iloc[0]),
        distance_km=distance_km,
        minutes=minutes,
        delivery=amounts(0),
        pickup=amounts(1),
        window_start=column_of(places, "window_start", 0),
        window_end=column_of(places, "window_end", math.inf),
        service_minutes=column_of(places, "service_minutes", 0) * is_stop,
        priority=column_of(places, "priority", 1),
        skip_cost=column_of(places, "skip_cost", math.inf),
        vehicles=tuple(vehicles),
        allowed=np.ones((len(vehicles), len(places)), bool),
        usual_departure=0 if has_hours else USUAL_DEPARTURE,
    )
