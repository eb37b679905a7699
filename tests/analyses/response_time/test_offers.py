"""Offers as suppliers make them: minimums, breaks, containers, credit, and two sources at once."""

import math

import numpy as np
import pandas as pd
import pytest

import lanewise
from lanewise.analyses.response_time.evaluation import Terms, annual_cost
from lanewise.analyses.response_time.payment import days_of

ITEM = {"weekly_demand": 100, "weekly_demand_sd": 0, "unit_cost": 11, "order_cost": 50}
FAR = {"source": "Far", "unit_price": 10, "lead_time_weeks": 0}
ECONOMIC = math.sqrt(2 * 50 * 5200 / 2)  # 510


def run(offers, tables=None, **settings):
    frames = {"offers": [FAR | offer for offer in offers]} | (tables or {})
    frames = {name: pd.DataFrame(rows) for name, rows in frames.items()}
    return lanewise.run("response-time", frames, **ITEM | {"lead_time_weeks": 0} | settings)


def offered(offers, tables=None, **settings):
    result = run(offers, tables, **settings)
    assert result.solved, result.answer
    return result.tables["options"].query("not is_today")


def test_an_offer_gets_its_own_quantity():
    """Whatever is ordered today; but no more than a year's 5,200, and today's without any cost."""
    cases = [
        ({"MOQ": 20}, ECONOMIC),
        ({"MOQ": 900}, 900),
        ({"MOQ": 900, "Pack size": 250}, 1000),
        ({"Pack size": 200}, 600),
        ({"lot_size": 70}, 70),
        ({"MOQ": 20, "cost_per_order": 0}, 333),
        ({"cost_per_order": 50_000}, 5200),
    ]
    quantities = offered([terms for terms, _ in cases], order_quantity=333)["order_quantity"]
    assert quantities.tolist() == pytest.approx([quantity for _, quantity in cases])


def test_price_breaks_agree_with_stockpyl():
    """As its `economic_order_quantity_with_all_units_discounts` gives them, in version 1.0.2."""
    for settings, breaks, quantity, cost in (
        (
            {"order_cost": 8, "holding_rate": 0.3, "weekly_demand": 25},
            {0: 0.75, 400: 0.72, 800: 0.68},
            800,
            978.6,
        ),
        ({}, {0: 10, 300: 9.9, 4000: 9.8}, 512.47, 52_494.69),
    ):
        offers = [{"From qty": least, "unit_price": price} for least, price in breaks.items()]
        best = offered(offers, **settings).query("chosen")
        assert best[["order_quantity", "annual_cost"]].iloc[0].tolist() == pytest.approx(
            [quantity, cost], abs=0.01
        )
    assert offered(offers)["option"].tolist() == ["Far from 300", "Far from 4,000"]


def test_container_freight_equals_enumeration():
    cases = [(300, 90, 0), (4000, 400, 0), (700, 2000, 800), (480, 5, 490)]
    headers = ("Units per container", "Freight per container", "MOQ")
    terms = [
        dict(zip(headers, case, strict=True)) | {"Pack size": 10, "Duty": 0.1} for case in cases
    ]
    for offer, (holds, freight, least) in zip(offered(terms).itertuples(), cases, strict=True):
        lots = np.arange(max(least, 10), 5201, 10)
        landed = 1.1 * (10 + np.ceil(lots / holds) * freight / lots)
        costs = landed * (5200 + 0.2 * lots / 2) + 50 * 5200 / lots
        assert offer.annual_cost == pytest.approx(costs.min())
        assert offer.order_quantity == lots[costs.argmin()]


def test_a_container_of_unknown_size_is_refused():
    (finding,) = run([{"freight_per_container": 900}]).errors
    assert (finding.table, finding.row) == ("offers", 2) and "units per container" in finding.remedy


def test_nobody_buys_four_years_of_stock_for_a_small_saving():
    offer = {"unit_price": 7, "MOQ": 4 * 5200}
    result = run([offer])
    assert result.kpis["sourcing_saving"] is None
    assert result.tables["ruled_out"]["cover_months"].item() == 48
    assert any("Most months of cover" in told for told in result.caveats)
    assert run([offer], max_cover_months=48).kpis["items_moved"] == 1


def test_duty_is_the_offers_or_else_the_items_unless_the_source_is_free_of_it():
    offers = [{"duty_rate": 0.3}, {}, {"source": "Home"}]
    tables = {
        "items": [{"id": "A", "Duty": "10%"}],
        "sources": [{"id": "Far", "duty_rate": 0.05}, {"id": "Home", "duty_rate": 0}],
    }
    assert offered(offers, tables)["unit_cost"].tolist() == pytest.approx([13, 11, 10])


