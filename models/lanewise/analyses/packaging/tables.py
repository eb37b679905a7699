"""The input tables of the packaging comparison."""

from collections.abc import Sequence
from dataclasses import replace

from lanewise.core.fields import MONEY, QUANTITY, Field, Kind, Table, id_field, position_fields

POINTS_PER_KG = "points per kg"
CO2E_PER_KG = "kg CO2e per kg"


def _rate(name: str, meaning: str, unit: str = MONEY, *spellings: str) -> Field:
    """A figure that counts as nothing where it is left out."""
    return Field(name, Kind.NUMBER, meaning, unit, default=0, maximum=1e6, spellings=spellings)


def _size(name: str, meaning: str, *spellings: str, unit: str = QUANTITY) -> Field:
    return Field(
        name, Kind.NUMBER, meaning, unit, above_minimum=True, spellings=spellings, exact_ratio=True
    )


def _or_in_litres(field: Field, name: str, *spellings: str) -> tuple[Field, Field]:
    """A field in the planner's unit, and the same under its name in litres."""
    in_litres = replace(
        field,
        name=name,
        meaning=f"The {field.label}, in litres.",
        unit="litres",
        required=False,
        complete=field.required,
        spellings=(*spellings, *field.spellings),
        stands_for=field.name,
    )
    return field, in_litres


def _per(amounts: Sequence[str], holders: Sequence[str]) -> tuple[str, ...]:
    return tuple(f"{amount} per {holder}" for amount in amounts for holder in holders)


# fmt: off
_GOODS = (
    "pieces", "pcs", "parts", "units", "items", "quantity", "qty", "kg", "kilograms", "tonnes",
    "litres", "liters", "l")
_PACKS = (
    "packs", "box", "boxes", "crates", "cartons", "cases", "containers", "totes", "bins", "bags",
    "sacks", "drums", "kegs", "bottles")
_TRUCKS = ("truck", "trailer", "load")
_LOSSES = ("loss", "losses", "lost", "shrinkage")
_LOSS_RATE = Field(
    "loss_rate", Kind.SHARE, "Packs lost in one trip; in place of the return rate.",
    spellings=(*_LOSSES, *_per((*_LOSSES, "loss rate"), ("trip", "cycle"))), exact_ratio=True)

SEGMENTS = Table("segments", "A row per product and region that gets one pack.", (
    id_field("The segment's name.", "product", "lane", "customer"),
    *_or_in_litres(
        Field("volume", Kind.NUMBER, "Sold in a year.", QUANTITY, required=True, period="year",
              above_minimum=True, spellings=("demand", "sales", "quantity", "parts", "weight")),
        "volume_litres", "litres"),
    Field("plant", Kind.IDENTIFIER, "Where it is filled.", refers_to=("plants",)),
    Field("channel", Kind.IDENTIFIER, "How it reaches shops.", refers_to=("channels",)),
    Field("distance_km", Kind.NUMBER, "One way; if blank, the channel's.", "km", maximum=40_000),
    Field("cost_per_km", Kind.NUMBER, "Of a truck; if blank, the channel's.", f"{MONEY} per km",
          maximum=1e6, spellings=("freight per km", "truck cost per km", "transport per km")),
    Field("return_rate", Kind.SHARE, "Sold packs that come back; if blank, the pack's."),
    _LOSS_RATE,
    Field("cycle_days", Kind.NUMBER, "From one filling of a pack to the next.", "days",
          maximum=3650, spellings=("cycle time", "round trip", "loop", "loop time", "turnaround")),
    Field("peak_factor", Kind.SHARE, "The volume in the busiest cycle, against the mean.",
          minimum=1, maximum=52, spellings=("peak", "peak to average", "peak ratio")),
    Field("not_allowed", Kind.TEXT, "Packs and carriers that it cannot use, joined by +."),
    *position_fields(required=False),
), most_rows=5_000, spellings=("lanes", "customers"))

