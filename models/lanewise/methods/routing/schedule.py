"""When a route leaves, reaches each place and rests. Lateness carries on to later stops."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from lanewise.methods.routing.driving import Progress, drive
from lanewise.methods.routing.problem import ANY_TIME, DAY_MINUTES, Problem, Route, Vehicle, Window

TOLERANCE_MINUTES = 1e-6
_JUST_AFTER_MINUTES = 1e-3


class Step(NamedTuple):
    """A leg, and the set-up, windows and service at its end."""

    driving: float
    setup: float
    windows: tuple[Window, ...]
    max_late: float
    service: float


@dataclass(frozen=True, kw_only=True)
class Schedule:
    """The times of a route. The lists have an entry for each stop, and a last one for its end."""

    departure: float
    arrivals: list[float]
    starts: list[float]
    windows: list[Window]  # the one that each service uses, or has missed
    late_minutes: list[float]
    overdue_minutes: float  # the lateness that is not allowed at any price
    break_leg: int | None  # the break comes before the service of this entry
    break_start: float
    driving_breaks: tuple[float, ...]  # when each begins
    driving_minutes: float
    free_minutes: float  # how much later it could leave in the same windows, and no more late
    waiting_minutes: float

    @property
    def end(self) -> float:
        return self.starts[-1]

    @property
    def duration_minutes(self) -> float:
        return self.end - self.departure


def schedule(problem: Problem, route: Route) -> Schedule:
    """The least late schedule of a route, and among those the shortest.

    Under the rules that `timed_by_rule_of_thumb` names, a better one may exist.
    """
    vehicle, steps = problem.vehicles[route.vehicle], _steps(problem, route)
    earliest, latest_end = problem.hours(vehicle)
    rest, plain = problem.driver_break, _timed(problem, vehicle, steps, None)
    if rest is None or plain.departure >= rest.earliest or plain.end <= rest.latest:
        return plain
    starts = _drive(problem, steps, earliest, None).starts
    ends = (start + step.service for start, step in zip(starts[:-1], steps, strict=False))
    legs_begun = 1 + sum(end <= rest.latest + TOLERANCE_MINUTES for end in ends)
    middle = (rest.earliest + rest.latest) / 2
    best = min(
        (_timed(problem, vehicle, steps, leg) for leg in range(legs_begun)),
        key=lambda option: (
            *_merit(vehicle, option),
            round(abs(option.departure - plain.departure), 6),
            abs(option.break_start - middle),
        ),
    )
    if _merit(vehicle, best)[0] > 0:
        # Leaving earlier than usual may end the route before a break is due.
        home = steps[-1]._replace(windows=((0.0, min(latest_end, rest.latest)),))
        early = _timed(problem, vehicle, [*steps[:-1], home], None)
        if _merit(vehicle, early)[0] == 0:
            return early
    return best


def timed_by_rule_of_thumb(problem: Problem) -> list[str]:
    """The rules in force under which another departure or break could make a route cheaper."""
    minds_duration = any(vehicle.minds_duration for vehicle in problem.vehicles)
    has_break = problem.driver_break is not None
    has_choice = any(len(day) > 1 for place in problem.windows or () for day in place)
    leaves = min(problem.hours(vehicle)[0] for vehicle in problem.vehicles)
    may_wait = has_choice or bool((problem.window_start > leaves).any())
    may_wait = may_wait or any(
        opens > leaves for place in problem.windows or () for day in place for opens, _ in day
    )
    doubts = {
        "rush hours together with a shift length, an hourly cost or a break": problem.rush_hours
        and (minds_duration or has_break or problem.driving_break),
        "driving breaks together with windows or a fixed break": problem.driving_break
        and (may_wait or has_break),
        "priced lateness together with a shift length, an hourly cost or a fixed break": (
            problem.allows_lateness and (minds_duration or has_break)
        ),
        "second windows together with a fixed break": has_choice and has_break,
    }
    return [rule for rule, holds in doubts.items() if holds]


def _steps(problem: Problem, route: Route) -> list[Step]:
    vehicle, stops = problem.vehicles[route.vehicle], list(route.stops)
    driving = problem.minutes[[vehicle.depot, *stops], [*stops, vehicle.end]].tolist()
    none = [0.0] * len(stops)
    steps = list(
        map(
            Step,
            driving,
            none if problem.setup_minutes is None else problem.setups(stops),
            [problem.windows_of(stop, vehicle.day) or (ANY_TIME,) for stop in stops],
            none if problem.max_late_minutes is None else problem.max_late_minutes[stops].tolist(),
            problem.service_minutes[stops].tolist(),
        )
    )
    home = ((0.0, problem.hours(vehicle)[1]),)
    return [*steps, Step(driving[-1] if vehicle.returns else 0.0, 0.0, home, 0.0, 0.0)]


def _merit(vehicle: Vehicle, times: Schedule) -> tuple[float, float, float]:
    """Lower is better: the minutes that break a rule, those that are late, and the duration."""
    too_long = max(0.0, times.duration_minutes - vehicle.longest_minutes)
    return (
        round(times.overdue_minutes + too_long, 6),
        round(sum(times.late_minutes) - times.overdue_minutes, 6),
        round(times.duration_minutes, 6),
    )


def _timed(
    problem: Problem, vehicle: Vehicle, steps: list[Step], break_leg: int | None
) -> Schedule:
    """The best departure. Leaving so late that a stop falls into its next window is tried too."""
    first = early = _drive(problem, steps, problem.hours(vehicle)[0], break_leg)
    options = [_delayed(problem, vehicle, steps, first)]
    for _ in range(sum(len(step.windows) - 1 for step in steps)):
        departure = early.departure + max(0.0, early.free_minutes) + _JUST_AFTER_MINUTES
        if math.isinf(departure) or departure > vehicle.latest_departure:
            break
        early = _drive(problem, steps, departure, break_leg)
        if not _is_as_punctual(problem, early, first):
            break
        options.append(_delayed(problem, vehicle, steps, early))
    if problem.rush_hours and vehicle.minds_duration:
        options += _around_rush_hours(problem, vehicle, steps, first, options[0])
    if len(options) == 1:
        return options[0]
    usual = problem.usual_departure
    return min(options, key=lambda times: (_merit(vehicle, times), abs(times.departure - usual)))


def _around_rush_hours(
    problem: Problem, vehicle: Vehicle, steps: list[Step], first: Schedule, usual: Schedule
) -> list[Schedule]:
    """Where the usual schedule is slowed: leaving at once, after a rush hour, or at the latest."""
    if problem.rush_hours is None or usual.driving_minutes <= sum(s.driving for s in steps) + 1e-6:
        return []
    options = [] if problem.usual_departure else [first]
    for ends in (end + day for _, end in problem.rush_hours.periods for day in (0, DAY_MINUTES)):
        if usual.departure < ends <= min(usual.end, vehicle.latest_departure):
            later = _drive(problem, steps, ends, first.break_leg)
            if _is_as_punctual(problem, later, first):
                options.append(_delayed(problem, vehicle, steps, later))
            else:
                options.append(_latest(problem, vehicle, steps, usual, ends))
                break
    return options


def _delayed(problem: Problem, vehicle: Vehicle, steps: list[Step], early: Schedule) -> Schedule:
    """The schedule that leaves later, to wait less or to leave at the usual time."""
    wanted = max(early.waiting_minutes, problem.usual_departure - early.departure)
    delay = min(wanted, early.free_minutes, vehicle.latest_departure - early.departure)
    if not delay > 0:
        return early
    later = _drive(problem, steps, early.departure + delay, early.break_leg)
    if not problem.has_varying_legs or _holds(problem, vehicle, later, early):
        return later
    # The delay ran into a rush hour, or took away a wait that served as a break.
    return _latest(problem, vehicle, steps, early, later.departure)


def _latest(
    problem: Problem, vehicle: Vehicle, steps: list[Step], early: Schedule, too_late: float
) -> Schedule:
    """By bisection, the last departure on a whole minute that holds as well as `early`."""
    best = early
    while best.departure < (middle := (best.departure + too_late + 1) // 2) < too_late:
        times = _drive(problem, steps, middle, early.break_leg)
        if _holds(problem, vehicle, times, early):
            best = times
        else:
            too_late = middle
    return best


def _holds(problem: Problem, vehicle: Vehicle, times: Schedule, other: Schedule) -> bool:
    keeps_rules = _merit(vehicle, times)[0] <= _merit(vehicle, other)[0]
    return keeps_rules and _is_as_punctual(problem, times, other)


def _is_as_punctual(problem: Problem, times: Schedule, other: Schedule) -> bool:
    rest = problem.driver_break
    if rest is not None and times.break_start > rest.latest + TOLERANCE_MINUTES:
        return False
    return sum(times.late_minutes) <= sum(other.late_minutes) + TOLERANCE_MINUTES


def _drive(
    problem: Problem, steps: list[Step], departure: float, break_leg: int | None
) -> Schedule:
    rest, rule, varies = problem.driver_break, problem.driving_break, problem.has_varying_legs
    now, waited, free, break_start = departure, 0.0, math.inf, math.nan
    overdue = at_wheel = driven = 0.0
    breaks: tuple[float, ...] = ()
    arrivals, starts, used, lateness = [], [], [], []
    for leg, (driving, setup, windows, max_late, service) in enumerate(steps):
        arrival, paused, before = now + driving, 0.0, (driven, breaks)
        if varies:
            arrival, _, driven, breaks = drive(problem, Progress(now, driving, *before))
        ready = arrival
        if rest is not None and leg == break_leg:
            free = min(free, waited + rest.latest - now)
            waited += max(0.0, rest.earliest - arrival)
            is_enough = rule is not None and rest.minutes >= rule.minutes
            # At the next stop if that is soon enough, else at the last one or on the way.
            if arrival <= rest.latest:
                break_start = max(arrival, rest.earliest)
                ready, driven = break_start + rest.minutes, 0.0 if is_enough else driven
            else:
                halt = drive(problem, Progress(now, driving, *before), max(now, rest.earliest))
                break_start, paused = halt.now, rest.minutes
                halt = halt._replace(now=halt.now + paused, driven=0 if is_enough else halt.driven)
                arrival, _, driven, breaks = drive(problem, halt)
                ready = arrival
        at_wheel += arrival - now - paused
        opens, closes = window = _window_at(windows, ready + setup)
        start, wait = max(ready + setup, opens), max(0.0, opens - ready - setup)
        if rule is not None:
            at_wheel -= rule.minutes * (len(breaks) - len(before[1]))
            if wait >= rule.minutes and driven + _driving_after(problem, steps, leg) > (
                rule.after_minutes
            ):
                driven, breaks = 0.0, (*breaks, ready)
        waited += wait
        free = min(free, waited + (closes - start if closes > start else 0.0))
        late = start - closes if start > closes + TOLERANCE_MINUTES else 0.0
        overdue += late - max_late if late > max_late + TOLERANCE_MINUTES else 0.0
        arrivals.append(arrival)
        starts.append(start)
        used.append(window)
        lateness.append(late)
        now = start + service
    return Schedule(
        departure=departure,
        arrivals=arrivals,
        starts=starts,
        windows=used,
        late_minutes=lateness,
        overdue_minutes=overdue,
        break_leg=break_leg,
        break_start=break_start,
        driving_breaks=breaks,
        driving_minutes=at_wheel,
        free_minutes=free,
        waiting_minutes=waited,
    )


def _window_at(windows: tuple[Window, ...], ready: float) -> Window:
    """The first that has not closed. A stop is late only after its last."""
    for window in windows:
        if ready <= window[1] + TOLERANCE_MINUTES:
            return window
    return windows[-1]


def _driving_after(problem: Problem, steps: list[Step], leg: int) -> float:
    """The most that the later legs can take."""
    factor = problem.rush_hours.factor if problem.rush_hours else 1
    return factor * sum(step.driving for step in steps[leg + 1 :])
