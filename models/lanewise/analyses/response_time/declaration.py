"""What the response-time valuation takes and gives."""

from lanewise.analyses.response_time.settings import ResponseTimeSettings
from lanewise.analyses.response_time.tables import ITEMS, OFFERS, PURCHASE_ORDERS, SOURCES
from lanewise.core.analysis import Analysis, Measure, Output, Sample
from lanewise.core.fields import MONEY, QUANTITY
from lanewise.methods.inventory.history import FIT_MEASURES, history_table
from lanewise.methods.inventory.replay import replay_outputs

YEARLY = f"{MONEY} a year"

_METHOD = """
An item's yearly cost is purchase, ordering, cycle stock, stock on the way, safety stock and
shortages, plus any carbon charge. The last three stock costs grow with lead time, and the
**value of a week** is the slope of the yearly cost at today's lead time. Larger changes are
priced as the difference of two yearly costs, never as slope times weeks.

"Same service" has two meanings. Keeping the **safety factor** lets shortages fall as lead time
falls. Keeping the **service target** sets the factor anew, and gives a lower value.

An offer's landed cost is (price × exchange rate + freight) × (1 + duty). Each offer gets its own
economic order quantity, within its minimum, its multiple and the months of cover, and its own
safety stock for the same target. Credit lowers its cost, and switching raises it. An
optimisation model then picks one source per item within capacities, share limits, the stock budget
and the carbon cap. What a limit costs is the saving when it alone is lifted.

With a **history**, each item is classed as smooth, erratic, intermittent or lumpy, and gets a
normal, gamma or negative binomial distribution. Stock is sized on the forecast's error. The
**replay** fits on the first two thirds of the history, and runs the rules on the last third.

**Assumptions.** Without a history, weekly demands are independent and normal. Shortages are
delivered late and not lost, and orders do not overtake each other.
"""

_ITEM, _LEAD_TIME = Measure("item", "Item"), Measure("lead_time_weeks", "Lead time", "weeks", 1)
_ANNUAL_COST = Measure("annual_cost", "Cost", YEARLY, 0)
_DEMAND = Measure("weekly_demand", "Weekly demand", QUANTITY)
_QUANTITY = Measure("order_quantity", "Order quantity", QUANTITY)
_COVER = Measure("cover_months", "An order lasts", "months", 1)


# fmt: off
ANALYSIS = Analysis(
    name="response-time",
    settings_type=ResponseTimeSettings,
    tables=(ITEMS, SOURCES, OFFERS, history_table(), PURCHASE_ORDERS),
    key_figures=(
        Measure("value_per_week", "A week is worth", YEARLY, headline=True),
        Measure("annual_cost", "Cost today", YEARLY, 0, headline=True, better="lower"),
        Measure("sourcing_saving", "Best sourcing saves", YEARLY, headline=True, better="higher"),
        Measure("reset_saving", "Resetting safety stock saves", YEARLY, headline=True),
        Measure("payback_years", "Project pays back in", "years", 1, headline=True, better="lower"),
        Measure("reorder_point", "Reorder point", QUANTITY, headline=True),
        Measure("safety_factor", "Safety factor", decimals=2),
        Measure("project_saving", "Lead-time project saves", YEARLY, better="higher"),
        Measure("plan_cost", "Cost with best sourcing", YEARLY, 0, better="lower",
                baseline="annual_cost"),
        Measure("items_moved", "Items that change source or mode"),
        Measure("split_saving", "Two sources save a further", YEARLY, better="higher"),
        Measure("replayed_service", "Service in the replay", "%", 1, better="higher"),
        Measure("stock_value", "Money in stock", MONEY, 0, headline=True, better="lower"),
        Measure("co2e_tonnes", "CO2e a year with best sourcing", "tonnes", better="lower"),
    ),
    outputs=(
        Output("items", "Items by the value of a week", (
            _ITEM, Measure("value_per_week", "A week is worth", YEARLY), _ANNUAL_COST, _DEMAND,
            _LEAD_TIME, Measure("safety_factor", "Safety factor", decimals=2),
            Measure("reorder_point", "Reorder point", QUANTITY), _QUANTITY,
            Measure("best_safety_factor", "Cheapest safety factor", decimals=2),
            Measure("reset_saving", "Resetting it saves", YEARLY),
            Measure("best_source", "Best source"),
            Measure("sourcing_saving", "It saves", YEARLY),
        )),
        Output("options", "Sources compared", (
            _ITEM, Measure("option", "Source"), Measure("chosen", "Chosen"),
            Measure("unit_cost", "Landed cost", f"{MONEY} per unit", 3), _LEAD_TIME, _ANNUAL_COST,
            Measure("saving", "Saving", YEARLY, 0),
            Measure("reorder_point", "Reorder point", QUANTITY), _QUANTITY, _COVER,
            Measure("break_even_unit_cost", "Break-even landed cost", f"{MONEY} per unit", 3),
            Measure("break_even_lead_time_weeks", "Break-even lead time", "weeks", 2),
            Measure("matching_lead_time_weeks", "Today's source matches it at", "weeks", 2),
        )),
        Output("ruled_out", "Offers whose order would last too long", (
            _ITEM, Measure("option", "Source"), _QUANTITY, _COVER, _ANNUAL_COST,
            Measure("saving", "Saving", YEARLY, 0),
        )),
        Output("splits", "A slow and a fast source together", (
            _ITEM, Measure("slow_source", "Standing order with"),
            Measure("slow_share", "Its share", "%", 0),
            Measure("slow_quantity", "Its quantity", QUANTITY, 0),
            Measure("weeks_between", "Every", "weeks", 1), Measure("fast_source", "Topped up from"),
            Measure("fast_quantity", "Top-up quantity", QUANTITY, 0), _ANNUAL_COST,
            Measure("single_source", "Cheapest single source"),
            Measure("saving", "Saving on that", YEARLY, 0),
        )),
        Output("sources", "Volume by source", (
            Measure("source", "Source"), Measure("items", "Items"),
            Measure("volume_today", "Today", f"{QUANTITY} a year", 0),
            Measure("volume", "Best sourcing", f"{QUANTITY} a year", 0),
            Measure("share", "Share", "%", 1), _LEAD_TIME,
        )),
        Output("limits", "What each limit costs", (
            Measure("limit", "Limit"), Measure("allowed", "Allowed"), Measure("used", "Used"),
            Measure("unit", "Unit"), Measure("cost", "Lifting it saves", YEARLY, 0),
        )),
        Output("fit", "Demand fitted from the history", (
            _ITEM, _DEMAND, Measure("weekly_demand_sd", "Standard deviation", QUANTITY),
            *FIT_MEASURES,
        )),
        *replay_outputs(YEARLY, "Deliveries in time"),
        Output("lead_times", "Lead times fitted from purchase orders", (
            _ITEM, Measure("source", "Source"), _LEAD_TIME,
            Measure("lead_time_sd_weeks", "Standard deviation", "weeks", 1),
            Measure("orders", "Orders"),
        )),
    ),
    samples=(
        Sample("demo", "Cooler parts of Velora Drinks, an invented company; all figures are "
               "invented."),
        Sample("book", "Blackburn's Springfield case. The holding rate, the selling weeks and "
               "Mexico's price are inferred from the paper's results."),
    ),
    revision=3,
    method=_METHOD,
    source='Blackburn, "Valuing Time in Make-to-stock Manufacturing"',
    decision="items_moved",
)
# fmt: on