PLANTS = Table("plants", "Where packs are filled, and could be washed.", (
    id_field("The plant's name."),
    Field("wash_line_cost", Kind.NUMBER, "Fixed cost of washing here.", f"{MONEY} a year"),
    *_or_in_litres(
        Field("wash_line_capacity", Kind.NUMBER, "The most it can refill in a year.", QUANTITY,
              period="year"), "wash_line_capacity_litres"),
    *position_fields(required=False),
), most_rows=500)

PACKS = Table("packs", "The packs to compare. Costs and weights are per pack.", (
    id_field("The pack's name.", "packaging", "pack type", "packaging type"),
    Field("refillable", Kind.FLAG, "Whether it comes back to be filled again.", required=True,
          spellings=("returnable", "reusable")),
    Field("price", Kind.NUMBER, "A new pack, delivered.", MONEY, required=True, maximum=1e6,
          spellings=("purchase price", "unit price", "unit cost", "cost each", "purchase cost")),
    *_or_in_litres(
        replace(_size("fill", "What it holds.", "size", "content", "holds",
                      *_per(_GOODS, _PACKS)), default=1), "size_litres"),
    Field("carrier", Kind.IDENTIFIER, "What it travels on; if blank, any.",
          refers_to=("carriers",), spellings=("load carrier",)),
    _size("packs_per_carrier", "Full packs on one carrier; if blank, the carrier's load applies.",
          *_per(_PACKS, ("carrier", "pallet")), unit=""),
    _size("packs_per_truck", "Full packs in one truck.", *_per(_PACKS, _TRUCKS),
          *_per(("full", "full packs"), _TRUCKS), unit=""),
    _size("truck_load", "What a truck holds in this pack; in place of packs per truck. If both "
          "are blank, the carrier's.", *_per(_GOODS, _TRUCKS)),
    Field("folded_share", Kind.SHARE, "Its space when it comes back empty, against full.",
          spellings=("folded size", "folded", "folded height", "folds to",
                     "nested size", "collapsed size", "empty space share")),
    _size("empties_per_truck", "Empty packs in one truck; in place of the folded share.",
          *_per(("empties", "empty", "folded"), _TRUCKS),
          *_per([f"{state} {pack}" for state in ("empty", "folded") for pack in _PACKS], _TRUCKS),
          unit=""),
    _rate("weight_kg", "The empty pack, without cap and label.", "kg", "tare", "empty weight"),
    _rate("closure_cost", "Cap, label and glue, at each filling."),
    _rate("closure_kg", "Cap and label.", "kg"),
    _rate("closure_lost_kg", "Caps that households keep, averaged over returned packs.", "kg"),
    Field("filling_cost", Kind.NUMBER, "Filling, wages and energy.", f"{MONEY} per {QUANTITY}"),
    Field("trips", Kind.NUMBER, "Mean fillings in a pack's life.", minimum=1, maximum=10_000),
    Field("life_trips", Kind.NUMBER, "Trips until it is worn out, if it is not lost first; in "
          "place of the reject rate.", minimum=1, maximum=10_000,
          spellings=("lifetime trips", "life", "lifetime", "life cycles", "service life trips")),
    Field("return_rate", Kind.SHARE, "Sold packs that come back."),
    _LOSS_RATE,
    Field("reject_rate", Kind.SHARE, "Returned packs that are scrapped; used if trips is blank."),
    Field("deposit", Kind.NUMBER, "Kept by you when a pack does not come back.", MONEY),
    _rate("scrap_value", "Of a rejected pack."),
    _rate("take_back_cost", "Shop take-back and sorting of a returned pack."),
    _rate("wash_cost", "Washing and inspection, without energy.", MONEY, "cleaning cost",
          "washing cost", *_per(("cleaning", "washing"), ["trip"])),
    Field("wash_energy_kwh", Kind.NUMBER, "Energy for one wash.", "kWh"),
    Field("return_carrier", Kind.IDENTIFIER, "What empties come back in; if blank, what they went "
          "out in, provided that returns.", refers_to=("carriers",)),
    Field("rent_per_trip", Kind.NUMBER, "What a pool operator asks for each filling, washed and "
          "repaired.", MONEY, maximum=1e6, exact_ratio=True,
          spellings=(*_per(("rental", "pool rent", "pool fee", "hire"), ["trip"]), "issue fee")),
    Field("rent_per_day", Kind.NUMBER, "What it asks for each day of the cycle.", MONEY,
          maximum=1e6, exact_ratio=True,
          spellings=("rental per day", "hire per day", "daily rent")),
    Field("lost_pack_fee", Kind.NUMBER, "What it asks for a lost pack; if blank, the price.",
          MONEY, maximum=1e6),
    Field("fee_per_kg", Kind.NUMBER, "Producer fee on new material.", f"{MONEY} per kg"),
    _rate("material_points", "Impact of making the pack.", POINTS_PER_KG),
    _rate("material_co2e", "Carbon of making the pack.", CO2E_PER_KG),
    _rate("closure_points", "Impact of making cap and label.", POINTS_PER_KG),
    _rate("closure_co2e", "Carbon of making cap and label.", CO2E_PER_KG),
    _rate("waste_points", "Impact of what households throw away.", POINTS_PER_KG),
    _rate("waste_co2e", "Carbon of burning that waste.", CO2E_PER_KG),
), most_rows=30, spellings=("packaging",))

