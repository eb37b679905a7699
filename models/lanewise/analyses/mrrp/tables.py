"""The input tables of the MRRP analysis."""

import dataclasses

from lanewise.analyses.mrrp.settings import MOST, MrrpSettings
from lanewise.core.fields import QUANTITY, Field, Kind, Table, id_field, position_fields
from lanewise.core.settings import describe
from lanewise.methods.inventory.history import history_table

FLOWS = ("demand_mean", "demand_sd", "returns_mean", "returns_sd")
CURRENT_LEVELS = ("current_produce_up_to", "current_remanufacture_up_to", "current_dispose_above")
ITEM_SETTINGS = (
    *FLOWS,
    "production_lead_time",
    "remanufacturing_lead_time",
    "remanufacturing_lead_time_sd",
    "production_cost",
    "remanufacturing_cost",
    "disposal_cost",
    "holding_cost_serviceables",
    "holding_cost_returns",
    "backorder_cost",
    "holding_rate",
    "service_target",
    "return_share",
    "return_lag",
    *CURRENT_LEVELS,
)
SITE_SETTINGS = (
    "production_capacity",
    "remanufacturing_capacity",
    "production_setup_cost",
    "remanufacturing_setup_cost",
    "remanufacturing_yield",
    "opening_stock",
    "opening_returns",
)
_SPELLINGS = {
    "demand_mean": ("mean demand", "average demand", "demand"),
    "returns_mean": ("mean returns", "average returns", "returns"),
    "production_lead_time": ("lead time", "lead time periods"),
    "production_cost": ("unit cost", "new cost", "standard cost", "unit value"),
    "remanufacturing_cost": ("reman cost", "repair cost", "refurbishment cost", "rebuild cost"),
    "remanufacturing_lead_time": ("reman lead time", "repair lead time", "reman lead time periods"),
    "disposal_cost": ("scrap cost",),
    "holding_rate": ("carrying rate",),
    "service_target": ("service level",),
    "return_share": ("return rate", "core return rate"),
    "return_lag": ("return delay",),
    "remanufacturing_capacity": ("reman capacity", "repair capacity"),
    "holding_cost_serviceables": ("holding cost",),
    "remanufacturing_yield": ("yield",),
}


def _from_settings(names: tuple[str, ...]) -> list[Field]:
    settings = describe(MrrpSettings)
    return [
        dataclasses.replace(settings[name].field, spellings=_SPELLINGS.get(name, ()))
        for name in names
    ]


def _as_spelt(*fields: Field) -> list[Field]:
    """ "Min stock" is no stock, and "Core charge" no core."""
    return [dataclasses.replace(field, as_spelt=True) for field in fields]


_SITE = Field(
    "site", Kind.IDENTIFIER, "Leave out for a single site.", complete=True, refers_to=("sites",)
)

HISTORY = history_table(
    Field(
        "returns",
        Kind.NUMBER,
        "Used products that came back.",
        QUANTITY,
        patchy=True,
        adds_up=True,
        spellings=("cores returned", "cores received", "core returns", "cores in", "cores"),
    ),
    _SITE,
)

