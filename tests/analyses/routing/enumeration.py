"""Small seeded cases that mix the rules, and their optimum by trying everything.

Nothing here comes from the product. All times are multiples of five minutes, so trying every such
departure finds the best one unless rush hours shift it.
"""

import functools
import itertools
import math
import random
from types import SimpleNamespace

import pandas as pd

OPENS, CLOSES, RUSH, BREAK_AFTER, BREAK = 420, 780, (480, 560), 70, 20
DEPOTS = ("West", "East")


def mixed(seed, size=5):
    """Each rule is in force in a third to a half of the cases."""
    draw = random.Random(seed)

    def maybe(value, share=0.4, otherwise=None):
        return value if draw.random() < share else otherwise

    def window():
        opens = draw.randrange(OPENS, 600, 5)
        first = opens, opens + draw.randrange(10, 70, 5)
        return [first, *maybe([(first[1] + 50, first[1] + 90)], 0.5, [])]

    days, has_windows, setup = draw.choice([1, 2]), draw.random() < 0.7, maybe(10, 0.5, 0)
    stops = {
        f"S{n}": SimpleNamespace(
            site=f"Site {draw.randrange(size)}", service=draw.choice([0, 5, 10]), to=None,
            delivery=draw.randint(1, 6), pickup=maybe(draw.randint(1, 4), 0.3, 0),
            windows=maybe(window(), 0.7 * has_windows, []),
            days=draw.choice([(1,), (days,), (1, days)]),
        )
        for n in range(size)
    }  # fmt: skip
    for sender, receiver in [("S0", "S1"), ("S2", "S3")][: draw.choice([0, 1, 1, 2])]:
        stops[sender].to, stops[receiver].days = receiver, stops[sender].days
        stops[sender].pickup, stops[sender].delivery = stops[receiver].delivery, 0
        stops[receiver].pickup = 0
    stops[f"S{size - 1}"].days = (days,)
    points = {
        name: (draw.randrange(0, 40, 5), draw.randrange(0, 40, 5))
        for name in (*DEPOTS, *(f"Site {n}" for n in range(size)))
    }
    is_paid_by_time = draw.random() < 0.5
    vehicles = [
        SimpleNamespace(
            id=name, count=1, capacity=draw.randint(7, 14), depot=depot,
            end_depot=maybe(draw.choice(DEPOTS)), open_route=False, reloads=maybe(1, 0.25, 0),
            max_distance_km=maybe(draw.randrange(70, 150, 5)), max_stops=maybe(draw.randint(2, 4)),
            fixed_cost=maybe(20, 0.5, 0), cost_per_km=draw.choice([1, 1.5]),
            cost_per_hour=24 * is_paid_by_time, shift_minutes=maybe(150, is_paid_by_time / 2),
            overtime_minutes=30, overtime_cost_per_hour=12,
            working_days=maybe(str(days), 0.3 * (name == "Truck")),
        )
        for name, depot in zip(("Van", "Truck"), DEPOTS, strict=True)
    ]  # fmt: skip
    vehicles[0].open_route = vehicles[0].end_depot is None and draw.random() < 0.3
    return SimpleNamespace(
        stops=stops, points=points, vehicles=vehicles, days=days, setup=setup,
        late_price=maybe(30, 0.3), max_late=draw.choice([20, 1000]),
        has_rush=draw.random() < 0.3, has_breaks=draw.random() < 0.3,
    )  # fmt: skip


def inputs_of(case):
    """The tables and the settings."""
    stops = [
        {
            "id": name, "address": stop.site, "delivery": stop.delivery, "pickup": stop.pickup,
            "pickup_for": stop.to, "service_minutes": stop.service,
            "allowed_days": "+".join(map(str, stop.days)),
            **dict(zip("xy", case.points[stop.site], strict=True)),
            **dict(zip(
                ("window_start", "window_end", "window_2_start", "window_2_end"),
                itertools.chain(*stop.windows), strict=False,
            )),
        }
        for name, stop in case.stops.items()
    ]  # fmt: skip
    depots = [(name, *case.points[name], OPENS, CLOSES) for name in DEPOTS]
    legs = [(a, b, _km(case, a, b)) for a, b in itertools.permutations([*DEPOTS, *case.stops], 2)]
    tables = {
        "stops": pd.DataFrame(stops),
        "depots": pd.DataFrame(depots, columns=["id", "x", "y", "window_start", "window_end"]),
        "vehicles": pd.DataFrame(map(vars, case.vehicles)),
        "legs": pd.DataFrame(legs, columns=["from", "to", "distance_km"]),
    }
    settings = {"speed_kmh": 60, "setup_minutes": case.setup, "compare_separate_rounds": False}
    if case.late_price:
        settings |= {"late_cost_per_hour": case.late_price, "max_late_minutes": case.max_late}
    if case.has_rush:
        settings |= {"rush_hours": "08:00-09:20", "rush_hour_factor": 2}
    if case.has_breaks:
        settings |= {"max_driving_minutes": BREAK_AFTER, "driving_break_minutes": BREAK}
    return tables, settings


