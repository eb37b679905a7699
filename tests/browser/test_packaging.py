"""A packaging manager's job, from files as she would type them. All figures are invented."""

from playwright.sync_api import expect

FILES = {
    "Lanes.csv": """\
Customer,Town,Country,Parts per year,Distance (km),Round trip (days),Loss per trip,Freight per km
OEM North,Bremen,DE,"480,000",280,12,0.5%,€1.60
OEM South,Munich,DE,"350,000",480,16,0.5%,€1.60
OEM Spain,Zaragoza,ES,"90,000",1650,35,2%,€1.45
""",
    "Packaging.csv": """\
Packaging,Returnable?,Price (€),Parts per box,Boxes per truck,Folded size,Life (trips),Rent per trip
Cardboard,no,1.45,12,1320,,,
Folding crate,yes,19.00,10,1056,30%,120,0.70
""",
    "Plants.csv": "Plant,City,Country\nKassel works,Kassel,DE\n",
}


def test_cardboard_against_crates_from_typed_files(tab, tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text, "utf-8")
    tab.open("packaging")
    tab.upload(*(tmp_path / name for name in FILES))
    answer = tab.answer(containing="a piece")
    assert "less than the Cardboard (net present value" in answer
    assert "the plan refills 90% of the volume" in answer  # all but Spain: 830 of 920
    tab.show("Answer")
    tab.map()
    expect(tab.page.get_by_text("Inside the ring")).to_be_visible()
    tab.show("Pool and cash")
    expect(tab.page.get_by_text("What the change earns")).to_be_visible()
