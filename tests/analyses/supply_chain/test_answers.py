"""Today's flows, the cost to serve, impossible chains and the further questions, by hand."""

import math

import pytest

import lanewise
from lanewise import catalog
from lanewise.analyses.supply_chain import edits
from lanewise.display.exhibit import exhibits_of
from lanewise.intake.gather import gather
from lanewise.intake.prepare import prepare
from tests.analyses.supply_chain.chains import BASE, frame, run, told

DIRECT = "from,to,quantity; Plant,Town,{}"
SMALL_DEPOT = "id,status,fixed_cost,capacity; Plant,open,,; Depot,optional,10,6"


def test_todays_flows_are_priced_by_the_same_rules():
    result = run(current_flows=DIRECT.format(10))
    assert (result.kpis["baseline_cost"], result.kpis["saving"]) == pytest.approx((70, 20))
    assert "20 less than today" in result.answer


def test_a_lane_that_is_to_be_shut_keeps_its_card_price_for_today():
    result = run(
        lanes="from,to,typical_shipment_kg,allowed; Plant,Town,10,no; "
        "Plant,Depot,10,; Depot,Town,10,",
        products="id,weight_kg; x,10",
        tariffs="price_per_kg,minimum_charge; 0.3,0",
        current_flows=DIRECT.format(10),
    )
    assert result.kpis["baseline_cost"] == pytest.approx(20 + 30)


def test_today_takes_its_cheapest_size_that_fits_and_may_break_limits():
    flows = "from,to,quantity; Plant,Depot,10; Depot,Town,4; Depot,Town,6"
    sizes = "site,size,capacity,fixed_cost; Depot,S,5,1; Depot,M,10,2; Depot,L,20,3"
    result = run(current_flows=flows, sizes=sizes, limits="id,measure,max; cap,flow,15")
    assert result.kpis["baseline_cost"] == pytest.approx(42)
    assert 'limit "cap" (20 units against 15 units)' in told(result)


@pytest.mark.parametrize(
    ("flows", "words"),
    [
        (DIRECT.format(12), "Town gets 12, but its demand is 10"),
        ("from,to,quantity; Plant,Depot,7; Depot,Town,10", "Depot has 7 coming in, but 10 going"),
        ("from,to,mode,quantity; Plant,Town,air,10", "Plant to Town by air (row 2"),
    ],
)
def test_flows_that_cannot_be_priced_give_no_baseline(flows, words):
    result = run(current_flows=flows)
    assert (result.kpis["baseline_cost"], result.kpis["saving"]) == (None, None)
    assert words in told(result)


def test_flows_that_fall_short_of_the_demand_are_not_set_against_the_plan():
    result = run(current_flows=DIRECT.format(10), demand_growth=0.5)
    assert "today" not in result.answer.partition(";")[2]
    assert "no fair measure" in told(result)


def test_cost_to_serve_follows_the_goods_through_stock_and_shares_fixed_costs():
    """A takes 6 in period 1: 4 each and the depot's 10. B's 4 wait a period, at 1 each."""
    result = run(
        demand="customer,period,demand; A,1,6; B,2,4",
        lanes="from,to,cost_per_unit; Plant,Depot,1; Depot,A,1; Depot,B,1",
        supply="site,period,cost_per_unit; Plant,1,2",
        stock="site,holding_cost,min_stock; Depot,1,1",
    )
    assert result.tables["cost_to_serve"]["cost"].tolist() == pytest.approx([34, 30])
    assert result.kpis["unallocated_cost"] == pytest.approx(3 + 2)  # the unit that stays


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (
            {"sites": SMALL_DEPOT, "limits": "id,measure,from,to,max; few,flow,Plant,Town,3"},
            'These clash: the capacity of Depot and the maximum of the limit "few". It would work '
            "with the capacity of Depot at 7 units instead of 6 units; or with the maximum of the "
            'limit "few" at 4 units instead of 3 units. As it stands, the best plan falls short by '
            "1 of 10 units.",
        ),
        (
            {
                "sites": SMALL_DEPOT,
                "lanes": "from,to,cost_per_unit,capacity; Plant,Town,5,6; "
                "Plant,Depot,1,; Depot,Town,1,",
                "single_source": "yes",
            },
            "It would also work without single sourcing.",
        ),
        ({"force_closed": ["Plant"]}, "It would work if Plant could open."),
        ({"lanes": "from,to,cost_per_unit; Depot,Town,1"}, "nothing can bring Town its 10 units"),
        (
            {
                "lanes": "from,to,cost_per_unit,distance_km; Plant,Town,5,120.5",
                "max_distance_km": 99,
            },
            "Allow a delivery distance of 121 km.",
        ),
        (
            {
                "demand": "customer,product,demand; Town,new,10",
                "products": "id,returns_as,return_rate; new,old,0.4; old,,",
                "lanes": "from,to,cost_per_unit; Plant,Town,1; Town,Plant,3",
            },
            "Goods have nowhere to go: Plant has 4 of old coming in, but 0 going out.",
        ),
    ],
)
def test_an_impossible_chain_says_what_would_work(given, words):
    result = run(**given)
    assert result.status == "infeasible"
    assert words in result.answer


