"""How long a leg takes when rush hours slow it and driving time calls for breaks.

The speed changes on the way, so leaving later never means arriving sooner (Ichoua, Gendreau and
Potvin, 2003). A break is taken when the driving time is used up, wherever the vehicle then is.
"""

import math
from typing import NamedTuple

from lanewise.methods.routing.problem import DAY_MINUTES, Problem, RushHours

_NEGLIGIBLE_MINUTES = 1e-7


class Progress(NamedTuple):
    """Where a leg stands.

    Attributes:
        left: the driving still to do, in minutes outside rush hours.
        driven: the minutes at the wheel since the last break.
        breaks: when each of the route's driving breaks so far began.
    """

    now: float
    left: float
    driven: float
    breaks: tuple[float, ...]


def drive(problem: Problem, progress: Progress, until: float = math.inf) -> Progress:
    """Drive on to the end of the leg, or to the time `until`."""
    now, left, driven, breaks = progress
    if math.isinf(now + left):
        return Progress(math.inf, 0, driven, breaks)
    rule, rush = problem.driving_break, problem.rush_hours
    limit = rule.after_minutes if rule else math.inf
    while left > _NEGLIGIBLE_MINUTES and now < until - _NEGLIGIBLE_MINUTES:
        if rule and driven >= limit - _NEGLIGIBLE_MINUTES:
            now, driven, breaks = now + rule.minutes, 0.0, (*breaks, now)
            continue
        factor, lasts = _pace(rush, now) if rush else (1.0, math.inf)
        minutes = min(left * factor, lasts, limit - driven, until - now)
        now, left, driven = now + minutes, left - minutes / factor, driven + minutes
    return Progress(now, left, driven, breaks)


def _pace(rush: RushHours, now: float) -> tuple[float, float]:
    """The factor on driving times at this moment, and for how long it holds at least."""
    time = (now + _NEGLIGIBLE_MINUTES) % DAY_MINUTES - _NEGLIGIBLE_MINUTES
    for begins, ends in rush.periods:
        if time < begins - _NEGLIGIBLE_MINUTES:
            return 1.0, begins - time
        if time < ends - _NEGLIGIBLE_MINUTES:
            return rush.factor, ends - time
    return 1.0, DAY_MINUTES - time
