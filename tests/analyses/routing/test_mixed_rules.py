"""Seeded cases that mix the rules, from the tables to the answer, against `enumeration`."""

import pytest

import lanewise
from tests.analyses.routing import enumeration

SEEDS = (0, 2, 3, 9, 11)  # between them, pairs, days, all limits and all rules of time


def driven_price(case, result):
    """What the enumeration's own rules make of the answer's routes and departures."""
    total, itinerary = 0, result.tables["itinerary"]
    assert not result.tables["routes"].duplicated(["vehicle", "day"]).any()
    for route in result.tables["routes"].itertuples():
        vehicle = next(vehicle for vehicle in case.vehicles if vehicle.id == route.vehicle)
        own = itinerary[(itinerary["route"] == route.route) & (itinerary["position"] > 0)]
        order = own["stop"][own["kind"] != "end"].tolist()
        assert enumeration.is_allowed(case, vehicle, route.day, order)
        total += enumeration.price(case, vehicle, order, route.departure)
    return total


@pytest.mark.parametrize("seed", SEEDS)
def test_the_plan_holds_and_is_called_optimal_only_where_it_is(seed):
    case = enumeration.mixed(seed)
    tables, settings = enumeration.inputs_of(case)
    best = enumeration.optimum(case)
    result = lanewise.run("routing", tables, time_limit=300, iteration_limit=30, **settings)
    found = result.kpis["total_cost"] + (result.kpis["late_cost"] or 0)
    assert found == pytest.approx(driven_price(case, result))
    is_best = (result.kpis["unserved"], found) == pytest.approx(best, rel=1e-4)
    assert is_best or result.status == "feasible"
    assert (result.kpis["lower_bound"] or 0) <= best[1] + 1e-6

    plain = lanewise.run("routing", tables, time_limit=300, method="model", **settings)
    if plain.status == "invalid":
        assert "The plain model cannot hold" in plain.answer
        assert case.has_rush or case.has_breaks or case.late_price
    else:
        assert (result.status, plain.status, is_best) == ("optimal", "optimal", True)
        assert driven_price(case, plain) == pytest.approx(best[1], rel=1e-4)
