"""Turn the planner's tables and settings into a case."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lanewise.analyses.network.problem.candidates import adds_customer_places, unlisted_places
from lanewise.analyses.network.problem.case import Case, Flags, Floats, Indices, Sizes, Supply
from lanewise.analyses.network.problem.checks import MOST_PAIRS, site_ids
from lanewise.analyses.network.problem.freight import NO_RATE, Freight, read_freight
from lanewise.analyses.network.settings import NetworkSettings
from lanewise.analyses.network.tables import SITES
from lanewise.core.caveats import about_ways
from lanewise.core.control import Control
from lanewise.core.inputs import Inputs
from lanewise.geo.distances import unit_vectors
from lanewise.geo.measuring import Distances, no_road

NetworkInputs = Inputs[NetworkSettings]


@dataclass(frozen=True, eq=False)
class _Lanes:
    """A lanes table, ready to be spread over a matrix."""

    frame: pd.DataFrame
    cells: tuple[Indices, Indices]
    shape: tuple[int, int]

    def matrix(self, column: str, blank: float | Floats) -> Floats:
        values = self.frame[column].to_numpy(float, na_value=np.nan)
        given = ~np.isnan(values)
        matrix = np.array(np.broadcast_to(blank, self.shape), float, order="C")
        matrix[self.cells[0][given], self.cells[1][given]] = values[given]
        return matrix

    def optional(self, column: str, blank: float | Floats) -> Floats | None:
        return self.matrix(column, blank) if self.frame[column].notna().any() else None

    @property
    def listed(self) -> Flags:
        listed = np.zeros(self.shape, bool)
        listed[self.cells] = True
        return listed


@dataclass(frozen=True, eq=False)
class _Roads:
    """Measures lanes, and adds those without a road or a rate to `warnings`."""

    inputs: NetworkInputs
    control: Control | None
    warnings: list[str]
    freight: Freight | None

    def km(
        self, origins: pd.DataFrame, destinations: pd.DataFrame, lanes: _Lanes | None
    ) -> tuple[Floats, Flags]:
        """The lanes' own distances win. Where there is no road, the distance is NaN and flagged."""
        distances = Distances(self.inputs, self.inputs.settings.detour_factor)
        if lanes and lanes.frame["distance_km"].notna().all():
            distances = distances.straight()
        km = distances.matrix_km(origins, destinations, self.control)
        if lanes:
            km = lanes.matrix("distance_km", km)
        if (roadless := np.isinf(km)).any():
            km[roadless] = np.nan
            text, named = no_road(self.inputs.settings), roadless
            if lanes:
                text = no_road(
                    self.inputs.settings, "so they need a price, and keep no distance limit"
                )
                named = roadless & lanes.listed
            ids = origins["id"].tolist(), destinations["id"].tolist()
            self.warnings.extend(about_ways({text: named}, *ids))
        return km, roadless

    def close_unrated(
        self, costs: Floats, origins: pd.DataFrame, destinations: pd.DataFrame
    ) -> Floats:
        unrated = np.isnan(costs)
        ids = origins["id"].tolist(), destinations["id"].tolist()
        self.warnings.extend(about_ways({NO_RATE: unrated}, *ids))
        costs[unrated] = np.inf
        return costs


def build_case(
    inputs: NetworkInputs, control: Control | None = None, warnings: list[str] | None = None
) -> Case:
    """Lanes without a road or a rate are named in `warnings`."""
    roads = _Roads(inputs, control, [] if warnings is None else warnings, read_freight(inputs))
    settings, customers = inputs.settings, inputs.tables["customers"].reset_index(drop=True)
    products, todays_demand = _demand(inputs)
    growth, freight = 1 + settings.demand_growth, 1 + settings.freight_change
    demand = growth * todays_demand.sum(axis=1)
    sites = _sites(inputs, demand)
    distance_km, transport, lanes = _outbound(inputs, sites, todays_demand.sum(axis=1), roads)
    use = lanes.optional("capacity_use", demand / growth) if lanes else None
    charge = lanes.optional("fixed_charge", 0.0) if lanes else None
    status = sites["status"].mask(sites["id"].isin(settings.force_open), "open")
    status = status.mask(sites["id"].isin(settings.force_closed), "closed")
    serving_today = sites["id"].isin(customers["current_site"]).to_numpy()
    greenfield = adds_customer_places(inputs)
    return Case(
        customers=customers,
        sites=sites,
        demand=demand,
        transport=transport * (growth * freight),
        distance_km=distance_km,
        usable=np.isfinite(transport) & _unlocked(customers, sites, lanes),
        capacity_use=demand[None, :] if use is None else growth * use,
        lane_charge=None if charge is None else freight * charge,
        max_share=lanes.optional("max_share", 1.0) if lanes else None,
        sizes=_sizes(inputs, sites),
        min_throughput=_filled(sites["min_throughput"]),
        handling_cost=_filled(sites["handling_cost"]),
        existing=serving_today | (_filled(sites["existing"]) > 0),
        opening_cost=_filled(sites["opening_cost"]) / settings.write_off_years,
        closing_cost=_filled(sites["closing_cost"]) / settings.write_off_years,
        stock_rate=(settings.safety_stock_cost or 0) / float(np.sqrt(todays_demand.sum())),
        supply=_supply(inputs, sites, products, growth * todays_demand, roads),
        site_co2_tonnes=_filled(sites["co2_tonnes"]),
        co2_tonnes_per_unit_km=(settings.co2_kg_per_unit_km or 0) / 1000,
        carbon_price=settings.carbon_price,
        must_open=np.array(status == "open"),
        may_open=np.array(status != "closed"),
        fewest_sites=settings.site_count or settings.min_sites or 1,
        most_sites=settings.site_count or settings.max_sites or len(sites),
        single_source=settings.single_source,
        max_distance_km=settings.max_distance_km or np.inf,
        service_distance_km=settings.service_distance_km or np.inf,
        service_share=settings.service_share or 0.0,
        greenfield=greenfield,
        all_places=not greenfield or len(sites) == len(site_ids(inputs)),
    )


