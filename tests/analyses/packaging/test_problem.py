"""The planner's own tables, the built-in ones, and bad input."""

import pandas as pd
import pytest
from pytest import approx

import lanewise
from lanewise.display.exhibit import exhibits_of
from tests.analyses.packaging.support import book, option


def test_own_packs_carry_no_hidden_costs():
    """A planner's packs get no deposit, site cost or wash line that was not entered."""
    tables = {
        "packs": pd.DataFrame(
            {"id": ["keg", "can"], "refillable": ["yes", "no"], "price": [80, 0.1]}
        ).assign(size_litres=[20, 0.5], trips=[40, None]),
        "carriers": pd.DataFrame({"id": ["pallet"], "litres": [500], "truck_litres": [10_000]}),
        "channels": pd.DataFrame({"id": ["road"], "distance_km": [100], "cost_per_km": [2]}),
    }
    free_capital = {"discount_rate": 0, "residual_share": 1}
    result = lanewise.run("packaging", tables, currency="USD", **free_capital)
    way_back = 0.985 * 0.5 * 200 / 10_000  # the kegs that return, at half the price of a truck
    assert result.tables["options"].cost_per_litre.tolist() == approx([0.12 + way_back, 0.22])
    assert any("as much space empty as full" in caveat for caveat in result.caveats)
    assert not any("reconstruction" in warning for warning in result.warnings)
    assert all(exhibit.drawing() is not None for exhibit in exhibits_of(result))


def test_built_in_rates_and_their_origins(base):
    """Built-in figures show their origin, follow a study in euros, and yield to entered ones."""
    origins = base.tables["origins"].set_index(["row", "figure"]).origin
    assert origins["", "deposit"] == "paper"
    assert origins["carton", "price"] == "calibrated"
    assert origins["bottle", "price"] == "assumed"
    assert "entered" not in set(origins)
    assert any("not that dairy's accounts" in warning for warning in base.warnings)
    euros = lanewise.run("packaging", currency="EUR", frontier=False)
    assert option(euros).cost_per_litre == approx(1.3046 / 2.20371, abs=2e-4)
    changed = book(deposit=0.5).tables["origins"].set_index(["row", "figure"]).origin
    assert changed["", "deposit"] == "entered"


@pytest.mark.parametrize(
    ("tables", "settings", "words"),
    [
        (None, {"trips": 27, "return_rate": 0.9}, "at most 10 trips"),
        (None, {"compared_carrier": "sack"}, "crate, box or roll_in_container"),
        (None, {"compared_packs": "bottle"}, "Name two"),
        ({"segments": pd.DataFrame({"litres": [5], "channel": ["air"]})}, {}, "row 2"),
        ({"segments": pd.DataFrame({"litres": [5], "not_allowed": ["tin"]})}, {}, '"tin"'),
    ],
)
def test_bad_input_is_explained(tables, settings, words):
    """Each fault across fields gets a message with the way out."""
    result = lanewise.run("packaging", tables, **settings)
    assert result.status == "invalid" and words in result.answer
