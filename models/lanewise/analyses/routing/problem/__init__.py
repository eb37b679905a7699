"""From the planner's tables and settings to the visits, the days and the routing problem."""

import dataclasses
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from lanewise.analyses.routing.problem import drivers
from lanewise.analyses.routing.problem.days import Calendar, calendar_of
from lanewise.analyses.routing.problem.fleet import Fleet, about_fleet, fleet_of, words_of
from lanewise.analyses.routing.problem.orders import about_parts, visits_of
from lanewise.analyses.routing.problem.plans import Plans, plans_of
from lanewise.analyses.routing.settings import USUAL_RUSH_HOUR_FACTOR, RoutingSettings
from lanewise.core.control import Control
from lanewise.core.findings import Caveat, InvalidInput, setting_finding
from lanewise.core.inputs import SOURCE_ROW, Inputs
from lanewise.methods.routing.places import check_places, column_of, places_of, problem_of
from lanewise.methods.routing.problem import Floats, Indices, Problem
from lanewise.methods.routing.routes import MOST_STOPS, possible_routes, too_large
from lanewise.methods.routing.schedule import timed_by_rule_of_thumb
from lanewise.methods.routing.travel import Travel, travel_of

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Dispatch:
    """Distances follow in `on_roads`, since they may need a service.

    Attributes:
        places: the depots and the stops as they are given.
        visits: the places of the problem, where a stop has a row for each of its visits.
    """

    inputs: Inputs[RoutingSettings]
    places: pd.DataFrame
    visits: pd.DataFrame
    fleet: Fleet
    calendar: Calendar
    plans: Plans

    @property
    def has_parts(self) -> bool:
        return len(self.visits) > len(self.places)

    def on_roads(self, control: Control) -> tuple[Problem, tuple[str, ...]]:
        """The problem, and warnings about what it assumes."""
        travel = travel_of(self.inputs, self.places, control)
        problem = self._problem(travel)
        warnings = [*travel.warnings, *about_fleet(self.inputs, self.places, problem)]
        warnings += [*self.calendar.warnings, *about_parts(self.visits), *self.plans.warnings]
        if problem.rush_hours and self.inputs.settings.rush_hour_factor is None:
            told = (
                f"Driving in rush hours is assumed to take {USUAL_RUSH_HOUR_FACTOR:g} times as long"
            )
            warnings.append(Caveat(f"{told}."))
        return problem, tuple(dict.fromkeys(warnings))

    def require_plain(self) -> None:
        """Refuse a case that the plain model cannot hold, without asking a road service."""
        if (~self.visits["is_depot"]).sum() > MOST_STOPS:
            raise too_large(f"it has over {MOST_STOPS} stops")
        no_way = np.zeros((len(self.places),) * 2)  # which rules no route out
        travel = Travel(no_way, no_way, ())
        if not self.inputs.settings.road_service:
            travel = travel_of(self.inputs, self.places, Control())
        problem = self._problem(travel)
        beyond = {
            "orders in several visits (split_orders, or several loads at a stop)": self.has_parts,
            "balanced routes (balance)": self.inputs.settings.balance != "none",
            "re-planning (replan, locks and driven stops)": self.plans.replans,
            "routes that are given (the table own_plan)": self.plans.own is not None,
        }
        if rules := [*filter(beyond.get, beyond), *timed_by_rule_of_thumb(problem)]:
            told = f"The plain model cannot hold {', nor '.join(rules)}."
            remedy = "Use the method automatic with the solver highs."
            raise InvalidInput(setting_finding("method", told, remedy))
        possible_routes(problem)

    def _problem(self, travel: Travel) -> Problem:
        settings, visits, kinds = self.inputs.settings, self.visits, self.calendar.kinds
        distance_km, minutes = travel.distance_km, travel.minutes
        if self.has_parts:
            pairs = np.ix_(visits["origin"], visits["origin"])
            distance_km, minutes = distance_km[pairs], minutes[pairs]
        vehicles = [kind.vehicle for kind in kinds]
        problem = problem_of(visits, distance_km, minutes, vehicles, self.fleet.loads)
        is_stop = ~visits["is_depot"].to_numpy(bool)
        needs = [words_of(cell) for cell in visits["needs"].where(is_stop)]
        able = {kind.offers: [need <= kind.offers for need in needs] for kind in kinds}
        receiver = visits["receiver"].to_numpy(np.intp)
        return dataclasses.replace(
            problem,
            service_minutes=np.where(is_stop, problem.service_minutes, settings.reload_minutes),
            allowed=np.array([able[kind.offers] for kind in kinds]),
            further_loads=self.fleet.units,
            receiver=receiver if (receiver >= 0).any() else None,
            driver_break=drivers.fixed_break(settings, self.calendar.working),
            driving_break=drivers.driving_break(settings),
            rush_hours=drivers.rush_hours(settings),
            **self._windows(problem),
            **_lateness(visits, is_stop),
            **_setups(visits, is_stop, distance_km),
        )

    def _windows(self, problem: Problem) -> dict[str, Any]:
        days, depots = self.calendar.count, range(problem.depot_count)
        windows = [(problem.windows_of(depot, 0),) * days for depot in depots]
        windows += [self.calendar.windows[o] for o in self.visits["origin"][len(depots) :]]
        every = [[window for day in place for window in day] for place in windows]
        is_plain = days == 1 and all(len(own) == 1 for own in every)
        return {
            "window_start": np.array([min((w[0] for w in own), default=0.0) for own in every]),
            "window_end": np.array([max((w[1] for w in own), default=math.inf) for own in every]),
            "windows": None if is_plain else tuple(windows),
        }


