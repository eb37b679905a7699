"""What the shipment baseline asks and answers."""

from dataclasses import dataclass

from lanewise.analyses.shipments.tables import TABLES
from lanewise.core.analysis import Analysis, Measure, Output, Sample
from lanewise.core.fields import MONEY, Kind
from lanewise.core.settings import Settings, Slider, setting
from lanewise.geo.declarations import (
    Source,
    distances_setting,
    refresh_roads_setting,
    road_service_setting,
)
from lanewise.methods.freight.declarations import surcharge_setting


# fmt: off
@dataclass(frozen=True)
class ShipmentSettings(Settings):
    freight_change: float = setting(
        0.0, "Change in freight rates", "Applies to delivery and inbound transport.",
        kind=Kind.SHARE, minimum=-0.95, maximum=10, slider=Slider(-0.5, 1, 0.05))
    detour_factor: float = setting(
        1.25, "Road against straight line", "Road distance over great-circle distance.",
        minimum=1, maximum=5, slider=Slider(1, 1.8, 0.05))
    inbound_cost_per_tonne_km: float = setting(
        0.0, "Inbound rate", "Full trucks from plant to warehouse.",
        unit=f"{MONEY} per tonne-km", maximum=1e6, slider=Slider(0, 0.3, 0.01))
    tolerance: float = setting(
        0.05, "Allowed deviation", "How far the model may be from a control total.",
        kind=Kind.SHARE, slider=Slider(0, 0.25, 0.01))
    repair_seeds: int = setting(
        0, "Repairs to test", "Draws the missing weights this many times, plans the network for "
        "each, and counts how often each site opens.", maximum=100, slider=Slider(0, 20, 1))

    gross_factor: float = setting(
        1.0, "Gross over net weight", "For countries that the packaging table does not list.",
        minimum=1, maximum=100, group="Repair")
    project_missing: bool = setting(
        True, "Estimate lines without any quantity", "Otherwise they are set aside. Switch it "
        "off if their weight is already counted on other lines.", group="Repair")
    drop_all_repeats: bool = setting(
        False, "Drop repeats that have no reference", "Equal rows with a reference are always "
        "dropped; without one they may be separate orders.", group="Repair")
    most_kg_per_pallet: float = setting(
        1500.0, "Heaviest plausible pallet", "Heavier lines are flagged, and not used to "
        "estimate others.", unit="kg", minimum=1, maximum=1e6, group="Repair")

    months_covered: float = setting(
        12.0, "Months that the lines cover", "Fixed costs are charged for this long, and the "
        "network plan is scaled to a year.", minimum=0.01, maximum=600, group="Costs")
    distances: Source = distances_setting("Costs")
    road_service: str = road_service_setting("Costs")
    refresh_roads: bool = refresh_roads_setting("Costs")
    cost_per_tonne_km: float | None = setting(
        None, "Delivery rate without a tariff", "Prices shipments that no tariff covers.",
        unit=f"{MONEY} per tonne-km", maximum=1e6, group="Costs")
    surcharge: float | None = surcharge_setting("Costs")
    co2_kg_per_tonne_km: float | None = setting(
        None, "Carbon of transport", "For delivery and inbound transport alike.",
        unit="kg CO2 per tonne-km", maximum=100, group="Costs")
    site_count: int | None = setting(
        None, "Sites in the network plan", "Exactly so many.",
        minimum=1, maximum=2_000, group="Network plan", unset="best number")
# fmt: on


_WEIGHT = Measure("weight_kg", "Weight", "kg", 0)