# fmt: off
_STOCK = (
    Field("stock_on_hand", Kind.NUMBER, "Finished units in stock now. With it comes an order list.",
          QUANTITY, minimum=-MOST, maximum=MOST,
          spellings=("on hand", "stock", "in stock", "current stock", "inventory", "qty on hand",
                     "finished stock", "serviceable stock", "opening stock", "stock qty",
                     "on hand qty", "stock level", "available stock", "inventory on hand", "soh",
                     "finished goods", "fg stock", "serviceables", "bestand", "lagerbestand")),
    Field("returns_on_hand", Kind.NUMBER, "Returns that wait to be remanufactured.", QUANTITY,
          maximum=MOST, spellings=("cores on hand", "cores", "core stock", "cores in stock",
                                   "returns in stock", "returns stock", "opening returns",
                                   "cores waiting", "cores available", "core inventory")),
    Field("open_orders", Kind.NUMBER, "New units ordered or in production.", QUANTITY, maximum=MOST,
          spellings=("on order", "open order qty", "open production orders", "open po", "wip",
                     "scheduled receipts", "in production", "open pos", "qty on order",
                     "open purchase orders", "open work orders", "outstanding orders")),
    Field("open_remanufacturing", Kind.NUMBER, "Returns being remanufactured.", QUANTITY,
          maximum=MOST, spellings=("in reman", "reman wip", "open reman orders", "in repair",
                                   "in remanufacturing")),
    Field("backorders", Kind.NUMBER, "Units owed to customers.", QUANTITY, maximum=MOST,
          spellings=("back orders", "backlog", "open sales orders", "open customer orders")),
)
_LOTS = (
    Field("minimum_order", Kind.NUMBER, "The least that is produced at once.", QUANTITY,
          maximum=MOST, spellings=("moq", "minimum order quantity", "min order qty", "min lot")),
    Field("order_multiple", Kind.NUMBER, "Production comes in whole lots of this.", QUANTITY,
          above_minimum=True, maximum=MOST,
          spellings=("lot size", "production lot", "batch size", "multiple", "pack size")),
    Field("remanufacturing_batch", Kind.NUMBER, "Returns are remanufactured in batches of this.",
          QUANTITY, above_minimum=True, maximum=MOST,
          spellings=("reman batch", "reman lot size", "reman batch size", "repair batch")),
    Field("remanufacturing_hours", Kind.NUMBER, "What a return takes of the capacity; 1 if empty.",
          above_minimum=True, maximum=1e6,
          spellings=("reman hours", "hours per core", "repair hours", "hours per unit")),
)
_IN_DAYS = (
    Field("production_lead_time_days", Kind.NUMBER, "Instead of periods; rounded up to those.",
          "days", maximum=7000, spellings=("lead time days", "new lead time days")),
    Field("remanufacturing_lead_time_days", Kind.NUMBER, "Likewise.", "days", maximum=7000,
          spellings=("reman lead time days", "repair lead time days")),
)
STOCK = tuple(field.name for field in _STOCK)
ITEM_NUMBERS = (*ITEM_SETTINGS, *(field.name for field in (*_STOCK, *_LOTS, *_IN_DAYS)))

ITEMS = Table(
    "items",
    "Your items, with stock, costs, lead times and today's levels. An empty cell takes the setting "
    "of the same name.",
    (id_field("The item's name or number."), *_from_settings(ITEM_SETTINGS),
     *_as_spelt(*_STOCK, *_LOTS), *_IN_DAYS),
    spellings=("parts", "parts list"),
    most_rows=10_000,
)

SITE_STOCK = Table(
    "site_stock",
    "Stock by item and site, where items are kept at several. It replaces the item list's.",
    (
        Field("item", Kind.IDENTIFIER, "The item.", required=True),
        Field("site", Kind.IDENTIFIER, "Where it lies.", required=True, refers_to=("sites",)),
        *_as_spelt(*_STOCK),
    ),
    spellings=("stock by site",),
)

FORECAST = Table(
    "forecast",
    "Expected demand and returns for the period plan, by period and site.",
    (
        Field("period", Kind.PERIOD, "A date, or the period's number.", required=True),
        Field("demand", Kind.NUMBER, "Expected demand.", QUANTITY, required=True, maximum=MOST,
              spellings=("forecast",)),
        Field("returns", Kind.NUMBER, "Expected returns; their mean if there is no column.",
              QUANTITY, maximum=MOST, complete=True),
        Field("open_orders", Kind.NUMBER, "Finished units due from orders already released.",
              QUANTITY, maximum=MOST, spellings=("scheduled receipts",)),
        _SITE,
        Field("item", Kind.IDENTIFIER, "Leave out for a single item.", complete=True),
    ),
    most_rows=500_000,
)

SITES = Table(
    "sites",
    "The recovery sites of the period plan. An empty cell takes the setting of the same name.",
    (
        id_field("The site's name."),
        *position_fields(required=False),
        Field("demand_share", Kind.SHARE, "Its part of a demand that is not given by site."),
        Field("returns_share", Kind.SHARE, "Its part of returns that are not given by site."),
        *_from_settings(SITE_SETTINGS),
    ),
    most_rows=200,
)
# fmt: on
