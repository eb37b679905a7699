"""How firm the comparison is: one input at a time, and all of them at random."""

import itertools
from typing import Any

import numpy as np
import pandas as pd

from lanewise.analyses.packaging.contest import Contest
from lanewise.analyses.packaging.evaluation import MEASURES, Option, outcome

DRAWS = 4_000
_LOSSES = "losses"  # one minus the return rate

# Inputs that are the same for every pack, and so move together.
_SHARED = {
    "Fixed costs": ("site_cost", "wash_line_cost"),
    "Volume": ("volume",),
    "Distance": ("distance_km",),
    "Truck cost": ("cost_per_km",),
    "Distribution centre handling": ("dc_handling_cost", "dc_empties_cost"),
    "Packs not returned": (_LOSSES,),
    "Packs rejected": ("reject_rate",),
    "Cycle time": ("cycle_days",),
    "Rent": ("rent_per_trip", "rent_per_day"),
    "Deposit": ("deposit",),
    "Take-back cost": ("take_back_cost",),
    "Washing cost": ("wash_cost",),
    "Wash energy": ("wash_energy_kwh",),
    "Energy emissions": ("energy_co2e", "energy_points"),
    "Truck emissions": ("truck_co2e", "truck_points"),
}
_PER_PACK = {
    "Price": ("price", "lost_pack_fee"),
    "Cap and label": ("closure_cost", "closure_co2e", "closure_points"),
    "Material emissions": ("material_co2e", "material_points"),
    "Waste emissions": ("waste_co2e", "waste_points"),
}


def _scaled(option: Option, names: tuple[str, ...], factor: Any) -> Option:
    changed = {name: option[name] * factor for name in names if name != _LOSSES}
    if "reject_rate" in changed:
        changed["reject_rate"] = np.minimum(changed["reject_rate"], 1)
    if _LOSSES in names and option["refillable"]:
        changed["return_rate"] = np.maximum(1 - (1 - option["return_rate"]) * factor, 0)
    if "dc_empties_cost" in names:
        empties = option["empties"]
        changed["empties"] = {**empties, "dc_empties_cost": empties["dc_empties_cost"] * factor}
    return {**option, **changed}


def tornado(contest: Contest, uncertainty: float) -> pd.DataFrame:
    """Both packs' outcomes with each input in turn lower and higher by `uncertainty`."""
    factors = np.array([1 - uncertainty, 1 + uncertainty])
    challenger, rival = contest.challenger, contest.rival
    pairs = {
        label: (_scaled(challenger, names, factors), _scaled(rival, names, factors))
        for label, names in _SHARED.items()
    }
    for label, names in _PER_PACK.items():
        pairs[f"{label}: {challenger['pack']}"] = (_scaled(challenger, names, factors), rival)
        pairs[f"{label}: {rival['pack']}"] = (challenger, _scaled(rival, names, factors))
    rows = [
        (label, measure, *np.concatenate([outcome(pack, measure) + 0 * factors for pack in pair]))
        for (label, pair), measure in itertools.product(pairs.items(), MEASURES)
    ]
    columns = ["input", "measure", "challenger_low", "challenger_high", "rival_low", "rival_high"]
    return pd.DataFrame(rows, columns=columns)


def chances(contest: Contest, uncertainty: float, seed: int) -> pd.DataFrame:
    """How often each pack is lowest when every input is drawn from a triangle around its value."""
    random = np.random.default_rng(seed)

    def draw() -> Any:
        return 1 + uncertainty * random.triangular(-1, 0, 1, DRAWS)

    shared = {names: draw() for names in _SHARED.values()}
    kinds = dict.fromkeys(option["kind"] for option in contest.options)
    own = {kind: {names: draw() for names in _PER_PACK.values()} for kind in kinds}
    drawn = []
    for option in contest.options:
        for names, factor in (shared | own[option["kind"]]).items():
            option = _scaled(option, names, factor)
        drawn.append(option)
    rows = []
    for measure in MEASURES:
        outcomes = np.array([outcome(option, measure) for option in drawn])
        lowest = outcomes == outcomes.min(axis=0)
        for option, chance in zip(drawn, (lowest / lowest.sum(axis=0)).mean(axis=1), strict=True):
            margin = 1.96 * np.sqrt(chance * (1 - chance) / DRAWS)
            rows.append((option["pack"], measure, chance, margin))
    return pd.DataFrame(rows, columns=["pack", "measure", "chance", "margin"])
