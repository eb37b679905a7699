"""Each rule on a case that is worked out by hand, and a published optimum."""

import io
from math import sqrt

import pandas as pd
import pytest

import lanewise
from lanewise.display.exhibit import exhibits_of

Z_95, Z_99 = 1.644854, 2.326348


def solve(stages, links=None, **settings):
    texts = {"stages": stages} | ({"links": links} if links else {})
    tables = {name: pd.read_csv(io.StringIO(text), dtype=str) for name, text in texts.items()}
    return lanewise.run("stock-placement", tables, **{"promise_curve": False} | settings)


def column(result, name):
    return result.tables["stages"][name].tolist()


def test_the_published_tree():
    """Snyder and Shen, Fundamentals of Supply Chain Theory, second edition, example 6.5."""
    result = lanewise.run("stock-placement", sample="book")
    assert result.status == "optimal"
    assert result.kpis["total_cost"] == pytest.approx(2 * sqrt(2) + sqrt(6) + 3)
    assert column(result, "service_time") == [0, 0, 0, 1]


def test_a_stage_alone_covers_its_wait_and_lead_time_less_its_promise():
    header = "id,lead_time,holding_cost,demand_mean,demand_sd,inbound_service_time,max_service_time"
    result = solve(f"{header}\na,7,3,10,4,4,2", safety_factor=2)
    assert column(result, "net_lead_time") == [9]
    assert (column(result, "safety_stock"), column(result, "base_stock")) == ([24], [114])
    assert (result.kpis["total_cost"], result.kpis["baseline_cost"]) == (72, None)


def test_a_fractional_lead_time_is_rounded_up():
    result = solve("id,lead_time,holding_cost,demand_sd\na,3.2,1,1", safety_factor=1)
    assert result.kpis["total_cost"] == 2
    assert any("rounded up" in warning for warning in result.warnings)


def test_the_safety_factor_comes_from_the_stage_before_the_settings():
    stages = "id,lead_time,holding_cost,demand_sd,safety_factor,service_target\n"
    stages += "a,1,1,1,3,0.99\nb,1,1,1,,0.99\nc,1,1,1,,"
    assert column(solve(stages), "safety_stock") == pytest.approx([3, Z_99, Z_95])
    both = solve(stages, safety_factor=0.5, service_target=0.9)
    assert column(both, "safety_stock") == pytest.approx([3, Z_99, 0.5])


def test_value_adds_up_along_the_links_and_an_own_holding_cost_wins():
    stages = "id,lead_time,added_cost,holding_cost,demand_sd,max_service_time\n"
    stages += "a,1,10,7,,0\nb,1,5,,1,"
    result = solve(stages, "from,to,quantity\na,b,3", safety_factor=1, holding_rate=0.1)
    assert column(result, "cost") == pytest.approx([7 * 3, 0.1 * 35])


def test_paths_to_one_customer_add_up_and_customers_are_independent():
    stages = "id,lead_time,holding_cost,demand_mean,demand_sd,max_service_time\n"
    stages += "part,1,1,,,0\nmodule,0,1,,,\none,0,1,10,1,\nother,0,1,7,4,"
    links = "from,to,quantity\npart,module,2\nmodule,one,1\npart,one,1\npart,other,1"
    result = solve(stages, links, safety_factor=1)
    assert column(result, "safety_stock")[0] == pytest.approx(5)  # of 3 and 4
    assert column(result, "base_stock")[0] == pytest.approx(5 + 3 * 10 + 7)


ASSEMBLY = (
    "id,lead_time,holding_cost,demand_sd,current_service_time\n"
    "product,1,1,1,\nslow,8,5,,8\nquick,2,5,,3",
    "from,to\nslow,product\nquick,product",
)


