"""Small cases on which each setting of the packaging comparison matters."""

from tests.analyses.moves import Case, Move

PACKS = "id,refillable,price\nbottle,yes,1.25\ncarton,no,0.26\npouch,no,0.4"
COST = "portfolio_cost"
CRATES = """id,refillable,price,fill,packs_per_truck,folded_share,return_rate,rent_per_trip
box,no,1.5,10,1000,,,
crate,yes,20,10,800,0.3,0.99,0.9"""

CASES = [
    # The cap makes the plan refill one segment, so that the figures of both packs count.
    Case(
        sample="book",
        settings={"frontier": False, "carbon_cap_tonnes": 8000},
        objective=COST,
        moves={
            "trips": Move(20, rises="extra_co2e_share"),
            "return_rate": Move(0.9, rises="extra_co2e_share"),
            "volume_litres": Move(40e6, falls="extra_cost_share"),
            "volume": Move(40e6, falls="extra_cost_share"),
            "volume_change": Move(-0.05, falls=COST),
            "deposit": Move(2, falls=COST),
            "distance_change": Move(0.1, rises=COST),
            "one_way_price_change": Move(0.1, rises=COST),
            "carbon_cap_tonnes": Move(7500, rises=COST),
            "compared_carrier": "box",
            "compared_channel": "via_dc",
            "uncertainty": 0.5,
            "frontier": True,
            "table_2_literally": Move(True, rises=COST),
            "wash_line_cost": Move(2e6, rises=COST),
            "wash_line_capacity_litres": Move(29e6, rises="lowest_cap_tonnes"),
            "wash_line_capacity": Move(29e6, rises="lowest_cap_tonnes"),
            "wash_energy_kwh": Move(0.07, rises="lowest_cap_tonnes"),
            "cycle_days": Move(30, rises="pool_size"),
            "start_up_cost": Move(1e6, rises="investment"),
            "return_trip_share": Move(0.6, rises=COST),
            "site_cost": Move(9e6, falls="extra_cost_share"),
            "filling_cost": Move(0.4, rises=COST),
            "energy_price": Move(0.4, rises=COST),
            "carbon_price": Move(100, rises=COST),
            "fee_per_kg": Move(1, rises=COST),
            "energy_co2e": Move(0.3, rises="lowest_cap_tonnes"),
            "truck_co2e": Move(1.1, rises="lowest_cap_tonnes"),
            "energy_points": 5,
            "truck_points": 30,
            "incinerated_share": Move(0.5, falls="lowest_cap_tonnes"),
        },
    ),
    Case(
        tables={"packs": PACKS},
        settings={"frontier": False},
        objective=COST,
        moves={"compared_packs": Move(("bottle", "pouch"), falls="extra_cost_share")},
    ),
    Case(
        tables={"packs": CRATES, "segments": "id,volume,distance_km\nA,500000,200\nB,100000,3000"},
        settings={"frontier": False, "truck_cost_per_km": 1.5, "start_up_cost": 20_000},
        objective=COST,
        moves={
            "count_in": "pieces",
            "truck_cost_per_km": Move(2, rises=COST),
            "peak_factor": Move(1.5, rises="pool_size"),
            "replacement_days": Move(60, rises="pool_size"),
            "discount_rate": Move(0.15, falls="net_present_value"),
            "horizon_years": Move(4, rises=COST),
            "residual_share": Move(0.5, falls=COST),
        },
    ),
    Case(
        tables={"packs": CRATES},
        settings={"frontier": False, "compared_packs": ("rented crate", "box")},
        moves={"rent_includes_return": Move(True, falls="extra_cost_share")},
    ),
]
