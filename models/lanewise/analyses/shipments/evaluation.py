"""Form shipments from repaired lines, and cost them from today's or any other warehouse."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lanewise.analyses.shipments import model
from lanewise.analyses.shipments.declaration import ShipmentSettings
from lanewise.analyses.shipments.problem import projection
from lanewise.analyses.shipments.problem.cleaning import (
    NET,
    SYNTHETIC,
    look_up,
    respelt,
    table_or_empty,
)
from lanewise.analyses.shipments.problem.places import Places, places_of
from lanewise.core.inputs import Inputs
from lanewise.methods.freight import bands
from lanewise.methods.freight.tariff import card_rows
from lanewise.methods.freight.zones import Zones

_SAME_SHIPMENT = ["warehouse", "customer", "country", "carrier", "origin", "service"]


@dataclass(frozen=True, eq=False, kw_only=True)
class Baseline:
    """Today's network after one repair. A flow is one warehouse's deliveries to one customer.

    Attributes:
        supplies: the weight of each flow by the plant it came from.
    """

    settings: ShipmentSettings
    places: Places
    totals: pd.DataFrame
    lines: pd.DataFrame
    shipments: pd.DataFrame
    flows: pd.DataFrame
    supplies: pd.DataFrame
    tariff: pd.DataFrame
    zones: Zones
    conflicts: list[str]

    def sent_from(self, sites: pd.Series) -> pd.DataFrame:
        """The shipments, with distance and price, if each flow left from its entry in `sites`."""
        flow = self.shipments["flow"].to_numpy()
        shipments = self.shipments.assign(
            distance_km=self.places.delivery_km(self.flows["customer"], sites)[flow]
        )
        has_zones = self.tariff["zone"].notna().any()
        if has_zones or self.tariff["origin"].notna().any():
            stays = (sites == self.flows["warehouse"]).to_numpy()[flow]
            own = shipments["origin"].astype("str").where(stays)
            shipments["origin"] = own.fillna(sites.iloc[flow].set_axis(own.index))
        if has_zones:
            shipments["zone"] = self.zones.of(shipments["origin"], shipments["customer"])
        delivery = bands.price(shipments, self.tariff)
        if (rate := self.settings.cost_per_tonne_km) is not None:
            by_rate = rate * shipments["weight_kg"] / 1000 * shipments["distance_km"]
            delivery = np.where(np.isnan(delivery), by_rate, delivery)
        return shipments.assign(delivery=delivery * (1 + self.settings.freight_change))

    def flow_costs(self, sites: pd.Series, shipments: pd.DataFrame) -> pd.DataFrame:
        """The flows with their costs, given the result of `sent_from(sites)`."""
        flows, supplies, settings = self.flows, self.supplies, self.settings
        flow, warehouses = shipments["flow"], self.places.warehouses

        def by_flow(flow_of_row: pd.Series, values: pd.Series) -> bands.Vector:
            return np.asarray(np.bincount(flow_of_row, values.fillna(0), len(flows)), float)

        inbound_km = self.places.inbound_km(supplies["plant"], sites.iloc[supplies["flow"]])
        tonne_km = by_flow(supplies["flow"], supplies["gross_kg"] / 1000 * inbound_km)
        return flows.assign(
            distance_km=self.places.delivery_km(flows["customer"], sites),
            delivery=by_flow(flow, shipments["delivery"]),
            unpriced_kg=by_flow(flow, shipments["weight_kg"] * shipments["delivery"].isna()),
            inbound_tonne_km=tonne_km,
            inbound=tonne_km * settings.inbound_cost_per_tonne_km * (1 + settings.freight_change),
            handling=flows["weight_kg"] * look_up(sites, warehouses["handling_cost"]).fillna(0)
            + flows["units"] * look_up(sites, warehouses["cost_per_unit"]).fillna(0),
        )


def build_baseline(inputs: Inputs[ShipmentSettings], lines: pd.DataFrame, seed: int) -> Baseline:
    """Finish the repair of cleaned lines with this seed, and sum them to shipments and flows."""
    random = np.random.default_rng(seed)
    places = places_of(inputs, lines)
    totals = _control_totals(inputs, lines, places)
    lines, conflicts = projection.meet_totals(projection.project(lines, random), totals)
    # A line without a date cannot be joined to others, so it is a shipment of its own.
    alone = np.where(lines["date"].isna(), lines.index, -1)
    same = [*(lines[name] for name in ("date", *_SAME_SHIPMENT)), alone]
    lines["shipment"] = lines.groupby(same, observed=True, dropna=False, sort=False).ngroup()
    if len(synthetic := projection.synthetic_lines(lines, totals, places, random)):
        lines = pd.concat([lines, synthetic.assign(rule=SYNTHETIC)], ignore_index=True)
        lines = lines.astype(dict.fromkeys([*_SAME_SHIPMENT, "plant"], "category"))
    lines["flow"] = lines.groupby(["warehouse", "customer"], observed=True).ngroup()
    lines["documented"] = (lines["rule"] <= NET) & (lines["freight_cost"] > 0)

    grouped = lines.groupby("shipment")
    shipments = lines.drop_duplicates("shipment").set_index("shipment")[[*_SAME_SHIPMENT, "flow"]]
    shipments = shipments.assign(
        weight_kg=grouped["gross_kg"].sum(),
        units=grouped["units"].sum(),
        invoiced=grouped["freight_cost"].sum().where(grouped["documented"].all()),
    )
    flows = shipments.groupby("flow").agg(
        warehouse=("warehouse", "first"),
        customer=("customer", "first"),
        country=("country", "first"),
        shipments=("weight_kg", "size"),
        weight_kg=("weight_kg", "sum"),
        units=("units", "sum"),
    )
    flows = flows.astype(dict.fromkeys(("warehouse", "customer", "country"), "str"))
    supplies = lines.groupby(["flow", "plant"], observed=True, dropna=False)["gross_kg"].sum()
    distance_km = places.delivery_km(flows["customer"], flows["warehouse"])
    shipments["distance_km"] = distance_km[shipments["flow"]]
    tariff = _tariff(inputs, shipments, places)
    return Baseline(
        settings=inputs.settings,
        places=places,
        totals=totals,
        lines=lines,
        shipments=shipments,
        flows=flows,
        supplies=supplies.reset_index(),
        tariff=tariff,
        zones=Zones(
            inputs.tables.get("tariff_zones"), tariff["zone"].dropna(), _destinations(flows, places)
        ),
        conflicts=conflicts,
    )


def _control_totals(
    inputs: Inputs[ShipmentSettings], lines: pd.DataFrame, places: Places
) -> pd.DataFrame:
    """The control totals, the narrowest first, each with a name for its `scope`."""
    totals = table_or_empty(inputs, "control_totals").copy()
    countries = {*lines["country"].unique(), *places.customers["country"].dropna()}
    totals["country"] = respelt(totals["country"], countries)
    totals["warehouse"] = respelt(totals["warehouse"], places.warehouses.index)
    names = totals[["country", "warehouse"]]
    totals["scope"] = [", ".join(row.dropna()) or "Everything" for _, row in names.iterrows()]
    totals["breadth"] = 2 * names["country"].isna() + names["warehouse"].isna()
    return totals.sort_values(["breadth", "scope"])


def _tariff(
    inputs: Inputs[ShipmentSettings], shipments: pd.DataFrame, places: Places
) -> pd.DataFrame:
    invoiced = shipments.dropna(subset="invoiced")
    if not inputs.given("tariffs") and len(invoiced):
        return model.fit_to_invoices(invoiced)
    tariff = card_rows(inputs) if inputs.given("tariffs") else table_or_empty(inputs, "tariffs")
    known = {key: list(shipments[key].dropna().unique()) for key in bands.KEYS if key != "zone"}
    known["origin"] += list(places.warehouses.index)
    return tariff.assign(**{key: respelt(tariff[key], known[key]) for key in known})


def _destinations(flows: pd.DataFrame, places: Places) -> pd.DataFrame:
    """Every customer, in the country of its lines unless the customers table has one."""
    countries = flows.drop_duplicates("customer").set_index("customer")["country"]
    known = places.customers.reindex(countries.index)
    return known.assign(id=countries.index, country=known["country"].fillna(countries))


def is_open_today(baseline: Baseline) -> pd.Series:
    warehouses = baseline.places.warehouses
    return (warehouses["status"] == "open") | warehouses.index.isin(baseline.flows["warehouse"])