def test_a_stage_waits_for_its_slowest_supplier_and_no_promise_has_slack():
    result = solve(*ASSEMBLY, safety_factor=1)
    assert column(result, "id") == ["product", "slow", "quick"]
    assert column(result, "service_time") == [0, 8, 2]
    assert column(result, "inbound_service_time") == [8, 0, 0]
    assert (result.kpis["total_cost"], result.kpis["stocking_stages"]) == (3, 1)
    everywhere = 1 + 5 * sqrt(8) + 5 * sqrt(2)
    assert result.kpis["placement_saving"] == pytest.approx(everywhere - 3)
    assert result.kpis["baseline_cost"] == 3  # quick orders a period later, and holds nothing


def test_today_is_priced_even_if_it_breaks_the_promise():
    result = solve("id,lead_time,holding_cost,demand_sd,current_service_time\na,4,1,1,3")
    assert result.kpis["baseline_cost"] == pytest.approx(Z_95)
    assert "100% more than today" in result.answer
    assert any("longer than promised at a" in caveat for caveat in result.caveats)


def test_a_stage_with_demand_and_a_successor_keeps_its_promise():
    stages = "id,lead_time,holding_cost,demand_sd\ndepot,4,9,3\nshop,1,1,4"
    result = solve(stages, "from,to\ndepot,shop", safety_factor=1)
    assert column(result, "cost") == pytest.approx([9 * 5 * 2, 4])


@pytest.mark.parametrize("method", ["automatic", "model"])
def test_the_curve_runs_from_delivery_at_once_to_no_stock(method):
    result = solve(*ASSEMBLY, safety_factor=1, promised_time=5, promise_curve=True, method=method)
    curve = result.tables["promise_curve"]
    assert curve["promised_time"].tolist() == list(range(10))
    assert curve["total_cost"].tolist() == pytest.approx([sqrt(9 - time) for time in range(10)])
    assert result.kpis["total_cost"] == pytest.approx(2)


def test_a_promise_beyond_all_lead_times_needs_no_stock():
    result = solve(*ASSEMBLY, promised_time=500, promise_curve=True)
    assert (result.status, result.kpis["total_cost"]) == ("optimal", 0)
    assert column(result, "service_time") == [9, 8, 2]
    assert all(exhibit.drawing().data for exhibit in exhibits_of(result))


def test_the_drawing_marks_the_stocking_stages_downstream_of_their_suppliers():
    _, passing, stocking = exhibits_of(solve(*ASSEMBLY))[0].drawing().data
    assert (stocking.text, passing.text) == (("product",), ("slow", "quick"))
    assert max(passing.x) < min(stocking.x)


@pytest.mark.parametrize(
    ("stages", "links", "told"),
    [
        ("id,lead_time\na,1\nb,1\nc,1", "from,to\nc,a\na,b\nb,a", "rows 3 and 4"),
        ("id,lead_time\na,1", "from,to\na,a", "cycle: a → a"),
        ("id,lead_time\na,1\nb,1", "from,to\na,x", '"x"'),
        ("id,Lead time (days),Demand per week\na,1,5", None, "in the same period"),
        ("id,lead_time\na,3000\nb,3000", "from,to\na,b", "6,000 periods"),
    ],
)
def test_bad_input_is_refused_by_name(stages, links, told):
    result = solve(stages, links)
    assert result.status == "invalid"
    assert told in result.answer


@pytest.mark.parametrize(
    ("stages", "told"),
    [
        ("id,lead_time,demand_sd\na,1,\nb,1,2", "Stock is free at a and b"),
        ("id,lead_time,holding_cost,demand_mean\na,1,1,\nb,1,1,5", "counts as certain at b"),
        ("id,lead_time,holding_cost,demand_sd\na,1,1,2\nb,1,1,", "No demand reaches 1 stage: b"),
        ("id,lead_time,added_cost,demand_sd\na,1,1,\nb,1,1,2", "Assumed a holding rate of 20%"),
    ],
)
def test_what_makes_stock_look_cheap_is_a_caveat(stages, told):
    assert any(told in caveat for caveat in solve(stages, "from,to\na,b").caveats)