def test_one_more_unit_of_capacity_saves_the_difference_between_the_two_ways():
    values = run(sites=SMALL_DEPOT).tables["limit_values"]
    assert values[["limit", "saving"]].to_numpy().tolist() == [
        ["Capacity of Depot", pytest.approx(3)]
    ]


def test_a_limit_that_only_just_binds_is_worth_nothing():
    assert run(sites=SMALL_DEPOT.replace(",6", ",10")).tables["limit_values"].empty


def test_losses_are_priced_and_undelivered_demand_never_looks_cheap():
    result = run(site_loss=True, lane_loss=True)
    sites = result.tables["site_loss"].set_index("lost")
    assert sites.loc["Depot"].tolist() == pytest.approx([30, 0])
    assert math.isnan(sites.loc["Plant", "extra_cost"])
    assert sites.loc["Plant", "undelivered"] == pytest.approx(10)
    assert result.tables["lane_loss"]["extra_cost"].tolist() == pytest.approx([30, 30])
    priced = run(site_loss=True, demand="customer,demand,price; Town,10,9").tables["site_loss"]
    assert priced["extra_cost"].tolist() == pytest.approx([90 - 40, 30])


def test_regret_is_against_the_best_design_for_each_scenario():
    """At 2 units the depot's 18 loses 4 to going direct; at 18, direct's 126 loses 44."""
    direct = edits.designs_table({"Direct": run(force_closed=["Depot"])})
    designs = direct.to_csv(index=False)
    result = run(regret=True, demand_swing=0.8, freight_swing=0, designs=designs)
    worst = result.tables["worst_regret"].set_index("design")
    assert worst["regret"].to_dict() == pytest.approx({"Proposal": 4, "Direct": 44})
    assert worst["scenario"].to_dict() == {"Proposal": "Demand -80%", "Direct": "Demand +80%"}


def test_the_carbon_curve_runs_from_the_cheapest_plan_to_the_cleanest():
    lanes = "from,to,mode,cost_per_unit,distance_km,co2_kg_per_unit_km; Plant,Town,road,1,100,5; "
    curve = run(lanes=lanes + "Plant,Town,rail,3,100,1", carbon_curve=True).tables["carbon_curve"]
    assert curve["co2_tonnes"].tolist() == pytest.approx([5, 4, 3, 2, 1], rel=1e-5)
    assert curve["net_cost"].tolist() == pytest.approx([30, 35, 40, 45, 50], rel=1e-5)


def test_a_solved_chain_becomes_stages_and_links():
    """Town's 730 come 3 to 2 by the depot and direct; each unit is made from 4 of flour."""
    given = {
        **BASE,
        "sites": SMALL_DEPOT.replace(",6", ",438"),
        "demand": "customer,product,demand; Town,cake,730",
        "recipes": "recipe,product,uses,makes; bake,cake,,2; bake,flour,8,",
        "supply": "site,product,recipe,cost_per_unit; Plant,flour,,1; Plant,,bake,6",
    }
    analysis = catalog.load("supply-chain")
    inputs = prepare(analysis, gather(analysis, [(n, frame(t)) for n, t in given.items()])).inputs
    tables = edits.placement_tables(inputs, run(**given), "1", edits.Assumptions())
    stages = tables["stages"].set_index("id").fillna(0)
    assert stages.loc["cake at Depot"].tolist() == pytest.approx([1, 1, 1.2, 0.6])
    assert stages.loc["cake at Plant"].tolist() == pytest.approx([10, 3, 0.8, 0.4])
    assert tables["links"].to_numpy().tolist() == [
        ["cake at Plant", "cake at Depot", pytest.approx(1)],
        ["flour at Plant", "cake at Plant", pytest.approx(4)],
    ]


def test_every_exhibit_of_the_further_questions_draws():
    asked = dict.fromkeys(("site_loss", "lane_loss", "carbon_curve", "regret"), True)
    exhibits = exhibits_of(run(**asked, demand="customer,demand,price; Town,10,9"))
    assert {"Stress", "CO2", "Customers"} <= {exhibit.section for exhibit in exhibits}
    assert all(exhibit.drawing().data for exhibit in exhibits)


@pytest.mark.long
def test_the_demos_own_flows_cost_the_same_as_a_baseline():
    forced = {
        "force_closed": ["Berlin DC", "Linz DC", "Utrecht DC"],
        "force_open": ["Frankfurt DC"],
    }
    kept = lanewise.run("supply-chain", sample="demo", **forced)
    flows = kept.tables["flows"][["from", "to", "mode", "product", "period", "quantity"]]
    again = lanewise.run("supply-chain", {"current_flows": flows}, sample="demo")
    assert again.kpis["baseline_cost"] == pytest.approx(kept.kpis["total_cost"])
