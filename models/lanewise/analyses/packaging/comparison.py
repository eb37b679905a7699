"""Set the packs against each other: every option, break-evens, curves and the winner's map."""

import itertools
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pandas as pd

from lanewise.analyses.packaging.case import Case
from lanewise.analyses.packaging.contest import Contest
from lanewise.analyses.packaging.counting import amount
from lanewise.analyses.packaging.evaluation import (
    MEASURES,
    Option,
    activities,
    burdens,
    new_share,
    outcome,
    reject_rate_for,
)
from lanewise.core.wording import Units, number, percent

_NAMES = ("pack", "carrier", "channel")
_WHATEVER_THE_CHANNEL = (
    "volume", "wash_line_cost", "return_rate", "cycle_days", "peak_factor", "loss_peak_factor",
)  # fmt: skip
_FARTHEST_KM = 20_000


def option_tables(case: Case, contest: Contest) -> dict[str, pd.DataFrame]:
    """Every pack, carrier and channel, and the packs as they are compared."""
    kept = {o["pack"]: {name: o[name] for name in _WHATEVER_THE_CHANNEL} for o in contest.options}
    every = [
        {**case.option(pack, carrier, channel), **kept[pack]}
        for channel, carrier, pack in itertools.product(case.channels, case.carriers, case.packs)
        if carrier in case.carriers_of(pack)
    ]
    compared = {f"compared_{name}": table for name, table in _priced(contest.options).items()}
    return _priced(every) | compared


def _priced(options: Iterable[Option]) -> dict[str, pd.DataFrame]:
    """Totals, cost by activity, and burdens by driver."""
    totals, costs, drivers = [], [], []
    for option in options:
        names = [option[name] for name in _NAMES]
        totals.append((*names, *(outcome(option, measure) for measure in MEASURES)))
        costs += [(*names, *line, cost) for line, cost in activities(option).items() if cost]
        for measure in MEASURES[1:]:
            drivers += [(*names, measure, *line) for line in burdens(option, measure).items()]
    return {
        "options": pd.DataFrame(
            totals, columns=[*_NAMES, "cost_per_unit", "co2e_grams", "impact_points"]
        ),
        "activities": pd.DataFrame(
            costs, columns=[*_NAMES, "component", "activity", "cost_per_unit"]
        ),
        "drivers": pd.DataFrame(drivers, columns=[*_NAMES, "measure", "driver", "amount"]),
    }


def _varied(option: Option, measure: str, factor: str, value: Any) -> Any:
    """The outcome with one factor changed. Trips and returns mean nothing to a one-way pack."""
    if factor in ("trips", "return_rate") and not option["refillable"]:
        return outcome(option, measure) + 0 * value
    if factor == "trips":
        rejected = np.maximum(0, reject_rate_for(value, option["return_rate"]))
        return outcome(option, measure, reject_rate=rejected)
    return outcome(option, measure, **{factor: value})


def _most_trips(option: Option) -> float:
    return float(1 / max(1 - option["return_rate"], 1e-4))


def break_evens(contest: Contest, units: Units) -> pd.DataFrame:
    """Where the two packs draw level. Each is exact, and none lies outside the possible range.

    The difference is linear in the return rate and the distance, and in one over the trips and
    one over the volume, so its values at the two ends of the range give the crossing.
    """
    challenger, rival = contest.challenger, contest.rival
    factors: dict[str, tuple[str, float, float, Callable[[float], str]]] = {
        "trips": ("trips", 1, _most_trips(challenger), lambda x: f"{number(x)} trips"),
        "return_rate": ("return rate", 0, 1, lambda x: f"a return rate of {percent(x)}"),
        "distance_km": ("distance", 0, _FARTHEST_KM, units.distance),
        "volume": ("volume", 1, 1e12, lambda x: f"{amount(x, units.quantity_unit)} a year"),
    }
    rows = []
    for measure, (factor, (label, low, high, tell)) in itertools.product(MEASURES, factors.items()):
        ends = np.array([low, high], float)
        theirs = outcome(rival, measure) if factor == "trips" else None
        theirs = _varied(rival, measure, factor, ends) if theirs is None else theirs
        first, last = _varied(challenger, measure, factor, ends) - theirs + 0 * ends
        value, told = np.nan, "none"
        verdict = "a tie"
        if first * last < 0:
            power = -1 if factor in ("trips", "volume") else 1
            value = ((low**power * last - high**power * first) / (last - first)) ** power
            told = tell(value)
            verdict = f"{plain(challenger['pack'])} {'above' if last < 0 else 'below'} it"
        elif first + last:
            verdict = f"always {plain((challenger if first + last < 0 else rival)['pack'])}"
        rows.append((measure, label, value, told, verdict, bool(last < 0)))
    columns = ["measure", "factor", "value", "told", "verdict", "wins_above"]
    return pd.DataFrame(rows, columns=columns)


