"""Rate cards go through the real intake. Every price here is worked out by hand."""

import io

import numpy as np
import openpyxl
import pandas as pd
import pytest

import lanewise
from lanewise import catalog
from lanewise.display.exhibit import exhibits_of
from lanewise.intake.gather import gather
from lanewise.intake.prepare import prepare
from lanewise.methods.freight.tariff import read_tariff

CUSTOMERS = """id,latitude,longitude,demand (kg),postcode,country
a,52.5,13.4,1000,10115,DE
b,48.1,11.6,2000,80331,DE
c,48.2,16.4,500,1010,AT"""
ZONES = "zone,postcodes,country\n1,10-19,DE\n2,,DE\n3,,AT"
NAN = np.nan


def frame(text):
    return pd.read_csv(io.StringIO(text), dtype=str)


def prepared(folder, settings=None, **tables):
    sources = []
    for name, text in {"customers": CUSTOMERS, **tables}.items():
        if isinstance(text, str):
            (path := folder / f"{name}.csv").write_text(text, "utf-8")
        sources.append((name, path if isinstance(text, str) else text))
    network = catalog.load("network")
    draft = gather(network, sources).with_settings({"typical_shipment_kg": 80, **(settings or {})})
    return prepare(network, draft)


def prices(folder, km, kg, settings=None, lane=None, **tables):
    checked = prepared(folder, settings, **tables)
    assert not checked.errors
    tariff = read_tariff(checked.inputs, checked.inputs.tables["customers"])
    return (tariff.cost_per_kg(km, kg, **(lane or {})) * np.asarray(kg)).tolist()


# One card in many layouts. To 50 km a shipment costs 10, 15 or 30; to 100 km 12, 20 or 40.
@pytest.mark.parametrize(
    "card",
    [
        "Distance,up to 50 kg,51-100,101-1000\n0-50 km,10,15,30\n51-100 km,12,20,40",
        "Weight,0-50 km,51-100 km\nup to 50 kg,10,12\n51-100,15,20\n101-1000,30,40",
        "Frachttabelle 2025\n\nkm \\ kg;50;100;1.000\n50;10,00;15,00;30,00\n100;12,00;20,00;40,00",
        ",0-50,51-100,101-1000\n0-50 km,10,15,30\n51-100 km,12,20,40",
        "Tarif,0-50,51-100,101-1000\n0-50 km,10,15,30\n51-100 km,12,20,40",
        "Gewicht;bis 50 km;bis 100 km\nbis 50 kg;10 €;12 €\nbis 100 kg;15 €;20 €\n"
        "bis 1 t;30 €;40 €",
        "from,to,up to 50 kg,51-100 kg,101-1000 kg\n0,50,10,15,30\n51,100,12,20,40",
        "from kg,to kg,0-50 km,51-100 km\n0,50,10,12\n51,100,15,20\n101,1000,30,40",
        "Price per shipment,<=50 kg,<=100 kg,>100 kg\n≤ 50 km,10,15,30\n≤ 100 km,12,20,40",
        "Weight,Distance,Price\n0-50 kg,0-50 km,10\n51-100 kg,0-50 km,15\n101-1000 kg,0-50 km,30\n"
        "0-50 kg,51-100 km,12\n51-100 kg,51-100 km,20\n101-1000 kg,51-100 km,40",
        "weight_to_kg,distance_to_km,price_per_shipment\n50,50,10\n100,50,15\n1000,50,30\n"
        "50,100,12\n100,100,20\n1000,100,40",
    ],
)
def test_each_layout_gives_the_same_prices(card, tmp_path):
    km, kg = [50, 50.4, 20, 100, 70, 101], [50, 20, 50.5, 100, 900, 10]
    found = prices(tmp_path, km, kg, tariffs=card)
    assert found == pytest.approx([10, 12, 15, 20, 40, NAN], nan_ok=True)


# 20 kg cost the minimum of 25, 80 kg 80 * 0.50, and 400 kg 400 * 0.30; then a tenth on top.
@pytest.mark.parametrize(
    "card",
    [
        "EUR per 100 kg,Minimum,up to 100 kg,over 100 kg,Fuel surcharge\n0-200 km,25,50,30,10%",
        "per kg,0-200 km,201-400 km\nMin. charge,25,35\n0-100 kg,0.5,0.7\n101+,0.3,0.4\n"
        "Fuel surcharge,10%,",
        "Rates per 100 kg,,\nkm,up to 100 kg,up to 500 kg\n0-200,50,30\n201-400,70,40\n,,\n"
        "Minimum charge 25 EUR per shipment,,\nFuel surcharge: 10%,,",
        "Fuel surcharge,10%,,\nEUR/t,Min,+0 kg,+100 kg\n0-200 km,25,500,300\n201-400 km,35,700,400",
        "max weight,Rate per 100 kg,minimum,fuel surcharge\n100,50,25,10%\n500,30,25,10%",
        "Weight,Price,Unit,Surcharge\n0-30,25,per shipment,10%\n31-100,0.5,per kg,10%\n"
        "101-500,30,per 100 kg,10%",
        "min weight,rate,minimum,surcharge\n0,0.5,25,10%\n100,0.3,25,10%",
        "km,up to 30 kg (per shipment),31-100 kg per kg,101-500 kg per 100 kg,Diesel %\n"
        "0-200,25,0.5,30,10",
    ],
)
def test_rates_by_weight_with_minimum_and_surcharge(card, tmp_path):
    assert prices(tmp_path, 100, [20, 80, 400], tariffs=card) == pytest.approx([27.5, 44, 132])


