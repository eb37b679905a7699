"""What the packaging comparison asks and answers."""

from dataclasses import dataclass
from typing import Literal

from lanewise.analyses.packaging.tables import TABLES
from lanewise.core.analysis import Analysis, Measure, Output, Sample
from lanewise.core.fields import MONEY, QUANTITY, Kind
from lanewise.core.settings import ModelSettings, Slider, setting

PER_UNIT = f"{MONEY} a {QUANTITY}"
PER_YEAR = f"{MONEY} a year"
_POOL = "Pool and capital"
_WITH_PACKS = "none, or the built-in packs' own"


# fmt: off
@dataclass(frozen=True)
class PackagingSettings(ModelSettings):
    trips: float | None = setting(
        None, "Trips per pack", "Mean fillings in a refillable pack's life.",
        minimum=1, maximum=10_000, slider=Slider(1, 66, 1), unset="follows the return rate")
    return_rate: float | None = setting(
        None, "Return rate", "The share of sold refillable packs that come back.",
        kind=Kind.SHARE, slider=Slider(0.5, 1, 0.005), unset="98.5%",
        replaced_by=("segments.loss_rate",))
    volume_change: float = setting(
        0.0, "Change in volume", "Applies to the comparison and to every segment.",
        kind=Kind.SHARE, minimum=-0.99, maximum=100, slider=Slider(-0.75, 4, 0.05))
    deposit: float | None = setting(
        None, "Deposit", "Per refillable pack. You keep it when the pack does not come back.",
        unit=MONEY, maximum=1e6, slider=Slider(0, 2, 0.05), unset=_WITH_PACKS)
    distance_change: float = setting(
        0.0, "Change in distances", "Applies to every channel and segment.",
        kind=Kind.SHARE, minimum=-1, maximum=20, slider=Slider(-0.75, 3, 0.05))
    one_way_price_change: float = setting(
        0.0, "Change in one-way pack prices", "Applies to cartons and every other one-way pack.",
        kind=Kind.SHARE, minimum=-1, maximum=20, slider=Slider(-0.5, 1, 0.05))
    carbon_cap_tonnes: float | None = setting(
        None, "Carbon cap", "The most that all segments together may emit in a year.",
        unit="t CO2e", slider=Slider(5_000, 10_000, 100), unset="no cap")

    count_in: Literal["automatic", "pieces", "kilograms", "litres"] = setting(
        "automatic", "Count in", "The unit of volumes, fills and loads. Automatic follows the "
        "headers.", group="Comparison")
    volume: float | None = setting(
        None, "Volume a year", "Compares the packs on one lane of this volume, instead of on the "
        "segments.", unit=QUANTITY, minimum=1, maximum=1e12, group="Comparison",
        unset="the segments' own")
    volume_litres: float | None = setting(
        None, "Volume a year in litres", "The same in litres; used if the volume is not set.",
        unit="litres", minimum=1, maximum=1e12, group="Comparison")
    compared_carrier: str = setting(
        "", "Carrier", "On which packs without a carrier of their own are compared.",
        group="Comparison", unset="the first")
    compared_channel: str = setting(
        "", "Channel", "In which the packs are compared.", group="Comparison",
        unset="each segment's own, or the first")
    compared_packs: tuple[str, ...] = setting(
        (), "Packs", "The two packs to set against each other.",
        group="Comparison", unset="cheapest refillable and cheapest one-way")
    uncertainty: float = setting(
        0.25, "Uncertainty", "How far prices, losses and emission factors may be off, either way.",
        kind=Kind.SHARE, maximum=0.95, group="Comparison")
    frontier: bool = setting(
        True, "Cost against carbon", "Also plan the segments under a range of caps.",
        group="Comparison")
    table_2_literally: bool = setting(
        False, "Read the paper's Table 2 literally",
        "Multiplies the cost of refillable packs by 1.2187, to match its consumer prices.",
        group="Comparison")

    wash_line_cost: float | None = setting(
        None, "Wash line", "Fixed cost of one plant's wash line.",
        unit=PER_YEAR, maximum=1e12, group="Refilling", unset=_WITH_PACKS)
    wash_line_capacity: float | None = setting(
        None, "Wash line capacity", "The most that one plant can refill in a year.",
        unit=QUANTITY, group="Refilling", unset="no limit, or the built-in packs' own")
    wash_line_capacity_litres: float | None = setting(
        None, "Wash line capacity in litres", "The same in litres; used if that is not set.",
        unit="litres", group="Refilling")
    wash_energy_kwh: float | None = setting(
        None, "Wash energy", "For one wash of one pack.",
        unit="kWh", maximum=1e3, group="Refilling", unset=_WITH_PACKS)
    return_trip_share: float = setting(
        0.5, "Cost of a return load", "The share of a truck trip charged to a load of empties.",
        kind=Kind.SHARE, group="Refilling", assumed=True)

    cycle_days: float = setting(
        21.0, "Days from filling to filling", "For segments without a cycle time of their own.",
        unit="days", maximum=3650, group=_POOL, assumed=True,
        replaced_by=("segments.cycle_days",))
    peak_factor: float = setting(
        1.0, "Peak against the mean", "The volume in the busiest cycle, for segments without a "
        "peak of their own.", kind=Kind.SHARE, minimum=1, maximum=52, group=_POOL)
    replacement_days: float = setting(
        14.0, "Days to replace a pack", "Spare packs cover those lost and scrapped in this time.",
        unit="days", maximum=3650, group=_POOL, assumed=True)
    start_up_cost: float = setting(
        0.0, "Start-up cost", "Paid once to start refilling, besides the pool of packs.",
        unit=MONEY, maximum=1e12, group=_POOL)
    discount_rate: float | None = setting(
        None, "Discount rate", "The yearly return that money put into the pool must earn.",
        kind=Kind.SHARE, group=_POOL, unset="8%")
    horizon_years: int = setting(
        10, "Years to pay back in", "Pool and start-up cost are written off over these years.",
        unit="years", minimum=1, maximum=100, group=_POOL, assumed=True)
    residual_share: float | None = setting(
        None, "Value of the pool at the end", "As a share of its price.",
        kind=Kind.SHARE, group=_POOL, unset="nothing")
    rent_includes_return: bool = setting(
        False, "Rent includes the way back", "The pool operator fetches its empty packs.",
        group=_POOL)

    truck_cost_per_km: float | None = setting(
        None, "Truck cost", "For segments without a rate, if there is no table of channels.",
        unit=f"{MONEY} per km", maximum=1e6, group="Costs", unset="the built-in channels' own",
        replaced_by=("channels",))
    site_cost: float | None = setting(
        None, "Fixed site cost", "The same for every pack, so left out of the segments' cost.",
        unit=PER_YEAR, maximum=1e12, group="Costs", unset=_WITH_PACKS)
    filling_cost: float | None = setting(
        None, "Filling", "Filling, wages, energy and internal transport.",
        unit=f"{MONEY} per {QUANTITY}", maximum=1e6, group="Costs", unset=_WITH_PACKS)
    energy_price: float | None = setting(
        None, "Energy price", "Of the energy for washing.",
        unit=f"{MONEY} per kWh", maximum=1e6, group="Costs", unset=_WITH_PACKS)
    carbon_price: float = setting(
        0.0, "Carbon price", "Charged on all carbon.",
        unit=f"{MONEY} per t CO2e", maximum=1e8, group="Costs")
    fee_per_kg: float = setting(
        0.0, "Producer fee", "On new packs, caps, labels and one-way carriers.",
        unit=f"{MONEY} per kg", maximum=1e6, group="Costs")

    energy_co2e: float = setting(
        0.25, "Carbon of energy", "Of the energy for washing.",
        unit="kg CO2e per kWh", maximum=100, group="Environment", assumed=True)
    truck_co2e: float = setting(
        1.0, "Carbon of a truck", "Per kilometre driven.",
        unit="kg CO2e per km", maximum=100, group="Environment", assumed=True)
    energy_points: float = setting(
        3.3, "Impact of energy", "Of the energy for washing.",
        unit="points per kWh", maximum=1e6, group="Environment", assumed=True)
    truck_points: float = setting(
        21.1, "Impact of a truck", "Per kilometre driven.",
        unit="points per km", maximum=1e6, group="Environment", assumed=True)
    incinerated_share: float = setting(
        0.9, "Waste burnt", "The share of household waste that is incinerated.",
        kind=Kind.SHARE, group="Environment", assumed=True)


