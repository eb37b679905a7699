"""The settings of the MRRP analysis."""

from dataclasses import dataclass
from typing import Literal

from lanewise.core.fields import MONEY, QUANTITY, Kind
from lanewise.core.settings import ModelSettings, Slider, setting
from lanewise.geo.declarations import (
    Source,
    distances_setting,
    refresh_roads_setting,
    road_service_setting,
)
from lanewise.methods.inventory.history import Family, Gaps, Launch, Rows, history_setting

MOST = 1e9
LONGEST_LEAD_TIME = 200
LONGEST_PLAN = 400

FactorName = Literal[
    "return_fraction",
    "holding_cost_ratio",
    "service_level",
    "remanufacturing_cost_ratio",
    "demand_variability",
    "return_variability",
]

_FLOW = f"{QUANTITY} a period"
_PER_UNIT = f"{MONEY} per unit"
_PER_PERIOD = f"{MONEY} per unit and period"
_TODAY, _PLAN = "Today's levels", "Period plan"
_BY_RATE = ("items.holding_rate", "settings.holding_rate")
_BY_TARGET = ("items.service_target", "settings.service_target")


# fmt: off
@dataclass(frozen=True)
class MrrpSettings(ModelSettings):
    returns_mean: float = setting(
        0.0, "Returns", "The mean number of used products that come back.",
        unit=_FLOW, maximum=MOST, slider=Slider(0, 40, 1),
        replaced_by=("history.returns", "items.returns_mean", "items.return_share"))
    holding_cost_returns: float = setting(
        2.0, "Holding a return", "Keeping one used product for a period.",
        unit=_PER_PERIOD, maximum=MOST, slider=Slider(0.1, 4, 0.1),
        assumed=True, replaced_by=("items.holding_cost_returns", *_BY_RATE))
    backorder_cost: float = setting(
        27.0, "Backorder cost", "Keeping a customer waiting for one unit for a period.",
        unit=_PER_PERIOD, minimum=1e-6, maximum=MOST, slider=Slider(1, 100, 1),
        assumed=True, replaced_by=("items.backorder_cost", *_BY_TARGET))
    remanufacturing_cost: float = setting(
        16.0, "Remanufacturing cost", "Making one return as good as new.",
        unit=_PER_UNIT, maximum=MOST, slider=Slider(0, 100, 1),
        assumed=True, replaced_by=("items.remanufacturing_cost",))
    demand_sd: float = setting(
        2.0, "Swing in demand", "The standard deviation of a period's demand.",
        unit=QUANTITY, maximum=MOST, slider=Slider(0, 12, 0.5),
        assumed=True, replaced_by=("history", "items.demand_sd"))
    returns_sd: float = setting(
        0.0, "Swing in returns", "The standard deviation of a period's returns.",
        unit=QUANTITY, maximum=MOST, slider=Slider(0, 12, 0.5),
        replaced_by=("history.returns", "items.returns_sd"))

    demand_mean: float = setting(
        10.0, "Demand", "The mean demand.", unit=_FLOW, minimum=1e-6, maximum=MOST,
        group="Demand and costs", assumed=True, replaced_by=("history", "items.demand_mean"))
    production_cost: float = setting(
        20.0, "Production cost", "Making or buying one new unit.", unit=_PER_UNIT, maximum=MOST,
        group="Demand and costs", assumed=True, replaced_by=("items.production_cost",))
    disposal_cost: float = setting(
        0.0, "Disposal cost", "Scrapping one return; negative if scrap earns money.",
        unit=_PER_UNIT, minimum=-MOST, maximum=MOST,
        group="Demand and costs", replaced_by=("items.disposal_cost",))
    holding_cost_serviceables: float = setting(
        3.0, "Holding a finished unit", "Keeping one new or remanufactured unit for a period.",
        unit=_PER_PERIOD, minimum=1e-6, maximum=MOST, group="Demand and costs",
        assumed=True, replaced_by=("items.holding_cost_serviceables", *_BY_RATE))
    holding_rate: float | None = setting(
        None, "Holding rate", "A year's holding cost as a share of value. It replaces both holding "
        "costs. A return is worth what it saves over a new unit.", kind=Kind.SHARE, minimum=0.0001,
        maximum=5, group="Demand and costs", unset="as the holding costs")
    service_target: float | None = setting(
        None, "Service target", "The share of periods that end without backorders. It replaces "
        "the backorder cost.", kind=Kind.SHARE, minimum=0.01, maximum=0.99999,
        group="Demand and costs", unset="as the backorder cost")
    return_share: float | None = setting(
        None, "Share that comes back", "Of the units sold. It replaces the mean of the returns.",
        kind=Kind.SHARE, maximum=5, group="Demand and costs", unset="fitted")
    return_lag: int | None = setting(
        None, "Time until it comes back", "From a sale to its return.", unit="periods",
        maximum=2000, group="Demand and costs", unset="fitted")

    production_lead_time: int = setting(
        2, "Production lead time", "From releasing an order to having it in stock.",
        unit="periods", maximum=LONGEST_LEAD_TIME, group="Time",
        assumed=True, replaced_by=("items.production_lead_time", "items.production_lead_time_days"))
    remanufacturing_lead_time: int | None = setting(
        None, "Remanufacturing lead time", "If it differs from production's, costs are simulated.",
        unit="periods", maximum=LONGEST_LEAD_TIME, group="Time", unset="as production")
    remanufacturing_lead_time_sd: float = setting(
        0.0, "Swing in remanufacturing lead time",
        "Its standard deviation; less than the square root of the lead time.",
        unit="periods", maximum=15, group="Time")
    period_length: Literal["day", "week", "month"] | None = setting(
        None, "One period is a", "Lead times, holding and backorder costs count in these periods.",
        group="Time", unset="as in the history")

    history_gaps: Gaps = history_setting("history_gaps")
    history_rows: Rows = history_setting("history_rows")
    before_first_sale: Launch = history_setting("before_first_sale")
    demand_distribution: Family = history_setting("demand_distribution")
    trend_and_season: bool = history_setting("trend_and_season")

    current_produce_up_to: float | None = setting(
        None, "Produce up to", "Today's level of stock, open orders and returns together.",
        unit=QUANTITY, maximum=1e12, group=_TODAY)
    current_remanufacture_up_to: float | None = setting(
        None, "Remanufacture up to", "Today's level of stock and open orders.",
        unit=QUANTITY, maximum=1e12, group=_TODAY, unset="as production")
    current_dispose_above: float | None = setting(
        None, "Scrap above", "Today's level of stock, open orders and returns together.",
        unit=QUANTITY, maximum=1e12, group=_TODAY, unset="never")

    shown_item: str = setting(
        "", "Item in detail", "The item of the curves, and of a forecast that names none.",
        group="Detail", unset="most at stake")
    curve_factor: FactorName = setting(  # noqa: RUF009
        "return_fraction", "Cost curves over", "The factor of the table of cost curves.",
        group="Detail")
    compared_items: int = setting(
        200, "Items to compare rules for", "Beside an order list, rules are priced for this many "
        "items, those with the dearest safety stock. The others get levels by formula.",
        minimum=1, maximum=100_000, group="Detail")
    compare_lead_times: bool = setting(
        False, "Compare remanufacturing lead times",
        "Simulates shorter and longer ones, which takes several seconds.", group="Detail")

    plan_periods: int = setting(
        12, "Periods to plan", "The length of the plan when there is no forecast.",
        minimum=1, maximum=LONGEST_PLAN, group=_PLAN, replaced_by=("forecast",))
    production_capacity: float | None = setting(
        None, "Production capacity", "The most that a site can start, of all items together.",
        unit=_FLOW, maximum=MOST, group=_PLAN, unset="no limit")
    remanufacturing_capacity: float | None = setting(
        None, "Remanufacturing capacity", "The most returns that a site can start on, of all items "
        "together; or hours, if the items have theirs.",
        unit=_FLOW, maximum=MOST, group=_PLAN, unset="no limit")
    production_setup_cost: float = setting(
        0.0, "Production set-up", "Paid for each item and period in which a site produces.",
        unit=MONEY, maximum=MOST, group=_PLAN)
    remanufacturing_setup_cost: float = setting(
        0.0, "Remanufacturing set-up", "Paid for each item and period in which one is done.",
        unit=MONEY, maximum=MOST, group=_PLAN)
    remanufacturing_yield: float = setting(
        1.0, "Remanufacturing yield", "The share that comes out good; the rest is scrapped.",
        kind=Kind.SHARE, minimum=0.01, group=_PLAN)
    opening_stock: float = setting(
        0.0, "Opening stock", "A site's finished units above its safety stock, for the item in "
        "detail if its stock on hand is not listed.",
        unit=QUANTITY, maximum=MOST, group=_PLAN)
    opening_returns: float = setting(
        0.0, "Opening returns", "A site's returns on hand, likewise.",
        unit=QUANTITY, maximum=MOST, group=_PLAN)
    transfer_cost_per_unit_km: float | None = setting(
        None, "Transfer cost", "Moving one return a km, as Distances measures it.",
        unit=f"{MONEY} per unit and km", maximum=1e6, group=_PLAN, unset="no transfers")
    distances: Source = distances_setting(_PLAN)
    road_service: str = road_service_setting(_PLAN)
    refresh_roads: bool = refresh_roads_setting(_PLAN)
    transfer_lead_time: int = setting(
        1, "Transfer lead time", "How long a transfer is on the way.",
        unit="periods", maximum=LONGEST_LEAD_TIME, group=_PLAN)
# fmt: on