def test_a_workbook_in_pounds_and_miles(tmp_path):
    book = openpyxl.Workbook()
    for row in (["miles \\ lb", 10.5, 100], [100, 7.25, 20], [200, 9.5, 30]):
        book.active.append(row)
    book.save(path := tmp_path / "card.xlsx")
    assert prices(tmp_path, [160, 162], [4.7, 4.8], tariffs=path) == pytest.approx([7.25, 30])


@pytest.mark.parametrize(
    "card",
    [
        "Weight,Zone 1,Zone 2,Zone 3\nup to 50 kg,5,6,on request\nup to 100 kg,7,8,",
        "Zone,up to 50 kg,up to 100 kg\n1,5,7\n2,6,8",
        "kg,1,2,3\n50,5,6,-\n100,7,8,-",
        "zone,weight_to_kg,price\nZone 1,100,7\nZone 2,100,8",
    ],
)
def test_the_narrowest_zone_applies_and_no_rate_is_not_free(card, tmp_path):
    lane = {"destination": ["a", "b", "c", "nobody"]}
    found = prices(tmp_path, NAN, 80, lane=lane, tariffs=card, tariff_zones=ZONES)
    assert found == pytest.approx([7, 8, NAN, NAN], nan_ok=True)


def test_zones_by_origin_and_zones_named_after_countries(tmp_path):
    card, zones = "Zone,0-100 kg\n1,7\n2,8", "zone,origin,destination\n1,N,a\n2,S,a\n1,,b\n2,,b"
    lane = {"origin": [["N"], ["S"]], "destination": ["a", "b"]}
    found = prices(tmp_path, NAN, 80, lane=lane, tariffs=card, tariff_zones=zones)
    np.testing.assert_allclose(found, [[7, NAN], [8, NAN]])  # the rows for b disagree
    card = "Weight,DE,AT\n0-50 kg,5,9\n51-100 kg,7,11"
    found = prices(tmp_path, NAN, 80, lane={"destination": ["a", "c"]}, tariffs=card)
    assert found == pytest.approx([7, 11])


def test_a_card_by_postcode_needs_no_zones(tmp_path):
    card = "Postcode,0-50 kg,51-100 kg\n10-19,4,5\n80-89,6,7"
    found = prices(tmp_path, 15, 80, lane={"destination": ["a", "b", "nobody"]}, tariffs=card)
    assert found == pytest.approx([5, 7, NAN], nan_ok=True)


def test_a_mode_takes_its_own_rates(tmp_path):
    card = "mode,rate\nRoad,0.5\nRail,0.25"
    found = prices(tmp_path, 9, 80, lane={"mode": ["road", "Rail", None, ""]}, tariffs=card)
    assert found == pytest.approx([40, 20, 20, NAN], nan_ok=True)


@pytest.mark.parametrize(
    ("card", "told"),
    [
        ("km,0-50 kg,51-100 kg\n0-50,30,20\n51-100,40,30", "does not say what its prices are for"),
        ("Weight,0-50 km\n0-50 kg,5\n51-99 kg,7\neach additional kg,1", '"each additional kg"'),
        ("per pallet,0-50 kg,51-100 kg\n0-50 km,30,40", "cannot be read"),
        ("Rates,0-50,51-100\n0-50,1,2\n51-100,3,4", "a weight or a distance"),
        ("km,0-50 kg,51-100 kg\n0-50,30,4o\n51-100,40,50", 'row 2, column "51-100 kg"'),
        ("Weight,Zone 1,Zone 2\n0-50 kg,5,6", "Add the table tariff_zones"),
    ],
)
def test_a_card_that_cannot_be_read_is_refused_by_name(card, told, tmp_path):
    assert told in str(prepared(tmp_path, tariffs=card).errors[0])


def invoices(noise):
    random = np.random.default_rng(1)
    kg, km = random.uniform(20, 2000, 300), random.uniform(20, 600, 300)
    paid = (20 + 0.05 * kg + 0.01 * np.sqrt(kg) * km) * random.normal(1, noise, 300)
    return pd.DataFrame({"Weight (kg)": kg, "Distance (km)": km, "Amount": paid})


@pytest.mark.parametrize(("noise", "within"), [(0, 1e-6), (0.1, 0.05)])
def test_the_fit_finds_the_rates_behind_the_invoices(noise, within, tmp_path):
    found = prices(tmp_path, [100, 500], [400, 1600], invoices=invoices(noise))
    assert found == pytest.approx([60, 300], rel=within)


