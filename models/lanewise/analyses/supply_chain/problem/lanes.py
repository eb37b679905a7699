"""The lanes that the rows of the lanes table stand for, and what a unit costs on each."""

from collections.abc import Sequence
from typing import Any, overload

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lanewise.analyses.supply_chain.problem.chain import Demand, Flags, Floats, Indices, Lanes
from lanewise.analyses.supply_chain.problem.demand import product_figure
from lanewise.analyses.supply_chain.problem.names import Axis, ChainInputs, Names, named_in, rows_of
from lanewise.analyses.supply_chain.problem.rows import Key, Rows, check_size, read_key
from lanewise.core.findings import Caveat, Finding, InvalidInput, name_rows
from lanewise.core.inputs import SOURCE_ROW
from lanewise.core.wording import count, listing
from lanewise.geo.measuring import Distances, no_road
from lanewise.methods.freight.tariff import Tariff

_RATES = ("cost_per_unit", "cost_per_unit_km", "cost_per_kg_km", "typical_shipment_kg")
_FOR_ALL_PRODUCTS = ("capacity", "min_flow", "fixed_charge")


class _Ends(Sequence[str]):
    """The lanes' origins, destinations and modes. A lane is named only when that is asked for."""

    def __init__(self, codes: Indices, names: Names, modes: list[str]) -> None:
        self.ids = names.places.ids
        shape = len(self.ids), len(self.ids), len(modes) + 1
        self.origin, self.destination, mode = np.unravel_index(codes, shape)
        self.mode: NDArray[np.object_] = np.array([*modes, None], object)[mode]

    def __len__(self) -> int:
        return len(self.origin)

    @overload
    def __getitem__(self, lane: int) -> str: ...
    @overload
    def __getitem__(self, lane: slice) -> Sequence[str]: ...
    def __getitem__(self, lane: Any) -> Any:
        by = f" by {self.mode[lane]}" if self.mode[lane] else ""
        return f"{self.ids[self.origin[lane]]} to {self.ids[self.destination[lane]]}{by}"

    def told(self, chosen: Flags) -> str:
        named = [self[lane] for lane in np.flatnonzero(chosen)[:4]]
        return listing([*named, *[f"{chosen.sum() - 4:,} more"] * int(chosen.sum() > 4)])


def modes_of(inputs: ChainInputs) -> Axis:
    remedy = "Correct it, or give it a row in the lanes table."
    return Axis("modes", named_in(inputs, ("lanes", "mode")), remedy=remedy)


def read_lanes(
    inputs: ChainInputs,
    names: Names,
    demand: Demand,
    returned: Flags,
    tariff: Tariff | None,
    warnings: list[str],
) -> Lanes:
    """`returned` tells, by customer and product, what can come back."""
    settings, sites = inputs.settings, len(names.site_rows)
    ends, rows = _lane_rows(inputs, names, np.asarray(returned.any(axis=1)), warnings)
    sends = np.vstack([np.ones((sites, len(names.products.ids)), bool), returned])
    takes = np.vstack([sends[:sites], demand.quantity.any(axis=2)])
    listed, priced_by = rows.matched(), rows.winners(*_RATES)
    wanted = listed & (sends[ends.origin] & takes[ends.destination])[:, :, None]
    wanted &= rows.compact("allowed") != 0
    per_unit, per_unit_km, per_kg_km, shipment_kg = (
        np.where(priced_by < 0, getattr(settings, name, None) or 0, rows.taken(name, priced_by, 0))
        for name in _RATES
    )
    has_rates = any(getattr(settings, name) is not None for name in _RATES[1:])
    priced = listed & ((priced_by >= 0) | has_rates)
    co2_per_unit, co2_per_tonne = (
        rows.compact(name, getattr(settings, name) or 0)
        for name in ("co2_kg_per_unit_km", "co2_kg_per_tonne_km")
    )
    duty_rate, needed = rows.compact("duty_rate", 0), wanted & priced

    def figure(column: str, uses: Flags, why: str) -> Floats:
        known = product_figure(inputs, names, column, (needed & uses).any(axis=(0, 2)), why)
        return known[None, :, None]

    goes_by_weight = (per_kg_km > 0) | (co2_per_tonne > 0) | (shipment_kg > 0)
    weight_kg = figure("weight_kg", goes_by_weight, "a lane goes by weight")
    weight_kg = np.where(weight_kg > 0, weight_kg, np.nan)
    per_km = per_unit_km + _times(per_kg_km, weight_kg)
    co2_per_km = co2_per_unit + _times(co2_per_tonne, weight_kg) / 1000
    furthest = np.append(np.full(sites, np.inf), demand.max_distance_km)[ends.destination]
    by_distance = (per_km > 0) | (co2_per_km > 0) | np.isfinite(furthest)[:, None, None]
    distance_km, measured = _distances(inputs, names, ends, rows, needed & by_distance)
    if (roadless := (needed & np.isinf(distance_km)).any(axis=(1, 2))).any():
        warnings.append(Caveat(f"{no_road(settings)}: {ends.told(roadless)}."))
    km = np.where(np.isinf(distance_km), np.nan, distance_km)
    per_kg = _card_prices(inputs, tariff, ends, km, np.where(priced, shipment_kg, 0), warnings)
    freight = per_unit + _times(per_km, km) + _times(per_kg, weight_kg)
    freight = np.where(priced, freight * (1 + settings.freight_change), np.nan)
    wanted &= ~np.isinf(distance_km)
    _about_unpriced(inputs, ends, wanted, ~np.isnan(freight), warnings)
    value = figure("value", duty_rate > 0, "a lane has a duty")
    whole = Rows(inputs, "lanes", rows.frame, rows.keys[::2])
    return Lanes(
        origin=ends.origin,
        destination=ends.destination,
        mode=ends.mode,
        freight=freight,
        duty=np.broadcast_to(duty_rate * value, rows.shape),
        co2_kg=np.broadcast_to(np.nan_to_num(co2_per_km * km), rows.shape),
        distance_km=np.broadcast_to(distance_km, rows.shape),
        allowed=wanted & ~np.isnan(freight),
        shipment_kg=np.broadcast_to(shipment_kg, rows.shape),
        priced_by=np.broadcast_to(priced_by, rows.shape),
        measured=measured,
        capacity=whole.values("capacity", np.inf),
        min_flow=whole.values("min_flow", 0),
        fixed_charge=whole.values("fixed_charge", 0),
    )


