"""What sites buy, which recipes they run, and the resources that those draw on."""

import numpy as np
import pandas as pd

from lanewise.analyses.supply_chain.problem.chain import Floats, Lanes, Supply
from lanewise.analyses.supply_chain.problem.names import Axis, ChainInputs, Names, named_in, rows_of
from lanewise.analyses.supply_chain.problem.rows import Rows, read_key, read_rows
from lanewise.core.findings import Caveat, Finding, InvalidInput
from lanewise.core.wording import listing


def read_supply(inputs: ChainInputs, names: Names, lanes: Lanes, warnings: list[str]) -> Supply:
    remedy = "Correct it, or add it to the recipes table."
    recipes, resources = (
        Axis(f"{kind}s", named_in(inputs, ("recipes", kind)), remedy=remedy)
        for kind in ("recipe", "resource")
    )
    uses, makes = _recipes(inputs, names, recipes, resources)
    frame = rows_of(inputs, "supply")
    Rows(inputs, "supply", frame, ()).refuse(
        frame[["product", "recipe", "resource"]].notna().sum(axis=1) > 1,
        "recipe",
        "The row names more than one of product, recipe and resource.",
        "Give each a row of its own.",
    )
    kinds = {
        "product": (names.products, frame["recipe"].isna() & frame["resource"].isna()),
        "recipe": (recipes, frame["recipe"].notna()),
        "resource": (resources, frame["resource"].notna()),
    }
    parts = [
        read_rows(inputs, "supply", frame[own], site=names.sites, **{kind: axis},
                  period=names.periods)
        for kind, (axis, own) in kinds.items()
    ]  # fmt: skip

    def column(name: str, blank: float) -> Floats:
        return np.concatenate([rows.values(name, blank) for rows in parts], axis=1)

    buys, runs, draws = (rows.matched().copy() for rows in parts)
    products = len(names.products.ids)
    needs = uses[products : products + len(recipes.ids), products:] > 0
    lacks = np.einsum("rk,skt->srt", needs, ~draws)
    if (idle := (runs & lacks).any(axis=2) & ~(runs & ~lacks).any(axis=2)).any():
        told = (f"{recipes.ids[r]} at {names.places.ids[s]}" for s, r in np.argwhere(idle))
        warnings.append(
            Caveat(f"A resource has no supply row, so these never run: {listing(told)}.")
        )
    if not inputs.given("supply"):
        buys[_sources(inputs, names, lanes, warnings)] = True
    elif nowhere := [name for r, name in enumerate(recipes.ids) if not runs[:, r].any()]:
        warnings.append(Caveat(f"No supply row lets a site run {listing(nowhere)}."))
    return Supply(
        recipes=recipes.ids,
        resources=resources.ids,
        uses=uses,
        makes=makes,
        offered=np.concatenate([buys, runs & ~lacks, draws], axis=1),
        capacity=column("capacity", np.inf),
        minimum=column("min_quantity", 0),
        cost=column("cost_per_unit", 0),
        co2_kg=column("co2_kg_per_unit", 0),
    )


def _recipes(
    inputs: ChainInputs, names: Names, recipes: Axis, resources: Axis
) -> tuple[Floats, Floats]:
    frame = rows_of(inputs, "recipes")
    table, is_resource = Rows(inputs, "recipes", frame, ()), frame["resource"].notna()
    problem, remedy = "A row names either a product or a resource.", "Fill in one of the two."
    table.refuse(frame["product"].notna() == is_resource, "product", problem, remedy)
    problem, remedy = "A resource cannot be made.", "Enter it under uses, or make it a product."
    table.refuse(is_resource & (frame["makes"] > 0), "makes", problem, remedy)
    problem, remedy = "The row neither uses nor makes anything.", "Enter the amount for one run."
    table.refuse(frame["uses"].isna() & frame["makes"].isna(), "uses", problem, remedy)

    def grid(rows: pd.DataFrame, kind: str, axis: Axis, column: str) -> Floats:
        keys = [
            read_key(inputs, "recipes", rows, "recipe", recipes),
            read_key(inputs, "recipes", rows, kind, axis.without_groups()),
        ]
        return Rows(inputs, "recipes", rows, keys).values(column, 0)

    products, goods = len(names.products.ids), len(names.products.ids) + len(resources.ids)
    uses, makes = (
        np.hstack([
            grid(frame[~is_resource], "product", names.products, column),
            grid(frame[is_resource], "resource", resources, column),
        ])
        for column in ("uses", "makes")
    )  # fmt: skip
    one = np.eye(goods)
    return (
        np.vstack([0 * one[:products], uses, 0 * one[products:]]),
        np.vstack([one[:products], makes, one[products:]]),
    )


def _sources(inputs: ChainInputs, names: Names, lanes: Lanes, warnings: list[str]) -> list[int]:
    """The sites that supply everything for nothing, where no table says what is supplied."""
    remedy = "Add a supply table that says where goods are bought or made."
    if inputs.given("recipes"):
        raise InvalidInput(Finding("No site may run the recipes.", remedy, "supply"))
    ids = names.sites.ids
    entered = lanes.destination[(lanes.origin < len(ids)) & lanes.allowed.any(axis=(1, 2))]
    sources: list[int] = np.setdiff1d(np.arange(len(ids)), entered).tolist()
    if not sources:
        problem = "A lane from another site enters every site, so goods have no source."
        raise InvalidInput(Finding(problem, remedy, "supply"))
    warnings.append(
        f"There is no supply table, so goods are taken to be free and unlimited at "
        f"{listing(ids[site] for site in sources)}."
    )
    return sources
