"""Seeded chains that mix the rules, and their optimum by trying every set of whole decisions.

Each set leaves a linear program, written here from the tables' meaning without any big-M.
"""

import itertools
import math
from collections import defaultdict

import numpy as np
import pandas as pd
from scipy.optimize import linprog

PERIODS, DEPOTS, TOWNS = (1, 2), ("D1", "D2"), ("A", "B")
SITES, GOODS = ("Plant", *DEPOTS), ("new", "spare", "old")


def invented(seed):
    random = np.random.default_rng(seed)

    def whole(low, high):
        return int(random.integers(low, high + 1))

    def maybe(value, chance=0.35, blank=0):
        return value if random.random() < chance else blank

    ways = [("Plant", "A"), ("D1", "D2"), *itertools.product(["Plant"], DEPOTS)]
    ways += [*itertools.product(DEPOTS, TOWNS), ("A", "D1"), ("B", "Plant"), ("D1", "Plant")]
    case = {
        "rate": dict.fromkeys(ways),
        "demand": {
            k: whole(0, 9) + (k[2] == 1) for k in itertools.product(TOWNS, GOODS[:2], PERIODS)
        },
        "weight": {"new": 2, "spare": 1, "old": 3},
        "price": maybe(whole(5, 25)),
        "min_share": maybe(0.5, blank=1),
        "shortage": maybe(whole(1, 20)),
        "return_rate": maybe(0.4, 0.5),
        "delay": whole(0, 1),
        "discount": maybe(0.2),
        "hours": maybe(whole(18, 30), blank=math.inf),
        "single": str(random.choice(["no", "no", "yes", "per_product"])),
        "near_share": maybe(0.3, 0.25),
        "depots": {
            depot: {
                "existing": bool(whole(0, 1)),
                "sizes": [(whole(15, 45), whole(5, 40)), (math.inf, whole(30, 70))][: whole(1, 2)],
                "one_off": whole(0, 30),
                "min_throughput": maybe(whole(5, 40), 0.2),
                "handling": whole(0, 2),
                "initial": maybe(whole(1, 4), 0.2),
                "min_stock": maybe(whole(1, 3), 0.2),
            }
            for depot in DEPOTS
        },
    }
    case["rate"] = {way: whole(1, 6) + 8 * (way == ("Plant", "A")) for way in ways}
    is_split = case["single"] == "no"
    case["switched"] = {("D1", "B"): (whole(0, 20), maybe(whole(5, 20)))} if is_split else {}
    if case["single"] == "per_product":  # fewer choices to enumerate
        case["demand"] = {k: q * (k[2] == 1 or k[1] == "new") for k, q in case["demand"].items()}
    return case


def tables_and_settings(case):
    def finite(value):
        return value if math.isfinite(value) else None

    rows = defaultdict(list)
    rows["sites"].append({"id": "Plant", "status": "open", "existing": "yes"})
    for name, depot in case["depots"].items():
        one_off = "closing_cost" if depot["existing"] else "opening_cost"
        rows["sites"].append({
            "id": name, "existing": "yes" if depot["existing"] else "no", one_off: depot["one_off"],
            "min_throughput": depot["min_throughput"], "handling_cost": depot["handling"],
        })  # fmt: skip
        rows["sizes"] += [
            {"site": name, "size": f"size {n}", "capacity": finite(capacity), "fixed_cost": fixed}
            for n, (capacity, fixed) in enumerate(depot["sizes"])
        ]
        rows["stock"].append({"site": name, "product": "new", "holding_cost": 1,
                              "initial_stock": depot["initial"],
                              "min_stock": depot["min_stock"]})  # fmt: skip
    for (start, end), rate in case["rate"].items():
        charge, least = case["switched"].get((start, end), (0, 0))
        rows["lanes"].append({"from": start, "to": end, "cost_per_unit": rate,
                              "fixed_charge": charge, "min_flow": least})  # fmt: skip
    rows["demand"] = [
        {"customer": c, "product": p, "period": t, "demand": q, "price": case["price"],
         "min_share": case["min_share"], "shortage_cost": case["shortage"]}
        for (c, p, t), q in case["demand"].items()
    ]  # fmt: skip
    rows["products"] = [{"id": name, "weight_kg": kg} for name, kg in case["weight"].items()]
    rows["products"][0] |= {
        "returns_as": "old",
        "return_rate": case["return_rate"],
        "return_delay": case["delay"],
    }
    for recipe, (cost, yields) in RECIPES.items():
        rows["supply"].append({"site": "Plant", "recipe": recipe, "cost_per_unit": cost})
        rows["recipes"] += [
            {"recipe": recipe, "resource" if good == "hours" else "product": good,
             "makes" if amount > 0 else "uses": abs(amount)}
            for good, amount in yields.items()
        ]  # fmt: skip
    rows["supply"] += [
        {"site": "Plant", "product": "spare", "cost_per_unit": 2},
        {"site": "Plant", "resource": "hours", "capacity": finite(case["hours"])},
    ]
    if case["near_share"]:
        rows["limits"].append(
            {"measure": "flow_share", "from": "D2", "to": "A", "min": case["near_share"]}
        )
    settings = {
        "capacity_unit": "kg",
        "single_source": case["single"],
        "discount_rate": case["discount"],
    }
    return {name: pd.DataFrame(own) for name, own in rows.items()}, settings


RECIPES = {
    "make": (3, {"new": 1, "spare": -2, "hours": -2}),
    "mend": (1, {"new": 0.5, "old": -1, "hours": -1}),
    "scrap": (2, {"old": -1}),
}


