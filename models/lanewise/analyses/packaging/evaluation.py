"""Cost, impact and carbon of one unit in a pack, carrier and channel; and the cost of any plan.

An option is a flat mapping of the fields of its three rows and the settings. Any figure in it may
be an array, so curves, grids and random draws all go through the same formulas. A one-way pack is
the case in which nothing comes back.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import pandas as pd

Option: TypeAlias = Mapping[str, Any]

MEASURES = ("cost", "carbon", "impact")
DAYS_A_YEAR = 365
TABLE_2_FACTOR = 1.2187  # lifts the reconstructed bottle to the printed consumer price of 1.59


def new_share(option: Option) -> Any:
    """New packs per filling, which is one over the trips."""
    return 1 - option["return_rate"] * (1 - option["reject_rate"])


def reject_rate_for(trips: Any, return_rate: float) -> Any:
    """The share of returned packs that must be scrapped for a pack to make so many trips."""
    return 1 - (1 - 1 / trips) / return_rate if return_rate else 0 * trips


def pool_parts(option: Option) -> tuple[Any, Any]:
    """Packs in circulation and spare packs, per unit of yearly volume, by Little's law."""
    fillings_a_day = option["refillable"] / option["fill"] / DAYS_A_YEAR
    return (
        fillings_a_day * option["peak_factor"] * option["cycle_days"],
        fillings_a_day
        * option["loss_peak_factor"]
        * new_share(option)
        * option["replacement_days"],
    )


def pool_value(option: Option) -> Any:
    """The price of the packs that must be bought at the start, per unit of yearly volume."""
    return (not option["rented"]) * sum(pool_parts(option)) * option["price"]


def annuity_factor(rates: Option) -> float:
    """The present value of 1 at the end of each year of the horizon."""
    growth = 1 + rates["discount_rate"]
    return float(sum(growth**-year for year in range(1, rates["horizon_years"] + 1)))


def _capital(option: Option) -> dict[tuple[str, str], Any]:
    """What is paid at the start, less what is left at the end, as an equivalent annual cost."""
    left = option["residual_share"] / (1 + option["discount_rate"]) ** option["horizon_years"]
    years = annuity_factor(option)
    return {
        ("Capital", "Pool of packs"): pool_value(option) * (1 - left) / years,
        ("Capital", "Start-up"): option["refillable"] * option["start_up_cost"] / years
        / option["volume"],
    }  # fmt: skip


def running_cost(option: Option) -> Any:
    """Money per unit that is paid out year by year."""
    return sum(cost for (part, _), cost in activities(option).items() if part != "Capital")


def _washes(option: Option) -> Any:
    """New packs are washed too."""
    return option["refillable"] * (option["return_rate"] + new_share(option))


def _return_handling(carrier: Option, via_dc: Any) -> Any:
    per_carrier = carrier["collection_cost"] + via_dc * carrier["dc_empties_cost"]
    return per_carrier / carrier["carrier_load"]


def _empties_km(option: Option, weight: Any) -> Any:
    """Of the carrier itself, and of packs that come back folded or in another carrier."""
    empties = option["empties"]
    packs = option["folded_share"] / option["truck_load"]
    packs += option["returns_apart"] * empties["empty_space_share"] / empties["truck_load"]
    loads = option["empty_space_share"] / option["truck_load"]
    loads = loads + weight * option["return_rate"] * packs
    return option["return_trip_share"] * option["distance_km"] * loads


