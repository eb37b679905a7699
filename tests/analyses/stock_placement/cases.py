"""A cheap, slow part that goes into a dear product by two paths."""

from tests.analyses.moves import Case, Move

TABLES = {
    "stages": "id,lead_time,added_cost,demand_mean,demand_sd\n"
    "part,6,2,,\nleft,1,5,,\nright,2,5,,\nproduct,2,80,30,8",
    "links": "from,to\npart,left\npart,right\nleft,product\nright,product",
}

CASES = [
    Case(
        tables=TABLES,
        objective="total_cost",
        moves={
            "promised_time": Move(2, falls="total_cost"),
            "service_target": Move(0.99, rises="total_cost"),
            "holding_rate": Move(0.3, rises="total_cost"),
            "safety_factor": Move(1, falls="total_cost"),
            "promise_curve": False,
        },
    )
]