# fmt: off
ANALYSIS = Analysis(
    name="shipments",
    settings_type=ShipmentSettings,
    tables=TABLES,
    key_figures=(
        Measure("baseline_cost", "Today's cost", MONEY, headline=True, better="lower"),
        Measure("weight_kg", "Weight shipped", "kg", headline=True),
        Measure("recorded_share", "Weight on record", "%", headline=True, better="higher"),
        Measure("shipments", "Shipments", headline=True),
        Measure("recorded_weight_kg", "Gross weight on record", "kg"),
        Measure("unpriced_weight_kg", "Weight without a price", "kg", better="lower"),
        Measure("lines_read", "Lines read"),
        Measure("lines_kept", "Lines kept"),
        Measure("lines_rejected", "Lines set aside", better="lower"),
        Measure("tariff_error", "Typical miss of the tariff against invoices", "%", better="lower"),
        Measure("co2_tonnes", "Transport CO2", "t", better="lower"),
    ),
    outputs=(
        Output("weight_by_rule", "Where the weight comes from", (
            Measure("country", "Country"), Measure("rule", "Rule"), Measure("lines", "Lines"),
            _WEIGHT)),
        Output("control_totals", "Against the accounts", (
            Measure("scope", "Scope"), Measure("measure", "Of"),
            Measure("reported", "Reported", "", 0), Measure("modelled", "Modelled", "", 0),
            Measure("deviation", "Deviation", "%", 1), Measure("within", "Within tolerance"))),
        Output("checks", "Data checks", (Measure("check", "Check"), Measure("lines", "Lines"))),
        Output("completeness", "Filled cells", (
            Measure("country", "Country"), Measure("field", "Field"),
            Measure("filled_share", "Filled", "%", 1))),
        Output("changes", "Change log", (
            Measure("row", "Row", "", 0), Measure("field", "Field"), Measure("rule", "Rule"),
            Measure("recorded_kg", "Recorded", "kg", 1), Measure("gross_kg", "Used", "kg", 1),
            Measure("value", "Filled in"))),
        Output("rejected", "Lines set aside", (
            Measure("row", "Row", "", 0), Measure("reason", "Reason"), _WEIGHT)),
        Output("warehouses", "Cost by warehouse", (
            Measure("id", "Warehouse"), _WEIGHT,
            *(Measure(name, name.capitalize(), MONEY, 0)
              for name in ("inbound", "fixed", "handling", "delivery")))),
        Output("flows", "Today's flows", (
            Measure("warehouse", "Warehouse"), Measure("customer", "Customer"),
            Measure("shipments", "Shipments"), _WEIGHT, Measure("distance_km", "Distance", "km", 0),
            Measure("delivery", "Delivery", MONEY, 0),
            Measure("unpriced_kg", "Without a price", "kg", 0))),
        Output("fitted_tariff", "Tariff from invoices", (
            Measure("weight_from_kg", "From", "kg"), Measure("weight_to_kg", "To", "kg"),
            Measure("distance_from_km", "From", "km"), Measure("distance_to_km", "To", "km"),
            Measure("price_per_kg", "Price", f"{MONEY} per kg", 3),
            Measure("shipments", "Invoiced shipments"))),
        Output("carriers", "Everything with one carrier", (
            Measure("carrier", "Carrier"), Measure("covered_share", "Weight it can price", "%", 1),
            Measure("cost", "Its price", MONEY, 0), Measure("today", "The same today", MONEY, 0))),
        Output("site_openings", "How often each site opens", (
            Measure("id", "Site"), Measure("open_share", "Opens in", "%", 0),
            Measure("repairs", "Repairs tested"))),
    ),
    samples=(
        Sample("demo", "Velora Drinks is an invented company. Its order lines were generated, "
               "then damaged on purpose."),
        Sample("book", "Six invented lines that show the five repair rules. The paper prints no "
               "data."),
    ),
    method="""
Each line gets its gross weight from the first rule that applies:

1. the recorded gross weight;
2. the recorded net weight, times the country's packaging factor;
3. units times the article's weight, times that factor;
4. pallets times the weight per pallet of similar lines;
5. a random draw from recorded lines of the same country and customer class, scaled to meet the
   control total where there is one.

Recorded values are never overwritten, and every change is logged. Lines of one day from one
warehouse to one customer form a shipment, which is priced by weight and distance. Without a tariff,
one is fitted to the invoiced freight. Today's cost is inbound transport, fixed cost, handling and
delivery. Weight that cannot be priced is named in the answer.

For network planning, each customer's shipments are priced again from every other warehouse, so
savings are measured against this model and not against the accounts.
""",
    source='A. Bauer, "The Practice of Distribution Network Planning: Coping with Shortcomings in '
    'Import Data Quality". It gives the workflow; the formulas and thresholds are ours.',
    time_limit_seconds=120,
    revision=2,
)
# fmt: on
