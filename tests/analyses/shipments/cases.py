"""Six lines: one repeated, one net, one in pallets, and one without any quantity."""

from tests.analyses.moves import ROAD_SERVICE, Case, Move

PLACES = "id,latitude,longitude\nnorth,54,10\nsouth,48,10"
TABLES = {
    "shipments": """customer,warehouse,plant,weight_kg,net_weight_kg,pallets
north,north,P,900,,1
north,north,P,900,,1
south,north,P,,300,1
south,north,P,,,1
south,north,P,400,,
north,north,P,,,""",
    "customers": PLACES,
    "warehouses": "id,latitude,longitude,fixed_cost\nnorth,54,10,120\nsouth,48,10,120",
    "plants": "id,latitude,longitude\nP,51,10",
}
SETTINGS = {"cost_per_tonne_km": 1, "co2_kg_per_tonne_km": 0.1}


def dearer(value):
    return Move(value, rises="baseline_cost")


CASES = [
    Case(
        tables=TABLES,
        settings=SETTINGS,
        moves={
            "freight_change": dearer(0.1),
            "distances": "highways",
            "detour_factor": dearer(1.5),
            "inbound_cost_per_tonne_km": dearer(0.1),
            "repair_seeds": 1,
            "gross_factor": Move(1.2, rises="weight_kg"),
            "project_missing": Move(False, falls="weight_kg"),
            "drop_all_repeats": Move(True, falls="lines_kept"),
            "most_kg_per_pallet": 500,
            "months_covered": Move(6, falls="baseline_cost"),
            "cost_per_tonne_km": dearer(2),
            "co2_kg_per_tonne_km": Move(0.2, rises="co2_tonnes"),
        },
        tested_elsewhere=ROAD_SERVICE,
    ),
    Case(tables=TABLES | {"tariffs": "price_per_kg\n0.5"}, moves={"surcharge": dearer(0.1)}),
    # The lines hold 2,800 kg, which is within half of the total and not within 5%.
    Case(
        tables=TABLES | {"control_totals": "warehouse,weight_kg\nnorth,5000"},
        settings=SETTINGS | {"project_missing": False, "repair_seeds": 1},
        moves={"tolerance": 0.5, "site_count": 1},
    ),
]
