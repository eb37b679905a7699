"""What the MRRP analysis takes and gives."""

from lanewise.analyses.mrrp.settings import MrrpSettings
from lanewise.analyses.mrrp.tables import FORECAST, HISTORY, ITEMS, SITE_STOCK, SITES
from lanewise.core.analysis import Analysis, Measure, Output, Sample
from lanewise.core.fields import MONEY, QUANTITY
from lanewise.geo.declarations import CROSSINGS
from lanewise.methods.inventory.history import FIT_MEASURES
from lanewise.methods.inventory.replay import replay_outputs

PER_PERIOD = f"{MONEY} a period"

_METHOD = """
Three levels steer each item. **Produce** when stock, open orders and returns together fall below
the first. **Remanufacture** returns until stock and open orders reach the second. **Scrap** the
returns that lift everything above the third.

With stock on hand in the item list, the **order list** nets stock, open orders and the forecast
against those levels, and rounds to lots and whole units.

MRP with recovery (MRRP) sets the levels by formula. The basic rule (I) uses one safety stock. The
second allows for chance surpluses of returns. The third also remanufactures early, because a
waiting return costs money too. The **relevant cost** is what the levels can change: holding,
backorders, and the value lost by scrapping a return and making a new unit instead.

With equal lead times and normal demand, costs and the optimum are calculated exactly. Otherwise
no optimum is known: the rules are simulated on the same random demand, and compared with the best
three-level rule that a search finds.

The **period plan** is an optimisation model of all items, which share each site's capacity. It
takes the forecast as certain, and keeps the safety stock of items whose stock is known. Where there
are capacities, set-ups or transfers, its first period is the order list.

With a **history**, each item gets a normal, gamma or negative binomial distribution, and stock is
sized on the forecast's error. The **replay** fits on the first two thirds, and runs on the last.

**Assumptions.** Demand and returns are independent, also from period to period. Shortages are
delivered late, not lost. Open orders without a date arrive evenly over their lead time.
"""

_NAMES = (Measure("item", "Item"), Measure("site", "Site"))
_LEVELS = (
    Measure("produce_up_to", "Produce up to", decimals=1),
    Measure("remanufacture_up_to", "Remanufacture up to", decimals=1),
    Measure("dispose_above", "Scrap above", decimals=1),
)
_COST = Measure("relevant_cost", "Relevant cost", PER_PERIOD, 2)
_MARGIN = Measure("cost_margin", "± (95% sure)", decimals=2)
_EXCESS = (
    Measure("excess", "Extra cost", "%", 2),
    Measure("excess_margin", "± on extra cost", "%", 2),
)

