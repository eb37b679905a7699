"""The input tables of a supply chain. Three give a first answer, and each other adds one idea."""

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

PER_UNIT = f"{MONEY} per {QUANTITY}"
PER_PERIOD = f"{MONEY} a period"
SOURCING = ("no", "yes", "per_product")
MEASURES = ("open_sites", "flow", "flow_share", "demand_share")

_LARGEST = 1e12
_SITE = ("depot", "warehouse", "plant", "facility", "location")


def _key(name: str, meaning: str, *spellings: str, required: bool = False) -> Field:
    return Field(name, Kind.IDENTIFIER, meaning, required=required, spellings=spellings)


def _number(name: str, meaning: str, unit: str, *spellings: str) -> Field:
    return Field(name, Kind.NUMBER, meaning, unit, maximum=_LARGEST, spellings=spellings)


def _size(name: str, meaning: str, unit: str) -> Field:
    return Field(name, Kind.NUMBER, meaning, unit, maximum=1e9, above_minimum=True)


# fmt: off
_GROUP = Field("group", Kind.TEXT, "A name for several at once, such as depots. Join several "
               "groups with +.", spellings=("type", "echelon", "tier", "segment", "family"))
_PRODUCT = _key("product", "A product or a group. All if blank.", "item", "sku", "article",
                "product family", "product group")
_PERIOD = _key("period", "Each period if blank.", "year", "month", "quarter", "week")
_MODE = _key("mode", "Such as road or rail. A blank is a mode of its own.", "transport mode")
_SITES = _key("site", "A site or a group. All if blank.", *_SITE)
_CAPACITY = _number("capacity", "The most that leaves it in a period, in the capacity unit.",
                    QUANTITY)
_FIXED_COST = _number("fixed_cost", "The cost of having it open.", PER_PERIOD)
_OPENING_COST = _number("opening_cost", "Paid once if a new site opens.", MONEY, "investment")
_FROM, _TO = ("origin", "source", "ship from"), ("destination", "ship to")

SITES = Table("sites", "Suppliers, plants and depots: today's and the candidates.", (
    id_field("The site's name or number.", *_SITE),
    _GROUP,
    *position_fields(required=False),
    Field("status", Kind.CHOICE, "Must it be open, must it be closed, or is that to decide?",
          choices=("open", "closed", "optional"), default="optional"),
    Field("existing", Kind.FLAG, "Whether it is open today. If blank, a site in the current "
          "flows is."),
    _FIXED_COST,
    _OPENING_COST,
    _number("closing_cost", "Paid once if an existing site closes.", MONEY),
    _CAPACITY,
    _number("min_throughput", "The least that leaves it in a period while open.", QUANTITY,
            "minimum throughput"),
    _number("storage_capacity", "The most stock that it holds, in the capacity unit.", QUANTITY),
    _number("handling_cost", "For each unit that leaves it.", PER_UNIT, "variable cost",
            "handling"),
    _number("co2_tonnes", "What the open site itself emits in a period.", "t CO2"),
), required=True, spellings=("facilities", "locations", "depots", "warehouses"), most_rows=5_000)

DEMAND = Table("demand", "What each customer takes of each product in each period.", (
    _key("customer", "A customer or a group, which is each of its members. All if blank.",
         "market", "store", "shop", "kunde"),
    _PRODUCT,
    _PERIOD,
    _number("demand", "What it takes in a period.", QUANTITY),
    _number("price", "What it pays.", PER_UNIT, "selling price", "unit price"),
    Field("min_share", Kind.SHARE, "The least share to deliver. If blank: all of it, or none "
          "where there is a shortage cost."),
    _number("shortage_cost", "For demand that is not delivered.", PER_UNIT, "penalty"),
), required=True, spellings=("forecast", "sales"), rows_inherit=True, most_rows=1_000_000,
    spread=Spread("customer", "period", ("demand",), undated="product"))

LANES = Table("lanes", "Where goods may travel, and at what cost. One row can price many lanes.", (
    _key("from", "A site, a customer that returns goods, or a group. All if blank.", *_FROM),
    _key("to", "A site, a customer or a group. All if blank.", *_TO),
    _MODE,
    _PRODUCT,
    _PERIOD,
    _number("cost_per_unit", "The three rates add up, and come from one row.", PER_UNIT,
            "rate", "freight", "transport cost"),
    _number("cost_per_unit_km", "A rate by distance.", f"{PER_UNIT} and km", "rate per km",
            "cost per km"),
    _number("cost_per_kg_km", "A rate by weight and distance.", f"{MONEY} per kg and km"),
    _size("typical_shipment_kg", "Adds the price of the rate card or the invoices at this weight. "
          "It comes from the same row as the rates.", "kg"),
    _number("distance_km", "Measured between the positions if blank.", "km"),
    Field("duty_rate", Kind.SHARE, "A share of the product's value.", maximum=10,
          spellings=("duty", "customs duty")),
    _number("co2_kg_per_unit_km", "Emitted on the way.", f"kg per {QUANTITY} and km"),
    _number("co2_kg_per_tonne_km", "Emitted on the way, by weight.", "kg per tonne and km"),
    Field("allowed", Kind.FLAG, "No shuts a lane that a more general row opens."),
    _number("capacity", "The most in a period, of all products together.", QUANTITY),
    _number("min_flow", "It carries nothing in a period, or at least this.", QUANTITY,
            "minimum load"),
    _number("fixed_charge", "Paid in each period in which the lane is used.", PER_PERIOD),
), required=True, rows_inherit=True,
    spellings=("transport", "freight", "routes", "rates", "transport rates", "transport costs",
               "freight rates", "freight costs", "shipping costs"),
    spread=Spread("from", "to", ("cost_per_unit", "distance_km")), most_rows=1_000_000)