@pytest.mark.parametrize(
    ("terms", "days"),
    [("45", 45), ("Net 30", 30), ("60 days EOM", 75), ("2/10 net 30", 30), ("Prepaid", 0)],
)
def test_payment_terms_are_read(terms, days):
    assert days_of(terms) == days


def test_credit_saves_interest_on_the_goods_and_switching_is_spread_over_its_years():
    """73 days are a fifth of a year's 52,000 owed. Freight is paid at once."""
    offers = [{}, {"Payment terms": 73}, {"Tooling": 900}]
    costs = offered([o | {"freight": 1} for o in offers], interest_rate=0.05)["annual_cost"]
    assert (costs - costs.iloc[0]).tolist() == pytest.approx([0, -0.05 * 10_400, 300])
    assert "not understood" in run([{"payment_terms": "30% down, rest later"}]).answer


def test_a_new_price_from_todays_source_is_no_switch():
    tables = {"items": [{"id": "A", "source": "Far"}]}
    costs = offered([{}, {"source": "Near"}], tables, switching_cost=600)["annual_cost"]
    assert costs.diff().iloc[1] == pytest.approx(200)


def test_a_move_that_only_mends_the_order_quantity_is_told():
    result = run([{"unit_price": 11.05}], order_quantity=50)
    assert result.kpis["items_moved"] == 1
    assert any("cheaper still" in told for told in result.caveats)


def test_lead_times_are_fitted_from_purchase_orders():
    """Home took 2, 3 and 4 weeks, and Far 8, 10 and 12 where it quotes 6."""
    day = pd.Timestamp("2026-01-15")
    orders = [
        {"Part": "a", "Vendor": source, "PO date": day, "Receipt date": day + pd.Timedelta(weeks=w)}
        for source, weeks in (("Far", (8, 10, 12)), ("Home", (2, 3, 4)))
        for w in weeks
    ]
    tables = {
        "items": [{"id": "A", "source": "Home"}, {"id": "B", "source": "Home"}],
        "purchase_orders": [*orders, orders[0] | {"Receipt date": None}],
    }
    options = run([{"lead_time_weeks": 6}], tables).tables["options"]
    fitted = options[["lead_time_weeks", "lead_time_sd_weeks"]].to_numpy().tolist()
    assert fitted == [[3, 1], [10, 2], [3, 1], [6, 2]]
    tables["purchase_orders"][0]["Receipt date"] = day - pd.Timedelta(days=1)
    assert run([{}], tables).errors[0].row == 2


def test_a_split_agrees_with_a_simulation():
    """The fast source's reorder point is searched in the simulation, for the same fill rate."""
    settings = {"weekly_demand_sd": 40, "lead_time_weeks": 1, "pipeline_value_share": 0}
    offer = {"unit_price": 10.6, "lead_time_weeks": 30, "lead_time_sd_weeks": 0, "lot_size": 200}
    result = run([offer], order_quantity=100, order_cost=0, service_target=0.999, **settings)
    split = result.tables["splits"].iloc[0]
    steps, share = 10, split["slow_share"]
    demand = np.random.default_rng(0).gamma(100**2 / 40**2 / steps, 16, 2_000_000)
    flowing = share * 100 / steps * np.arange(1, len(demand) + 1)
    topped_up = 100 * np.ceil(np.maximum.accumulate(demand.cumsum() - flowing) / 100)
    net = (200 * np.ceil(flowing / 200) - demand.cumsum())[steps:] + topped_up[:-steps]
    # The share of time out of stock is the formula's measure.
    stock = net.mean() - np.quantile(net, 0.001)
    unit_cost = share * 10.6 + (1 - share) * 11
    assert split["annual_cost"] - 5200 * unit_cost == pytest.approx(
        0.2 * unit_cost * stock, rel=0.08
    )
    assert result.kpis["split_saving"] == split["saving"] > 0


@pytest.mark.parametrize("family", ["gamma", "negative_binomial"])
def test_the_cheapest_factor_of_skewed_demand_beats_its_neighbours(family):
    settings = {"weekly_demand": 3, "weekly_demand_sd": 6, "shortage_cost": 5}
    result = lanewise.run("response-time", demand_distribution=family, **settings)
    factors = result.tables["items"]["best_safety_factor"].item() + np.array([-0.1, 0, 0.1])
    terms = Terms.of(result.tables["options"], result.settings)
    assert annual_cost(terms, factors).argmin() == 1
