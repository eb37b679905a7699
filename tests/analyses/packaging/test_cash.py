"""Pool, capital and rent against simulation, a ledger and enumeration."""

import itertools

import numpy as np
import pytest
from pytest import approx

from tests.analyses.packaging.support import book, own

PACKS = """
id,refillable,price,fill,packs_per_truck,folded_share,reject_rate,wash_cost,rent_per_trip,rent_per_day
box,no,1.5,12,1200,,,0,,
crate,yes,20,10,1000,0.3,0.01,0.2,0.55,0.015
"""
SEGMENTS = """
id,volume,distance_km,cost_per_km,cycle_days,peak_factor,loss_rate
near,730000,150,1.8,10,1.1,0.004
seasonal,365000,300,1.6,20,3,0.005
far,146000,1600,1.2,40,1.3,0.04
"""
LANES = [[float(cell) for cell in line.split(",")[1:]] for line in SEGMENTS.split()[1:]]
SETTINGS = {
    "start_up_cost": 15_000, "wash_line_cost": 3_000, "discount_rate": 0.1, "horizon_years": 6,
    "residual_share": 0.2, "replacement_days": 30, "return_trip_share": 0.8,
}  # fmt: skip


@pytest.fixture(scope="module")
def result():
    return own(PACKS, SEGMENTS, compared_packs="crate,box", **SETTINGS)


def ledger(packs, start_up=15_000):
    """The payments of years 0 to 6 with these packs on the lanes, counted in packs and trucks."""
    pool = yearly = 0
    for pack, (parts, km, rate, cycle, peak, loss) in zip(packs, LANES, strict=True):
        if pack == "box":
            yearly += parts / 12 * 1.5 + parts / 12 / 1200 * km * rate
            continue
        sent = parts / 10
        lost, back = sent * loss, sent * (1 - loss)
        bought = lost + 0.01 * back
        yearly += (sent / 1000 + 0.8 * back * 0.3 / 1000) * km * rate
        if pack == "crate":
            yearly += 20 * bought + 0.2 * (back + bought)
            pool += peak * (sent * cycle + bought * 30) / 365
        else:
            yearly += sent * (0.55 + 0.015 * cycle) + 20 * lost
    yearly += 3_000 * ("crate" in packs)
    start = 20 * pool + start_up * (set(packs) != {"box"})
    return np.array([start, *[yearly] * 5, yearly - 0.2 * 20 * pool])


def present(payments):
    return np.polynomial.polynomial.polyval(1 / 1.1, payments)


def a_year(payments):
    return present(payments) * 0.1 / (1 - 1.1**-6)


def test_the_pool_is_what_a_simulated_loop_ties_up_at_its_peak(result):
    """Each day packs leave; when due they are back, or else are ordered anew."""
    random, pools = np.random.default_rng(1), result.tables["pool"].pool_size
    for (parts, _, _, cycle, peak, loss), pool in zip(LANES, pools, strict=True):
        days, cycle = 4_000, int(cycle)
        sent = random.poisson(peak * parts / 10 / 365, days)
        usable = random.binomial(random.binomial(sent, 1 - loss), 0.99)
        arriving = np.zeros(days + cycle + 30)
        arriving[cycle : cycle + days] += usable
        arriving[cycle + 30 :] += sent - usable
        away = np.cumsum(sent - arriving[:days])
        assert pool == approx(away[100:].mean(), rel=0.005)
    assert result.kpis["pool_size"] == approx(pools.sum())


@pytest.mark.parametrize("pack", ["crate", "rented crate"])
def test_cash_flows_and_costs_agree_with_a_ledger(result, pack):
    saved = ledger(["box"] * 3) - ledger([pack] * 3)
    flows = result.tables["cash_flows"].query("pack == @pack")
    assert flows.cash_flow.tolist() == approx(saved.tolist())
    row = result.tables["comparison"].set_index("pack").loc[pack]
    assert row.net_present_value == approx(present(saved)) == flows.cumulative.iloc[-1]
    assert row.cost_per_unit * 1_241_000 == approx(a_year(ledger([pack] * 3)))
    if pack == "crate":
        assert result.kpis["payback_years"] == approx(-saved[0] / saved[1])


@pytest.mark.parametrize(("start_up", "kinds"), [(15_000, 3), (400_000, 1)])
def test_the_plan_owns_rents_or_stays_as_enumeration_does(start_up, kinds):
    plans = itertools.product(["box", "crate", "rented crate"], repeat=3)
    best = min(plans, key=lambda packs: present(ledger(packs, start_up)))
    result = own(PACKS, SEGMENTS, **SETTINGS | {"start_up_cost": start_up})
    assert result.status == "optimal" and len(set(best)) == kinds
    assert tuple(result.tables["plan"].pack) == best
    assert result.kpis["portfolio_cost"] == approx(a_year(ledger(best, start_up)))


def test_at_the_break_even_rent_and_distance_the_costs_are_equal(result):
    rent = PACKS.replace("0.55,0.015", f"{result.kpis['break_even_rent']:.9f},")
    mean_km = np.average([lane[1] for lane in LANES], weights=[lane[0] for lane in LANES])
    level = own(rent, SEGMENTS, **SETTINGS).tables["comparison"].set_index("pack").cost_per_unit
    assert level["crate"] == approx(level["rented crate"])
    dear = PACKS.replace("box,no,1.5", "box,no,2")
    there = own(dear, SEGMENTS, **SETTINGS).kpis["break_even_km"] / mean_km - 1
    moved = own(dear, SEGMENTS, distance_change=there, **SETTINGS)
    assert moved.kpis["net_present_value"] == approx(0, abs=0.01)


def test_a_payback_of_decades_is_not_cheaper():
    """The crate saves 0.02 a trip and makes 10 trips a year, on a price of 11.2."""
    packs = "id,refillable,price,fill,truck_load,folded_share,return_rate,reject_rate\n"
    packs += "box,no,0.02,1,1000,,,\ncrate,yes,11.2,1,1000,0,1,0"
    result = own(packs, "id,volume\nA,100000", cycle_days=36.5)
    assert result.kpis["payback_years"] == approx(56)
    assert result.kpis["cheapest_pack"] == result.tables["plan"].pack[0] == "box"
    assert result.kpis["net_present_value"] < 0 and "more than the box" in result.answer


def test_the_dairy_case_charges_no_capital_and_says_so_where_that_decides():
    assert any("years to pay back, and" in caveat for caveat in book(volume=64e6).caveats)


def test_the_pool_follows_the_segments_also_with_the_built_in_packs():
    result = own(None, "id,volume_litres\nA,730000\nB,365000", replacement_days=0)
    assert result.kpis["pool_size"] == approx(3_000 * 21)
    assert result.tables["comparison"].capital_cost[0] > 0


def test_the_comparison_on_unlike_lanes_is_the_sum_of_the_lanes():
    """Bottles go out in boxes and back in crates, worse from afar and through the centre."""
    segments = "id,volume_litres,channel,distance_km,return_rate,not_allowed\n"
    segments += "A,3000000,direct,50,0.99,@\nB,1000000,via_dc,700,0.6,@"
    settings = {"compared_carrier": "box", "site_cost": 0, "compared_packs": "bottle,carton"}
    compared = own(None, segments.replace("@", ""), **settings).tables["compared_options"]
    forced = own(None, segments.replace("@", "carton+crate+roll_in_container"), **settings).kpis
    assert 4e6 * compared.cost_per_unit[0] == approx(forced["portfolio_cost"])
    assert 4 * compared.co2e_grams[0] == approx(forced["portfolio_co2e_tonnes"])