CUSTOMERS = Table("customers", "Where the customers are, their groups and their service rules.", (
    id_field("The customer's name or number.", "customer", "market"),
    _GROUP,
    *position_fields(required=False),
    Field("single_source", Kind.CHOICE, "Yes: one site delivers everything in a period. Per "
          "product: one site for each product.", choices=SOURCING),
    _number("max_distance_km", "The longest delivery.", "km"),
), spellings=("markets",))

PRODUCTS = Table("products", "Each product's weight, volume and value, and what comes back.", (
    id_field("The product's name or number.", "product", "item", "sku", "article"),
    _GROUP,
    _size("weight_kg", "Of one unit.", "kg"),
    _size("volume_m3", "Of one unit.", "m3"),
    _number("value", "What duty is paid on.", PER_UNIT, "customs value"),
    _key("returns_as", "The product as which it comes back."),
    Field("return_rate", Kind.SHARE, "How much of what is delivered comes back.", maximum=1_000),
    Field("return_delay", Kind.WHOLE, "How much later it comes back. At once if blank.", "periods",
          maximum=10_000),
), spellings=("items", "articles"), most_rows=5_000)

SIZES = Table("sizes", "Sizes to choose from. A size's filled cells replace the site's own.", (
    _SITES,
    _key("size", "What the size is called.", "option", required=True),
    _CAPACITY,
    _FIXED_COST,
    _OPENING_COST,
), rows_inherit=True)

SUPPLY = Table("supply", "What each site may buy, which recipes it may run, and its resources.", (
    _SITES,
    _key("product", "A product or group that it buys. Any if the recipe and the resource are "
         "blank too.", "item", "sku", "article"),
    _key("recipe", "A recipe that it may run.", "process"),
    _key("resource", "A resource that it has, such as machine hours.", "machine"),
    _PERIOD,
    _number("capacity", "The most units, runs or hours in a period.", ""),
    _number("min_quantity", "The least in a period while the site is open.", ""),
    _number("cost_per_unit", "For each unit, run or hour.", MONEY, "production cost"),
    _number("co2_kg_per_unit", "For each unit, run or hour.", "kg CO2"),
), spellings=("production", "purchasing"), rows_inherit=True, most_rows=500_000)

RECIPES = Table("recipes", "What one run uses and makes. One that makes nothing is disposal.", (
    _key("recipe", "The recipe's name.", "process", required=True),
    _key("product", "A product that it uses or makes.", "item", "material", "component"),
    _key("resource", "Or a resource that it uses.", "machine"),
    _number("uses", "In one run.", "", "input", "consumes"),
    _number("makes", "In one run.", "", "output", "produces"),
), spellings=("bill of materials", "bom"))

STOCK = Table("stock", "Where stock may be held from one period to the next.", (
    _SITES,
    _PRODUCT,
    _PERIOD,
    _number("holding_cost", "On the stock at the end of each period.", PER_UNIT),
    _number("initial_stock", "Before the first period.", QUANTITY, "opening stock"),
    _number("min_stock", "At the end of a period.", QUANTITY),
    _number("max_stock", "At the end of a period.", QUANTITY),
), spellings=("inventory",), rows_inherit=True, most_rows=500_000)

LIMITS = Table("limits", "Rules over groups. A limit adds up everything that it names.", (
    Field("id", Kind.IDENTIFIER, "What the limit is called.", spellings=("name", "limit", "rule")),
    Field("measure", Kind.CHOICE, "Open sites among From; the flow on the matching lanes; that "
          "flow as a share of all flow into To; or as a share of those customers' demand.",
          required=True, choices=MEASURES),
    _key("from", "A site, a customer or a group. All if blank.", *_FROM),
    _key("to", "A site, a customer or a group. All if blank.", *_TO),
    _key("mode", "Every mode if blank."),
    _PRODUCT,
    _PERIOD,
    _number("within_km", "Counts only lanes no longer than this.", "km"),
    Field("min", Kind.SHARE, "A number, or a share such as 30%.", maximum=_LARGEST,
          spellings=("minimum", "at least")),
    Field("max", Kind.SHARE, "A number, or a share such as 30%.", maximum=_LARGEST,
          spellings=("maximum", "at most")),
), spellings=("rules", "constraints"), most_rows=2_000)

CURRENT_FLOWS = Table("current_flows", "Today's flows, which are priced as the baseline.", (
    _key("from", "A site, or a customer that returns goods.", *_FROM, required=True),
    _key("to", "A site or a customer.", *_TO, required=True),
    _MODE,
    _key("product", "Needed where there are several.", "item", "sku", "article"),
    _PERIOD,
    Field("quantity", Kind.NUMBER, "In a period. Rows for one lane add up.", QUANTITY,
          required=True, maximum=_LARGEST),
), spellings=("today", "baseline", "flows"), most_rows=1_000_000)

DESIGNS = Table("designs", "Other designs to stress beside the proposal: the sites each opens.", (
    _key("design", "The design's name.", "scenario", required=True),
    _key("site", "A site that it has open.", *_SITE, required=True),
    _key("size", "Chosen afresh in each scenario if blank."),
    _PERIOD,
))
# fmt: on

TABLES = (
    SITES, DEMAND, LANES, CUSTOMERS, PRODUCTS, SIZES, SUPPLY, RECIPES, STOCK, LIMITS,
    CURRENT_FLOWS, DESIGNS,
    dataclasses.replace(TARIFFS, spellings=("rate card",), by_name_only=True),
    TARIFF_ZONES, INVOICES, CROSSINGS,
)  # fmt: skip