CARRIERS = Table("carriers", "What packs travel in. Costs are per carrier and trip.", (
    id_field("The carrier's name."),
    *_or_in_litres(_size("carrier_load", "What one carrier holds, unless the pack says.",
                         *_per(_GOODS, ("carrier", "pallet", *_PACKS))),
                   "carrier_litres", "litres"),
    *_or_in_litres(_size("truck_load", "What a truck holds in them, unless the pack says.",
                         "truck", *_per(_GOODS, _TRUCKS)), "truck_litres"),
    _rate("use_cost", "Its use, or its price if it is used once."),
    _rate("handling_cost", "Handling at plant and shop."),
    _rate("dc_handling_cost", "Handling at a distribution centre, when full."),
    _rate("collection_cost", "Collecting and cleaning it."),
    _rate("dc_empties_cost", "Handling at a distribution centre, when empty."),
    Field("empty_space_share", Kind.SHARE, "Its space when empty, against full; 0 if it does not "
          "come back.", default=0),
    _rate("one_way_kg", "Material used up in one trip.", "kg"),
    Field("fee_per_kg", Kind.NUMBER, "Producer fee on that material.", f"{MONEY} per kg"),
    _rate("carrier_points", "Impact of that material.", POINTS_PER_KG),
    _rate("carrier_co2e", "Carbon of that material.", CO2E_PER_KG),
), most_rows=20)

CHANNELS = Table("channels", "The ways from plant to shop.", (
    id_field("The channel's name."),
    Field("distance_km", Kind.NUMBER, "One way.", "km", required=True, maximum=40_000),
    Field("cost_per_km", Kind.NUMBER, "Of a truck.", f"{MONEY} per km", required=True, maximum=1e6),
    Field("via_dc", Kind.FLAG, "Whether goods pass a distribution centre.", default=False),
), most_rows=20)

THEMES = Table("themes", "Results of a life-cycle study, by pack and theme.", (
    Field("pack", Kind.IDENTIFIER, "The pack.", required=True, refers_to=("packs",)),
    Field("theme", Kind.TEXT, "Smog, acidification and the like.", required=True),
    Field("amount", Kind.NUMBER, "In one unit per theme.", required=True, minimum=-1e15),
    Field("at_points", Kind.NUMBER, "The pack's impact points a litre in that study. The amount "
          "is scaled with the points; if blank, it stays as it is.", above_minimum=True),
), unique=("pack", "theme"), most_rows=500)
# fmt: on

TABLES = (SEGMENTS, PLANTS, PACKS, CARRIERS, CHANNELS, THEMES)
