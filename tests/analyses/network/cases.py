"""Three towns on a line, with a plant in the north. North and South open, and Middle does not."""

from tests.analyses.moves import ROAD_SERVICE, Case, Move

TABLES = {
    "customers": "id,latitude,longitude,demand\nn,54,10,30\nm,51.5,10,10\ns,48,10,20",
    "sites": "id,latitude,longitude,opening_cost\nNorth,53.9,10,90\nMiddle,51.4,10,90\n"
    "South,48.1,10,90",
    "plants": "id,latitude,longitude\nP,54.5,10",
}
SETTINGS = {
    "fixed_cost": 5000,
    "inbound_cost_per_unit_km": 0.1,
    "co2_kg_per_unit_km": 1,
    "service_distance_km": 100,
}


def dearer(value):
    return Move(value, rises="total_cost")


CASES = [
    Case(
        tables=TABLES,
        settings=SETTINGS,
        objective="total_cost",
        moves={
            "site_count": dearer(1),
            "demand_growth": dearer(0.2),
            "freight_change": dearer(0.2),
            "max_distance_km": Move(100, rises="total_cost", falls="longest_distance_km"),
            "min_sites": Move(3, rises="open_sites"),
            "max_sites": Move(1, falls="open_sites"),
            "fixed_cost": dearer(6000),
            "capacity": dearer(35),
            "min_throughput": dearer(25),
            "force_open": dearer(["Middle"]),
            "force_closed": dearer(["North"]),
            "service_distance_km": Move(400, rises="share_near"),
            "service_share": Move(0.9, rises="share_near"),
            "cost_per_unit_km": dearer(1.2),
            "inbound_cost_per_unit_km": dearer(0.2),
            "detour_factor": dearer(1.4),
            "distances": "highways",
            "handling_cost": dearer(2),
            "safety_stock_cost": dearer(100),
            "write_off_years": Move(3, falls="total_cost"),
            "co2_kg_per_unit_km": Move(2, rises="co2_tonnes"),
            "inbound_co2_kg_per_unit_km": Move(0.5, falls="co2_tonnes"),
            "carbon_price": dearer(10),
            "site_count_curve": True,
            "carbon_curve": True,
            "next_best": True,
            "site_loss": True,
            "compare_bounds": True,
        },
        tested_elsewhere=ROAD_SERVICE,
    ),
    Case(
        tables=TABLES
        | {
            "tariffs": "weight_to_kg,distance_to_km,price_per_shipment\n"
            "100,200,20\n100,1000,50\n1000,200,60\n1000,1000,150"
        },
        settings={"typical_shipment_kg": 100, "inbound_shipment_kg": 500, "kg_per_unit": 100},
        moves={
            "typical_shipment_kg": dearer(50),
            "inbound_shipment_kg": Move(1000, falls="total_cost"),
            "kg_per_unit": dearer(200),
            "surcharge": dearer(0.1),
        },
    ),
    # No listed site stands at a customer's door.
    Case(tables=TABLES, moves={"customer_places": Move(True, falls="total_cost")}),
    # The near plant cannot make everything, and North cannot hold both n and m.
    Case(
        tables=TABLES | {"plants": "id,latitude,longitude,output_limit\nP,54.5,10,15\nQ,47,10,"},
        settings=SETTINGS | {"capacity": 35},
        objective="total_cost",
        moves={"single_source": Move(False, falls="total_cost")},
    ),
]
