"""What to release now, and the plan of a whole list."""

import itertools

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import lanewise
from lanewise.analyses.mrrp.policies import comparison
from lanewise.analyses.mrrp.policies.case import Case, Levels
from lanewise.analyses.mrrp.policies.exact import exact_rules
from lanewise.analyses.mrrp.search import planning
from lanewise.analyses.mrrp.simulation import Draws, Rule, draw, simulate, simulated_costs
from lanewise.display.exhibit import exhibits_of

WEEKS = pd.date_range("2025-01-06", periods=90, freq="7D")
CERTAIN = {"demand_sd": 0, "production_lead_time": 0, "plan_periods": 4}


@pytest.fixture(autouse=True)
def without_cost_curves(monkeypatch):
    monkeypatch.setattr("lanewise.analyses.mrrp.run.cost_curve", lambda *_: pd.DataFrame())
    monkeypatch.setattr(comparison, "_LONGEST_RUN", 40_000)


def run(items, tables=None, **settings):
    frames = {
        name: pd.DataFrame(rows) for name, rows in ({"items": items} | (tables or {})).items()
    }
    result = lanewise.run("mrrp", frames, **settings)
    assert result.solved, result.answer
    return result


def orders(result):
    table = result.tables["orders"].set_index("item")[["produce", "remanufacture", "dispose"]]
    return {item: row.tolist() for item, row in table.iterrows()}


def test_stock_open_orders_and_returns_count_against_the_level():
    """Four periods' demand is 80 ± 10, of which 90% lie below 92.8 and 27/28 below 98.03.

    A return gains 4 and costs 2 to hold, so two more periods' demand are worth keeping.
    """
    items = {
        "id": ["none", "plenty", "some", "owed", "cores"],
        "On hand": [0, 900, 30, 0, 0],
        "On order": [0, 0, 20, 0, 0],
        "Backorders": [0, 0, 0, 7, 0],
        "Cores": [0, 0, 10, 0, 150],
    }
    result = run(items, demand_mean=20, demand_sd=5, production_lead_time=3)
    assert orders(result) == {
        "none": [93, 0, 0],
        "plenty": [0, 0, 0],
        "some": [33, 10, 0],
        "owed": [100, 0, 0],
        "cores": [0, 99, 17],
    }
    assert result.answer.startswith("Now produce 226 units of 3 items, remanufacture 109 units")
    short = result.tables["shortages"].set_index("item")
    assert short["most_short"].to_dict() == pytest.approx(
        {"none": 60, "some": 10, "owed": 67, "cores": 60}
    )
    assert short.loc["some", "first_period"] == 3


def test_columns_that_only_sound_like_stock_are_not_read_as_it():
    headers = ["Min stock", "Average stock", "Core charge", "Order qty", "Size"]
    items = pd.DataFrame({"id": ["A", "B"]} | {header: [2, 3] for header in headers})
    read = lanewise.check("mrrp", {"items": items}).reading.columns
    assert [column.field for column in read] == ["id"] + [None] * len(headers)
    owed = lanewise.check("mrrp", {"items": items[["id"]].assign(**{"Open sales orders": 4})})
    assert owed.reading.columns[-1].field == "backorders"


def test_the_papers_case_gives_its_decision():
    """At a position of 115 with 12 returns, setting III remanufactures 6.958 and scraps 2.238."""
    result = run({"stock_on_hand": [0.5], "open_orders": 114.5, "Cores": 12}, sample="book")
    assert orders(result)["1"] == pytest.approx([0, 6.958, 2.238], abs=0.002)


@pytest.mark.parametrize("lead_time", [1, 5])
def test_unequal_lead_times_are_netted_as_the_simulation_does(lead_time):
    """Nothing is on order in its second period, if its first began at the level."""
    settings = {
        "returns_mean": 6,
        "production_lead_time": 3,
        "remanufacturing_lead_time": lead_time,
    }
    items = {"id": list("ABCD"), "stock_on_hand": [0.5, 20.5, 35.5, 60.5], "Cores": [4, 9, 30, 5]}
    result = run(items, compared_items=1, plan_periods=1, **settings)
    released = orders(result)
    for row in result.tables["items"].to_dict("records"):
        levels = Levels(row["produce_up_to"], row["remanufacture_up_to"], row["dispose_above"])
        demand = np.array([levels.produce_up_to - row["stock_on_hand"], 0])
        draws = Draws(demand, np.array([row["returns_on_hand"], 0]), np.full(2, lead_time), 1)
        record = simulate(Case.of(row), Rule(levels), draws, is_long=False)
        assert released[row["item"]] == pytest.approx(record[2:, 0])


