"""What the reader should know before trusting the comparison."""

import pandas as pd

from lanewise.analyses.packaging import built_in
from lanewise.analyses.packaging.cash import appraisal
from lanewise.analyses.packaging.comparison import plain
from lanewise.analyses.packaging.counting import amount
from lanewise.analyses.packaging.declaration import PackagingSettings
from lanewise.analyses.packaging.places import what_to_add
from lanewise.analyses.packaging.problem import Problem
from lanewise.core.fields import QUANTITY
from lanewise.core.findings import Caveat
from lanewise.core.inputs import Inputs
from lanewise.core.wording import count, listing, number, percent


def warnings_of(
    inputs: Inputs[PackagingSettings], problem: Problem, origins: pd.DataFrame
) -> list[str]:
    case = problem.case
    reconstructed = set(origins["table"][origins["origin"] == "calibrated"]) - {"settings"}
    warnings = [*case.notes, *_about_built_in(problem, is_reconstructed=bool(reconstructed))]
    if "packs" not in reconstructed:
        warnings += [*_about_loops(problem), *_about_empties(problem)]
    warnings += _about_loads(inputs, problem) + _about_answer(inputs, problem)
    return [*warnings, *filter(None, [what_to_add(case.tables["segments"], case.tables["plants"])])]


def _about_built_in(problem: Problem, *, is_reconstructed: bool) -> list[str]:
    warnings: list[str] = []
    if tables := problem.case.built_in_tables:
        money = "in guilders (NLG), not converted"
        if problem.units.sign == "€":
            money = f"converted from guilders at {built_in.GUILDERS_PER_EURO} to the euro"
        told = f"Not given, so built-in rates stand in: {listing(tables)}. They are {money}."
        if "channels" in tables and "packs" not in tables:
            told += " Set your own truck cost, or give the segments a cost per km."
        warnings.append(Caveat(told))
    if is_reconstructed:
        warnings.append(
            "The built-in figures are a reconstruction of a published dairy case, not that "
            "dairy's accounts. The carbon factors are illustrative."
        )
    return warnings


def _about_loops(problem: Problem) -> list[str]:
    warnings: list[str] = []
    packs = problem.case.tables["packs"]
    packs = packs[packs["refillable"].astype(bool)]
    if len(unknown := packs["id"][packs["return_rate"].isna()]):
        told = f"No return rate is given for {listing(unknown)}"
        warnings.append(Caveat(f"{told}, so {percent(built_in.RETURN_RATE)} is assumed."))
    wear = packs[["trips", "reject_rate", "life_trips"]]
    if len(lasting := packs["id"][wear.isna().all(axis=1)]):
        told = f"No trips or reject rate is given for {listing(lasting)}"
        warnings.append(Caveat(f"{told}, so {percent(built_in.REJECT_RATE)} rejects are assumed."))
    return warnings


def _about_empties(problem: Problem) -> list[str]:
    """Where the way back is charged to a pack that may not have one, or had to be guessed."""
    case, warnings = problem.case, list[str]()
    unfolded = [
        case.packs[pack]["kind"]
        for pack, carrier in case.pairs()
        if case.way_back(pack, carrier)[1] is None
    ]
    if unfolded:
        told = f"{listing(dict.fromkeys(unfolded))} is taken to need as much space empty as full"
        warnings.append(Caveat(f"On the way back, {told}. Give its folded share if it folds."))
    rival = problem.contest.rival
    is_guessed = pd.isna(case.packs[rival["pack"]]["carrier"]) and not rival["compared_carrier"]
    if is_guessed and not rival["refillable"] and rival["empty_space_share"]:
        warnings.append(
            Caveat(
                f"The {plain(rival['pack'])} names no carrier, so it is compared on the "
                f"{plain(rival['carrier'])} and pays for bringing that back. Give each pack its "
                "own carrier or truck load if that is not how it travels."
            )
        )
    return warnings


def _about_loads(inputs: Inputs[PackagingSettings], problem: Problem) -> list[str]:
    warnings: list[str] = []
    options = [option for option in problem.contest.options if not option["rented"]]
    headers = inputs.headers.get("packs", {})
    if inputs.given("packs") and not {"fill", "size_litres"} & set(headers):
        one = problem.units.label(f"a {QUANTITY}").removeprefix("a ")
        warnings.append(Caveat(f"The packs have no size, so each is taken to hold 1 {one}."))
    few = [option for option in options if option["truck_load"] < 10 * option["fill"]]
    if few and "truck_load" in headers:
        packs = count(few[0]["truck_load"] / few[0]["fill"], "pack")
        told = f"A truck holds only {packs} of {plain(few[0]['pack'])}"
        remedy = f'If "{headers["truck_load"]}" counts packs, head it "packs per truck".'
        warnings.append(Caveat(f"{told}. {remedy}"))
    if bare := [o["pack"] for o in options if not o["weight_kg"] * o["material_co2e"]]:
        told = f"Without a weight and a material factor, the carbon of {listing(bare)} is"
        warnings.append(Caveat(f"{told} understated."))
    return warnings


def _about_answer(inputs: Inputs[PackagingSettings], problem: Problem) -> list[str]:
    contest, units, warnings = problem.contest, problem.units, list[str]()
    option, segments = contest.challenger, problem.case.tables["segments"]
    name, extra = plain(option["pack"]), contest.difference("cost")
    kept = option["deposit"] * (1 - option["return_rate"]) / option["fill"]
    if -kept < extra < 0:
        told = f"The {name} is cheaper only through deposits on packs that never come back"
        warnings.append(Caveat(f"{told}: {units.money(kept)} {units.label(f'a {QUANTITY}')}."))
    payback = appraisal(option, contest.rival)["payback_years"] or 0
    if extra < 0 and payback > option["horizon_years"]:
        told = f"The {name} takes {number(payback)} years to pay back, and is cheaper only because"
        remedy = "Lower that value, or raise the discount rate."
        warnings.append(Caveat(f"{told} the pool is taken to keep its value. {remedy}"))
    if contest.segments is not None and len(contest.segments) < len(segments):
        others = segments["id"].drop(contest.segments.index)
        warnings.append(
            f"Left out of the comparison, since one of its two packs is not allowed there: "
            f"{listing(others)}. The plan covers every segment."
        )
    if contest.segments is None and inputs.given("segments"):
        volume = amount(option["volume"], units.quantity_unit)
        warnings.append(
            f"The packs are compared on one lane of {volume} a year, since a volume is set. "
            "Clear it to compare them on the segments."
        )
    return warnings
