"""The settings of a supply chain study."""

from dataclasses import dataclass
from typing import Literal

from lanewise.analyses.supply_chain.tables import PER_UNIT
from lanewise.core.fields import MONEY, QUANTITY, Kind
from lanewise.core.settings import ModelSettings, Slider, setting
from lanewise.geo.declarations import (
    Source,
    distances_setting,
    refresh_roads_setting,
    road_service_setting,
)
from lanewise.methods.freight.declarations import surcharge_setting, typical_shipment_setting

_FURTHER = "Further questions"
_UNPRICED = "For lanes that no row gives a rate."


# fmt: off
@dataclass(frozen=True)
class ChainSettings(ModelSettings):
    demand_growth: float = setting(
        0.0, "Demand growth", "Changes all demand, but not today's flows.",
        kind=Kind.SHARE, minimum=-0.95, maximum=10, slider=Slider(-0.5, 0.5, 0.05))
    freight_change: float = setting(
        0.0, "Change in freight rates", "Changes the rates of every lane, for today's flows too.",
        kind=Kind.SHARE, minimum=-0.95, maximum=10, slider=Slider(-0.5, 1, 0.05))
    carbon_price: float = setting(
        0.0, "Carbon price", "Adds CO2 to the cost.",
        unit=f"{MONEY} per tonne", maximum=1e9, slider=Slider(0, 500, 25))
    discount_rate: float = setting(
        0.0, "Discount rate", "For each period after the first.",
        kind=Kind.SHARE, maximum=10, slider=Slider(0, 0.25, 0.01))

    periods: tuple[str, ...] = setting(
        (), "Periods", "Their names, in order.", group="Rules", unset="those of the demand")
    demand_is_order_lines: bool = setting(
        False, "Demand rows are order lines", "Rows for the same customer, product and period are "
        "then added up, at their average price.", group="Rules")
    capacity_unit: Literal["units", "kg", "m3"] = setting(
        "units", "Capacities count in", "For sites, storage, lanes and limits.", group="Rules")
    single_source: Literal["no", "yes", "per_product"] = setting(
        "no", "One site per customer", "In each period: for everything, or for each product.",
        group="Rules")
    max_distance_km: float | None = setting(
        None, "Longest delivery", "For customers without their own.",
        unit="km", maximum=50_000, group="Rules", unset="no limit")
    carbon_cap_tonnes: float | None = setting(
        None, "Most CO2", "Over all periods together.",
        unit="tonnes", group="Rules", unset="no limit")
    force_open: tuple[str, ...] = setting(
        (), "Sites forced open", "Their ids. This overrides a site's status.",
        group="Rules", unset="none")
    force_closed: tuple[str, ...] = setting(
        (), "Sites forced shut", "Their ids. This overrides a site's status.",
        group="Rules", unset="none")

    shortage_cost: float | None = setting(
        None, "Shortage cost", "Where no row has one. It lets demand go undelivered.",
        unit=PER_UNIT, maximum=1e12, group="Costs", unset="none")
    holding_cost: float | None = setting(
        None, "Holding cost", "A period, for stock that no row prices.",
        unit=PER_UNIT, maximum=1e12, group="Costs", unset="none")
    cost_per_unit_km: float | None = setting(
        None, "Freight rate", _UNPRICED,
        unit=f"{PER_UNIT} and km", maximum=1e6, group="Costs", unset="none")
    cost_per_kg_km: float | None = setting(
        None, "Freight rate by weight", _UNPRICED,
        unit=f"{MONEY} per kg and km", maximum=1e6, group="Costs", unset="none")
    typical_shipment_kg: float | None = typical_shipment_setting("Costs")
    surcharge: float | None = surcharge_setting("Costs")
    co2_kg_per_unit_km: float | None = setting(
        None, "CO2 of transport", "For lanes that no row gives this figure.",
        unit=f"kg per {QUANTITY} and km", maximum=1e6, group="Costs", unset="not counted")
    co2_kg_per_tonne_km: float | None = setting(
        None, "CO2 of transport by weight", "For lanes that no row gives this figure.",
        unit="kg per tonne and km", maximum=1e6, group="Costs", unset="not counted")
    detour_factor: float = setting(
        1.2, "Detour factor", "Road distance divided by the distance as the crow flies.",
        minimum=1, maximum=5, group="Costs")
    distances: Source = distances_setting("Costs")
    road_service: str = road_service_setting("Costs")
    refresh_roads: bool = refresh_roads_setting("Costs")

    carbon_curve: bool = setting(
        False, "Cost against CO2", "Solves again with less and less CO2.", group=_FURTHER)
    site_loss: bool = setting(
        False, "Cost of losing each site", "Serves what it can from the sites that remain.",
        group=_FURTHER)
    lane_loss: bool = setting(
        False, "Cost of losing each lane", "Likewise, the busiest lanes first.", group=_FURTHER)
    regret: bool = setting(
        False, "Designs under other demand and freight", "Runs the proposal, today's sites and "
        "the designs table through nine scenarios, against the best design for each.",
        group=_FURTHER)
    demand_swing: float = setting(
        0.2, "Demand up and down by", "In those scenarios.",
        kind=Kind.SHARE, maximum=0.95, group=_FURTHER)
    freight_swing: float = setting(
        0.25, "Freight rates up and down by", "In those scenarios.",
        kind=Kind.SHARE, maximum=0.95, group=_FURTHER)
    good_enough: float = setting(
        0.0, "Good enough", "The search ends once the plan is this close to the best possible.",
        kind=Kind.SHARE, maximum=0.5, group="Search")
# fmt: on
