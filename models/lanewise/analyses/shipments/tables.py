"""The input tables of the shipment baseline."""

from lanewise.core.fields import (
    LARGEST_NUMBER,
    MONEY,
    Field,
    Kind,
    Table,
    id_field,
    position_fields,
)
from lanewise.geo.declarations import CROSSINGS
from lanewise.methods.freight.declarations import (
    FREIGHT_SPELLINGS,
    ORIGIN_SPELLINGS,
    TARIFF_ZONES,
    TARIFFS,
)


def _name(name: str, meaning: str, *spellings: str) -> Field:
    return Field(name, Kind.IDENTIFIER, meaning, spellings=spellings)


def _number(name: str, meaning: str, unit: str, *spellings: str) -> Field:
    return Field(name, Kind.NUMBER, meaning, unit, spellings=spellings)


def _recorded(name: str, meaning: str, unit: str, *spellings: str) -> Field:
    """A figure of the export. The repair deals with blanks, remarks and negative values."""
    return Field(
        name, Kind.NUMBER, meaning, unit, patchy=True, minimum=-LARGEST_NUMBER, spellings=spellings
    )


_WAREHOUSE = ("site", "ship from")
_ARTICLE = ("item", "item description")
_SERVICE = ("service level",)

# fmt: off
SHIPMENTS = Table("shipments", "A row per order line. Any cell may be blank.", (
    Field("reference", Kind.TEXT, "The order or line number. It tells a repeated row from a "
          "second, equal order.",
          spellings=("line id", "id", "order id", "order no", "order number", "shipment id")),
    Field("date", Kind.DATE, "When it was shipped.", patchy=True,
          spellings=("ship date", "shipping date", "shipment date", "delivery date",
                     "order date")),
    _name("country", "The customer's country, or any region."),
    _name("customer", "Who received it."),
    _name("warehouse", "Where it was sent from.", *_WAREHOUSE),
    _name("plant", "Where it was made, or the port where it landed.", "manufacturing site"),
    _name("article", "What it was.", *_ARTICLE),
    _recorded("units", "How many of the article.", "", "quantity", "unit quantity",
              "line item quantity"),
    _recorded("pallets", "How many pallets.", ""),
    _recorded("weight_kg", "The line's weight.", "kg", "weight"),
    Field("weight_basis", Kind.CHOICE, "Whether that weight includes packaging. Gross if blank.",
          choices=("gross", "net"), patchy=True, spellings=("gross net", "weight type")),
    _recorded("net_weight_kg", "The weight without packaging.", "kg"),
    _recorded("freight_cost", "What was invoiced for its delivery.", MONEY, *FREIGHT_SPELLINGS),
    _name("carrier", "Who carried it."),
    _name("origin", "Its origin in the tariff, if that is not the warehouse.", *ORIGIN_SPELLINGS),
    _name("service", "The carrier's service.", *_SERVICE),
), required=True, spellings=("orders", "order list", "order lines", "deliveries", "lines"),
    most_rows=5_000_000)

ARTICLES = Table("articles", "Weight and plant of each article.", (
    id_field("As in the shipments.", *_ARTICLE),
    _number("net_kg", "One unit, without packaging.", "kg", "weight", "unit weight", "net weight"),
    _name("plant", "Where it is made."),
), spellings=("products", "items"), most_rows=1_000_000)

PACKAGING = Table("packaging", "Gross weight over net weight, by country.", (
    Field("country", Kind.IDENTIFIER, "As in the shipments.", required=True),
    Field("gross_factor", Kind.NUMBER, "1.1 adds a tenth.", required=True, minimum=1, maximum=100,
          spellings=("factor",)),
), unique=("country",))

CUSTOMERS = Table("customers", "Where the customers are.", (
    id_field("As in the shipments."),
    *position_fields(required=False),
    Field("customer_class", Kind.TEXT, "Missing weights are drawn from the same class.",
          spellings=("class", "segment", "type")),
    Field("locked", Kind.FLAG, "It must stay with today's warehouse or plant.", default=False),
), most_rows=500_000)

WAREHOUSES = Table("warehouses", "Today's warehouses, and candidates.", (
    id_field("As in the shipments.", *_WAREHOUSE),
    *position_fields(required=False),
    _number("fixed_cost", "The cost of having it open.", f"{MONEY} a year"),
    _number("handling_cost", "By weight.", f"{MONEY} per kg"),
    _number("cost_per_unit", "Handling, by the number of articles.", MONEY, "cost unit"),
    Field("capacity_kg", Kind.NUMBER, "The most it handles in a year.", "kg", period="year"),
    Field("status", Kind.CHOICE, "Must it be open, must it be closed, or is that to decide?",
          choices=("open", "closed", "optional"), default="optional"),
    Field("serves", Kind.TEXT, "The countries it may serve, joined by +. All if blank."),
), spellings=("sites", "depots", "wh costs"), most_rows=2_000)

PLANTS = Table("plants", "Where the plants and ports are.", (
    id_field("As in the shipments."),
    *position_fields(required=False),
), most_rows=2_000)

CONTROL_TOTALS = Table("control_totals", "What the accounts report for the same period.", (
    _name("country", "Blank for all countries."),
    _name("warehouse", "Blank for all warehouses.", *_WAREHOUSE),
    _number("weight_kg", "Gross weight shipped.", "kg", "weight"),
    _number("freight_cost", "Spent on delivery.", MONEY, *FREIGHT_SPELLINGS),
), unique=("country", "warehouse"), spellings=("controls", "totals"), most_rows=1_000)
# fmt: on

TABLES = (
    SHIPMENTS,
    ARTICLES,
    PACKAGING,
    CUSTOMERS,
    WAREHOUSES,
    PLANTS,
    TARIFFS,
    CONTROL_TOTALS,
    CROSSINGS,
    TARIFF_ZONES,
)
