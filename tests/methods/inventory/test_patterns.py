"""Demand as it is: patterns, launches, stock-outs, forecasts, and the replay of the advice."""

import numpy as np
import pandas as pd
import pytest

import lanewise
from lanewise.display.exhibit import exhibits_of

WEEKS = pd.date_range("2023-01-02", periods=156, freq="7D")


def run(demand, analysis="response-time", items=None, columns=None, **settings):
    """`demand` has the weeks of each item."""
    parts = [
        pd.DataFrame({"period": WEEKS[: len(own)], "item": name, "demand": own} | (columns or {}))
        for name, own in demand.items()
    ]
    tables = {"history": pd.concat(parts)} | ({"items": pd.DataFrame(items)} if items else {})
    result = lanewise.run(analysis, tables, **settings)
    assert result.solved, result.answer
    return result, result.tables["fit"].set_index("item")


def test_each_pattern_gets_a_distribution_and_whole_units():
    random = np.random.default_rng(0)
    sometimes, wild = random.random(104) < 0.3, np.ceil(random.gamma(0.8, 90, 104))
    sometimes[0] = True
    result, fit = run(
        {
            "smooth": random.normal(100, 15, 104).round(),
            "erratic": wild,
            "intermittent": sometimes * random.integers(2, 4, 104),
            "lumpy": sometimes * wild,
        }
    )
    assert (fit["pattern"] == fit.index).all() and (fit["forecast"] == "average").all()
    assert fit["distribution"].tolist() == ["normal", "gamma", "negative binomial", "gamma"]
    assert not (result.tables["items"][["reorder_point", "order_quantity"]] % 1).any(axis=None)
    for exhibit in exhibits_of(result):
        assert exhibit.drawing(*exhibit.options[-1:] or [None]).data


@pytest.mark.parametrize(
    ("dates", "sizes", "settings", "are_orders"),
    [
        (pd.date_range("2026-01-20", periods=9, freq="31D"), [24, 25, 26] * 3, {}, True),
        (pd.date_range("2026-01-05", periods=9, freq="28D"), 25, {}, True),
        (pd.date_range("2026-01-01", periods=9, freq="BMS"), [24, 25, 26] * 3, {}, False),
        (pd.date_range("2026", periods=9, freq="MS"), 25, {"history_rows": "totals"}, False),
    ],
)
def test_a_monthly_order_is_not_spread_over_its_month(dates, sizes, settings, are_orders):
    """A quarter of all lead times hold a whole order, so 99% of them need at least that."""
    tables = {"history": pd.DataFrame({"period": dates, "demand": sizes})}
    result = lanewise.run(
        "response-time", tables, lead_time_weeks=1, service_measure="cycle", **settings
    )
    assert (result.kpis["reorder_point"] >= 25) == are_orders
    assert any("one order" in told for told in result.caveats) == are_orders


def test_the_weeks_before_a_launch_are_no_history_but_a_usual_pause_is():
    steady, rare = [0] * 30 + [48, 52] * 11, ([0] * 12 + [26]) * 4
    summer = [0] * 10 + [10] * 12 + [0] * 18 + [10] * 12
    result, fit = run({"new": steady, "rare": rare, "summer": summer})
    assert fit["weekly_demand"].tolist() == pytest.approx([50, 2, 240 / 52])
    assert any("first sale of new are" in told for told in result.caveats)


@pytest.mark.parametrize(
    ("sold", "columns"),
    [
        ([0, 0, 0, 40], {"Out of stock (days)": [7, 7, 5, 3]}),
        ([0, 0, 0, 9], {"Stockout": ["yes"] * 4}),
    ],
)
def test_time_out_of_stock_is_not_zero_demand(sold, columns):
    """Ten a day sell whenever there is stock."""
    columns = {name: [None] * 10 + cells + [None] * 10 for name, cells in columns.items()}
    demand = {"A": [70] * 10 + sold + [70] * 10}
    _, fit = run(demand, columns=columns)
    assert fit.loc["A", ["weekly_demand", "periods_out_of_stock"]].tolist() == pytest.approx(
        [70, 4]
    )


def test_steady_sales_that_stop_unmarked_are_pointed_out():
    result, _ = run({"A": [70] * 10 + [0] * 3 + [70] * 10})
    assert any('"out of stock"' in told for told in result.caveats)


def test_days_out_of_stock_are_left_out_of_their_week():
    days = pd.date_range("2026-01-05", periods=28)
    out = (days.day >= 14) & (days.day <= 16)
    history = pd.DataFrame({"period": days, "demand": 10 * ~out, "out_of_stock": out})
    fit = lanewise.run("response-time", {"history": history}).tables["fit"]
    assert fit["weekly_demand"].item() == pytest.approx(70)


def test_trend_and_season_are_followed_and_stock_covers_only_the_noise():
    random, weeks = np.random.default_rng(1), np.arange(160)
    curves = {
        "trend": 100 + 2 * weeks,
        "season": 300 + 150 * np.cos(2 * np.pi * weeks / 52.18),
        "moving level": np.where(weeks < 110, 100, 300),
    }
    demand = {name: curve[:156] + random.normal(0, 10, 156) for name, curve in curves.items()}
    result, fit = run(demand, lead_time_weeks=4, safety_factor=0)
    assert (fit["forecast"] == fit.index).all()
    assert fit["forecast_error"][:2].tolist() == pytest.approx([10, 10], rel=0.2)
    points = result.tables["items"].set_index("item")["reorder_point"].to_dict()
    assert points == pytest.approx({name: c[156:].sum() for name, c in curves.items()}, rel=0.05)


def test_noise_is_rarely_taken_for_a_trend_or_season():
    _, fit = run(dict(enumerate(np.random.default_rng(2).normal(100, 20, (100, 110)))))
    assert (fit["forecast"] == "average").mean() >= 0.97


def test_the_error_over_a_lead_time_grows_as_a_moving_level_makes_it():
    """Each shock of 5 stays for good, so six weeks miss by 5 √(1² + ... + 6²)."""
    walks = 1000 + np.random.default_rng(3).normal(0, 5, (30, 90)).cumsum(axis=1)
    result, _ = run(dict(enumerate(walks)), lead_time_weeks=6, safety_factor=1)
    assert result.tables["items"]["safety_stock"].median() == pytest.approx(5 * 91**0.5, rel=0.1)


@pytest.mark.parametrize(("measure", "column"), [("fill_rate",) * 2, ("cycle", "cycle_service")])
def test_replayed_lumpy_demand_meets_the_target_that_a_normal_curve_misses(measure, column):
    random = np.random.default_rng(5)
    demand = np.ceil(random.gamma(1, 30, (300, 156))) * (random.random((300, 156)) < 0.3)
    result, _ = run(dict(enumerate(demand)), service_target=0.95, service_measure=measure)
    reached = result.tables["replay"].set_index("rule")[column]
    assert reached["Advice"] == pytest.approx(0.95, abs=0.02) and reached["Normal curve"] < 0.9


def test_the_replay_knows_nothing_of_the_later_part():
    """Demand triples just where the replay starts, so a rule that holds up has peeked."""
    demand = {"A": [95, 105] * 20 + [285, 315] * 10}
    result, _ = run(demand, items={"id": ["A"], "Reorder point": 2000})
    reached = result.tables["replay"].set_index("rule")["fill_rate"]
    assert reached["Advice"] < 0.5 and reached["Today's rule"] == 1
    assert any("Replayed" in told for told in result.caveats)
