"""What a planner sees: today against the proposal, reasons, further questions and bad input."""

import pandas as pd
import pytest

import lanewise
from lanewise.analyses.network import edits
from lanewise.analyses.network.problem import build
from lanewise.analyses.network.settings import NetworkSettings
from lanewise.display.exhibit import exhibits_of
from lanewise.methods.forcing import after_click

FURTHER = {"site_count_curve": True, "carbon_curve": True, "next_best": True, "site_loss": True}


def tables(**site_columns):
    """North and South, 10 km from their own customer and 100 km from the other's."""
    customers = {"id": ["n", "s"], "demand": [30, 10], "current_site": ["South", "South"]}
    lanes = {
        "site": ["North", "North", "South", "South"],
        "customer": ["n", "s", "n", "s"],
        "distance_km": [10, 100, 100, 10],
    }
    sites = {"id": ["North", "South"], "fixed_cost": [500, 400], **site_columns}
    given = {"customers": customers, "sites": sites, "lanes": lanes}
    return {name: pd.DataFrame(columns) for name, columns in given.items()}


def run(given=None, **settings):
    return lanewise.run("network", given or tables(), time_limit=120, **settings)


def towns(**columns):
    places = {"latitude": [53.55, 53.08, 48.14, 48.37], "longitude": [9.99, 8.81, 11.58, 10.9]}
    return {"customers": pd.DataFrame({"id": list("abcd"), **places, **columns})}


def test_today_and_the_proposal_are_priced_alike():
    """Today is 400 + 3,000 + 100; opening North as well gives 900 + 300 + 100."""
    result = run(service_distance_km=50, co2_kg_per_unit_km=2)
    expected = {
        "baseline_cost": 3500, "total_cost": 1300, "saving": 2200, "sites_opened": 1,
        "sites_closed": 0, "customers_moved": 1, "baseline_share_near": 0.25, "share_near": 1,
        "baseline_co2_tonnes": 6.2, "co2_tonnes": 0.8, "mean_distance_km": 10,
    }  # fmt: skip
    assert {name: result.kpis[name] for name in expected} == pytest.approx(expected)
    assert list(result.tables["costs"]["saving"]) == [-500, 2700]
    bands = result.tables["distance_bands"]
    assert (bands["baseline"].iloc[0], bands["proposal"].iloc[0]) == (0.25, 1)


def test_growth_and_freight_change_both_networks():
    """Twice the demand at half as much again triples the freight."""
    kpis = run(demand_growth=1, freight_change=0.5).kpis
    assert (kpis["total_cost"], kpis["baseline_cost"]) == pytest.approx((2100, 9700))


def test_a_cost_comes_before_a_rate_and_a_rate_before_a_distance():
    """Each lane is priced by the most specific figure that it has."""
    given = tables()
    given["lanes"] = given["lanes"].assign(
        cost=[7, None, None, None], cost_per_unit=[9, None, 9, 2]
    )
    assert list(run(given, site_count=2).tables["flows"]["cost"]) == [7, 20]


def test_lanes_may_be_a_matrix():
    """A column per customer gives the same plan as a row per lane."""
    matrix = pd.DataFrame({"site": ["North", "South"], "n": [300, 3000], "s": [1000, 100]})
    assert run(tables() | {"lanes": matrix}).kpis["total_cost"] == 1300


def test_a_split_lane_pays_its_whole_charge():
    """North holds 20 of n's 30, so both lanes to n are paid: 900 + 200 + 1,000 + 100 + 3 × 50."""
    given = tables(capacity=[20, 100])
    given["lanes"]["fixed_charge"] = 50
    assert run(given, single_source=False).kpis["total_cost"] == pytest.approx(2350)
    given["lanes"]["fixed_charge"] = [1400, 50, 50, 50]
    assert run(given, single_source=False).kpis["total_cost"] == pytest.approx(3600)


def test_a_locked_customer_stays():
    """With n locked to South, North no longer pays."""
    given = tables()
    given["customers"]["locked_site"] = ["South", None]
    assert run(given).kpis["total_cost"] == 3500


def test_bin_packing_is_a_special_case():
    """These items fill three bins of 10 exactly, where first-fit decreasing needs four."""
    items = pd.DataFrame({"demand": [5, 5, 4, 4, 3, 3, 3, 3], "latitude": 50, "longitude": 8})
    result = run({"customers": items}, capacity=10, fixed_cost=1, cost_per_unit_km=0)
    assert (result.status, result.kpis["total_cost"]) == ("optimal", 3)


def test_new_sites_are_named_after_their_towns():
    """Without candidates, the larger customer of each pair gets the site."""
    result = run(towns(demand=[9, 1, 9, 1]), site_count=2)
    assert list(result.tables["sites"]["name"]) == ["Hamburg (DE)", "Munich (Bavaria, DE)"]


def test_customers_alone_get_an_answer_and_its_assumptions():
    """Neither demand nor any setting is needed, even for one row."""
    result = run(towns())
    assert result.kpis["open_sites"] == result.settings["site_count"] == 3
    assert any("Assumed 3 sites" in warning for warning in result.warnings)
    alone = run({"customers": towns()["customers"].head(1)}, **FURTHER)
    assert (alone.status, alone.kpis["total_cost"]) == ("optimal", 0)


