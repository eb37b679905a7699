"""The tables and settings with which an analysis takes a rate card or invoices."""

from typing import Any

from lanewise.core.analysis import Measure, Output
from lanewise.core.fields import MONEY, Field, Kind, Table
from lanewise.core.settings import setting

ORIGIN_SPELLINGS = ("origin port", "origin zone")
FREIGHT_SPELLINGS = ("freight", "freight spend", "transport cost", "shipping cost")


def _name(name: str, meaning: str, *spellings: str) -> Field:
    return Field(name, Kind.IDENTIFIER, meaning, spellings=spellings)


def _number(name: str, meaning: str, unit: str, *spellings: str) -> Field:
    return Field(name, Kind.NUMBER, meaning, unit, spellings=spellings)


# fmt: off
TARIFFS = Table("tariffs", "A carrier's rate card, as a list or a grid. A blank band or name means "
                "any.", (
    _number("weight_from_kg", "The band's lowest weight.", "kg", "min weight"),
    _number("weight_to_kg", "The band's highest weight.", "kg", "max weight"),
    _number("distance_from_km", "The band's shortest distance.", "km", "min distance"),
    _number("distance_to_km", "The band's longest distance.", "km", "max distance"),
    _number("price_per_kg", "The rate by weight.", f"{MONEY} per kg", "rate"),
    _number("price_per_shipment", "A flat price, added to that.", MONEY, "price", "flat price"),
    _number("minimum_charge", "The least that a shipment costs.", MONEY, "minimum cost", "minimum"),
    Field("surcharge", Kind.SHARE, "Fuel, toll and the like, on top.", maximum=10,
          spellings=("fuel surcharge",)),
    _name("carrier", "Whose price it is."),
    _name("origin", "The warehouse or port that it applies from.", *ORIGIN_SPELLINGS, "warehouse"),
    _name("service", "The service or mode that it applies to.", "service level", "mode"),
    _name("customer", "The one customer that it applies to."),
    _name("zone", "The zone that it applies to: one of the tariff zones, or a country or region."),
    _number("price_per_100_kg", "The rate by weight, where it is quoted so.",
            f"{MONEY} per 100 kg"),
), spellings=("freight rates", "rates", "rate card"), is_rate_card=True)

TARIFF_ZONES = Table("tariff_zones", "Which destinations lie in which zone of the rate card. The "
                     "narrowest row that fits applies.", (
    Field("zone", Kind.IDENTIFIER, "As on the rate card.", required=True),
    _name("origin", "The site that it holds from. Any if blank.", "warehouse", "site", "from"),
    _name("destination", "A customer or site.", "customer", "to"),
    Field("postcodes", Kind.TEXT, 'First characters or ranges: "10-19, 21, SW".',
          spellings=("postcode", "zip", "plz", "postal code")),
    Field("region", Kind.TEXT, "As the destinations spell it."),
    Field("country", Kind.TEXT, "As the destinations spell it."),
), spellings=("freight zones",), by_name_only=True)

INVOICES = Table("invoices", "Freight paid, a row per shipment. Without a rate card, rates are "
                 "fitted to it.", (
    Field("weight_kg", Kind.NUMBER, "The shipment's weight.", "kg", required=True, patchy=True,
          spellings=("weight",)),
    Field("distance_km", Kind.NUMBER, "How far it went.", "km", required=True, patchy=True),
    Field("freight_cost", Kind.NUMBER, "What was invoiced, surcharges included.", MONEY,
          required=True, patchy=True, minimum=-1e15,
          spellings=(*FREIGHT_SPELLINGS, "cost", "amount", "invoiced")),
    _name("service", "The service or mode. Each gets rates of its own.", "mode"),
), spellings=("freight invoices", "freight bills"), most_rows=1_000_000, by_name_only=True)

FITTED_RATES = Output("fitted_rates", "Rates from invoices", (
    Measure("service", "Service"), Measure("weight_kg", "Shipment", "kg"),
    Measure("distance_km", "Distance", "km"), Measure("price", "Price", MONEY, 2),
))
# fmt: on


def surcharge_setting(group: str) -> Any:
    """Call it `surcharge`, so that it fills the rate card's blanks."""
    return setting(
        None, "Fuel surcharge", "On top of the rate card's prices, where the card states none.",
        kind=Kind.SHARE, maximum=10, group=group, unset="none",
    )  # fmt: skip


def typical_shipment_setting(group: str) -> Any:
    """Call it `typical_shipment_kg`, so that it fills the blanks of a field of that name."""
    return setting(
        None, "Typical shipment", "The weight at which the rate card or the invoices price a lane.",
        unit="kg", above_minimum=True, maximum=1e9, group=group,
    )  # fmt: skip
