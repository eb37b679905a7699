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
    reached = np.zeros(len(weight), bool)
    by_distance: dict[tuple[float, float], list[Any]] = {}
    for band in bands.itertuples():
        by_distance.setdefault((band.distance_from_km, band.distance_to_km), []).append(band)
    for (start, end), alike in by_distance.items():
        is_reached = (distance <= end) & ~(unknown & (start > 0))
        reached |= is_reached
        within = np.flatnonzero(is_reached & (distance >= start))
        own = weight[within]
        for band in alike:
            first = np.searchsorted(own, band.weight_from_kg, "left")
            part = within[first : np.searchsorted(own, band.weight_to_kg, "right")]
            prices[part] = np.fmin(prices[part], _charge(band, weight[part]))
    # What falls between bands pays for the next one up; what is above them goes as several loads.
    # Only where its own distance has no price at all does it pay for a longer one.
    for is_strict in (True, False):
        left = np.flatnonzero(np.isnan(prices) & reached)
        for (start, end), alike in by_distance.items() if len(left) else ():
            fits = (distance[left] <= end) & ~(unknown[left] & (start > 0))
            part = left[fits & (distance[left] >= start * is_strict)]
            for band in alike:
                loads = np.maximum(1, np.ceil(weight[part] / band.weight_to_kg))
                charge = _charge(band, np.maximum(weight[part] / loads, band.weight_from_kg))
                prices[part] = np.fmin(prices[part], loads * charge)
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
        for given, missing, is_rising in ((high, low, True), (low, high, False)):
            breaks = tariff[tariff[given].notna() & tariff[missing].isna()]
            same = [*KEYS, *other]
            steps = breaks[[*same, given]].drop_duplicates().sort_values(given, ascending=is_rising)
            steps[missing] = steps.groupby(same, dropna=False)[given].shift()
            neighbour = breaks[[*same, given]].merge(steps, "left")[missing].to_numpy(float)
            closed.loc[breaks.index, missing] = np.nextafter(neighbour, np.inf if is_rising else 0)
    return closed
