"""PyVRP's one clock, in milliseconds, on which the days follow each other far apart.

PyVRP has no breaks, so the clock stands still during the fixed one: every driver rests from the
middle of the break's window, or as soon after as the service in hand ends.
"""

import itertools
import math
import random
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lanewise.methods.routing.problem import ANY_TIME, Plan, Problem, Route, Window
from lanewise.methods.routing.schedule import schedule

PER_MINUTE = 60_000
NEVER = 2**44

Wholes: TypeAlias = NDArray[np.int64]
Span: TypeAlias = tuple[int, int]


def milliseconds(minutes: ArrayLike, direction: int) -> Wholes:
    """Rounded up (1) or down (-1), unless only floating-point noise is in the way."""
    scaled = np.minimum(np.asarray(minutes, float) * PER_MINUTE, NEVER)
    return np.asarray(np.ceil(scaled - 1e-4) if direction > 0 else scaled + 1e-4).astype(np.int64)


class Clock:
    """With several days, every vehicle must have a time by which its route ends."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._shifts: dict[int, Window] = {}  # by day with a vehicle: first start and last end
        for vehicle in (vehicle for vehicle in problem.vehicles if vehicle.count >= 1):
            leaves, ends = problem.hours(vehicle)
            first, last = self._shifts.get(vehicle.day, (leaves, ends))
            self._shifts[vehicle.day] = min(first, leaves), max(last, ends)
        self._day_end, self._apart = math.inf, 0
        if problem.day_count > 1:
            self._day_end = max(ends for _, ends in self._shifts.values())
            self._apart = math.ceil(1.5 * self._day_end * PER_MINUTE)
        self._pause = math.inf
        if (rest := problem.driver_break) is not None:
            latest = rest.latest - float(problem.service_minutes.max())
            self._pause = max(rest.earliest, min((rest.earliest + rest.latest) / 2, latest))

    @property
    def horizon(self) -> int:
        """How far the days reach; 0 with only one."""
        return self._apart * self.problem.day_count

    def at(self, minutes: float, day: int, direction: int) -> int:
        """A time of a day, rounded up (1) or down (-1)."""
        minutes = min(minutes, self._day_end)
        if self.problem.driver_break is not None and minutes > self._pause:
            # An opening during the break counts from just after it.
            resumes = self._pause + (direction > 0) / PER_MINUTE
            minutes = max(resumes, minutes - self.problem.driver_break.minutes)
        scaled = min(minutes * PER_MINUTE, NEVER)
        whole = math.ceil(scaled - 1e-4) if direction > 0 else int(scaled + 1e-4)
        return whole + day * self._apart

    def span(self, window: Window, day: int) -> Span:
        opens = self.at(window[0], day, 1)
        return opens, max(opens, self.at(window[1], day, -1))

    def hours(self, depot: int, day: int) -> Span:
        return self.span(self.problem.windows_of(depot, day)[0], day)

    def starts(self, route: Route) -> dict[int, int]:
        """When each of a route's services starts."""
        day, times = self.problem.vehicles[route.vehicle].day, schedule(self.problem, route).starts
        return {s: self.at(time, day, 1) for s, time in zip(route.stops, times, strict=False)}

    def spans(self, start: Plan, chance: random.Random) -> dict[int, list[Span]]:
        """Each stop's windows on all days. The two stops of a pair get one each."""
        spans = {stop: self._spans_of(stop) for stop in self.problem.stops}
        open_pairs = [p for p in self.problem.receivers.items() if any(spans[s][1:] for s in p)]
        times: dict[int, int] = {}
        for route in start if open_pairs else ():
            times |= self.starts(route)
        for pair in open_pairs:
            if pair[0] in times:
                chosen = [min(spans[s], key=lambda w: outside(w, times[s])) for s in pair]
            else:
                options = list(itertools.product(*(spans[stop] for stop in pair)))
                chosen = list(chance.choice([o for o in options if self._fit(pair, *o)] or options))
            spans |= {stop: [span] for stop, span in zip(pair, chosen, strict=True)}
        for sender, receiver in self.problem.receivers.items():
            # PyVRP refuses a delivery that closes before its pick-up opens, as a late one may.
            (opens, closes), earliest = spans[receiver][0], spans[sender][0][0]
            spans[receiver] = [(opens, max(closes, earliest))]
        return spans

    def _fit(self, pair: tuple[int, int], first: Span, second: Span) -> bool:
        """Whether a load can get from one window to the other within a day."""
        problem = self.problem
        between = (problem.service_minutes[pair[0]] + problem.minutes[pair]) * PER_MINUTE
        is_same_day = not self._apart or second[0] // self._apart <= first[1] // self._apart
        return bool(is_same_day and first[0] + between <= second[1])

    def _spans_of(self, stop: int) -> list[Span]:
        """Windows with no working time between them are one, which keeps the groups small."""
        spans: list[Span] = []
        lasts_the_day = False
        for day, (leaves, ends) in sorted(self._shifts.items()):
            windows = self.problem.windows_of(stop, day)
            for number, window in enumerate(windows):
                opens, closes = self.span(window, day)
                if lasts_the_day and not number and window[0] <= leaves:
                    opens = spans.pop()[0]
                spans.append((opens, closes))
            lasts_the_day = bool(windows) and windows[-1][1] >= ends
        # Without a vehicle on any of its days, whatever route takes it is repaired afterwards.
        return spans or [self.span(ANY_TIME, min(self._shifts))]


def outside(span: Span, time: int) -> int:
    return max(0, span[0] - time, time - span[1])
