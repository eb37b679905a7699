"""The period plan, on cases small enough to work out by hand."""

import itertools

import highspy
import pandas as pd
import pytest

import lanewise
from lanewise.analyses.mrrp import problem

KM_PER_DEGREE = 111.195


@pytest.fixture(autouse=True)
def without_cost_curves(monkeypatch):
    """They take most of a run, and have no part in the plan."""
    monkeypatch.setattr("lanewise.analyses.mrrp.run.cost_curve", lambda *_: pd.DataFrame())


def planned(demand, returns=0, sites=None, columns=None, **settings):
    """At the paper's costs: 20 to produce, 16 to remanufacture, 3 to scrap; holding 3 and 2."""
    forecast = {"period": range(1, len(demand) + 1), "demand": demand, "returns": returns}
    tables = {"forecast": pd.DataFrame(forecast | (columns or {}))}
    tables |= {"sites": pd.DataFrame(sites)} if sites else {}
    settings = {"production_lead_time": 0, "remanufacturing_lead_time": None} | settings
    result = lanewise.run("mrrp", tables, sample="book", **settings)
    assert result.solved, result.answer
    return result, result.tables["mrrp_table"]


def test_returns_are_kept_only_while_that_pays():
    """A return gains 7 and costs 2 a period to hold, so it is kept for three periods at most."""
    result, table = planned([10] * 6, [100, 0, 0, 0, 0, 0])
    assert table["remanufacture"].tolist() == [10, 10, 10, 10, 0, 0]
    assert table["dispose"].sum() == 60
    assert result.kpis["plan_cost"] == 40 * 16 + 20 * 20 + 60 * 3 + 2 * (30 + 20 + 10)


def test_capacity_builds_stock_before_the_peak():
    """Stock is cheaper than backorders."""
    _, table = planned([5, 5, 20], production_capacity=12)
    assert table["produce"].tolist() == [6, 12, 12] and not table["backorders"].any()


def test_remanufacturing_capacity_and_yield():
    """Ten started give nine good; the tenth is scrapped at its cost."""
    result, table = planned([12], 30, remanufacturing_capacity=10, remanufacturing_yield=0.9)
    assert table[["remanufacture", "produce", "dispose"]].iloc[0].tolist() == [10, 3, 20]
    assert result.kpis["plan_cost"] == 160 + 60 + 21 * 3


@pytest.mark.parametrize(("process", "unit_cost"), [("production", 20), ("remanufacturing", 16)])
def test_setups_equal_enumeration(process, unit_cost):
    """The plan costs as little as the best of all set-up patterns."""
    demand = [10, 4, 25, 3, 12, 9]

    def cost(pattern):
        last = itertools.accumulate((t * on for t, on in enumerate(pattern)), max)
        waits = [t - made for t, made in enumerate(last)]
        return 60 * sum(pattern) + 3 * sum(w * d for w, d in zip(waits, demand, strict=True))

    best = min(cost((1, *rest)) for rest in itertools.product((0, 1), repeat=5))
    settings = {f"{process}_setup_cost": 60, "backorder_cost": 1000, "holding_cost_returns": 0}
    if process == "remanufacturing":
        settings |= {"opening_returns": sum(demand), "production_capacity": 0}
    result, _ = planned(demand, **settings)
    assert result.kpis["plan_cost"] == pytest.approx(best + unit_cost * sum(demand))


def test_orders_are_released_a_lead_time_early():
    """Open orders cover the start, and the last releases serve average demand beyond the end."""
    _, table = planned([4, 6, 8, 10], production_lead_time=2)
    assert table["produce"].tolist() == [8, 10, 7, 7]
    assert table["receipts"].tolist() == [4, 6, 8, 10]


def test_listed_open_orders_replace_the_assumed_ones():
    """With too few on the way, demand waits for the first new order."""
    columns = {"open_orders": [3, 0, 0]}
    _, table = planned([5, 5, 5], columns=columns, production_lead_time=2, opening_stock=1)
    assert table["backorders"].tolist() == [1, 6, 0]


