"""Spatial decomposition into subproblems that can be searched at once (Taillard, 1993)."""

import math
from dataclasses import dataclass

import numpy as np

from lanewise.methods.routing.problem import Part, Plan, Problem, part_of

REGION_STOPS = 120
_FEWEST_ROUTES = 4
_MOST_STOPS = 500  # beyond this, two long routes are enough
_MOST_SPARE = 3  # unused vehicles of a kind; each one slows the search down


@dataclass(frozen=True, eq=False)
class Region:
    """Some routes of a plan, with nearby left-out stops and a share of the unused vehicles."""

    routes: Plan
    stops: list[int]
    counts: list[float]

    def part(self, problem: Problem) -> Part:
        return part_of(problem.with_counts(self.counts), self.stops)


def whole(problem: Problem, plan: Plan) -> Region:
    return _regions(problem, plan, [list(range(len(plan)))], [problem.left_out(plan)], 0)[0]


def split(problem: Problem, plan: Plan, rng: np.random.Generator) -> list[Region]:
    """Regions that share no stop and no vehicle. Each call draws other borders."""
    count = min(round(len(problem.stops) / REGION_STOPS), len(plan) // 2)
    count = min(count, max(len(plan) // _FEWEST_ROUTES, len(problem.stops) // _MOST_STOPS))
    if count < 2:
        return [whole(problem, plan)]
    # Three stops stand for each route.
    marks = np.array([rng.choice(_own_stops(problem, route.stops), 3) for route in plan])
    apart = _finite(problem.distance_km[np.ix_(marks.ravel(), marks.ravel())])
    apart = apart.reshape(len(plan), 3, len(plan), 3).min(axis=3).mean(axis=1)
    days = np.array([problem.vehicles[route.vehicle].day for route in plan])
    if days.any() and rng.random() >= _share_free_of_day(problem) / 2:
        apart += 2 * apart.max() * np.abs(days[:, None] - days)
    sizes = np.array([len(route.stops) for route in plan])
    groups = _halved(apart + apart.T, sizes, np.arange(len(plan)), count - count % 2, rng)
    left_out = np.array(problem.left_out(plan), int)
    leaders = np.array([problem.together(stop)[0] for stop in left_out.tolist()], int)
    away = [
        _finite(problem.distance_km[np.ix_(marks[group].ravel(), leaders)].min(axis=0))
        + 1e12 * ~_is_open(problem, days[group], leaders)
        for group in groups
    ]
    nearest = np.argmin(away, axis=0)
    waiting = [left_out[nearest == index].tolist() for index in range(len(groups))]
    return _regions(problem, plan, groups, waiting, int(rng.integers(len(groups))))


def clusters(problem: Problem, size: int, rng: np.random.Generator) -> list[list[int]]:
    """All stops in compact groups of about `size`."""
    by_day: dict[int, list[int]] = {}
    for stop in (stop for stop in problem.stops if stop not in problem.senders):
        days = [day for day in range(problem.day_count) if problem.windows_of(stop, day)]
        by_day.setdefault(int(rng.choice(days)) if len(days) > 1 else sum(days), []).append(stop)
    sizes = np.array([len(problem.together(place)) for place in range(len(problem.ids))])
    return [
        [stop for leader in group for stop in problem.together(leader)]
        for stops in map(np.array, by_day.values())
        for group in _halved(
            problem.distance_km, sizes, stops, math.ceil(sizes[stops].sum() / size), rng
        )
    ]


def _share_free_of_day(problem: Problem) -> float:
    """Of the stops, those that may go on several days. Only they gain from mixed regions."""
    windows = (problem.windows or ())[problem.depot_count :]
    return sum(sum(map(bool, days)) > 1 for days in windows) / len(problem.stops)


def _is_open(problem: Problem, days: np.ndarray, stops: np.ndarray) -> np.ndarray:
    distinct = set(days.tolist())
    return np.array([any(problem.windows_of(s, day) for day in distinct) for s in stops], bool)


def _own_stops(problem: Problem, places: tuple[int, ...]) -> list[int]:
    return [place for place in places if place >= problem.depot_count]


def _finite(distances: np.ndarray) -> np.ndarray:
    return np.asarray(np.minimum(distances, 1e12))


def _halved(
    apart: np.ndarray, sizes: np.ndarray, members: np.ndarray, count: int, rng: np.random.Generator
) -> list[list[int]]:
    """Cut across the line between a random member and a far one, until `count` groups are left."""
    if count < 2 or len(members) < 2:
        return [members.tolist()]
    from_one = _finite(apart[rng.choice(members), members])
    far = rng.choice(members[from_one >= np.median(from_one)])
    order = members[np.argsort(from_one**2 - _finite(apart[far, members]) ** 2, kind="stable")]
    filled = np.cumsum(sizes[order])
    cut = int(np.abs(filled[:-1] - filled[-1] * (count // 2) / count).argmin()) + 1
    return [
        *_halved(apart, sizes, order[:cut], count // 2, rng),
        *_halved(apart, sizes, order[cut:], count - count // 2, rng),
    ]


def _regions(
    problem: Problem, plan: Plan, groups: list[list[int]], waiting: list[list[int]], turn: int
) -> list[Region]:
    spare = problem.spare(plan)
    regions = []
    # Where stops wait, the unused vehicles are needed most.
    order = sorted(range(len(groups)), key=lambda i: (-len(waiting[i]), (i + turn) % len(groups)))
    for done, index in enumerate(order):
        routes = tuple(plan[member] for member in groups[index])
        served = [stop for route in routes for stop in _own_stops(problem, route.stops)]
        useful = np.asarray(problem.may_serve[:, served + waiting[index]].any(axis=1))
        counts = []
        for vehicle, unused in enumerate(spare):
            share = min(unused / (len(groups) - done), _MOST_SPARE)
            extra = min(unused, math.ceil(share) + len(waiting[index])) if useful[vehicle] else 0
            spare[vehicle] -= extra
            counts.append(extra + sum(route.vehicle == vehicle for route in routes))
        regions.append(Region(routes, sorted(served + waiting[index]), counts))
    return regions