def test_orders_come_in_lots_and_the_plan_keeps_the_safety_stock():
    items = {
        "id": ["lot", "least", "batch"],
        "stock_on_hand": 30,
        "Lot size": [25, None, None],
        "MOQ": [None, 40, None],
        "Cores": [0, 0, 20],
        "Reman batch": [None, None, 8],
    }
    result = run(items, plan_periods=6)
    assert orders(result) == {"lot": [25, 0, 0], "least": [40, 0, 0], "batch": [0, 8, 0]}
    plan = result.tables["mrrp_table"].set_index("item")
    assert not (plan.loc["lot", "produce"] % 25).any()
    assert not plan.loc["least", "produce"].between(0.1, 39.9).any()
    assert plan.loc["batch", "stock"].iloc[3:].min() >= 5 and result.kpis["items_short"] == 0


def test_lots_equal_enumeration():
    """With a capacity the first period is free too. Leftovers cost nothing more."""
    demand = np.array([7, 18, 4, 12])
    items = {"id": ["A"], "stock_on_hand": 0, "order_multiple": 10}
    forecast = {"period": [1, 2, 3, 4], "demand": demand}
    result = run(items, {"forecast": forecast}, production_capacity=25, **CERTAIN)

    def cost(lots):
        net = (10 * np.array(lots) - demand).cumsum()
        return 200 * sum(lots) + np.where(net > 0, 3 * net, -27 * net).sum() + 20 * max(-net[-1], 0)

    best = min(itertools.product(range(3), repeat=4), key=cost)
    assert result.tables["mrrp_table"]["produce"].tolist() == [10 * lots for lots in best]


def test_a_shared_capacity_goes_to_the_item_that_gains_most_an_hour():
    """A gains 4 in one hour and B 6 in two, so of 20 hours A gets its 10, and B the rest."""
    items = {
        "id": ["A", "B"],
        "stock_on_hand": 0,
        "Cores on hand": 10,
        "remanufacturing_cost": [16, 14],
        "Reman hours": [1, 2],
    }
    settings = CERTAIN | {"plan_periods": 1, "holding_cost_returns": 7}
    result = run(items, remanufacturing_capacity=20, **settings)
    assert orders(result) == {"A": [0, 10, 0], "B": [5, 5, 0]}


@pytest.mark.parametrize("time_limit", [60, 1e-6])
def test_a_long_list_keeps_lots_returns_and_capacity(time_limit, monkeypatch):
    """Also when there is no time for a plan."""
    monkeypatch.setattr(planning, "_MOST_WITH_LOTS", 0)
    random = np.random.default_rng(0)
    items = pd.DataFrame(
        {
            "demand_mean": random.uniform(0.3, 30, 25),
            "stock_on_hand": random.integers(0, 60, 25),
            "returns_on_hand": random.integers(0, 40, 25),
            "order_multiple": random.choice([1, 12], 25),
            "remanufacturing_batch": random.choice([1, 5], 25),
        },
        index=[str(n) for n in range(1, 26)],
    )
    settings = {"return_share": 0.6, "compared_items": 1, "time_limit": time_limit}
    result = run(items, remanufacturing_capacity=90, **settings)
    assert ("mrrp_table" in result.tables) == (time_limit > 1)
    plan = result.tables.get("mrrp_table", result.tables["orders"].assign(period=1))
    plan = plan.join(items[["order_multiple", "remanufacturing_batch"]], on="item")
    assert plan.groupby("period")["remanufacture"].sum().between(75, 90).all()
    assert not (plan["produce"] % plan["order_multiple"]).any()
    assert not (plan["remanufacture"] % plan["remanufacturing_batch"]).any()
    assert len(result.tables["orders"]) == 25
    if time_limit > 1:
        assert plan["returns_stock"].min() >= 0 and not plan.query("period > 2")["backorders"].any()


def test_blocks_of_items_give_the_plan_of_the_whole_model(monkeypatch):
    monkeypatch.setattr(planning, "_BLOCK", 20)
    items = {"demand_mean": [5, 9, 14], "production_lead_time": [1, 3, 2], "returns_mean": 4}
    costs = [run(items, method=method).kpis["plan_cost"] for method in ("automatic", "model")]
    assert costs[0] == pytest.approx(costs[1])