def _km(case, start, end):
    (x, y), (u, v) = (
        case.points[case.stops[p].site if p in case.stops else p] for p in (start, end)
    )
    return abs(x - u) + abs(y - v)


def _path(vehicle, order):
    return [vehicle.depot, *order, *[vehicle.end_depot or vehicle.depot] * (not vehicle.open_route)]


def is_allowed(case, vehicle, day, order):
    """By every rule but those of time. A depot in `order` is a reload."""
    stops = [case.stops[name] for name in order if name in case.stops]
    km = sum(
        itertools.starmap(functools.partial(_km, case), itertools.pairwise(_path(vehicle, order)))
    )
    if km > (vehicle.max_distance_km or km) or len(stops) > (vehicle.max_stops or len(stops)):
        return False
    if any(day not in stop.days for stop in stops) or vehicle.working_days not in (None, str(day)):
        return False
    receivers = {stop.to for stop in case.stops.values()}
    for is_trip, names in itertools.groupby(order, case.stops.__contains__):
        trip, awaited = list(names) * is_trip, set()
        loads = [sum(case.stops[name].delivery for name in trip if name not in receivers)]
        for name in trip:
            if name in receivers and name not in awaited:
                return False
            awaited = (awaited | {case.stops[name].to}) - {name, None}
            loads.append(loads[-1] + case.stops[name].pickup - case.stops[name].delivery)
        if awaited or max(loads) > vehicle.capacity:
            return False
    return True


def price(case, vehicle, order, departure):
    """The cost with lateness; infinite if it misses a window or the shift."""
    now, at_wheel, cost, path = departure, 0, vehicle.fixed_cost, _path(vehicle, order)
    for here, there in itertools.pairwise(path):
        left = _km(case, here, there)
        cost += vehicle.cost_per_km * left
        if not (case.has_rush or case.has_breaks):
            now, left = now + left, 0
        while left > 1e-9:
            if case.has_breaks and at_wheel > BREAK_AFTER - 1e-9:
                now, at_wheel = now + BREAK, 0
            pace = 2 if case.has_rush and RUSH[0] <= now + 1e-9 < RUSH[1] else 1
            step = min(
                left * pace, 40 - (now + 1e-9) % 40 + 1e-9
            )  # rush hours start on such a step
            step = min(step, BREAK_AFTER - at_wheel) if case.has_breaks else step
            now, left, at_wheel = now + step, left - step / pace, at_wheel + step
        if (stop := case.stops.get(there)) is None:
            continue
        is_same = here in case.stops and case.stops[here].site == stop.site
        now += 0 if is_same else case.setup
        waits = [max(0, opens - now) for opens, closes in stop.windows if now <= closes + 1e-6]
        if stop.windows and not waits:
            if not case.late_price or (late := now - stop.windows[-1][1]) > case.max_late + 1e-6:
                return math.inf
            cost += case.late_price * late / 60
        at_wheel = 0 if min(waits, default=0) >= BREAK else at_wheel
        now += min(waits, default=0) + stop.service
    overtime = max(0, now - departure - (vehicle.shift_minutes or math.inf))
    if overtime > vehicle.overtime_minutes + 1e-6 or (
        now > CLOSES + 1e-6 and not vehicle.open_route
    ):
        return math.inf
    hourly = vehicle.cost_per_hour * (now - departure) + vehicle.overtime_cost_per_hour * overtime
    return cost + hourly / 60


def optimum(case):
    """The fewest stops left out, and then the least cost with lateness."""
    plans = {frozenset(): 0}
    for vehicle, day in itertools.product(case.vehicles, range(1, case.days + 1)):
        routes = {}
        for length in range(1, len(case.stops) + 1):
            for stops in itertools.permutations(case.stops, length):
                cuts = range(1, length) if vehicle.reloads else ()
                for order in (stops, *((*stops[:c], vehicle.depot, *stops[c:]) for c in cuts)):
                    if is_allowed(case, vehicle, day, order):
                        cost = _least_price(case, vehicle, order)
                        routes[frozenset(stops)] = min(cost, routes.get(frozenset(stops), cost))
        for (served, cost), (stops, more) in itertools.product([*plans.items()], routes.items()):
            if served.isdisjoint(stops) and cost + more < plans.get(served | stops, math.inf):
                plans[served | stops] = cost + more
    return min((len(case.stops) - len(served), cost) for served, cost in plans.items())


def _least_price(case, vehicle, order):
    return min(price(case, vehicle, order, departure) for departure in range(OPENS, CLOSES, 5))