@pytest.mark.parametrize(("rate", "moved"), [(0.04, 10), (0.05, 0), (None, 0)])
def test_surplus_moves_only_when_that_pays(rate, moved):
    """A transfer gains 7, less 2 for the period on the way, so 111 km may cost up to 5."""
    sites = {"id": ["Back", "Out"], "latitude": [50, 51], "longitude": 8}
    sites |= {"demand_share": [0, 1], "returns_share": [1, 0]}
    result, table = planned([0, 10], [10, 0], sites, transfer_cost_per_unit_km=rate)
    assert result.tables["transfers"]["quantity"].sum() == moved
    assert table["dispose"].sum() == 10 - moved
    expected = 10 * (16 + 2 + rate * KM_PER_DEGREE) if moved else 10 * 23
    assert result.kpis["plan_cost"] == pytest.approx(expected, abs=0.01)


def test_unmet_demand_is_told():
    """A plan that cannot catch up does not just look cheap."""
    result, _ = planned([10, 10], production_capacity=4)
    assert any("ends with backorders of 12" in warning for warning in result.warnings)


def test_forecast_by_site_needs_no_sites_table():
    """Each site is planned on its own figures."""
    _, table = planned([3, 9], columns={"period": 1, "site": ["A", "B"]})
    assert table.set_index("site")["produce"].to_dict() == {"A": 3, "B": 9}


def test_forecast_in_other_periods_is_refused():
    """Monthly figures would be misread with weekly costs and lead times."""
    forecast = pd.DataFrame({"period": pd.date_range("2027", periods=3, freq="MS"), "demand": 9})
    result = lanewise.run("mrrp", {"forecast": forecast}, period_length="week")
    assert result.status == "invalid" and "by month" in result.answer


def test_demo_plan_keeps_its_limits():
    """Recomputed outside the model, returns never run out and capacities hold."""
    result = lanewise.run("mrrp", sample="demo")
    table = result.tables["mrrp_table"]
    assert table["returns_stock"].min() > -1e-5 and result.kpis["transferred"] > 0
    assert table[table["site"] == "Cologne"]["remanufacture"].max() == 6


def test_the_last_returns_are_not_scrapped_because_the_forecast_ends():
    """Demand goes on after it, so a surplus of 5 is worth keeping for a period or two."""
    _, table = planned([10] * 4, [0, 0, 0, 15], production_lead_time=2)
    assert not table["dispose"].any()
    assert table["returns_stock"].iloc[-1] == 5


def test_a_forecast_that_is_too_long_is_refused_whichever_item_has_it():
    items = pd.DataFrame({"id": ["Big", "Small"]})
    forecast = pd.DataFrame({"item": ["Big"] * 401 + ["Small"], "period": [*range(1, 402), 1]})
    tables = {"items": items, "forecast": forecast.assign(demand=10)}
    assert "spans 401 periods" in lanewise.check("mrrp", tables, shown_item="Small").answer


def test_the_written_model_also_pays_for_the_periods_after_the_plan(tmp_path):
    """Open orders cover the first of four periods. Two of the three batches start in the plan."""
    result, _ = planned([10, 10], production_lead_time=1, out=[path := tmp_path / "plan.lp"])
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", 1)
    highs.readModel(str(path))
    highs.run()
    assert (result.kpis["plan_cost"], highs.getObjectiveValue()) == pytest.approx((400, 600))
    assert "start(produce,Item,Site,1)" in highs.getLp().col_names_


def test_the_written_model_of_a_list_holds_all_its_items(tmp_path):
    items = {"items": pd.DataFrame({"id": ["A", "B"], "demand_mean": [10, 77]})}
    lanewise.run("mrrp", items, out=[path := tmp_path / "plan.lp"])
    assert all(f"start(produce,{item},Site,1)" in path.read_text() for item in "AB")


def test_the_plain_model_is_refused_rather_than_cut_to_the_nearest_lanes(monkeypatch):
    monkeypatch.setattr(problem, "_MOST_TRANSFERS", 6)
    sites = {"sites": pd.DataFrame({"id": list("ABC"), "latitude": [50, 51, 53], "longitude": 8})}
    settings = {"transfer_cost_per_unit_km": 0.01, "plan_periods": 2, "production_lead_time": 0}
    assert any("nearest" in told for told in lanewise.run("mrrp", sites, **settings).warnings)
    for ask in (lanewise.check, lanewise.run):
        refused = ask("mrrp", sites, method="model", **settings)
        assert refused.status == "invalid" and "6 lanes over 2 periods" in refused.answer