def _times(rate: Floats, amount: Floats) -> Floats:
    """A rate of 0 needs no amount."""
    return np.where(rate == 0, 0, rate * amount) if rate.any() else np.zeros((1, 1, 1))


def _lane_rows(
    inputs: ChainInputs, names: Names, returns: Flags, warnings: list[str]
) -> tuple[_Ends, Rows]:
    frame = rows_of(inputs, "lanes")
    ends, key = _ends(inputs, names, frame, returns, warnings)
    axes = {"product": names.products, "period": names.periods}
    keys = [key, *(read_key(inputs, "lanes", frame, *axis) for axis in axes.items())]
    rows = Rows(inputs, "lanes", frame, keys)
    check_size(int(np.prod(rows.shape)))
    for column in _FOR_ALL_PRODUCTS:
        problem = "This covers all products on a lane together, but the row names one."
        remedy = "Move it to a row without a product, or use the limits table."
        rows.refuse(frame[column].notna() & frame["product"].notna(), column, problem, remedy)
    return ends, rows


def _card_prices(
    inputs: ChainInputs,
    tariff: Tariff | None,
    ends: _Ends,
    km: Floats,
    shipment_kg: Floats,
    warnings: list[str],
) -> Floats:
    """Per kg: 0 without a shipment size, and NaN where the card has no price."""
    if (tariff is None) == shipment_kg.any():
        problem = "A typical shipment is given, but no rate card or invoices to price it."
        remedy = "Add one of them, or clear the shipment size."
        if tariff is not None:
            problem = "The freight rates depend on the size of a shipment, and no lane has one."
            remedy = "Enter it on the rows that they are to price, in place of a rate."
        raise InvalidInput(Finding(problem, remedy, "lanes", column="typical_shipment_kg"))
    if tariff is None:
        return np.zeros((1, 1, 1))
    warnings += tariff.warnings
    cells = np.nonzero(shipment_kg)
    asked = pd.DataFrame(
        {
            "lane": cells[0],
            "km": np.broadcast_to(km, shipment_kg.shape)[cells],
            "kg": shipment_kg[cells],
        }
    )
    distinct, ids = asked.drop_duplicates(), np.array(ends.ids, object)
    lane = distinct["lane"].to_numpy()
    price = tariff.cost_per_kg(
        distinct["km"], distinct["kg"], origin=ids[ends.origin[lane]],
        destination=ids[ends.destination[lane]], mode=ends.mode[lane],
    )  # fmt: skip
    per_kg = np.zeros(shipment_kg.shape)
    per_kg[cells] = asked.merge(distinct.assign(price=price), how="left")["price"]
    return per_kg


