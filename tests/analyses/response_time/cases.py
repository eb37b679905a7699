"""Small cases on which each setting of the response-time valuation matters."""

from tests.analyses.moves import LAUNCHED, Case, Move

MARKET = {
    "items": "id,source,weekly_demand,unit_cost,co2e_kg_per_unit\n"
    "A,Home,100,40,2\nB,Home,200,22,2\nC,Home,300,15,2",
    "offers": "item,source,unit_price,lead_time_weeks,co2e_kg_per_unit\n"
    "A,Far,34,10,6\nB,Far,19,10,6\nC,Far,13,10,6",
}
HISTORY = "period,demand\n2027-01-04,10\n2027-01-11,12\n2027-01-25,9\n2027-02-01,11"

CASES = [
    Case(
        tables=MARKET,
        settings={"max_share": 0.9},
        objective="plan_cost",
        moves={
            "offer_price_change": Move(0.02, rises="plan_cost"),
            "offer_extra_weeks": Move(2, rises="plan_cost"),
            "stock_budget": Move(110_000, rises="plan_cost"),
            "max_share": Move(0.6, rises="plan_cost"),
            "carbon_cap_tonnes": Move(100, rises="plan_cost"),
            "carbon_price": Move(50, rises="plan_cost"),
        },
    ),
    Case(
        settings={"order_quantity": 2000, "order_cost": 200, "project_investment": 5000},
        moves={
            "holding_rate": Move(0.3, rises="value_per_week"),
            "lead_time_weeks": Move(6, rises="annual_cost"),
            "weekly_demand_sd": Move(150, rises="annual_cost"),
            "service_target": Move(0.999, rises="safety_factor"),
            "shortage_cost": Move(10, rises="annual_cost"),
            "weekly_demand": Move(600, rises="reorder_point"),
            "weeks_per_year": Move(48, falls="annual_cost"),
            "unit_cost": Move(20, rises="value_per_week"),
            "order_cost": Move(300, rises="annual_cost"),
            "order_quantity": Move(1000, rises="safety_factor"),
            "pipeline_value_share": Move(0.5, falls="value_per_week"),
            "lead_time_sd_weeks": Move(1, rises="reorder_point"),
            "service_measure": Move("cycle", rises="safety_factor"),
            "same_service": "service_target",
            "safety_factor": Move(3, rises="reorder_point"),
            "project_weeks_saved": Move(2, rises="project_saving"),
            "project_investment": Move(9000, rises="payback_years"),
            "project_other_gains": Move(100, falls="payback_years"),
        },
    ),
    Case(tables={"history": HISTORY}, moves={"history_gaps": Move("unknown", rises="annual_cost")}),
    Case(
        tables={"history": LAUNCHED},
        moves={
            "history_rows": Move("orders", rises="reorder_point"),
            "before_first_sale": Move("zero", falls="annual_cost"),
            "demand_distribution": "gamma",
            "trend_and_season": Move(False, falls="annual_cost"),
        },
    ),
    Case(
        tables={"offers": "source,unit_price,lead_time_weeks,payment_terms\nFar,12,5,60"},
        settings={"order_cost": 900, "switching_cost": 300},
        moves={
            "max_cover_months": Move(1, rises="plan_cost"),
            "switching_cost": Move(900, rises="plan_cost"),
            "switching_years": Move(1, rises="plan_cost"),
            "interest_rate": Move(0.05, rises="plan_cost"),
        },
    ),
]