def plain(name: str) -> str:
    return name.replace("_", " ")


def curves(contest: Contest) -> pd.DataFrame:
    """Each pack's cost and carbon against trips, return rate, distance and volume."""
    option = contest.challenger
    most_trips = min(_most_trips(option), max(70, 2 / max(new_share(option), 1e-4)))
    grids = {
        "trips": np.geomspace(min(3, (1 + most_trips) / 2), most_trips, 40),
        "return_rate": np.linspace(min(0.7, option["return_rate"]), 1, 16),
        "distance_km": np.linspace(0, max(600, 3 * option["distance_km"]), 16),
        "volume": option["volume"] * np.geomspace(0.25, 6, 40),
    }
    rows = []
    for (factor, grid), pack in itertools.product(grids.items(), contest.options):
        cost, carbon = (_varied(pack, m, factor, grid) + 0 * grid for m in ("cost", "carbon"))
        rows += [(factor, pack["pack"], *point) for point in zip(grid, cost, carbon, strict=True)]
    return pd.DataFrame(rows, columns=["factor", "pack", "value", "cost", "carbon"])


def winners(contest: Contest) -> pd.DataFrame:
    """The pack with the lowest cost, and the lowest carbon, by return rate and distance."""
    option = contest.challenger
    returned, distance = (
        grid.ravel()
        for grid in np.meshgrid(
            np.linspace(min(0.7, option["return_rate"]), 1, 31),
            np.linspace(0, max(1000, 3 * option["distance_km"]), 21),
        )
    )
    table = pd.DataFrame({"return_rate": returned, "distance_km": distance})
    names = np.array([pack["pack"] for pack in contest.options])
    for measure in ("cost", "carbon"):
        outcomes = [
            _varied({**pack, "distance_km": distance}, measure, "return_rate", returned)
            for pack in contest.options
        ]
        table[measure] = names[np.argmin(outcomes, axis=0)]
    return table


def themes(case: Case, contest: Contest) -> pd.DataFrame:
    """A life-cycle study's themes, each scaled with the pack's impact points."""
    if "themes" not in case.tables:
        return pd.DataFrame(columns=["theme", "pack", "amount", "scaled"])
    points = {option["pack"]: outcome(option, "impact") for option in contest.options}
    table = case.tables["themes"][case.tables["themes"]["pack"].isin(points)]
    scale = table["pack"].map(points) / table["at_points"]
    return table[["theme", "pack"]].assign(
        amount=table["amount"] * scale.fillna(1), scaled=scale.notna()
    )


def against_paper(case: Case) -> pd.DataFrame:
    """The printed results beside the model's, for the paper's base case."""
    bottle, carton = (case.option(pack, "crate", "direct") for pack in ("bottle", "carton"))
    rows: list[tuple[str, float, float, str]] = []
    for option, shares, price in ((bottle, (8, 68, 24), 1.59), (carton, (21, 71, 8), 1.25)):
        name, total = option["pack"].capitalize(), outcome(option, "cost")
        parts = pd.Series(activities(option)).groupby(level=0).sum()
        for part, share in zip(("Packaging", "Forward", "Reverse"), shares, strict=True):
            label = f"{name}: {part.lower()}, % of cost"
            rows.append((label, share, 100 * parts[part] / total, "calibrated"))
        note = "calibrated" if option is carton else "not reproducible from the printed shares"
        rows.append((f"{name}: guilders a litre", price, total, note))
    ratio = outcome(carton, "impact") / outcome(bottle, "impact")
    rows.append(("Impact of the carton against the bottle", 2.82, ratio, "calibrated"))
    return pd.DataFrame(rows, columns=["quantity", "paper", "model", "note"])