def _ends(
    inputs: ChainInputs, names: Names, frame: pd.DataFrame, returns: Flags, warnings: list[str]
) -> tuple[_Ends, Key]:
    sites, places, modes = len(names.site_rows), len(names.places.ids), modes_of(inputs)
    for column in ("from", "to"):
        if not inputs.given("lanes", column):
            remedy = f"Add it, blank for all, or choose it (--map {column}=COLUMN)."
            raise InvalidInput(Finding("The column is missing.", remedy, "lanes", column=column))
    start, end = (read_key(inputs, "lanes", frame, side, names.places) for side in ("from", "to"))
    mode = read_key(inputs, "lanes", frame, "mode", modes).code
    row, origin = start.expand(np.arange(len(frame)))
    sends = np.append(np.ones(sites, bool), returns)[origin]
    row, origin = row[sends], origin[sends]
    place, destination = end.expand(row)
    row, origin = row[place], origin[place]
    real = (origin != destination) & ((origin < sites) | (destination < sites))
    row, origin, destination = row[real], origin[real], destination[real]
    codes = (origin * places + destination) * (len(modes.ids) + 1) + mode[row]
    codes, members = np.unique(codes, return_inverse=True)
    counts = np.bincount(row, minlength=len(frame))
    if (idle := (counts == 0) & ~((start.code == end.code) & (start.score == 2))).any():
        problem = f"No lane matches {name_rows(frame[SOURCE_ROW][idle])}."
        remedy = "Customers send only returns, and only to sites. Are From and To swapped?"
        finding = inputs.finding("lanes", None, "from", problem, remedy)
        if not len(codes):
            raise InvalidInput(finding)
        warnings.append(Caveat(finding))
    ends = _Ends(codes, names, modes.ids)
    code = (start.code * (end.code.max() + 1) + end.code) * (len(modes.ids) + 1) + mode
    return ends, Key(
        ends, members, np.cumsum(counts) - counts, counts, start.score + end.score, code
    )


def _about_unpriced(
    inputs: ChainInputs, ends: _Ends, wanted: Flags, priced: Flags, warnings: list[str]
) -> None:
    if not (wanted & priced).any():
        remedy = "Enter a cost per unit or a rate per km on its row, or set a freight rate."
        raise InvalidInput(
            inputs.finding("lanes", None, "cost_per_unit", "No usable lane has a rate.", remedy)
        )
    if (unpriced := np.asarray((wanted & ~priced).any(axis=(1, 2)))).any():
        lanes = count(int(unpriced.sum()), "lane")
        warnings.append(
            Caveat(f"Not used where they have no rate, {lanes}: {ends.told(unpriced)}.")
        )


def _distances(
    inputs: ChainInputs, names: Names, ends: _Ends, rows: Rows, needed: Flags
) -> tuple[Floats, Flags]:
    """The lanes' own, or else measured; and the lanes for which a measured one counts."""
    given = rows.compact("distance_km")
    lacking = np.broadcast_to(np.isnan(given).any(axis=(1, 2)), len(ends))
    measured_km, places = np.full(len(ends), np.nan), names.place_rows
    distances = Distances(inputs, inputs.settings.detour_factor)
    is_site = ends.origin < len(names.site_rows)
    for lanes in (np.flatnonzero(lacking & is_site), np.flatnonzero(lacking & ~is_site)):
        if len(lanes):
            starts, row = np.unique(ends.origin[lanes], return_inverse=True)
            stops, column = np.unique(ends.destination[lanes], return_inverse=True)
            check_size(len(starts) * len(stops), 50_000_000)
            matrix = distances.matrix_km(places.iloc[starts], places.iloc[stops])
            measured_km[lanes] = matrix[row, column]
    measured = np.asarray((needed & np.isnan(given)).any(axis=(1, 2)))
    if (unknown := measured & np.isnan(measured_km)).any():
        refuse_without_distance(names, ends.origin[unknown], ends.destination[unknown])
    return np.where(np.isnan(given), measured_km[:, None, None], given), measured


def refuse_without_distance(names: Names, origins: Indices, destinations: Indices) -> None:
    ids, places = names.places.ids, names.place_rows
    unplaced = places.iloc[np.union1d(origins, destinations)]
    unplaced = unplaced["id"][unplaced["latitude"].isna() | unplaced["longitude"].isna()]
    others = f" and for {count(len(origins) - 1, 'other lane')}" if len(origins) > 1 else ""
    problem = f"The distance is missing from {ids[origins[0]]} to {ids[destinations[0]]}{others}."
    remedy = f"Enter it, or give a position to {listing(unplaced)}."
    raise InvalidInput(Finding(problem, remedy, "lanes", column="distance_km"))