NETWORK = {
    "customers": frame("id,demand (t),typical_shipment_kg\na,10,100\nb,2,\nc,0.02,"),
    "lanes": frame("site,customer,distance_km\nW,a,40\nW,b,300\nW,c,10\nE,a,90\nE,b,60"),
}
CARD = frame("Distance,up to 50 kg,51-100 kg\n0-50 km,10,15\n51-100 km,12,20")


def test_network_prices_each_lane_by_its_typical_shipment(tmp_path):
    saved = [tmp_path / "a.xlsx", tmp_path / "a.lanewise"]
    result = lanewise.run("network", NETWORK | {"tariffs": CARD}, typical_shipment_kg=40, out=saved)
    # 100 shipments at 15, 50 at 12, and c's whole year in one at 10.
    assert result.kpis["total_cost"] == pytest.approx(1500 + 600 + 10)
    assert any("no price" in caveat and "W to b" in caveat for caveat in result.caveats)
    assert lanewise.run("network", saved[0]).kpis["total_cost"] == pytest.approx(2110)


def test_network_asks_for_what_the_card_needs():
    tables = NETWORK | {"tariffs": CARD, "customers": frame("id,demand\na,1\nb,1\nc,1")}
    errors = lanewise.check("network", tables).errors
    assert [error.column for error in errors] == ["kg_per_unit", "typical_shipment_kg"]


def test_network_shows_the_fit_and_where_it_is_a_guess():
    result = lanewise.run("network", NETWORK | {"invoices": invoices(0)}, typical_shipment_kg=4)
    fit = result.tables["invoice_fit"]
    assert fit["modelled"].tolist() == pytest.approx(fit["invoiced"].tolist())
    assert any("at 4 kg is a guess" in caveat for caveat in result.caveats)
    assert len(exhibits_of(result)[-1].drawing().data[1].x) == 300


def test_shipments_are_priced_from_a_grid_of_zones():
    tables = {
        "shipments": frame("customer,weight_kg,freight_cost\na,40,6\nb,80,9\nc,10,"),
        "customers": frame(CUSTOMERS),
        "tariffs": frame("Weight,Zone 1,Zone 2\nup to 50 kg,5,6\nup to 100 kg,7,8"),
        "tariff_zones": frame(ZONES),
    }
    result = lanewise.run("shipments", tables, surcharge=0.1)
    assert result.kpis["baseline_cost"] == pytest.approx(1.1 * (5 + 8))
    assert result.kpis["unpriced_weight_kg"] == 10
    assert result.tables["invoice_fit"]["modelled"].tolist() == pytest.approx([5.5, 8.8])


def test_a_row_for_any_weight_stays_open_beside_bands(tmp_path):
    card = "weight_from_kg,weight_to_kg,price_per_kg\n0,,1\n500,1000,0.9"
    assert prices(tmp_path, 9, [100, 600], tariffs=card) == pytest.approx([100, 540])
    dearer = card.replace("0.9", "2")
    assert prices(tmp_path, 9, [600, 3000], tariffs=dearer) == pytest.approx([600, 3000])


def test_above_the_last_weight_go_several_loads_and_beyond_the_last_distance_none(tmp_path):
    card = "Weight,up to 50 km,up to 100 km\nup to 50 kg,10,12\nup to 100 kg,15,20"
    assert prices(tmp_path, [100, 100.5], 250, tariffs=card) == pytest.approx(
        [60, NAN], nan_ok=True
    )


@pytest.mark.parametrize(
    ("name", "text", "table"),
    [
        ("Rate card", "Weight,0-50 km,51-100 km\n0-50 kg,4,5\n51-100 kg,6,7", "tariffs"),
        ("Tariffs", "Weight,Zone 1,Zone 2\n0-50 kg,4,5\n51-100 kg,6,7", "tariffs"),
        ("Tariffs", "zone,max weight,min weight,rate,minimum\n1,50,0,4,9", "tariffs"),
        ("Tariff zones", ZONES, "tariff_zones"),
        ("Invoices", "weight,distance,amount\n1,2,3\n4,5,6", "invoices"),
        ("Tariffs", "site,customer,cost\nW,a,1\nW,b,2\nW,c,3", "lanes"),
        ("Invoices", "number,due,amount\n1,May,3\n2,June,6", None),
        ("Vehicles", "type,max weight,max distance\nvan,900,300\ntruck,9000,600", None),
    ],
)
def test_only_a_sheet_of_freight_is_taken_for_one(name, text, table, tmp_path):
    texts = {"customers": CUSTOMERS, "sites": "id,latitude,longitude\nW,50,9", name: text}
    for file, rows in texts.items():
        (tmp_path / f"{file}.csv").write_text(rows)
    draft = gather(catalog.load("network"), [(None, tmp_path)])
    assert set(draft.uploads) == {"customers", "sites", table} - {None}
