"""Which sites to open, and who serves whom."""

from lanewise.analyses.network.settings import NetworkSettings
from lanewise.analyses.network.tables import TABLES, YEARLY
from lanewise.core.analysis import Analysis, Measure, Output, Sample
from lanewise.core.fields import QUANTITY
from lanewise.methods.freight.declarations import FITTED_RATES

_CO2 = "t a year"
_COST = Measure("total_cost", "Total cost", YEARLY, 0)
_NETWORK = Measure("sites", "Sites")
_GAP = Measure("gap", "At most above the best", "%", 2)

METHOD = """
The plan is the cheapest set of open sites, with the customers that each serves, that keeps every
limit you set. Its cost adds up fixed costs, deliveries, supply from plants, handling, safety stock,
opening and closing, and carbon, as far as you gave them. Today's network is priced in the same way.

A search puts a price on serving each customer, which lets every site be judged on its own. That
gives good plans and a **proven lower bound** on the cost of any plan. The optimisation model then
starts from the best plan, and settles the sites and lanes that the bound does not rule out.

- All figures are for one year, and all products share one load unit.
- Without a distance, a lane is as long as the crow flies, times the detour factor, unless
  Distances is set to the built-in highways or to a road service.
- Freight is in proportion to quantity. A rate card, or rates fitted to invoices, price each lane at
  its typical shipment's weight.
- A split customer gets the same product mix from each site.
- Safety stock cost grows with the square root of a site's throughput.
- Without candidate sites, they are chosen among the customers' places.
"""

# fmt: off
ANALYSIS = Analysis(
    name="network",
    settings_type=NetworkSettings,
    tables=TABLES,
    key_figures=(
        Measure("total_cost", "Total cost", YEARLY, None, True, "lower", "baseline_cost"),
        Measure("open_sites", "Open sites", headline=True, baseline="baseline_sites"),
        Measure("mean_distance_km", "Mean distance", "km", None, True, "lower",
                "baseline_distance_km"),
        Measure("share_near", "Demand served nearby", "%", None, True, "higher",
                "baseline_share_near"),
        Measure("co2_tonnes", "CO2", _CO2, None, True, "lower", "baseline_co2_tonnes"),
        Measure("customers_moved", "Customers moved", headline=True),
        Measure("lower_bound", "No plan costs less than", YEARLY, headline=True),
        Measure("gap", "At most above the best possible", "%", better="lower"),
        Measure("longest_distance_km", "Longest delivery", "km", better="lower"),
        Measure("saving", "Saving", YEARLY, better="higher"),
        Measure("site_names", "Sites"),
        Measure("sites_opened", "Sites opened"),
        Measure("sites_closed", "Sites closed"),
        Measure("baseline_cost", "Today's cost", YEARLY),
        Measure("baseline_sites", "Today's sites"),
        Measure("baseline_distance_km", "Today's mean distance", "km"),
        Measure("baseline_share_near", "Today's demand served nearby", "%"),
        Measure("baseline_co2_tonnes", "Today's CO2", _CO2),
    ),
    outputs=(
        Output("sites", "Sites", (
            Measure("id", "Site"), Measure("name", "Name"), Measure("open", "Open"),
            Measure("change", "Change"), Measure("size", "Size"),
            Measure("customers", "Customers"), Measure("throughput", "Throughput", QUANTITY),
            Measure("baseline_throughput", "Today", QUANTITY),
            Measure("capacity", "Capacity", QUANTITY), Measure("utilisation", "Used", "%", 0),
            Measure("fixed_cost", "Fixed cost", YEARLY),
            Measure("delivery_cost", "Deliveries", YEARLY),
        )),
        Output("flows", "Who serves whom", (
            Measure("customer", "Customer"), Measure("site", "Site"),
            Measure("site_name", "Name of the site"),
            Measure("current_site", "Today's site"), Measure("share", "Share", "%", 0),
            Measure("quantity", "Quantity", QUANTITY), Measure("distance_km", "Distance", "km"),
            Measure("cost", "Cost", YEARLY),
        )),
        Output("costs", "Costs", (
            Measure("cost_type", "Cost"), Measure("baseline", "Today", YEARLY),
            Measure("proposal", "Proposal", YEARLY), Measure("saving", "Saving", YEARLY),
        )),
        Output("inbound", "Supply", (
            Measure("plant", "Plant"), Measure("site", "Site"),
            Measure("site_name", "Name of the site"), Measure("product", "Product"),
            Measure("quantity", "Quantity", QUANTITY), Measure("cost", "Cost", YEARLY),
        )),
        Output("distance_bands", "Demand by distance", (
            Measure("band", "Distance"), Measure("baseline", "Today", "%"),
            Measure("proposal", "Proposal", "%"),
        )),
        Output("site_counts", "Number of sites", (
            Measure("site_count", "Number"), _COST, _GAP,
            Measure("mean_distance_km", "Mean distance", "km"), _NETWORK,
        )),
        Output("carbon_curve", "Cost against CO2", (
            Measure("co2_tonnes", "CO2", _CO2), Measure("cost", "Cost without carbon", YEARLY, 0),
            Measure("site_count", "Number"), _NETWORK,
        )),
        Output("next_best", "Next-best networks", (
            Measure("rank", "Rank"), Measure("difference", "Difference"), _COST,
            Measure("extra_cost", "Extra cost", YEARLY, 0), _GAP, _NETWORK,
        )),
        Output("site_loss", "Losing a site", (
            Measure("name", "Site lost"), Measure("extra_cost", "Extra cost", YEARLY, 0),
            Measure("shortfall", "Capacity short", QUANTITY), Measure("note", "Note"),
        )),
        Output("bounds", "Lower bounds", (
            Measure("bound", "Bound"), Measure("value", "Value", YEARLY),
            Measure("below_plan", "Below the plan", "%", 3),
        )),
        FITTED_RATES,
    ),
    samples=(
        Sample("demo", "Velora Drinks is an invented company; the cities are real, the figures "
               "are invented."),
        Sample("book", "An invented case of the paper's generalised assignment model: four "
               "agents and seven tasks."),
    ),
    revision=2,
    method=METHOD,
    source="A. Klose and A. Drexl, Combinatorial Optimisation Problems of the Assignment Type "
    "and a Partitioning Approach.",
    decision="site_names",
)
# fmt: on
