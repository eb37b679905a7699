"""Profit per order, and the delivery area with the lowest cost per order."""

import numpy as np
import pandas as pd

from lanewise.analyses.e_fulfilment.declaration import FulfilmentSettings
from lanewise.analyses.e_fulfilment.published import ACTIVITIES


def profits(options: pd.DataFrame, settings: FulfilmentSettings) -> pd.DataFrame:
    cost = options[list(ACTIVITIES)].sum(axis=1)
    fee = options["delivery_fee"].where(options["online"].astype(bool), 0.0)
    income = settings.gross_margin * settings.basket_value + fee
    uncovered = (cost - fee).clip(lower=0)
    return options[list(ACTIVITIES)].assign(
        option=options["id"],
        online=options["online"].astype(bool),
        cost=cost,
        income=income,
        profit=(income - cost).round(9),
        break_even_basket=uncovered / settings.gross_margin,
        break_even_margin=uncovered / settings.basket_value,
    )


def _cost_per_order(sites: pd.DataFrame, area_km2: pd.Series, density: float) -> pd.Series:
    fixed = sites["weekly_fixed_cost"] / (density * area_km2)
    return fixed + sites["handling_cost"] + sites["transport_coefficient"] * np.sqrt(area_km2)


def best_areas(sites: pd.DataFrame, density: float) -> pd.DataFrame:
    """For each option's site, where fixed and transport cost per order sum to the least."""
    free = (2 * sites["weekly_fixed_cost"] / (sites["transport_coefficient"] * density)) ** (2 / 3)
    area = np.fmin(free, sites["weekly_capacity"] / density)
    return pd.DataFrame(
        {
            "option": sites["id"],
            "area_km2": area,
            "radius_km": np.sqrt(area / np.pi),
            "orders": area * density,
            "cost": _cost_per_order(sites, area, density),
            "full": area < free,
        }
    )


def area_curves(sites: pd.DataFrame, best: pd.DataFrame, density: float) -> pd.DataFrame:
    """Cost per order around each best area, as far as capacity reaches."""
    factors = pd.DataFrame({"factor": np.geomspace(1 / 6, 12, 41)})
    points = sites.assign(best=best["area_km2"]).merge(factors, "cross")
    area = np.fmin(points["best"] * points["factor"], points["weekly_capacity"] / density)
    cost = _cost_per_order(points, area, density)
    return pd.DataFrame({"option": points["id"], "area_km2": area, "cost": cost}).drop_duplicates()
