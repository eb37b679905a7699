"""The settings of the response-time valuation."""

from dataclasses import dataclass
from typing import Literal

from lanewise.core.fields import MONEY, QUANTITY, Kind
from lanewise.core.settings import ModelSettings, Slider, setting
from lanewise.methods.inventory.history import Family, Gaps, Launch, Rows, history_setting

LONGEST_LEAD_TIME_WEEKS = 260
HIGHEST_SERVICE = 0.99999
MOST = 1e9


# fmt: off
@dataclass(frozen=True)
class ResponseTimeSettings(ModelSettings):
    holding_rate: float = setting(
        0.2, "Holding rate", "What stock costs a year, as a share of its value.",
        kind=Kind.SHARE, minimum=0.0001, maximum=5, slider=Slider(0.05, 0.5, 0.01),
        assumed=True, replaced_by=("items.holding_rate",))
    lead_time_weeks: float = setting(
        3.0, "Lead time today", "From placing an order to having it on the shelf.",
        unit="weeks", maximum=LONGEST_LEAD_TIME_WEEKS, slider=Slider(0.5, 16, 0.5),
        assumed=True, replaced_by=("items.lead_time_weeks",))
    weekly_demand_sd: float = setting(
        75.0, "Swing in weekly demand", "The standard deviation of a week's demand.",
        unit=QUANTITY, maximum=MOST, slider=Slider(0, 300, 5),
        assumed=True, replaced_by=("history", "items.weekly_demand_sd"))
    service_target: float = setting(
        0.99, "Service target", "The fill rate or cycle service level that stock is set for.",
        kind=Kind.SHARE, minimum=0.01, maximum=HIGHEST_SERVICE, slider=Slider(0.9, 0.999, 0.001),
        assumed=True, replaced_by=("items.service_target",))
    shortage_cost: float = setting(
        0.0, "Shortage cost", "Charged once for each unit that is delivered late.",
        unit=f"{MONEY} per unit", maximum=MOST, slider=Slider(0, 50, 0.5),
        replaced_by=("items.shortage_cost",))
    offer_price_change: float = setting(
        0.0, "Alternatives: price change",
        "Moves the price of every offer. Without offers, it describes a what-if source.",
        kind=Kind.SHARE, minimum=-0.95, maximum=5, slider=Slider(-0.2, 0.2, 0.005))
    offer_extra_weeks: float = setting(
        0.0, "Alternatives: extra lead time",
        "Moves the lead time of every offer. Without offers, it describes a what-if source.",
        unit="weeks", minimum=-52, maximum=52, slider=Slider(-6, 12, 0.5))

    weekly_demand: float = setting(
        500.0, "Weekly demand", "The mean demand of a week.",
        unit=QUANTITY, minimum=1e-6, maximum=MOST, group="Item",
        assumed=True, replaced_by=("history", "items.weekly_demand"))
    weeks_per_year: float = setting(
        52.0, "Selling weeks", "Weeks a year in which there is demand.",
        unit="weeks", minimum=1, maximum=53, group="Item", assumed=True)
    unit_cost: float = setting(
        15.0, "Unit cost", "What a unit costs today, delivered.",
        unit=f"{MONEY} per unit", minimum=1e-6, maximum=MOST, group="Item",
        assumed=True, replaced_by=("items.unit_cost",))
    order_cost: float = setting(
        0.0, "Order cost", "The cost of one order or set-up.",
        unit=f"{MONEY} per order", maximum=MOST, group="Item", replaced_by=("items.order_cost",))
    order_quantity: float | None = setting(
        None, "Order quantity",
        "If not set: the economic order quantity, or four weeks' demand without an order cost.",
        unit=QUANTITY, minimum=1e-6, maximum=MOST, group="Item", unset="calculated")
    pipeline_value_share: float = setting(
        1.0, "Value tied up on the way",
        "The share of the unit cost that you finance during the lead time: about half for "
        "your own production, all of it for goods paid on dispatch.",
        kind=Kind.SHARE, group="Item", assumed=True, replaced_by=("items.pipeline_value_share",))
    lead_time_sd_weeks: float = setting(
        0.0, "Swing in lead time", "The standard deviation of today's lead time.",
        unit="weeks", maximum=LONGEST_LEAD_TIME_WEEKS, group="Item")

    history_gaps: Gaps = history_setting("history_gaps")
    history_rows: Rows = history_setting("history_rows")
    before_first_sale: Launch = history_setting("before_first_sale")
    demand_distribution: Family = history_setting("demand_distribution")
    trend_and_season: bool = history_setting("trend_and_season")

    max_cover_months: float = setting(
        12.0, "Most months of cover", "No order is calculated to last longer. An offer that needs "
        "a larger one than this and than today's is ruled out.",
        unit="months", minimum=0.1, maximum=1200, group="Offers")
    switching_cost: float = setting(
        0.0, "Cost of switching", "Paid once for each item that moves to another source.",
        unit=MONEY, maximum=MOST, group="Offers")
    switching_years: float = setting(
        3.0, "Years to spread it over", "How long a new source is expected to stay.",
        unit="years", minimum=0.1, maximum=100, group="Offers")
    interest_rate: float | None = setting(
        None, "Interest rate", "What a supplier's credit is worth a year.",
        kind=Kind.SHARE, group="Offers", unset="the holding rate")

    service_measure: Literal["fill_rate", "cycle"] = setting(
        "fill_rate", "Service measure",
        "Fill rate is the share of demand met from stock; cycle is the share of orders that "
        "arrive before stock runs out.", group="Service")
    same_service: Literal["safety_factor", "service_target"] = setting(
        "safety_factor", "When lead time changes, keep the",
        "Keep today's safety factor, as the paper does, or set it anew to meet the target.",
        group="Service")
    safety_factor: float | None = setting(
        None, "Safety factor", "Safety stock in standard deviations. It replaces the target.",
        minimum=-5, maximum=8, group="Service", unset="from the target")

    stock_budget: float | None = setting(
        None, "Stock budget", "The most money in cycle, pipeline and safety stock together.",
        unit=MONEY, group="Limits", unset="no limit")
    max_share: float | None = setting(
        None, "Largest share per source", "The most of the yearly volume from any one source.",
        kind=Kind.SHARE, group="Limits", unset="no limit")
    carbon_cap_tonnes: float | None = setting(
        None, "Carbon cap", "The most CO2e a year from all purchases.",
        unit="tonnes", group="Limits", unset="no limit")
    carbon_price: float = setting(
        0.0, "Carbon price", "Charged on the CO2e of every unit bought.",
        unit=f"{MONEY} per tonne", maximum=1e6, group="Limits")

    project_weeks_saved: float = setting(
        1.0, "Weeks saved", "By how much a project would cut each of today's lead times.",
        unit="weeks", maximum=LONGEST_LEAD_TIME_WEEKS, group="Lead-time project")
    project_investment: float | None = setting(
        None, "Investment", "What the project costs, once.", unit=MONEY, group="Lead-time project")
    project_other_gains: float = setting(
        0.0, "Other gains", "What it saves besides stock, in quality or productivity.",
        unit=f"{MONEY} a year", group="Lead-time project")
# fmt: on