def read_problem(inputs: Inputs[RoutingSettings]) -> Dispatch:
    settings, places = inputs.settings, places_of(inputs, "vehicles")
    findings = check_places(inputs, places)

    def noting(read: Callable[..., T], *arguments: object) -> T | None:
        try:
            return read(*arguments)
        except InvalidInput as error:
            findings.extend(error.findings)
            return None

    noting(drivers.fixed_break, settings, [])
    noting(drivers.driving_break, settings)
    noting(drivers.rush_hours, settings)
    noting(_require_price_of_lateness, inputs, places)
    fleet = noting(fleet_of, inputs, places)
    calendar = noting(calendar_of, inputs, places, fleet.kinds) if fleet else None
    if findings or fleet is None or calendar is None:
        raise InvalidInput(*findings)
    visits = visits_of(inputs, places, fleet, calendar)
    dispatch = Dispatch(inputs, places, visits, fleet, calendar, plans_of(inputs, visits, calendar))
    if settings.uses_plain_model:
        dispatch.require_plain()
    return dispatch


def _require_price_of_lateness(inputs: Inputs[RoutingSettings], places: pd.DataFrame) -> None:
    unpriced = (places["max_late_minutes"] > 0) & places["late_cost_per_hour"].isna()
    unpriced &= ~places["is_depot"]
    if inputs.given("stops", "late_cost_per_hour"):  # the setting limits only the priced rows
        unpriced &= places["max_late_minutes"] != inputs.settings.max_late_minutes
    if unpriced.any():
        problem = "Lateness is allowed, but has no price."
        remedy = "Enter the late cost per hour, which may be 0."
        if inputs.given("stops", "max_late_minutes"):
            row = places[SOURCE_ROW][unpriced].iloc[0]
            raise InvalidInput(inputs.finding("stops", row, "max_late_minutes", problem, remedy))
        raise InvalidInput(setting_finding("late_cost_per_hour", problem, remedy))


def _lateness(visits: pd.DataFrame, is_stop: np.ndarray) -> dict[str, Any]:
    is_priced = visits["late_cost_per_hour"].notna().to_numpy() & is_stop
    is_priced &= visits[["window_end", "window_2_end"]].notna().any(axis=1).to_numpy()
    if not is_priced.any():
        return {}
    return {
        "max_late_minutes": np.where(is_priced, column_of(visits, "max_late_minutes", math.inf), 0),
        "late_cost_per_hour": column_of(visits, "late_cost_per_hour", 0) * is_priced,
    }


def _setups(visits: pd.DataFrame, is_stop: np.ndarray, distance_km: Floats) -> dict[str, Any]:
    """An address has the longest set-up time of its orders, whichever of them comes first."""
    minutes = pd.Series(column_of(visits, "setup_minutes", 0) * is_stop)
    if not minutes.any():
        return {}
    address = _addresses(visits, is_stop, distance_km)
    longest = minutes.groupby(address).transform("max").to_numpy()
    return {"setup_minutes": longest, "address": address}


def _addresses(visits: pd.DataFrame, is_stop: np.ndarray, distance_km: Floats) -> Indices:
    """Stops have one address if no way lies between them and their streets do not differ."""
    streets = pd.factorize(visits["address"].str.casefold().str.replace(r"\W", "", regex=True))[0]
    address = np.arange(len(visits))
    for stop in np.flatnonzero(is_stop).tolist():
        others = np.flatnonzero((distance_km[stop, :stop] == 0) & is_stop[:stop])
        own = streets[address[others]]
        if len(same := others[(own == streets[stop]) | (own < 0) | (streets[stop] < 0)]):
            address[stop] = address[same[0]]
    return address
