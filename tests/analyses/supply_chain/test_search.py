"""The model and the search against enumeration, against each other, and against `network`."""

import math

import numpy as np
import pandas as pd
import pytest

import lanewise
from benchmarks.supply_chain import invented_case
from lanewise import catalog
from lanewise.analyses.network.hand_over import for_supply_chain
from lanewise.analyses.supply_chain.problem import read_problem
from lanewise.analyses.supply_chain.search import flows, strategy
from lanewise.analyses.supply_chain.search.incumbent import Incumbent
from lanewise.analyses.supply_chain.search.matrix import Formulation
from lanewise.analyses.supply_chain.solving import best_plan, proposal
from lanewise.core.control import Control
from lanewise.intake.gather import gather
from lanewise.intake.prepare import prepare
from tests.analyses.supply_chain import enumeration


def checked(name, tables, settings):
    analysis = catalog.load(name)
    prepared = prepare(analysis, gather(analysis, list(tables.items())).with_settings(settings))
    assert not prepared.errors, prepared.errors
    return prepared.inputs


def searched_by_site(chain, monkeypatch):
    """The steps for large chains alone, without HiGHS to put them right afterwards."""
    monkeypatch.setattr(flows, "_FEW_COLUMNS", 0)
    monkeypatch.setattr(flows, "_FIRST_CANDIDATES", 1)
    monkeypatch.setattr(strategy, "SOLVED_WHOLE", 0)
    incumbent = Incumbent(Formulation(chain), 0.002)
    strategy._search_sites(incumbent, Control(600))
    return incumbent


def agree_with_enumeration(seed, monkeypatch):
    case = enumeration.invented(seed)
    inputs = checked("supply-chain", *enumeration.tables_and_settings(case))
    chain, expected = read_problem(inputs).chain, enumeration.optimum(case)
    stated = proposal(
        chain, inputs.with_settings(method="model").settings, Control(600), lambda _: None
    )
    for found in (stated, best_plan(chain, Control(600))):
        assert (found.net, found.bound) == pytest.approx((expected, expected), rel=2e-4, abs=1e-6)
    if expected < math.inf:
        by_site = searched_by_site(chain, monkeypatch)
        assert min(by_site.bound, by_site.net) <= expected + 1e-6 <= by_site.net + 2e-6


@pytest.mark.parametrize("seed", range(6))
def test_mixed_rules_agree_with_enumeration(seed, monkeypatch):
    agree_with_enumeration(seed, monkeypatch)


@pytest.mark.long
@pytest.mark.parametrize("variant", ["plants+returns", "single+limits+prices"])
def test_the_lagrangian_bound_is_valid_and_close(variant, monkeypatch):
    case = invented_case(3, variant, depots=4, customers=10, products=3)
    if "limits" in case[0]:
        case[0]["limits"] = case[0]["limits"].assign(max=[3, None], min=[None, 0.3])
    chain = read_problem(checked("supply-chain", *case)).chain
    optimum, by_site = best_plan(chain, Control(600)), searched_by_site(chain, monkeypatch)
    assert optimum.is_settled
    share = optimum.best.total_cost / 100
    assert optimum.net - 3 * share < by_site.bound <= optimum.net + 1e-6 * share
    assert optimum.bound - 1e-6 * share <= by_site.net < optimum.net + 2 * share


def test_the_search_ends_early():
    tables, settings = invented_case(3, "basic", depots=8, customers=22, products=6)
    result = lanewise.run("supply-chain", tables, **settings, good_enough=0.2, time_limit=600)
    assert result.status == "feasible"
    assert 1e-4 < result.kpis["gap"] <= 0.2


@pytest.mark.parametrize("seed", range(4))
def test_a_network_carried_over_costs_the_same(seed):
    random = np.random.default_rng(seed)

    def places(count, **columns):
        position = random.uniform((48, 7), (53, 13), (count, 2))
        ids = [f"Town {number}" for number in range(count)]
        return pd.DataFrame(position, columns=["latitude", "longitude"]).assign(id=ids, **columns)

    tables = {
        "customers": places(8, demand=random.integers(5, 30, 8), current_site="Town 0"),
        "sites": places(4, fixed_cost=random.integers(100, 900, 4), capacity=90, handling_cost=2,
                        opening_cost=300, closing_cost=200),
    }  # fmt: skip
    settings = {"cost_per_unit_km": 0.1, "single_source": seed < 2, "demand_growth": 0.1 * seed}
    settings |= [
        {"site_count": 3},
        {"service_distance_km": 300, "service_share": 0.7, "write_off_years": 2},
        {"co2_kg_per_unit_km": 0.1, "inbound_co2_kg_per_unit_km": 0.02, "carbon_price": 200},
        {"freight_change": 0.2},
    ][seed]
    if seed >= 2:
        tables["plants"] = places(
            2, cost_per_unit=[3, 5], output_limit=[None, 60 if seed == 3 else None]
        )
    network = lanewise.run("network", tables, **settings)
    study = for_supply_chain(checked("network", tables, settings), network)
    chain = lanewise.run("supply-chain", study.tables, **study.settings)
    assert chain.status == network.status == "optimal", chain.answer
    assert chain.kpis["total_cost"] == pytest.approx(network.kpis["total_cost"], rel=2e-4)
    if seed == 3:
        assert "today's flows" in study.left_behind[0]
    else:
        assert chain.kpis["baseline_cost"] == pytest.approx(network.kpis["baseline_cost"])
