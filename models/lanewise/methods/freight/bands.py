"""Price shipments by weight and by distance band or zone."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

KEYS = ("carrier", "origin", "service", "customer", "zone")
_BLANKS = {
    "weight_from_kg": 0, "weight_to_kg": np.inf, "distance_from_km": 0, "distance_to_km": np.inf,
    "price_per_kg": 0, "price_per_shipment": 0, "minimum_charge": 0, "surcharge": 0,
}  # fmt: skip

Vector = NDArray[np.float64]


def price(shipments: pd.DataFrame, tariff: pd.DataFrame) -> Vector:
    """The price of each shipment, or NaN. It needs `weight_kg`, `distance_km` and the `KEYS`.

    A row for one customer wins over general ones. Among the rest, the cheapest applies. A
    shipment without a carrier, origin or service fits the rows of any.
    """
    prices = np.full(len(shipments), np.nan)
    weight, distance = (shipments[name].to_numpy(float) for name in ("weight_kg", "distance_km"))
    bands = tariff[list(_BLANKS)].astype(float).fillna(_BLANKS)
    bands["price_per_kg"] += tariff["price_per_100_kg"].astype(float).fillna(0) / 100
    keys = [key for key in KEYS if tariff[key].notna().any()]
    named = shipments[keys]
    if "customer" in keys:  # all customers without a price of their own form one group
        own = named["customer"].isin(tariff["customer"].dropna())
        named = named.assign(customer=named["customer"].astype("str").where(own, ""))
    groups = [np.arange(len(shipments))]
    if keys:
        groups = list(named.groupby(keys, observed=True, dropna=False).indices.values())
    for members in groups:
        fits = pd.Series(True, tariff.index)
        for key in keys:
            if pd.notna(name := named[key].iloc[members[0]]):
                fits &= tariff[key].isna() | (tariff[key] == name)
        if (special := fits & tariff["customer"].notna()).any():
            fits = special
        members = members[np.argsort(weight[members])]
        prices[members] = _in_bands(weight[members], distance[members], bands[fits])
    return prices


def _charge(band: Any, weight: Vector) -> Vector:
    base = np.maximum(band.minimum_charge, band.price_per_shipment + band.price_per_kg * weight)
    return np.asarray(base * (1 + band.surcharge))


def _in_bands(weight: Vector, distance: Vector, bands: pd.DataFrame) -> Vector:
    """`weight` is in rising order, so each band is one slice."""
    prices = np.full(len(weight), np.nan)
    distance = np.nan_to_num(distance, nan=np.inf, posinf=np.inf)
    unknown = np.isinf(distance)
    distance = _onto_a_band(distance, bands)
    for band in bands.itertuples():
        part = slice(
            np.searchsorted(weight, band.weight_from_kg, "left"),
            np.searchsorted(weight, band.weight_to_kg, "right"),
        )
        fits = (distance[part] >= band.distance_from_km) & (distance[part] <= band.distance_to_km)
        fits &= ~(unknown[part] & (band.distance_from_km > 0))
        prices[part] = np.fmin(prices[part], np.where(fits, _charge(band, weight[part]), np.nan))
    # What falls between bands pays for the next one up; what is above them goes as several loads.
    left = np.flatnonzero(np.isnan(prices))
    for band in bands.itertuples() if len(left) else ():
        loads = np.maximum(1, np.ceil(weight[left] / band.weight_to_kg))
        charge = loads * _charge(band, np.maximum(weight[left] / loads, band.weight_from_kg))
        fits = distance[left] <= band.distance_to_km
        fits &= ~(unknown[left] & (band.distance_from_km > 0))
        prices[left] = np.fmin(prices[left], np.where(fits, charge, np.nan))
    return prices


def _onto_a_band(distance: Vector, bands: pd.DataFrame) -> Vector:
    """50.4 km, between "0-50" and "51-100", counts as 51."""
    if bands.empty:
        return distance
    ordered = bands.sort_values("distance_from_km")
    starts = ordered["distance_from_km"].to_numpy()
    reached = np.append(-np.inf, ordered["distance_to_km"].cummax())
    begun = np.searchsorted(starts, distance, "right")
    is_between = (distance > reached[begun]) & (begun < len(starts))
    return np.where(is_between, starts[np.minimum(begun, len(starts) - 1)], distance)


def with_both_ends(tariff: pd.DataFrame) -> pd.DataFrame:
    """Breaks as bands: "up to 100" starts above "up to 50", and "from 50" ends below "from 100"."""
    ends = [("weight_from_kg", "weight_to_kg"), ("distance_from_km", "distance_to_km")]
    closed = tariff.copy()
    for (low, high), other in zip(ends, reversed(ends), strict=True):
        # A grid's empty cell must not stretch its neighbour, so a full grid shares its breaks.
        for _, rows in tariff.groupby(list(KEYS), dropna=False):
            parts = [part for _, part in rows.groupby(list(other), dropna=False)]
            widest = max(parts, key=len)
            is_grid = all(rows[end].isin(widest[end]).all() for end in (low, high))
            for part in [rows] if is_grid else parts:
                starts, stops = (np.unique(part[end].dropna()) for end in (low, high))
                up_to = part[high][part[low].isna()].dropna()
                before = np.append(np.nan, stops)[np.searchsorted(stops, up_to)]
                closed.loc[up_to.index, low] = np.nextafter(before, np.inf)
                onward = part[low][part[high].isna()].dropna()
                after = np.append(starts, np.nan)[np.searchsorted(starts, onward, "right")]
                closed.loc[onward.index, high] = np.nextafter(after, 0)
    return closed