_OPTION = (Measure("pack", "Pack"), Measure("carrier", "Carrier"), Measure("channel", "Channel"))
_COST = (
    Measure("cost_per_unit", "Cost", PER_UNIT, 4),
    Measure("cost_per_litre", "Cost", f"{MONEY} a litre", 4, stands_for="cost_per_unit"))
_POOL_SIZE = Measure("pool_size", "Pool", "packs", 0)

ANALYSIS = Analysis(
    name="packaging",
    settings_type=PackagingSettings,
    tables=TABLES,
    key_figures=(
        Measure("cheapest_pack", "Cheapest pack", headline=True),
        Measure("extra_cost_share", "Cost difference", "%", headline=True, better="lower"),
        Measure("extra_co2e_share", "Carbon difference", "%", headline=True, better="lower"),
        Measure("portfolio_cost", "Yearly cost, all segments", MONEY, headline=True,
                better="lower"),
        Measure("portfolio_co2e_tonnes", "Yearly CO2e, all segments", "t", headline=True,
                better="lower"),
        Measure("lowest_cap_tonnes", "Lowest reachable cap", "t CO2e"),
        Measure("cost_per_tonne_avoided", "Cost of a tonne of CO2e avoided", MONEY, better="lower"),
        Measure("pool_size", "Pool of refillable packs", "packs", 0),
        Measure("investment", "Investment in pool and start-up", MONEY, better="lower"),
        Measure("payback_years", "Payback", "years", better="lower"),
        Measure("net_present_value", "Net present value", MONEY, 0, better="higher"),
        Measure("break_even_km", "Break-even distance", "km"),
        Measure("break_even_rent", "Rent per trip at which owning costs the same", MONEY),
    ),
    outputs=(
        Output("comparison", "The packs compared", (
            *_OPTION[:2], _COST[0], Measure("running_cost", "Running cost", PER_YEAR, 0),
            Measure("capital_cost", "Cost of capital", PER_YEAR, 0), _POOL_SIZE,
            Measure("investment", "Investment", MONEY, 0),
            Measure("net_present_value", "Net present value", MONEY, 0),
            Measure("payback_years", "Payback", "years", 1))),
        Output("pool", "Pool per segment", (
            Measure("segment", "Segment"), Measure("volume", "Volume", QUANTITY),
            Measure("cycle_days", "Cycle", "days"), Measure("peak_factor", "Peak", "%", 0),
            Measure("loss_rate", "Lost a trip", "%", 1),
            Measure("circulating", "Circulating", "packs", 0),
            Measure("spare", "Spare", "packs", 0), _POOL_SIZE)),
        Output("cash_flows", "Cash flows", (
            Measure("pack", "Pack"), Measure("year", "Year"),
            Measure("cash_flow", "Cash flow", MONEY, 0),
            Measure("present_value", "Present value", MONEY, 0),
            Measure("cumulative", "Present value so far", MONEY, 0))),
        Output("options", "Every option", (
            *_OPTION, *_COST,
            Measure("impact_points", "Impact", f"points a {QUANTITY}", 3),
            Measure("co2e_grams", "Carbon", f"g CO2e a {QUANTITY}", 1))),
        Output("plan", "Pack per segment", (
            Measure("segment", "Segment"), Measure("plant", "Plant"), *_OPTION,
            Measure("volume", "Volume", QUANTITY),
            Measure("volume_litres", "Volume", "litres", stands_for="volume"),
            Measure("cost", "Cost", PER_YEAR, 0), Measure("co2e_tonnes", "Carbon", "t CO2e", 1),
            _POOL_SIZE)),
        Output("plants", "Wash lines", (
            Measure("id", "Plant"), Measure("wash_line", "Wash line"),
            Measure("refilled", "Refilled", QUANTITY),
            Measure("refilled_litres", "Refilled", "litres", stands_for="refilled"),
            Measure("cost", "Cost", PER_YEAR))),
        Output("break_evens", "Break-evens", (
            Measure("measure", "Equal in"), Measure("factor", "When varying"),
            Measure("told", "Break-even"), Measure("verdict", "Which pack wins"))),
        Output("activities", "Cost by activity", (
            *_OPTION, Measure("component", "Part"), Measure("activity", "Activity"), *_COST)),
        Output("chances", "Chance of winning", (
            Measure("pack", "Pack"), Measure("measure", "Lowest in"),
            Measure("chance", "Chance", "%", 1), Measure("margin", "95% margin", "%", 1))),
        Output("frontier", "Cost against carbon", (
            Measure("co2e_tonnes", "Carbon", "t CO2e", 0), Measure("cost", "Cost", PER_YEAR, 0),
            Measure("refilled_share", "Refilled", "%", 0), Measure("proven", "Proven cheapest"))),
        Output("themes", "Impact themes", (
            Measure("theme", "Theme"), Measure("pack", "Pack"), Measure("amount", "Amount", "", 2),
            Measure("scaled", "Follows the inputs"))),
        Output("paper", "Paper against model", (
            Measure("quantity", "Quantity"), Measure("paper", "Paper", "", 2),
            Measure("model", "Model", "", 2), Measure("note", "Note"))),
        Output("origins", "Where each figure comes from", (
            Measure("table", "Table"), Measure("row", "Row"), Measure("figure", "Figure"),
            Measure("value", "Value", "", 4), Measure("origin", "Origin"))),
    ),
    samples=(
        Sample("demo", "Velora Drinks is an invented company. Its prices and emission factors "
               "are invented too."),
        Sample("book", "A reconstruction of the paper's dairy case from assumed and calibrated "
               "rates. These are not that dairy's accounts."),
        Sample("car-parts", "An invented maker of car parts, who ships in cardboard and could "
               "own or rent folding crates. Every figure is invented."),
    ),
    method="""
Each pack is priced per piece, kilogram or litre, activity by activity: buying packs, filling and
delivering them, and bringing empties back. A refillable pack makes
1 / (1 − return rate × (1 − reject rate)) trips. Setting the trips keeps the return rate; setting
the return rate keeps the reject rate.

The pool holds each segment's peak for one cycle, and spares for the packs being replaced. Pool and
start-up cost are charged as an annuity, so a pack is cheaper only if its net present value is
positive. Savings fall at the end of each year, before tax and inflation. A rented pack needs no
pool and no wash line; you pay rent, and a fee for each lost pack.

Impact points and carbon are kilograms of material and waste, kilowatt-hours and truck kilometres,
each times its factor. The product inside the pack is left out. Deposits on lost packs count as
income, so they hide poor returns in the cost, but never in the carbon.

An optimisation model then gives each segment one pack and carrier, and decides which plants get a
wash line, at the lowest yearly cost within the carbon cap.

The paper prints results but no formulas or rates, so this model is a reconstruction. The table
"Where each figure comes from" marks each built-in figure as paper, assumed or calibrated.
""",
    source="Bloemhof-Ruwaard, van Nunen, Vroom, van der Linden and Kraal, "
    '"One and Two Way Packaging in the Dairy Sector".',
    decision="cheapest_pack",
    revision=2,
)
# fmt: on
