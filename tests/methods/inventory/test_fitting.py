"""Fitting a history, through the two analyses that do it."""

import statistics

import numpy as np
import pandas as pd
import pytest

import lanewise
from lanewise.core.findings import Caveat


def fitted(history, analysis="response-time", **settings):
    result = lanewise.run(analysis, {"history": pd.DataFrame(history)}, **settings)
    assert result.solved, result.answer
    return result.tables["fit"].iloc[0], " ".join(result.warnings)


def test_broken_weeks_count_by_their_days():
    """Order lines are added up. 19 days hold 5 + 9 + 21 + 8 = 43."""
    days = pd.date_range("2026-01-02", "2026-01-20")  # Friday to Tuesday
    demand = [1, 2, 2] + [1] * 7 + [3] * 7 + [4] * 2
    fit, warnings = fitted({"period": [*days, days[5]], "demand": [*demand, 2]})
    mean = 43 / 19 * 7
    weeks = [(5, 3 / 7), (9, 1), (21, 1), (8, 2 / 7)]
    variance = sum((total - share * mean) ** 2 / share for total, share in weeks) / 3
    assert (fit["periods"], fit["weekly_demand"]) == (4, pytest.approx(mean))
    assert fit["weekly_demand_sd"] == pytest.approx(variance**0.5)
    assert "incomplete first or last week" in warnings


def test_no_order_is_lost_at_either_end():
    """Six working weeks. The pump has one order in the first and one in the last."""
    days = pd.bdate_range("2026-03-02", periods=30)
    history = {
        "period": [*days, days[3], days[26]],
        "item": ["Seal"] * 30 + ["Pump"] * 2,
        "demand": [4] * 30 + [12, 6],
    }
    result = lanewise.run("response-time", {"history": pd.DataFrame(history)})
    fit = result.tables["fit"].set_index("item")
    assert fit["weekly_demand"].to_dict() == pytest.approx({"Seal": 20, "Pump": 3})
    assert fit["weekly_demand_sd"]["Pump"] == pytest.approx(statistics.stdev([12, 0, 0, 0, 0, 6]))


def test_rare_orders_fill_their_first_and_last_week():
    """Four orders from a Thursday to a Tuesday are six weeks' demand, not five's."""
    days = pd.to_datetime(["2026-03-05", "2026-03-16", "2026-03-27", "2026-04-07"])
    fit, _ = fitted({"period": days, "demand": 15})
    assert fit["weekly_demand"] == pytest.approx(60 / 6)


@pytest.mark.parametrize(
    ("dates", "weeks"),
    [
        (pd.date_range("2026-01-05", periods=3, freq="14D"), 2),
        (pd.date_range("2026-01-05", periods=20, freq="14D"), 2),
        (pd.date_range("2026-01-05", periods=6, freq="28D"), 4),
        (pd.date_range("2026-01-05", periods=26, freq="28D"), 4),
        (pd.date_range("2024-01-01", periods=8, freq="91D"), 13),
        (pd.date_range("2025-01-01", periods=3, freq="QS"), 365.25 / 28),
        (pd.date_range("2025-01-01", periods=8, freq="QE"), 365.25 / 28),
        (pd.date_range("2026-01-01", periods=12, freq="SMS"), 365.25 / 168),
        (
            pd.Timestamp("2024-01-01")
            + pd.to_timedelta(np.cumsum([0, 28, 28, 35] + [28, 28, 35] * 3), "D"),
            365.25 / 84,
        ),
        (range(4, 40, 4), 4),
    ],
)
def test_longer_periods_are_not_weeks_with_zeros(dates, weeks):
    demand = [100 + 10 * (n % 3) for n in range(len(dates))]
    fit, _ = fitted({"period": dates, "demand": demand})
    assert (fit["periods"], fit["gaps"]) == (len(dates), 0)
    assert fit["weekly_demand"] == pytest.approx(statistics.mean(demand) / weeks)
    assert fit["weekly_demand_sd"] == pytest.approx(statistics.stdev(demand) / weeks**0.5)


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
    assert fit["demand_mean"] == pytest.approx(69 / (2 + 10 / 31))


@pytest.mark.parametrize(("gaps", "late", "early"), [("zero", 7.5, 3), ("unknown", 20, 8)])
def test_all_series_share_one_calendar(gaps, late, early):
    """Of eight periods, B has the last three and C the first three."""
    history = pd.DataFrame(
        {
            "period": [*range(1, 9), 6, 7, 8, 1, 2, 3],
            "item": list("AAAAAAAABBBCCC"),
            "demand": [10] * 8 + [18, 20, 22, 7, 8, 9],
        }
    )
    result = lanewise.run("mrrp", {"history": history}, history_gaps=gaps)
    means = result.tables["fit"].set_index("item")["demand_mean"].to_dict()
    assert means == {"A": 10, "B": late, "C": early}
    told = [w for w in result.warnings if isinstance(w, Caveat) and "rows of B and C" in w]
    assert len(told) == (gaps == "zero")


def test_each_site_is_a_series_of_its_own():
    history = {"period": [1, 2] * 2, "site": list("AABB"), "demand": [8, 12, 20, 24]}
    history["returns"] = [4, 6, 9, 11]
    fit = lanewise.run("mrrp", {"history": pd.DataFrame(history)}).tables["fit"].set_index("site")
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
    """Swings get another distribution and a trend a forecast, so only outliers need a warning."""
    demand = change(np.random.default_rng(1).normal(size=100))
    fit, warnings = fitted({"period": range(1, 101), "demand": demand})
    assert verdict in fit["normal_fit"]
    assert ("poorly" in warnings) == (verdict == "outliers")


@pytest.mark.parametrize("analysis", ["mrrp", "response-time"])
@pytest.mark.parametrize(
    ("history", "told"),
    [
        ({"period": [1], "demand": [5]}, "two whole"),
        ({"period": [1, 2], "demand": [0, 0]}, "No item has any demand"),
        ({"period": [1, 2, 99_999], "demand": 1}, "typing error"),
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
    daily = lanewise.run("mrrp", {"history": path}).tables["fit"].set_index("item")
    weekly = lanewise.run("response-time", {"history": path}).tables["fit"].set_index("item")
    assert len(daily) == len(weekly) == 8
    assert daily.loc["N02BE", "demand_mean"] == pytest.approx(63_005.40 / 2106)
    assert weekly.loc["N02BE", "weekly_demand"] == pytest.approx(7 * 63_005.40 / 2106)
    whole_weeks = pd.read_csv(path)["N02BE"].to_numpy()[4:-2].reshape(-1, 7).sum(axis=1)
    # The two broken weeks are among 302, so they hardly move the deviation.
    assert weekly.loc["N02BE", "weekly_demand_sd"] == pytest.approx(
        whole_weeks.std(ddof=1), rel=0.005
    )