def _filled(column: pd.Series, blank: float = 0.0) -> Floats:
    return np.array(column.astype("Float64").fillna(blank), float)


def positions(among: pd.DataFrame, ids: pd.Series) -> Indices:
    """The row of each id, or -1."""
    codes, distinct = pd.factorize(ids)
    return np.asarray(np.append(pd.Index(among["id"]).get_indexer(distinct), -1)[codes])


def _demand(inputs: NetworkInputs) -> tuple[tuple[str | None, ...], Floats]:
    """The products, and today's demand by customer and product."""
    customers = inputs.tables["customers"]
    if not inputs.given("product_demand"):
        return (None,), _filled(customers["demand"], 1.0)[:, None]
    rows = inputs.tables["product_demand"]
    product, products = pd.factorize(rows["product"])
    demand = np.zeros((len(customers), len(products)))
    demand[positions(customers, rows["customer"]), product] = rows["demand"]
    return tuple(products), demand


def _sites(inputs: NetworkInputs, demand: Floats) -> pd.DataFrame:
    """`is_new` marks those at a customer's place, which have no name of their own."""
    listed = inputs.tables.get("sites")
    if listed is not None and not adds_customer_places(inputs):
        return listed.reset_index(drop=True).assign(is_new=False)
    customers, settings = inputs.tables["customers"], inputs.settings
    places = unlisted_places(inputs)
    if inputs.given("lanes"):
        places = places.reindex(site_ids(inputs))
    elif len(places) * len(customers) > MOST_PAIRS:
        named = [*settings.force_open, *settings.force_closed]
        named += [*customers["locked_site"].dropna(), *customers["current_site"].dropna()]
        picked = _spread_out(customers, demand, MOST_PAIRS // 2 // len(customers))
        places = places[places.index.isin([*customers["id"][picked], *named])]
    sites = places.rename_axis("id").reset_index().reindex(columns=SITES.names)
    shared = ("fixed_cost", "capacity", "min_throughput", "handling_cost")
    sites = sites.assign(status="optional", **{name: getattr(settings, name) for name in shared})
    sites["is_new"] = sites["id"].isin(customers["id"]) & (not inputs.given("lanes"))
    if listed is None:
        return sites
    sites = sites.dropna(axis=1, how="all")
    return pd.concat([listed.assign(is_new=False), sites], ignore_index=True)


def _spread_out(customers: pd.DataFrame, demand: Floats, wanted: int) -> Flags:
    """Places picked one by one where demand lies furthest from those picked before."""
    points = unit_vectors(customers["latitude"], customers["longitude"])
    picked, away = np.zeros(len(points), bool), np.full(len(points), 2.0)
    weight = np.sqrt(demand + demand.mean())
    for _ in range(wanted):
        place = np.argmax(np.where(picked, -1, weight * away))
        picked[place] = True
        away = np.minimum(away, np.sqrt(np.maximum(2 - 2 * points @ points[place], 0)))
    return picked


def _outbound(
    inputs: NetworkInputs, sites: pd.DataFrame, demand: Floats, roads: _Roads
) -> tuple[Floats, Floats, _Lanes | None]:
    """Each lane's distance and today's freight."""
    settings, customers, card = inputs.settings, inputs.tables["customers"], roads.freight

    def by_rate(km: Floats) -> Floats:
        if card is None:
            return settings.cost_per_unit_km * km
        return card.per_unit(sites, customers, km, card.shipment_kg(demand))

    if not inputs.given("lanes"):
        distance_km, roadless = roads.km(sites, customers, None)
        transport = by_rate(distance_km)
        transport *= demand
        transport[roadless] = np.inf
        return distance_km, roads.close_unrated(transport, sites, customers), None
    frame = inputs.tables["lanes"]
    cells = positions(sites, frame["site"]), positions(customers, frame["customer"])
    lanes = _Lanes(frame, cells, (len(sites), len(customers)))
    distance_km, roadless = roads.km(sites, customers, lanes)
    per_unit = lanes.matrix("cost_per_unit", by_rate(distance_km))
    transport = lanes.matrix("cost", per_unit * demand)
    # A priced lane needs no road, unless its length must be known to keep a limit.
    is_limited = bool(settings.max_distance_km or settings.service_distance_km)
    transport[roadless & (np.isnan(transport) | is_limited)] = np.inf
    transport = np.where(lanes.listed, transport, np.inf)
    return distance_km, roads.close_unrated(transport, sites, customers), lanes


def _unlocked(customers: pd.DataFrame, sites: pd.DataFrame, lanes: _Lanes | None) -> Flags:
    """Every lane of a free customer, and the locked lanes of the others."""
    locked = np.arange(len(sites))[:, None] == positions(sites, customers["locked_site"])
    if lanes and (flags := lanes.optional("locked", 0.0)) is not None:
        locked |= flags > 0
    return np.asarray(locked | ~locked.any(axis=0))


def _sizes(inputs: NetworkInputs, sites: pd.DataFrame) -> Sizes:
    rows = sites[["id", "capacity", "fixed_cost"]].rename(columns={"id": "site"}).assign(size=None)
    if inputs.given("sizes"):
        listed = inputs.tables["sizes"]
        rows = pd.concat([rows[~rows["site"].isin(listed["site"])], listed[rows.columns]])
    rows = rows.assign(site=positions(sites, rows["site"])).sort_values("site", kind="stable")
    return Sizes(
        np.array(rows["site"]),
        rows["size"].to_numpy(object),
        _filled(rows["capacity"], np.inf),
        _filled(rows["fixed_cost"]),
    )


def _supply(
    inputs: NetworkInputs,
    sites: pd.DataFrame,
    products: tuple[str | None, ...],
    demand: Floats,
    roads: _Roads,
) -> Supply | None:
    if not inputs.given("plants"):
        return None
    settings, plants = inputs.settings, inputs.tables["plants"].reset_index(drop=True)
    if inputs.given("plant_products"):
        lines = inputs.tables["plant_products"]
        lines = lines[lines["product"].isin(products)]
        plant = positions(plants, lines["plant"])
        product = pd.Index(products).get_indexer(lines["product"])
    else:
        plant, product = np.indices((len(plants), len(products))).reshape(2, -1)
        lines = pd.DataFrame(np.nan, range(len(plant)), ["cost_per_unit", "output_limit"])
    own_cost = lines["cost_per_unit"].to_numpy(float)
    making = np.where(np.isnan(own_cost), _filled(plants["cost_per_unit"])[plant], own_cost)
    distance_km, freight = _inbound(inputs, sites, roads)
    co2 = settings.inbound_co2_kg_per_unit_km
    co2 = (settings.co2_kg_per_unit_km or 0) if co2 is None else co2
    limit = np.concatenate([_filled(rows["output_limit"], np.inf) for rows in (plants, lines)])
    limited = np.vstack([np.arange(len(plants))[:, None] == plant, np.eye(len(plant), dtype=bool)])
    binding = np.isfinite(limit) & limited.any(axis=1)
    return Supply(
        plants=plants,
        products=products,
        demand=demand,
        line_plant=plant,
        line_product=product,
        cost=(1 + settings.freight_change) * freight[:, plant] + making,
        co2_tonnes=np.nan_to_num(distance_km[:, plant]) * co2 / 1000,
        distance_km=distance_km[:, plant],
        limited=limited[binding],
        limit=limit[binding],
    )


def _inbound(inputs: NetworkInputs, sites: pd.DataFrame, roads: _Roads) -> tuple[Floats, Floats]:
    """Distance and freight per unit, by site and plant."""
    settings, plants = inputs.settings, inputs.tables["plants"]
    rate = settings.inbound_cost_per_unit_km
    rate = settings.cost_per_unit_km if rate is None else rate

    def by_rate(km: Floats) -> Floats:
        if roads.freight is None or settings.inbound_shipment_kg is None:
            return rate * km
        per_unit = roads.freight.per_unit(plants, sites, km, settings.inbound_shipment_kg)
        return np.where(km == 0, 0, per_unit)  # a site at the plant needs no carrier

    if not inputs.given("inbound_lanes"):
        distance_km, roadless = roads.km(plants, sites, None)
        freight = np.where(roadless, np.inf, by_rate(distance_km))
        return distance_km.T, roads.close_unrated(freight, plants, sites).T
    frame = inputs.tables["inbound_lanes"]
    cells = positions(plants, frame["plant"]), positions(sites, frame["site"])
    lanes = _Lanes(frame, cells, (len(plants), len(sites)))
    distance_km, roadless = roads.km(plants, sites, lanes)
    freight = lanes.matrix("cost_per_unit", by_rate(distance_km))
    freight[roadless & np.isnan(freight)] = np.inf
    freight = np.where(lanes.listed, freight, np.inf)
    return distance_km.T, roads.close_unrated(freight, plants, sites).T
