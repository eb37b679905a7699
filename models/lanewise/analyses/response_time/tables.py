"""The input tables of the response-time valuation."""

import dataclasses

from lanewise.analyses.response_time.settings import (
    LONGEST_LEAD_TIME_WEEKS,
    MOST,
    ResponseTimeSettings,
)
from lanewise.core.fields import MONEY, QUANTITY, Field, Kind, Table, id_field, position_fields
from lanewise.core.settings import describe

_PER_UNIT = f"{MONEY} per unit"

# The settings that an item may have its own value of, with other headers for each.
ITEM_SETTINGS = {
    "weekly_demand": (),
    "weekly_demand_sd": (),
    "unit_cost": (),
    "lead_time_weeks": (),
    "lead_time_sd_weeks": ("lead time sd",),
    "order_quantity": ("lot size", "batch size", "bestellmenge"),
    "order_cost": ("setup cost", "cost per order"),
    "shortage_cost": ("backorder cost", "stockout cost"),
    "holding_rate": ("carrying rate",),
    "pipeline_value_share": (),
    "service_target": ("service level", "fill rate"),
    "safety_factor": (),
    "max_cover_months": ("max months of cover", "max cover"),
}

_CO2E = Field(
    "co2e_kg_per_unit",
    Kind.NUMBER,
    "CO2e of making and carrying one unit, in kg.",
    maximum=MOST,
    spellings=("co2e kg", "co2 kg", "co2e", "co2", "carbon"),
)

# fmt: off
_MINIMUM = Field(
    "minimum_order", Kind.NUMBER, "The least that may be ordered.", QUANTITY, maximum=MOST,
    spellings=("moq", "minimum order quantity", "min order qty", "min order", "min qty",
               "minimum quantity", "mindestbestellmenge", "mindestmenge"))
_MULTIPLE = Field(
    "order_multiple", Kind.NUMBER, "Orders are whole multiples of this.", QUANTITY,
    above_minimum=True, maximum=MOST, as_spelt=True,
    spellings=("multiple", "pack size", "case pack", "pack qty", "carton qty", "rounding value",
               "order increment", "vpe"))
_PER_CONTAINER = Field(
    "units_per_container", Kind.NUMBER, "What a container or truck holds.", above_minimum=True,
    maximum=MOST, spellings=("qty per container", "pcs per container", "pieces per container",
                             "container capacity", "container qty", "units per truck"))
_PAYMENT = Field(
    "payment_terms", Kind.TEXT, "Days of credit: 30, Net 30, 30 days EOM or prepaid.",
    spellings=("payment days", "terms", "payment", "credit days", "days to pay", "zahlungsziel"))

ITEMS = Table(
    "items",
    "Your items on today's terms. An empty cell takes the setting of the same name.",
    (
        id_field("The item's name or number."),
        *(
            dataclasses.replace(
                describe(ResponseTimeSettings)[name].field,
                spellings=spellings,
                period="week" if name.startswith("weekly") else "",
            )
            for name, spellings in ITEM_SETTINGS.items()
        ),
        Field("source", Kind.IDENTIFIER, "Where it comes from today.", refers_to=("sources",),
              spellings=("current source", "current supplier")),
        _CO2E,
        _MINIMUM,
        _MULTIPLE,
        _PAYMENT,
        _PER_CONTAINER,
        Field("duty_rate", Kind.SHARE, "On offers without their own, unless their source's is 0.",
              maximum=10, spellings=("duty", "import duty", "tariff")),
        Field("current_reorder_point", Kind.NUMBER, "Today's rule, to replay beside the advice.",
              QUANTITY, maximum=MOST, as_spelt=True,
              spellings=("reorder point", "rop", "reorder level", "order point", "min stock",
                         "meldebestand")),
    ),
)

SOURCES = Table(
    "sources",
    "Plants and suppliers, with their places, limits, duty and exchange rate.",
    (
        id_field("The source's name."),
        *position_fields(required=False),
        Field("capacity", Kind.NUMBER, "The most it supplies a year; unlimited if empty.",
              QUANTITY, period="year"),
        Field("max_share", Kind.SHARE, "The most of the yearly volume that it may supply."),
        Field("duty_rate", Kind.SHARE, "Charged on the price and freight of its offers.",
              maximum=10, spellings=("duty", "tariff", "zoll")),
        Field("exchange_rate", Kind.NUMBER, "Your money for one unit of its offers' currency.",
              above_minimum=True, maximum=1e6, spellings=("fx rate", "fx", "wechselkurs")),
        _PAYMENT,
    ),
    spellings=("suppliers", "vendors"),
    most_rows=1_000,
)

