"""Small cases on which each setting of the MRRP analysis matters."""

from tests.analyses.moves import LAUNCHED, ROAD_SERVICE, Case, Move

# Without a lead time the model looks no further than the plan, so its objective is `plan_cost`.
AT_ONCE = {"production_lead_time": 0, "remanufacturing_lead_time": None}
SITES = "id,latitude,longitude,demand_share,returns_share\nBack,50,8,0.2,1\nOut,51,8,0.8,0"
PLAN = {**AT_ONCE, "plan_periods": 3, "transfer_cost_per_unit_km": 0.01, "production_setup_cost": 9}
# Where remanufacturing does not pay, every rule is a formula and so quick to price.
NO_RECOVERY = {**AT_ONCE, "plan_periods": 2, "remanufacturing_cost": 900}
TODAY = {
    "current_produce_up_to": 12,
    "current_remanufacture_up_to": 14,
    "current_dispose_above": 30,
}
HISTORY = (
    "period,item,demand\n2027-01-04,A,10\n2027-01-11,A,12\n2027-01-25,A,9\n2027-02-01,A,11\n"
    "2027-01-04,B,30\n2027-01-11,B,36\n2027-01-18,B,27\n2027-01-25,B,33\n2027-02-01,B,31"
)

CASES = [
    Case(
        sample="book",
        tables={"sites": SITES},
        settings=PLAN,
        objective="plan_cost",
        moves={
            "plan_periods": Move(4, rises="plan_cost"),
            "production_capacity": Move(1, rises="plan_cost"),
            "remanufacturing_capacity": Move(1, rises="plan_cost"),
            "production_setup_cost": Move(20, rises="plan_cost"),
            "remanufacturing_setup_cost": Move(5, rises="plan_cost"),
            "remanufacturing_yield": Move(0.9, rises="plan_cost"),
            "opening_stock": Move(2, falls="plan_cost"),
            "opening_returns": Move(2, falls="plan_cost"),
            "transfer_cost_per_unit_km": Move(1, falls="transferred"),
            "distances": "highways",
            "transfer_lead_time": Move(0, falls="plan_cost"),
        },
        tested_elsewhere=ROAD_SERVICE,
    ),
    Case(
        sample="book",
        settings={**AT_ONCE, **TODAY, "plan_periods": 2},
        moves={
            "returns_sd": Move(4, rises="relevant_cost"),
            "holding_cost_returns": Move(1, falls="relevant_cost"),
            "remanufacturing_cost": Move(10, falls="plan_cost"),
            "remanufacturing_lead_time": 1,
            "current_produce_up_to": Move(5, rises="current_cost"),
            "current_remanufacture_up_to": 20,
            "current_dispose_above": 15,
        },
    ),
    Case(
        sample="book",
        settings=NO_RECOVERY | {"curve_factor": "service_level"},
        moves={
            "demand_mean": Move(12, rises="plan_cost"),
            "demand_sd": Move(3, rises="relevant_cost"),
            "returns_mean": Move(9, rises="plan_cost"),
            "backorder_cost": Move(50, rises="relevant_cost"),
            "production_cost": Move(25, rises="plan_cost"),
            "disposal_cost": Move(4, rises="plan_cost"),
            "holding_cost_serviceables": Move(4, rises="relevant_cost"),
            "production_lead_time": Move(2, rises="relevant_cost"),
            "curve_factor": "demand_variability",
            "compare_lead_times": True,
        },
    ),
    Case(
        sample="book",
        settings={**AT_ONCE, "remanufacturing_lead_time": 2, "plan_periods": 2},
        moves={"remanufacturing_lead_time_sd": Move(1, rises="advised_cost")},
    ),
    Case(
        tables={"history": HISTORY},
        settings=NO_RECOVERY | {"shown_item": "A"},
        moves={
            "period_length": Move("day", falls="demand_mean"),
            "history_gaps": Move("unknown", rises="demand_mean"),
            "shown_item": "B",
        },
    ),
    Case(
        tables={"history": LAUNCHED},
        settings=NO_RECOVERY | {"period_length": "week"},
        moves={
            "history_rows": Move("orders", rises="relevant_cost"),
            "before_first_sale": Move("zero", falls="demand_mean"),
            "demand_distribution": "gamma",
            "trend_and_season": Move(False, falls="plan_cost"),
        },
    ),
    Case(
        tables={"items": "id,stock_on_hand\nA,3\nB,5"},
        settings=NO_RECOVERY | {"period_length": "week", "curve_factor": "service_level"},
        moves={
            "holding_rate": Move(0.2, rises="to_produce"),
            "service_target": Move(0.5, falls="to_produce"),
            "return_share": Move(0.5, rises="returns_mean"),
            "compared_items": 1,
        },
    ),
    Case(
        tables={"history": LAUNCHED},
        settings=NO_RECOVERY | {"return_share": 0.5, "curve_factor": "service_level"},
        moves={"return_lag": Move(14, falls="returns_mean")},
    ),
]
