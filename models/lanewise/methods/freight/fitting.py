"""Fit freight rates to invoices.

A shipment costs (a + b √kg + c kg) + (d + e √kg + f kg) km. No coefficient is negative, so more
weight or distance never costs less, and a heavier shipment never costs more per kg.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lanewise.methods.freight.bands import Vector

FEWEST_INVOICES = 8
_MOST_DRAWN = 2_000
_ROUNDS = 8


@dataclass(frozen=True, eq=False)
class Fit:
    """`invoices` have `weight_kg`, `distance_km` and `invoiced`."""

    coefficients: Vector
    invoices: pd.DataFrame

    def price(self, weight_kg: Vector, distance_km: Vector) -> Vector:
        a, b, c, d, e, f = self.coefficients
        root = np.sqrt(weight_kg)
        return np.asarray(
            a + b * root + c * weight_kg + (d + e * root + f * weight_kg) * distance_km
        )


def fit_rates(invoices: pd.DataFrame) -> Fit:
    """Least squares of the relative misses, scaled so that all invoices together are met."""
    from scipy.optimize import nnls  # slow to load

    weight, distance, paid = invoices[["weight_kg", "distance_km", "invoiced"]].to_numpy(float).T
    by_weight = np.column_stack([np.ones(len(paid)), np.sqrt(weight), weight])
    terms = np.hstack([by_weight, by_weight * distance[:, None]])
    scale = np.maximum(terms.mean(axis=0), 1e-12)
    terms, expected = terms / scale, np.full(len(paid), paid.mean())
    # Misses are relative to the fitted price, or one tiny invoice would drag the rest down.
    for _ in range(_ROUNDS):
        coefficients = nnls(terms / expected[:, None], paid / expected, maxiter=1_000)[0]
        expected = np.maximum(terms @ coefficients, 1e-3 * paid.mean())
    return Fit(coefficients / scale * paid.sum() / (terms @ coefficients).sum(), invoices)


def typical_miss(invoices: pd.DataFrame) -> float:
    """The median share by which `modelled` is off `invoiced`."""
    return float((invoices["modelled"] / invoices["invoiced"] - 1).abs().median())


def drawn_invoices(invoices: pd.DataFrame) -> pd.DataFrame:
    """The result table `invoice_fit`: invoices spread evenly from the cheapest to the dearest."""
    table = invoices[["weight_kg", "distance_km", "invoiced", "modelled"]].sort_values("invoiced")
    picked = np.linspace(0, len(table) - 1, min(len(table), _MOST_DRAWN)).round().astype(int)
    return table.iloc[picked].reset_index(drop=True)
