"""Rows that name ids, groups or nothing, and what is refused."""

import pytest

from tests.analyses.supply_chain.chains import cost, run, told

SHOPS = {
    "sites": "id,group,status; North,depots,open; South,depots+warm,open",
    "customers": "id,group; A,shops; B,shops",
    "demand": "customer,demand; shops,10",
    "supply": None,
}


def test_the_most_specific_filled_cell_wins_column_by_column():
    """A pays the group's 2 a km over its own 5 km; B has a rate of its own, and no rate per km."""
    lanes = "from,to,distance_km,cost_per_unit,cost_per_unit_km; North,shops,1,,2; "
    assert cost(**SHOPS, lanes=lanes + "North,A,5,,; North,B,,3,") == pytest.approx(100 + 30)


def test_a_setting_yields_to_a_general_row_even_where_the_specific_row_is_blank():
    lanes = "from,to,distance_km,cost_per_unit_km; depots,shops,1,2; North,A,0.5,"
    assert cost(**SHOPS, lanes=lanes, cost_per_unit_km=9) == pytest.approx(10 + 20)


def test_groups_written_out_and_rows_reordered_change_nothing():
    grouped = "from,to,cost_per_unit; depots,shops,3; warm,B,2"
    written = "from,to,cost_per_unit; South,B,2; South,A,3; North,B,3; North,A,3"
    assert cost(**SHOPS, lanes=grouped) == cost(**SHOPS, lanes=written) == pytest.approx(50)


def test_lanes_may_come_as_a_matrix():
    assert cost(**SHOPS, lanes="from,A,B; North,1,4; South,3,2") == pytest.approx(30)


def test_order_lines_are_added_up_on_request_at_their_average_price():
    result = run(demand="customer,demand,price; Town,4,10; Town,6,20", demand_is_order_lines=True)
    assert (result.kpis["total_cost"], result.kpis["revenue"]) == pytest.approx((50, 160))


@pytest.mark.parametrize(
    ("demand", "products", "periods"),
    [
        ("Customer,Product family,2027,2028; Town,a,1,2; Town,b,3,4", ["a", "b"], ["2027", "2028"]),
        ("Customer,Jan,Feb; Town,4,6", ["1"], ["Jan", "Feb"]),
        ("Customer,Ambient,Chilled; Town,4,6", ["Ambient", "Chilled"], ["1"]),
    ],
)
def test_demand_may_have_a_column_per_period_or_product(demand, products, periods):
    flows = run(demand=demand, force_closed=["Depot"]).tables["flows"]
    assert (sorted(set(flows["product"])), list(flows["period"].unique())) == (products, periods)
    assert flows["quantity"].sum() == pytest.approx(10)


def test_single_sourcing_may_be_written_as_true():
    sites = "id,status,fixed_cost,capacity; Plant,open,,; Depot,optional,10,6"
    assert cost(sites=sites, single_source=True) == pytest.approx(70)
    assert cost(sites=sites, customers="id,single_source; Town,TRUE") == pytest.approx(70)


def test_numbered_periods_run_in_numeric_order():
    result = run(demand="customer,period,demand; Town,10,1; Town,9,1")
    assert result.tables["sites"]["period"].unique().tolist() == ["9", "10"]


# fmt: off
REFUSED = {
    "Rows 2 and 3 are equally specific, and disagree for North to A":
        {**SHOPS, "lanes": "from,to,cost_per_unit; North,shops,3; depots,A,5"},
    "Row 2 already gives this for Plant": {"supply": "site,capacity; Plant,40; Plant,40"},
    "The demand of Town stands on row 3 and": {"demand": "customer,demand; Town,4; Town,4"},
    '"Twon" is not among the sites and customers. Is it "Town"?':
        {"lanes": "from,to,cost_per_unit; Plant,Town,5; Depot,Twon,1"},
    '"Works" is not among the sites': {"supply": "site,cost_per_unit; Works,2"},
    '"May" is not among the periods': {"supply": "site,period; Plant,May"},
    '"Depot" is the name of a site too': {"demand": "customer,demand; Depot,1; Town,1"},
    '"Plant" is the name of a group too': {"sites": "id,group; Plant,; Depot,plant"},
    "covers all products on a lane":
        {"lanes": "from,to,product,cost_per_unit,capacity; Plant,Town,x,5,20"},
    "The weight of the product is missing": {"capacity_unit": "kg"},
    "The value of the product is missing":
        {"lanes": "from,to,cost_per_unit,duty_rate; Plant,Town,5,0.1"},
    "The distance is missing from Plant to Town":
        {"lanes": "from,to,cost_per_unit_km; Plant,Town,1"},
    "more than one of product, recipe and resource":
        {"supply": "site,product,recipe; Plant,x,r", "recipes": "recipe,product,makes; r,x,1"},
    "No site may run the recipes": {"supply": None, "recipes": "recipe,product,makes; r,x,1"},
    "Initial stock stands before": {"stock": "site,period,initial_stock; Depot,1,5"},
    "A share cannot be above 100%": {"limits": "measure,min; demand_share,30"},
    "no rate card or invoices": {"typical_shipment_kg": 9, "products": "id,weight_kg; x,1",
                                 "lanes": "from,to; Plant,Town"},
    "no lane has one": {"tariffs": "price_per_kg,minimum_charge; 0.1,6"},
}
CAVEATS = {
    "Not used where they have no rate, 1 lane: Depot to Town":
        {"lanes": "from,to,cost_per_unit; Plant,Town,5; Plant,Depot,1; Depot,Town,"},
    "No lane matches row 3": {"lanes": "from,to,cost_per_unit; Plant,Town,5; Town,Depot,1"},
    "Lanes lead to Village": {"lanes": "from,to,cost_per_unit; Plant,Town,5; Plant,Village,1"},
    "counted as no limit": {"sites": "id,status,capacity; Plant,,; Depot,optional,20"},
    "The limit matches no lane": {"limits": "measure,from,max; flow,Town,5"},
    "only a site marked as existing pays it": {"sites": "id,closing_cost; Plant,; Depot,5"},
}
# fmt: on


@pytest.mark.parametrize("words", REFUSED)
def test_what_cannot_be_meant_is_refused_in_these_words(words):
    result = run(**REFUSED[words])
    assert result.status == "invalid"
    assert words in told(result)


@pytest.mark.parametrize("words", CAVEATS)
def test_a_row_without_effect_is_a_caveat(words):
    assert words in " ".join(run(**CAVEATS[words]).caveats)
