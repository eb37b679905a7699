"""The shared tables of a plan, with the columns that only this analysis has."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from lanewise.analyses.routing.problem import Dispatch
from lanewise.analyses.routing.problem.fleet import LOADS
from lanewise.core.wording import listing
from lanewise.methods.routing.evaluation import Score
from lanewise.methods.routing.faults import faults_of
from lanewise.methods.routing.problem import Problem
from lanewise.methods.routing.report import plan_tables


def route_tables(
    dispatch: Dispatch, problem: Problem, score: Score, names: Sequence[str]
) -> dict[str, pd.DataFrame]:
    tables = plan_tables(problem, score, dispatch.visits, names, _details(dispatch, problem))
    calendar, units = dispatch.calendar, dispatch.inputs.units
    vehicles = [problem.vehicles[route.vehicle] for route in score.plan]
    faults = ([fault.told for fault in faults_of(problem, s, units)] for s in score.routes)
    is_priced = problem.late_cost_per_hour is not None
    own = {
        "day": [vehicle.day + 1 for vehicle in vehicles],
        "date": pd.to_datetime([calendar.date(vehicle.day) for vehicle in vehicles]),
        "day_name": [calendar.name(vehicle.day) for vehicle in vehicles],
        "end_depot": [None if v.end_depot is None else problem.ids[v.end] for v in vehicles],
        "driving_minutes": [scored.schedule.driving_minutes for scored in score.routes],
        "driving_breaks": [
            len(scored.schedule.driving_breaks) if problem.driving_break else None
            for scored in score.routes
        ],
        "late_cost": [scored.late_cost if is_priced else None for scored in score.routes],
        "faults": [listing(told, 4) or None for told in faults],
    }
    routes = tables["routes"].join(pd.DataFrame(own))
    of_route = routes.set_index("route")[["day", "date", "day_name", "vehicle"]]
    return tables | {"routes": routes, "visits": tables["visits"].join(of_route, on="route")}


def _details(dispatch: Dispatch, problem: Problem) -> pd.DataFrame:
    """By place, what the driver sheets say of it."""
    visits = dispatch.visits
    loads = [name for names in list(LOADS.values())[1:] for name in names[:2]]
    loads = [name for name in loads if name not in dispatch.fleet.loads[0] and visits[name].any()]
    columns = ["postcode", "town", "position_precision", "notes", *loads]
    details = {name: visits[name].array for name in columns}
    for name in ("part", "parts"):
        details[name] = np.where(visits["parts"] > 1, visits[name], np.nan)
    for name, partners in (("pickup_for", problem.receivers), ("load_from", problem.senders)):
        named = [problem.ids[partners[p]] if p in partners else None for p in visits.index]
        details[name] = pd.array(named, dtype="str")
    return pd.DataFrame(details)