def optimum(case):
    """The least cost less revenue; infinite if there is no plan."""
    program, best = _Program(case), math.inf
    switches = list(itertools.product(case["switched"], PERIODS))
    for lives in itertools.product(*(_lives(case["depots"][depot]) for depot in DEPOTS)):
        lives = dict(zip(DEPOTS, lives, strict=True))
        for used in itertools.product((False, True), repeat=len(switches)):
            chosen = dict(zip(switches, used, strict=True))
            best = _over_sources(program, lives, chosen, {}, _choices(case), best)
    return best


def _over_sources(program, lives, used, sources, undecided, best):
    """Deciding a source never lowers the cost, so a dearer partial choice ends its branch."""
    value = program.solve(lives, used, sources)
    if value >= best or not undecided:
        return min(value, best)
    for site in SITES:
        best = _over_sources(
            program, lives, used, sources | {undecided[0]: site}, undecided[1:], best
        )
    return best


def _choices(case):
    if case["single"] == "no":
        return []
    cells = [cell for cell, quantity in case["demand"].items() if quantity]
    return list(
        dict.fromkeys((c, p if case["single"] == "per_product" else None, t) for c, p, t in cells)
    )


def _lives(depot):
    spans = [(1, 2), (1,) if depot["existing"] else (2,)]
    return [((), depot["sizes"][0]), *itertools.product(spans, depot["sizes"])]


class _Program:
    def __init__(self, case):
        self.case, self.costs, self.constant = case, {}, 0
        self.worth = {t: (1 + case["discount"]) ** (1 - t) for t in PERIODS}
        self.equal, self.right = defaultdict(dict), defaultdict(float)
        for t in PERIODS:
            self._period(t)

    def _period(self, t):
        case, equal = self.case, self.equal
        for ((start, end), rate), good in itertools.product(case["rate"].items(), GOODS):
            if (start in TOWNS and good != "old") or (end in TOWNS and good == "old"):
                continue
            if good == "old" and not case["return_rate"]:  # what never exists cannot circle
                continue
            handling = case["depots"].get(start, {}).get("handling", 0)
            flow = "flow", start, end, good, t
            self.costs[flow] = (rate + handling) * self.worth[t]
            equal[start, good, t][flow], equal[end, good, t][flow] = -1, 1
        supplies = {**RECIPES, "buy": (2, {"spare": 1}), "work": (0, {"hours": 1})}
        for name, (cost, yields) in supplies.items():
            self.costs[name, t] = cost * self.worth[t]
            for good, amount in yields.items():
                equal["Plant", good, t][name, t] = amount
        for name, depot in case["depots"].items():
            self.costs["stock", name, t] = self.worth[t]
            equal[name, "new", t]["stock", name, t] = -1
            self.right[name, "new", 1] = -depot["initial"]
            if t + 1 in PERIODS:
                equal[name, "new", t + 1]["stock", name, t] = 1
        for town, good in itertools.product(TOWNS, GOODS[:2]):
            sold = "sold", town, good, t
            self.costs[sold] = -(case["price"] + case["shortage"]) * self.worth[t]
            self.constant += case["shortage"] * case["demand"][town, good, t] * self.worth[t]
            equal[town, good, t][sold] = -1
            if good == "new" and t + case["delay"] in PERIODS:
                equal[town, "old", t + case["delay"]][sold] = case["return_rate"]

    def solve(self, lives, used, sources):
        case, constant = self.case, self.constant
        bounds, at_most = {name: [0, None] for name in self.costs}, []
        flows = [name for name in self.costs if name[0] == "flow"]

        def load(t, start=None, end=None):
            return {
                f: case["weight"][f[3]]
                for f in flows
                if f[4] == t and start in (None, f[1]) and end in (None, f[2])
            }

        def at_least(terms, amount):
            at_most.append(({name: -factor for name, factor in terms.items()}, -amount))

        for t in PERIODS:
            bounds["work", t][1] = case["hours"] if case["hours"] < math.inf else None
            into = {f: -case["near_share"] * kg for f, kg in load(t, end="A").items()}
            at_least(into | {f: into[f] + kg for f, kg in load(t, "D2", "A").items()}, 0)
            for name, (span, (capacity, fixed)) in lives.items():
                depot = case["depots"][name]
                was_open = t - 1 in span or (t == 1 and depot["existing"])
                constant += self.worth[t] * (
                    fixed * (t in span) + depot["one_off"] * (was_open != (t in span))
                )
                if t not in span:
                    for shut in [*load(t, name), *load(t, end=name), ("stock", name, t)]:
                        bounds[shut][1] = 0
                    continue
                at_most.append((load(t, name), min(capacity, 1e9)))
                at_least(load(t, name), depot["min_throughput"])
                bounds["stock", name, t][0] = depot["min_stock"] * (min(t + 1, PERIODS[-1]) in span)
        for (way, t), is_used in used.items():
            charge, least = case["switched"][way]
            constant += charge * is_used * self.worth[t]
            at_least(load(t, *way), least) if is_used else at_most.append((load(t, *way), 0))
        for (town, good, t), quantity in case["demand"].items():
            bounds["sold", town, good, t] = [case["min_share"] * quantity, quantity]
        for (town, good, t), site in sources.items():
            for flow in load(t, end=town):
                if flow[1] != site and good in (None, flow[3]):
                    bounds[flow][1] = 0

        def matrix(rows):
            return [[row.get(name, 0) for name in self.costs] for row in rows]

        found = linprog(
            list(self.costs.values()),
            matrix(row for row, _ in at_most), [side for _, side in at_most],
            matrix(self.equal.values()), [self.right[key] for key in self.equal],
            list(bounds.values()),
        )  # fmt: skip
        return found.fun + constant if found.status == 0 else math.inf
