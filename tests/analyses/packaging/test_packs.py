"""Units of counting, and each pack's own carrier, loads and way back."""

import pytest
from pytest import approx

import lanewise
from lanewise import catalog
from lanewise.display.presentation import shown_tables
from tests.analyses.packaging.support import own, table

FREE_CAPITAL = {"discount_rate": 0, "residual_share": 1, "truck_cost_per_km": 2}
PACKS = "id,refillable,price,{},{},folded_share,trips,return_rate\nsack,no,1,{},{},,,\n"
PACKS += "drum,yes,40,{},{},0.5,20,1"
LANE = "id,{},distance_km\nA,{},500"


@pytest.mark.parametrize(
    ("volume", "fill", "load", "figures", "each"),
    [
        ("volume_litres", "size_litres", "truck load", (1e6, 25, 2e4, 200, 1e4), "litre"),
        ("Volume (hl)", "size", "Litres per truck", (1e4, 25, 2e4, 200, 1e4), "litre"),
        ("Tonnes a year", "Content (kg)", "Truck load (t)", (1e3, 25, 20, 200, 10), "kilogram"),
        ("Parts per year", "Parts per box", "Boxes per truck", (1e6, 25, 800, 200, 50), "piece"),
        ("volume", "fill", "truck_load", (1e6, 25, 2e4, 200, 1e4), "unit"),
    ],
)
def test_the_same_case_in_each_unit(volume, fill, load, figures, each):
    """The sack costs 1/25 + 1000/20000; the drum 2/200 + 1000/10000 and a quarter more back."""
    packs = PACKS.format(fill, load, *figures[1:])
    result = own(packs, LANE.format(volume, figures[0]), **FREE_CAPITAL)
    options = result.tables["options"]
    assert options.cost_per_unit.tolist() == approx([0.09, 0.135])
    assert result.kpis["portfolio_cost"] == approx(90_000)
    assert f"0.1350 a {each}," in result.answer
    assert options.cost_per_litre.notna().all() == (each in ("litre", "unit"))
    shown = {t.output.name: t for t in shown_tables(catalog.load("packaging"), result)}
    assert [h for h in shown["options"].frame if h.startswith("Cost")] == [f"Cost a {each}"]


def test_a_study_in_tonnes_comes_back_from_its_workbook(tmp_path):
    packs = PACKS.format("Content (kg)", "Truck load (t)", 25, 20, 200, 10)
    own(packs, LANE.format("Tonnes a year", 1000), out=tmp_path / "a.xlsx", **FREE_CAPITAL)
    again = lanewise.run("packaging", tmp_path / "a.xlsx")
    assert again.kpis["portfolio_cost"] == approx(90_000) and again.quantity_unit == "kilograms"


@pytest.mark.parametrize("row", ["A,500,", "A,,500"])
def test_a_template_may_leave_either_name_empty(row):
    checked = lanewise.check("packaging", table(f"id,volume,volume_litres\n{row}"))
    assert checked.status == "valid", checked.answer
    assert 500 in checked.tables["segments"].iloc[0].tolist()


def test_a_weight_beside_the_litres_changes_nothing():
    packs = "id,refillable,price,size\nbox,no,1,20\ncrate,yes,9,20"
    plain = own(packs, "id,volume_litres\nA,1000")
    assert own(packs, "id,volume_litres,Weight (t)\nA,1000,7").kpis == plain.kpis


def test_only_the_pack_that_comes_back_pays_for_the_way_back():
    """A truck costs 1,000. Boxes go 20 to a pallet, and crates 16 to a stack that returns."""
    packs = """
id,refillable,price,fill,carrier,packs_per_carrier,packs_per_truck,empties_per_truck,loss_rate
box,no,1,10,pallet,20,1000,,
crate,yes,0,8,stack,16,800,3200,0.1"""
    carriers = "id,use_cost,collection_cost,empty_space_share\nstack,0,2,0.05\npallet,6,0,0"
    result = own(packs, LANE.format("pieces", 1e5), carriers=carriers, **FREE_CAPITAL)
    cost = result.tables["activities"].groupby(["pack", "component"]).cost_per_unit.sum()
    assert cost["box"].to_dict() == approx({"Packaging": 0.1, "Forward": 6 / 200 + 1000 / 10_000})
    trucks_back = 0.05 + 0.9 * 800 / 3200
    assert cost["crate", "Reverse"] == approx(2 / 128 + 0.5 * trucks_back * 1000 / 6400)
    assert len(result.tables["options"]) == 2


def test_a_one_way_pack_on_a_returning_carrier_is_pointed_out():
    result = own("id,refillable,price\nbox,no,1\nkeg,yes,9", "id,litres\nA,1000")
    assert any("The box names no carrier" in caveat for caveat in result.caveats)


def test_a_life_in_trips_is_shortened_by_the_lanes_losses():
    packs = "id,refillable,price,Life (trips)\nbox,no,1,\nkeg,yes,9,100"
    result = own(packs, "id,litres,loss_rate\nA,1000,0.02")
    assert result.tables["compared"].trips[0] == approx(1 / (0.02 + 0.98 / 100))


@pytest.mark.parametrize(
    "header", ["Pallets per truck", "Parts per pallet", "Weight per box", "Rent", "Rent per month"]
)
def test_another_ratio_is_not_taken_for_one_of_ours(header):
    packs = table(f"id,refillable,price,{header}\nbox,no,1,33\ncrate,yes,9,26")
    columns = lanewise.check("packaging", {"packs": packs}).reading.columns
    assert [column.field for column in columns] == ["id", "refillable", "price", None]


BOXES = "id,refillable,price,fill,{}\nbox,no,1,10,{}\ncrate,yes,9,10,{}"


@pytest.mark.parametrize(
    ("packs", "segments", "settings", "words"),
    [
        (None, "id,pieces\nA,5", {}, "The built-in packs hold litres"),
        (BOXES.format("packs_per_truck", 50, ""), "id,pieces\nA,5", {}, "row 3"),
        (BOXES.format("truck_load", 5, 500), "id,pieces\nA,5", {}, "less than one pack"),
        (BOXES.format("Truck load (kg)", 500, 500), "id,pieces\nA,5", {}, "counts pieces"),
        (BOXES.format("truck_load", 500, 500), None, {"count_in": "pieces"}, "how many pieces"),
        (BOXES.format("rent_per_trip", 1, 1), None, {}, "A one-way pack has a rent"),
        (BOXES.format("carrier", "sledge", ""), None, {}, "not among the carriers"),
        (
            None,
            "id,litres,Yearly loss\nA,5,10%",
            {"columns": {"loss_rate": "Yearly loss"}},
            "in a year",
        ),
        (None, "id,litres,loss_rate,return_rate\nA,5,0.1,0.8", {}, "add up to 100%"),
        (None, "id,litres,volume\nA,,", {}, "empty"),
    ],
)
def test_bad_input_names_the_way_out(packs, segments, settings, words):
    result = own(packs, segments, **settings)
    assert result.status == "invalid" and words in result.answer, result.answer


def test_a_check_still_gives_a_column_without_a_unit_its_name_in_litres():
    checked = lanewise.check("packaging", {"segments": table(LANE.format("Demand", 1000))})
    assert checked.tables["segments"]["volume_litres"].tolist() == [1000]
