"""A plant, a depot worth opening and two towns, over two periods."""

from tests.analyses.moves import ROAD_SERVICE, Case, Move

TABLES = {
    "sites": "id,latitude,longitude,status,fixed_cost,capacity\n"
    "Plant,52,8,open,,\nSouth,48.5,10,optional,20,15\nEast,52,13,optional,5000,",
    "customers": "id,latitude,longitude\nA,48,11\nB,49,9",
    "products": "id,weight_kg\ntiles,100",
    "demand": "customer,period,demand\nA,1,10\nB,1,2\nA,2,10\nB,2,10",
    "lanes": "from,to,mode,cost_per_unit_km,co2_kg_per_unit_km\n"
    "Plant,South,road,0.01,\nPlant,South,rail,0.02,0.001\nPlant,East,road,0.01,\n,A,,,\n,B,,,",
    "supply": "site,period,cost_per_unit\nPlant,1,1\nPlant,2,3",
    "stock": "site\nPlant",
}
RATES = {"cost_per_unit_km": 0.1, "co2_kg_per_unit_km": 0.1, "holding_cost": 1}


def dearer(value):
    return Move(value, rises="total_cost")


CASES = [
    Case(
        tables=TABLES,
        settings=RATES,
        objective="total_cost",
        moves={
            "demand_growth": dearer(0.1),
            "freight_change": dearer(0.1),
            "carbon_price": Move(500, rises="total_cost", falls="co2_tonnes"),
            "discount_rate": Move(0.1, falls="total_cost"),
            "periods": ("2", "1"),
            "capacity_unit": dearer("kg"),
            "single_source": dearer("yes"),
            "max_distance_km": 300,
            "carbon_cap_tonnes": Move(1, rises="total_cost", falls="co2_tonnes"),
            "force_open": dearer(("East",)),
            "force_closed": dearer(("South",)),
            "shortage_cost": Move(20, falls="served_share"),
            "holding_cost": dearer(1.5),
            "cost_per_unit_km": dearer(0.2),
            "cost_per_kg_km": dearer(0.001),
            "co2_kg_per_unit_km": Move(0.2, rises="co2_tonnes"),
            "co2_kg_per_tonne_km": Move(0.2, rises="co2_tonnes"),
            "detour_factor": dearer(1.5),
            "distances": "highways",
            "carbon_curve": True,
            "site_loss": True,
            "lane_loss": True,
            "regret": True,
        },
        tested_elsewhere={
            **ROAD_SERVICE,
            "demand_is_order_lines": "tests/analyses/supply_chain/test_reading.py::"
            "test_order_lines_are_added_up_on_request_at_their_average_price",
            "good_enough": "tests/analyses/supply_chain/test_search.py::test_the_search_ends_early",
        },
    ),
    Case(
        tables=TABLES,
        settings={**RATES, "regret": True, "demand_swing": 0, "freight_swing": 0},
        moves={"demand_swing": 0.1, "freight_swing": 0.1},
    ),
    Case(
        tables={**TABLES, "tariffs": "price_per_kg,minimum_charge\n0.1,50"},
        settings={"typical_shipment_kg": 200},
        moves={"typical_shipment_kg": Move(400, falls="total_cost"), "surcharge": dearer(0.1)},
    ),
]
