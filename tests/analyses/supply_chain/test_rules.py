"""Each rule of the model alone, on chains small enough to work out by hand.

The base chain costs 50: 20 bought, 20 freight through the depot, and its fixed 10. Direct it is 70.
"""

import pytest

import lanewise
from lanewise.analyses.supply_chain import solving
from tests.analyses.supply_chain.chains import cost, run, told

SITES = "id,status,fixed_cost,{}; Plant,open,,; Depot,optional,10,{}"
LANES = "from,to,cost_per_unit,{}; Plant,Town,5,; Plant,Depot,1,; Depot,Town,1,{}"
TWICE = "customer,period,demand; Town,1,{}; Town,2,{}"
TWO_PRODUCTS = "customer,product,demand; Town,a,6; Town,b,4"
LIMIT = "measure,from,to,{}; {}"

# fmt: off
RULES = {
    "the base": (50, {}),
    "capacity: 6 by the depot and 4 direct": (62, {"sites": SITES.format("capacity", 6)}),
    "minimum throughput above the demand": (70, {"sites": SITES.format("min_throughput", 11)}),
    "handling": (60, {"sites": SITES.format("handling_cost", 1)}),
    "opening cost": (65, {"sites": SITES.format("opening_cost", 15)}),
    "closing cost, paid though it is idle": (
        74, {"sites": "id,existing,fixed_cost,closing_cost; Plant,,,; Depot,yes,40,4"}),
    "status closed": (70, {"sites": "id,status; Plant,open; Depot,closed"}),
    "status open": (140, {"sites": "id,status,fixed_cost; Plant,open,; Depot,open,100"}),
    "a new site cannot close again": (
        50 + 14, {"demand": TWICE.format(10, 1)}),
    "an existing site cannot reopen": (
        14 + 50, {"demand": TWICE.format(1, 10), "sites": SITES.format("existing", "yes")}),
    "a new site opens when it pays": (7 + 50, {"demand": TWICE.format(1, 10)}),
    "one size for all periods: small twice, and 5 direct": (
        21 + 21 + 35, {"demand": TWICE.format(5, 10),
                              "sizes": "site,size,capacity,fixed_cost; Depot,S,5,1; Depot,L,10,9"}),
    "a size's blank is the site's own": (62, {"sizes": "site,size,capacity; Depot,S,6"}),
    "lane capacity": (62, {"lanes": LANES.format("capacity", 6)}),
    "minimum flow": (70, {"lanes": LANES.format("min_flow", 11)}),
    "lane charge": (57, {"lanes": LANES.format("fixed_charge", 7)}),
    "a shut lane": (70, {"lanes": LANES.format("allowed", "no")}),
    "duty": (55, {"lanes": LANES.format("duty_rate", 0.05), "products": "id,value; x,10"}),
    "capacity by weight": (62, {"sites": SITES.format("capacity", 12), "capacity_unit": "kg",
                                "products": "id,weight_kg; x,2"}),
    "capacity by volume": (62, {"sites": SITES.format("capacity", 3), "capacity_unit": "m3",
                                "products": "id,volume_m3; x,0.5"}),
    "one site for everything": (70, {"sites": SITES.format("capacity", 6), "single_source": "yes",
                                     "demand": TWO_PRODUCTS}),
    "one site for each product": (62, {"sites": SITES.format("capacity", 7), "demand": TWO_PRODUCTS,
                                       "single_source": "per_product"}),
    "one site, over two modes": (
        54, {"single_source": "yes", "lanes": "from,to,mode,cost_per_unit,capacity; "
             "Plant,Town,,5,; Plant,Depot,,1,; Depot,Town,rail,1,6; Depot,Town,road,2,"}),
    "longest delivery, which spares other lanes": (
        50, {"lanes": "from,to,cost_per_unit,distance_km; Plant,Town,1,200; Plant,Depot,1,900; "
             "Depot,Town,1,50", "max_distance_km": 100}),
    "shortage cost": (30, {"shortage_cost": 3}),
    "least share: 2 direct, and 8 short": (
        14 + 8, {"demand": "customer,demand,min_share,shortage_cost; Town,10,20%,1"}),
    "a price makes nothing optional": (50, {"demand": "customer,demand,price; Town,10,1"}),
    "supply capacity": (
        54, {"supply": "site,capacity,cost_per_unit; Plant,8,2; Depot,,5"}),
    "minimum supply": (
        56, {"supply": "site,min_quantity,cost_per_unit; Plant,,2; Depot,3,5"}),
    "stock built for a dear period": (
        100 + 10, {"demand": TWICE.format(10, 10), "stock": "site,holding_cost; Plant,1",
                   "supply": "site,period,cost_per_unit; Plant,1,2; Plant,2,9"}),
    "storage capacity: 4 held, and 6 bought dear": (
        100 + 4 + 42, {"demand": TWICE.format(10, 10), "stock": "site,holding_cost; Depot,1",
                       "sites": SITES.format("storage_capacity", 4),
                       "supply": "site,period,cost_per_unit; Plant,1,2; Plant,2,9"}),
    "maximum stock": (
        100 + 42, {"demand": TWICE.format(10, 10), "stock": "site,max_stock; Plant,4",
                   "supply": "site,period,cost_per_unit; Plant,1,2; Plant,2,9"}),
    "minimum stock, in the last period too": (
        59, {"stock": "site,min_stock,holding_cost; Plant,3,1"}),
    "initial stock keeps a site open": (
        100 + 20 + 10 - 3, {"stock": "site,initial_stock; Depot,1",
                            "sites": "id,status,fixed_cost; Plant,open,; Depot,optional,90"}),
    "a recipe with a resource: 5 runs of 2, 3 hours each": (
        30 + 20 + 15, {
            "demand": "customer,product,demand; Town,cake,10",
            "recipes": "recipe,product,resource,uses,makes; bake,cake,,,2; bake,flour,,4,; "
            "bake,,oven,3,",
            "supply": "site,product,recipe,resource,cost_per_unit; Plant,flour,,,1; "
            "Plant,,bake,,0; Plant,,,oven,1"}),
    "a by-product has to be disposed of": (
        30 + 90, {
            "demand": "customer,product,demand; Town,cheese,10",
            "recipes": "recipe,product,uses,makes; curdle,cheese,,1; curdle,whey,,9; drain,whey,1,",
            "supply": "site,recipe,cost_per_unit; Plant,curdle,0; Plant,drain,1"}),
    "returns come back at once and are rebuilt": (
        30 + 12 + 4 * 3, {
            "demand": "customer,product,demand; Town,new,10",
            "products": "id,returns_as,return_rate; new,old,0.4; old,,",
            "lanes": "from,to,cost_per_unit; Plant,Depot,1; Depot,Town,1; Town,Plant,3",
            "recipes": "recipe,product,uses,makes; mend,old,1,; mend,new,,1",
            "supply": "site,product,recipe,cost_per_unit; Plant,new,,2; Plant,,mend,0"}),
    "a limit on open sites": (70, {"limits": "measure,max; open_sites,1"}),
    "a limit on flow": (62, {"limits": LIMIT.format("max", "flow,Depot,,6")}),
    "a share of the flow": (62, {"limits": LIMIT.format("min", "flow_share,Plant,Town,40%")}),
    "a share of the demand, not of what is delivered": (
        14 + 8, {"limits": LIMIT.format("min", "demand_share,,,0.2"), "shortage_cost": 1}),
    "the price of a site's CO2": (56, {"sites": SITES.format("co2_tonnes", 2), "carbon_price": 3}),
    "a cap on CO2": (70, {"sites": SITES.format("co2_tonnes", 2), "carbon_cap_tonnes": 1}),
    "discounting": (50 + 40, {"demand": TWICE.format(10, 10), "discount_rate": 0.25}),
    "a rate card at the typical shipment, with its minimum: 6 for 3 units": (
        60, {"lanes": "from,to,cost_per_unit,typical_shipment_kg; Plant,Town,5,; Plant,Depot,1,; "
             "Depot,Town,,30", "products": "id,weight_kg; x,10",
             "tariffs": "price_per_kg,minimum_charge; 0.1,6"}),
}
# fmt: on


