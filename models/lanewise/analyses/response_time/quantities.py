"""The order quantity of each way to buy, within its minimum, multiple and months of cover."""

import numpy as np
import pandas as pd

from lanewise.methods.inventory.normal import Vector

WEEKS_PER_ORDER = 4
_NOISE = 1e-9


def freight_per_unit(options: pd.DataFrame, quantity: Vector) -> Vector:
    """A container is paid for even if it is not full. `quantity` may have a row per candidate."""
    containers = np.ceil(quantity / options["units_per_container"].to_numpy() - _NOISE)
    by_container = containers * options["freight_per_container"].to_numpy() / quantity
    return np.asarray(options["freight_per_unit"].to_numpy() + np.nan_to_num(by_container))


def economic_quantity(options: pd.DataFrame, weeks_per_year: float) -> Vector:
    """The quantity with the least cost of goods, freight, ordering and cycle stock.

    Where nothing is paid per order or container, it is the nearest to `usual_quantity`. It exceeds
    `most_quantity` only if the minimum and the multiple allow nothing smaller.
    """

    def column(name: str) -> Vector:
        return np.asarray(options[name], float)

    demand, rate = column("weekly_demand") * weeks_per_year, column("holding_rate")
    duty, price = 1 + column("duty_rate"), column("price") * column("exchange_rate")
    holding = rate * (price + column("freight_per_unit")) * duty
    multiple, container = column("order_multiple"), column("units_per_container")
    least = np.fmax(_rounded(np.ceil, column("minimum_order"), multiple), multiple)
    least = np.nan_to_num(least).clip(min=_NOISE)
    most = np.maximum(_rounded(np.floor, column("most_quantity"), multiple), least)

    def square_root_rule(order_cost: Vector) -> Vector:
        return np.asarray(np.sqrt(2 * order_cost * demand / holding).clip(least, most))

    by_container = np.nan_to_num(column("freight_per_container")) * duty
    is_free = (column("order_cost") == 0) & (by_container == 0)
    wanted = np.where(is_free, column("usual_quantity"), square_root_rule(column("order_cost")))
    candidates = [wanted]
    for rounding in (np.floor, np.ceil) if by_container.any() else ():
        count = rounding(wanted / container).clip(min=1)
        part_full = square_root_rule(column("order_cost") + count * by_container)
        candidates += [count * container, np.minimum(part_full, count * container)]
    tried = np.where(np.isnan(candidates) | is_free, wanted, candidates)
    tried = np.vstack([_rounded(way, tried, multiple) for way in (np.ceil, np.floor)])
    tried = tried.clip(least, most)
    landed = (price + freight_per_unit(options, tried)) * duty
    cost = landed * (demand + rate * tried / 2) + column("order_cost") * demand / tried
    best = np.where(is_free, np.abs(tried - wanted), cost).argmin(axis=0)
    return np.asarray(tried[best, np.arange(len(options))])


def _rounded(way: np.ufunc, amounts: Vector, multiple: Vector) -> Vector:
    return np.where(np.isnan(multiple), amounts, way((amounts / multiple).round(9)) * multiple)
