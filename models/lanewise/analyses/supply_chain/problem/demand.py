"""What customers take, and what they send back."""

import dataclasses

import numpy as np
import pandas as pd

from lanewise.analyses.supply_chain.problem.chain import Demand, Floats, Returns
from lanewise.analyses.supply_chain.problem.names import ChainInputs, Names, rows_of
from lanewise.analyses.supply_chain.problem.rows import Rows, read_key, read_rows
from lanewise.analyses.supply_chain.tables import SOURCING
from lanewise.core.findings import Caveat, InvalidInput, Question, name_rows, setting_finding
from lanewise.core.inputs import SOURCE_ROW
from lanewise.core.wording import listing


def read_demand(inputs: ChainInputs, names: Names, warnings: list[str]) -> Demand:
    settings, frame = inputs.settings, _demand_rows(inputs)
    axes = {"customer": names.customers, "product": names.products, "period": names.periods}
    rows = read_rows(inputs, "demand", frame, **axes)
    quantity = rows.values("demand", 0) * (1 + settings.demand_growth)
    if not quantity.any():
        problem = "All demand is zero." if inputs.given("demand", "demand") else "It is missing."
        remedy = "Enter what customers take, or choose the column (--map demand=COLUMN)."
        raise InvalidInput(inputs.finding("demand", None, "demand", problem, remedy))
    if (empty := frame[["demand", "price", "min_share", "shortage_cost"]].isna().all(axis=1)).any():
        told = f"No figure stands on {name_rows(frame[SOURCE_ROW][empty])}."
        warnings.append(Caveat(inputs.finding("demand", None, "demand", told, "")))
    shortage_cost = rows.values("shortage_cost", settings.shortage_cost)
    min_share, price = rows.values("min_share"), rows.values("price")
    min_share = np.where(np.isnan(min_share), np.isnan(shortage_cost), min_share)
    worthless = (quantity > 0) & (min_share < 1) & np.isnan(price) & np.isnan(shortage_cost)
    if worthless.any():
        who = listing(names.customer_rows["id"][worthless.any(axis=(1, 2))])
        told = f"Demand of {who} may be declined, and has no price or shortage cost"
        warnings.append(Caveat(f"{told}, so only its least share is delivered."))
    customers = names.customer_rows
    sourcing = customers["single_source"].astype(object).fillna(settings.single_source)
    furthest = np.inf if settings.max_distance_km is None else settings.max_distance_km
    return Demand(
        quantity=quantity,
        min_share=min_share,
        price=np.nan_to_num(price),
        shortage_cost=np.nan_to_num(shortage_cost),
        has_prices=bool(frame["price"].notna().any()),
        sourcing=np.array([SOURCING.index(rule) for rule in sourcing], np.intp),
        max_distance_km=customers["max_distance_km"].fillna(furthest).to_numpy(float),
    )


def _demand_rows(inputs: ChainInputs) -> pd.DataFrame:
    """A repeated row may be a slip or a further order, and only the planner knows which."""
    frame, keys = rows_of(inputs, "demand"), ["customer", "product", "period"]
    lines = frame[frame["demand"].notna()]
    if not (again := lines.duplicated(keys)).any():
        return frame
    if not inputs.settings.demand_is_order_lines:
        row = lines[again].iloc[0]
        who = listing(row[keys].dropna()) or "everyone"
        problem = f"The demand of {who} stands on row {row[SOURCE_ROW]} and an earlier one."
        problem += f" In all, {again.sum():,} rows repeat one." if again.sum() > 1 else ""
        remedy = "Keep one of each, or add them up (--set demand_is_order_lines=yes)."
        finding = setting_finding("demand_is_order_lines", problem, remedy)
        question = Question("demand_is_order_lines", (("yes", "Add them up"),))
        raise InvalidInput(dataclasses.replace(finding, question=question))
    groups = [lines[key] for key in keys]
    merged = lines.groupby(groups, dropna=False, sort=False).transform("first")
    for column in ("price", "min_share", "shortage_cost"):
        parts = pd.DataFrame({"amount": lines[column] * lines["demand"]})
        parts["weight"] = lines["demand"].where(lines[column].notna())
        sums = parts.groupby(groups, dropna=False).transform("sum")
        merged[column] = (sums["amount"] / sums["weight"].where(sums["weight"] > 0)).round(12)
    merged["demand"] = lines["demand"].groupby(groups, dropna=False).transform("sum")
    merged[keys] = lines[keys]
    return pd.concat([merged[~again], frame[frame["demand"].isna()]], ignore_index=True)


def read_returns(inputs: ChainInputs, names: Names) -> Returns:
    frame = names.product_rows
    rows, named = Rows(inputs, "products", frame, ()), frame["returns_as"].notna()
    rows.refuse(
        ~named & (frame["return_rate"] > 0),
        "returns_as",
        "There is a return rate, but no product as which it comes back.",
        "Name one, and list it among the products.",
    )
    problem, remedy = "The product comes back, but at no rate.", "Enter the share that does."
    rows.refuse(named & frame["return_rate"].isna(), "return_rate", problem, remedy)
    frame = frame[named]
    return Returns(
        product=np.flatnonzero(named),
        returns_as=read_key(
            inputs, "products", frame, "returns_as", names.products.without_groups()
        ).first,
        rate=frame["return_rate"].to_numpy(float),
        delay=frame["return_delay"].fillna(0).to_numpy(np.intp),
    )


def product_figure(
    inputs: ChainInputs, names: Names, column: str, needed: np.typing.ArrayLike, why: str
) -> Floats:
    """A weight, volume or value by product: 0 where it is blank and not `needed`."""
    frame = names.product_rows
    lacking = frame[frame[column].isna().to_numpy() & np.asarray(needed)]
    if len(lacking):
        row = lacking[SOURCE_ROW].iloc[0] if inputs.given("products") else None
        which = "the product" if names.products.ids == ["1"] else listing(lacking["id"])
        problem = f"The {column.partition('_')[0]} of {which} is missing, and {why}."
        remedy = "Enter it in the products table."
        raise InvalidInput(inputs.finding("products", row, column, problem, remedy))
    return np.asarray(frame[column].fillna(0), float)
