"""The input tables of a network study."""

import dataclasses

from lanewise.core.fields import (
    MONEY,
    QUANTITY,
    Field,
    Kind,
    Spread,
    Table,
    id_field,
    position_fields,
)
from lanewise.geo.declarations import CROSSINGS
from lanewise.methods.freight.declarations import INVOICES, TARIFF_ZONES, TARIFFS

YEARLY = f"{MONEY} a year"
PER_UNIT = f"{MONEY} per {QUANTITY}"


def _reference(name: str, meaning: str, table: str) -> Field:
    return Field(name, Kind.IDENTIFIER, meaning, required=True, refers_to=(table,))


def _number(name: str, meaning: str, unit: str, *spellings: str) -> Field:
    return Field(name, Kind.NUMBER, meaning, unit, spellings=spellings)


_NAME = Field("name", Kind.TEXT, "Shown on the map in place of the id.")

# fmt: off
_CAPACITY = Field("capacity", Kind.NUMBER, "The most it handles in a year. Unlimited if blank.",
                  QUANTITY, period="year")

CUSTOMERS = Table(
    "customers",
    "Who is served, where, and how much they take.",
    (
        id_field("The customer's name or number."),
        _NAME,
        *position_fields(),
        Field("demand", Kind.NUMBER, "What it takes in a year. Without this column, 1 each.",
              QUANTITY, complete=True, adds_up=True, period="year"),
        Field("current_site", Kind.IDENTIFIER, "The site that serves it today.",
              refers_to=("sites",)),
        Field("locked_site", Kind.IDENTIFIER, "The site that must serve it.",
              refers_to=("sites",), spellings=("locked to", "must be served by")),
        Field("typical_shipment_kg", Kind.NUMBER, "The weight at which a rate card prices its "
              "deliveries.", "kg", above_minimum=True, spellings=("drop size", "shipment size")),
    ),
    required=True,
    position_optional_with=("lanes",),
)

SITES = Table(
    "sites",
    "Today's sites and the candidates. Without it, sites are chosen among the customers' places.",
    (
        id_field("The site's name or number."),
        _NAME,
        *position_fields(),
        _number("fixed_cost", "The cost of having it open.", YEARLY),
        _CAPACITY,
        Field("status", Kind.CHOICE, "Must it be open, must it be closed, or is that to decide?",
              choices=("open", "closed", "optional"), default="optional"),
        _number("handling_cost", "The cost of each unit that passes through.", PER_UNIT,
                "variable cost"),
        Field("min_throughput", Kind.NUMBER, "The least it must handle in a year if open.",
              QUANTITY, spellings=("minimum throughput",), period="year"),
        Field("existing", Kind.FLAG, "Whether it is open today. A customer's current site is."),
        _number("opening_cost", "Paid once if a new site opens.", MONEY),
        _number("closing_cost", "Paid once if an existing site closes.", MONEY),
        _number("co2_tonnes", "What the open site itself emits.", "t CO2 a year"),
    ),
    spellings=("depots", "warehouses", "candidates", "facilities"),
    position_optional_with=("lanes",),
    most_rows=5_000,
)

LANES = Table(
    "lanes",
    "Which site may serve which customer, and at what cost. Only listed lanes are allowed.",
    (
        _reference("site", "Where the lane starts.", "sites"),
        _reference("customer", "Where it ends.", "customers"),
        _number("cost", "For the customer's whole demand.", YEARLY),
        _number("cost_per_unit", "Used where there is no cost.", PER_UNIT),
        _number("distance_km", "By road. Prices the lane where it has no cost.", "km"),
        _number("fixed_charge", "Paid if the lane is used at all.", YEARLY),
        Field("max_share", Kind.SHARE, "The most of the customer's demand that it may carry."),
        _number("capacity_use", "How much of this site's capacity the customer's whole demand "
                "takes, if not the demand itself.", QUANTITY),
        Field("locked", Kind.FLAG, "The customer must be served over its locked lanes."),
    ),
    spellings=("costs", "distances", "rates"),
    unique=("site", "customer"),
    spread=Spread("site", "customer", ("cost", "cost_per_unit", "distance_km")),
    most_rows=10_000_000,
)

SIZES = Table(
    "sizes",
    "Sizes to choose from. They replace the capacity and fixed cost of the sites they name.",
    (
        _reference("site", "The site that can be built in this size.", "sites"),
        Field("size", Kind.TEXT, "What the size is called.", required=True, spellings=("option",)),
        _CAPACITY,
        Field("fixed_cost", Kind.NUMBER, "The cost of having it open.", YEARLY, required=True),
    ),
    unique=("site", "size"),
)

PLANTS = Table(
    "plants",
    "Where the sites get their goods. Without it, supply is free and unlimited.",
    (
        id_field("The plant's name or number."),
        *position_fields(),
        Field("output_limit", Kind.NUMBER, "The most it makes in a year. Unlimited if blank.",
              QUANTITY, spellings=("capacity", "max output"), period="year"),
        _number("cost_per_unit", "The cost of making a unit here.", PER_UNIT, "production cost"),
    ),
    position_optional_with=("inbound_lanes",),
    most_rows=200,
)

INBOUND_LANES = Table(
    "inbound_lanes",
    "Which plant may supply which site, and at what cost. Only listed lanes are allowed.",
    (
        _reference("plant", "Where the lane starts.", "plants"),
        _reference("site", "Where it ends.", "sites"),
        _number("cost_per_unit", "The freight for one unit.", PER_UNIT),
        _number("distance_km", "By road. Prices the lane where it has no cost.", "km"),
    ),
    unique=("plant", "site"),
    spread=Spread("plant", "site", ("cost_per_unit", "distance_km")),
    most_rows=1_000_000,
)

PRODUCT_DEMAND = Table(
    "product_demand",
    "Demand by product, all in one load unit. It replaces the customers' demand.",
    (
        _reference("customer", "Who takes it.", "customers"),
        Field("product", Kind.IDENTIFIER, "The product or product group.", required=True),
        Field("demand", Kind.NUMBER, "What it takes in a year.", QUANTITY, required=True,
              adds_up=True, period="year"),
    ),
    unique=("customer", "product"),
    spread=Spread("customer", "product", ("demand",)),
    most_rows=1_000_000,
)

PLANT_PRODUCTS = Table(
    "plant_products",
    "Which plant makes which product. Without it, every plant makes all of them.",
    (
        _reference("plant", "Where it is made.", "plants"),
        Field("product", Kind.IDENTIFIER, "As in the product demand.", required=True),
        Field("output_limit", Kind.NUMBER, "The most of it in a year. Unlimited if blank.",
              QUANTITY, spellings=("capacity", "max output"), period="year"),
        _number("cost_per_unit", "Replaces the plant's cost for this product.", PER_UNIT),
    ),
    unique=("plant", "product"),
    most_rows=5_000,
)
# fmt: on

TABLES = (
    CUSTOMERS,
    SITES,
    LANES,
    SIZES,
    PLANTS,
    INBOUND_LANES,
    PRODUCT_DEMAND,
    PLANT_PRODUCTS,
    CROSSINGS,
    # A sheet of "rates", or of "tariffs" by site and customer, holds the lanes.
    dataclasses.replace(TARIFFS, spellings=("rate card",), by_name_only=True),
    TARIFF_ZONES,
    INVOICES,
)
