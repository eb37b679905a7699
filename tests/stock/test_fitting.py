"""Fitting a history, through the two analyses that do it."""

import statistics

import numpy as np
import pandas as pd
import pytest

import lanewise


def fitted(history, analysis="response-time", **settings):
    result = lanewise.run(analysis, {"history": pd.DataFrame(history)}, **settings)
    assert result.solved, result.answer
    return result.tables["fit"].iloc[0], " ".join(result.warnings)


def test_days_become_whole_weeks():
    """Order lines are added up, and the broken weeks at both ends are dropped and reported."""
    days = pd.date_range("2026-01-02", "2026-01-20")  # Friday to Tuesday
    demand = [99] * 3 + [1] * 7 + [3] * 7 + [99] * 2
    fit, warnings = fitted({"period": [*days, days[5]], "demand": [*demand, 2]})
    assert (fit["periods"], fit["weekly_demand"]) == (2, 15)
    assert fit["weekly_demand_sd"] == pytest.approx(statistics.stdev([9, 21]))
    assert "incomplete first and last weeks" in warnings


def test_closed_weekends_are_no_gaps():
    """Monday to Friday makes a whole week when no row ever falls on a weekend."""
    fit, warnings = fitted({"period": pd.bdate_range("2026-01-05", periods=15), "demand": 2})
    assert (fit["periods"], fit["gaps"], fit["weekly_demand"]) == (3, 0, 10)
    assert "incomplete" not in warnings


@pytest.mark.parametrize(
    ("gaps", "values", "told"),
    [("zero", [4, 8, 0, 6], "counted as zero"), ("unknown", [4, 8, 6], "left out as unknown")],
)
def test_gaps_follow_the_setting(gaps, values, told):
    """A period without a row is zero or unknown, and is reported either way."""
    fit, warnings = fitted({"period": [1, 2, 4], "demand": [4, 8, 6]}, history_gaps=gaps)
    assert fit["weekly_demand"] == pytest.approx(statistics.mean(values))
    assert fit["weekly_demand_sd"] == pytest.approx(statistics.stdev(values))
    assert fit["gaps"] == 1 and told in warnings


def test_empty_cell_is_unknown_but_zero_counts():
    """A blank does not pull the mean down; a zero does, and is reported."""
    fit, warnings = fitted({"period": [1, 2, 3, 4], "demand": [6, None, 0, 9]})
    assert (fit["weekly_demand"], fit["zero_periods"]) == (5, 1)
    assert "without a demand figure" in warnings and "periods without demand" in warnings


def test_months_are_scaled_to_weeks():
    """The mean scales with time, and the deviation with its square root."""
    months = pd.date_range("2026-01-31", periods=3, freq="ME")
    fit, _ = fitted({"period": months, "demand": [90, 100, 110]})
    assert fit["weekly_demand"] == pytest.approx(100 / 4.3482, rel=1e-4)
    assert fit["weekly_demand_sd"] == pytest.approx(10 / 4.3482**0.5, rel=1e-4)


def test_days_become_months():
    """MRRP adds days up to the period that is asked for."""
    history = {"period": pd.date_range("2026-01-01", "2026-03-10"), "demand": 1}
    fit, _ = fitted(history, "mrrp", period_length="month")
    assert fit["demand_mean"] == 29.5


def test_each_item_and_site_has_its_own_span():
    """A site that opened later has no zeros before its first row."""
    history = pd.DataFrame(
        {
            "period": [1, 2, 3, 4, 3, 4],
            "site": list("AAAABB"),
            "demand": [10, 12, 8, 10, 20, 24],
            "returns": [5, 5, 6, 4, 9, 11],
        }
    )
    fit = lanewise.run("mrrp", {"history": history}).tables["fit"].set_index("site")
    assert fit["demand_mean"].to_dict() == {"A": 10, "B": 22}
    assert fit["returns_mean"].to_dict() == {"A": 5, "B": 10}


@pytest.mark.parametrize(
    ("change", "verdict"),
    [
        (lambda noise: 100 + 5 * noise, "yes"),
        (lambda noise: 100.0 * (noise > 0.8), "wide swings"),
        (lambda noise: 100 + noise + 60 * (np.arange(100) == 50), "outliers"),
        (lambda noise: 100 + noise + np.arange(100) / 3, "trend or season"),
    ],
)
def test_poor_fits_are_named(change, verdict):
    """Only a history that is not steady and normal gets a warning, with its reason."""
    demand = change(np.random.default_rng(1).normal(size=100))
    fit, warnings = fitted({"period": range(1, 101), "demand": demand})
    assert verdict in fit["normal_fit"]
    assert ("poorly" in warnings) == (verdict != "yes")


@pytest.mark.parametrize("analysis", ["mrrp", "response-time"])
@pytest.mark.parametrize(
    ("history", "told"),
    [
        ({"period": [1], "demand": [5]}, "two whole"),
        ({"period": [1, 2], "demand": [0, 0]}, "No item has any demand"),
        ({"period": [1, 2, 99_999], "demand": 1}, "typing error"),
        ({"period": pd.date_range("2025-01-01", periods=5, freq="QS"), "demand": 1}, "3 months"),
    ],
)
def test_useless_history_is_refused(analysis, history, told):
    """The message names the history and what is wrong with it."""
    result = lanewise.run(analysis, {"history": pd.DataFrame(history)})
    assert result.status == "invalid" and told in result.answer
    assert result.errors[0].table == "history"


def test_history_replaces_only_what_it_fits():
    """Listed costs stay, names match despite case, and items on one side only are reported."""
    items = pd.DataFrame({"id": ["Cap", "Lid"], "weekly_demand": [1, 7], "unit_cost": [2, 3]})
    history = pd.DataFrame({"period": [1, 2] * 2, "item": ["CAP"] * 2 + ["Box"] * 2, "demand": 40})
    result = lanewise.run("response-time", {"items": items, "history": history}, unit_cost=9)
    options = result.tables["options"].set_index("item")
    assert options["weekly_demand"].to_dict() == {"Cap": 40, "Box": 40, "Lid": 7}
    assert options["unit_cost"].to_dict() == {"Cap": 2, "Box": 9, "Lid": 3}
    assert any("settings: Box" in warning for warning in result.warnings)
    assert any("settings: Lid" in warning for warning in result.warnings)


def test_pharmacy_sales_are_eight_items(reference_data):
    """Totals and calendar columns are no items, and the means match the file's own sums."""
    path = reference_data / "real" / "pharmacy_sales_daily.csv"
    daily = lanewise.run("mrrp", {"history": path}).tables["items"].set_index("item")
    weekly = lanewise.run("response-time", {"history": path}).tables["items"].set_index("item")
    assert len(daily) == len(weekly) == 8
    assert daily.loc["N02BE", "demand_mean"] == pytest.approx(63_005.40 / 2106)
    whole_weeks = pd.read_csv(path)["N02BE"].to_numpy()[4:-2].reshape(-1, 7).sum(axis=1)
    assert weekly.loc["N02BE", "weekly_demand"] == pytest.approx(whole_weeks.mean())
    assert weekly.loc["N02BE", "weekly_demand_sd"] == pytest.approx(whole_weeks.std(ddof=1))
