"""The settings of a network study."""

from dataclasses import dataclass

from lanewise.analyses.network.tables import PER_UNIT, YEARLY
from lanewise.core.fields import MONEY, QUANTITY, Kind
from lanewise.core.settings import ModelSettings, Slider, setting
from lanewise.geo.declarations import (
    Source,
    distances_setting,
    refresh_roads_setting,
    road_service_setting,
)
from lanewise.methods.freight.declarations import surcharge_setting, typical_shipment_setting

_RATE = f"{PER_UNIT} and km"
_CO2_RATE = f"kg per {QUANTITY} and km"
_PRICED = ("lanes.cost", "lanes.cost_per_unit")
_CARD = "Rate card"
_FURTHER = "Further questions"


# fmt: off
@dataclass(frozen=True)
class NetworkSettings(ModelSettings):
    site_count: int | None = setting(
        None, "Number of sites", "Open exactly this many.",
        minimum=1, maximum=5_000, slider=Slider(1, 12, 1), unset="best number")
    demand_growth: float = setting(
        0.0, "Demand growth", "Changes every customer's demand, in today's network too.",
        kind=Kind.SHARE, minimum=-0.95, maximum=10, slider=Slider(-0.5, 1, 0.05))
    freight_change: float = setting(
        0.0, "Change in freight rates", "Changes the cost of every lane, in today's network too.",
        kind=Kind.SHARE, minimum=-0.95, maximum=10, slider=Slider(-0.5, 1, 0.05))
    max_distance_km: float | None = setting(
        None, "Longest delivery", "No customer is further than this from its site, by road.",
        unit="km", above_minimum=True, maximum=50_000, slider=Slider(100, 1000, 25),
        unset="no limit")

    min_sites: int | None = setting(
        None, "At least this many sites", "Applies unless the number of sites is set.",
        minimum=1, maximum=5_000, group="Sites", unset="no limit")
    max_sites: int | None = setting(
        None, "At most this many sites", "Applies unless the number of sites is set.",
        minimum=1, maximum=5_000, group="Sites", unset="no limit")
    customer_places: bool = setting(
        False, "Customers' places are candidates too", "Beside those of the sites table. They "
        "take the fixed cost and capacity set here.", group="Sites", replaced_by=("lanes",))
    fixed_cost: float | None = setting(
        None, "Fixed cost of a site", "For sites without their own.",
        unit=YEARLY, group="Sites", unset="none")
    capacity: float | None = setting(
        None, "Capacity of a site", "What a site without its own capacity handles in a year.",
        unit=QUANTITY, above_minimum=True, group="Sites", unset="no limit")
    min_throughput: float | None = setting(
        None, "Least throughput of a site", "A year, for open sites without their own minimum.",
        unit=QUANTITY, group="Sites", unset="none")
    force_open: tuple[str, ...] = setting(
        (), "Sites forced open", "Their ids. This overrides a site's status.",
        group="Sites", unset="none")
    force_closed: tuple[str, ...] = setting(
        (), "Sites forced shut", "Their ids. This overrides a site's status.",
        group="Sites", unset="none")

    single_source: bool = setting(
        True, "One site per customer", "Otherwise a customer's demand may be split.",
        group="Service")
    service_distance_km: float | None = setting(
        None, "Service distance", "Demand within this distance of its site counts as near.",
        unit="km", above_minimum=True, maximum=50_000, group="Service")
    service_share: float | None = setting(
        None, "Demand within the service distance", "The least share of demand that must be near.",
        kind=Kind.SHARE, group="Service", unset="no target")

    cost_per_unit_km: float = setting(
        1.0, "Delivery rate", "Prices lanes from site to customer that have no cost of their own.",
        unit=_RATE, maximum=1e6, group="Costs", assumed=True,
        replaced_by=(*_PRICED, "tariffs", "invoices"))
    inbound_cost_per_unit_km: float | None = setting(
        None, "Inbound rate", "Prices lanes from plant to site that have no cost of their own.",
        unit=_RATE, maximum=1e6, group="Costs", unset="as for deliveries")
    detour_factor: float = setting(
        1.2, "Detour factor", "Road distance divided by the distance as the crow flies.",
        minimum=1, maximum=5, group="Costs", assumed=True,
        replaced_by=(*_PRICED, "lanes.distance_km"))
    distances: Source = distances_setting("Costs")
    road_service: str = road_service_setting("Costs")
    refresh_roads: bool = refresh_roads_setting("Costs")
    handling_cost: float | None = setting(
        None, "Handling cost", "For sites without their own.",
        unit=PER_UNIT, maximum=1e9, group="Costs", unset="none")
    safety_stock_cost: float | None = setting(
        None, "Safety stock cost with one site",
        "If one site served all of today's demand. A site with a quarter of it costs half of this.",
        unit=YEARLY, group="Costs", unset="none")
    write_off_years: float = setting(
        1.0, "Spread one-off costs over", "Opening and closing costs are divided by this.",
        unit="years", minimum=1, maximum=50, group="Costs")

    typical_shipment_kg: float | None = typical_shipment_setting(_CARD)
    inbound_shipment_kg: float | None = setting(
        None, "Typical inbound shipment", "If set, the rate card prices lanes from plant to site "
        "too, at this weight.", unit="kg", above_minimum=True, maximum=1e9, group=_CARD)
    kg_per_unit: float | None = setting(
        None, "Weight of a unit", "Needed with a rate card, unless the demand is a weight.",
        unit="kg", above_minimum=True, maximum=1e9, group=_CARD)
    surcharge: float | None = surcharge_setting(_CARD)

    co2_kg_per_unit_km: float | None = setting(
        None, "CO2 of deliveries", "About 0.1 for a tonne on a lorry.",
        unit=_CO2_RATE, maximum=1e3, group="Carbon", unset="not counted")
    inbound_co2_kg_per_unit_km: float | None = setting(
        None, "CO2 of inbound transport", "From plant to site.",
        unit=_CO2_RATE, maximum=1e3, group="Carbon", unset="as for deliveries")
    carbon_price: float = setting(
        0.0, "Carbon price", "Adds CO2 to the cost.",
        unit=f"{MONEY} per tonne", maximum=1e9, group="Carbon")

    site_count_curve: bool = setting(
        False, "Cost against number of sites", "Solves again with fewer and more sites.",
        group=_FURTHER)
    carbon_curve: bool = setting(
        False, "Cost against CO2", "Solves again with more and more weight on CO2.",
        group=_FURTHER)
    next_best: bool = setting(
        False, "Next-best networks", "Finds the four cheapest other sets of sites.",
        group=_FURTHER)
    site_loss: bool = setting(
        False, "Cost of losing each site", "Serves everyone from the sites that remain.",
        group=_FURTHER)
    compare_bounds: bool = setting(
        False, "Compare lower bounds", "The LP, conventional and partition bounds of a small case.",
        group=_FURTHER)
# fmt: on