# fmt: off
ANALYSIS = Analysis(
    name="mrrp",
    settings_type=MrrpSettings,
    tables=(HISTORY, ITEMS, FORECAST, SITES, CROSSINGS, SITE_STOCK),
    key_figures=(
        Measure("to_produce", "Produce now", QUANTITY, headline=True),
        Measure("to_remanufacture", "Remanufacture now", QUANTITY, headline=True),
        Measure("to_dispose", "Scrap now", QUANTITY, headline=True),
        Measure("items_short", "Items that run short", headline=True, better="lower"),
        Measure("advised_rule", "Rule to use", headline=True),
        Measure("advised_cost", "Its relevant cost", PER_PERIOD, headline=True, better="lower",
                baseline="current_cost"),
        Measure("relevant_cost", "Optimum or benchmark", PER_PERIOD, headline=True, better="lower"),
        Measure("current_cost", "Today's levels cost", PER_PERIOD, headline=True),
        Measure("money_at_stake", "At stake", PER_PERIOD, headline=True),
        Measure("plan_cost", "Period plan costs", MONEY, 0, better="lower"),
        Measure("transferred", "Returns transferred in the plan", QUANTITY),
        Measure("replayed_service", "Service in the replay", "%", 1, better="higher"),
        Measure("demand_mean", "Average demand", f"{QUANTITY} a period"),
        Measure("returns_mean", "Returns", f"{QUANTITY} a period"),
    ),
    outputs=(
        Output("orders", "Release now", (
            *_NAMES, Measure("produce", "Produce"), Measure("remanufacture", "Remanufacture"),
            Measure("dispose", "Scrap"), Measure("stock_on_hand", "Stock"),
            Measure("returns_on_hand", "Returns on hand"), Measure("open_orders", "Open orders"),
            Measure("safety_stock", "Safety stock", decimals=1),
            Measure("value", "Order value", MONEY, 0),
        ), leads=True),
        Output("shortages", "What will run short", (
            *_NAMES, Measure("first_period", "From"), Measure("periods", "Periods"),
            Measure("most_short", "Most backorders", QUANTITY, 1), Measure("reason", "Why"),
        ), leads=True),
        Output("items", "Levels to enter, by money at stake", (
            *_NAMES, Measure("money_at_stake", "At stake", PER_PERIOD, 2),
            Measure("rule", "Rule"), *_LEVELS,
            Measure("production_safety_stock", "Safety stock, production", decimals=1),
            Measure("remanufacturing_safety_stock", "Safety stock, remanufacturing", decimals=1),
            Measure("advised_cost", "Its relevant cost", PER_PERIOD, 2),
            Measure("current_cost", "Today's levels cost", PER_PERIOD, 2),
            Measure("best_setting", "Best MRRP setting"),
            Measure("return_share", "Share that comes back", "%", 0),
            Measure("return_lag", "After", "periods"),
        )),
        Output("policies", "Rules compared", (
            *_NAMES, Measure("rule", "Rule"), *_LEVELS, _COST, _MARGIN, *_EXCESS,
            Measure("total_cost", "Total cost", PER_PERIOD, 2),
            Measure("orders_counted", "Remanufacturing orders counted"),
        )),
        Output("buffers", "Safety stock or safety lead time", (
            Measure("rule", "Buffer"), Measure("safety_lead_time", "Safety lead time", "periods"),
            *_LEVELS, _COST, _MARGIN, *_EXCESS,
        )),
        Output("mrrp_table", "Time-phased MRRP table", (
            *_NAMES, Measure("period", "Period"),
            *(Measure(name, label, decimals=1) for name, label in (
                ("demand", "Demand"), ("receipts", "Receipts"), ("stock", "Stock"),
                ("backorders", "Backorders"), ("produce", "Produce"),
                ("remanufacture", "Remanufacture"), ("returns", "Returns"),
                ("received", "Transfers in"), ("sent", "Transfers out"), ("dispose", "Scrap"),
                ("returns_stock", "Returns on hand"),
            )),
            Measure("cost", "Cost", MONEY, 0),
        )),
        Output("transfers", "Transfers of returns", (
            Measure("period", "Period"), _NAMES[0], Measure("from", "From"), Measure("to", "To"),
            Measure("quantity", "Returns", QUANTITY, 1),
            Measure("distance_km", "Distance", "km", 0), Measure("cost", "Cost", MONEY, 0),
        )),
        Output("curve", "Cost curves", (
            Measure("factor", "Factor"), Measure("value", "At", "%", 1),
            Measure("relevant_cost", "Optimal cost", PER_PERIOD, 2),
            Measure("mrrp_1", "Extra cost, one safety stock", "%", 2),
            Measure("mrrp_2", "Extra cost, allowing for surplus", "%", 2),
            Measure("mrrp_3", "Extra cost, remanufacturing early", "%", 2), *_LEVELS,
        )),
        Output("lead_times", "Cost by remanufacturing lead time", (
            Measure("remanufacturing_lead_time", "Lead time", "periods"), Measure("rule", "Rule"),
            _COST, _MARGIN,
        )),
        Output("fit", "Fitted from the history", (
            *_NAMES, Measure("demand_mean", "Demand"), Measure("demand_sd", "Swing in demand"),
            Measure("returns_mean", "Returns"), Measure("returns_sd", "Swing in returns"),
            *FIT_MEASURES,
        )),
        *replay_outputs(PER_PERIOD, "Periods without backorders"),
    ),
    samples=(
        Sample("demo", "Cooling units of Velora Drinks, an invented company; all figures are "
               "invented."),
        Sample("range", "Six cooler parts of Velora Drinks, an invented company, with an invented "
               "year of history."),
        Sample("book", "Gotzel and Inderfurth's base case, reconstructed from their results."),
    ),
    revision=3,
    method=_METHOD,
    source='Gotzel and Inderfurth, "Performance of MRP in Product Recovery Systems with Demand, '
    'Return and Leadtime Uncertainties"',
    decision="advised_rule",
    time_limit_seconds=90,
)
# fmt: on