def test_each_site_has_its_own_stock():
    history = {"period": [1, 2] * 2, "item": "A", "site": list("NNSS"), "demand": [10, 10, 30, 30]}
    stock = {"Part": "a", "Site": ["N", "S"], "On hand": [4, 50]}
    result = run({"id": ["A"]}, {"history": history, "site_stock": stock}, **CERTAIN)
    assert result.tables["orders"].set_index("site")["produce"].to_dict() == {"N": 6, "S": 0}


def test_returns_follow_sales_by_a_fitted_share_and_lag_over_dated_periods():
    random = np.random.default_rng(1)
    sold = random.integers(50, 150, 96)
    history = {"period": WEEKS, "demand": sold[6:], "returns": random.binomial(sold[:-6], 0.6)}
    result = run({"id": ["A"], "stock_on_hand": 300}, {"history": history})
    item, plan = result.tables["items"].iloc[0], result.tables["mrrp_table"]
    assert (item["return_share"], item["return_lag"]) == (pytest.approx(0.6, abs=0.02), 6)
    assert plan["returns"][1:7].tolist() == pytest.approx(item["return_share"] * sold[-6:])
    assert plan["period"][0] == (WEEKS[-1] + pd.Timedelta(weeks=1)).date()
    history["returns"] = random.permutation(history["returns"])
    assert run({"id": ["A"]}, {"history": history}).tables["items"]["return_share"].isna().all()


def test_a_given_share_gives_the_swing_of_the_returns():
    item = run({"id": ["A"], "Return rate": "70%"}, demand_mean=40, demand_sd=5).tables["items"]
    random = np.random.default_rng(2)
    returns = random.binomial(random.normal(40, 5, 50_000).round().astype(int), 0.7)
    assert item[["returns_mean", "returns_sd"]].iloc[0].tolist() == pytest.approx(
        [returns.mean(), returns.std()], rel=0.02
    )


def test_a_rate_a_service_target_and_days_become_costs_and_periods():
    items = {"id": ["A"], "Unit cost": 520, "Reman cost": 260, "Lead time (days)": 15}
    result = run(items, holding_rate=0.2, service_target=0.98, period_length="week")
    item = result.tables["items"].iloc[0]
    assert item[["holding_cost_serviceables", "holding_cost_returns"]].tolist() == pytest.approx(
        [2, 1], rel=0.005
    )
    assert item["produce_up_to"] == pytest.approx(stats.norm.ppf(0.98, 40, 4))
    assert not any("backorder cost" in told for told in result.warnings)


@pytest.mark.parametrize("family", [1, 2], ids=["gamma", "negative binomial"])
def test_the_cost_of_skewed_demand_agrees_with_its_simulation(family):
    settings = lanewise.run("mrrp", demand_mean=3, demand_sd=6).settings
    case = Case.of(settings | {"remanufacturing_lead_time": 2, "family": family})
    levels, costs = exact_rules(case)["optimal"]
    rule = Rule(Levels(levels.produce_up_to, levels.produce_up_to, np.inf))
    simulated, _ = simulated_costs(case, rule, draw(case, 400_000, 0))
    assert simulated.relevant == pytest.approx(costs.relevant, rel=0.02)


def test_replayed_lumpy_demand_meets_its_target():
    random = np.random.default_rng(3)
    demand = np.ceil(random.gamma(1, 20, (120, 90))) * (random.random((120, 90)) < 0.3)
    history = {"period": np.tile(WEEKS, 120), "item": np.arange(120).repeat(90)}
    result = run(
        {"id": range(120), "stock_on_hand": 50, "current_produce_up_to": 20},
        {"history": history | {"demand": demand.ravel()}},
        service_target=0.98,
        plan_periods=1,
    )
    reached = result.tables["replay"].set_index("rule")["cycle_service"]
    assert reached["Advice"] == pytest.approx(0.98, abs=0.02)
    assert reached["Advice"] > reached["Normal curve"] > reached["Today's rule"]
    for exhibit in (e for e in exhibits_of(result) if not e.title.startswith("Cost curves")):
        assert exhibit.drawing(*exhibit.options[-1:] or [None]).data
