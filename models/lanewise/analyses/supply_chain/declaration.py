"""What supply chain design asks and answers."""

from lanewise.analyses.supply_chain.settings import ChainSettings
from lanewise.analyses.supply_chain.tables import PER_UNIT, TABLES
from lanewise.core.analysis import Analysis, Measure, Output, Sample
from lanewise.core.fields import MONEY, QUANTITY
from lanewise.methods.freight.declarations import FITTED_RATES

_PERIOD, _PRODUCT = Measure("period", "Period"), Measure("product", "Product")
_QUANTITY, _COST = Measure("quantity", "Quantity", QUANTITY), Measure("cost", "Cost", MONEY)
_LOSS = (
    Measure("extra_cost", "Extra cost and lost revenue", MONEY),
    Measure("undelivered", "No longer delivered", QUANTITY),
)

# fmt: off
ANALYSIS = Analysis(
    name="supply-chain",
    settings_type=ChainSettings,
    tables=TABLES,
    key_figures=(
        Measure("total_cost", "Cost over all periods", MONEY, headline=True, better="lower",
                baseline="baseline_cost"),
        Measure("profit", "Profit", MONEY, headline=True, better="higher"),
        Measure("open_sites", "Sites open at the end", headline=True),
        Measure("served_share", "Demand delivered", "%", headline=True, better="higher"),
        Measure("co2_tonnes", "CO2", "tonnes", headline=True, better="lower",
                baseline="baseline_co2_tonnes"),
        Measure("saving", "Saving against today", MONEY, better="higher"),
        Measure("revenue", "Revenue", MONEY, better="higher"),
        Measure("baseline_cost", "Cost of today's flows", MONEY),
        Measure("baseline_co2_tonnes", "CO2 of today's flows", "tonnes"),
        Measure("unallocated_cost", "Cost that reaches no customer", MONEY),
        Measure("lower_bound", "Lowest possible cost, less revenue", MONEY),
        Measure("gap", "At most this far from the best possible", "%", 2),
    ),
    outputs=(
        Output("sites", "Sites by period", (
            Measure("id", "Site"), _PERIOD, Measure("open", "Open"), Measure("size", "Size"),
            Measure("throughput", "Throughput"), Measure("capacity", "Capacity"),
            Measure("utilisation", "Used", "%", 0))),
        Output("flows", "Flows", (
            Measure("from", "From"), Measure("to", "To"), Measure("mode", "Mode"), _PRODUCT,
            _PERIOD, _QUANTITY, Measure("cost", "Freight", MONEY),
            Measure("distance_km", "Distance", "km", 0))),
        Output("supply", "Bought and made", (
            Measure("site", "Site"), _PRODUCT, Measure("recipe", "Recipe"),
            Measure("resource", "Resource"), _PERIOD, Measure("quantity", "Units, runs or hours"),
            _COST, Measure("capacity", "Capacity"))),
        Output("stock", "Closing stock", (Measure("site", "Site"), _PRODUCT, _PERIOD, _QUANTITY)),
        Output("costs", "Cost split", (
            Measure("cost_type", "Type"), Measure("baseline", "Today", MONEY),
            Measure("proposal", "Proposal", MONEY))),
        Output("cost_to_serve", "Cost to serve", (
            Measure("customer", "Customer"), _PRODUCT, Measure("demand", "Demand", QUANTITY),
            Measure("delivered", "Delivered", QUANTITY), _COST,
            Measure("cost_per_unit", "Cost", PER_UNIT, 2), Measure("revenue", "Revenue", MONEY))),
        Output("limits", "Limits", (
            Measure("id", "Limit"), _PERIOD, Measure("value", "Value"), Measure("min", "At least"),
            Measure("max", "At most"))),
        Output("limit_values", "What easing a limit is worth", (
            Measure("limit", "Limit"), _PERIOD, Measure("step", "Eased by"),
            Measure("saving", "Saves", MONEY, 2))),
        Output("lane_rows", "The lanes that each row prices", (
            Measure("row", "Row of the lanes table", decimals=0), Measure("from", "From"),
            Measure("to", "To"), Measure("mode", "Mode"), Measure("lanes", "Lanes priced"),
            Measure("used", "Of them used"), _QUANTITY)),
        FITTED_RATES,
        Output("carbon_curve", "Cost against CO2", (
            Measure("co2_tonnes", "CO2", "tonnes"), Measure("net_cost", "Cost less revenue", MONEY),
            Measure("sites", "Open at the end"), Measure("proven", "Proven"))),
        Output("site_loss", "Cost of losing a site", (Measure("lost", "Site"), *_LOSS)),
        Output("lane_loss", "Cost of losing a lane", (Measure("lost", "Lane"), *_LOSS)),
        Output("worst_regret", "Each design at its worst", (
            Measure("design", "Design"), Measure("regret", "Worst regret", MONEY),
            Measure("scenario", "Where"), Measure("fails", "Scenarios without a plan"))),
        Output("regret", "Designs by scenario", (
            Measure("design", "Design"), Measure("scenario", "Scenario"),
            Measure("net_cost", "Cost less revenue", MONEY), Measure("regret", "Regret", MONEY),
            Measure("outcome", "Outcome"))),
    ),
    samples=(
        Sample("demo", "Velora Drinks is an invented company, and so are its pallets and costs."),
        Sample("book", "The depot location case of H. P. Williams, Model Building in Mathematical "
               "Programming, with the savings from closing a depot entered as its fixed cost."),
    ),
    method="""
At every site, in every period, what is in stock, bought, made and received of a product equals
what is sent, used and kept. The plan chooses which sites are open and in which size, what is bought
and made where, and what travels on each lane, at the lowest cost less revenue. Later periods are
discounted. Goods arrive in the period in which they leave.

A row of a table may name one site, customer or product, a group, or nothing for all. Where rows
overlap, the most specific filled cell wins.

Today's flows are priced by the same rules. The cost to serve follows the goods at average cost,
with each site's fixed cost spread over what leaves it. The worth of easing a limit is found by
solving the flows again, with the sites, single sources and charged lanes as they were chosen.

A small case is solved as one optimisation model. A large one is first bounded by pricing each
customer's demand, which also shows which sites and lanes are worth considering.
""",
    source='A. M. Geoffrion and G. W. Graves, "Multicommodity Distribution System Design by '
    'Benders Decomposition" (1974); F. Barahona and R. Anbil, "The Volume Algorithm" (2000).',
    decision="open_sites",
    time_limit_seconds=60,
)
# fmt: on