def test_no_bound_is_claimed_for_a_choice_of_places(monkeypatch):
    """A bound over some of the places would not hold for all of them."""
    monkeypatch.setattr(build, "MOST_PAIRS", 15)
    result = run(towns(demand=[1, 2, 3, 4]), site_count=1)
    assert (result.status, result.kpis["lower_bound"]) == ("feasible", None)


@pytest.mark.parametrize(
    ("site_columns", "settings", "reason"),
    [
        ({"capacity": 35}, {"site_count": 1}, "1 site holds at most 35 units; demand is 40. Add 5"),
        ({"capacity": 25}, {}, "n takes 30 units, and the largest site that reaches it holds 25"),
        ({}, {"max_distance_km": 5}, "The smallest distance that reaches everyone is 10 km"),
        ({}, {"site_count": 3}, "only 2 can open"),
        ({"status": "open"}, {"max_sites": 1}, "2 sites must be open"),
        ({"status": "closed"}, {}, "Every site is closed"),
        ({"min_throughput": 25}, {"site_count": 2}, "at least 50 units; demand is only 40"),
        ({}, {"service_distance_km": 5, "service_share": 0.5}, "a service distance of 10 km"),
        ({}, {"site_count": 1, "max_distance_km": 50}, "2 sites or a longest delivery of 100 km"),
        ({}, {"site_count": 1, "service_distance_km": 50, "service_share": 0.9}, "or 75% of"),
        ({"min_throughput": 15}, {"site_count": 2}, "throughput of 10 units or split deliveries"),
    ],
)
def test_an_impossible_case_gets_its_reason(site_columns, settings, reason):
    """The answer has the numbers and a value that would work, and no cost."""
    result = run(tables(**site_columns), **settings)
    assert (result.status, result.kpis) == ("infeasible", {})
    assert reason in result.answer


def test_plants_that_make_too_little_are_named():
    """Two plants of 2 cannot supply a demand of 8."""
    plants = pd.DataFrame({"latitude": [50, 51], "longitude": 9, "capacity": 2})
    result = run(towns(demand=2) | {"plants": plants})
    assert "The plants make at most 4 units; demand is 8" in result.answer


def test_losing_a_site():
    """Without North, n travels 90 km further; without South, North lacks room for 5."""
    rows = run(tables(capacity=[35, 100]), site_loss=True).tables["site_loss"].set_index("site")
    assert rows.loc["North", "extra_cost"] == pytest.approx(2700)
    assert rows.loc["South", "shortfall"] == 5


def test_cost_against_co2():
    """North alone is cheapest at 2,300 and 1.3 t; both sites cost 3,400 and emit 0.4 t."""
    result = run(tables(fixed_cost=[1000, 2000]), carbon_curve=True, co2_kg_per_unit_km=1)
    curve = result.tables["carbon_curve"][["cost", "co2_tonnes"]]
    assert curve.to_numpy().ravel() == pytest.approx([2300, 1.3, 3400, 0.4])


def test_a_baseline_that_cannot_be_priced_is_left_out():
    """A missing lane to today's site gives a warning, not a cheap baseline."""
    given = tables()
    result = run(given | {"lanes": given["lanes"].drop(2)})
    assert result.kpis["baseline_cost"] is None
    assert any("no lane from today's site to n" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("settings", "column"),
    [
        ({"force_open": ["East"]}, "force_open"),
        ({"force_open": ["North"], "force_closed": ["North"]}, "force_closed"),
        ({"min_sites": 2, "max_sites": 1}, "min_sites"),
        ({"service_share": 0.9}, "service_distance_km"),
    ],
)
def test_settings_that_clash_are_named(settings, column):
    """Bad settings are bad input, not an impossible plan."""
    assert [error.column for error in run(**settings).errors] == [column]


def test_a_lane_without_a_price_is_named():
    """The finding gives the row in the planner's file."""
    given = tables()
    given["lanes"]["distance_km"] = [10, None, 100, 10]
    assert [(error.table, error.row) for error in run(given).errors] == [("lanes", 3)]


@pytest.mark.parametrize("sample", [pytest.param("demo", marks=pytest.mark.long), "book", None])
def test_every_figure_draws(sample):
    """Both samples, with every further question, and a greenfield case."""
    result = lanewise.run(
        "network", None if sample else towns(), sample=sample, time_limit=300, **FURTHER
    )
    drawings = [exhibit.drawing() for exhibit in exhibits_of(result)]
    assert len(drawings) >= 7


def test_clicks_force_and_free():
    """A click shuts an open site, opens a shut one, and frees a forced one."""
    result = run(site_count=1)
    assert after_click(NetworkSettings(), result, "North")["force_closed"] == ["North"]
    assert after_click(NetworkSettings(), result, "South")["force_open"] == ["South"]
    freed = after_click(NetworkSettings(force_open=("North",)), result, "North")
    assert freed == {"force_open": [], "force_closed": []}


def test_a_round_carries_its_part_of_the_year():
    """Fifty rounds carry a fiftieth each, and routing can plan them."""
    result = run(towns(demand=[900, 100, 900, 100]), site_count=2)
    delivery_round = edits.delivery_round(result, "a", 50)
    assert list(delivery_round.tables["stops"]["delivery"]) == [18, 2]
    routes = lanewise.run("routing", delivery_round.tables, **delivery_round.settings)
    assert routes.kpis["unserved"] == 0
