"""The pool and what it earns: investment, cash flows, net present value, and renting."""

from typing import Any

import numpy as np
import pandas as pd

from lanewise.analyses.packaging.contest import Contest
from lanewise.analyses.packaging.evaluation import (
    Option,
    outcome,
    pool_parts,
    pool_value,
    running_cost,
)
from lanewise.analyses.packaging.lanes import on_lanes


def _investment(option: Option) -> float:
    start_up = option["refillable"] * option["start_up_cost"]
    return float(option["volume"] * pool_value(option) + start_up)


def _payments(option: Option) -> np.ndarray:
    """What is paid at the start, and at the end of each year."""
    paid = np.full(option["horizon_years"] + 1, option["volume"] * running_cost(option))
    paid[0] = _investment(option)
    paid[-1] -= option["residual_share"] * option["volume"] * pool_value(option)
    return paid


def _flows(option: Option, rival: Option) -> pd.DataFrame:
    saved = _payments(rival) - _payments(option)
    years = np.arange(len(saved))
    present = saved / (1 + option["discount_rate"]) ** years
    columns = {"cash_flow": saved, "present_value": present, "cumulative": present.cumsum()}
    return pd.DataFrame({"pack": option["pack"], "year": years, **columns})


def cash_flows(contest: Contest) -> pd.DataFrame:
    """What each other pack saves against the rival, year by year."""
    others = [option for option in contest.options if option is not contest.rival]
    return pd.concat([_flows(option, contest.rival) for option in others])


def appraisal(option: Option, rival: Option) -> dict[str, Any]:
    """A pack's yearly cost and pool, and what changing to it from the rival is worth."""
    volume, cost, running = option["volume"], outcome(option, "cost"), running_cost(option)
    saving = volume * (running_cost(rival) - running)
    outlay = _investment(option) - _investment(rival)
    value = None if option is rival else _flows(option, rival)["present_value"].sum()
    return {
        "pack": option["pack"],
        "carrier": option["carrier"],
        "cost_per_unit": cost,
        "running_cost": volume * running,
        "capital_cost": volume * (cost - running),
        "pool_size": volume * sum(pool_parts(option)) if option["refillable"] else None,
        "investment": _investment(option) if option["refillable"] else None,
        "net_present_value": value,
        "payback_years": outlay / saving if saving > 0 and outlay >= 0 else None,
    }


def break_even_rent(option: Option) -> float | None:
    """The rent per trip, with nothing per day, at which renting this pack costs as owning does."""
    if not option["refillable"]:
        return None
    free = outcome(option, "cost", rented=True, rent_per_trip=0, rent_per_day=0)
    rent = (outcome(option, "cost", rented=False) - free) * option["fill"] / option["cost_factor"]
    return float(rent) if rent > 0 else None


def pool_per_segment(contest: Contest) -> pd.DataFrame:
    """The challenger's pool, lane by lane."""
    if contest.segments is None or not contest.challenger["refillable"]:
        return pd.DataFrame()
    lanes = on_lanes(contest.challenger, contest.segments)
    circulating, spare = (lanes["volume"] * part for part in pool_parts(lanes))
    return (
        contest.segments[["id", "volume", "cycle_days", "peak_factor"]]
        .rename(columns={"id": "segment"})
        .assign(loss_rate=1 - lanes["return_rate"], circulating=circulating, spare=spare)
        .assign(pool_size=circulating + spare)
    )