@pytest.mark.parametrize("rule", RULES)
def test_a_rule_gives_the_cost_worked_out_by_hand(rule):
    expected, given = RULES[rule]
    result = run(**given)
    assert result.status == "optimal", result.answer
    assert result.kpis["total_cost"] == pytest.approx(expected)
    assert result.kpis["lower_bound"] + (result.kpis["revenue"] or 0) == pytest.approx(expected)
    assert result.tables["costs"]["proposal"].sum() == pytest.approx(expected)


@pytest.mark.long
@pytest.mark.parametrize("rule", RULES)
def test_the_matrices_have_the_same_rule(rule, monkeypatch):
    monkeypatch.setattr(solving, "_STATED_IN_PYOMO", -1)
    assert cost(**RULES[rule][1]) == pytest.approx(RULES[rule][0])


def test_the_published_depot_location_case():
    """Williams counts the 15,000 of fixed costs as savings, and so gives 174,000."""
    result = lanewise.run("supply-chain", sample="book")
    assert result.kpis["total_cost"] == pytest.approx(174_000 + 15_000)
    assert result.answer.startswith("Open Northampton, and close Newcastle")


def test_least_stock_lapses_before_a_site_closes():
    """The depot holds nothing after period 1, so period 2's single unit goes direct for 7."""
    given = {"sites": SITES.format("existing", "yes"), "demand": TWICE.format(10, 1)}
    assert cost(**given, stock="site,min_stock,holding_cost; Depot,5,1") == pytest.approx(57)


def test_an_idle_site_that_costs_nothing_is_reported_closed():
    result = run(sites="id,status,existing; Plant,open,; Depot,,; Spare,,yes")
    assert result.tables["sites"].set_index("id")["open"].to_dict() == {
        "Plant": True, "Depot": True, "Spare": False,
    }  # fmt: skip


def test_goods_that_circle_to_meet_a_minimum_are_named():
    """15 leave the depot: 10 to the town, and 5 back to the plant for 2 each there and back."""
    lanes = "from,to,cost_per_unit; Plant,Depot,1; Depot,Town,1; Depot,Plant,1"
    result = run(sites=SITES.format("min_throughput", 15), lanes=lanes)
    assert result.kpis["total_cost"] == pytest.approx(60)
    assert "go round between Plant and Depot" in told(result)
