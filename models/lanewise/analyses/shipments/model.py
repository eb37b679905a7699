"""Fit a tariff of weight and distance bands to invoices."""

import numpy as np
import pandas as pd

from lanewise.methods.freight.bands import Vector
from lanewise.methods.freight.declarations import TARIFFS

_WEIGHT_BREAKS_KG = np.array([0, 10, 30, 100, 300, 1_000, 3_000, 10_000, np.inf])
_DISTANCE_BREAKS_KM = np.array([0, 50, 100, 200, 300, 500, 800, 1_500, 3_000, 6_000, np.inf])


def fit_to_invoices(invoiced: pd.DataFrame) -> pd.DataFrame:
    """A tariff whose cells charge what their shipments were invoiced, per kg.

    A cell without invoices takes the next distance band's price. Distance is left out unless
    most shipments have one.
    """
    by_distance = invoiced["distance_km"].notna().mean() > 0.5
    invoiced = invoiced.dropna(subset="distance_km") if by_distance else invoiced
    distance_breaks = _DISTANCE_BREAKS_KM if by_distance else np.array([0, np.inf])

    def band_end(breaks: Vector, values: pd.Series) -> Vector:
        return np.asarray(breaks[np.maximum(1, np.searchsorted(breaks, values.fillna(0)))])

    cells = (
        invoiced.assign(
            weight_to_kg=band_end(_WEIGHT_BREAKS_KG, invoiced["weight_kg"]),
            distance_to_km=band_end(distance_breaks, invoiced["distance_km"]),
            shipments=1,
        )
        .groupby(["weight_to_kg", "distance_to_km"], as_index=False)[
            ["weight_kg", "invoiced", "shipments"]
        ]
        .sum()
    )
    # Each band starts just above the one before, so a shipment on a break has one price.
    lighter = _WEIGHT_BREAKS_KG[np.searchsorted(_WEIGHT_BREAKS_KG, cells["weight_to_kg"]) - 1]
    nearer = cells.groupby("weight_to_kg")["distance_to_km"].shift()
    cells = cells.assign(
        weight_from_kg=lighter * (1 + 1e-12),
        distance_from_km=nearer * (1 + 1e-12),
        price_per_kg=cells["invoiced"] / cells["weight_kg"],
    )
    return cells.replace(np.inf, np.nan).reindex(columns=[*TARIFFS.names, "shipments"])
