"""Why no choice of packs exists, and what would work."""

import math

import pandas as pd

from lanewise.analyses.packaging.counting import amount
from lanewise.analyses.packaging.evaluation import Plan
from lanewise.core.wording import exact
from lanewise.solver.models import Outcome


def wash_shortage(options: pd.DataFrame, plants: pd.DataFrame, unit: str) -> str:
    """Why no plan exists, if segments that must be refilled overfill a wash line."""
    segments = options.groupby(["plant", "segment"]).agg({"washed": "all", "volume": "max"})
    needed = segments[segments["washed"]].groupby("plant")["volume"].sum()
    for plant, volume in needed.items():
        if volume > (capacity := plants["wash_line_capacity"][plant]):
            return (
                f"{plant} can refill {amount(capacity, unit)} a year, but its segments that allow "
                f"only refillable packs need {amount(volume, unit)}. Raise its wash line capacity "
                "to that."
            )
    return ""


def why_no_plan(
    solved: Outcome, cap: float | None, cleanest: Plan | None, *, is_proven: bool
) -> str:
    """`is_proven` says whether no plan emits less than `cleanest`."""
    if solved.status != "infeasible" or cap is None:
        return "No choice of packs was found in time. Allow more time."
    answer = f"No choice of packs stays under {exact(cap)} t CO2e a year"
    if cleanest is None:
        return f"{answer}."
    which = "reachable cap" if is_proven else "cap reached in time"
    return f"{answer}; the lowest {which} is {exact(math.ceil(10 * cleanest.co2e_tonnes) / 10)} t."