OFFERS = Table(
    "offers",
    "Alternatives to today's terms: a row per item, source, freight mode and price break.",
    (
        Field("item", Kind.IDENTIFIER, "If empty, the offer holds for every item."),
        Field("source", Kind.IDENTIFIER, "Who offers it.", required=True, refers_to=("sources",)),
        Field("mode", Kind.TEXT, "Sea, air, road or any other name.",
              spellings=("freight mode", "transport mode", "shipment mode")),
        Field("unit_price", Kind.NUMBER, "In the source's currency, before freight and duty.",
              required=True, above_minimum=True, maximum=MOST,
              spellings=("unit cost", "price", "cost", "preis", "prix", "precio", "prijs")),
        Field("lead_time_weeks", Kind.NUMBER, "From order to shelf.", "weeks", required=True,
              maximum=LONGEST_LEAD_TIME_WEEKS, spellings=ITEM_SETTINGS["lead_time_weeks"]),
        Field("lead_time_sd_weeks", Kind.NUMBER, "The lead time's standard deviation.", "weeks",
              maximum=LONGEST_LEAD_TIME_WEEKS, spellings=ITEM_SETTINGS["lead_time_sd_weeks"]),
        Field("freight_per_unit", Kind.NUMBER, "In your own currency.", _PER_UNIT, maximum=MOST,
              spellings=("freight", "freight cost", "fracht")),
        Field("duty_rate", Kind.SHARE, "On price and freight; else the item's or the source's.",
              maximum=10, spellings=("duty", "import duty", "tariff")),
        Field("exchange_rate", Kind.NUMBER, "Your money for one unit of the price's currency; "
              "the source's if empty.", above_minimum=True, maximum=1e6, spellings=("fx rate",)),
        Field("lot_size", Kind.NUMBER, "A fixed order quantity; calculated if empty.", QUANTITY,
              above_minimum=True, maximum=MOST, spellings=("order quantity",)),
        Field("cost_per_order", Kind.NUMBER, "The item's own order cost if empty.", MONEY,
              maximum=MOST, spellings=("order cost", "setup cost")),
        Field("financed_share", Kind.SHARE, "Value tied up on the way; the item's own if empty.",
              spellings=("pipeline value share",)),
        _CO2E,
        _MINIMUM,
        _MULTIPLE,
        Field("price_from_quantity", Kind.NUMBER, "A price break: the price holds for all units "
              "of an order of at least this.", QUANTITY, maximum=MOST,
              spellings=("from quantity", "from qty", "price break", "break quantity", "break qty",
                         "quantity break", "staffelmenge", "ab menge")),
        Field("freight_per_container", Kind.NUMBER, "In your own currency, full or not.", MONEY,
              maximum=MOST, spellings=("container freight", "container cost", "container rate",
                                       "cost per container", "freight per truck")),
        _PER_CONTAINER,
        _PAYMENT,
        Field("switching_cost", Kind.NUMBER, "Paid once if the item moves to this source.", MONEY,
              maximum=MOST, spellings=("tooling", "tooling cost", "one off cost", "one time cost",
                                       "qualification cost", "cost of switching")),
    ),
    spellings=("quotes", "alternatives"),
    most_rows=100_000,
)

PURCHASE_ORDERS = Table(
    "purchase_orders",
    "Past orders with their two dates. They replace the lead times that can be fitted from them.",
    (
        Field("item", Kind.IDENTIFIER, "Leave out to fit each source as a whole."),
        Field("source", Kind.IDENTIFIER, "Leave out if all are from today's sources.",
              spellings=("vendor",)),
        Field("ordered", Kind.DATE, "When the order was placed.", required=True, patchy=True,
              spellings=("order date", "po date", "ordered on", "date ordered", "po sent",
                         "bestelldatum")),
        Field("received", Kind.DATE, "When it arrived; empty if it has not.", required=True,
              patchy=True,
              spellings=("receipt date", "received date", "received on", "date received",
                         "goods receipt", "gr date", "delivered", "delivery date", "wareneingang")),
    ),
    spellings=("po history", "purchase order history", "pos", "receipts", "goods receipts"),
    most_rows=500_000,
)
# fmt: on