def activities(option: Option) -> dict[tuple[str, str], Any]:
    """Money per unit by component and activity."""
    packs, carriers = 1 / option["fill"], 1 / option["carrier_load"]
    returned, new, washes = option["return_rate"], new_share(option), _washes(option)
    apart = option["returns_apart"] * returned
    new_kg = packs * (new * option["weight_kg"] + option["closure_kg"])
    rented, owned = option["rented"], not option["rented"]
    fetches = not (rented and option["rent_includes_return"])
    rent = option["rent_per_trip"] + option["rent_per_day"] * option["cycle_days"]
    washes = owned * washes
    lines = {
        ("Packaging", "New packs"): owned * packs * new * option["price"],
        ("Packaging", "Rent"): rented * packs * rent,
        ("Packaging", "Fees for lost packs"): rented * packs * (1 - returned)
        * option["lost_pack_fee"],
        ("Packaging", "Caps and labels"): packs * option["closure_cost"],
        ("Packaging", "Deposits kept"): -packs * (1 - returned) * option["deposit"],
        ("Packaging", "Scrap sold"): -packs * owned * returned * option["reject_rate"]
        * option["scrap_value"],
        ("Forward", "Site"): option["site_cost"] / option["volume"],
        ("Forward", "Filling"): option["filling_cost"],
        ("Forward", "Carriers"): carriers * option["use_cost"],
        ("Forward", "Handling"): carriers * option["handling_cost"],
        ("Forward", "Distribution centre"): carriers * option["via_dc"]
        * option["dc_handling_cost"],
        ("Forward", "Delivery"): option["cost_per_km"] * option["distance_km"]
        / option["truck_load"],
        ("Reverse", "Handling empties"): fetches * (
            _return_handling(option, option["via_dc"])
            + apart * _return_handling(option["empties"], option["via_dc"] * option["dc_weight"])
        ),
        ("Reverse", "Return transport"): fetches * option["cost_per_km"]
        * _empties_km(option, option["freight_weight"]),
        ("Reverse", "Take-back"): packs * returned * option["take_back_cost"],
        ("Reverse", "Washing"): packs * washes * option["wash_cost"],
        ("Reverse", "Wash energy"): packs * washes * option["wash_energy_kwh"]
        * option["energy_price"],
        ("Reverse", "Wash line"): owned * option["refillable"] * option["wash_line_cost"]
        / option["volume"],
    }  # fmt: skip
    return {name: option["cost_factor"] * amount for name, amount in lines.items()} | {
        ("Levies", "Producer fees"): new_kg * option["fee_per_kg"]
        + carriers * option["one_way_kg"] * option["carrier_fee_per_kg"],
        ("Levies", "Carbon price"): option["carbon_price"] * outcome(option, "carbon") / 1e6,
        **_capital(option),
    }


def burdens(option: Option, measure: str) -> dict[str, Any]:
    """By driver: grams of CO2e per unit for "carbon", or points per unit for "impact"."""
    packs, returned = 1 / option["fill"], option["return_rate"]
    waste_kg = (1 - returned) * (option["weight_kg"] + option["closure_kg"])
    waste_kg = waste_kg + returned * option["closure_lost_kg"]
    if measure == "carbon":
        waste_kg = waste_kg * option["incinerated_share"]
    truck_km = option["distance_km"] / option["truck_load"] + _empties_km(
        option, option["distance_weight"]
    )
    drivers = {
        "New packs": ("material", packs * new_share(option) * option["weight_kg"]),
        "Caps and labels": ("closure", packs * option["closure_kg"]),
        "Washing": ("energy", packs * _washes(option) * option["wash_energy_kwh"]),
        "Household waste": ("waste", packs * waste_kg),
        "One-way carriers": ("carrier", option["one_way_kg"] / option["carrier_load"]),
        "Trucks": ("truck", truck_km),
    }
    suffix, scale = ("co2e", 1000) if measure == "carbon" else ("points", 1)
    return {
        driver: scale * amount * option[f"{factor}_{suffix}"]
        for driver, (factor, amount) in drivers.items()
    }


def outcome(option: Option, measure: str, **changes: Any) -> Any:
    """One of `MEASURES` per unit, after any changes to the option."""
    option = {**option, **changes}
    return sum((activities(option) if measure == "cost" else burdens(option, measure)).values())


@dataclass(frozen=True, eq=False)
class Plan:
    """The chosen row of the candidates for each segment, priced."""

    choices: pd.DataFrame
    plants: pd.DataFrame
    start_up_cost: float  # a year

    @property
    def cost(self) -> float:
        return float(self.choices["cost"].sum() + self.plants["cost"].sum() + self.start_up_cost)

    @property
    def co2e_tonnes(self) -> float:
        return float(self.choices["co2e_tonnes"].sum())

    @property
    def refilled_share(self) -> float:
        volume = self.choices["volume"]
        return float(volume[self.choices["refillable"]].sum() / volume.sum())


def price_plan(choices: pd.DataFrame, plants: pd.DataFrame, start_up_cost: float) -> Plan:
    """A plant pays for a wash line if it refills packs of its own. Start-up is paid once."""
    refilled = choices[choices["washed"]].groupby("plant")["volume"].sum()
    refilled = refilled.reindex(plants.index, fill_value=0)
    priced = plants[["latitude", "longitude"]].assign(
        wash_line=refilled > 0,
        refilled=refilled,
        cost=plants["wash_line_cost"] * (refilled > 0),
    )
    return Plan(choices, priced.reset_index(), start_up_cost * bool(choices["refillable"].any()))
